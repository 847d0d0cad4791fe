//! The rewrites that answer no diagnostic.

use super::{Action, ActionKind, Change};
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::grammar::RuleId;
use crate::ide::cursor;
use crate::rewrite::{self, Rewrite};
use crate::snapshot::Snapshot;
use crate::syntax::Operators;

pub fn at(snapshot: &Snapshot, range: Span) -> Vec<Action> {
    let grammar = snapshot.grammar();
    let is_rewritable = |&rule: &RuleId| rewrite::is_rewritable(snapshot, rule);
    let offer = |kind, title, which| Action::new(kind, title, Change::Rewrite(which));
    let mut actions = Vec::new();
    if let Some(rule) = cursor::rule_at(snapshot, range.start()).filter(is_rewritable) {
        let users = || grammar.uses(rule).iter().map(|&slot| grammar.owner_at(slot));
        if users().next().is_some() && users().all(|user| user != rule && is_rewritable(&user)) {
            actions.push(offer(
                ActionKind::Inline,
                prose!("Inline {}", Code(snapshot.rule_name(rule))),
                Rewrite::Inline(rule),
            ));
        }
    }
    let Some(rule) = snapshot.rule_around(range.start()).filter(is_rewritable) else { return actions };
    if !range.is_empty() {
        actions.push(offer(
            ActionKind::Extract,
            prose!("Extract the selection to a new rule"),
            Rewrite::Extract(range),
        ));
    }
    let helpers = || grammar.rules.iter().skip(grammar.written_rules().len());
    if helpers().any(|helper| helper.owner == rule) && snapshot.syntax.profile().operators != Operators::Prefix {
        actions.push(offer(
            ActionKind::Rewrite,
            prose!("Expand the EBNF operators of {} to plain rules", Code(snapshot.rule_name(rule))),
            Rewrite::ExpandOperators(Some(rule)),
        ));
        if helpers().any(|helper| helper.owner != rule) {
            actions.push(offer(
                ActionKind::Rewrite,
                prose!("Expand all EBNF operators to plain rules"),
                Rewrite::ExpandOperators(None),
            ));
        }
    }
    actions
}
