//! Tells the dots or the dash of a range of characters from terminals that are spelt alike.

use super::{LOOKBEHIND, Lexer, is_word_char};
use crate::syntax::formats::hand_written::token::Kind;

/// A range that is written as one word.
pub fn is_usual_range(word: &str) -> bool {
    matches!(word, "0-9" | "1-9" | "a-z" | "A-Z")
}

impl Lexer<'_> {
    /// After `a`, `"a"` or `"a" |`, an ellipsis stands for a range of characters.
    pub(super) fn follows_single_character(&self) -> bool {
        let previous = self.tokens.iter().rev().take(LOOKBEHIND).find(|token| token.kind != Kind::Bar);
        previous.filter(|token| matches!(token.kind, Kind::Word | Kind::Quoted)).is_some_and(|token| {
            let name = self.names.get(token.name);
            name.len() == 1
                && name.starts_with(char::is_alphanumeric)
                && (token.kind == Kind::Quoted || name.starts_with(['0', '1', '2', '3', 'a', 'b', 'c', 'A', 'B', 'C']))
        })
    }

    /// The dash of `0 - 9` or `a - z`, which nobody means as a difference.
    pub(super) fn is_bare_range(&self) -> bool {
        let first = self.tokens.last().filter(|token| token.kind == Kind::Word).map(|token| self.names.get(token.name));
        let last = self.ahead()[1..].trim_start().split(|c| !is_word_char(c)).next();
        matches!(first.zip(last), Some(("0" | "1", "9") | ("a", "z") | ("A", "Z")))
    }

    /// The dash of `'a'-'z'`, or the dots of `' '..'~'`.
    pub(super) fn is_between_quotes(&self, mark: &str) -> bool {
        self.tokens.last().is_some_and(|token| token.kind == Kind::Quoted)
            && self.ahead().strip_prefix(mark).is_some_and(|behind| behind.trim_start().starts_with(['"', '\'']))
    }
}
