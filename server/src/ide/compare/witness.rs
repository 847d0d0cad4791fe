//! A sentence that only one of two grammars accepts, with what shows why.

use super::changes::unmatched;
use crate::analysis::compare::Direction;
use crate::analysis::{Parse, Tree};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, Remark, prose};
use crate::explain::sentence::expectation;
use crate::explain::trees::{self, Node};
use crate::grammar::{ProductionId, TerminalId};
use crate::snapshot::Snapshot;

pub struct Witness {
    pub sentence: Vec<TerminalId>,
    /// In the grammar that accepts it. Empty if it is too large.
    pub tree: Vec<Node>,
    pub suspect: Option<Remark>,
    /// What the other grammar says of it, and the place there that it has come to.
    pub rejection: Prose,
    pub stuck: Option<Remark>,
}

/// `None` unless the parser confirms that the one grammar accepts the sentence and the other does not.
pub fn witness(file: &Snapshot, other: &Snapshot, direction: &Direction, sentence: Vec<TerminalId>) -> Option<Witness> {
    let budget = &mut Budget::new(limits::PARSE_STEPS);
    let sentence = file.grammar().without_end(&sentence).to_vec();
    let Parse::Accepted { tree, .. } = file.analysis.parse(&sentence, budget).ok()? else { return None };
    let known = direction.translated(&sentence);
    let (at, expected) = if known.len() < sentence.len() {
        other.analysis.longest_prefix(&known, budget).ok()?
    } else {
        other.analysis.accepts(&known, budget).ok()?.err()?
    };
    let wanted = expectation(other, &expected);
    let rejection = match sentence.get(at) {
        _ if expected.is_empty() => prose!("derives no sentence at all."),
        Some(&token) => prose!("gives up at token {}, {}, where it expects {wanted}.", at + 1, Code(file.token(token))),
        None => prose!("gives up at the end, where it expects {wanted}."),
    };
    let stuck = other.analysis.stuck_at(&known[..at.min(known.len())], budget).map(|slot| Remark {
        span: other.grammar().spans[slot],
        message: prose!("It stops within {}.", Code(other.production_around(slot))),
    });
    let suspect = tree.as_ref().and_then(|tree| suspect(file, other, tree, at)).map(|way| Remark {
        span: file.production_span(way),
        message: prose!("The production to suspect is {}.", Code(file.brief_production(way))),
    });
    let tree = trees::label(file, &Vec::from_iter(tree)).pop().unwrap_or_default();
    Some(Witness { sentence, tree, suspect, rejection, stuck })
}

/// Of the productions that the tree uses, one that the other file lacks, and among those the nearest above or
/// before the token at which the other gives up.
fn suspect(file: &Snapshot, other: &Snapshot, tree: &Tree, failing: usize) -> Option<ProductionId> {
    let unmatched = unmatched(file, other);
    let mut tokens = tree.0.iter().enumerate().filter(|(_, branch)| branch.production.is_none());
    let before = tokens.nth(failing).map_or(tree.0.len(), |(index, _)| index);
    let is_unmatched = |way: &ProductionId| unmatched.binary_search(way).is_ok();
    let (earlier, later) = tree.0.split_at(before);
    let depth = later.first().map_or(usize::MAX, |token| token.depth);
    let parent = earlier.iter().rev().filter(|branch| branch.depth < depth).find_map(|branch| branch.production);
    let nearest_first = earlier.iter().rev().chain(later).filter_map(|branch| branch.production);
    parent.filter(is_unmatched).or(nearest_first.into_iter().find(is_unmatched)).or(parent)
}
