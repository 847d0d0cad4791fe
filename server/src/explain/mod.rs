//! What the hover, the page and the commands all show, as plain data in the grammar's own names.

pub mod conflicts;
pub mod examples;
pub mod flow;
pub mod generation;
pub mod lookahead;
pub mod lr;
pub mod reading;
pub mod reasons;
pub mod rounds;
pub mod sentence;
pub mod tables;
pub mod trace;
pub mod trees;
pub mod trouble;

use crate::base::prose::Prose;
use crate::base::text::Span;

/// Something said about a place in the file.
#[derive(Clone, Debug)]
pub struct Remark {
    pub span: Span,
    pub message: Prose,
}
