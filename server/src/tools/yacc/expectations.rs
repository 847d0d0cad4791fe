//! What Bison makes of the conflicts of a yacc file, given its `%expect` lines.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::lr::{Action, Clash, LrMethod, Table};
use crate::base::codes::DiagnosticCode;
use crate::base::index::Id;
use crate::base::prose::{Code, Remark, list, prose};
use crate::base::text::Edit;
use crate::grammar::lr_form::{LrProduction, Role};
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::{LrConflictKind, Tally};
use crate::syntax::formats::yacc::{Dialect, YaccTree};
use crate::syntax::{Count, Expected, Note};
use crate::tools::{Cure, Expectations, Standing};

impl YaccTree {
    /// `%expect` speaks of Bison's own method, and says nothing of another.
    fn speaks_of(&self, snapshot: &Snapshot, table: &Table) -> bool {
        snapshot.tools_method() == Some(table.method) || snapshot.replaces_ielr()
    }

    /// To Bison, only a GLR parser may have reduce/reduce conflicts by design, and to expect one kind is to expect none of the
    /// other.
    fn stated(&self, expected: Expected, kind: LrConflictKind) -> Option<Count> {
        let reduce_reduce = if self.may_expect_reductions() { expected.reduce_reduce } else { None };
        let (own, other) = match kind {
            LrConflictKind::ShiftReduce => (expected.shift_reduce, reduce_reduce),
            LrConflictKind::ReduceReduce => (reduce_reduce, expected.shift_reduce),
        };
        if self.dialect == Dialect::Byacc { own } else { own.or(other.map(|other| Count { number: 0, ..other })) }
    }

    fn may_expect_reductions(&self) -> bool {
        self.is_glr || self.dialect == Dialect::Byacc
    }

    /// Where precedence meets several reductions for one token, byacc takes them in another order than Bison.
    fn counts_otherwise(&self, table: &Table) -> bool {
        self.dialect == Dialect::Byacc
            && table.resolutions().iter().any(|settled| {
                let mut others = table
                    .automaton
                    .reductions
                    .get(settled.state.index())
                    .iter()
                    .filter(|&&way| way != settled.production);
                others.any(|&way| table.reduced_on(settled.state, way).any(|token| token == settled.token))
            })
    }

    /// The productions that lose every conflict that they are in.
    pub(super) fn never_reduced(&self, snapshot: &Snapshot, table: &Table) -> Vec<Note> {
        let mut losers: BTreeSet<LrProduction> = table.resolutions().iter().map(|settled| settled.production).collect();
        // Unless it is expected, a conflict has a squiggle of its own at the same place.
        for clash in table.clashes() {
            _ = if self.expected.shift_reduce.is_some() {
                losers.insert(clash.production)
            } else {
                losers.remove(&clash.production)
            };
        }
        if self.is_glr || self.dialect.tool().is_none() || !self.speaks_of(snapshot, table) {
            return Vec::new();
        }
        for state in table.automaton.states().filter(|&state| table.is_reachable(state)) {
            for &way in table.automaton.reductions.get(state.index()) {
                let is_taken = |token| table.actions(state, token).first() == Some(&Action::Reduce(way));
                if losers.contains(&way) && table.reduced_on(state, way).any(is_taken) {
                    losers.remove(&way);
                }
            }
        }
        let note = |way| {
            let message = prose!(
                "The parser never reduces {}: it loses each conflict that it is in.",
                Code(snapshot.brief_lr_production(way))
            );
            Note::new(DiagnosticCode::NoEffect, snapshot.lr_span(way), message)
        };
        losers.into_iter().map(note).collect()
    }

