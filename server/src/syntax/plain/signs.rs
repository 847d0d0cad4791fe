//! The shapes that words and punctuation have in the rules, whatever they turn out to mean. Each rule has one vote
//! on each matter, so no one line can sway a file.

use super::source::Source;
use super::spellings::{self, TOKEN_WORDS};
use super::token::{Kind, Token, closer_of};
use super::words;
use crate::base::text::Span;
use crate::syntax::{DirectiveKind, Names, Traits};

#[derive(Clone, Copy)]
pub enum Sign {
    Quoted,
    QuotedPunctuation,
    /// `x?`, `( … )*` or `x{2}`.
    Postfix,
    /// A bar within parentheses, or dots that repeat.
    GroupOperator,
    /// Brackets that no language has as terminals: `[ a | b ]`, `{ , item }`, `[ else stmt ]`.
    SquareOperator,
    CurlyOperator,
    /// `{ x }*`, where the braces only group.
    SuffixedCurly,
    /// `a + b`, which EBNF would read as a repetition.
    Infix,
    InfixQuestion,
    /// Punctuation that EBNF has no use for. The two below may have one.
    Punctuation,
    Comma,
    Minus,
    /// Two symbols with no comma between.
    Juxtaposition,
    Bar,
    /// Parentheses that would group nothing.
    IdleParentheses,
    /// An alternative such as `( expr )`.
    ParenthesisedRule,
    /// Brackets with no operator behind them.
    Square,
    Curly,
    /// `{ stmt* }`, which as a loop would repeat what already repeats.
    DoubleLoop,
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

impl Sign {
    pub const OPERATORS: [Self; 4] = [Self::Postfix, Self::GroupOperator, Self::SquareOperator, Self::CurlyOperator];
}

const SIGNS: usize = Sign::Glued as usize + 1;

pub struct Signs {
    /// The signs of each rule that votes, as bits.
    rules: Vec<u32>,
    first: [Option<Span>; SIGNS],
    /// Nearly every rule is named by one letter.
    pub has_letter_heads: bool,
}

impl Signs {
    pub fn gather(source: &Source, names: &Names, traits: &Traits) -> Self {
        let rules = &source.outline.rules;
        let heads = rules.iter().map(|rule| &source.tokens[rule.head]);
        let mut other_heads =
            heads.filter(|head| head.kind != Kind::Word || !words::is_letter_name(names.get(head.name)));
        let has_letter_heads = other_heads.nth(if rules.len() < 3 { 0 } else { (rules.len() / 5).max(1) }).is_none();
        let signs = Self { rules: Vec::with_capacity(rules.len()), first: [None; SIGNS], has_letter_heads };
        let mut observer = Observer { source, names, traits, signs, of_rule: 0, brackets: Vec::new() };
        for rule in rules.iter().filter(|rule| source.tokens[rule.head].span.start() < source.terminals_from) {
            observer.rule(&source.tokens[rule.head], &source.tokens[rule.body.clone()]);
        }
        observer.signs
    }

    /// How many rules show any of the signs.
    pub fn count(&self, signs: &[Sign]) -> usize {
        let mask = signs.iter().filter(|&&sign| self.has(sign)).fold(0, |mask, &sign| mask | bit(sign));
        if mask == 0 { 0 } else { self.rules.iter().filter(|&&rule| rule & mask != 0).count() }
    }

    pub fn has(&self, sign: Sign) -> bool {
        self.first[sign as usize].is_some()
    }

    pub fn has_any(&self, signs: &[Sign]) -> bool {
        self.first(signs).is_some()
    }

    pub fn operator_rules(&self) -> usize {
        self.count(&Sign::OPERATORS)
    }

    /// How many rules have bare punctuation that is no operator of EBNF.
    pub fn bare_rules(&self, traits: &Traits) -> usize {
        let mut signs = vec![Sign::Punctuation, Sign::Infix, Sign::InfixQuestion];
        signs.extend((!traits.has(DirectiveKind::Joiner, ",")).then_some(Sign::Comma));
        signs.extend((!self.has(Sign::Quoted)).then_some(Sign::Minus));
        self.count(&signs)
    }

    /// Whether the punctuation that the file has as terminals is mostly in quotes.
    pub fn quotes_punctuation(&self, traits: &Traits) -> bool {
        let bare = self.bare_rules(traits);
        self.count(&[Sign::QuotedPunctuation]) > bare
            || (bare == 0 && self.has(Sign::Quoted))
            || traits.has(DirectiveKind::Quoting, "all")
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
    traits: &'a Traits,
    signs: Signs,
    of_rule: u32,
    /// Each open bracket's position, and whether it holds a bar.
    brackets: Vec<(usize, bool)>,
}

impl Observer<'_> {
    fn see(&mut self, sign: Sign, span: Span) {
        self.of_rule |= bit(sign);
        self.signs.first[sign as usize].get_or_insert(span);
    }

