//! The blocks that declare Lezer's tokens, and the patterns that their bodies give.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::LocalGroup;
use super::parser::{Parser, is_name_char};
use super::templates::{Argument, Scope, called};
use super::written::{Choice, Expression, Kind, TokenRule};

use crate::base::budget::{Budget, Exhausted};
use crate::base::limits;
use crate::syntax::literals::{LiteralKind, literal_value};
use crate::syntax::{Lexicon, Mention, NameId, Pattern, literal_text};

impl Parser<'_, '_, '_> {
    /// Declares each name at the top level of the block as a token. `None` if there is no whole block.
    pub fn token_block(&mut self) -> Option<LocalGroup> {
        self.chars.eat("{")?;
        let mut group = LocalGroup::default();
        while self.chars.eat("}").is_none() {
            match self.chars.peek()? {
                '"' | '\'' => {
                    group.tokens.extend(self.token_literal());
                    self.properties();
                }
                '@' => {
                    let start = self.chars.bump().start();
                    match self.word() {
                        "precedence" => {
                            let list = self.token_list()?;
                            self.tree.tokens.precedences.push(list);
                        }
                        "conflict" => {
                            let list = self.token_list()?;
                            self.tree.tokens.conflicts.push((self.chars.since(start), list));
                        }
                        "else" => group.fallback = self.chars.peek().map(|_| self.token_rule()),
                        _ => {}
                    }
                }
                '{' => _ = self.chars.skip_nested('{', '}'),
                c if is_name_char(c) => group.tokens.push(self.token_rule()),
                _ => _ = self.chars.bump(),
            }
        }
        Some(group)
    }

    /// An external token has no body.
    fn token_rule(&mut self) -> NameId {
        let token = self.mention();
        self.builder.syntax.declared_tokens.push(token);
        let properties = self.rest_of_head(token).unwrap_or_default();
        if properties.needs_dialect {
            self.tree.tokens.of_dialects.push(token.name);
        }
        if let Some(opener) = self.chars.eat("{") {
            let (parameters, (body, closer)) = (self.declared_parameters(), self.bracketed(opener, "}"));
            // The sets do not depend on a token's body, so a fault there matters only to real text.
            let body = self.error.take().map_or(Ok(body), Err);
            self.file.tokens.push(TokenRule { head: token, parameters, body, node_name: properties.node_name });
            while closer.is_none() && self.chars.peek().is_some_and(|c| ")>,".contains(c)) {
                let stray = self.chars.bump();
                if self.bracketed(stray, "}").1.is_some() {
                    break;
                }
            }
            self.error = None;
        }
        self.end_template();
        token.name
    }

    fn token_list(&mut self) -> Option<Vec<NameId>> {
        self.chars.eat("{")?;
        let mut list = Vec::new();
        while self.chars.eat("}").is_none() {
            match self.chars.peek()? {
                '"' | '\'' => list.extend(self.token_literal()),
                '<' => (_, self.error) = (self.arguments(), None),
                c if is_name_char(c) => list.push(self.mention().name),
                _ => _ = self.chars.bump(),
            }
        }
        Some(list)
    }

    fn token_literal(&mut self) -> Option<NameId> {
        let span = self.chars.delimited(*self.chars.rest().as_bytes().first()?).ok()?;
        let (syntax, text) =
            (&mut self.builder.syntax, literal_text(&self.chars.text[span.start() + 1..span.end() - 1]));
        let name = self.literals.intern(&mut syntax.names, LiteralKind::String, &text, &text);
        syntax.mentions.push(Mention { name, span });
        Some(name)
    }
}

/// Makes patterns of the bodies of tokens, with the arguments of templates put in.
pub struct TokenPatterns<'f> {
    text: &'f str,
    templates: FxHashMap<NameId, &'f TokenRule>,
    budget: Budget,
}

impl<'f> TokenPatterns<'f> {
    pub fn new(text: &'f str, rules: &'f [TokenRule]) -> Self {
        let templates = rules.iter().filter(|rule| !rule.parameters.is_empty()).map(|rule| (rule.head.name, rule));
        Self { text, templates: templates.collect(), budget: Budget::uncancellable(limits::PATTERN_PARTS) }
    }

