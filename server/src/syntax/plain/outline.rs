//! Finds the file's rule operator, and where each rule starts and ends.

use std::cell::OnceCell;
use std::ops::Range;

use super::token::{Gap, Kind, Operator, Token};
use crate::base::text::{is_blank, line_start};
use crate::syntax::Names;

/// Positions are indices of tokens.
#[derive(Default)]
pub struct Outline {
    pub rules: Vec<Extent>,
    /// Lines that belong to no rule.
    pub strays: Vec<Range<usize>>,
    /// `None` where heads stand alone, above their indented bodies.
    pub operator: Option<Operator>,
    /// The mark between rules that share a line.
    pub separator: Option<u8>,
    /// Without bare punctuation there is no terminator to look for, and little to weigh.
    pub has_marks: bool,
    names: usize,
    /// How often each name is written, up to 255. A tidy file never needs this counted.
    uses: OnceCell<Vec<u8>>,
}

impl Outline {
    /// Whether the name of this token is written anywhere else.
    pub fn is_used(&self, tokens: &[Token], token: &Token) -> bool {
        let count = || {
            let mut uses = vec![0_u8; self.names];
            tokens
                .iter()
                .filter(|token| token.is_name())
                .for_each(|token| uses[token.name] = uses[token.name].saturating_add(1));
            uses
        };
        self.uses.get_or_init(count)[token.name] > 1
    }
}

pub struct Extent {
    pub head: usize,
    pub body: Range<usize>,
    /// Set by `terminator::find`, which takes it out of the body.
    pub terminator: Option<usize>,
}

pub fn find(text: &str, tokens: &[Token], names: &Names) -> Outline {
    let mut starts = Vec::with_capacity(tokens.len() / 4);
    let mut marks = 0;
    for (at, token) in tokens.iter().enumerate() {
        if token.starts_line() {
            starts.push(at);
        }
        marks += usize::from(token.kind == Kind::Mark);
    }
    starts.push(tokens.len());
    let mut finder = Finder {
        text,
        tokens,
        outline: Outline {
            names: names.len(),
            rules: Vec::with_capacity(starts.len()),
            has_marks: marks > 0,
            ..Outline::default()
        },
    };
    finder.outline.operator = finder.vote(&starts[..starts.len() - 1]);
    for line in starts.windows(2) {
        finder.line(line[0]..line[1]);
    }
    finder.outline
}

struct Finder<'a> {
    text: &'a str,
    tokens: &'a [Token],
    outline: Outline,
}

