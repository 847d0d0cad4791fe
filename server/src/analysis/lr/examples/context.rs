//! What has to stand around a conflict: a prefix that leads to its state, and productions that bring its token.
//!
//! The shortest path to the state will not do. With `S → if S | if S else S | x`, the prefix `if S` gets to the
//! conflict on `else`, but no `else` can follow the reduction there. A reduction *owes* its token until it has been
//! lifted into a production in which the token comes next, and here that takes a second `if`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::derivation::Derivation;
use super::openings::Openings;
use crate::analysis::lr::automaton::StateId;
use crate::analysis::lr::table::Table;
use crate::base::bits::BitRows;
use crate::base::budget::{Budget, Exhausted};
use crate::base::frontier::{Cost, Frontier};
use crate::base::index::Id;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{Item, LrForm, LrSymbol};

/// A shift that precedence has removed is taken only where there is no other way.
const REMOVED_SHIFT: Cost = 1 << 20;

/// Where a search stands as it works leftwards through a production.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Spot {
    /// The item still has symbols before its dot.
    Within(Item),
    /// At the start of this rule, where it no longer matters which production it was.
    Before(LrSymbol),
}

impl Spot {
    pub fn of(lr_form: &LrForm, item: Item) -> Self {
        if lr_form.dot(item) == 0 { Self::Before(lr_form.head_of(item)) } else { Self::Within(item) }
    }

    pub fn rule_ahead(self) -> Option<LrSymbol> {
        if let Self::Before(rule) = self { Some(rule) } else { None }
    }

    /// One symbol to the left.
    pub fn retreated(self, lr_form: &LrForm) -> Self {
        if let Self::Within(item) = self { Self::of(lr_form, item.retreated()) } else { self }
    }
}

/// By state: the fewest tokens that lead there, and the state before.
pub struct Routes(Vec<(Cost, Option<StateId>)>);

impl Routes {
    pub fn of(table: &Table, budget: &mut Budget) -> Result<Self, Exhausted> {
        let mut best = vec![(Cost::MAX, None); table.automaton.size()];
        let mut queue = BinaryHeap::new();
        for start in table.automaton.states().take(table.lr_form.starts) {
            best[start].0 = 0;
            queue.push(Reverse((0, start)));
        }
        while let Some(Reverse((distance, state))) = queue.pop() {
            budget.spend(1)?;
            if distance > best[state].0 {
                continue;
            }
            for (symbol, target) in table.automaton.transitions(state) {
                if best[target].0 <= distance {
                    continue;
                }
                let further = distance.saturating_add(step_cost(table, state, symbol)).min(Cost::MAX - 1);
                if further < best[target].0 {
                    best[target] = (further, Some(state));
                    queue.push(Reverse((further, target)));
                }
            }
        }
        Ok(Self(best))
    }

    pub fn distance(&self, state: StateId) -> Cost {
        self.0[state].0
    }

    /// From a start state, and with this one.
    pub fn path_to(&self, state: StateId) -> Vec<StateId> {
        let mut path: Vec<StateId> = std::iter::successors(Some(state), |&later| self.0[later].1).collect();
        path.reverse();
        path
    }
}

fn step_cost(table: &Table, from: StateId, symbol: LrSymbol) -> Cost {
    let is_removed = table.lr_form.terminal(symbol).is_some_and(|token| !table.is_kept(from, token, None));
    if is_removed { REMOVED_SHIFT } else { table.useful.length(symbol) }
}

/// What the searches for one token have to go by.
pub struct Surroundings<'a> {
    pub table: &'a Table,
    pub routes: &'a Routes,
    pub first: &'a BitRows,
    pub token: TerminalId,
    pub openings: Openings,
}

