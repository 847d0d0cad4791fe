//! What states can be split by: sets that items hand on to the productions which they bring into a closure.

use super::{Automaton, StateId};
use crate::analysis::lr::lookaheads::read_sets;
use crate::analysis::lr::useful::Useful;
use crate::base::bits::{self, BitRows, Word};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::grammar::lr_form::{Item, LrForm, LrProduction};

pub struct Flow<'a> {
    /// By goto: what the productions of its rule get from the items that wait for it, whatever sets those have.
    pub spontaneous: BitRows,
    /// The set of `S' → • S`.
    pub at_start: Vec<Word>,
    /// Whether an item, given with its dot behind a rule, hands its own set on to that rule.
    pub passes: Box<dyn Fn(Item) -> bool + 'a>,
    /// The reductions whose sets are to be told apart, if not all are. Other sets then split no state.
    pub wanted: Option<Vec<(StateId, LrProduction)>>,
}

impl<'a> Flow<'a> {
    pub fn of_lookaheads(
        lr_form: &LrForm,
        useful: &'a Useful,
        automaton: &Automaton,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut at_start = bits::empty(lr_form.terminals);
        bits::insert(&mut at_start, lr_form.end().index());
        let spontaneous = read_sets(lr_form, useful, automaton, budget)?;
        Ok(Self { spontaneous, at_start, passes: Box::new(|item| useful.can_end(item)), wanted: None })
    }

    /// Each member flows whatever the others do, so leaving some out changes nothing for the rest.
    pub fn restricted(mut self, members: &[Word], wanted: Vec<(StateId, LrProduction)>) -> Self {
        self.spontaneous.keep_only(members);
        self.at_start.iter_mut().zip(members).for_each(|(word, kept)| *word &= kept);
        Self { wanted: Some(wanted), ..self }
    }
}

/// Where an item of a state has its set: a position in the kernel, or its rule's position among the state's gotos.
#[derive(Clone, Copy)]
pub enum Source {
    Kernel(usize),
    Closure(usize),
}

impl Source {
    #[inline]
    pub fn of(lr_form: &LrForm, automaton: &Automaton, state: StateId, item: Item) -> Self {
        if lr_form.dot(item) > 0 || lr_form.is_start(lr_form.production_of(item)) {
            return Self::Kernel(automaton.kernel(state).partition_point(|&other| other < item));
        }
        let head = lr_form.head_of(item);
        Self::Closure(automaton.gotos.get(state.index()).partition_point(|&(rule, _)| rule < head))
    }
}

/// The sets that can flow to a wanted reduction. It is the idea of IELR (Denny and Malloy, 2010) in its plainest form.
pub struct Relevance {
    /// For the items of all kernels, and for all gotos.
    kernel_items: Vec<bool>,
    gotos: Vec<bool>,
}

impl Relevance {
    pub fn of(lr_form: &LrForm, automaton: &Automaton, flow: &Flow, budget: &mut Budget) -> Result<Self, Exhausted> {
        let all = flow.wanted.is_none();
        let mut this = Self {
            kernel_items: vec![all; automaton.kernels.values().len()],
            gotos: vec![all; automaton.gotos.values().len()],
        };
        let mut pending = Vec::new();
        let mut reach = |pending: &mut Vec<(StateId, Source)>, state: StateId, item: Item| {
            let source = Source::of(lr_form, automaton, state, item);
            let is_relevant = match source {
                Source::Kernel(position) => {
                    &mut this.kernel_items[automaton.kernels.start_of(state.index()) + position]
                }
                Source::Closure(position) => &mut this.gotos[automaton.gotos.start_of(state.index()) + position],
            };
            pending.extend((!std::mem::replace(is_relevant, true)).then_some((state, source)));
        };
        flow.wanted
            .iter()
            .flatten()
            .for_each(|&(state, way)| reach(&mut pending, state, lr_form.productions[way].last));
        while let Some((state, source)) = pending.pop() {
            match source {
                Source::Kernel(position) => {
                    let (item, earlier) = (automaton.kernel(state)[position], automaton.predecessors(state));
                    budget.spend(earlier.len())?;
                    earlier.iter().for_each(|&earlier| reach(&mut pending, earlier, item.retreated()));
                }
                Source::Closure(position) => {
                    let waiting = automaton.kernel(automaton.gotos.get(state.index())[position].1);
                    budget.spend(waiting.len())?;
                    waiting
                        .iter()
                        .filter(|&&item| (flow.passes)(item))
                        .for_each(|item| reach(&mut pending, state, item.retreated()));
                }
            }
        }
        Ok(this)
    }

    #[inline]
    pub fn of_kernel(&self, automaton: &Automaton, state: StateId) -> &[bool] {
        &self.kernel_items[automaton.kernels.start_of(state.index())..][..automaton.kernel(state).len()]
    }

    pub fn of_closure(&self, automaton: &Automaton, state: StateId) -> &[bool] {
        &self.gotos[automaton.gotos.start_of(state.index())..][..automaton.gotos.get(state.index()).len()]
    }
}
