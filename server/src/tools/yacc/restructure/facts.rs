//! What the whole file says about the values and the actions of its symbols.

use rustc_hash::{FxHashMap, FxHashSet};

use super::alternative::Piece;
use crate::base::text::untaken_name;
use crate::syntax::formats::yacc::{Action, ArgumentKind, Dialect, Target, YaccTree};
use crate::tools::yacc::checks::Variables;

/// How a variable for a symbol's value is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Values {
    /// C, where a tag names a member of `YYSTYPE`.
    Members,
    /// A tag is a type.
    Types,
    /// The same in C++, where `$$` does not start out as `$1`.
    Variants,
    /// JavaScript.
    Untyped,
    Unknown,
}

pub struct Facts<'t> {
    text: &'t str,
    pub values: Values,
    tags: FxHashMap<&'t str, &'t str>,
    /// The rules within which an action runs, and those within which one uses `$0` or less.
    acting: FxHashSet<&'t str>,
    looking_below: FxHashSet<&'t str>,
    /// The symbols that a `%destructor` names.
    with_destructor: FxHashSet<&'t str>,
}

impl<'t> Facts<'t> {
    pub fn of(text: &'t str, tree: &YaccTree) -> Self {
        let variables = Variables::of(tree, text);
        let values = match (tree.dialect, variables.get("api.value.type")) {
            (Dialect::Jison, _) => Values::Untyped,
            (Dialect::Bison, Some("variant")) => Values::Variants,
            (Dialect::Bison, Some("union")) => Values::Types,
            (Dialect::Bison | Dialect::Byacc, _) if variables.is_in_c() => Values::Members,
            _ => Values::Unknown,
        };
        let looks_below =
            |action: &Action| action.references.iter().any(|used| matches!(used.target, Target::Number(..=0)));
        let destructors = tree.declarations.iter().filter(|line| line.name == "destructor");
        Self {
            text,
            values,
            tags: tags(text, tree),
            acting: rules_with(text, tree, |_| true),
            looking_below: rules_with(text, tree, looks_below),
            with_destructor: destructors
                .flat_map(|line| &line.arguments)
                .map(|argument| argument.span.of(text))
                .collect(),
        }
    }

    /// With its angle brackets.
    pub fn tag(&self, symbol: &str) -> Option<&'t str> {
        self.tags.get(symbol).copied()
    }

    pub fn tag_of<'p>(&'p self, part: &'p Piece) -> Option<&'p str> {
        if part.action.is_some() {
            Some(part.spelling.as_str()).filter(|tag| !tag.is_empty())
        } else {
            self.tag(&part.spelling)
        }
    }

    pub fn has_destructor(&self, symbol: &str) -> bool {
        self.with_destructor.contains(symbol)
    }

    pub fn presets_value(&self) -> bool {
        self.values != Values::Variants
    }

    pub fn runs_actions<'p>(&self, mut parts: impl Iterator<Item = &'p Piece>) -> bool {
        parts.any(|part| part.action.is_some() || self.acting.contains(part.spelling.as_str()))
    }

    pub fn looks_below<'p>(&self, mut parts: impl Iterator<Item = &'p Piece>) -> bool {
        parts.any(|part| self.looking_below.contains(part.spelling.as_str()))
    }

    /// A name that neither the file nor the `code` has.
    pub fn free_variable(&self, rule: &str, code: &str) -> String {
        let stem = format!("{}_value", rule.replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        untaken_name(&stem, "", |name| code.contains(name) || self.text.contains(name))
    }
}

fn tags<'t>(text: &'t str, tree: &YaccTree) -> FxHashMap<&'t str, &'t str> {
    let (mut tags, mut aliases) = (FxHashMap::default(), Vec::new());
    for line in tree
        .declarations
        .iter()
        .filter(|line| line.is_level() || matches!(line.name.as_str(), "token" | "type" | "nterm"))
    {
        let (mut tag, mut last) = (None, None);
        for argument in &line.arguments {
            let written = argument.span.of(text);
            match argument.kind {
                ArgumentKind::Tag => tag = Some(written),
                ArgumentKind::String | ArgumentKind::Translated if line.name == "token" && last.is_some() => {
                    aliases.extend(last.take().map(|name| [name, written]));
                }
                _ if argument.is_symbol() => {
                    last = Some(written);
                    tags.extend(tag.map(|tag| (written, tag)));
                }
                _ => {}
            }
        }
    }
    for names in aliases {
        let tag = names.iter().find_map(|name| tags.get(name)).copied();
        tags.extend(tag.into_iter().flat_map(|tag| names.map(|name| (name, tag))));
    }
    tags
}

/// The rules that have such an action, and all that lead to them.
fn rules_with<'t>(text: &'t str, tree: &YaccTree, is_meant: impl Fn(&Action) -> bool) -> FxHashSet<&'t str> {
    let (mut users, mut pending) = (FxHashMap::<&str, Vec<&str>>::default(), Vec::new());
    for production in &tree.productions {
        for part in &production.parts {
            match &part.action {
                Some(action) => pending.extend(is_meant(action).then(|| production.head.of(text))),
                None => users.entry(part.span.of(text)).or_default().push(production.head.of(text)),
            }
        }
    }
    let mut found = FxHashSet::default();
    while let Some(rule) = pending.pop() {
        found.insert(rule);
        pending.extend(users.remove(rule).unwrap_or_default());
    }
    found
}
