//! Which rules derive the empty string, derive anything at all, and can be reached.

use crate::analysis::Analysis;
use crate::base::graph::Components;
use crate::base::index::{Id, Lists};
use crate::grammar::{Grammar, RuleId, Symbol};

/// The rules that derive some sentence or, without terminals, the empty one. A counter worklist.
pub fn derivers(grammar: &Grammar, with_terminals: bool) -> Vec<bool> {
    // For each production, how many of its symbols are not yet known to derive what is asked.
    let mut unproven = vec![0_u32; grammar.productions.len()];
    if with_terminals {
        grammar.all_uses().iter().for_each(|&slot| unproven[grammar.production_at(slot)] += 1);
    } else {
        unproven.iter_mut().zip(&grammar.productions).for_each(|(count, way)| *count = way.slots.len() as u32);
    }
    let proven = grammar.productions.iter().zip(&unproven).filter(|&(_, &count)| count == 0);
    let mut pending: Vec<RuleId> = proven.map(|(production, _)| production.rule).collect();
    let mut derives = vec![false; grammar.rules.len()];
    while let Some(rule) = pending.pop() {
        if std::mem::replace(&mut derives[rule], true) {
            continue;
        }
        for &slot in grammar.uses(rule) {
            let production = grammar.production_at(slot);
            unproven[production] -= 1;
            if unproven[production] == 0 {
                pending.push(grammar.productions[production].rule);
            }
        }
    }
    derives
}

pub fn reachable(grammar: &Grammar, roots: impl Iterator<Item = RuleId>) -> Vec<bool> {
    let mut is_reached = vec![false; grammar.rules.len()];
    let mut pending: Vec<RuleId> = roots.collect();
    pending.iter().for_each(|&root| is_reached[root] = true);
    while let Some(rule) = pending.pop() {
        for used in grammar.symbols_of(rule).filter_map(Symbol::rule) {
            if !std::mem::replace(&mut is_reached[used], true) {
                pending.push(used);
            }
        }
    }
    is_reached
}

impl Analysis {
    /// The groups of rules that need each other and nothing else that is unproductive: mend these, and the rest may follow.
    pub fn unproductive_causes(&self) -> Vec<Vec<RuleId>> {
        if self.is_wholly_productive {
            return Vec::new();
        }
        let (components, edges) = self.components_among(|rule| !self.productive[rule]);
        let is_cause = |members: &&[RuleId]| {
            let mut needed = members.iter().flat_map(|&rule| edges.get(rule.index()));
            !self.productive[members[0]] && needed.all(|&rule| components.together(rule, members[0]))
        };
        let written = |members: &[RuleId]| {
            let mut rules: Vec<RuleId> =
                members.iter().copied().filter(|&rule| self.grammar.is_written(rule)).collect();
            rules.sort();
            rules
        };
        components.members.iter().filter(is_cause).map(written).collect()
    }

    /// A better start, with the number of rules that it reaches, when the first rule leaves most unreachable.
    pub fn likely_start(&self) -> Option<(RuleId, usize)> {
        const MOST_TRIED: usize = 16;
        let grammar = &self.grammar;
        let count = |is_reached: &[bool]| grammar.written_rules().filter(|&rule| is_reached[rule]).count();
        let reached = count(&self.reachable);
        if grammar.has_chosen_start || reached * 2 >= grammar.written_rules().len() {
            return None;
        }
        let (components, _) = self.components_among(|rule| !self.reachable[rule]);
        let is_unused = |members: &&[RuleId]| {
            let mut users = members.iter().flat_map(|&rule| grammar.uses(rule)).map(|&slot| grammar.rule_at(slot));
            !self.reachable[members[0]] && users.all(|user| components.together(user, members[0]))
        };
        let candidates =
            components.members.iter().rev().filter(is_unused).filter_map(|members| members.iter().copied().min());
        let scored = candidates.take(MOST_TRIED).map(|rule| (rule, count(&reachable(grammar, [rule].into_iter()))));
        scored.max_by_key(|&(_, score)| score).filter(|&(_, score)| score > reached)
    }

    /// The unreachable rule that no other leads to and that leads to this one, with the number of unreachable
    /// rules that it reaches. Making it a start cures them all.
    pub fn unreachable_root(&self, rule: RuleId) -> (RuleId, usize) {
        let grammar = &self.grammar;
        let (components, _) = self.components_among(|rule| !self.reachable[rule]);
        let mut root = rule;
        // Each step goes to a component that uses the last one, so the walk ends.
        loop {
            let members = components.members_with(root);
            let mut users = members.iter().flat_map(|&member| grammar.uses(member)).map(|&slot| grammar.rule_at(slot));
            match users.find(|&user| !self.reachable[user] && !components.together(user, root)) {
                Some(user) => root = user,
                None => break,
            }
        }
        let root = components.members_with(root).iter().copied().min().unwrap_or(root);
        let is_reached = reachable(grammar, [root].into_iter());
        (root, grammar.written_rules().filter(|&rule| is_reached[rule] && !self.reachable[rule]).count())
    }

    /// The graph of which rule uses which, cut down to the rules that `keeps`.
    pub(in crate::analysis) fn components_among(
        &self,
        keeps: impl Fn(RuleId) -> bool,
    ) -> (Components<RuleId>, Lists<RuleId>) {
        let mut edges = Lists::with_capacity(self.grammar.rules.len());
        for rule in self.grammar.all_rules() {
            if keeps(rule) {
                self.grammar
                    .symbols_of(rule)
                    .filter_map(Symbol::rule)
                    .filter(|&used| keeps(used))
                    .for_each(|used| edges.push(used));
            }
            edges.end_list();
        }
        (Components::of(&edges), edges)
    }
}
