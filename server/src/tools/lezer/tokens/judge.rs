//! The generator's rules for tokens.

use rustc_hash::FxHashSet;

use super::{Judge, MOST_NOTES, Tokenizer, higher_terms};
use crate::base::bits::{self, BitRows, Word};
use crate::base::budget::{Budget, Exhausted, product};
use crate::base::graph::Components;
use crate::base::index::{Id, Lists, id_type};
use crate::base::prose::prose;
use crate::snapshot::Unchecked;
use crate::syntax::formats::lezer::written::Home;
use crate::tools::lezer::checks::TermId;

id_type!(Ranked);

/// A parser has one bit for each group of tokens that its states can read.
const MOST_TOKEN_GROUPS: usize = 16;

/// Whether a terminal that is specialized from a token counts as that token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    Own,
    All,
}

impl Judge<'_> {
    pub(super) fn judge(&mut self, tokenizers: &[Tokenizer], budget: &mut Budget) -> Result<(), Exhausted> {
        let has_consistent_skips = self.notes.is_empty();
        let higher = higher_terms(self.terms, budget)?;
        for tokenizer in tokenizers {
            self.tokenizer(tokenizer, &higher, budget)?;
        }
        if has_consistent_skips {
            self.skipped_and_used();
            self.local_beside_others(budget)?;
            self.external_conflicts(budget)?;
        }
        Ok(())
    }

    fn tokenizer(&mut self, tokenizer: &Tokenizer, higher: &BitRows, budget: &mut Budget) -> Result<(), Exhausted> {
        let (overlaps, terms, is_local) = (&tokenizer.overlaps, &tokenizer.terms, tokenizer.home != Home::Main);
        if !overlaps.empty_tokens().is_empty() {
            overlaps.empty_tokens().iter().for_each(|&token| self.tell_empty(terms[token]));
            return Ok(());
        }
        let listed: FxHashSet<TermId> = self.terms.precedences.iter().flatten().flatten().copied().collect();
        let lists = self
            .tree
            .written
            .token_conflicts
            .iter()
            .zip(&self.terms.conflicts)
            .filter(|(list, _)| list.home == tokenizer.home);
        let declared =
            Vec::from_iter(lists.filter_map(|(_, pair)| Some((*pair.first()?.first()?, *pair.last()?.first()?))));
        // The pairs that no state may expect together, and those in which the longer token wins unasked.
        let (mut hard, mut longer_first, mut told) = (declared.clone(), Vec::new(), 0);
        for (one, other) in overlaps.pairs() {
            let (a, b) = (terms[one], terms[other]);
            budget.spend(1 + declared.len() + product([self.usage.all[a].len(), self.usage.all[b].len()]))?;
            let winner = [(one, other), (other, one)]
                .into_iter()
                .find(|&(high, low)| bits::contains(higher.row(terms[low]), terms[high]));
            if let Some((high, low)) = winner {
                if told < MOST_NOTES
                    && (overlaps.covers(high, low) || (overlaps.starts(high, low) && self.is_keyword(terms[high])))
                    && (is_local || self.are_together(a, b, Counting::Own, budget)?)
                {
                    told += usize::from(self.tell_shadowed(tokenizer, high, low));
                }
                continue;
            } else if declared.contains(&(a, b)) || declared.contains(&(b, a)) {
                continue;
            }
            if !is_local && overlaps.is_plain_prefix(one, other) && self.are_together(a, b, Counting::Own, budget)? {
                longer_first.extend(
                    (listed.contains(&a) && listed.contains(&b))
                        .then(|| if overlaps.starts(one, other) { (a, b) } else { (b, a) }),
                );
                continue;
            }
            hard.push((a, b));
            if told < MOST_NOTES && (is_local || self.are_together(a, b, Counting::All, budget)?) {
                told += 1;
                self.tell_overlap(tokenizer, one, other);
            }
        }
        for &(a, b) in declared.iter().take(MOST_NOTES) {
            if self.are_together(a, b, Counting::All, budget)? {
                self.tell_declared_conflict(a, b);
            }
        }
        self.precedence_cycles(terms, higher, &longer_first);
        if !is_local && self.token_groups(&hard, budget)? + self.tree.tokens.local_groups.len() > MOST_TOKEN_GROUPS {
            self.unchecked.push(Unchecked::may_be_refused(prose!(
                "whether its overlapping tokens fit into Lezer's {MOST_TOKEN_GROUPS} groups"
            )));
        }
        Ok(())
    }

    pub(super) fn terminals(&self, term: TermId, counting: Counting) -> &[usize] {
        if counting == Counting::Own { &self.usage.own[term] } else { &self.usage.all[term] }
    }

    pub(super) fn is_skipped(&self, term: TermId, skip: usize, counting: Counting) -> bool {
        self.usage.skipped[skip]
            .iter()
            .any(|&(first, is_specialized)| first == term && (counting == Counting::All || !is_specialized))
    }

    fn are_together(&self, a: TermId, b: TermId, counting: Counting, budget: &mut Budget) -> Result<bool, Exhausted> {
        let beside = if counting == Counting::Own { &self.company.beside_skip } else { &self.company.read_beside_skip };
        let beside_skipped = |skipped: TermId, other: TermId| {
            (0..self.usage.skipped.len()).filter(|&skip| self.is_skipped(skipped, skip, counting)).any(|skip| {
                let expected = beside.row(skip);
                self.terminals(other, counting).iter().any(|&token| bits::contains(expected, token))
                    || (self.is_skipped(other, skip, counting) && expected.iter().any(|&word| word != 0))
            })
        };
        Ok(beside_skipped(a, b)
            || beside_skipped(b, a)
            || self.any_meet(self.terminals(a, counting), self.terminals(b, counting), budget)?)
    }

    fn any_meet(&self, ones: &[usize], others: &[usize], budget: &mut Budget) -> Result<bool, Exhausted> {
        let pairs = ones.iter().flat_map(|&one| others.iter().map(move |&other| (one, other)));
        Ok(first_that(pairs, |(one, other)| self.company.meet(self.table, one, other, budget))?.is_some())
    }

    fn precedence_cycles(&mut self, terms: &[TermId], higher: &BitRows, longer_first: &[(TermId, TermId)]) {
        let listed = terms.iter().flat_map(|&low| bits::members(higher.row(low)).map(move |high| (low, high)));
        let pairs = Vec::from_iter(listed.chain(longer_first.iter().copied()));
        let edges = Lists::group(self.terms.all.len(), pairs.iter().map(|&(low, high)| (low, Ranked::new(high))));
        let components = Components::of(&edges);
        if let Some(&term) = terms.iter().find(|&&term| components.on_cycle(&edges, Ranked::new(term))) {
            let cycle = Vec::from_iter(components.members_with(Ranked::new(term)).iter().map(|member| member.index()));
            let implied =
                longer_first.iter().find(|(shorter, longer)| cycle.contains(shorter) && cycle.contains(longer));
            self.tell_cycle(&cycle, implied.copied());
        }
    }

    /// About as many as the generator needs. It takes its own states in its own order.
    fn token_groups(&self, hard: &[(TermId, TermId)], budget: &mut Budget) -> Result<usize, Exhausted> {
        let terms = self.terms.all.len();
        let mut rivals = BitRows::new(terms, terms, budget)?;
        hard.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).for_each(|(a, b)| bits::insert(rivals.row_mut(a), b));
        let mut term_of = vec![None; self.table.lr_form.terminals];
        hard.iter()
            .flat_map(|&(a, b)| [a, b])
            .for_each(|term| self.usage.all[term].iter().for_each(|&token| term_of[token] = Some(term)));
        let mut groups: Vec<Vec<Word>> = Vec::new();
        for (expected, skip) in &self.company.readings {
            let (mut own, mut excluded) = (bits::empty(terms), bits::empty(terms));
            let skipped = self.usage.skipped[*skip].iter().map(|&(term, _)| term);
            bits::members(expected)
                .filter_map(|token| term_of[token])
                .chain(skipped)
                .for_each(|term| bits::insert(&mut own, term));
            bits::members(&own).for_each(|term| bits::add_all(&mut excluded, rivals.row(term)));
            // Only merged lookaheads bring rivals together, or else that is an error of its own.
            if bits::meet(&own, &excluded) || groups.len() > MOST_TOKEN_GROUPS {
                continue;
            }
            match groups.iter_mut().find(|group| !bits::meet(group, &excluded)) {
                Some(group) => bits::add_all(group, &own),
                None => groups.push(own),
            }
        }
        Ok(groups.len())
    }

    fn skipped_and_used(&mut self) {
        let mut told = FxHashSet::default();
        for (skip, first) in self.usage.skipped.iter().enumerate() {
            for &(term, _) in first.iter().filter(|&&(_, is_specialized)| !is_specialized) {
                if self.usage.own[term]
                    .iter()
                    .any(|&token| bits::contains(self.company.read_beside_skip.row(skip), token))
                    && told.insert(term)
                {
                    self.tell_skipped_and_used(term, skip);
                }
            }
        }
    }

    fn local_beside_others(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let (usage, terminals) = (self.usage, self.table.lr_form.terminals);
        for group in 0..self.tree.tokens.local_groups.len() {
            let is_local = |&term: &TermId| matches!(self.terms.all[term].home, Home::Local(own) | Home::Fallback(own) if own == group);
            let terms = Vec::from_iter((0..self.terms.all.len()).filter(is_local));
            let own: FxHashSet<usize> = terms.iter().flat_map(|&term| &usage.all[term]).copied().collect();
            let others = Vec::from_iter((0..terminals).filter(|token| !own.contains(token)));
            budget.spend(self.terms.all.len() + product([own.len(), others.len()]))?;
            for term in terms {
                let is_read = |&skip: &usize| {
                    usage.all[term].iter().any(|&token| bits::contains(self.company.read_beside_skip.row(skip), token))
                };
                let skip = (0..usage.skipped.len()).filter(|&skip| !usage.skipped[skip].is_empty()).find(is_read);
                let other =
                    first_that(others.iter().copied(), |other| self.any_meet(&usage.all[term], &[other], budget))?;
                if skip.is_some() || other.is_some() {
                    self.tell_local_beside(term, other);
                    break;
                }
            }
        }
        Ok(())
    }

    fn external_conflicts(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let lists = self.tree.written.token_conflicts.iter().zip(&self.terms.conflicts);
        for (list, items) in lists.filter(|(list, _)| list.home != Home::Main) {
            budget.spend(product([self.terms.all.len(), 1 + items.len()]))?;
            let own = Vec::from_iter((0..self.terms.all.len()).filter(|&term| self.terms.all[term].home == list.home));
            for &rival in items.iter().flatten() {
                if let Some(term) =
                    first_that(own.iter().copied(), |term| self.are_together(term, rival, Counting::Own, budget))?
                {
                    self.tell_declared_conflict(term, rival);
                }
            }
        }
        Ok(())
    }
}

fn first_that<T: Copy>(
    candidates: impl Iterator<Item = T>,
    mut fits: impl FnMut(T) -> Result<bool, Exhausted>,
) -> Result<Option<T>, Exhausted> {
    candidates
        .filter_map(|candidate| fits(candidate).map(|fits| fits.then_some(candidate)).transpose())
        .next()
        .transpose()
}
