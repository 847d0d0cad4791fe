//! Edits that declare a precedence in a Lezer file.

use crate::base::text::{Edit, indentation, newline, top};
use crate::snapshot::Snapshot;

/// Adds an entry such as `plus @left` to `@precedence`, as the highest or else as the lowest.
pub fn declare_precedence(snapshot: &Snapshot, entry: &str, is_highest: bool) -> Edit {
    let (text, hints) = (snapshot.text.as_str(), &snapshot.syntax.hints.lezer);
    let neighbour = if is_highest { hints.precedences.first() } else { hints.precedences.last() };
    let Some(neighbour) = neighbour else {
        return match hints.precedence_block {
            Some(block) => Edit::insert(block.start() + 1, format!(" {entry}")),
            None => Edit::insert(top(text), format!("@precedence {{ {entry} }}{}", newline(text).repeat(2))),
        };
    };
    let gap =
        indentation(text, neighbour.span.start()).map_or(" ".into(), |indent| format!("{}{indent}", newline(text)));
    if is_highest {
        Edit::insert(neighbour.span.start(), format!("{entry},{gap}"))
    } else {
        Edit::insert(neighbour.span.end(), format!(",{gap}{entry}"))
    }
}
