//! The code actions at a place. Listing them is cheap; `Action::edits` does the work.

use super::diagnostics::{self, Cause, DiagnosticCode, Finding};
use super::subject;
use crate::analysis::{ConflictKind, SetKind};
use crate::base::prose::{Code, Prose, count, prose};
use crate::base::text::{Edit, Span};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::rewrite::{self, Refusal, Rewrite};
use crate::snapshot::Snapshot;
use crate::syntax::{DirectiveKind, PinChange};

/// In a file up to this size each rewrite is tried at once, so that its title can say what it achieves.
const MOST_TRIED_BYTES: usize = 30_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    QuickFix,
    Inline,
    Extract,
    Rewrite,
    FixAll,
    Explain(SetKind, RuleId),
}

pub struct Action {
    pub title: Prose,
    pub kind: ActionKind,
    /// The diagnostic that it answers.
    pub finding: Option<Finding>,
    pub is_preferred: bool,
    /// Why it cannot be done, where that is known.
    pub obstacle: Option<Prose>,
    change: Change,
}

#[derive(Clone)]
enum Change {
    Edits(Vec<Edit>),
    Rewrite(Rewrite),
}

impl Action {
    fn new(kind: ActionKind, title: Prose, change: Change) -> Self {
        Self { title, kind, finding: None, is_preferred: false, obstacle: None, change }
    }

    pub fn edits(&self, snapshot: &Snapshot) -> Result<Vec<Edit>, Prose> {
        match &self.change {
            Change::Edits(edits) => Ok(edits.clone()),
            Change::Rewrite(which) => {
                let result = rewrite::rewrite(snapshot, *which).map_err(|refusal| refusal.reason())?;
                match result.skipped.first().filter(|_| result.done.is_empty()) {
                    Some(refusal) => Err(refusal.reason()),
                    None => Ok(rewrite::edits_between(&snapshot.text, &result.snapshot().text)),
                }
            }
        }
    }
}

/// The same list for the same snapshot and range, so an action can be found again by its position.
pub fn at(snapshot: &Snapshot, range: Span) -> Vec<Action> {
    const MOST_FINDINGS: usize = 20;
    let findings = diagnostics::find(snapshot);
    let mut actions = Vec::new();
    for finding in findings.iter().filter(|finding| finding.span.meets(range)).take(MOST_FINDINGS) {
        let cures = cures(snapshot, finding);
        let preferred = usize::from(matches!(
            finding.cause,
            Cause::Cycle(_) | Cause::Conflict(_) | Cause::Undefined(_, Some(_)) | Cause::WrongStart(..)
        ))
        .min(cures.len());
        for (index, (title, change)) in cures.into_iter().chain(allowance(snapshot, finding)).enumerate() {
            actions.push(Action {
                finding: Some(finding.clone()),
                is_preferred: index < preferred,
                ..Action::new(ActionKind::QuickFix, title, change)
            });
        }
    }
    actions.extend(refactorings(snapshot, range));
    if findings
        .iter()
        .any(|finding| matches!(finding.code, DiagnosticCode::LeftRecursion | DiagnosticCode::FirstFirstConflict))
    {
        actions.push(Action::new(
            ActionKind::FixAll,
            prose!("Remove all left recursion and common prefixes"),
            Change::Rewrite(Rewrite::FixAll),
        ));
    }
    if let Some(rule) = subject::rule_at(snapshot, range.start()) {
        actions.extend([SetKind::Follow, SetKind::First].map(|kind| {
            Action::new(
                ActionKind::Explain(kind, rule),
                prose!("Explain {}({})", kind.title(), snapshot.rule_name(rule).replace(char::is_control, " ")),
                Change::Edits(Vec::new()),
            )
        }));
    }
    let mut titles = rustc_hash::FxHashSet::default();
    actions.retain(|action| titles.insert(action.title.clone()));
    actions
}

/// Tries the action's rewrite where that is quick. `None` if it should not be offered at all.
pub fn tried(snapshot: &Snapshot, mut action: Action) -> Option<Action> {
    let Change::Rewrite(which) = action.change else { return Some(action) };
    if snapshot.text.len() > MOST_TRIED_BYTES || which == Rewrite::FixAll {
        return Some(action);
    }
    match rewrite::rewrite(snapshot, which) {
        Err(Refusal::Unsafe(_)) => return None,
        Err(Refusal::Impossible(_)) if action.kind != ActionKind::QuickFix => return None,
        Err(refusal) => (action.obstacle, action.is_preferred) = (Some(refusal.reason()), false),
        Ok(result) if matches!(which, Rewrite::LeftFactor(_) | Rewrite::RemoveLeftRecursion(_)) => {
            let conflicts = |snapshot| {
                diagnostics::ll1_faults(snapshot)
                    .iter()
                    .filter(|fault| fault.code != DiagnosticCode::LeftRecursion)
                    .count()
            };
            let settled = conflicts(snapshot).saturating_sub(conflicts(result.snapshot()));
            if settled > 0 {
                action.title = prose!("{} (settles {})", action.title, count(settled, "conflict"));
            } else if result.snapshot().analysis.is_ll1() {
                action.title = prose!("{} (makes the grammar LL(1))", action.title);
            }
        }
        Ok(_) => {}
    }
    Some(action)
}

fn directive(snapshot: &Snapshot, line: String) -> Change {
    Change::Edits(rewrite::add_directives(snapshot, &[line]))
}

