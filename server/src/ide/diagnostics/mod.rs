//! What is wrong with a file. Finding is cheap and covers everything; words are made only for what is shown.

mod allowances;

mod examples;
mod expectations;
mod lr;
mod misspelt;
mod undefined;
mod wording;

#[cfg(test)]
mod tests;

pub use crate::base::codes::{DiagnosticCode, Severity};
pub use examples::{check_all_examples, check_examples};
pub use expectations::{Expectations, are_for_table};
pub use lr::{conflict_finding, fails_check, find_lr};
pub use undefined::declared_names;
pub use wording::DiagnosticWriter;

use std::sync::Arc;

use crate::analysis::{Conflict, ConflictKind};
use crate::base::prose::{Code, Prose, Remark, counts, list, prose};
use crate::base::text::Span;
use crate::explain::conflicts::ConflictRef;
use crate::explain::lr::conflicts::LrConflict;
use crate::grammar::{RuleId, Slot, TerminalId};
use crate::snapshot::{Patience, Snapshot};
use crate::syntax::{Answer, Note};

#[derive(Clone, Debug)]
pub struct Finding {
    pub code: DiagnosticCode,
    pub severity: Severity,
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Debug)]
pub enum Cause {
    /// An index into the syntax's notes.
    Note(usize),
    /// An index into the analysis's conflicts.
    Conflict(usize),
    Cycle(Vec<Slot>),
    EmptyLoop(RuleId),
    Unproductive(Vec<RuleId>),
    Unreachable(RuleId),
    /// The likelier start, and how many rules it reaches.
    WrongStart(RuleId, usize),
    /// With the rule that may have been meant.
    Undefined(TerminalId, Option<RuleId>),
    /// A terminal that is spelt almost as another is.
    Misspelt {
        odd: TerminalId,
        usual: TerminalId,
    },
    NotLl1,
    Lr(Arc<LrConflict>),
    Said(Prose),
    /// What was said of an earlier version of the text, with its related places.
    Stale(Prose, Vec<Remark>),
}

pub struct Diagnostic {
    pub finding: Finding,
    pub message: Prose,
    pub related: Vec<Remark>,
}

impl Finding {
    fn new(code: DiagnosticCode, span: Span, cause: Cause) -> Self {
        Self { code, severity: code.severity(), span, cause }
    }

    /// For a doubt: the directives to add for each reading, for those who have no quick fix.
    pub fn ways_to_pin(&self, snapshot: &Snapshot) -> Vec<Prose> {
        let readings = self.readings(snapshot).iter();
        readings
            .map(|reading| prose!("add {} if {}", list(reading.pin.directives().iter(), "and"), reading.meaning))
            .collect()
    }

    pub fn readings<'s>(&self, snapshot: &'s Snapshot) -> &'s [Answer] {
        if let Cause::Note(index) = self.cause { &snapshot.syntax.notes[index].readings } else { &[] }
    }

    pub fn fault(&self) -> Option<ConflictRef<'_>> {
        match &self.cause {
            Cause::Conflict(index) => Some(ConflictRef::Conflict(*index)),
            Cause::Cycle(cycle) => Some(ConflictRef::Cycle(cycle)),
            Cause::EmptyLoop(helper) => Some(ConflictRef::EmptyLoop(*helper)),
            Cause::Lr(conflict) => Some(ConflictRef::Lr(conflict)),
            _ => None,
        }
    }
}

