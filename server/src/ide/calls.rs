//! The call hierarchy: which rules use a rule, and which it uses.

use std::collections::BTreeMap;

use crate::base::text::Span;
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;

/// Each other end, with the places of the uses.
pub type Calls = BTreeMap<RuleId, Vec<Span>>;

pub fn incoming(snapshot: &Snapshot, rule: RuleId) -> Calls {
    let grammar = snapshot.grammar();
    gather(grammar.uses(rule).iter().map(|&slot| (grammar.owner_at(slot), grammar.spans[slot])))
}

pub fn outgoing(snapshot: &Snapshot, rule: RuleId) -> Calls {
    let grammar = snapshot.grammar();
    let parts = grammar.all_rules().filter(|&part| grammar.rules[part].owner == rule);
    let slots =
        parts.flat_map(|part| grammar.productions_of(part)).flat_map(|production| grammar.slots(production).iter());
    gather(slots.filter_map(|slot| {
        Some((grammar.symbols[slot].rule().filter(|&used| grammar.is_written(used))?, grammar.spans[slot]))
    }))
}

fn gather(uses: impl Iterator<Item = (RuleId, Span)>) -> Calls {
    let mut calls = Calls::new();
    uses.for_each(|(rule, span)| calls.entry(rule).or_default().push(span));
    calls.values_mut().for_each(|spans| spans.sort());
    calls
}
