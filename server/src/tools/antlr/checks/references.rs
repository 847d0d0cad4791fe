//! What the names and literals of a rule refer to.

use super::{Checker, RESERVED};
use crate::base::codes::DiagnosticCode::{
    Discouraged, InvalidLiteral, InvalidReference, MisplacedElement, NameClash, NoEffect, Syntax,
};
use crate::base::prose::{Code, prose};
use crate::base::text::{Edit, Span, missing_line_break, newline};
use crate::syntax::formats::antlr::is_token_name;
use crate::syntax::formats::antlr::written::{Element, GrammarKind, Kind, Rule};
use crate::syntax::{Note, Repeat};
use crate::tools::undefined::UndefinedNames;

impl<'a> Checker<'a> {
    pub(super) fn references(&mut self) {
        let whole = self.whole;
        let [mut rules, mut tokens, mut in_lexer]: [UndefinedNames; 3] = Default::default();
        for rule in self.rules.clone() {
            if RESERVED.contains(&rule.head.text.as_str()) {
                self.say(
                    NameClash,
                    rule.head.span,
                    prose!("{} is a constant of every lexer, so no rule can have that name.", Code(&rule.head.text)),
                );
            }
            self.element_options(rule);
            for element in rule.elements() {
                self.element(rule, element);
                let Kind::Name(name) = &element.kind else { continue };
                match (whole.rules.get(name.as_str()), is_token_name(name), rule.is_lexical()) {
                    _ if name == "EOF" => {}
                    (None, _, true) => in_lexer.add(name, element.span),
                    (Some(_), false, true) => self.say(
                        MisplacedElement,
                        element.span,
                        prose!("A lexer rule cannot use the parser rule {}.", Code(name)),
                    ),
                    (None, false, false) => rules.add(name, element.span),
                    (_, true, false) if !whole.tokens.contains(name.as_str()) => tokens.add(name, element.span),
                    (Some(used), false, false) => self.arguments(element, used),
                    _ => {}
                }
            }
        }
        if !whole.is_partial() {
            self.undefined_tokens(tokens);
            let lexical = whole.rules.values().filter(|rule| rule.is_lexical()).map(|rule| rule.head.text.as_str());
            self.notes
                .extend(in_lexer.notes(lexical, |name| prose!("There is no lexer rule {name}.")).map(|(_, note)| note));
        }
        if !whole.tree.has_lost_text
            && (!whole.tree.is_incomplete
                || whole.tree.sources.iter().all(|source| source.is_for_tokens || source.file.imports.is_empty()))
        {
            let known = whole.rules.values().filter(|rule| !rule.is_fragment).map(|rule| rule.head.text.as_str());
            self.notes.extend(
                rules
                    .notes(known, |name| prose!("There is no rule {name}."))
                    .map(|(_, note)| Note { lacks_rule: true, ..note }),
            );
        }
    }

    /// ANTLR makes them up, and no text is ever one of them.
    fn undefined_tokens(&mut self, tokens: UndefinedNames<'a>) {
        let (whole, text) = (self.whole, self.text);
        for (name, mut note) in tokens.notes(whole.tokens.iter().copied(), |name| {
            prose!("No lexer rule makes the token {name}, so no text has it.")
        }) {
            if let Some(rule) = whole.rules.get(name) {
                let why = if rule.is_fragment { "is a fragment" } else { "hands its text on to another token" };
                (note.message, note.cures, note.has_sure_cure) =
                    (prose!("{} {why}, so the parser never gets it.", Code(name)), Vec::new(), false);
                let keyword =
                    text.get(..rule.head.span.start()).and_then(|before| before.trim_end().strip_suffix("fragment"));
                let own = self.is_own(rule).then_some(keyword).flatten();
                note = note.cures(own.map(|before| {
                    (
                        prose!("Make {} a token", Code(name)),
                        vec![Edit::replace(Span::new(before.len(), rule.head.span.start()), "")],
                    )
                }));
            } else if self.file.kind == GrammarKind::Combined {
                // Before the other lexer rules, so that none of them takes its text.
                let first = self.file.rules.iter().find(|rule| rule.is_lexical() && !rule.is_fragment);
                let at = first.map_or(text.len(), |rule| rule.head.span.start());
                let gap = if first.is_some() { "" } else { missing_line_break(text, at) };
                let rule = format!("{gap}{name} : '{}' ;{}", name.to_lowercase(), newline(text));
                note = note.cure(prose!("Create the lexer rule {}", Code(name)), Edit::insert(at, rule));
            }
            self.notes.push(note.warning());
        }
    }

    fn arguments(&mut self, element: &Element, used: &Rule) {
        let name = Code(&used.head.text);
        match (element.arguments, used.variables[0]) {
            (Some(arguments), None) => {
                let message = prose!("{name} has no parameters. A set of characters can stand only in a lexer rule.");
                self.notes.push(Note::new(InvalidReference, arguments, message).cure_by_removing(self.text, arguments));
            }
            (None, Some(_)) => self.say(
                InvalidReference,
                element.span,
                prose!("{name} has parameters, so it needs arguments in square brackets."),
            ),
            _ => {}
        }
    }

