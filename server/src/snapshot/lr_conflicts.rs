//! The conflicts of a table, gathered by cause: the production that would be reduced.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::lr::{Clash, StateId, Table};
use crate::base::prose::{Code, Prose, Remark, count, prose};
use crate::base::text::Span;
use crate::grammar::lr_form::{Item, LrProduction, Role};
use crate::grammar::{ProductionId, TerminalId};
use crate::snapshot::Snapshot;
use crate::syntax::PrecedenceStyle;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LrConflictKind {
    ShiftReduce,
    ReduceReduce,
}

/// All clashes of one kind that one written production or mid-rule action loses, in whatever states and on whatever
/// tokens. Of two reductions, the later one loses.
#[derive(Clone)]
pub struct LrConflict {
    pub table: Arc<Table>,
    pub kind: LrConflictKind,
    pub span: Span,
    /// Never empty.
    pub clashes: Vec<Clash>,
    /// Where it is shown to people for others too: the conflicts that have the same cause.
    pub alike: Vec<Arc<LrConflict>>,
}

impl std::fmt::Debug for LrConflict {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:?} at {:?}", self.kind, self.span)
    }
}

/// How many conflicts there are. A shift and two reductions on one token are two.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Tally {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl LrConflictKind {
    pub const ALL: [Self; 2] = [Self::ShiftReduce, Self::ReduceReduce];

    pub fn of(clash: &Clash) -> Self {
        if clash.rival.is_some() { Self::ReduceReduce } else { Self::ShiftReduce }
    }

    /// `2 shift/reduce conflicts`.
    pub fn count(self, number: usize) -> String {
        count(number, if self == Self::ShiftReduce { "shift/reduce conflict" } else { "reduce/reduce conflict" })
    }
}

impl Tally {
    pub fn of<'c>(clashes: impl IntoIterator<Item = &'c Clash>) -> Self {
        clashes.into_iter().fold(Self::default(), |tally, clash| match clash.rival {
            None => Self { shift_reduce: tally.shift_reduce + 1, ..tally },
            Some(_) => Self { reduce_reduce: tally.reduce_reduce + 1, ..tally },
        })
    }

    /// For the line above a table. It says so where `check` gives another number.
    pub fn words_for_states(snapshot: &Snapshot, table: &Table) -> String {
        let differs = snapshot.counts_by_production(table) && !table.clashes().is_empty();
        Self::of(table.clashes()).words() + if differs { " (counted for each state and token)" } else { "" }
    }

    /// The states of a table that is only for the verdict are ours, so there each cause counts once.
    pub fn of_table(snapshot: &Snapshot, table: &Table) -> Self {
        let mut causes = FxHashSet::default();
        let is_counted = |clash: &&Clash| {
            !table.is_for_verdict || causes.insert((snapshot.lr_span(clash.production), clash.rival.is_some()))
        };
        Self::of(table.clashes().iter().filter(is_counted))
    }

    pub fn get(self, kind: LrConflictKind) -> usize {
        if kind == LrConflictKind::ShiftReduce { self.shift_reduce } else { self.reduce_reduce }
    }

    pub fn total(self) -> usize {
        self.shift_reduce + self.reduce_reduce
    }

    /// `2 shift/reduce and 1 reduce/reduce conflict`.
    pub fn words(self) -> String {
        match (self.shift_reduce, self.reduce_reduce) {
            (0, 0) => "no conflict".into(),
            (only, 0) => LrConflictKind::ShiftReduce.count(only),
            (0, only) => LrConflictKind::ReduceReduce.count(only),
            (first, second) => format!("{first} shift/reduce and {}", LrConflictKind::ReduceReduce.count(second)),
        }
    }
}

impl LrConflict {
    /// In file order.
    pub fn all(snapshot: &Snapshot, table: &Arc<Table>) -> Vec<Self> {
        let mut by_cause: BTreeMap<(Span, LrConflictKind), Vec<Clash>> = BTreeMap::new();
        for clash in table.clashes() {
            by_cause.entry((snapshot.lr_span(clash.production), LrConflictKind::of(clash))).or_default().push(*clash);
        }
        by_cause
            .into_iter()
            .map(|((span, kind), clashes)| Self { table: table.clone(), kind, span, clashes, alike: Vec::new() })
            .collect()
    }

