//! Recursive descent over Lezer's declarations, no deeper than `limits::NESTING`.

use std::cell::OnceCell;

use super::{Choice, Expression, File, Kind, Rule};
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Span, indentation, line_end, window};
use crate::syntax::builder::Builder;
use crate::syntax::scanner::Scanner;
use crate::syntax::{Mention, NoteKind, Repeat, literal_text};

pub fn parse(text: &str, builder: &mut Builder) -> File {
    let mut parser = Parser {
        scanner: Scanner::new(text),
        builder,
        file: File::default(),
        parameters: Vec::new(),
        error: None,
        is_annotated: false,
        depth: 0,
        lacks_brace: OnceCell::new(),
    };
    parser.declarations();
    parser.builder.syntax.comments = parser.scanner.comments;
    parser.file
}

struct Parser<'t, 'b, 'x> {
    scanner: Scanner<'t>,
    builder: &'b mut Builder<'x>,
    file: File,
    /// Of the rule being read, like the two fields below.
    parameters: Vec<Mention>,
    error: Option<(Span, Prose)>,
    is_annotated: bool,
    depth: usize,
    lacks_brace: OnceCell<bool>,
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '-' || (!c.is_ascii() && !c.is_whitespace())
}

/// Whether the text opens more braces than it closes.
fn lacks_brace(text: &str) -> bool {
    let (mut scanner, mut depth) = (Scanner::new(text), 0_isize);
    while let Some(c) = scanner.peek() {
        match c {
            '"' | '\'' => _ = scanner.delimited(c as u8),
            '$' | '!' if scanner.rest()[1..].starts_with('[') => _ = scanner.delimited(b']'),
            _ => {
                scanner.bump();
                depth += isize::from(c == '{') - isize::from(c == '}');
            }
        }
    }
    depth > 0
}

impl<'t> Parser<'t, '_, '_> {
    fn declarations(&mut self) {
        let mut open_skip_blocks = 0;
        let mut is_recovering = false;
        while let Some(c) = self.scanner.peek().filter(|_| !self.builder.is_refused()) {
            let start = self.scanner.at;
            let is_understood = match c {
                '@' => self.keyword(&mut open_skip_blocks),
                '}' if open_skip_blocks > 0 => {
                    open_skip_blocks -= 1;
                    self.scanner.eat("}").is_some()
                }
                // A directive of ours, which is read elsewhere.
                '%' => {
                    self.scanner.at = line_end(self.scanner.text, start);
                    true
                }
                _ if is_name_char(c) => self.rule().is_some(),
                _ => self.scanner.bump().is_empty(),
            };
            if !is_understood && !is_recovering {
                let span =
                    Span::new(start, start + window(self.scanner.since(start).of(self.scanner.text), 0, 80).len());
                let message = prose!("Expected a rule such as {} here.", Code("name { symbols }"));
                self.builder.syntax.note(NoteKind::Error, span, message);
            }
            is_recovering =
                !is_understood || (is_recovering && !self.scanner.since(start).of(self.scanner.text).ends_with('}'));
        }
    }

    fn keyword(&mut self, open_skip_blocks: &mut usize) -> bool {
        self.scanner.bump();
        match self.word() {
            "top" => {
                let head = self.scanner.peek().filter(|&c| is_name_char(c)).and_then(|_| self.rule());
                self.builder.syntax.starts.extend(head);
                return head.is_some();
            }
            "skip" => {
                let Some(opener) = self.scanner.eat("{") else { return false };
                self.parameters.clear();
                let (body, _) = self.bracketed(opener, "}");
                self.file.skipped.push(body);
                if let Some((span, message)) = self.error.take() {
                    self.builder.syntax.note(NoteKind::Error, span, message);
                }
                *open_skip_blocks += usize::from(self.scanner.eat("{").is_some());
            }
            "tokens" => return self.token_block(),
            "local" => return self.word() == "tokens" && self.token_block(),
            "external" => {
                let kind = self.word();
                self.skip_import();
                return !matches!(kind, "tokens" | "specialize" | "extend") || self.token_block();
            }
            "context" => self.skip_import(),
            "precedence" | "dialects" => return self.scanner.peek() == Some('{') && self.scanner.skip_nested('{', '}'),
            "detectDelim" => {}
            _ => return false,
        }
        true
    }

