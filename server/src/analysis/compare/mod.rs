//! Whether two grammars have the same language. That is undecidable, so each half can fail: `proof` shows that they
//! do, and `witnesses` looks for a sentence that only one accepts.

mod joint;
mod proof;
mod witnesses;

pub use proof::{Proof, prove_same};
pub use witnesses::{Direction, Effort, short_differences};

use super::Analysis;

/// One of the two grammars, with a number for each of its terminals that is the same on both sides for the same name.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub analysis: &'a Analysis,
    /// By terminal.
    pub tokens: &'a [usize],
}
