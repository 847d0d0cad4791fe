//! The subset construction over expressions: a *state* is all that may still be read, and each term leads to another.
//!
//! For `( book ";" )* book?` the start is `{ ( book ";" )* book? }`. The loop can run into the option, so it is
//! opened, which gives `{ book ";" ( book ";" )* book?, book, ε }`. On `book` that leads to
//! `{ ";" ( book ";" )* book?, ε }`, and on `";"` back to the start. A term is opened only where one token could
//! not otherwise decide, so most rules stay whole. A rule that nests gives ever longer states, and then this gives up.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Obstacle;
use super::outlook::{Outlook, Tokens};
use crate::base::budget::product;
use crate::base::limits;
use crate::grammar::RuleId;
use crate::rewrite::draft::{Draft, check_rewritable, written_ways};
use crate::rewrite::expression::{Kind, Term, Way, without_duplicates};
use crate::syntax::Repeat;

const MOST_TERMS: usize = 40;
const MOST_OPENINGS_IN_A_STATE: usize = 30;

pub struct State {
    pub may_end: bool,
    /// No two of the terms can start with one token.
    pub moves: Vec<(Term, usize)>,
    /// A rule that derives just what the state does.
    pub same_as: Option<RuleId>,
}

/// The start is the first state.
pub struct Automaton {
    pub states: Vec<State>,
    /// The rules that had to be written out.
    pub opened: Vec<RuleId>,
}

/// The ways of a state that start with one term, without that term.
struct Head {
    term: Term,
    rests: Vec<Way>,
}

struct Builder<'o, 'a> {
    outlook: &'o mut Outlook<'a>,
    follow: &'o Tokens,
    host: RuleId,
    opened: Vec<RuleId>,
}

/// `host` is the rule that the ways stand in, and `follow` what can come after them there.
pub fn build(outlook: &mut Outlook, host: RuleId, ways: Vec<Way>, follow: &Tokens) -> Result<Automaton, Obstacle> {
    let mut builder = Builder { outlook, follow, host, opened: Vec::new() };
    let mut kernels = vec![ways];
    let mut states = Vec::new();
    while let Some(kernel) = kernels.get(states.len()) {
        let (heads, may_end, same_as) = builder.open_until_decided(kernel.clone())?;
        let mut moves = Vec::new();
        for Head { term, rests } in heads {
            let known = kernels.iter().position(|kernel| is_same_set(kernel, &rests));
            moves.push((term, known.unwrap_or(kernels.len())));
            if known.is_none() {
                if kernels.len() == limits::MERGE_STATES || rests.iter().any(|rest| rest.terms.len() > MOST_TERMS) {
                    return Err(Obstacle::Endless);
                }
                kernels.push(rests);
            }
        }
        states.push(State { may_end, moves, same_as });
    }
    Ok(Automaton { states: minimised(&states), opened: builder.opened })
}

/// Neither list has a way twice.
fn is_same_set(one: &[Way], other: &[Way]) -> bool {
    one.len() == other.len() && one.iter().all(|way| other.contains(way))
}

impl Builder<'_, '_> {
    /// The heads of the state, whether it may end, and a rule that it is the same as.
    fn open_until_decided(&mut self, mut ways: Vec<Way>) -> Result<(Vec<Head>, bool, Option<RuleId>), Obstacle> {
        let mut done: FxHashSet<Way> = FxHashSet::default();
        let mut same_as = None;
        for _ in 0..MOST_OPENINGS_IN_A_STATE {
            self.outlook.budget.spend(product([ways.len(), ways.iter().map(Way::size).sum::<usize>()]))?;
            same_as = same_as.or(self.rule_with(&ways)?);
            let heads = heads_of(&ways);
            let Some(undecided) = self.undecided(&heads, ways.iter().any(|way| way.terms.is_empty()))? else {
                // An empty way says nothing new beside a head that can be empty too.
                let ends_by_head =
                    ways.iter().any(|way| !way.terms.is_empty() && self.outlook.can_be_empty(&way.terms));
                return Ok((heads, !ends_by_head && ways.iter().any(|way| way.terms.is_empty()), same_as));
            };
            let starts = self.open(&undecided)?;
            let mut opened = Vec::new();
            for way in ways {
                match way.terms.split_first().filter(|(first, _)| **first == undecided) {
                    Some((_, rest)) => {
                        opened.extend(starts.iter().map(|start| self.joined(start, rest)));
                        done.insert(way);
                    }
                    None => opened.push(way),
                }
            }
            // A loop whose body can be empty leads back to a way that has been opened already.
            opened.retain(|way| !done.contains(way));
            ways = without_duplicates(opened);
        }
        Err(Obstacle::Endless)
    }

    /// The host, or a rule with no trouble of its own, that has just these ways.
    fn rule_with(&mut self, ways: &[Way]) -> Result<Option<RuleId>, Obstacle> {
        let snapshot = self.outlook.snapshot;
        for rule in self.opened.last().copied().into_iter().chain([self.host]) {
            let own =
                (snapshot.grammar().productions_of(rule).len() == ways.len()).then(|| written_ways(snapshot, rule));
            if let Some(own) = own.filter(|own| is_same_set(ways, own))
                && (rule == self.host || self.outlook.are_decided(&own, self.follow)?)
            {
                return Ok(Some(rule));
            }
        }
        Ok(None)
    }

