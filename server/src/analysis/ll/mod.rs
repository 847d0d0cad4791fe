//! What a predictive parser makes of the grammar: its conflicts, their examples and causes, and its moves.

pub mod ambiguity;
pub mod conflicts;
pub mod example;
pub mod lookahead;
pub mod predictive;
pub mod recursion;
