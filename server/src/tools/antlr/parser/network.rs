//! The parser rules as ANTLR has them when it parses: a network of states, with left recursion rewritten to a loop.
//!
//! `e : e '*' e | e '+' e | N` becomes `e[p] : N ( {3 >= p}? '*' e[4] | {2 >= p}? '+' e[3] )*`. An earlier alternative has a
//! higher level, and its right operand takes only what is higher still.

use rustc_hash::FxHashMap;

use crate::base::files::FileId;
use crate::base::index::{Id, id_type};
use crate::base::text::Span;
use crate::grammar::{ProductionId, RuleId, TerminalId};
use crate::snapshot::Snapshot;
use crate::syntax::formats::antlr::written::{Alternative, Element, Kind, Rule};
use crate::syntax::formats::antlr::{AntlrTree, rules_in_force};
use crate::syntax::{Repeat, with_escapes};

id_type!(StateId);

pub struct Network {
    pub states: Vec<State>,
    /// By rule, like the next.
    pub entries: Vec<StateId>,
    /// Where the rule's uses go on, each with the level that it passes.
    pub returns: Vec<Vec<(StateId, u32)>>,
}

pub enum State {
    Match {
        tokens: Tokens,
        next: StateId,
    },
    Call {
        rule: RuleId,
        level: u32,
        next: StateId,
    },
    /// The ways are in the order of preference.
    Decide {
        kind: Decision,
        ways: Vec<(StateId, Place)>,
    },
    /// An alternative of the rule starts. One that starts with the rule itself takes all so far for its first child.
    Begin {
        way: Way,
        next: StateId,
    },
    End(RuleId),
}

pub enum Tokens {
    One(TerminalId),
    /// Any token but these and the end of input.
    AllBut(Vec<TerminalId>),
    /// The file has a name that is no token.
    None,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decision {
    Alternatives,
    Repeat {
        is_lazy: bool,
    },
    /// Whether this call of a left-recursive rule takes another operator.
    AnotherOperator(RuleId),
    WhichOperator,
}

/// An alternative of a rule.
#[derive(Clone, Copy)]
pub struct Way {
    pub production: ProductionId,
    pub place: Place,
    /// The first of N alternatives has N, and the last 1.
    pub level: u32,
    pub has_left_operand: bool,
    pub has_right_operand: bool,
    /// The place of `<assoc=right>`.
    pub groups_right: Option<Span>,
}

/// `file` is `None` for the grammar's own.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub file: Option<FileId>,
    pub span: Span,
}

impl Tokens {
    pub fn contains(&self, token: TerminalId, end: TerminalId) -> bool {
        match self {
            Self::One(only) => token == *only,
            Self::AllBut(others) => token < end && !others.contains(&token),
            Self::None => false,
        }
    }
}

struct Builder<'a> {
    snapshot: &'a Snapshot,
    literals: FxHashMap<&'a str, TerminalId>,
    network: Network,
    /// That of the rule being built.
    file: Option<FileId>,
}

impl Network {
    pub fn of(snapshot: &Snapshot, tree: &AntlrTree) -> Self {
        let (grammar, rules) = (snapshot.grammar(), snapshot.grammar().written_rules().len());
        let literals = snapshot.syntax.lexicon.literals.iter();
        let literals = literals.filter_map(|it| Some((it.text.as_str(), grammar.terminal_named(it.name)?))).collect();
        let network = Self {
            states: vec![State::Match { tokens: Tokens::None, next: StateId::default() }],
            entries: vec![StateId::default(); rules],
            returns: vec![Vec::new(); rules],
        };
        let mut builder = Builder { snapshot, literals, network, file: None };
        for (written, source) in rules_in_force(&tree.sources) {
            if let Some(rule) = builder.rule_named(&written.head.text) {
                builder.file = source.import.as_ref().map(|import| import.file);
                builder.rule(rule, written);
            }
        }
        builder.network
    }
}

