//! Recursive descent over the bodies of ANTLR's rules, no deeper than `limits::NESTING`.

use super::declarations::Parser;
use super::written::Label;
use super::{Alternative, Element, Kind, Word, is_name_char, is_token_name};
use crate::base::codes::DiagnosticCode;
use crate::base::limits;
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::literals::literal_value;
use crate::syntax::{Note, Pattern, Repeat, take_character};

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
        let after = |lead| Alternative {
            lead,
            elements: Vec::new(),
            commands: Vec::new(),
            actions: Vec::new(),
            label: None,
            options: Vec::new(),
        };
        let (mut done, mut current) = (Vec::new(), after(lead));
        while let Some(c) = self.chars.peek().filter(|&c| c != ';' && c != ')' && !self.is_at_next_rule()) {
            let start = self.chars.at;
            if c != '|'
                && let Some(last) = current.label.as_ref().or(current.commands.last().map(|(command, _)| command))
            {
                self.fail(
                    last.span,
                    prose!("Nothing but {} or {} can follow this. Is one of them missing?", Code("|"), Code(";")),
                );
            }
            match c {
                '|' => done.push(std::mem::replace(&mut current, after(self.chars.bump()))),
                '-' if self.chars.eat("->").is_some() => current.commands = self.commands(start),
                _ if self.annotation(c, &mut current, depth) => self.rule.is_annotated = true,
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
            if word.text == "mode" {
                return self.word().is_some();
            }
            word.text == "fragment" || (self.chars.eat(":").is_some() && !self.chars.rest().starts_with(':'))
        });
        self.chars.at = start;
        is_head
    }

    /// Reads an action, a predicate, an option or the label of the alternative, if one is here.
    fn annotation(&mut self, c: char, alternative: &mut Alternative, depth: usize) -> bool {
        let start = self.chars.at;
        let is_first = alternative.elements.is_empty() && alternative.actions.is_empty();
        // What a block declares, as in `( options { … } : a | b )`.
        let opens_block = is_first && alternative.lead.of(self.chars.text) == "(";
        match c {
            '{' => {
                alternative.actions.extend(self.code('{', '}'));
                let is_predicate = self.chars.rest().trim_start().starts_with('?') && self.chars.eat("?").is_some();
                self.rule.has_predicate |= is_predicate;
                self.rule.has_action |= !is_predicate;
                let end = self.chars.at;
                if is_predicate && let Some(gate) = self.chars.eat("=>") {
                    let note = Note::new(
                        DiagnosticCode::Discouraged,
                        gate,
                        prose!("A predicate needs no {} in ANTLR 4.", Code("=>")),
                    );
                    self.file.faults.push(note.cure_by_removing(self.chars.text, gate));
                } else if self.chars.peek() == Some('<') {
                    self.element_option();
                } else {
                    self.chars.at = end;
                }
            }
            '<' => {
                alternative.options.extend(self.option());
                if !is_first || self.rule.is_lexical() {
                    self.fault(
                        self.chars.since(start),
                        prose!("An option must start an alternative of a parser rule, or follow an element."),
                    );
                }
            }
            '#' => {
                let sign = self.chars.bump();
                alternative.label = self.word();
                alternative.label.iter().for_each(|label| self.check_name(label));
                if alternative.label.is_none() {
                    self.fail(sign, prose!("Expected the name of the alternative after {}.", Code("#")));
                } else if depth > 0 || self.rule.is_lexical() {
                    self.fault(
                        self.chars.since(start),
                        prose!("Only an outermost alternative of a parser rule can have a label."),
                    );
                }
            }
            ':' if opens_block => {
                let colon = self.chars.bump();
                if self.rule.is_lexical() && self.chars.text[..colon.start()].trim_end().ends_with('(') {
                    self.fault(colon, prose!("In a lexer rule, a group cannot start with {}.", Code(":")));
                }
            }
            '@' if opens_block => _ = self.named_action(),
            _ if opens_block && self.keyword("options") => {
                if self.chars.peek() != Some('{') {
                    self.chars.at = start;
                    return false;
                }
                let options = self.options().unwrap_or_default();
                self.rule.options.extend(options);
            }
            _ => return false,
        }
        true
    }

    /// `name=` or `name+=`, if that is here.
    fn label(&mut self) -> Option<Box<Label>> {
        let start = self.chars.at;
        let name = self.word();
        let Some((name, sign)) =
            name.and_then(|name| Some((name, self.chars.eat("=").or_else(|| self.chars.eat("+="))?)))
        else {
            self.chars.at = start;
            return None;
        };
        self.check_name(&name);
        if self.rule.is_lexical() {
            let note = Note::new(
                DiagnosticCode::MisplacedElement,
                name.span.cover(sign),
                prose!("A lexer rule cannot have labels."),
            );
            self.file.faults.push(note.cure_by_removing(self.chars.text, name.span.cover(sign)));
        }
        self.rule.is_annotated = true;
        self.rule.labels.push(name.clone());
        Some(Label { name, is_list: sign.len() == 2 }.into())
    }

    fn element_option(&mut self) {
        let option = self.option();
        self.rule.element_options.extend(option);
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
        if !self.rule.is_lexical() {
            self.file.is_older_version |= self.chars.peek() == Some('^');
            self.fail(
                Span::new(arrow, arrow + 2),
                prose!("Only a lexer rule can have a command behind {}.", Code("->")),
            );
        }
        let mut commands = Vec::new();
        loop {
            let Some(command) = self.word() else {
                self.fail(self.chars.since(arrow), prose!("Expected a command such as {} after this.", Code("skip")));
                break;
            };
            let argument = self.chars.eat("(").map(|_| self.word().zip(self.chars.eat(")")).map(|(word, _)| word));
            if let Some(None) = argument {
                self.fail(command.span, prose!("The parentheses of a command hold one name or number."));
            }
            commands.push((command, argument.flatten().unwrap_or_default()));
            if self.chars.eat(",").is_none() {
                break;
            }
        }
        commands
    }

    fn repeated(&mut self, depth: usize) -> Option<Element> {
        let label = self.label();
        if let Some(label) = &label
            && self.chars.peek().is_none_or(|c| matches!(c, '|' | ')' | ';'))
        {
            self.fail(label.name.span, prose!("This label has nothing behind it."));
            return None;
        }
        let mut inner = Element { label, ..self.atom(depth)? };
        if matches!(&inner.kind, Kind::Name(name) if !is_token_name(name)) && !self.rule.is_lexical() {
            inner.arguments = self.code('[', ']');
        }
        if self.chars.peek() == Some('<') && !matches!(inner.kind, Kind::Group(..) | Kind::Characters(_)) {
            self.element_option();
        }
        let Some(repeat) = self.chars.peek().and_then(|c| Repeat::of_operator(c.try_into().ok()?)) else {
            return Some(inner);
        };
        let operator = self.chars.bump();
        let lazy_mark = self.chars.eat("?");
        self.rule.is_annotated |= lazy_mark.is_some();
        let span = inner.span.cover(lazy_mark.unwrap_or(operator));
        Some(Element::new(span, Kind::Repeated { inner: inner.into(), repeat, is_lazy: lazy_mark.is_some() }))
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
                return Some(Element::new(opener.cover(closer), Kind::Group(inner, closer)));
            }
            '~' => {
                let sign = self.chars.bump();
                if self.chars.peek().is_none_or(|c| matches!(c, '|' | ')' | ';')) {
                    self.fail(sign, prose!("{} has nothing behind it to apply to.", Code("~")));
                    return None;
                }
                let inner = self.atom(depth + 1)?;
                return Some(Element::new(sign.cover(inner.span), Kind::Not(inner.into())));
            }
            '.' => {
                self.chars.bump();
                Kind::Any
            }
            _ if is_name_char(c) => {
                let name = self.word()?;
                self.check_name(&name);
                Kind::Name(name.text)
            }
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
        Some(Element::new(self.chars.since(start), kind))
    }

    fn literal_or_range(&mut self) -> Option<Element> {
        let start = self.chars.at;
        let (mut first, span) = (self.delimited(b'\'', "quote")?, self.chars.since(start));
        if self.chars.eat("..").is_none() {
            if first.is_empty() {
                self.fail(span, prose!("A literal cannot be empty. For the empty string, write nothing."));
                return None;
            }
            return Some(Element::new(span, Kind::Literal(literal_value(first))));
        }
        if self.chars.peek() != Some('\'') {
            self.fail(self.chars.since(start), prose!("This range has no last character."));
            return None;
        }
        let mut last = self.delimited(b'\'', "quote")?;
        let range = Pattern::range(take_character(&mut first), take_character(&mut last));
        Some(Element::new(self.chars.since(start), Kind::Characters(range)))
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
