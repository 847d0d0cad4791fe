//! Why a token is in a set. Every slot named here holds something that the user wrote, never a helper.

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Run;
use crate::grammar::{RuleId, Slot, Symbol, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetKind {
    First,
    Follow,
}

impl SetKind {
    pub fn title(self) -> &'static str {
        match self {
            Self::First => "FIRST",
            Self::Follow => "FOLLOW",
        }
    }
}

/// What puts a token in a rule's set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contributor {
    /// For FOLLOW, an occurrence that the token can come after; for FIRST, the token itself.
    Direct(Slot),
    /// For FOLLOW, an occurrence that can end another rule; for FIRST, a rule that can start this one.
    Inherited(Slot),
    /// The end of input follows a start rule.
    Start(RuleId),
}

/// One link of a chain of reasons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// The occurrence can end its rule, and so is followed by what follows that.
    Ends(Slot),
    /// The second occurrence can come right after the first.
    Precedes(Slot, Slot),
    /// The token can come after the occurrence, past more nullable symbols than are worth naming.
    PrecedesDistantly(Slot),
    /// The occurrence can start its rule.
    Starts(Slot),
    Start(RuleId),
}

/// A set that a search has reached, with the step to it and the position of the set that the step is from.
type Reached = (SetKind, RuleId, Option<(Step, usize)>);

impl Analysis {
    /// The rest of the slot's production and, while that can be empty, the rest of each subexpression around it.
    pub fn rests(&self, slot: Slot) -> impl Iterator<Item = Run<Slot>> {
        let grammar = &self.grammar;
        let outer = |&slot: &Slot| {
            let site = grammar.rules[grammar.rule_at(slot)].site?;
            self.can_be_empty(grammar.after(slot)).then_some(site)
        };
        std::iter::successors(Some(slot), outer).map(|slot| grammar.after(slot))
    }

    /// The tokens that can come right after the occurrence within its written rule, in order.
    pub fn tokens_after(&self, slot: Slot) -> Vec<TerminalId> {
        let mut tokens: Vec<TerminalId> = self.rests(slot).flat_map(|rest| self.first_of(rest).iter()).collect();
        tokens.sort();
        tokens.dedup();
        tokens
    }

    /// Whether the occurrence can be the last thing in its written rule.
    pub fn can_end_rule(&self, slot: Slot) -> bool {
        self.rests(slot).all(|rest| self.can_be_empty(rest))
    }

    /// The other rule whose FOLLOW the occurrence passes on to its own.
    pub fn inherits_from(&self, slot: Slot) -> Option<RuleId> {
        let owner = self.grammar.owner_at(slot);
        (self.grammar.symbols[slot] != Symbol::Rule(owner) && self.can_end_rule(slot)).then_some(owner)
    }

    /// In file order. An occurrence that contributes in both ways counts as direct.
    pub fn contributors(&self, kind: SetKind, rule: RuleId, token: TerminalId) -> Vec<Contributor> {
        let grammar = &self.grammar;
        let mut found: Vec<Contributor> = match kind {
            SetKind::First => {
                let bodies = grammar.productions_of(rule).map(|production| grammar.slots(production));
                let others = self
                    .openers(bodies, token, &mut FxHashSet::default())
                    .into_iter()
                    .filter(|&slot| grammar.symbols[slot] != Symbol::Rule(rule));
                others
                    .map(|slot| {
                        grammar.symbols[slot].rule_or(|_| Contributor::Inherited(slot), |_| Contributor::Direct(slot))
                    })
                    .collect()
            }
            SetKind::Follow => self.follow_contributors(rule, token).collect(),
        };
        found.sort_by_key(|contributor| match *contributor {
            Contributor::Start(_) => None,
            Contributor::Direct(slot) | Contributor::Inherited(slot) => Some(grammar.spans[slot]),
        });
        found
    }

    fn follow_contributors(&self, rule: RuleId, token: TerminalId) -> impl Iterator<Item = Contributor> {
        let start =
            (token == self.grammar.end() && self.grammar.starts.contains(&rule)).then_some(Contributor::Start(rule));
        start.into_iter().chain(self.grammar.uses(rule).iter().filter_map(move |&slot| {
            if self.rests(slot).any(|rest| self.first_of(rest).contains(token)) {
                return Some(Contributor::Direct(slot));
            }
            self.inherits_from(slot)
                .filter(|&owner| self.follow(owner).contains(token))
                .map(|_| Contributor::Inherited(slot))
        }))
    }

    /// The occurrences that add anything to the rule's FOLLOW.
    pub fn follow_sources(&self, rule: RuleId) -> impl Iterator<Item = Slot> {
        self.grammar.uses(rule).iter().copied().filter(|&slot| {
            self.rests(slot).any(|rest| !self.first_of(rest).is_empty())
                || self.inherits_from(slot).is_some_and(|owner| !self.follow(owner).is_empty())
        })
    }

