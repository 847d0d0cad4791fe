//! Reads the rules section of a yacc or Bison file. Actions, precedence and code are skipped.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::scanner::{Scanner, string_value};
use super::{DirectiveKind, Family, Form, ItemKind, Mention, NameId, Notation, NoteKind};
use crate::base::prose::{Code, prose};
use crate::base::text::{Span, indentation, line_end, window};

pub fn read(text: &str, builder: &mut Builder) {
    builder.syntax.notation = Notation { family: Family::Yacc, terminator: Some(b';'), ..Notation::default() };
    // Bison's own `%start` and `%token` have a richer form, and are read below.
    let is_bisons = |kind| matches!(kind, DirectiveKind::Start | DirectiveKind::Token);
    builder.syntax.directives.retain(|directive| directive.in_comment || !is_bisons(directive.kind));
    let mut reader = Reader { scanner: Scanner::new(text), builder, aliases: FxHashMap::default(), end_token: None };
    if text.contains("%%") {
        reader.declarations();
    }
    reader.rules();
    reader.join_aliases();
    reader.builder.syntax.comments = reader.scanner.comments;
}

struct Reader<'t, 'b, 'x> {
    scanner: Scanner<'t>,
    builder: &'b mut Builder<'x>,
    /// `%token PLUS "+"` makes the string another spelling of the name.
    aliases: FxHashMap<NameId, NameId>,
    /// The token numbered 0, which is the end of input.
    end_token: Option<NameId>,
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_' || c == '.'
}

