//! Parse trees in the user's names, and two trees of one sentence cut down to where they differ.
//!
//! Take `if c if c x else x` and its two trees. The subtree for `x` is the same in both, so it is *folded* into one
//! line with its tokens. The two nodes for the outer `if` share out the sentence among their children in different
//! ways, so they are *marked*. Had the statement stood deep in a program, the rules above it would be the same in
//! both trees, and would be named once as the *context*.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Branch, Tree};
use crate::base::prose::{Code, Prose, cut, prose};
use crate::base::text::Span;
use crate::snapshot::Snapshot;

/// A node of a tree in preorder.
#[derive(Clone)]
pub struct Node {
    pub label: String,
    /// For a token of real text.
    pub text: Option<String>,
    pub depth: usize,
    /// For a rule: the alternative taken, counted from 1, and where it is written.
    pub alternative: Option<(usize, Span)>,
    /// The other tree has no such node over the same tokens.
    pub is_marked: bool,
    /// The tokens of a subtree that is not shown, because the other tree has it too.
    pub folded: Option<String>,
}

/// What is drawn of one tree, or of the two of an ambiguity.
pub struct Drawing {
    pub trees: Vec<Vec<Node>>,
    /// The rules from the root down to the place where the trees part.
    context: Vec<String>,
    /// The trees would look the same unless each rule shows which alternative it took.
    pub needs_numbers: bool,
}

/// The trees in the user's names. Subexpressions show only where two trees would look the same without them.
pub fn label(snapshot: &Snapshot, trees: &[Tree]) -> Vec<Vec<Node>> {
    let grammar = snapshot.grammar();
    let plain: Vec<Tree> = trees.iter().map(|tree| tree.without_helpers(grammar)).collect();
    let shown = if plain.len() == 2 && plain[0] == plain[1] { trees } else { &plain };
    let node = |branch: &Branch| Node {
        label: branch
            .symbol
            .rule_or(|_| snapshot.symbol(branch.symbol).into_owned(), |token| snapshot.terminal_name(token).into()),
        depth: branch.depth,
        alternative: branch.production.map(|production| {
            let siblings = grammar.rules[grammar.productions[production].rule].productions;
            (siblings.position(production) + 1, snapshot.production_span(production))
        }),
        text: None,
        is_marked: false,
        folded: None,
    };
    shown.iter().map(|tree| tree.0.iter().map(node).collect()).collect()
}

impl Node {
    /// The label, and behind it a token's text if that is another.
    pub fn caption(&self) -> Cow<'_, str> {
        const MOST_CHARS: usize = 80;
        match self.text.as_ref().filter(|&text| *text != self.label && !text.is_empty()) {
            Some(text) => format!("{} ‹{}›", self.label, cut(text, MOST_CHARS)).into(),
            None => self.label.as_str().into(),
        }
    }
}

/// Whether these are two trees that differ in nothing but the alternatives taken.
pub fn look_alike(trees: &[Vec<Node>]) -> bool {
    fn looks(node: &Node) -> (&str, usize, &Option<String>) {
        (&node.label, node.depth, &node.folded)
    }
    matches!(trees, [one, other] if one.iter().map(looks).eq(other.iter().map(looks)))
}

/// The tree without the rules, other than its root, whose only child is another rule.
pub fn without_only_children(nodes: &[Node]) -> Vec<Node> {
    let children = child_counts(nodes);
    // For each old depth on the way down from the root, the new depth of a child.
    let (mut shown, mut depths) = (Vec::new(), Vec::new());
    for (index, node) in nodes.iter().enumerate() {
        depths.truncate(node.depth);
        let depth = depths.last().copied().unwrap_or(0);
        let is_shown = index == 0 || children[index] != 1 || nodes[index + 1].alternative.is_none();
        shown.extend(is_shown.then(|| Node { depth, ..node.clone() }));
        depths.push(depth + usize::from(is_shown));
    }
    shown
}

fn child_counts(nodes: &[Node]) -> Vec<usize> {
    let mut children = vec![0; nodes.len()];
    let mut ancestors: Vec<usize> = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        ancestors.truncate(node.depth);
        ancestors.last().inspect(|&&parent| children[parent] += 1);
        ancestors.push(index);
    }
    children
}

