//! A choice that one token does not decide: between alternatives, or whether to enter a loop or an option.

use super::{Cause, Change, DiagnosticCode, Finding, Fix, MOST_RELATED, Words, allowances, left_recursion, ll1_cures};
use crate::analysis::{Conflict, ConflictKind, Contributor, SetKind, Step};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, Remark, counts, list, prose};
use crate::base::text::Span;
use crate::explain::reasons;
use crate::grammar::{ProductionId, RuleId, RuleKind, Symbol};
use crate::rewrite::{self, Rewrite};
use crate::snapshot::Snapshot;

/// The characters that the alternatives of one conflict share in its message.
const WAYS_ROOM: usize = 72;

/// What keeps the grammar from being LL(1), one finding for each cause, allowed or not.
pub fn ll1_faults(snapshot: &Snapshot) -> Vec<Finding> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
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
    let mut faults: Vec<Finding> = left_recursion::find(snapshot).chain(loops).chain(conflicts).collect();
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

/// One note that stands for all the LL(1) faults of a file for an LR tool.
pub fn not_ll1(snapshot: &Snapshot) -> Option<Finding> {
    let first = ll1_faults(snapshot).iter().map(|finding| finding.span).min()?;
    let rule = snapshot.syntax.definition_at(first.start()).filter(|rule| !rule.is_broken)?;
    Some(Finding::new(DiagnosticCode::NotLl1, rule.head, Cause::NotLl1))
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

pub fn not_ll1_words(snapshot: &Snapshot) -> Prose {
    let faults = count_faults(&ll1_faults(snapshot));
    prose!(
        "The grammar is not LL(1) ({faults}), which an LR tool does not mind. {} shows where.",
        Code("// %check ll1")
    )
}

pub fn empty_loop_words(snapshot: &Snapshot, helper: RuleId) -> Prose {
    let body = snapshot.brief_symbol(Symbol::Rule(snapshot.grammar().operand(helper).unwrap_or(helper)));
    prose!("{} can be empty, so this loop can go round for ever without reading a token.", Code(body))
}

/// Without a budget, or once it is spent, the token is not traced back to its source.
pub fn words(snapshot: &Snapshot, budget: Option<&mut Budget>, conflict: &Conflict) -> Words {
    let decision = Code(snapshot.brief_decision(conflict.rule));
    let tokens = snapshot.token_list(&conflict.tokens, "or");
    let room = (WAYS_ROOM / conflict.ways.len()).max(WAYS_ROOM / 6);
    let ways = || list(conflict.ways.iter().map(|&way| snapshot.brief_body(way, room)), "and");
    let all = if conflict.ways.len() == 2 { "both" } else { "all" };
    let others =
        conflict.ways.iter().enumerate().filter(|&(index, _)| index != 1).map(|(_, &way)| way).take(MOST_RELATED);
    let kind = snapshot.grammar().rules[conflict.rule].kind;
    match (conflict.kind, kind) {
        (ConflictKind::FirstFirst, _) => {
            let related = others.map(|way| at_way(snapshot, way, prose!("This also starts with {tokens}."))).collect();
            (prose!("In {}, {} can {all} start with {tokens}.", snapshot.rule_code(conflict.rule), ways()), related)
        }
        (ConflictKind::Nullable, RuleKind::Optional) => {
            (prose!("{decision} is optional, and what it holds can be empty too."), Vec::new())
        }
        (ConflictKind::Nullable, _) => {
            let related = others.map(|way| at_way(snapshot, way, prose!("This can be empty too."))).collect();
            (
                prose!(
                    "In {}, {} can {all} be empty, so on {tokens} the parser cannot choose.",
                    snapshot.rule_code(conflict.rule),
                    ways()
                ),
                related,
            )
        }
        (ConflictKind::FirstFollow, RuleKind::Optional | RuleKind::Star) => {
            let choice = if kind == RuleKind::Star { "repeat or stop" } else { "enter or skip it" };
            (
                prose!("{tokens} can both start and follow {decision}, so the parser cannot tell whether to {choice}."),
                source_of(snapshot, budget, conflict),
            )
        }
        (ConflictKind::FirstFollow, _) => {
            let body = Code(snapshot.brief_way(conflict.ways[0]));
            (
                prose!("{tokens} can start {body} and can also follow {decision}, which may be empty."),
                source_of(snapshot, budget, conflict),
            )
        }
    }
}

fn at_way(snapshot: &Snapshot, way: ProductionId, message: Prose) -> Remark {
    Remark { span: snapshot.production_span(way), message }
}

/// The occurrence that puts the conflict's first token in the decision's FOLLOW.
fn source_of(snapshot: &Snapshot, budget: Option<&mut Budget>, conflict: &Conflict) -> Vec<Remark> {
    let Some(budget) = budget else { return Vec::new() };
    let token = conflict.tokens[0];
    let analysis = &snapshot.analysis;
    let grammar = &analysis.grammar;
    // A helper's FOLLOW comes from where it stands, like that of any occurrence.
    let site = grammar.rules[conflict.rule].site;
    let local = site.filter(|&site| analysis.rests(site).any(|rest| analysis.first_of(rest).contains(token)));
    let step = match local {
        Some(site) => Some(analysis.step_of(SetKind::Follow, Contributor::Direct(site), token)),
        None => {
            let chain =
                analysis.chain(SetKind::Follow, grammar.rules[conflict.rule].owner, token, budget).unwrap_or_default();
            chain.iter().find(|step| !matches!(step, Step::Ends(_))).copied()
        }
    };
    let remark = step.map(|step| match step {
        Step::Precedes(_, next) if local.is_some() => {
            // The message itself has quoted the subexpression, and the place shows the rest.
            let by = grammar.symbols[next].rule().map(|rule| prose!(", at the start of {}", snapshot.rule_code(rule)));
            let message = prose!("{} can follow it here{}.", Code(snapshot.token(token)), by.unwrap_or_default());
            Remark { span: grammar.spans[next], message }
        }
        _ => reasons::step(snapshot, step, token),
    });
    Vec::from_iter(remark)
}

/// The likeliest rewrite for a conflict or an empty loop, where its rule may be rewritten.
pub fn repair(snapshot: &Snapshot, cause: &Cause) -> Option<Rewrite> {
    let (decision, starts_alike) = match *cause {
        Cause::Conflict(index) => {
            let conflict = &snapshot.analysis.conflicts[index];
            (conflict.rule, conflict.kind == ConflictKind::FirstFirst)
        }
        Cause::EmptyLoop(helper) => (helper, false),
        _ => return None,
    };
    let rule = snapshot.grammar().rules[decision].owner;
    rewrite::is_rewritable(snapshot, rule).then_some(if starts_alike {
        Rewrite::LeftFactor(rule)
    } else {
        Rewrite::Merge(rule)
    })
}

/// `what` is the fault as the title of `%allow` names it.
pub fn fixes(snapshot: &Snapshot, finding: &Finding, what: &str) -> Vec<Fix> {
    // Many conflicts cannot be merged away, and that shows only once it is tried.
    let merging = |rule| {
        Fix::new(
            prose!("Merge the ways through {} that start alike", snapshot.rule_code(rule)),
            Change::Rewrite(Rewrite::Merge(rule)),
        )
    };
    let mut fixes = match repair(snapshot, &finding.cause) {
        Some(factoring @ Rewrite::LeftFactor(rule)) => Fix::first_is_sure(vec![
            Fix::new(prose!("Left-factor {}", snapshot.rule_code(rule)), Change::Rewrite(factoring)),
            merging(rule),
        ]),
        Some(Rewrite::Merge(rule)) => vec![merging(rule)],
        _ => Vec::new(),
    };
    if let Cause::Conflict(index) = finding.cause
        && let Some(first) =
            ll1_cures::fix(snapshot, &snapshot.analysis.conflicts[index], &mut Budget::new(limits::COVERING_STEPS))
    {
        // An editor would put a preferred fix above it.
        fixes.iter_mut().for_each(|fix| fix.is_sure = false);
        fixes.insert(0, first);
    }
    fixes.extend(allowances::fix(snapshot, finding, what));
    fixes
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::ide::diagnostics::tests::check;

    #[test]
    fn the_dangling_else_is_proved_ambiguous() {
        check(
            "S -> if c S Else | x\nElse -> else S | ε",
            expect![[r#"
            warning first-follow-conflict at `else S`: `else` can start `else S` and can also follow `Else`, which may be empty.
              see `S`: In `S → if c S Else`, `S` can be followed by `Else`, which can start with `else`.
              After `if c if c x`, with `else` next, the parser can
              take `Else → else S`, as in `if c if c x • else x`, or
              take `Else → ε`, as in `if c if c x • else x`.
              The grammar is ambiguous: `if c if c x else x` has two trees.
        "#]],
        );
    }

    #[test]
    fn alternatives_that_clash_alike_are_one_conflict_that_two_tokens_settle() {
        check(
            "C -> id == num | id != num | id < num",
            expect![[r#"
            warning first-first-conflict at `id != num`: In `C`, `id == num`, `id != num` and `id < num` can all start with `id`.
              see `id == num`: This also starts with `id`.
              see `id < num`: This also starts with `id`.
              At the start, with `id` next, the parser can
              take `C → id == num`, as in `• id == num`, or
              take `C → id != num`, as in `• id != num`.
              2 tokens of lookahead would settle this.
        "#]],
        );
    }

    #[test]
    fn a_conflict_is_not_called_an_ambiguity_without_proof() {
        check(
            "S -> A x | B y\nA -> a A | a b\nB -> a B | b",
            expect![[r#"
                warning first-first-conflict at `B y`: In `S`, `A x` and `B y` can both start with `a`.
                  see `A x`: This also starts with `a`.
                  At the start, with `a` next, the parser can
                  take `S → A x`, as in `• a b x`, or
                  take `S → B y`, as in `• a b y`.
                  No lookahead settles this: both ways can start with any number of `a`.
                warning first-first-conflict at `a b`: In `A`, `a A` and `a b` can both start with `a`.
                  see `a A`: This also starts with `a`.
                  At the start, with `a` next, the parser can
                  take `A → a A`, as in `• a a b x`, or
                  take `A → a b`, as in `• a b x`.
                  2 tokens of lookahead would settle this.
            "#]],
        );
    }

    #[test]
    fn ebnf_conflicts_point_at_the_subexpression() {
        check(
            "a -> ( \"w\"? )* \"end\"",
            expect![[r#"
                warning empty-repetition at `( "w"? )*`: `"w"?` can be empty, so this loop can go round for ever without reading a token.
                  The grammar is ambiguous: `end` has two trees.
            "#]],
        );
        check(
            "a -> b \",\"\nb -> \"x\" ( \",\" \"x\" )+ [ c ]\nc -> \"y\"?",
            expect![[r#"
            warning first-follow-conflict at `( "," "x" )+`: `,` can both start and follow `( "," "x" )+`, so the parser cannot tell whether to repeat or stop.
              see `b`: In `a → b ","`, `b` can be followed by `,`.
              After `x , x`, with `,` next, the parser can
              repeat `( "," "x" )+`, as in `x , x • , x ,`, or
              stop `( "," "x" )+`, as in `x , x • ,`.
              2 tokens of lookahead would settle this.
            warning nullable-conflict at `[ c ]`: `[ c ]` is optional, and what it holds can be empty too.
              After `x , x`, with `,` next, the parser can
              enter `[ c ]`, as in `x , x • ,`, or
              skip `[ c ]`, as in `x , x • ,`.
              The grammar is ambiguous: `x , x ,` has two trees.
        "#]],
        );
    }

    #[test]
    fn the_copies_that_a_count_makes_are_one_conflict() {
        assert_eq!(ll1_faults(&Snapshot::from("s ::= ('a'?){3} 'b'")).len(), 1);
    }

    #[test]
    fn an_lr_tools_file_is_checked_for_ll1_only_on_request() {
        check("%%\nlist: list 'x' | 'x' ;", expect![""]);
        check(
            "/* %check ll1 */\n%%\nlist: list 'x' | 'x' ;",
            expect![[r#"
            error left-recursion at `list`: `list` is left-recursive: it can start with itself. A top-down parser would never return.
              see `list`: `list` can start with `list` here.
        "#]],
        );
    }

    #[test]
    fn a_grammar_that_is_not_ll1_always_has_a_finding_that_says_why() {
        for (_, snapshot) in crate::testing::grammars(crate::testing::scaled(3000)) {
            assert!(snapshot.analysis.is_ll1() || !ll1_faults(&snapshot).is_empty(), "{}", snapshot.text);
        }
    }
}
