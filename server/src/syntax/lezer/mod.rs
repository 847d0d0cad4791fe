//! Reads a Lezer grammar: `parser` makes expressions of its rules, and `expand` instantiates the templates.

mod expand;
mod parser;

use super::builder::Builder;
use super::{Family, Mention, Notation, Repeat};
use crate::base::prose::Prose;
use crate::base::text::Span;

pub fn read(text: &str, builder: &mut Builder) {
    builder.syntax.notation = Notation { family: Family::Lezer, quotes_terminals: true, ..Notation::default() };
    let file = parser::parse(text, builder);
    if !builder.is_refused() {
        expand::expand(text, &file, builder);
    }
}

#[derive(Default)]
struct File {
    rules: Vec<Rule>,
    /// The bodies of `@skip`.
    skipped: Vec<Choice>,
}

struct Rule {
    head: Mention,
    parameters: Vec<Mention>,
    body: Choice,
    closer: Option<Span>,
    end: usize,
    error: Option<(Span, Prose)>,
    /// Holds precedence marks, properties, templates or inline rules.
    is_annotated: bool,
}

/// Alternatives, each with the brace, bracket or bar before it.
type Choice = Vec<(Span, Vec<Expression>)>;

struct Expression {
    span: Span,
    kind: Kind,
}

enum Kind {
    Name(Mention),
    Literal(String),
    /// A character set, which only token templates can use.
    Characters,
    Call(Mention, Vec<Choice>),
    /// `@specialize<token, value>` or `@extend`: a token of its own, named by the value.
    Specialized {
        token: Choice,
        value: Choice,
    },
    /// Parentheses or an inline rule, with the closing bracket.
    Group(Choice, Span),
    Repeated(Box<Expression>, Repeat),
}
