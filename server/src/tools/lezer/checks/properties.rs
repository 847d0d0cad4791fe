//! What stands in the square brackets behind a name.

use super::Builder;
use crate::base::codes::DiagnosticCode::{InvalidDeclaration, InvalidReference, NoEffect};
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::formats::lezer::templates::Scope;
use crate::syntax::formats::lezer::written::{Properties, Property, ValuePart};
use crate::syntax::formats::lezer::{makes_node, property_value};
use crate::syntax::{Note, nearest_name};

/// Those of @lezer/common that belong to a type of node, and the generator's own.
const KNOWN: [&str; 10] = [
    "closedBy",
    "openedBy",
    "group",
    "isolate",
    "@name",
    "@dialect",
    "@dynamicPrecedence",
    "@inline",
    "@isGroup",
    "@export",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Top,
    Rule,
    InlineRule,
    Token,
    Literal,
    Fallback,
}

#[derive(Default)]
pub struct NodeType {
    /// `None` if it makes no node.
    pub name: Option<String>,
    pub dialect: Option<String>,
    /// The group that `@isGroup` defines.
    pub group: Option<String>,
}

impl<'f> Builder<'f> {
    pub(super) fn node(
        &mut self,
        properties: Properties,
        owner: Owner,
        own_name: Option<&str>,
        scope: &Scope<'f>,
    ) -> NodeType {
        let text = self.text;
        let is_node =
            |name: &&str| (matches!(owner, Owner::Top | Owner::Literal) || makes_node(name)) && !name.contains(' ');
        let mut node = NodeType { name: own_name.filter(is_node).map(String::from), ..NodeType::default() };
        let (mut of_node, mut of_parser, mut inline) = (None, None, None);
        for property in properties.of(&self.file.properties) {
            let (span, name) = (property.name, property.name.of(text));
            let Some(value) = self.value(property, scope) else { continue };
            let (is_allowed, owners) = match name {
                "@dialect" => (matches!(owner, Owner::Token | Owner::Literal), "a token"),
                "@dynamicPrecedence" | "@isGroup" => {
                    (matches!(owner, Owner::Rule | Owner::InlineRule), "a rule that is no top")
                }
                "@inline" => (owner == Owner::Rule, "a rule with a name of its own that is no top"),
                _ => (true, ""),
            };
            let dialects = || self.file.dialects.iter().map(|dialect| dialect.of(text));
            let own = || self.file.own_properties.iter().map(|own| own.of(text));
            let invalid = |message| Note::new(InvalidDeclaration, span, message);
            let note = match name {
                _ if !is_allowed => invalid(prose!("Only {owners} can have {}.", Code(name))),
                "@name" if value.contains(' ') => {
                    invalid(prose!("The name of a node cannot have a space, as {} has.", Code(&value)))
                }
                // The generator looks at the first piece alone.
                "@dialect" if matches!(property.value[..], [ValuePart::Word(word), _, ..] if dialects().any(|dialect| dialect == word.of(text))) => {
                    Note::new(NoEffect, span, prose!("A token has one dialect. Lezer passes over the rest."))
                }
                "@dialect" if !dialects().any(|dialect| dialect == value) => {
                    let place = if let [ValuePart::Word(word)] = property.value[..] { word } else { span };
                    let note = Note::new(
                        InvalidDeclaration,
                        place,
                        prose!("{} is not listed under {}.", Code(&value), Code("@dialects")),
                    );
                    nearest_name(&value, dialects())
                        .into_iter()
                        .take(usize::from(place != span))
                        .fold(note, Note::cure_by_writing)
                }
                "@dynamicPrecedence" if !value.parse().is_ok_and(|number: i8| (-10..=10).contains(&number)) => {
                    invalid(prose!("{} takes a whole number from -10 to 10.", Code(name)))
                }
                "@inline" if !property.value.is_empty() => invalid(prose!("{} takes no value.", Code(name))),
                _ if !KNOWN.contains(&name) && !own().any(|own| own == name) => {
                    let with_sign = KNOWN.into_iter().find(|known| known.strip_prefix('@') == Some(name));
                    let meant = with_sign.or_else(|| nearest_name(name, KNOWN.into_iter().chain(own())));
                    let message = prose!(
                        "Lezer has no property {}. One of your own needs an {}.",
                        Code(name),
                        Code("@external prop")
                    );
                    meant.into_iter().fold(invalid(message), Note::cure_by_writing)
                }
                _ => {
                    match name {
                        "@name" => node.name = Some(value).filter(|name| !name.is_empty()),
                        "@dialect" => node.dialect = Some(value),
                        "@isGroup" => {
                            node.group = if value.is_empty() { own_name.map(String::from) } else { Some(value) }
                        }
                        "@inline" => inline = Some(span),
                        "@dynamicPrecedence" => of_parser = (value != "0").then_some(span),
                        "@export" => {}
                        _ => of_node = Some(span),
                    }
                    continue;
                }
            };
            self.notes.push(note);
        }
        self.check_together(&node, of_node, inline.and(of_node.or(of_parser)));
        if inline.is_some() {
            node.name = None;
        }
        self.groups.node_names.extend(node.name.clone());
        node
    }

    fn check_together(&mut self, node: &NodeType, of_node: Option<Span>, beside_inline: Option<Span>) {
        if let Some(span) = beside_inline {
            self.say(
                InvalidDeclaration,
                span,
                prose!("A rule with {} leaves no node, so it cannot have this.", Code("@inline")),
            );
        } else if let (None, Some(span)) = (&node.name, of_node) {
            self.say(
                InvalidDeclaration,
                span,
                prose!(
                    "This property is for a node, and none is made here. That takes a capital, or {}.",
                    Code("@name")
                ),
            );
        }
    }

    fn value(&mut self, property: &Property, scope: &Scope<'f>) -> Option<String> {
        let parameter = match property_value(self.text, property, scope) {
            Ok(value) => return Some(value),
            Err(parameter) => parameter,
        };
        let written = Code(parameter.span.of(self.text));
        let Some(argument) = scope.get(&parameter.name) else {
            self.say(InvalidReference, parameter.span, prose!("There is no parameter {written} here."));
            return None;
        };
        let passed = argument.value.iter().flat_map(|(_, items)| items).map(|item| item.span).reduce(Span::cover);
        let note = Note::new(
            InvalidReference,
            passed.unwrap_or(parameter.span),
            prose!("{written} becomes part of a property, so it must be one name or one string."),
        );
        self.notes.push(note.see(parameter.span, prose!("The property is here.")));
        None
    }
}
