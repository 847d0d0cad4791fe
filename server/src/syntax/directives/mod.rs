//! `%start`, `%token` and their like. They are read first, since they steer how the rest is read.
//!
//! `table` lists them, `scan` finds them in a text, and `check` reports those that cannot be obeyed.

mod check;
mod prec;
mod scan;
mod table;

pub use check::apply;
pub use prec::{has_prec_marks, prec_mark_length, record_prec_marks};
pub use scan::{keyword_at, move_to, scan};
pub use table::DirectiveKind;

use super::Mention;
use crate::base::text::Span;

#[derive(Clone, Debug)]
pub struct Directive {
    pub kind: DirectiveKind,
    /// The `%` and the name.
    pub keyword: Span,
    /// All that follows the keyword.
    pub rest: Span,
    pub arguments: Vec<Mention>,
    pub in_comment: bool,
}

impl Directive {
    pub fn span(&self) -> Span {
        self.keyword.cover(self.rest)
    }
}
