//! Where two files are not written alike, going by the names of their symbols.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{ProductionId, RuleId};
use crate::snapshot::Snapshot;

/// A production by the names in it, whatever the notation. A subexpression goes by the rule that it is in.
fn spelling(file: &Snapshot, way: ProductionId) -> Vec<&str> {
    let grammar = file.grammar();
    let names = grammar
        .body(way)
        .iter()
        .map(|symbol| symbol.rule_or(|rule| file.rule_name(rule), |token| file.terminal_name(token)));
    std::iter::once(file.rule_name(grammar.productions[way].rule)).chain(names).collect()
}

/// The productions that the other file does not have, or has fewer times.
pub fn unmatched(file: &Snapshot, other: &Snapshot) -> Vec<ProductionId> {
    let mut surplus: FxHashMap<Vec<&str>, isize> = FxHashMap::default();
    for (snapshot, weight) in [(file, 1), (other, -1)] {
        snapshot
            .grammar()
            .all_productions()
            .for_each(|way| *surplus.entry(spelling(snapshot, way)).or_default() += weight);
    }
    file.grammar().all_productions().filter(|&way| surplus[&spelling(file, way)] > 0).collect()
}

/// The written rules that the two files do not write alike.
pub fn changed_rules(file: &Snapshot, other: &Snapshot) -> FxHashSet<RuleId> {
    let names = |file: &Snapshot, ways: Vec<ProductionId>| -> Vec<String> {
        ways.into_iter().map(|way| file.rule_name(file.grammar().productions[way].rule).into()).collect()
    };
    let changed = [names(file, unmatched(file, other)), names(other, unmatched(other, file))].concat();
    changed.iter().filter_map(|name| file.find_rule(name)).collect()
}
