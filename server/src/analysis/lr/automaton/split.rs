//! Splits the states of an automaton by sets that flow along its items. With lookaheads for those sets, this makes the
//! canonical LR(1) automaton (Knuth, 1965) of the LR(0) one.
//!
//! A new state is an old one, its *core*, with a set for each kernel item. How those pass through the closure is the
//! same in every copy of a core, so it is worked out once, as a `Plan`. With `S → C C` and `C → c C | d`, the plan of
//! the core `C → c • C` says that the productions of `C` inherit the lookaheads of that kernel item, and so do the
//! kernels that `c`, `d` and `C` lead to.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Flow, Relevance, Source};
use super::{Automaton, Closer, StateId, Transition};
use crate::analysis::lr::lookaheads::GotoId;
use crate::analysis::lr::useful::Useful;
use crate::base::bits::{self, BitRows, Word};
use crate::base::budget::{Budget, Exhausted, product};
use crate::base::index::{Id, Lists};
use crate::grammar::lr_form::{Item, LrForm};

/// The number of a distinct set.
type SetId = u32;

const EMPTY: SetId = 0;

pub struct Split {
    pub automaton: Automaton,
    /// By state.
    pub cores: Vec<StateId>,
    sets: Vec<Box<[Word]>>,
    /// By reduction.
    set_of_reduction: Vec<SetId>,
}

impl Split {
    /// What has flowed to a reduction, if that was wanted.
    pub fn set_of(&self, reduction: usize) -> &[Word] {
        &self.sets[self.set_of_reduction[reduction] as usize]
    }
}

pub fn split_states(
    lr_form: &LrForm,
    useful: &Useful,
    cores: &Automaton,
    flow: &Flow,
    budget: &mut Budget,
) -> Result<Split, Exhausted> {
    let relevance = Relevance::of(lr_form, cores, flow, budget)?;
    let mut planner = Planner { lr_form, cores, flow, relevance: &relevance, closer: Closer::new(lr_form, useful) };
    // Where only some sets are wanted, most states have none that matter, and need no plan.
    let has_relevant =
        |core| relevance.of_kernel(cores, core).contains(&true) || relevance.of_closure(cores, core).contains(&true);
    let plans: Vec<Option<Plan>> = cores
        .states()
        .map(|core| has_relevant(core).then(|| planner.plan(core, budget)).transpose())
        .collect::<Result<_, _>>()?;
    let mut splitter = Splitter {
        cores,
        split: Split {
            automaton: Automaton::new(cores.drops_items),
            cores: Vec::new(),
            sets: Vec::new(),
            set_of_reduction: Vec::new(),
        },
        waiting: Vec::new(),
        sole_copies: vec![None; cores.size()],
        copies: vec![FxHashMap::default(); cores.size()],
        set_ids: FxHashMap::default(),
    };
    let mut set = vec![0; flow.at_start.len()];
    splitter.intern(&set, budget)?;
    let at_start = splitter.intern(&flow.at_start, budget)?;
    for start in cores.states().take(lr_form.starts) {
        splitter.copy_of(start, relevance.of_kernel(cores, start)[0].then_some(at_start).as_slice())?;
    }
    let (mut values, mut kernel, mut transitions) = (Vec::new(), Vec::new(), Vec::new());
    let mut next = 0;
    while let Some(&core) = splitter.split.cores.get(next) {
        let Some(plan) = &plans[core] else {
            splitter.copy_unchanged(core, lr_form, &mut transitions, budget)?;
            next += 1;
            continue;
        };
        budget.spend(
            plan.transitions.len()
                + plan.sources.values().len()
                + product([set.len(), plan.inherited.keys() + plan.inherited.values().len()]) / 4,
        )?;
        let mut relevant_values = std::mem::take(&mut splitter.waiting[next]).into_iter();
        values.clear();
        values.extend(
            relevance
                .of_kernel(cores, core)
                .iter()
                .map(|&is_relevant| is_relevant.then(|| relevant_values.next()).flatten().unwrap_or(EMPTY)),
        );
        for (rule, inherited) in plan.inherited.iter().enumerate() {
            set.copy_from_slice(plan.spontaneous.row(rule));
            inherited
                .iter()
                .for_each(|&item| bits::add_all(&mut set, &splitter.split.sets[values[item as usize] as usize]));
            values.push(splitter.intern(&set, budget)?);
        }
        transitions.resize(plan.transitions.len(), Transition::default());
        for (&(position, (symbol, target)), sources) in plan.transitions.iter().zip(plan.sources.iter()) {
            kernel.clear();
            kernel.extend(sources.iter().map(|&source| values[source as usize]));
            transitions[position as usize] = (symbol, splitter.copy_of(target, &kernel)?);
        }
        splitter
            .split
            .set_of_reduction
            .extend(plan.reduced.iter().map(|&source| values.get(source as usize).copied().unwrap_or(EMPTY)));
        splitter.split.automaton.complete_state(lr_form, &transitions, cores.reductions.get(core.index()));
        next += 1;
    }
    Ok(splitter.split)
}