/// Everything but what can take more than linear time: the LR findings, and the checks of `%accept` and `%reject`.
/// In file order.
pub fn find(snapshot: &Snapshot) -> Vec<Finding> {
    let mut findings = notes(snapshot);
    let mut of_rules = if snapshot.checks_ll1() { ll1_faults(snapshot) } else { Vec::new() };
    useless_rules(snapshot, &mut of_rules);
    if snapshot.syntax.profile().defines_every_name {
        undefined::find_all(snapshot, &mut of_rules);
    } else {
        let mut slips = misspelt::find(snapshot);
        undefined::find(snapshot, &slips, &mut of_rules);
        of_rules.append(&mut slips);
    }
    // A half-typed rule has its one error, and what it seems to say is not held against it.
    if snapshot.syntax.has_syntax_errors() {
        of_rules
            .retain(|finding| !snapshot.syntax.definition_at(finding.span.start()).is_some_and(|rule| rule.is_broken));
    }
    findings.append(&mut of_rules);
    findings.extend(undefined::precedences(snapshot));
    allowances::apply(snapshot, &mut findings);
    findings.sort_by_key(|finding| finding.span);
    findings
}

/// One note that stands for all the LL(1) faults of a file for an LR tool.
pub fn not_ll1(snapshot: &Snapshot) -> Option<Finding> {
    let first = ll1_faults(snapshot).iter().map(|finding| finding.span).min()?;
    let rule = snapshot.syntax.definition_at(first.start()).filter(|rule| !rule.is_broken)?;
    Some(Finding::new(DiagnosticCode::NotLl1, rule.head, Cause::NotLl1))
}

pub fn find_all(snapshot: &Snapshot) -> Vec<Finding> {
    let mut findings = find(snapshot);
    findings.extend(find_lr(snapshot, Patience::Wait).unwrap_or_default());
    findings.append(&mut check_all_examples(snapshot));
    findings.sort_by_key(|finding| finding.span);
    findings
}

/// Keeps the `most` gravest findings, in file order, and returns the first of the rest with their number.
pub fn cap(findings: &mut Vec<Finding>, most: usize) -> Option<(Finding, usize)> {
    let rest = findings.len().checked_sub(most).filter(|&rest| rest > 0)?;
    findings.sort_by_key(|finding| finding.severity);
    let first_of_rest = findings.drain(most..).next();
    findings.sort_by_key(|finding| finding.span);
    Some((first_of_rest?, rest))
}

/// What the user must know of how the file was read, whatever they ask of it.
pub fn notes(snapshot: &Snapshot) -> Vec<Finding> {
    let notes = snapshot.syntax.notes.iter().enumerate().map(|(index, &Note { code, severity, span, .. })| Finding {
        code,
        severity,
        span,
        cause: Cause::Note(index),
    });
    let unknown_starts =
        snapshot.syntax.starts.iter().filter(|start| snapshot.grammar().rule_named(start.name).is_none()).map(
            |start| {
                let message = prose!("There is no rule {} to start from.", Code(snapshot.syntax.names.get(start.name)));
                Finding::new(DiagnosticCode::UndefinedSymbol, start.span, Cause::Said(message))
            },
        );
    notes.chain(unknown_starts).collect()
}

/// The doubts about the reading that no `%allow` accepts, in file order.
pub fn doubts(snapshot: &Snapshot) -> Vec<&Note> {
    let mut findings = notes(snapshot);
    findings.retain(|finding| finding.code == DiagnosticCode::AmbiguousNotation);
    allowances::apply(snapshot, &mut findings);
    findings.sort_by_key(|finding| finding.span);
    let note =
        |finding: Finding| if let Cause::Note(index) = finding.cause { snapshot.syntax.notes.get(index) } else { None };
    findings.into_iter().filter_map(note).collect()
}

