//! The rewrites that are worth trying on a conflict.

use std::collections::BTreeSet;

use crate::analysis::lr::{Clash, StateId};
use crate::base::limits;
use crate::grammar::lr_form::{LrProduction, Role};
use crate::grammar::{ProductionId, RuleId};
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::LrConflict;
use crate::tools::{List, Restructuring};

/// The steps that bring operators out of their rule.
pub fn freeing_operators(snapshot: &Snapshot, conflict: &LrConflict, rule: RuleId) -> Vec<Restructuring> {
    inlinings(snapshot, rule, operator_uses(snapshot, rule, conflict))
}

/// The steps that put off one of the conflict's reductions, the likeliest first.
pub fn putting_off(snapshot: &Snapshot, conflict: &LrConflict) -> Vec<Restructuring> {
    let (grammar, mut steps, mut turns) = (snapshot.grammar(), Vec::new(), Vec::new());
    for production in std::iter::once(conflict.production()).chain(conflict.clashes[0].rival) {
        let (Role::Written(rule) | Role::Rest { rule, .. }) =
            snapshot.role(snapshot.lr_form().productions[production].head)
        else {
            continue;
        };
        let users = users_at_conflict(snapshot, conflict, production);
        let is_empty = |way| grammar.body(way).is_empty();
        let has_both = grammar.productions_of(rule).any(is_empty) && !grammar.productions_of(rule).all(is_empty);
        let inlinings = inlinings(snapshot, rule, users.clone());
        // To spell out a rule with one other alternative would leave a rule that is only a name for that.
        let is_option = grammar.productions_of(rule).len() == 2 && !inlinings.is_empty();
        if snapshot.lr_form().length(production) == 0 && has_both && !is_option && !is_entry(snapshot, rule) {
            steps.push(Restructuring::SpellOutEmpty(rule));
        }
        steps.extend(inlinings);
        turns.extend(users.iter().map(|&user| grammar.productions[user].rule).chain([rule]));
    }
    let lists = BTreeSet::from_iter(turns).into_iter().filter(|&rule| List::of(grammar, rule).is_some());
    steps.extend(lists.map(Restructuring::Turn));
    steps.dedup();
    steps
}

/// Whether something outside the rules uses it, and so needs it as it is.
fn is_entry(snapshot: &Snapshot, rule: RuleId) -> bool {
    let grammar = snapshot.grammar();
    grammar.starts.iter().chain(&grammar.implicitly_used).chain(&snapshot.lr_starts()).any(|&entry| entry == rule)
}

/// In `some` of its uses, and in all.
fn inlinings(snapshot: &Snapshot, rule: RuleId, some: Vec<ProductionId>) -> Vec<Restructuring> {
    let (grammar, all) = (snapshot.grammar(), all_users(snapshot, rule));
    if is_entry(snapshot, rule) || all.iter().any(|&user| grammar.productions[user].rule == rule) {
        return Vec::new();
    }
    let mut choices = vec![some, all];
    choices.dedup();
    choices.retain(|users| {
        (1..=limits::CURE_ALTERNATIVES).contains(&users.len().saturating_mul(grammar.productions_of(rule).len()))
    });
    choices.into_iter().map(|users| Restructuring::Inline(rule, users)).collect()
}

pub fn all_users(snapshot: &Snapshot, rule: RuleId) -> Vec<ProductionId> {
    let grammar = snapshot.grammar();
    let users = grammar.uses(rule).iter().map(|&slot| grammar.written_production(grammar.production_at(slot)));
    BTreeSet::from_iter(users).into_iter().collect()
}

/// The uses of the rule in productions that have a conflict.
fn operator_uses(snapshot: &Snapshot, rule: RuleId, conflict: &LrConflict) -> Vec<ProductionId> {
    let clashing = conflict.table.clashes().iter().filter_map(|clash| snapshot.origins().written[clash.production]);
    let clashing = BTreeSet::from_iter(clashing);
    all_users(snapshot, rule).into_iter().filter(|user| clashing.contains(user)).collect()
}

/// The written productions that wait for the production's rule where the conflict is.
fn users_at_conflict(snapshot: &Snapshot, conflict: &LrConflict, production: LrProduction) -> Vec<ProductionId> {
    const MOST_CLASHES: usize = 50;
    let (table, mut users) = (&conflict.table, BTreeSet::new());
    let (lr_form, automaton) = (&*table.lr_form, &table.automaton);
    let rule = lr_form.productions[production].head;
    for &Clash { state, token, .. } in conflict.clashes.iter().take(MOST_CLASHES) {
        let mut origins: BTreeSet<StateId> = BTreeSet::from([state]);
        for _ in 0..lr_form.length(production) {
            origins = origins.iter().flat_map(|&later| automaton.predecessors(later)).copied().collect();
        }
        let origins = origins.into_iter().filter(|&origin| table.can_follow(origin, rule, token));
        let waiting = origins.flat_map(|origin| automaton.items_before(lr_form, origin, rule));
        users.extend(waiting.filter_map(|item| snapshot.origins().written[lr_form.production_of(item)]));
    }
    BTreeSet::from_iter(users.into_iter().map(|user| snapshot.grammar().written_production(user))).into_iter().collect()
}
