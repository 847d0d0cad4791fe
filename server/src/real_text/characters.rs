//! A grammar over characters has no lexer: each character is the terminal whose range holds it, and nothing is skipped.

use fastrand::Rng;

use super::{Caveats, Cursor, Gap, Lexeme, Limit, Next, Scanner, Taste, sample};
use crate::analysis::Expecting;
use crate::base::budget::Budget;
use crate::base::text::Span;
use crate::grammar::{Grammar, TerminalId};
use crate::syntax::{CharacterRange, NameId, Syntax};

pub struct Characters {
    /// In order.
    ranges: Vec<(CharacterRange, TerminalId, NameId)>,
    /// The grammar has values above ASCII but none above 255, so it is about the bytes of UTF-8.
    reads_bytes: bool,
}

impl Characters {
    pub fn new(syntax: &Syntax, grammar: &Grammar, caveats: &mut Caveats) -> Self {
        let mut ranges = Vec::new();
        for (terminal, name) in grammar.named_terminals() {
            match CharacterRange::named(syntax.names.get(name)) {
                Some(range) => ranges.push((range, terminal, name)),
                None => caveats.gaps.push((name, Gap::External)),
            }
        }
        ranges.sort();
        Self { reads_bytes: ranges.last().is_some_and(|(range, ..)| (0x80..=0xFF).contains(&range.last)), ranges }
    }
}

impl Scanner for Characters {
    fn next(&self, cursor: &mut Cursor, _: &dyn Expecting, _: &mut Budget) -> Result<Next, Limit> {
        let (input, at) = (cursor.input, cursor.at);
        let start = (0..=at).rfind(|&start| input.is_char_boundary(start)).unwrap_or(0);
        let Some(character) = input[start..].chars().next() else { return Ok(Next::End) };
        let (value, length) =
            if self.reads_bytes { (input.as_bytes()[at].into(), 1) } else { (character.into(), character.len_utf8()) };
        let begun = &self.ranges[..self.ranges.partition_point(|(range, ..)| range.first <= value)];
        let Some(&(_, terminal, name)) = begun.last().filter(|(range, ..)| value <= range.last) else {
            return Ok(Next::NoToken(start));
        };
        let span = Span::new(start, start + character.len_utf8());
        cursor.at += length;
        cursor.note(|| Lexeme::new(span, Some(name), false, Vec::new()));
        Ok(Next::Token { span, name, terminals: vec![terminal] })
    }

    fn sample(&self, terminal: TerminalId, taste: Taste, random: &mut Rng) -> Option<String> {
        let (range, ..) = self.ranges.iter().find(|(_, known, _)| *known == terminal)?;
        // A lone byte above ASCII is no text.
        let last = if self.reads_bytes { range.last.min(0x7F) } else { range.last };
        sample::character(&[[range.first, last]], taste, random).map(String::from)
    }
}
