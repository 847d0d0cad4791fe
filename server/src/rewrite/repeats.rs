//! Gives a rule of its own to a long subexpression that a rewrite has copied.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Refusal;
use super::draft::{Draft, Role, written_ways};
use super::expression::{self, Group, Term, Way};
use super::merge::substituted;
use crate::grammar::RuleId;
use crate::syntax::Repeat;

/// A shorter one reads as easily as a name would.
const LEAST_SIZE: usize = 7;
const MOST_NAMED: usize = 20;

pub fn name_repeats(draft: &mut Draft) -> Result<(), Refusal> {
    // Without operators, every group becomes a rule in any case.
    let mut changed = if draft.keeps_groups { draft.changed() } else { Vec::new() };
    // What the author repeated is the author's business.
    let mut written: FxHashMap<Rc<Group>, usize> = FxHashMap::default();
    for &rule in changed.iter().filter(|&&rule| draft.rules[rule].role == Role::Written) {
        each_long_group(&written_ways(draft.snapshot, rule), &mut |group| {
            *written.entry(group.clone()).or_default() += 1
        });
    }
    for _ in 0..MOST_NAMED {
        let mut found: FxHashMap<Rc<Group>, (usize, RuleId, usize)> = FxHashMap::default();
        for &rule in &changed {
            draft.budget.spend(expression::size(&draft.rules[rule].ways))?;
            each_long_group(&draft.rules[rule].ways, &mut |group| {
                let order = found.len();
                found.entry(group.clone()).or_insert((0, rule, order)).0 += 1;
            });
        }
        let copied =
            found.into_iter().filter(|(group, (count, ..))| *count > written.get(group).copied().unwrap_or(0).max(1));
        let Some((group, (_, beside, _))) =
            copied.max_by_key(|(group, (.., order))| (expression::size(&group.ways), *order))
        else {
            break;
        };
        let part = draft.add(beside, Role::Part, group.ways.iter().any(|way| draft.can_be_empty(way)));
        let call = Term::rule(part);
        let call = if group.repeat == Repeat::Once { call } else { Term::group(vec![Way::single(call)], group.repeat) };
        for &rule in &changed {
            let replacement = |term: &Term| (term.as_group() == Some(&group)).then(|| vec![Way::single(call.clone())]);
            draft.rules[rule].ways = substituted(&draft.rules[rule].ways, &replacement);
        }
        draft.set(part, group.ways.clone())?;
        changed.push(part);
    }
    Ok(())
}

fn each_long_group(ways: &[Way], visit: &mut impl FnMut(&Rc<Group>)) {
    for group in ways.iter().flat_map(|way| &way.terms).filter_map(Term::as_group) {
        if expression::size(&group.ways) >= LEAST_SIZE {
            visit(group);
            each_long_group(&group.ways, visit);
        }
    }
}
