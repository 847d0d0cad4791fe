//! The shortest sentences with two trees, sorted by the decision at which the trees part.

use crate::analysis::language::two_trees::WordLists;
use crate::analysis::{Ambiguity, Analysis};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::grammar::ProductionId;

/// Lists longer words only as far as it is asked to.
pub struct Proofs<'a> {
    analysis: &'a Analysis,
    lists: WordLists<'a>,
    found: Vec<Ambiguity>,
    is_spent: bool,
    budget: Budget,
}

impl Ambiguity {
    /// The two productions of one rule at which the leftmost derivations first differ.
    pub fn parting(&self) -> Option<[ProductionId; 2]> {
        let [one, other] = &self.trees;
        let (one, other) = one.0.iter().zip(&other.0).find(|(one, other)| one.production != other.production)?;
        Some([one.production?, other.production?])
    }
}

impl<'a> Proofs<'a> {
    pub fn new(analysis: &'a Analysis, budget: Budget) -> Self {
        Self { analysis, lists: WordLists::new(analysis), found: Vec::new(), is_spent: false, budget }
    }

    /// The shortest that is known of those whose parting `is_wanted`, and whether the lists rule out a shorter one.
    pub fn shortest(&mut self, is_wanted: impl Fn([ProductionId; 2]) -> bool) -> Option<(Ambiguity, bool)> {
        loop {
            let wanted = self.found.iter().filter(|proof| proof.parting().is_some_and(&is_wanted));
            let best = wanted.min_by_key(|proof| proof.sentence.len());
            let is_certain = best.is_some_and(|best| best.sentence.len() <= self.lists.horizon());
            if is_certain || self.is_spent {
                return best.map(|best| (best.clone(), is_certain));
            }
            self.grow();
        }
    }

    fn grow(&mut self) {
        let mut sentences = Vec::new();
        self.is_spent = self.lists.grow(&mut sentences, &mut self.budget).is_err();
        sentences.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        sentences.dedup();
        let mut budget = Budget::new(limits::LISTED_PARSE_STEPS);
        self.found.extend(
            sentences.into_iter().filter_map(|sentence| self.analysis.confirm_ambiguity(sentence, &mut budget)),
        );
    }
}
