//! The expressions that rewrites work on. They compare by meaning, and remember where they were written.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::text::Span;
use crate::grammar::{RuleId, TerminalId};
use crate::syntax::Repeat;

/// Where an expression stands in the file, while it is unchanged. It takes no part in comparisons.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Origin(pub Option<Span>);

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Origin {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// An alternative.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Way {
    pub terms: Vec<Term>,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub kind: Kind,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Terminal(TerminalId),
    /// A rule of the draft, which numbers the written rules as the grammar does.
    Rule(RuleId),
    Group(Rc<Group>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Group {
    pub ways: Vec<Way>,
    pub repeat: Repeat,
    /// Groups are shared, so these are the size and depth that printing would come to.
    size: usize,
    depth: usize,
}

impl Term {
    pub fn rule(rule: RuleId) -> Self {
        Self { kind: Kind::Rule(rule), origin: Origin(None) }
    }

    pub fn group(ways: Vec<Way>, repeat: Repeat) -> Self {
        let (size, depth) = (size(&ways), ways.iter().map(Way::depth).max().unwrap_or(0) + 1);
        Self { kind: Kind::Group(Rc::new(Group { ways, repeat, size, depth })), origin: Origin(None) }
    }

    pub fn as_rule(&self) -> Option<RuleId> {
        if let Kind::Rule(rule) = self.kind { Some(rule) } else { None }
    }

    pub fn as_group(&self) -> Option<&Rc<Group>> {
        if let Kind::Group(group) = &self.kind { Some(group) } else { None }
    }
}

impl Way {
    pub fn of(parts: &[&[Term]]) -> Self {
        Self { terms: parts.concat(), origin: Origin(None) }
    }

    pub fn single(term: Term) -> Self {
        Self { terms: vec![term], origin: Origin(None) }
    }

    /// This way and then `rest`.
    pub fn then(&self, rest: &[Term]) -> Self {
        if rest.is_empty() { self.clone() } else { Self::of(&[&self.terms, rest]) }
    }

    /// Without the brackets that a rewrite has left around a single way.
    pub fn flattened(self) -> Self {
        let contents = |term: &Term| {
            let group = term
                .as_group()
                .filter(|group| term.origin.0.is_none() && group.repeat == Repeat::Once && group.ways.len() == 1);
            group.map_or_else(|| vec![term.clone()], |group| group.ways[0].terms.clone())
        };
        if self.origin.0.is_some() {
            self
        } else {
            Self::of(&[&self.terms.iter().flat_map(contents).collect::<Vec<_>>()])
        }
    }

    pub fn size(&self) -> usize {
        self.terms.iter().map(|term| term.as_group().map_or(1, |group| group.size)).fold(1, usize::saturating_add)
    }

    pub fn depth(&self) -> usize {
        self.terms.iter().filter_map(Term::as_group).map(|group| group.depth).max().unwrap_or(0)
    }
}

pub fn size(ways: &[Way]) -> usize {
    ways.iter().map(Way::size).fold(0, usize::saturating_add)
}

pub fn without_duplicates(mut ways: Vec<Way>) -> Vec<Way> {
    let mut seen = FxHashSet::default();
    ways.retain(|way| seen.insert(way.clone()));
    ways
}

/// The terms that stand for a choice among the ways, with no more brackets than it needs.
pub fn choice(ways: Vec<Way>) -> Vec<Term> {
    let (empty, mut solid): (Vec<Way>, Vec<Way>) = ways.into_iter().partition(|way| way.terms.is_empty());
    match (empty.is_empty(), solid.len()) {
        (_, 0) => Vec::new(),
        (true, 1) => solid.swap_remove(0).terms,
        (true, _) => vec![Term::group(solid, Repeat::Once)],
        (false, _) => vec![repeated(solid, Repeat::Optional)],
    }
}

/// `( a | b )*` and not `( ( a | b ) )*`.
pub fn repeated(ways: Vec<Way>, repeat: Repeat) -> Term {
    let only =
        ways.first().filter(|way| ways.len() == 1 && way.terms.len() == 1).and_then(|way| way.terms[0].as_group());
    match only.filter(|group| group.repeat == Repeat::Once) {
        Some(group) => Term::group(group.ways.clone(), repeat),
        None => Term::group(ways, repeat),
    }
}

/// Calls `visit` for each rule that the ways mention.
pub fn each_rule(ways: &[Way], visit: &mut impl FnMut(RuleId)) {
    for term in ways.iter().flat_map(|way| &way.terms) {
        match &term.kind {
            Kind::Rule(rule) => visit(*rule),
            Kind::Group(group) => each_rule(&group.ways, visit),
            Kind::Terminal(_) => {}
        }
    }
}
