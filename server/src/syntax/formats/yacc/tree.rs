//! A yacc file as it is written, and what it tells its tool besides its rules and its `ParserHints`.

use super::Dialect;
use crate::base::text::Span;
use crate::syntax::{Expected, Note};

#[derive(Default)]
pub struct YaccTree {
    pub dialect: Dialect,
    pub expected: Expected,
    pub is_glr: bool,
    pub lr_type: LrType,
    /// The `%%` that ends the declarations.
    pub section_mark: Option<Span>,
    pub declarations: Vec<Declaration>,
    pub productions: Vec<Production>,
    /// The prologue, the actions and the epilogue, in file order.
    pub code: Vec<Span>,
    /// Jison's `%lex` block.
    pub lexer: Option<Span>,
    /// What the tool objects to in text that we could read all the same.
    pub faults: Vec<Note>,
}

/// A `%keyword` with its arguments, also one within a production.
pub struct Declaration {
    /// Without the `%`, and with the underscores of old files made hyphens.
    pub name: String,
    pub keyword: Span,
    pub arguments: Vec<Argument>,
    pub is_among_rules: bool,
}

#[derive(Clone, Copy)]
pub struct Argument {
    pub kind: ArgumentKind,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ArgumentKind {
    Name,
    Character,
    String,
    /// `_("text")`. The span is that of the string.
    Translated,
    Number(usize),
    Tag,
    Code,
    Equals,
    Other,
}

pub struct Production {
    pub head: Span,
    pub head_label: Option<Span>,
    /// The colon or bar before it.
    pub lead: Span,
    pub parts: Vec<Part>,
    /// `%prec`, `%empty` and their like.
    pub marks: Vec<Declaration>,
}

/// A symbol or an action.
pub struct Part {
    pub span: Span,
    /// The name in brackets by which actions refer to it, as in `expr[left]`.
    pub label: Option<Span>,
    pub action: Option<Action>,
}

pub struct Action {
    pub tag: Option<Span>,
    pub references: Vec<ValueReference>,
}

/// What starts with `$` or `@` in an action.
#[derive(Clone, Copy)]
pub struct ValueReference {
    pub span: Span,
    pub is_location: bool,
    pub has_tag: bool,
    pub target: Target,
}

#[derive(Clone, Copy)]
pub enum Target {
    Result,
    Number(i64),
    Name(Span),
    /// The sign stands alone.
    Nothing,
}

/// Bison's `%define lr.type`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LrType {
    #[default]
    Lalr,
    Ielr,
    Canonical,
}

impl Declaration {
    pub fn span(&self) -> Span {
        self.arguments.last().map_or(self.keyword, |last| self.keyword.cover(last.span))
    }

    pub fn is_level(&self) -> bool {
        matches!(self.name.as_str(), "left" | "right" | "nonassoc" | "precedence")
    }

    pub fn symbols(&self) -> impl Iterator<Item = Span> {
        self.arguments.iter().filter(|argument| argument.is_symbol()).map(|argument| argument.span)
    }
}

impl Argument {
    pub fn is_symbol(&self) -> bool {
        matches!(
            self.kind,
            ArgumentKind::Name | ArgumentKind::Character | ArgumentKind::String | ArgumentKind::Translated
        )
    }
}

impl Production {
    /// The last part, if that is an action.
    pub fn final_action(&self) -> Option<&Action> {
        self.parts.last()?.action.as_ref()
    }

    /// The parts that have a value: all but the final action.
    pub fn values(&self) -> &[Part] {
        &self.parts[..self.parts.len() - usize::from(self.final_action().is_some())]
    }

    /// What to underline: its symbols, or else what stands before them.
    pub fn place(&self) -> Span {
        self.values().iter().map(|part| part.span).reduce(Span::cover).unwrap_or(self.lead)
    }
}

impl YaccTree {
    pub fn declared(&self, name: &str) -> impl Iterator<Item = &Declaration> {
        self.declarations.iter().filter(move |declaration| declaration.name == name)
    }

    pub fn labels(&self) -> impl Iterator<Item = Span> {
        self.productions.iter().flat_map(|way| way.parts.iter().filter_map(|part| part.label).chain(way.head_label))
    }
}
