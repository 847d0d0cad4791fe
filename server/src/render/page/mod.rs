//! The analysis page. One renderer serves the editor's panel and `report`.
//!
//! The `shell` has *slots* for the sections. A click opens a *detail*, such as a chain of reasons. The
//! panel asks the server for slots and details as it needs them; a report carries them all.
//! Everything goes through maud, which escapes by default.

mod details;
mod diagrams;
mod pictures;
mod problems;
mod reading;
mod shell;
mod tables;
mod trial;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use maud::{Markup, html};
use serde::{Deserialize, Serialize};

use crate::base::lines::Unit;
use crate::base::prose::{Part, Prose, count, printable};
use crate::base::text::Span;
use crate::explain::rounds::{self, Stage};
use crate::explain::{Remark, reasons};
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;

/// How many rules are drawn at once. The filter finds the others.
const LIVE_RULES: usize = 150;
const REPORT_RULES: usize = 1_000;

/// The most members drawn in one cell, and the most columns of the LL(1) table.
const MOST_MEMBERS: usize = 250;

/// What the panel shows at present.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct View {
    filter: String,
    sentence: String,
    cursor_line: u32,
    /// The keys of the open details.
    details: Vec<String>,
    /// The grammar has not changed, so only the sentence and the details are wanted.
    keeps_sections: bool,
}

#[derive(Serialize)]
pub struct Parts {
    slots: BTreeMap<&'static str, String>,
    details: BTreeMap<String, String>,
}

pub fn live_shell() -> String {
    shell::page("Grammar analysis", &BTreeMap::new(), None)
}

pub fn live_parts(snapshot: &Snapshot, view: &View) -> Parts {
    let cursor = snapshot.lines().span(&snapshot.text, view.cursor_line);
    let page = Page::new(
        snapshot,
        &view.filter,
        LIVE_RULES,
        snapshot.rule_around(cursor.start() + cursor.of(&snapshot.text).trim_end().len()),
    );
    let mut slots = if view.keeps_sections { BTreeMap::new() } else { page.slots(false) };
    slots.insert("trial", trial::trial(&page, &view.sentence).into_string());
    let mut budget = reasons::chain_budget(snapshot);
    let mut detail = |key: &String| {
        Some((key.clone(), details::fragments(&page, &serde_json::from_str(key).ok()?, &mut budget)?.concat()))
    };
    Parts { slots, details: view.details.iter().filter_map(&mut detail).collect() }
}

pub fn report(snapshot: &Snapshot, title: &str, filter: &str) -> String {
    let page = Page::new(snapshot, filter, REPORT_RULES, None);
    let mut slots = page.slots(true);
    slots.insert("source", shell::listing(snapshot).into_string());
    shell::page(title, &slots, Some(&details::all(&page)))
}

struct Page<'a> {
    snapshot: &'a Snapshot,
    /// The rules that are drawn, in order.
    rules: Vec<RuleId>,
    /// How many match the filter.
    matching: usize,
    stages: OnceCell<Option<[Stage; 3]>>,
}

impl<'a> Page<'a> {
    /// Of too many rules, the stretch that holds `focus` is drawn.
    fn new(snapshot: &'a Snapshot, filter: &str, most: usize, focus: Option<RuleId>) -> Self {
        let filter = filter.trim().to_lowercase();
        let matching: Vec<RuleId> = snapshot
            .grammar()
            .written_rules()
            .filter(|&rule| filter.is_empty() || snapshot.rule_name(rule).to_lowercase().contains(&filter))
            .collect();
        let skipped = focus.and_then(|focus| matching.binary_search(&focus).ok()).unwrap_or(0) / most * most;
        Self {
            snapshot,
            rules: matching.iter().copied().skip(skipped).take(most).collect(),
            matching: matching.len(),
            stages: Default::default(),
        }
    }

    fn slots(&self, is_report: bool) -> BTreeMap<&'static str, String> {
        let (verdict, problems) = problems::verdict_and_problems(self, if is_report { 200 } else { 20 });
        let choices =
            html! { @for &rule in &self.rules { option value=(self.snapshot.rule_name(rule)) { (self.name(rule)) } } };
        let slots = [
            ("verdict", verdict),
            ("reading", reading::read_as(self)),
            ("extent", self.extent(is_report)),
            ("problems", problems),
            ("sets", tables::sets(self)),
            ("table", tables::ll1(self, is_report)),
            ("diagrams", diagrams::all(self)),
            ("flow-rule", choices),
        ];
        slots.into_iter().map(|(id, markup)| (id, markup.into_string())).collect()
    }

    fn extent(&self, is_report: bool) -> Markup {
        let all = self.snapshot.grammar().written_rules().len();
        let advice = if is_report {
            "Use report --filter for the others."
        } else {
            "Filter, or move the cursor, for the others."
        };
        html! {
            @if self.rules.len() < self.matching {
                span data-is-cut { (self.rules.len()) " of " (count(self.matching, "rule")) " shown. " (advice) }
            } @else if self.matching < all {
                (self.matching) " of " (count(all, "rule"))
            } @else {
                (count(all, "rule"))
            }
        }
    }

    /// `None` where the working would take too long for a page.
    fn stages(&self) -> Option<&[Stage; 3]> {
        self.stages.get_or_init(|| rounds::stages(self.snapshot, rounds::STEPS / 20).ok()).as_ref()
    }

    fn name(&self, rule: RuleId) -> String {
        printable(self.snapshot.rule_name(rule)).into_owned()
    }

    /// The range that a click reveals: line, column, line, column, as VS Code counts them.
    fn at(&self, span: Span) -> String {
        let [start, end] = [span.start(), span.end()]
            .map(|offset| self.snapshot.lines().place(&self.snapshot.text, offset, Unit::Utf16));
        format!("{},{},{},{}", start.line, start.column, end.line, end.column)
    }

    /// The lines on which the cursor is in this rule, as `2-4 9-9`.
    fn lines_of(&self, rule: RuleId) -> String {
        let (snapshot, lines) = (self.snapshot, self.snapshot.lines());
        let spans =
            snapshot.grammar().definitions(rule).iter().map(|&definition| snapshot.syntax.definitions[definition].span);
        spans
            .map(|span| format!("{}-{}", lines.line_of(span.start()), lines.line_of(span.end())))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn link(&self, span: Span, content: Markup) -> Markup {
        html! { button.link data-at=(self.at(span)) { (content) } }
    }

    fn rule_link(&self, rule: RuleId) -> Markup {
        self.link(self.snapshot.grammar().rules[rule].span, html! { code { (self.name(rule)) } })
    }

    fn line_link(&self, span: Span) -> Markup {
        self.link(span, html! { "line " (self.snapshot.lines().line_of(span.start()) + 1) })
    }

    fn remark(&self, remark: &Remark) -> Markup {
        html! { li { (self.line_link(remark.span)) " " (prose(&remark.message)) } }
    }
}

fn prose(prose: &Prose) -> Markup {
    html! {
        @for part in prose.parts() {
            @match part {
                Part::Words(words) => (words),
                Part::Code(quoted) => code { (quoted) },
            }
        }
    }
}
