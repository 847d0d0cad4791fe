//! The top level of a Lezer file: the heads of rules, and the declarations that start with `@`.

use super::parser::{Parser, is_name_char};
use super::written::{Rule, Skip};
use super::{Parameter, PrecedenceKind, PrecedenceName, RuleProperties};

use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, prose};
use crate::base::text::{Span, line_end, window};
use crate::syntax::Mention;

/// What stands in the square brackets behind a name.
#[derive(Default)]
pub struct Properties {
    is_written: bool,
    has_name: bool,
    is_exported: bool,
    is_inlined: bool,
    has_dynamic_precedence: bool,
    pub needs_dialect: bool,
    /// The value of `@name`.
    pub node_name: Option<Span>,
    /// The names in braces, which are parameters.
    pub references: Vec<Span>,
}

impl Properties {
    /// A rule makes a node unless its name starts with an underscore or in lower case.
    pub fn preserve(&self, name: &str) -> bool {
        let makes_node = self.has_name || name.starts_with(|c: char| c != '_' && !c.is_lowercase());
        makes_node || self.is_exported || self.is_inlined || self.has_dynamic_precedence
    }
}

impl Parser<'_, '_, '_> {
    pub fn declarations(&mut self) {
        // The `@skip` blocks that are open, as positions in the file's list.
        let mut scopes = Vec::new();
        let mut is_recovering = false;
        while let Some(c) = self.chars.peek()
            && !self.builder.is_refused()
        {
            let start = self.chars.at;
            let is_understood = match c {
                '@' => self.keyword(&mut scopes),
                '}' if scopes.pop().is_some() => self.chars.eat("}").is_some(),
                // A directive of ours, which is read elsewhere.
                '%' => {
                    self.chars.at = line_end(self.chars.text, start);
                    true
                }
                _ if is_name_char(c) => self.rule(scopes.last().copied(), false).is_some(),
                _ => self.chars.bump().is_empty(),
            };
            let read = self.chars.since(start).of(self.chars.text);
            if !is_understood && !is_recovering {
                let message = prose!("Expected a rule such as {} here.", Code("name { symbols }"));
                self.builder.syntax.note(
                    DiagnosticCode::Syntax,
                    Span::new(start, start + window(read, 0, 80).len()),
                    message,
                );
            }
            is_recovering = !is_understood || (is_recovering && !read.ends_with('}'));
        }
    }

    fn keyword(&mut self, scopes: &mut Vec<usize>) -> bool {
        self.chars.bump();
        match self.word() {
            "top" => {
                let head = self
                    .chars
                    .peek()
                    .filter(|&c| is_name_char(c))
                    .and_then(|_| self.rule(scopes.last().copied(), true));
                self.builder.syntax.starts.extend(head);
                return head.is_some();
            }
            "skip" => {
                let Some(opener) = self.chars.eat("{") else { return false };
                let (body, closer) = self.bracketed(opener, "}");
                if let Some((span, message)) = self.error.take() {
                    self.builder.syntax.note(DiagnosticCode::Syntax, span, message);
                }
                let is_scoped = self.chars.eat("{").is_some();
                scopes.extend(is_scoped.then_some(self.file.skips.len()));
                self.file.skips.push(Skip { body, closer: closer.unwrap_or(opener), is_scoped });
            }
            "tokens" => return self.token_block().is_some(),
            "local" => {
                let Some(group) = (self.word() == "tokens").then(|| self.token_block()).flatten() else { return false };
                self.tree.tokens.local_groups.push(group);
            }
            "external" => {
                let kind = self.word();
                self.skip_import();
                return !matches!(kind, "tokens" | "specialize" | "extend") || self.token_block().is_some();
            }
            "context" => self.skip_import(),
            "precedence" => return self.precedences().is_some(),
            "dialects" => return self.chars.peek() == Some('{') && self.chars.skip_nested('{', '}'),
            "detectDelim" => {}
            _ => return false,
        }
        true
    }

    /// `{ name, name @left }`, where the commas may be left out.
    fn precedences(&mut self) -> Option<()> {
        let opener = self.chars.eat("{")?;
        while self.chars.peek().is_some_and(is_name_char) {
            let name = self.name();
            let kind = match self.chars.eat("@").map(|_| self.word()) {
                None => PrecedenceKind::RankOnly,
                Some("left") => PrecedenceKind::Left,
                Some("right") => PrecedenceKind::Right,
                Some("cut") => PrecedenceKind::Cut,
                Some(_) => return None,
            };
            let span = if kind == PrecedenceKind::RankOnly { name.span } else { self.chars.since(name.span.start()) };
            self.tree.precedences.push(PrecedenceName { name, kind, span });
            self.chars.eat(",");
        }
        self.tree.precedence_block = Some(opener.cover(self.chars.eat("}")?));
        Some(())
    }

    /// Skips `name from "module"`, with a `{ token }` before it for a specializer.
    fn skip_import(&mut self) {
        while let Some(c) = self.chars.peek().filter(|&c| c != '@') {
            match c {
                '"' | '\'' => {
                    _ = self.chars.delimited(c as u8);
                    return;
                }
                _ if is_name_char(c) => _ = self.mention(),
                _ => _ = self.chars.bump(),
            }
        }
    }

    /// `scope` is the `@skip` block that the rule stands in.
    fn rule(&mut self, scope: Option<usize>, is_top: bool) -> Option<Mention> {
        let head = self.mention();
        let written = self.rest_of_head(head);
        let Some((properties, opener)) = written.and_then(|properties| Some((properties, self.chars.eat("{")?))) else {
            self.end_template();
            return None;
        };
        let parameters = self.declared_parameters();
        self.is_annotated = properties.is_written || !parameters.is_empty();
        let (body, closer) = self.bracketed(opener, "}");
        self.end_template();
        let written_end =
            body.last().map_or(opener, |(lead, items)| items.last().map_or(*lead, |item| item.span)).end();
        let Properties { is_exported, is_inlined, .. } = properties;
        let is_preserved = is_top || properties.preserve(head.span.of(self.chars.text));
        self.file.rules.push(Rule {
            head,
            parameters,
            body,
            closer,
            end: closer.map_or(written_end, Span::end),
            error: self.error.take(),
            is_annotated: self.is_annotated,
            scope,
            node_name: properties.node_name,
            properties: RuleProperties { skip: None, is_top, is_exported, is_inlined, is_preserved },
        });
        Some(head)
    }

    /// The properties and the parameters behind a name. The parameters hold until `end_template`.
    pub fn rest_of_head(&mut self, head: Mention) -> Option<Properties> {
        let mut properties = self.properties();
        if self.chars.eat("<").is_some() {
            let first = self.tree.parameters.len();
            while self.chars.peek().is_some_and(is_name_char) {
                let parameter = Parameter { declared: self.name(), uses: Vec::new(), template: head.span };
                self.tree.parameters.push(parameter);
                self.chars.eat(",");
            }
            self.parameters = first..self.tree.parameters.len();
            self.chars.eat(">")?;
            if !properties.is_written {
                properties = self.properties();
            }
        }
        self.note_uses(&properties.references);
        Some(properties)
    }

    pub fn declared_parameters(&self) -> Vec<Mention> {
        let parameters = &self.tree.parameters[self.parameters.clone()];
        parameters.iter().map(|parameter| parameter.declared).collect()
    }

    pub fn end_template(&mut self) {
        for parameter in &mut self.tree.parameters[std::mem::take(&mut self.parameters)] {
            parameter.template = self.chars.since(parameter.template.start());
        }
    }

    pub fn properties(&mut self) -> Properties {
        let mut properties = Properties { is_written: self.chars.eat("[").is_some(), ..Properties::default() };
        let mut name_start = None;
        while properties.is_written
            && let Some(c) = self.chars.peek()
        {
            if matches!(c, ',' | ']')
                && let Some(start) = name_start.take()
            {
                properties.node_name = Some(self.chars.since(start));
            }
            if c == '"' || c == '\'' {
                _ = self.chars.delimited(c as u8);
                continue;
            }
            self.chars.bump();
            match c {
                ']' => break,
                '{' => properties.references.push(self.chars.take_while(is_name_char)),
                '@' => match self.word() {
                    "name" => {
                        properties.has_name = true;
                        name_start = self.chars.eat("=").map(Span::end);
                    }
                    "export" => properties.is_exported = true,
                    "dialect" => properties.needs_dialect = true,
                    "inline" => properties.is_inlined = true,
                    "dynamicPrecedence" => properties.has_dynamic_precedence = true,
                    _ => {}
                },
                _ => {}
            }
        }
        properties
    }
}
