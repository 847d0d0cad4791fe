//! What stands in a set in place of a token that is not there.

use super::{Explanation, MOST_INSTEAD, set_name, step};
use crate::analysis::{SetKind, Step};
use crate::base::prose::{Code, Remark, prose};
use crate::grammar::{ProductionId, RuleId, Slot, TerminalId};
use crate::snapshot::Snapshot;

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

pub fn starts_instead(snapshot: &Snapshot, production: ProductionId) -> Remark {
    let body = snapshot.grammar().slots(production);
    let tokens: Vec<TerminalId> = snapshot.analysis.first_of(body).iter().collect();
    let starts = match (tokens.is_empty(), snapshot.analysis.can_be_empty(body)) {
        (true, true) => prose!("is always empty"),
        (true, false) => prose!("can start with no token"),
        (false, true) => prose!("is empty or starts with {}", snapshot.token_list(&tokens, "or")),
        (false, false) => prose!("starts with {}", snapshot.token_list(&tokens, "or")),
    };
    let is_written = snapshot.grammar().is_written(snapshot.grammar().productions[production].rule);
    let subject = if is_written { snapshot.brief_production(production) } else { snapshot.brief_way(production) };
    Remark { span: snapshot.production_span(production), message: prose!("{} {starts}.", Code(subject)) }
}

pub fn follows_instead(snapshot: &Snapshot, slot: Slot) -> Remark {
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
    let (production, symbol) = (snapshot.production_around(slot), snapshot.brief_symbol(grammar.symbols[slot]));
    Remark { span: grammar.spans[slot], message: prose!("In {}, {} {said}.", Code(production), Code(symbol)) }
}
