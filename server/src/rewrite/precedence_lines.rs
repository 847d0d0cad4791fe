//! Edits that add to a file's precedence: new levels, and `%prec`.

use super::pins::as_line;
use crate::base::text::{Edit, line_start, missing_line_break, next_line, top};
use crate::snapshot::Snapshot;
use crate::syntax::{AlternativeId, PrecedenceStyle};

/// Adds a line so that it becomes the level at `position`, counted from the loosest.
pub fn add_level(snapshot: &Snapshot, position: usize, line: &str) -> Option<Edit> {
    if snapshot.syntax.profile().precedence == PrecedenceStyle::Declarations {
        return snapshot.tool().declare_level(snapshot, position, line);
    }
    let text = snapshot.text.as_str();
    let offset = match snapshot.syntax.hints.levels_around(position) {
        (Some(looser), _) => next_line(text, looser.end()),
        (None, Some(tighter)) => line_start(text, tighter.start()),
        (None, None) => top(text),
    };
    Some(Edit::insert(offset, format!("{}{}", missing_line_break(text, offset), as_line(snapshot, line))))
}

/// Puts `%prec TOKEN` behind the last symbol of an alternative, and behind that symbol's label.
pub fn add_prec(snapshot: &Snapshot, alternative: AlternativeId, token: &str) -> Edit {
    let end = snapshot.syntax.alternatives[alternative].span.end();
    let behind = &snapshot.text[end..];
    let has_labels = snapshot.syntax.profile().precedence == PrecedenceStyle::Declarations;
    let label = (has_labels && behind.trim_start().starts_with('[')).then(|| behind.find(']')).flatten();
    Edit::insert(end + label.map_or(0, |closer| closer + 1), format!(" %prec {token}"))
}
