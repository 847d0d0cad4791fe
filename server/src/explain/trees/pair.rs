//! Where two trees of one sentence differ, and what they share.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Node;
use crate::base::prose::cut;
use crate::base::text::Span;

/// A number for a node that two trees can compare.
type Identity = usize;

/// What is known of each node of one tree.
#[derive(Default)]
struct Facts {
    children: Vec<Vec<usize>>,
    /// The positions in the sentence of the tokens under the node.
    tokens: Vec<Range<usize>>,
    /// The same for nodes with the same production, whose children cover the same tokens.
    step: Vec<Identity>,
    /// The same for nodes whose whole subtrees are the same.
    subtree: Vec<Identity>,
}

pub struct Pair<'t> {
    trees: [&'t [Node]; 2],
    facts: [Facts; 2],
    steps: [FxHashSet<Identity>; 2],
    subtrees: [FxHashSet<Identity>; 2],
    sentence: Vec<&'t str>,
    /// Each token is one character of a real text, so no space goes between them.
    is_spelt_out: bool,
}

/// Gives equal descriptions of a node the same number.
#[derive(Default)]
struct Identities<'t>(FxHashMap<Description<'t>, Identity>);

/// A node's label and alternative, with some numbers about its children.
type Description<'t> = (&'t str, Option<(u32, Span)>, Vec<usize>);

impl<'t> Identities<'t> {
    fn of(&mut self, node: &'t Node, description: Vec<usize>) -> Identity {
        let next = self.0.len();
        *self.0.entry((&node.label, node.alternative, description)).or_insert(next)
    }
}

impl Facts {
    fn of<'t>(nodes: &'t [Node], steps: &mut Identities<'t>, subtrees: &mut Identities<'t>) -> Self {
        let mut facts = Self { children: vec![Vec::new(); nodes.len()], ..Self::default() };
        let (mut ancestors, mut position) = (Vec::<usize>::new(), 0);
        for (index, node) in nodes.iter().enumerate() {
            ancestors.truncate(node.depth - nodes[0].depth);
            ancestors.last().inspect(|&&parent| facts.children[parent].push(index));
            ancestors.push(index);
            let end = position + usize::from(node.alternative.is_none());
            facts.tokens.push(position..end);
            position = end;
        }
        (facts.step, facts.subtree) = (vec![0; nodes.len()], vec![0; nodes.len()]);
        // From the end, so that a node's children are done before it.
        for (index, node) in nodes.iter().enumerate().rev() {
            let children = &facts.children[index];
            facts.tokens[index].end = children.last().map_or(facts.tokens[index].end, |&last| facts.tokens[last].end);
            let start = std::iter::once(facts.tokens[index].start);
            let borders = start.chain(children.iter().map(|&child| facts.tokens[child].end));
            facts.step[index] = steps.of(node, borders.collect());
            let below = children.iter().map(|&child| facts.subtree[child]);
            facts.subtree[index] = subtrees.of(node, below.chain([facts.step[index]]).collect());
        }
        facts
    }
}

