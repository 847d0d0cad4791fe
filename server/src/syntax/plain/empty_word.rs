//! A lone `e`, `0` or `#` may stand for the empty string, in a file that has no other way to write it.

use super::evidence::{Evidence, Sign};
use super::token::{Kind, Token};
use super::{Source, guesses, parser, words};
use crate::base::text::Span;
use crate::syntax::{DirectiveKind, Family, Notation, Syntax};

/// The word that is pinned or that seems meant. All else of the notation must be settled.
pub fn find(source: &Source, evidence: &Evidence, syntax: &mut Syntax) -> Option<String> {
    if let Some(pinned) = syntax.arguments(DirectiveKind::Epsilon).next() {
        return Some(syntax.names.get(pinned.name).into());
    }
    if evidence.has(Sign::Empty) || syntax.notation.quotes_terminals {
        return None;
    }
    let marks: &[&str] = if evidence.has_letter_heads { &["#", "^", "€"] } else { &[] };
    for &word in ["e", "0"].iter().chain(marks) {
        // A mark is no name, so only a search shows whether the file has it.
        let may_be_terminal = syntax.names.find(word).map_or(marks.contains(&word), |name| !source.is_head[name]);
        if !may_be_terminal || syntax.has_argument(DirectiveKind::Token, word) {
            continue;
        }
        let places = lone_places(source, &syntax.notation, word);
        let Some(&(first, _)) = places.first() else { continue };
        let is_in_series = match word {
            "e" => has_letter(source, syntax, "d") || has_letter(source, syntax, "f"),
            "0" => has_letter(source, syntax, "1"),
            _ => false,
        };
        let ends_recursion = places.iter().any(|&(_, is_recursive)| is_recursive);
        if is_in_series && (word == "0" || !ends_recursion) {
            continue;
        }
        let needs_second_use = matches!(word, "0" | "^") || is_in_series;
        let is_empty = !needs_second_use || places.len() > 1;
        guesses::empty_word(syntax, first, word, is_empty);
        return is_empty.then(|| word.into());
    }
    None
}

/// Whether the letter is a symbol of the file, alone or run together with others.
fn has_letter(source: &Source, syntax: &Syntax, letter: &str) -> bool {
    let is_in_run = |token: &Token| {
        let spelling = token.span.of(source.text);
        token.kind == Kind::Word && spelling.contains(letter) && !words::USUAL_TOKENS.contains(&spelling)
    };
    syntax.names.find(letter).is_some()
        || (syntax.notation.family == Family::Compact && source.tokens.iter().any(is_in_run))
}

/// Where the word is a whole alternative, and whether that rule mentions itself. None if it also stands among symbols.
fn lone_places(source: &Source, notation: &Notation, word: &str) -> Vec<(Span, bool)> {
    let holds = |token: &Token, part: &str| {
        let spelling = token.span.of(source.text);
        spelling == part || (notation.family == Family::Compact && token.kind == Kind::Word && spelling.contains(part))
    };
    let mut places = Vec::new();
    for rule in &source.outline.rules {
        let (head, body) = (source.tokens[rule.head].span.of(source.text), &source.tokens[rule.body.clone()]);
        let mut is_recursive = None;
        for (at, token) in body.iter().enumerate().filter(|(_, token)| holds(token, word)) {
            if token.span.of(source.text) != word || !parser::stands_alone(body, at, notation) {
                return Vec::new();
            }
            let is_recursive = *is_recursive.get_or_insert_with(|| body.iter().any(|token| holds(token, head)));
            places.push((token.span, is_recursive));
        }
    }
    places
}
