//! Why a rule can be empty, or cannot.

use rustc_hash::FxHashSet;

use super::{Explanation, MOST_INSTEAD};
use crate::base::prose::{Code, Remark, list, prose};
use crate::grammar::{ProductionId, RuleId};
use crate::snapshot::Snapshot;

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
        [] => prose!("{} is empty.", Code(snapshot.brief_production(production))),
        _ => prose!(
            "In {}, {} can be empty.",
            Code(snapshot.brief_production(production)),
            list(body.iter().map(|&symbol| snapshot.brief_symbol(symbol)), "and")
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
                Code(snapshot.production_around(slot)),
                Code(snapshot.brief_symbol(grammar.symbols[slot]))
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
        let Some(production) = analysis.shortest_production(current) else { continue };
        if !seen.insert(current) {
            continue;
        }
        steps.extend(grammar.is_written(current).then(|| empty_production(snapshot, production)));
        pending.extend(grammar.body(production).iter().rev().filter_map(|symbol| symbol.rule()));
    }
    Explanation { holds: true, headline: prose!("{name} is nullable."), contributors: Vec::new(), steps }
}
