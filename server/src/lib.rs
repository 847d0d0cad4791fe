//! A language server and command-line tool for grammars. `docs/architecture.md` describes the layers;
//! each uses only those listed before it here.

mod base;

mod syntax;

mod grammar;

mod analysis;

mod snapshot;

mod rewrite;

mod explain;

mod ide;

mod render;

mod lexer;
mod lsp;

mod cli;

#[cfg(test)]
mod invariants;
#[cfg(test)]
mod testing;

pub use cli::run;
