//! How tokens flow into a rule's FOLLOW, as a tree with that set at its root.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::base::text::Span;
use crate::grammar::{RuleId, TerminalId};
use crate::snapshot::Snapshot;

const MOST_NODES: usize = 40;

pub struct Node {
    pub depth: usize,
    /// The rule whose FOLLOW this is; `None` for tokens that are written right here.
    pub follow_of: Option<RuleId>,
    pub tokens: Vec<TerminalId>,
    /// The production by which the tokens pass to the parent.
    pub through: String,
    pub span: Span,
}

/// The nodes in preorder, and whether some were left out. Each set is opened once, nearest to the root.
pub fn into_follow(snapshot: &Snapshot, rule: RuleId) -> (Vec<Node>, bool) {
    let root = Node {
        depth: 0,
        follow_of: Some(rule),
        tokens: snapshot.analysis.follow(rule).iter().collect(),
        through: String::new(),
        span: snapshot.grammar().rules[rule].span,
    };
    // Each node with its path from the root, by which they sort into preorder.
    let mut nodes = vec![(Vec::new(), root)];
    let mut opened = FxHashSet::default();
    let mut queue = VecDeque::from([0]);
    let mut is_cut = false;
    while let Some(at) = queue.pop_front() {
        let Some(rule) = nodes[at].1.follow_of.filter(|&rule| opened.insert(rule)) else { continue };
        for (index, source) in sources(snapshot, rule, nodes[at].1.depth + 1).enumerate() {
            if nodes.len() == MOST_NODES {
                is_cut = true;
                break;
            }
            queue.push_back(nodes.len());
            nodes.push(([nodes[at].0.as_slice(), &[index]].concat(), source));
        }
    }
    nodes.sort_by(|one, other| one.0.cmp(&other.0));
    (nodes.into_iter().map(|(_, node)| node).collect(), is_cut)
}

fn sources(snapshot: &Snapshot, rule: RuleId, depth: usize) -> impl Iterator<Item = Node> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let start = grammar.starts.contains(&rule).then(|| Node {
        depth,
        follow_of: None,
        tokens: vec![grammar.end()],
        through: "start rule".into(),
        span: grammar.rules[rule].span,
    });
    let mut inherited = FxHashSet::default();
    let from_uses = grammar.uses(rule).iter().flat_map(move |&slot| {
        let node = |follow_of, tokens: Vec<TerminalId>| {
            (!tokens.is_empty()).then(|| Node {
                depth,
                follow_of,
                tokens,
                through: snapshot.production(grammar.production_at(slot)),
                span: grammar.spans[slot],
            })
        };
        let owner = analysis.inherits_from(slot).filter(|&owner| inherited.insert(owner));
        [
            node(None, analysis.tokens_after(slot)),
            owner.and_then(|owner| node(Some(owner), analysis.follow(owner).iter().collect())),
        ]
    });
    start.into_iter().chain(from_uses.flatten())
}
