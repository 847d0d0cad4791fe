//! Definitions, references, and the occurrences that feed a set.

use super::cursor::{self, Named, Occurrence};
use crate::analysis::SetKind;
use crate::base::files::{FileId, Location};
use crate::base::text::Span;
use crate::explain::reasons;
use crate::grammar::{RuleId, TerminalId};
use crate::snapshot::Snapshot;
pub use crate::tools::Reference;

/// Each place once, in file order.
pub fn occurrences_of(snapshot: &Snapshot, named: Named) -> Vec<Occurrence> {
    let mut found: Vec<Occurrence> =
        cursor::occurrences(snapshot).filter(|occurrence| occurrence.named == named).collect();
    found.sort_by_key(|occurrence| (occurrence.span, !occurrence.is_definition));
    found.dedup_by_key(|occurrence| occurrence.span);
    found
}

pub fn references(snapshot: &Snapshot, offset: usize) -> Vec<Reference> {
    if let Some(local) = snapshot.tool().local_name_at(offset) {
        return local.references;
    }
    let found = cursor::occurrence_at(snapshot, offset).map(|occurrence| occurrences_of(snapshot, occurrence.named));
    found
        .into_iter()
        .flatten()
        .map(|Occurrence { span, is_definition, .. }| Reference { span, is_definition })
        .collect()
}

pub fn definitions(snapshot: &Snapshot, offset: usize) -> Vec<Location> {
    let name = cursor::occurrence_at(snapshot, offset).and_then(|occurrence| occurrence.named.name(snapshot));
    if let Some(&imported) = name.and_then(|name| snapshot.syntax.elsewhere.get(&name)) {
        return vec![imported];
    }
    let own = references(snapshot, offset).into_iter().filter(|occurrence| occurrence.is_definition);
    own.map(|occurrence| Location { file: FileId::OWN, span: occurrence.span }).collect()
}

/// Every place that adds to FOLLOW of the rule at the cursor. A start rule's head stands for the end of input.
pub fn follow_sources(snapshot: &Snapshot, offset: usize) -> Vec<Span> {
    let grammar = snapshot.grammar();
    let Some(rule) = cursor::rule_at(snapshot, offset) else { return Vec::new() };
    let start = grammar.starts.contains(&rule).then(|| grammar.rules[rule].span);
    in_order(snapshot.analysis.follow_sources(rule).map(|slot| grammar.spans[slot]).chain(start))
}

/// The places that put one member in a set. `None` is ε.
pub fn contributors(snapshot: &Snapshot, kind: SetKind, rule: RuleId, member: Option<TerminalId>) -> Vec<Span> {
    match member {
        Some(token) => in_order(
            snapshot
                .analysis
                .contributors(kind, rule, token)
                .into_iter()
                .map(|contributor| reasons::contributor_span(snapshot, contributor)),
        ),
        None => {
            in_order(reasons::empty_productions(snapshot, rule).map(|production| snapshot.production_span(production)))
        }
    }
}

/// The first `most` tokens of a set as they are shown, each with a token to ask about. The pieces of a range of characters are
/// one member if they come from the same places.
pub fn members(snapshot: &Snapshot, kind: SetKind, rule: RuleId, most: usize) -> Vec<(TerminalId, String)> {
    let places = |token: TerminalId| contributors(snapshot, kind, rule, Some(token));
    let tokens: Vec<TerminalId> = snapshot.analysis.set(kind, rule).iter().take(most).collect();
    let mut members = Vec::new();
    for run in tokens.chunk_by(|&token, &next| snapshot.adjoin(token, next) && places(token) == places(next)) {
        match snapshot.joined(run) {
            Some(range) => members.push((run[0], range)),
            None => members.extend(run.iter().map(|&token| (token, snapshot.token(token).into_owned()))),
        }
    }
    members
}

fn in_order(spans: impl Iterator<Item = Span>) -> Vec<Span> {
    let mut spans: Vec<Span> = spans.collect();
    spans.sort();
    spans.dedup();
    spans
}