    /// The written symbols that can come first in any of `rests` and can start with `token`. Slots in `seen` are passed over.
    fn openers(
        &self,
        rests: impl Iterator<Item = Run<Slot>>,
        token: TerminalId,
        seen: &mut FxHashSet<Slot>,
    ) -> Vec<Slot> {
        let grammar = &self.grammar;
        let mut pending: Vec<Run<Slot>> = rests.filter(|&rest| self.first_of(rest).contains(token)).collect();
        pending.reverse();
        let mut found = Vec::new();
        while let Some(rest) = pending.pop() {
            let Some(slot) = rest.first().filter(|&slot| self.first_of(rest).contains(token) && seen.insert(slot))
            else {
                continue;
            };
            let symbol = grammar.symbols[slot];
            if self.is_nullable(symbol) {
                pending.push(rest.skip(1));
            }
            match symbol.rule().filter(|&rule| !grammar.is_written(rule)) {
                _ if !self.first_of_symbol(symbol).contains(token) => {}
                Some(helper) => {
                    pending.extend(grammar.productions_of(helper).rev().map(|production| grammar.slots(production)))
                }
                None => found.push(slot),
            }
        }
        found
    }

    /// A shortest chain from the set back to where the token is written, by breadth-first search. Empty for a non-member.
    pub fn chain(
        &self,
        kind: SetKind,
        rule: RuleId,
        token: TerminalId,
        budget: &mut Budget,
    ) -> Result<Vec<Step>, Exhausted> {
        let grammar = &self.grammar;
        let mut reached: Vec<Reached> = vec![(kind, rule, None)];
        let mut seen_sets = FxHashSet::from_iter([(kind, rule)]);
        let mut seen_slots = FxHashSet::default();
        let mut steps = Vec::new();
        let mut at = 0;
        while let Some(&(kind, rule, _)) = reached.get(at) {
            budget.spend(1 + grammar.uses(rule).len() + grammar.rules[rule].productions.len())?;
            let slots_before = seen_slots.len();
            self.steps_from(kind, rule, token, &mut seen_slots, &mut steps);
            budget.spend(seen_slots.len() - slots_before)?;
            for step in steps.drain(..) {
                let next = match step {
                    Step::Ends(slot) => Some((SetKind::Follow, grammar.owner_at(slot))),
                    Step::Precedes(_, slot) | Step::Starts(slot) => {
                        grammar.symbols[slot].rule().map(|rule| (SetKind::First, rule))
                    }
                    Step::Start(_) | Step::PrecedesDistantly(_) => None,
                };
                let Some((kind, rule)) = next else {
                    let links = std::iter::successors(Some((step, at)), |&(_, from)| reached[from].2);
                    let mut chain: Vec<Step> = links.map(|(step, _)| step).collect();
                    chain.reverse();
                    return Ok(chain);
                };
                if seen_sets.insert((kind, rule)) {
                    reached.push((kind, rule, Some((step, at))));
                }
            }
            at += 1;
        }
        Ok(Vec::new())
    }

    fn steps_from(
        &self,
        kind: SetKind,
        rule: RuleId,
        token: TerminalId,
        seen: &mut FxHashSet<Slot>,
        steps: &mut Vec<Step>,
    ) {
        let grammar = &self.grammar;
        if kind == SetKind::First {
            let bodies = grammar.productions_of(rule).map(|production| grammar.slots(production));
            return steps.extend(self.openers(bodies, token, seen).into_iter().map(Step::Starts));
        }
        for contributor in self.follow_contributors(rule, token) {
            match contributor {
                Contributor::Start(rule) => steps.push(Step::Start(rule)),
                Contributor::Inherited(slot) => steps.push(Step::Ends(slot)),
                Contributor::Direct(slot) => {
                    steps.extend(
                        self.openers(self.rests(slot), token, seen).into_iter().map(|next| Step::Precedes(slot, next)),
                    );
                    steps.extend(
                        self.inherits_from(slot)
                            .filter(|&owner| self.follow(owner).contains(token))
                            .map(|_| Step::Ends(slot)),
                    );
                }
            }
        }
    }

    /// The first step of the contributor's own chain.
    pub fn step_of(&self, kind: SetKind, contributor: Contributor, token: TerminalId) -> Step {
        match (kind, contributor) {
            (_, Contributor::Start(rule)) => Step::Start(rule),
            (SetKind::First, Contributor::Direct(slot) | Contributor::Inherited(slot)) => Step::Starts(slot),
            (SetKind::Follow, Contributor::Inherited(slot)) => Step::Ends(slot),
            (SetKind::Follow, Contributor::Direct(slot)) => {
                let rest = self.rests(slot).find(|&rest| self.first_of(rest).contains(token));
                rest.and_then(|rest| self.first_opener(rest, token))
                    .map_or(Step::PrecedesDistantly(slot), |next| Step::Precedes(slot, next))
            }
        }
    }

    /// The leftmost written symbol of `rest` that can start it with `token`, if that is near. Looking further
    /// for each contributor would be quadratic in a long production.
    pub fn first_opener(&self, mut rest: Run<Slot>, token: TerminalId) -> Option<Slot> {
        const MOST_SKIPPED: usize = 50;
        let grammar = &self.grammar;
        loop {
            let slot = rest
                .take(MOST_SKIPPED)
                .iter()
                .find(|&slot| self.first_of_symbol(grammar.symbols[slot]).contains(token))?;
            let Some(helper) = grammar.symbols[slot].rule().filter(|&rule| !grammar.is_written(rule)) else {
                return Some(slot);
            };
            rest = grammar
                .productions_of(helper)
                .map(|production| grammar.slots(production))
                .find(|&body| self.first_of(body).contains(token))?;
        }
    }
}
