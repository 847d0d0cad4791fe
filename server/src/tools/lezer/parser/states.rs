//! The canonical states in the generator's own order, each with its actions, its group of tokens and what it skips.

use rustc_hash::FxHashMap;

use super::vocabulary::{GroupId, TokenId, Vocabulary};
use crate::analysis::lr::automaton::{Closer, StateId};
use crate::analysis::lr::{Outcome, Table};
use crate::base::bits::{self, BitRows};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Lists, id_type};
use crate::grammar::lr_form::{LrForm, LrProduction, LrSymbol, Marks};
use crate::syntax::formats::lezer::LezerTree;
use crate::tools::lezer::expansion::Details;
use crate::tools::lezer::tokens::{SkipId, StateSkips};

id_type!(
    /// The generator's number for a state.
    Number
);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Act {
    Shift(Number),
    /// The first production with this head and length stands for all.
    Reduce(LrProduction),
}

#[derive(Clone, Default)]
pub struct State {
    /// In the order of the tokens, and for one token in the order in which the parser tries them.
    pub actions: Vec<(TokenId, Act)>,
    pub gotos: Vec<(LrSymbol, Number)>,
    /// It is the only action, and so is taken without a look at the input.
    pub only_reduction: Option<LrProduction>,
    pub group: Option<GroupId>,
    pub skip: SkipId,
    /// The generator has a copy of it for each of several `@skip`s, and we have one.
    pub has_other_skips: bool,
    /// A top is finished here.
    pub is_accepting: bool,
    /// The state of our table that it is, or that was the first to go into it.
    pub origin: StateId,
}

impl State {
    pub fn actions_on(&self, token: TokenId) -> &[(TokenId, Act)] {
        let from = &self.actions[self.actions.partition_point(|&(on, _)| on < token)..];
        &from[..from.iter().take_while(|&&(on, _)| on == token).count()]
    }
}

/// Two reductions of one shape build the same node, and are one action to the generator.
pub fn shapes(lr_form: &LrForm, marks: &Marks) -> Vec<LrProduction> {
    let mut first = FxHashMap::default();
    let shape =
        |way: LrProduction| (lr_form.productions[way].head, lr_form.length(way), marks.joins_loop(lr_form, way));
    lr_form.all_productions().map(|way| *first.entry(shape(way)).or_insert(way)).collect()
}

/// The start states come first, as in the table.
pub fn canonical(
    table: &Table,
    marks: &Marks,
    details: &Details,
    (tree, vocabulary): (&LezerTree, &mut Vocabulary),
    budget: &mut Budget,
) -> Result<Vec<State>, Exhausted> {
    let (lr_form, (order, numbers)) = (&*table.lr_form, order(table, budget)?);
    let skips = StateSkips::of(table, marks, vocabulary.usage.skipped.len(), budget)?;
    let (first, shapes) = (first_sets(table, budget)?, shapes(lr_form, marks));
    let mut states = Vec::new();
    for &origin in &order {
        let mut actions = actions(table, marks, origin, &numbers, &shapes);
        budget.spend(2 * actions.len())?;
        actions.sort_by_key(|&(token, act)| match act {
            Act::Shift(_) => (token, None),
            Act::Reduce(way) => (token, Some((details.order_of(lr_form.productions[way].head), lr_form.length(way)))),
        });
        actions.dedup();
        // Where precedence has dropped an action, the generator also drops each goto whose rule starts with no shift.
        let is_settled = !table.resolutions_in(origin).is_empty();
        let can_start = |rule: LrSymbol| {
            actions.iter().any(|&(token, act)| {
                matches!(act, Act::Shift(_)) && bits::contains(first.row(rule.index()), token.index())
            })
        };
        let gotos = table.automaton.gotos.get(origin.index()).iter();
        let gotos = gotos
            .filter_map(|&(rule, target)| Some((rule, numbers[target]?)))
            .filter(|&(rule, _)| !is_settled || can_start(rule));
        let mut own_skips = bits::members(skips.of_states.row(origin.index()));
        states.push(State {
            gotos: gotos.collect(),
            only_reduction: match actions.first() {
                Some(&(_, only @ Act::Reduce(way))) if actions.iter().all(|&(_, act)| act == only) => Some(way),
                _ => None,
            },
            actions,
            group: None,
            skip: own_skips.next().unwrap_or(0),
            has_other_skips: own_skips.next().is_some(),
            is_accepting: table
                .automaton
                .reductions
                .get(origin.index())
                .iter()
                .any(|&way| marks.is_top[lr_form.productions[way].head]),
            origin,
        });
    }
    assign_groups(&mut states, TokenId::new(lr_form.end().index()), tree, vocabulary, budget)?;
    Ok(states)
}

