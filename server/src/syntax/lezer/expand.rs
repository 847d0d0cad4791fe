//! Turns Lezer rules into definitions. Each distinct use of a template becomes a rule such as `list<value>`.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Choice, Expression, File, Kind, Rule};
use crate::base::budget::{Budget, Exhausted};
use crate::base::limits;
use crate::base::prose::{Code, count, prose};
use crate::base::text::Span;
use crate::syntax::builder::Builder;
use crate::syntax::literals::{LiteralKind, Literals};
use crate::syntax::{Form, ItemKind, Mention, NameId, NoteKind, Repeat};

pub fn expand(text: &str, file: &File, builder: &mut Builder) {
    let (templates, rules): (Vec<_>, Vec<_>) = file.rules.iter().partition(|rule| !rule.parameters.is_empty());
    let mut expander = Expander {
        text,
        builder,
        templates: templates.iter().map(|&rule| (rule.head.name, rule)).collect(),
        instances: FxHashSet::default(),
        waiting: rules.into_iter().map(|rule| (rule.head.name, rule, Scope::default())).collect(),
        budget: Budget::uncancellable(limits::TEMPLATE_EXPANSION + 2 * text.len()),
        depth: 0,
        literals: Literals::default(),
        literal_kind: LiteralKind::String,
    };
    let outcome = expander.run(file);
    expander.literals.settle(&mut builder.syntax, &FxHashMap::default());
    if outcome.is_err() {
        let message = prose!("The templates grow past the expansion limit of {} symbols.", limits::TEMPLATE_EXPANSION);
        builder.refuse(NoteKind::Limit, message);
    }
    let syntax = &mut builder.syntax;
    // A template that nothing uses is never expanded, and one used twice would report its error twice.
    for (span, message) in templates.iter().filter_map(|rule| rule.error.clone()) {
        syntax.note(NoteKind::Error, span, message);
    }
    syntax.notes.sort_by_key(|note| note.span);
    syntax.notes.dedup_by_key(|note| note.span);
    syntax.definitions.sort_by_key(|definition| definition.head);
}

/// What a template's parameters stand for.
type Scope<'f> = Rc<FxHashMap<NameId, Argument<'f>>>;

#[derive(Clone)]
struct Argument<'f> {
    value: &'f Choice,
    /// The scope of the call, in which `value` was written.
    scope: Scope<'f>,
}

struct Expander<'f, 'b, 'x> {
    text: &'f str,
    builder: &'b mut Builder<'x>,
    templates: FxHashMap<NameId, &'f Rule>,
    instances: FxHashSet<NameId>,
    waiting: VecDeque<(NameId, &'f Rule, Scope<'f>)>,
    budget: Budget,
    depth: usize,
    literals: Literals,
    /// Of the literals that are met now: a plain string, or the value of a `@specialize`.
    literal_kind: LiteralKind,
}

impl<'f> Expander<'f, '_, '_> {
    fn run(&mut self, file: &'f File) -> Result<(), Exhausted> {
        for body in &file.skipped {
            self.mark_used(body)?;
        }
        while let Some((name, rule, scope)) = self.waiting.pop_front() {
            if let Some((span, message)) = rule.error.clone() {
                self.builder.error(span, message);
            }
            if rule.is_annotated {
                self.builder.annotate();
            }
            self.choice(&rule.body, &scope, None)?;
            self.builder.define(Mention { name, span: rule.head.span }, rule.end, rule.closer);
        }
        Ok(())
    }

    fn mark_used(&mut self, choice: &'f Choice) -> Result<(), Exhausted> {
        let mut pending: Vec<&Expression> = choice.iter().flat_map(|(_, items)| items).collect();
        while let Some(expression) = pending.pop() {
            let name = match &expression.kind {
                Kind::Name(mention) => Some(mention.name),
                Kind::Call(template, arguments) => Some(self.instance(*template, arguments, &Scope::default())?),
                Kind::Group(inner, _) => {
                    pending.extend(inner.iter().flat_map(|(_, items)| items));
                    None
                }
                Kind::Repeated(inner, _) => {
                    pending.push(inner);
                    None
                }
                _ => None,
            };
            self.builder.syntax.implicitly_used.extend(name);
        }
        Ok(())
    }

