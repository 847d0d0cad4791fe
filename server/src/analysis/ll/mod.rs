//! What a predictive parser makes of the grammar: its conflicts, their examples and causes, and its moves.

pub mod ambiguity;
pub mod conflicts;
pub mod endless_prefix;
pub mod example;
mod in_context;
pub mod lookahead;
pub mod predictive;
pub mod proofs;
pub mod recursion;

#[cfg(test)]
mod tests;
