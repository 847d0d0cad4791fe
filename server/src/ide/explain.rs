//! Why a token is in a set or is not, and why a rule is nullable or is not, in words.

use rustc_hash::FxHashSet;

use super::Remark;
use crate::analysis::{Contributor, SetKind, Step};
use crate::base::budget::Budget;
use crate::base::prose::{Code, Prose, list, prose};
use crate::base::text::Span;
use crate::grammar::{ProductionId, RuleId, Slot, Symbol, TerminalId};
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

/// `FOLLOW(A)`.
pub fn set_name(snapshot: &Snapshot, kind: SetKind, rule: RuleId) -> Code<String> {
    Code(format!("{}({})", kind.title(), snapshot.rule_name(rule)))
}

pub fn membership(
    snapshot: &Snapshot,
    kind: SetKind,
    rule: RuleId,
    token: TerminalId,
    budget: &mut Budget,
) -> Explanation {
    let analysis = &snapshot.analysis;
    let (name, set) = (Code(snapshot.token(token)), set_name(snapshot, kind, rule));
    if !analysis.set(kind, rule).contains(token) {
        return absence(snapshot, kind, rule, &snapshot.token(token));
    }
    let is_unreachable = kind == SetKind::Follow && analysis.follows_only_in_unreachable(rule, token);
    let caveat = if is_unreachable { ", but only unreachable rules put it there" } else { "" };
    let contributors = analysis.contributors(kind, rule, token).into_iter();
    Explanation {
        holds: true,
        headline: prose!("{name} is in {set}{caveat}."),
        contributors: contributors
            .map(|contributor| (contributor, step(snapshot, analysis.step_of(kind, contributor, token), token)))
            .collect(),
        steps: chain(snapshot, kind, rule, token, usize::MAX, budget),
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
    chain(snapshot, kind, rule, token, 200, budget)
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
    Budget::new(1_000_000 + 50 * snapshot.grammar().size())
}

pub fn contributor_span(snapshot: &Snapshot, contributor: Contributor) -> Span {
    match contributor {
        Contributor::Direct(slot) | Contributor::Inherited(slot) => snapshot.grammar().spans[slot],
        Contributor::Start(rule) => snapshot.grammar().rules[rule].span,
    }
}

pub fn step(snapshot: &Snapshot, step: Step, token: TerminalId) -> Remark {
    let grammar = snapshot.grammar();
    let symbol =
        |slot: Slot| Code(grammar.symbols[slot].rule_or(|rule| snapshot.decision(rule), |token| snapshot.token(token)));
    let production = |slot: Slot| Code(snapshot.production(grammar.production_at(slot)));
    let leads_on = |slot: Slot| match grammar.symbols[slot] {
        Symbol::Rule(_) => prose!("{}, which can start with {}", symbol(slot), Code(snapshot.token(token))),
        Symbol::Terminal(_) => prose!("{}", symbol(slot)),
    };
    let (slot, message) = match step {
        Step::Start(rule) => {
            let message = prose!("{} is a start rule, so the end of input follows it.", Code(snapshot.rule_name(rule)));
            return Remark { span: grammar.rules[rule].span, message };
        }
        Step::Starts(slot) => {
            let rule = Code(snapshot.rule_name(grammar.owner_at(slot)));
            (
                slot,
                prose!(
                    "In {}, {rule} can start with {}{}.",
                    production(slot),
                    leads_on(slot),
                    skipped_before(snapshot, slot)
                ),
            )
        }
        Step::Precedes(slot, next) => {
            let between = grammar
                .after(slot)
                .iter()
                .take_while(|&other| grammar.spans[other].end() <= grammar.spans[next].start());
            (
                slot,
                prose!(
                    "In {}, {} can be followed by {}{}.",
                    production(slot),
                    symbol(slot),
                    leads_on(next),
                    since_empty(snapshot, between)
                ),
            )
        }
        Step::PrecedesDistantly(slot) => {
            let token = Code(snapshot.token(token));
            (
                slot,
                prose!(
                    "In {}, {} can be followed by {token} (all the symbols between can be empty).",
                    production(slot),
                    symbol(slot)
                ),
            )
        }
        Step::Ends(slot) => {
            let behind = since_empty(snapshot, grammar.after(slot).iter());
            let rule = Code(snapshot.rule_name(grammar.owner_at(slot)));
            (
                slot,
                prose!(
                    "In {}, {} can come last{behind}, so what follows {rule} follows it too.",
                    production(slot),
                    symbol(slot)
                ),
            )
        }
    };
    Remark { span: grammar.spans[slot], message }
}

/// " (`A` can be empty)" for what stands before the slot, or nothing.
pub fn skipped_before(snapshot: &Snapshot, slot: Slot) -> Prose {
    since_empty(snapshot, snapshot.grammar().before(slot).iter())
}

fn since_empty(snapshot: &Snapshot, slots: impl Iterator<Item = Slot>) -> Prose {
    const MOST: usize = 4;
    let grammar = snapshot.grammar();
    // A loop's own helper stands behind its body, at the same span.
    let is_written = |&slot: &Slot| grammar.productions[grammar.production_at(slot)].alternative.is_some();
    let names: Vec<_> =
        slots.filter(is_written).take(MOST + 1).map(|slot| snapshot.symbol(grammar.symbols[slot])).collect();
    match names.len() {
        0 => Prose::default(),
        1..=MOST => prose!(" ({} can be empty)", list(names.iter(), "and")),
        _ => prose!(" (all the symbols between can be empty)"),
    }
}

/// Why `token` is not a member, whether or not the grammar has such a terminal.
pub fn absence(snapshot: &Snapshot, kind: SetKind, rule: RuleId, token: &str) -> Explanation {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let members: Vec<TerminalId> = analysis.set(kind, rule).iter().collect();
    let holds = if members.is_empty() {
        prose!("which has no tokens")
    } else {
        prose!("which holds {}", snapshot.token_list(&members, "and"))
    };
    let mut steps: Vec<Remark> = match kind {
        SetKind::First => grammar
            .productions_of(rule)
            .take(MOST_INSTEAD)
            .map(|production| starts_instead(snapshot, production))
            .collect(),
        SetKind::Follow => {
            grammar.uses(rule).iter().take(MOST_INSTEAD).map(|&slot| follows_instead(snapshot, slot)).collect()
        }
    };
    if kind == SetKind::Follow && grammar.starts.contains(&rule) {
        steps.push(step(snapshot, Step::Start(rule), grammar.end()));
    } else if steps.is_empty() {
        steps.push(Remark {
            span: grammar.rules[rule].span,
            message: prose!("No rule uses {}.", Code(snapshot.rule_name(rule))),
        });
    }
    steps.sort_by_key(|step| step.span);
    let headline = prose!("{} is not in {}, {holds}.", Code(token), set_name(snapshot, kind, rule));
    Explanation { holds: false, headline, contributors: Vec::new(), steps }
}

fn starts_instead(snapshot: &Snapshot, production: ProductionId) -> Remark {
    let body = snapshot.grammar().slots(production);
    let tokens: Vec<TerminalId> = snapshot.analysis.first_of(body).iter().collect();
    let starts = match (tokens.is_empty(), snapshot.analysis.can_be_empty(body)) {
        (true, true) => prose!("is always empty"),
        (true, false) => prose!("can start with no token"),
        (false, true) => prose!("is empty or starts with {}", snapshot.token_list(&tokens, "or")),
        (false, false) => prose!("starts with {}", snapshot.token_list(&tokens, "or")),
    };
    Remark {
        span: snapshot.production_span(production),
        message: prose!("{} {starts}.", Code(snapshot.production(production))),
    }
}

fn follows_instead(snapshot: &Snapshot, slot: Slot) -> Remark {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let tokens = analysis.tokens_after(slot);
    let direct = (!tokens.is_empty()).then(|| prose!("is followed by {}", snapshot.token_list(&tokens, "or")));
    let inherited = analysis.can_end_rule(slot).then(|| {
        let owner = grammar.owner_at(slot);
        let follow: Vec<TerminalId> = analysis.follow(owner).iter().collect();
        prose!(
            "comes last, and {} is followed by {}",
            Code(snapshot.rule_name(owner)),
            snapshot.token_list(&follow, "or")
        )
    });
    let clauses: Vec<String> = [direct, inherited].into_iter().flatten().map(|clause| clause.to_string()).collect();
    let said = if clauses.is_empty() { "is followed by no token".into() } else { clauses.join(", or ") };
    let (production, symbol) =
        (snapshot.production(grammar.production_at(slot)), snapshot.symbol(grammar.symbols[slot]));
    Remark { span: grammar.spans[slot], message: prose!("In {}, {} {said}.", Code(production), Code(symbol)) }
}

/// The alternatives of the rule that can be empty.
pub fn empty_productions(snapshot: &Snapshot, rule: RuleId) -> impl Iterator<Item = ProductionId> {
    snapshot
        .grammar()
        .productions_of(rule)
        .filter(|&production| snapshot.analysis.can_be_empty(snapshot.grammar().slots(production)))
}

pub fn empty_production(snapshot: &Snapshot, production: ProductionId) -> Remark {
    let body = snapshot.grammar().body(production);
    let message = match body {
        [] => prose!("{} is empty.", Code(snapshot.production(production))),
        _ => prose!(
            "In {}, {} can be empty.",
            Code(snapshot.production(production)),
            list(body.iter().map(|&symbol| snapshot.symbol(symbol)), "and")
        ),
    };
    Remark { span: snapshot.production_span(production), message }
}

pub fn nullability(snapshot: &Snapshot, rule: RuleId) -> Explanation {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let name = Code(snapshot.rule_name(rule));
    if !analysis.nullable[rule] {
        let blocked = grammar.productions_of(rule).take(MOST_INSTEAD).filter_map(|production| {
            let slot = analysis.leading(production).iter().next_back()?;
            let reason = if grammar.symbols[slot].rule().is_some() { "cannot be empty" } else { "is a token" };
            let message = prose!(
                "In {}, {} {reason}.",
                Code(snapshot.production(production)),
                Code(snapshot.symbol(grammar.symbols[slot]))
            );
            Some(Remark { span: grammar.spans[slot], message })
        });
        return Explanation {
            holds: false,
            headline: prose!("{name} is not nullable."),
            contributors: Vec::new(),
            steps: blocked.collect(),
        };
    }
    let mut steps = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![rule];
    while let Some(current) = pending.pop() {
        let Some(production) = analysis.shortest_production(current).filter(|_| seen.insert(current)) else { continue };
        steps.extend(grammar.is_written(current).then(|| empty_production(snapshot, production)));
        pending.extend(grammar.body(production).iter().rev().filter_map(|symbol| symbol.rule()));
    }
    Explanation { holds: true, headline: prose!("{name} is nullable."), contributors: Vec::new(), steps }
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
