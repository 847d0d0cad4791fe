//! What can happen before a rule has read anything: left recursion that ANTLR cannot rewrite, and loops that never end.
//! It holds for lexer rules too, which have no sets, so it is worked out on the rules as they are written.

use rustc_hash::FxHashMap;

use super::Checker;
use super::labels::rule_of;
use crate::base::codes::DiagnosticCode::{EmptyRepetition, EmptyToken, LeftRecursion};
use crate::base::codes::Severity;
use crate::base::graph::Components;
use crate::base::index::{Id, Lists, id_type};
use crate::base::prose::{Code, list, prose};
use crate::base::text::{Edit, Span};
use crate::syntax::Note;
use crate::syntax::formats::antlr::is_token_name;
use crate::syntax::formats::antlr::written::{Alternative, Element, Kind, Rule};

id_type!(RuleNumber);

pub struct LeftEdges<'a> {
    rules: Vec<&'a Rule>,
    numbers: FxHashMap<&'a str, RuleNumber>,
    /// By rule, like the next two.
    can_be_empty: Vec<bool>,
    can_start_with_end: Vec<bool>,
    /// The rules that it can start with, other than as ANTLR rewrites.
    firsts: Lists<RuleNumber>,
    cycles: Option<Components<RuleNumber>>,
}

/// Whether the alternative starts with its own rule, in the one way that ANTLR turns into a loop.
fn is_rewritten(rule: &Rule, way: &Alternative) -> bool {
    way.elements.first().is_some_and(|first| {
        rule_of(first) == Some(&rule.head.text) && way.actions.first().is_none_or(|&code| code > first.span)
    })
}

impl<'a> LeftEdges<'a> {
    pub fn of(rules: &[&'a Rule]) -> Self {
        let numbers = rules
            .iter()
            .enumerate()
            .rev()
            .map(|(number, rule)| (rule.head.text.as_str(), RuleNumber::new(number)))
            .collect();
        let none = vec![false; rules.len()];
        let mut this = Self {
            rules: rules.into(),
            numbers,
            can_be_empty: none.clone(),
            can_start_with_end: none,
            firsts: Lists::with_capacity(0),
            cycles: None,
        };
        let named = |(user, rule): (usize, &&'a Rule)| {
            Vec::from_iter(rule.names().filter_map(|(name, _)| Some((this.numbers.get(name)?.index(), user))))
        };
        let mut uses = Vec::from_iter(rules.iter().enumerate().flat_map(named));
        uses.sort_unstable();
        uses.dedup();
        let users = Lists::group(rules.len(), uses.iter().copied());
        let mut pending = Vec::from_iter(0..rules.len());
        while let Some(number) = pending.pop() {
            if !this.can_be_empty[number]
                && rules[number].body.iter().any(|way| this.all_empty(&way.elements, rules[number].is_lexical()))
            {
                this.can_be_empty[number] = true;
                pending.extend(users.get(number));
            }
        }
        let mut firsts = Lists::with_capacity(rules.len());
        for (number, rule) in rules.iter().enumerate() {
            for (name, _) in this.first_names(rule) {
                this.numbers.get(name).into_iter().for_each(|&first| firsts.push(first));
                pending.extend((name == "EOF").then_some(number));
            }
            firsts.end_list();
        }
        let edges =
            firsts.iter().enumerate().flat_map(|(user, firsts)| firsts.iter().map(move |first| (first.index(), user)));
        let starters = Lists::group(rules.len(), Vec::from_iter(edges).into_iter());
        while let Some(number) = pending.pop() {
            if !std::mem::replace(&mut this.can_start_with_end[number], true) {
                pending.extend(starters.get(number));
            }
        }
        Self { cycles: Some(Components::of(&firsts)), firsts, ..this }
    }

    fn is_empty(&self, element: &Element, in_lexer: bool) -> bool {
        match &element.kind {
            // To a parser rule, even an empty token is one.
            Kind::Name(name) => {
                is_token_name(name) == in_lexer
                    && self.numbers.get(name.as_str()).is_some_and(|&number| self.can_be_empty[number])
            }
            Kind::Group(ways, _) => ways.iter().any(|way| self.all_empty(&way.elements, in_lexer)),
            Kind::Repeated { inner, repeat, .. } => repeat.may_skip() || self.is_empty(inner, in_lexer),
            Kind::Literal(_) | Kind::Characters(_) | Kind::Any | Kind::Not(_) => false,
        }
    }

    fn all_empty(&self, elements: &[Element], in_lexer: bool) -> bool {
        elements.iter().all(|element| self.is_empty(element, in_lexer))
    }

    fn first_names(&self, rule: &'a Rule) -> Vec<(&'a str, Span)> {
        let (mut names, is_empty) = (Vec::new(), self.can_be_empty[self.numbers[rule.head.text.as_str()]]);
        for way in &rule.body {
            match is_rewritten(rule, way) {
                false => _ = self.add_first(&way.elements, rule.is_lexical(), &mut names),
                true if is_empty => _ = self.add_first(&way.elements[1..], false, &mut names),
                true => {}
            }
        }
        // A parser rule takes a token as it comes.
        names.retain(|(name, _)| rule.is_lexical() || *name == "EOF" || !is_token_name(name));
        names
    }

    /// Says whether the elements can all be empty.
    fn add_first(&self, elements: &'a [Element], in_lexer: bool, names: &mut Vec<(&'a str, Span)>) -> bool {
        elements.iter().all(|element| match &element.kind {
            Kind::Name(name) => {
                names.push((name, element.span));
                self.is_empty(element, in_lexer)
            }
            Kind::Group(ways, _) => {
                ways.iter().fold(false, |is_empty, way| self.add_first(&way.elements, in_lexer, names) | is_empty)
            }
            Kind::Repeated { inner, repeat, .. } => {
                self.add_first(std::slice::from_ref(inner), in_lexer, names) | repeat.may_skip()
            }
            _ => false,
        })
    }

