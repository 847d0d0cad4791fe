//! Removes left recursion from one *knot*: a set of rules that can all start with one another.
//!
//! Paull's algorithm gives the textbook's answer, but can fail when a rule of the knot is nullable. So its
//! result is checked, and if any recursion is left, each nullable `A` first becomes `A⁺ | ε`. With no
//! nullable rule in the knot, and the recursion brought to the front of each way, it cannot fail.
//! It can grow exponentially, though, and then `left_corner` takes over.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::expression::{self, Kind, Term, Way, choice, repeated, without_duplicates};
use super::non_empty::NonEmpty;
use super::{Refusal, Step, commit, left_corner};
use crate::base::budget::{Exhausted, product};
use crate::base::graph::Components;
use crate::base::index::{Id, Lists};
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;
use crate::syntax::Repeat;

/// The knots that have a rule whose name `is_wanted`, each in file order.
pub fn knots(snapshot: &Snapshot, is_wanted: impl Fn(&str) -> bool) -> Vec<Vec<RuleId>> {
    let analysis = &snapshot.analysis;
    let recursive = |members: &[RuleId]| {
        let mut knot: Vec<RuleId> = members.iter().copied().filter(|&rule| analysis.left_recursive[rule]).collect();
        knot.sort();
        knot
    };
    let mut knots: Vec<_> = analysis
        .left_corners
        .members
        .iter()
        .map(recursive)
        .filter(|knot| knot.iter().any(|&rule| is_wanted(snapshot.rule_name(rule))))
        .collect();
    knots.sort();
    knots
}

/// Every way of such a rule starts with a recursion, so there is nothing to put first.
pub fn has_no_base(snapshot: &Snapshot, rule: RuleId) -> bool {
    !snapshot.analysis.nullable[rule] && snapshot.analysis.first(rule).is_empty()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Textbook,
    /// The textbook's, after the nullable rules are split.
    Split,
    LeftCorner,
}

pub fn remove(draft: &mut Draft, knot: &[RuleId]) -> Result<(), Refusal> {
    // With nullable rules the textbook's substitution may never end.
    let steps = 10_000 + 50 * total_size(draft, knot.iter().copied());
    let solve = |draft: &mut Draft, method| draft.attempt(|draft| Knot::solve(draft, knot, method));
    let has_nullable = knot.iter().any(|&rule| draft.rules[rule].is_nullable);
    let mut familiar = has_nullable.then_some(Method::Textbook).into_iter().chain([Method::Split]);
    if familiar.any(|method| draft.within(steps, |draft| solve(draft, method)).is_ok()) {
        return Ok(());
    }
    solve(draft, Method::LeftCorner)
}

/// The textbook's method one small step at a time: each substitution, and each direct recursion.
/// Empty where that method fails, or where the grammar is too large to show so often.
pub fn working(snapshot: &Snapshot, knots: &[Vec<RuleId>]) -> Vec<Step> {
    const MOST_RULES: usize = 30;
    let mut draft = Draft::of(snapshot);
    let mut steps: Vec<Step> = Vec::new();
    let mut note = |draft: &Draft, said: Prose| {
        let shown = commit::commit(draft.clone())?.map(|(after, _)| after.text);
        let is_new = |text: &String| steps.last().is_none_or(|last| *last.text != *text);
        steps.extend(shown.filter(is_new).map(|text| Step { said: vec![said], text: text.into() }));
        Ok::<_, Refusal>(())
    };
    let mut solve = |draft: &mut Draft, rules: &Vec<RuleId>| {
        let mut knot = Knot { draft, non_empty: NonEmpty::default(), positions: FxHashMap::default() };
        let mut with_tail = Vec::new();
        for (position, member) in knot.choose_members(rules, false)?.into_iter().enumerate() {
            let (name, ways) = (Code(snapshot.rule_name(member)), knot.substitute_earlier(member, position)?);
            knot.draft.set(member, ways.clone())?;
            note(knot.draft, prose!("wrote out the rules that {name} starts with"))?;
            with_tail.extend(knot.remove_direct(member, ways)?.then_some(member));
            if position + 1 == rules.len() {
                with_tail.iter().try_for_each(|&member| share_tail(knot.draft, member))?;
            }
            note(knot.draft, prose!("removed the direct left recursion from {name}"))?;
        }
        Ok::<_, Refusal>(())
    };
    let is_short = knots.iter().map(Vec::len).sum::<usize>() <= MOST_RULES;
    let is_solved =
        is_short && knots.iter().all(|rules| draft.within(limits::WORKING_STEPS, |draft| solve(draft, rules)).is_ok());
    if is_solved { steps } else { Vec::new() }
}

