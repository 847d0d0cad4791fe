//! A rule that can start with itself.

use super::{Cause, Change, DiagnosticCode, Finding, Fix, MOST_RELATED, Words, allowances, directive, useless_rules};
use crate::base::prose::{Code, Remark, prose};
use crate::explain::reasons;
use crate::grammar::{RuleId, Slot};
use crate::rewrite::{self, Rewrite};
use crate::snapshot::Snapshot;

pub fn find(snapshot: &Snapshot) -> impl Iterator<Item = Finding> {
    snapshot.analysis.left_cycles().into_iter().filter_map(|cycle| {
        Some(Finding::new(
            DiagnosticCode::LeftRecursion,
            snapshot.grammar().spans[*cycle.first()?],
            Cause::Cycle(cycle),
        ))
    })
}

pub fn words(snapshot: &Snapshot, cycle: &[Slot]) -> Words {
    let grammar = snapshot.grammar();
    let rule = grammar.owner_at(cycle[0]);
    let mut names: Vec<&str> =
        cycle.iter().take(MOST_RELATED).map(|&slot| snapshot.rule_name(grammar.owner_at(slot))).collect();
    names.extend((cycle.len() > MOST_RELATED).then_some("…"));
    let route = if cycle.len() == 1 {
        prose!("it can start with itself")
    } else {
        prose!("{}", Code(format!("{} → {}", names.join(" → "), names[0])))
    };
    let hidden = cycle
        .iter()
        .map(|&slot| reasons::skipped_before(snapshot, slot))
        .find(|clause| !clause.is_empty())
        .unwrap_or_default();
    let related = cycle.iter().take(MOST_RELATED).map(|&slot| {
        let message = prose!(
            "{} can start with {} here.",
            snapshot.rule_code(grammar.owner_at(slot)),
            Code(snapshot.brief_symbol(grammar.symbols[slot]))
        );
        Remark { span: grammar.spans[slot], message }
    });
    (
        prose!(
            "{} is left-recursive: {route}{hidden}. A top-down parser would never return.",
            snapshot.rule_code(rule)
        ),
        related.collect(),
    )
}

/// A rule of the cycle that derives no sentence, because it always needs itself again.
pub fn without_way_out(snapshot: &Snapshot, cycle: &[Slot]) -> Option<RuleId> {
    cycle.iter().map(|&slot| snapshot.grammar().owner_at(slot)).find(|&rule| rewrite::has_no_base(snapshot, rule))
}

/// The rule to remove the recursion from. Without a way out, that would remove the rule.
pub fn removable(snapshot: &Snapshot, cycle: &[Slot]) -> Option<RuleId> {
    let mut rules = cycle.iter().map(|&slot| snapshot.grammar().owner_at(slot));
    let is_removable =
        without_way_out(snapshot, cycle).is_none() && rules.clone().all(|rule| rewrite::is_rewritable(snapshot, rule));
    if is_removable { rules.next() } else { None }
}

pub fn fixes(snapshot: &Snapshot, finding: &Finding, cycle: &[Slot]) -> Vec<Fix> {
    let mut fixes = match removable(snapshot, cycle) {
        Some(rule) => {
            let title = prose!("Remove left recursion from {}", snapshot.rule_code(rule));
            let removal = Fix::new(title, Change::Rewrite(Rewrite::RemoveLeftRecursion(rule)));
            Fix::first_is_sure(ladders(snapshot, rule).into_iter().chain([removal]).collect())
        }
        None => {
            Vec::from_iter(without_way_out(snapshot, cycle).and_then(|rule| useless_rules::way_out(snapshot, rule)))
        }
    };
    let title = prose!("Check for LALR(1) instead, where left recursion does no harm ({})", Code("%check lalr"));
    fixes.push(Fix::new(title, directive(snapshot, "%check lalr".into())));
    fixes.extend(allowances::fix(snapshot, finding, "left recursion"));
    fixes
}

fn ladders(snapshot: &Snapshot, rule: RuleId) -> Vec<Fix> {
    let Some(source) = rewrite::ladder_source(snapshot, rule) else { return Vec::new() };
    let fix = |form: &str, which: Rewrite| {
        let title =
            prose!("Make {} {form} precedence ladder, with levels {}", Code(snapshot.rule_name(rule)), source.words());
        Fix::new(title, Change::Rewrite(which))
    };
    vec![fix("an LL(1)", Rewrite::Ll1Ladder(rule)), fix("a left-recursive", Rewrite::Ladder(rule))]
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::ide::diagnostics::tests::check;

    #[test]
    fn left_recursion_folds_its_own_conflicts_and_no_others() {
        check(
            "E -> E + E | a b | a c",
            expect![[r#"
                error left-recursion at `E`: `E` is left-recursive: it can start with itself. A top-down parser would never return.
                  see `E`: `E` can start with `E` here.
                  The grammar is ambiguous: `a b + a b + a b` has two trees.
                warning first-first-conflict at `a c`: In `E`, `a b` and `a c` can both start with `a`.
                  see `a b`: This also starts with `a`.
                  At the start, with `a` next, the parser can
                  take `E → a b`, as in `• a b`, or
                  take `E → a c`, as in `• a c`.
                  2 tokens of lookahead would settle this.
            "#]],
        );
        check(
            "A -> N B x | y\nB -> ( A | \"z\" )\nN -> \"n\"?",
            expect![[r#"
                error left-recursion at `B`: `A` is left-recursive: `A → B → A` (`N` can be empty). A top-down parser would never return.
                  see `B`: `A` can start with `B` here.
                  see `A`: `B` can start with `A` here.
                warning first-follow-conflict at `"n"?`: `n` can both start and follow `"n"?`, so the parser cannot tell whether to enter or skip it.
                  see `N`: In `A → N B x`, `N` can be followed by `B`, which can start with `n`.
                  At the start, with `n` next, the parser can
                  enter `"n"?`, as in `• n y x`, or
                  skip `"n"?`, as in `• n y x x`.
                  The grammar is ambiguous: `n y x x` has two trees.
            "#]],
        );
    }
}
