//! What a Lezer file tells its generator besides its rules: markers, the properties of rules, and what is skipped.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::index::id_type;
use crate::base::text::Span;
use crate::syntax::{GroupId, Mention, NameId};

id_type!(
    /// In file order.
    MarkerId
);

#[derive(Default)]
pub struct LezerHints {
    /// From the highest.
    pub precedences: Vec<PrecedenceName>,
    /// The braces of `@precedence`, with what they hold.
    pub precedence_block: Option<Span>,
    pub markers: Vec<Marker>,
    pub parameters: Vec<Parameter>,
    /// By the name of a rule, or of a template's instance.
    pub rules: FxHashMap<NameId, RuleProperties>,
    /// The groups that were written as `Name { … }`.
    pub inline_rules: FxHashMap<GroupId, InlineRule>,
    /// The groups that are one token with several values: `@specialize<word, "a" | "b">`.
    pub one_token_groups: FxHashSet<GroupId>,
    /// The distinct bodies of `@skip`, less an empty one.
    pub skips: Vec<GroupId>,
}

#[derive(Clone, Copy)]
pub struct PrecedenceName {
    pub name: Mention,
    pub kind: PrecedenceKind,
    /// With what follows the name.
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PrecedenceKind {
    RankOnly,
    Left,
    Right,
    Cut,
}

/// `!name` or `~name`.
#[derive(Clone, Copy)]
pub struct Marker {
    pub is_ambiguity: bool,
    pub name: Mention,
    /// With the sign.
    pub span: Span,
}

/// Of a rule's template or a token's.
pub struct Parameter {
    pub declared: Mention,
    pub uses: Vec<Span>,
    /// From the template's name to its closing brace.
    pub template: Span,
}

#[derive(Clone, Copy, Default)]
pub struct RuleProperties {
    /// A position in `skips`, or `None` where nothing is skipped.
    pub skip: Option<usize>,
    pub is_top: bool,
    /// It has `@export`, and so is built even if nothing uses it.
    pub is_exported: bool,
    /// It has `@inline`.
    pub is_inlined: bool,
    /// It makes a node of the tree, or has a property for which the generator neither inlines nor merges it unasked.
    pub is_preserved: bool,
}

#[derive(Clone, Copy)]
pub struct InlineRule {
    pub name: NameId,
    /// The name and the properties, as they are written.
    pub head: NameId,
    pub is_preserved: bool,
}

impl PrecedenceKind {
    /// What follows the name in its declaration.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::RankOnly => "",
            Self::Left => " @left",
            Self::Right => " @right",
            Self::Cut => " @cut",
        }
    }
}

impl LezerHints {
    /// The position of the name in `@precedence`.
    pub fn declaration_of(&self, name: NameId) -> Option<usize> {
        self.precedences.iter().position(|declared| declared.name.name == name)
    }
}