fn total_size(draft: &Draft, rules: impl Iterator<Item = RuleId>) -> usize {
    rules.map(|rule| expression::size(&draft.rules[rule].ways)).sum()
}

struct Knot<'d, 'a> {
    draft: &'d mut Draft<'a>,
    non_empty: NonEmpty,
    /// The rules that Paull's algorithm orders have a position; the nullable ones that their twins replace have none.
    positions: FxHashMap<RuleId, Option<usize>>,
}

impl Knot<'_, '_> {
    fn solve(draft: &mut Draft, rules: &[RuleId], method: Method) -> Result<(), Refusal> {
        let first_new = draft.rules.len();
        let mut knot = Knot { draft, non_empty: NonEmpty::default(), positions: FxHashMap::default() };
        let members = knot.choose_members(rules, method != Method::Textbook)?;
        if method == Method::LeftCorner {
            let ways =
                members.iter().map(|&member| knot.substitute_earlier(member, 0)).collect::<Result<Vec<_>, _>>()?;
            return left_corner::transform(knot.draft, &mut knot.non_empty, &members, &ways);
        }
        // About what the left-corner transform would come to.
        let most_size =
            500 + product([members.len(), members.len(), total_size(knot.draft, members.iter().copied()), 4]);
        let mut tails = Vec::new();
        for (position, &member) in members.iter().enumerate() {
            let ways = knot.substitute_earlier(member, position)?;
            tails.push(knot.remove_direct(member, ways)?);
        }
        let draft = knot.draft;
        if total_size(draft, members.iter().copied()) > most_size {
            return Err(Exhausted.into());
        }
        if method == Method::Textbook
            && has_recursion(draft, rules.iter().copied().chain(draft.ids().skip(first_new)).collect())
        {
            return Err(Refusal::Impossible(prose!("Some left recursion would remain.")));
        }
        for (&member, _) in members.iter().zip(tails).filter(|&(_, has_tail)| has_tail) {
            share_tail(draft, member)?;
        }
        Ok(())
    }

    fn choose_members(&mut self, rules: &[RuleId], splits_nullable: bool) -> Result<Vec<RuleId>, Refusal> {
        let (mut members, mut split) = (Vec::new(), Vec::new());
        for &rule in rules {
            self.draft.read(rule)?;
            let is_split = splits_nullable && self.draft.rules[rule].is_nullable;
            let member = if is_split { self.non_empty.twin(self.draft, rule) } else { Some(rule) };
            split.extend(is_split.then_some((rule, member)));
            self.positions.insert(rule, None);
            self.positions.extend(member.map(|member| (member, Some(members.len()))));
            members.extend(member);
        }
        self.non_empty.fill(self.draft)?;
        for (rule, twin) in split {
            self.draft.set(
                rule,
                twin.map(|twin| Way::single(Term::rule(twin))).into_iter().chain([Way::default()]).collect(),
            )?;
        }
        Ok(members)
    }

    fn position(&self, term: &Term) -> Option<usize> {
        *self.positions.get(&term.as_rule()?)?
    }

    /// Ways for the member of which each starts with it, with a later member, or with nothing that leads into the knot.
    fn substitute_earlier(&mut self, member: RuleId, position: usize) -> Result<Vec<Way>, Refusal> {
        let mut pending = self.draft.read(member)?;
        pending.reverse();
        let mut done = Vec::new();
        while let Some(way) = pending.pop() {
            self.draft.budget.spend(way.size())?;
            let mut leads_in = false;
            self.draft.each_corner(&way, &mut |corner| {
                leads_in |= matches!(corner, Kind::Rule(rule) if self.positions.contains_key(rule))
            });
            let Some((first, rest)) = way
                .terms
                .split_first()
                .filter(|(first, _)| leads_in && self.position(first).is_none_or(|other| other < position))
            else {
                done.push(way);
                continue;
            };
            let replacements = match &first.kind {
                Kind::Group(group) if group.repeat == Repeat::Star => {
                    Draft::opened(group, &self.non_empty.ways(self.draft, &group.ways)?, &[])
                }
                Kind::Group(group) => Draft::opened(group, &group.ways, &[]),
                Kind::Rule(earlier) if self.position(first).is_some() => self.draft.read(*earlier)?,
                // A nullable rule that hides the recursion: it yields a token, or it is gone.
                _ => [self.non_empty.ways(self.draft, &[Way::single(first.clone())])?, vec![Way::default()]].concat(),
            };
            self.draft.budget.spend(replacements.len().saturating_mul(way.size()))?;
            pending.extend(replacements.iter().rev().map(|start| start.then(rest)));
        }
        Ok(without_duplicates(done))
    }

