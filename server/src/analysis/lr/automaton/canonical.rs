//! The canonical LR(1) automaton (Knuth, 1965), made by splitting the states of the LR(0) one.
//!
//! An LR(1) state is an LR(0) state, its *core*, with a set of lookaheads for each kernel item. How those pass through
//! the closure is the same in every copy of a core, so it is worked out once, as a `Plan`. With `S → C C` and
//! `C → c C | d`, the plan of the core `C → c • C` says that the productions of `C` inherit the lookaheads of that
//! kernel item, and so do the kernels that `c`, `d` and `C` lead to.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Automaton, Closer, StateId, Transition};
use crate::analysis::lr::lookaheads::{GotoId, read_sets};
use crate::analysis::lr::useful::Useful;
use crate::base::bits::{self, BitRows, Word};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Lists};
use crate::grammar::bnf::{Bnf, Item};

/// The number of a distinct set of lookaheads.
type SetId = u32;

pub fn split_states(
    bnf: &Bnf,
    useful: &Useful,
    cores: &Automaton,
    budget: &mut Budget,
) -> Result<Automaton, Exhausted> {
    let mut planner =
        Planner { bnf, useful, cores, read: read_sets(bnf, useful, cores, budget)?, closer: Closer::new(bnf, useful) };
    let plans: Vec<Plan> = cores.states().map(|core| planner.plan(core, budget)).collect::<Result<_, _>>()?;
    let mut splitter = Splitter {
        cores,
        automaton: Automaton::new(),
        states: Vec::new(),
        copies: vec![FxHashMap::default(); cores.size()],
        sets: Vec::new(),
        set_ids: FxHashMap::default(),
    };
    let mut set = bits::empty(bnf.terminals);
    bits::insert(&mut set, bnf.end().index());
    let at_end = splitter.intern(&set, budget)?;
    for start in cores.states().take(bnf.starts) {
        splitter.copy_of(start, &[at_end])?;
    }
    let (mut kernel, mut transitions) = (Vec::new(), Vec::new());
    let mut next = 0;
    while let Some((core, mut values)) = splitter.states.get_mut(next).map(std::mem::take) {
        let plan = &plans[core];
        budget.spend(
            2 * plan.sources.values().len() + set.len() * (plan.inherited.keys() + plan.inherited.values().len()) / 4,
        )?;
        for (rule, inherited) in plan.inherited.iter().enumerate() {
            set.copy_from_slice(plan.spontaneous.row(rule));
            inherited.iter().for_each(|&item| bits::add_all(&mut set, &splitter.sets[values[item] as usize]));
            values.push(splitter.intern(&set, budget)?);
        }
        transitions.resize(plan.transitions.len(), Transition::default());
        for (&(position, (symbol, target)), sources) in plan.transitions.iter().zip(plan.sources.iter()) {
            kernel.clear();
            kernel.extend(sources.iter().map(|&source| values[source]));
            transitions[position] = (symbol, splitter.copy_of(target, &kernel)?);
        }
        splitter.automaton.complete_state(bnf, &transitions, cores.reductions.get(core.index()));
        next += 1;
    }
    Ok(splitter.automaton)
}

struct Plan {
    /// For each rule of the closure: the lookaheads that it has in any copy, and the kernel items that add theirs.
    spontaneous: BitRows,
    inherited: Lists<usize>,
    /// In the order in which their targets are numbered, each with its position in the order of the symbols.
    transitions: Vec<(usize, Transition)>,
    /// For each of those: where the items of the target's kernel get their lookaheads, as positions among this
    /// kernel's items followed by the rules of the closure.
    sources: Lists<usize>,
}

struct Planner<'a> {
    bnf: &'a Bnf,
    useful: &'a Useful,
    cores: &'a Automaton,
    read: BitRows,
    closer: Closer<'a>,
}

impl Planner<'_> {
    fn plan(&mut self, core: StateId, budget: &mut Budget) -> Result<Plan, Exhausted> {
        let (bnf, cores) = (self.bnf, self.cores);
        let (kernel, gotos) = (cores.kernel(core), cores.gotos.get(core.index()));
        let source = |item: Item| match kernel.binary_search(&item) {
            Ok(position) => position,
            Err(_) => kernel.len() + gotos.partition_point(|&(rule, _)| rule < bnf.head_of(item)),
        };
        let mut spontaneous = BitRows::new(gotos.len(), bnf.terminals, budget)?;
        let mut heirs = BitRows::new(gotos.len(), kernel.len(), budget)?;
        let mut edges: Lists<GotoId> = Lists::with_capacity(gotos.len());
        for (rule, &(_, target)) in gotos.iter().enumerate() {
            spontaneous.row_mut(rule).copy_from_slice(self.read.row(cores.gotos.start_of(core.index()) + rule));
            for item in cores.kernel(target).iter().filter(|&&item| self.useful.can_end(item)) {
                match source(item.retreated()) {
                    in_kernel if in_kernel < kernel.len() => bits::insert(heirs.row_mut(rule), in_kernel),
                    in_closure => edges.push(GotoId::new(in_closure - kernel.len())),
                }
            }
            edges.end_list();
        }
        spontaneous.close_over(&edges, budget)?;
        heirs.close_over(&edges, budget)?;
        let mut inherited = Lists::with_capacity(gotos.len());
        for rule in 0..gotos.len() {
            inherited.push_list(&bits::members(heirs.row(rule)).collect::<Vec<_>>());
            budget.spend(inherited.get(rule).len())?;
        }
        let by_symbol: Vec<Transition> = cores.transitions(core).collect();
        let mut seen = FxHashSet::default();
        let symbols = self.closer.closure(kernel).iter().filter_map(|&item| bnf.after_dot(item));
        let (mut transitions, mut sources) = (Vec::new(), Lists::with_capacity(0));
        for symbol in symbols.filter(|&symbol| seen.insert(symbol)) {
            let position = by_symbol.partition_point(|&(on, _)| on < symbol);
            transitions.push((position, by_symbol[position]));
            cores.kernel(by_symbol[position].1).iter().for_each(|item| sources.push(source(item.retreated())));
            sources.end_list();
        }
        budget.spend(4 * sources.values().len())?;
        Ok(Plan { spontaneous, inherited, transitions, sources })
    }
}

struct Splitter<'a> {
    cores: &'a Automaton,
    automaton: Automaton,
    /// By state, until it is completed: its core and the lookaheads of its kernel.
    states: Vec<(StateId, Vec<SetId>)>,
    /// By core.
    copies: Vec<FxHashMap<Box<[SetId]>, StateId>>,
    sets: Vec<Box<[Word]>>,
    set_ids: FxHashMap<Box<[Word]>, SetId>,
}

impl Splitter<'_> {
    fn intern(&mut self, set: &[Word], budget: &mut Budget) -> Result<SetId, Exhausted> {
        if let Some(&known) = self.set_ids.get(set) {
            return Ok(known);
        }
        budget.spend(2 * set.len() + 8)?;
        let id = self.sets.len() as SetId;
        self.sets.push(set.into());
        self.set_ids.insert(set.into(), id);
        Ok(id)
    }

    fn copy_of(&mut self, core: StateId, lookaheads: &[SetId]) -> Result<StateId, Exhausted> {
        if let Some(&known) = self.copies[core].get(lookaheads) {
            return Ok(known);
        }
        let state = self.automaton.add_state(self.cores.kernel(core))?;
        self.copies[core].insert(lookaheads.into(), state);
        self.states.push((core, lookaheads.into()));
        Ok(state)
    }
}
