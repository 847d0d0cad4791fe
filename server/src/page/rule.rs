//! "This rule": all that is known of one rule, on about one screen.

use maud::{Markup, html};

use super::context::{Page, fold_button, prose};
use super::keys::Table;
use super::{choices, copies, diagrams, flow, problems, sets};
use crate::analysis::SetKind;
use crate::base::prose::{count, printable};
use crate::explain::tables::{self, Row};
use crate::grammar::RuleId;
use crate::ide::hover::{reductions, traits};
use crate::snapshot::Snapshot;
use crate::syntax::Definition;

/// The most rows of the table that are shown for one rule.
pub const MOST_DECISIONS: usize = 200;

/// The rule that holds the offset. Between rules it is the one on that line or under that comment, or else the one above.
pub fn nearest(snapshot: &Snapshot, offset: usize) -> Option<RuleId> {
    let (syntax, lines) = (&snapshot.syntax, snapshot.lines());
    let line = lines.span(&snapshot.text, lines.line_of(offset));
    let (above, below) =
        syntax.definitions.split_at(syntax.definitions.len() - syntax.definitions_from(line.start()).len());
    let rule_of = |definition: &Definition| snapshot.grammar().rule_named(definition.name);
    let (previous, next) = (above.iter().rev().find_map(rule_of), below.iter().find_map(rule_of));
    let is_blank = line.of(&snapshot.text).trim().is_empty();
    snapshot.rule_around(offset).or(if is_blank { previous.or(next) } else { next.or(previous) })
}

/// For the list to choose a rule from. Of very many rules, it has those that are drawn.
pub fn options(page: &Page) -> Markup {
    const MOST_OPTIONS: usize = 1_000;
    let all = page.snapshot.grammar().written_rules();
    let rules: Vec<RuleId> =
        if page.selection.is_report || all.len() > MOST_OPTIONS { page.rules().into() } else { all.collect() };
    html! {
        option value="" hidden { "Go to rule…" }
        @for rule in rules { option value=(page.snapshot.rule_name(rule)) { (page.name(rule)) } }
    }
}

pub fn view(page: &Page, rule: RuleId) -> Markup {
    let snapshot = page.snapshot;
    html! {
        article.rule data-shown-rule=(snapshot.rule_name(rule)) {
            header {
                h2 { code { (page.name(rule)) } }
                (page.line_link(snapshot.grammar().rules[rule].span))
                @for (index, name) in traits(snapshot, rule).into_iter().enumerate() {
                    span.tag { @if index == 0 { (sets::nullable_button(page, rule, name)) } @else { (name) } }
                }
            }
            (diagrams::folded(page, rule))
            dl.two-sets {
                @for kind in [SetKind::First, SetKind::Follow] { dt { (kind.title()) } dd { (sets::set(page, kind, rule)) } }
            }
            (problems::of_rule(page, rule))
            @if snapshot.method().lr().is_some() { (reductions_of(page, rule)) } @else { (choices_of(page, rule)) }
            (flow::into_follow(page, rule))
        }
    }
}

fn reductions_of(page: &Page, rule: RuleId) -> Markup {
    const MOST_PRODUCTIONS: usize = 40;
    const MOST_TOKENS: usize = 12;
    let all = page.snapshot.grammar().productions_of(rule);
    let productions = Vec::from_iter(all.clone().take(MOST_PRODUCTIONS));
    html! {
        header { h3 { "Reductions" } }
        table {
            @for choice in reductions(page.snapshot, &productions) {
                tr {
                    td {
                        @if choice.has_conflict { span.sign role="img" aria-label="conflict" { "⚠ " } }
                        button.way data-at=(page.at(choice.span)) { code { (printable(&choice.way)) } }
                    }
                    td {
                        span.quiet { @if choice.size == 0 { "never" } @else { "on " } }
                        @for token in choice.tokens.iter().take(MOST_TOKENS) { code.token { (printable(token)) } " " }
                        @if choice.size > MOST_TOKENS { span.quiet { "and " (choice.size - MOST_TOKENS) " more" } }
                    }
                }
            }
        }
        @if all.len() > MOST_PRODUCTIONS { p.quiet { "And " (count(all.len() - MOST_PRODUCTIONS, "more production")) "." } }
    }
}

fn choices_of(page: &Page, rule: RuleId) -> Markup {
    const MOST_UNFOLDED: usize = 8;
    const SHOWN_WHEN_FOLDED: usize = 6;
    let (snapshot, name) = (page.snapshot, page.snapshot.rule_name(rule));
    let mut decisions = tables::decisions_of(snapshot, rule);
    let left_out = decisions.split_off(MOST_DECISIONS.min(decisions.len())).len();
    let mut rows = match tables::rows_of(snapshot, decisions) {
        Ok(rows) => rows,
        Err(reason) => return html! { p { (prose(&reason)) } },
    };
    rows.retain(|row: &Row| snapshot.grammar().rules[row.rule].productions.len() > 1);
    let lines = choices::lines(&rows);
    let is_long = lines > MOST_UNFOLDED;
    html! {
        header { h3 { "Choices" } @if !rows.is_empty() { (copies::buttons(&Table::Choices(name.into()))) } }
        @if rows.is_empty() {
            p.quiet { "There is only one way through this rule." }
        } @else {
            div.lines data-fold={ "choices " (name) } {
                (choices::list(page, &rows, if is_long { SHOWN_WHEN_FOLDED } else { usize::MAX }))
                @if left_out > 0 { p.quiet.later { (count(left_out, "more subexpression")) " of this rule are not shown." } }
                @if is_long { (fold_button(&format!("… all {} choices", lines - rows.len()))) }
            }
        }
    }
}