impl Finder<'_> {
    fn is_used(&self, head: usize) -> bool {
        self.outline.is_used(self.tokens, &self.tokens[head])
    }

    /// A line such as `Note: …` is outvoted, since nothing else mentions its name.
    fn vote(&self, line_starts: &[usize]) -> Option<Operator> {
        let mut operators =
            line_starts.iter().filter(|&&at| self.tokens[at].is_name()).map(|&at| self.operator_after(at));
        if let Some(only) = operators.next().flatten().filter(|&first| operators.all(|other| other == Some(first))) {
            return Some(only);
        }
        let mut votes = [0; Operator::ALL.len()];
        let mut without_operator = 0;
        for &at in line_starts {
            match self.operator_after(at) {
                Some(operator) => {
                    votes[operator as usize] +=
                        if self.is_used(at) { 3 } else { 1 } * if operator.is_strong() { 2 } else { 1 };
                }
                None if self.stands_above_body(at) && self.is_used(at) => without_operator += 2,
                None => {}
            }
        }
        let winner = Operator::ALL.into_iter().rev().max_by_key(|&operator| votes[operator as usize]);
        winner.filter(|&operator| votes[operator as usize] >= without_operator)
    }

    #[inline]
    fn operator_after(&self, name: usize) -> Option<Operator> {
        let [head, next, behind @ ..] = self.tokens.get(name..)? else { return None };
        let operator = next.operator().filter(|_| head.is_name())?;
        let is_number = head.kind == Kind::Word && self.text.as_bytes()[head.span.start()].is_ascii_digit();
        let is_doubled =
            next.mark != 0 && behind.first().is_some_and(|after| after.is_attached() && after.mark == next.mark);
        (!is_number && !is_doubled).then_some(operator)
    }

    fn stands_above_body(&self, name: usize) -> bool {
        self.tokens[name].is_name()
            && self.tokens.get(name + 1).is_some_and(|next| next.gap == Gap::Line)
            && self.indentation(name) == 0
            && self.indentation(name + 1) > 0
    }

    fn indentation(&self, token: usize) -> usize {
        let start = self.tokens[token].span.start();
        // A head far into a long line counts as not indented, which keeps this quick.
        let near = &self.text.as_bytes()[start.saturating_sub(400)..start];
        if start > near.len() && memchr::memrchr2(b'\n', b'\r', near).is_none() {
            return 0;
        }
        let line = &self.text[line_start(self.text, start)..start];
        line.chars().take_while(|&c| is_blank(c)).map(|c| if c == '\t' { 4 } else { 1 }).sum()
    }

    /// The rule that the line starting at `at` would continue.
    fn open_rule(&self, at: usize) -> Option<&Extent> {
        self.outline.rules.last().filter(|rule| rule.body.end >= at)
    }

    fn line(&mut self, line: Range<usize>) {
        if self.starts_rule(line.start) {
            self.start_rule(line.start);
        } else if !self.continues_rule(line.start) {
            return self.outline.strays.push(line);
        }
        let inner = if self.outline.has_marks { line.start + 1..line.end.saturating_sub(1) } else { 0..0 };
        for at in inner {
            if self.tokens[at - 1].may_terminate() && self.starts_rule_within_line(at, line.end) {
                self.outline.separator = Some(self.tokens[at - 1].mark);
                self.end_rule(at);
                self.start_rule(at);
            }
        }
        self.end_rule(line.end);
    }

    fn start_rule(&mut self, head: usize) {
        let body = head + 1 + usize::from(self.outline.operator.is_some());
        self.outline.rules.push(Extent { head, body: body..body, terminator: None });
    }

    fn end_rule(&mut self, end: usize) {
        if let Some(rule) = self.outline.rules.last_mut() {
            rule.body.end = rule.body.end.max(end);
        }
    }

    fn starts_rule(&self, at: usize) -> bool {
        let Some(main) = self.outline.operator else { return self.stands_above_body(at) };
        let Some(operator) = self.operator_after(at) else { return false };
        if operator == main && main.is_strong() {
            return true;
        }
        let within = self.open_rule(at).filter(|rule| {
            self.tokens[at].gap == Gap::Line
                && !self.tokens[at - 1].may_terminate()
                && self.indentation(at) > self.indentation(rule.head)
        });
        match within {
            // Files mix their arrows, but within an indented body another operator is a terminal.
            None => operator == main || operator.is_strong() || (!main.is_strong() && self.is_used(at)),
            Some(rule) => {
                let awaits_more = self.tokens[at - 1].kind == Kind::Bar || self.tokens[rule.body.start].starts_line();
                operator == main && !awaits_more
            }
        }
    }

    fn starts_rule_within_line(&self, at: usize, line_end: usize) -> bool {
        let Some(operator) = self.operator_after(at).filter(|&operator| Some(operator) == self.outline.operator) else {
            return false;
        };
        let (head, separator) = (&self.tokens[at], self.tokens[at - 1].mark);
        let ends_alike = self.tokens[line_end - 1].mark == separator;
        let looks_like_rule = head.kind == Kind::Angle || head.span.of(self.text).starts_with(char::is_uppercase);
        match (operator.is_strong(), separator) {
            (true, b',') => looks_like_rule,
            (true, _) => looks_like_rule || ends_alike,
            (false, b',') => false,
            (false, _) => ends_alike && self.is_used(at),
        }
    }

    fn continues_rule(&self, at: usize) -> bool {
        let Some(rule) = self.open_rule(at) else { return false };
        let (first, previous) = (&self.tokens[at], &self.tokens[at - 1]);
        let is_lone_brace = first.mark == b'}' && self.outline.separator == Some(b',');
        if at < rule.body.start || first.kind == Kind::Bar || first.mark == b';' || (first.closes() && !is_lone_brace) {
            return true;
        }
        first.gap == Gap::Line
            && (previous.kind == Kind::Bar
                || at == rule.body.start
                || self.indentation(at) > self.indentation(rule.head))
    }
}
