//! A place as people and the command line count it.

use std::fmt::{self, Display};

use crate::base::lines::{Lines, Unit};
use crate::snapshot::Snapshot;

/// Counted from 1, columns in characters.
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub fn of(snapshot: &Snapshot, offset: usize) -> Self {
        Self::within(&snapshot.text, snapshot.lines(), offset)
    }

    pub fn within(text: &str, lines: &Lines, offset: usize) -> Self {
        let place = lines.place(text, offset, Unit::Char);
        Self { line: place.line + 1, column: place.column + 1 }
    }

    pub fn in_words(&self) -> String {
        format!("line {}, column {}", self.line, self.column)
    }
}

/// `3:14`.
impl Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.line, self.column)
    }
}
