//! The left-corner transform (Rosenkrantz and Lewis), for knots on which Paull's algorithm explodes.
//!
//! A new rule `A/C` derives what turns a finished `C` into an `A`. Then `A` is any way of any `C` that
//! does not start with a member, followed by `A/C`. The result is less familiar, but its size is polynomial.

use rustc_hash::FxHashMap;

use super::Refusal;
use super::draft::{Draft, Role};
use super::expression::{Term, Way, without_duplicates};
use super::non_empty::NonEmpty;
use crate::base::prose::{Code, prose};
use crate::grammar::RuleId;

/// A way of the member at `into` that starts with another member, less that start.
struct Climb {
    into: usize,
    non_empty_rests: Vec<Way>,
    can_be_empty: bool,
}

pub fn no_base(draft: &Draft, member: RuleId) -> Refusal {
    let name = Code(draft.snapshot.rule_name(draft.rules[member].parent));
    Refusal::Impossible(prose!("{name} derives no sentence. It needs an alternative that does not start with {name}."))
}

/// No member is nullable, and each of their `ways` starts with a member or does not lead to one.
pub fn transform(
    draft: &mut Draft,
    non_empty: &mut NonEmpty,
    members: &[RuleId],
    ways: &[Vec<Way>],
) -> Result<(), Refusal> {
    draft.budget.spend(members.len().saturating_pow(3))?;
    let positions: FxHashMap<RuleId, usize> = members.iter().copied().zip(0..).collect();
    let mut climbs: Vec<Vec<Climb>> = members.iter().map(|_| Vec::new()).collect();
    let mut bases = Vec::new();
    for (into, way) in ways.iter().enumerate().flat_map(|(into, ways)| ways.iter().map(move |way| (into, way))) {
        match way.terms.first().and_then(Term::as_rule).and_then(|first| positions.get(&first)) {
            None => bases.push((into, way)),
            Some(&from) => {
                let rest = Way::of(&[&way.terms[1..]]);
                climbs[from].push(Climb {
                    into,
                    can_be_empty: draft.can_be_empty(&rest),
                    non_empty_rests: non_empty.ways(draft, &[rest])?,
                });
            }
        }
    }
    if bases.is_empty() {
        return Err(no_base(draft, members[0]));
    }
    // Climbs that read nothing are folded in here, or they would be cycles among the new rules.
    let free: Vec<Vec<usize>> = (0..members.len()).map(|from| reached_for_free(&climbs, from)).collect();
    let is_solid = climbs.iter().flatten().any(|climb| !climb.non_empty_rests.is_empty());
    for (goal, &member) in members.iter().enumerate() {
        let rules: Vec<RuleId> =
            free.iter().map(|reached| draft.add(member, Role::Tail, reached.contains(&goal))).collect();
        let toward_goal =
            |way: &Way, at: usize| way.then(Vec::from_iter(is_solid.then(|| Term::rule(rules[at]))).as_slice());
        for (reached, &rule) in free.iter().zip(&rules) {
            let onward = reached.iter().flat_map(|&from| &climbs[from]);
            let ways = onward.flat_map(|climb| climb.non_empty_rests.iter().map(|rest| toward_goal(rest, climb.into)));
            draft.set(rule, without_duplicates(ways.chain(reached.contains(&goal).then(Way::default)).collect()))?;
        }
        draft.set(member, without_duplicates(bases.iter().map(|&(of, way)| toward_goal(way, of)).collect()))?;
    }
    Ok(())
}

fn reached_for_free(climbs: &[Vec<Climb>], from: usize) -> Vec<usize> {
    let mut reached = vec![from];
    let mut next = 0;
    while let Some(&member) = reached.get(next) {
        for climb in climbs[member].iter().filter(|climb| climb.can_be_empty) {
            reached.extend((!reached.contains(&climb.into)).then_some(climb.into));
        }
        next += 1;
    }
    reached
}
