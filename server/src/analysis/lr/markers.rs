//! What the markers of a file settle, in a table whose tool has judged by them.

use crate::grammar::TerminalId;
use crate::grammar::lr_form::LrProduction;
use crate::syntax::MarkerId;

/// One decision that a marker takes part in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MarkerUse {
    pub marker: MarkerId,
    pub production: LrProduction,
    pub verdict: MarkerOutcome,
    pub token: TerminalId,
}

/// What becomes of a production. A rival of `None` is the shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum MarkerOutcome {
    WinsOver(Option<LrProduction>),
    LosesToShift,
    /// The parser tries both.
    Forks(Option<LrProduction>),
    /// It has the same level as its rival, so that nothing is settled.
    Ties(Option<LrProduction>),
    CutOff,
}
