//! The `$name` and `$name.member` in actions, which ANTLR translates. The rest of the code is its compiler's business.

use rustc_hash::FxHashMap;

use super::Checker;
use super::labels::{rule_of, variables};
use crate::base::codes::DiagnosticCode::InvalidReference;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::syntax::formats::antlr::is_name_char;
use crate::syntax::formats::antlr::written::{Alternative, Kind, Rule};
use crate::syntax::{Note, nearest_name};

const OF_RULES: [&str; 5] = ["parser", "text", "start", "stop", "ctx"];
const OF_TOKENS: [&str; 7] = ["text", "type", "line", "index", "pos", "channel", "int"];

#[derive(Clone, Copy)]
enum Meaning<'a> {
    /// A variable or an attribute of the rule itself. What follows it is the target's own code.
    Value,
    Token,
    Rule(&'a str),
    List,
}

type Scope<'a> = FxHashMap<&'a str, Meaning<'a>>;

/// The places of the names behind a `$`. ANTLR sees a comment only where it directly follows one of them.
fn attributes(text: &str, code: Span) -> impl Iterator<Item = Span> {
    let mut at = code.start();
    std::iter::from_fn(move || {
        loop {
            if !text[at..code.end()].starts_with('/') {
                at += text[at..code.end()].find(['$', '\\'])?;
            }
            let rest = &text[at..code.end()];
            let name = rest[1..].split(|c| !is_name_char(c)).next().unwrap_or_default();
            let skipped = match rest.get(..2) {
                _ if rest.starts_with('$') && name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                    at += 1 + name.len();
                    return Some(Span::new(at - name.len(), at));
                }
                Some("//") => rest.find('\n').unwrap_or(rest.len()),
                Some("/*") => rest.find("*/").unwrap_or(rest.len()),
                Some("\\$") => 2,
                _ => 1,
            };
            at += skipped;
        }
    })
}

impl<'a> Checker<'a> {
    pub(super) fn attributes(&mut self) {
        for &(_, code) in &self.file.actions {
            for name in attributes(self.text, code) {
                self.say(
                    InvalidReference,
                    name,
                    prose!(
                        "Outside a rule, {} refers to nothing. A dollar sign for its own sake is written {}.",
                        Code(format!("${}", name.of(self.text))),
                        Code("\\$")
                    ),
                );
            }
        }
        for rule in self.rules.clone().into_iter().filter(|rule| !rule.references.is_empty()) {
            let mut of_rule = Scope::default();
            for way in &rule.body {
                let (scope, mut code) = (self.scope(rule, way), Vec::new());
                way.walk(&mut |inner| {
                    code.extend(
                        inner
                            .actions
                            .iter()
                            .copied()
                            .chain(inner.elements.iter().filter_map(|element| element.arguments)),
                    )
                });
                code.into_iter().for_each(|code| self.action(rule, code, &scope));
                of_rule.extend(scope.into_iter().filter(|(name, meaning)| {
                    matches!(meaning, Meaning::Value) || rule.labels.iter().any(|label| label.text == *name)
                }));
            }
            rule.actions.iter().for_each(|&code| self.action(rule, code, &of_rule));
        }
    }

    /// A label hides a symbol, and a variable hides both.
    fn scope(&self, rule: &'a Rule, way: &'a Alternative) -> Scope<'a> {
        let (mut scope, mut labels) = (Scope::default(), Vec::new());
        for element in &way.elements {
            element.walk(&mut |inner| {
                let meaning = rule_of(inner).map_or(Meaning::Token, Meaning::Rule);
                if let Kind::Name(name) = &inner.kind {
                    scope.insert(name, meaning);
                }
                labels.extend(
                    inner
                        .label
                        .iter()
                        .map(|label| (label.name.text.as_str(), if label.is_list { Meaning::List } else { meaning })),
                );
            });
        }
        scope.extend(labels);
        let own = rule.variables.iter().flat_map(|&brackets| variables(self.text, brackets));
        for name in own.chain(OF_RULES) {
            scope.insert(name, Meaning::Value);
        }
        scope
    }

    fn action(&mut self, rule: &Rule, code: Span, scope: &Scope) {
        for place in attributes(self.text, code) {
            let (name, behind) = (place.of(self.text), &self.text[place.end()..code.end()]);
            let word = |text: &'a str| {
                text.split(|c| !is_name_char(c))
                    .next()
                    .filter(|word| word.starts_with(|c: char| c.is_alphabetic() || c == '_'))
            };
            // With parentheses it is a method of the target's, and no attribute.
            let member =
                behind.strip_prefix('.').and_then(word).filter(|member| !behind[1 + member.len()..].starts_with('('));
            let written = Code(format!("${name}"));
            let note = |message: Prose| Note::new(InvalidReference, place, message);
            let unknown_member = |owner: &str, known: Vec<&str>| {
                let member = member.filter(|member| !known.contains(member))?;
                let place = Span::new(place.end() + 1, place.end() + 1 + member.len());
                let note = Note::new(InvalidReference, place, prose!("{owner} has no attribute {}.", Code(member)));
                Some(nearest_name(member, known).into_iter().fold(note, Note::cure_by_writing))
            };
            self.notes.extend(match (scope.get(name), member) {
                _ if rule.is_lexical() => Some(note(prose!("The code of a lexer rule cannot refer to {written}."))),
                _ if behind.starts_with("::") => (!self.whole.rules.contains_key(name) && !self.whole.is_partial())
                    .then(|| note(prose!("There is no rule {}.", Code(name)))),
                (Some(Meaning::Value), _) | (Some(Meaning::Token | Meaning::List), None) => None,
                (Some(Meaning::Token), Some(_)) => unknown_member("A token", OF_TOKENS.into()),
                (Some(Meaning::List), Some(_)) => Some(note(prose!("{written} is a list, which has no attributes."))),
                (Some(Meaning::Rule(_)), None) => Some(note(prose!(
                    "{written} is a rule, so it needs an attribute, as in {}.",
                    Code(format!("${name}.ctx"))
                ))),
                (Some(Meaning::Rule(used)), Some(_)) => self
                    .results(used)
                    .and_then(|results| unknown_member("This rule", [results, OF_RULES.into()].concat())),
                (None, _) => {
                    let unknown = note(prose!("Nothing here goes by the name {}.", Code(name)));
                    Some(
                        nearest_name(name, scope.keys().copied().take(100))
                            .into_iter()
                            .fold(unknown, Note::cure_by_writing),
                    )
                }
            });
        }
    }

    /// `None` for a rule that is not in this file.
    fn results(&self, name: &str) -> Option<Vec<&'a str>> {
        let rule = self.whole.rules.get(name)?;
        self.is_own(rule).then(|| variables(self.text, rule.variables[1]))
    }
}
