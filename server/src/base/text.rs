//! Byte ranges of a text, and edits to it.

use std::ops::Range;

/// A half-open range of bytes. `limits::FILE_BYTES` keeps every offset within `u32`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end.max(start) as u32 }
    }

    pub fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub fn len(self) -> usize {
        self.end() - self.start()
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The smallest span that holds both.
    pub fn cover(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// True for a cursor in the span or at either edge of it.
    pub fn touches(self, offset: usize) -> bool {
        self.start() <= offset && offset <= self.end()
    }

    /// True when the spans overlap or meet.
    pub fn meets(self, other: Self) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    /// The same piece of text, once `distance` bytes have been added before it.
    pub fn shifted(self, distance: isize) -> Self {
        let [start, end] = [self.start, self.end].map(|offset| offset.wrapping_add_signed(distance as i32));
        Self { start, end }
    }

    pub fn of(self, text: &str) -> &str {
        text.get(self.range()).unwrap_or_default()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::replace(Span::at(offset), text)
    }
}

/// Applies edits that do not overlap. Insertions at one offset keep their order.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut ordered: Vec<&Edit> = edits.iter().collect();
    ordered.sort_by_key(|edit| edit.span);
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for edit in ordered {
        result.push_str(Span::new(done, edit.span.start()).of(text));
        result.push_str(&edit.text);
        done = done.max(edit.span.end());
    }
    result.push_str(Span::new(done, text.len()).of(text));
    result
}

/// The bytes of `new` that lie between what both texts start with and what both end with.
pub fn changed_range(old: &str, new: &str) -> Range<usize> {
    // Whole blocks compare many times faster than single bytes.
    const BLOCK: usize = 512;
    fn shared<T: PartialEq>(one: impl Iterator<Item = T>, other: impl Iterator<Item = T>) -> usize {
        one.zip(other).take_while(|(one, other)| one == other).count()
    }
    let (old, new) = (old.as_bytes(), new.as_bytes());
    let mut start = BLOCK * shared(old.chunks_exact(BLOCK), new.chunks_exact(BLOCK));
    start += shared(old[start..].iter(), new[start..].iter());
    let (old, rest) = (&old[start..], &new[start..]);
    let mut kept = BLOCK * shared(old.rchunks_exact(BLOCK), rest.rchunks_exact(BLOCK));
    kept += shared(old[..old.len() - kept].iter().rev(), rest[..rest.len() - kept].iter().rev());
    start..new.len() - kept
}

pub fn is_line_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

pub fn has_line_break(text: &str) -> bool {
    text.bytes().any(is_line_break)
}

/// The start of the line that holds `offset`.
pub fn line_start(text: &str, offset: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map_or(0, |at| at + 1)
}

/// Where a line goes that is to be the first: behind any byte-order mark.
pub fn top(text: &str) -> usize {
    text.len() - text.trim_start_matches('\u{feff}').len()
}

/// From 1, for a message.
pub fn line_number(text: &str, offset: usize) -> usize {
    text[..offset].matches('\n').count() + 1
}

/// The end of the line that holds `offset`, before its line break.
pub fn line_end(text: &str, offset: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[offset..]).map_or(text.len(), |at| offset + at)
}

/// The start of the line after the one that holds `offset`.
pub fn next_line(text: &str, offset: usize) -> usize {
    let end = line_end(text, offset);
    let width = if text[end..].starts_with("\r\n") { 2 } else { 1 };
    (end + width).min(text.len())
}

/// The white space before `offset`, if nothing else precedes it on its line.
pub fn indentation(text: &str, offset: usize) -> Option<&str> {
    let before = text[..offset].trim_end_matches(is_blank);
    before.bytes().next_back().is_none_or(is_line_break).then(|| &text[before.len()..offset])
}

/// White space within a line, with the invisible characters that pasting brings along.
pub fn is_blank(c: char) -> bool {
    (c.is_whitespace() && c != '\n' && c != '\r') || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// The line break that the text uses first.
pub fn newline(text: &str) -> &'static str {
    match &text.as_bytes()[line_end(text, 0)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// At most `most` bytes of `text` from `start`, within the line. Looking no further keeps scans linear.
pub fn window(text: &str, start: usize, most: usize) -> &str {
    let mut end = (start + most).min(text.len());
    while !text.is_char_boundary(end) {
        end -= 1;
    }
    let ahead = &text[start..end];
    &ahead[..line_end(ahead, 0)]
}

/// What must stand before a line that is added at the offset: a line break, if the last line of the text lacks one.
pub fn missing_line_break(text: &str, offset: usize) -> &'static str {
    let is_in_last_line = offset == text.len() && line_end(text, line_start(text, offset)) > line_start(text, offset);
    if is_in_last_line { newline(text) } else { "" }
}

/// The stem, or where that is taken the first of `stem2`, `stem3` and so on that is not. `joint` goes before the number.
pub fn untaken_name(stem: &str, joint: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut names = std::iter::once(stem.to_string()).chain((2..).map(|number| format!("{stem}{joint}{number}")));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_changed_range_is_exact_on_either_side_of_a_block() {
        let sides = [0, 1, 511, 512, 513, 1_500];
        for (before, after) in sides.into_iter().flat_map(|before| sides.map(|after| (before, after))) {
            let text = |middle: &str| format!("{}{middle}{}", "a".repeat(before), "z".repeat(after));
            for (old, new) in [("", "new"), ("old", ""), ("o", "n")] {
                assert_eq!(changed_range(&text(old), &text(new)), before..before + new.len());
            }
        }
        // What both start with is not counted again at the end.
        assert_eq!(changed_range(&"a".repeat(1_100), &"a".repeat(1_700)), 1_100..1_700);
    }
}
