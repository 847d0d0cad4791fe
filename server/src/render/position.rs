//! A place as people and the command line count it.

use std::fmt::{self, Display};

use crate::base::lines::Unit;
use crate::snapshot::Snapshot;

/// Counted from 1, columns in characters.
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub fn of(snapshot: &Snapshot, offset: usize) -> Self {
        let place = snapshot.lines().place(&snapshot.text, offset, Unit::Char);
        Self { line: place.line + 1, column: place.column + 1 }
    }
}

/// `3:14`.
impl Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.line, self.column)
    }
}
