//! What the tool refuses or warns of before it builds any state.

mod declarations;
mod productions;
mod symbols;
mod values;
mod variables;

use rustc_hash::FxHashSet;

use crate::base::codes::DiagnosticCode;
use crate::base::prose::Prose;
use crate::base::text::Span;
use crate::snapshot::Snapshot;
use crate::syntax::Note;
use crate::syntax::formats::yacc::{Dialect, YaccTree};

pub use variables::Variables;

struct Checker<'a> {
    snapshot: &'a Snapshot,
    text: &'a str,
    tree: &'a YaccTree,
    dialect: Dialect,
    tool: &'static str,
    notes: Vec<Note>,
    /// The symbols that are undefined or lack a type. Each is told once.
    said_of: FxHashSet<&'a str>,
}

pub fn check(snapshot: &Snapshot, tree: &YaccTree) -> Vec<Note> {
    let Some(tool) = tree.dialect.tool() else { return Vec::new() };
    let mut checker = Checker {
        snapshot,
        text: &snapshot.text,
        tree,
        dialect: tree.dialect,
        tool,
        notes: tree.faults.clone(),
        said_of: FxHashSet::default(),
    };
    checker.declarations();
    checker.productions();
    if tree.dialect == Dialect::Bison {
        checker.variables();
    }
    let symbols = checker.symbols();
    if tree.dialect != Dialect::Jison {
        checker.values(&symbols);
    }
    checker.notes
}

impl Checker<'_> {
    fn say(&mut self, code: DiagnosticCode, span: Span, message: Prose) {
        self.notes.push(Note::new(code, span, message));
    }

    fn is(&self, dialect: Dialect) -> bool {
        self.dialect == dialect
    }
}
