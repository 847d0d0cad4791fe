//! Two cures for an LL(1) conflict that come before factoring: to delete an alternative that another covers, and to
//! accept a little more than the rules did.

use super::{Change, Fix, ll1_faults};
use crate::analysis::Conflict;
use crate::analysis::compare::{Covered, Widening};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, cut, prose};
use crate::grammar::Slot;
use crate::ide::compare::added_sentence;
use crate::rewrite::{self, Rewrite};
use crate::snapshot::Snapshot;

pub fn fix(snapshot: &Snapshot, conflict: &Conflict, budget: &mut Budget) -> Option<Fix> {
    if !rewrite::is_rewritable(snapshot, snapshot.grammar().rules[conflict.rule].owner) {
        return None;
    }
    let Some(Covered { way, by }) = snapshot.analysis.covered_way(conflict, budget) else {
        return widened(snapshot, &snapshot.analysis.widening(conflict, budget)?);
    };
    let title =
        prose!("Delete {}, which {} already covers", Code(snapshot.brief_way(way)), Code(snapshot.brief_way(by)));
    let is_copy = snapshot.grammar().body(way) == snapshot.grammar().body(by);
    let title = if is_copy { prose!("Delete the second {}", Code(snapshot.brief_way(way))) } else { title };
    Some(Fix { is_sure: true, ..Fix::new(title, Change::Rewrite(Rewrite::DeleteCovered(way))) })
}

/// For `check`, where `fix` would not make this change.
pub fn advice(snapshot: &Snapshot, conflict: &Conflict, budget: &mut Budget) -> Option<Prose> {
    let widening = budget.lend(limits::COVERING_STEPS, |budget| snapshot.analysis.widening(conflict, budget))?;
    budget.spend(snapshot.reading_cost() + limits::COMPARE_SEARCH_STEPS).ok()?;
    Some(prose!("{}.", widened(snapshot, &widening)?.title))
}

fn widened(snapshot: &Snapshot, widening: &Widening) -> Option<Fix> {
    let result = rewrite::widen(snapshot, widening).ok()?;
    let new = result.snapshot();
    if ll1_faults(new).len() >= ll1_faults(snapshot).len() {
        return None;
    }
    let price = match added_sentence(new, snapshot) {
        Some(sentence) => prose!("accepts more, such as {}", Code(cut(&new.sentence(&sentence), 60))),
        None => prose!("may accept more"),
    };
    let title = prose!("Write {} ({price})", Code(cut(&outline(snapshot, widening), 60)));
    Some(Fix::from((title, rewrite::edits_between(&snapshot.text, &new.text))))
}