impl Surroundings<'_> {
    /// The states before this one, each with the cost of the step from there.
    pub fn steps_back(&self, state: StateId) -> impl Iterator<Item = (StateId, Cost)> {
        let (table, symbol) = (self.table, self.table.automaton.entry_symbol(&self.table.lr_form, state));
        table
            .automaton
            .predecessors(state)
            .iter()
            .filter_map(move |&earlier| Some((earlier, step_cost(table, earlier, symbol?))))
    }

    /// A path of states to `state` after which the token can follow each of the `debtors`, or `None` if there is none.
    pub fn common_prefix(
        &self,
        state: StateId,
        debtors: [Option<Spot>; 2],
        budget: &mut Budget,
    ) -> Result<Option<Vec<StateId>>, Exhausted> {
        let (table, lr_form) = (self.table, &*self.table.lr_form);
        // A move is the state that a step back leaves, or nothing for a lift.
        let mut frontier: Frontier<_, Option<StateId>> = Frontier::starting_at((state, debtors));
        while let Some((visit, (state, debtors))) = frontier.take_cheapest() {
            if debtors == [None, None] {
                let behind = frontier.moves_to(visit).into_iter().flatten().rev();
                return Ok(Some(self.routes.path_to(state).into_iter().chain(behind).collect()));
            }
            let at_start = [0, 1].into_iter().find_map(|side| Some((side, debtors[side]?.rule_ahead()?)));
            let Some((side, rule)) = at_start else {
                let debtors = debtors.map(|debtor| debtor.map(|spot| spot.retreated(lr_form)));
                for (earlier, cost) in self.steps_back(state) {
                    budget.spend(4)?;
                    frontier.offer(visit, Some(state), (earlier, debtors), cost, self.routes.distance(earlier));
                }
                continue;
            };
            if !table.can_follow(state, rule, self.token) {
                continue;
            }
            let mut offer = |debtor: Option<Spot>, cost: Cost| {
                let mut debtors = debtors;
                debtors[side] = debtor;
                frontier.offer(visit, None, (state, debtors), cost, self.routes.distance(state));
            };
            if table.automaton.goto_number(state, rule).is_none() {
                // This is `S'`, which the end of input follows.
                offer(None, 0);
            }
            for parent in table.automaton.items_before(lr_form, state, rule) {
                budget.spend(4)?;
                if let Some((length, _)) = self.openings.of_rest(table, parent.advanced()) {
                    offer(None, length);
                }
                if table.useful.can_end(parent.advanced()) {
                    offer(Some(Spot::of(lr_form, parent)), 0);
                }
            }
        }
        Ok(None)
    }

    /// Lifts a derivation that stands at `spot`, at the end of the `path`, up to the start with the fewest tokens.
    pub fn enclose(
        &self,
        derivation: &mut Derivation,
        path: &[StateId],
        spot: Spot,
        owes_token: bool,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let (table, lr_form) = (self.table, &*self.table.lr_form);
        let (behind, rule) = match spot {
            Spot::Within(item) => (lr_form.dot(item), lr_form.head_of(item)),
            Spot::Before(rule) => (0, rule),
        };
        // A node is a rule with the position on the path at which it starts. A move is the parent's item, and
        // perhaps a later item of the parent, whose next symbol brings the token.
        let mut frontier =
            Frontier::starting_at((path.len().checked_sub(behind + 1).ok_or(Exhausted)?, rule, owes_token));
        while let Some((visit, (position, rule, owes_token))) = frontier.take_cheapest() {
            let is_root = lr_form.productions[path[0].index()].head == rule;
            if is_root && (!owes_token || self.token == lr_form.end()) {
                for (parent, bringer) in frontier.moves_to(visit) {
                    derivation.lift(lr_form, parent);
                    if let Some(bringer) = bringer {
                        derivation.open_in_root(lr_form, bringer, &self.openings);
                    }
                }
                return Ok(());
            }
            for parent in table.automaton.items_before(lr_form, path[position], rule) {
                budget.spend(4)?;
                let outer = |owes_token| (position - lr_form.dot(parent), lr_form.head_of(parent), owes_token);
                let rest = table.useful.rest_length(parent.advanced());
                if !owes_token || rest == 0 {
                    frontier.offer(visit, (parent, None), outer(owes_token), rest, 0);
                }
                if let Some((length, bringer)) = self.openings.of_rest(table, parent.advanced())
                    && owes_token
                {
                    frontier.offer(visit, (parent, Some(bringer)), outer(false), length, 0);
                }
            }
        }
        Err(Exhausted)
    }
}
