//! The terminals of a grammar over characters. Each is a range of characters, and its name says which.

use std::fmt::{self, Display};

/// Of code points or bytes, with both ends in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CharacterRange {
    pub first: u32,
    pub last: u32,
}

impl CharacterRange {
    pub fn single(character: u32) -> Self {
        Self { first: character, last: character }
    }

    /// The inverse of `to_string`.
    pub fn named(name: &str) -> Option<Self> {
        let Some(digits) = name.strip_prefix("%x") else {
            return name.parse::<char>().ok().map(|c| Self::single(c.into()));
        };
        let (first, last) = digits.split_once('-').unwrap_or((digits, digits));
        Some(Self { first: u32::from_str_radix(first, 16).ok()?, last: u32::from_str_radix(last, 16).ok()? })
    }

    /// The first character in it, and the first behind it.
    pub fn boundaries(self) -> [u32; 2] {
        [self.first, self.last.saturating_add(1)]
    }
}

/// `a`, `%x20` or `%x30-39`.
impl Display for CharacterRange {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match char::from_u32(self.first).filter(char::is_ascii_graphic) {
            _ if self.first < self.last => write!(out, "%x{:02X}-{:02X}", self.first, self.last),
            Some(visible) => write!(out, "{visible}"),
            None => write!(out, "%x{:02X}", self.first),
        }
    }
}

/// All characters, cut wherever a range of the file starts or ends.
pub struct Partition(Vec<u32>);

impl Partition {
    pub fn new(mut boundaries: Vec<u32>) -> Self {
        boundaries.sort_unstable();
        boundaries.dedup();
        Self(boundaries)
    }

    /// The pieces that make up one of the file's ranges.
    pub fn pieces(&self, range: CharacterRange) -> impl ExactSizeIterator<Item = CharacterRange> {
        let [from, to] = range.boundaries().map(|boundary| self.0.partition_point(|&known| known < boundary));
        let cuts = self.0.get(from..=to).unwrap_or_default();
        cuts.windows(2).map(|pair| CharacterRange { first: pair[0], last: pair[1] - 1 })
    }
}
