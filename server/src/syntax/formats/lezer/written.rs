//! The rules and tokens of a Lezer file as they are written, before any template is expanded.

use super::{InlineRule, RuleProperties, Specializer};

use crate::base::index::{Run, id_type};
use crate::base::prose::Prose;
use crate::base::text::Span;
use crate::syntax::{MarkerId, Mention, Repeat};

#[derive(Default)]
pub struct File {
    pub rules: Vec<Rule>,
    pub skips: Vec<Skip>,
    pub tokens: Vec<TokenRule>,
    /// The braces of `@tokens`, with what they hold.
    pub token_block: Option<Span>,
    /// The strings that stand alone under `@tokens`.
    pub literals: Vec<(Span, Properties)>,
    pub token_precedences: Vec<TokenList>,
    pub token_conflicts: Vec<TokenList>,
    /// The token of each `@external specialize` and `@external extend`.
    pub specialized_outside: Vec<Choice>,
    pub dialects: Vec<Span>,
    /// The names that `@external prop` gives.
    pub own_properties: Vec<Span>,
    pub properties: Vec<Property>,
    /// It imports something.
    pub has_code: bool,
}

id_type!(PropertyId);

/// What stands in the square brackets behind a name.
pub type Properties = Run<PropertyId>;

pub struct Property {
    /// With its `@`, if it has one.
    pub name: Span,
    pub value: Vec<ValuePart>,
}

#[derive(Clone, Copy)]
pub enum ValuePart {
    Word(Span),
    String(Span),
    Parameter(Mention),
}

impl ValuePart {
    pub fn span(&self) -> Span {
        match *self {
            Self::Word(span) | Self::String(span) | Self::Parameter(Mention { span, .. }) => span,
        }
    }
}

/// Where a token is declared. The numbers are positions among the local groups, and in `specialized_outside`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    Main,
    Local(usize),
    /// Behind the `@else` of a local group.
    Fallback(usize),
    /// In the `@external tokens` at this place.
    External(Span),
    Specializer(usize),
}

impl Home {
    pub fn has_patterns(self) -> bool {
        matches!(self, Self::Main | Self::Local(_))
    }
}

/// What a `@precedence` or a `@conflict` among tokens names.
pub struct TokenList {
    pub home: Home,
    pub items: Vec<Expression>,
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
    pub written_properties: Properties,
    pub properties: RuleProperties,
}

/// Alternatives, each with the brace, bracket or bar before it.
pub type Choice = Vec<(Span, Vec<Expression>)>;

pub struct Expression {
    pub span: Span,
    pub kind: Kind,
}

pub enum Kind {
    Name(Mention),
    /// With what it matches.
    Literal(String),
    /// A character set, which only tokens can use.
    Characters,
    Call(Mention, Vec<Choice>),
    /// `@specialize<token, value>` or `@extend`: a token of its own, named by the value.
    Specialized {
        token: Choice,
        value: Choice,
        specializer: Specializer,
        properties: Properties,
    },
    /// Parentheses or an inline rule, with the closing bracket.
    Group(Choice, Span, Option<InlineRule>),
    Marker(MarkerId),
    Repeated(Box<Expression>, Repeat),
}

pub struct TokenRule {
    pub head: Mention,
    pub parameters: Vec<Mention>,
    pub home: Home,
    pub properties: Properties,
    /// `None` if it has none, or has a syntax error.
    pub body: Option<Choice>,
}
