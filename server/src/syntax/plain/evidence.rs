//! What the rules show of the notation. Each rule has one vote on each matter, so no one line can sway a file.

use rustc_hash::FxHashSet;

use super::token::{Kind, Token, closer_of};
use super::{Source, words};
use crate::base::text::Span;
use crate::syntax::{DirectiveKind, Names, Syntax};

#[derive(Clone, Copy)]
pub enum Sign {
    Quoted,
    QuotedPunctuation,
    /// `x?`, `( … )*`, or a bar within brackets.
    Operator,
    /// `a + b`, which EBNF would read as a repetition.
    Infix,
    /// Punctuation that EBNF has no use for. The three below may have one.
    Punctuation,
    Comma,
    Minus,
    Slash,
    SlashByEmpty,
    /// Two symbols with no comma between.
    Juxtaposition,
    Bar,
    /// Parentheses that would group nothing.
    IdleParentheses,
    SquareOrCurly,
    /// Such brackets around a whole alternative that mentions its own rule, or around nothing.
    NestingBrackets,
    Unbalanced,
    Empty,
    /// `aSb`: letters run together, a rule's among them.
    Run,
    /// A run with a terminal in it.
    MixedRun,
    /// `ab` or `01`.
    Letters,
    /// `then` or `NUMBER`.
    Word,
    /// Such a word, or letters, among spaced symbols.
    SpacedWord,
    Spaced,
    Glued,
}

const SIGNS: usize = Sign::Glued as usize + 1;

pub struct Evidence {
    /// The signs of each rule that votes, as bits.
    rules: Vec<u32>,
    first: [Option<Span>; SIGNS],
    /// Nearly every rule is named by one letter.
    pub has_letter_heads: bool,
}

impl Evidence {
    pub fn gather(source: &Source, syntax: &Syntax) -> Self {
        let names = &syntax.names;
        let declared = syntax.arguments(DirectiveKind::Token).map(|token| names.get(token.name)).collect();
        let rules = &source.outline.rules;
        let heads = rules.iter().map(|rule| &source.tokens[rule.head]);
        let mut other_heads =
            heads.filter(|head| head.kind != Kind::Word || !words::is_letter_name(names.get(head.name)));
        let has_letter_heads = other_heads.nth(if rules.len() < 3 { 0 } else { (rules.len() / 5).max(1) }).is_none();
        let evidence = Self { rules: Vec::with_capacity(rules.len()), first: [None; SIGNS], has_letter_heads };
        let mut observer = Observer { source, names, declared, evidence, signs: 0, brackets: Vec::new() };
        for rule in rules.iter().filter(|rule| source.tokens[rule.head].span.start() < source.terminals_from) {
            observer.rule(&source.tokens[rule.head], &source.tokens[rule.body.clone()]);
        }
        observer.evidence
    }

    /// How many rules show any of the signs.
    pub fn count(&self, signs: &[Sign]) -> usize {
        let mask = signs.iter().filter(|&&sign| self.has(sign)).fold(0, |mask, &sign| mask | bit(sign));
        if mask == 0 { 0 } else { self.rules.iter().filter(|&&rule| rule & mask != 0).count() }
    }

    pub fn has(&self, sign: Sign) -> bool {
        self.first[sign as usize].is_some()
    }

    /// Where the first of the signs that shows at all first does so.
    pub fn first(&self, signs: &[Sign]) -> Option<Span> {
        signs.iter().find_map(|&sign| self.first[sign as usize])
    }
}

fn bit(sign: Sign) -> u32 {
    1 << sign as u32
}

struct Observer<'a> {
    source: &'a Source<'a>,
    names: &'a Names,
    declared: FxHashSet<&'a str>,
    evidence: Evidence,
    signs: u32,
    /// Each open bracket's position, and whether it holds a bar.
    brackets: Vec<(usize, bool)>,
}