impl<'t> Pair<'t> {
    pub fn of(trees: [&'t [Node]; 2]) -> Option<Self> {
        let [one, other] = trees;
        let (mut steps, mut subtrees) = Default::default();
        let facts = trees.map(|nodes| Facts::of(nodes, &mut steps, &mut subtrees));
        (!one.is_empty() && !other.is_empty()).then(|| Self {
            trees,
            steps: facts.each_ref().map(|facts| facts.step.iter().copied().collect()),
            subtrees: facts.each_ref().map(|facts| facts.subtree.iter().copied().collect()),
            facts,
            is_spelt_out: one
                .iter()
                .all(|node| node.alternative.is_some() || node.text().is_some_and(|text| text.chars().count() == 1)),
            sentence: one
                .iter()
                .filter(|node| node.alternative.is_none())
                .map(|node| node.text().unwrap_or(&node.label))
                .collect(),
        })
    }

    /// Goes down both trees while they take the same step and differ under one child only.
    pub fn parting(&self) -> (Vec<Arc<str>>, [usize; 2]) {
        let [one, other] = &self.facts;
        let (mut context, mut at) = (Vec::new(), [0, 0]);
        while one.step[at[0]] == other.step[at[1]] {
            let children = one.children[at[0]].iter().zip(&other.children[at[1]]);
            let differing: Vec<[usize; 2]> = children
                .map(|(&left, &right)| [left, right])
                .filter(|&[left, right]| one.subtree[left] != other.subtree[right])
                .collect();
            // Within one alternative of EBNF, the children can be different rules.
            let [only] = differing[..] else { break };
            if self.trees[0][only[0]].label != self.trees[1][only[1]].label {
                break;
            }
            context.push(self.trees[0][at[0]].label.clone());
            at = only;
        }
        (context, at)
    }

    /// The subtree at `root`, with its marks and perhaps its folds.
    pub fn nodes_under(&self, side: usize, root: usize, folds: bool) -> Vec<Node> {
        let (nodes, facts) = (self.trees[side], &self.facts[side]);
        let mut shown = Vec::new();
        let mut pending = vec![root];
        while let Some(index) = pending.pop() {
            let is_shared = self.subtrees[1 - side].contains(&facts.subtree[index]);
            // In a cycle such as `A -> A | x`, one tree is all within the other, and its root has to stay open.
            let is_folded = folds && is_shared && index != root && !facts.children[index].is_empty();
            shown.push(Node {
                depth: nodes[index].depth - nodes[root].depth,
                is_marked: !self.steps[1 - side].contains(&facts.step[index]) || (index == root && !is_shared && folds),
                folded: is_folded.then(|| self.words(facts.tokens[index].clone()).into()),
                ..nodes[index].clone()
            });
            if !is_folded {
                pending.extend(facts.children[index].iter().rev());
            }
        }
        shown
    }

    /// The tokens, without the middle of a long stretch.
    fn words(&self, tokens: Range<usize>) -> String {
        match self.sentence.get(tokens).unwrap_or_default() {
            [] => "ε".into(),
            characters if self.is_spelt_out => {
                format!("‹{}›", cut(&characters[..characters.len().min(21)].concat(), 20))
            }
            [first, second, _, _, _, .., last] => format!("{first} {second} … {last}"),
            few => few.join(" "),
        }
    }
}

/// A subtree of each outside which the trees are the same, with the rules above it. This spares the trees of a long
/// text the comparison of all their nodes.
pub fn around_difference(trees: [&[Node]; 2]) -> (Vec<Arc<str>>, [&[Node]; 2]) {
    let [one, other] = trees;
    let is_same = |(left, right): &(&Node, &Node)| {
        (left.depth, left.alternative, &left.label) == (right.depth, right.alternative, &right.label)
    };
    let before = one.iter().zip(other).take_while(is_same).count();
    let behind = one[before..].iter().rev().zip(other[before..].iter().rev()).take_while(is_same).count();
    // The root lies above every node that differs, and above the first that is the same again.
    let depths = trees
        .into_iter()
        .flat_map(|tree| &tree[before..tree.len().min(tree.len() - behind + 1)])
        .map(|node| node.depth);
    let highest = depths.min().unwrap_or(0);
    let Some(root) = one[..before].iter().rposition(|node| node.depth < highest) else { return (Vec::new(), trees) };
    let mut context = Vec::new();
    for node in &one[..root] {
        context.truncate(node.depth);
        context.push(&node.label);
    }
    let subtrees = trees.map(|tree| {
        let below = tree[root + 1..].iter().take_while(|node| node.depth > tree[root].depth);
        &tree[root..=root + below.count()]
    });
    (context.into_iter().take(one[root].depth).cloned().collect(), subtrees)
}
