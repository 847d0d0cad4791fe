//! The tokens of the last text read, so that after an edit only its lines are lexed again.
//!
//! The edit is found by comparing the two texts, so a cache suits any text and can only save time.

use super::{Habits, LOOKBEHIND, Lexer};
use crate::base::text::{Span, changed_range, line_start, next_line};
use crate::syntax::plain::token::Token;
use crate::syntax::{Names, Note, Syntax, directives};

#[derive(Default)]
pub struct TokenCache {
    text: String,
    habits: Habits,
    tokens: Vec<Token>,
    comments: Vec<Span>,
    notes: Vec<Note>,
    terminals_from: Option<usize>,
    names: Names,
    /// By name: how many tokens have it. One that none has is forgotten, since later steps ask whether a name occurs.
    uses: Vec<u32>,
    can_resume: bool,
}

impl TokenCache {
    /// The tokens of `text` and the offset of its `@terminals`. Its names, comments and notes go into `syntax`.
    pub(in crate::syntax::plain) fn lex(&mut self, text: &str, syntax: &mut Syntax) -> (&[Token], Option<usize>) {
        let habits = Habits::of(text, syntax);
        // Typing leaves a forgotten name with each key, and only a fresh start frees those.
        let is_cluttered = self.names.forgotten() > self.names.len() / 2;
        if !self.can_resume || habits != self.habits || is_cluttered {
            *self = Self { habits, names: Names::with_capacity(text.len() / 32), ..Self::default() };
        }
        self.update(text);
        directives::move_to(self.names.clone(), syntax);
        syntax.comments.clone_from(&self.comments);
        syntax.notes.extend_from_slice(&self.notes);
        (&self.tokens, self.terminals_from)
    }

    /// Lexes from the last token above the edit until, below it, the lexer is in step with the old tokens again.
    fn update(&mut self, text: &str) {
        let changed = changed_range(&self.text, text);
        let growth = text.len() as isize - self.text.len() as isize;
        let (first_line, line_below) = (line_start(text, changed.start), next_line(text, changed.end));
        let above = self.tokens.partition_point(|token| token.span.end() < first_line);
        let first_token = above.saturating_sub(LOOKBEHIND);

        let mut lexer = Lexer::behind(&self.tokens[first_token..above], text, &self.habits, &mut self.names);
        let first_comment = self.comments.partition_point(|comment| comment.start() < lexer.at);
        lexer.tokens.reserve(changed.len() / 4);
        lexer.run_to(line_below);
        let mut in_step = None;
        while in_step.is_none() && lexer.at < text.len() {
            lexer.run_to(next_line(text, lexer.at));
            in_step = old_twin_of_last_token(&lexer, &self.tokens, line_below, growth);
        }
        self.can_resume = !lexer.has_far_memory();
        let Lexer { tokens, mut comments, notes, terminals_from, .. } = lexer;
        (self.notes, self.terminals_from) = (notes, terminals_from);

        let (mut end_token, mut end_comment) = (self.tokens.len(), self.comments.len());
        if let Some(twin) = in_step {
            let old_span = self.tokens[twin].span;
            comments.retain(|&comment| comment < old_span.shifted(growth));
            (end_token, end_comment) = (twin + 1, self.comments.partition_point(|&comment| comment < old_span));
        }
        self.tokens[end_token..].iter_mut().for_each(|token| token.span = token.span.shifted(growth));
        self.comments[end_comment..].iter_mut().for_each(|comment| *comment = comment.shifted(growth));
        self.comments.splice(first_comment..end_comment, comments);
        self.replace_tokens(first_token..end_token, tokens);
        text.clone_into(&mut self.text);
    }

    fn replace_tokens(&mut self, old: std::ops::Range<usize>, new: Vec<Token>) {
        self.uses.resize(self.names.len(), 0);
        new.iter().filter(|token| token.is_symbol()).for_each(|token| self.uses[token.name] += 1);
        for token in self.tokens[old.clone()].iter().filter(|token| token.is_symbol()) {
            self.uses[token.name] -= 1;
            if self.uses[token.name] == 0 {
                self.names.forget(token.name);
            }
        }
        if old.len() == self.tokens.len() {
            self.tokens = new;
        } else {
            self.tokens.splice(old, new);
        }
    }
}

/// If the lexer's last tokens lie in unchanged lines and the old text had them too, all the rest will agree.
fn old_twin_of_last_token(lexer: &Lexer, old: &[Token], unchanged_from: usize, growth: isize) -> Option<usize> {
    let last = lexer.tokens.last_chunk::<LOOKBEHIND>()?;
    if lexer.has_far_memory() || last[0].span.start() < unchanged_from {
        return None;
    }
    let expected = last.map(|token| Token { span: token.span.shifted(-growth), ..token });
    let at = old.partition_point(|token| token.span < expected[0].span);
    old[at..].starts_with(&expected).then_some(at + LOOKBEHIND - 1)
}
