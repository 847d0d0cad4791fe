//! Which terminals a state expects together.
//!
//! The generator asks this of its canonical states, and our table merges those. A shifted terminal is in every copy of a
//! state, so it does meet each lookahead. Two lookaheads of one reduction meet again where one of them is shifted. Only
//! the lookaheads of two different reductions are in doubt, and states are split for those that matter.

use crate::analysis::lr::Table;
use crate::analysis::lr::automaton::{Flow, StateId, split_states};
use crate::base::bits::{self, BitRows, Word};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::grammar::lr_form::{Item, LrProduction, LrSymbol, Marks};
use rustc_hash::FxHashSet;

use super::skips::{SkipId, StateSkips};

pub struct Company {
    /// By terminal, like the next: those that it meets. One of two that meet has the other.
    with: BitRows,
    perhaps_with: BitRows,
    /// By `SkipId`, like the next: what some state expects that skips this.
    pub beside_skip: BitRows,
    /// Without the states that reduce whatever comes, and so read no token.
    pub read_beside_skip: BitRows,
    /// The distinct sets of terminals that states read, with what they skip.
    pub readings: Vec<(Vec<Word>, SkipId)>,
}

/// A finished top makes no action.
fn reductions<'t>(
    table: &'t Table,
    marks: &'t Marks,
    state: StateId,
) -> impl Iterator<Item = LrProduction> + Clone + 't {
    table
        .automaton
        .reductions
        .get(state.index())
        .iter()
        .copied()
        .filter(|&way| !marks.is_top[table.lr_form.productions[way].head])
}

fn is_same_action(table: &Table, one: LrProduction, other: LrProduction) -> bool {
    let lr_form = &table.lr_form;
    lr_form.productions[one].head == lr_form.productions[other].head && lr_form.length(one) == lr_form.length(other)
}

impl Company {
    pub fn of(
        table: &Table,
        marks: &Marks,
        skips: &StateSkips,
        width: usize,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let (automaton, terminals) = (&table.automaton, table.lr_form.terminals);
        let mut rows = |rows: usize| BitRows::new(rows, terminals, budget);
        let mut this = Self {
            with: rows(terminals)?,
            perhaps_with: rows(terminals)?,
            beside_skip: rows(width)?,
            read_beside_skip: rows(width)?,
            readings: Vec::new(),
        };
        let (mut expected, mut seen) = (bits::empty(terminals), FxHashSet::default());
        for state in automaton.states() {
            let (shifts, reductions) = (automaton.shifts.get(state.index()), reductions(table, marks, state));
            budget.spend(shifts.len() * expected.len() / 8)?;
            expected.fill(0);
            shifts.iter().for_each(|(token, _)| bits::insert(&mut expected, token.index()));
            reductions.clone().for_each(|way| bits::add_all(&mut expected, table.lookaheads(state, way)));
            shifts.iter().for_each(|(token, _)| bits::add_all(this.with.row_mut(token.index()), &expected));
            let mut reads = !shifts.is_empty();
            for (position, one) in reductions.clone().enumerate() {
                for other in reductions.clone().take(position).filter(|&other| !is_same_action(table, one, other)) {
                    reads = true;
                    for token in bits::members(table.lookaheads(state, one)) {
                        budget.spend(1)?;
                        bits::add_all(this.perhaps_with.row_mut(token), table.lookaheads(state, other));
                    }
                }
            }
            let own = skips.of_states.row(state.index());
            // Under several `@skip`s, a lookahead may belong to one alone. The state that shifts it tells which.
            if bits::members(own).nth(1).is_some() {
                continue;
            }
            for skip in bits::members(own) {
                bits::add_all(this.beside_skip.row_mut(skip), &expected);
                if reads && !seen.contains(&(expected.clone(), skip)) {
                    bits::add_all(this.read_beside_skip.row_mut(skip), &expected);
                    seen.insert((expected.clone(), skip));
                    this.readings.push((expected.clone(), skip));
                }
            }
        }
        Ok(this)
    }

    pub fn meet(&self, one: usize, other: usize) -> bool {
        bits::contains(self.with.row(one), other) || bits::contains(self.with.row(other), one)
    }

    pub fn may_meet(&self, one: usize, other: usize) -> bool {
        bits::contains(self.perhaps_with.row(one), other) || bits::contains(self.perhaps_with.row(other), one)
    }
}

/// The table with its states split, so that `may_meet` is exact for these terminals.
pub fn split_for(table: &Table, marks: &Marks, terminals: &[Word], budget: &mut Budget) -> Result<Table, Exhausted> {
    let automaton = &table.automaton;
    let with_several = automaton.states().filter(|&state| reductions(table, marks, state).nth(1).is_some());
    let wanted = with_several.flat_map(|state| reductions(table, marks, state).map(move |way| (state, way)));
    let wanted = wanted.filter(|&(state, way)| bits::meet(table.lookaheads(state, way), terminals));
    let flow =
        Flow::of_lookaheads(&table.lr_form, &table.useful, automaton, budget)?.restricted(terminals, wanted.collect());
    let split = split_states(&table.lr_form, &table.useful, automaton, &flow, budget)?;
    Table::unjudged(table.lr_form.clone(), table.method, table.useful.clone(), split.automaton, budget)
}

/// The item for which the state expects one of the terminals: one that shifts it, or else one that is finished.
fn item_expecting(table: &Table, marks: &Marks, state: StateId, terminals: &[usize]) -> Option<Item> {
    let lr_form = &table.lr_form;
    let shifting =
        terminals.iter().find_map(|&token| table.automaton.items_before(lr_form, state, LrSymbol::new(token)).next());
    let wants =
        |&way: &LrProduction| terminals.iter().any(|&token| bits::contains(table.lookaheads(state, way), token));
    shifting.or_else(|| reductions(table, marks, state).find(wants).map(|way| lr_form.productions[way].last))
}

/// A state that expects a terminal of each list, with an item for each. An empty list stands for what is skipped.
pub fn meeting(
    table: &Table,
    marks: &Marks,
    sides: [&[usize]; 2],
    skips_it: impl Fn(StateId) -> bool,
) -> Option<(StateId, [Option<Item>; 2])> {
    let is_open = |item: Item| table.lr_form.after_dot(item).is_some();
    let meetings = table.automaton.states().filter_map(|state| {
        let items = sides.map(|terminals| item_expecting(table, marks, state, terminals));
        let shifts = match items {
            [Some(one), Some(other)] if one != other => usize::from(is_open(one)) + usize::from(is_open(other)),
            [Some(only), None] | [None, Some(only)] if is_open(only) && skips_it(state) => 1,
            _ => return None,
        };
        Some((2 - shifts, state, items))
    });
    meetings.min().map(|(_, state, items)| (state, items))
}
