//! The rules section of a yacc file.

use rustc_hash::FxHashSet;

use super::tree::NumberedReference;
use super::{Reader, starts_name};
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, prose};
use crate::base::text::{Span, indentation};
use crate::syntax::{AlternativeHints, Form, ItemKind, Mention, MidRuleAction};

struct Head {
    mention: Mention,
    label: Option<Span>,
    colon: Span,
}

/// What is known so far of the alternative being read.
#[derive(Default)]
struct Reading {
    hints: AlternativeHints,
    symbols: usize,
    /// The last action, while nothing has followed it.
    last_action: Option<Span>,
    /// The symbols that an action can refer to by their own names, since they have no label.
    unlabelled: Vec<Span>,
    labels: Vec<Span>,
    references: Vec<Span>,
}

impl Reading {
    /// A symbol or another action comes, so the last action is not the final one.
    fn continue_past_action(&mut self) {
        if let Some(span) = self.last_action.take() {
            let expected = std::mem::take(&mut self.hints.expected);
            self.hints.mid_rule_actions.push(MidRuleAction { symbols_before: self.symbols, span, expected });
        }
    }
}

impl Reader<'_, '_, '_> {
    /// Reads up to the second `%%`.
    pub(super) fn rules(&mut self) {
        let mut is_recovering = false;
        while let Some(c) = self.next_in_section() {
            let start = self.chars.at;
            if let Some(head) = self.head() {
                self.rule(&head);
                is_recovering = false;
            } else if c == '%' {
                self.declaration();
            } else if self.chars.eat(";").is_none() {
                let span = if starts_name(c) { self.name().span } else { self.chars.bump() };
                if !std::mem::replace(&mut is_recovering, true) {
                    let message = prose!("Expected a rule such as {} here.", Code("name: symbols ;"));
                    self.builder.syntax.note(DiagnosticCode::Syntax, Span::new(start, span.end()), message);
                }
            }
        }
    }

    fn next_in_section(&mut self) -> Option<char> {
        let next = self.chars.peek();
        if self.chars.rest().starts_with("%%") { None } else { next }
    }

    /// Reads `name:` or `name[label]:`, or leaves the scanner where it was.
    fn head(&mut self) -> Option<Head> {
        let start = self.chars.at;
        self.chars.rest().chars().next().filter(|&c| starts_name(c))?;
        let mention = self.name();
        let label = self.chars.peek().and_then(|_| self.label());
        let colon = self.chars.eat(":");
        if colon.is_none() {
            self.chars.at = start;
        }
        Some(Head { mention, label, colon: colon? })
    }

    fn rule(&mut self, head: &Head) {
        self.builder.open(head.colon);
        self.tree.labels.extend(head.label);
        let (mut end, mut terminator, mut reading) = (head.colon.end(), None, Reading::default());
        while let Some(c) = self.next_in_section() {
            let start = self.chars.at;
            // Bison lets a `|` carry on after the semicolon.
            if (terminator.is_some() && c != '|') || self.head().is_some() {
                self.chars.at = start;
                break;
            }
            terminator = None;
            match c {
                ';' => terminator = Some(self.chars.bump()),
                '|' => {
                    self.end_alternative(head, std::mem::take(&mut reading));
                    self.builder.bar(self.chars.bump());
                }
                _ => self.element(c, &mut reading),
            }
            end = self.chars.at;
        }
        self.end_alternative(head, reading);
        self.builder.define(head.mention, end, terminator);
    }

    /// Records the hints, and each `$name` that means a symbol as a mention of that symbol.
    fn end_alternative(&mut self, head: &Head, reading: Reading) {
        let (text, syntax) = (self.chars.text, &mut self.builder.syntax);
        if !reading.references.is_empty() {
            let own_head = head.label.is_none().then_some(&head.mention.span);
            let symbols: FxHashSet<&str> =
                reading.unlabelled.iter().chain(own_head).map(|span| span.of(text)).collect();
            for &span in reading.references.iter().filter(|span| symbols.contains(span.of(text))) {
                syntax.mentions.push(Mention { name: syntax.names.intern(span.of(text)), span });
            }
        }
        self.tree.labels.extend(reading.labels);
        syntax.hints.alternatives.push(reading.hints);
    }

    fn element(&mut self, c: char, reading: &mut Reading) {
        let start = self.chars.at;
        match c {
            '"' | '\'' => match self.chars.delimited(c as u8) {
                Ok(span) if span.len() == 2 => self.builder.item(span, ItemKind::Empty),
                Ok(span) => {
                    let literal = self.literal(span);
                    self.add_symbol(literal, Form::Quoted, reading);
                }
                Err(span) => self.builder.error(span, prose!("This quote is never closed.")),
            },
            'ε' | 'ϵ' => self.builder.item(self.chars.bump(), ItemKind::Empty),
            _ if starts_name(c) => {
                let name = self.name();
                self.add_symbol(name, Form::Bare, reading);
            }
            // Bison takes a stray comma for white space.
            ',' => _ = self.chars.bump(),
            '%' if self.chars.eat("%empty").is_some() => self.builder.item(self.chars.since(start), ItemKind::Empty),
            '%' | '{' | '<' | '[' => {
                self.builder.annotate();
                self.annotation(c, reading);
            }
            _ => {
                let span = self.chars.bump();
                self.builder.error(span, prose!("{} must be quoted to be a terminal.", Code(c.to_string())));
            }
        }
    }

    fn add_symbol(&mut self, symbol: Mention, form: Form, reading: &mut Reading) {
        reading.continue_past_action();
        reading.symbols += 1;
        reading.unlabelled.push(symbol.span);
        self.builder.item(symbol.span, ItemKind::Symbol(symbol.name, form));
    }

    fn annotation(&mut self, c: char, reading: &mut Reading) {
        let start = self.chars.at;
        match c {
            '<' => self.skip_tag(),
            '[' => match self.label() {
                Some(label) => {
                    reading.labels.push(label);
                    if reading.last_action.is_none() {
                        reading.unlabelled.pop();
                    }
                }
                None => self.builder.error(self.chars.bump(), prose!("This {} is never closed.", Code("["))),
            },
            '{' => {
                reading.continue_past_action();
                let (mut references, values_before) =
                    (Vec::new(), reading.symbols + reading.hints.mid_rule_actions.len());
                reading.last_action = self.braced_code(&mut references);
                for span in references {
                    if span.of(self.chars.text).starts_with(|c: char| c.is_ascii_digit()) {
                        self.tree.numbered_references.push(NumberedReference { number: span, values_before });
                    } else {
                        reading.references.push(span);
                    }
                }
                if reading.last_action.is_none() {
                    self.builder.error(Span::new(start, start + 1), prose!("This action is never closed."));
                    self.chars.at = self.next_head_line(start);
                }
            }
            _ => match self.keyword().as_str() {
                "prec" => {
                    reading.hints.precedence = self.symbol();
                    self.builder.syntax.mentions.extend(reading.hints.precedence);
                }
                keyword @ ("expect" | "expect-rr") => self.expectation(keyword, start, &mut reading.hints.expected),
                _ => _ = self.number(),
            },
        }
    }

    /// Where to go on after an unclosed action. After the second we give up, as each costs a pass over the file.
    fn next_head_line(&self, from: usize) -> usize {
        let text = self.chars.text;
        if self.builder.syntax.definitions.iter().any(|definition| definition.is_broken) {
            return text.len();
        }
        let is_head = |&(at, c): &(usize, char)| starts_name(c) && indentation(text, from + at) == Some("");
        text[from..].char_indices().find(is_head).map_or(text.len(), |(at, _)| from + at)
    }
}