/// What keeps the grammar from being LL(1), one finding for each cause, allowed or not.
pub fn ll1_faults(snapshot: &Snapshot) -> Vec<Finding> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let cycles = analysis.left_cycles().into_iter().filter_map(|cycle| {
        Some(Finding::new(DiagnosticCode::LeftRecursion, grammar.spans[*cycle.first()?], Cause::Cycle(cycle)))
    });
    let loops =
        grammar.all_rules().skip(grammar.written_rules().len()).filter(|&helper| analysis.repeats_empty(helper));
    let loops = loops.map(|helper| {
        Finding::new(DiagnosticCode::EmptyRepetition, grammar.rules[helper].span, Cause::EmptyLoop(helper))
    });
    let conflicts =
        analysis.conflicts.iter().enumerate().filter(|(_, conflict)| !conflict.is_folded).map(|(index, conflict)| {
            let code = match conflict.kind {
                ConflictKind::FirstFirst => DiagnosticCode::FirstFirstConflict,
                ConflictKind::FirstFollow => DiagnosticCode::FirstFollowConflict,
                ConflictKind::Nullable => DiagnosticCode::NullableConflict,
            };
            Finding::new(code, conflict_span(snapshot, conflict), Cause::Conflict(index))
        });
    let mut faults: Vec<Finding> = cycles.chain(loops).chain(conflicts).collect();
    // Each copy that a count makes has the same conflict in the same place.
    let mut seen = rustc_hash::FxHashSet::default();

    faults.retain(|fault| {
        // One way can clash with two others, on different tokens. Over characters, those are pieces of one range.
        let rivals = match fault.cause {
            Cause::Conflict(index) if !snapshot.syntax.is_over_characters() => &analysis.conflicts[index].ways[..],
            _ => &[],
        };
        let places: Vec<Span> = rivals.iter().map(|&way| snapshot.production_span(way)).collect();
        seen.insert((fault.code, fault.span, places))
    });
    faults
}

/// The conflicts that an `%allow` line accepts, as indices into the analysis's.
pub fn allowed_conflicts(snapshot: &Snapshot) -> Vec<usize> {
    let indices = |findings: &[Finding]| -> Vec<usize> {
        findings
            .iter()
            .filter_map(|finding| if let Cause::Conflict(index) = finding.cause { Some(index) } else { None })
            .collect()
    };
    let mut faults = ll1_faults(snapshot);
    let mut allowed = indices(&faults);
    allowances::apply(snapshot, &mut faults);
    let reported = indices(&faults);
    allowed.retain(|index| reported.binary_search(index).is_err());
    allowed
}

/// `1 left recursion, 2 conflicts`.
pub fn count_faults(faults: &[Finding]) -> String {
    let recursions = faults.iter().filter(|fault| fault.code == DiagnosticCode::LeftRecursion).count();
    counts(&[(recursions, "left recursion"), (faults.len() - recursions, "conflict")])
}

pub fn conflict_span(snapshot: &Snapshot, conflict: &Conflict) -> Span {
    snapshot.production_span(conflict.ways[usize::from(conflict.kind != ConflictKind::FirstFollow)])
}

fn useless_rules(snapshot: &Snapshot, findings: &mut Vec<Finding>) {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    for rules in analysis
        .unproductive_causes()
        .into_iter()
        .filter(|rules| rules.iter().all(|&rule| !grammar.rules[rule].is_broken))
    {
        let head = rules.first().map(|&rule| grammar.rules[rule].span);
        findings
            .extend(head.map(|head| Finding::new(DiagnosticCode::UnproductiveRule, head, Cause::Unproductive(rules))));
    }
    let unreachable = |rule: RuleId, cause: Cause, mildest: Severity| {
        let finding = Finding::new(DiagnosticCode::UnreachableRule, grammar.rules[rule].span, cause);
        if snapshot.syntax.profile().has_many_entries { Finding { severity: mildest, ..finding } } else { finding }
    };
    if let Some((likely, reached)) = analysis.likely_start().filter(|&(likely, _)| !snapshot.is_borrowed(likely)) {
        return findings.push(unreachable(likely, Cause::WrongStart(likely, reached), Severity::Information));
    }
    // An instance of a Lezer template is unreachable only because the rule that calls it is.
    let rules = grammar.written_rules().filter(|&rule| !analysis.reachable[rule] && snapshot.has_own_head(rule));
    findings.extend(rules.map(|rule| unreachable(rule, Cause::Unreachable(rule), Severity::Hint)));
}
