//! The marks and spaces around a rule's alternatives, copied from a rule that the user wrote.

use unicode_width::UnicodeWidthStr;

use super::style::Style;
use crate::base::text::{self, Span, has_line_break};
use crate::snapshot::Snapshot;
use crate::syntax::Definition;

pub struct Layout {
    /// From the end of the head to the first alternative.
    pub opener: String,
    pub separator: String,
    /// The separator that starts a new line.
    pub separator_below: String,
    /// The column at which the first alternative starts.
    pub body_column: usize,
    /// From the last alternative to the end of the terminator.
    pub closer: String,
}

impl Layout {
    /// The layout of `model`, moved to suit a rule whose head is `head`.
    pub fn like(snapshot: &Snapshot, style: &Style, model: &Definition, head: &str) -> Self {
        let alternatives = snapshot.syntax.alternatives_of(model);
        let mut opener = gap_before(snapshot, model.head.end(), alternatives[0].span);
        let mut shift = head.width() as isize - model.head.of(&snapshot.text).width() as isize;
        if style.aligns_arrows && opener.starts_with(' ') {
            let room = opener.len() - opener.trim_start_matches(' ').len();
            let kept = room.saturating_add_signed(-shift).max(1);
            opener.replace_range(..room, &" ".repeat(kept));
            shift += kept as isize - room as isize;
        }
        let column =
            if has_line_break(&opener) { None } else { arrow_column(snapshot, model).map(|column| column + shift) };
        let moved_from = |source: &Definition, gap: String| match (arrow_column(snapshot, source), column) {
            (Some(from), Some(to)) => reindented(&gap, from, to),
            _ => gap,
        };
        let separator_of = |barred: &Definition| {
            let [first, second] = [0, 1].map(|index| snapshot.syntax.alternatives_of(barred)[index].span);
            moved_from(barred, gap_before(snapshot, first.end(), second))
        };
        let barred = if alternatives.len() > 1 { Some(model) } else { style.with_bar };
        let separator = barred.map_or_else(|| separator_to_suit(snapshot, &opener).into(), separator_of);
        let before_head = &snapshot.text[margin(snapshot, model)..model.head.start()];
        let first_line = format!("{before_head}{head}{opener}");
        let body_column = first_line[text::line_start(&first_line, first_line.len())..].width();
        let separator_below = match style.with_bar_below {
            _ if has_line_break(&separator) => separator.clone(),
            Some(barred) => separator_of(barred),
            None => {
                format!("{}{}{} ", style.newline, " ".repeat(body_column.saturating_sub(2).max(2)), separator.trim())
            }
        };
        let behind_last = Span::new(alternatives[alternatives.len() - 1].span.end(), model.span.end());
        let mut closer = moved_from(model, without_comments(snapshot, behind_last));
        // The terminator was on a line of its own only because a comment stood before it.
        let last_comment = snapshot.syntax.comments_in(behind_last).last();
        if last_comment.is_some_and(|comment| !has_line_break(&snapshot.text[comment.end()..behind_last.end()]))
            && has_line_break(&closer)
        {
            closer = closer.trim_start().into();
        }
        Self { opener, separator, separator_below, body_column, closer }
    }
}

/// The text from `start` to an alternative. A blank one shows no spacing, so it gets that of the mark's other side.
fn gap_before(snapshot: &Snapshot, start: usize, alternative: Span) -> String {
    let gap = without_comments(snapshot, Span::new(start, alternative.start()));
    let lacks_space = alternative.is_empty() && gap.starts_with(char::is_whitespace) && !gap.ends_with(' ');
    if lacks_space { gap + " " } else { gap }
}

/// For a file in which no rule has two alternatives.
fn separator_to_suit<'o>(snapshot: &Snapshot, opener: &'o str) -> &'o str {
    match opener.find(['\n', '\r']) {
        Some(line_break) if snapshot.syntax.conventions.lines_are_alternatives => &opener[line_break..],
        _ => snapshot.syntax.profile().bars[usize::from(opener.ends_with(' '))],
    }
}

/// Where the columns of a rule are counted from: the start of its line, or its head if that is far along a crowded
/// line. Indenting each of many rules on one line to its own column would take quadratic room.
fn margin(snapshot: &Snapshot, definition: &Definition) -> usize {
    const MOST_BYTES: usize = 400;
    let head = definition.head.start();
    let from = head.saturating_sub(MOST_BYTES);
    match memchr::memrchr2(b'\n', b'\r', &snapshot.text.as_bytes()[from..head]) {
        Some(line_break) => from + line_break + 1,
        None if from == 0 => 0,
        None => head,
    }
}

/// The column of the rule's operator, if that is on the line of its head.
fn arrow_column(snapshot: &Snapshot, definition: &Definition) -> Option<isize> {
    let arrow = snapshot.syntax.alternatives_of(definition)[0].lead;
    let line = &snapshot.text[margin(snapshot, definition)..arrow.start()];
    (!has_line_break(line) && !arrow.is_empty()).then(|| line.width() as isize)
}

/// Moves a gap's last line along with the arrow, if it was indented to the arrow.
fn reindented(gap: &str, from: isize, to: isize) -> String {
    let (above, line) = gap.split_at(text::line_start(gap, gap.len()));
    let indent = line.len() - line.trim_start_matches(' ').len();
    if above.is_empty() || (indent as isize) < from {
        return gap.into();
    }
    format!("{above}{}{}", " ".repeat(indent.saturating_add_signed(to - from).max(1)), &line[indent..])
}

/// The text of a gap without its comments, the blank lines that they leave, and the numbers before its bars.
fn without_comments(snapshot: &Snapshot, gap: Span) -> String {
    let source = &snapshot.text;
    let mut kept = String::new();
    let mut done = gap.start();
    for comment in snapshot.syntax.comments_in(gap) {
        kept.push_str(source[done..comment.start()].trim_end_matches([' ', '\t']));
        done = comment.end();
    }
    kept.push_str(&source[done..gap.end()]);
    let (above, line) = kept.split_at(text::line_start(&kept, kept.len()));
    if above.is_empty() {
        return kept;
    }
    let number = line.find('|').filter(|&bar| line[..bar].contains(|c: char| c.is_ascii_digit())).unwrap_or(0);
    format!("{}{}{}{}", above.trim_end(), text::newline(source), " ".repeat(line[..number].width()), &line[number..])
}
