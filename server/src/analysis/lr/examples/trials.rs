//! Runs of the parser that try every action at a conflict, and so show what no choice there can change.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Way;
use crate::analysis::lr::{Action, Clash, StateId, Table};
use crate::base::bits;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::base::limits;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{LrForm, LrProduction};

/// The states at the top of a stack. Any that lead to the first may be below them.
type Top = Vec<StateId>;

/// Whole stacks. The empty one stands for a run that has accepted.
pub(super) type Stacks = BTreeSet<Vec<StateId>>;

type Permission<'a> = &'a dyn Fn(StateId, TerminalId, Action) -> bool;

impl Way {
    /// Whether the table rejects the sentence, whichever of the actions that `is_allowed` it takes at its conflicts.
    pub fn is_rejected_by(
        &self,
        table: &Table,
        is_allowed: impl Fn(StateId, TerminalId, Action) -> bool,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        is_rejected(table, self.start, &self.sentence, &is_allowed, budget)
    }
}

pub(super) fn is_rejected(
    table: &Table,
    start: StateId,
    sentence: &[TerminalId],
    is_allowed: Permission,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    let ends = std::iter::repeat_n(table.lr_form.end(), limits::ENDS_IN_A_ROW + 1);
    let mut stacks = Stacks::from([vec![start]]);
    for token in sentence.iter().copied().chain(ends) {
        stacks = after_token(table, stacks, token, is_allowed, budget)?;
        if stacks.contains(&Vec::new()) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The stacks that the parser can have once it has shifted the token.
pub(super) fn after_token(
    table: &Table,
    mut stacks: Stacks,
    token: TerminalId,
    is_allowed: Permission,
    budget: &mut Budget,
) -> Result<Stacks, Exhausted> {
    let (mut pending, mut shifted) = (Vec::from_iter(stacks.iter().cloned()), Stacks::new());
    while let Some(stack) = pending.pop() {
        budget.spend(4 + stack.len())?;
        let Some(&state) = stack.last() else { continue };
        for action in table.actions(state, token).into_iter().filter(|&action| is_allowed(state, token, action)) {
            match action {
                Action::Accept => _ = shifted.insert(Vec::new()),
                Action::Shift(target) => _ = shifted.insert([&stack[..], &[target]].concat()),
                Action::Reduce(way) => {
                    let tops = reduced(table, &stack, way, budget)?.into_iter();
                    pending.extend(tops.filter(|top| stacks.insert(top.clone())));
                }
            }
        }
    }
    Ok(shifted)
}

/// Whether the token after the next tells the two actions of each clash apart. It errs only towards no: it takes any
/// stack that the automaton allows, and gives precedence no say.
pub fn two_tokens_decide(table: &Table, clashes: &[Clash], budget: &mut Budget) -> Result<bool, Exhausted> {
    for &Clash { state, token, .. } in clashes {
        if token == table.lr_form.end() {
            return Ok(false);
        }
        let mut claimed = BTreeSet::new();
        for action in table.actions(state, token) {
            let seconds = match action {
                Action::Reduce(way) => tokens_after(table, reduced(table, &[state], way, budget)?, token, budget)?,
                Action::Shift(target) => tokens_in(table, target, budget)?,
                Action::Accept => return Ok(false),
            };
            if !seconds.into_iter().all(|second| claimed.insert(second)) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// What can come behind the token, from any of these stacks.
fn tokens_after(
    table: &Table,
    mut pending: Vec<Top>,
    token: TerminalId,
    budget: &mut Budget,
) -> Result<BTreeSet<TerminalId>, Exhausted> {
    let (mut seen, mut targets) = (FxHashSet::default(), BTreeSet::new());
    while let Some(top) = pending.pop() {
        budget.spend(4 + top.len())?;
        let (Some(&state), true) = (top.last(), seen.insert(top.clone())) else { continue };
        targets.extend(table.automaton.target(&table.lr_form, state, LrForm::symbol(token)));
        for &way in table.automaton.reductions.get(state.index()) {
            if bits::contains(table.exact_lookaheads(state, way), token.index()) {
                pending.extend(reduced(table, &top, way, budget)?);
            }
        }
    }
    targets.into_iter().try_fold(BTreeSet::new(), |all, target| Ok(&all | &tokens_in(table, target, budget)?))
}

/// The tokens on which the state has any action.
fn tokens_in(table: &Table, state: StateId, budget: &mut Budget) -> Result<BTreeSet<TerminalId>, Exhausted> {
    let (lr_form, automaton) = (&table.lr_form, &table.automaton);
    let shifted = automaton.shifts.get(state.index()).iter().map(|(token, _)| token.index());
    let reduced = automaton
        .reductions
        .get(state.index())
        .iter()
        .flat_map(|&way| bits::members(table.exact_lookaheads(state, way)));
    let end = automaton.accepting_item(lr_form, state).map(|_| lr_form.end());
    let tokens: BTreeSet<TerminalId> = shifted.chain(reduced).map(TerminalId::new).chain(end).collect();
    budget.spend(tokens.len())?;
    Ok(tokens)
}

/// The tops that a reduction can leave. There is one, unless it takes off all the states that are known.
fn reduced(
    table: &Table,
    top: &[StateId],
    production: LrProduction,
    budget: &mut Budget,
) -> Result<Vec<Top>, Exhausted> {
    let (lr_form, automaton) = (&table.lr_form, &table.automaton);
    let (length, head) = (lr_form.length(production), lr_form.productions[production].head);
    let after = |below: &[StateId]| Some([below, &[automaton.target(lr_form, *below.last()?, head)?]].concat());
    if length < top.len() {
        return Ok(Vec::from_iter(after(&top[..top.len() - length])));
    }
    let mut origins = BTreeSet::from_iter(top.first().copied());
    for _ in top.len()..=length {
        budget.spend(origins.iter().map(|&state| 1 + automaton.predecessors(state).len()).sum())?;
        origins = origins.iter().flat_map(|&state| automaton.predecessors(state)).copied().collect();
    }
    Ok(origins.into_iter().filter_map(|origin| after(&[origin])).collect())
}