    /// Opens a frame and fills it. What a parameter stands for is placed `at` the parameter.
    fn choice(&mut self, choice: &'f Choice, scope: &Scope<'f>, at: Option<Span>) -> Result<(), Exhausted> {
        for (index, (lead, items)) in choice.iter().enumerate() {
            let lead = at.map_or(*lead, |at| Span::at(at.start()));
            if index == 0 {
                self.builder.open(lead)
            } else {
                self.builder.bar(lead)
            }
            items.iter().try_for_each(|item| self.nested(|this| this.expression(item, scope, at)))?;
        }
        Ok(())
    }

    fn expression(&mut self, expression: &'f Expression, scope: &Scope<'f>, at: Option<Span>) -> Result<(), Exhausted> {
        let span = at.unwrap_or(expression.span);
        match &expression.kind {
            Kind::Name(mention) => match scope.get(&mention.name) {
                Some(argument) => self.substitute(argument.value, &argument.scope, span)?,
                None => {
                    let form = if at.is_some() { Form::Generated } else { Form::Bare };
                    self.builder.item(span, ItemKind::Symbol(mention.name, form));
                }
            },
            Kind::Literal(value) if value.is_empty() => self.builder.item(span, ItemKind::Empty),
            Kind::Literal(value) => {
                let name =
                    self.literals.intern(&mut self.builder.syntax.names, self.literal_kind.clone(), value, value);
                self.builder.item(span, ItemKind::Symbol(name, Form::Quoted));
            }
            Kind::Characters => self.builder.symbol(span, expression.span.of(self.text), Form::Pattern),
            Kind::Specialized { token, value } => {
                let mut spelling = String::new();
                self.spell_choice(token, scope, &mut spelling)?;
                let outer = std::mem::replace(&mut self.literal_kind, LiteralKind::Specialized(spelling));
                self.substitute(value, scope, span)?;
                self.literal_kind = outer;
            }
            Kind::Call(template, arguments) => {
                let name = self.instance(*template, arguments, scope)?;
                self.builder.item(span, ItemKind::Symbol(name, Form::Generated));
            }
            Kind::Group(choice, closer) => {
                self.choice(choice, scope, at)?;
                self.builder.close(at.unwrap_or(*closer), Repeat::Once);
            }
            Kind::Repeated(inner, repeat) => {
                self.nested(|this| this.expression(inner, scope, at))?;
                self.builder.postfix(at.unwrap_or(Span::new(span.end() - 1, span.end())), *repeat);
            }
        }
        Ok(())
    }

    fn substitute(&mut self, value: &'f Choice, scope: &Scope<'f>, at: Span) -> Result<(), Exhausted> {
        if let Some(only) = single(value) {
            return self.nested(|this| this.expression(only, scope, Some(at)));
        }
        self.choice(value, scope, Some(at))?;
        self.builder.close(at, Repeat::Once);
        Ok(())
    }

