//! The code actions at a place. Listing them is cheap; `Action::edits` does the work.

mod refactorings;

use super::build::objection_to_fix;
use super::diagnostics::{self, Cause, Change, DiagnosticCode, Finding, Fix};
use super::status::{self, Verdict};
use super::{cursor, practice};
use crate::analysis::SetKind;
use crate::base::lines::{Place, Unit};
use crate::base::prose::{Code, Prose, count, list, prose};
use crate::base::text::{Edit, Span, apply};
use crate::grammar::RuleId;
use crate::rewrite::{self, Refusal, Rewrite};
use crate::snapshot::{Patience, Snapshot};

/// In a file up to this size each rewrite is tried at once, so that its title can say what it achieves.
const MOST_TRIED_BYTES: usize = 30_000;

/// An extraction is a small change, and is offered only for a selection, so it is tried in larger files too.
const MOST_EXTRACTED_BYTES: usize = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    QuickFix,
    Inline,
    Extract,
    Rewrite,
    FixAll,
    Explain(SetKind, RuleId),
    /// Tells what a student's answer, by its index, has wrong.
    Reveal(usize),
    Practise,
}

pub struct Action {
    pub title: Prose,
    pub kind: ActionKind,
    /// The diagnostic that it answers.
    pub finding: Option<Finding>,
    pub is_preferred: bool,
    /// Why it cannot be done, where that is known.
    pub obstacle: Option<Prose>,
    /// Where the name of a new rule will stand once the edits are made, for an editor to start a rename there.
    pub new_name: Option<Place>,
    change: Change,
}

impl Action {
    fn new(kind: ActionKind, title: Prose, change: Change) -> Self {
        Self { title, kind, finding: None, is_preferred: false, obstacle: None, new_name: None, change }
    }

    fn of_fix(finding: &Finding, fix: Fix) -> Self {
        Self {
            finding: Some(finding.clone()),
            is_preferred: fix.is_sure,
            obstacle: if let Change::Advice(advice) = &fix.change { Some(advice.clone()) } else { None },
            ..Self::new(ActionKind::QuickFix, fix.title, fix.change)
        }
    }

    pub fn edits(&self, snapshot: &Snapshot) -> Result<Vec<Edit>, Prose> {
        let edits = self.unchecked_edits(snapshot)?;
        let objection = (!edits.is_empty()).then(|| objection_to_fix(snapshot, || apply(&snapshot.text, &edits)));
        objection.flatten().map_or(Ok(edits), Err)
    }

    fn unchecked_edits(&self, snapshot: &Snapshot) -> Result<Vec<Edit>, Prose> {
        match &self.change {
            Change::Edits(edits) | Change::Precedence(edits) => Ok(edits.clone()),
            Change::Advice(advice) => Err(advice.clone()),
            Change::Rewrite(which) => {
                let result = rewrite::rewrite(snapshot, *which).map_err(|refusal| refusal.reason())?;
                match result.skipped.first() {
                    Some(refusal) if result.done.is_empty() => Err(refusal.reason()),
                    _ => Ok(rewrite::edits_between(&snapshot.text, &result.snapshot().text)),
                }
            }
        }
    }
}

/// The same list for the same snapshot and range, so an action can be found again by its position.
pub fn at(snapshot: &Snapshot, range: Span) -> Vec<Action> {
    const MOST_FINDINGS: usize = 20;
    let mut findings = diagnostics::find(snapshot);
    findings.append(&mut lr_findings_at(snapshot, range));
    findings.append(&mut diagnostics::find_in_tokens(snapshot));
    findings.extend(diagnostics::find_ambiguities(snapshot, Patience::Wait).unwrap_or_default());
    // Left recursion is a fault of the whole rule, though one symbol is underlined.
    let head = snapshot.syntax.definition_at(range.start()).filter(|rule| {
        rule.alternatives.first().is_some_and(|first| range.start() <= snapshot.syntax.alternatives[first].span.start())
    });
    let is_of_head = |finding: &Finding| {
        matches!(finding.cause, Cause::Cycle(_)) && head.is_some_and(|rule| rule.span.contains(finding.span))
    };
    let here = findings.iter().filter(|finding| finding.span.meets(range) || is_of_head(finding)).take(MOST_FINDINGS);
    let mut actions: Vec<Action> = here
        .clone()
        .flat_map(|finding| finding.fixes(snapshot).into_iter().map(|fix| Action::of_fix(finding, fix)))
        .collect();
    actions.extend(here.clone().filter_map(reveal));
    actions.extend(
        here.filter_map(|finding| Some(Action::of_fix(finding, diagnostics::removal(snapshot, finding)?))).take(1),
    );
    actions.extend(refactorings::at(snapshot, range));
    if findings.iter().any(|finding| finding.has_ll1_repair(snapshot)) {
        actions.push(Action::new(
            ActionKind::FixAll,
            prose!("Bring the whole grammar nearer to LL(1)"),
            Change::Rewrite(Rewrite::FixAll),
        ));
    }
    if let Some(rule) = cursor::rule_at(snapshot, range.start()) {
        actions.extend([SetKind::Follow, SetKind::First].map(|kind| {
            Action::new(
                ActionKind::Explain(kind, rule),
                prose!("Explain {}({})", kind.title(), snapshot.rule_name(rule).replace(char::is_control, " ")),
                Change::Edits(Vec::new()),
            )
        }));
    }
    if let Some(edit) = practice::questions(snapshot, range.start()) {
        let title = prose!("Practise: work out FIRST and FOLLOW yourself");
        actions.push(Action::new(ActionKind::Practise, title, Change::Edits(vec![edit])));
    }
    let mut titles = rustc_hash::FxHashSet::default();
    actions.retain(|action| titles.insert(action.title.clone()));
    actions
}