    /// Skips `name from "module"`, with a `{ token }` before it for a specializer.
    fn skip_import(&mut self) {
        while let Some(c) = self.scanner.peek().filter(|&c| c != '@') {
            match c {
                '"' | '\'' => {
                    _ = self.scanner.delimited(c as u8);
                    return;
                }
                _ if is_name_char(c) => _ = self.mention(),
                _ => _ = self.scanner.bump(),
            }
        }
    }

    /// Declares each name at the top level of the block as a token, and skips the bodies.
    fn token_block(&mut self) -> bool {
        if self.scanner.eat("{").is_none() {
            return false;
        }
        let mut depth = 1;
        while let Some(c) = self.scanner.peek() {
            match c {
                '"' | '\'' => _ = self.scanner.delimited(c as u8),
                '$' | '!' if self.scanner.rest()[1..].starts_with('[') => _ = self.scanner.delimited(b']'),
                '[' => _ = self.scanner.skip_nested('[', ']'),
                '@' => drop((self.scanner.bump(), self.word())),
                _ if is_name_char(c) => {
                    let mention = self.mention();
                    self.builder.syntax.declared_tokens.extend((depth == 1).then_some(mention));
                }
                _ => {
                    self.scanner.bump();
                    depth += i32::from(c == '{' || c == '<') - i32::from(c == '}' || c == '>');
                    if depth == 0 {
                        return true;
                    }
                }
            }
        }
        false
    }

    fn rule(&mut self) -> Option<Mention> {
        self.parameters.clear();
        let head = self.mention();
        self.skip_properties();
        if self.scanner.eat("<").is_some() {
            while self.scanner.peek().is_some_and(is_name_char) {
                let parameter = self.name();
                self.parameters.push(parameter);
                self.scanner.eat(",");
            }
            self.scanner.eat(">")?;
            self.skip_properties();
        }
        let opener = self.scanner.eat("{")?;
        self.is_annotated = !self.parameters.is_empty();
        let (body, closer) = self.bracketed(opener, "}");
        let written_end =
            body.last().map_or(opener, |(lead, items)| items.last().map_or(*lead, |item| item.span)).end();
        self.file.rules.push(Rule {
            head,
            parameters: std::mem::take(&mut self.parameters),
            body,
            closer,
            end: closer.map_or(written_end, Span::end),
            error: self.error.take(),
            is_annotated: self.is_annotated,
        });
        Some(head)
    }

    fn bracketed(&mut self, opener: Span, closer: &str) -> (Choice, Option<Span>) {
        let choice = self.choice(opener);
        (choice, self.close(opener, closer))
    }

    fn close(&mut self, opener: Span, closer: &str) -> Option<Span> {
        let found = self.scanner.eat(closer);
        if found.is_none() {
            self.error.get_or_insert((opener, prose!("This {} is never closed.", Code(opener.of(self.scanner.text)))));
        }
        found
    }

    fn choice(&mut self, lead: Span) -> Choice {
        let mut choice = vec![(lead, Vec::new())];
        self.depth += 1;
        if self.depth > limits::NESTING {
            self.builder.refuse_nesting();
            self.scanner.at = self.scanner.text.len();
        }
        while let Some(c) = self.scanner.peek().filter(|c| !"})>,".contains(*c) && !self.is_at_next_rule()) {
            if c == '|' {
                choice.push((self.scanner.bump(), Vec::new()));
            } else if let (Some(expression), Some((_, items))) = (self.repeated(c), choice.last_mut()) {
                items.push(expression);
            }
        }
        self.depth -= 1;
        choice
    }

    /// Bodies are mostly indented, so if a brace is missing, a definition at the margin ends the rule above.
    fn is_at_next_rule(&self) -> bool {
        if indentation(self.scanner.text, self.scanner.at) != Some("") {
            return false;
        }
        let line = window(self.scanner.text, self.scanner.at, 200);
        let behind_name = line.trim_start_matches(is_name_char);
        let is_head = behind_name.len() < line.len() && behind_name.trim_start().starts_with(['{', '[', '<']);
        (is_head && line.contains('{') && *self.lacks_brace.get_or_init(|| lacks_brace(self.scanner.text)))
            || (line.starts_with('@') && !line.starts_with("@spec") && !line.starts_with("@extend"))
    }

    fn repeated(&mut self, c: char) -> Option<Expression> {
        let start = self.scanner.at;
        let (kind, end) = self.primary(c)?;
        let mut expression = Expression { span: Span::new(start, end), kind };
        for depth in self.depth.. {
            let Some(repeat) = self.scanner.peek().and_then(|c| Repeat::of_operator(c.try_into().ok()?)) else { break };
            if depth > limits::NESTING {
                self.builder.refuse_nesting();
                break;
            }
            let span = expression.span.cover(self.scanner.bump());
            expression = Expression { span, kind: Kind::Repeated(Box::new(expression), repeat) };
        }
        Some(expression)
    }

