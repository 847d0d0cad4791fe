//! Reads a Lezer grammar: `declarations` and `parser` make expressions of its rules as they are `written`, and `expand`
//! instantiates the templates. What only the generator cares about stays in the `tree`.

mod declarations;
mod expand;
mod literals;
mod nodes;
mod parser;
mod patterns;
pub(super) mod profile;
pub mod templates;
#[cfg(test)]
mod tests;
mod token_blocks;
mod tree;
pub mod written;

pub use literals::string_value;
pub use nodes::{RuleNode, property_value};
pub use tree::*;

use crate::syntax::builder::Builder;

pub fn read(text: &str, builder: &mut Builder) -> LezerTree {
    builder.syntax.conventions.quotes_terminals = true;
    let (written, literals, mut tree) = parser::parse(text, builder);
    if !builder.is_refused() {
        expand::expand(text, &written, literals, &mut tree, builder);
    }
    LezerTree { written, ..tree }
}

/// Whether a rule or a token of this name is in the tree, unless its properties say otherwise.
pub fn makes_node(name: &str) -> bool {
    name.starts_with(|c: char| c != '_' && !c.is_lowercase())
}
