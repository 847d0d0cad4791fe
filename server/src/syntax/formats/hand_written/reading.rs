//! One pass over the text with one choice of traits, and what is wrong with its result.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::signs::Signs;
use super::source::Source;
use super::symptoms::{self, Case, Sighting};
use super::{TokenCache, grammars, leftover_text, outline, parser, propose, retouch, terminator, words};
use crate::base::codes::DiagnosticCode;
use crate::syntax::builder::Builder;
use crate::syntax::{DirectiveKind, ItemKind, Mention, Syntax, Traits};

pub struct Reading {
    pub syntax: Syntax,
    /// Heaviest first.
    pub sightings: Vec<Sighting>,
    /// The text holds nothing but heads, arrows, names, quoted terminals and bars.
    pub is_bare_bones: bool,
}

impl Reading {
    pub fn of(mut builder: Builder, pinned: &Traits, assumed: &Traits, cache: &mut TokenCache) -> Self {
        let text = builder.text;
        let mut traits = assumed.clone().with(pinned);
        propose::markup(text, &mut traits);
        let syntax = &mut builder.syntax;

        let (tokens, terminals_from) = cache.lex(text, &traits, syntax);
        let mut tokens = Cow::Borrowed(tokens);
        if !traits.has(DirectiveKind::Joiner, "none") {
            words::join_spaced_names(text, &mut tokens, &mut syntax.names);
        }
        let mut skipped = retouch::apply(text, &mut tokens, &traits, &mut syntax.names);
        let mut outline = outline::find(text, &tokens, &syntax.names, &traits);
        let grammars = grammars::select(text, &tokens, &mut outline, &traits, syntax);
        let mut source = Source::new(text, &tokens, outline, &syntax.names, terminals_from.unwrap_or(text.len()));
        terminator::settle(&mut source, &mut traits);
        retouch::unwrap_bodies(&mut source, &traits, &mut skipped);

        let signs = Signs::gather(&source, &syntax.names, &traits);
        syntax.conventions = propose::conventions(&source, &signs, &mut traits);
        let has_bare_terminals = parser::parse(&source, &traits, &skipped, &mut builder);
        let syntax = &mut builder.syntax;
        if let Some(start) = assumed.value(DirectiveKind::Start).and_then(|start| syntax.names.find(start)) {
            let head = syntax.definitions.iter().find(|rule| rule.name == start).map(|rule| rule.head);
            syntax.starts.extend(head.map(|span| Mention { name: start, span }));
        }
        leftover_text::report(&source, syntax);
        let is_bare_bones = !source.outline.has_marks
            && source.outline.loose_lines.is_empty()
            && syntax.notes.is_empty()
            && syntax.comments.is_empty();

        // What follows walks through the groups, which a file that nests too deep does not allow.
        if builder.is_refused() {
            return Self { syntax: builder.finish(), sightings: Vec::new(), is_bare_bones };
        }
        let refusal = leftover_text::refusal(&source, &builder.syntax, pinned);
        let case = Case {
            source: &source,
            signs: &signs,
            syntax: &builder.syntax,
            traits: &traits,
            grammars: &grammars,
            is_refused: refusal.is_some(),
            is_trial: !assumed.is_empty(),
            has_bare_terminals,
            has_blanks: builder.syntax.alternatives.iter().any(|alternative| alternative.items.is_empty()),
            census: Default::default(),
        };
        let sightings = symptoms::find(&case, pinned);
        if let Some(message) = refusal {
            builder.refuse(DiagnosticCode::Syntax, message);
        }
        let conventions = &mut builder.syntax.conventions;
        (conventions.assumed, conventions.pinned) = (traits.without(pinned), pinned.clone());
        Self { syntax: builder.finish(), sightings, is_bare_bones }
    }

    /// How much is wrong with it.
    pub fn weight(&self) -> u32 {
        self.sightings.iter().fold(0, |sum, sighting| sum.saturating_add(sighting.weight))
    }

    /// Two readings with the same fingerprint have the same rules, and so the same sets.
    pub fn fingerprint(&self) -> u64 {
        let (syntax, mut hasher) = (&self.syntax, FxHasher::default());
        let rules = || syntax.definitions.iter().filter(|rule| !rule.is_lexical);
        let mut is_rule = vec![false; syntax.names.len()];
        rules().for_each(|rule| is_rule[rule.name] = true);
        let start = syntax.starts.first().map(|start| start.name).or(rules().next().map(|first| first.name));
        start.map(|start| syntax.names.get(start)).hash(&mut hasher);
        let mut pending = Vec::new();
        for rule in rules() {
            syntax.names.get(rule.name).hash(&mut hasher);
            pending.push(rule.alternatives);
            while let Some(alternatives) = pending.pop() {
                for alternative in alternatives.of(&syntax.alternatives) {
                    '|'.hash(&mut hasher);
                    for item in syntax.items_of(alternative) {
                        match item.kind {
                            ItemKind::Symbol(name, form) => {
                                (syntax.names.get(name), is_rule[name] && form.may_name_rule()).hash(&mut hasher)
                            }
                            ItemKind::Group(group) => {
                                syntax.groups[group].repeat.hash(&mut hasher);
                                pending.push(syntax.groups[group].alternatives);
                            }
                            ItemKind::End => '$'.hash(&mut hasher),
                            ItemKind::Empty | ItemKind::Marker(_) => {}
                        }
                    }
                }
            }
        }
        hasher.finish()
    }
}
