//! What a file's tool makes of the conflicts of a table.

use crate::base::prose::{Prose, Remark};
use crate::snapshot::lr_conflicts::{LrConflictKind, Tally};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// The tool warns.
    Unforeseen,
    /// The file has said that it has them, and the tool is silent.
    Expected,
    /// The tool fails.
    Refused,
}

pub struct Expectations {
    pub found: Tally,
    /// By kind.
    pub(super) standings: [Standing; 2],
    /// The `%expect` lines that make the tool fail.
    pub broken: Vec<Remark>,
    /// What we cannot tell of them.
    pub unsure: Option<Prose>,
}

impl Expectations {
    pub(super) fn all(standing: Standing, found: Tally) -> Self {
        Self { found, standings: [standing; 2], broken: Vec::new(), unsure: None }
    }

    pub fn standing(&self, kind: LrConflictKind) -> Standing {
        self.standings[kind as usize]
    }

    /// Whether there are conflicts, and `%expect` accounts for them all.
    pub fn are_met(&self) -> bool {
        let is_met = |kind| self.found.get(kind) == 0 || self.standing(kind) == Standing::Expected;
        self.found.total() > 0 && self.broken.is_empty() && LrConflictKind::ALL.into_iter().all(is_met)
    }
}
