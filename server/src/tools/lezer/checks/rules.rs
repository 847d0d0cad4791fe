//! The bodies of rules: what their names refer to, and what cannot stand in them.

use super::properties::Owner;
use super::shared_values::Visit;
use super::{Builder, Definition, Term, TermId, Value};
use crate::base::budget::Exhausted;
use crate::base::codes::DiagnosticCode::{
    Discouraged, DuplicateDefinition, InvalidReference, MisplacedElement, NoEffect,
};
use crate::base::prose::{Code, count, prose};
use crate::base::text::{Edit, Span, untaken_name};
use crate::syntax::formats::lezer::templates::{Detail, Scope, bind, innermost, single};
use crate::syntax::formats::lezer::written::{Choice, Expression, Home, Kind, Rule, TokenRule};
use crate::syntax::{Mention, Note, Repeat, with_escapes};
use crate::tools::lezer::cures::add_to_tokens;

/// The generator warns of a rule whose alternatives multiply out to more productions than this, on average.
const MOST_PRODUCTIONS: usize = 100;

/// All uses of one value of one token must agree in this.
#[derive(Clone)]
pub struct Specialization {
    extends: bool,
    dialect: Option<String>,
    name: Option<String>,
    /// The use that made the token.
    place: Span,
}

impl<'f> Builder<'f> {
    pub(super) fn rule(&mut self, rule: &'f Rule, scope: &Scope<'f>) -> Result<(), Exhausted> {
        let (head, is_top) = (rule.head.span, rule.properties.is_top);
        let node = self.node(
            rule.written_properties,
            if is_top { Owner::Top } else { Owner::Rule },
            Some(head.of(self.text)),
            scope,
        );
        if rule.properties.is_exported && !rule.parameters.is_empty() {
            self.say(NoEffect, head, prose!("A template cannot be exported."));
        }
        self.groups.add(node, head, &rule.body, scope);
        let productions = self.choice(&rule.body, scope)?;
        if productions > MOST_PRODUCTIONS * rule.body.len() && !is_top {
            self.say(Discouraged, head, prose!("The options and choices of {} multiply out to {productions} productions. Rules for some of its parts would make the parser smaller.", Code(head.of(self.text))));
        }
        Ok(())
    }

    /// Returns how many productions it multiplies out to, like the next.
    pub(super) fn choice(&mut self, choice: &'f Choice, scope: &Scope<'f>) -> Result<usize, Exhausted> {
        let mut sum = 0_u32;
        for (_, items) in choice {
            let mut product = 1_u32;
            for item in items {
                product = product.saturating_mul(self.nested(|this| this.expression(item, scope))? as u32);
            }
            sum = sum.saturating_add(product);
        }
        Ok(sum.min(u32::MAX / 2) as usize)
    }

    fn expression(&mut self, expression: &'f Expression, scope: &Scope<'f>) -> Result<usize, Exhausted> {
        let (text, span) = (self.text, expression.span);
        match &expression.kind {
            Kind::Name(name) if scope.contains_key(&name.name) => {
                return self.choice(scope[&name.name].value, &scope[&name.name].scope);
            }
            Kind::Name(name) => _ = self.resolve(*name, &[], scope)?,
            Kind::Call(name, arguments) => {
                if let Some(name) = self.called(*name, scope) {
                    self.resolve(name, arguments, scope)?;
                }
            }
            Kind::Literal(value) => _ = self.literal(value, span),
            Kind::Characters => {
                let note = Note::new(
                    MisplacedElement,
                    span,
                    prose!("Only a token can match characters. Give this a name under {}.", Code("@tokens")),
                );
                let name = untaken_name("characters", "", |name| self.snapshot.syntax.names.find(name).is_some());
                let token = add_to_tokens(text, self.file.token_block, &format!("{name} {{ {} }}", span.of(text)));
                let mut edits = vec![Edit::replace(span, &name), token];
                edits.sort_by_key(|edit| edit.span);
                self.notes.push(note.cures([(prose!("Make it the token {}", Code(name)), edits)]));
            }
            Kind::Specialized { .. } => _ = self.specialize(expression, scope)?,
            Kind::Group(inner, _, None) => return self.choice(inner, scope),
            Kind::Group(inner, _, Some(inline)) => {
                let name = self.snapshot.syntax.names.get(inline.name);
                let node =
                    self.node(inline.properties, Owner::InlineRule, (!name.starts_with('[')).then_some(name), scope);
                self.groups.add(node, span, inner, scope);
                self.choice(inner, scope)?;
            }
            Kind::Marker(_) => {}
            Kind::Repeated(inner, repeat) => {
                let productions = self.nested(|this| this.expression(inner, scope))?;
                return Ok(usize::from(repeat.may_skip()) + if *repeat == Repeat::Optional { productions } else { 1 });
            }
        }
        Ok(1)
    }

