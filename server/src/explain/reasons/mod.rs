//! Why a token is in a set or is not, and why a rule is nullable or is not, in words.

mod absence;
mod cells;
mod nullability;
mod steps;

pub use absence::absence;
pub use cells::{cell, empty_cell};
pub use nullability::{empty_production, empty_productions, nullability};
pub use steps::{skipped_before, step};

use crate::analysis::{Contributor, SetKind};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, Remark, prose};
use crate::base::text::Span;
use crate::grammar::{RuleId, TerminalId};
use crate::snapshot::Snapshot;

/// The most remarks that stand in for a token that is not there.
const MOST_INSTEAD: usize = 200;

pub struct Explanation {
    pub holds: bool,
    pub headline: Prose,
    pub contributors: Vec<(Contributor, Remark)>,
    /// For what holds, a shortest chain of reasons; for what does not, what stands there instead.
    pub steps: Vec<Remark>,
}

/// The most steps that a short chain shows.
const MOST_IN_SHORT: usize = 200;

/// `FOLLOW(A)`.
pub fn set_name(snapshot: &Snapshot, kind: SetKind, rule: RuleId) -> Code<String> {
    Code(format!("{}({})", kind.title(), snapshot.rule_name(rule)))
}

/// With the whole chain, and every place that puts the token there.
pub fn membership(
    snapshot: &Snapshot,
    kind: SetKind,
    rule: RuleId,
    token: TerminalId,
    budget: &mut Budget,
) -> Explanation {
    let analysis = &snapshot.analysis;
    let with_reason = |contributor| (contributor, step(snapshot, analysis.step_of(kind, contributor, token), token));
    let contributors = analysis.contributors(kind, rule, token).into_iter().map(with_reason).collect();
    Explanation { contributors, ..explained(snapshot, kind, rule, token, usize::MAX, budget) }
}

/// With a `short_chain` alone.
pub fn in_short(
    snapshot: &Snapshot,
    kind: SetKind,
    rule: RuleId,
    token: TerminalId,
    budget: &mut Budget,
) -> Explanation {
    explained(snapshot, kind, rule, token, MOST_IN_SHORT, budget)
}

fn explained(
    snapshot: &Snapshot,
    kind: SetKind,
    rule: RuleId,
    token: TerminalId,
    most: usize,
    budget: &mut Budget,
) -> Explanation {
    let analysis = &snapshot.analysis;
    let (name, set) = (Code(snapshot.token(token)), set_name(snapshot, kind, rule));
    if !analysis.set(kind, rule).contains(token) {
        return absence(snapshot, kind, rule, &snapshot.token(token));
    }
    let is_unreachable = kind == SetKind::Follow && analysis.follows_only_in_unreachable(rule, token);
    let caveat = if is_unreachable { ", but only unreachable rules put it there" } else { "" };
    Explanation {
        holds: true,
        headline: prose!("{name} is in {set}{caveat}."),
        contributors: Vec::new(),
        steps: chain(snapshot, kind, rule, token, most, budget),
    }
}

/// The chain with its middle left out if it is too long for anyone to read in an editor.
pub fn short_chain(
    snapshot: &Snapshot,
    kind: SetKind,
    rule: RuleId,
    token: TerminalId,
    budget: &mut Budget,
) -> Vec<Remark> {
    chain(snapshot, kind, rule, token, MOST_IN_SHORT, budget)
}

/// Empty if the budget runs out.
fn chain(
    snapshot: &Snapshot,
    kind: SetKind,
    rule: RuleId,
    token: TerminalId,
    most: usize,
    budget: &mut Budget,
) -> Vec<Remark> {
    const STEPS_PER_REMARK: usize = 20;
    let links = snapshot
        .analysis
        .chain(kind, rule, token, budget)
        .and_then(|links| budget.spend(links.len().min(most) * STEPS_PER_REMARK).map(|()| links));
    let mut links = links.unwrap_or_default();
    let left_out = links.len().saturating_sub(most);
    // The first of those left out stays, to give the remark about them a place.
    let gap = (left_out > 1).then(|| (most / 2, links.drain(most / 2 + 1..most / 2 + left_out).count() + 1));
    let mut remarks: Vec<Remark> = links.into_iter().map(|link| step(snapshot, link, token)).collect();
    if let Some((at, steps)) = gap {
        remarks[at].message = prose!("{steps} steps from here on are left out; the why command gives them all.");
    }
    remarks
}

/// Enough for any one chain, which is a linear search.
pub fn chain_budget(snapshot: &Snapshot) -> Budget {
    Budget::new(limits::CHAIN_STEPS + 50 * snapshot.grammar().size())
}

pub fn contributor_span(snapshot: &Snapshot, contributor: Contributor) -> Span {
    match contributor {
        Contributor::Direct(slot) | Contributor::Inherited(slot) => snapshot.grammar().spans[slot],
        Contributor::Start(rule) => snapshot.grammar().rules[rule].span,
    }
}

/// The chain of each member that a hover would show, as far as one budget goes.
pub fn whole_set(snapshot: &Snapshot, kind: SetKind, rule: RuleId) -> Vec<(Prose, Vec<Remark>)> {
    const MOST_MEMBERS: usize = 250;
    let mut budget = chain_budget(snapshot);
    let set = set_name(snapshot, kind, rule);
    let members = snapshot.analysis.set(kind, rule).iter().take(MOST_MEMBERS);
    let mut parts: Vec<_> = members
        .map(|token| {
            (
                prose!("{} is in {set}", Code(snapshot.token(token))),
                short_chain(snapshot, kind, rule, token, &mut budget),
            )
        })
        .collect();

    if kind == SetKind::First && snapshot.analysis.nullable[rule] {
        let Explanation { headline, mut steps, .. } = nullability(snapshot, rule);
        steps.truncate(MOST_INSTEAD);
        parts.push((headline, steps));
    } else if parts.is_empty() {
        parts.push((prose!("{set} is empty"), absence(snapshot, kind, rule, "").steps));
    }
    parts
}
