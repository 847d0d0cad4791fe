//! LR parsing, in the steps by which it is taught.
//!
//! | Step | Module |
//! | --- | --- |
//! | Drop the rules that are of no use | `useful` |
//! | Build the states: sets of items | `automaton` |
//! | Find the tokens on which each finished item is reduced | `lookaheads` |
//! | Let precedence settle what it can, and count the rest | `conflicts` |
//!
//! A `Table` holds the results. `parser` runs it on a sentence, and `examples` finds inputs that show its conflicts.
//! All of it works on a `LrForm`, and counts as Bison does. For a Lezer file, `lezer` puts the steps together in its
//! own way, and takes the place of `conflicts`.

mod automaton;
mod conflicts;
mod examples;
mod lezer;
mod lookaheads;
mod method;
mod parser;
mod table;
mod useful;

#[cfg(test)]
mod tests;

pub use automaton::StateId;
pub use conflicts::{Clash, Outcome, Resolution};
pub use examples::{Blame, Evidence, Investigator, Way};
pub use lezer::{MarkerUse, Verdict};
pub use method::{LrMethod, Method};
pub use parser::ShiftReduceParser;
pub use table::{Action, Table};