impl Reader<'_, '_, '_> {
    fn declarations(&mut self) {
        while let Some(c) = self.scanner.peek() {
            if self.scanner.eat("%%").is_some() {
                return;
            } else if self.scanner.eat("%{").is_some() {
                self.scanner.skip_past("%}");
            } else if self
                .scanner
                .eat("%lex")
                .filter(|_| self.scanner.rest().starts_with(char::is_whitespace))
                .is_some()
            {
                // Jison keeps its lexer, which has a `%%` of its own, in the same file.
                self.scanner.skip_past("/lex");
            } else if c == '%' {
                self.declaration();
            } else {
                self.scanner.bump();
            }
        }
    }

    fn declaration(&mut self) {
        self.scanner.bump();
        let keyword = self.scanner.take_while(|c| c.is_alphanumeric() || c == '-' || c == '_').of(self.scanner.text);
        if DirectiveKind::named(keyword).is_some_and(DirectiveKind::takes_sentence) {
            self.scanner.at = line_end(self.scanner.text, self.scanner.at);
        }
        let declares_tokens = matches!(keyword, "token" | "term" | "left" | "right" | "nonassoc" | "precedence");
        let names_symbols = declares_tokens || matches!(keyword, "start" | "type" | "nterm" | "destructor" | "printer");
        let mut last_token = None;
        while let Some(c) = self.scanner.peek().filter(|&c| c != '%' && c != ';') {
            match c {
                '{' => _ = self.scanner.skip_nested('{', '}'),
                '<' => self.skip_tag(),
                '"' | '\'' => {
                    let alias = self.scanner.delimited(c as u8).ok().map(|span| self.string_name(span));
                    if let (Some(alias), Some(token), "token") = (alias, last_token.take(), keyword) {
                        self.aliases.extend((c == '"').then_some((alias, token)));
                    }
                }
                // `_("text")` is an alias that gets translated.
                '_' if self.scanner.eat("_(").is_some() => {}
                _ if starts_name(c) => {
                    let mention = self.name();
                    let syntax = &mut self.builder.syntax;
                    syntax.mentions.extend(names_symbols.then_some(mention));
                    syntax.declared_tokens.extend(declares_tokens.then_some(mention));
                    syntax.starts.extend((keyword == "start").then_some(mention));
                    last_token = Some(mention.name).filter(|_| declares_tokens);
                }
                _ if c.is_ascii_digit() => {
                    if self.scanner.take_while(char::is_alphanumeric).of(self.scanner.text) == "0" {
                        self.end_token = last_token.or(self.end_token);
                    }
                }
                _ => _ = self.scanner.bump(),
            }
        }
    }

    fn rules(&mut self) {
        let mut is_recovering = false;
        while let Some(c) = self.scanner.peek().filter(|_| !self.scanner.rest().starts_with("%%")) {
            let start = self.scanner.at;
            if let Some((head, colon)) = self.head() {
                self.rule(head, colon);
                is_recovering = false;
            } else if c == '%' {
                self.declaration();
            } else if self.scanner.eat(";").is_none() {
                let span = if starts_name(c) { self.name().span } else { self.scanner.bump() };
                if !std::mem::replace(&mut is_recovering, true) {
                    let message = prose!("Expected a rule such as {} here.", Code("name: symbols ;"));
                    self.builder.syntax.note(NoteKind::Error, Span::new(start, span.end()), message);
                }
            }
        }
    }

    /// Reads `name:` or `name[reference]:`, or leaves the scanner where it was.
    fn head(&mut self) -> Option<(Mention, Span)> {
        let start = self.scanner.at;
        self.scanner.rest().chars().next().filter(|&c| starts_name(c))?;
        let head = self.name();
        self.skip_reference();
        let colon = self.scanner.eat(":");
        if colon.is_none() {
            self.scanner.at = start;
        }
        Some((head, colon?))
    }

    fn rule(&mut self, head: Mention, colon: Span) {
        self.builder.open(colon);
        let (mut end, mut terminator) = (colon.end(), None);
        while let Some(c) = self.scanner.peek().filter(|_| !self.scanner.rest().starts_with("%%")) {
            let start = self.scanner.at;
            // Bison lets a `|` carry on after the semicolon.
            if (terminator.is_some() && c != '|') || self.head().is_some() {
                self.scanner.at = start;
                break;
            }
            terminator = None;
            match c {
                ';' => terminator = Some(self.scanner.bump()),
                '|' => self.builder.bar(self.scanner.bump()),
                _ => self.element(c),
            }
            end = self.scanner.at;
        }
        self.builder.define(head, end, terminator);
    }

    fn element(&mut self, c: char) {
        let start = self.scanner.at;
        match c {
            '"' | '\'' => match self.scanner.delimited(c as u8) {
                Ok(span) if span.len() == 2 => self.builder.item(span, ItemKind::Empty),
                Ok(span) => {
                    let name = self.string_name(span);
                    self.builder.item(span, ItemKind::Symbol(name, Form::Quoted));
                }
                Err(span) => self.builder.error(span, prose!("This quote is never closed.")),
            },
            'ε' | 'ϵ' => self.builder.item(self.scanner.bump(), ItemKind::Empty),
            _ if starts_name(c) => {
                let Mention { name, span } = self.name();
                self.builder.item(span, ItemKind::Symbol(name, Form::Bare));
            }
            '%' if self.scanner.eat("%empty").is_some() => {
                self.builder.item(self.scanner.since(start), ItemKind::Empty)
            }
            '%' | '{' | '<' | '[' => {
                self.builder.annotate();
                self.annotation(c);
            }
            _ => {
                let span = self.scanner.bump();
                self.builder.error(span, prose!("{} must be quoted to be a terminal.", Code(c.to_string())));
            }
        }
    }

    fn annotation(&mut self, c: char) {
        let start = self.scanner.at;
        match c {
            '<' => self.skip_tag(),
            '[' if self.skip_reference() => {}
            '[' => self.builder.error(self.scanner.bump(), prose!("This {} is never closed.", Code("["))),
            '{' if self.scanner.skip_nested('{', '}') => {}
            '{' => {
                self.builder.error(Span::new(start, start + 1), prose!("This action is never closed."));
                self.scanner.at = self.next_head_line(start);
            }
            _ => {
                self.scanner.bump();
                let keyword = self.scanner.take_while(|c| c.is_alphabetic() || c == '-' || c == '?');
                match self.scanner.peek() {
                    Some(c) if keyword.of(self.scanner.text) == "prec" && starts_name(c) => {
                        let mention = self.name();
                        self.builder.syntax.mentions.push(mention);
                    }
                    Some(c @ ('"' | '\'')) => _ = self.scanner.delimited(c as u8),
                    _ => _ = self.scanner.take_while(|c| c.is_ascii_digit()),
                }
            }
        }
    }

    /// Where to go on after an unclosed action. After the second we give up, as each costs a pass over the file.
    fn next_head_line(&self, from: usize) -> usize {
        let text = self.scanner.text;
        if self.builder.syntax.definitions.iter().any(|definition| definition.is_broken) {
            return text.len();
        }
        let is_head = |&(at, c): &(usize, char)| starts_name(c) && indentation(text, from + at) == Some("");
        text[from..].char_indices().find(is_head).map_or(text.len(), |(at, _)| from + at)
    }

    fn skip_reference(&mut self) -> bool {
        self.skip_within_line('[', ']')
    }

    fn skip_tag(&mut self) {
        if !self.skip_within_line('<', '>') {
            self.scanner.bump();
        }
    }

    fn skip_within_line(&mut self, open: char, close: char) -> bool {
        if self.scanner.peek() != Some(open) {
            return false;
        }
        let mut line = Scanner::new(window(self.scanner.text, self.scanner.at, 200));
        let is_closed = line.skip_nested(open, close);
        self.scanner.at += if is_closed { line.at } else { 0 };
        is_closed
    }

    fn name(&mut self) -> Mention {
        let start = self.scanner.at;
        self.scanner.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '-'));
        // Textbook names such as `E'` turn up in yacc-like files; `a'+'` is a name and a terminal.
        let primes = self.scanner.rest().len() - self.scanner.rest().trim_start_matches('\'').len();
        if self.scanner.rest()[primes..].chars().next().is_none_or(|c| c.is_whitespace() || c == ':' || c == ';')
            && self.scanner.rest()[primes..].chars().nth(1) != Some('\'')
        {
            self.scanner.at += primes;
        }
        let span = self.scanner.since(start);
        Mention { name: self.builder.syntax.names.intern(span.of(self.scanner.text)), span }
    }

    fn string_name(&mut self, quoted: Span) -> NameId {
        let inside = Span::new(quoted.start() + 1, quoted.end() - 1).of(self.scanner.text);
        self.builder.syntax.names.intern(&string_value(inside))
    }

    fn join_aliases(&mut self) {
        for item in &mut self.builder.syntax.items {
            let ItemKind::Symbol(name, form) = &mut item.kind else { continue };
            if item.span.of(self.scanner.text).starts_with('"') {
                *name = self.aliases.get(name).copied().unwrap_or(*name);
            }
            if Some(*name) == self.end_token
                && (*form == Form::Bare || item.span.of(self.scanner.text).starts_with('"'))
            {
                item.kind = ItemKind::End;
            }
        }
    }
}
