//! Why a cell of ACTION or GOTO holds what it holds, or nothing.

use super::states::{self, State, StateItem, Then};
use super::tables::in_words;
use crate::analysis::SetKind;
use crate::analysis::lr::{Action, LrMethod, StateId, Table};
use crate::base::index::Id;
use crate::base::prose::{Code, Prose, Remark, prose};
use crate::explain::reasons::{self, Explanation};
use crate::grammar::lr_form::{LrForm, LrSymbol, Role};
use crate::snapshot::Snapshot;

const MOST_ITEMS: usize = 50;

pub fn cell(snapshot: &Snapshot, table: &Table, id: StateId, column: LrSymbol) -> Explanation {
    let (lr_form, state) = (&table.lr_form, State::of(table, id, usize::MAX));
    let (name, number) = (Code(snapshot.lr_name(column)), id.index());
    let token = lr_form.terminal(column).map(|terminal| snapshot.origins().token_of(terminal));
    let column = token.map_or(column, LrForm::symbol);
    let wanted = Vec::from_iter(token.into_iter().flat_map(|token| table.unsettled_actions(id, token)));
    let is_cause = |listed: &&StateItem| match (lr_form.after_dot(listed.item), listed.then) {
        (None, Then::Act(action)) => wanted.contains(&action),
        (next, _) => next == Some(column),
    };
    let mut steps = Vec::new();
    for listed in state.items.iter().filter(is_cause).take(MOST_ITEMS) {
        steps.push(remark(snapshot, listed, calls_for(snapshot, table, listed, column)));
        if let (LrMethod::Slr, Then::Act(Action::Reduce(_)), Some(token)) = (table.method, listed.then, token)
            && let Role::Written(rule) = snapshot.role(lr_form.head_of(listed.item))
        {
            steps.append(&mut reasons::short_chain(
                snapshot,
                SetKind::Follow,
                rule,
                token,
                &mut reasons::chain_budget(snapshot),
            ));
        }
    }
    if steps.is_empty() {
        let shown = state.items.iter().take(MOST_ITEMS);
        steps.extend(shown.map(|listed| remark(snapshot, listed, waits_for(snapshot, table, listed))));
    }
    for settled in table.resolutions_in(id).iter().filter(|settled| Some(settled.token) == token) {
        let message =
            prose!("Precedence decides: {}.", states::decision(snapshot, settled.production, settled.outcome));
        steps.push(Remark { span: snapshot.lr_span(settled.production), message });
    }
    let entries = match token {
        Some(token) => Vec::from_iter(table.actions(id, token).into_iter().map(|action| in_words(snapshot, action))),
        None => {
            Vec::from_iter(table.automaton.target(lr_form, id, column).map(|target| Then::GoTo(target).words(snapshot)))
        }
    };
    let headline = match (&entries[..], token) {
        ([], Some(_)) => prose!("In state {number}, {name} is a syntax error."),
        ([], None) => prose!("No item of state {number} has its dot before {name}, so the cell is empty."),
        ([only], _) => prose!("In state {number}, {name} calls for {only}."),
        (_, Some(token)) if snapshot.goes_each_way(table, id, token) => {
            prose!("In state {number}, {name} calls for {}. The parser tries each.", entries.join(", and for "))
        }
        _ => prose!("In state {number}, {name} calls for {}. That is a conflict.", entries.join(", and for ")),
    };
    Explanation { holds: !entries.is_empty(), headline, contributors: Vec::new(), steps }
}

fn remark(snapshot: &Snapshot, listed: &StateItem, rest: Prose) -> Remark {
    Remark {
        span: snapshot.item_span(listed.item),
        message: prose!("{} {rest}.", Code(snapshot.brief_item(listed.item))),
    }
}

fn calls_for(snapshot: &Snapshot, table: &Table, listed: &StateItem, column: LrSymbol) -> Prose {
    let (name, then) = (Code(snapshot.lr_name(column)), listed.then.words(snapshot));
    match (listed.then, table.method) {
        _ if table.lr_form.after_dot(listed.item).is_some() => prose!("has its dot before {name}: {then}"),
        (Then::Act(Action::Accept), _) => prose!("is finished, and the input ends: {then}"),
        (_, LrMethod::Lr0) => prose!("is finished, and LR(0) looks at no token: {then}"),
        (_, LrMethod::Slr) => {
            let set = Code(format!("FOLLOW({})", snapshot.lr_name(table.lr_form.head_of(listed.item))));
            prose!("is finished, and {name} is in {set}: {then}")
        }
        _ => prose!("is finished, and {name} is among its lookaheads: {then}"),
    }
}

fn waits_for(snapshot: &Snapshot, table: &Table, listed: &StateItem) -> Prose {
    match (table.lr_form.after_dot(listed.item), &listed.lookaheads) {
        (Some(next), _) => prose!("waits for {}", Code(snapshot.lr_name(next))),
        (None, Some(tokens)) => prose!("is finished, and wants {} next", snapshot.token_list(tokens, "or")),
        (None, None) => prose!("is finished"),
    }
}
