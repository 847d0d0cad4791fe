//! What is drawn among the rules: predict sets as inlay hints, and a lens over each rule.

use crate::base::prose::count;
use crate::base::text::Span;
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;

/// More would crowd the line; the hover has them all.
const MOST_MEMBERS: usize = 6;

pub struct Hint {
    pub offset: usize,
    pub label: String,
}

/// Which alternatives get a hint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hints {
    All,
    /// Those that do not simply start with the one token that chooses them.
    Informative,
    Off,
}

/// After the alternatives of each written rule that has a choice to make.
pub fn predict_hints(snapshot: &Snapshot, range: Span, wanted: Hints) -> Vec<Hint> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    // An LR parser predicts nothing.
    let wanted = if snapshot.method().lr().is_some() { Hints::Off } else { wanted };
    let has_choice = |&rule: &RuleId| {
        grammar.rules[rule].productions.len() > 1 && !grammar.rules[rule].is_broken && snapshot.has_own_head(rule)
    };
    let hints = grammar.written_rules().filter(has_choice).flat_map(|rule| grammar.productions_of(rule)).filter_map(
        |production| {
            let is_obvious = grammar.body(production).first().is_some_and(|first| first.rule().is_none());
            let is_wanted = wanted == Hints::All || (wanted == Hints::Informative && !is_obvious);
            let offset = Some(snapshot.production_span(production).end())
                .filter(|&offset| is_wanted && range.touches(offset))?;
            let tokens = snapshot.members(analysis.predicted(production), false, MOST_MEMBERS);
            Some(Hint {
                offset,
                // No notation uses these quotes, so the hint cannot be taken for more symbols of the alternative.
                label: format!("‹on {}›", if tokens.is_empty() { "no token".into() } else { tokens.join(" ") }),
            })
        },
    );
    let mut hints: Vec<Hint> = hints.collect();
    hints.sort_by_key(|hint| hint.offset);
    hints
}

pub struct Lens {
    pub rule: RuleId,
    pub span: Span,
    pub title: String,
}

pub fn lenses(snapshot: &Snapshot) -> Vec<Lens> {
    let grammar = snapshot.grammar();
    let lens = |rule: RuleId| {
        let [first, follow] = [snapshot.first_members(rule, MOST_MEMBERS), snapshot.follow_members(rule, MOST_MEMBERS)]
            .map(|members| members.join(" "));
        let title = format!("FIRST {{ {first} }} · FOLLOW {{ {follow} }} · {}", count(grammar.uses(rule).len(), "use"));
        Lens { rule, span: grammar.rules[rule].span, title }
    };
    grammar.written_rules().filter(|&rule| snapshot.has_own_head(rule)).map(lens).collect()
}
