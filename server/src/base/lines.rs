//! Byte offsets to lines and columns and back, in time that does not grow with a line's length.

use std::sync::OnceLock;

use super::text::Span;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    Byte,
    #[default]
    Utf16,
    Char,
}

impl Unit {
    /// How many units the character that starts with `byte` takes; 0 for later bytes, unless bytes count.
    fn width(self, byte: u8) -> u8 {
        let starts_char = u8::from(byte & 0xC0 != 0x80);
        match self {
            Self::Byte => 1,
            Self::Char => starts_char,
            Self::Utf16 => starts_char + u8::from(byte >= 0xF0),
        }
    }

    fn count(self, bytes: &[u8]) -> u32 {
        if bytes.is_ascii() {
            return bytes.len() as u32;
        }
        bytes.iter().map(|&byte| u32::from(self.width(byte))).sum()
    }
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: u32,
    pub column: u32,
}

/// The distance between stored unit counts.
const STRIDE: usize = 256;

/// Lines end at `\n`, `\r\n` and `\r` alone, as in LSP.
#[derive(Clone)]
pub struct Lines {
    starts: Vec<u32>,
    /// The UTF-16 units and the characters before each multiple of `STRIDE`. Only long lines need them.
    counts: OnceLock<Vec<(u32, u32)>>,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
        let starts = std::iter::once(0).chain(breaks.map(|at| at as u32 + 1)).collect();
        Self { starts, counts: OnceLock::new() }
    }

    fn count_strides(bytes: &[u8]) -> Vec<(u32, u32)> {
        let mut counts = vec![(0, 0)];
        let (mut utf16, mut chars) = (0, 0);
        for chunk in bytes.chunks(STRIDE) {
            utf16 += Unit::Utf16.count(chunk);
            chars += Unit::Char.count(chunk);
            counts.push((utf16, chars));
        }
        counts
    }

    pub fn line_of(&self, offset: usize) -> u32 {
        self.starts.partition_point(|&start| start as usize <= offset) as u32 - 1
    }

    /// The line without its break; empty at the end of the text for a line past it.
    pub fn span(&self, text: &str, line: u32) -> Span {
        let start_of = |line: usize| self.starts.get(line).map_or(text.len(), |&start| start as usize);
        let (start, end) = (start_of(line as usize), start_of(line as usize + 1));
        Span::new(start, start + text[start..end].trim_end_matches(['\n', '\r']).len())
    }

    pub fn place(&self, text: &str, offset: usize, unit: Unit) -> Place {
        let offset = offset.min(text.len());
        let line = self.line_of(offset);
        let start = self.starts[line as usize] as usize;
        let column = if offset - start <= STRIDE {
            unit.count(&text.as_bytes()[start..offset])
        } else {
            self.units_before(text, offset, unit) - self.units_before(text, start, unit)
        };
        Place { line, column }
    }

    /// A place past the end of its line or of the text is clamped, and one inside a character rounds down.
    pub fn offset(&self, text: &str, place: Place, unit: Unit) -> usize {
        let line = self.span(text, place.line);
        let mut column = 0;
        for (at, c) in line.of(text).char_indices() {
            column += match unit {
                Unit::Byte => c.len_utf8(),
                Unit::Utf16 => c.len_utf16(),
                Unit::Char => 1,
            };
            if column > place.column as usize {
                return line.start() + at;
            }
        }
        line.end()
    }

    fn units_before(&self, text: &str, offset: usize, unit: Unit) -> u32 {
        let stored_at = offset / STRIDE * STRIDE;
        let (utf16, chars) = self.counts.get_or_init(|| Self::count_strides(text.as_bytes()))[offset / STRIDE];
        let stored = match unit {
            Unit::Byte => stored_at as u32,
            Unit::Utf16 => utf16,
            Unit::Char => chars,
        };
        stored + unit.count(&text.as_bytes()[stored_at..offset])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_round_trip_on_long_lines_of_wide_characters() {
        let text = format!("a\r\n{}\rb\u{2028}c\n", "é𝄞x".repeat(200));
        let lines = Lines::new(&text);
        for unit in [Unit::Byte, Unit::Utf16, Unit::Char] {
            for (offset, _) in text.char_indices().filter(|&(offset, _)| offset != 2) {
                assert_eq!(lines.offset(&text, lines.place(&text, offset, unit), unit), offset);
            }
        }
        let end_of_long_line = text.rfind('\r').unwrap();
        assert_eq!(lines.place(&text, end_of_long_line, Unit::Utf16), Place { line: 1, column: 800 });
        assert_eq!(lines.place(&text, text.len() - 1, Unit::Char), Place { line: 2, column: 3 });
        assert_eq!(lines.offset(&text, Place { line: 0, column: 99 }, Unit::Utf16), 1);
        assert_eq!(lines.offset(&text, Place { line: 99, column: 0 }, Unit::Utf16), text.len());
    }
}
