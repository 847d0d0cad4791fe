//! The words for each guess, with the pins that settle it either way.

use super::Source;
use super::token::Kind;
use crate::base::prose::{Code, Prose, list, prose};
use crate::base::text::{Edit, Span, indentation};
use crate::syntax::{DirectiveKind, Family, Note, NoteKind, Pin, PinChange, Syntax};

fn guess(syntax: &mut Syntax, span: Span, message: Prose, pins: Vec<Pin>) {
    syntax.notes.push(Note { kind: NoteKind::Guess, span, message, pins });
}

fn directive(title: Prose, line: String) -> Pin {
    Pin { title, change: PinChange::Directives(vec![line]) }
}

fn as_terminal(spelling: &str) -> Pin {
    directive(prose!("Read {} as a terminal", Code(spelling)), format!("%token {spelling}"))
}

fn in_family(family: Family) -> Pin {
    directive(prose!("Read the file as {}", family.title()), format!("%notation {}", family.name()))
}

/// One of two readings was taken; `options` holds each with its description, that one first if `first_is_taken`.
fn either(syntax: &mut Syntax, span: Span, subject: &str, mut options: [(&str, Pin); 2], first_is_taken: bool) {
    if !first_is_taken {
        options.reverse();
    }
    let [(taken, keep), (other, switch)] = options;
    guess(syntax, span, prose!("{} is read as {taken}; it could also be {other}.", Code(subject)), vec![keep, switch]);
}

pub fn family(syntax: &mut Syntax, span: Span, subject: &str, taken: Family, other: Family) {
    let describe = |family, rival| match (family, rival) {
        (Family::Compact, _) => "one symbol for each character (the compact notation)",
        (_, Family::Compact) => "one symbol (BNF)",
        (Family::Ebnf, _) => "EBNF, with operators",
        _ => "BNF, where all punctuation is terminal",
    };
    either(
        syntax,
        span,
        subject,
        [(describe(taken, other), in_family(taken)), (describe(other, taken), in_family(other))],
        true,
    );
}

pub fn mixed_operators(syntax: &mut Syntax, span: Span, marks: &[u8]) {
    let marks: Vec<String> = marks.iter().map(|&mark| char::from(mark).to_string()).collect();
    let listed = list(marks.iter(), "and");
    let keep = Pin {
        title: prose!("Read the file as EBNF with {listed} as terminals"),
        change: PinChange::Directives(vec!["%notation ebnf".into(), format!("%token {}", marks.join(" "))]),
    };
    let message = prose!("The file is read as EBNF, but {listed} as terminals wherever they group or repeat nothing.");
    guess(syntax, span, message, vec![keep, in_family(Family::Ebnf), in_family(Family::Bnf)]);
}

pub fn terminator(syntax: &mut Syntax, span: Span, mark: u8, is_terminator: bool) {
    let mark = char::from(mark).to_string();
    let ends = directive(prose!("Read {} as the end of a rule", Code(&mark)), format!("%terminator {mark}"));
    either(syntax, span, &mark, [("the end of the rule", ends), ("a terminal", as_terminal(&mark))], is_terminator);
}

pub fn empty_word(syntax: &mut Syntax, span: Span, word: &str, is_empty: bool) {
    let empty = directive(prose!("Read {} as the empty string", Code(word)), format!("%epsilon {word}"));
    either(syntax, span, word, [("the empty string", empty), ("a terminal", as_terminal(word))], is_empty);
}

pub fn slash(source: &Source, syntax: &mut Syntax, span: Span, is_bar: bool) {
    let bodies = source.outline.rules.iter().flat_map(|rule| &source.tokens[rule.body.clone()]);
    let edits = bodies.filter(|token| token.mark == b'/').map(|token| Edit::replace(token.span, "|")).collect();
    let bars = Pin { title: prose!("Write each {} as {}", Code("/"), Code("|")), change: PinChange::Edits(edits) };
    either(syntax, span, "/", [("the bar between alternatives", bars), ("a terminal", as_terminal("/"))], is_bar);
}

/// `places` are all the uses of the word, which `pieces` spell.
pub fn run_together(syntax: &mut Syntax, places: &[Span], word: &str, pieces: &[&str]) {
    let spaced = pieces.join(" ");
    let edits = places.iter().map(|&span| Edit::replace(span, spaced.clone())).collect();
    let split = Pin { title: prose!("Write it as {}", Code(&spaced)), change: PinChange::Edits(edits) };
    let message = prose!("{} is read as the sequence {}; it could also be one terminal.", Code(word), Code(&spaced));
    guess(syntax, places.first().copied().unwrap_or_default(), message, vec![split, as_terminal(word)]);
}

pub fn unquoted_mark(syntax: &mut Syntax, span: Span, mark: &str) {
    let message = prose!("{} is read as a terminal, though the file quotes its other terminals.", Code(mark));
    guess(syntax, span, message, vec![as_terminal(mark)]);
}

/// A comment such as the `// P | F` of `P -> F // P | F` may be the rest of the rule.
pub fn doubtful_comments(source: &Source, syntax: &mut Syntax) {
    if syntax.notation.quotes_terminals {
        return;
    }
    let is_rule = |word: &str| source.rule_spelt(word, &syntax.names).is_some();
    let is_symbol = |word: &str| {
        !word.contains(char::is_alphanumeric) || word.chars().count() == 1 || syntax.names.find_spelt(word).is_some()
    };
    let marks: Vec<&str> =
        ["#", "//"].into_iter().filter(|mark| !syntax.has_argument(DirectiveKind::Comment, mark)).collect();
    let doubtful = syntax.comments.iter().find_map(|&comment| {
        let (mark, said) = marks.iter().find_map(|mark| Some((*mark, comment.of(source.text).strip_prefix(mark)?)))?;
        let before = source.tokens[..source.tokens.partition_point(|token| token.span < comment)].last()?;
        let is_in_body =
            indentation(source.text, comment.start()).is_none() && Some(before.mark) != syntax.notation.terminator;
        let words = || said.split_whitespace();
        let could_be_symbols =
            words().all(is_symbol) && (words().any(|word| is_rule(word) || word == "|") || before.kind == Kind::Bar);
        (is_in_body && could_be_symbols).then_some((comment, mark))
    });
    if let Some((span, mark)) = doubtful {
        let comment = directive(prose!("Read {} as the start of a comment", Code(mark)), format!("%comment {mark}"));
        either(syntax, span, mark, [("the start of a comment", comment), ("a terminal", as_terminal(mark))], true);
    }
}
