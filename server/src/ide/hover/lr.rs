//! What a hover says under an LR method. It never waits for a table, and says less while that is being built.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Choice, MOST_LINKS};
use crate::base::index::Id;
use crate::base::prose::{Code, Prose, prose};
use crate::explain::conflicts::{ConflictExplainer, ConflictRef};
use crate::explain::lr::conflicts::LrConflict;
use crate::explain::lr::{markers, precedence};
use crate::grammar::lr_form::{LevelId, LrProduction, Role};
use crate::grammar::{ProductionId, TerminalId};
use crate::ide::diagnostics::Expectations;
use crate::snapshot::{Patience, Snapshot};
use crate::syntax::{MarkerId, NameId};

/// A conflict that `%expect` or `%allow` hides has no squiggle, but is still explained.
pub fn conflicts_at(snapshot: &Snapshot, offset: usize, explainer: &mut ConflictExplainer) -> Vec<Vec<Prose>> {
    let Some(Ok(table)) = snapshot.checked_table(Patience::Quick) else { return Vec::new() };
    let here = LrConflict::all(snapshot, table).into_iter().filter(|conflict| conflict.span.range().contains(&offset));
    here.take(2).map(|conflict| explainer.explanation(Some(ConflictRef::Lr(&conflict))).lines()).collect()
}

/// What the precedence line at the offset settles, or which conflicts the `%expect` there is about.
pub fn declaration_at(snapshot: &Snapshot, offset: usize) -> Option<Vec<Prose>> {
    const MOST_CONFLICTS: usize = 12;
    let hints = &snapshot.syntax.hints;
    let level = hints.levels.iter().position(|level| level.span.range().contains(&offset)).map(LevelId::new);
    let mut counts = hints.expected.shift_reduce.into_iter().chain(hints.expected.reduce_reduce);
    if level.is_none() && !counts.any(|count| count.span.range().contains(&offset)) {
        return None;
    }
    let table = match snapshot.checked_table(Patience::Quick) {
        None => {
            return level.map(|_| {
                vec![prose!("Precedence settles no LL(1) conflict. It counts under {}.", Code("%check lalr"))]
            });
        }
        Some(Err(why)) => return Some(vec![why.reason(snapshot.method().lr()?)]),
        Some(Ok(table)) => table,
    };
    if let Some(level) = level {
        return Some(precedence::settled_by(snapshot, table, level));
    }
    let line = |conflict: &LrConflict| {
        prose!("Line {}: {}", snapshot.lines().line_of(conflict.span.start()) + 1, conflict.message(snapshot))
    };
    let headline = prose!("The grammar has {}.", Expectations::of(snapshot, table).found.words());
    Some(
        std::iter::once(headline)
            .chain(LrConflict::all(snapshot, table).iter().take(MOST_CONFLICTS).map(line))
            .collect(),
    )
}

/// What the marker at the offset settles, or all the markers of the name that is declared there.
pub fn marker_at(snapshot: &Snapshot, offset: usize) -> Option<Vec<Prose>> {
    let hints = &snapshot.syntax.hints.lezer;
    let all = || hints.markers.iter().enumerate().map(|(number, marker)| (MarkerId::new(number), marker));
    let (name, is_ambiguity, markers) = match all().find(|(_, marker)| marker.span.range().contains(&offset)) {
        Some((id, marker)) => (marker.name, marker.is_ambiguity, vec![id]),
        None => {
            let name = hints.precedences.iter().find(|declared| declared.span.range().contains(&offset))?.name;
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
        let position = hints.declaration_of(name.name)?;
        let entry = Code(format!("{written}{}", hints.precedences[position].kind.suffix()));
        prose!("{entry}, number {} of {} from the highest.", position + 1, hints.precedences.len())
    };
    let lines = match snapshot.checked_table(Patience::Quick) {
        None => Vec::new(),
        Some(Err(why)) => vec![why.reason(snapshot.method().lr()?)],
        Some(Ok(table)) => markers::settled_by(snapshot, table, &markers),
    };
    Some(std::iter::once(title).chain(lines).collect())
}

pub fn precedence_of(snapshot: &Snapshot, token: NameId) -> Option<Prose> {
    let levels = &snapshot.syntax.hints.levels;
    let level = levels.iter().position(|level| level.tokens.iter().any(|known| known.name == token))?;
    Some(precedence::level_title(snapshot, LevelId::new(level)))
}

/// For each of the productions that a written rule has, the tokens on which some state reduces it.
pub fn reductions(snapshot: &Snapshot, productions: &[ProductionId]) -> Vec<Choice> {
    let Some(Ok(table)) = snapshot.checked_table(Patience::Quick) else { return Vec::new() };
    let (grammar, automaton) = (snapshot.grammar(), &table.automaton);
    let productions = productions.iter().copied().filter(|&way| grammar.is_written(grammar.productions[way].rule));
    let written = |way: LrProduction| {
        snapshot.origins().written[way]
            .filter(|_| !matches!(snapshot.role(table.lr_form.productions[way].head), Role::Action { .. }))
    };
    let mut tokens: FxHashMap<ProductionId, BTreeSet<TerminalId>> =
        productions.clone().map(|way| (way, BTreeSet::new())).collect();
    for state in automaton.states().filter(|&state| table.is_reachable(state)) {
        for &way in automaton.reductions.get(state.index()) {
            if let Some(known) = written(way).and_then(|written| tokens.get_mut(&written)) {
                known.extend(table.reduced_on(state, way));
            }
        }
    }
    let clashing = table.clashes().iter().flat_map(|clash| std::iter::once(clash.production).chain(clash.rival));
    let clashing: BTreeSet<ProductionId> = clashing.filter_map(written).collect();
    let choice = |way: ProductionId| Choice {
        way: snapshot.brief_way(way),
        span: snapshot.production_span(way),
        is_reduction: true,
        tokens: tokens[&way].iter().take(MOST_LINKS).map(|&token| snapshot.token(token).into()).collect(),
        size: tokens[&way].len(),
        has_conflict: clashing.contains(&way),
    };
    // Lezer's generator inlines some rules, and those are never reduced.
    let built: BTreeSet<ProductionId> = table.lr_form.all_productions().filter_map(written).collect();
    productions.filter(|way| built.contains(way)).map(choice).collect()
}
