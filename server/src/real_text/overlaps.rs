//! Which tokens of one tokenizer can match at the same place: the same text, or one the start of the other.

use std::sync::{Arc, Mutex, PoisonError};

use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use crate::base::bits::{self, BitRows};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::real_text::joint::{JointAutomaton, Node, TokenGraph};

/// A token is a position in the list that it was made of.
pub struct Overlaps {
    graph: TokenGraph,
    /// By node: the tokens that match there or further on.
    ahead: BitRows,
    /// By token, like the next: those that match a text that it matches.
    same: BitRows,
    /// Those that match a longer text, which starts with one that it matches.
    longer: BitRows,
    /// Those that match every text that it matches.
    covering: BitRows,
    /// By token: it can end in a loop over one character.
    pub loops: Vec<bool>,
}

impl Overlaps {
    fn of(regexes: &[&Hir], budget: &mut Budget) -> Result<Self, Exhausted> {
        let (graph, tokens) = (JointAutomaton::new(regexes, budget)?.graph(budget)?, regexes.len());
        let mut ahead = BitRows::new(graph.accepted.keys(), tokens, budget)?;
        for (node, accepted) in graph.accepted.iter().enumerate() {
            accepted.iter().for_each(|&token| bits::insert(ahead.row_mut(node), token));
        }
        ahead.close_over(&graph.successors, budget)?;
        let mut rows = || BitRows::new(tokens, tokens, budget);
        let (mut same, mut longer, mut covering, mut loops) = (rows()?, rows()?, rows()?, vec![false; tokens]);
        let (mut here, mut is_seen) = (bits::empty(tokens), vec![false; tokens]);
        for node in graph.nodes() {
            let (accepted, successors) = (graph.accepted.get(node.index()), graph.successors.get(node.index()));
            budget.spend(accepted.len() * successors.len())?;
            here.fill(0);
            accepted.iter().for_each(|&token| bits::insert(&mut here, token));
            for &token in accepted {
                bits::add_all(same.row_mut(token), &here);
                successors.iter().for_each(|next| bits::add_all(longer.row_mut(token), ahead.row(next.index())));
                loops[token] |= successors.contains(&node);
                let is_first = !std::mem::replace(&mut is_seen[token], true);
                covering
                    .row_mut(token)
                    .iter_mut()
                    .zip(&here)
                    .for_each(|(word, here)| *word = if is_first { *here } else { *word & here });
            }
        }
        Ok(Self { graph, ahead, same, longer, covering, loops })
    }

    pub fn empty_tokens(&self) -> &[usize] {
        self.graph.accepted.get(0)
    }

    /// Each pair once.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.loops.len()).flat_map(move |one| {
            let others = bits::members(self.same.row(one))
                .chain(bits::members(self.longer.row(one)).filter(move |&other| !self.have_same_text(one, other)));
            others
                .filter(move |&other| {
                    one < other || (one > other && !self.have_same_text(one, other) && !self.starts(other, one))
                })
                .map(move |other| (one, other))
        })
    }

    pub fn have_same_text(&self, one: usize, other: usize) -> bool {
        bits::contains(self.same.row(one), other)
    }

    pub fn starts(&self, shorter: usize, longer: usize) -> bool {
        bits::contains(self.longer.row(shorter), longer)
    }

    /// Whether one only ever starts the other, and neither ends in a loop, as with `=` and `==`.
    pub fn is_plain_prefix(&self, one: usize, other: usize) -> bool {
        !self.have_same_text(one, other)
            && self.starts(one, other) != self.starts(other, one)
            && !self.loops[one]
            && !self.loops[other]
    }

    pub fn covers(&self, wider: usize, narrower: usize) -> bool {
        bits::contains(self.covering.row(narrower), wider)
    }

    pub fn same_text(&self, one: usize, other: usize) -> Option<String> {
        self.graph
            .shortest(Node::new(0), |node| self.graph.accepts(node, one) && self.graph.accepts(node, other))
            .map(|(text, _)| text)
    }

    /// A text of the shorter token, and one of the longer that starts with it.
    pub fn longer_text(&self, shorter: usize, longer: usize) -> Option<(String, String)> {
        let goes_on = |node: Node| {
            self.graph
                .successors
                .get(node.index())
                .iter()
                .any(|next| bits::contains(self.ahead.row(next.index()), longer))
        };
        let (start, node) =
            self.graph.shortest(Node::new(0), |node| self.graph.accepts(node, shorter) && goes_on(node))?;
        let (rest, _) = self.graph.shortest(node, |node| self.graph.accepts(node, longer))?;
        Some((start.clone(), start + &rest))
    }
}

/// The last result for each tokenizer of a document. Most edits change no token.
#[derive(Default)]
pub struct OverlapCache(Mutex<FxHashMap<usize, Cached>>);

type Cached = (Vec<Hir>, Arc<Overlaps>);

impl OverlapCache {
    pub fn overlaps(&self, tokenizer: usize, regexes: &[Hir], budget: &mut Budget) -> Result<Arc<Overlaps>, Exhausted> {
        let all = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = all().get(&tokenizer).filter(|(known, _)| *known == regexes) {
            return Ok(known.clone());
        }
        let found = Arc::new(Overlaps::of(&Vec::from_iter(regexes), budget)?);
        all().insert(tokenizer, (regexes.into(), found.clone()));
        Ok(found)
    }
}
