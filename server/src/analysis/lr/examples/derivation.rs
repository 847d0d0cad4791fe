//! A parse tree that is built from the inside out: it starts as the production of one item, and is lifted into the
//! productions around it until it has the start at its root.

use std::collections::VecDeque;

use super::openings::Openings;
use crate::analysis::lr::automaton::StateId;
use crate::analysis::lr::table::Table;
use crate::base::budget::{Budget, Exhausted};
use crate::base::limits;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{Item, LrForm, LrProduction, LrSymbol};

#[derive(Clone, Copy)]
struct Node {
    symbol: LrSymbol,
    /// With the position of the first child. A rule that has none yet will get its shortest sentence.
    expansion: Option<(LrProduction, usize)>,
}

pub struct Derivation {
    nodes: Vec<Node>,
    root: Node,
    /// The nodes to the right of the conflict that a search has yet to deal with, from the left.
    pending: VecDeque<usize>,
    /// The items that it was lifted into, each with the position of the first node behind the lifted one.
    lifts: Vec<(Item, usize)>,
}

impl Derivation {
    pub(super) fn at(lr_form: &LrForm, item: Item) -> Self {
        let root = Node { symbol: lr_form.head_of(item), expansion: None };
        let mut derivation = Self { nodes: Vec::new(), root, pending: VecDeque::new(), lifts: Vec::new() };
        let at_dot = derivation.new_root(lr_form, item);
        derivation.pending.extend(at_dot..derivation.nodes.len());
        derivation
    }

    /// Puts the tree so far after the dot of `parent`.
    pub(super) fn lift(&mut self, lr_form: &LrForm, parent: Item) {
        let inner = self.root;
        let at_dot = self.new_root(lr_form, parent);
        self.nodes[at_dot] = inner;
        self.pending.extend(at_dot + 1..self.nodes.len());
        self.lifts.push((parent, at_dot + 1));
    }

    /// Returns the position of the child after the dot.
    fn new_root(&mut self, lr_form: &LrForm, item: Item) -> usize {
        let first = self.add_children(lr_form, lr_form.production_of(item));
        self.root = Node { symbol: lr_form.head_of(item), expansion: Some((lr_form.production_of(item), first)) };
        first + lr_form.dot(item)
    }

    fn add_children(&mut self, lr_form: &LrForm, production: LrProduction) -> usize {
        let first = self.nodes.len();
        self.nodes.extend(lr_form.body(production).map(|symbol| Node { symbol, expansion: None }));
        first
    }

    fn expand(&mut self, lr_form: &LrForm, node: usize, production: LrProduction) -> usize {
        let first = self.add_children(lr_form, production);
        self.nodes[node].expansion = Some((production, first));
        first
    }

    pub(super) fn expand_next(&mut self, lr_form: &LrForm, production: LrProduction) {
        if let Some(node) = self.pending.pop_front() {
            let first = self.expand(lr_form, node, production);
            (first..self.nodes.len()).rev().for_each(|child| self.pending.push_front(child));
        }
    }

    /// Leaves the next node its shortest sentence, or with `openings` the shortest that starts with their token.
    pub(super) fn pass_next(&mut self, lr_form: &LrForm, openings: Option<&Openings>) {
        if let (Some(node), Some(openings)) = (self.pending.pop_front(), openings) {
            self.open(lr_form, node, openings);
        }
    }

    /// Lets the symbol after the dot of `bringer`, an item of the root's production, start with the token.
    pub(super) fn open_in_root(&mut self, lr_form: &LrForm, bringer: Item, openings: &Openings) {
        if let Some((_, first)) = self.root.expansion {
            self.open(lr_form, first + lr_form.dot(bringer), openings);
        }
    }

    fn open(&mut self, lr_form: &LrForm, mut node: usize, openings: &Openings) {
        while let Some(item) = openings.item(self.nodes[node].symbol) {
            node = self.expand(lr_form, node, lr_form.production_of(item)) + lr_form.dot(item);
        }
    }

