//! Numbered symbols, productions and items as text, in the grammar's own names.

mod items;
mod quoting;
mod ranges;
mod spelling;
