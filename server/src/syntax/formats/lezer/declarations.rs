//! The top level of a Lezer file: the heads of rules, and the declarations that start with `@`.

use super::parser::{Parser, is_name_char, nearest_keyword};
use super::written::{Home, Properties, Property, Rule, Skip, ValuePart};
use super::{Parameter, PrecedenceKind, PrecedenceName, RuleProperties};
use crate::base::codes::DiagnosticCode;
use crate::base::index::Run;
use crate::base::prose::{Code, prose};
use crate::base::text::{Edit, Span, line_end, window};
use crate::syntax::{Mention, Note};

const KEYWORDS: [&str; 9] =
    ["top", "skip", "tokens", "local", "external", "context", "precedence", "dialects", "detectDelim"];

impl Parser<'_, '_, '_> {
    pub fn declarations(&mut self) {
        // The `@skip` blocks that are open, as positions in the file's list, with their braces.
        let mut scopes: Vec<(usize, Span)> = Vec::new();
        let mut is_recovering = false;
        while let Some(c) = self.chars.peek()
            && !self.builder.is_refused()
        {
            let start = self.chars.at;
            let is_understood = match c {
                '@' => self.keyword(&mut scopes),
                '}' if scopes.pop().is_some() => self.chars.eat("}").map(drop),
                '%' => self.bare_directive(),
                _ if is_name_char(c) => self.rule(scopes.last().map(|scope| scope.0), false).map(drop),
                _ => self.expected(prose!("a rule such as {}", Code("name { symbols }"))),
            };
            if self.chars.at == start {
                self.chars.bump();
            }
            if let Some((span, message)) = self.error.take()
                && !is_recovering
            {
                self.builder.syntax.note(DiagnosticCode::Syntax, span, message);
            }
            self.tree.has_lost_text |= is_understood.is_none();
            is_recovering = is_understood.is_none()
                || (is_recovering && !self.chars.since(start).of(self.chars.text).ends_with('}'));
        }
        if let Some(&(_, opener)) = scopes.last() {
            self.fault(opener, prose!("This {} is never closed.", Code("{")));
        }
        if let Some(comment) = self.chars.unclosed_comment() {
            self.tree.has_lost_text = true;
            self.fault(comment, prose!("This comment is never closed."));
        }
    }

    /// A directive of ours, which is read elsewhere.
    fn bare_directive(&mut self) -> Option<()> {
        let start = self.chars.at;
        self.chars.at = line_end(self.chars.text, start);
        self.tree.faults.push(Note::bare_directive(self.chars.since(start), "Lezer"));
        Some(())
    }

    fn keyword(&mut self, scopes: &mut Vec<(usize, Span)>) -> Option<()> {
        let (word, keyword) = self.at_word();
        if word != "top"
            && KEYWORDS.contains(&word)
            && let Some((_, opener)) = scopes.pop()
        {
            let note = Note::new(
                DiagnosticCode::MisplacedElement,
                keyword,
                prose!("Only rules can stand in the block of a {}. Is its {} missing?", Code("@skip"), Code("}")),
            );
            self.tree.faults.push(note.see(opener, prose!("The block starts here.")));
        }
        match word {
            "top" => {
                let head = self.rule(scopes.last().map(|scope| scope.0), true)?;
                self.builder.syntax.starts.push(head);
            }
            "skip" => {
                let opener = self.expect("{")?;
                let (body, closer) = self.braced(opener);
                let block = self.chars.eat("{");
                scopes.extend(block.map(|block| (self.file.skips.len(), block)));
                self.file.skips.push(Skip { body, closer: closer.unwrap_or(opener), is_scoped: block.is_some() });
                if block.is_none() {
                    self.only_once(word, keyword);
                }
            }
            "tokens" => {
                self.only_once(word, keyword);
                self.token_block(Home::Main)?;
            }
            "local" => {
                self.expect_word("tokens")?;
                self.token_block(Home::Local(self.tree.tokens.local_groups.len()))?;
            }
            "external" => self.external()?,
            "context" => {
                self.only_once(word, keyword);
                self.import()?;
            }
            "precedence" => {
                self.only_once(word, keyword);
                self.precedences()?;
            }
            "dialects" => {
                self.list(|this| this.expect_name().map(|dialect| this.file.dialects.push(dialect.span)))?;
            }
            "detectDelim" => {}
            _ => {
                let meant = nearest_keyword(word, KEYWORDS);
                return self
                    .fail(keyword, prose!("Lezer has no declaration {}.{}", Code(keyword.of(self.chars.text)), meant));
            }
        }
        Some(())
    }

    fn only_once(&mut self, word: &str, keyword: Span) {
        let text = self.chars.text;
        match self.singles.iter().find(|first| first.of(text)[1..] == *word) {
            Some(&first) => {
                let message = prose!("A file can have only one such {}. Join the two.", Code(keyword.of(text)));
                self.tree
                    .faults
                    .push(Note::new(DiagnosticCode::DuplicateDefinition, keyword, message).see_first(first));
            }
            None => self.singles.push(keyword),
        }
    }

    /// `{ item, item }`, where the commas may be left out. Returns the braces with what they hold.
    pub fn list(&mut self, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<Span> {
        let opener = self.expect("{")?;
        let mut is_first = true;
        loop {
            if let Some(closer) = self.chars.eat("}") {
                return Some(opener.cover(closer));
            } else if !std::mem::take(&mut is_first)
                && let Some(comma) = self.chars.eat(",")
                && self.chars.peek() == Some('}')
            {
                let note =
                    Note::new(DiagnosticCode::Syntax, comma, prose!("Lezer takes no comma at the end of a list."));
                self.tree.faults.push(note.cure(prose!("Remove the comma"), Edit::replace(comma, "")));
                continue;
            }
            if item(self).is_none() {
                // What is left of the list would be taken for rules, and its brace for the end of the block around it.
                let rest = window(self.chars.text, self.chars.at, 1_000);
                self.chars.at += rest.find(['{', '}']).filter(|&at| rest[at..].starts_with('}')).map_or(0, |at| at + 1);
                return None;
            }
        }
    }

    fn precedences(&mut self) -> Option<()> {
        let block = self.list(|this| {
            let name = this.expect_name()?;
            let kind = match (this.chars.peek() == Some('@')).then(|| this.at_word()) {
                None => PrecedenceKind::RankOnly,
                Some(("left", _)) => PrecedenceKind::Left,
                Some(("right", _)) => PrecedenceKind::Right,
                Some(("cut", _)) => PrecedenceKind::Cut,
                Some((_, other)) => {
                    return this.fail(
                        other,
                        prose!("Expected {}, {} or {} here.", Code("@left"), Code("@right"), Code("@cut")),
                    );
                }
            };
            let span = if kind == PrecedenceKind::RankOnly { name.span } else { this.chars.since(name.span.start()) };
            this.tree.precedences.push(PrecedenceName { name, kind, span });
            Some(())
        })?;
        self.tree.precedence_block = Some(block);
        Some(())
    }

    fn external(&mut self) -> Option<()> {
        let kind = self.expect_name()?.span;
        self.file.has_code = true;
        match kind.of(self.chars.text) {
            "tokens" => {
                self.import()?;
                self.external_tokens(Home::External(kind))
            }
            "specialize" | "extend" => {
                let opener = self.expect("{")?;
                let (token, _) = self.braced(opener);
                self.file.specialized_outside.push(token);
                self.import()?;
                self.external_tokens(Home::Specializer(self.file.specialized_outside.len() - 1))
            }
            "propSource" => self.import(),
            "prop" => {
                let name = self.expect_name()?.span;
                let name = if self.eat_word("as") { self.expect_name()?.span } else { name };
                self.file.own_properties.push(name);
                self.source()
            }
            _ => self.fail(
                kind,
                prose!(
                    "Expected {}, {}, {}, {} or {} here.",
                    Code("tokens"),
                    Code("specialize"),
                    Code("extend"),
                    Code("prop"),
                    Code("propSource")
                ),
            ),
        }
    }

    /// `name from "module"`
    fn import(&mut self) -> Option<()> {
        self.file.has_code = true;
        self.expect_name()?;
        self.source()
    }

    fn source(&mut self) -> Option<()> {
        self.expect_word("from")?;
        match self.chars.peek() {
            Some('"' | '\'') => self.string().map(drop),
            _ => self.expected(prose!("the module in quotes")),
        }
    }

    /// `scope` is the `@skip` block that the rule stands in.
    fn rule(&mut self, scope: Option<usize>, is_top: bool) -> Option<Mention> {
        let head = self.expect_mention()?;
        let written = self.rest_of_head(head).and_then(|properties| Some((properties, self.expect("{")?)));
        let Some((written, opener)) = written else {
            self.end_template();
            return None;
        };
        let parameters = self.declared_parameters();
        self.is_annotated = !written.is_empty() || !parameters.is_empty();
        let (body, closer) = self.braced(opener);
        self.end_template();
        let written_end =
            body.last().map_or(opener, |(lead, items)| items.last().map_or(*lead, |item| item.span)).end();
        let (is_exported, is_inlined) = (self.has(written, "@export"), self.has(written, "@inline"));
        let is_preserved = is_top || self.preserves(written, head.span.of(self.chars.text));
        self.file.rules.push(Rule {
            head,
            parameters,
            body,
            closer,
            end: closer.map_or(written_end, Span::end),
            error: self.error.take(),
            is_annotated: self.is_annotated,
            scope,
            written_properties: written,
            properties: RuleProperties { is_top, is_exported, is_inlined, is_preserved, ..RuleProperties::default() },
        });
        Some(head)
    }

    pub fn has(&self, properties: Properties, name: &str) -> bool {
        properties.of(&self.file.properties).iter().any(|property| property.name.of(self.chars.text) == name)
    }

    pub fn preserves(&self, properties: Properties, name: &str) -> bool {
        super::makes_node(name)
            || ["@name", "@export", "@inline", "@dynamicPrecedence"].iter().any(|name| self.has(properties, name))
    }

    /// The properties and the parameters behind a name. The parameters hold until `end_template`.
    pub fn rest_of_head(&mut self, head: Mention) -> Option<Properties> {
        let properties = self.properties()?;
        if self.chars.eat("<").is_some() {
            let first = self.tree.parameters.len();
            while self.chars.eat(">").is_none() {
                if self.tree.parameters.len() > first {
                    self.expect(",")?;
                }
                let parameter = Parameter { declared: self.expect_name()?, uses: Vec::new(), template: head.span };
                self.tree.parameters.push(parameter);
            }
            self.parameters = first..self.tree.parameters.len();
            self.note_uses(properties);
            if self.chars.peek() == Some('[') {
                let misplaced = self.chars.at;
                let properties = self.properties()?;
                self.fault(self.chars.since(misplaced), prose!("The properties must stand before the parameters."));
                return Some(properties);
            }
        }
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

    /// `[@name=Value, other={parameter}]`, if that is here.
    pub fn properties(&mut self) -> Option<Properties> {
        let first = self.file.properties.len();
        if self.chars.eat("[").is_some() {
            while self.chars.eat("]").is_none() {
                if self.file.properties.len() > first && self.chars.eat(",").is_none() {
                    return self.expected(prose!("{} or {}", Code(","), Code("]")));
                }
                let property = self.property()?;
                self.file.properties.push(property);
            }
        }
        let properties = Run::new(first, self.file.properties.len());
        self.note_uses(properties);
        Some(properties)
    }

    fn property(&mut self) -> Option<Property> {
        let name = if self.chars.peek() == Some('@') { self.at_word().1 } else { self.expect_name()?.span };
        let (has_value, mut value) = (self.chars.eat("=").is_some(), Vec::new());
        while has_value && let Some(c) = self.chars.peek() {
            value.push(match c {
                '"' | '\'' => ValuePart::String(self.string()?),
                '.' => ValuePart::Word(self.chars.bump()),
                '{' => {
                    self.chars.bump();
                    let parameter = self.expect_name()?;
                    self.expect("}")?;
                    ValuePart::Parameter(parameter)
                }
                _ if is_name_char(c) => ValuePart::Word(self.chars.take_while(is_name_char)),
                _ => break,
            });
        }
        Some(Property { name, value })
    }
}
