//! What Bison makes of the conflicts of a yacc file, given its `%expect` lines.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::lr::{Action, Clash, LrMethod, Table};
use crate::base::prose::{Remark, prose};
use crate::explain::lr::conflicts::{LrConflictKind, Tally};
use crate::grammar::lr_form::{LrProduction, Role};
use crate::snapshot::Snapshot;
use crate::syntax::{Count, Expected};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// Bison warns.
    Unforeseen,
    /// Bison is silent.
    Expected,
    /// Bison fails.
    Refused,
}

pub struct Expectations {
    pub found: Tally,
    /// By kind.
    standings: [Standing; 2],
    /// The `%expect` lines that make Bison fail.
    pub broken: Vec<Remark>,
}

impl Expectations {
    pub fn of(snapshot: &Snapshot, table: &Table) -> Self {
        let found = if snapshot.replaces_ielr() { tally_by_core(table) } else { Tally::of_table(snapshot, table) };
        // Lezer's generator has no default: it refuses a file with any conflict.
        let standing = if table.is_for_verdict { Standing::Refused } else { Standing::Unforeseen };
        let mut this = Self { found, standings: [standing; 2], broken: Vec::new() };
        if !are_for_table(snapshot, table) {
            return this;
        }
        let expected = in_force(snapshot, snapshot.syntax.hints.expected);
        for kind in LrConflictKind::ALL {
            let Some(count) = stated_or_zero(expected, kind) else { continue };
            // IELR may count a conflict in more states than we do, but it has one only where LR(1) has.
            let is_certain = !snapshot.replaces_ielr()
                || (table.method == LrMethod::Lr1 && (count.number == 0 || found.get(kind) == 0));
            if count.number == found.get(kind) || snapshot.syntax.has_syntax_errors() {
                this.standings[kind as usize] = Standing::Expected;
            } else if is_certain {
                this.standings[kind as usize] = Standing::Refused;
                this.broken.push(complaint("the grammar", kind, count, found.get(kind)));
            }
        }
        if !snapshot.replaces_ielr() {
            this.check_productions(snapshot, table);
        }
        this
    }

    pub fn standing(&self, kind: LrConflictKind) -> Standing {
        self.standings[kind as usize]
    }

    /// Whether there are conflicts, and `%expect` accounts for them all.
    pub fn are_met(&self) -> bool {
        let is_met = |kind| self.found.get(kind) == 0 || self.standing(kind) == Standing::Expected;
        self.found.total() > 0 && self.broken.is_empty() && LrConflictKind::ALL.into_iter().all(is_met)
    }

    /// An `%expect` within an alternative is checked too, but silences nothing.
    fn check_productions(&mut self, snapshot: &Snapshot, table: &Table) {
        let mut tallies = None;
        for production in table.lr_form.all_productions() {
            let expected = in_force(snapshot, expected_of(snapshot, production));
            for kind in LrConflictKind::ALL {
                let Some(count) = stated_or_zero(expected, kind) else { continue };
                let tallies = tallies.get_or_insert_with(|| tally_by_production(table));
                let found = tallies.get(&production).map_or(0, |tally| tally.get(kind));
                self.broken.extend((found != count.number).then(|| complaint("this production", kind, count, found)));
            }
        }
    }
}

/// `%expect` speaks of Bison's own method, and says nothing of another.
pub fn are_for_table(snapshot: &Snapshot, table: &Table) -> bool {
    snapshot.bisons_method() == Some(table.method) || snapshot.replaces_ielr()
}

/// Only a GLR parser may have reduce/reduce conflicts by design.
fn in_force(snapshot: &Snapshot, expected: Expected) -> Expected {
    Expected { reduce_reduce: expected.reduce_reduce.filter(|_| snapshot.syntax.hints.is_glr), ..expected }
}

/// To expect conflicts of one kind is to expect none of the other.
fn stated_or_zero(expected: Expected, kind: LrConflictKind) -> Option<Count> {
    let (own, other) = match kind {
        LrConflictKind::ShiftReduce => (expected.shift_reduce, expected.reduce_reduce),
        LrConflictKind::ReduceReduce => (expected.reduce_reduce, expected.shift_reduce),
    };
    own.or(other.map(|other| Count { number: 0, ..other }))
}

fn complaint(subject: &str, kind: LrConflictKind, expected: Count, found: usize) -> Remark {
    let message = prose!(
        "Bison will refuse the file: {subject} has {}, and this expects {}.",
        kind.count(found),
        expected.number
    );
    Remark { span: expected.span, message }
}

fn expected_of(snapshot: &Snapshot, production: LrProduction) -> Expected {
    if let Role::Action { expected, .. } = snapshot.role(snapshot.lr_form().productions[production].head) {
        return expected;
    }
    let alternative =
        snapshot.origins().written[production].and_then(|way| snapshot.grammar().productions[way].alternative);
    alternative.and_then(|id| snapshot.syntax.hints.of_alternative(id)).map(|hints| hints.expected).unwrap_or_default()
}

/// A production has a conflict with the shift, and one with each other reduction, in each cell that it shares.
fn tally_by_production(table: &Table) -> FxHashMap<LrProduction, Tally> {
    let cells: FxHashSet<_> = table.clashes().iter().map(|clash| (clash.state, clash.token)).collect();
    let mut tallies: FxHashMap<LrProduction, Tally> = FxHashMap::default();
    for actions in cells.into_iter().map(|(state, token)| table.actions(state, token)) {
        let shifts = actions.iter().filter(|action| !matches!(action, Action::Reduce(_))).count();
        for action in &actions {
            let Action::Reduce(production) = action else { continue };
            let tally = tallies.entry(*production).or_default();
            tally.shift_reduce += shifts;
            tally.reduce_reduce += actions.len() - shifts - 1;
        }
    }
    tallies
}

/// Counts a conflict once for all the copies of a state, which IELR would mostly merge.
fn tally_by_core(table: &Table) -> Tally {
    let mut seen = FxHashSet::default();
    let is_new = |clash: &&Clash| {
        seen.insert((table.automaton.kernel(clash.state), clash.token, clash.production, clash.rival.is_some()))
    };
    Tally::of(table.clashes().iter().filter(is_new))
}
