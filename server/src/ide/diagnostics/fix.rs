//! A way to mend or to accept a finding.

use crate::base::prose::Prose;
use crate::base::text::Edit;
use crate::rewrite::{self, Rewrite};
use crate::snapshot::Snapshot;
use crate::tools::Cure;

pub struct Fix {
    pub title: Prose,
    pub change: Change,
    /// It is what the user most likely wants, and an editor may apply it without asking which.
    pub is_sure: bool,
}

#[derive(Clone)]
pub enum Change {
    Edits(Vec<Edit>),
    /// Edits that are meant to settle LR conflicts, and are offered only if they do.
    Precedence(Vec<Edit>),
    Rewrite(Rewrite),
    /// A change that the user has to make: why we cannot, and what it is.
    Advice(Prose),
}

impl Fix {
    pub fn new(title: Prose, change: Change) -> Self {
        Self { title, change, is_sure: false }
    }

    pub fn first_is_sure(mut fixes: Vec<Self>) -> Vec<Self> {
        if let Some(first) = fixes.first_mut() {
            first.is_sure = true;
        }
        fixes
    }
}

impl From<Cure> for Fix {
    fn from((title, edits): Cure) -> Self {
        Self::new(title, Change::Edits(edits))
    }
}

pub fn directive(snapshot: &Snapshot, line: String) -> Change {
    Change::Edits(rewrite::add_directives(snapshot, &[line]))
}
