//! The small rewrites that can rid an LR parser of a conflict. Each keeps the language of the start rules.

use crate::base::prose::Prose;
use crate::grammar::{Grammar, ProductionId, RuleId, Slot, Symbol};
use crate::snapshot::Snapshot;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Restructuring {
    /// Writes a rule that does not use itself out, in these written productions.
    Inline(RuleId, Vec<ProductionId>),
    /// Takes the empty alternative from a rule, and writes each use once with the rule and once without.
    SpellOutEmpty(RuleId),
    /// Makes a left-recursive list right-recursive, or the other way round.
    Turn(RuleId),
}

pub struct Restructured {
    pub snapshot: Snapshot,
    /// Why its actions are not right, so that only its rules can be shown.
    pub obstacle: Option<Prose>,
}

/// A rule `L → B | L S B` or `L → B | B S L`, with any number of separators `S`. `B` may be empty.
pub struct List {
    pub is_left_recursive: bool,
    /// Each recursive production, with its symbols in the order of the other form.
    pub turned: Vec<(ProductionId, Vec<Slot>)>,
}

impl List {
    pub fn of(grammar: &Grammar, rule: RuleId) -> Option<Self> {
        let own = Symbol::Rule(rule);
        let (recursive, bases): (Vec<_>, Vec<_>) =
            grammar.productions_of(rule).partition(|&way| grammar.body(way).contains(&own));
        let &[base] = &bases[..] else { return None };
        let base = grammar.body(base);
        let is_left_recursive = grammar.body(*recursive.first()?).first() == Some(&own);
        let turn = |&way: &ProductionId| {
            let (body, slots) = (grammar.body(way), Vec::from_iter(grammar.slots(way).iter()));
            let (cuts, fits) = if is_left_recursive {
                ([1, body.len().checked_sub(base.len())?], body[0] == own && body[1..].ends_with(base))
            } else {
                ([base.len(), body.len() - 1], body.ends_with(&[own]) && body[..body.len() - 1].starts_with(base))
            };
            fits.then(|| (way, [&slots[cuts[1]..], &slots[cuts[0]..cuts[1]], &slots[..cuts[0]]].concat()))
        };
        Some(Self { is_left_recursive, turned: recursive.iter().map(turn).collect::<Option<_>>()? })
    }
}