impl Builder<'_> {
    fn add(&mut self, state: State) -> StateId {
        self.network.states.push(state);
        StateId::new(self.network.states.len() - 1)
    }

    fn rule_named(&self, name: &str) -> Option<RuleId> {
        self.snapshot.grammar().rule_named(self.snapshot.syntax.names.find(name)?)
    }

    fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    fn place_of(&self, way: &Alternative) -> Place {
        let parts =
            way.elements.iter().map(|it| it.label.as_ref().map_or(it.span, |label| label.name.span.cover(it.span)));
        self.place(parts.reduce(Span::cover).unwrap_or(Span::at(way.lead.end())))
    }

    fn decide(&mut self, kind: Decision, ways: Vec<(StateId, Place)>) -> StateId {
        match ways[..] {
            [(only, _)] => only,
            _ => self.add(State::Decide { kind, ways }),
        }
    }

    /// States are made from the end backwards, so that each knows the next.
    fn rule(&mut self, rule: RuleId, written: &Rule) {
        let is_itself = |it: &Element| matches!(&it.kind, Kind::Name(name) if *name == written.head.text);
        let has_left_operand = |way: &Alternative| way.elements.first().is_some_and(is_itself);
        let is_left_recursive = written.body.iter().any(has_left_operand);
        let end = self.add(State::End(rule));
        let after = if is_left_recursive { self.add(State::End(rule)) } else { end };
        let (mut primaries, mut binaries, mut suffixes) = (Vec::new(), Vec::new(), Vec::new());
        let productions = self.snapshot.grammar().productions_of(rule);
        for (index, (alternative, production)) in written.body.iter().zip(productions).enumerate() {
            let elements = &alternative.elements[..];
            let way = Way {
                production,
                place: self.place_of(alternative),
                level: (written.body.len() - index) as u32,
                has_left_operand: has_left_operand(alternative),
                has_right_operand: is_left_recursive && matches!(elements, [_, .., last] if is_itself(last)),
                groups_right: alternative.options.iter().find(|it| it.text.contains("assoc=right")).map(|it| it.span),
            };
            let mut next = after;
            if way.has_right_operand {
                next = self.call(rule, way.level + u32::from(way.has_left_operand && way.groups_right.is_none()), next);
            }
            let between = usize::from(way.has_left_operand)..elements.len() - usize::from(way.has_right_operand);
            next = self.sequence(&elements[between], next);
            let list = match (way.has_left_operand, way.has_right_operand) {
                (false, _) => &mut primaries,
                (true, true) => &mut binaries,
                (true, false) => &mut suffixes,
            };
            list.push((self.add(State::Begin { way, next }), way.place));
        }
        if is_left_recursive {
            binaries.append(&mut suffixes);
            let ways =
                vec![(self.decide(Decision::WhichOperator, binaries), Place::default()), (end, Place::default())];
            self.network.states[after] = State::Decide { kind: Decision::AnotherOperator(rule), ways };
        }
        self.network.entries[rule] = self.decide(Decision::Alternatives, primaries);
    }

    fn call(&mut self, rule: RuleId, level: u32, next: StateId) -> StateId {
        self.network.returns[rule].push((next, level));
        self.add(State::Call { rule, level, next })
    }

    fn sequence(&mut self, elements: &[Element], next: StateId) -> StateId {
        elements.iter().rev().fold(next, |next, element| self.element(element, next))
    }

    fn token(&self, element: &Element) -> Option<TerminalId> {
        let grammar = self.snapshot.grammar();
        match &element.kind {
            Kind::Name(name) if name == "EOF" => Some(grammar.end()),
            Kind::Name(name) => grammar.terminal_named(self.snapshot.syntax.names.find(name)?),
            Kind::Literal(value) => self.literals.get(with_escapes(value).as_str()).copied(),
            _ => None,
        }
    }

    fn element(&mut self, element: &Element, next: StateId) -> StateId {
        let tokens = match &element.kind {
            Kind::Group(ways, _) => {
                let ways = ways.iter().map(|way| (self.sequence(&way.elements, next), self.place_of(way))).collect();
                return self.decide(Decision::Alternatives, ways);
            }
            Kind::Repeated { inner, repeat, is_lazy } => {
                let decision = self.add(State::End(RuleId::default()));
                let body = self.element(inner, if repeat.loops() { decision } else { next });
                let mut ways = vec![(body, self.place(element.span)), (next, self.place(element.span))];
                ways.rotate_left(usize::from(*is_lazy));
                self.network.states[decision] = State::Decide { kind: Decision::Repeat { is_lazy: *is_lazy }, ways };
                return if *repeat == Repeat::Plus { body } else { decision };
            }
            Kind::Name(name) if self.rule_named(name).is_some() => {
                return self.call(self.rule_named(name).unwrap_or_default(), 0, next);
            }
            Kind::Any => Tokens::AllBut(Vec::new()),
            Kind::Not(inner) => {
                let mut excluded = Vec::new();
                inner.walk(&mut |part| excluded.extend(self.token(part)));
                Tokens::AllBut(excluded)
            }
            Kind::Name(_) | Kind::Literal(_) | Kind::Characters(_) => {
                self.token(element).map_or(Tokens::None, Tokens::One)
            }
        };
        self.add(State::Match { tokens, next })
    }
}