impl Observer<'_> {
    fn see(&mut self, sign: Sign, span: Span) {
        self.signs |= bit(sign);
        self.evidence.first[sign as usize].get_or_insert(span);
    }

    fn rule(&mut self, head: &Token, body: &[Token]) {
        let mut needs_neighbours = self.evidence.has_letter_heads;
        for token in body {
            match token.kind {
                Kind::Quoted => self.quoted(token),
                Kind::Bar => self.see(Sign::Bar, token.span),
                Kind::Empty => self.see(Sign::Empty, token.span),
                Kind::Mark | Kind::Operator(_) => needs_neighbours = true,
                Kind::Word | Kind::Angle | Kind::Pattern => {}
            }
        }
        if needs_neighbours || self.source.outline.has_marks {
            self.neighbours(head, body);
        }
        self.evidence.rules.push(std::mem::take(&mut self.signs));
    }

    fn quoted(&mut self, token: &Token) {
        let is_punctuation = match self.source.text.as_bytes()[token.span.start() + 1] {
            b' ' if self.source.rule_between_quotes(token, self.names).is_some() => return,
            first if first.is_ascii_alphanumeric() => false,
            _ => token.span.len() == 3 || !self.names.get(token.name).contains(char::is_alphanumeric),
        };
        self.see(Sign::Quoted, token.span);
        if is_punctuation {
            self.see(Sign::QuotedPunctuation, token.span);
        }
    }

    /// The signs that depend on what stands beside a token.
    fn neighbours(&mut self, head: &Token, body: &[Token]) {
        // Between patterns, any punctuation may be a regular expression's; an open quote turns all behind it around.
        let is_opaque = body.iter().any(|token| token.kind == Kind::Pattern || token.is_quote_mark());
        for (at, token) in body.iter().enumerate() {
            match token.kind {
                Kind::Bar => {
                    if let Some((_, holds_bar)) = self.brackets.last_mut() {
                        *holds_bar = true;
                    }
                }
                Kind::Word if self.evidence.has_letter_heads => self.word(body, at),
                Kind::Mark | Kind::Operator(_) if !is_opaque => self.mark(head, body, at),
                _ => {}
            }
            if at > 0 {
                self.pair(&body[at - 1], token);
            }
        }
        if let Some(&(open, _)) = self.brackets.first() {
            self.see(Sign::Unbalanced, body[open].span);
        }
        self.brackets.clear();
    }

    fn pair(&mut self, left: &Token, right: &Token) {
        if left.ends_operand() && right.starts_operand() {
            self.see(Sign::Juxtaposition, right.span);
        }
        if self.evidence.has_letter_heads && !separates(left) && !separates(right) {
            self.see(if right.is_attached() { Sign::Glued } else { Sign::Spaced }, right.span);
        }
    }

    fn mark(&mut self, head: &Token, body: &[Token], at: usize) {
        let token = &body[at];
        let (previous, next) = (at.checked_sub(1).map(|at| &body[at]), body.get(at + 1));
        let sign = match token.mark {
            b'(' | b'[' | b'{' => return self.brackets.push((at, false)),
            b')' | b']' | b'}' => return self.closer(head, body, at),
            b'?' | b'*' | b'+' => match repeat_sign(self.source.text, previous, token, next) {
                Some(sign) => sign,
                None => return,
            },
            b'$' => return,
            b',' => Sign::Comma,
            b'-' if previous.is_some_and(Token::ends_operand) => Sign::Minus,
            b'/' => {
                if [previous, next].into_iter().flatten().any(|neighbour| self.is_empty(neighbour)) {
                    self.see(Sign::SlashByEmpty, token.span);
                }
                Sign::Slash
            }
            0 if self.is_empty(token) => Sign::Empty,
            _ => Sign::Punctuation,
        };
        self.see(sign, token.span);
    }

    fn is_empty(&self, token: &Token) -> bool {
        token.kind == Kind::Empty || words::is_empty_word(token.span.of(self.source.text))
    }

    fn closer(&mut self, head: &Token, body: &[Token], at: usize) {
        let Some((open, holds_bar)) =
            self.brackets.pop().filter(|&(open, _)| closer_of(body[open].mark) == body[at].mark)
        else {
            return self.see(Sign::Unbalanced, body[at].span);
        };
        let (span, next) = (body[open].span.cover(body[at].span), body.get(at + 1));
        if holds_bar {
            self.see(Sign::Operator, span);
        } else if at == open + 1 {
            self.see(Sign::NestingBrackets, span);
        } else if body[at].mark == b')' && !next.is_some_and(Token::is_attached_repeat) {
            self.see(Sign::IdleParentheses, span);
        }
        if body[at].mark != b')' {
            self.see(Sign::SquareOrCurly, span);
            let starts_alternative = open == 0 || body[open - 1].kind == Kind::Bar;
            if starts_alternative && body[open + 1].is_name() && body[open + 1].name == head.name {
                self.see(Sign::NestingBrackets, span);
            }
        }
    }

    fn word(&mut self, body: &[Token], at: usize) {
        let (token, word) = (&body[at], self.names.get(body[at].name));
        if self.source.is_head[token.name]
            || words::letter_length(word) == word.len()
            || words::USUAL_TOKENS.contains(&word)
            || self.declared.contains(word)
        {
            return;
        }
        if words::is_empty_word(word) {
            return self.see(Sign::Empty, token.span);
        }
        let is_head = |piece: &str| self.names.find(piece).is_some_and(|name| self.source.is_head[name]);
        // `t12` is one numbered symbol, but `S0` beside a rule `S` is two.
        if words::is_letter_name(word) && !is_head(&word[..words::letter_length(word)]) {
            return;
        }
        let is_capital = |piece: &&str| piece.starts_with(char::is_uppercase);
        // The start of a long word tells as much as all of it.
        let pieces = || words::split(word, words::LONGEST_PIECE, is_head).take(50);
        let has_word =
            word.split(char::is_uppercase).any(|part| words::is_wordlike(part) && !self.declared.contains(part))
                || word.contains('_') && !pieces().any(is_head);
        let names_rules = pieces().any(|piece| is_capital(&piece))
            && (pieces().filter(is_capital).all(is_head) || !word.starts_with(char::is_uppercase));
        if names_rules && !has_word {
            self.see(Sign::Run, token.span);
            if !pieces().all(is_head) {
                self.see(Sign::MixedRun, token.span);
            }
            return;
        }
        let is_word = has_word || word.contains(char::is_uppercase);
        self.see(if is_word { Sign::Word } else { Sign::Letters }, token.span);
        let is_spaced = |right: usize| {
            body.get(right)
                .is_some_and(|token| !token.is_attached() && !separates(token) && !separates(&body[right - 1]))
        };
        if (at > 0 && is_spaced(at)) || is_spaced(at + 1) {
            self.see(Sign::SpacedWord, token.span);
        }
    }
}

