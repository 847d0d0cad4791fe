//! The rules section of a yacc file.

use rustc_hash::FxHashSet;

use super::code::references_in;
use super::declarations::note_expectation;
use super::{Action, Declaration, Dialect, Part, Production, Reader, SYNTAX, Target, starts_name};
use crate::base::codes::DiagnosticCode;
use crate::base::index::Id;
use crate::base::prose::{Code, prose};
use crate::base::text::{Edit, Span, indentation, line_end, next_line};
use crate::syntax::directives::keyword_at;
use crate::syntax::{AlternativeHints, Form, ItemKind, Mention, MidRuleAction, Note, Repeat};

struct Head {
    name: Span,
    label: Option<Span>,
    colon: Span,
}

/// What is known so far of the alternative being read.
struct Reading {
    written: Production,
    hints: AlternativeHints,
    symbols: usize,
    /// A `<type>` that waits for its action.
    tag: Option<Span>,
}

impl Reading {
    fn new(head: &Head, lead: Span) -> Self {
        let written =
            Production { head: head.name, head_label: head.label, lead, parts: Vec::new(), marks: Vec::new() };
        Self { written, hints: AlternativeHints::default(), symbols: 0, tag: None }
    }

    fn add(&mut self, span: Span, action: Option<Action>) {
        // Something comes behind the last action, so that is not the final one.
        if let Some(&Part { span, action: Some(_), .. }) = self.written.parts.last() {
            let expected = std::mem::take(&mut self.hints.expected);
            self.hints.mid_rule_actions.push(MidRuleAction { symbols_before: self.symbols, span, expected });
        }
        self.symbols += usize::from(action.is_none());
        self.written.parts.push(Part { span, label: None, action });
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
            } else if self.chars.rest().starts_with("%{") {
                let code = self.prologue();
                if !matches!(self.tree.dialect, Dialect::Byacc | Dialect::Goyacc) || !self.tree.productions.is_empty() {
                    self.fault(
                        Span::new(code.start(), code.start() + 2),
                        prose!("Such code must stand above the first {}.", Code("%%")),
                    );
                }
            } else if c == '%' {
                self.declaration(true);
                self.chars.eat(";");
            } else if let Some(semicolon) = self.chars.eat(";") {
                if !is_recovering {
                    let note = Note::new(SYNTAX, semicolon, prose!("This {} ends no rule.", Code(";")));
                    self.tree.faults.push(note.cure_by_removing(self.chars.text, semicolon));
                }
            } else {
                let span = if starts_name(c) { self.name() } else { self.chars.bump() };
                if self.tree.dialect == Dialect::Jison && !starts_name(c) && !"|:'\"{".contains(c) {
                    self.tree.faults.push(Note::new(
                        DiagnosticCode::NoEffect,
                        span,
                        prose!("Jison passes over {} here.", Code(c.to_string())),
                    ));
                } else if !std::mem::replace(&mut is_recovering, true) {
                    let message = prose!("Expected a rule such as {} here.", Code("name: symbols ;"));
                    self.builder.syntax.note(SYNTAX, Span::new(start, span.end()), message);
                }
            }
        }
    }

    fn next_in_section(&mut self) -> Option<char> {
        let next = self.chars.peek();
        if self.chars.rest().starts_with("%%") { None } else { next }
    }

    /// Reads `name:` or `name[label]:`, or leaves the reader as it was.
    fn head(&mut self) -> Option<Head> {
        let (start, faults) = (self.chars.at, self.tree.faults.len());
        self.chars.rest().chars().next().filter(|&c| starts_name(c))?;
        let name = self.name();
        let label = if self.chars.peek() == Some('[') { self.label() } else { None };
        while self.tree.dialect == Dialect::Byacc && self.chars.eat(";").or_else(|| self.chars.eat(",")).is_some() {}
        let colon = self.chars.eat(":");
        if colon.is_none() {
            self.chars.at = start;
            self.tree.faults.truncate(faults);
        }
        Some(Head { name, label, colon: colon? })
    }

    /// The name of the rule that starts here, if one does.
    pub(super) fn peek_head(&mut self) -> Option<Span> {
        let (start, faults) = (self.chars.at, self.tree.faults.len());
        let head = self.head();
        self.chars.at = start;
        self.tree.faults.truncate(faults);
        head.map(|head| head.name)
    }

    /// For Bison, a declaration ends a rule as the next rule does.
    fn is_before_declaration(&self) -> bool {
        const KEYWORDS: &str = "code destructor left nonassoc nterm precedence printer right start token type union";
        self.tree.dialect == Dialect::Bison
            && self.chars.rest().starts_with('%')
            && KEYWORDS.split(' ').any(|known| known == keyword_at(self.chars.text, self.chars.at))
    }

    fn rule(&mut self, head: &Head) {
        let mention = self.mention(head.name);
        self.builder.open(head.colon);
        let (mut end, mut terminator) = (head.colon.end(), None);
        let (mut reading, mut hints) = (Reading::new(head, head.colon), Vec::new());
        while let Some(c) = self.next_in_section() {
            // All but Jison let a `|` carry on after the semicolon.
            let carries_on = matches!(c, '|' | ';') && self.tree.dialect != Dialect::Jison;
            if self.peek_head().is_some() || self.is_before_declaration() {
                break;
            } else if let Some(semicolon) = terminator
                && !carries_on
            {
                if self.tree.dialect != Dialect::Byacc || c == '%' {
                    break;
                }
                let message =
                    prose!("byacc passes over this {}, so what follows belongs to the same alternative.", Code(";"));
                self.tree.faults.push(Note::new(DiagnosticCode::NoEffect, semicolon, message));
            }
            terminator = None;
            match c {
                ';' => terminator = Some(self.chars.bump()),
                '|' if self.builder.open_bracket().is_some() => self.builder.bar(self.chars.bump()),
                '|' => {
                    let bar = self.chars.bump();
                    hints.push(self.end_alternative(std::mem::replace(&mut reading, Reading::new(head, bar))));
                    self.builder.bar(bar);
                }
                _ => self.element(c, &mut reading),
            }
            end = self.chars.at;
        }
        if terminator.is_none() && self.tree.dialect == Dialect::Jison {
            let note = Note::new(SYNTAX, head.name, prose!("Jison needs a {} at the end of this rule.", Code(";")));
            let line = self.line_at(next_line(self.chars.text, end), ";");
            self.tree.faults.push(note.cure(prose!("Add {}", Code(";")), line));
        }
        hints.push(self.end_alternative(reading));
        self.builder.define(mention, end, terminator);
        // The alternatives of its groups come first, and have no hints.
        let syntax = &mut self.builder.syntax;
        let first = syntax.definitions.last().and_then(|rule| rule.alternatives.first());
        syntax.hints.alternatives.resize_with(first.map_or(0, Id::index), Default::default);
        syntax.hints.alternatives.append(&mut hints);
    }

    /// Records each `$name` that means a symbol as a mention of that symbol.
    fn end_alternative(&mut self, mut reading: Reading) -> AlternativeHints {
        self.refuse_lone_tag(&mut reading);
        let (text, written) = (self.chars.text, &reading.written);
        let references =
            written.parts.iter().filter_map(|part| part.action.as_ref()).flat_map(|action| &action.references);
        let mut names = references
            .filter_map(|used| if let Target::Name(name) = used.target { Some(name) } else { None })
            .peekable();
        if names.peek().is_some() {
            let own_head = written.head_label.is_none().then_some(written.head);
            let unlabelled = written.parts.iter().filter(|part| part.label.is_none() && part.action.is_none());
            let symbols: FxHashSet<&str> =
                unlabelled.map(|part| part.span).chain(own_head).map(|span| span.of(text)).collect();
            let syntax = &mut self.builder.syntax;
            for span in names.filter(|span| symbols.contains(span.of(text))) {
                syntax.mentions.push(Mention { name: syntax.names.intern(span.of(text)), span });
            }
        }
        self.tree.productions.push(reading.written);
        reading.hints
    }

    fn refuse_lone_tag(&mut self, reading: &mut Reading) {
        if let Some(tag) = reading.tag.take()
            && self.tree.dialect != Dialect::Jison
        {
            self.fault(tag, prose!("In a rule, a type can only stand before an action."));
        }
    }

    fn element(&mut self, c: char, reading: &mut Reading) {
        let (start, is_jisons) = (self.chars.at, self.tree.dialect == Dialect::Jison);
        if c != '{' {
            self.refuse_lone_tag(reading);
        }
        match c {
            '"' | '\'' => match self.chars.delimited(c as u8) {
                Ok(span) if span.len() == 2 => self.foreign_empty(span, reading),
                Ok(span) => {
                    self.check_literal(span);
                    self.add_symbol(span, Form::Quoted, reading);
                }
                Err(span) => self.builder.error(span, prose!("This quote is never closed.")),
            },
            'ε' | 'ϵ' => {
                let span = self.chars.bump();
                self.foreign_empty(span, reading);
            }
            _ if starts_name(c) || (c == '$' && self.tree.dialect == Dialect::Byacc) => {
                let name = self.name();
                self.add_symbol(name, Form::Bare, reading);
            }
            ',' if !self.comma() => {}
            ',' => self.fault(self.chars.since(start), prose!("goyacc takes no comma between the symbols of a rule.")),
            '(' if self.has_operators => self.builder.open(self.chars.bump()),
            ')' if self.builder.open_bracket().is_some() => self.builder.close(self.chars.bump(), Repeat::Once),
            '?' | '*' | '+' if self.has_operators => {
                let operator = self.chars.bump();
                Repeat::of_operator(c as u8).into_iter().for_each(|repeat| self.builder.postfix(operator, repeat));
            }
            '-' | '%' | '{' if is_jisons && self.jisons_action(reading).is_some() => {}
            '%' if !self.chars.rest().starts_with("%?") => self.mark(reading),
            '%' | '=' if self.is_before_action(c) => self.action(reading),
            '{' => self.action(reading),
            '<' => reading.tag = self.tag(),
            '[' => self.part_label(reading),
            _ if is_jisons && c != ':' => {
                let message = prose!("Jison passes over {} here.", Code(c.to_string()));
                self.tree.faults.push(Note::new(DiagnosticCode::NoEffect, self.chars.bump(), message));
            }
            _ => {
                let span = self.chars.bump();
                self.builder.error(span, prose!("{} must be quoted to be a terminal.", Code(c.to_string())));
            }
        }
    }

    /// `ε` or `''`, which a course may write and no tool takes.
    fn foreign_empty(&mut self, span: Span, reading: &mut Reading) {
        let (written, dialect) = (span.of(self.chars.text), self.tree.dialect);
        let is_token =
            (written == "\"\"" && dialect == Dialect::Bison) || (written.is_ascii() && dialect == Dialect::Byacc);
        // A file with no code may yet turn out to be for no tool.
        if is_token && (!self.tree.code.is_empty() || dialect == Dialect::Byacc) {
            self.add_symbol(span, Form::Quoted, reading);
        } else {
            self.builder.item(span, ItemKind::Empty);
        }
        let note = if is_token {
            Note::new(
                DiagnosticCode::InvalidLiteral,
                span,
                prose!("To {} this is a token, and not the empty string.", self.tool()),
            )
            .warning()
        } else if self.tree.dialect == Dialect::Jison {
            return;
        } else {
            Note::new(
                DiagnosticCode::InvalidLiteral,
                span,
                prose!("{} does not take {} for the empty string.", self.tool(), Code(written)),
            )
        };
        self.has_course_marks = true;
        self.tree.faults.push(note.cure_by_writing("/* empty */"));
    }

    fn add_symbol(&mut self, span: Span, form: Form, reading: &mut Reading) {
        let symbol = self.mention(span);
        reading.add(span, None);
        self.builder.item(span, ItemKind::Symbol(symbol.name, form));
    }

    fn part_label(&mut self, reading: &mut Reading) {
        self.builder.annotate();
        let start = self.chars.at;
        let Some(label) = self.label() else {
            return self.builder.error(self.chars.bump(), prose!("This {} is never closed.", Code("[")));
        };
        let last_mark = reading.written.marks.last().map(|mark| mark.keyword);
        match reading.written.parts.last_mut().filter(|part| part.label.is_none() && last_mark < Some(part.span)) {
            Some(part) => part.label = Some(label),
            None => {
                self.fault(self.chars.since(start), prose!("A name in brackets must follow a symbol or an action."))
            }
        }
    }

    /// Moves past the `%?` of a predicate, or the `=` that old files have before an action, if a brace follows.
    fn is_before_action(&mut self, c: char) -> bool {
        let sign = Span::new(self.chars.at, self.chars.at + if c == '%' { 2 } else { 1 });
        let brace = self.chars.text.len() - self.chars.text[sign.end()..].trim_start().len();
        if !self.chars.text[brace..].starts_with('{') {
            return false;
        }
        self.chars.at = brace;

        if (c == '=') == (self.tree.dialect == Dialect::Bison) {
            let note = Note::new(
                SYNTAX,
                sign,
                prose!("{} takes no {} before an action.", self.tool(), Code(sign.of(self.chars.text))),
            );
            self.tree
                .faults
                .push(note.cure(prose!("Remove {}", Code(sign.of(self.chars.text))), Edit::replace(sign, "")));
        }
        true
    }

    fn action(&mut self, reading: &mut Reading) {
        self.builder.annotate();
        let (start, mut references, tag) = (self.chars.at, Vec::new(), reading.tag.take());
        match self.braced_code(&mut references) {
            Some(span) => reading.add(span, Some(Action { tag, references })),
            None => {
                self.builder.error(Span::new(start, start + 1), prose!("This action is never closed."));
                let (text, from) = (self.chars.text, self.chars.at);
                let is_head = |&(at, c): &(usize, char)| starts_name(c) && indentation(text, from + at) == Some("");
                self.chars.at = text[from..].char_indices().find(is_head).map_or(text.len(), |(at, _)| from + at);
            }
        }
    }

    /// `-> value`, `{{ code }}` or `%{ code %}`.
    fn jisons_action(&mut self, reading: &mut Reading) -> Option<()> {
        let (start, rest) = (self.chars.at, self.chars.rest());
        match rest.get(..2)? {
            "->" => self.chars.at = line_end(self.chars.text, start),
            "%{" => _ = self.prologue(),
            "{{" if !self.has_unclosed_code => {
                self.has_unclosed_code = !rest.contains("}}");
                self.chars.at += rest.find("}}")? + 2;
            }
            _ => return None,
        }
        let span = self.chars.since(start);
        self.tree.code.extend((self.tree.code.last() != Some(&span)).then_some(span));
        self.builder.annotate();
        reading.add(span, Some(Action { tag: None, references: references_in(self.chars.text, span) }));
        Some(())
    }

    /// `%prec TOKEN`, `%empty` and their like.
    fn mark(&mut self, reading: &mut Reading) {
        let (name, keyword) = self.keyword();
        if name == "empty" {
            self.builder.item(keyword, ItemKind::Empty);
        } else {
            self.builder.annotate();
        }
        if self.tree.dialect == Dialect::Jison && name != "prec" {
            return self.ignored_by_jison(&name, keyword);
        }
        let fits = |c: &char| match name.as_str() {
            "prec" => starts_name(*c) || matches!(c, '"' | '\''),
            "merge" => *c == '<',
            _ => c.is_ascii_digit(),
        };
        let argument =
            self.chars.peek().filter(|c| fits(c) && self.peek_head().is_none()).and_then(|c| self.argument(c));
        let mark = Declaration { name, keyword, arguments: Vec::from_iter(argument), is_among_rules: true };
        match (mark.name.as_str(), mark.symbols().next()) {
            ("prec", Some(token)) => {
                reading.hints.precedence = Some(self.mention(token));
                self.builder.syntax.mentions.extend(reading.hints.precedence);
            }
            ("expect" | "expect-rr", _) => note_expectation(&mark, &mut reading.hints.expected),
            _ => {}
        }
        reading.written.marks.push(mark);
    }
}
