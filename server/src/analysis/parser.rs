//! What the Earley, the predictive and the shift-reduce parser have in common. Each takes its tokens one at a time,
//! tells a scanner what it expects, and ends with the same `Tree`.

use crate::base::budget::{Budget, Exhausted};
use crate::grammar::{RuleId, TerminalId};

/// Where the input goes wrong, and the tokens that could stand there.
pub type Rejection = (usize, Vec<TerminalId>);

/// All that a scanner may know of a parse in progress.
pub trait Expecting {
    fn expects(&self, token: TerminalId) -> bool;

    /// Whether the input may end here.
    fn is_complete(&self) -> bool;

    /// The written rules that have read a token and can read another.
    fn rules_under_way(&self) -> Vec<RuleId>;
}

pub trait Parser: Expecting {
    /// Reads one piece of input that may be any of the tokens, all of which it expects. A parser that looks at a table may
    /// find only now that it cannot, and says so.
    fn read(&mut self, tokens: &[TerminalId], budget: &mut Budget) -> Result<bool, Exhausted>;

    /// The input ends here.
    fn end(&mut self, budget: &mut Budget) -> Result<Result<(), Rejection>, Exhausted>;

    /// For a next token that cannot be read.
    fn rejection(&self) -> Rejection;
}
