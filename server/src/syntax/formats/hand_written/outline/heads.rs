//! What makes a name the head of a rule: the operator behind it, or the body below it.

use super::Finder;
use crate::syntax::DirectiveKind::Rule;
use crate::syntax::formats::hand_written::spellings::{self, HEADER_WORDS, START_WORDS};
use crate::syntax::formats::hand_written::token::{self, Gap, Kind, Operator, Token};

pub fn known_operator(spelling: &str) -> Operator {
    let known = Operator::at_start_of(spelling).filter(|&(_, length)| length == spelling.len());
    known.map_or(Operator::Other, |(operator, _)| operator)
}

impl Finder<'_> {
    /// Picks the file's operator. A line such as `Note: …` is outvoted, since nothing else mentions its name.
    pub(super) fn vote(&self, line_starts: &[usize]) -> Option<Operator> {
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

    /// In a file with no operator, a line that lists all the heads would pass for a rule. So would the list of
    /// terminals below it, which starts with no head.
    pub(super) fn inventory_lines(&self, starts: &[usize]) -> usize {
        const MOST_HEADER_LINES: usize = 5;
        let mut is_head = vec![false; self.outline.names];
        let firsts = starts[..starts.len() - 1].iter().map(|&at| &self.tokens[at]);
        firsts.skip(MOST_HEADER_LINES).filter(|first| first.is_name()).for_each(|first| is_head[first.name] = true);
        let heads = is_head.iter().filter(|&&is_head| is_head).count();
        let lines: Vec<&[Token]> = token::lines(self.tokens).take(MOST_HEADER_LINES).collect();
        let named_heads = |line: &[Token]| line.iter().filter(|token| token.is_name() && is_head[token.name]).count();
        let lists_all = |line: &&[Token]| heads > 4 && named_heads(line) >= heads.max(line.len() - 1);
        let Some(inventory) = lines.iter().position(lists_all) else { return 0 };
        let has_terminals_below = lines.get(inventory + 1).is_some_and(|line| line.len() > 3 && named_heads(line) == 0);
        inventory + 1 + usize::from(has_terminals_below)
    }

    /// The operator that `%arrow` names behind this name, and where the body starts.
    pub(super) fn named_arrow_after(&self, name: usize) -> Option<(Operator, usize)> {
        let start = self.tokens.get(name + 1)?.span.start();
        self.arrows.iter().filter(|arrow| self.text[start..].starts_with(**arrow)).find_map(|arrow| {
            let operator = known_operator(arrow);
            let length =
                self.tokens[name + 1..].iter().take(8).position(|last| last.span.end() == start + arrow.len())?;
            let is_adrift = operator == Operator::Other && self.tokens[name + 1].starts_line() && arrow.len() == 1;
            (!is_adrift).then_some((operator, name + 2 + length))
        })
    }

    /// All the operators that `%arrow` names count as the file's own.
    pub(super) fn is_main(&self, operator: Operator) -> bool {
        Some(operator) == self.outline.operator || !self.arrows.is_empty()
    }

    #[inline]
    pub(super) fn operator_after(&self, name: usize) -> Option<Operator> {
        let [head, next, behind @ ..] = self.tokens.get(name..)? else { return None };
        if !self.may_be_head(head) {
            return None;
        } else if !self.arrows.is_empty() {
            return self.named_arrow_after(name).map(|(operator, _)| operator);
        }
        let operator = next.operator()?;
        let is_doubled =
            next.mark != 0 && behind.first().is_some_and(|after| after.is_attached() && after.mark == next.mark);
        (!is_doubled).then_some(operator)
    }

    #[inline]
    pub(super) fn may_be_head(&self, token: &Token) -> bool {
        token.kind == Kind::Angle
            || (token.kind == Kind::Word && !self.text.as_bytes()[token.span.start()].is_ascii_digit())
    }

    /// `Terminals: a b` is about the grammar, though it looks like a rule. So is `Start: S` beside it, and a title
    /// with a colon that has a rule right below.
    pub(super) fn is_header(&self, name: usize) -> bool {
        const MOST_HEADER_LINES: usize = 12;
        let word = |name: usize| self.tokens[name].span.of(self.text);
        let is_list =
            |name: usize| spellings::is_in(HEADER_WORDS, word(name)) && (word(name) == "Note" || !self.is_used(name));
        let has_lists =
            || (0..self.tokens.len()).filter(|&at| self.tokens[at].starts_line()).take(MOST_HEADER_LINES).any(is_list);
        let is_near_top = self.outline.rules.len() < MOST_HEADER_LINES;
        let is_start =
            || is_near_top && spellings::is_in(START_WORDS, word(name)) && !self.is_used(name) && has_lists();
        let is_title = || {
            self.tokens.get(name + 2).is_some_and(Token::starts_line)
                && word(name).starts_with(char::is_uppercase)
                && self.operator_after(name + 2).is_some_and(|operator| self.is_main(operator))
                && self.indentation(name + 2) > self.indentation(name)
                && !self.is_used(name)
        };
        (((is_near_top || word(name) == "Note") && is_list(name)) || is_start() || is_title())
            && !self.traits.has(Rule, word(name))
    }

    pub(super) fn stands_above_body(&self, name: usize) -> bool {
        self.tokens[name].is_name()
            && self.tokens.get(name + 1).is_some_and(|next| next.gap == Gap::Line)
            && self.indentation(name) == 0
            && self.indentation(name + 1) > 0
    }
}
