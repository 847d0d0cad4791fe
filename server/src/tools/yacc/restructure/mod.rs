//! The rewrites for LR conflicts, in a file whose alternatives have actions. Only the alternatives that change are touched.

mod alternative;
mod code;
mod facts;
mod layout;
mod substitution;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use crate::base::limits;
use crate::base::prose::{Code, prose};
use crate::base::text::{Edit, apply, newline};
use crate::grammar::{ProductionId, RuleId, Slot};
use crate::snapshot::Snapshot;
use crate::syntax::FormatTree;
use crate::syntax::formats::yacc::{Dialect, Production, YaccTree};
use crate::tools::{List, Restructured, Restructuring};
use alternative::{Alternative, Piece, extent};
use facts::Facts;
use substitution::Substitution;

/// `None` if it cannot be done, even without regard to the actions.
pub fn restructure(snapshot: &Snapshot, tree: &YaccTree, step: &Restructuring) -> Option<Restructured> {
    let facts = Facts::of(&snapshot.text, tree);
    let mut rewriter = Rewriter { snapshot, tree, facts, changes: BTreeMap::new(), removed: None };
    match step {
        Restructuring::Inline(rule, users) => rewriter.inline(*rule, users)?,
        Restructuring::SpellOutEmpty(rule) => rewriter.spell_out_empty(*rule)?,
        Restructuring::Turn(rule) => rewriter.turn(*rule)?,
    }
    let result = snapshot.with_text(apply(&snapshot.text, &rewriter.edits()?));
    let mut alternatives = rewriter.changes.values().flat_map(|change| &change.alternatives);
    let obstacle = alternatives.find_map(|alternative| alternative.obstacle.clone());
    rewriter.is_read_back(&result).then_some(Restructured { snapshot: result, obstacle })
}

/// What takes the place of an alternative.
struct Change {
    alternatives: Vec<Alternative>,
    /// The old one stays, behind those.
    keeps_old: bool,
}

struct Rewriter<'a> {
    snapshot: &'a Snapshot,
    tree: &'a YaccTree,
    facts: Facts<'a>,
    /// By position among the tree's productions.
    changes: BTreeMap<usize, Change>,
    removed: Option<RuleId>,
}

impl<'a> Rewriter<'a> {
    fn position(&self, production: ProductionId) -> Option<usize> {
        super::position_in_tree(self.snapshot, self.tree, production)
    }

    fn read(&self, production: ProductionId) -> Option<Alternative> {
        Some(Alternative::read(&self.snapshot.text, &self.tree.productions[self.position(production)?]))
    }

    fn users(&self, rule: RuleId) -> Vec<ProductionId> {
        let grammar = self.snapshot.grammar();
        let mut users = Vec::from_iter(grammar.uses(rule).iter().map(|&slot| grammar.production_at(slot)));
        users.dedup();
        users
    }

    fn inline(&mut self, rule: RuleId, users: &[ProductionId]) -> Option<()> {
        let bodies =
            self.snapshot.grammar().productions_of(rule).map(|way| self.read(way)).collect::<Option<Vec<_>>>()?;
        self.removed = self.users(rule).iter().all(|user| users.contains(user)).then_some(rule);
        users.iter().try_for_each(|&user| self.substitute(user, rule, &bodies, false))
    }

    fn spell_out_empty(&mut self, rule: RuleId) -> Option<()> {
        let grammar = self.snapshot.grammar();
        let empty = grammar.productions_of(rule).find(|&way| grammar.body(way).is_empty())?;
        let body = [self.read(empty)?];
        self.changes.insert(self.position(empty)?, Change { alternatives: Vec::new(), keeps_old: false });
        self.users(rule).into_iter().try_for_each(|user| self.substitute(user, rule, &body, true))
    }

    /// Writes each use of the rule out in each way. From the right, so that the positions of the others hold.
    fn substitute(&mut self, user: ProductionId, rule: RuleId, bodies: &[Alternative], keeps_old: bool) -> Option<()> {
        let (snapshot, old) = (self.snapshot, self.read(user)?);
        let (outer_rule, inner_rule) = (snapshot.head(snapshot.grammar().productions[user].rule), snapshot.head(rule));
        let substitution = Substitution { facts: &self.facts, outer_rule, inner_rule };
        let mut alternatives = vec![old.clone()];
        for index in (0..old.parts.len()).rev().filter(|&index| old.parts[index].spelling == inner_rule) {
            if alternatives.len().saturating_mul(bodies.len() + 1) > limits::CURE_ALTERNATIVES {
                return None;
            }
            let variants =
                |body| alternatives.iter().map(|outer| substitution.of(outer, index, body)).collect::<Vec<_>>();
            let mut next: Vec<Alternative> = bodies.iter().flat_map(variants).collect();
            next.extend(alternatives.into_iter().filter(|_| keeps_old));
            alternatives = next;
        }
        alternatives.truncate(alternatives.len() - usize::from(keeps_old));
        self.changes.insert(self.position(user)?, Change { alternatives, keeps_old });
        Some(())
    }

