//! The LR(0) automaton, which SLR and LALR share.

use rustc_hash::FxHashMap;

use super::{Automaton, Closer, StateId};
use crate::analysis::lr::useful::Useful;
use crate::base::bits;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::grammar::lr_form::{Item, LrForm, LrSymbol};

/// `narrow` may take items out of the kernel that a symbol leads to.
pub fn lr0_automaton(
    lr_form: &LrForm,
    useful: &Useful,
    mut narrow: impl FnMut(LrSymbol, &mut Vec<Item>),
    budget: &mut Budget,
) -> Result<Automaton, Exhausted> {
    budget.spend(lr_form.item_count())?;
    let mut states = States {
        automaton: Automaton::new(false),
        of_one_item: vec![None; lr_form.item_count()],
        others: FxHashMap::default(),
    };
    for start in &lr_form.productions[..lr_form.starts] {
        states.with_kernel(&[start.first])?;
    }
    let mut closer = Closer::new(lr_form, useful);
    // By symbol: the kernel that it leads to from the state at hand, and then that kernel's state.
    let mut kernels: Vec<Vec<Item>> = vec![Vec::new(); lr_form.symbols];
    let mut targets = vec![StateId::default(); lr_form.symbols];
    let (mut symbols, mut transitions, mut reductions) = (Vec::new(), Vec::new(), Vec::new());
    let mut next = 0;
    while next < states.automaton.size() {
        let items = closer.closure(states.automaton.kernel(StateId::new(next)));
        budget.spend(2 * items.len())?;
        for &item in items {
            match lr_form.after_dot(item) {
                Some(symbol) => {
                    symbols.extend(kernels[symbol].is_empty().then_some(symbol));
                    kernels[symbol].push(item.advanced());
                }
                None => reductions.extend(Some(lr_form.production_of(item)).filter(|&way| !lr_form.is_start(way))),
            }
        }
        for &symbol in &symbols {
            let whole = kernels[symbol].len();
            narrow(symbol, &mut kernels[symbol]);
            states.automaton.drops_items |= kernels[symbol].len() < whole;
            kernels[symbol].sort_unstable();
            targets[symbol] = states.with_kernel(&kernels[symbol])?;
            kernels[symbol].clear();
        }
        sort_symbols(&mut symbols, lr_form.symbols);
        transitions.extend(symbols.drain(..).map(|symbol| (symbol, targets[symbol])));
        reductions.sort_unstable();
        states.automaton.complete_state(lr_form, &transitions, &reductions);
        transitions.clear();
        reductions.clear();
        next += 1;
    }
    Ok(states.automaton)
}

/// In a grammar with hundreds of keywords, many states have a transition on most symbols. Those are quicker sorted
/// by marking them in a set.
fn sort_symbols(symbols: &mut Vec<LrSymbol>, all: usize) {
    if symbols.len() * 16 < all {
        return symbols.sort_unstable();
    }
    let mut set = bits::empty(all);
    symbols.drain(..).for_each(|symbol| bits::insert(&mut set, symbol.index()));
    symbols.extend(bits::members(&set).map(LrSymbol::new));
}

struct States {
    automaton: Automaton,
    /// By item. Most kernels have only one, and need no hashing.
    of_one_item: Vec<Option<StateId>>,
    others: FxHashMap<Box<[Item]>, StateId>,
}

impl States {
    #[inline]
    fn with_kernel(&mut self, kernel: &[Item]) -> Result<StateId, Exhausted> {
        let known = if let [only] = *kernel { self.of_one_item[only] } else { self.others.get(kernel).copied() };
        if let Some(state) = known {
            return Ok(state);
        }
        let state = self.automaton.add_state(kernel)?;
        match *kernel {
            [only] => self.of_one_item[only] = Some(state),
            _ => _ = self.others.insert(kernel.into(), state),
        }
        Ok(state)
    }
}
