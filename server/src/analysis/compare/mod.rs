//! Whether two grammars have the same language. That is undecidable, so each half can fail: `proof` shows that they
//! do, and `witnesses` looks for a sentence that only one accepts. `inclusion` shows that one has all sentences
//! of the other, and `covering` asks that of the alternatives of one grammar.

mod covering;
mod inclusion;
mod joint;
mod proof;
mod witnesses;

pub use covering::{Covered, Widening};
pub use inclusion::prove_within;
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
