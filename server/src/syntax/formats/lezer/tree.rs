//! What a Lezer file tells its generator besides its rules: markers, the properties of rules, and what is skipped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::RuleNode;
use super::written::{File, Properties};
use crate::base::text::Span;
use crate::syntax::{GroupId, Mention, NameId, Note};

#[derive(Default)]
pub struct LezerTree {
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
    /// By `NodeId`.
    pub node_names: Vec<String>,
    pub tokens: LezerTokens,
    pub written: File,
    /// What the generator objects to in text that has no bearing on the sets.
    pub faults: Vec<Note>,
    /// Some text outside the rules' bodies could not be read, and may define anything.
    pub has_lost_text: bool,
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
    /// A position in `Syntax::skips`, or `None` where nothing is skipped.
    pub skip: Option<usize>,
    pub is_top: bool,
    /// It has `@export`, and so is built even if nothing uses it.
    pub is_exported: bool,
    /// It has `@inline`.
    pub is_inlined: bool,
    /// It makes a node of the tree, or has a property for which the generator neither inlines nor merges it unasked.
    pub is_preserved: bool,
    pub node: RuleNode,
}

#[derive(Clone, Copy)]
pub struct InlineRule {
    pub name: NameId,
    /// The name and the properties, as they are written.
    pub head: NameId,
    pub properties: Properties,
    pub is_preserved: bool,
    /// It is known only once the templates are expanded.
    pub node: RuleNode,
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

impl LezerTree {
    /// The position of the name in `@precedence`.
    pub fn declaration_of(&self, name: NameId) -> Option<usize> {
        self.precedences.iter().position(|declared| declared.name.name == name)
    }
}

#[derive(Default)]
pub struct LezerTokens {
    /// The lists of `@precedence` among the tokens, each from the highest.
    pub precedences: Vec<Vec<NameId>>,

    pub local_groups: Vec<LocalGroup>,
    /// The tokens that exist only in some dialect.
    pub of_dialects: Vec<NameId>,
    /// By the spelling of the token and the value.
    pub specializers: FxHashMap<(String, String), Specializer>,
}

/// `@local tokens`.
#[derive(Default)]
pub struct LocalGroup {
    /// Its braces, with what they hold.
    pub block: Span,
    pub tokens: Vec<NameId>,
    /// The token behind `@else`, which is all the text up to one of the others.
    pub fallback: Option<NameId>,
}

#[derive(Clone, Copy, Default)]
pub struct Specializer {
    /// It is `@extend`, so the text may also stay the token that it was.
    pub extends: bool,
    pub needs_dialect: bool,
}

impl LezerTokens {
    /// The names in its lists, any of which may be a literal.
    pub(super) fn listed_names(&mut self) -> impl Iterator<Item = &mut NameId> {
        let local = self.local_groups.iter_mut().map(|group| &mut group.tokens);

        self.precedences.iter_mut().chain(local).flatten().chain(&mut self.of_dialects)
    }
}