    fn is_declared(&self, word: &str) -> bool {
        self.traits.has(DirectiveKind::Token, word)
    }

    fn rule(&mut self, head: &Token, body: &[Token]) {
        if words::listed_one_of(self.source, body).is_some() {
            return;
        }
        let mut needs_neighbours = self.signs.has_letter_heads;
        for token in body {
            match token.kind {
                Kind::Quoted => self.quoted(token),
                Kind::Bar => self.see(Sign::Bar, token.span),
                Kind::Empty => self.see(Sign::Empty, token.span),
                Kind::Mark | Kind::Operator(_) => needs_neighbours = true,
                Kind::Word | Kind::Angle | Kind::Pattern | Kind::OptionalSuffix => {}
            }
        }
        if needs_neighbours || self.source.outline.has_marks {
            self.neighbours(head, body);
        }
        self.signs.rules.push(std::mem::take(&mut self.of_rule));
    }

    fn quoted(&mut self, token: &Token) {
        if self.of_rule & bit(Sign::QuotedPunctuation) != 0 {
            return;
        }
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
                    // In `open -> ( | )` the bar lists the brackets, and is not within them.
                    let lists_brackets = at > 0 && body[at - 1].opens() && body.get(at + 1).is_some_and(Token::closes);
                    if let Some((_, holds_bar)) = self.brackets.last_mut().filter(|_| !lists_brackets) {
                        *holds_bar = true;
                    }
                }
                Kind::Word if self.signs.has_letter_heads => self.word(body, at),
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
        if self.signs.has_letter_heads && !separates(left) && !separates(right) {
            self.see(if right.is_attached() { Sign::Glued } else { Sign::Spaced }, right.span);
        }
    }

    fn mark(&mut self, head: &Token, body: &[Token], at: usize) {
        let token = &body[at];
        let (previous, next) = (at.checked_sub(1).map(|at| &body[at]), body.get(at + 1));
        let sign = match token.mark {
            b'(' | b'[' | b'{' => return self.brackets.push((at, false)),
            b')' | b']' | b'}' => return self.closer(head, body, at),
            _ if self.is_empty(token) => Sign::Empty,
            // `type -> type*` is a pointer, since no rule is a loop over itself.
            b'?' | b'*' | b'+' if is_on_own_name(head, body, at) => Sign::Punctuation,
            b'?' | b'*' | b'+' if previous.is_some_and(|open| open.mark == b'(') && next.is_some_and(Token::closes) => {
                return;
            }
            b'?' | b'*' | b'+' => match repeat_sign(self.source.text, previous, token, next) {
                Some(Sign::Infix) if token.mark == b'?' => Sign::InfixQuestion,
                Some(sign) => sign,
                None => return,
            },
            b'$' => return,
            b',' if self
                .brackets
                .last()
                .is_some_and(|&(open, _)| count_bounds(self.source, &body[open..]).is_some()) =>
            {
                return;
            }
            b',' => Sign::Comma,
            b'-' if previous.is_some_and(Token::ends_operand) => Sign::Minus,
            0 if token.is_ellipsis(self.source.text) && previous.is_some_and(Token::ends_operand) => {
                let ends_option = next.is_some_and(|next| next.mark == b']');
                if token.is_attached() || ends_option { Sign::GroupOperator } else { return }
            }
            _ => Sign::Punctuation,
        };
        self.see(sign, token.span);
    }

    fn is_empty(&self, token: &Token) -> bool {
        let spelling = self.source.spelling(token);
        (token.mark == 0 && spellings::is_empty_word(spelling)) || self.traits.has(DirectiveKind::Epsilon, spelling)
    }

