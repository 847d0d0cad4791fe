//! Why the scanner took each token, and where the verdict depends on that.

use super::Reader;
use super::names::Split;
use super::report::{Outcome, Report};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, cut, prose};
use crate::base::text::Span;
use crate::grammar::TerminalId;
use crate::real_text::{Cursor, Defeat, Lexeme, Loser};
use crate::snapshot::Snapshot;
use crate::syntax::Form;

/// A longer input is not read again only to explain a verdict.
const MOST_BYTES_READ_AGAIN: usize = 100_000;

/// For programs.
pub fn defeat_name(defeat: Defeat) -> &'static str {
    match defeat {
        Defeat::Shorter => "shorter",
        Defeat::NoLiteral => "no-literal",
        Defeat::Later => "later",
        Defeat::Unexpected => "unexpected",
        Defeat::Outranked => "precedence",
        Defeat::Specialized => "specialized",
        Defeat::Tied => "tied",
    }
}

pub fn loser_span(lexeme: &Lexeme, loser: &Loser) -> Span {
    Span::new(lexeme.span.start(), lexeme.span.start() + loser.length)
}

/// "`NAME` matches too, but a literal goes before a class."
pub fn why_lost(snapshot: &Snapshot, input: &str, lexeme: &Lexeme, loser: &Loser) -> Prose {
    let (name, text) = (snapshot.syntax.names.get(loser.name), loser_span(lexeme, loser).of(input));
    let matches = if loser.length == lexeme.span.len() || name == text {
        prose!("{} matches too", Code(name))
    } else {
        prose!("{} matches {}", Code(name), Code(cut(text, 30)))
    };
    match loser.defeat {
        Defeat::Shorter => prose!("{matches}, but the longer match wins."),
        Defeat::NoLiteral => prose!("{matches}, but a literal goes before a class."),
        Defeat::Later => prose!("{matches}, but the earlier rule wins."),
        Defeat::Unexpected => prose!("{matches}, but the parser cannot take it here."),
        Defeat::Outranked => prose!("{matches}, but {} puts it lower.", Code("@precedence")),
        Defeat::Specialized => prose!("{matches}, but {} makes this text a token of its own.", Code("@specialize")),
        Defeat::Tied => prose!("{matches}, and the parser may take either."),
    }
}

pub(super) fn of_names(snapshot: &Snapshot, split: &Split) -> Vec<Lexeme> {
    let lexeme = |(&token, &span): (&TerminalId, &Span)| {
        Lexeme::new(span, snapshot.grammar().terminals[token].name, false, Vec::new())
    };
    split.tokens.iter().zip(&split.spans).map(lexeme).collect()
}

/// A note for an input that gets the other verdict when it is cut into tokens in another way.
pub(super) fn other_reading(reader: &Reader, input: &str, report: &Report, budget: &mut Budget) -> Option<Prose> {
    let snapshot = reader.snapshot;
    if input.len() > MOST_BYTES_READ_AGAIN || snapshot.syntax.is_over_characters() {
        return None;
    }
    let listed = |tokens: &[TerminalId]| Code(cut(&snapshot.sentence(tokens), 60).into_owned());
    match (&report.outcome, report.is_text) {
        (Outcome::Rejected(_), false) => reader.read_text(input, budget).ok()?.result.is_ok().then(|| {
            prose!(
                "This was read as the names of terminals. As real text it is accepted, which {} shows.",
                Code("parse --text")
            )
        }),
        (Outcome::Accepted { .. }, false) if reader.tries_names_first() => {
            // Nobody takes `NAME = NUMBER` for real text.
            let tokens =
                report.traceable.as_ref().filter(|tokens| tokens.iter().all(|&it| is_own_text(snapshot, it)))?;
            let failure = reader.read_text(input, budget).ok()?.result.err().filter(|_| input.trim() != "ε")?;
            Some(prose!(
                "This was read as the names of terminals: {}. As real text it is rejected, which {} shows. {}",
                listed(tokens),
                Code("parse --text"),
                failure.message
            ))
        }
        (Outcome::Rejected(_), true) => detour(reader, input, budget).or_else(|| {
            let names = reader.read(input, budget).ok().filter(|names| !names.is_text && names.result.is_ok())?;
            Some(prose!(
                "This was read as real text. As the names of terminals, {}, it is accepted.",
                listed(&names.sentence.tokens)
            ))
        }),
        _ => None,
    }
}

/// Whether the terminal's name is how a text has it.
fn is_own_text(snapshot: &Snapshot, token: TerminalId) -> bool {
    let (terminal, syntax) = (&snapshot.grammar().terminals[token], &snapshot.syntax);
    let is_defined = |name| {
        syntax.lexicon.patterns.contains_key(&name)
            || syntax.definitions.iter().any(|rule| rule.is_lexical && rule.name == name)
    };
    terminal.form == Form::Quoted
        || (terminal.form == Form::Bare && terminal.name.is_some_and(|name| !is_defined(name)))
}

/// Tries the losers of the last few tokens before a rejection.
fn detour(reader: &Reader, input: &str, budget: &mut Budget) -> Option<Prose> {
    const MOST_TOKENS_BACK: usize = 3;
    let (snapshot, lexer) = (reader.snapshot, reader.lexer(budget).ok()?);
    let lexemes = lexer.scan(Cursor::new(input, true), budget).ok()?.lexemes;
    let last = lexemes.iter().rev().filter(|lexeme| !lexeme.is_skipped).take(MOST_TOKENS_BACK);
    let rivals = last.flat_map(|lexeme| lexeme.losers.iter().map(move |loser| (lexeme, loser)));
    let rivals =
        rivals.filter_map(|(lexeme, loser)| Some((lexeme, loser, snapshot.grammar().terminal_named(loser.name)?)));
    let (lexeme, loser, _) = rivals.take(limits::DETOURS).find(|&(lexeme, loser, terminal)| {
        let cursor = Cursor { detour: Some((loser_span(lexeme, loser), terminal)), ..Cursor::new(input, false) };
        lexer.scan(cursor, budget).is_ok_and(|scan| scan.outcome.is_ok())
    })?;
    let (text, name) = (lexeme.span.of(input), snapshot.syntax.names.get(lexeme.name?));
    let taken = if text == name {
        prose!("the token {}", Code(name))
    } else {
        prose!("{} as {}", Code(cut(text, 40)), Code(name))
    };
    Some(prose!(
        "The scanner took {taken}. {} With {} there, the text would be accepted.",
        why_lost(snapshot, input, lexeme, loser),
        Code(snapshot.syntax.names.get(loser.name))
    ))
}