fn reveal(finding: &Finding) -> Option<Action> {
    let Cause::Answer(marking, index) = &finding.cause else { return None };
    let title = prose!("Show what is wrong with {}", Code(marking.marks[*index].title()));
    Some(Action::new(ActionKind::Reveal(*index), title, Change::Edits(Vec::new())))
}

/// As they are shown. A conflict that is shown within the message of another still has its fixes in its own place.
fn lr_findings_at(snapshot: &Snapshot, range: Span) -> Vec<Finding> {
    /// The fixes of each take several tables.
    const MOST_CONFLICTS: usize = 3;
    let mut own = diagnostics::find_lr(snapshot, Patience::Wait).unwrap_or_default();
    let mut shown = own.clone();
    diagnostics::gather(snapshot, &mut shown);
    shown.retain(|finding| finding.span.meets(range));
    let is_conflict = |finding: &Finding| matches!(finding.cause, Cause::Lr(_));
    if !shown.iter().any(is_conflict) {
        own.retain(|finding| is_conflict(finding) && finding.span.meets(range));
        shown.extend(own.into_iter().take(1));
    }
    let mut conflicts = 0..MOST_CONFLICTS;
    shown.retain(|finding| !is_conflict(finding) || conflicts.next().is_some());
    shown
}

/// Tries the action's rewrite where that is quick. `None` if it should not be offered at all.
pub fn tried(snapshot: &Snapshot, mut action: Action, unit: Unit) -> Option<Action> {
    if let (Change::Precedence(edits), Some(Cause::Lr(conflict))) =
        (&action.change, action.finding.as_ref().map(|finding| &finding.cause))
    {
        action.title = prose!("{}{}", action.title, diagnostics::effect_of_precedence(snapshot, conflict, edits)?);
    }
    if snapshot.document().is_some()
        && (snapshot.reading_cost() <= MOST_TRIED_BYTES || !matches!(action.change, Change::Rewrite(_)))
        && action.kind != ActionKind::FixAll
        && let Ok(edits) = action.unchecked_edits(snapshot)
        && let Err(obstacle) = snapshot.edits_to_file(edits)
    {
        (action.obstacle, action.is_preferred) = (Some(obstacle), false);
        return Some(action);
    }
    if snapshot.tool().name().is_some()
        && snapshot.reading_cost() <= MOST_TRIED_BYTES
        && action.kind != ActionKind::FixAll
        && let Ok(edits) = action.unchecked_edits(snapshot)
        && !edits.is_empty()
        && let Some(objection) = objection_to_fix(snapshot, || apply(&snapshot.text, &edits))
    {
        (action.obstacle, action.is_preferred) = (Some(objection), false);
        return Some(action);
    }
    let Change::Rewrite(which) = action.change else { return Some(action) };
    let most_bytes = if action.kind == ActionKind::Extract { MOST_EXTRACTED_BYTES } else { MOST_TRIED_BYTES };
    if snapshot.reading_cost() > most_bytes || which == Rewrite::FixAll {
        return Some(action);
    }
    match rewrite::rewrite(snapshot, which) {
        Err(Refusal::Unsafe(_)) => return None,
        Err(Refusal::Impossible(_)) if action.kind != ActionKind::QuickFix => return None,
        Err(refusal) => (action.obstacle, action.is_preferred) = (Some(refusal.reason()), false),
        // Merging is not worth a second entry where it comes to the same as left factoring.
        Ok(result) if is_only_factoring(snapshot, which, result.snapshot()) => return None,
        Ok(result)
            if matches!(
                which,
                Rewrite::LeftFactor(_)
                    | Rewrite::Merge(_)
                    | Rewrite::RemoveLeftRecursion(_)
                    | Rewrite::DeleteCovered(_)
            ) =>
        {
            let lost = result.lost_since(snapshot);
            if !lost.is_empty() && !matches!(which, Rewrite::DeleteCovered(_)) {
                action.title = prose!("{}, inlining {}", action.title, list(lost.iter(), "and"));
            }
            let conflicts = |snapshot| {
                diagnostics::ll1_faults(snapshot)
                    .iter()
                    .filter(|fault| fault.code != DiagnosticCode::LeftRecursion)
                    .count()
            };
            let settled = conflicts(snapshot).saturating_sub(conflicts(result.snapshot()));
            if settled > 0 {
                action.title = prose!("{} (settles {})", action.title, count(settled, "conflict"));
            } else if matches!(Verdict::of(result.snapshot()), Verdict::Ll1) {
                action.title =
                    prose!("{} (makes the grammar LL(1){})", action.title, status::qualification(result.snapshot()));
            }
        }
        Ok(result) if action.kind == ActionKind::Extract => {
            let in_file = snapshot.document().and_then(|_| {
                snapshot.with_file_edited(rewrite::edits_between(&snapshot.text, &result.snapshot().text)).ok()
            });
            action.new_name = new_name(snapshot, in_file.as_ref().unwrap_or(result.snapshot()), unit);
        }
        Ok(_) => {}
    }
    Some(action)
}

