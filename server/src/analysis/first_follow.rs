//! FIRST and FOLLOW, each in one pass over the strongly connected components of its inclusion graph
//! (DeRemer and Pennello): all rules of a component share one set, made of sets that are already whole.

use super::Analysis;
use super::sets::{SetId, SetStore, TooManyMembers};
use crate::base::graph::Components;
use crate::base::index::{Id, Lists, Run};
use crate::grammar::{Grammar, ProductionId, RuleId, Slot};

pub fn leading(grammar: &Grammar, nullable: &[bool], production: ProductionId) -> Run<Slot> {
    let skippable =
        grammar.body(production).iter().take_while(|symbol| symbol.rule().is_some_and(|rule| nullable[rule]));
    grammar.slots(production).take(skippable.count() + 1)
}

/// For each rule, the rules that can start it.
pub fn left_edges(grammar: &Grammar, nullable: &[bool]) -> Lists<RuleId> {
    let mut edges = Lists::new();
    for rule in grammar.all_rules() {
        for production in grammar.productions_of(rule) {
            let symbols = leading(grammar, nullable, production).of(&grammar.symbols);
            symbols.iter().filter_map(|symbol| symbol.rule()).for_each(|corner| edges.push(corner));
        }
        edges.end_list();
    }
    edges
}

pub fn first(
    grammar: &Grammar,
    nullable: &[bool],
    corners: &Components<RuleId>,
    store: &mut SetStore,
) -> Result<Vec<SetId>, TooManyMembers> {
    let mut first = vec![SetStore::EMPTY; grammar.rules.len()];
    for component in corners.members.iter() {
        for production in component.iter().flat_map(|&rule| grammar.productions_of(rule)) {
            for symbol in leading(grammar, nullable, production).of(&grammar.symbols) {
                store.add(symbol.rule_or(|rule| first[rule], SetStore::single));
            }
        }
        let set = store.finish(component.len())?;
        component.iter().for_each(|&rule| first[rule] = set);
    }
    Ok(first)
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
    analysis: &Analysis,
    store: &mut SetStore,
    counts: impl Fn(RuleId) -> bool,
) -> Result<Vec<SetId>, TooManyMembers> {
    let grammar = &analysis.grammar;
    let (mut inherits_from, mut direct) = (Lists::new(), Lists::new());
    let mut is_start = vec![false; grammar.rules.len()];
    grammar.starts.iter().for_each(|&start| is_start[start] = true);
    for rule in grammar.all_rules() {
        for &slot in grammar.uses(rule) {
            let user = grammar.rule_at(slot);
            let (behind, can_be_empty) = analysis.suffix(grammar.after(slot));
            if counts(user) {
                direct.push(behind);
                if can_be_empty {
                    inherits_from.push(user);
                }
            }
        }
        if is_start[rule] {
            direct.push(SetStore::single(grammar.end()));
        }
        inherits_from.end_list();
        direct.end_list();
    }
    let mut follow = vec![SetStore::EMPTY; grammar.rules.len()];
    for component in Components::of(&inherits_from).members.iter() {
        for rule in component.iter().map(|&rule| rule.index()) {
            direct.get(rule).iter().for_each(|&set| store.add(set));
            inherits_from.get(rule).iter().for_each(|&user| store.add(follow[user]));
        }
        let set = store.finish(component.len())?;
        component.iter().for_each(|&rule| follow[rule] = set);
    }
    Ok(follow)
}
