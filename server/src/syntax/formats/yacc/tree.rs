//! What a yacc file tells Bison besides its rules and its `ParserHints`.

use crate::base::text::Span;
use crate::syntax::Expected;

#[derive(Default)]
pub struct YaccTree {
    pub expected: Expected,
    pub is_glr: bool,
    pub lr_type: LrType,
    /// The `%%` that ends the declarations.
    pub section_mark: Option<Span>,
    /// The names in brackets by which actions refer to symbols, as in `expr[left]`.
    pub labels: Vec<Span>,
    pub numbered_references: Vec<NumberedReference>,
}

/// `$2` or `@2` in an action.
#[cfg_attr(not(test), expect(dead_code, reason = "for the checks of the tool"))]
pub struct NumberedReference {
    pub number: Span,
    /// The symbols and mid-rule actions before the action, which is the highest number that it may use.
    pub values_before: usize,
}

/// Bison's `%define lr.type`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LrType {
    #[default]
    Lalr,
    Ielr,
    Canonical,
}
