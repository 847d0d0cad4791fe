//! What an edit to the precedence does to the parser: the conflicts that it settles, and the input that it loses.

use crate::analysis::lr::{Action, ShiftReduceParser, Table, Way};
use crate::base::limits;
use crate::base::prose::{Code, Prose, count, cut, prose};
use crate::base::text::{Edit, apply};
use crate::explain::lr::evidence::LrEvidenceFinder;
use crate::rewrite;
use crate::snapshot::lr_conflicts::{LrConflict, Tally};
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
    Some(prose!(" (settles {}{})", count(settled, "conflict"), loss.or(rejected).unwrap_or_default()))
}

/// A sentence of the conflict that the new parser rejects. Where the two ways have different sentences, precedence
/// decides between them before it can know.
fn lost_sentence(snapshot: &Snapshot, conflict: &LrConflict, edited: &Snapshot, table: &Table) -> Option<Prose> {
    let evidence = LrEvidenceFinder::new(snapshot, conflict.table.clone()).inspect(conflict).ok()?.evidence;
    let lost = evidence.ways.iter().find(|way| !way.is_overruled && is_rejected(edited, table, way))?;
    Some(prose!(
        ", but the parser then rejects {}",
        Code(cut(&snapshot.sentence(snapshot.grammar().without_end(&lost.sentence)), 60))
    ))
}

/// At any conflict that is left, we cannot say.
fn is_rejected(edited: &Snapshot, table: &Table, way: &Way) -> bool {
    let (mut parser, mut read) = (ShiftReduceParser::new(table, edited.origins(), way.start), 0);
    for _ in 0..limits::TRACE_MOVES {
        match parser.actions(way.sentence.get(read).copied().unwrap_or(table.lr_form.end()))[..] {
            [] => return true,
            [action @ (Action::Shift(_) | Action::Reduce(_))] => {
                read += usize::from(matches!(action, Action::Shift(_)));
                parser.take(action);
            }
            _ => return false,
        }
    }
    false
}