    pub fn production(&self) -> LrProduction {
        self.clashes[0].production
    }

    /// The written production, unless the conflict is of a mid-rule action in it.
    pub fn written(&self, snapshot: &Snapshot) -> Option<ProductionId> {
        if is_action(snapshot, self.production()) { None } else { snapshot.origins().written[self.production()] }
    }

    pub fn states(&self) -> Vec<StateId> {
        Clash::states(&self.clashes)
    }

    pub fn tokens(&self) -> Vec<TerminalId> {
        distinct(self.clashes.iter().map(|clash| clash.token))
    }

    /// The items that ask for the other action, one for each place in the file, in file order.
    pub fn rivals(&self, snapshot: &Snapshot, most: usize) -> Vec<Item> {
        const MOST_CLASHES: usize = 500;
        const MOST_UNBEGUN: usize = 3;
        let items = self.clashes.iter().take(MOST_CLASHES).flat_map(|&clash| self.table.rival_items(clash));
        let mut places = FxHashSet::default();
        // Any number of productions can start with the token, and a few of those say as much as all.
        let mut unbegun = 0..MOST_UNBEGUN;
        let mut is_new = |item: Item| places.insert(snapshot.item_span(item));
        let is_listed = |&item: &Item| is_new(item) && (self.table.lr_form.dot(item) > 0 || unbegun.next().is_some());
        let mut rivals: Vec<Item> = items.filter(is_listed).take(most).collect();
        rivals.sort_by_key(|&item| snapshot.item_span(item));
        rivals
    }

    pub fn message(&self, snapshot: &Snapshot) -> Prose {
        let (tokens, own) = (snapshot.token_list(&self.tokens(), "or"), reducing(snapshot, self.production()));
        let other = match self.clashes[0].rival {
            None if self.tokens() == [snapshot.grammar().end()] => prose!("or stop"),
            None => prose!("or shift"),
            Some(rival) if snapshot.lr_span(rival) == self.span => prose!("in two ways"),
            Some(rival) => prose!("or {}", reducing(snapshot, rival)),
        };
        prose!("With {tokens} next, the {} parser can {own} {other}.", self.table.method.title())
    }

    pub fn related(&self, snapshot: &Snapshot, most: usize) -> Vec<Remark> {
        let lr_form = snapshot.lr_form();
        let remark = |item: Item| {
            let message = match lr_form.after_dot(item) {
                Some(_) => prose!("It can shift here, in {}.", Code(snapshot.brief_item(item))),
                None if lr_form.is_start(lr_form.production_of(item)) => prose!("The input can end with this rule."),
                None if is_action(snapshot, lr_form.production_of(item)) => prose!("It can run this action instead."),
                None => prose!("It can reduce this instead."),
            };
            Remark { span: snapshot.item_span(item), message }
        };
        self.rivals(snapshot, most).into_iter().map(remark).collect()
    }
}

/// What a reduction finishes, as the user wrote it: a production, or a mid-rule action.
pub fn reduced(snapshot: &Snapshot, production: LrProduction) -> Prose {
    // With markers, one alternative can hold many inline rules, so the expansion says it better.
    let written = match snapshot.syntax.profile().precedence {
        PrecedenceStyle::Markers => None,
        PrecedenceStyle::Directives | PrecedenceStyle::Declarations => {
            snapshot.origins().written[production].map(|written| snapshot.brief_production(written))
        }
    };
    let quoted = Code(written.unwrap_or_else(|| snapshot.brief_lr_production(production)));
    if is_action(snapshot, production) { prose!("the mid-rule action in {quoted}") } else { prose!("{quoted}") }
}

/// "reduce `A → b`", or "run the mid-rule action in `A → b c`".
pub fn reducing(snapshot: &Snapshot, production: LrProduction) -> Prose {
    prose!("{} {}", if is_action(snapshot, production) { "run" } else { "reduce" }, reduced(snapshot, production))
}

pub fn is_action(snapshot: &Snapshot, production: LrProduction) -> bool {
    matches!(snapshot.role(snapshot.lr_form().productions[production].head), Role::Action { .. })
}

/// In order, and each once.
pub fn distinct(tokens: impl Iterator<Item = TerminalId>) -> Vec<TerminalId> {
    std::collections::BTreeSet::from_iter(tokens).into_iter().collect()
}
