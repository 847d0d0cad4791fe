//! A cursor over text with C's comments and strings, for the yacc and Lezer readers.

use crate::base::text::{Span, is_line_break, line_end};

pub struct CharReader<'t> {
    pub text: &'t str,
    pub at: usize,
    pub comments: Vec<Span>,
    /// Lines such as `#line 4 "parser.y"`, which generated yacc files have, count as comments.
    skips_line_marks: bool,
    /// So does a slash that starts none.
    pub skips_slashes: bool,
}

impl<'t> CharReader<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0, comments: Vec::new(), skips_line_marks: false, skips_slashes: false }
    }

    pub fn with_line_marks(text: &'t str) -> Self {
        Self { skips_line_marks: true, ..Self::new(text) }
    }

    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// The next character that is neither white space nor in a comment.
    pub fn peek(&mut self) -> Option<char> {
        loop {
            self.take_while(|c| c.is_whitespace() || c == '\u{feff}');
            let start = self.at;
            if !self.skip_comment() {
                return self.rest().chars().next();
            }
            // A reader may back up and pass a comment again.
            if self.comments.last().is_none_or(|last| last.start() < start) {
                self.comments.push(self.since(start));
            }
        }
    }

    /// The opener of a comment that runs to the end of the text.
    pub fn unclosed_comment(&self) -> Option<Span> {
        let last = self.comments.last()?;
        let inside = last.of(self.text).strip_prefix("/*")?;
        (!inside.ends_with("*/")).then(|| Span::new(last.start(), last.start() + 2))
    }

    pub fn eat(&mut self, expected: &str) -> Option<Span> {
        self.peek();
        self.rest().starts_with(expected).then(|| self.advance(expected.len()))
    }

    pub fn bump(&mut self) -> Span {
        self.advance(self.rest().chars().next().map_or(0, char::len_utf8))
    }

    pub fn take_while(&mut self, fits: impl Fn(char) -> bool) -> Span {
        self.advance(self.rest().find(|c| !fits(c)).unwrap_or(self.rest().len()))
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    /// Moves past `closer`, or to the end of the text if there is none.
    pub fn skip_past(&mut self, closer: &str) -> bool {
        let found = self.rest().find(closer);
        self.at = found.map_or(self.text.len(), |length| self.at + length + closer.len());
        found.is_some()
    }

    /// Moves past the opener here and on to `closer`, which a backslash escapes. A failure stops at the line's end.
    pub fn delimited(&mut self, closer: u8) -> Result<Span, Span> {
        self.delimited_up_to(closer, is_line_break)
    }

    pub fn delimited_over_lines(&mut self, closer: u8) -> Option<Span> {
        self.delimited_up_to(closer, |_| false).ok()
    }

    fn delimited_up_to(&mut self, closer: u8, stops: impl Fn(u8) -> bool) -> Result<Span, Span> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        self.at += 1;
        while let Some(&byte) = bytes.get(self.at).filter(|&&byte| !stops(byte)) {
            self.at += if byte == b'\\' && self.at + 1 < bytes.len() { 2 } else { 1 };
            if byte == closer {
                return Ok(self.since(start));
            }
        }
        Err(self.since(start))
    }

    /// Moves past the bracket here and all up to its partner, minding comments and strings in either quotes.
    pub fn skip_nested(&mut self, open: char, close: char) -> bool {
        let mut depth = 0_usize;
        while let Some(c) = self.peek() {
            if c == '"' || c == '\'' {
                let _ = self.delimited(c as u8);
                continue;
            }
            self.bump();
            depth = (depth + usize::from(c == open)).saturating_sub(usize::from(c == close));
            if depth == 0 {
                return true;
            }
        }
        false
    }

    fn skip_comment(&mut self) -> bool {
        if self.rest().starts_with("//") || (self.skips_line_marks && self.rest().starts_with("#line ")) {
            self.at = line_end(self.text, self.at);
        } else if self.rest().starts_with("/*") {
            self.at += 2;
            self.skip_past("*/");
        } else if self.skips_slashes && self.rest().starts_with('/') {
            self.at += 1;
        } else {
            return false;
        }
        true
    }

    fn advance(&mut self, length: usize) -> Span {
        self.at += length;
        self.since(self.at - length)
    }
}
