//! ACTION and GOTO, and the numbered productions that they refer to.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::lr::{Action, StateId, Table};
use crate::base::index::Id;
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::explain::tables::{Cell, Grid};
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{Effect, LrProduction, LrSymbol, Role};
use crate::snapshot::Snapshot;

/// `s5`, `r2` or `acc`, as the textbooks write a cell.
pub fn abbreviation(snapshot: &Snapshot, action: Action) -> String {
    abbreviation_by(action, |production| snapshot.production_number(production))
}

pub fn abbreviation_by(action: Action, number: impl Fn(LrProduction) -> usize) -> String {
    match action {
        Action::Accept => "acc".into(),
        Action::Shift(state) => format!("s{}", state.index()),
        Action::Reduce(production) => format!("r{}", number(production)),
    }
}

/// `shift 5`, `reduce 2` or `accept`.
pub fn in_words(snapshot: &Snapshot, action: Action) -> String {
    match action {
        Action::Accept => "accept".into(),
        Action::Shift(state) => format!("shift {}", state.index()),
        Action::Reduce(production) => format!("reduce {}", snapshot.production_number(production)),
    }
}

/// Refuses a table that nobody could read, and that would take gigabytes to print.
pub fn check_printable(table: &Table) -> Result<(), Prose> {
    if table.entries() > limits::SET_MEMBERS {
        let method = table.method.title();
        return Err(prose!("The {method} table is past the table size limit of {} filled cells.", limits::SET_MEMBERS));
    }
    Ok(())
}

/// The filled cells of one row of ACTION, with a column for each spelling of a token.
pub fn row(snapshot: &Snapshot, table: &Table, state: StateId) -> BTreeMap<TerminalId, Vec<Action>> {
    let mut row = table.row(state);
    for (&spelling, token) in &snapshot.origins().other_spellings {
        row.extend(row.get(token).cloned().map(|actions| (spelling, actions)));
    }
    row
}

/// The columns of GOTO, in the order of the rules.
pub fn goto_columns(snapshot: &Snapshot) -> Vec<LrSymbol> {
    let lr_form = snapshot.lr_form();
    BTreeSet::from_iter(lr_form.productions[lr_form.starts..].iter().map(|production| production.head))
        .into_iter()
        .collect()
}

pub fn productions(snapshot: &Snapshot) -> Grid {
    let row = |way| vec![Cell::Number(snapshot.production_number(way)), Cell::symbol(snapshot.lr_production(way))];
    let mut all = Vec::from_iter(snapshot.lr_form().all_productions());
    all.sort_by_key(|&way| snapshot.production_number(way));
    Grid::titled(&["Number", "Production"], all.into_iter().map(row).collect())
}

/// Says what the names are that the user did not write.
pub fn legend(snapshot: &Snapshot) -> Vec<Prose> {
    let first = |is_kind: fn(Role) -> bool| {
        let symbol = snapshot.origins().roles.iter().position(|&role| is_kind(role))?;
        Some(Code(snapshot.lr_name(LrSymbol::new(symbol))))
    };
    let action = first(|role| matches!(role, Role::Action { .. }))
        .map(|name| prose!("A name like {name} stands for a mid-rule action."));
    let rest = first(|role| matches!(role, Role::Rest { .. }))
        .map(|name| prose!("A name like {name} stands for the rest of a production, from a loop or an option on."));
    let spelling = snapshot.origins().other_spellings.first_key_value().map(|(&other, &token)| {
        let [other, token] = [other, token].map(|terminal| Code(snapshot.token(terminal)));
        prose!(
            "The words of one {} are one token, so in a production {token} stands for {other} too.",
            Code("@specialize")
        )
    });
    let mut marks = snapshot.lr_form().marks.iter().flat_map(|marks| marks.all());
    let forks = marks.any(|mark| matches!(mark.effect, Effect::Group(_))).then(|| {
        prose!(
            "Actions that share a {} marker are no conflict: they stay in one cell, and the parser tries each.",
            Code("~")
        )
    });
    action.into_iter().chain(rest).chain(spelling).chain(forks).collect()
}

/// A column for each symbol, unless that makes more than `most_cells`.
pub fn grid(snapshot: &Snapshot, table: &Table, most_cells: usize) -> Option<Grid> {
    let (tokens, rules) = (snapshot.grammar().all_terminals(), goto_columns(snapshot));
    if table.automaton.size().saturating_mul(tokens.len() + rules.len()) > most_cells {
        return None;
    }
    let names =
        tokens.clone().map(|token| snapshot.token(token)).chain(rules.iter().map(|&rule| snapshot.lr_name(rule)));
    let cells = |state: StateId| {
        let filled = row(snapshot, table, state);
        let ways =
            |actions: &Vec<Action>| Cell::Ways(actions.iter().map(|&action| abbreviation(snapshot, action)).collect());
        let actions = tokens.clone().map(|token| filled.get(&token).map(ways).unwrap_or_default());
        let goto = |&rule: &LrSymbol| {
            table.automaton.target(&table.lr_form, state, rule).map(|target| Cell::Number(target.index()))
        };
        std::iter::once(Cell::Number(state.index()))
            .chain(actions)
            .chain(rules.iter().map(|rule| goto(rule).unwrap_or_default()))
            .collect()
    };
    let header = std::iter::once(Cell::Label("State")).chain(names.map(Cell::symbol)).collect();
    let groups = vec![("ACTION", tokens.len()), ("GOTO", rules.len())];
    Some(Grid { groups, ..Grid::new(header, table.automaton.states().map(cells).collect()) })
}

/// The tokens of a row of ACTION, gathered by what they call for.
pub fn by_actions(snapshot: &Snapshot, table: &Table, state: StateId) -> BTreeMap<Vec<Action>, Vec<TerminalId>> {
    let mut gathered: BTreeMap<_, Vec<TerminalId>> = BTreeMap::new();
    row(snapshot, table, state)
        .into_iter()
        .for_each(|(token, actions)| gathered.entry(actions).or_default().push(token));
    gathered
}

/// The same table with a row for each action, for when the symbols are too many for columns.
pub fn list(snapshot: &Snapshot, table: &Table) -> Grid {
    let mut rows = Vec::new();
    for state in table.automaton.states() {
        let mut label = Cell::Number(state.index());
        for (actions, tokens) in by_actions(snapshot, table, state) {
            let tokens = Cell::Symbols(snapshot.members(tokens.into_iter(), false, usize::MAX));
            rows.push(vec![
                std::mem::take(&mut label),
                tokens,
                Cell::Ways(actions.into_iter().map(|action| in_words(snapshot, action)).collect()),
            ]);
        }
        for &(rule, target) in table.automaton.gotos.get(state.index()) {
            let goto = Cell::symbol(format!("go to {}", target.index()));
            rows.push(vec![std::mem::take(&mut label), Cell::symbol(snapshot.lr_name(rule)), goto]);
        }
    }
    Grid::titled(&["State", "On", "Action"], rows)
}