    /// The template that a call names, perhaps through a parameter.
    pub(super) fn called(&mut self, name: Mention, scope: &Scope<'f>) -> Option<Mention> {
        let Some(argument) = scope.get(&name.name) else { return Some(name) };
        if let Some(Kind::Name(passed)) = single(innermost(argument.value, &argument.scope).0).map(|only| &only.kind) {
            return Some(*passed);
        }
        self.say(
            InvalidReference,
            name.span,
            prose!(
                "{} gets arguments here, so only the name of a template can be passed for it.",
                Code(name.span.of(self.text))
            ),
        );
        None
    }

    /// Returns the term, if the name is a token's.
    fn resolve(
        &mut self,
        name: Mention,
        arguments: &'f [Choice],
        scope: &Scope<'f>,
    ) -> Result<Option<TermId>, Exhausted> {
        let written = name.span.of(self.text);
        match self.definitions.get(&name.name).copied() {
            None => self.undefined.add(written, name.span),
            Some(Definition::Rule(rule)) if rule.properties.is_top => {
                self.say(
                    MisplacedElement,
                    name.span,
                    prose!(
                        "{} is a {} rule, which no other can use. Move its body into a rule that both use.",
                        Code(written),
                        Code("@top")
                    ),
                );
            }
            Some(Definition::Rule(rule)) => {
                let is_first_use = self.used.insert(name.name);
                if self.has_arguments(name, rule.parameters.len(), arguments) {
                    let (instance, is_new) = if arguments.is_empty() {
                        (written.to_string(), is_first_use)
                    } else {
                        let key = self.spelling(Detail::Exact, name, arguments, scope)?;
                        (key.clone(), self.instances.insert(key))
                    };
                    self.visits.add(Visit::Rule(instance.clone()));
                    self.waiting.extend(is_new.then(|| (rule, bind(&rule.parameters, arguments, scope), instance)));
                }
            }
            Some(Definition::Token(token)) => return self.token(token, name, arguments, scope),
        }
        Ok(None)
    }

    pub(super) fn has_arguments(&mut self, name: Mention, parameters: usize, arguments: &[Choice]) -> bool {
        if parameters != arguments.len() {
            self.say(
                InvalidReference,
                name.span,
                prose!("{} takes {}.", Code(name.span.of(self.text)), count(parameters, "argument")),
            );
        }
        parameters == arguments.len()
    }

    fn token(
        &mut self,
        token: &'f TokenRule,
        name: Mention,
        arguments: &'f [Choice],
        scope: &Scope<'f>,
    ) -> Result<Option<TermId>, Exhausted> {
        self.used.insert(name.name);
        if !self.has_arguments(name, token.parameters.len(), arguments) {
            return Ok(None);
        }
        let key = self.spelling(Detail::Exact, name, arguments, scope)?;
        if let Some(&known) = self.terms.by_key.get(&key) {
            return Ok(Some(known));
        }
        let inner = bind(&token.parameters, arguments, scope);
        let owner = if matches!(token.home, Home::Fallback(_)) { Owner::Fallback } else { Owner::Token };
        let node = self.node(token.properties, owner, Some(name.span.of(self.text)), &inner);
        self.token_rules.enter(key.clone(), token, inner);
        let spelling = self.spelling(Detail::Name, name, arguments, scope)?;
        Ok(Some(self.add_term(
            key,
            Term {
                spelling,
                rule: Some(name.name),
                value: None,
                home: token.home,
                place: token.head.span,
                uses: Vec::new(),
                node: node.name,
                needs_dialect: node.dialect.is_some(),
            },
        )))
    }

