//! The markup for each `Key`.

use maud::{Markup, html};
use rustc_hash::FxHashMap;

use super::context::{Page, prose};
use super::keys::{Key, Subject};
use super::problems::Explainer;
use super::{copies, figures, forms, lr, problems, rounds, rule, sets};
use crate::analysis::SetKind;
use crate::base::budget::Budget;
use crate::base::prose::{Code, prose};
use crate::explain::reasons::{self, Explanation};
use crate::explain::tables;
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;

pub struct Details<'p, 'a> {
    page: &'p Page<'a>,
    /// For all chains of reasons together.
    pub budget: Budget,
    explainer: Option<Explainer<'a>>,
    /// A report asks about each cell of a rule, and one rule can have very many rows.
    decisions: FxHashMap<RuleId, Vec<RuleId>>,
}

/// A `Subject` in this version of the grammar.
#[derive(Clone, Copy)]
enum Found {
    Set(SetKind, RuleId),
    Row(RuleId),
}

impl<'p, 'a> Details<'p, 'a> {
    pub fn new(page: &'p Page<'a>, budget: Budget) -> Self {
        Self { page, budget, explainer: None, decisions: FxHashMap::default() }
    }

    fn find(&mut self, subject: &Subject) -> Option<Found> {
        let snapshot = self.page.snapshot;
        Some(match subject {
            Subject::First(rule) => Found::Set(SetKind::First, snapshot.find_rule(rule)?),
            Subject::Follow(rule) => Found::Set(SetKind::Follow, snapshot.find_rule(rule)?),
            Subject::Row(rule, ordinal) => {
                let rule = snapshot.find_rule(rule)?;
                let decisions = self.decisions.entry(rule).or_insert_with(|| tables::decisions_of(snapshot, rule));
                Found::Row(*decisions.get(*ordinal)?)
            }
        })
    }

    /// The detail in pieces, since the steps of one chain recur in many. `None` if the grammar no longer has
    /// what the key names, or past a limit. A copy or a figure is plain text, and all else is markup.
    pub fn fragments(&mut self, key: &Key) -> Option<Vec<String>> {
        const MOST_TOKENS: usize = 5_000;
        let (page, snapshot) = (self.page, self.page.snapshot);
        let markup = match key {
            Key::Why(subject, token) => {
                let subject = self.find(subject)?;
                return Some(steps(page, &self.why(subject, token.as_deref())?));
            }
            Key::WhyNot(subject) => return Some(steps(page, &why_not(snapshot, self.find(subject)?, ""))),
            Key::Copy(table, format) => return Some(vec![copies::Content::of(page, table)?.text(page, *format)]),
            Key::RowsByRule(table) => return Some(vec![copies::rows_by_rule(page, table)?]),
            Key::Figure(figure, format) => return Some(vec![figures::text(page, figure, *format)?]),
            Key::Transformed => return Some(vec![forms::transformed(page, false)?.ok()?.snapshot().text.clone()]),
            Key::Problem(rule, ordinal) => {
                let finding = problems::findings_in(page, snapshot.find_rule(rule)?).nth(*ordinal)?;
                self.explainer.get_or_insert_with(|| Explainer::new(snapshot)).in_full(page, finding)
            }
            Key::Rule(name) => rule::view(page, snapshot.find_rule(name)?),
            Key::Round(number) => rounds::round(page, *number)?,
            Key::Actions(method, number) => return lr::stretch(page, method, *number, lr::table::stretch),
            Key::States(method, number) => return lr::stretch(page, method, *number, lr::states::stretch),
            Key::State(method, number) => {
                let table = lr::table_named(snapshot, method)?;
                lr::states::state(page, table, table.automaton.states().nth(*number)?)
            }
            Key::Tokens => html! {
                @for token in snapshot.grammar().all_terminals().take(MOST_TOKENS) { (sets::token(snapshot, token, false)) }
                (sets::empty_string(snapshot))
            },
        };
        Some(vec![markup.into_string()])
    }

    fn why(&mut self, subject: Found, token: Option<&str>) -> Option<Explanation> {
        const STEPS_PER_REMARK: usize = 20;
        let snapshot = self.page.snapshot;
        let explanation = match (subject, token.map(|name| snapshot.find_terminal(name).ok_or(name))) {
            (Found::Set(SetKind::First, rule), None) => reasons::nullability(snapshot, rule),
            (_, None) => never_empty(snapshot),
            (_, Some(Err(unknown))) => why_not(snapshot, subject, unknown),
            (Found::Row(decision), Some(Ok(token))) => reasons::cell(snapshot, decision, token, &mut self.budget),
            (Found::Set(kind, rule), Some(Ok(token))) => {
                reasons::in_short(snapshot, kind, rule, token, &mut self.budget)
            }
        };
        self.budget.spend(1 + STEPS_PER_REMARK * explanation.steps.len()).ok().map(|()| explanation)
    }
}

fn why_not(snapshot: &Snapshot, subject: Found, token: &str) -> Explanation {
    match subject {
        Found::Set(kind, rule) => reasons::absence(snapshot, kind, rule, token),
        Found::Row(decision) => reasons::empty_cell(snapshot, decision, token),
    }
}

fn never_empty(snapshot: &Snapshot) -> Explanation {
    let (empty, end) = (Code(&snapshot.options.glyphs.empty), Code(&snapshot.options.glyphs.end));
    let headline = prose!(
        "{empty} is no token, so it is never in a FOLLOW set and never comes next. Where nothing follows, {end} stands for the end of input."
    );
    Explanation { holds: false, headline, contributors: Vec::new(), steps: Vec::new() }
}

fn steps(page: &Page, explanation: &Explanation) -> Vec<String> {
    const MOST_STEPS: usize = 250;
    let steps = &explanation.steps;
    let opening = html! {
        p.headline { (prose(&explanation.headline)) }
        @if !steps.is_empty() { p.quiet { (if explanation.holds { "Because:" } else { "What stands there instead:" }) } }
    };
    let rest = (steps.len() > MOST_STEPS).then(|| html! { li { (steps.len() - MOST_STEPS) " more steps" } });
    let items = steps.iter().take(MOST_STEPS).map(|step| page.remark(step)).chain(rest).map(Markup::into_string);
    [opening.into_string(), "<ol class=\"steps\">".into()].into_iter().chain(items).chain(["</ol>".into()]).collect()
}