    fn turn(&mut self, rule: RuleId) -> Option<()> {
        let (snapshot, grammar) = (self.snapshot, self.snapshot.grammar());
        let old = grammar.productions_of(rule).map(|way| self.read(way)).collect::<Option<Vec<_>>>()?;
        let name = Code(snapshot.rule_name(rule));
        let obstacle = if old.iter().any(Alternative::has_actions) {
            Some(prose!("The actions of {name} would run in the opposite order, and have to be written anew."))
        } else {
            let looks_below = self.facts.looks_below(old.iter().flat_map(|way| &way.parts));
            looks_below
                .then(|| prose!("An action within {name} uses {}, which would then mean something else.", Code("$0")))
        };
        for (way, slots) in List::of(grammar, rule)?.turned {
            let symbol = |&slot: &Slot| Piece {
                spelling: grammar.spans[slot].of(&snapshot.text).into(),
                label: None,
                action: None,
            };
            let old = self.read(way)?;
            let turned = Alternative {
                parts: slots.iter().map(symbol).collect(),
                action: None,
                obstacle: obstacle.clone().or(old.obstacle),
                ..old
            };
            self.changes.insert(self.position(way)?, Change { alternatives: vec![turned], keeps_old: false });
        }
        Some(())
    }

    fn edits(&self) -> Option<Vec<Edit>> {
        let (snapshot, text) = (self.snapshot, &self.snapshot.text);
        let uses_mark = self.tree.productions.iter().flat_map(|way| &way.marks).any(|mark| mark.name == "empty");
        let empty = if uses_mark && self.tree.dialect != Dialect::Jison { "%empty" } else { "/* empty */" };
        let mut edits = Vec::new();
        for (&position, change) in &self.changes {
            let production = &self.tree.productions[position];
            let (definition, old) = (snapshot.syntax.definition_at(production.lead.start())?, extent(text, production));
            let mut written: Vec<String> = change.alternatives.iter().map(|way| way.write(empty)).collect();
            if change.keeps_old {
                written.push(old.of(text).into());
            } else if let Some(last) = written.last_mut() {
                // Those within an action have moved with it.
                let is_free = |comment: &&_| !production.parts.iter().any(|part| part.span.contains(**comment));
                let comments = snapshot.syntax.comments_in(old).iter().filter(is_free).map(|comment| comment.of(text));
                last.extend(comments.map(|comment| {
                    format!(" {comment}{}", if comment.starts_with("//") { newline(text) } else { "" })
                }));
            }
            edits.push(match written.is_empty() {
                true => layout::without_alternative(snapshot, definition, production),
                false => Edit::replace(old, written.join(&layout::separator(snapshot, definition, production))),
            });
        }
        if let Some(rule) = self.removed {
            let definitions = snapshot.grammar().definitions(rule).iter().map(|&id| &snapshot.syntax.definitions[id]);
            edits.extend(definitions.map(|definition| layout::without_definition(snapshot, definition)));
            edits.extend(layout::without_declarations(text, self.tree, snapshot.head(rule)));
        }
        Some(edits)
    }

    /// Whether the result has just the alternatives that it was meant to have, and the same start rules.
    fn is_read_back(&self, result: &Snapshot) -> bool {
        let FormatTree::Yacc(read) = &result.syntax.tree else { return false };
        let mut meant: Vec<Vec<&str>> = Vec::new();
        for (position, production) in self.tree.productions.iter().enumerate() {
            let (head, change) = (production.head.of(&self.snapshot.text), self.changes.get(&position));
            let new = change.into_iter().flat_map(|change| &change.alternatives);
            meant.extend(new.map(|alternative| std::iter::once(head).chain(alternative.symbols()).collect()));
            if change.is_none_or(|change| change.keeps_old)
                && self.removed.is_none_or(|rule| self.snapshot.head(rule) != head)
            {
                meant.push(names(&self.snapshot.text, production));
            }
        }
        let starts =
            |file: &Snapshot| Vec::from_iter(file.lr_starts().iter().map(|&start| file.rule_name(start).to_string()));
        !result.syntax.has_syntax_errors()
            && starts(result) == starts(self.snapshot)
            && read.productions.iter().map(|production| names(&result.text, production)).eq(meant)
    }
}

/// Its head, and then its symbols.
fn names<'t>(text: &'t str, production: &Production) -> Vec<&'t str> {
    let symbols = production.parts.iter().filter(|part| part.action.is_none()).map(|part| part.span);
    std::iter::once(production.head).chain(symbols).map(|span| span.of(text)).collect()
}