    /// An expression without its operators, and where it ends.
    fn primary(&mut self, c: char) -> Option<(Kind, usize)> {
        let kind = match c {
            '"' | '\'' => match self.scanner.delimited(c as u8) {
                Ok(span) => Kind::Literal(literal_text(&self.scanner.text[span.start() + 1..span.end() - 1]).into()),
                Err(span) => return self.fail(span, prose!("This quote is never closed.")),
            },
            '$' | '!' if self.scanner.rest()[1..].starts_with('[') => {
                self.scanner.delimited(b']').ok()?;
                Kind::Characters
            }
            '!' | '~' => {
                self.is_annotated = true;
                self.scanner.bump();
                self.word();
                return None;
            }
            '(' => {
                let opener = self.scanner.bump();
                return Some(self.group(opener, ")"));
            }
            '@' => return self.specialized(),
            '[' => return self.inline_rule(),
            _ if is_name_char(c) => return self.named(),
            _ => {
                let span = self.scanner.bump();
                return self.fail(span, prose!("{} must be quoted to be a terminal.", Code(c.to_string())));
            }
        };
        Some((kind, self.scanner.at))
    }

    fn named(&mut self) -> Option<(Kind, usize)> {
        let name = self.mention();
        match self.scanner.peek() {
            Some('[' | '{') => {
                // The name of an inline rule is no symbol.
                self.builder.syntax.mentions.pop_if(|last| last.span == name.span);
                self.inline_rule()
            }
            Some('<') => self.arguments().map(|(arguments, end)| (Kind::Call(name, arguments), end)),
            _ => Some((Kind::Name(name), name.span.end())),
        }
    }

    /// An inline rule only names a tree node, and several may share a name, so it is read as a group.
    fn inline_rule(&mut self) -> Option<(Kind, usize)> {
        self.is_annotated = true;
        self.skip_properties();
        let opener = self.scanner.eat("{")?;
        Some(self.group(opener, "}"))
    }

    fn group(&mut self, opener: Span, closer: &str) -> (Kind, usize) {
        let (choice, closer) = self.bracketed(opener, closer);
        let closer = closer.unwrap_or(Span::at(self.scanner.at));
        (Kind::Group(choice, closer), closer.end())
    }

    fn specialized(&mut self) -> Option<(Kind, usize)> {
        let start = self.scanner.bump().start();
        if !matches!(self.word(), "specialize" | "extend") {
            return Some((Kind::Characters, self.scanner.at));
        }
        let keyword = self.scanner.since(start);
        self.skip_properties();
        match self.arguments() {
            // With one argument, that is the value.
            Some((mut arguments, end)) => {
                arguments.truncate(2);
                let value = arguments.pop()?;
                Some((Kind::Specialized { token: arguments.pop().unwrap_or_default(), value }, end))
            }
            None => self.fail(keyword, prose!("Expected {} after this.", Code("<token, value>"))),
        }
    }

    fn arguments(&mut self) -> Option<(Vec<Choice>, usize)> {
        self.is_annotated = true;
        let opener = self.scanner.eat("<")?;
        let mut arguments = vec![self.choice(opener)];
        while let Some(comma) = self.scanner.eat(",") {
            arguments.push(self.choice(comma));
        }
        Some((arguments, self.close(opener, ">")?.end()))
    }

    fn skip_properties(&mut self) {
        if self.scanner.peek() == Some('[') {
            self.scanner.skip_nested('[', ']');
        }
    }

    fn fail<T>(&mut self, span: Span, message: Prose) -> Option<T> {
        self.error.get_or_insert((span, message));
        None
    }

    fn word(&mut self) -> &'t str {
        self.scanner.peek();
        self.scanner.take_while(is_name_char).of(self.scanner.text)
    }

    fn name(&mut self) -> Mention {
        let span = self.scanner.take_while(is_name_char);
        Mention { name: self.builder.syntax.names.intern(span.of(self.scanner.text)), span }
    }

    /// Reads a name, and records it for references unless it is a template's parameter.
    fn mention(&mut self) -> Mention {
        let mention = self.name();
        if self.parameters.iter().take(limits::NESTING).all(|parameter| parameter.name != mention.name) {
            self.builder.syntax.mentions.push(mention);
        }
        mention
    }
}
