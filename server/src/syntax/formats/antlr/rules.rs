//! Turns the rules of an ANTLR grammar into definitions. A lexer rule is one without a body, since it has no sets.

use rustc_hash::FxHashSet;

use super::imports::Source;
use super::tokens::Vocabulary;
use super::{Alternative, Element, File, GrammarKind, Kind, Rule};
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::syntax::builder::Builder;
use crate::syntax::literals::with_escapes;
use crate::syntax::{Form, ItemKind, Mention, NameId, Repeat};

pub fn define(own: &File, rules: &[(&Rule, &Source)], vocabulary: &Vocabulary, builder: &mut Builder) {
    let mut definer = Definer { vocabulary, symbols_left: limits::SHORTHAND_EXPANSION, is_own: true };
    let mut defined = FxHashSet::default();
    for &(rule, source) in rules {
        definer.is_own = source.import.is_none();
        match &source.import {
            None => {
                let is_second = !defined.insert(&rule.head.text);
                let fault = rule.error.clone().or_else(|| fault_of(rule, own.kind, is_second));
                fault.into_iter().for_each(|(span, message)| builder.error(span, message));
                mention_names(rule, builder);
                definer.rule(rule, builder);
            }
            Some(import) if !rule.is_lexical() => {
                builder.borrow_at(import.place.start(), |builder| definer.rule(rule, builder))
            }
            Some(_) => {}
        }
    }
}

/// What ANTLR would refuse in a rule that is well formed.
fn fault_of(rule: &Rule, kind: GrammarKind, is_second: bool) -> Option<(Span, Prose)> {
    let name = Code(&rule.head.text);
    let message = match (kind, rule.is_lexical()) {
        _ if is_second => prose!("{name} is defined already."),
        (GrammarKind::Lexer, false) => prose!("{name} is a parser rule, which a lexer grammar cannot have."),
        (GrammarKind::Parser, true) => prose!("{name} is a lexer rule, which a parser grammar cannot have."),

        _ => return None,
    };
    Some((rule.head.span, message))
}

/// Records the names that will be no item: those in a lexer rule or behind `~`, and the `$name`s in actions.
fn mention_names(rule: &Rule, builder: &mut Builder) {
    let mut places: Vec<(&str, Span)> = Vec::new();
    if rule.is_lexical() {
        let types = rule.body.iter().flat_map(|way| &way.commands).filter(|(command, _)| command.text == "type");
        places.extend(rule.names().chain(types.map(|(_, token)| (token.text.as_str(), token.span))));
    } else if !rule.references.is_empty() {
        let mut symbols: FxHashSet<&str> =
            rule.names().map(|(name, _)| name).chain([rule.head.text.as_str()]).collect();
        rule.labels.iter().for_each(|label| _ = symbols.remove(label.text.as_str()));
        places.extend(
            rule.references
                .iter()
                .map(|word| (word.text.as_str(), word.span))
                .filter(|(name, _)| symbols.contains(name)),
        );
    }
    let syntax = &mut builder.syntax;

    for (name, span) in places.into_iter().filter(|&(name, _)| name != "EOF") {
        syntax.mentions.push(Mention { name: syntax.names.intern(name), span });
    }
}

struct Definer<'v> {
    vocabulary: &'v Vocabulary<'v>,
    /// For what wildcards stand for.
    symbols_left: usize,
    /// The rule is in the file being read, so its spans are places in that.
    is_own: bool,
}

