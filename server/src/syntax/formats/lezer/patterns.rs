//! The patterns that the bodies of Lezer's tokens give.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::literals::characters;
use super::templates::{Argument, Scope, called};
use super::written::{Choice, Expression, Kind, TokenRule};

use crate::base::budget::{Budget, Exhausted};
use crate::base::limits;

use crate::syntax::{Lexicon, Mention, NameId, Pattern};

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
        for rule in rules.iter().filter(|rule| rule.parameters.is_empty() && rule.home.has_patterns()) {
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

                None => Pattern::Reference(mention.name),
            },
            Kind::Literal(value) => Pattern::Text(value.clone()),
            Kind::Characters => characters(written).unwrap_or(Pattern::Unreadable),
            Kind::Call(template, arguments) => self.call(*template, arguments, scope, depth)?,
            Kind::Group(inner, ..) => self.choice(inner, scope, depth)?,
            Kind::Repeated(inner, repeat) => self.expression(inner, scope, depth + 1)?.repeated(*repeat, false),
            Kind::Specialized { .. } | Kind::Marker(_) => Pattern::Unreadable,
        })
    }
}
