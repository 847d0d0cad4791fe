//! The bodies of tokens, which must stay regular, and the lists that name tokens.

use rustc_hash::FxHashMap;

use super::{Builder, Definition, TermId};
use crate::base::budget::Exhausted;
use crate::base::codes::DiagnosticCode::{MisplacedElement, NoEffect};
use crate::base::graph::Components;
use crate::base::index::{Id, Lists, id_type};
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::formats::lezer::templates::{Detail, Scope, bind};
use crate::syntax::formats::lezer::written::{Choice, Expression, Home, Kind, TokenList, TokenRule};
use crate::syntax::{Mention, NameId, Note, Repeat, nearest_name};

id_type!(Instance);

/// Which token rules use which. Each use of a template counts as a rule.
#[derive(Default)]
pub struct Calls<'f> {
    numbers: FxHashMap<String, Instance>,
    instances: Vec<(&'f TokenRule, Scope<'f>)>,
    /// The caller, the one called, and the place if something comes behind it.
    calls: Vec<(Instance, Instance, Option<Span>)>,
}

impl<'f> Calls<'f> {
    pub fn enter(&mut self, key: String, rule: &'f TokenRule, scope: Scope<'f>) -> Instance {
        *self.numbers.entry(key).or_insert_with(|| {
            self.instances.push((rule, scope));
            Instance::new(self.instances.len() - 1)
        })
    }
}

#[derive(Clone, Copy)]
struct Position {
    caller: Instance,
    is_at_end: bool,
}

impl<'f> Builder<'f> {
    pub(super) fn build_token_rules(&mut self) -> Result<(), Exhausted> {
        let mut done = 0;
        while let Some((rule, scope)) = self.token_rules.instances.get(done).cloned() {
            if let Some(body) = &rule.body {
                self.token_choice(body, &scope, Position { caller: Instance::new(done), is_at_end: true })?;
            }
            done += 1;
        }
        let calls = &self.token_rules.calls;
        let cycles =
            Components::of(&Lists::group(done, calls.iter().map(|&(caller, called, _)| (caller.index(), called))));
        for place in
            calls.iter().filter(|&&(caller, called, _)| cycles.together(caller, called)).filter_map(|call| call.2)
        {
            let message = prose!(
                "This leads back to its own token, which Lezer takes only at a token's very end. What nests needs a rule."
            );
            self.notes.push(Note::new(MisplacedElement, place, message));
        }
        Ok(())
    }

    fn token_choice(&mut self, choice: &'f Choice, scope: &Scope<'f>, position: Position) -> Result<(), Exhausted> {
        for (_, items) in choice {
            for (behind, item) in (0..items.len()).rev().zip(items) {
                let position = Position { is_at_end: position.is_at_end && behind == 0, ..position };
                self.nested(|this| this.token_expression(item, scope, position))?;
            }
        }
        Ok(())
    }

    fn token_expression(
        &mut self,
        expression: &'f Expression,
        scope: &Scope<'f>,
        position: Position,
    ) -> Result<(), Exhausted> {
        let span = expression.span;
        match &expression.kind {
            Kind::Name(name) if scope.contains_key(&name.name) => {
                self.token_choice(scope[&name.name].value, &scope[&name.name].scope, position)?
            }
            Kind::Name(name) => self.token_call(*name, &[], scope, position)?,
            Kind::Call(name, arguments) => {
                if let Some(name) = self.called(*name, scope) {
                    self.token_call(name, arguments, scope, position)?;
                }
            }
            Kind::Literal(_) | Kind::Characters => {}
            Kind::Group(inner, _, None) => self.token_choice(inner, scope, position)?,
            Kind::Repeated(inner, repeat) => {
                let position = Position { is_at_end: position.is_at_end && *repeat == Repeat::Optional, ..position };
                self.nested(|this| this.token_expression(inner, scope, position))?;
            }
            Kind::Marker(_) => {
                let note = Note::new(
                    MisplacedElement,
                    span,
                    prose!("A token cannot have a marker. A set of all other characters is written {}.", Code("![…]")),
                );
                self.notes.push(note.cure_by_removing(self.text, span));
            }
            Kind::Group(..) => self.say(
                MisplacedElement,
                span,
                prose!(
                    "A token cannot have a rule within it. Is a {} missing before this, or a {} before its set?",
                    Code("}"),
                    Code("$")
                ),
            ),
            Kind::Specialized { .. } => self.say(MisplacedElement, span, prose!("Only a rule can specialize a token.")),
        }
        Ok(())
    }

