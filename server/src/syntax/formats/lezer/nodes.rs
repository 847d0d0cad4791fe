//! What the properties of a rule or a token say about its node in the tree.

use super::templates::{Scope, innermost, single};
use super::written::{Kind, Property, ValuePart};
use super::{makes_node, string_value};
use crate::base::index::{Id, id_type};
use crate::syntax::Mention;

id_type!(NodeId);

/// What a rule leaves in the parser's result.
#[derive(Clone, Copy, Default)]
pub struct RuleNode {
    /// `None` if it makes no node.
    pub name: Option<NodeId>,
    pub dynamic_precedence: i8,
}

impl RuleNode {
    /// Adds the name to `names`. A top makes a node whatever it is called.
    pub fn of(
        text: &str,
        own_name: &str,
        is_top: bool,
        properties: &[Property],
        scope: &Scope,
        names: &mut Vec<String>,
    ) -> Self {
        let find = |wanted: &str| properties.iter().rfind(|property| property.name.of(text) == wanted);
        let value = |wanted: &str| property_value(text, find(wanted)?, scope).ok();
        let name = value("@name").or_else(|| (is_top || makes_node(own_name)).then(|| own_name.into()));
        let name = name.filter(|name| !name.is_empty() && find("@inline").is_none()).map(|name| {
            names.push(name);
            NodeId::new(names.len() - 1)
        });
        Self { name, dynamic_precedence: value("@dynamicPrecedence").and_then(|it| it.parse().ok()).unwrap_or(0) }
    }
}

/// With the parameters put in. The error is a parameter that is unknown, or that stands for no one name or string.
pub fn property_value(text: &str, property: &Property, scope: &Scope) -> Result<String, Mention> {
    let mut value = String::new();
    for part in &property.value {
        match *part {
            ValuePart::Word(word) => value.push_str(word.of(text)),
            ValuePart::String(string) => value.push_str(&string_value(string.of(text))),
            ValuePart::Parameter(parameter) => {
                let argument = scope.get(&parameter.name).ok_or(parameter)?;
                match single(innermost(argument.value, &argument.scope).0).map(|only| &only.kind) {
                    Some(Kind::Name(name)) => value.push_str(name.span.of(text)),
                    Some(Kind::Literal(literal)) if !literal.is_empty() => value.push_str(literal),
                    _ => return Err(parameter),
                }
            }
        }
    }
    Ok(value)
}