/// Whether the node is a rule that derives the empty string with no child to show for it.
pub fn is_empty_rule(nodes: &[Node], index: usize) -> bool {
    let node = &nodes[index];
    node.alternative.is_some()
        && node.folded.is_none()
        && nodes.get(index + 1).is_none_or(|next| next.depth <= node.depth)
}

impl Drawing {
    /// Every node, with the differences marked if there are two trees.
    pub fn whole(trees: &[Vec<Node>]) -> Self {
        let Some(pair) = Pair::of(trees) else { return Self::new(trees.to_vec(), Vec::new()) };
        Self::new((0..2).map(|side| pair.nodes_under(side, 0, false)).collect(), Vec::new())
    }

    /// One tree without the middle of its long runs of only children.
    pub fn compact(tree: &[Node]) -> Self {
        Self::new(vec![without_chains(tree.to_vec())], Vec::new())
    }

    /// Two trees without what they share. A single tree stays whole.
    pub fn folded(trees: &[Vec<Node>]) -> Self {
        let Some(pair) = Pair::of(trees) else { return Self::whole(trees) };
        let (context, roots) = pair.parting();
        Self::new((0..2).map(|side| without_chains(pair.nodes_under(side, roots[side], true))).collect(), context)
    }

    fn new(trees: Vec<Vec<Node>>, context: Vec<String>) -> Self {
        Self { needs_numbers: look_alike(&trees), trees, context }
    }

    pub fn has_folds(&self) -> bool {
        self.trees.iter().flatten().any(|node| node.folded.is_some())
    }

    /// The most nodes of one tree.
    pub fn size(&self) -> usize {
        self.trees.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Says what was left out above the roots, if anything was.
    pub fn context(&self) -> Option<Prose> {
        let mut names: Vec<&str> = self.context.iter().map(String::as_str).collect();
        if names.len() > 4 {
            names.splice(1..names.len() - 2, ["…"]);
        }
        (!names.is_empty()).then(|| prose!("Above this, the trees are the same: {}.", Code(names.join(" › "))))
    }
}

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

struct Pair<'t> {
    trees: [&'t [Node]; 2],
    facts: [Facts; 2],
    steps: [FxHashSet<Identity>; 2],
    subtrees: [FxHashSet<Identity>; 2],
    sentence: Vec<&'t str>,
}

/// Gives equal descriptions of a node the same number.
#[derive(Default)]
struct Identities<'t>(FxHashMap<Description<'t>, Identity>);

/// A node's label and alternative, with some numbers about its children.
type Description<'t> = (&'t str, Option<(usize, Span)>, Vec<usize>);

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
            ancestors.truncate(node.depth);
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
    fn of(trees: &'t [Vec<Node>]) -> Option<Self> {
        let [one, other] = trees else { return None };
        let trees = [one.as_slice(), other.as_slice()];
        let (mut steps, mut subtrees) = Default::default();
        let facts = trees.map(|nodes| Facts::of(nodes, &mut steps, &mut subtrees));
        (!one.is_empty() && !other.is_empty()).then(|| Self {
            trees,
            steps: facts.each_ref().map(|facts| facts.step.iter().copied().collect()),
            subtrees: facts.each_ref().map(|facts| facts.subtree.iter().copied().collect()),
            facts,
            sentence: one
                .iter()
                .filter(|node| node.alternative.is_none())
                .map(|node| node.text.as_ref().unwrap_or(&node.label).as_str())
                .collect(),
        })
    }

    /// Goes down both trees while they take the same step and differ under one child only.
    fn parting(&self) -> (Vec<String>, [usize; 2]) {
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
    fn nodes_under(&self, side: usize, root: usize, folds: bool) -> Vec<Node> {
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
                folded: is_folded.then(|| self.words(facts.tokens[index].clone())),
                ..nodes[index].clone()
            });
            pending.extend(facts.children[index].iter().rev().filter(|_| !is_folded));
        }
        shown
    }

    /// The tokens, without the middle of a long stretch.
    fn words(&self, tokens: Range<usize>) -> String {
        match self.sentence.get(tokens).unwrap_or_default() {
            [] => "ε".into(),
            [first, second, _, _, _, .., last] => format!("{first} {second} … {last}"),
            few => few.join(" "),
        }
    }
}