impl Definer<'_> {
    fn rule(&mut self, rule: &Rule, builder: &mut Builder) {
        if rule.is_annotated {
            builder.annotate();
        }
        match rule.body.first() {
            Some(first) if rule.is_lexical() => builder.open(first.lead),
            _ => self.alternatives(&rule.body, builder),
        }
        let name = builder.syntax.names.intern(&rule.head.text);
        builder.define(Mention { name, span: rule.head.span }, rule.end, rule.terminator);
        builder.syntax.definitions.last_mut().into_iter().for_each(|last| last.is_lexical = rule.is_lexical());
    }

    /// Opens a frame and fills it.
    fn alternatives(&mut self, ways: &[Alternative], builder: &mut Builder) {
        for (index, way) in ways.iter().enumerate() {
            if index == 0 {
                builder.open(way.lead)
            } else {
                builder.bar(way.lead)
            }
            way.elements.iter().for_each(|element| self.element(element, builder));
        }
    }

    fn fail(&self, span: Span, message: Prose, builder: &mut Builder) {
        if self.is_own {
            builder.error(span, message);
        }
    }

    fn element(&mut self, element: &Element, builder: &mut Builder) {
        let span = element.span;
        match &element.kind {
            Kind::Name(name) if name == "EOF" => builder.item(span, ItemKind::End),
            Kind::Name(name) => builder.symbol(span, name, Form::Bare),
            Kind::Literal(value) => {
                if self.vocabulary.undefined_literals.contains(value.as_str()) {
                    self.fail(
                        span,
                        prose!("No rule of the lexer grammar is just {}.", Code(with_escapes(value))),
                        builder,
                    );
                }
                let name = self.vocabulary.literals.get(value.as_str()).copied().unwrap_or_default();
                builder.item(span, ItemKind::Symbol(name, Form::Quoted));
            }
            Kind::Characters(_) => {
                self.fail(span, prose!("Only a lexer rule can have a set or a range of characters."), builder)
            }
            Kind::Any => self.any_but(None, span, builder),
            Kind::Not(inner) => self.any_but(Some(inner), span, builder),
            Kind::Group(ways, closer) => {
                self.alternatives(ways, builder);
                builder.close(*closer, Repeat::Once);
            }
            Kind::Repeated { inner, repeat, .. } => {
                let closer_start = match &inner.kind {
                    Kind::Group(ways, closer) => {
                        self.alternatives(ways, builder);
                        closer.start()
                    }
                    _ => {
                        builder.open(Span::at(span.start()));
                        self.element(inner, builder);
                        inner.span.end()
                    }
                };
                builder.close(Span::new(closer_start, span.end()), *repeat);
            }
        }
    }

    /// `.` is a choice of every token, and `~x` of all the others.
    fn any_but(&mut self, excluded: Option<&Element>, span: Span, builder: &mut Builder) {
        let Some(left) = self.symbols_left.checked_sub(self.vocabulary.all.len()) else {
            return builder.refuse_expansion("wildcards");
        };
        self.symbols_left = left;
        builder.annotate();
        let (mut names, syntax): (Vec<NameId>, _) = (Vec::new(), &mut builder.syntax);
        let mut note = |part: &Element| {
            let name = match &part.kind {
                Kind::Name(name) if name != "EOF" => Some(syntax.names.intern(name)),
                Kind::Literal(value) => self.vocabulary.literals.get(value.as_str()).copied(),
                _ => None,
            };
            names.extend(name);
            if self.is_own {
                syntax.mentions.extend(name.map(|name| Mention { name, span: part.span }));
            }
        };
        excluded.inspect(|excluded| excluded.walk(&mut note));
        let listed = names.iter().map(|&name| syntax.names.get(name)).collect::<Vec<_>>().join(" | ");
        let spelling = match names.len() {
            _ if self.is_own => span.of(builder.text).into(),
            0 => ".".into(),
            _ => format!("~({listed})"),
        };
        let names: FxHashSet<NameId> = names.into_iter().collect();
        let others: Vec<NameId> = self.vocabulary.all.iter().copied().filter(|token| !names.contains(token)).collect();
        // With no token to stand for, it is a terminal that nothing matches, and not the empty string.
        if others.is_empty() {
            builder.symbol(span, &format!("<{spelling}>"), Form::Pattern)
        } else {
            builder.one_of(span, &others, &spelling)
        }
    }
}