    pub fn define_untemplated(&mut self, rules: &'f [TokenRule], lexicon: &mut Lexicon) {
        for rule in rules.iter().filter(|rule| rule.parameters.is_empty()) {
            lexicon.patterns.insert(rule.head.name, self.body(rule, &Scope::default(), 0).unwrap_or(Pattern::TooLarge));
        }
    }

    /// For a call in a rule, if it is of a token's template.
    pub fn define_instance(
        &mut self,
        name: NameId,
        template: Mention,
        arguments: &'f [Choice],
        scope: &Scope<'f>,
        lexicon: &mut Lexicon,
    ) {
        if self.templates.contains_key(&template.name) {
            lexicon
                .patterns
                .entry(name)
                .or_insert_with(|| self.call(template, arguments, scope, 0).unwrap_or(Pattern::TooLarge));
        }
    }

    fn call(
        &mut self,
        name: Mention,
        arguments: &'f [Choice],
        scope: &Scope<'f>,
        depth: usize,
    ) -> Result<Pattern, Exhausted> {
        let Some(&rule) = self.templates.get(&called(name, scope).name) else { return Ok(Pattern::Unreadable) };
        self.budget.spend(arguments.len())?;
        let values = arguments.iter().map(|value| Argument { value, scope: scope.clone() });
        self.body(rule, &Rc::new(rule.parameters.iter().map(|parameter| parameter.name).zip(values).collect()), depth)
    }

    fn body(&mut self, rule: &'f TokenRule, scope: &Scope<'f>, depth: usize) -> Result<Pattern, Exhausted> {
        rule.body.as_ref().map_or(Ok(Pattern::Unreadable), |body| self.choice(body, scope, depth))
    }

    fn choice(&mut self, choice: &'f Choice, scope: &Scope<'f>, depth: usize) -> Result<Pattern, Exhausted> {
        self.budget.spend(choice.len())?;
        let mut sequence = |items: &'f [Expression]| {
            items
                .iter()
                .map(|item| self.expression(item, scope, depth + 1))
                .collect::<Result<_, _>>()
                .map(Pattern::Sequence)
        };
        choice.iter().map(|(_, items)| sequence(items)).collect::<Result<_, _>>().map(Pattern::Choice)
    }

    fn expression(
        &mut self,
        expression: &'f Expression,
        scope: &Scope<'f>,
        depth: usize,
    ) -> Result<Pattern, Exhausted> {
        let written = expression.span.of(self.text);
        let is_copied = matches!(expression.kind, Kind::Literal(_) | Kind::Characters);
        self.budget.spend(if depth > limits::NESTING {
            usize::MAX
        } else if is_copied {
            written.len()
        } else {
            1
        })?;
        Ok(match &expression.kind {
            Kind::Name(mention) => match scope.get(&mention.name) {
                Some(argument) => self.choice(argument.value, &argument.scope, depth)?,
                None if written == "_" => Pattern::any_character(),
                None => Pattern::Reference(mention.name),
            },
            Kind::Literal(_) => Pattern::Text(literal_value(&written[1..written.len() - 1])),
            Kind::Characters => characters(written),
            Kind::Call(template, arguments) => self.call(*template, arguments, scope, depth)?,
            Kind::Group(inner, ..) => self.choice(inner, scope, depth)?,
            Kind::Repeated(inner, repeat) => self.expression(inner, scope, depth + 1)?.repeated(*repeat, false),
            Kind::Specialized { .. } | Kind::Marker(_) => Pattern::Unreadable,
        })
    }
}

fn characters(written: &str) -> Pattern {
    let set = |sign: &str| written.strip_prefix(sign)?.strip_suffix(']').map(Pattern::character_set);
    match written {
        "@asciiLetter" => Pattern::character_set("a-zA-Z"),
        "@asciiLowercase" => Pattern::character_set("a-z"),
        "@asciiUppercase" => Pattern::character_set("A-Z"),
        "@digit" => Pattern::character_set("0-9"),
        "@whitespace" => Pattern::character_set(r"\s"),
        "@eof" => Pattern::end_of_input(),
        _ => set("$[").or_else(|| set("![").map(Pattern::not)).unwrap_or(Pattern::Unreadable),
    }
}
