//! Reads a Lezer grammar: `declarations` and `parser` make expressions of its rules as they are `written`, and `expand`
//! instantiates the templates. What only the generator cares about stays in the `tree`.

mod declarations;
mod expand;
mod parser;
pub(super) mod profile;
mod templates;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;
pub mod written;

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