/// Breadth first, and from each state by its items in the order of their productions. The generator has no `S'`, and so
/// no state behind a start rule. Returns the states in that order, and by state its number.
fn order(table: &Table, budget: &mut Budget) -> Result<(Vec<StateId>, Vec<Option<Number>>), Exhausted> {
    let (lr_form, automaton) = (&*table.lr_form, &table.automaton);
    let (mut order, mut numbers) =
        (Vec::from_iter(automaton.states().take(lr_form.starts)), vec![None; automaton.size()]);
    order.iter().for_each(|&start| numbers[start] = Some(Number::new(start.index())));
    let (mut closer, mut symbols_of) = (Closer::new(lr_form, &table.useful), FxHashMap::default());
    for position in 0.. {
        let Some(&state) = order.get(position) else { break };
        let symbols = symbols_of.entry(automaton.kernel(state)).or_insert_with_key(|kernel| {
            let mut items = closer.closure(kernel).to_vec();
            items.retain(|&item| !lr_form.is_start(lr_form.production_of(item)));
            items.sort_unstable();
            let mut seen = rustc_hash::FxHashSet::default();
            Vec::from_iter(
                items.into_iter().filter_map(|item| lr_form.after_dot(item)).filter(|&symbol| seen.insert(symbol)),
            )
        });
        budget.spend(symbols.len())?;
        for target in symbols.iter().filter_map(|&symbol| automaton.target(lr_form, state, symbol)) {
            if numbers[target].is_none() {
                numbers[target] = Some(Number::new(order.len()));
                order.push(target);
            }
        }
    }
    Ok((order, numbers))
}

fn actions(
    table: &Table,
    marks: &Marks,
    state: StateId,
    numbers: &[Option<Number>],
    shapes: &[LrProduction],
) -> Vec<(TokenId, Act)> {
    let lost = |settled: &crate::analysis::lr::Resolution| {
        (settled.token.index(), (settled.outcome != Outcome::Reduce).then_some(settled.production))
    };
    let mut lost = Vec::from_iter(table.resolutions_in(state).iter().map(lost));
    lost.sort_unstable();
    let shifts = table.automaton.shifts.get(state.index()).iter();
    let shifts = shifts.filter_map(|&(token, target)| Some((token.index(), None, Act::Shift(numbers[target]?))));
    let finished = table.automaton.reductions.get(state.index()).iter().copied();
    let reductions = finished.filter(|&way| !marks.is_top[table.lr_form.productions[way].head]).flat_map(|way| {
        bits::members(table.lookaheads(state, way)).map(move |token| (token, Some(way), Act::Reduce(shapes[way])))
    });
    let kept = shifts.chain(reductions).filter(|&(token, way, _)| lost.binary_search(&(token, way)).is_err());
    kept.map(|(token, _, act)| (TokenId::new(token), act)).collect()
}

/// By symbol.
fn first_sets(table: &Table, budget: &mut Budget) -> Result<BitRows, Exhausted> {
    let (lr_form, mut corners) = (&*table.lr_form, Vec::new());
    let mut first = BitRows::new(lr_form.symbols, lr_form.terminals, budget)?;
    (0..lr_form.terminals).for_each(|token| bits::insert(first.row_mut(token), token));
    for way in lr_form.all_productions() {
        let empty = lr_form.body(way).take_while(|&symbol| table.useful.is_nullable(symbol)).count();
        corners.extend(lr_form.body(way).take(empty + 1).map(|symbol| (lr_form.productions[way].head.index(), symbol)));
    }
    first.close_over(&Lists::group(lr_form.symbols, corners.iter().copied()), budget)?;
    Ok(first)
}

fn assign_groups(
    states: &mut [State],
    end: TokenId,
    tree: &LezerTree,
    vocabulary: &mut Vocabulary,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let first_skipped = |first: &Vec<(usize, bool)>| {
        Vec::from_iter(first.iter().map(|&(term, is_specialized)| (vocabulary.token_of[term], is_specialized)))
    };
    let skipped = Vec::from_iter(vocabulary.usage.skipped.iter().map(first_skipped));
    let width = vocabulary.tokens.len();
    let (mut company, mut seen) = (BitRows::new(width, width, budget)?, rustc_hash::FxHashSet::default());
    for state in states.iter() {
        let own = skipped[state.skip].iter().filter(|(_, is_specialized)| !is_specialized).map(|&(token, _)| token);
        let mut expected = bits::empty(width);
        state
            .actions
            .iter()
            .map(|&(token, _)| token)
            .chain(own)
            .for_each(|token| bits::insert(&mut expected, token.index()));
        if seen.insert(expected.clone()) {
            budget.spend(state.actions.len() * expected.len())?;
            bits::members(&expected).for_each(|token| bits::add_all(company.row_mut(token), &expected));
        }
    }
    let mut grouping =
        vocabulary.rank(tree, |one, other| bits::contains(company.row(one.index()), other.index()), budget)?;
    for state in states.iter_mut().filter(|state| state.only_reduction.is_none()) {
        let tokens =
            state.actions.iter().map(|&(token, _)| token).chain(skipped[state.skip].iter().map(|&(token, _)| token));
        state.group = grouping.group_of(vocabulary, tokens, end);
    }
    vocabulary.adopt(&grouping);
    Ok(())
}