/// What a `?`, `*` or `+` shows, if its neighbours tell.
fn repeat_sign(text: &str, previous: Option<&Token>, mark: &Token, next: Option<&Token>) -> Option<Sign> {
    let Some(operand) = previous.filter(|previous| previous.ends_operand()) else {
        // The second mark of `x*?` or `++` goes with the first.
        let is_second = mark.is_attached() && previous.is_some_and(|previous| b"?*+".contains(&previous.mark));
        return (!is_second).then_some(Sign::Punctuation);
    };
    // ISO's `3 * symbol`.
    if mark.mark == b'*' && operand.span.of(text).parse::<u8>().is_ok() {
        return None;
    }
    if next.is_some_and(|next| next.is_attached() && b"+=".contains(&next.mark)) {
        return Some(Sign::Punctuation);
    }
    // `a + b` and `a+b` are sums, but `( a ) + b` could be either.
    let is_evenly_spaced =
        next.is_some_and(|next| next.starts_operand() && !next.starts_line() && next.gap == mark.gap);
    if is_evenly_spaced {
        return (!operand.closes()).then_some(Sign::Infix);
    }
    Some(if mark.is_attached() || operand.closes() { Sign::Operator } else { Sign::Infix })
}

/// A bar, or a slash that may be one.
fn separates(token: &Token) -> bool {
    token.kind == Kind::Bar || token.mark == b'/'
}
