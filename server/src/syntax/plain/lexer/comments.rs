//! Tells comments from the terminals that are spelt like their marks.

use super::{LOOKAHEAD, Lexer};
use crate::base::prose::prose;
use crate::base::text::{Span, has_line_break, line_end, window};
use crate::syntax::plain::literals;
use crate::syntax::plain::token::{Gap, Token};
use crate::syntax::{Note, NoteKind};

impl Lexer<'_> {
    pub(super) fn skip_comment(&mut self, c: char) -> bool {
        let rest = &self.text[self.at..];
        let end = match c {
            '#' if self.starts_line_comment("#") => Some(line_end(self.text, self.at)),
            '/' if rest.starts_with("//") && self.starts_line_comment("//") => Some(line_end(self.text, self.at)),
            '/' if rest.starts_with("/*") => self.block_comment_end("/*", "*/"),
            '(' if rest.starts_with("(*") && !rest.starts_with("(*)") => self.block_comment_end("(*", "*)"),
            _ => None,
        };
        let Some(end) = end else { return false };
        let comment = Span::new(self.at, end);
        self.comments.push(comment);
        self.skip(comment.len());
        if has_line_break(comment.of(self.text)) {
            self.gap = self.gap.max(Gap::Line);
        }
        true
    }

    /// `#` and `//` are terminals too in textbooks: run together with symbols, or with no text behind.
    fn starts_line_comment(&self, mark: &str) -> bool {
        let ahead = self.ahead();
        let is_indented = self.text[..self.at].ends_with([' ', '\t']);
        if literals::code_point(ahead).is_some() && (is_indented || self.gap == Gap::None) {
            return false;
        }
        if self.gap >= Gap::Line || self.habits.comment_marks.contains(&mark) {
            return true;
        }
        let behind = &ahead[mark.len()..];
        let follows_terminator = self.tokens.last().is_some_and(Token::may_terminate);
        let is_run_together = self.gap == Gap::None && !behind.starts_with(' ');
        let is_last = behind.trim_start().chars().next().map_or(mark == "#", |c| c == '|');
        !self.habits.token_marks.contains(&mark) && (follows_terminator || !(is_run_together || is_last))
    }

    fn block_comment_end(&mut self, opener: &'static str, closer: &'static str) -> Option<usize> {
        if self.habits.token_marks.contains(&opener) {
            return None;
        }
        let inside = &self.text[self.at + 2..];
        let is_plainly_comment = self.gap >= Gap::Line || (self.gap == Gap::Space && inside.starts_with(' '));
        // `(* | /)` is a group of operators, and `a/*b` has a bar and a star.
        if (!is_plainly_comment || inside.trim_start_matches(' ').starts_with('|'))
            && !window(inside, 0, LOOKAHEAD).contains(closer)
        {
            return None;
        }
        let length = if self.missing_closers.contains(&closer) { None } else { inside.find(closer) };
        if length.is_none() {
            if !self.missing_closers.contains(&closer) {
                self.missing_closers.push(closer);
            }
            let span = Span::new(self.at, self.at + 2);
            self.notes.push(Note::new(NoteKind::Error, span, prose!("This comment is never closed.")));
        }
        Some(length.map_or_else(|| line_end(self.text, self.at), |length| self.at + 4 + length))
    }
}