    fn element(&mut self, rule: &Rule, element: &Element) {
        let (span, whole) = (element.span, self.whole);
        match &element.kind {
            Kind::Literal(value) if !rule.is_lexical() && !whole.is_partial() => {
                let root = &whole
                    .tree
                    .importer
                    .as_ref()
                    .and_then(|(_, sources)| sources.first())
                    .unwrap_or(&whole.tree.sources[0])
                    .file;
                let why = match whole.aliases.get(value.as_str()) {
                    Some(lengths) if lengths.iter().filter(|&&length| length == span.len()).nth(1).is_some() => {
                        "Several lexer rules are just this literal, so it stands for none. Write the name of one."
                    }
                    None if root.kind == GrammarKind::Parser && root.vocabulary.is_none() => {
                        "A parser grammar has no tokens of its own. It needs a vocabulary for this literal."
                    }
                    None if root.kind == GrammarKind::Parser => {
                        "No rule of the lexer grammar is just this literal. Write the name of its token."
                    }
                    _ => return,
                };
                self.say(InvalidLiteral, span, prose!("{why}"));
            }
            Kind::Not(inner) => self.set(rule, inner),
            Kind::Repeated { inner, repeat: Repeat::Star | Repeat::Plus, is_lazy: false }
                if matches!(inner.kind, Kind::Any) && rule.is_lexical() =>
            {
                let note = Note::new(Discouraged, span, prose!("This takes all the rest of the input, if it can."));
                self.notes.push(note.cure(prose!("Make it stop as early as it can"), Edit::insert(span.end(), "?")));
            }
            _ => {}
        }
    }

    /// What stands behind `~`.
    fn set(&mut self, rule: &Rule, set: &Element) {
        let members = match &set.kind {
            Kind::Group(ways, _) => {
                ways.iter()
                    .map(|way| {
                        if let [only] = &way.elements[..] {
                            Some(only).filter(|only| only.label.is_none())
                        } else {
                            None
                        }
                    })
                    .collect()
            }
            _ => vec![Some(set)],
        };
        for member in members {
            let message = match (member.map(|member| &member.kind), rule.is_lexical()) {
                (Some(Kind::Literal(value)), true) if value.chars().count() > 1 => {
                    prose!("Behind {}, a literal can have only one character.", Code("~"))
                }
                (Some(Kind::Name(name)), true) => prose!(
                    "Behind {}, a lexer rule can have only characters and sets. Write out those of {}.",
                    Code("~"),
                    Code(name)
                ),
                (Some(Kind::Literal(_) | Kind::Characters(_)), _) => continue,
                (Some(Kind::Name(name)), false) if is_token_name(name) => continue,
                _ => prose!("{} takes one token or character, or a choice of those.", Code("~")),
            };
            self.say(MisplacedElement, member.map_or(set.span, |member| member.span), message);
        }
    }

    fn element_options(&mut self, rule: &Rule) {
        let mut leading = Vec::new();
        rule.body.iter().for_each(|way| way.walk(&mut |inner| leading.extend(&inner.options)));
        for (option, is_leading) in leading
            .into_iter()
            .map(|option| (option, true))
            .chain(rule.element_options.iter().map(|option| (option, false)))
        {
            let written = option.span.of(self.text);
            let is_word = |word: &str| {
                word.trim().starts_with(char::is_alphanumeric)
                    && word.trim().chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.'))
            };
            let (key, value) = written[1..written.len() - 1]
                .split_once('=')
                .map_or((&written[1..written.len() - 1], None), |(key, value)| (key, Some(value)));
            if !key.split(',').all(is_word)
                || value.is_some_and(|value| !value.contains(['\'', '{', ',']) && !is_word(value))
            {
                self.say(Syntax, option.span, prose!("An option is written like {}.", Code("<assoc=right>")));
            } else if key.trim() == "assoc" && value.is_none() && !is_leading && rule.body.iter().any(|way| matches!(way.elements.first().map(|first| &first.kind), Some(Kind::Name(name, ..)) if *name == rule.head.text)) {
self.say(Syntax, option.span, prose!("ANTLR fails on this option without a value. Write {}.", Code("<assoc=right>")));
} else if key.trim() == "assoc" && !is_leading {
                self.warn(NoEffect, option.span, prose!("This has an effect only at the start of its alternative."));
            } else if key.trim() == "assoc" && value.is_some_and(|value| !matches!(value.trim(), "left" | "right")) {
                self.warn(NoEffect, option.span, prose!("This option is {} or {}.", Code("left"), Code("right")));
            } else if !is_leading && value.is_some() && !matches!(key.trim(), "fail" | "p" | "tokenIndex") {
                self.warn(NoEffect, option.span, prose!("ANTLR has no option {} here.", Code(key.trim())));
            }
        }
    }
}
