//! Passes over what a yacc file holds of C: the prologue, actions, and type tags.

use super::Reader;
use crate::base::text::{Span, window};

impl Reader<'_, '_, '_> {
    /// Moves on to the `%}` that is in no string or comment. The `%{` has been read.
    pub(super) fn prologue(&mut self) {
        let start = self.chars.at;
        while let Some(c) = self.chars.next_in_code() {
            if c == '%' && self.chars.rest().starts_with('}') {
                self.chars.bump();
                break;
            }
        }
        self.code.push(self.chars.since(start));
    }

    /// Moves past the braces here, and adds to `references` each name or number behind a `$` or `@` in them.
    /// `None` if they are never closed.
    pub(super) fn braced_code(&mut self, references: &mut Vec<Span>) -> Option<Span> {
        let (start, mut depth) = (self.chars.at, 0_usize);
        loop {
            match self.chars.next_in_code()? {
                '{' => depth += 1,
                '}' if depth > 1 => depth -= 1,
                '}' => break,
                '$' | '@' => references.extend(self.reference()),
                _ => {}
            }
        }
        self.code.push(self.chars.since(start));
        Some(self.chars.since(start))
    }

    /// The name or number of `$item`, `$<type>2` or `$[item.list]`. The `$` has been read.
    fn reference(&mut self) -> Option<Span> {
        if self.chars.rest().starts_with('<') {
            self.skip_tag();
        }
        if self.chars.rest().starts_with('[') {
            return self.label();
        }
        let name = self.chars.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        (!name.is_empty()).then_some(name)
    }

    /// Moves past the `[name]` here, if it closes within its line, and returns the name.
    pub(super) fn label(&mut self) -> Option<Span> {
        let (inside, _) = window(self.chars.text, self.chars.at, 200).strip_prefix('[')?.split_once(']')?;
        let start = self.chars.at + 1 + inside.len() - inside.trim_start().len();
        self.chars.at += inside.len() + 2;
        Some(Span::new(start, start + inside.trim().len()))
    }

    /// Moves past the `<type>` here, which may hold other angle brackets and arrows. If it does not close within its
    /// line, only the `<` is passed.
    pub(super) fn skip_tag(&mut self) {
        let line = window(self.chars.text, self.chars.at, 200);
        let mut depth = 0;
        let closer = line.char_indices().find(|&(at, c)| {
            depth += i32::from(c == '<') - i32::from(c == '>' && !line[..at].ends_with('-'));
            depth == 0
        });
        self.chars.at += closer.map_or(0, |(at, _)| at) + 1;
    }
}
