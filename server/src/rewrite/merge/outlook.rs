//! Which tokens can start an expression, and which can carry it on once it could have ended.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{Budget, Exhausted};
use crate::grammar::{RuleId, TerminalId};
use crate::rewrite::expression::{Kind, Term, Way};
use crate::snapshot::Snapshot;

pub type Tokens = BTreeSet<TerminalId>;

/// It knows the rules of the snapshot, and no rule that a draft adds.
pub struct Outlook<'a> {
    pub snapshot: &'a Snapshot,
    pub budget: Budget,
    onward: FxHashMap<RuleId, Tokens>,
    /// The rules that count as undecided wherever they are used.
    undecided: FxHashSet<RuleId>,
}

impl<'a> Outlook<'a> {
    pub fn new(snapshot: &'a Snapshot, budget: Budget, minds_conflicts: bool) -> Self {
        let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
        let conflicts = if minds_conflicts { &analysis.conflicts[..] } else { &[] };
        let undecided = conflicts.iter().map(|conflict| grammar.rules[conflict.rule].owner).collect();
        Self { snapshot, budget, onward: FxHashMap::default(), undecided }
    }

    pub fn can_be_empty(&self, terms: &[Term]) -> bool {
        terms.iter().all(|term| match &term.kind {
            Kind::Terminal(_) => false,
            Kind::Rule(rule) => self.snapshot.analysis.nullable[*rule],
            Kind::Group(group) => group.repeat.may_skip() || group.ways.iter().any(|way| self.can_be_empty(&way.terms)),
        })
    }

    /// The tokens that can come first in `terms`, or in what may `follow` them.
    pub fn first(&mut self, terms: &[Term], follow: &Tokens) -> Result<Tokens, Exhausted> {
        let mut tokens = Tokens::new();
        for term in terms {
            match &term.kind {
                Kind::Terminal(token) => tokens.extend([*token]),
                Kind::Rule(rule) => tokens.extend(self.snapshot.analysis.first(*rule).iter()),
                Kind::Group(group) => {
                    for way in &group.ways {
                        tokens.append(&mut self.first(&way.terms, &Tokens::new())?);
                    }
                }
            }
            self.budget.spend(1 + tokens.len())?;
            if !self.can_be_empty(std::slice::from_ref(term)) {
                return Ok(tokens);
            }
        }
        tokens.extend(follow);
        Ok(tokens)
    }

    /// The tokens on which the term can go on at a point where it could end. If one of them can also come after
    /// the term, a parser cannot tell whether the term is over.
    pub fn onward(&mut self, term: &Term) -> Result<Tokens, Exhausted> {
        let group = match &term.kind {
            Kind::Terminal(_) => return Ok(Tokens::new()),
            Kind::Rule(rule) => return self.onward_of_rule(*rule),
            Kind::Group(group) => group,
        };
        let alone = std::slice::from_ref(term);
        let may_go_on = group.repeat.loops() || self.can_be_empty(alone);
        let mut tokens = if may_go_on { self.first(alone, &Tokens::new())? } else { Tokens::new() };
        for way in &group.ways {
            for last in way.terms.iter().rev() {
                tokens.append(&mut self.onward(last)?);
                if !self.can_be_empty(std::slice::from_ref(last)) {
                    break;
                }
            }
        }
        Ok(tokens)
    }

    /// FIRST of each nullable rule that can stand at the rule's end.
    fn onward_of_rule(&mut self, rule: RuleId) -> Result<Tokens, Exhausted> {
        if let Some(known) = self.onward.get(&rule) {
            self.budget.spend(1 + known.len())?;
            return Ok(known.clone());
        }
        let (analysis, grammar) = (&self.snapshot.analysis, self.snapshot.grammar());
        let (mut tokens, mut seen, mut pending) = (Tokens::new(), FxHashSet::from_iter([rule]), vec![rule]);
        while let Some(last) = pending.pop() {
            self.budget.spend(grammar.productions_of(last).len() + analysis.first(last).len())?;
            if analysis.nullable[last] {
                tokens.extend(analysis.first(last).iter());
            }
            for slots in grammar.productions_of(last).map(|production| grammar.slots(production)) {
                let at_end = slots.iter().rev().take_while(|&slot| analysis.can_be_empty(grammar.after(slot)));
                pending
                    .extend(at_end.filter_map(|slot| grammar.symbols[slot].rule()).filter(|&rule| seen.insert(rule)));
            }
        }
        self.onward.insert(rule, tokens.clone());
        Ok(tokens)
    }

    /// Whether one token decides every choice within the term, if what follows it is not in the way.
    pub fn is_decided(&mut self, term: &Term) -> Result<bool, Exhausted> {
        let Some(group) = term.as_group() else { return Ok(true) };
        let again =
            if group.repeat.loops() { self.first(std::slice::from_ref(term), &Tokens::new())? } else { Tokens::new() };
        let is_skipped_twice = (group.repeat.may_skip() || group.repeat.loops())
            && group.ways.iter().any(|way| self.can_be_empty(&way.terms));
        Ok(!is_skipped_twice && self.are_decided(&group.ways, &again)?)
    }

    /// Whether the term is a nullable rule with a conflict, such as a tail that meets its own FOLLOW.
    pub fn is_undecided_tail(&self, term: &Term) -> bool {
        term.as_rule().is_some_and(|rule| self.undecided.contains(&rule) && self.snapshot.analysis.nullable[rule])
    }

    pub fn are_decided(&mut self, ways: &[Way], follow: &Tokens) -> Result<bool, Exhausted> {
        if self.clusters(ways, follow)?.len() < ways.len() {
            return Ok(false);
        }
        for way in ways {
            for (index, term) in way.terms.iter().enumerate() {
                if !self.is_decided(term)? || self.runs_into(term, &way.terms[index + 1..], follow)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether a token can both carry the term on and come after it.
    pub fn runs_into(&mut self, term: &Term, rest: &[Term], follow: &Tokens) -> Result<bool, Exhausted> {
        let onward = self.onward(term)?;
        Ok(!onward.is_empty() && !onward.is_disjoint(&self.first(rest, follow)?))
    }

    /// The positions of the ways, gathered so that any two that one token can choose are together.
    pub fn clusters(&mut self, ways: &[Way], follow: &Tokens) -> Result<Vec<Vec<usize>>, Exhausted> {
        let mut clusters: Vec<(Vec<usize>, Tokens, bool)> = Vec::new();
        for (position, way) in ways.iter().enumerate() {
            let (mut members, mut tokens, mut has_empty) =
                (vec![position], self.first(&way.terms, follow)?, self.can_be_empty(&way.terms));
            self.budget.spend(clusters.len())?;
            let (own_tokens, is_empty) = (tokens.clone(), has_empty);
            let rivals =
                clusters.extract_if(.., |(_, theirs, empty)| (*empty && is_empty) || !theirs.is_disjoint(&own_tokens));
            for (mut others, mut theirs, empty) in rivals {
                members.append(&mut others);
                tokens.append(&mut theirs);
                has_empty |= empty;
            }
            members.sort_unstable();
            clusters.push((members, tokens, has_empty));
        }
        let mut clusters: Vec<Vec<usize>> = clusters.into_iter().map(|(members, ..)| members).collect();
        clusters.sort();
        Ok(clusters)
    }
}
