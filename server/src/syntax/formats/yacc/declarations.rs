//! The declarations of a yacc file: tokens, precedence, the start, and what steers the parser's construction.

use super::{LrType, Reader, starts_name};
use crate::base::text::line_end;
use crate::syntax::{Associativity, Count, DirectiveKind, Expected, Level, Mention};

impl Reader<'_, '_, '_> {
    /// Reads up to the first `%%`, and past it.
    pub(super) fn declarations(&mut self) {
        while let Some(c) = self.chars.peek() {
            if let Some(mark) = self.chars.eat("%%") {
                self.tree.section_mark = Some(mark);
                return;
            } else if self.chars.eat("%{").is_some() {
                self.prologue();
            } else if c == '%' {
                self.declaration();
            } else {
                self.chars.bump();
            }
        }
    }

    pub(super) fn declaration(&mut self) {
        let start = self.chars.at;
        let keyword = self.keyword();
        let hints = &mut self.builder.syntax.hints;
        match keyword.as_str() {
            "lex" => {
                // Jison keeps its lexer, which has a `%%` of its own, in the same file.
                self.builder.syntax.conventions.profile = &super::profile::JISON;
                self.chars.skip_past("/lex");
                return;
            }
            "token" | "term" => return self.tokens(),
            "left" => return self.level(start, Associativity::Left),
            "right" => return self.level(start, Associativity::Right),
            "nonassoc" | "binary" => return self.level(start, Associativity::Nonassoc),
            "precedence" => return self.level(start, Associativity::Unstated),
            "glr-parser" => self.tree.is_glr = true,
            "default-prec" | "no-default-prec" => hints.needs_explicit_precedence = keyword != "default-prec",
            "expect" | "expect-rr" => {
                let mut expected = self.tree.expected;
                self.expectation(&keyword, start, &mut expected);
                self.tree.expected = expected;
            }
            "define" => self.variable(),
            ours if DirectiveKind::named(ours).is_some_and(DirectiveKind::takes_sentence) => {
                self.chars.at = line_end(self.chars.text, self.chars.at);
            }
            _ => {}
        }
        let names_symbols = matches!(keyword.as_str(), "start" | "type" | "nterm" | "destructor" | "printer");
        while let Some(argument) = self.argument(names_symbols) {
            if let Argument::Symbol(mention) = argument {
                self.builder.syntax.mentions.push(mention);
                self.builder.syntax.starts.extend((keyword == "start").then_some(mention));
            }
        }
    }

    /// `%token <type> NAME 258 "alias"`, where all but the name may be left out.
    fn tokens(&mut self) {
        let mut last_token = None;
        while let Some(argument) = self.argument(true) {
            match (argument, last_token) {
                (Argument::Symbol(alias), Some(token)) if alias.span.of(self.chars.text).starts_with('"') => {
                    self.aliases.insert(alias.name, token);
                    self.builder.syntax.mentions.push(alias);
                    last_token = None;
                }
                (Argument::Symbol(token), _) => {
                    self.declare(token);
                    last_token = Some(token.name);
                }
                (Argument::Zero, Some(token)) => self.builder.syntax.hints.end_token = Some(token),
                _ => {}
            }
        }
    }

    fn level(&mut self, start: usize, associativity: Associativity) {
        let mut level = Level { associativity, span: self.chars.since(start), tokens: Vec::new() };
        while let Some(argument) = self.argument(true) {
            match (argument, level.tokens.last()) {
                (Argument::Symbol(token), _) => {
                    self.declare(token);
                    level.span = level.span.cover(token.span);
                    level.tokens.push(token);
                }
                (Argument::Zero, Some(token)) => self.builder.syntax.hints.end_token = Some(token.name),
                _ => {}
            }
        }
        self.builder.syntax.hints.levels.push(level);
    }

    /// A literal needs no declaration, so here it is only mentioned.
    fn declare(&mut self, token: Mention) {
        let is_name = token.span.of(self.chars.text).starts_with(starts_name);
        self.builder.syntax.mentions.push(token);
        self.builder.syntax.declared_tokens.extend(is_name.then_some(token));
    }

    /// Reads the number behind `%expect` or `%expect-rr`, which began at `start`.
    pub(super) fn expectation(&mut self, keyword: &str, start: usize, expected: &mut Expected) {
        let Some(number) = self.number() else { return };
        let count = Some(Count { number, span: self.chars.since(start) });
        if keyword == "expect" { expected.shift_reduce = count } else { expected.reduce_reduce = count }
    }

    pub(super) fn number(&mut self) -> Option<usize> {
        self.chars.peek().filter(char::is_ascii_digit)?;
        let digits = self.chars.take_while(char::is_alphanumeric).of(self.chars.text);
        match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
            Some(hexadecimal) => usize::from_str_radix(hexadecimal, 16).ok(),
            None => digits.parse().ok(),
        }
    }

    /// `%define NAME VALUE`, where the value may be bare, quoted, in braces, or left out.
    fn variable(&mut self) {
        let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '.' | '-' | '_');
        self.chars.peek();
        let name = self.chars.take_while(is_in_word).of(self.chars.text).replace('_', "-");
        self.chars.peek();
        let value = self.chars.rest().strip_prefix(['"', '{']).unwrap_or(self.chars.rest());
        let value = value.split(|c| !is_in_word(c)).next().unwrap_or_default();
        let hints = &mut self.builder.syntax.hints;
        match (name.as_str(), value) {
            ("lr.type", "ielr") => self.tree.lr_type = LrType::Ielr,
            ("lr.type", "canonical-lr") => self.tree.lr_type = LrType::Canonical,
            ("lr.keep-unreachable-state" | "lr.keep-unreachable-states", _) => {
                hints.keeps_unreachable_states = value != "false";
            }
            _ => {}
        }
    }

    /// The next part of a declaration, or `None` at its end. Words and strings are symbols only if it `names_symbols`.
    fn argument(&mut self, names_symbols: bool) -> Option<Argument> {
        match self.chars.peek().filter(|&c| c != '%' && c != ';')? {
            '{' => _ = self.braced_code(&mut Vec::new()),
            '<' => self.skip_tag(),
            // `_("text")` is an alias that gets translated.
            '_' if self.chars.eat("_(").is_some() => {}
            c if c.is_ascii_digit() => {
                return Some(if self.number() == Some(0) { Argument::Zero } else { Argument::Other });
            }
            quote @ ('"' | '\'') if !names_symbols => _ = self.chars.delimited(quote as u8),
            c if names_symbols && (starts_name(c) || c == '"' || c == '\'') => {
                return Some(self.symbol().map_or(Argument::Other, Argument::Symbol));
            }
            _ => _ = self.chars.bump(),
        }
        Some(Argument::Other)
    }
}

enum Argument {
    Symbol(Mention),
    /// The number that makes a token the end of input.
    Zero,
    Other,
}
