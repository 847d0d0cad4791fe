//! Text that is no rule: a title or a remark to ignore, a rule half typed, or a file that is no grammar.

use super::Source;
use super::token::{Gap, Kind, Token};
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::{NoteKind, Syntax};

pub fn report(source: &Source, syntax: &mut Syntax) {
    let operator = source.outline.rules.first().filter(|_| source.outline.operator.is_some());
    let operator = operator.map_or("->", |rule| source.tokens[rule.head + 1].span.of(source.text));
    let mut block: Option<(Span, usize)> = None;
    for line in &source.outline.strays {
        let tokens = &source.tokens[line.clone()];
        let span = tokens[0].span.cover(tokens[tokens.len() - 1].span);
        let continued = block.take_if(|&mut (_, end)| end == line.start && tokens[0].gap == Gap::Line);
        ignore(syntax, block.take());
        if continued.is_none() && is_unfinished_rule(source, tokens, operator) {
            let message = prose!("Expected {} after {}.", Code(operator), Code(tokens[0].span.of(source.text)));
            syntax.note(NoteKind::Error, tokens[0].span, message);
        } else if continued.is_none()
            && tokens[0].kind == Kind::Bar
            && tokens.last().is_some_and(|last| last.kind != Kind::Bar)
        {
            syntax.note(NoteKind::Error, tokens[0].span, prose!("This alternative continues no rule."));
        } else {
            block = Some((continued.map_or(span, |(so_far, _)| so_far.cover(span)), line.end));
        }
    }
    ignore(syntax, block);
}

fn ignore(syntax: &mut Syntax, block: Option<(Span, usize)>) {
    if let Some((span, _)) = block {
        syntax.note(NoteKind::Ignored, span, prose!("This text is not a rule, so it is ignored."));
    }
}

/// A name with part of the operator behind it, or a name that other rules use, alone or before alternatives.
fn is_unfinished_rule(source: &Source, line: &[Token], operator: &str) -> bool {
    let [name, rest @ ..] = line else { return false };
    if !name.is_name() || source.outline.operator.is_none() {
        return false;
    }
    let is_used = name.kind == Kind::Angle || source.outline.is_used(source.tokens, name);
    let (Some(first), Some(last)) = (rest.first(), rest.last()) else { return is_used };
    let is_operator_begun = operator.starts_with(first.span.cover(last.span).of(source.text));
    let is_operator_mistyped = first.operator().is_some() || first.mark == b'-' || first.mark == b'>';
    let has_bar = rest.iter().any(|token| token.kind == Kind::Bar);
    (is_operator_begun && (is_used || first.mark == b'-'))
        || (is_used && has_bar)
        || (is_used && is_operator_mistyped && !source.is_head[name.name] && !rest.iter().any(Token::opens))
}

/// Prose, data and code have lines that pass for rules, but those do not use one another.
pub fn is_no_grammar(source: &Source, syntax: &Syntax) -> bool {
    let outline = &source.outline;
    if outline.rules.is_empty() {
        return !outline.strays.is_empty();
    }
    if outline.operator.is_some_and(|operator| operator.is_strong())
        && outline.strays.len() < 20 * outline.rules.len() + 20
    {
        return false;
    }
    let mut bodies = outline.rules.iter().map(|rule| &source.tokens[rule.body.clone()]);
    let is_linked = |body: &[Token]| {
        body.iter().any(|token| token.kind == Kind::Bar || (token.is_name() && source.is_head[token.name]))
    };
    let linked = bodies.by_ref().filter(|body| is_linked(body)).count();
    let faults = outline.strays.len() + syntax.definitions.iter().filter(|definition| definition.is_broken).count();
    (linked == 0 && (faults > outline.rules.len() || outline.rules.len() >= 8)) || faults > 10 + 2 * linked
}
