//! Gives each group a rule of its own, for notations and users that want plain rules.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Refusal;
use super::draft::{Draft, Role};
use super::expression::{Group, Term, Way, without_duplicates};
use super::non_empty::NonEmpty;
use crate::base::index::Id;
use crate::grammar::RuleId;
use crate::syntax::Repeat;

/// Leaves no group in `rules`, nor in any rule that is made on the way.
pub fn name_groups(draft: &mut Draft, rules: impl Iterator<Item = RuleId>) -> Result<(), Refusal> {
    let mut hoister = Hoister { known: FxHashMap::default(), non_empty: NonEmpty::default() };
    let mut next = draft.rules.len();
    rules.into_iter().try_for_each(|rule| hoister.rule(draft, rule))?;
    while next < draft.rules.len() {
        hoister.rule(draft, RuleId::new(next))?;
        next += 1;
    }
    Ok(())
}

struct Hoister {
    known: FxHashMap<Rc<Group>, RuleId>,
    non_empty: NonEmpty,
}

impl Hoister {
    fn rule(&mut self, draft: &mut Draft, rule: RuleId) -> Result<(), Refusal> {
        if draft.rules[rule].ways.iter().any(|way| way.depth() > 0) {
            let ways = draft.read(rule)?.iter().map(|way| self.way(draft, rule, way)).collect::<Result<_, _>>()?;
            draft.rules[rule].ways = without_duplicates(ways);
        }
        Ok(())
    }

    fn way(&mut self, draft: &mut Draft, within: RuleId, way: &Way) -> Result<Way, Refusal> {
        if way.depth() == 0 {
            return Ok(way.clone());
        }
        let mut terms = Vec::new();
        let mut pending: Vec<Term> = way.terms.iter().rev().cloned().collect();
        while let Some(term) = pending.pop() {
            draft.budget.spend(1)?;
            match term.as_group().map(|group| (group, group.repeat, &group.ways[..])) {
                None => terms.push(term),
                Some((_, Repeat::Plus, ways)) => {
                    pending.extend([Repeat::Star, Repeat::Once].map(|repeat| Term::group(ways.to_vec(), repeat)))
                }
                Some((_, Repeat::Once, [only])) => pending.extend(only.terms.iter().rev().cloned()),
                Some((group, ..)) => terms.push(Term::rule(self.rule_for(draft, within, &term, group)?)),
            }
        }
        Ok(Way::of(&[&terms]))
    }

    fn rule_for(
        &mut self,
        draft: &mut Draft,
        within: RuleId,
        term: &Term,
        group: &Rc<Group>,
    ) -> Result<RuleId, Refusal> {
        // A loop that substitution has copied is one loop; other equal groups in unrelated rules stay apart.
        let is_shared = |rule: RuleId| {
            draft.rules[rule].parent == draft.rules[within].parent || (group.repeat.loops() && term.origin.0.is_none())
        };
        if let Some(&rule) = self.known.get(group).filter(|&&rule| is_shared(rule)) {
            return Ok(rule);
        }
        let role = match group.repeat {
            Repeat::Optional if term.origin.0.is_some() => Role::Option,
            Repeat::Once if term.origin.0.is_some() => Role::Part,
            _ => Role::Tail,
        };
        let rule = draft.add(within, role, draft.is_nullable(term));
        self.known.insert(group.clone(), rule);
        let mut ways = group.ways.clone();
        if group.repeat.loops() {
            // `X -> a X`, with `a` nullable, would be a left recursion that the loop was not.
            ways = self.non_empty.ways(draft, &ways)?.iter().map(|way| way.then(&[Term::rule(rule)])).collect();
        }
        ways.extend(group.repeat.may_skip().then(Way::default));
        draft.rules[rule].is_solid = ways.iter().any(|way| draft.can_start_with_token(way));
        draft.rules[rule].ways = ways;
        Ok(rule)
    }
}
