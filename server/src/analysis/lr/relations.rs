//! The relations *includes* and *looks back* of `lookaheads`, found by walking each production of each goto's rule through the
//! automaton.
//!
//! A walk depends only on the state that its first symbol leads to, and most of those are shared: in a grammar of SQL, hundreds
//! of states lead each of hundreds of keywords to the same state. So each distinct `Walk` is made once. It has a set as a goto
//! has, which includes those of all the gotos that share it.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, StateId};
use super::lookaheads::GotoId;
use super::useful::Useful;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Lists};
use crate::grammar::lr_form::{LrForm, LrProduction, LrSymbol};

/// The walks are numbered behind the gotos.
type Walk = GotoId;

pub struct Relations {
    /// By goto and walk.
    pub includes: Lists<GotoId>,
    /// The number of a reduction, and a goto or walk that it looks back to.
    pub lookbacks: Vec<(usize, GotoId)>,
}

/// The productions of a rule that start with one other rule, or all those that start with a terminal.
#[derive(Default)]
struct Bundle {
    first_symbols: Vec<LrSymbol>,
    productions: Vec<LrProduction>,
    /// Its first rule can also end one of them.
    ends_with_first: bool,
    /// By the states that the first symbols lead to.
    walks: FxHashMap<Box<[StateId]>, Walk>,
}

fn bundles_of(lr_form: &LrForm, useful: &Useful, rule: LrSymbol) -> Vec<Bundle> {
    let starts = useful.productions(rule).iter().filter_map(|&way| Some((lr_form.body(way).next()?, way)));
    let mut starts = Vec::from_iter(starts);
    starts.sort_unstable();
    let bundle = |same: &[(LrSymbol, LrProduction)]| {
        let (mut first_symbols, productions): (Vec<_>, Vec<_>) = same.iter().copied().unzip();
        first_symbols.dedup();
        let can_end = |&way: &LrProduction| useful.can_end(lr_form.productions[way].first.advanced());
        let ends_with_first = lr_form.is_rule(same[0].0) && productions.iter().any(can_end);
        Bundle { first_symbols, productions, ends_with_first, walks: FxHashMap::default() }
    };
    starts.chunk_by(|(one, _), (next, _)| one == next || !lr_form.is_rule(*next)).map(bundle).collect()
}

struct Walker<'a> {
    lr_form: &'a LrForm,
    useful: &'a Useful,
    automaton: &'a Automaton,
    /// By symbol, from the state at hand.
    first_steps: Vec<StateId>,
    includes: Vec<(usize, GotoId)>,
    lookbacks: Vec<(usize, GotoId)>,
}

impl Relations {
    pub fn of(
        lr_form: &LrForm,
        useful: &Useful,
        automaton: &Automaton,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let rules = (lr_form.terminals..lr_form.symbols).map(LrSymbol::new);
        let mut bundles = Vec::from_iter(rules.map(|rule| bundles_of(lr_form, useful, rule)));
        let first_steps = vec![StateId::default(); lr_form.symbols];
        let mut walker =
            Walker { lr_form, useful, automaton, first_steps, includes: Vec::new(), lookbacks: Vec::new() };
        let (mut sets, mut targets) = (automaton.gotos.values().len(), Vec::new());
        // By rule, from the state at hand.
        let mut goto_numbers = vec![0; lr_form.symbols];
        for from in automaton.states().filter(|state| !automaton.gotos.get(state.index()).is_empty()) {
            automaton.transitions(from).for_each(|(symbol, target)| walker.first_steps[symbol] = target);
            let gotos = (automaton.gotos.start_of(from.index())..).zip(automaton.gotos.get(from.index()));
            gotos.clone().for_each(|(goto, &(rule, _))| goto_numbers[rule] = goto);
            for (position, &way) in
                automaton.reductions.get(from.index()).iter().enumerate().filter(|&(_, &way)| lr_form.length(way) == 0)
            {
                let reduction = automaton.reductions.start_of(from.index()) + position;
                walker.lookbacks.push((reduction, GotoId::new(goto_numbers[lr_form.productions[way].head])));
            }
            for (goto, &(rule, _)) in gotos {
                let (goto, mut steps) = (GotoId::new(goto), 0);
                for bundle in &mut bundles[rule.index() - lr_form.terminals] {
                    targets.clear();
                    targets.extend(bundle.first_symbols.iter().map(|&symbol| walker.first_steps[symbol]));
                    let walk = bundle.walks.get(&targets[..]).copied().unwrap_or_else(|| {
                        let walk = Walk::new(sets);
                        sets += 1;
                        steps += bundle.productions.iter().map(|&way| walker.walk(way, walk)).sum::<usize>();
                        bundle.walks.insert(targets[..].into(), walk);
                        walk
                    });
                    walker.includes.push((walk.index(), goto));
                    walker
                        .includes
                        .extend(bundle.ends_with_first.then(|| (goto_numbers[bundle.first_symbols[0]], goto)));
                    steps += 3 + targets.len();
                }
                budget.spend(steps)?;
            }
        }
        Ok(Self { includes: Lists::group(sets, walker.includes.iter().copied()), lookbacks: walker.lookbacks })
    }
}

impl Walker<'_> {
    /// From the first symbol on. Returns the steps that it took.
    fn walk(&mut self, production: LrProduction, walk: Walk) -> usize {
        let (lr_form, automaton) = (self.lr_form, self.automaton);
        let (mut reached, mut steps) = (None, 1);
        for item in lr_form.productions[production].open_items() {
            let Some(symbol) = lr_form.after_dot(item) else { break };
            if let Some(state) = reached
                && lr_form.is_rule(symbol)
                && self.useful.can_end(item.advanced())
            {
                self.includes.extend(automaton.goto_number(state, symbol).map(|inner| (inner, walk)));
                steps += 3;
            }
            let state = reached
                .map_or(self.first_steps[symbol], |state| automaton.target(lr_form, state, symbol).unwrap_or(state));
            (reached, steps) = (Some(state), steps + 1);
            if automaton.drops_items
                && !lr_form.is_rule(symbol)
                && automaton.kernel(state).binary_search(&item.advanced()).is_err()
            {
                return steps;
            }
        }
        self.lookbacks.extend(
            reached.and_then(|state| automaton.reduction_number(state, production)).map(|reduction| (reduction, walk)),
        );
        steps
    }
}
