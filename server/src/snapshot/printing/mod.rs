//! Numbered symbols, productions and items as text, in the grammar's own names.

pub mod expression;
mod items;
mod quoting;
mod ranges;
mod spelling;
