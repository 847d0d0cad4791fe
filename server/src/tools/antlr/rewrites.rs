//! What ANTLR would refuse in a rewritten grammar, though our reader takes it.

use rustc_hash::FxHashSet;

use crate::base::prose::{Prose, prose};

use crate::snapshot::Snapshot;
use crate::syntax::FormatTree;
use crate::syntax::formats::antlr::AntlrToken;

pub fn objection(old: &Snapshot, new: &Snapshot) -> Option<Prose> {
    let errors =
        |snapshot: &Snapshot| Vec::from_iter(snapshot.tool_notes().iter().filter(|note| note.is_error()).cloned());
    let (before, after) = (errors(old), errors(new));
    let known: FxHashSet<&Prose> = before.iter().map(|note| &note.message).collect();
    // A literal in a parser rule is a token of the lexer, so dropping its last use would change how texts are cut.
    let tokens = |snapshot: &Snapshot| match &snapshot.syntax.tree {
        FormatTree::Antlr(tree) => tree.tokens.iter().filter_map(AntlrToken::emits).count(),
        _ => 0,
    };
    match after.iter().find(|note| !known.contains(&note.message) && after.len() > before.len()) {
        Some(note) => Some(prose!("ANTLR would refuse the result. {}", note.message)),
        None => (tokens(new) < tokens(old)).then(|| prose!("This would take a literal out of ANTLR's lexer.")),
    }
}
