//! The working of the sets, one round at a time.

use maud::{Markup, html};
use rustc_hash::FxHashMap;

use super::context::{Page, prose};
use super::keys::{Subject, Table};
use super::{copies, sets};
use crate::analysis::{Addition, SetKind};
use crate::base::prose::{count, printable};
use crate::explain::rounds::{self, Stage};
use crate::grammar::{RuleId, TerminalId};

/// Up to this many rules, a round lists them all, as homework does. Of more, it lists those that gain something.
const MOST_LISTED_UNCHANGED: usize = 30;
const MOST_ROWS: usize = 100;

/// A button for each of the three stages, which goes to its first round.
pub fn stages(page: &Page) -> Markup {
    let stages = match page.stages() {
        Ok(stages) => stages,
        Err(reason) => return html! { p { (prose(reason)) } },
    };
    let first_round = |index: usize| stages[..index].iter().map(|stage| stage.rounds.len()).sum::<usize>();
    html! {
        header data-rounds=(first_round(stages.len())) {
            span.stages {
                @for (index, stage) in stages.iter().enumerate() {
                    button data-round=(first_round(index)) { (stage.title) " " span.quiet { (count(stage.rounds.len(), "round")) } }
                }
            }
            (copies::buttons(&Table::Rounds))
        }
    }
}

/// `number` counts from 0 through all three stages.
pub fn round(page: &Page, mut number: usize) -> Option<Markup> {
    for (index, stage) in page.stages().ok()?.iter().enumerate() {
        match number.checked_sub(stage.rounds.len()) {
            Some(later) => number = later,
            None => return Some(round_of(page, stage, number, index == 0)),
        }
    }
    None
}

fn round_of(page: &Page, stage: &Stage, number: usize, is_nullability: bool) -> Markup {
    let (snapshot, grammar) = (page.snapshot, page.snapshot.grammar());
    let mut gains: FxHashMap<RuleId, Vec<&Addition>> = FxHashMap::default();
    stage.rounds[number].iter().for_each(|addition| gains.entry(addition.rule).or_default().push(addition));
    let lists_all = grammar.written_rules().len() <= MOST_LISTED_UNCHANGED;
    let rules: Vec<RuleId> =
        grammar.written_rules().filter(|rule| lists_all || gains.contains_key(rule)).take(MOST_ROWS).collect();
    let mut earlier: FxHashMap<RuleId, Vec<TerminalId>> = FxHashMap::default();
    for addition in
        stage.rounds[..number].iter().flatten().filter(|addition| rules.binary_search(&addition.rule).is_ok())
    {
        earlier.entry(addition.rule).or_default().extend(&addition.tokens);
    }
    let before = |rule: RuleId| {
        let tokens = earlier.get(&rule).map(Vec::as_slice);
        let has_empty = stage.set == SetKind::First && snapshot.analysis.nullable[rule];
        html! {
            @if is_nullability { (if tokens.is_some() { "nullable" } else { "" }) } @else if tokens.is_some() || has_empty {
                @let tokens = tokens.unwrap_or_default();
                div.members data-fold={ "before " (snapshot.rule_name(rule)) } { (sets::members(snapshot, tokens.iter().copied(), tokens.len(), has_empty)) }
            }
        }
    };
    html! {
        p {
            strong { (stage.title) ", round " (number + 1) " of " (stage.rounds.len()) }
            @if gains.is_empty() { " adds nothing, so this stage is done." } @else { " adds to " (count(gains.len(), "rule")) "." }
        }
        @if !rules.is_empty() {
            table.round.crowded[!is_nullability && sets::is_crowded(snapshot, &rules)] {
                thead { tr { @for title in ["Rule", "Before", "Gains"] { th scope="col" { (title) } } } }
                tbody {
                    @for &rule in &rules {
                        tr data-about=(Subject::set(stage.set, snapshot.rule_name(rule)).text()) {
                            th scope="row" { (page.rule_link(rule)) }
                            td data-label="before" { (before(rule)) }
                            td data-label="gains" { @if let Some(additions) = gains.get(&rule) { div { (gained(page, rule, additions)) } } }
                        }
                    }
                }
            }
        }
        @if gains.len() > rules.len() { p.quiet { "The first " (rules.len()) " are shown. A copy has them all." } }
        p.quiet.hint { (rounds::ORDER) }
    }
}

fn gained(page: &Page, rule: RuleId, additions: &[&Addition]) -> Markup {
    const MOST_ADDITIONS: usize = 60;
    let snapshot = page.snapshot;
    html! {
        @for (index, addition) in additions.iter().take(MOST_ADDITIONS).enumerate() {
            div.members.new data-fold={ "gain " (index) " " (snapshot.rule_name(rule)) } {
                (sets::members(snapshot, addition.tokens.iter().copied(), addition.tokens.len(), addition.tokens.is_empty()))
                span.quiet {
                    @if let Some(production) = addition.production {
                        "by " button.way data-at=(page.at(snapshot.production_span(production))) { code { (printable(&snapshot.brief_production(production))) } }
                    } @else { "as a start rule" }
                }
            }
        }
        @if additions.len() > MOST_ADDITIONS { p.quiet { "and by " (count(additions.len() - MOST_ADDITIONS, "more production")) } }
    }
}