/// A *source* here is a position among the items of the kernel, followed by the rules of the closure.
struct Plan {
    /// For each rule of the closure: what its set has in any copy, and the kernel items that add theirs. Both are
    /// empty if no such set is relevant.
    spontaneous: BitRows,
    inherited: Lists<u32>,
    /// In the order in which their targets are numbered, each with its position in the order of the symbols.
    transitions: Vec<(u32, Transition)>,
    /// For each of those: the sources of the relevant items in the target's kernel.
    sources: Lists<u32>,
    /// The source of each reduction.
    reduced: Vec<u32>,
}

struct Planner<'a> {
    lr_form: &'a LrForm,
    cores: &'a Automaton,
    flow: &'a Flow<'a>,
    relevance: &'a Relevance,
    closer: Closer<'a>,
}

impl Planner<'_> {
    fn source(&self, core: StateId, item: Item) -> u32 {
        match Source::of(self.lr_form, self.cores, core, item) {
            Source::Kernel(position) => position as u32,
            Source::Closure(position) => (self.cores.kernel(core).len() + position) as u32,
        }
    }

    fn plan(&mut self, core: StateId, budget: &mut Budget) -> Result<Plan, Exhausted> {
        let (lr_form, cores) = (self.lr_form, self.cores);
        let (spontaneous, inherited) = self.through_closure(core, budget)?;
        let transitions = self.in_order(core);
        let mut sources = Lists::with_capacity(transitions.len());
        for &(_, (_, target)) in &transitions {
            let items = cores.kernel(target).iter().zip(self.relevance.of_kernel(cores, target));
            items
                .filter(|&(_, &is_relevant)| is_relevant)
                .for_each(|(item, _)| sources.push(self.source(core, item.retreated())));
            sources.end_list();
        }
        budget.spend(2 * transitions.len() + sources.values().len())?;
        let reduced = cores
            .reductions
            .get(core.index())
            .iter()
            .map(|&way| self.source(core, lr_form.productions[way].last))
            .collect();
        Ok(Plan { spontaneous, inherited, transitions, sources, reduced })
    }

    fn through_closure(&self, core: StateId, budget: &mut Budget) -> Result<(BitRows, Lists<u32>), Exhausted> {
        let (cores, is_relevant) = (self.cores, self.relevance.of_closure(self.cores, core));
        if !is_relevant.contains(&true) {
            return Ok(Default::default());
        }
        let gotos = cores.gotos.get(core.index());
        let mut spontaneous = BitRows::new(gotos.len(), self.flow.at_start.len() * Word::BITS as usize, budget)?;
        let mut heirs = BitRows::new(gotos.len(), cores.kernel(core).len(), budget)?;
        let mut edges: Lists<GotoId> = Lists::with_capacity(gotos.len());
        for (rule, &(_, target)) in gotos.iter().enumerate() {
            if is_relevant[rule] {
                spontaneous
                    .row_mut(rule)
                    .copy_from_slice(self.flow.spontaneous.row(cores.gotos.start_of(core.index()) + rule));
                for item in cores.kernel(target).iter().filter(|&&item| (self.flow.passes)(item)) {
                    match Source::of(self.lr_form, cores, core, item.retreated()) {
                        Source::Kernel(position) => bits::insert(heirs.row_mut(rule), position),
                        Source::Closure(position) => edges.push(GotoId::new(position)),
                    }
                }
            }
            edges.end_list();
        }
        spontaneous.close_over(&edges, budget)?;
        heirs.close_over(&edges, budget)?;
        let mut inherited = Lists::with_capacity(gotos.len());
        for rule in 0..gotos.len() {
            bits::members(heirs.row(rule)).for_each(|item| inherited.push(item as u32));
            inherited.end_list();
            budget.spend(inherited.get(rule).len())?;
        }
        Ok((spontaneous, inherited))
    }

    /// The textbooks' order matters only where the whole automaton is made, and so may be shown.
    fn in_order(&mut self, core: StateId) -> Vec<(u32, Transition)> {
        let by_symbol: Vec<(u32, Transition)> = (0..).zip(self.cores.transitions(core)).collect();
        if self.flow.wanted.is_some() {
            return by_symbol;
        }
        let mut seen = FxHashSet::default();
        let symbols =
            self.closer.closure(self.cores.kernel(core)).iter().filter_map(|&item| self.lr_form.after_dot(item));
        symbols
            .filter(|&symbol| seen.insert(symbol))
            .map(|symbol| by_symbol[by_symbol.partition_point(|&(_, (on, _))| on < symbol)])
            .collect()
    }
}

