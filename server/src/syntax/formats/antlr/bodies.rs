//! Recursive descent over the bodies of ANTLR's rules, no deeper than `limits::NESTING`.

use super::declarations::Parser;
use super::{Alternative, Element, Kind, Word, is_name_char};
use crate::base::limits;
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::literals::literal_value;
use crate::syntax::{Pattern, Repeat, take_character};

impl Parser<'_> {
    pub fn body(&mut self, colon: Span) -> Vec<Alternative> {
        let mut body = self.alternatives(colon, 0);
        while let Some(stray) = self.chars.eat(")") {
            self.fail(stray, prose!("This {} closes nothing.", Code(")")));
            self.rule.end = stray.end();
            body.extend(self.alternatives(stray, 0));
        }
        body
    }

    fn alternatives(&mut self, lead: Span, depth: usize) -> Vec<Alternative> {
        let after =
            |lead| Alternative { lead, elements: Vec::new(), commands: Vec::new(), label: None, options: Vec::new() };
        let (mut done, mut current) = (Vec::new(), after(lead));
        while let Some(c) = self.chars.peek().filter(|&c| c != ';' && c != ')' && !self.is_at_next_rule()) {
            let start = self.chars.at;
            match c {
                '|' => done.push(std::mem::replace(&mut current, after(self.chars.bump()))),
                '-' if self.chars.eat("->").is_some() => current.commands = self.commands(start),
                _ if self.annotation(c, &mut current) => self.rule.is_annotated = true,
                _ => current.elements.extend(self.repeated(depth)),
            }
            // Looking for an operator has passed the white space and the comments behind an element.
            let element_end = current.elements.last().map(|last| last.span).filter(|last| last.start() >= start);
            self.rule.end = self.rule.end.max(element_end.map_or(self.chars.at, Span::end));
        }
        done.push(current);
        done
    }

    /// With a semicolon missing, the head of the next rule ends this one.
    fn is_at_next_rule(&mut self) -> bool {
        let start = self.chars.at;
        let is_head = self.word().is_some_and(|word| {
            word.text == "fragment" || (self.chars.eat(":").is_some() && !self.chars.rest().starts_with(':'))
        });
        self.chars.at = start;
        is_head
    }

    /// Reads a label, an action, a predicate or an option, if one is here.
    fn annotation(&mut self, c: char, alternative: &mut Alternative) -> bool {
        let start = self.chars.at;
        match c {
            '{' => {
                self.code('{', '}');
                let is_predicate = self.chars.rest().trim_start().starts_with('?') && self.chars.eat("?").is_some();
                self.rule.has_predicate |= is_predicate;
                self.rule.has_action |= !is_predicate;
            }
            '<' => {
                let option = self.option();
                let is_first = alternative.elements.is_empty() && !self.chars.text[..start].trim_end().ends_with('?');
                if is_first { alternative.options.extend(option) } else { self.rule.element_options.extend(option) }
            }
            '[' if !self.rule.is_lexical() => _ = self.code('[', ']'),
            '#' => {
                self.chars.bump();
                alternative.label = self.word();
            }
            // What a block declares, as in `( options { … } : a | b )`.
            ':' => _ = self.chars.bump(),
            '@' => _ = self.named_action(),
            _ => {
                let Some(word) = self.word() else { return false };
                if word.text == "options" && self.chars.peek() == Some('{') {
                    self.options();
                } else if self.chars.eat("=>").is_none()
                    && self.chars.eat("=").or_else(|| self.chars.eat("+=")).is_some()
                {
                    self.rule.labels.push(word);
                } else {
                    self.chars.at = start;
                    return false;
                }
            }
        }
        true
    }

    fn option(&mut self) -> Option<Word> {
        let span = self.code('<', '>')?;
        Some(Word {
            text: span.of(self.chars.text).replace(|c: char| c.is_whitespace() || c == '<' || c == '>', ""),
            span,
        })
    }

    /// `skip, type(NAME)`
    fn commands(&mut self, arrow: usize) -> Vec<(Word, Word)> {
        const COMMANDS: [&str; 7] = ["skip", "more", "type", "channel", "mode", "pushMode", "popMode"];
        if !self.rule.is_lexical() {
            self.file.is_older_version |= self.chars.peek() == Some('^');
            self.fail(
                Span::new(arrow, arrow + 2),
                prose!("Only a lexer rule can have a command behind {}.", Code("->")),
            );
        }
        let mut commands = Vec::new();
        while let Some(command) = self.word() {
            if !COMMANDS.iter().any(|known| known.eq_ignore_ascii_case(&command.text)) {
                self.fail(command.span, prose!("{} is no lexer command.", Code(&command.text)));
            }
            let argument = self.chars.eat("(").and_then(|_| {
                let word = self.word()?;
                self.chars.eat(")")?;
                Some(word)
            });
            commands.push((command, argument.unwrap_or_default()));
            if self.chars.eat(",").is_none() {
                break;
            }
        }
        commands
    }

    fn repeated(&mut self, depth: usize) -> Option<Element> {
        let inner = self.atom(depth)?;
        if self.chars.peek() == Some('<') {
            let option = self.option();
            self.rule.element_options.extend(option);
        } else if self.chars.peek() == Some('[') && !self.rule.is_lexical() {
            self.code('[', ']');
        }
        let Some(repeat) = self.chars.peek().and_then(|c| Repeat::of_operator(c.try_into().ok()?)) else {
            return Some(inner);
        };
        let operator = self.chars.bump();
        let lazy_mark = self.chars.eat("?");
        self.rule.is_annotated |= lazy_mark.is_some();
        let span = inner.span.cover(lazy_mark.unwrap_or(operator));
        Some(Element { span, kind: Kind::Repeated { inner: inner.into(), repeat, is_lazy: lazy_mark.is_some() } })
    }

    fn atom(&mut self, depth: usize) -> Option<Element> {
        if depth > limits::NESTING {
            (self.file.is_too_deep, self.chars.at) = (true, self.chars.text.len());
        }
        let (c, start) = (self.chars.peek()?, self.chars.at);
        let kind = match c {
            '\'' => return self.literal_or_range(),
            '[' => Kind::Characters(Pattern::character_set(self.delimited(b']', "set")?)),
            '(' => {
                let opener = self.chars.bump();
                let inner = self.alternatives(opener, depth + 1);
                let closer = self.chars.eat(")").unwrap_or_else(|| {
                    self.fail(opener, prose!("This {} is never closed.", Code("(")));
                    Span::at(self.rule.end.max(opener.end()))
                });
                return Some(Element { span: opener.cover(closer), kind: Kind::Group(inner, closer) });
            }
            '~' => {
                let sign = self.chars.bump();
                let inner = self.atom(depth + 1)?;
                return Some(Element { span: sign.cover(inner.span), kind: Kind::Not(inner.into()) });
            }
            '.' => {
                self.chars.bump();
                Kind::Any
            }
            _ if is_name_char(c) => Kind::Name(self.word()?.text),
            _ => {
                let span = self.chars.bump();
                self.fail(
                    span,
                    match c {
                        '?' | '*' | '+' => prose!("{} has nothing before it to apply to.", Code(c.to_string())),
                        '"' => prose!("ANTLR's literals stand in single quotes."),
                        _ => prose!("{} must be quoted to be a terminal.", Code(c.to_string())),
                    },
                );
                return None;
            }
        };
        Some(Element { span: self.chars.since(start), kind })
    }

    fn literal_or_range(&mut self) -> Option<Element> {
        let start = self.chars.at;
        let (mut first, span) = (self.delimited(b'\'', "quote")?, self.chars.since(start));
        if self.chars.eat("..").is_none() {
            if first.is_empty() {
                self.fail(span, prose!("A literal cannot be empty. For the empty string, write nothing."));
                return None;
            }
            return Some(Element { span, kind: Kind::Literal(literal_value(first)) });
        }
        self.chars.peek().filter(|&c| c == '\'')?;
        let mut last = self.delimited(b'\'', "quote")?;
        let range = Pattern::range(take_character(&mut first), take_character(&mut last));
        Some(Element { span: self.chars.since(start), kind: Kind::Characters(range) })
    }
}

impl<'t> Parser<'t> {
    /// What stands between the opener here and its closer.
    fn delimited(&mut self, closer: u8, noun: &str) -> Option<&'t str> {
        let span = self
            .chars
            .delimited(closer)
            .map_err(|span| self.fail(span, prose!("This {noun} is never closed.")))
            .ok()?;
        self.chars.text.get(span.start() + 1..span.end() - 1)
    }
}