    fn token_call(
        &mut self,
        name: Mention,
        arguments: &'f [Choice],
        scope: &Scope<'f>,
        position: Position,
    ) -> Result<(), Exhausted> {
        let written = name.span.of(self.text);
        match self.definitions.get(&name.name).copied() {
            None => self.undefined_in_tokens.add(written, name.span),
            Some(Definition::Token(token)) if token.home.has_patterns() => {
                self.used.insert(name.name);
                if self.has_arguments(name, token.parameters.len(), arguments) {
                    let key = self.spelling(Detail::Exact, name, arguments, scope)?;
                    let called = self.token_rules.enter(key, token, bind(&token.parameters, arguments, scope));
                    self.token_rules.calls.push((position.caller, called, (!position.is_at_end).then_some(name.span)));
                }
            }
            Some(_) => self.say(
                MisplacedElement,
                name.span,
                prose!("A token can use only what is under {}, and {} is not.", Code("@tokens"), Code(written)),
            ),
        }
        Ok(())
    }

    pub(super) fn token_lists(&mut self) -> Result<(), Exhausted> {
        let mut by_rule: FxHashMap<NameId, Vec<TermId>> = FxHashMap::default();
        for (id, term) in self.terms.all.iter().enumerate() {
            term.rule.into_iter().for_each(|rule| by_rule.entry(rule).or_default().push(id));
        }
        for list in &self.file.token_precedences {
            let terms = self.token_list(list, Some(&by_rule))?;
            self.terms.precedences.push(terms);
        }
        for list in &self.file.token_conflicts {
            let terms = self.token_list(list, None)?;
            self.terms.conflicts.push(terms);
        }
        Ok(())
    }

    /// With `by_rule`, the name of a template stands for all its uses.
    fn token_list(
        &mut self,
        list: &'f TokenList,
        by_rule: Option<&FxHashMap<NameId, Vec<TermId>>>,
    ) -> Result<Vec<Vec<TermId>>, Exhausted> {
        const MOST_SEARCHES: usize = 20;
        let mut all = Vec::new();
        for item in &list.items {
            let mut terms = match (&item.kind, by_rule) {
                (Kind::Name(name), Some(by_rule)) => by_rule.get(&name.name).cloned().unwrap_or_default(),
                (Kind::Name(name), None) => Vec::from_iter(self.terms.by_key.get(name.span.of(self.text)).copied()),
                (Kind::Call(name, arguments), _) => {
                    let key = self.spelling(Detail::Exact, *name, arguments, &Scope::default())?;
                    Vec::from_iter(self.terms.by_key.get(&key).copied())
                }
                (Kind::Literal(value), _) => Vec::from_iter(self.terms.of_literal(value)),
                _ => Vec::new(),
            };
            self.budget.spend(terms.len())?;
            let is_external = matches!(list.home, Home::External(_));
            terms.retain(|&term| (self.terms.all[term].home == list.home) != is_external);
            // The list of an external tokenizer may also name what a rule has specialized.
            if terms.is_empty() && !is_external && !self.snapshot.syntax.has_syntax_errors() {
                let written = item.span.of(self.text);
                let note = Note::new(
                    NoEffect,
                    item.span,
                    prose!("No rule uses {} as a token of this block, so it has no effect here.", Code(written)),
                );
                let known = self
                    .terms
                    .all
                    .iter()
                    .filter(|term| term.home == list.home && term.rule.is_some())
                    .map(|term| term.spelling.as_str());
                let meant = (self.notes.len() < MOST_SEARCHES).then(|| nearest_name(written, known)).flatten();
                self.notes.push(meant.into_iter().fold(note, Note::cure_by_writing));
            }
            all.push(terms);
        }
        Ok(all)
    }
}
