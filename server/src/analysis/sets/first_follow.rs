//! FIRST and FOLLOW, each in one pass over the strongly connected components of its inclusion graph
//! (DeRemer and Pennello): all rules of a component share one set, made of sets that are already whole.

use super::store::{SetId, SetStore, TooManyMembers};
use crate::base::graph::Components;
use crate::base::index::{Id, Lists, Run};
use crate::grammar::{Grammar, ProductionId, RuleId, Slot, TerminalId};

pub fn leading(grammar: &Grammar, nullable: &[bool], production: ProductionId) -> Run<Slot> {
    let skippable =
        grammar.body(production).iter().take_while(|symbol| symbol.rule().is_some_and(|rule| nullable[rule]));
    grammar.slots(production).take(skippable.count() + 1)
}

/// For each rule, the rules and the terminals that its productions can start with.
pub fn left_edges(grammar: &Grammar, nullable: &[bool]) -> (Lists<RuleId>, Lists<TerminalId>) {
    let (mut rules, mut terminals) =
        (Lists::with_capacity(grammar.rules.len()), Lists::with_capacity(grammar.rules.len()));
    for rule in &grammar.rules {
        for production in rule.productions.of(&grammar.productions) {
            for &symbol in production.slots.of(&grammar.symbols) {
                symbol.rule_or(|corner| rules.push(corner), |token| terminals.push(token));
                if !symbol.rule().is_some_and(|corner| nullable[corner]) {
                    break;
                }
            }
        }
        rules.end_list();
        terminals.end_list();
    }
    (rules, terminals)
}

/// Gives each node the union of its own sets and the sets of all that it has edges to.
#[inline]
pub fn close<T: Copy + Default>(
    edges: &Lists<RuleId>,
    components: &Components<RuleId>,
    own: &Lists<T>,
    as_set: impl Fn(T) -> SetId,
    store: &mut SetStore,
) -> Result<Vec<SetId>, TooManyMembers> {
    let mut sets = vec![SetStore::EMPTY; edges.keys()];
    for component in components.members.iter() {
        for rule in component {
            own.get(rule.index()).iter().for_each(|&part| store.add(as_set(part)));
            edges.get(rule.index()).iter().for_each(|&other| store.add(sets[other]));
        }
        let set = store.finish(component.len())?;
        component.iter().for_each(|&rule| sets[rule] = set);
    }
    Ok(sets)
}

/// For each slot, FIRST of the symbols from there on, and whether they can be empty.
pub fn suffixes(
    grammar: &Grammar,
    nullable: &[bool],
    first: &[SetId],
    store: &mut SetStore,
) -> Result<Vec<(SetId, bool)>, TooManyMembers> {
    let mut suffixes = vec![(SetStore::EMPTY, true); grammar.symbols.len()];
    for production in &grammar.productions {
        let (mut behind, mut can_be_empty) = (SetStore::EMPTY, true);
        for slot in production.slots.iter().rev() {
            let symbol = grammar.symbols[slot];
            let own = symbol.rule_or(|rule| first[rule], SetStore::single);
            if symbol.rule().is_some_and(|rule| nullable[rule]) {
                store.add(own);
                store.add(behind);
                behind = store.finish(0)?;
            } else {
                (behind, can_be_empty) = (own, false);
            }
            suffixes[slot] = (behind, can_be_empty);
        }
    }
    Ok(suffixes)
}

/// FOLLOW from the productions of the rules that `counts`.
pub fn follow(
    grammar: &Grammar,
    suffixes: &[(SetId, bool)],
    store: &mut SetStore,
    counts: impl Fn(RuleId) -> bool,
) -> Result<Vec<SetId>, TooManyMembers> {
    let rules = grammar.rules.len();
    let (mut inherits_from, mut direct) = (Lists::with_capacity(rules), Lists::with_capacity(rules));
    let mut is_start = vec![false; rules];
    grammar.starts.iter().for_each(|&start| is_start[start] = true);
    for rule in grammar.all_rules() {
        for &slot in grammar.uses(rule) {
            let production = &grammar.productions[grammar.production_at(slot)];
            if !counts(production.rule) {
                continue;
            }
            let behind = production.slots.after(slot).first().map(|next| suffixes[next]);
            if let Some((first, _)) = behind {
                direct.push(first);
            }
            if production.rule != rule && behind.is_none_or(|(_, can_be_empty)| can_be_empty) {
                inherits_from.push(production.rule);
            }
        }
        if is_start[rule] {
            direct.push(SetStore::single(grammar.end()));
        }
        inherits_from.end_list();
        direct.end_list();
    }
    close(&inherits_from, &Components::of(&inherits_from), &direct, |set| set, store)
}
