//! Which terminals a state expects together.
//!
//! The generator asks this of its canonical states, and our table merges those. A shifted terminal is in every copy of a
//! state, so it does meet each lookahead. Two lookaheads of one reduction meet again where one of them is shifted. Only
//! the lookaheads of two different reductions are in doubt, and for those that matter we search for one way into the state
//! that gives both.

use crate::analysis::lr::Table;
use crate::analysis::lr::automaton::StateId;
use crate::base::bits::{self, BitRows, Word};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{Item, LrProduction, LrSymbol, Marks};
use rustc_hash::FxHashSet;

use super::skips::{SkipId, StateSkips};

pub struct Company {
    /// By terminal, like the next: those that it meets. One of two that meet has the other.
    with: BitRows,
    perhaps_with: BitRows,
    /// The states with two different reductions, and those.
    rivals: Vec<(StateId, [LrProduction; 2])>,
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
            rivals: Vec::new(),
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
                    this.rivals.push((state, [one, other]));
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

    pub fn meet(&self, table: &Table, one: usize, other: usize, budget: &mut Budget) -> Result<bool, Exhausted> {
        let has_pair = |rows: &BitRows| bits::contains(rows.row(one), other) || bits::contains(rows.row(other), one);
        Ok(has_pair(&self.with)
            || (has_pair(&self.perhaps_with) && self.meeting_of_reductions(table, [one, other], budget)?.is_some()))
    }

    /// A state in which one terminal follows one finished item, and the other another.
    pub fn meeting_of_reductions(
        &self,
        table: &Table,
        tokens: [usize; 2],
        budget: &mut Budget,
    ) -> Result<Option<Meeting>, Exhausted> {
        budget.spend(self.rivals.len())?;
        let mut seen = FxHashSet::default();
        for (state, ways) in
            self.rivals.iter().flat_map(|&(state, [one, other])| [(state, [one, other]), (state, [other, one])])
        {
            let items = ways.map(|way| Some(table.lr_form.productions[way].last));
            let has_both = [0, 1].iter().all(|&side| bits::contains(table.lookaheads(state, ways[side]), tokens[side]));
            if has_both && has_one_way_to_both(table, (state, items), tokens, &mut seen, budget)? {
                return Ok(Some((state, items)));
            }
        }
        Ok(None)
    }
}

/// A state, with an item for each of two terminals.
pub type Meeting = (StateId, [Option<Item>; 2]);

/// Follows both items back through the same states, to where each gets its terminal. An item is `None` from there on.
fn has_one_way_to_both(
    table: &Table,
    start: Meeting,
    tokens: [usize; 2],
    seen: &mut FxHashSet<Meeting>,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    let (lr_form, automaton, mut pending) = (&*table.lr_form, &table.automaton, vec![start]);
    while let Some((state, items)) = pending.pop() {
        budget.spend(4)?;
        let Some((side, item)) = items
            .iter()
            .enumerate()
            .find_map(|(side, item)| Some((side, item.filter(|&item| lr_form.dot(item) == 0)?)))
        else {
            let earlier = automaton
                .predecessors(state)
                .iter()
                .map(|&earlier| (earlier, items.map(|item| item.map(Item::retreated))));
            pending.extend(earlier.filter(|&step| seen.insert(step)));
            continue;
        };
        let (rule, token) = (lr_form.head_of(item), TerminalId::new(tokens[side]));
        if !table.can_follow(state, rule, token) {
            continue;
        } else if items[1 - side].is_none() {
            return Ok(true);
        }
        let is_read = automaton.target(lr_form, state, rule).is_none_or(|target| can_read(table, target, token));
        let users = automaton
            .items_before(lr_form, state, rule)
            .filter(|user| !is_read && table.useful.can_end(user.advanced()));
        for user in users.map(Some).chain(is_read.then_some(None)) {
            let mut items = items;
            items[side] = user;
            pending.extend(seen.insert((state, items)).then_some((state, items)));
        }
    }
    Ok(false)
}

/// Whether the state shifts the token, perhaps behind empty rules.
fn can_read(table: &Table, state: StateId, token: TerminalId) -> bool {
    let (automaton, mut reached) = (&table.automaton, vec![state]);
    for position in 0.. {
        let Some(&state) = reached.get(position) else { break };
        if automaton.target(&table.lr_form, state, LrSymbol::new(token.index())).is_some() {
            return true;
        }
        for &(rule, target) in automaton.gotos.get(state.index()) {
            reached.extend((table.useful.is_nullable(rule) && !reached.contains(&target)).then_some(target));
        }
    }
    false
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

/// A state that expects a terminal of each list, and shifts one of them. An empty list stands for what is skipped.
pub fn meeting(
    table: &Table,
    marks: &Marks,
    sides: [&[usize]; 2],
    skips_it: impl Fn(StateId) -> bool,
) -> Option<Meeting> {
    let is_open = |item: Item| table.lr_form.after_dot(item).is_some();
    let meetings = table.automaton.states().filter_map(|state| {
        let items = sides.map(|terminals| item_expecting(table, marks, state, terminals));
        let shifts = match items {
            [Some(one), Some(other)] if is_open(one) || is_open(other) => {
                usize::from(is_open(one)) + usize::from(is_open(other))
            }
            [Some(only), None] | [None, Some(only)] if is_open(only) && skips_it(state) => 1,
            _ => return None,
        };
        Some((2 - shifts, state, items))
    });
    meetings.min().map(|(_, state, items)| (state, items))
}
