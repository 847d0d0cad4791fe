//! Plain data to text for people and programs. Whatever the user wrote stays text in every format.

pub mod csv;
pub mod excerpt;
pub mod hover;
pub mod json;
pub mod latex;
pub mod markdown;
pub mod page;
mod position;
pub mod terminal;

pub use position::Position;