/// Leaves out the middle of each long run of only children, as a ladder of precedence levels makes them.
fn without_chains(nodes: Vec<Node>) -> Vec<Node> {
    const KEPT_AT_TOP: usize = 2;
    let children = child_counts(&nodes);
    let mut shown = Vec::new();
    // For each old depth on the way down from the root, the new depth of a child.
    let mut depths: Vec<usize> = Vec::new();
    let mut index = 0;
    while let Some(node) = nodes.get(index) {
        // An only child comes right after its parent.
        let run = children[index..].iter().take_while(|&&count| count == 1).count();
        for (step, link) in nodes[index..].iter().take(run.max(1)).enumerate() {
            depths.truncate(node.depth + step);
            let depth = depths.last().copied().unwrap_or(0);
            let is_left_out = run > KEPT_AT_TOP + 2 && (KEPT_AT_TOP..run - 1).contains(&step);
            match (is_left_out, step == KEPT_AT_TOP) {
                (false, _) => shown.push(Node { depth, ..link.clone() }),
                (true, true) => shown.push(Node { depth, label: "⋮".into(), is_marked: false, ..link.clone() }),
                (true, false) => {}
            }
            depths.push(depth + usize::from(!is_left_out || step == KEPT_AT_TOP));
        }
        index += run.max(1);
    }
    shown
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::base::budget::Budget;
    use crate::explain::sentence::{Outcome, PARSE_STEPS, Reader};

    /// Each tree on a line: a node is led by its depth, `*` is a mark, and folded tokens are in brackets.
    fn folded(grammar: &str, input: &str) -> String {
        let snapshot = Snapshot::from(grammar);
        let (reader, budget) = (Reader::new(&snapshot), &mut Budget::new(PARSE_STEPS));
        let report = reader.report(input, reader.read(input, budget).unwrap(), budget);
        let Outcome::Accepted { trees, .. } = report.outcome else { panic!("{input} is rejected") };
        let drawing = Drawing::folded(&trees);
        let node = |node: &Node| {
            let tokens = node.folded.as_ref().map(|tokens| format!("[{tokens}]")).unwrap_or_default();
            format!("{}:{}{}{tokens}", node.depth, node.label, if node.is_marked { "*" } else { "" })
        };
        let trees = drawing.trees.iter().map(|tree| tree.iter().map(node).collect::<Vec<_>>().join(" "));
        drawing.context().map(|context| context.plain()).into_iter().chain(trees).map(|line| line + "\n").collect()
    }

    #[test]
    fn what_both_trees_have_is_folded_and_the_rest_is_marked() {
        expect![[r#"
            0:E* 1:E* 2:E[n] 2:- 2:E[( n )] 1:- 1:E[n]
            0:E* 1:E[n] 1:- 1:E* 2:E[( n )] 2:- 2:E[n]
        "#]]
        .assert_eq(&folded("E -> E - E | T\nT -> n | ( E )", "n - ( n ) - n"));
    }

    #[test]
    fn the_rules_above_the_difference_are_named_once() {
        expect![[r#"
            Above this, the trees are the same: `P › S`.
            0:E* 1:E* 2:E[n] 2:- 2:E[n] 1:- 1:E[n]
            0:E* 1:E[n] 1:- 1:E* 2:E[n] 2:- 2:E[n]
        "#]]
        .assert_eq(&folded("P -> begin S end\nS -> id = E\nE -> E - E | n", "begin id = n - n - n end"));
    }

    #[test]
    fn a_long_chain_of_only_children_loses_its_middle() {
        let ladder = "S -> A | id\nA -> B\nB -> C\nC -> D\nD -> E\nE -> id";
        expect![[r#"
            0:S* 1:id
            0:S* 1:A* 2:⋮ 3:E* 4:id
        "#]]
        .assert_eq(&folded(ladder, "id"));
    }

    #[test]
    fn a_cycle_shows_as_a_difference() {
        expect![[r#"
            0:A 1:x
            0:A* 1:A[x]
        "#]]
        .assert_eq(&folded("A -> A | x", "x"));
    }

    #[test]
    fn a_single_tree_stays_whole() {
        expect![[r#"
            0:S 1:A 2:a 1:b
        "#]]
        .assert_eq(&folded("S -> A b\nA -> a", "a b"));
    }
}
