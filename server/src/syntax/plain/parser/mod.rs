//! Reads each rule's body in the notation that was found.

mod operators;
mod punctuation;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Extent;
use super::token::{Kind, Token};
use super::{Source, guesses, lexical, words};
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::builder::{Builder, Piece};
use crate::syntax::{DirectiveKind, Family, Form, Item, ItemKind, Mention, NameId, Notation};

pub fn parse(source: &Source, builder: &mut Builder) {
    let heads = source.outline.rules.iter().map(|rule| source.tokens[rule.head].span.len());
    let declared = builder.syntax.arguments(DirectiveKind::Token).map(|token| token.span.len());
    let longest = heads.chain(declared).chain(words::USUAL_TOKENS.map(str::len)).max().unwrap_or(0);
    let mut parser = Parser {
        source,
        longest_piece: longest.min(words::LONGEST_PIECE),
        notation: builder.syntax.notation.clone(),
        declared: builder.syntax.arguments(DirectiveKind::Token).map(|token| token.name).collect(),
        is_plain: source.is_head.clone(),
        literal_parentheses: FxHashSet::default(),
        run_together: FxHashMap::default(),
        unquoted_marks: Vec::new(),
        exceptions: Vec::new(),
        has_patterns: false,
        builder,
    };
    source.outline.rules.iter().for_each(|rule| parser.rule(rule));
    lexical::mark(&mut parser.builder.syntax, source.terminals_from, parser.has_patterns);
    parser.report_guesses();
}

/// Whether the token at `at` is all of its alternative.
pub fn stands_alone(body: &[Token], at: usize, notation: &Notation) -> bool {
    let is_ebnf = notation.family == Family::Ebnf;
    let is_break = |right: &Token| notation.lines_are_alternatives && right.starts_line();
    (at == 0 || is_bar(&body[at - 1], notation) || (is_ebnf && body[at - 1].opens()) || is_break(&body[at]))
        && body.get(at + 1).is_none_or(|next| is_bar(next, notation) || (is_ebnf && next.closes()) || is_break(next))
}

fn is_bar(token: &Token, notation: &Notation) -> bool {
    token.kind == Kind::Bar || (notation.slash_is_bar && token.mark == b'/')
}

/// A known name, a quoted word, an ε or a spaced bar, which is all that most rules hold. `Parser::element` would
/// read them alike, but more slowly.
#[inline]
fn plain_piece(token: &Token, text: &[u8], is_plain: &[bool]) -> Option<Piece> {
    let kind = match token.kind {
        Kind::Word if is_plain[token.name] => ItemKind::Symbol(token.name, Form::Bare),
        Kind::Angle if is_plain[token.name] => ItemKind::Symbol(token.name, Form::Angled),
        Kind::Quoted if text[token.span.start() + 1] != b' ' => ItemKind::Symbol(token.name, Form::Quoted),
        Kind::Empty => ItemKind::Empty,
        Kind::Bar if text.get(token.span.end()) == Some(&b' ') => return Some(Piece::Bar(token.span)),
        _ => return None,
    };
    Some(Piece::Item(Item { span: token.span, kind }))
}

struct Parser<'a, 'b, 't> {
    source: &'a Source<'a>,
    builder: &'b mut Builder<'t>,
    notation: Notation,
    declared: FxHashSet<NameId>,
    longest_piece: usize,
    /// The names known to be one symbol wherever they stand, which is nearly all.
    is_plain: Vec<bool>,
    /// Positions in the current body.
    literal_parentheses: FxHashSet<usize>,
    run_together: FxHashMap<NameId, Vec<Span>>,
    unquoted_marks: Vec<Span>,
    has_patterns: bool,
    /// The `-` of each `a - b` whose right side is still being read, with the bracket that it stands in.
    exceptions: Vec<(Span, Option<Span>)>,
}

