//! How the generator makes its automaton smaller.
//!
//! This shows in what the parser does. Two stacks are one as soon as their merged states are the same, the order of a
//! state's actions breaks ties, and the generator merges some states that differ, so that its parser can take a wrong turn.

use rustc_hash::FxHashMap;

use super::states::{Act, Number, State};
use super::vocabulary::TokenId;
use crate::analysis::lr::Table;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;

impl Act {
    fn renumbered(self, numbers: &[Number]) -> Self {
        if let Self::Shift(target) = self { Self::Shift(numbers[target]) } else { self }
    }
}

impl State {
    fn renumber(&mut self, numbers: &[Number]) {
        self.actions.iter_mut().for_each(|(_, act)| *act = act.renumbered(numbers));
        self.gotos.iter_mut().for_each(|(_, target)| *target = numbers[*target]);
    }
}

/// Calls `visit` with the runs of two sorted lists that have the same key, for as long as it returns true.
fn all_common<K: Ord + Copy, V>(
    mut ones: &[(K, V)],
    mut others: &[(K, V)],
    mut visit: impl FnMut(&[(K, V)], &[(K, V)]) -> bool,
) -> bool {
    while let (Some(&(one, _)), Some(&(other, _))) = (ones.first(), others.first()) {
        let least = one.min(other);
        let [left, right] = [ones, others].map(|list| list.iter().take_while(|(key, _)| *key == least).count());
        if one == other && !visit(&ones[..left], &others[..right]) {
            return false;
        }
        (ones, others) = (&ones[left..], &others[right..]);
    }
    true
}

/// The states with the same items, group and skipping, divided until those of a class agree wherever both have an action.
struct Classes<'s> {
    states: &'s [State],
    /// Each with the first class that it was split from.
    all: Vec<(usize, Vec<usize>)>,
    /// By state.
    numbers: Vec<Number>,
}

impl Classes<'_> {
    fn agree(&self, one: usize, other: usize, budget: &mut Budget) -> Result<bool, Exhausted> {
        let (one, other, numbers) = (&self.states[one], &self.states[other], &self.numbers);
        budget.spend(1 + (one.actions.len() + one.gotos.len()) / 4)?;
        let are_same = |ones: &[(TokenId, Act)], others: &[(TokenId, Act)]| {
            ones.iter()
                .map(|(_, act)| act.renumbered(numbers))
                .eq(others.iter().map(|(_, act)| act.renumbered(numbers)))
        };
        Ok(all_common(&one.gotos, &other.gotos, |ones, others| numbers[ones[0].1] == numbers[others[0].1])
            && all_common(&one.actions, &other.actions, are_same))
    }

    /// Whether no two members disagree, in linear time. Most classes are so.
    fn is_sound(&self, class: usize, budget: &mut Budget) -> Result<bool, Exhausted> {
        let mut joined = State::default();
        for member in self.all[class].1.iter().map(|&member| &self.states[member]) {
            budget.spend(member.actions.len() + member.gotos.len())?;
            if !joined.take_in(member, &self.numbers) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Moves a member to the first later class of its kind that it agrees with.
    fn expel(&mut self, class: usize, index: usize, budget: &mut Budget) -> Result<(), Exhausted> {
        let (kind, state) = (self.all[class].0, self.all[class].1.swap_remove(index));
        budget.spend((self.all.len() - class) / 16)?;
        'classes: for later in class + 1..self.all.len() {
            if self.all[later].0 != kind {
                continue;
            }
            self.numbers[state] = Number::new(later);
            for &member in &self.all[later].1 {
                if !self.agree(state, member, budget)? {
                    continue 'classes;
                }
            }
            self.all[later].1.push(state);
            return Ok(());
        }
        self.numbers[state] = Number::new(self.all.len());
        self.all.push((kind, vec![state]));
        Ok(())
    }

    /// Says whether anything has moved.
    fn divide(&mut self, budget: &mut Budget) -> Result<bool, Exhausted> {
        let mut has_moved = false;
        for class in 0..self.all.len() {
            if self.all[class].1.len() < 2 || self.is_sound(class, budget)? {
                continue;
            }
            let (mut one, mut other) = (0, 1);
            while other < self.all[class].1.len() {
                if self.agree(self.all[class].1[one], self.all[class].1[other], budget)? {
                    other += 1;
                } else {
                    has_moved = true;
                    self.expel(class, other, budget)?;
                }
                if other == self.all[class].1.len() {
                    (one, other) = (one + 1, one + 2);
                }
            }
        }
        Ok(has_moved)
    }
}

impl State {
    /// Adds the actions and gotos of the other that it lacks, and says whether the rest are the same.
    fn take_in(&mut self, other: &Self, numbers: &[Number]) -> bool {
        let (mut actions, mut gotos, mut agrees) = (Vec::new(), Vec::new(), true);
        let mut known = &self.actions[..];
        for cell in other.actions.chunk_by(|one, other| one.0 == other.0) {
            known = &known[known.iter().take_while(|own| own.0 < cell[0].0).count()..];
            let theirs = cell.iter().map(|&(token, act)| (token, act.renumbered(numbers)));
            match known.iter().take_while(|own| own.0 == cell[0].0).count() {
                0 => actions.extend(theirs),
                length => agrees &= theirs.eq(known[..length].iter().copied()),
            }
        }
        for &(rule, target) in &other.gotos {
            match self.gotos.binary_search_by_key(&rule, |&(on, _)| on) {
                Ok(position) => agrees &= self.gotos[position].1 == numbers[target],
                Err(_) => gotos.push((rule, numbers[target])),
            }
        }
        if !actions.is_empty() || !gotos.is_empty() {
            self.actions.append(&mut actions);
            self.actions.sort_by_key(|&(token, _)| token);
            self.gotos.append(&mut gotos);
            self.gotos.sort_unstable();
        }
        self.has_other_skips |= other.has_other_skips;
        agrees
    }
}

