//! The rules and tokens of a Lezer file as they are written, before any template is expanded.

use super::{InlineRule, RuleProperties, Specializer};
use crate::base::prose::Prose;
use crate::base::text::Span;
use crate::syntax::{MarkerId, Mention, Repeat};

#[derive(Default)]
pub struct File {
    pub rules: Vec<Rule>,
    pub skips: Vec<Skip>,
    pub tokens: Vec<TokenRule>,
}

/// `@skip { body }`.
pub struct Skip {
    pub body: Choice,
    pub closer: Span,
    /// It holds for the rules in a block behind it, and not for all the others.
    pub is_scoped: bool,
}

pub struct Rule {
    pub head: Mention,
    pub parameters: Vec<Mention>,
    pub body: Choice,
    pub closer: Option<Span>,
    pub end: usize,
    pub error: Option<(Span, Prose)>,
    /// Holds precedence marks, properties, templates or inline rules.
    pub is_annotated: bool,
    /// The `@skip` block that it stands in.
    pub scope: Option<usize>,
    pub properties: RuleProperties,
    /// The value of `@name`.
    #[cfg_attr(not(test), expect(dead_code, reason = "for the checks of the tool"))]
    pub node_name: Option<Span>,
}

/// Alternatives, each with the brace, bracket or bar before it.
pub type Choice = Vec<(Span, Vec<Expression>)>;

pub struct Expression {
    pub span: Span,
    pub kind: Kind,
}

pub enum Kind {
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

pub struct TokenRule {
    pub head: Mention,
    pub parameters: Vec<Mention>,
    /// Or its first syntax error.
    pub body: Result<Choice, (Span, Prose)>,
    #[cfg_attr(not(test), expect(dead_code, reason = "for the checks of the tool"))]
    pub node_name: Option<Span>,
}
