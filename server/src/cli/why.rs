//! `why`: the reasons for one member of a set, or for its absence.

use super::arguments::{OutputFormat, Question, Why};
use super::output::{self, Output};
use super::source::Source;
use super::{Failure, Status};
use crate::analysis::SetKind;
use crate::base::prose::{Code, list, prose};
use crate::explain::reasons::{self, Explanation};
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
        output.styled(&format!("\nAll {} places that put it there:\n{all}", explanation.contributors.len()))?;
    }
    Ok(source.status())
}

fn explain(arguments: &Why, source: &Source) -> Result<Explanation, Failure> {
    let (snapshot, rule) = (&source.snapshot, source.rule(&arguments.rule)?);
    let (kind, spelling) = match (arguments.question, &arguments.token) {
        (Question::Nullable, None) => return Ok(reasons::nullability(snapshot, rule)),
        (Question::Nullable, Some(_)) => return Err(Failure::bad_call("`why … nullable RULE` takes no token")),
        (_, None) => return Err(Failure::bad_call("name the token to ask about, as in `why FILE follow RULE TOKEN`")),
        (Question::First, Some(token)) => (SetKind::First, token),
        (Question::Follow, Some(token)) => (SetKind::Follow, token),
    };
    let is_empty_string = matches!(spelling.as_str(), "" | "ε" | "ϵ") || is_empty_word(spelling);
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