impl Parser<'_, '_, '_> {
    fn rule(&mut self, rule: &Extent) {
        let tokens = self.source.tokens;
        let (head, body) = (&tokens[rule.head], &tokens[rule.body.clone()]);
        let head = Mention { name: head.name, span: head.span };
        let opener =
            if rule.body.start - 1 == rule.head { Span::at(head.span.end()) } else { tokens[rule.body.start - 1].span };
        let (end, terminator) = (tokens[rule.body.end - 1].span.end(), rule.terminator.map(|at| tokens[at].span));
        let is_list = self.notation.lines_are_alternatives && body.first().is_some_and(Token::starts_line);
        let (text, is_plain) = (self.source.text.as_bytes(), self.is_plain.as_slice());
        let pieces = body.iter().map(|token| plain_piece(token, text, is_plain));
        if !is_list && let Some(alternatives) = self.builder.flat_body(opener, pieces) {
            return self.builder.add_definition(head, alternatives, end, terminator);
        }
        self.builder.open(opener);
        self.body(body, is_list);
        self.builder.define(head, end, terminator);
    }

    /// In a list, each line is an alternative.
    #[inline(never)]
    fn body(&mut self, body: &[Token], is_list: bool) {
        self.find_literal_parentheses(body);
        let mut at = 0;
        while let Some(token) = body.get(at) {
            if is_list
                && at > 0
                && token.starts_line()
                && self.builder.open_bracket().is_none()
                && self.builder.last_item().is_some()
                && token.kind != Kind::Bar
            {
                self.builder.bar(Span::at(token.span.start()));
            }
            at += self.element(body, at);
            if !self.exceptions.is_empty() {
                self.end_exception(&body[at - 1], body.get(at));
            }
        }
        for (minus, _) in self.exceptions.drain(..) {
            self.builder.error(minus, prose!("Nothing follows this {}.", Code("-")));
        }
    }

    /// Reads what starts at `at`, and returns how many tokens that took.
    fn element(&mut self, body: &[Token], at: usize) -> usize {
        let token = &body[at];
        match token.kind {
            Kind::Word if self.is_plain[token.name] => {
                self.builder.item(token.span, ItemKind::Symbol(token.name, Form::Bare))
            }
            Kind::Word if self.notation.commas_join && body.get(at + 1).is_some_and(|next| next.mark == b'*') => {
                return self.counted(body, at);
            }
            Kind::Word => self.word(body, at),
            Kind::Angle if !self.is_plain[token.name] && self.is_empty(body, at) => {
                self.builder.item(token.span, ItemKind::Empty)
            }
            Kind::Angle => self.builder.item(token.span, ItemKind::Symbol(token.name, Form::Angled)),
            Kind::Quoted => self.quoted(token),
            Kind::Pattern => {
                self.has_patterns = true;
                self.builder.item(token.span, ItemKind::Symbol(token.name, Form::Pattern));
            }
            Kind::Empty => self.builder.item(token.span, ItemKind::Empty),
            Kind::Bar | Kind::Operator(_) | Kind::Mark => return self.punctuation(body, at),
        }
        1
    }

    fn quoted(&mut self, token: &Token) {
        let Some(rule) = self.source.rule_between_quotes(token, &self.builder.syntax.names) else {
            return self.builder.item(token.span, ItemKind::Symbol(token.name, Form::Quoted));
        };
        let (start, end) = (token.span.start(), token.span.end());
        self.bare_terminal(Span::new(start, start + 1));
        self.builder.item(Span::new(start + 2, end - 2), ItemKind::Symbol(rule, Form::Bare));
        self.bare_terminal(Span::new(end - 1, end));
    }

    fn names_rule(&self, spelling: &str) -> bool {
        self.source.rule_spelt(spelling, &self.builder.syntax.names).is_some()
    }

    fn is_declared(&self, spelling: &str) -> bool {
        !self.declared.is_empty()
            && self.builder.syntax.names.find(spelling).is_some_and(|name| self.declared.contains(&name))
    }

    fn is_empty(&self, body: &[Token], at: usize) -> bool {
        let token = &body[at];
        let spelling =
            if token.is_name() { self.builder.syntax.names.get(token.name) } else { token.span.of(self.source.text) };
        if self.notation.empty_word.as_deref() == Some(spelling) {
            return true;
        }
        let is_pinned =
            || self.is_declared(spelling) || self.builder.syntax.arguments(DirectiveKind::Epsilon).next().is_some();
        words::is_empty_word(spelling)
            && !is_pinned()
            && (stands_alone(body, at, &self.notation) || spelling.eq_ignore_ascii_case("epsilon"))
    }

    fn word(&mut self, body: &[Token], at: usize) {
        let token = &body[at];
        if self.is_empty(body, at) {
            return self.builder.item(token.span, ItemKind::Empty);
        }
        let spelling = token.span.of(self.source.text);
        let pieces = if self.declared.contains(&token.name) || spelling.starts_with('\\') {
            Vec::new()
        } else {
            self.pieces(spelling)
        };
        if pieces.len() < 2 {
            self.is_plain[token.name] =
                !words::is_empty_word(spelling) && !spelling.starts_with(|c: char| c.is_ascii_digit());
            return self.builder.item(token.span, ItemKind::Symbol(token.name, Form::Bare));
        }
        if self.notation.family != Family::Compact {
            self.run_together.entry(token.name).or_default().push(token.span);
        }
        let mut start = token.span.start();
        for piece in pieces {
            let span = Span::new(start, start + piece.len());
            let name = self.builder.syntax.names.intern_word(piece);
            self.builder.item(
                span,
                if words::is_epsilon_piece(piece) { ItemKind::Empty } else { ItemKind::Symbol(name, Form::Bare) },
            );
            start = span.end();
        }
    }

    /// The symbols that are run together in a word with no rule; fewer than two if it is one symbol.
    fn pieces<'w>(&self, word: &'w str) -> Vec<&'w str> {
        if self.notation.family == Family::Compact {
            let is_whole =
                |piece: &str| words::USUAL_TOKENS.contains(&piece) || self.names_rule(piece) || self.is_declared(piece);
            return words::split(word, self.longest_piece, is_whole).collect();
        }
        if let Some((left, right)) = word.split_once('-').filter(|_| self.notation.family == Family::Bnf) {
            return if self.names_rule(left) && self.names_rule(right) { vec![left, "-", right] } else { Vec::new() };
        }
        if !word.starts_with(char::is_uppercase) || !self.names_rule(&word[..words::letter_length(word)]) {
            return Vec::new();
        }
        let pieces: Vec<&str> =
            words::split(word, self.longest_piece, |piece| words::is_letter_name(piece) && self.names_rule(piece))
                .collect();
        if pieces.iter().all(|piece| self.names_rule(piece)) { pieces } else { Vec::new() }
    }

    /// ISO's `3 * symbol`.
    fn counted(&mut self, body: &[Token], at: usize) -> usize {
        const MOST: usize = 100;
        let Ok(count) = body[at].span.of(self.source.text).parse::<usize>() else {
            self.word(body, at);
            return 1;
        };
        if count > MOST || !body.get(at + 2).is_some_and(Token::is_symbol) {
            let message = prose!("A count can repeat one symbol, up to {MOST} times. Give the rest a rule of its own.");
            self.builder.error(body[at].span.cover(body[at + 1].span), message);
            return 2;
        }
        self.builder.annotate();
        let symbol = &body[at + 2];
        let form = if symbol.is_name() { Form::Bare } else { Form::Quoted };
        (0..count).for_each(|_| self.builder.item(symbol.span, ItemKind::Symbol(symbol.name, form)));
        3
    }

    fn report_guesses(&mut self) {
        let text = self.source.text;
        let mut words: Vec<Vec<Span>> = std::mem::take(&mut self.run_together).into_values().collect();
        words.sort();
        for places in words {
            let word = places[0].of(text);
            let pieces = self.pieces(word);
            guesses::run_together(&mut self.builder.syntax, &places, word, &pieces);
        }
        let syntax = &mut self.builder.syntax;
        // In a lexical rule a bare mark is part of a pattern, and in a broken one the error says enough.
        let is_in_sound_rule =
            |span: &&Span| syntax.definition_at(span.start()).is_some_and(|rule| !rule.is_lexical && !rule.is_broken);
        if let Some(&span) = self.unquoted_marks.iter().find(is_in_sound_rule) {
            guesses::unquoted_mark(syntax, span, span.of(text));
        }
    }
}
