//! Text that is no rule: a title or a remark to ignore, a rule half typed, or a file that is no grammar.

use super::source::Source;
use super::token::{Gap, Kind, Operator, Token, span_of};
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::syntax::{Definition, DirectiveKind, ItemKind, Syntax, Traits};

pub fn report(source: &Source, syntax: &mut Syntax) {
    let mut block: Option<(Span, usize)> = None;
    for (index, line) in source.outline.loose_lines.iter().enumerate() {
        let tokens = &source.tokens[line.clone()];
        let span = span_of(tokens);
        let continued = block.take_if(|&mut (_, end)| end == line.start && tokens[0].gap == Gap::Line);
        ignore(syntax, block.take());
        if continued.is_none() && is_unfinished_rule(source, index) {
            let message = prose!("Expected {} after {}.", Code(operator(source)), Code(source.spelling(&tokens[0])));
            syntax.note(DiagnosticCode::Syntax, tokens[0].span, message);
        } else if continued.is_none()
            && source.spelling(&tokens[0]) == "|"
            && tokens.last().is_some_and(|last| last.kind != Kind::Bar)
        {
            syntax.note(DiagnosticCode::Syntax, tokens[0].span, prose!("This alternative continues no rule."));
        } else {
            block = Some((continued.map_or(span, |(so_far, _)| so_far.cover(span)), line.end));
        }
    }
    ignore(syntax, block);
}

/// The operator of the first rule.
fn operator<'t>(source: &Source<'t>) -> &'t str {
    source.outline.rules.first().map_or("->", |rule| rule.arrow.of(source.text))
}

fn ignore(syntax: &mut Syntax, block: Option<(Span, usize)>) {
    if let Some((span, _)) = block {
        syntax.note(DiagnosticCode::IgnoredText, span, prose!("This text is not a rule, so it is ignored."));
    }
}

/// A name with part of the operator behind it, or a name that other rules use, alone or before alternatives.
pub fn is_unfinished_rule(source: &Source, index: usize) -> bool {
    let loose_lines = &source.outline.loose_lines;
    let [name, rest @ ..] = &source.tokens[loose_lines[index].clone()] else { return false };
    if !name.is_name()
        || source.spelling(name).starts_with(|c: char| c.is_ascii_digit())
        || source.outline.operator.is_none()
    {
        return false;
    }
    let is_used = name.kind == Kind::Angle || source.is_used(name);
    let (Some(first), Some(last)) = (rest.first(), rest.last()) else {
        // Many tools' input has the start symbol on a line of its own, above the rules or among other such lines.
        let is_above_rules = source.outline.rules.first().is_some_and(|rule| loose_lines[index].start < rule.head);
        let is_in_block = loose_lines.get(index + 1).is_some_and(|next| next.start == loose_lines[index].end);
        return is_used && !is_in_block && !(source.names_rule(name) && (is_above_rules || loose_lines.len() > 1));
    };
    let operator = operator(source);
    let is_operator_begun = operator.starts_with(first.span.cover(last.span).of(source.text));
    let is_operator_mistyped = first.operator().is_some() || first.mark == b'-' || first.mark == b'>';
    let has_bar = rest.iter().any(|token| token.kind == Kind::Bar);
    (is_operator_begun && (is_used || first.mark == b'-'))
        || (is_used && has_bar)
        || (is_used && is_operator_mistyped && !source.is_head[name.name] && !rest.iter().any(Token::opens))
}

/// Why the file is not read at all, if it is not.
pub fn refusal(source: &Source, syntax: &Syntax, pinned: &Traits) -> Option<Prose> {
    let (outline, example) = (&source.outline, Code("S -> a S | b"));
    let (arrow, no_arrow) = (Code("%arrow"), Code("%arrow none"));
    if outline.loose_lines.is_empty() && outline.rules.is_empty() {
        None
    } else if outline.rules.is_empty() && pinned.is_set(DirectiveKind::Arrow) {
        Some(prose!("No line of the file is a rule with the operator that {arrow} names."))
    } else if let Some(line) = source.loose_lines().find(|line| outline.rules.is_empty() && has_odd_head(line)) {
        let head = &line[..line.iter().position(|token| token.operator().is_some()).unwrap_or(1)];
        Some(prose!(
            "No rule was found, since {} is no name. A head is one word, or words in angle brackets, as in {}.",
            Code(span_of(head).of(source.text)),
            Code("<my list> -> a <my list> | b")
        ))
    } else if outline.rules.is_empty() {
        Some(prose!(
            "No rule operator was found. A rule is written like {example}. If this file has another operator, name it \
             with {arrow}, or add {no_arrow} if each line is a head and its body."
        ))
    } else {
        let is_pinned = pinned.is_set(DirectiveKind::Notation) || pinned.is_set(DirectiveKind::Arrow);
        (!is_pinned && is_no_grammar(source, syntax)).then(|| {
            prose!(
                "This does not look like a grammar, since its lines with {} do not use one another. A rule is written \
                 like {example}. To read the file anyway, name its operator with {arrow}.",
                Code(operator(source))
            )
        })
    }
}

/// A line such as `[S] -> a`.
fn has_odd_head(line: &[Token]) -> bool {
    line.iter().skip(1).take(4).any(|token| token.operator().is_some_and(Operator::is_strong))
}

/// Prose, data and code have lines that pass for rules, but those do not use one another.
fn is_no_grammar(source: &Source, syntax: &Syntax) -> bool {
    let outline = &source.outline;
    if outline.operator.is_some_and(|operator| operator.is_strong())
        && outline.loose_lines.len() < 20 * outline.rules.len() + 20
    {
        return false;
    }
    let is_linked = |rule: &&Definition| {
        let mut is_linked = rule.alternatives.len() > 1;
        syntax.walk(rule.alternatives, &mut |item| {
            is_linked |= matches!(item.kind, ItemKind::Symbol(name, _) if source.heads_rule(name))
        });
        is_linked
    };
    let linked = syntax.definitions.iter().filter(is_linked).count();
    let faults =
        outline.loose_lines.len() + syntax.definitions.iter().filter(|definition| definition.is_broken).count();
    (linked == 0 && (faults > outline.rules.len() || outline.rules.len() >= 8)) || faults > 10 + 2 * linked
}