    fn closer(&mut self, head: &Token, body: &[Token], at: usize) {
        let Some((open, holds_bar)) =
            self.brackets.pop().filter(|&(open, _)| closer_of(body[open].mark) == body[at].mark)
        else {
            return self.see(Sign::Unbalanced, body[at].span);
        };
        let (span, inside) = (body[open].span.cover(body[at].span), &body[open + 1..at]);
        let (before, behind) = (body[..open].last(), body.get(at + 1));
        let has_suffix = behind.is_some_and(|next| next.is_attached_repeat() || next.is_ellipsis(self.source.text));
        let starts_alternative = before.is_none_or(|before| before.kind == Kind::Bar);
        let (plain, operator) = match body[at].mark {
            b')' => (Sign::IdleParentheses, Sign::GroupOperator),
            b']' => (Sign::Square, Sign::SquareOperator),
            _ => (Sign::Curly, Sign::CurlyOperator),
        };
        let is_parenthesis = body[at].mark == b')';
        if body[open].is_attached() && count_bounds(self.source, &body[open..]).is_some() {
            self.see(Sign::Postfix, span);
        } else if has_suffix {
            let is_needless_on_loop = body[at].mark == b'}' && behind.is_some_and(|next| next.mark != b'+');
            if is_needless_on_loop {
                self.see(Sign::SuffixedCurly, span);
            }
        } else if holds_bar || (!is_parenthesis && self.is_shaped_like_option(before, &body[open..=at], behind)) {
            self.see(operator, span);
        } else if inside.is_empty() {
            self.see(Sign::NestingBrackets, span);
        } else {
            self.see(plain, span);
            let is_alternative = starts_alternative && behind.is_none_or(|behind| behind.kind == Kind::Bar);
            if is_parenthesis && is_alternative && matches!(inside, [name] if self.source.names_rule(name)) {
                self.see(Sign::ParenthesisedRule, span);
            } else if !is_parenthesis && starts_alternative && inside[0].is_name() && inside[0].name == head.name {
                self.see(Sign::NestingBrackets, span);
            } else if body[at].mark == b'}' && inside[inside.len() - 1].is_attached_repeat() && inside.len() == 2 {
                self.see(Sign::DoubleLoop, span);
            }
        }
    }

    /// Whether square or curly brackets hold what only an option or a loop would.
    fn is_shaped_like_option(&self, before: Option<&Token>, brackets: &[Token], behind: Option<&Token>) -> bool {
        // A file with a suffix for its options has no need of brackets for them.
        let is_square = brackets[0].mark == b'[' && !self.traits.is_set(DirectiveKind::Optional);
        let follows_name = before.is_some_and(Token::is_name);
        let is_in_parentheses = before.zip(behind).is_some_and(|(open, close)| (open.mark, close.mark) == (b'(', b')'));
        match &brackets[1..brackets.len() - 1] {
            [sign] if sign.is_punctuation() => is_square && b"-+;".contains(&sign.mark),
            [separator, item, ..] if separator.is_punctuation() && !separator.opens() => follows_name && item.is_name(),
            [group, _, bar, ..] if group.mark == b'(' => follows_name && bar.kind == Kind::Bar,
            [keyword, item, ..] if is_square && keyword.kind == Kind::Word && self.source.names_rule(item) => {
                let word = self.source.spelling(keyword);
                words::is_wordlike(&word.to_lowercase())
                    && !self.source.names_rule(keyword)
                    && !spellings::is_in(TOKEN_WORDS, word)
            }
            [_, ..] => is_square && is_in_parentheses,
            [] => false,
        }
    }

    fn word(&mut self, body: &[Token], at: usize) {
        let (token, word) = (&body[at], self.names.get(body[at].name));
        if self.source.is_head[token.name]
            || words::letter_length(word) == word.len()
            || words::USUAL_TOKENS.contains(&word)
            || self.is_declared(word)
            || self.traits.has(DirectiveKind::Split, word)
        {
            return;
        }
        if spellings::is_empty_word(word)
            || matches!(word, "null" | "nil")
            || self.traits.has(DirectiveKind::Epsilon, word)
        {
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
        let has_word = word.split(char::is_uppercase).any(|part| words::is_wordlike(part) && !self.is_declared(part))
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

/// The least and the most of `{2}`, `{0,1}` or `{1,}` at the start of the tokens, and how many tokens that is.
pub fn count_bounds(source: &Source, tokens: &[Token]) -> Option<(usize, Option<usize>, usize)> {
    let number = |token: &Token| source.spelling(token).parse::<usize>().ok();
    let close = tokens.iter().take(5).position(|token| token.mark == b'}').filter(|_| tokens[0].mark == b'{')?;
    let (least, most) = match &tokens[1..close] {
        [exact] => (number(exact)?, number(exact)),
        [least, comma] if comma.mark == b',' => (number(least)?, None),
        [comma, most] if comma.mark == b',' => (0, Some(number(most)?)),
        [least, comma, most] if comma.mark == b',' => (number(least)?, Some(number(most)?)),
        _ => return None,
    };
    Some((least, most, close + 1))
}

/// Whether the mark and the rule's own name before it are a whole alternative.
fn is_on_own_name(head: &Token, body: &[Token], mark: usize) -> bool {
    let is_edge = |token: Option<&Token>| token.is_none_or(|token| token.kind == Kind::Bar);
    let Some((name, before)) = body[..mark].split_last() else { return false };
    name.is_name() && name.name == head.name && is_edge(before.last()) && is_edge(body.get(mark + 1))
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
    Some(if mark.is_attached() || operand.closes() { Sign::Postfix } else { Sign::Infix })
}

/// A bar, or a slash that may be one.
fn separates(token: &Token) -> bool {
    token.kind == Kind::Bar || token.mark == b'/'
}
