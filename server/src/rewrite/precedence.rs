//! How tightly the binary operators of a rule bind: as the file declares, as is customary, or in the order written.

use super::expression::{Kind, Term};
use crate::base::prose::{Code, Prose, list, prose};
use crate::snapshot::Snapshot;
use crate::snapshot::operators::{Custom, Rank};
use crate::syntax::{self, Associativity};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Declared,
    Custom,
    Written,
}

pub struct Level {
    /// Positions in the list of operators.
    pub operators: Vec<usize>,
    pub groups_right: bool,
    /// What such a level is usually called.
    pub name: Option<&'static str>,
}

pub struct Precedence {
    /// From the loosest.
    pub levels: Vec<Level>,
    pub source: Source,
    /// What could not be done as declared.
    pub caveats: Vec<Prose>,
}

/// Each operator is what stands between the two operands, which may be nothing.
pub fn of(snapshot: &Snapshot, operators: &[&[Term]]) -> Precedence {
    let names: Vec<&str> =
        operators.iter().map(|terms| terms.first().map_or("", |term| leading_name(snapshot, term))).collect();
    let customs = Custom::among(names.iter().copied());
    let custom = |name: &str| if name.is_empty() { Some(Rank::Application) } else { customs.infix(name) };
    let lines = declared_levels(snapshot);
    let declared = |name: &str| {
        lines.iter().position(|line| line.tokens.iter().any(|token| snapshot.syntax.names.get(token.name) == name))
    };
    let source = if names.iter().any(|name| declared(name).is_some()) {
        Source::Declared
    } else if names.iter().all(|name| custom(name).is_some()) {
        Source::Custom
    } else {
        Source::Written
    };
    let rank = |(position, name): (usize, &&str)| match (source, declared(name), custom(name)) {
        (Source::Declared, Some(line), _) => (line, lines[line].associativity == Associativity::Right),
        (Source::Custom, _, Some(level)) => (level as usize, level.groups_right()),
        _ => (lines.len() + position, false),
    };
    let mut ranked: Vec<((usize, bool), usize)> = names.iter().enumerate().map(rank).zip(0..).collect();
    ranked.sort_unstable();
    let level = |same: &[((usize, bool), usize)]| Level {
        operators: same.iter().map(|&(_, position)| position).collect(),
        groups_right: same[0].0.1,
        name: custom(names[same[0].1]).map(Rank::name),
    };
    let those = |holds: &dyn Fn(Option<usize>) -> bool| -> Vec<&str> {
        names
            .iter()
            .copied()
            .filter(|name| source == Source::Declared && !name.is_empty() && holds(declared(name)))
            .collect()
    };
    let undeclared = those(&|line| line.is_none());
    let ungrouped = those(&|line| line.is_some_and(|line| lines[line].associativity == Associativity::Nonassoc));
    let caveats = [
        (!undeclared.is_empty()).then(|| {
            prose!("with no such line, {} will bind tighter, in the order written", list(undeclared.iter(), "and"))
        }),
        (!ungrouped.is_empty())
            .then(|| prose!("{} is taken as {}, since it would change the language", Code("%nonassoc"), Code("%left"))),
    ];
    Precedence {
        levels: ranked.chunk_by(|one, other| one.0 == other.0).map(level).collect(),
        source,
        caveats: caveats.into_iter().flatten().collect(),
    }
}

/// In another tool's file, a level in a comment settles no conflict, but it can still order a ladder.
fn declared_levels(snapshot: &Snapshot) -> Vec<syntax::Level> {
    match &snapshot.syntax.hints.levels[..] {
        [] => snapshot.syntax.directives.iter().filter_map(syntax::Level::of_directive).collect(),
        levels => levels.to_vec(),
    }
}

/// A group or a rule of operators goes by its first.
fn leading_name<'s>(snapshot: &'s Snapshot, term: &Term) -> &'s str {
    match &term.kind {
        Kind::Terminal(token) => snapshot.terminal_name(*token),
        Kind::Rule(rule) => {
            snapshot.analysis.first(*rule).iter().next().map_or("", |token| snapshot.terminal_name(token))
        }
        Kind::Group(group) => {
            group.ways.first().and_then(|way| way.terms.first()).map_or("", |term| leading_name(snapshot, term))
        }
    }
}

impl Source {
    pub fn words(self) -> &'static str {
        match self {
            Self::Declared => "as declared",
            Self::Custom => "as is customary",
            Self::Written => "in the order written",
        }
    }
}
