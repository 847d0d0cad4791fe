//! What each marker of a Lezer file settles.

use std::collections::{BTreeMap, BTreeSet};

use super::{distinct, reduced};
use crate::analysis::lr::{MarkerUse, Table, Verdict};
use crate::base::prose::{Code, Prose, prose};
use crate::snapshot::Snapshot;
use crate::syntax::MarkerId;

/// The markers that could all be removed with no change to the parser. One in a rule that is never built is not among
/// them, since that rule is faded whole.
pub fn idle_markers(table: &Table) -> Vec<MarkerId> {
    let Some(marks) = &table.lr_form.marks else { return Vec::new() };
    let mut idle: BTreeSet<MarkerId> = marks.all().iter().map(|mark| mark.marker).collect();
    table.marker_uses().iter().map(|used| &used.marker).chain(&marks.shared).for_each(|marker| _ = idle.remove(marker));
    idle.into_iter().collect()
}

/// A line for each production and verdict in which one of the markers has a hand.
pub fn settled_by(snapshot: &Snapshot, table: &Table, markers: &[MarkerId]) -> Vec<Prose> {
    const MOST_LINES: usize = 10;
    let mut gathered: BTreeMap<_, Vec<&MarkerUse>> = BTreeMap::new();
    for used in table.marker_uses().iter().filter(|used| markers.contains(&used.marker)) {
        let place = snapshot.lr_span(used.production);
        let is_elsewhere =
            markers.iter().all(|&marker| !place.contains(snapshot.syntax.hints.lezer.markers[marker].span));
        gathered.entry((is_elsewhere, place, outcome(snapshot, used.verdict).plain())).or_default().push(used);
    }
    let line = |same: &Vec<&MarkerUse>| {
        let tokens = snapshot.token_list(&distinct(same.iter().map(|used| used.token)), "or");
        let (production, outcome) = (reduced(snapshot, same[0].production), outcome(snapshot, same[0].verdict));
        let place = if same[0].verdict == Verdict::CutOff { "In" } else { "After" };
        prose!("{place} {production}, on {tokens}, {outcome}.")
    };
    let more = (gathered.len() > MOST_LINES).then(|| prose!("And {} more like these.", gathered.len() - MOST_LINES));
    let lines: Vec<Prose> = gathered.values().take(MOST_LINES).map(line).chain(more).collect();
    match &table.lr_form.marks {
        _ if !lines.is_empty() => lines,
        Some(marks) if markers.iter().any(|marker| marks.shared.contains(marker)) => {
            vec![prose!("It makes this loop or rule the same as another, and the generator builds one for both.")]
        }
        _ => vec![prose!("It settles no conflict.")],
    }
}

fn outcome(snapshot: &Snapshot, verdict: Verdict) -> Prose {
    let other = |rival| Code(snapshot.brief_lr_production(rival));
    match verdict {
        Verdict::WinsOver(None) => prose!("the parser reduces"),
        Verdict::WinsOver(Some(rival)) => prose!("the parser reduces this and not {}", other(rival)),
        Verdict::LosesToShift => prose!("the parser shifts"),
        Verdict::Forks(None) => prose!("the parser tries both to reduce and to shift"),
        Verdict::Forks(Some(rival)) => prose!("the parser tries both this and {}", other(rival)),
        Verdict::Ties(_) => prose!("both sides have the same level, and the conflict stays"),
        Verdict::CutOff => prose!("the cut drops this production"),
    }
}