    fn literal(&mut self, value: &str, place: Span) -> Option<TermId> {
        if value.is_empty() {
            return None;
        }
        let term = self.terms.of_literal(value).unwrap_or_else(|| {
            let listed = self.literals.get(value).copied();
            let node =
                listed.map(|it| self.node(it, Owner::Literal, Some(value), &Scope::default())).unwrap_or_default();
            let spelling = place.of(self.text).into();
            self.add_term(
                format!("\"{value}"),
                Term {
                    spelling,
                    rule: None,
                    value: Some(value.into()),
                    home: Home::Main,
                    place,
                    uses: Vec::new(),
                    node: node.name,
                    needs_dialect: node.dialect.is_some(),
                },
            )
        });
        let literal = &mut self.terms.all[term];
        literal.place = literal.place.min(place);
        literal.uses.push(place);
        Some(term)
    }

    fn add_term(&mut self, key: String, term: Term) -> TermId {
        self.terms.by_key.insert(key, self.terms.all.len());
        self.terms.all.push(term);
        self.terms.all.len() - 1
    }

    /// The first argument of `@specialize`. For a token that is specialized itself, this is the one that it comes from.
    pub(super) fn specialized_token(
        &mut self,
        written: &'f Choice,
        scope: &Scope<'f>,
    ) -> Result<Option<TermId>, Exhausted> {
        let (choice, scope) = innermost(written, scope);
        let place = written.iter().flat_map(|(_, items)| items).map(|item| item.span).reduce(Span::cover);
        let (name, arguments) = match single(choice).map(|only| (only, &only.kind)) {
            Some((only, Kind::Literal(value))) if !value.is_empty() => return Ok(self.literal(value, only.span)),
            Some((only, Kind::Specialized { .. })) => return self.nested(|this| this.specialize(only, &scope)),
            Some((_, Kind::Name(name))) => (Some(*name), &[][..]),
            Some((_, Kind::Call(name, arguments))) => (self.called(*name, &scope), &arguments[..]),
            _ => (None, &[][..]),
        };
        if let Some(name) = name.filter(|name| !matches!(self.definitions.get(&name.name), Some(Definition::Rule(_)))) {
            return self.resolve(name, arguments, &scope);
        }
        let place = place.or(written.first().map(|(lead, _)| *lead)).unwrap_or_default();
        self.say(MisplacedElement, place, prose!("Only a token can be specialized, and this is none."));
        Ok(None)
    }

    fn specialize(&mut self, expression: &'f Expression, scope: &Scope<'f>) -> Result<Option<TermId>, Exhausted> {
        let Kind::Specialized { token, value, specializer, properties } = &expression.kind else { return Ok(None) };
        let node = self.node(*properties, Owner::Token, None, scope);
        let base = self.specialized_token(if token.is_empty() { value } else { token }, scope)?;
        let spelling = self.speller(Detail::Name).choice(token, scope)?;
        self.terms.bases.extend(base.map(|base| (spelling.clone(), base)));
        // In a template, the mistake is in what was passed to it.
        let argument =
            single(innermost(value, scope).0).map(|only| only.span).filter(|passed| !expression.span.contains(*passed));
        let place = argument.unwrap_or(expression.span);
        let Some(values) = self.speller(Detail::Name).values(value, scope)? else {
            if !matches!(single(innermost(value, scope).0), Some(Expression { kind: Kind::Literal(_), .. })) {
                self.say(
                    MisplacedElement,
                    place,
                    prose!("The value of a specialized token must be a string, or a choice of strings."),
                );
            }
            return Ok(base);
        };
        let own = Specialization { extends: specializer.extends, dialect: node.dialect, name: node.name, place };
        self.visits.add(Visit::Choice { token: spelling.clone(), values: values.clone(), place });
        for value in values {
            self.terms.values.entry((spelling.clone(), with_escapes(&value))).or_insert_with(|| Value {
                text: value.clone(),
                extends: own.extends,
                node: own.name.clone(),
                needs_dialect: own.dialect.is_some(),
            });
            let known = self.specialized.entry((spelling.clone(), value.clone())).or_insert(own.clone()).clone();
            let difference = if known.extends != own.extends {
                prose!("with both {} and {}", Code("@specialize"), Code("@extend"))
            } else if known.dialect != own.dialect {
                prose!("for two dialects")
            } else if known.name != own.name {
                prose!("under two names")
            } else {
                continue;
            };
            let note = Note::new(DuplicateDefinition, place, prose!("{} is specialized {difference}.", Code(&value)));
            self.notes.push(note.see(known.place, prose!("The other is here.")));
        }
        Ok(base)
    }
}