/// Merges states with the same items, as LALR does, wherever that brings in no conflict. The start states keep their numbers.
pub fn collapse(states: &[State], table: &Table, budget: &mut Budget) -> Result<Vec<State>, Exhausted> {
    let (mut classes, mut known) = (Classes { states, all: Vec::new(), numbers: Vec::new() }, FxHashMap::default());
    for (number, state) in states.iter().enumerate() {
        let class =
            *known.entry((table.automaton.kernel(state.origin), state.group, state.skip)).or_insert(classes.all.len());
        if class == classes.all.len() {
            classes.all.push((class, Vec::new()));
        }
        classes.all[class].1.push(number);
        classes.numbers.push(Number::new(class));
    }
    while classes.divide(budget)? {}
    let merged = |(_, members): &(usize, Vec<usize>)| {
        let first = &states[members.iter().min().copied().unwrap_or_default()];
        let mut merged = State { actions: Vec::new(), gotos: Vec::new(), ..*first };
        members.iter().for_each(|&member| _ = merged.take_in(&states[member], &classes.numbers));
        merged
    };
    Ok(classes.all.iter().map(merged).collect())
}

/// Merges states that act alike, whatever their items, and renumbers `starts`.
///
/// The generator has two slips here that we keep. It does not compare whether states accept. And it takes all states whose only
/// action is one reduction for the same, though for an empty production they have gotos, which it neither compares nor renumbers.
pub fn merge_alike(
    mut states: Vec<State>,
    starts: &mut [Number],
    budget: &mut Budget,
) -> Result<Vec<State>, Exhausted> {
    // The gotos of such states that point to a state which is gone, by the state's origin and the rule.
    let mut stale = rustc_hash::FxHashSet::default();
    loop {
        let (mut known, mut numbers, mut is_first) = (FxHashMap::default(), Vec::new(), Vec::new());
        for state in &states {
            budget.spend(1 + state.actions.len())?;
            let looks = state.only_reduction.ok_or((state.skip, state.group, &state.actions, &state.gotos));
            let next = Number::new(known.len());
            numbers.push(*known.entry(looks).or_insert(next));
            is_first.push(numbers.last() == Some(&next));
        }
        if known.len() == states.len() {
            return Ok(states);
        }
        let mut kept: Vec<State> = Vec::new();
        for (mut state, &number) in states.into_iter().zip(&numbers) {
            if let Some(first) = kept.get_mut(number.index()) {
                first.is_accepting |= state.is_accepting;
                first.has_other_skips |= state.has_other_skips;
                continue;
            } else if state.only_reduction.is_none() {
                state.renumber(&numbers);
            } else {
                for (rule, target) in &mut state.gotos {
                    if !stale.contains(&(state.origin, *rule)) && is_first[target.index()] {
                        *target = numbers[*target];
                    } else {
                        stale.insert((state.origin, *rule));
                    }
                }
            }
            kept.push(state);
        }
        starts.iter_mut().for_each(|start| *start = numbers[*start]);
        states = kept;
    }
}

/// The generator stores runs of actions that several states have only once, behind a state's own. That changes the order in
/// which the parser tries two actions on one token. `is_apart` picks the states that share nothing.
pub fn order_as_stored(
    states: &mut [State],
    is_apart: impl Fn(usize) -> bool,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    const LEAST_SHARED: usize = 5;
    let has_fork = |state: &State| state.actions.windows(2).any(|pair| pair[0].0 == pair[1].0);
    let Some(last_fork) = states.iter().rposition(has_fork) else { return Ok(()) };
    let mut ids = FxHashMap::default();
    for action in states.iter().filter(|state| state.only_reduction.is_none()).flat_map(|state| &state.actions) {
        let next = ids.len();
        ids.entry(*action).or_insert(next);
    }
    let can_share = |state: &State| state.only_reduction.is_none() && state.actions.len() >= LEAST_SHARED;
    let sets = Vec::from_iter(
        states
            .iter()
            .map(|state| Vec::from_iter(state.actions.iter().filter(|_| can_share(state)).map(|action| ids[action]))),
    );
    let (mut runs, mut is_own) = (Vec::<Vec<usize>>::new(), vec![false; ids.len()]);
    for number in (0..=last_fork).filter(|&number| !sets[number].is_empty() && !is_apart(number)) {
        sets[number].iter().for_each(|&action| is_own[action] = true);
        budget.spend(runs.len())?;
        let fitting = (0..runs.len()).filter(|&run| runs[run].iter().all(|&action| is_own[action]));
        let mut shared = fitting.min_by_key(|&run| std::cmp::Reverse(runs[run].len()));
        if shared.is_none() {
            budget.spend(sets[number + 1..].iter().map(|set| 1 + set.len() / 4).sum())?;
            let common = |set: &&Vec<usize>| set.iter().filter(|&&action| is_own[action]).count();
            let nearest = sets[number + 1..].iter().min_by_key(|set| std::cmp::Reverse(common(set)));
            if let Some(nearest) = nearest.filter(|set| common(set) >= LEAST_SHARED) {
                runs.push(nearest.iter().copied().filter(|&action| is_own[action]).collect());
                shared = Some(runs.len() - 1);
            }
        }
        sets[number].iter().for_each(|&action| is_own[action] = false);
        if let Some(shared) = shared.filter(|_| has_fork(&states[number])) {
            states[number].actions.sort_by_cached_key(|action| (action.0, runs[shared].contains(&ids[action])));
        }
    }
    Ok(())
}
