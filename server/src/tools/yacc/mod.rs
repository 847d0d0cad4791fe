//! Bison. Its LR construction is the one in `analysis`, and its lexer is the user's own.

mod expectations;
mod names;

use super::{Cure, Expectations, Renaming, Tool};
use crate::analysis::lr::{LrMethod, Table};
use crate::base::prose::Prose;
use crate::base::text::{Edit, Span, indentation, line_start, missing_line_break, newline, next_line};
use crate::snapshot::{Generator, Snapshot};
use crate::syntax::formats::yacc::{LrType, YaccTree};

impl Generator for YaccTree {
    /// Canonical LR(1) stands in for IELR, which has the same conflicts.
    fn method(&self) -> Option<LrMethod> {
        Some(if self.lr_type == LrType::Lalr { LrMethod::Lalr } else { LrMethod::Lr1 })
    }

    fn uses_ielr(&self) -> bool {
        self.lr_type == LrType::Ielr
    }
}

impl Tool for YaccTree {
    fn expectations(&self, snapshot: &Snapshot, table: &Table) -> Expectations {
        self.judge(snapshot, table)
    }

    fn states_expectation_at(&self, offset: usize) -> bool {
        let mut counts = self.expected.shift_reduce.into_iter().chain(self.expected.reduce_reduce);
        counts.any(|count| count.span.range().contains(&offset))
    }

    fn accept_conflicts(&self, snapshot: &Snapshot, table: &Table) -> Option<Cure> {
        self.expect_all(snapshot, table)
    }

    fn declare_level(&self, snapshot: &Snapshot, position: usize, line: &str) -> Option<Edit> {
        let text = snapshot.text.as_str();
        let offset = match snapshot.syntax.hints.levels_around(position) {
            (Some(looser), _) => next_line(text, looser.end()),
            (None, Some(tighter)) if indentation(text, tighter.start()).is_some() => line_start(text, tighter.start()),
            (None, Some(tighter)) => tighter.start(),
            (None, None) => return self.add_declaration(text, line),
        };
        let semicolon = if offset > self.section_mark?.start() { ";" } else { "" };
        Some(Edit::insert(offset, format!("{}{line}{semicolon}{}", missing_line_break(text, offset), newline(text))))
    }

    fn cure_for_merging(&self) -> Option<&'static str> {
        Some("%define lr.type ielr")
    }

    /// Bison would complain of a `%type` for a rule that is gone.
    fn needs_declared_rules(&self) -> bool {
        true
    }

    fn objection_to_name(&self, snapshot: &Snapshot, renaming: &Renaming) -> Option<Prose> {
        names::objection(snapshot, self, renaming)
    }

    fn write_name(&self, text: &str, place: Span, name: &str) -> Edit {
        names::replacement(text, place, name)
    }
}

impl YaccTree {
    /// Adds a line at the end of the declarations, above any blank lines before the `%%`.
    fn add_declaration(&self, text: &str, line: &str) -> Option<Edit> {
        let mark = self.section_mark?.start();
        let above = text[..mark].trim_end();
        let offset = if above.is_empty() { mark } else { next_line(text, above.len()).min(mark) };
        Some(Edit::insert(offset, format!("{line}{}", newline(text))))
    }
}
