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
    /// The production by which the tokens pass to the parent. The end of input after a start rule has none.
    pub through: Option<String>,
    /// How many more productions pass on the same.
    pub other_places: usize,
    pub span: Span,
}

/// The nodes in preorder, and whether some were left out. Each set is opened once, nearest to the root.
pub fn into_follow(snapshot: &Snapshot, rule: RuleId) -> (Vec<Node>, bool) {
    let root = Node {
        depth: 0,
        follow_of: Some(rule),
        tokens: snapshot.analysis.follow(rule).iter().collect(),
        through: None,
        other_places: 0,
        span: snapshot.grammar().rules[rule].span,
    };
    // Each node with its path from the root, by which they sort into preorder.
    let mut nodes = vec![(Vec::new(), root)];
    let mut opened = FxHashSet::default();
    let mut queue = VecDeque::from([0]);
    let mut is_cut = false;
    while let Some(at) = queue.pop_front() {
        let Some(rule) = nodes[at].1.follow_of.filter(|&rule| opened.insert(rule)) else { continue };
        for (index, source) in sources(snapshot, rule, nodes[at].1.depth + 1).into_iter().enumerate() {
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

/// Places that pass on the same tokens, or the same set, are one source.
fn sources(snapshot: &Snapshot, rule: RuleId, depth: usize) -> Vec<Node> {
    const MOST_USES: usize = 2_000;
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let mut sources: Vec<Node> = Vec::new();
    if grammar.starts.contains(&rule) {
        let (tokens, span) = (vec![grammar.end()], grammar.rules[rule].span);
        sources.push(Node { depth, follow_of: None, tokens, through: None, other_places: 0, span });
    }
    for &slot in grammar.uses(rule).iter().take(MOST_USES) {
        let inherited =
            analysis.inherits_from(slot).map(|owner| (Some(owner), analysis.follow(owner).iter().collect()));
        for (follow_of, tokens) in
            [(None, analysis.tokens_after(slot))].into_iter().chain(inherited).filter(|(_, tokens)| !tokens.is_empty())
        {
            if let Some(same) =
                sources.iter_mut().find(|source| source.follow_of == follow_of && source.tokens == tokens)
            {
                same.other_places += 1;
            } else if sources.len() < MOST_NODES {
                let through = Some(snapshot.production_around(slot));
                sources.push(Node { depth, follow_of, tokens, through, other_places: 0, span: grammar.spans[slot] });
            }
        }
    }
    sources
}
