//! The written rules that inlining and merging have taken out of a production, so that a tree can show them again.

use crate::grammar::ProductionId;
use crate::grammar::lr_form::LrSymbol;

#[derive(Clone, Copy)]
pub enum Bracket {
    /// The symbols up to the matching `Close` are the body of this rule.
    Open(LrSymbol, Option<ProductionId>),
    Close,
    /// The next symbol was written as this rule, which has the same productions.
    Twin(LrSymbol),
}

/// In order, each with the number of symbols before it.
pub type Brackets = Vec<(usize, Bracket)>;

#[derive(Clone, Default)]
pub struct Outline {
    pub written: Option<ProductionId>,
    pub brackets: Brackets,
}

/// Those that stand at `old`, moved to `new`.
pub fn moved(brackets: &Brackets, old: usize, new: usize) -> impl Iterator<Item = (usize, Bracket)> {
    let later = &brackets[brackets.partition_point(|&(position, _)| position < old)..];
    later.iter().take_while(move |&&(position, _)| position == old).map(move |&(_, bracket)| (new, bracket))
}
