//! The verdict on a file, in a few words.

use super::diagnostics;
use crate::base::prose::{Code, Prose, count, prose};
use crate::base::text::Span;
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;
use crate::syntax::NoteKind;

pub enum Verdict {
    NotRead,
    SyntaxErrors(usize),
    NoRules,
    /// With a count of the faults.
    NotLl1(String),
    /// There is no conflict, but only because this start rule has no sentence.
    DerivesNothing(RuleId),
    Ll1,
}

impl Verdict {
    pub fn of(snapshot: &Snapshot) -> Self {
        let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
        let errors = snapshot.syntax.notes.iter().filter(|note| note.kind == NoteKind::Error).count();
        if snapshot.syntax.is_refused {
            Self::NotRead
        } else if errors > 0 {
            Self::SyntaxErrors(errors)
        } else if grammar.rules.is_empty() {
            Self::NoRules
        } else if !analysis.is_ll1() {
            Self::NotLl1(diagnostics::count_faults(&diagnostics::ll1_faults(snapshot)))
        } else {
            grammar
                .starts
                .iter()
                .find(|&&start| !analysis.productive[start])
                .map_or(Self::Ll1, |&start| Self::DerivesNothing(start))
        }
    }

    /// `LL(1)`, `3 conflicts` or `1 syntax error`.
    fn words(&self, snapshot: &Snapshot) -> Prose {
        match self {
            Self::NotRead => prose!("not read"),
            Self::SyntaxErrors(errors) => prose!("{}", count(*errors, "syntax error")),
            Self::NoRules => prose!("no rules"),
            Self::NotLl1(faults) => prose!("{faults}"),
            Self::DerivesNothing(start) => prose!("{} derives no sentence", Code(snapshot.rule_name(*start))),
            Self::Ll1 => prose!("LL(1)"),
        }
    }
}

/// The places that the verdict is about, in file order: the syntax errors, or else the left recursions and
/// conflicts, or else the doubts.
pub fn places(snapshot: &Snapshot) -> Vec<Span> {
    const MOST_PLACES: usize = 500;
    let errors = snapshot.syntax.notes.iter().filter(|note| note.kind == NoteKind::Error);
    let mut places: Vec<Span> = errors.map(|note| note.span).collect();
    if places.is_empty() {
        places.extend(diagnostics::ll1_faults(snapshot).iter().map(|fault| fault.span));
    }
    if places.is_empty() {
        places.extend(diagnostics::doubts(snapshot).iter().map(|doubt| doubt.span));
    }
    places.sort();
    places.dedup();
    places.truncate(MOST_PLACES);
    places
}

/// What each open doubt takes for granted, such as "`@` is ε". Those that `%allow` accepts are not open.
pub fn conditions(snapshot: &Snapshot) -> Vec<Prose> {
    diagnostics::doubts(snapshot).into_iter().filter_map(|note| Some(note.readings.first()?.meaning.clone())).collect()
}

/// What must follow any verdict while the reading is in doubt: ", if `@` is ε". Otherwise it is empty.
pub fn qualification(snapshot: &Snapshot) -> Prose {
    match &conditions(snapshot)[..] {
        [] => Prose::default(),
        [only] => prose!(", if {only}"),
        [first, others @ ..] => prose!(", if {first}, with {}", count(others.len(), "more doubt")),
    }
}

/// `LL(1)`, or ``2 conflicts, if `@` is ε``.
pub fn verdict(snapshot: &Snapshot) -> String {
    prose!("{}{}", Verdict::of(snapshot).words(snapshot), qualification(snapshot)).plain()
}

/// `EBNF · LL(1)`.
pub fn summary(snapshot: &Snapshot) -> String {
    if snapshot.syntax.is_refused {
        return verdict(snapshot);
    }
    format!("{} · {}", snapshot.syntax.notation.family.title(), verdict(snapshot))
}
