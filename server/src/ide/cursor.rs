//! What the cursor is on.

use crate::base::text::Span;
use crate::grammar::{ProductionId, RuleId};
use crate::snapshot::Snapshot;
use crate::syntax::{AlternativeId, Definition, Form, Item, ItemKind, NameId};

/// A symbol, as references and renaming see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    Rule(RuleId),
    /// It may be declared or defined and yet in no rule.
    Terminal(NameId),
    End,
}

impl Named {
    pub fn name(self, snapshot: &Snapshot) -> Option<NameId> {
        match self {
            Self::Rule(rule) => Some(snapshot.grammar().rules[rule].name),
            Self::Terminal(name) => Some(name),
            Self::End => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Symbol(Named),
    /// At its arrow, bar or ε.
    Alternative(ProductionId),
    /// At its brackets or operator: the outermost helper of a subexpression.
    Subexpression(RuleId),
}

/// A place where a symbol is written.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub named: Named,
    pub span: Span,
    pub form: Form,
    pub is_definition: bool,
}

/// Every head, symbol and mention, in no order. Templates may give one place more than once.
pub fn occurrences(snapshot: &Snapshot) -> impl Iterator<Item = Occurrence> {
    occurrences_among(snapshot, &snapshot.syntax.definitions, &snapshot.syntax.items)
}

fn occurrences_among(
    snapshot: &Snapshot,
    definitions: &[Definition],
    items: &[Item],
) -> impl Iterator<Item = Occurrence> {
    let syntax = &snapshot.syntax;
    let occurrence = move |name, span, form, is_definition| {
        let named = snapshot.grammar().resolve(name, form).map_or(Named::Terminal(name), Named::Rule);
        Occurrence { named, span, form, is_definition }
    };
    let heads =
        definitions.iter().map(move |definition| occurrence(definition.name, definition.head, Form::Bare, true));
    let declared = syntax.declared_tokens.iter().map(move |token| occurrence(token.name, token.span, Form::Bare, true));
    let symbols = items.iter().filter_map(move |item| match item.kind {
        ItemKind::Symbol(_, Form::Implied) => None,
        ItemKind::Symbol(name, form) => Some(occurrence(name, item.span, form, false)),
        ItemKind::End => {
            Some(Occurrence { named: Named::End, span: item.span, form: Form::Bare, is_definition: false })
        }
        _ => None,
    });
    let mentions = syntax.mentions.iter().map(move |mention| {
        // In a directive of ours, quotes may also stand around the name of a rule.
        let is_literal = !syntax.profile().is_hand_written && mention.span.of(&snapshot.text).starts_with(['\'', '"']);
        occurrence(mention.name, mention.span, if is_literal { Form::Quoted } else { Form::Bare }, false)
    });
    // What a borrowed rule holds has no place in this file.
    heads.chain(declared).chain(symbols).chain(mentions).filter(|occurrence| !occurrence.span.is_empty())
}

/// The character after the cursor counts before the one behind it, and a small thing before a large one.
fn rank(span: Span, offset: usize) -> (bool, usize) {
    (span.end() == offset, span.len())
}

pub fn occurrences_touching(snapshot: &Snapshot, offset: usize) -> impl Iterator<Item = Occurrence> {
    let near = snapshot.syntax.near(offset);
    occurrences_among(snapshot, near.definitions, near.items).filter(move |occurrence| occurrence.span.touches(offset))
}

pub fn occurrence_at(snapshot: &Snapshot, offset: usize) -> Option<Occurrence> {
    let touching: Vec<Occurrence> = occurrences_touching(snapshot, offset).collect();
    // On the name of a template, the call is what has sets.
    let is_template = |occurrence: &Occurrence| {
        let calls =
            |other: &Occurrence| other.span.start() == occurrence.span.start() && matches!(other.named, Named::Rule(_));
        matches!(occurrence.named, Named::Terminal(_)) && touching.iter().take(100).any(calls)
    };
    touching
        .iter()
        .filter(|occurrence| !is_template(occurrence))
        .min_by_key(|occurrence| rank(occurrence.span, offset))
        .copied()
}

pub fn rule_at(snapshot: &Snapshot, offset: usize) -> Option<RuleId> {
    match occurrence_at(snapshot, offset)?.named {
        Named::Rule(rule) => Some(rule),
        _ => None,
    }
}

pub fn at(snapshot: &Snapshot, offset: usize) -> Option<(Subject, Span)> {
    let symbol = occurrence_at(snapshot, offset).map(|occurrence| (Subject::Symbol(occurrence.named), occurrence.span));
    if symbol.is_some_and(|(_, span)| span.end() > offset) {
        return symbol;
    }
    operator_at(snapshot, offset).or(symbol)
}

fn operator_at(snapshot: &Snapshot, offset: usize) -> Option<(Subject, Span)> {
    let (syntax, grammar) = (&snapshot.syntax, snapshot.grammar());
    let holds = |span: Span| span.range().contains(&offset);
    let opener = |first: Option<AlternativeId>| first.map(|first| syntax.alternatives[first].lead).unwrap_or_default();
    let near = syntax.near(offset);
    for item in near.items.iter().filter(|item| holds(item.span)) {
        let ItemKind::Group(group) = item.kind else { continue };
        let group = &syntax.groups[group];
        if let Some(span) = [group.closer, opener(group.alternatives.first())].into_iter().find(|&span| holds(span)) {
            return grammar
                .all_rules()
                .find(|&rule| !grammar.is_written(rule) && grammar.rules[rule].span == item.span)
                .map(|helper| (Subject::Subexpression(helper), span));
        }
    }
    let (alternative, span) = near.alternatives.iter().find_map(|id| {
        let alternative = &syntax.alternatives[id];
        let is_empty = || syntax.items_of(alternative).iter().all(|item| item.kind == ItemKind::Empty);
        let span = Some(alternative.lead)
            .filter(|&lead| holds(lead))
            .or(Some(alternative.span).filter(|&span| holds(span) && is_empty()))?;
        Some((id, span))
    })?;
    let production = grammar
        .all_productions()
        .find(|&production| grammar.productions[production].alternative == Some(alternative))?;
    Some((Subject::Alternative(production), span))
}