/// `expr ("=" …)?`
fn outline(snapshot: &Snapshot, widening: &Widening) -> String {
    let (grammar, spelt) = (snapshot.grammar(), |slot: Slot| snapshot.grammar().spans[slot].of(&snapshot.text));
    let wide = Vec::from_iter(grammar.slots(widening.wide).iter().map(spelt));
    let start = |rest: &[Slot]| {
        format!("{}{}", rest.first().map_or("", |&slot| spelt(slot)), if rest.len() > 1 { " …" } else { "" })
    };
    let mut ways = Vec::from_iter(widening.narrow.iter().map(|(_, rest)| start(rest)));
    ways.dedup();
    let ends_alike =
        |(_, rest): &(_, Vec<Slot>)| Vec::from_iter(rest.iter().map(|&slot| spelt(slot))).ends_with(&wide[1..]);
    if widening.narrow.iter().all(ends_alike) {
        format!("{} ({})? {}", wide[0], ways.join(" | "), wide[1..].join(" ")).trim_end().into()
    } else {
        format!("{} ({} | {})", wide[0], ways.join(" | "), wide[1..].join(" "))
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::ide::diagnostics::tests::first_fix;
    use crate::testing::{grammars, language, scaled};

    const EXPRESSIONS: &str = "expr -> term ('+' term)*\nterm -> 'id' | 'n' | '(' expr ')'\n";

    #[test]
    fn an_alternative_that_another_covers_is_deleted() {
        expect![[r#"
            Delete `block`, which `stmt` already covers
            loop -> 'do' stmt
            stmt -> 'x' | block
            block -> '{' stmt* '}'
        "#]]
        .assert_eq(&first_fix("loop -> 'do' (block | stmt)\nstmt -> 'x' | block\nblock -> '{' stmt* '}'"));
        expect![[r#"
            Delete `a b`, which `T` already covers
            S -> T
            T -> a B | c
            B -> b | d
        "#]]
        .assert_eq(&first_fix("S -> a b | T\nT -> a B | c\nB -> b | d"));
    }

    #[test]
    fn an_assignment_is_widened_and_the_price_is_named() {
        expect![[r#"
            Write `expr ('=' …)?` (accepts more, such as `n = id`)
            stmt -> expr ('=' expr)?
            expr -> term ('+' term)*
            term -> 'id' | 'n' | '(' expr ')'
        "#]]
        .assert_eq(&first_fix(&format!("stmt -> lvalue '=' expr | expr\nlvalue -> 'id'\n{EXPRESSIONS}")));
        expect![[r#"
            Write `expr ('=' …)? ';'` (accepts more, such as `n = id ;`)
            stmt -> expr ('=' expr)? ';'
            expr -> term ('+' term)*
            term -> 'id' | 'n' | '(' expr ')'
        "#]]
        .assert_eq(&first_fix(&format!("stmt -> set ';' | expr ';'\nset -> 'id' '=' expr\n{EXPRESSIONS}")));
    }

    #[test]
    fn a_start_that_is_no_expression_is_not_widened() {
        let fixed = first_fix(&format!("stmt -> lvalue '=' expr | expr\nlvalue -> 'id' | '*' 'id'\n{EXPRESSIONS}"));
        assert!(fixed.starts_with("Left-factor"), "{fixed}");
    }

    #[test]
    fn only_levels_of_operators_are_worth_accepting_more() {
        let levels = [
            "E -> T Rest\nRest -> + T Rest | ε\nT -> id | n",
            "E -> T + E | T\nT -> id | n",
            "E -> T U\nT -> id | n\nU -> ! | ε",
        ];
        let is_widened = |rules| first_fix(&format!("S -> id = E | E\n{rules}")).starts_with("Write");
        assert_eq!(levels.map(is_widened), [true, true, false]);
    }

    #[test]
    fn deleting_keeps_the_language_and_widening_loses_nothing() {
        let (mut deleted, mut widened) = (0, 0);
        for (seed, (_, plain)) in grammars(scaled(400)).enumerate() {
            // Few random rules are levels of operators, so each grammar is also tried below one.
            let start = ["a", "S b", "a S", "A b c a", "Top"][seed / 2 % 5];
            let above = format!("Top -> {start} b c | E\nE -> T R\nR -> c T R | ε\nT -> a | a S | S b\n");
            let files = [
                Some(plain.with_text(plain.text.clone())),
                (seed % 2 == 0).then(|| plain.with_text(above + &plain.text)),
            ];
            for (snapshot, conflict) in
                files.iter().flatten().flat_map(|file| file.analysis.conflicts.iter().take(2).map(move |it| (file, it)))
            {
                let sentences = |file: &Snapshot| Vec::from_iter(language(file, 4).into_keys());
                let covered = snapshot.analysis.covered_way(conflict, &mut Budget::new(10_000));
                if let Some(Ok(new)) = covered.map(|it| rewrite::rewrite(snapshot, Rewrite::DeleteCovered(it.way))) {
                    assert_eq!(sentences(snapshot), sentences(new.snapshot()), "{}", snapshot.text);
                    deleted += 1;
                }
                let widening = snapshot.analysis.widening(conflict, &mut Budget::new(10_000));
                if let Some(Ok(new)) = widening.map(|widening| rewrite::widen(snapshot, &widening)) {
                    let after = sentences(new.snapshot());
                    assert!(sentences(snapshot).iter().all(|old| after.contains(old)), "{}", snapshot.text);
                    widened += 1;
                }
            }
        }
        assert!(deleted > scaled(40) && widened > scaled(10), "{deleted} and {widened}");
    }
}
