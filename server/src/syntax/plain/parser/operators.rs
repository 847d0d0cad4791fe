//! The operators of EBNF.

use rustc_hash::FxHashSet;

use super::Parser;
use crate::base::prose::{Code, prose};
use crate::syntax::plain::token::{Kind, Token, closer_of};
use crate::syntax::{Family, NoteKind, Repeat};

impl Parser<'_, '_, '_> {
    /// Reads the mark as an operator of EBNF, if it is one here.
    pub(super) fn operator(&mut self, body: &[Token], at: usize) -> bool {
        let token = &body[at];
        let is_literal = self.notation.literal_marks.contains(&token.mark);
        let has_operand = self.builder.last_item().is_some();
        match token.mark {
            b'(' | b')' if self.literal_parentheses.contains(&at) => return false,
            b'[' | b']' | b'{' | b'}' | b'-' if is_literal => return false,
            b'(' | b'[' | b'{' => self.builder.open(token.span),
            b')' | b']' | b'}' => self.close(token),
            b',' if self.notation.commas_join => {}
            b'-' if self.notation.quotes_terminals && has_operand => {
                self.exceptions.push((token.span, self.builder.open_bracket()))
            }
            mark if self.notation.quotes_terminals && Some(mark) == self.notation.terminator && mark != b'.' => {
                if body.get(at + 1).is_none_or(|next| next.kind != Kind::Bar) {
                    self.builder.error(
                        token.span,
                        prose!("The rule goes on after this {}.", Code(token.span.of(self.source.text))),
                    );
                }
            }
            mark => {
                let Some(repeat) = Repeat::of_operator(mark) else { return false };
                let is_apart =
                    !token.is_attached() || body.get(at + 1).is_some_and(|next| next.is_attached() && next.is_symbol());
                if (is_literal && is_apart) || (!has_operand && (is_literal || !self.notation.quotes_terminals)) {
                    return false;
                }
                self.builder.postfix(token.span, repeat);
            }
        }
        true
    }

    fn close(&mut self, closer: &Token) {
        let spelling = closer.span.of(self.source.text);
        let Some(opener) = self.builder.open_bracket() else {
            return self.builder.error(closer.span, prose!("This {} closes nothing.", Code(spelling)));
        };
        let opening = self.source.text.as_bytes()[opener.start()];
        if closer_of(opening) != closer.mark {
            let expected = char::from(closer_of(opening)).to_string();
            self.builder.error(closer.span, prose!("Expected {}, not {}.", Code(expected), Code(spelling)));
        }
        let repeat = match opening {
            b'[' => Repeat::Optional,
            b'{' => Repeat::Star,
            _ => Repeat::Once,
        };
        self.builder.close(closer.span, repeat);
    }

    /// Drops the right side of `a - b` once it is whole: a context-free grammar cannot subtract.
    pub(super) fn end_exception(&mut self, last: &Token, next: Option<&Token>) {
        let Some(&(minus, bracket)) = self.exceptions.last() else { return };
        let is_whole = bracket == self.builder.open_bracket()
            && last.span != minus
            && next.is_none_or(|next| Repeat::of_operator(next.mark).is_none());
        if let Some(item) = self.builder.last_item().filter(|item| is_whole && item.span > minus) {
            self.exceptions.pop();
            self.builder.pop_item();
            self.builder.annotate();
            let message = prose!("This exception is ignored, so the sets may hold tokens that it rules out.");
            self.builder.syntax.note(NoteKind::Ignored, minus.cover(item.span), message);
        }
    }

    pub(super) fn find_literal_parentheses(&mut self, body: &[Token]) {
        if self.notation.family != Family::Ebnf || !self.notation.literal_marks.contains(&b'(') {
            return;
        }
        self.literal_parentheses = FxHashSet::default();
        let mut open: Vec<(usize, bool)> = Vec::new();
        for (at, token) in body.iter().enumerate() {
            match (token.mark, open.last_mut()) {
                (b'(', _) => open.push((at, false)),
                (b'|', Some((_, holds_bar))) => *holds_bar = true,
                (b')', _) => {
                    let is_repeated = body.get(at + 1).is_some_and(Token::is_attached_repeat);
                    match open.pop() {
                        Some((opener, holds_bar)) if !holds_bar && !is_repeated => {
                            self.literal_parentheses.extend([opener, at])
                        }
                        Some(_) => {}
                        None => self.literal_parentheses.extend([at]),
                    }
                }
                _ => {}
            }
        }
        self.literal_parentheses.extend(open.into_iter().map(|(at, _)| at));
    }
}
