//! What the Earley, the predictive and the shift-reduce parser have in common. Each takes its tokens one at a time,
//! tells a scanner what it expects, and ends with the same `Tree`.

use crate::base::budget::{Budget, Exhausted};
use crate::grammar::{RuleId, TerminalId};

/// Where the input goes wrong, and the tokens that could stand there.
pub type Rejection = (usize, Vec<TerminalId>);

/// The tokens of an input. A piece of text may be several terminals, and the parser then has a choice.
#[derive(Clone, Default)]
pub struct Sentence {
    pub tokens: Vec<TerminalId>,
    /// What else the token at a position may be, in the order of the positions.
    pub ties: Vec<(usize, TerminalId)>,
}

impl Sentence {
    pub fn push(&mut self, readings: &[TerminalId]) {
        self.ties.extend(readings.iter().skip(1).map(|&other| (self.tokens.len(), other)));
        self.tokens.extend(readings.first());
    }

    /// Behind the last token there is only `end`.
    pub fn readings(&self, position: usize, end: TerminalId) -> impl Iterator<Item = TerminalId> + use<'_> {
        let later = &self.ties[self.ties.partition_point(|&(at, _)| at < position)..];
        let others = later.iter().take_while(move |&&(at, _)| at == position).map(|&(_, other)| other);
        std::iter::once(self.tokens.get(position).copied().unwrap_or(end)).chain(others)
    }
}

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
