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

/// After each alternative of a written rule that has a choice to make.
pub fn predict_hints(snapshot: &Snapshot, range: Span) -> Vec<Hint> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let has_choice = |&rule: &RuleId| {
        grammar.rules[rule].productions.len() > 1 && !grammar.rules[rule].is_broken && !snapshot.is_instance(rule)
    };
    let hints = grammar.written_rules().filter(has_choice).flat_map(|rule| grammar.productions_of(rule)).filter_map(
        |production| {
            let offset = Some(snapshot.production_span(production).end()).filter(|&offset| range.touches(offset))?;
            let tokens = snapshot.members(analysis.predicted(production), false, MOST_MEMBERS);
            Some(Hint { offset, label: format!("{{ {} }}", tokens.join(" ")) })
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
    grammar.written_rules().filter(|&rule| !snapshot.is_instance(rule)).map(lens).collect()
}
