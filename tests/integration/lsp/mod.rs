//! The language server, over standard input and output. `$0` marks the cursor in a text.

mod actions;
mod addresses;
mod annotations;
mod building;
mod documents;
mod editing;
mod hover;
pub mod lr;
mod navigation;
mod page;
mod protocol;
mod robustness;
