//! The states of an LR parser, and the transitions between them.
//!
//! A state is known by its *kernel*: the items whose dot has just moved. Its *closure* adds the productions of each
//! rule that stands after a dot. States are numbered as the textbooks do it by hand: breadth first, and from each
//! state by the symbols in the order in which its items have them after the dot.

mod flow;
mod lr0;
mod split;

use std::sync::OnceLock;

use super::useful::Useful;
use crate::base::budget::Exhausted;
use crate::base::index::{Id, Lists, Run, id_type};
use crate::base::limits;
use crate::grammar::lr_form::{Item, LrForm, LrProduction, LrSymbol};

pub use flow::Flow;
pub use lr0::lr0_automaton;
pub use split::{Split, split_states};

id_type!(
    /// The start states come first, one for each start rule.
    StateId
);

pub type Transition = (LrSymbol, StateId);

/// Each list is by state, and in ascending order.
#[derive(Clone)]
pub struct Automaton {
    kernels: Lists<Item>,
    /// On terminals.
    pub shifts: Lists<Transition>,
    /// On rules.
    pub gotos: Lists<Transition>,
    /// The productions that are finished, other than those of `S'`.
    pub reductions: Lists<LrProduction>,
    /// Some shift leaves items behind, so that a production may not get to its end.
    pub drops_items: bool,
    predecessors: OnceLock<Lists<StateId>>,
}

impl Automaton {
    fn new(drops_items: bool) -> Self {
        Self {
            drops_items,
            kernels: Lists::with_capacity(0),
            shifts: Lists::with_capacity(0),
            gotos: Lists::with_capacity(0),
            reductions: Lists::with_capacity(0),
            predecessors: OnceLock::new(),
        }
    }

    fn add_state(&mut self, kernel: &[Item]) -> Result<StateId, Exhausted> {
        if self.size() == limits::LR_STATES {
            return Err(Exhausted);
        }
        self.kernels.push_list(kernel);
        Ok(StateId::new(self.size() - 1))
    }

    /// Gives the next state in turn its transitions and reductions.
    fn complete_state(&mut self, lr_form: &LrForm, transitions: &[Transition], reductions: &[LrProduction]) {
        let (shifts, gotos) =
            transitions.split_at(transitions.partition_point(|&(symbol, _)| !lr_form.is_rule(symbol)));
        self.shifts.push_list(shifts);
        self.gotos.push_list(gotos);
        self.reductions.push_list(reductions);
    }

    pub fn size(&self) -> usize {
        self.kernels.keys()
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        Run::new(0, self.size()).iter()
    }

    pub fn kernel(&self, state: StateId) -> &[Item] {
        self.kernels.get(state.index())
    }

    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = Transition> + Clone {
        self.shifts.get(state.index()).iter().chain(self.gotos.get(state.index())).copied()
    }

    #[inline]
    pub fn target(&self, lr_form: &LrForm, state: StateId, symbol: LrSymbol) -> Option<StateId> {
        let transitions = if lr_form.is_rule(symbol) { &self.gotos } else { &self.shifts }.get(state.index());
        transitions.binary_search_by_key(&symbol, |&(on, _)| on).ok().map(|position| transitions[position].1)
    }

    /// The position of the transition among those of all states in `gotos`.
    #[inline]
    pub fn goto_number(&self, state: StateId, rule: LrSymbol) -> Option<usize> {
        let position = self.gotos.get(state.index()).binary_search_by_key(&rule, |&(on, _)| on).ok()?;
        Some(self.gotos.start_of(state.index()) + position)
    }

    /// The position of the reduction among those of all states in `reductions`.
    #[inline]
    pub fn reduction_number(&self, state: StateId, production: LrProduction) -> Option<usize> {
        let position = self.reductions.get(state.index()).binary_search(&production).ok()?;
        Some(self.reductions.start_of(state.index()) + position)
    }

    /// The items of the state's closure that have the symbol after the dot.
    pub fn items_before(&self, lr_form: &LrForm, state: StateId, symbol: LrSymbol) -> impl Iterator<Item = Item> {
        let kernel = self.target(lr_form, state, symbol).map(|target| self.kernel(target));
        kernel.into_iter().flatten().map(|item| item.retreated())
    }

    /// The symbol of every transition into the state. A start state has none.
    pub fn entry_symbol(&self, lr_form: &LrForm, state: StateId) -> Option<LrSymbol> {
        let item = self.kernel(state).first().filter(|&&item| lr_form.dot(item) > 0)?;
        lr_form.after_dot(item.retreated())
    }

    /// The item `S' → S •`, if the state has it.
    #[inline]
    pub fn accepting_item(&self, lr_form: &LrForm, state: StateId) -> Option<Item> {
        let first = self.kernel(state).first().copied();
        first.filter(|&item| lr_form.is_start(lr_form.production_of(item)) && lr_form.after_dot(item).is_none())
    }

    pub fn predecessors(&self, state: StateId) -> &[StateId] {
        let all = self.predecessors.get_or_init(|| {
            let edges = self.states().flat_map(|from| self.transitions(from).map(move |(_, to)| (to.index(), from)));
            Lists::group(self.size(), edges)
        });
        all.get(state.index())
    }
}

/// Makes closures, and keeps its memory from one to the next.
pub struct Closer<'a> {
    lr_form: &'a LrForm,
    useful: &'a Useful,
    items: Vec<Item>,
    /// By symbol: the last closure that took in its productions.
    taken_in: Vec<usize>,
    closures: usize,
}

impl<'a> Closer<'a> {
    pub fn new(lr_form: &'a LrForm, useful: &'a Useful) -> Self {
        Self { lr_form, useful, items: Vec::new(), taken_in: vec![0; lr_form.symbols], closures: 0 }
    }

    /// The kernel, and then the added items in the order in which they are found.
    pub fn closure(&mut self, kernel: &[Item]) -> &[Item] {
        let lr_form = self.lr_form;
        self.closures += 1;
        self.items.clear();
        self.items.extend_from_slice(kernel);
        let mut done = 0;
        while let Some(&item) = self.items.get(done) {
            done += 1;
            let Some(rule) = lr_form.after_dot(item).filter(|&symbol| lr_form.is_rule(symbol)) else { continue };
            if std::mem::replace(&mut self.taken_in[rule], self.closures) != self.closures {
                self.items.extend(self.useful.productions(rule).iter().map(|&way| lr_form.productions[way].first));
            }
        }
        &self.items
    }
}
