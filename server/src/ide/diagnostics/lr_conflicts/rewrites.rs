//! The search for the smallest rewrite that takes a conflict away and keeps the language.
//!
//! A conflict is a reduction that comes too early, so each step puts one off. A step may only move the conflict, and the
//! next then starts from where it has gone.

use std::collections::BTreeSet;

use super::progress::Baseline;
use super::{operator_levels, steps};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Prose, count, list, prose};
use crate::base::text::apply;
use crate::grammar::RuleId;
use crate::ide::build::objection_to_edit;
use crate::ide::compare::unmatched;
use crate::rewrite;
use crate::snapshot::lr_conflicts::{LrConflict, Tally};
use crate::snapshot::operators::Operators;
use crate::snapshot::{Patience, Snapshot};
use crate::tools::{List, Restructured, Restructuring};

pub struct Rewrite {
    pub title: Prose,
    pub result: Restructured,
}

impl Rewrite {
    /// "Write `A → b c` in place of `A → B c` and `B → b`."
    pub fn spelt_out(&self, old: &Snapshot) -> Prose {
        let only_in = |file: &Snapshot, other: &Snapshot| {
            let ways = BTreeSet::from_iter(
                unmatched(file, other).into_iter().map(|way| file.grammar().written_production(way)),
            );
            list(ways.into_iter().map(|way| file.brief_production(way)), "and")
        };
        prose!("Write {} in place of {}.", only_in(&self.result.snapshot, old), only_in(old, &self.result.snapshot))
    }
}

/// The steps that it takes to read an edited text and build its table. Even the smallest counts as one of the tries.
pub fn cost_of_try(snapshot: &Snapshot, conflict: &LrConflict) -> usize {
    (snapshot.reading_cost() + conflict.table.entries()).max(limits::CURE_STEPS / limits::CURE_TRIES)
}

/// A grammar on the way.
struct Attempt {
    result: Restructured,
    /// What has been done, in words that can follow "and".
    said: Vec<Prose>,
    /// The conflicts that are still to go.
    left: Vec<LrConflict>,
    conflicts: usize,
    /// It has made a list right-recursive, which the parser must then hold whole on its stack.
    deepens_stack: bool,
    /// The names of the nodes that the parser's tree no longer has, or has in other places.
    changed_nodes: BTreeSet<String>,
}

/// `None` if none was found. Whatever is returned has been built, and has neither this conflict nor a new one.
pub fn cure(snapshot: &Snapshot, conflict: &LrConflict, budget: &mut Budget) -> Option<Rewrite> {
    if snapshot.syntax.has_syntax_errors() {
        return None;
    }
    let hides_operators = Operators::of(snapshot, &conflict.table).rule_of_operators(conflict).is_some();
    let baseline = Baseline::of(snapshot, conflict, hides_operators);
    let cost = cost_of_try(snapshot, conflict);
    let mut search = Search { original: snapshot, baseline, hides_operators, cost, budget };
    let mut attempts = search.next(snapshot, conflict, None);
    for _ in 1..limits::CURE_REWRITES {
        if attempts.iter().any(|attempt| attempt.left.is_empty()) {
            break;
        }
        attempts.sort_by_key(|attempt| (attempt.conflicts, attempt.result.snapshot.grammar().size()));
        attempts =
            attempts.iter().flat_map(|from| search.next(&from.result.snapshot, &from.left[0], Some(from))).collect();
    }
    let merit = |attempt: &Attempt| {
        (
            attempt.result.obstacle.is_some(),
            attempt.changed_nodes.len(),
            attempt.deepens_stack,
            attempt.conflicts,
            attempt.result.snapshot.grammar().size(),
        )
    };
    let best = attempts.into_iter().filter(|attempt| attempt.left.is_empty()).min_by_key(merit)?;
    let settled = count(Tally::of_table(snapshot, &conflict.table).total() - best.conflicts, "conflict");
    let steps = best.said.iter().cloned().reduce(|before, step| prose!("{before}, and {step}"))?;
    let aim = if hides_operators { "each operator has its own precedence" } else { "the parser decides later" };
    let kept = if hides_operators { "" } else { ", and keeps the language" };
    let price = (!best.changed_nodes.is_empty())
        .then(|| prose!(", but changes the tree's {} nodes", list(best.changed_nodes.iter(), "and")));
    let title = prose!("{}, so that {aim} (settles {settled}{kept}{})", steps.capitalised(), price.unwrap_or_default());
    Some(Rewrite { title, result: best.result })
}

