//! Reads a Lezer grammar: `declarations` and `parser` make expressions of its rules, and `expand` instantiates the
//! templates. What only the generator cares about goes into the `hints`.

mod declarations;
mod expand;
pub mod hints;
mod parser;
pub(super) mod profile;
mod templates;
mod tokens;

use crate::base::prose::Prose;
use crate::base::text::Span;
use crate::syntax::builder::Builder;
use crate::syntax::literals::Literals;
use crate::syntax::{Conventions, Format, Mention, Repeat, Specializer};
use hints::{InlineRule, MarkerId, RuleProperties};

pub fn read(text: &str, builder: &mut Builder) {
    builder.syntax.conventions = Conventions { quotes_terminals: true, ..Conventions::of(Format::Lezer) };
    let mut file = parser::parse(text, builder);
    if !builder.is_refused() {
        let literals = std::mem::take(&mut file.literals);
        expand::expand(text, &file, literals, builder);
    }
}

#[derive(Default)]
struct File {
    rules: Vec<Rule>,
    skips: Vec<Skip>,
    tokens: Vec<tokens::TokenRule>,
    /// Those under `@tokens`.
    literals: Literals,
}

/// `@skip { body }`.
struct Skip {
    body: Choice,
    closer: Span,
    /// It holds for the rules in a block behind it, and not for all the others.
    is_scoped: bool,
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
    /// The `@skip` block that it stands in.
    scope: Option<usize>,
    properties: RuleProperties,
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
    /// A character set, which only tokens can use.
    Characters,
    Call(Mention, Vec<Choice>),
    /// `@specialize<token, value>` or `@extend`: a token of its own, named by the value.
    Specialized {
        token: Choice,
        value: Choice,
        specializer: Specializer,
    },
    /// Parentheses or an inline rule, with the closing bracket.
    Group(Choice, Span, Option<InlineRule>),
    Marker(MarkerId),
    Repeated(Box<Expression>, Repeat),
}
