//! Edits that add to a file's precedence: new levels, and `%prec`.

use super::pins::as_line;
use crate::base::text::{Edit, indentation, line_end, line_start, newline, next_line, top};
use crate::snapshot::Snapshot;
use crate::syntax::{AlternativeId, Format, PrecedenceStyle};

/// Adds a line so that it becomes the level at `position`, counted from the loosest.
pub fn add_level(snapshot: &Snapshot, position: usize, line: &str) -> Option<Edit> {
    let (text, levels) = (snapshot.text.as_str(), &snapshot.syntax.hints.levels);
    let start_of_line =
        |offset: usize| if indentation(text, offset).is_some() { line_start(text, offset) } else { offset };
    let is_yacc = snapshot.syntax.profile().precedence == PrecedenceStyle::Declarations;
    let offset = match (position.checked_sub(1).and_then(|looser| levels.get(looser)), levels.get(position)) {
        (Some(looser), _) => next_line(text, looser.span.end()),
        (None, Some(tighter)) if is_yacc => start_of_line(tighter.span.start()),
        (None, Some(tighter)) => line_start(text, tighter.span.start()),
        (None, None) if is_yacc => return add_declaration(snapshot, line),
        (None, None) => top(text),
    };
    let lacks_break = offset == text.len() && line_end(text, line_start(text, offset)) > line_start(text, offset);
    let lead = if lacks_break { newline(text) } else { "" };
    if !is_yacc {
        return Some(Edit::insert(offset, format!("{lead}{}", as_line(snapshot, line))));
    }
    let is_among_rules = offset > snapshot.syntax.hints.section_mark?.start();
    Some(Edit::insert(offset, format!("{lead}{line}{}{}", if is_among_rules { ";" } else { "" }, newline(text))))
}

/// Adds a line at the end of a yacc file's declarations, above any blank lines before the `%%`.
pub fn add_declaration(snapshot: &Snapshot, line: &str) -> Option<Edit> {
    let (text, mark) = (snapshot.text.as_str(), snapshot.syntax.hints.section_mark?.start());
    let above = text[..mark].trim_end();
    let offset = if above.is_empty() { mark } else { next_line(text, above.len()).min(mark) };
    Some(Edit::insert(offset, format!("{line}{}", newline(text))))
}

/// Puts `%prec TOKEN` behind the last symbol of an alternative, and behind that symbol's label.
pub fn add_prec(snapshot: &Snapshot, alternative: AlternativeId, token: &str) -> Edit {
    let end = snapshot.syntax.alternatives[alternative].span.end();
    let behind = &snapshot.text[end..];
    let label = (snapshot.syntax.format() == Format::Yacc && behind.trim_start().starts_with('['))
        .then(|| behind.find(']'))
        .flatten();
    Edit::insert(end + label.map_or(0, |closer| closer + 1), format!(" %prec {token}"))
}