struct Search<'a> {
    original: &'a Snapshot,
    baseline: Baseline,
    hides_operators: bool,
    /// Of one attempt.
    cost: usize,
    budget: &'a mut Budget,
}

impl Search<'_> {
    /// What one more step can make of a conflict. `snapshot` is that of the `earlier` attempt, if there is one.
    fn next(&mut self, snapshot: &Snapshot, conflict: &LrConflict, earlier: Option<&Attempt>) -> Vec<Attempt> {
        let operators = Operators::of(snapshot, &conflict.table);
        let steps = match operators.rule_of_operators(conflict) {
            Some(rule) => steps::freeing_operators(snapshot, conflict, rule),
            None if operators.clashes(&conflict.clashes).is_empty() => steps::putting_off(snapshot, conflict),
            None if self.hides_operators => return Vec::from_iter(self.rank(snapshot, &operators, conflict, earlier)),
            None => Vec::new(),
        };
        let attempt = |step: Restructuring| {
            self.budget.spend(self.cost).ok()?;
            let mut attempt = self.judge(rewrite::restructure(snapshot, &step)?, words(snapshot, &step), earlier)?;
            attempt.deepens_stack |=
                matches!(step, Restructuring::Turn(rule) if is_left_recursive_list(snapshot, rule));
            let (Restructuring::Inline(rule, _) | Restructuring::SpellOutEmpty(rule) | Restructuring::Turn(rule)) =
                step;
            attempt.changed_nodes.extend(snapshot.tool().node_name(snapshot, rule).map(String::from));
            Some(attempt)
        };
        steps.into_iter().filter_map(attempt).collect()
    }

    /// Operators that have come out of their rule may have no level yet.
    fn rank<'s>(
        &mut self,
        snapshot: &'s Snapshot,
        operators: &Operators<'s>,
        conflict: &LrConflict,
        earlier: Option<&Attempt>,
    ) -> Option<Attempt> {
        self.budget.spend(self.cost).ok()?;
        let (title, edits) = operator_levels::cures(snapshot, operators, conflict).into_iter().next()?;
        let result = Restructured { snapshot: snapshot.with_text(apply(&snapshot.text, &edits)), obstacle: None };
        self.judge(result, title.uncapitalised(), earlier)
    }

    fn judge(&self, mut result: Restructured, step: Prose, earlier: Option<&Attempt>) -> Option<Attempt> {
        result.obstacle = earlier.and_then(|earlier| earlier.result.obstacle.clone()).or(result.obstacle);
        let new = &result.snapshot;
        let table = new.table_for_verdict(self.baseline.method, Patience::Wait).ok()?;
        let (left, conflicts) = (self.baseline.conflicts_left(new, table), Tally::of_table(new, table).total());
        if !rewrite::reads_as_well(self.original, new) || (left.is_empty() && !self.baseline.is_improved_by(new, table))
        {
            return None;
        } else if left.is_empty() && result.obstacle.is_none() {
            result.obstacle = objection_to_edit(self.original, new);
        }
        let said = earlier.iter().flat_map(|earlier| earlier.said.clone()).chain([step]).collect();
        Some(Attempt {
            result,
            said,
            left,
            conflicts,
            deepens_stack: earlier.is_some_and(|earlier| earlier.deepens_stack),
            changed_nodes: earlier.map(|earlier| earlier.changed_nodes.clone()).unwrap_or_default(),
        })
    }
}

fn is_left_recursive_list(snapshot: &Snapshot, rule: RuleId) -> bool {
    List::of(snapshot.grammar(), rule).is_some_and(|list| list.is_left_recursive)
}

fn words(snapshot: &Snapshot, step: &Restructuring) -> Prose {
    let grammar = snapshot.grammar();
    match step {
        Restructuring::Inline(rule, users) if *users == steps::all_users(snapshot, *rule) => {
            prose!("inline {}", snapshot.rule_code(*rule))
        }
        Restructuring::Inline(rule, users) => {
            let owners = BTreeSet::from_iter(users.iter().map(|&user| grammar.productions[user].rule));
            let owners = list(owners.iter().map(|&owner| snapshot.rule_name(owner)), "and");
            prose!("inline {} in {owners}", snapshot.rule_code(*rule))
        }
        Restructuring::SpellOutEmpty(rule) => {
            prose!("spell out the empty alternative of {}", snapshot.rule_code(*rule))
        }
        Restructuring::Turn(rule) => {
            let side = if is_left_recursive_list(snapshot, *rule) { "right" } else { "left" };
            prose!("make {} {side}-recursive", snapshot.rule_code(*rule))
        }
    }
}