    /// Gives every rule that is still open its shortest sentence, which can be exponentially long.
    pub(super) fn complete(&mut self, table: &Table, budget: &mut Budget) -> Result<(), Exhausted> {
        const MOST_NODES: usize = 100_000;
        let (mut node, mut tokens) = (0, 0);
        while let Some(&Node { symbol, expansion }) = self.nodes.get(node) {
            if expansion.is_none() && table.lr_form.is_rule(symbol) {
                self.expand(&table.lr_form, node, table.useful.shortest_production(symbol).ok_or(Exhausted)?);
            }
            tokens += usize::from(!table.lr_form.is_rule(symbol));
            if self.nodes.len() > MOST_NODES || tokens > limits::SENTENCE_TOKENS {
                budget.spend(node)?;
                return Err(Exhausted);
            }
            node += 1;
        }
        budget.spend(node)
    }

    /// Each node under and with the root: its symbol, its production unless it is a token, and its depth.
    pub fn preorder(&self, lr_form: &LrForm) -> Vec<(LrSymbol, Option<LrProduction>, usize)> {
        self.preorder_from(lr_form, self.root).collect()
    }

    fn preorder_from(
        &self,
        lr_form: &LrForm,
        root: Node,
    ) -> impl Iterator<Item = (LrSymbol, Option<LrProduction>, usize)> {
        let mut pending = vec![(root, 0)];
        std::iter::from_fn(move || {
            let (Node { symbol, expansion }, depth) = pending.pop()?;
            if let Some((production, first)) = expansion {
                pending.extend(
                    self.nodes[first..][..lr_form.length(production)].iter().rev().map(|&child| (child, depth + 1)),
                );
            }
            Some((symbol, expansion.map(|(production, _)| production), depth))
        })
    }

    pub(super) fn sentence(&self, lr_form: &LrForm) -> Vec<TerminalId> {
        self.preorder_from(lr_form, self.root).filter_map(|(symbol, ..)| lr_form.terminal(symbol)).collect()
    }

    /// The number of tokens under the production that it began with.
    pub(super) fn innermost_length(&self, lr_form: &LrForm) -> usize {
        let innermost = self.lifts.first().map_or(self.root, |&(_, behind)| self.nodes[behind - 1]);
        self.preorder_from(lr_form, innermost).filter(|&(symbol, ..)| !lr_form.is_rule(symbol)).count()
    }

    /// How the next token comes to follow a reduction: the items around it, from the inside out. Each ends with the
    /// one before, but for the last, in which the token or the end of input follows.
    pub fn chain(&self, lr_form: &LrForm) -> Vec<Item> {
        let has_token = |&node: &Node| self.preorder_from(lr_form, node).any(|(symbol, ..)| !lr_form.is_rule(symbol));
        let brings_token = |&(item, behind): &(Item, usize)| {
            self.nodes[behind..][..lr_form.rest(item.advanced()).count()].iter().any(has_token)
        };
        let length = self.lifts.iter().position(brings_token).map_or(self.lifts.len(), |last| last + 1);
        self.lifts[..length].iter().map(|&(item, _)| item).collect()
    }

    /// Whether precedence leaves every action that a parser needs to build this tree.
    pub(super) fn is_permitted(&self, table: &Table, start: StateId, sentence: &[TerminalId]) -> bool {
        let (lr_form, automaton) = (&*table.lr_form, &table.automaton);
        let (mut state, mut read) = (start, 0);
        // The rules being read, each with the state in which it began. The root is only ever accepted.
        let mut open: Vec<(LrProduction, StateId)> = Vec::new();
        let below_root = self.preorder_from(lr_form, self.root).skip(1).map(Some);
        for node in below_root.chain([None]) {
            let next = sentence.get(read).copied().unwrap_or(lr_form.end());
            let still_open = node.map_or(0, |(.., depth)| depth - 1);
            for (production, origin) in open.drain(still_open..).rev() {
                if !table.is_kept(state, next, Some(production)) {
                    return false;
                }
                state = automaton.target(lr_form, origin, lr_form.productions[production].head).unwrap_or(state);
            }
            match node {
                Some((_, Some(production), _)) => open.push((production, state)),
                Some(_) if !table.is_kept(state, next, None) => return false,
                Some((token, ..)) => {
                    (state, read) = (automaton.target(lr_form, state, token).unwrap_or(state), read + 1)
                }
                None => {}
            }
        }
        true
    }
}
