//! The four constructions as a textbook gives them: sets of items, closed by iterating until nothing changes.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::lr::{Action, LrMethod, Table};
use crate::base::index::Id;
use crate::grammar::lr_form::LrForm;

/// A production, a dot and a lookahead.
type State = BTreeSet<(usize, usize, usize)>;

/// By symbol: `s3`, `r2` or `acc`. States are numbered breadth first by symbol, so equal tables have equal rows.
pub type Row = BTreeMap<usize, BTreeSet<String>>;

struct Plain {
    /// The head and the body. One that derives no sentence is `None`.
    productions: Vec<Option<(usize, Vec<usize>)>>,
    /// By symbol, with `None` for ε.
    first: Vec<BTreeSet<Option<usize>>>,
}

impl Plain {
    fn of(lr_form: &LrForm) -> Self {
        let all: Vec<(usize, Vec<usize>)> = lr_form
            .all_productions()
            .map(|way| (lr_form.productions[way].head.index(), lr_form.body(way).map(Id::index).collect()))
            .collect();
        let mut productive: BTreeSet<usize> = (0..lr_form.terminals).collect();
        let is_productive =
            |body: &Vec<usize>, known: &BTreeSet<usize>| body.iter().all(|symbol| known.contains(symbol));
        while let Some((head, _)) =
            all.iter().find(|(head, body)| !productive.contains(head) && is_productive(body, &productive))
        {
            productive.insert(*head);
        }
        let kept = all
            .into_iter()
            .enumerate()
            .map(|(number, way)| (number == 0 || is_productive(&way.1, &productive)).then_some(way));
        let first = (0..lr_form.symbols)
            .map(|symbol| BTreeSet::from_iter((symbol < lr_form.terminals).then_some(Some(symbol))));
        let mut plain = Self { productions: kept.collect(), first: first.collect() };
        loop {
            let before = plain.first.clone();
            for (head, body) in plain.productions.clone().into_iter().flatten() {
                let first = plain.first_of(&body);
                plain.first[head].extend(first);
            }
            if plain.first == before {
                return plain;
            }
        }
    }

    fn first_of(&self, symbols: &[usize]) -> BTreeSet<Option<usize>> {
        let mut first = BTreeSet::from([None]);
        for &symbol in symbols {
            if first.remove(&None) {
                first.extend(&self.first[symbol]);
            }
        }
        first
    }

    fn way(&self, production: usize) -> &(usize, Vec<usize>) {
        self.productions[production].as_ref().unwrap()
    }

    fn closure(&self, mut state: State) -> State {
        let mut pending = Vec::from_iter(state.clone());
        while let Some((production, dot, lookahead)) = pending.pop() {
            let Some((next, rest)) = self.way(production).1[dot..].split_first() else { continue };
            for (number, _) in
                self.productions.iter().enumerate().filter(|(_, way)| way.as_ref().is_some_and(|way| way.0 == *next))
            {
                let added = self.first_of(rest).into_iter().map(|token| (number, 0, token.unwrap_or(lookahead)));
                pending.extend(added.filter(|&item| state.insert(item)));
            }
        }
        state
    }

    fn goto(&self, state: &State, symbol: usize) -> State {
        let moved = state.iter().filter(|&&(production, dot, _)| self.way(production).1.get(dot) == Some(&symbol));
        self.closure(moved.map(|&(production, dot, lookahead)| (production, dot + 1, lookahead)).collect())
    }
}

pub fn rows(lr_form: &LrForm, method: LrMethod) -> Vec<Row> {
    let (plain, end) = (Plain::of(lr_form), lr_form.terminals - 1);
    let mut canonical = vec![plain.closure(State::from([(0, 0, end)]))];
    let mut edges = Vec::new();
    for from in 0.. {
        let Some(state) = canonical.get(from).cloned() else { break };
        for (symbol, target) in (0..lr_form.symbols)
            .map(|symbol| (symbol, plain.goto(&state, symbol)))
            .filter(|(_, target)| !target.is_empty())
        {
            canonical.extend((!canonical.contains(&target)).then(|| target.clone()));
            edges.push((from, symbol, canonical.iter().position(|known| *known == target).unwrap()));
        }
    }
    // All but LR(1) merge the states that differ only in their lookaheads.
    let core = |state: &State| {
        State::from_iter(
            state.iter().map(|&(way, dot, token)| (way, dot, if method == LrMethod::Lr1 { token } else { 0 })),
        )
    };
    let mut cores: Vec<State> = Vec::new();
    canonical.iter().for_each(|state| cores.extend((!cores.contains(&core(state))).then(|| core(state))));
    let merged: Vec<usize> =
        canonical.iter().map(|state| cores.iter().position(|known| *known == core(state)).unwrap()).collect();
    let mut rows = vec![Row::new(); cores.len()];
    for &(from, symbol, to) in &edges {
        rows[merged[from]].entry(symbol).or_default().insert(format!("s{}", merged[to]));
    }
    let follow = |rule: usize| {
        canonical.iter().flatten().filter(|item| plain.way(item.0).0 == rule).map(|item| item.2).collect()
    };
    for (state, &row) in canonical.iter().zip(&merged) {
        for &(production, _, lookahead) in
            state.iter().filter(|&&(production, dot, _)| dot == plain.way(production).1.len())
        {
            let tokens: Vec<usize> = match method {
                LrMethod::Lr0 if production > 0 => {
                    edges.iter().map(|edge| edge.1).filter(|&symbol| symbol < end).chain([end]).collect()
                }
                LrMethod::Slr => follow(plain.way(production).0),
                _ => vec![lookahead],
            };
            let action = if production == 0 { "acc".into() } else { format!("r{production}") };
            tokens.into_iter().for_each(|token| _ = rows[row].entry(token).or_default().insert(action.clone()));
        }
    }
    rows
}

/// The table under test in the same form.
pub fn rows_of(table: &Table) -> Vec<Row> {
    let mut order = vec![Default::default()];
    let mut rows = Vec::new();
    while let Some(&state) = order.get(rows.len()) {
        table
            .automaton
            .transitions(state)
            .for_each(|(_, target)| order.extend((!order.contains(&target)).then_some(target)));
        let spelt = |action: Action| match action {
            Action::Accept => "acc".into(),
            Action::Shift(target) => format!("s{}", order.iter().position(|&known| known == target).unwrap()),
            Action::Reduce(production) => format!("r{}", production.index()),
        };
        let actions = table.row(state).into_iter().map(|(token, actions)| (token.index(), actions));
        let gotos = table
            .automaton
            .gotos
            .get(state.index())
            .iter()
            .map(|&(rule, target)| (rule.index(), vec![Action::Shift(target)]));
        rows.push(
            actions.chain(gotos).map(|(symbol, actions)| (symbol, actions.into_iter().map(spelt).collect())).collect(),
        );
    }
    rows
}
