//! What flows into a FOLLOW set, as a list in which each set has its own sources under it.

use maud::{Markup, html};

use super::context::{Page, fold_button};
use crate::base::prose::{count, printable};
use crate::explain::flow::{self, Node};
use crate::grammar::RuleId;

pub fn into_follow(page: &Page, rule: RuleId) -> Markup {
    const MOST_UNFOLDED: usize = 5;
    const SHOWN_WHEN_FOLDED: usize = 3;
    let (nodes, is_cut) = flow::into_follow(page.snapshot, rule);
    // The first node is the set itself.
    let sources = nodes.get(1..).unwrap_or_default();
    let is_long = sources.len() > MOST_UNFOLDED;
    // Folded, the list shows the sources nearest to the set. Each of those has its parent among them.
    let mut by_depth: Vec<usize> = (0..sources.len()).collect();
    by_depth.sort_by_key(|&index| sources[index].depth);
    by_depth.truncate(if is_long { SHOWN_WHEN_FOLDED } else { MOST_UNFOLDED });
    html! {
        header { h3 { "What flows into FOLLOW" } }
        div #flow .lines data-fold={ "flow " (page.snapshot.rule_name(rule)) } {
            @if sources.is_empty() { p.quiet { "Nothing: no use of this rule is followed by a token." } }
            ul.flow {
                @for (index, source) in sources.iter().enumerate() {
                    li.later[!by_depth.contains(&index)] {
                        @for _ in 1..source.depth { span.indent {} }
                        span.arrow aria-hidden="true" { "↰" }
                        span { (describe(page, source)) }
                    }
                }
            }
            @if is_cut { p.quiet.later { "Further sources are left out. Open one of these rules to follow them." } }
            @if is_long { (fold_button(&format!("… all {} sources", sources.len()))) }
        }
    }
}

fn describe(page: &Page, source: &Node) -> Markup {
    const MOST_TOKENS: usize = 5;
    let snapshot = page.snapshot;
    html! {
        @if let Some(rule) = source.follow_of {
            (page.link_to_rule(rule, html! { code { "FOLLOW(" (page.name(rule)) ")" } }))
        } @else {
            @for &token in source.tokens.iter().take(MOST_TOKENS) { code.token { (printable(&snapshot.token(token))) } " " }
            @if source.tokens.len() > MOST_TOKENS { "and " (source.tokens.len() - MOST_TOKENS) " more" }
        }
        span.quiet {
            @match &source.through {
                None => { " after the " (page.link(source.span, html! { "start rule" })) }
                Some(production) => {
                    (if source.follow_of.is_some() { " at the end of " } else { " in " })
                    button.way data-at=(page.at(source.span)) { code { (printable(production)) } }
                }
            }
            @if source.other_places > 0 { " and " (count(source.other_places, "more place")) }
        }
    }
}
