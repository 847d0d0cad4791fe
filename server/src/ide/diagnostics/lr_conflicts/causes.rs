//! Conflicts that have one cause, and are one message for people.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::operator_levels::awaited;
use crate::base::prose::{Remark, prose};
use crate::base::text::Span;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{LrProduction, LrSymbol};
use crate::ide::diagnostics::{Cause, Finding, Severity, Words};
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::LrConflict;
use crate::snapshot::operators::Operators;

/// Two conflicts that share one of these have the same cause.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Trait {
    /// It is between operators and on this token, or it waits for the level of this operator.
    Operator(TerminalId),
    /// This rule is reduced on just these tokens, against a shift or against that other rule.
    Rule(LrSymbol, Option<LrSymbol>, Vec<TerminalId>),
    /// Just these places want to shift just these tokens.
    Shifts(Vec<Span>, Vec<TerminalId>),
}

/// Leaves one finding for each cause, which holds the other conflicts of that cause.
pub fn gather(snapshot: &Snapshot, findings: &mut Vec<Finding>) {
    let conflict = |(position, finding): (usize, &Finding)| match &finding.cause {
        Cause::Lr(conflict) => Some((position, finding.severity, conflict.clone())),
        _ => None,
    };
    let conflicts: Vec<(usize, Severity, Arc<LrConflict>)> = findings.iter().enumerate().filter_map(conflict).collect();
    let [(_, _, first), _, ..] = &conflicts[..] else { return };
    let operators = Operators::of(snapshot, &first.table);
    let mut holders: FxHashMap<(u8, Trait), Vec<usize>> = FxHashMap::default();
    let keys = |(_, severity, conflict): &(usize, Severity, Arc<LrConflict>)| {
        Vec::from_iter(traits(snapshot, &operators, conflict).into_iter().map(|it| (*severity as u8, it)))
    };
    let mut keys: Vec<Vec<(u8, Trait)>> = conflicts.iter().map(keys).collect();
    for (number, key) in keys.iter().enumerate().flat_map(|(number, keys)| keys.iter().map(move |key| (number, key))) {
        holders.entry(key.clone()).or_default().push(number);
    }
    let mut is_gone = vec![false; findings.len()];
    for start in 0..conflicts.len() {
        let (mut members, mut pending) = (BTreeSet::new(), std::mem::take(&mut keys[start]));
        while let Some(key) = pending.pop() {
            for member in holders.remove(&key).unwrap_or_default() {
                members.insert(member);
                pending.append(&mut keys[member]);
            }
        }
        // The production that lacks a level is the cause, and those that have one only meet it.
        let has_level =
            |member: usize| snapshot.lr_form().productions[conflicts[member].2.production()].level.is_some();
        let rank = |&member: &usize| (!is_between_operators(&operators, &conflicts[member].2), has_level(member));
        let Some(leader) = members.iter().copied().min_by_key(rank) else { continue };
        members.remove(&leader);
        members.iter().for_each(|&member| is_gone[conflicts[member].0] = true);
        let (position, _, conflict) = &conflicts[leader];
        let alike = members.iter().map(|&member| conflicts[member].2.clone()).collect();
        findings[*position].cause = Cause::Lr(Arc::new(LrConflict { alike, ..LrConflict::clone(conflict) }));
    }
    let mut is_gone = is_gone.into_iter();
    findings.retain(|_| is_gone.next() != Some(true));
}

fn is_between_operators(operators: &Operators, conflict: &LrConflict) -> bool {
    const MOST_TRIED: usize = 4;
    conflict.clashes.iter().take(MOST_TRIED).any(|&clash| operators.rival(clash).is_some())
}

fn traits(snapshot: &Snapshot, operators: &Operators, conflict: &LrConflict) -> Vec<Trait> {
    let head = |production: LrProduction| snapshot.lr_form().productions[production].head;
    let (tokens, rival) = (conflict.tokens(), conflict.clashes[0].rival);
    if is_between_operators(operators, conflict) {
        return tokens.into_iter().map(Trait::Operator).collect();
    }
    let awaited = awaited(snapshot, operators, conflict);
    if !awaited.is_empty() {
        return awaited.into_iter().map(Trait::Operator).collect();
    } else if let Some(rival) = rival {
        return vec![Trait::Rule(head(conflict.production()), Some(head(rival)), tokens)];
    }
    let places = conflict.table.rival_items(conflict.clashes[0]).into_iter().map(|item| snapshot.item_span(item));
    // Each empty rule or mid-rule action is too early in its own way, and has its own cure.
    let is_early = snapshot.lr_form().length(conflict.production()) == 0;
    let shifts = (!is_early).then(|| Trait::Shifts(places.collect(), tokens.clone()));
    shifts.into_iter().chain([Trait::Rule(head(conflict.production()), None, tokens)]).collect()
}

/// Adds the other conflicts of its cause to the words of a conflict.
pub fn add_others(conflict: &LrConflict, (message, mut related): Words) -> Words {
    /// An editor lists them, and a terminal quotes their lines.
    const MOST_OTHERS: usize = 50;
    let remark =
        |other: &Arc<LrConflict>| Remark { span: other.span, message: prose!("The conflict here has the same cause.") };
    // An operator that is listed need not be marked a second time as a rival.
    let listed = &conflict.alike[..conflict.alike.len().min(MOST_OTHERS)];
    related.retain(|remark| !listed.iter().any(|other| other.span.contains(remark.span)));
    related.extend(listed.iter().map(remark));
    let message = match conflict.alike.len() {
        0 => message,
        1 => prose!("{message} 1 more production has a conflict of the same cause."),
        others => prose!("{message} {others} more productions have a conflict of the same cause."),
    };
    (message, related)
}
