//! The blocks that declare Lezer's tokens. The sets do not depend on them, so a mistake there is only the tool's business.

use super::LocalGroup;
use super::literals::string_value;
use super::parser::{Parser, is_name_char};
use super::written::{Expression, Home, Kind, TokenList, TokenRule};
use crate::base::prose::{Code, prose};
use crate::base::text::{Span, indentation};
use crate::syntax::literals::{LiteralKind, with_escapes};
use crate::syntax::{Mention, NameId};

impl Parser<'_, '_, '_> {
    /// The block of `@tokens` or `@local tokens`.
    pub fn token_block(&mut self, home: Home) -> Option<()> {
        let opener = self.expect("{")?;
        let (mut group, mut is_recovering) = (LocalGroup::default(), false);
        while self.chars.eat("}").is_none() {
            let start = self.chars.at;
            let is_next_declaration = self.chars.rest().starts_with('@')
                && indentation(self.chars.text, start) == Some("")
                && !["@precedence", "@conflict", "@else"].iter().any(|own| self.chars.rest().starts_with(own));
            let (Some(c), false) = (self.chars.peek(), is_next_declaration) else {
                self.tree.has_lost_text = true;
                self.fault(opener, prose!("This {} is never closed.", Code("{")));
                break;
            };
            let is_understood = self.token_declaration(c, home, &mut group).is_some();
            if let Some((span, message)) = self.error.take()
                && !is_recovering
            {
                self.fault(span, message);
            }
            if self.chars.at == start && !(c == '{' && self.chars.skip_nested('{', '}')) {
                self.chars.bump();
            }
            self.tree.has_lost_text |= !is_understood;
            is_recovering = !is_understood;
        }
        group.block = self.chars.since(opener.start());
        match home {
            Home::Main => self.file.token_block = Some(group.block),
            _ => self.tree.tokens.local_groups.push(group),
        }
        Some(())
    }

    fn token_declaration(&mut self, c: char, home: Home, group: &mut LocalGroup) -> Option<()> {
        match (c, home) {
            ('"' | '\'', Home::Main) => {
                let span = self.string()?;
                let (name, properties) = (self.listed_literal(span), self.properties()?);
                self.tree.tokens.of_dialects.extend(self.has(properties, "@dialect").then_some(name));
                self.file.literals.push((span, properties));
            }
            ('@', _) => match (self.at_word(), home) {
                (("precedence", _), _) => {
                    let (list, names) = self.token_list(home)?;
                    self.tree.tokens.precedences.push(names);
                    self.file.token_precedences.push(list);
                }
                (("conflict", keyword), Home::Main) => {
                    let (list, _) = self.token_list(home)?;
                    if list.items.len() != 2 {
                        return self.fail(keyword, prose!("{} takes two tokens.", Code("@conflict")));
                    }
                    self.file.token_conflicts.push(list);
                }
                (("else", _), Home::Local(number)) if group.fallback.is_none() => {
                    group.fallback = Some(self.bodiless_token(Home::Fallback(number))?)
                }
                ((_, keyword), _) => {
                    return self.fail(keyword, prose!("{} cannot stand here.", Code(keyword.of(self.chars.text))));
                }
            },
            _ if is_name_char(c) => group.tokens.push(self.token_rule(home)?),
            _ => return self.expected(prose!("a token such as {}", Code("Name { \"text\" }"))),
        }
        Some(())
    }

    fn token_rule(&mut self, home: Home) -> Option<NameId> {
        let head = self.expect_mention()?;
        self.builder.syntax.declared_tokens.push(head);
        let written = self.rest_of_head(head).and_then(|properties| Some((properties, self.expect("{")?)));
        if let Some((properties, opener)) = written {
            self.tree.tokens.of_dialects.extend(self.has(properties, "@dialect").then_some(head.name));
            let (parameters, (body, _)) = (self.declared_parameters(), self.braced(opener));
            self.file.tokens.push(TokenRule {
                head,
                home,
                parameters,
                properties,
                body: self.error.is_none().then_some(body),
            });
        }
        self.end_template();
        written.map(|_| head.name)
    }

    fn bodiless_token(&mut self, home: Home) -> Option<NameId> {
        let head = self.expect_mention()?;
        self.builder.syntax.declared_tokens.push(head);
        let properties = self.properties()?;
        self.tree.tokens.of_dialects.extend(self.has(properties, "@dialect").then_some(head.name));
        self.file.tokens.push(TokenRule { head, home, parameters: Vec::new(), properties, body: None });
        Some(head.name)
    }

    pub fn external_tokens(&mut self, home: Home) -> Option<()> {
        let token = |this: &mut Self| {
            if matches!(home, Home::External(_)) && this.chars.eat("@conflict").is_some() {
                return this.token_list(home).map(|(list, _)| this.file.token_conflicts.push(list));
            }
            this.bodiless_token(home).map(drop)
        };
        self.list(token).map(drop)
    }

    /// With the name of each item, where a template's stands for its uses.
    fn token_list(&mut self, home: Home) -> Option<(TokenList, Vec<NameId>)> {
        let (mut items, mut names) = (Vec::new(), Vec::new());
        self.list(|this| {
            let Some(c) = this.chars.peek() else { return this.expected(prose!("{}", Code("}"))) };
            let start = this.chars.at;
            let (kind, end) = this.primary(c)?;
            let span = Span::new(start, end);
            names.push(match &kind {
                Kind::Name(name) | Kind::Call(name, _) => name.name,
                Kind::Literal(value) if !value.is_empty() && !matches!(home, Home::External(_)) => {
                    this.listed_literal(span)
                }
                _ => return this.fail(span, prose!("Expected the name of a token here.")),
            });
            items.push(Expression { span, kind });
            Some(())
        })?;
        Some((TokenList { home, items }, names))
    }

    fn listed_literal(&mut self, span: Span) -> NameId {
        let (syntax, value) = (&mut self.builder.syntax, string_value(span.of(self.chars.text)));
        let name = self.literals.intern(&mut syntax.names, LiteralKind::String, &value, &with_escapes(&value));
        syntax.mentions.push(Mention { name, span });
        name
    }
}