/// The likeliest cure comes first.
fn cures(snapshot: &Snapshot, finding: &Finding) -> Vec<(Prose, Change)> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let name = |rule: RuleId| Code(snapshot.rule_name(rule));
    let head = |rule: RuleId| grammar.rules[rule].span.of(&snapshot.text);
    let if_plain = |rule: RuleId, title: Prose, which: Rewrite| {
        Vec::from_iter(rewrite::is_plain(snapshot, rule).then_some((title, Change::Rewrite(which))))
    };
    let remove_useless =
        |rule: RuleId| if_plain(rule, prose!("Remove unreachable and unproductive rules"), Rewrite::RemoveUseless);
    match &finding.cause {
        Cause::Cycle(cycle) if cycle.iter().all(|&slot| rewrite::is_plain(snapshot, grammar.owner_at(slot))) => {
            let rule = grammar.owner_at(cycle[0]);
            if_plain(rule, prose!("Remove left recursion from {}", name(rule)), Rewrite::RemoveLeftRecursion(rule))
        }
        Cause::Conflict(index) if analysis.conflicts[*index].kind == ConflictKind::FirstFirst => {
            let rule = grammar.rules[analysis.conflicts[*index].rule].owner;
            if_plain(rule, prose!("Left-factor {}", name(rule)), Rewrite::LeftFactor(rule))
        }
        Cause::Unproductive(rules) => remove_useless(rules[0]),
        Cause::Unreachable(rule) => {
            let is_said = !snapshot.syntax.starts.is_empty();
            let starts = grammar
                .starts
                .iter()
                .filter(|_| !is_said)
                .chain([rule])
                .map(|&start| head(start))
                .collect::<Vec<_>>()
                .join(" ");
            let last_said = snapshot.syntax.directives.iter().rfind(|directive| directive.kind == DirectiveKind::Start);
            let change = match last_said {
                Some(said) => Change::Edits(vec![Edit::insert(said.span().end(), format!(" {starts}"))]),
                None => directive(snapshot, format!("%start {starts}")),
            };
            let mut cures = remove_useless(*rule);
            cures.extend((!grammar.has_chosen_start).then(|| {
                (prose!("Make {} the start rule", name(*rule)), directive(snapshot, format!("%start {}", head(*rule))))
            }));
            cures.push((prose!("Make {} another start rule", name(*rule)), change));
            cures
        }
        Cause::WrongStart(rule, _) => vec![(
            prose!("Make {} the start rule", name(*rule)),
            directive(snapshot, format!("%start {}", head(*rule))),
        )],
        Cause::Undefined(terminal, meant) => definitions_for(snapshot, *terminal, *meant),
        Cause::NotLl1 => vec![(prose!("Check this grammar for LL(1)"), directive(snapshot, "%check ll1".into()))],
        Cause::Note(index) => {
            let edits = |change: &PinChange| match change {
                PinChange::Directives(lines) => rewrite::add_directives(snapshot, lines),
                PinChange::Edits(edits) => edits.clone(),
            };
            snapshot.syntax.notes[*index]
                .pins
                .iter()
                .map(|pin| (pin.title.clone(), Change::Edits(edits(&pin.change))))
                .collect()
        }
        _ => Vec::new(),
    }
}

fn definitions_for(snapshot: &Snapshot, terminal: TerminalId, meant: Option<RuleId>) -> Vec<(Prose, Change)> {
    let (grammar, text) = (snapshot.grammar(), &snapshot.text);
    let (first_use, name) = (grammar.terminals[terminal].first_use, Code(snapshot.terminal_name(terminal)));
    let spelling = first_use.of(text);
    let rename = meant.map(|rule| {
        let uses = grammar
            .symbols
            .iter()
            .zip(&grammar.spans)
            .filter(|&(&symbol, span)| symbol == Symbol::Terminal(terminal) && span.of(text) == spelling);
        let mut edits: Vec<Edit> =
            uses.map(|(_, &span)| Edit::replace(span, grammar.rules[rule].span.of(text))).collect();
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

fn allowance(snapshot: &Snapshot, finding: &Finding) -> Option<(Prose, Change)> {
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

fn refactorings(snapshot: &Snapshot, range: Span) -> Vec<Action> {
    let grammar = snapshot.grammar();
    let is_plain = |&rule: &RuleId| rewrite::is_plain(snapshot, rule);
    let offer = |kind, title, which| Action::new(kind, title, Change::Rewrite(which));
    let mut actions = Vec::new();
    if let Some(rule) = subject::rule_at(snapshot, range.start()).filter(is_plain) {
        let users = || grammar.uses(rule).iter().map(|&slot| grammar.owner_at(slot));
        if users().next().is_some() && users().all(|user| user != rule && is_plain(&user)) {
            actions.push(offer(
                ActionKind::Inline,
                prose!("Inline {}", Code(snapshot.rule_name(rule))),
                Rewrite::Inline(rule),
            ));
        }
    }
    let Some(rule) = snapshot.rule_around(range.start()).filter(is_plain) else { return actions };
    if !range.is_empty() {
        actions.push(offer(
            ActionKind::Extract,
            prose!("Extract the selection to a new rule"),
            Rewrite::Extract(range),
        ));
    }
    let helpers = || grammar.rules.iter().skip(grammar.written_rules().len());
    if helpers().any(|helper| helper.owner == rule) {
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
