//! Whether k tokens settle a conflict for a parser that knows where the rule is used: LL(k), as against strong LL(k).
//!
//! In `M -> p P s | q P g s` with `P -> g | ε`, both ways of `P` can see `g s`, but one after `p` and the other
//! after `q`. So the strings of two ways are extended together, through one use of the rule at a time, until
//! they have one in common or none of one way can still become one of the other.

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::analysis::sets::strings::{FirstStrings, Strings};
use crate::base::budget::{Budget, Exhausted};
use crate::grammar::{ProductionId, RuleId};

impl Analysis {
    /// Whether no two of these ways of one rule can see the same k tokens in the same place.
    pub fn are_apart_in_context(
        &self,
        ways: &[ProductionId],
        first: &FirstStrings,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        for (index, &later) in ways.iter().enumerate() {
            for &earlier in &ways[..index] {
                if self.clash_in_some_context(self.grammar.productions[later].rule, [earlier, later], first, budget)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn clash_in_some_context(
        &self,
        rule: RuleId,
        ways: [ProductionId; 2],
        first: &FirstStrings,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let grammar = &self.grammar;
        let [one, other] = ways.map(|way| first.of_slots(grammar.slots(way), budget));
        let mut pending = vec![(rule, one?, other?)];
        let mut seen = FxHashSet::default();
        while let Some((rule, one, other)) = pending.pop() {
            // What is the same for both ways so far stays the same, whatever follows.
            if !one.is_disjoint(&other) {
                return Ok(true);
            }
            budget.spend(1 + first.k * (one.len() + other.len()))?;
            let (one, other) = (still_comparable(&one, &other), still_comparable(&other, &one));
            if one.is_empty() || !seen.insert((rule, one.clone(), other.clone())) {
                continue;
            }
            if grammar.starts.contains(&rule) {
                let [one, other] =
                    [&one, &other].map(|strings| first.followed_by(strings.clone(), &first.end_of_input(), budget));
                if !one?.is_disjoint(&other?) {
                    return Ok(true);
                }
            }
            for &slot in grammar.uses(rule).iter().filter(|&&slot| self.reachable[grammar.rule_at(slot)]) {
                let [one, other] =
                    [&one, &other].map(|strings| first.followed_by_slots(strings.clone(), grammar.after(slot), budget));
                pending.push((grammar.rule_at(slot), one?, other?));
            }
        }
        Ok(false)
    }
}

/// The strings that start with one of the others, or that one of the others starts with.
fn still_comparable(strings: &Strings, others: &Strings) -> Strings {
    let is_comparable = |string: &&Vec<_>| {
        (0..string.len()).any(|length| others.contains(&string[..length]))
            || others.range((*string).clone()..).next().is_some_and(|next| next.starts_with(string))
    };
    strings.iter().filter(is_comparable).cloned().collect()
}
