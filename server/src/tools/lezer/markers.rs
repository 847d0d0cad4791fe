//! The markers `!name` and `~name`: which are declared, and what each settles.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::cures::declare_precedence;
use crate::analysis::lr::{MarkerOutcome, MarkerUse, Table};
use crate::base::codes::{DiagnosticCode, Severity};
use crate::base::index::Id;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::snapshot::lr_conflicts::{distinct, reduced};
use crate::snapshot::{Patience, Snapshot};
use crate::syntax::formats::lezer::{LezerTree, PrecedenceName};
use crate::syntax::nearest_name;
use crate::syntax::{MarkerId, NameId, Note};
use crate::tools::Suggestions;

/// The markers that could all be removed with no change to the parser. One in a rule that is never built is not among
/// them, since that rule is faded whole.
pub fn idle_markers(table: &Table) -> Vec<MarkerId> {
    let Some(marks) = &table.lr_form.marks else { return Vec::new() };
    let mut idle: BTreeSet<MarkerId> = marks.all().iter().map(|mark| mark.marker).collect();
    table.marker_uses().iter().map(|used| &used.marker).chain(&marks.shared).for_each(|marker| _ = idle.remove(marker));
    idle.into_iter().collect()
}

/// A line for each production and verdict in which one of the markers has a hand.
fn settled_by(snapshot: &Snapshot, tree: &LezerTree, table: &Table, markers: &[MarkerId]) -> Vec<Prose> {
    const MOST_LINES: usize = 10;
    let mut gathered: BTreeMap<_, Vec<&MarkerUse>> = BTreeMap::new();
    for used in table.marker_uses().iter().filter(|used| markers.contains(&used.marker)) {
        let place = snapshot.lr_span(used.production);
        let is_elsewhere = markers.iter().all(|&marker| !place.contains(tree.markers[marker].span));
        gathered.entry((is_elsewhere, place, outcome(snapshot, used.verdict).plain())).or_default().push(used);
    }
    let line = |same: &Vec<&MarkerUse>| {
        let tokens = snapshot.token_list(&distinct(same.iter().map(|used| used.token)), "or");
        let (production, outcome) = (reduced(snapshot, same[0].production), outcome(snapshot, same[0].verdict));
        let place = if same[0].verdict == MarkerOutcome::CutOff { "In" } else { "After" };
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

fn outcome(snapshot: &Snapshot, verdict: MarkerOutcome) -> Prose {
    let other = |rival| Code(snapshot.brief_lr_production(rival));
    match verdict {
        MarkerOutcome::WinsOver(None) => prose!("the parser reduces"),
        MarkerOutcome::WinsOver(Some(rival)) => prose!("the parser reduces this and not {}", other(rival)),
        MarkerOutcome::LosesToShift => prose!("the parser shifts"),
        MarkerOutcome::Forks(None) => prose!("the parser tries both to reduce and to shift"),
        MarkerOutcome::Forks(Some(rival)) => prose!("the parser tries both this and {}", other(rival)),
        MarkerOutcome::Ties(_) => prose!("both sides have the same level, and the conflict stays"),
        MarkerOutcome::CutOff => prose!("the cut drops this production"),
    }
}

/// What the marker at the offset settles, or all the markers of the name that is declared there.
pub fn explain_at(snapshot: &Snapshot, tree: &LezerTree, offset: usize) -> Option<Vec<Prose>> {
    let all = || tree.markers.iter().enumerate().map(|(number, marker)| (MarkerId::new(number), marker));
    let (name, is_ambiguity, markers) = match all().find(|(_, marker)| marker.span.range().contains(&offset)) {
        Some((id, marker)) => (marker.name, marker.is_ambiguity, vec![id]),
        None => {
            let name = tree.precedences.iter().find(|declared| declared.span.range().contains(&offset))?.name;
            (
                name,
                false,
                all()
                    .filter(|(_, marker)| !marker.is_ambiguity && marker.name.name == name.name)
                    .map(|(id, _)| id)
                    .collect(),
            )
        }
    };
    let written = name.span.of(&snapshot.text);
    let title = if is_ambiguity {
        prose!("{} lets the parser try both ways where each has this marker.", Code(format!("~{written}")))
    } else {
        let position = tree.declaration_of(name.name)?;
        let entry = Code(format!("{written}{}", tree.precedences[position].kind.suffix()));
        prose!("{entry}, number {} of {} from the highest.", position + 1, tree.precedences.len())
    };
    let lines = match snapshot.checked_table(Patience::Quick) {
        None => Vec::new(),
        Some(Err(why)) => vec![why.reason(snapshot.method().lr()?)],
        Some(Ok(table)) => settled_by(snapshot, tree, table, &markers),
    };
    Some(std::iter::once(title).chain(lines).collect())
}

/// The precedence markers whose names are not declared, which the generator refuses.
pub fn undeclared(text: &str, tree: &LezerTree) -> Vec<Note> {
    const MOST_COMPARED: usize = 100;
    let declared: FxHashSet<NameId> = tree.precedences.iter().map(|declared| declared.name.name).collect();
    let unknown = tree.markers.iter().filter(|marker| !marker.is_ambiguity && !declared.contains(&marker.name.name));
    let note = |name: Span| {
        let message = prose!("{} is not declared under {}.", Code(name.of(text)), Code("@precedence"));
        let (written, note) =
            (name.of(text), Note::new(DiagnosticCode::UndefinedSymbol, name, message).with_severity(Severity::Error));
        let meant = nearest_name(
            written,
            tree.precedences.iter().take(MOST_COMPARED).map(|declared| declared.name.span.of(text)),
        );
        let declaration = declare_precedence(text, tree, written, false);
        meant
            .into_iter()
            .fold(note, Note::cure_by_writing)
            .cure(prose!("Declare the precedence {}", Code(written)), declaration)
    };
    unknown.map(|marker| note(marker.name.span)).collect()
}

/// Behind a `!` or `~`: the declared precedences, or the ambiguities that the file has.
pub fn suggestions_at(text: &str, tree: &LezerTree, offset: usize) -> Option<Suggestions> {
    let before = text[..offset].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '-');
    let words = match before.chars().next_back()? {
        '!' => {
            let word = |declared: &PrecedenceName| {
                (declared.name.span.of(text).into(), format!("precedence{}", declared.kind.suffix()))
            };
            tree.precedences.iter().map(word).collect()
        }
        '~' => {
            let others = tree.markers.iter().filter(|marker| marker.is_ambiguity && !marker.span.touches(offset));
            let names: BTreeSet<&str> = others.map(|marker| marker.name.span.of(text)).collect();
            names.into_iter().map(|name| (name.into(), "ambiguity".into())).collect()
        }
        _ => return None,
    };
    Some(Suggestions { replaces: Span::new(before.len(), offset), words })
}
