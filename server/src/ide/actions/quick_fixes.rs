//! The ways to mend or to accept one diagnostic.

use super::{Action, ActionKind, Change};
use crate::analysis::ConflictKind;
use crate::base::prose::{Code, Prose, cut, prose};
use crate::base::text::Edit;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::ide::diagnostics::{Cause, Finding};
use crate::rewrite::{self, Rewrite};
use crate::snapshot::Snapshot;
use crate::syntax::{Answer, DirectiveKind};

/// A title, and what it does.
type Fix = (Prose, Change);

pub fn of(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let cures = cures(snapshot, finding);
    let has_sure_cure = !cures.is_empty()
        && matches!(
            finding.cause,
            Cause::Cycle(_) | Cause::Conflict(_) | Cause::Undefined(_, Some(_)) | Cause::WrongStart(..)
        );
    let action = |(index, (title, change)): (usize, Fix)| Action {
        finding: Some(finding.clone()),
        is_preferred: index == 0 && has_sure_cure,
        ..Action::new(ActionKind::QuickFix, title, change)
    };
    cures.into_iter().chain(allowance(snapshot, finding)).enumerate().map(action).collect()
}

/// The removal of a left recursion or of a common prefix, where the rules may be rewritten.
pub fn ll1_repair(snapshot: &Snapshot, finding: &Finding) -> Option<Rewrite> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let is_plain = |rule: RuleId| rewrite::is_plain(snapshot, rule);
    match &finding.cause {
        Cause::Cycle(cycle) if cycle.iter().all(|&slot| is_plain(grammar.owner_at(slot))) => {
            Some(Rewrite::RemoveLeftRecursion(grammar.owner_at(cycle[0])))
        }
        Cause::Conflict(index) if analysis.conflicts[*index].kind == ConflictKind::FirstFirst => {
            let rule = grammar.rules[analysis.conflicts[*index].rule].owner;
            is_plain(rule).then_some(Rewrite::LeftFactor(rule))
        }
        _ => None,
    }
}

/// The likeliest cure comes first.
fn cures(snapshot: &Snapshot, finding: &Finding) -> Vec<Fix> {
    let name = |rule: RuleId| Code(snapshot.rule_name(rule));
    match (&finding.cause, ll1_repair(snapshot, finding)) {
        (_, Some(repair @ Rewrite::RemoveLeftRecursion(rule))) => {
            vec![(prose!("Remove left recursion from {}", name(rule)), Change::Rewrite(repair))]
        }
        (_, Some(repair @ Rewrite::LeftFactor(rule))) => {
            vec![(prose!("Left-factor {}", name(rule)), Change::Rewrite(repair))]
        }
        (Cause::Unproductive(rules), _) => Vec::from_iter(removal(snapshot, rules[0])),
        (Cause::Unreachable(rule), _) => {
            let as_start = (!snapshot.grammar().has_chosen_start).then(|| as_only_start(snapshot, *rule));
            removal(snapshot, *rule).into_iter().chain(as_start).chain([as_another_start(snapshot, *rule)]).collect()
        }
        (Cause::WrongStart(rule, _), _) => vec![as_only_start(snapshot, *rule)],
        (Cause::Undefined(terminal, meant), _) => definitions_for(snapshot, *terminal, *meant),
        (Cause::NotLl1, _) => vec![(prose!("Check this grammar for LL(1)"), directive(snapshot, "%check ll1".into()))],
        (Cause::Note(_), _) => finding.readings(snapshot).iter().map(|reading| pinning(snapshot, reading)).collect(),
        _ => Vec::new(),
    }
}

fn directive(snapshot: &Snapshot, line: String) -> Change {
    Change::Edits(rewrite::add_directives(snapshot, &[line]))
}

fn removal(snapshot: &Snapshot, useless: RuleId) -> Option<Fix> {
    rewrite::is_plain(snapshot, useless)
        .then(|| (prose!("Remove unreachable and unproductive rules"), Change::Rewrite(Rewrite::RemoveUseless)))
}

fn as_only_start(snapshot: &Snapshot, rule: RuleId) -> Fix {
    let line = format!("%start {}", snapshot.head(rule));
    (prose!("Make {} the start rule", Code(snapshot.rule_name(rule))), directive(snapshot, line))
}

fn as_another_start(snapshot: &Snapshot, rule: RuleId) -> Fix {
    let syntax = &snapshot.syntax;
    let is_named = !syntax.starts.is_empty() && !syntax.notation.assumed.is_set(DirectiveKind::Start);
    // A start that was only assumed must now be named too.
    let assumed = snapshot.grammar().starts.iter().filter(|_| !is_named);
    let starts = assumed.chain([&rule]).map(|&start| snapshot.head(start)).collect::<Vec<_>>().join(" ");
    let change = match syntax.directives.iter().rfind(|directive| directive.kind == DirectiveKind::Start) {
        Some(last) => Change::Edits(vec![Edit::insert(last.span().end(), format!(" {starts}"))]),
        None => directive(snapshot, format!("%start {starts}")),
    };
    (prose!("Make {} another start rule", Code(snapshot.rule_name(rule))), change)
}

fn pinning(snapshot: &Snapshot, reading: &Answer) -> Fix {
    let lines = reading.pin.directives();
    let title = prose!("Say that {} ({})", reading.meaning, Code(cut(&lines.join(" "), 60)));
    (title, Change::Edits(rewrite::add_directives(snapshot, &lines)))
}

fn definitions_for(snapshot: &Snapshot, terminal: TerminalId, meant: Option<RuleId>) -> Vec<Fix> {
    let (grammar, text) = (snapshot.grammar(), &snapshot.text);
    let (first_use, name) = (grammar.terminals[terminal].first_use, Code(snapshot.terminal_name(terminal)));
    let spelling = first_use.of(text);
    let rename = meant.map(|rule| {
        let uses = grammar
            .symbols
            .iter()
            .zip(&grammar.spans)
            .filter(|&(&symbol, span)| symbol == Symbol::Terminal(terminal) && span.of(text) == spelling);
        let mut edits: Vec<Edit> = uses.map(|(_, &span)| Edit::replace(span, snapshot.head(rule))).collect();
        edits.sort_by_key(|edit| edit.span);
        edits.dedup();
        (prose!("Change {name} to {}", Code(snapshot.rule_name(rule))), Change::Edits(edits))
    });
    let create = snapshot
        .syntax
        .definition_at(first_use.start())
        .map(|user| (prose!("Create rule {name}"), Change::Edits(vec![rewrite::new_rule(snapshot, user, spelling)])));
    rename
        .into_iter()
        .chain(create)
        .chain([(prose!("Declare {name} a token"), directive(snapshot, format!("%token {spelling}")))])
        .collect()
}

fn allowance(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    let rule = snapshot.syntax.definition_at(finding.span.start())?;
    let what = match finding.cause {
        Cause::Conflict(_) => "this conflict",
        Cause::Cycle(_) => "left recursion",
        Cause::EmptyLoop(_) => "this empty repetition",
        _ => return None,
    };
    Some((
        prose!("Allow {what} in {}", Code(snapshot.syntax.names.get(rule.name))),
        Change::Edits(vec![rewrite::allow(snapshot, rule, finding.code.name())]),
    ))
}