fn is_only_factoring(snapshot: &Snapshot, which: Rewrite, merged: &Snapshot) -> bool {
    let Rewrite::Merge(rule) = which else { return false };
    let factored = rewrite::rewrite(snapshot, Rewrite::LeftFactor(rule));
    factored.is_ok_and(|factored| {
        diagnostics::ll1_faults(factored.snapshot()).len() <= diagnostics::ll1_faults(merged).len()
    })
}

/// The first use of the rule that the old version lacks.
fn new_name(old: &Snapshot, new: &Snapshot, unit: Unit) -> Option<Place> {
    let grammar = new.grammar();
    let rule = grammar.written_rules().find(|&rule| old.find_rule(new.rule_name(rule)).is_none())?;
    let used = grammar.uses(rule).iter().map(|&slot| grammar.spans[slot]).min()?;
    let past_bracket = usize::from(used.of(&new.text).starts_with('<'));
    Some(new.place(used.start() + past_bracket, unit))
}

/// What `fix` would achieve, if it would leave fewer faults than there are.
pub fn gain_from_fixing(snapshot: &Snapshot, findings: &[Finding]) -> Option<Prose> {
    /// Trying the repairs of a larger file would take longer than checking it.
    const MOST_BYTES: usize = 50_000;
    if snapshot.reading_cost() > MOST_BYTES || !findings.iter().any(|found| found.has_ll1_repair(snapshot)) {
        return None;
    }
    let result = rewrite::glance_at_fix(snapshot);
    let (before, after) = (diagnostics::ll1_faults(snapshot), diagnostics::ll1_faults(result.snapshot()));
    let condition = status::qualification(result.snapshot());
    match Verdict::of(result.snapshot()) {
        Verdict::Ll1 => Some(prose!("makes this grammar LL(1){condition}")),
        _ if result.is_cut_short() && after.len() < before.len() => {
            Some(prose!("repairs some of this, and says what is left"))
        }
        _ if result.is_cut_short() => Some(prose!("may repair some of this; it takes longer than a check to find out")),
        Verdict::NotLl1(faults) if after.len() < before.len() => Some(prose!("leaves only {faults}{condition}")),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::base::text::apply;

    /// Each action that would be offered at the place, with the text that it makes.
    fn offered(text: &str, place: &str) -> String {
        let snapshot = Snapshot::from(text);
        let actions = at(&snapshot, Span::at(text.rfind(place).unwrap())).into_iter();
        let changes = actions.filter(|action| !matches!(action.kind, ActionKind::Explain(..) | ActionKind::Practise));
        let line = |action: Action| {
            let result = action.edits(&snapshot).map_or_else(|why| why.to_string(), |edits| apply(text, &edits));
            format!("{:?}: {}: {}\n", action.kind, action.title, result.trim_end().replace('\n', " ;; "))
        };
        changes.filter_map(|action| tried(&snapshot, action, Unit::Utf16)).map(line).collect()
    }

    #[test]
    fn a_fix_comes_first_and_says_what_it_achieves() {
        expect![[r#"
            QuickFix: Left-factor S (settles 1 conflict): S -> a S' ;; S' -> b | c
            QuickFix: Allow this conflict in S: %allow first-first-conflict ;; S -> a b | a c
            FixAll: Bring the whole grammar nearer to LL(1): S -> a S' ;; S' -> b | c
        "#]]
        .assert_eq(&offered("S -> a b | a c", "a c"));
    }

    #[test]
    fn a_grammar_without_faults_is_offered_no_fix() {
        expect![[r#"
            Inline: Inline A: S -> a b c
        "#]]
        .assert_eq(&offered("S -> a A\nA -> b c", "A"));
    }
}
