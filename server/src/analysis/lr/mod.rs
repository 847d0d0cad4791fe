//! LR parsing, in the steps by which it is taught.
//!
//! | Step | Module |
//! | --- | --- |
//! | Drop the rules that are of no use | `useful` |
//! | Build the states: sets of items | `automaton` |
//! | Find the tokens on which each finished item is reduced | `lookaheads` |
//! | Let precedence settle what it can, and count the rest | `conflicts` |
//!
//! A `Table` holds the results. `parser` runs it on a sentence, as `splitting` does for GLR, and `rivals` finds where
//! the rules allow another move in such a run. `examples` finds inputs that show its conflicts.
//! All of it works on an `LrForm`, and counts as Bison does. A tool with other rules puts the steps
//! together in its own way, and takes the place of `conflicts`.

pub mod automaton;
pub mod conflicts;
mod examples;
mod lookaheads;
mod markers;
mod method;
mod parser;
mod relations;
mod rivals;
mod splitting;
mod table;
pub mod useful;

#[cfg(test)]
mod tests;

pub use automaton::StateId;
pub use conflicts::{Clash, Outcome, Resolution};
pub use examples::{Blame, Evidence, Investigator, Way};
pub use markers::{MarkerOutcome, MarkerUse};
pub use method::{LrMethod, Method};
pub use parser::{LrMove, ShiftReduceParser, tree_of_moves};
pub use rivals::{Replay, Rival};
pub use splitting::{Forest, Junction};
pub use table::{Action, Table};
