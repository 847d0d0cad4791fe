//! An automaton back to rules that a person would write.
//!
//! Each state is an equation, such as `X = a Y | b Y | ε`. Most are then substituted into the others, with
//! Arden's rule for loops where the notation has them. A state that remains becomes a rule of its own.

use super::automaton::Automaton;
use crate::base::index::Id;
use crate::grammar::RuleId;
use crate::rewrite::expression::{self, Term, Way, choice, each_rule, repeated};
use crate::syntax::Repeat;

/// State `n` stands in the ways as the rule with the number `first_state + n`. The start is state 0.
pub struct Equations {
    first_state: usize,
    /// `None` once nothing mentions the state.
    pub ways: Vec<Option<Vec<Way>>>,
    keeps_groups: bool,
}

impl Equations {
    /// `host` is the rule that is being rewritten, which its own start cannot be replaced by.
    pub fn solved(automaton: &Automaton, host: RuleId, first_state: usize, keeps_groups: bool) -> Self {
        let mut equations = Self { first_state, ways: Vec::new(), keeps_groups };
        for (number, state) in automaton.states.iter().enumerate() {
            let ways = match state.same_as.filter(|&rule| number > 0 || rule != host) {
                Some(rule) => vec![Way::single(Term::rule(rule))],
                None => {
                    let moves = state.moves.iter().map(|(term, to)| Way::of(&[&[term.clone(), equations.term(*to)]]));
                    moves.chain(state.may_end.then(Way::default)).collect()
                }
            };
            equations.ways.push(Some(ways));
        }
        equations.share_ways();
        loop {
            equations.drop_unused();
            (0..equations.ways.len()).for_each(|state| equations.tidy(state));
            match (1..equations.ways.len()).rev().find(|&state| equations.is_worth_substituting(state)) {
                Some(state) => equations.substitute(state),
                None => return equations,
            }
        }
    }

    pub fn rule(&self, state: usize) -> RuleId {
        RuleId::new(self.first_state + state)
    }

    fn term(&self, state: usize) -> Term {
        Term::rule(self.rule(state))
    }

    /// How often the equations mention the rule, which may be a state.
    pub fn uses(&self, rule: RuleId) -> usize {
        self.ways.iter().flatten().map(|ways| mentions(ways, rule)).sum()
    }

    /// Where one state has all the ways of another, it names the other in their place.
    fn share_ways(&mut self) {
        let all: Vec<Vec<Way>> = self.ways.iter().flatten().cloned().collect();
        for (state, ways) in all.iter().enumerate() {
            let is_within = |&(other, theirs): &(usize, &Vec<Way>)| {
                let is_worth_a_name = theirs.len() > 1 || (other == 0 && !theirs.is_empty());
                is_worth_a_name && theirs.len() < ways.len() && theirs.iter().all(|way| ways.contains(way))
            };
            if let Some((other, theirs)) =
                all.iter().enumerate().filter(is_within).max_by_key(|(_, theirs)| theirs.len())
            {
                let (empty, solid): (Vec<Way>, Vec<Way>) =
                    ways.iter().filter(|way| !theirs.contains(way)).cloned().partition(|way| way.terms.is_empty());
                self.ways[state] = Some([solid, vec![Way::single(self.term(other))], empty].concat());
            }
        }
    }

    fn drop_unused(&mut self) {
        let mut is_used = vec![false; self.ways.len()];
        let mut pending = vec![0];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_used[state], true) {
                let ways = self.ways[state].as_deref().unwrap_or_default();
                each_rule(ways, &mut |rule| pending.extend(rule.index().checked_sub(self.first_state)));
            }
        }
        self.ways.iter_mut().zip(is_used).filter(|(_, is_used)| !is_used).for_each(|(ways, _)| *ways = None);
    }

    /// `a Y | b Y` becomes `( a | b ) Y`, and `X = a X | b` becomes `a* b`.
    fn tidy(&mut self, state: usize) {
        let Some(ways) = self.ways[state].as_ref() else { return };
        if !self.keeps_groups {
            return;
        }
        let mut by_end: Vec<(Option<&Term>, Vec<Way>)> = Vec::new();
        for way in ways {
            let end = way.terms.last().filter(|end| end.as_rule().is_some_and(|rule| rule.index() >= self.first_state));
            let start = Way::of(&[&way.terms[..way.terms.len() - usize::from(end.is_some())]]);
            match by_end.iter_mut().find(|(known, _)| end.is_some() && *known == end) {
                Some((_, starts)) => starts.push(start),
                None => by_end.push((end, vec![start])),
            }
        }
        let own = self.term(state);
        let loops = by_end
            .iter()
            .position(|(end, starts)| *end == Some(&own) && starts.len() == mentions(ways, self.rule(state)));
        let body = if by_end.len() > 1 { loops.map(|position| by_end.remove(position).1) } else { None };
        let joined = |(end, starts): (Option<&Term>, Vec<Way>)| Way::of(&[&choice(starts), end.cloned().as_slice()]);
        let others: Vec<Way> = by_end.into_iter().map(joined).collect();
        self.ways[state] = Some(match body {
            Some(body) => vec![Way::of(&[&[repeated(body, Repeat::Star)], &choice(others)])],
            None => others,
        });
    }

    fn is_worth_substituting(&self, state: usize) -> bool {
        const MOST_COPIED: usize = 3;
        let (Some(ways), rule) = (&self.ways[state], self.rule(state)) else { return false };
        let is_whole_way = || self.ways.iter().flatten().flatten().any(|way| way.terms == [self.term(state)]);
        let fits = self.keeps_groups || ways.len() == 1 || is_whole_way();
        let is_tiny = ways.len() == 1 && expression::size(ways) <= MOST_COPIED;
        mentions(ways, rule) == 0 && (is_tiny || (fits && self.uses(rule) == 1))
    }

    fn substitute(&mut self, state: usize) {
        let (body, rule) = (self.ways[state].take().unwrap_or_default(), self.rule(state));
        for ways in self.ways.iter_mut().flatten() {
            *ways = substituted(ways, &|term| (term.as_rule() == Some(rule)).then(|| body.clone()));
        }
    }
}

fn mentions(ways: &[Way], rule: RuleId) -> usize {
    let mut count = 0;
    each_rule(ways, &mut |used| count += usize::from(used == rule));
    count
}

/// The ways with each term that has a `replacement` replaced, within groups too.
pub fn substituted(ways: &[Way], replacement: &impl Fn(&Term) -> Option<Vec<Way>>) -> Vec<Way> {
    let terms_for = |term: &Term| match (replacement(term), term.as_group()) {
        (Some(body), _) => choice(body),
        (None, Some(group)) => match substituted(&group.ways, replacement) {
            inner if inner == group.ways => vec![term.clone()],
            inner if group.repeat.loops() => vec![repeated(inner, group.repeat)],
            inner => choice(inner.into_iter().chain(group.repeat.may_skip().then(Way::default)).collect()),
        },
        (None, None) => vec![term.clone()],
    };
    let ways_for = |way: &Way| match (&way.terms[..], way.terms.first().and_then(replacement)) {
        ([_], Some(body)) => body,
        _ => match way.terms.iter().flat_map(terms_for).collect::<Vec<_>>() {
            terms if terms == way.terms => vec![way.clone()],
            terms => vec![Way::of(&[&terms])],
        },
    };
    ways.iter().flat_map(ways_for).collect()
}
