//! Where alternatives, rules and their declarations stand in the text, for edits that leave all else as it is.

use super::alternative::extent;
use crate::base::text::{Edit, Span, has_line_break, indentation, line_end, line_start, newline, next_line};
use crate::snapshot::Snapshot;
use crate::syntax::Definition;
use crate::syntax::formats::yacc::{ArgumentKind, Production, YaccTree};

/// What stands between two alternatives that take the place of this one.
pub fn separator(snapshot: &Snapshot, definition: &Definition, production: &Production) -> String {
    let text = &snapshot.text;
    let mut bars = snapshot.syntax.alternatives_of(definition).iter().skip(1);
    let indent = bars.find_map(|alternative| indentation(text, alternative.lead.start())).map(String::from);
    let has_own_line = has_line_break(definition.span.of(text)) || production.final_action().is_some();
    let under_lead = || {
        let before = &text[line_start(text, production.lead.start())..production.lead.start()];
        before.replace(|c: char| c != '\t', " ")
    };
    let indent = indent.or_else(|| has_own_line.then(under_lead));
    indent.map_or(" | ".into(), |indent| format!("{}{indent}| ", newline(text)))
}

/// Takes out one alternative with its bar, or the definition if it has no other.
pub fn without_alternative(snapshot: &Snapshot, definition: &Definition, production: &Production) -> Edit {
    let (text, alternatives) = (&snapshot.text, snapshot.syntax.alternatives_of(definition));
    let content = |lead: Span| text.len() - text[lead.end()..].trim_start().len();
    if let Some(next) = alternatives.iter().find(|alternative| alternative.lead > production.lead) {
        return Edit::replace(Span::new(content(production.lead), content(next.lead)), "");
    } else if alternatives.len() == 1 {
        return without_definition(snapshot, definition);
    }
    let (own, before) = (extent(text, production), text[..production.lead.start()].trim_end().len());
    let rest =
        Span::new(own.end(), definition.terminator.map_or(line_end(text, own.end()), Span::start).max(own.end()));
    let end = snapshot.syntax.comments_in(rest).last().map_or(own.end(), |comment| comment.end());
    // What follows must not end up within a comment that runs to the end of its line.
    let follows_comment = text[line_start(text, before)..before].contains("//");
    Edit::replace(Span::new(if follows_comment { production.lead.start() } else { before }, end), "")
}

/// The comments between its alternatives stay.
pub fn without_definition(snapshot: &Snapshot, definition: &Definition) -> Edit {
    let text = &snapshot.text;
    let comments = snapshot.syntax.comments_in(definition.span).iter().map(|comment| comment.of(text));
    let kept = comments.filter(|comment| !comment.to_lowercase().contains("empty"));
    Edit::replace(
        with_its_lines(text, definition.span),
        kept.map(|comment| format!("{comment}{}", newline(text))).collect::<String>(),
    )
}

/// With its lines if it has them to itself, and with one of the blank lines around those.
fn with_its_lines(text: &str, span: Span) -> Span {
    let is_blank_to_end = |offset: usize| text[offset..line_end(text, offset)].trim().is_empty();
    if indentation(text, span.start()).is_none() || !is_blank_to_end(span.end()) {
        return span;
    }
    let (start, end) = (line_start(text, span.start()), next_line(text, span.end()));
    let has_blank_above = text[..start].ends_with(&newline(text).repeat(2));
    Span::new(start, if has_blank_above && is_blank_to_end(end) { next_line(text, end) } else { end })
}

/// Takes a rule that is gone out of `%type`, `%destructor` and their like.
pub fn without_declarations(text: &str, tree: &YaccTree, rule: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    for line in tree
        .declarations
        .iter()
        .filter(|line| matches!(line.name.as_str(), "type" | "nterm" | "destructor" | "printer"))
    {
        let arguments = &line.arguments;
        let Some(at) = arguments.iter().position(|argument| argument.span.of(text) == rule) else { continue };
        let is_tag = |at: usize| arguments.get(at).map(|argument| argument.kind == ArgumentKind::Tag);
        // In a `%type`, a tag needs a name behind it.
        let loses_tag = matches!(line.name.as_str(), "type" | "nterm")
            && at > 0
            && is_tag(at - 1) == Some(true)
            && is_tag(at + 1) != Some(false);
        let first = at - usize::from(loses_tag);
        let mut others = arguments[..first].iter().chain(&arguments[at + 1..]);
        let gone = if others.any(|other| other.is_symbol() || other.kind == ArgumentKind::Tag) {
            match arguments.get(at + 1) {
                Some(next) => Span::new(arguments[first].span.start(), next.span.start()),
                None => Span::new(
                    first.checked_sub(1).map_or(line.keyword, |before| arguments[before].span).end(),
                    arguments[at].span.end(),
                ),
            }
        } else {
            let behind = text[line.span().end()..].trim_start_matches([' ', '\t']);
            let end = behind.strip_prefix(';').map_or(line.span().end(), |rest| text.len() - rest.len());
            with_its_lines(text, Span::new(line.keyword.start(), end))
        };
        edits.push(Edit::replace(gone, ""));
    }
    edits
}