struct Splitter<'a> {
    cores: &'a Automaton,
    split: Split,
    /// By state, until it is completed: the sets of the relevant items of its kernel.
    waiting: Vec<Vec<SetId>>,
    /// By core, like the next. One without a relevant item has only one copy.
    sole_copies: Vec<Option<StateId>>,
    copies: Vec<FxHashMap<Box<[SetId]>, StateId>>,
    set_ids: FxHashMap<Box<[Word]>, SetId>,
}

impl Splitter<'_> {
    /// Completes the next state, to which and from which nothing flows.
    fn copy_unchanged(
        &mut self,
        core: StateId,
        lr_form: &LrForm,
        transitions: &mut Vec<Transition>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let (cores, reductions) = (self.cores, self.cores.reductions.get(core.index()));
        transitions.clear();
        for (symbol, target) in cores.transitions(core) {
            transitions.push((symbol, self.copy_of(target, &[])?));
        }
        self.split.set_of_reduction.extend(reductions.iter().map(|_| EMPTY));
        self.split.automaton.complete_state(lr_form, transitions, reductions);
        budget.spend(2 * transitions.len())
    }

    fn intern(&mut self, set: &[Word], budget: &mut Budget) -> Result<SetId, Exhausted> {
        if let Some(&known) = self.set_ids.get(set) {
            return Ok(known);
        }
        budget.spend(2 * set.len() + 8)?;
        let id = self.split.sets.len() as SetId;
        self.split.sets.push(set.into());
        self.set_ids.insert(set.into(), id);
        Ok(id)
    }

    #[inline]
    fn copy_of(&mut self, core: StateId, sets: &[SetId]) -> Result<StateId, Exhausted> {
        let known = if sets.is_empty() { self.sole_copies[core] } else { self.copies[core].get(sets).copied() };
        if let Some(known) = known {
            return Ok(known);
        }
        let state = self.split.automaton.add_state(self.cores.kernel(core))?;
        match sets {
            [] => self.sole_copies[core] = Some(state),
            _ => _ = self.copies[core].insert(sets.into(), state),
        }
        self.split.cores.push(core);
        self.waiting.push(sets.into());
        Ok(state)
    }
}
