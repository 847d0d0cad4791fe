//! What opens on a click: a chain of reasons, a round of the fixed point, the flow into a FOLLOW set.

use maud::{Markup, html};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{MOST_MEMBERS, Page, pictures, prose};
use crate::analysis::{Round, SetKind};
use crate::base::budget::Budget;
use crate::base::prose::{Code, Prose, prose};
use crate::explain::rounds::{self, Stage};
use crate::explain::{Remark, reasons};
use crate::grammar::{RuleId, TerminalId};
use crate::snapshot::Snapshot;

/// By name, so that an open detail stays open through an edit. A token of `None` is ε.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Key {
    First(String, Option<String>),
    Follow(String, Option<String>),
    Flow(String),
    Round(usize),
}

impl Key {
    pub fn member(snapshot: &Snapshot, kind: SetKind, rule: RuleId, member: Option<TerminalId>) -> Self {
        let key = if kind == SetKind::First { Self::First } else { Self::Follow };
        key(snapshot.rule_name(rule).into(), member.map(|token| snapshot.terminal_name(token).into()))
    }

    pub fn text(&self) -> String {
        json!(self).to_string()
    }
}

/// Every round of every stage, with its number within the stage.
pub fn rounds<'p>(page: &'p Page) -> impl Iterator<Item = (&'p Stage, usize, &'p Round)> {
    page.stages()
        .into_iter()
        .flatten()
        .flat_map(|stage| stage.rounds.iter().enumerate().map(move |(index, round)| (stage, index + 1, round)))
}

/// The detail in pieces, of which the steps of chains recur in many details.
pub fn fragments(page: &Page, key: &Key, budget: &mut Budget) -> Option<Vec<String>> {
    let snapshot = page.snapshot;
    let (kind, rule, token) = match key {
        Key::Flow(rule) => return Some(vec![pictures::flow(page, snapshot.find_rule(rule)?).into_string()]),
        Key::Round(number) => return Some(vec![round(page, *number)?.into_string()]),
        Key::First(rule, token) => (SetKind::First, snapshot.find_rule(rule)?, token),
        Key::Follow(rule, token) => (SetKind::Follow, snapshot.find_rule(rule)?, token),
    };
    let Some(token) = token else {
        let explanation = reasons::nullability(snapshot, rule);
        return budget
            .spend(20 * explanation.steps.len())
            .ok()
            .map(|()| steps(page, &explanation.headline, &explanation.steps));
    };
    let token = snapshot.find_terminal(token).filter(|&token| snapshot.analysis.set(kind, rule).contains(token))?;
    let chain = Some(reasons::short_chain(snapshot, kind, rule, token, budget)).filter(|chain| !chain.is_empty())?;
    Some(steps(
        page,
        &prose!("{} is in {}.", Code(snapshot.token(token)), reasons::set_name(snapshot, kind, rule)),
        &chain,
    ))
}

fn steps(page: &Page, headline: &Prose, steps: &[Remark]) -> Vec<String> {
    const MOST_STEPS: usize = 250;
    let opening = html! { p { (prose(headline)) } }.into_string() + "<ol class=\"steps\">";
    let rest = (steps.len() > MOST_STEPS).then(|| html! { li { (steps.len() - MOST_STEPS) " more steps" } });
    let items = steps.iter().take(MOST_STEPS).map(|step| page.remark(step)).chain(rest).map(Markup::into_string);
    std::iter::once(opening).chain(items).chain(["</ol>".into()]).collect()
}

fn round(page: &Page, number: usize) -> Option<Markup> {
    const MOST_ADDITIONS: usize = 100;
    let snapshot = page.snapshot;
    let Some(index) = number.checked_sub(1) else {
        return Some(html! { p { "All sets start empty. " (rounds::ORDER) } });
    };
    let (stage, within, additions) = rounds(page).nth(index)?;
    let shown: Vec<_> = additions
        .iter()
        .filter(|addition| page.rules.binary_search(&addition.rule).is_ok())
        .take(MOST_ADDITIONS)
        .collect();
    Some(html! {
        p { strong { (stage.title) ", round " (within) } @if additions.is_empty() { " adds nothing, so this stage is done." } }
        ul.steps {
            @for addition in &shown {
                @let gain = if addition.tokens.is_empty() { prose!("is nullable") } else { prose!("gains {}", snapshot.token_list(&addition.tokens, "and")) };
                @let span = addition.production.map_or(snapshot.grammar().rules[addition.rule].span, |production| snapshot.production_span(production));
                (page.remark(&Remark { span, message: prose!("{} {gain}, by {}.", Code(snapshot.rule_name(addition.rule)), Code(rounds::source(snapshot, addition))) }))
            }
            @if shown.len() < additions.len() { li { (additions.len() - shown.len()) " more" } }
        }
    })
}

/// For a report: each distinct fragment once, and for each key the numbers of its fragments.
pub fn all(page: &Page) -> String {
    const STEPS: usize = 20_000_000;
    let (snapshot, analysis) = (page.snapshot, &page.snapshot.analysis);
    let of_rule = |&rule: &RuleId| {
        let members = move |kind| {
            analysis
                .set(kind, rule)
                .iter()
                .take(MOST_MEMBERS)
                .map(move |token| Key::member(snapshot, kind, rule, Some(token)))
        };
        [Key::Flow(snapshot.rule_name(rule).into()), Key::member(snapshot, SetKind::First, rule, None)]
            .into_iter()
            .chain(members(SetKind::First))
            .chain(members(SetKind::Follow))
    };
    let mut budget = Budget::new(STEPS);
    let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
    let mut details = serde_json::Map::new();
    for key in (0..=rounds(page).count()).map(Key::Round).chain(page.rules.iter().flat_map(of_rule)) {
        if budget.spend(1).is_err() && matches!(key, Key::First(..) | Key::Follow(..)) {
            continue;
        }
        let number = |fragment: String| {
            let next = numbers.len();
            *numbers.entry(fragment).or_insert(next)
        };
        details.extend(
            fragments(page, &key, &mut budget)
                .map(|fragments| (key.text(), fragments.into_iter().map(number).collect())),
        );
    }
    let mut fragments = vec![String::new(); numbers.len()];
    numbers.into_iter().for_each(|(fragment, number)| fragments[number] = fragment);
    json!({"fragments": fragments, "details": details}).to_string()
}
