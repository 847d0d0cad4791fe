//! Lexer rules that never make a token, since an earlier rule matches each of their texts. ANTLR itself sees this only where
//! both are plain literals.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{Budget, Exhausted};
use crate::base::codes::{DiagnosticCode, Severity};
use crate::base::limits;
use crate::base::prose::{Code, prose};
use crate::base::text::{Edit, Span, indentation, line_start, missing_line_break, next_line};
use crate::real_text::Caveats;
use crate::real_text::compile::Compiler;
use crate::real_text::joint::JointAutomaton;
use crate::real_text::token::Token;
use crate::snapshot::{Snapshot, TokenNotes, Unchecked};
use crate::syntax::formats::antlr::written::Rule;
use crate::syntax::formats::antlr::{AntlrTree, Mode};
use crate::syntax::{NameId, Note};

/// An alternative of a lexer rule that always loses.
struct Loss {
    text: String,
    winner: NameId,
    /// ANTLR warns of it too.
    is_between_literals: bool,
}

pub fn check(snapshot: &Snapshot, tree: &AntlrTree) -> TokenNotes {
    let (mut found, mut caveats) = (TokenNotes::default(), Caveats::default());
    match losses(snapshot, tree, &mut caveats, &mut snapshot.shared_budget(limits::TOKEN_CHECK_STEPS)) {
        Ok(losses) => found.notes = notes(snapshot, tree, &losses).into_iter().map(Arc::new).collect(),
        Err(Exhausted) => {
            found.unchecked.push(Unchecked::by_tool_either(prose!("which tokens hide others, which is past the limit")))
        }
    }
    let unread = Vec::from_iter(caveats.gaps.iter().map(|(name, _)| *name));
    if !unread.is_empty() && !tree.is_incomplete {
        found.unchecked.push(Unchecked::may_be_refused(prose!(
            "the classes of characters in {}",
            snapshot.name_list(&unread, "and")
        )));
    }
    found
}

/// By rule, for each of its alternatives.
fn losses(
    snapshot: &Snapshot,
    tree: &AntlrTree,
    caveats: &mut Caveats,
    budget: &mut Budget,
) -> Result<FxHashMap<NameId, Vec<Option<Loss>>>, Exhausted> {
    let resolve = |name: NameId| snapshot.syntax.lexicon.patterns.get(&name).cloned();
    let mut compiler = Compiler::new(&snapshot.syntax.names, &resolve);
    let mut by_mode: FxHashMap<Mode, Vec<Token>> = FxHashMap::default();
    for rule in &tree.tokens {
        by_mode
            .entry(rule.mode)
            .or_default()
            .extend(compiler.token(rule.name, &rule.pattern, caveats).map_err(|_| Exhausted)?);
    }
    let with_code: FxHashSet<NameId> = tree.with_code.iter().copied().collect();
    let mut losses: FxHashMap<NameId, Vec<Option<Loss>>> = FxHashMap::default();
    for tokens in by_mode.values() {
        let regexes = Vec::from_iter(tokens.iter().map(|token| &token.regex));
        let mut automaton = JointAutomaton::new(&regexes, budget)?;
        // A lazy loop may stop short of the text, and a predicate may fail.
        let is_sure = Vec::from_iter(tokens.iter().map(|token| !token.is_lazy() && !with_code.contains(&token.name)));
        for (position, token) in tokens.iter().enumerate() {
            let beats = |other: usize| other < position && is_sure[other] && tokens[other].name != token.name;
            // Of a token that nests, the automaton has only some texts.
            let text = if token.widened.is_none() { automaton.always_beaten(position, beats, budget)? } else { None };
            let winner = text
                .as_ref()
                .map(|text| automaton.matching(text))
                .transpose()?
                .and_then(|matching| matching.into_iter().find(|&other| beats(other)));
            let loss = text.zip(winner.map(|winner| &tokens[winner])).map(|(text, winner)| Loss {
                text,
                winner: winner.name,
                is_between_literals: token.is_literal() && winner.is_literal(),
            });
            losses.entry(token.name).or_default().push(loss);
        }
    }
    Ok(losses)
}