    /// Of the heads that one token cannot decide on, the outermost, which may start with the others.
    fn undecided(&mut self, heads: &[Head], has_empty_way: bool) -> Result<Option<Term>, Obstacle> {
        let mut entries: Vec<(Tokens, bool)> = Vec::new();
        let mut is_undecided = Vec::new();
        for Head { term, rests } in heads {
            let (mut entry, mut may_end, mut runs_on) = (Tokens::new(), false, false);
            for rest in rests {
                let way = Way::of(&[std::slice::from_ref(term), &rest.terms]);
                entry.append(&mut self.outlook.first(&way.terms, &Tokens::new())?);
                may_end |= self.outlook.can_be_empty(&way.terms);
                runs_on |= self.outlook.runs_into(term, &rest.terms, self.follow)?;
            }
            is_undecided.push(runs_on || self.outlook.is_undecided_tail(term) || !self.outlook.is_decided(term)?);
            entries.push((entry, may_end));
        }
        if has_empty_way || entries.iter().any(|(_, may_end)| *may_end) {
            let clash = entries.iter().find_map(|(entry, _)| entry.intersection(self.follow).next());
            clash.map_or(Ok(()), |&token| Err(Obstacle::Follows(token)))?;
        }
        for later in 0..heads.len() {
            for earlier in 0..later {
                let [(one, one_ends), (other, other_ends)] = [&entries[earlier], &entries[later]];
                if (*one_ends && *other_ends) || !one.is_disjoint(other) {
                    (is_undecided[earlier], is_undecided[later]) = (true, true);
                }
            }
        }
        let corners = &self.outlook.snapshot.analysis.left_corners;
        let height = |term: &&Term| match term.kind {
            Kind::Terminal(_) => None,
            Kind::Rule(rule) => Some(corners.number(rule)),
            Kind::Group(_) => Some(usize::MAX),
        };
        let undecided = heads.iter().zip(is_undecided).filter(|&(_, is_undecided)| is_undecided);
        Ok(undecided.map(|(head, _)| &head.term).max_by_key(height).cloned())
    }

    fn open(&mut self, term: &Term) -> Result<Vec<Way>, Obstacle> {
        let snapshot = self.outlook.snapshot;
        match &term.kind {
            Kind::Group(group) => Ok(Draft::opened(group, &group.ways, &[])),
            Kind::Rule(rule) if snapshot.analysis.left_recursive[*rule] => Err(Obstacle::LeftRecursive(*rule)),
            Kind::Rule(rule) => {
                check_rewritable(snapshot, *rule).map_err(Obstacle::Refused)?;
                self.opened.push(*rule);
                Ok(written_ways(snapshot, *rule))
            }
            Kind::Terminal(_) => Err(Obstacle::Endless),
        }
    }

    /// `start` and then `rest`, where `x* x*` is `x*`. That is what lets an operator with its own rule on both sides end.
    fn joined(&self, start: &Way, rest: &[Term]) -> Way {
        let is_doubled = start.terms.last().is_some_and(|last| rest.first() == Some(last) && self.is_loop(last));
        Way::of(&[&start.terms, &rest[usize::from(is_doubled)..]])
    }

    /// `x*`, or a rule such as `X -> x X | ε`.
    fn is_loop(&self, term: &Term) -> bool {
        let grammar = self.outlook.snapshot.grammar();
        match &term.kind {
            Kind::Group(group) => group.repeat == Repeat::Star,
            Kind::Rule(rule) => {
                let mut ends = grammar.productions_of(*rule).map(|way| grammar.body(way).last());
                ends.clone().any(|end| end.is_none()) && ends.all(|end| end.is_none_or(|end| end.rule() == Some(*rule)))
            }
            Kind::Terminal(_) => false,
        }
    }
}

fn heads_of(ways: &[Way]) -> Vec<Head> {
    let mut heads: Vec<Head> = Vec::new();
    for (first, rest) in ways.iter().filter_map(|way| way.terms.split_first()) {
        match heads.iter_mut().find(|head| head.term == *first) {
            Some(head) => head.rests.push(Way::of(&[rest])),
            None => heads.push(Head { term: first.clone(), rests: vec![Way::of(&[rest])] }),
        }
    }
    heads
}

/// Moore's algorithm: states stay together until their moves lead to different classes.
fn minimised(states: &[State]) -> Vec<State> {
    let mut terms: FxHashMap<&Term, usize> = FxHashMap::default();
    for (term, _) in states.iter().flat_map(|state| &state.moves) {
        let next = terms.len();
        terms.entry(term).or_insert(next);
    }
    let mut classes = vec![0; states.len()];
    loop {
        let mut known = FxHashMap::default();
        let class_of = |state: &State| {
            let mut moves: Vec<(usize, usize)> =
                state.moves.iter().map(|(term, to)| (terms[term], classes[*to])).collect();
            moves.sort_unstable();
            let next = known.len();
            *known.entry((state.may_end, moves)).or_insert(next)
        };
        let refined: Vec<usize> = states.iter().map(class_of).collect();
        if refined == classes {
            break;
        }
        classes = refined;
    }
    let mut merged: Vec<State> = Vec::new();
    for (state, &class) in states.iter().zip(&classes) {
        match merged.get_mut(class) {
            Some(known) => known.same_as = known.same_as.or(state.same_as),
            None => {
                let moves = state.moves.iter().map(|(term, to)| (term.clone(), classes[*to])).collect();
                merged.push(State { moves, ..*state });
            }
        }
    }
    merged
}
