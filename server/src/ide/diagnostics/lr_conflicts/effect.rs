//! What an edit to the precedence does to the parser: the conflicts that it settles, and the input that it loses.

use rustc_hash::FxHashSet;

use crate::analysis::lr::{Clash, Table, Way};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, count, cut, prose};
use crate::base::text::{Edit, apply};
use crate::explain::lr::evidence::LrEvidenceFinder;
use crate::rewrite;
use crate::snapshot::lr_conflicts::{LrConflict, Tally};
use crate::snapshot::operators::Operators;
use crate::snapshot::{Patience, Snapshot};
use crate::syntax::PrecedenceStyle;

/// What the new precedence achieves, for the action's title. `None` if it settles nothing or does harm.
pub fn effect(snapshot: &Snapshot, conflict: &LrConflict, edits: &[Edit]) -> Option<Prose> {
    /// Each try builds the table again, and a list of actions has several.
    const MOST_STATES: usize = 20_000;
    let before = snapshot.checked_table(Patience::Wait)?.ok()?;
    let edited = snapshot.with_text(apply(&snapshot.text, edits));
    if !rewrite::reads_as_well(snapshot, &edited) || !rewrite::has_same_shape(snapshot, &edited) {
        return None;
    } else if before.automaton.size() > MOST_STATES {
        return Some(Prose::default());
    }
    let after = edited.table_for_verdict(before.method, Patience::Wait).ok()?;
    let [old, new] =
        [(snapshot, before), (&edited, after)].map(|(snapshot, table)| Tally::of_table(snapshot, table).total());
    let settled = old.checked_sub(new).filter(|&settled| settled > 0)?;
    let rejected = lost_sentence(snapshot, conflict, &edited, after);
    // A marker can change how the generator expands the rules, so the productions cannot be compared.
    if snapshot.syntax.profile().precedence == PrecedenceStyle::Markers {
        return Some(prose!(" (settles {}{})", count(settled, "conflict"), rejected.unwrap_or_default()));
    }
    let lost = Vec::from_iter(before.reduced_productions().difference(&after.reduced_productions()).copied());
    // A parser already drops the reduction of a conflict. To lose any other production would be new harm.
    if lost.iter().any(|&way| before.clashes().iter().all(|clash| clash.production != way)) {
        return None;
    }
    let loss =
        lost.first().map(|&way| prose!(", but {} is then never reduced", Code(cut(&snapshot.lr_production(way), 50))));
    Some(prose!(" (settles {}{})", count(settled, "conflict"), rejected.or(loss).unwrap_or_default()))
}

/// A sentence that the new parser rejects. Where the two ways of a conflict have different sentences, precedence
/// decides between them before it can know. New levels can settle other conflicts than the one that they are meant for.
fn lost_sentence(snapshot: &Snapshot, conflict: &LrConflict, edited: &Snapshot, table: &Table) -> Option<Prose> {
    const MOST_OTHERS: usize = 3;
    let operators = Operators::of(snapshot, &conflict.table);
    let key = |file: &Snapshot, clash: &Clash| (file.origins().written[clash.production], clash.token);
    let left: FxHashSet<_> = table.clashes().iter().map(|clash| key(edited, clash)).collect();
    // Between two operators either action leads to a tree.
    let is_risky = |clash: &Clash| !left.contains(&key(snapshot, clash)) && operators.rival(*clash).is_none();
    let risky = |conflict: &LrConflict| {
        let mut tokens = FxHashSet::default();
        let clashes = Vec::from_iter(
            conflict.clashes.iter().filter(|clash| tokens.insert(clash.token)).copied().filter(is_risky),
        );
        (!clashes.is_empty()).then(|| LrConflict { clashes, ..conflict.clone() })
    };
    let others = LrConflict::all(snapshot, &conflict.table);
    let others = others.iter().filter(|other| other.span != conflict.span).filter_map(risky).take(MOST_OTHERS);
    let mut finder = None;
    let is_rejected =
        |way: &Way| way.is_rejected_by(table, |_, _, _| true, &mut Budget::new(limits::LR_TRIAL_STEPS)) == Ok(true);
    let lost = risky(conflict).into_iter().chain(others).find_map(|conflict| {
        let finder = finder.get_or_insert_with(|| LrEvidenceFinder::new(snapshot, conflict.table.clone()));
        let ways = finder.inspect(&conflict).ok()?.evidence.ways;
        let own = ways.iter().find(|way| !way.is_overruled && is_rejected(way)).map(|way| way.sentence.clone());
        let variant =
            |way: &Way| way.lost_variant(&conflict.table, table, &mut Budget::new(limits::LR_TRIAL_STEPS)).ok()?;
        own.or_else(|| ways.iter().find_map(variant))
    })?;
    let sentence = snapshot.sentence(snapshot.grammar().without_end(&lost));
    Some(prose!(", but the parser then rejects {}", Code(cut(&sentence, 60))))
}
