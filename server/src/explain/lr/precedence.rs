//! What each precedence line settles.

use std::collections::BTreeMap;

use crate::analysis::lr::{Outcome, Resolution, Table};
use crate::base::index::Id;
use crate::base::prose::{Code, Prose, count, prose};
use crate::grammar::lr_form::LevelId;
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::{distinct, reduced};

/// The two levels that were compared.
fn levels_of(table: &Table, settled: &Resolution) -> impl Iterator<Item = LevelId> + use<> {
    table.lr_form.productions[settled.production].level.into_iter().chain(table.lr_form.token_levels[settled.token])
}

/// The levels that take part in no decision.
pub fn idle_levels(table: &Table) -> Vec<LevelId> {
    let mut is_used = vec![false; table.lr_form.associativities.len()];
    table.resolutions().iter().flat_map(|settled| levels_of(table, settled)).for_each(|level| is_used[level] = true);
    (0..is_used.len()).map(LevelId::new).filter(|&level| !is_used[level]).collect()
}

/// "`%left`, level 2 of 5".
pub fn level_title(snapshot: &Snapshot, level: LevelId) -> Prose {
    let levels = &snapshot.syntax.hints.levels;
    prose!("{}, level {} of {}", Code(levels[level].associativity.keyword()), level.index() + 1, levels.len())
}

/// A headline, and then a line for each production and outcome. The level's own productions come first.
pub fn settled_by(snapshot: &Snapshot, table: &Table, level: LevelId) -> Vec<Prose> {
    const MOST_LINES: usize = 12;
    let mut gathered: BTreeMap<_, Vec<&Resolution>> = BTreeMap::new();
    for settled in table.resolutions().iter().filter(|settled| levels_of(table, settled).any(|used| used == level)) {
        let is_foreign = table.lr_form.productions[settled.production].level != Some(level);
        gathered.entry((is_foreign, snapshot.lr_span(settled.production), settled.outcome)).or_default().push(settled);
    }
    let conflicts = match gathered.values().map(Vec::len).sum() {
        0 => "no conflict".into(),
        number => count(number, "conflict"),
    };
    let headline = prose!("{}, settles {conflicts} in {}.", level_title(snapshot, level), table.method.title());
    let line = |same: &Vec<&Resolution>| {
        let tokens = snapshot.token_list(&distinct(same.iter().map(|settled| settled.token)), "or");
        let outcome = match same[0].outcome {
            Outcome::Shift => "the parser shifts",
            Outcome::Reduce => "the parser reduces",
            Outcome::Error => "the input is an error",
            Outcome::Yield => "the parser reduces another production",
        };
        prose!("After {}, on {tokens}, {outcome}.", reduced(snapshot, same[0].production))
    };
    let more = (gathered.len() > MOST_LINES).then(|| prose!("And {} more like these.", gathered.len() - MOST_LINES));
    std::iter::once(headline).chain(gathered.values().take(MOST_LINES).map(line)).chain(more).collect()
}