    pub(super) fn judge(&self, snapshot: &Snapshot, table: &Table) -> Expectations {
        let found = match self.dialect {
            _ if snapshot.replaces_ielr() => tally_by_core(table),
            Dialect::Byacc => tally_by_winner(table),
            _ => Tally::of_table(snapshot, table),
        };
        let mut judged = Expectations::all(Standing::Unforeseen, found);
        if !self.speaks_of(snapshot, table) {
            return judged;
        }

        for kind in LrConflictKind::ALL {
            let Some(count) = self.stated(self.expected, kind) else { continue };
            // IELR may count a conflict in more states than we do, but it has one only where LR(1) has.
            let is_certain = !snapshot.replaces_ielr()
                || (table.method == LrMethod::Lr1 && (count.number == 0 || found.get(kind) == 0));
            if self.counts_otherwise(table) {
                judged.unsure = Some(prose!("how byacc counts its conflicts"));
            } else if count.number == found.get(kind) || snapshot.syntax.has_syntax_errors() {
                judged.standings[kind as usize] = Standing::Expected;
            } else if is_certain {
                judged.standings[kind as usize] = Standing::Refused;
                judged.broken.push(self.complaint("the grammar", kind, count, found.get(kind)));
            } else {
                judged.unsure = Some(prose!("how IELR counts its conflicts"));
            }
        }
        if !snapshot.replaces_ielr() {
            self.check_productions(snapshot, table, &mut judged.broken);
        }
        judged
    }

    /// Makes `%expect` say how many conflicts there are, if Bison would then build the file.
    pub(super) fn expect_all(&self, snapshot: &Snapshot, table: &Table) -> Option<Cure> {
        let found = self.judge(snapshot, table).found;
        if !self.speaks_of(snapshot, table)
            || (found.reduce_reduce > 0 && !self.may_expect_reductions())
            || matches!(self.dialect, Dialect::Goyacc | Dialect::Jison)
            || self.counts_otherwise(table)
        {
            return None;
        }
        let stated = |keyword: &str, old: Option<Count>, number: usize| {
            let line = format!("{keyword} {number}");
            let edit = match old {
                _ if old.map_or(0, |old| old.number) == number => return None,
                Some(old) => Edit::replace(old.span, &line),
                None => self.add_declaration(&snapshot.text, &line)?,
            };
            Some((line, edit))
        };
        let shift_reduce = stated("%expect", self.expected.shift_reduce, found.shift_reduce);
        let reduce_reduce = stated("%expect-rr", self.expected.reduce_reduce, found.reduce_reduce);
        let (lines, edits): (Vec<String>, Vec<Edit>) = shift_reduce.into_iter().chain(reduce_reduce).unzip();
        let title = prose!("Expect {} ({})", found.words(), list(lines.iter(), "and"));
        (!edits.is_empty()).then_some((title, edits))
    }

    fn complaint(&self, subject: &str, kind: LrConflictKind, expected: Count, found: usize) -> Remark {
        let tool = self.dialect.tool().unwrap_or("Bison");
        let message = prose!(
            "{tool} will refuse the file: {subject} has {}, and this expects {}.",
            kind.count(found),
            expected.number
        );
        Remark { span: expected.span, message }
    }

    /// An `%expect` within an alternative is checked too, but silences nothing.
    fn check_productions(&self, snapshot: &Snapshot, table: &Table, broken: &mut Vec<Remark>) {
        let mut tallies = None;
        for production in table.lr_form.all_productions() {
            let expected = expected_of(snapshot, production);
            for kind in LrConflictKind::ALL {
                let Some(count) = self.stated(expected, kind) else { continue };
                let tallies = tallies.get_or_insert_with(|| tally_by_production(table));
                let found = tallies.get(&production).map_or(0, |tally| tally.get(kind));
                broken.extend((found != count.number).then(|| self.complaint("this production", kind, count, found)));
            }
        }
    }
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

/// byacc counts each reduction that loses, by the kind of the action that wins.
fn tally_by_winner(table: &Table) -> Tally {
    let cells: FxHashSet<_> = table.clashes().iter().map(|clash| (clash.state, clash.token)).collect();
    let mut tally = Tally::default();
    for actions in cells.into_iter().map(|(state, token)| table.actions(state, token)) {
        let kind = if matches!(actions.first(), Some(Action::Reduce(_))) {
            &mut tally.reduce_reduce
        } else {
            &mut tally.shift_reduce
        };
        *kind += actions.len().saturating_sub(1);
    }
    tally
}
