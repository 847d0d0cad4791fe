//! The part of an expression's language that is not the empty string.

use rustc_hash::FxHashMap;

use super::Refusal;
use super::draft::{Draft, Role};
use super::expression::{Kind, Term, Way, without_duplicates};
use crate::grammar::RuleId;

/// Makes a twin without ε for each nullable rule that needs one.
#[derive(Default)]
pub struct NonEmpty {
    twins: FxHashMap<RuleId, RuleId>,
    /// Twins that have no ways yet, each with its rule. A queue, since chains of rules can be long.
    unfilled: Vec<(RuleId, RuleId)>,
}

impl NonEmpty {
    /// Ways that derive what `ways` do, but for the empty string.
    pub fn ways(&mut self, draft: &mut Draft, ways: &[Way]) -> Result<Vec<Way>, Refusal> {
        let result = self.split(draft, ways)?;
        self.fill(draft)?;
        Ok(result)
    }

    /// The twin of a nullable rule, unless that derives only the empty string.
    pub fn twin(&mut self, draft: &mut Draft, rule: RuleId) -> Option<RuleId> {
        draft.rules[rule].is_solid.then(|| {
            *self.twins.entry(rule).or_insert_with(|| {
                let twin = draft.add(rule, Role::NonEmpty, false);
                self.unfilled.push((rule, twin));
                twin
            })
        })
    }

    pub fn fill(&mut self, draft: &mut Draft) -> Result<(), Refusal> {
        while let Some((rule, twin)) = self.unfilled.pop() {
            let ways = draft.read(rule)?;
            let ways = self.split(draft, &ways)?;
            draft.set(twin, ways)?;
        }
        Ok(())
    }

    /// In a way that can be empty, some term is the first to yield a token.
    fn split(&mut self, draft: &mut Draft, ways: &[Way]) -> Result<Vec<Way>, Refusal> {
        let mut result = Vec::new();
        for way in ways {
            draft.budget.spend(way.size())?;
            if !draft.can_be_empty(way) {
                result.push(way.clone());
                continue;
            }
            for (index, term) in way.terms.iter().enumerate() {
                let rest = &way.terms[index + 1..];
                for start in self.of_term(draft, term)? {
                    draft.budget.spend(start.size() + rest.len())?;
                    result.push(start.then(rest));
                }
            }
        }
        Ok(without_duplicates(result))
    }

    fn of_term(&mut self, draft: &mut Draft, term: &Term) -> Result<Vec<Way>, Refusal> {
        const MOST_INLINED: usize = 3;
        match &term.kind {
            Kind::Group(group) => {
                let mut ways = Draft::opened(group, &self.split(draft, &group.ways)?, &[]);
                ways.retain(|way| !way.terms.is_empty());
                Ok(ways)
            }
            Kind::Rule(rule) => {
                let ways = &draft.rules[*rule].ways;
                let is_simple =
                    |way: &Way| way.terms.first().is_none_or(|first| matches!(first.kind, Kind::Terminal(_)));
                if !ways.is_empty()
                    && ways.len() <= MOST_INLINED
                    && ways.iter().all(is_simple)
                    && !self.twins.contains_key(rule)
                {
                    return Ok(draft.read(*rule)?.into_iter().filter(|way| !way.terms.is_empty()).collect());
                }
                Ok(Vec::from_iter(self.twin(draft, *rule).map(|twin| Way::single(Term::rule(twin)))))
            }
            Kind::Terminal(_) => Ok(vec![Way::single(term.clone())]),
        }
    }
}
