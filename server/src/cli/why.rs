//! `why`: the reasons for one member of a set or for its absence, and for a cell of a table.

use super::arguments::{OutputFormat, Question, Why};
use super::output::{self, Output};
use super::source::Source;
use super::{Failure, Status, lr};
use crate::analysis::SetKind;
use crate::analysis::lr::{LrMethod, Method};
use crate::base::prose::{Code, list, prose};
use crate::explain::lr::cells;
use crate::explain::lr::tables::goto_columns;
use crate::explain::reasons::{self, Explanation};
use crate::explain::strings;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::LrForm;
use crate::render::json;
use crate::render::terminal::{self, BOLD};
use crate::syntax::is_empty_word;

pub fn run(arguments: &Why, output: &mut Output) -> Result<Status, Failure> {
    let source = Source::load_grammar(&arguments.input)?;
    let explanation = explain(arguments, &source)?;
    if arguments.format == OutputFormat::Json {
        output.json(&json::why(&source.snapshot, &explanation))?;
        return Ok(source.status());
    }
    output.styled(&format!("{BOLD}{}{BOLD:#}\n", explanation.headline.plain()))?;
    let steps = terminal::remarks(&source.snapshot, &source.name, explanation.steps.iter());
    output
        .styled(&format!("\n{}\n{steps}", if explanation.holds { "Because:" } else { "What stands there instead:" }))?;
    if explanation.contributors.len() > 1 {
        let all = terminal::remarks(
            &source.snapshot,
            &source.name,
            explanation.contributors.iter().map(|(_, reason)| reason),
        );
        output.styled(&format!("\nThe {} places that put it there:\n{all}", explanation.contributors.len()))?;
    }
    Ok(source.status())
}

fn explain(arguments: &Why, source: &Source) -> Result<Explanation, Failure> {
    let snapshot = &source.snapshot;
    let (kind, spelling) = match (arguments.question, &arguments.token) {
        (Question::Cell, Some(column)) => return cell(arguments, source, column),
        _ if arguments.method.is_some() && arguments.question != Question::Cell => {
            return Err(Failure::bad_call("the sets are the same for every method; --method is for a cell"));
        }
        (Question::Nullable, None) => return Ok(reasons::nullability(snapshot, source.rule(&arguments.rule)?)),
        (Question::Nullable, Some(_)) => return Err(Failure::bad_call("`why … nullable RULE` takes no token")),
        (_, None) => return Err(Failure::bad_call("name the token to ask about, as in `why FILE follow RULE TOKEN`")),
        (Question::First, Some(token)) => (SetKind::First, token),
        (Question::Follow, Some(token)) => (SetKind::Follow, token),
    };
    let is_empty_string = matches!(spelling.as_str(), "" | "ε" | "ϵ") || is_empty_word(spelling);
    let string = strings::symbols(snapshot, &arguments.rule).ok().filter(|_| kind == SetKind::First);
    if let Some(string) = string.filter(|_| snapshot.find_rule(&arguments.rule).is_none()) {
        let token = (!is_empty_string).then(|| terminal(source, spelling)).transpose()?;
        return Ok(strings::why(snapshot, &string, token));
    }
    let rule = source.rule(&arguments.rule)?;
    match snapshot.find_terminal(spelling) {
        Some(token) => Ok(reasons::membership(snapshot, kind, rule, token, &mut reasons::chain_budget(snapshot))),
        None if is_empty_string && kind == SetKind::First => Ok(reasons::nullability(snapshot, rule)),
        None if !snapshot.pieces_of(spelling).is_empty() => {
            let pieces = list(snapshot.pieces_of(spelling).into_iter().map(|piece| snapshot.token(piece)), "or");
            Err(Failure::bad_call(
                prose!("the grammar cuts {} into pieces; ask about {pieces}", Code(spelling)).plain(),
            ))
        }
        None => {
            let cause = match snapshot.find_rule(spelling) {
                _ if is_empty_string => prose!("FOLLOW never holds the empty string"),
                Some(_) => prose!("{} is a rule, and sets hold only terminals", Code(spelling)),
                None => prose!("the grammar has no terminal {}", Code(spelling)),
            };
            output::report("note", &cause.plain());
            Ok(reasons::absence(snapshot, kind, rule, spelling))
        }
    }
}

fn terminal(source: &Source, spelling: &str) -> Result<TerminalId, Failure> {
    let lacking = || Failure::bad_call(prose!("the grammar has no terminal {}", Code(spelling)).plain());
    source.snapshot.find_terminal(spelling).ok_or_else(lacking)
}

/// The row is a rule of the LL(1) table, or a state of an LR table.
fn cell(arguments: &Why, source: &Source, column: &str) -> Result<Explanation, Failure> {
    let snapshot = &source.snapshot;
    let state = arguments.rule.parse().ok().filter(|_| snapshot.find_rule(&arguments.rule).is_none());
    let (method, number) = match (arguments.method, state) {
        (None, Some(number)) => (snapshot.method().lr().unwrap_or(LrMethod::Lalr), number),
        (Some(Method::Lr(method)), Some(number)) => (method, number),
        (Some(Method::Lr(_)), None) => return Err(Failure::bad_call("a row of an LR table is the number of a state")),
        (None | Some(Method::Ll1), _) => {
            let (rule, token) = (source.rule(&arguments.rule)?, terminal(source, column)?);
            return Ok(reasons::cell(snapshot, rule, token, &mut reasons::chain_budget(snapshot)));
        }
    };
    let table = lr::table_of(source, method)?;
    let of_goto = goto_columns(snapshot).into_iter().find(|&rule| snapshot.lr_name(rule) == column);
    let column = of_goto.map_or_else(|| terminal(source, column).map(LrForm::symbol), Ok)?;
    Ok(cells::cell(snapshot, table, lr::state_numbered(table, number)?, column))
}
