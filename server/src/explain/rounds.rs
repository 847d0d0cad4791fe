//! The round-by-round working, in the grammar's names.

use super::tables::{Cell, Grid};
use crate::analysis::{Addition, Round, SetKind};
use crate::base::budget::Budget;
use crate::base::prose::{Prose, prose};
use crate::snapshot::Snapshot;

pub const ORDER: &str = "Each round visits the productions in file order, top to bottom and left to right. \
    What one production adds is seen by the next. The last round adds nothing.";

/// The rounds of one of the three computations.
pub struct Stage {
    pub title: &'static str,
    /// The set that it adds to; being nullable puts ε in FIRST.
    pub set: SetKind,
    pub rounds: Vec<Round>,
}

/// Nullable, FIRST and FOLLOW.
pub fn stages(snapshot: &Snapshot, steps: usize) -> Result<[Stage; 3], Prose> {
    let working = snapshot
        .analysis
        .working(&mut Budget::new(steps))
        .map_err(|_| prose!("The round-by-round working is past its limit of {steps} steps."))?;
    let of_set = |set: SetKind, rounds| Stage { title: set.title(), set, rounds };
    Ok([
        Stage { title: "Nullable", set: SetKind::First, rounds: working.nullable },
        of_set(SetKind::First, working.first),
        of_set(SetKind::Follow, working.follow),
    ])
}

/// The production that made an addition.
pub fn source(snapshot: &Snapshot, addition: &Addition) -> String {
    addition.production.map_or("start rule".into(), |production| snapshot.production(production))
}

impl Stage {
    pub fn grid(&self, snapshot: &Snapshot) -> Grid {
        let mut rows = Vec::new();
        for (index, round) in self.rounds.iter().enumerate() {
            let number = Cell::Number(index + 1);
            rows.extend(
                round.is_empty().then(|| vec![number.clone(), Cell::Blank, Cell::Label("nothing"), Cell::Blank]),
            );
            rows.extend(round.iter().map(|addition| {
                let tokens: Vec<String> =
                    addition.tokens.iter().map(|&token| snapshot.token(token).into_owned()).collect();
                let added = if tokens.is_empty() { Cell::symbol("ε") } else { Cell::Symbols(tokens) };
                vec![
                    number.clone(),
                    Cell::symbol(snapshot.rule_name(addition.rule)),
                    added,
                    Cell::symbol(source(snapshot, addition)),
                ]
            }));
        }
        Grid { header: ["Round", self.title, "Gains", "By"].map(Cell::Label).into(), rows }
    }
}
