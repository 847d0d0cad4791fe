//! The features, one a file: a snapshot and perhaps an offset go in, and plain data comes out.

pub mod actions;
pub mod annotations;
pub mod calls;
pub mod completion;
pub mod diagnostics;
pub mod explain;
pub mod flow;
pub mod highlighting;
pub mod hover;
pub mod insight;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod sentence;
pub mod status;
pub mod subject;
pub mod tables;
pub mod trace;
pub mod working;

use crate::base::prose::Prose;
use crate::base::text::Span;

/// Something said about a place in the file.
#[derive(Clone, Debug)]
pub struct Remark {
    pub span: Span,
    pub message: Prose,
}