fn notes(snapshot: &Snapshot, tree: &AntlrTree, losses: &FxHashMap<NameId, Vec<Option<Loss>>>) -> Vec<Note> {
    let (names, text, rules) = (&snapshot.syntax.names, &snapshot.text, &tree.sources[0].file.rules);
    let by_name: FxHashMap<&str, &Rule> =
        rules.iter().filter(|rule| rule.is_lexical()).map(|rule| (rule.head.text.as_str(), rule)).collect();
    let parts: FxHashSet<&str> = by_name.values().flat_map(|rule| rule.names()).map(|(name, _)| name).collect();
    let note = |rule: &Rule| {
        let name = names.find(&rule.head.text)?;
        let ways = losses.get(&name).filter(|ways| ways.len() == rule.body.len())?;
        let is_whole = ways.iter().all(Option::is_some);
        let (way, loss) =
            rule.body.iter().zip(ways).find_map(|(way, loss)| {
                Some((way, loss.as_ref().filter(|loss| is_whole || loss.is_between_literals)?))
            })?;
        let (own, example, winner) =
            (Code(&rule.head.text), Code(format!("{:?}", loss.text)), by_name.get(names.get(loss.winner)));
        let rival = match winner {
            None if !snapshot.syntax.lexicon.patterns.contains_key(&loss.winner) => {
                prose!("the literal {} of a parser rule", Code(names.get(loss.winner)))
            }
            _ => prose!("{}", Code(names.get(loss.winner))),
        };
        let mut note = if is_whole {
            Note::new(
                DiagnosticCode::ShadowedToken,
                rule.head.span,
                prose!("The lexer never makes {own}: earlier rules match all its texts. {example} goes to {rival}."),
            )
        } else {
            let place = way.elements.iter().map(|element| element.span).reduce(Span::cover)?;
            Note::new(
                DiagnosticCode::ShadowedToken,
                place,
                prose!("{example} is never {own}: it goes to {rival}, which comes first."),
            )
        };
        if let Some(winner) = winner {
            note = note.see(winner.head.span, prose!("This comes first."));
            let title = prose!("Move {own} above {rival}");
            note = note.cures(
                (!loss.is_between_literals).then(|| moved(text, rule, winner)).flatten().map(|edits| (title, edits)),
            );
        }
        // One that serves only as a part of others does no harm.
        let is_wanted = tree.is_lexer_grammar || snapshot.grammar().terminal_named(name).is_some();
        if is_whole && parts.contains(rule.head.text.as_str()) && !loss.is_between_literals {
            let cure = (!is_wanted)
                .then(|| (prose!("Make {own} a fragment"), vec![Edit::insert(rule.head.span.start(), "fragment ")]));
            note.cures.splice(..0, cure);
            note.severity = if is_wanted && !tree.is_lexer_grammar { Severity::Warning } else { Severity::Information };
        }
        Some(note)
    };
    rules.iter().filter(|rule| rule.is_lexical() && !rule.is_fragment).filter_map(note).collect()
}

/// Whole lines are moved, so each rule must have its own.
fn moved(text: &str, rule: &Rule, above: &Rule) -> Option<Vec<Edit>> {
    let end = rule.terminator?.end();
    let lines = Span::new(line_start(text, rule.head.span.start()), next_line(text, end));
    let behind = text[end..lines.end()].trim();
    let is_alone = [rule, above].iter().all(|rule| indentation(text, rule.head.span.start()).is_some())
        && (behind.is_empty() || behind.starts_with("//"));
    let copy = format!("{}{}", lines.of(text), missing_line_break(text, lines.end()));
    is_alone.then(|| vec![Edit::insert(line_start(text, above.head.span.start()), copy), Edit::replace(lines, "")])
}