    /// The name of the call's rule, queued for expansion if it is new. With no such template it is a token.
    fn instance(&mut self, template: Mention, arguments: &'f [Choice], scope: &Scope<'f>) -> Result<NameId, Exhausted> {
        let template = called(template, scope);
        let mut spelling = String::new();
        self.spell_call(template, arguments, scope, &mut spelling)?;
        let name = self.builder.syntax.names.intern(&spelling);
        let Some(&rule) = self.templates.get(&template.name) else { return Ok(name) };
        if rule.parameters.len() != arguments.len() {
            let takes = count(rule.parameters.len(), "argument");
            self.builder.error(template.span, prose!("{} takes {takes}.", Code(template.span.of(self.text))));
        } else if self.instances.insert(name) {
            let bind = |value: &'f Choice| match single(value).map(|only| &only.kind) {
                // Passing a parameter on must not lengthen the chain of scopes.
                Some(Kind::Name(passed)) if scope.contains_key(&passed.name) => scope[&passed.name].clone(),
                _ => Argument { value, scope: if self.uses(value, scope) { scope.clone() } else { Scope::default() } },
            };
            let bound = rule.parameters.iter().map(|parameter| parameter.name).zip(arguments.iter().map(bind));
            let bound = Rc::new(bound.collect());
            self.waiting.push_back((name, rule, bound));
        }
        Ok(name)
    }

    /// Whether the value mentions a parameter. Only then does it keep its scope alive, which bounds chains of scopes.
    fn uses(&self, value: &Choice, scope: &Scope) -> bool {
        value.iter().flat_map(|(_, items)| items).any(|mut item| {
            while let Kind::Repeated(inner, _) = &item.kind {
                item = inner;
            }
            match &item.kind {
                Kind::Name(mention) => scope.contains_key(&mention.name),
                Kind::Call(template, arguments) => {
                    scope.contains_key(&template.name) || arguments.iter().any(|argument| self.uses(argument, scope))
                }
                Kind::Specialized { token, value } => self.uses(token, scope) || self.uses(value, scope),
                Kind::Group(inner, _) => self.uses(inner, scope),
                _ => false,
            }
        })
    }

    fn spell_call(
        &mut self,
        name: Mention,
        arguments: &[Choice],
        scope: &Scope,
        out: &mut String,
    ) -> Result<(), Exhausted> {
        self.write(name.span.of(self.text), out)?;
        for (index, argument) in arguments.iter().enumerate() {
            self.write(if index == 0 { "<" } else { ", " }, out)?;
            self.spell_choice(argument, scope, out)?;
        }
        self.write(">", out)
    }

    fn spell_choice(&mut self, choice: &Choice, scope: &Scope, out: &mut String) -> Result<(), Exhausted> {
        for (index, (_, items)) in choice.iter().enumerate() {
            self.write(if index == 0 { "" } else { " | " }, out)?;
            for (index, item) in items.iter().enumerate() {
                self.write(if index == 0 { "" } else { " " }, out)?;
                self.nested(|this| this.spell(item, scope, out))?;
            }
        }
        Ok(())
    }

    fn spell(&mut self, expression: &Expression, scope: &Scope, out: &mut String) -> Result<(), Exhausted> {
        let (inner, scope) = match &expression.kind {
            Kind::Name(mention) if scope.contains_key(&mention.name) => {
                (scope[&mention.name].value, &scope[&mention.name].scope)
            }
            Kind::Name(_) | Kind::Literal(_) | Kind::Characters => {
                return self.write(expression.span.of(self.text), out);
            }
            Kind::Call(template, arguments) => return self.spell_call(called(*template, scope), arguments, scope, out),
            Kind::Specialized { token, value } => {
                self.spell_choice(token, scope, out)?;
                self.write("/", out)?;
                (value, scope)
            }
            Kind::Group(inner, _) => (inner, scope),
            Kind::Repeated(inner, repeat) => {
                self.nested(|this| this.spell(inner, scope, out))?;
                return self.write(repeat.operator(), out);
            }
        };
        let (open, close) = if single(inner).is_some() { ("", "") } else { ("(", ")") };
        self.write(open, out)?;
        self.spell_choice(inner, scope, out)?;
        self.write(close, out)
    }

    fn write(&mut self, piece: &str, out: &mut String) -> Result<(), Exhausted> {
        out.push_str(piece);
        self.budget.spend(piece.len())
    }

    fn nested(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Exhausted>) -> Result<(), Exhausted> {
        self.budget.spend(1)?;
        if self.depth > 2 * limits::NESTING {
            return Err(Exhausted);
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }
}

/// The template that a call names, perhaps through a parameter.
fn called(name: Mention, scope: &Scope) -> Mention {
    match scope.get(&name.name).and_then(|argument| single(argument.value)).map(|only| &only.kind) {
        Some(Kind::Name(passed)) => *passed,
        _ => name,
    }
}

fn single(choice: &Choice) -> Option<&Expression> {
    match choice.as_slice() {
        [(_, items)] if items.len() == 1 => items.first(),
        _ => None,
    }
}
