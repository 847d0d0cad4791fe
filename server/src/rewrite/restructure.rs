//! Inlining, extracting, and expanding operators.

use super::Refusal;
use super::draft::{Draft, Role};
use super::expression::{self, Kind, Term, Way, choice, without_duplicates};
use super::group_rules::name_groups;
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::grammar::RuleId;
use crate::syntax::Repeat;

pub fn inline(draft: &mut Draft, rule: RuleId) -> Result<(), Refusal> {
    let grammar = draft.snapshot.grammar();
    let mut users: Vec<RuleId> = grammar.uses(rule).iter().map(|&slot| grammar.owner_at(slot)).collect();
    users.sort();
    users.dedup();
    if users.contains(&rule) {
        return Err(Refusal::Impossible(prose!(
            "{} uses itself, so it cannot be inlined.",
            Code(draft.snapshot.rule_name(rule))
        )));
    }
    let body = draft.read(rule)?;
    for user in users {
        let ways = draft.read(user)?;
        let ways = inlined(draft, &ways, rule, &body)?;
        draft.set(user, ways)?;
    }
    Ok(())
}

/// The ways, with each of `body` in turn in each place of the rule.
pub fn inlined(draft: &mut Draft, ways: &[Way], rule: RuleId, body: &[Way]) -> Result<Vec<Way>, Refusal> {
    let mut result = Vec::new();
    for way in ways {
        let mut variants = vec![Way::default()];
        for term in &way.terms {
            let options = match &term.kind {
                Kind::Rule(used) if *used == rule && draft.keeps_groups && way.terms.len() > 1 => {
                    vec![Way::of(&[&choice(body.to_vec())])]
                }
                Kind::Rule(used) if *used == rule => body.to_vec(),
                Kind::Group(group) => {
                    let inner = inlined(draft, &group.ways, rule, body)?;
                    let term = if inner == group.ways { term.clone() } else { Term::group(inner, group.repeat) };
                    vec![Way::single(term)]
                }
                _ => vec![Way::single(term.clone())],
            };
            draft.budget.spend(variants.len().saturating_mul(expression::size(&options)))?;
            if let [only] = &options[..] {
                variants.iter_mut().for_each(|variant| variant.terms.extend_from_slice(&only.terms));
            } else {
                draft.budget.spend(options.len().saturating_mul(expression::size(&variants)))?;
                variants =
                    variants.iter().flat_map(|start| options.iter().map(|option| start.then(&option.terms))).collect();
            }
        }
        result.extend(if variants == std::slice::from_ref(way) { vec![way.clone()] } else { variants });
    }
    Ok(if result == ways { result } else { without_duplicates(result) })
}

pub fn extract(draft: &mut Draft, selection: Span) -> Result<(), Refusal> {
    let snapshot = draft.snapshot;
    let unfit = || Refusal::Impossible(prose!("Select whole symbols of one alternative, or whole alternatives."));
    let selected = selection.of(&snapshot.text);
    let start = selection.end() - selected.trim_start().len();
    let selection = Span::new(start, start + selected.trim().len());
    let rule = snapshot.rule_around(start).ok_or_else(unfit)?;
    let mut ways = draft.read(rule)?;
    let extracted = draft.add(rule, Role::Part, false);
    let body = cut_out(&mut ways, selection, &Term::rule(extracted)).ok_or_else(unfit)?;
    draft.set(extracted, body)?;
    Ok(draft.set(rule, ways)?)
}

/// Replaces exactly what is selected with `call`, and returns it.
fn cut_out(ways: &mut Vec<Way>, selection: Span, call: &Term) -> Option<Vec<Way>> {
    let exactly = |spans: Vec<Option<Span>>| {
        let first = spans.iter().position(|span| span.is_some_and(|span| span.start() == selection.start()))?;
        let last = spans.iter().rposition(|span| span.is_some_and(|span| span.end() == selection.end()))?;
        (first <= last).then_some(first..=last)
    };
    if let Some(range) =
        exactly(ways.iter().map(|way| way.origin.0).collect()).filter(|range| range.start() < range.end())
    {
        return Some(ways.splice(range, [Way::single(call.clone())]).collect());
    }
    let way = ways.iter_mut().find(|way| way.origin.0.is_some_and(|span| span.contains(selection)))?;
    way.origin.0 = None;
    if let Some(range) = exactly(way.terms.iter().map(|term| term.origin.0).collect()) {
        let terms: Vec<Term> = way.terms.splice(range, [call.clone()]).collect();
        let bracketed = terms[0].as_group().filter(|group| terms.len() == 1 && group.repeat == Repeat::Once);
        return Some(bracketed.map_or_else(|| vec![Way::of(&[&terms])], |group| group.ways.clone()));
    }
    let term = way.terms.iter_mut().find(|term| term.origin.0.is_some_and(|span| span.contains(selection)))?;
    let (mut inner, repeat) = term.as_group().map(|group| (group.ways.clone(), group.repeat))?;
    let body = cut_out(&mut inner, selection, call)?;
    *term = Term::group(inner, repeat);
    *way = way.clone().flattened();
    Some(body)
}

pub fn expand_operators(draft: &mut Draft, only: Option<RuleId>) -> Result<(), Refusal> {
    let rules: Vec<RuleId> = only.map_or_else(|| draft.ids().collect(), |rule| vec![rule]);
    name_groups(draft, rules.into_iter())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::base::text::Span;
    use crate::rewrite::Rewrite;
    use crate::rewrite::tests::{on_rule, result_of};

    #[test]
    fn restructuring() {
        on_rule(
            "S -> x A y\n\n# about A\nA -> a | ε\n",
            "A",
            Rewrite::Inline,
            expect![[r#"
            S -> x a y | x y

            # about A
        "#]],
        );
        on_rule(
            "s -> \"x\" op \"y\"\nop -> \"+\" | \"-\"\n",
            "op",
            Rewrite::Inline,
            expect![[r#"
            s -> "x" ("+" | "-") "y"
        "#]],
        );
        on_rule(
            "list -> \"[\" ( item ( \",\" item )* )? \"]\"\nitem -> \"x\"+\n",
            "list",
            |rule| Rewrite::ExpandOperators(Some(rule)),
            expect![[r#"
            list -> "[" list_opt "]"
            list_opt -> item list_tail | ε
            list_tail -> "," item list_tail | ε
            item -> "x"+
        "#]],
        );
        expect![[r#"
            S -> a S' | d
            S' -> b c
        "#]]
        .assert_eq(&result_of(&"S -> a b c | d\n".into(), Rewrite::Extract(Span::new(6, 10))));
        expect![[r#"
            S -> a
        "#]]
        .assert_eq(&result_of(&"S -> a | U b\nU -> u U\nX -> x\n".into(), Rewrite::RemoveUseless));
    }
}
