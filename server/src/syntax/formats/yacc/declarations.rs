//! The declarations of a yacc file: tokens, precedence, the start, and what steers the parser's construction.

use super::{Argument, ArgumentKind, Declaration, Dialect, LrType, Reader, SYNTAX, starts_name};
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, prose};
use crate::base::text::{Edit, Span, line_end, line_start};
use crate::syntax::{Associativity, Count, DirectiveKind, Expected, Level, Mention, Note};

impl Reader<'_, '_, '_> {
    /// Reads up to the first `%%`, and past it.
    pub(super) fn declarations(&mut self) {
        while let Some(c) = self.chars.peek() {
            let start = self.chars.at;
            if let Some(mark) = self.chars.eat("%%") {
                self.tree.section_mark = Some(mark);
                return;
            } else if self.chars.rest().starts_with("%{") {
                self.prologue();
            } else if c == '%' {
                self.declaration(false);
            } else if let Some(head) = self.peek_head() {
                let note = Note::new(SYNTAX, head, prose!("The rules must come after a line with {}.", Code("%%")));
                let mark = self.line_at(line_start(self.chars.text, start), "%%");
                return self.tree.faults.push(note.cure(prose!("Add {}", Code("%%")), mark));
            } else if self.chars.eat(";").is_none() {
                let stray = self.arguments().last().map_or(self.chars.at, |last| last.span.end());
                let is_code = self.tree.dialect == Dialect::Jison && c == '{';
                if stray > start && !is_code {
                    let line = Span::new(start, stray.min(line_end(self.chars.text, start)));
                    self.fault(
                        line,
                        prose!(
                            "Expected a declaration such as {} here. Code goes between {} and {}.",
                            Code("%token NAME"),
                            Code("%{"),
                            Code("%}")
                        ),
                    );
                }
            }
        }
    }

    pub(super) fn declaration(&mut self, is_among_rules: bool) {
        let (name, keyword) = self.keyword();
        let is_jisons = self.tree.dialect == Dialect::Jison;
        if name == "lex" && is_jisons {
            // Jison keeps its lexer, which has a `%%` of its own, in the same file.
            if !self.chars.skip_past("/lex") {
                self.fault(keyword, prose!("This lexer has no {} at its end.", Code("/lex")));
            }
            self.tree.lexer = Some(self.chars.since(keyword.start()));
            return;
        } else if is_jisons
            && !matches!(name.as_str(), "start" | "left" | "right" | "nonassoc" | "options" | "parse-param" | "ebnf")
        {
            return self.ignored_by_jison(&name, keyword);
        }
        let arguments = if DirectiveKind::named(&name).is_some_and(DirectiveKind::takes_sentence) {
            let start = self.chars.at;
            self.chars.at = line_end(self.chars.text, start);
            vec![Argument { kind: ArgumentKind::Other, span: self.chars.since(start) }]
        } else {
            self.arguments()
        };
        let declaration = Declaration { name, keyword, arguments, is_among_rules };
        if is_among_rules && self.tree.dialect == Dialect::Bison && self.chars.peek() != Some(';') {
            let note =
                Note::new(SYNTAX, keyword, prose!("Among the rules, a declaration must end with {}.", Code(";")));
            self.tree.faults.push(note.cure(prose!("Add {}", Code(";")), Edit::insert(declaration.span().end(), ";")));
        }
        self.obey(&declaration);
        self.tree.declarations.push(declaration);
    }

    /// Jison passes over the line of any keyword that it does not know.
    pub(super) fn ignored_by_jison(&mut self, name: &str, keyword: Span) {
        self.chars.at = line_end(self.chars.text, self.chars.at);
        let rest = self.chars.text[keyword.end()..self.chars.at].trim();
        let is_harmless = match name {
            "precedence" | "binary" => false,
            "empty" => rest.is_empty() || rest.starts_with('/'),
            _ => self.tree.section_mark.is_none(),
        };
        if !is_harmless {
            let message = prose!(
                "Jison does not know {}, and passes over the rest of this line.",
                Code(keyword.of(self.chars.text))
            );
            let note = Note::new(DiagnosticCode::NoEffect, keyword, message);
            self.tree.faults.push(if name == "precedence" {
                note.cure_by_writing("%right")
            } else {
                note.cure_by_removing(self.chars.text, keyword)
            });
        }
    }

    fn obey(&mut self, declaration: &Declaration) {
        let hints = &mut self.builder.syntax.hints;
        match declaration.name.as_str() {
            "token" => self.tokens(declaration),
            "left" => self.level(declaration, Associativity::Left),
            "right" => self.level(declaration, Associativity::Right),
            "nonassoc" => self.level(declaration, Associativity::Nonassoc),
            "precedence" => self.level(declaration, Associativity::Unstated),
            "glr-parser" => self.tree.is_glr = true,
            "ebnf" => self.has_operators = true,
            "default-prec" | "no-default-prec" => hints.needs_explicit_precedence = declaration.name != "default-prec",
            "expect" | "expect-rr" => note_expectation(declaration, &mut self.tree.expected),
            "define" => self.variable(declaration),
            "skeleton" => {
                self.tree.is_glr |= declaration.symbols().any(|name| name.of(self.chars.text).starts_with("\"glr"))
            }
            "start" | "type" | "nterm" | "destructor" | "printer" => {
                for span in declaration.symbols() {
                    let mention = self.mention(span);
                    self.builder.syntax.mentions.push(mention);
                    self.builder.syntax.starts.extend((declaration.name == "start").then_some(mention));
                }
            }
            _ => {}
        }
    }

    /// `%token <type> NAME 258 "alias"`, where all but the name may be left out.
    fn tokens(&mut self, declaration: &Declaration) {
        let mut last_token = None;
        for argument in &declaration.arguments {
            match (argument.kind, last_token) {
                (ArgumentKind::String | ArgumentKind::Translated, Some(token))
                    if self.tree.dialect != Dialect::Goyacc =>
                {
                    let alias = self.mention(argument.span);
                    self.aliases.insert(alias.name, token);
                    self.builder.syntax.mentions.push(alias);
                    last_token = None;
                }
                (ArgumentKind::Number(0), Some(token)) => self.builder.syntax.hints.end_token = Some(token),
                _ if argument.is_symbol() => last_token = Some(self.declare(argument.span).name),
                _ => {}
            }
        }
    }

    fn level(&mut self, declaration: &Declaration, associativity: Associativity) {
        let mut level = Level { associativity, span: declaration.keyword, tokens: Vec::new() };
        for argument in &declaration.arguments {
            match (argument.kind, level.tokens.last()) {
                (ArgumentKind::Number(0), Some(token)) => self.builder.syntax.hints.end_token = Some(token.name),
                _ if argument.is_symbol() => {
                    level.span = level.span.cover(argument.span);
                    level.tokens.push(self.declare(argument.span));
                }
                _ => {}
            }
        }
        self.builder.syntax.hints.levels.push(level);
    }

    /// A literal needs no declaration, so here it is only mentioned.
    fn declare(&mut self, span: Span) -> Mention {
        let token = self.mention(span);
        self.builder.syntax.mentions.push(token);
        self.builder.syntax.declared_tokens.extend(span.of(self.chars.text).starts_with(starts_name).then_some(token));
        token
    }

    /// `%define NAME VALUE`, where the value may be bare, quoted, in braces, or left out.
    fn variable(&mut self, declaration: &Declaration) {
        let written = |position: usize| {
            declaration.arguments.get(position).map_or("", |argument| argument.span.of(self.chars.text))
        };
        match (written(0).replace('_', "-").as_str(), written(1).trim_matches(['"', '{', '}']).trim()) {
            ("lr.type", "ielr") => self.tree.lr_type = LrType::Ielr,
            ("lr.type", "canonical-lr") => self.tree.lr_type = LrType::Canonical,
            ("lr.keep-unreachable-state" | "lr.keep-unreachable-states", value) => {
                self.builder.syntax.hints.keeps_unreachable_states = value != "false";
            }
            _ => {}
        }
    }

    fn arguments(&mut self) -> Vec<Argument> {
        let mut arguments = Vec::new();
        while let Some(c) = self.chars.peek().filter(|&c| c != '%' && self.peek_head().is_none()) {
            match c {
                ';' if self.tree.dialect == Dialect::Byacc => _ = self.chars.bump(),
                ';' => break,
                _ => arguments.extend(self.argument(c)),
            }
        }
        arguments
    }

    /// Always consumes some text. `None` if that is of no account, or has had its error.
    pub(super) fn argument(&mut self, c: char) -> Option<Argument> {
        let start = self.chars.at;
        let (kind, span) = match c {
            '{' => (ArgumentKind::Code, self.code_argument()?),
            '<' if self.tree.dialect == Dialect::Jison => return self.tag().and(None),
            '<' => (ArgumentKind::Tag, self.tag()?),
            '_' if self.chars.rest().starts_with("_(\"") => {
                self.chars.at += 2;
                let string = self.quoted()?;
                let kind =
                    if self.chars.rest().starts_with(')') { ArgumentKind::Translated } else { ArgumentKind::Other };
                self.chars.eat(")");
                (kind, string)
            }
            '"' => (ArgumentKind::String, self.quoted()?),
            '\'' => (ArgumentKind::Character, self.quoted()?),
            ',' => {
                return self.comma().then_some(Argument { kind: ArgumentKind::Other, span: self.chars.since(start) });
            }
            '=' => (ArgumentKind::Equals, self.chars.bump()),
            _ if c.is_ascii_digit() => {
                let digits = self.chars.take_while(|c| c.is_alphanumeric() || c == '_').of(self.chars.text);
                let number = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
                    Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
                    None => digits.parse(),
                };
                let number = number.ok().filter(|&number| number < i32::MAX.unsigned_abs());
                (
                    number.map_or(ArgumentKind::Other, |number| ArgumentKind::Number(number as usize)),
                    self.chars.since(start),
                )
            }
            _ if starts_name(c) => (ArgumentKind::Name, self.name()),
            _ => (ArgumentKind::Other, self.chars.bump()),
        };
        (kind != ArgumentKind::Other || self.tree.dialect != Dialect::Jison).then_some(Argument { kind, span })
    }

    fn code_argument(&mut self) -> Option<Span> {
        let (text, start) = (self.chars.text, self.chars.at);
        self.braced_code(&mut Vec::new()).or_else(|| {
            // Where it should have ended: before the next declaration.
            self.chars.at = text[self.chars.at..].find("\n%").map_or(text.len(), |length| self.chars.at + length + 1);
            let note = Note::new(SYNTAX, Span::new(start, start + 1), prose!("This {} is never closed.", Code("{")));
            self.tree.faults.push(note.cure(prose!("Close it with {}", Code("}")), self.line_at(self.chars.at, "}")));
            Some(self.chars.since(start))
        })
    }

    /// Moves past a comma, which most tools take for white space, and says whether this one does not.
    pub(super) fn comma(&mut self) -> bool {
        let comma = self.chars.bump();
        if self.tree.dialect == Dialect::Bison {
            let note = Note::new(DiagnosticCode::NoEffect, comma, prose!("Bison takes this comma for white space."));
            let spacing = if self.chars.rest().starts_with(char::is_whitespace) { "" } else { " " };
            self.tree.faults.push(note.cure(prose!("Remove the comma"), Edit::replace(comma, spacing)));
        }
        self.tree.dialect == Dialect::Goyacc && self.tree.section_mark.is_some()
    }
}

pub fn note_expectation(declaration: &Declaration, expected: &mut Expected) {
    let Some(&Argument { kind: ArgumentKind::Number(number), span }) = declaration.arguments.first() else { return };
    let count = Some(Count { number, span: declaration.keyword.cover(span) });
    if declaration.name == "expect" { expected.shift_reduce = count } else { expected.reduce_reduce = count }
}
