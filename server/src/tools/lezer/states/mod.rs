//! Where @lezer/generator finds a conflict. It builds the canonical LR(1) automaton, with tens of thousands of states
//! for a real language; we get the same verdict from a few thousand.
//!
//! 1. The LR(0) automaton is built, and `@cut` drops items on the way.
//! 2. An item inherits the `~ambiguity` markers behind its rule, so states are split by those.
//! 3. With LALR lookaheads, `judge` compares the actions of each cell. Every cell of the canonical automaton has some of
//!    the actions of such a cell, so where no two of them clash, there is no conflict. Where a shift and the only
//!    reduction clash, there is one.
//! 4. Only a cell with several reductions can be in doubt. States are split by the tokens of those cells alone, and
//!    only on the ways that lead there, and are judged again.

mod claims;
mod judge;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::analysis::lr::automaton::{Automaton, Flow, Split, StateId, lr0_automaton, split_states};
use crate::analysis::lr::useful::Useful;
use crate::analysis::lr::{LrMethod, MarkerOutcome, MarkerUse, Table};
use crate::base::bits::{self, BitRows};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::base::timing;
use crate::grammar::lr_form::{Effect, Item, LrForm, LrProduction, LrSymbol, Mark, Marks};
use crate::syntax::MarkerId;

/// The markers that each reduction has inherited.
struct Inherited {
    /// The marks that can be inherited, by their bits.
    marks: Vec<Mark>,
    split: Split,
    /// After a second split, by state: the state of the first.
    cores: Option<Vec<StateId>>,
}

impl Inherited {
    fn of(&self, state: StateId, production: LrProduction) -> impl Iterator<Item = Mark> {
        let state = self.cores.as_ref().map_or(state, |cores| cores[state]);
        let set =
            self.split.automaton.reduction_number(state, production).map(|reduction| self.split.set_of(reduction));
        set.into_iter().flat_map(bits::members).map(|bit| self.marks[bit])
    }
}

/// With `is_for_verdict`, the table has the conflicts of canonical LR(1), but not all of its states.
pub fn build(
    lr_form: &Arc<LrForm>,
    method: LrMethod,
    is_for_verdict: bool,
    budget: &mut Budget,
) -> Result<Table, Exhausted> {
    let marks = lr_form.marks.as_ref().filter(|marks| !marks.is_too_large).ok_or(Exhausted)?;
    let (useful, mut cuts) = (Arc::new(Useful::with_unproductive(lr_form)), Vec::new());
    let cut = |symbol: LrSymbol, kernel: &mut Vec<Item>| apply_cut(lr_form, marks, symbol, kernel, &mut cuts);
    let lr0 = timing::phase("lr0", || lr0_automaton(lr_form, &useful, cut, budget))?;
    let mut inherited = timing::phase("groups", || split_by_groups(lr_form, marks, &useful, &lr0, budget))?;
    let mut flow = None;
    if method == LrMethod::Lr1 && !is_for_verdict {
        flow = Some(Flow::of_lookaheads(lr_form, &useful, &inherited.split.automaton, budget)?);
    }
    // At most twice: a table that has been split for its doubts has none left that matter.
    loop {
        let automaton = match &flow {
            None => inherited.split.automaton.clone(),
            Some(flow) => {
                let split = timing::phase("split", || {
                    split_states(lr_form, &useful, &inherited.split.automaton, flow, budget)
                })?;
                inherited.cores = Some(split.cores);
                split.automaton
            }
        };
        let table = timing::phase("lookaheads", || {
            Table::unjudged(lr_form.clone(), method, useful.clone(), automaton, budget)
        })?;
        let mut judgement = timing::phase("judge", || judge::judge(&table, marks, &inherited, budget))?;
        if !is_for_verdict || flow.is_some() || judgement.doubtful.is_empty() {
            judgement.conflicts.marker_uses.append(&mut cuts);
            judgement.conflicts.marker_uses.sort_unstable();
            judgement.conflicts.marker_uses.dedup();
            return Ok(table.judged(judgement.conflicts, is_for_verdict));
        }
        let all = Flow::of_lookaheads(lr_form, &useful, &table.automaton, budget)?;
        flow = Some(all.restricted(&judgement.doubtful_tokens, judgement.doubtful));
    }
}

/// If any item that shifts a token has a cut before it, only those with the highest go on.
fn apply_cut(lr_form: &LrForm, marks: &Marks, symbol: LrSymbol, kernel: &mut Vec<Item>, uses: &mut Vec<MarkerUse>) {
    let Some(token) = lr_form.terminal(symbol) else { return };
    if kernel.len() <= 1 {
        return;
    }
    let cuts = |item: Item| {
        marks
            .at(item.retreated())
            .iter()
            .filter_map(|mark| if let Effect::Cut(height) = mark.effect { Some((height, mark.marker)) } else { None })
    };
    let Some((highest, _)) = kernel.iter().flat_map(|&item| cuts(item)).max() else { return };
    let (kept, dropped): (Vec<Item>, Vec<Item>) =
        kernel.iter().partition(|&&item| cuts(item).any(|(height, _)| height == highest));
    for (_, marker) in kept.iter().flat_map(|&item| cuts(item)).filter(|&(height, _)| height == highest) {
        let cut_off = |&item: &Item| MarkerUse {
            marker,
            production: lr_form.production_of(item),
            verdict: MarkerOutcome::CutOff,
            token,
        };
        uses.extend(dropped.iter().map(cut_off));
    }
    *kernel = kept;
}

/// The productions of a rule inherit the groups in the slot behind it, and if it is last, those that its user has inherited.
fn split_by_groups(
    lr_form: &LrForm,
    marks: &Marks,
    useful: &Useful,
    lr0: &Automaton,
    budget: &mut Budget,
) -> Result<Inherited, Exhausted> {
    let groups = marks.all().iter().filter(|mark| matches!(mark.effect, Effect::Group(_)));
    let by_marker: BTreeMap<MarkerId, Mark> = groups.map(|&mark| (mark.marker, mark)).collect();
    let heritable: Vec<Mark> = by_marker.into_values().collect();
    let mut spontaneous = BitRows::new(lr0.gotos.values().len(), heritable.len(), budget)?;
    let mut of_states = BitRows::new(lr0.size(), heritable.len(), budget)?;
    for state in lr0.states() {
        let marked = lr0.kernel(state).iter().flat_map(|&item| marks.at(item));
        let members = marked.filter_map(|mark| heritable.binary_search_by_key(&mark.marker, |known| known.marker).ok());
        members.for_each(|bit| bits::insert(of_states.row_mut(state.index()), bit));
    }
    for (goto, (_, target)) in lr0.gotos.values().iter().enumerate() {
        spontaneous.row_mut(goto).copy_from_slice(of_states.row(target.index()));
    }
    // A reduction with nothing beside it clashes with nothing, whatever it has inherited.
    let has_rivals = |state: &StateId| {
        !heritable.is_empty() && lr0.reductions.get(state.index()).len() + lr0.shifts.get(state.index()).len() > 1
    };
    let wanted = lr0
        .states()
        .filter(has_rivals)
        .flat_map(|state| lr0.reductions.get(state.index()).iter().map(move |&way| (state, way)));
    let passes = Box::new(|item| lr_form.after_dot(item).is_none());
    let flow = Flow { spontaneous, at_start: bits::empty(heritable.len()), passes, wanted: Some(wanted.collect()) };
    Ok(Inherited { split: split_states(lr_form, useful, lr0, &flow, budget)?, marks: heritable, cores: None })
}
