//! Why a cell of the LL(1) table holds what it holds, or nothing.

use super::absence::{absence, follows_instead, starts_instead};
use super::{Explanation, MOST_INSTEAD, short_chain, step};
use crate::analysis::{Contributor, SetKind, Step};
use crate::base::budget::Budget;
use crate::base::prose::{Code, Prose, Remark, prose};
use crate::explain::conflicts::choice;
use crate::grammar::{ProductionId, RuleId, Slot, TerminalId};
use crate::snapshot::Snapshot;

/// `decision` is the row: a written rule, or a subexpression that holds a choice.
pub fn cell(snapshot: &Snapshot, decision: RuleId, token: TerminalId, budget: &mut Budget) -> Explanation {
    const MOST_WAYS: usize = 4;
    let (analysis, name) = (&snapshot.analysis, snapshot.token(token));
    let ways: Vec<ProductionId> =
        snapshot.grammar().productions_of(decision).filter(|&way| analysis.predicts(way, token)).collect();
    let choices = ways.iter().take(MOST_WAYS).map(|&way| choice(snapshot, way).to_string());
    let choices = choices.chain((ways.len() > MOST_WAYS).then(|| "go yet another way".into())).collect::<Vec<_>>();
    let headline = match choices.as_slice() {
        [] => return empty_cell(snapshot, decision, &name),
        [only] => prose!("With {} next, the parser will {only}.", Code(name)),
        _ => prose!("With {} next, the parser could {}. That is a conflict.", Code(name), choices.join(", or ")),
    };
    let steps = ways.iter().take(MOST_WAYS).flat_map(|&way| chosen_by(snapshot, way, token, budget)).collect();
    Explanation { holds: true, headline, contributors: Vec::new(), steps }
}

/// Only the headline names the token, at its start.
pub fn empty_cell(snapshot: &Snapshot, decision: RuleId, token: &str) -> Explanation {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let name = Code(snapshot.brief_decision(decision));
    let ways = grammar.productions_of(grammar.operand(decision).unwrap_or(decision));
    let mut steps: Vec<Remark> = ways.take(MOST_INSTEAD).map(|way| starts_instead(snapshot, way)).collect();
    let cause = if analysis.nullable[decision] {
        match grammar.rules[decision].site {
            Some(site) => steps.push(follows_instead(snapshot, site)),
            None => steps.append(&mut absence(snapshot, SetKind::Follow, decision, token).steps),
        }
        prose!("can neither start nor follow {name}")
    } else {
        prose!("cannot start {name}, which is never empty")
    };
    let headline = prose!("{} {cause}, so here it is a syntax error.", Code(token));
    Explanation { holds: false, headline, contributors: Vec::new(), steps }
}

/// The chain from one way to the place where the token is written.
fn chosen_by(snapshot: &Snapshot, way: ProductionId, token: TerminalId, budget: &mut Budget) -> Vec<Remark> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let (body, decision) = (grammar.slots(way), grammar.productions[way].rule);
    let at_way = |message: Prose| Remark { span: snapshot.production_span(way), message };
    let subject = if grammar.is_written(decision) {
        Code(snapshot.brief_production(way))
    } else if grammar.productions[way].alternative.is_some() {
        Code(snapshot.brief_way(way))
    } else {
        Code(snapshot.brief_decision(decision))
    };
    if analysis.first_of(body).contains(token) {
        let opener = analysis.first_opener(body, token);
        let through = opener.and_then(|slot| grammar.symbols[slot].rule());
        let through = through.map(|rule| prose!("{}, and so with ", Code(snapshot.rule_name(rule))));
        let first =
            at_way(prose!("{subject} can start with {}{}.", through.unwrap_or_default(), Code(snapshot.token(token))));
        return [vec![first], starting(snapshot, opener, token, budget)].concat();
    }
    let mut steps = vec![at_way(prose!(
        "{subject} {} empty, so it is chosen by what can follow.",
        if grammar.is_written(decision) && body.is_empty() { "is" } else { "can be" }
    ))];
    let Some(site) = grammar.rules[decision].site else {
        return [steps, short_chain(snapshot, SetKind::Follow, decision, token, budget)].concat();
    };
    let is_local = analysis.rests(site).any(|rest| analysis.first_of(rest).contains(token));
    let link = analysis.step_of(
        SetKind::Follow,
        if is_local { Contributor::Direct(site) } else { Contributor::Inherited(site) },
        token,
    );
    steps.push(step(snapshot, link, token));
    steps.extend(match link {
        Step::Precedes(_, next) => starting(snapshot, Some(next), token, budget),
        Step::Ends(_) => short_chain(snapshot, SetKind::Follow, grammar.owner_at(site), token, budget),
        _ => Vec::new(),
    });
    steps
}

