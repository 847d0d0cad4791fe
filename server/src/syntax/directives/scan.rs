//! Finds the directives in a text, and cuts their arguments apart.

use super::{Directive, DirectiveKind};
use crate::base::text::{Span, indentation, is_blank, is_line_break, line_end, window};
use crate::syntax::names::{unwrapped, with_ascii_primes};
use crate::syntax::{Mention, Names, Syntax};

/// The name after the `%` at `at`.
pub fn keyword_at(text: &str, at: usize) -> &str {
    let ahead = window(text, at + 1, 40);
    ahead.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_').next().unwrap_or_default()
}

/// Finds the directives that start a line or a comment.
pub fn scan(text: &str, syntax: &mut Syntax) {
    let mut done = 0;
    for at in memchr::memchr_iter(b'%', text.as_bytes()) {
        let Some(kind) = DirectiveKind::named(keyword_at(text, at)) else { continue };
        if at < done {
            continue;
        }
        let Some(closer) = opening(text, at) else { continue };
        let keyword = Span::new(at, at + 1 + keyword_at(text, at).len());
        done = line_end(text, at);
        let mut rest = &text[keyword.end()..done];
        if let Some((inside, _)) = closer.and_then(|closer| rest.split_once(closer)) {
            rest = inside;
        }
        let start = keyword.end() + rest.len() - rest.trim_start_matches(is_blank).len();
        let rest = Span::new(start, keyword.end() + rest.trim_end_matches(is_blank).len());
        let mut arguments = if kind.takes_sentence() { Vec::new() } else { arguments(text, rest, kind, syntax) };
        // `%skip` has either names or one pattern.
        if kind == DirectiveKind::Skip && !arguments.iter().all(|argument| is_name(argument.span.of(text))) {
            arguments.clear();
        }
        let rest = arguments.last().map_or(rest, |last| Span::new(rest.start(), last.span.end()));
        syntax.directives.push(Directive { kind, keyword, rest, arguments, in_comment: closer.is_some() });
    }
}

fn is_name(word: &str) -> bool {
    let name = if word.starts_with(['"', '\'']) { word } else { unwrapped(word) };
    name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "_- '".contains(c))
}

/// Whether the `%` at `at` starts a line or a comment.
pub(super) fn stands_first(text: &str, at: usize) -> bool {
    opening(text, at).is_some()
}

/// `None` if other text precedes the `%`, and otherwise what ends the comment that it starts, if it starts one.
fn opening(text: &str, at: usize) -> Option<Option<&'static str>> {
    let before = text[..at].trim_end_matches(is_blank);
    Some(match before.as_bytes() {
        [.., b'/', b'*'] => Some("*/"),
        [.., b'(', b'*'] => Some("*)"),
        [.., b'#'] | [.., b'/', b'/'] => Some("\n"),
        [.., b';'] if indentation(text, before.len() - 1).is_some() => Some("\n"),
        [.., b'-', b'-'] if indentation(text, before.len() - 2).is_some() => Some("\n"),
        [.., last] if !is_line_break(*last) => return None,
        _ => None,
    })
}

fn arguments(text: &str, rest: Span, kind: DirectiveKind, syntax: &mut Syntax) -> Vec<Mention> {
    let takes_marks = kind.takes_marks();
    let mut found = Vec::new();
    let mut ahead = rest.of(text);
    while !ahead.is_empty() {
        let start = rest.end() - ahead.len();
        let wrapped = |open: char, close: char| {
            let inside = window(ahead.strip_prefix(open)?, 0, 200);
            let length = inside.find(close).filter(|&length| length > 0 && !inside.starts_with(is_blank))?;
            (open != '<' || inside.starts_with(char::is_alphabetic)).then_some(length + 2 * open.len_utf8())
        };
        let length = (wrapped('<', '>')
            .or_else(|| wrapped('⟨', '⟩'))
            .or_else(|| wrapped('"', '"'))
            .or_else(|| wrapped('\'', '\'')))
        .unwrap_or_else(|| ahead.find(is_blank).unwrap_or(ahead.len()));
        let mut word = &ahead[..length];
        ahead = ahead[length..].trim_start_matches(is_blank);
        // A comment mark is an argument in `%token # //`, and starts a comment in `%token a # why`.
        let is_mark = ["#", "//", "/*", "(*"].contains(&word);
        let after_word = found.last().is_some_and(|last: &Mention| last.span.of(text).contains(char::is_alphanumeric));
        if is_mark && (!takes_marks || (after_word && ahead.starts_with(char::is_alphabetic))) {
            break;
        }
        if word.starts_with(char::is_alphanumeric) || !takes_marks {
            word = word.trim_end_matches([',', ';']);
        }
        if !word.is_empty() {
            let name = syntax.names.intern(&with_ascii_primes(unwrapped(word)));
            found.push(Mention { name, span: Span::new(start, start + word.len()) });
        }
    }
    if kind == DirectiveKind::Token { without_separators(text, found) } else { found }
}

/// `%token a | b` and `%token -> a | b` list their terminals as a rule would, and do not declare the bar.
fn without_separators(text: &str, arguments: Vec<Mention>) -> Vec<Mention> {
    let is_bar = |argument: &Mention| argument.span.of(text) == "|";
    let has_operator = arguments.len() > 2 && ["->", "→", "::=", ":", "="].contains(&arguments[0].span.of(text));
    let listed = &arguments[usize::from(has_operator && is_bar(&arguments[2]))..];
    let bars = listed.iter().filter(|argument| is_bar(argument)).count();
    if bars > 1 || matches!(listed, [_, middle, _] if is_bar(middle)) {
        return listed.iter().filter(|argument| !is_bar(argument)).copied().collect();
    }
    arguments
}

/// Makes `names` the syntax's own. So far only the directives' arguments have a name.
pub fn move_to(names: Names, syntax: &mut Syntax) {
    let old = std::mem::replace(&mut syntax.names, names);
    for argument in syntax.directives.iter_mut().flat_map(|directive| &mut directive.arguments) {
        argument.name = syntax.names.intern(old.get(argument.name));
    }
}
