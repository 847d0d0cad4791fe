//! `@isGroup`: each way through such a rule must make one node at most, which then belongs to the group.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::properties::{NodeType, Owner};
use super::{Builder, Definition};
use crate::base::budget::Exhausted;
use crate::base::codes::DiagnosticCode::{Discouraged, InvalidDeclaration};
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::syntax::formats::lezer::templates::{Detail, Scope, bind, called};
use crate::syntax::formats::lezer::written::{Choice, Expression, Kind};
use crate::syntax::{Mention, Note, Repeat};

#[derive(Default)]
pub struct Groups<'f> {
    /// The name, and the rule that defines it.
    all: Vec<(String, Span, &'f Choice, Scope<'f>)>,
    pub node_names: FxHashSet<String>,
}

impl<'f> Groups<'f> {
    pub fn add(&mut self, node: NodeType, place: Span, body: &'f Choice, scope: &Scope<'f>) {
        // A rule that makes a node is the only member of its group.
        if let (Some(group), None) = (node.group, node.name) {
            self.all.push((group, place, body, scope.clone()));
        }
    }
}

/// The search for the members of one group.
#[derive(Default)]
struct Search {
    /// By where they are written, or for a rule by its spelling.
    members: BTreeSet<String>,
    /// By the spelling of a rule: whether it makes any node. `None` while it is being searched.
    rules: FxHashMap<String, Option<bool>>,
    fault: Option<(Span, Prose)>,
}

impl<'f> Builder<'f> {
    pub(super) fn check_groups(&mut self) -> Result<(), Exhausted> {
        const MOST_COMPARED: usize = 50;
        let mut groups: Vec<(String, Span, BTreeSet<String>)> = Vec::new();
        for (name, place, body, scope) in std::mem::take(&mut self.groups.all) {
            let mut search = Search::default();
            self.most_nodes(body, &scope, &mut search)?;
            if let Some((span, why)) = search.fault {
                let note = Note::new(
                    InvalidDeclaration,
                    span,
                    prose!("Each way through the group {} can make only one node, and {why}.", Code(&name)),
                );
                self.notes.push(note.see(place, prose!("The group is defined here.")));
            } else if self.groups.node_names.contains(&name) {
                self.say(
                    Discouraged,
                    place,
                    prose!(
                        "A node has the name {} too, so a search of the tree cannot tell it from this group.",
                        Code(&name)
                    ),
                );
            }
            match groups.iter_mut().take(MOST_COMPARED).find(|(known, ..)| *known == name) {
                Some((.., members)) => members.append(&mut search.members),
                None => groups.push((name, place, search.members)),
            }
        }
        for (position, (name, place, own)) in groups.iter().enumerate().take(MOST_COMPARED) {
            let cuts_across =
                |other: &BTreeSet<String>| !own.is_disjoint(other) && !own.is_subset(other) && !other.is_subset(own);
            if let Some((other, ..)) = groups[..position].iter().find(|(.., members)| cuts_across(members)) {
                self.say(
                    Discouraged,
                    *place,
                    prose!("The groups {} and {} share nodes, and neither holds the other.", Code(name), Code(other)),
                );
            }
        }
        Ok(())
    }

    fn most_nodes(&mut self, choice: &'f Choice, scope: &Scope<'f>, search: &mut Search) -> Result<usize, Exhausted> {
        let mut most = 0;
        // A longer chain of rules is no reason to give up on the file.
        if self.depth >= limits::TEMPLATE_DEPTH {
            return Ok(most);
        }
        for (_, items) in choice {
            let mut nodes = 0;
            for item in items {
                nodes += self.nested(|this| this.nodes_of(item, scope, search))?;
                if nodes > 1 {
                    search.fault.get_or_insert((item.span, prose!("this makes a second")));
                }
            }
            most = most.max(nodes.min(1));
        }
        Ok(most)
    }

    fn nodes_of(
        &mut self,
        expression: &'f Expression,
        scope: &Scope<'f>,
        search: &mut Search,
    ) -> Result<usize, Exhausted> {
        let node = match &expression.kind {
            Kind::Name(name) if scope.contains_key(&name.name) => {
                return self.most_nodes(scope[&name.name].value, &scope[&name.name].scope, search);
            }
            Kind::Name(name) => return self.nodes_of_call(*name, &[], scope, search),
            Kind::Call(name, arguments) => return self.nodes_of_call(called(*name, scope), arguments, scope, search),
            Kind::Group(inner, _, None) => return self.most_nodes(inner, scope, search),
            Kind::Repeated(inner, Repeat::Optional) => return self.nodes_of(inner, scope, search),
            Kind::Repeated(..) => {
                search.fault.get_or_insert((expression.span, prose!("Lezer cannot tell that of a loop")));
                return Ok(0);
            }
            Kind::Characters | Kind::Marker(_) => return Ok(0),
            Kind::Literal(value) => self
                .literals
                .get(value)
                .copied()
                .and_then(|properties| self.node(properties, Owner::Literal, Some(value), scope).name),
            Kind::Specialized { properties, .. } => self.node(*properties, Owner::Token, None, scope).name,
            Kind::Group(inner, _, Some(inline)) => {
                let name = self.snapshot.syntax.names.get(inline.name);
                match self
                    .node(inline.properties, Owner::InlineRule, (!name.starts_with('[')).then_some(name), scope)
                    .name
                {
                    Some(name) => Some(format!("{name} {}", expression.span.start())),
                    None => return self.most_nodes(inner, scope, search),
                }
            }
        };
        Ok(node.map_or(0, |node| {
            search.members.insert(node);
            1
        }))
    }

    fn nodes_of_call(
        &mut self,
        name: Mention,
        arguments: &'f [Choice],
        scope: &Scope<'f>,
        search: &mut Search,
    ) -> Result<usize, Exhausted> {
        let (properties, owner, parameters, body) = match self.definitions.get(&name.name) {
            Some(Definition::Rule(rule)) if !rule.properties.is_top => {
                (rule.written_properties, Owner::Rule, &rule.parameters, Some(&rule.body))
            }
            Some(Definition::Token(token)) => (token.properties, Owner::Token, &token.parameters, None),
            _ => return Ok(0),
        };
        let (key, inner) = (self.spelling(Detail::Exact, name, arguments, scope)?, bind(parameters, arguments, scope));
        if self.node(properties, owner, Some(name.span.of(self.text)), &inner).name.is_some() {
            search.members.insert(key);
            return Ok(1);
        }
        let makes_node = match (search.rules.get(&key), body) {
            (_, None) => false,
            (Some(&Some(known)), _) => known,
            (Some(None), _) => {
                search.fault.get_or_insert((name.span, prose!("Lezer cannot tell that of a rule that uses itself")));
                false
            }
            (None, Some(body)) => {
                search.rules.insert(key.clone(), None);
                let found = self.most_nodes(body, &inner, search)? > 0;
                search.rules.insert(key, Some(found));
                found
            }
        };
        Ok(makes_node.into())
    }
}
