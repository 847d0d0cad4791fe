//! The cycles that show each left recursion.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Analysis;
use crate::grammar::{ProductionId, RuleId, RuleKind, Slot};

impl Analysis {
    /// Cycles of occurrences, each of which starts the rule that the one before names.
    ///
    /// Every direct recursion gets one. So does each rule that no earlier cycle passes, up to a few for each knot of rules.
    pub fn left_cycles(&self) -> Vec<Vec<Slot>> {
        const MOST_INDIRECT: usize = 4;
        let grammar = &self.grammar;
        let mut cycles = Vec::new();
        let mut shown = FxHashSet::default();
        let mut indirect: FxHashMap<usize, usize> = FxHashMap::default();
        for rule in grammar.written_rules().filter(|&rule| self.left_recursive[rule]) {
            if let Some(slot) =
                self.recursive_corners(rule).into_iter().find(|&slot| grammar.symbols[slot].rule() == Some(rule))
            {
                cycles.push(vec![slot]);
                continue;
            }
            let searches = indirect.entry(self.left_corners.number(rule)).or_default();
            if !shown.contains(&rule) && *searches < MOST_INDIRECT {
                *searches += 1;
                let cycle = self.shortest_cycle(rule);
                shown.extend(cycle.iter().map(|&slot| grammar.owner_at(slot)));
                cycles.push(cycle);
            }
        }
        cycles
    }

    /// Whether the production can start with a rule that leads back to its own.
    pub fn is_left_recursive(&self, production: ProductionId) -> bool {
        let rule = self.grammar.productions[production].rule;
        let owner = self.grammar.rules[rule].owner;
        let mut corners = self.leading(production).of(&self.grammar.symbols).iter().filter_map(|symbol| symbol.rule());
        self.left_recursive[owner]
            && self.left_corners.together(rule, owner)
            && corners.any(|corner| self.left_corners.together(corner, owner))
    }

    /// Whether the helper is a loop whose body can be empty.
    pub fn repeats_empty(&self, helper: RuleId) -> bool {
        self.grammar.rules[helper].kind == RuleKind::Star
            && self.grammar.operand(helper).is_some_and(|body| self.nullable[body])
    }

    /// The written rules of its own component that can start the rule, as slots, in file order.
    fn recursive_corners(&self, rule: RuleId) -> Vec<Slot> {
        let grammar = &self.grammar;
        let mut found = Vec::new();
        let mut pending = vec![rule];
        while let Some(within) = pending.pop() {
            for slot in grammar.productions_of(within).flat_map(|production| self.leading(production).iter()) {
                match grammar.symbols[slot].rule().filter(|&corner| self.left_corners.together(corner, rule)) {
                    Some(corner) if grammar.is_written(corner) => found.push(slot),
                    Some(helper) if grammar.rules[helper].site == Some(slot) => pending.push(helper),
                    _ => {}
                }
            }
        }
        found.sort_by_key(|&slot| grammar.spans[slot]);
        found
    }

    fn shortest_cycle(&self, rule: RuleId) -> Vec<Slot> {
        let mut reached_by: FxHashMap<RuleId, Slot> = FxHashMap::default();
        let mut queue = VecDeque::from([rule]);
        while let Some(current) = queue.pop_front()
            && !reached_by.contains_key(&rule)
        {
            for slot in self.recursive_corners(current) {
                if let Some(corner) =
                    self.grammar.symbols[slot].rule().filter(|corner| !reached_by.contains_key(corner))
                {
                    reached_by.insert(corner, slot);
                    queue.push_back(corner);
                }
            }
        }
        let earlier = |&slot: &Slot| {
            Some(self.grammar.owner_at(slot))
                .filter(|&owner| owner != rule)
                .and_then(|owner| reached_by.get(&owner).copied())
        };
        let mut cycle: Vec<Slot> = std::iter::successors(reached_by.get(&rule).copied(), earlier).collect();
        cycle.reverse();
        cycle
    }
}
