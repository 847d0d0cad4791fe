//! What a file tells an LR parser generator besides its rules: precedence, mid-rule actions and expected conflicts.

use super::{AlternativeId, Directive, DirectiveKind, Mention, NameId};
use crate::base::index::Id;
use crate::base::text::Span;

#[derive(Default)]
pub struct ParserHints {
    /// From the loosest to the tightest.
    pub levels: Vec<Level>,
    /// By alternative. It is empty in a file without actions or `%prec`.
    pub alternatives: Vec<AlternativeHints>,

    /// After `%no-default-prec`, only `%prec` gives a production a precedence.
    pub needs_explicit_precedence: bool,

    /// A production has the precedence of its last terminal that has one, and not just of its last.
    pub passes_over_unranked: bool,
    pub keeps_unreachable_states: bool,
    /// The token numbered 0, which is the end of input.
    pub end_token: Option<NameId>,
}

/// One `%left` line, or one of its like.
#[derive(Clone, Debug)]
pub struct Level {
    pub associativity: Associativity,
    /// From the `%` to the last token.
    pub span: Span,
    pub tokens: Vec<Mention>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// `a < b < c` is an error.
    Nonassoc,
    /// `%precedence`, which leaves a tie as a conflict.
    Unstated,
}

#[derive(Clone, Debug, Default)]
pub struct AlternativeHints {
    /// The token behind `%prec`.
    pub precedence: Option<Mention>,
    pub mid_rule_actions: Vec<MidRuleAction>,
    pub expected: Expected,
}

/// An action with a symbol or another action behind it. The parser has to reduce an empty rule to run it.
#[derive(Clone, Debug)]
pub struct MidRuleAction {
    pub symbols_before: usize,
    pub span: Span,
    pub expected: Expected,
}

/// `%expect` and `%expect-rr`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expected {
    pub shift_reduce: Option<Count>,
    pub reduce_reduce: Option<Count>,
}

#[derive(Clone, Copy, Debug)]
pub struct Count {
    pub number: usize,
    /// The keyword and the number.
    pub span: Span,
}

impl ParserHints {
    /// The places of the looser and the tighter neighbour of a new level at `position`.
    pub fn levels_around(&self, position: usize) -> (Option<Span>, Option<Span>) {
        let place = |position: usize| self.levels.get(position).map(|level| level.span);
        (position.checked_sub(1).and_then(place), place(position))
    }

    pub fn of_alternative(&self, alternative: AlternativeId) -> Option<&AlternativeHints> {
        self.alternatives.get(alternative.index())
    }
}

impl Level {
    pub fn of_directive(directive: &Directive) -> Option<Self> {
        let associativity = match directive.kind {
            DirectiveKind::Left => Associativity::Left,
            DirectiveKind::Right => Associativity::Right,
            DirectiveKind::Nonassoc => Associativity::Nonassoc,
            _ => return None,
        };
        Some(Self { associativity, span: directive.span(), tokens: directive.arguments.clone() })
    }
}

impl Associativity {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Left => "%left",
            Self::Right => "%right",
            Self::Nonassoc => "%nonassoc",
            Self::Unstated => "%precedence",
        }
    }
}