    fn can_start_with_end(&self, element: &'a Element, in_lexer: bool) -> bool {
        let mut names = Vec::new();
        self.add_first(std::slice::from_ref(element), in_lexer, &mut names);
        let leads_there = |name: &str| {
            is_token_name(name) == in_lexer
                && self.numbers.get(name).is_some_and(|&number| self.can_start_with_end[number])
        };
        names.into_iter().any(|(name, _)| name == "EOF" || leads_there(name))
    }
}

impl<'a> Checker<'a> {
    pub(super) fn recursion(&mut self) {
        for rule in self.rules.clone() {
            self.left_recursion(rule);
            self.loops(rule);
            if rule.is_lexical()
                && !rule.is_fragment
                && rule.body.iter().any(|way| self.whole.edges.all_empty(&way.elements, true))
            {
                self.warn(
                    EmptyToken,
                    rule.head.span,
                    prose!("{} can match the empty text, so the lexer may make it without end.", Code(&rule.head.text)),
                );
            }
        }
    }

    fn left_recursion(&mut self, rule: &'a Rule) {
        let (edges, name) = (&self.whole.edges, Code(&rule.head.text));
        let (number, Some(cycles)) = (edges.numbers[rule.head.text.as_str()], &edges.cycles) else { return };
        let rewritten = Vec::from_iter(rule.body.iter().filter(|way| is_rewritten(rule, way)));
        if rewritten.len() == rule.body.len() {
            self.say(
                LeftRecursion,
                rule.head.span,
                prose!("Every alternative of {name} starts with {name}. It needs one that does not."),
            );
        } else if let Some(way) = rewritten.iter().find(|way| edges.all_empty(&way.elements[1..], false)) {
            self.say(
                LeftRecursion,
                way.elements[0].span,
                prose!("What follows {name} here can be empty, so ANTLR cannot make a loop of this left recursion."),
            );
        } else if cycles.on_cycle(&edges.firsts, number) {
            let members = cycles.members_with(number);
            let is_on_cycle = |name: &str| edges.numbers.get(name).is_some_and(|&first| cycles.together(first, number));
            let place = edges
                .first_names(rule)
                .into_iter()
                .find(|(name, _)| is_on_cycle(name))
                .map_or(rule.head.span, |(_, span)| span);
            let message = match members.len() {
                _ if rule.is_lexical() => prose!("{name} can start with itself, which no lexer rule may."),
                1 => prose!(
                    "{name} can start with itself here. ANTLR takes that only as the very first element of an outermost alternative."
                ),
                _ => {
                    let names = list(members.iter().map(|&member| &edges.rules[member].head.text), "and");
                    prose!(
                        "{names} can start with one another. ANTLR takes left recursion only within one rule, so the others must be written into it."
                    )
                }
            };
            // One error for a cycle, at its first rule.
            if members.iter().min() == Some(&number) {
                self.say(LeftRecursion, place, message);
            }
        }
    }

    fn loops(&mut self, rule: &'a Rule) {
        let edges = &self.whole.edges;
        for element in rule.elements() {
            let Kind::Repeated { inner, repeat, is_lazy } = &element.kind else { continue };
            let note = |message| Note::new(EmptyRepetition, element.span, message);
            if edges.is_empty(inner, rule.is_lexical()) && repeat.loops() {
                self.notes.push(
                    note(prose!("What this repeats can be empty, so the loop would never end."))
                        .with_severity(Severity::Error),
                );
            } else if edges.is_empty(inner, rule.is_lexical()) && !rule.is_lexical() {
                let operator = Span::new(element.span.end() - 1 - usize::from(*is_lazy), element.span.end());
                self.notes.push(
                    note(prose!("This can be empty even without its {}.", Code("?")))
                        .cure(prose!("Remove the {}", Code("?")), Edit::replace(operator, "")),
                );
            } else if repeat.loops() && edges.can_start_with_end(inner, rule.is_lexical()) {
                self.notes.push(
                    note(prose!("What this repeats can start with {}, so the loop would never end.", Code("EOF")))
                        .with_severity(Severity::Error),
                );
            }
        }
    }
}