    /// `A -> A α | β` becomes `A -> β α*`. Says whether there was such an α.
    fn remove_direct(&mut self, member: RuleId, ways: Vec<Way>) -> Result<bool, Refusal> {
        let (recursive, bases): (Vec<Way>, Vec<Way>) =
            ways.into_iter().partition(|way| way.terms.first().and_then(Term::as_rule) == Some(member));
        if bases.is_empty() {
            return Err(left_corner::no_base(self.draft, member));
        }
        let rests: Vec<Way> = recursive.iter().map(|way| Way::of(&[&way.terms[1..]])).collect();
        let rests = self.non_empty.ways(self.draft, &rests)?;
        let tail = (!rests.is_empty()).then(|| repeated(rests, Repeat::Star));
        self.draft.set(member, bases.iter().map(|base| base.then(tail.as_slice())).collect())?;
        Ok(tail.is_some())
    }
}

/// With operators, `a x* | b x*` reads better as `( a | b ) x*`.
fn share_tail(draft: &mut Draft, member: RuleId) -> Result<(), Refusal> {
    let mut ways = draft.read(member)?;
    if draft.keeps_groups && ways.len() > 1 {
        let tail = ways.iter_mut().filter_map(|way| way.terms.pop()).reduce(|tail, _| tail);
        draft.set(member, vec![Way::of(&[&choice(ways), tail.as_slice()])])?;
    }
    Ok(())
}

/// A path that leaves these rules does not come back, so the graph among them tells.
fn has_recursion(draft: &Draft, rules: Vec<RuleId>) -> bool {
    let local: FxHashMap<RuleId, RuleId> =
        rules.iter().enumerate().map(|(index, &rule)| (rule, RuleId::new(index))).collect();
    let mut edges = Lists::with_capacity(rules.len());
    for &rule in &rules {
        for way in &draft.rules[rule].ways {
            draft.each_corner(way, &mut |corner| {
                if let Kind::Rule(corner) = corner
                    && let Some(&corner) = local.get(corner)
                {
                    edges.push(corner);
                }
            });
        }
        edges.end_list();
    }
    let components = Components::of(&edges);
    local.values().any(|&rule| components.on_cycle(&edges, rule))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::rewrite::Rewrite;
    use crate::rewrite::tests::{fix, on_rule};

    #[test]
    fn the_textbooks_answers() {
        fix(
            include_str!("../../../tests/cases/plain/calls.grammar"),
            expect![[r#"
            Expr → Term Expr'
            Expr' → + Term Expr' | ϵ
            Term → Primary Term'
            Term' → * Primary Term' | ϵ
            Primary → Id Primary' | (Expr)
            Primary' → ( OptArgs ) | ϵ
            OptArgs → ϵ | Args
            Args → Expr Args'
            Args' → , Expr Args' | ϵ
        "#]],
        );
        fix(
            include_str!("../../../tests/cases/plain/comparison.grammar"),
            expect![[r#"
                C -> id C'
                C' -> == num | != num | < num
            "#]],
        );
        on_rule(
            "S -> A a | b\nA -> A c | S d | ε\n",
            "S",
            Rewrite::RemoveLeftRecursion,
            expect![[r#"
            S -> A a | b
            A -> b d A' | A'
            A' -> c A' | a d A' | ε
        "#]],
        );
    }

    #[test]
    fn cycles_and_nullable_prefixes() {
        fix(
            "A -> A | a\n",
            expect![[r#"
            A -> a
        "#]],
        );
        fix(
            "S -> S S | a | ε\n",
            expect![[r#"
                S -> S' | ε
                S' -> a S''
                S'' -> S' | ε
            "#]],
        );
        fix(
            "S -> a | U\nU -> U b\n",
            expect![[r#"
            S -> a
        "#]],
        );
    }
}
