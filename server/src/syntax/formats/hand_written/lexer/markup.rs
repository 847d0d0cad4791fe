//! Rules that are set in LaTeX, HTML or Markdown: the symbols that the markup spells, and the layout to skip.

use super::{Lexer, is_word_char};
use crate::syntax::formats::hand_written::pasted_markup::{self, Marked};
use crate::syntax::formats::hand_written::token::{Gap, Kind};

impl<'t> Lexer<'t> {
    /// Reads the markup that starts here, if any does.
    pub(super) fn markup(&mut self, c: char) -> Option<()> {
        let habits = self.habits;
        let (length, meaning) = match c {
            '\\' if habits.is_markdown && self.ahead()[1..].starts_with(|c: char| c.is_ascii_punctuation()) => {
                // The next character is read as usual, and counts as touching the previous token.
                self.at += 1;
                return Some(());
            }
            '\\' if !habits.has_no_markup => pasted_markup::latex_command(self.ahead())?,
            '&' | '$' | '~' if habits.is_latex => (1, Marked::Layout),
            '&' | '<' | '-' | '=' if habits.is_html => pasted_markup::html(self.ahead())?,
            '*' | '_' if habits.is_markdown && self.gap != Gap::None => self.emphasis(c)?,
            _ => return None,
        };
        match meaning {
            Marked::Token(kind) => self.push_bare(length, kind),
            Marked::Named(kind, name) => self.push_named(length, kind, name),
            _ if !habits.is_latex && !habits.is_html => return None,
            Marked::Escaped(mark) => self.push_named(length, Kind::Word, mark),
            Marked::Layout => self.skip(length),
            Marked::LineBreak => {
                self.skip(length);
                self.gap = self.gap.max(Gap::Line);
            }
        }
        Some(())
    }

    /// `*name*` is a name, and `**if**` is how bold keywords are set.
    fn emphasis(&self, mark: char) -> Option<(usize, Marked<'t>)> {
        let ahead = self.ahead();
        let inside = ahead.trim_start_matches(mark);
        let marks = &ahead[..ahead.len() - inside.len()];
        let ends_here =
            |&(at, _): &(usize, &str)| at > 0 && !inside[at + marks.len()..].starts_with(char::is_alphanumeric);
        let word = &inside[..inside.match_indices(marks).find(ends_here)?.0];
        let kind = if word.starts_with(is_word_char) { Kind::Word } else { Kind::Quoted };
        (!word.contains(' ')).then_some((word.len() + 2 * marks.len(), Marked::Named(kind, word)))
    }
}