/// How the symbol in the slot comes to start with the token. A terminal needs no reason.
fn starting(snapshot: &Snapshot, slot: Option<Slot>, token: TerminalId, budget: &mut Budget) -> Vec<Remark> {
    let rule = slot.and_then(|slot| snapshot.grammar().symbols[slot].rule());
    rule.map(|rule| short_chain(snapshot, SetKind::First, rule, token, budget)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::explain::reasons::chain_budget;
    use crate::explain::tables::decisions_of;
    use crate::testing::grammars;

    const LIST: &str = "call -> name '(' args ')'\nargs -> name ( ',' name )* | ε\nname -> 'id'";

    fn explained(text: &str, rule: &str, decision: usize, token: &str) -> String {
        let snapshot = Snapshot::from(text);
        let decision = decisions_of(&snapshot, snapshot.find_rule(rule).unwrap())[decision];
        let explanation =
            cell(&snapshot, decision, snapshot.find_terminal(token).unwrap(), &mut chain_budget(&snapshot));
        let steps = explanation.steps.iter().map(|step| &step.message);
        std::iter::once(&explanation.headline).chain(steps).map(|line| line.plain() + "\n").collect()
    }

    #[test]
    fn a_cell_is_filled_from_first() {
        expect![[r#"
            With `id` next, the parser will take `args → name ( ',' name )*`.
            `args → name ( ',' name )*` can start with `name`, and so with `id`.
            In `name → 'id'`, `name` can start with `id`.
        "#]]
        .assert_eq(&explained(LIST, "args", 0, "id"));
    }

    #[test]
    fn a_cell_of_a_loop_is_filled_from_what_follows_its_rule() {
        expect![[r#"
            With `)` next, the parser will stop `( ',' name )*`.
            `( ',' name )*` can be empty, so it is chosen by what can follow.
            In `args → name ( ',' name )*`, `( ',' name )*` can come last, so what follows `args` follows it too.
            In `call → name '(' args ')'`, `args` can be followed by `)`.
        "#]]
        .assert_eq(&explained(LIST, "args", 1, ")"));
    }

    #[test]
    fn an_empty_cell_has_what_starts_and_what_follows_instead() {
        expect![[r#"
            `,` can neither start nor follow `args`, so here it is a syntax error.
            `args → name ( ',' name )*` starts with `id`.
            `args → ε` is always empty.
            In `call → name '(' args ')'`, `args` is followed by `)`.
        "#]]
        .assert_eq(&explained(LIST, "args", 0, ","));
        expect![[r#"
            `,` cannot start `name`, which is never empty, so here it is a syntax error.
            `name → 'id'` starts with `id`.
        "#]]
        .assert_eq(&explained(LIST, "name", 0, ","));
    }

    #[test]
    fn a_conflict_has_the_reason_for_each_way() {
        expect![[r#"
            With `a` next, the parser could take `A → a`, or take `A → ε`. That is a conflict.
            `A → a` can start with `a`.
            `A → ε` is empty, so it is chosen by what can follow.
            In `S → A a`, `A` can be followed by `a`.
        "#]]
        .assert_eq(&explained("S -> A a\nA -> a | ε", "A", 0, "a"));
    }

    #[test]
    fn the_explanation_agrees_with_the_table() {
        for (_, snapshot) in grammars(100) {
            for row in crate::explain::tables::ll1_rows(&snapshot, |_| true).unwrap() {
                for token in snapshot.grammar().all_terminals() {
                    let explanation = cell(&snapshot, row.rule, token, &mut chain_budget(&snapshot));
                    assert_eq!(explanation.holds, row.cells.contains_key(&token), "{}", snapshot.text);
                    assert!(!explanation.steps.is_empty(), "{}", snapshot.text);
                }
            }
        }
    }
}
