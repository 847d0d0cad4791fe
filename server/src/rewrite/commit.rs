//! Turns a draft into a new snapshot, and proves that the new text reads as the draft.

use std::cell::RefCell;

use super::draft::{Draft, check_rewritable};
use super::expression::each_rule;
use super::group_rules::name_groups;
use super::print::Printer;
use super::read_back::{check_skip_scopes, keeps_comments, matches_draft, reads_as_well};
use super::style::Style;
use super::{Refusal, names, pins};
use crate::base::budget::{Budget, product};
use crate::base::prose::{Code, prose};
use crate::base::text::apply;
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;
use crate::syntax::{DirectiveKind, Traits};

/// The new snapshot and the names of the rules that it lacks, or `None` if nothing changed.
pub type Committed = Option<(Snapshot, Vec<String>)>;

pub fn commit(draft: Draft) -> Result<Committed, Refusal> {
    commit_within(draft, None)
}

/// Each reading of a new text is paid for in `bytes`, if those are given.
pub fn commit_within(mut draft: Draft, bytes: Option<&RefCell<Budget>>) -> Result<Committed, Refusal> {
    let snapshot = draft.snapshot;
    if !draft.keeps_groups {
        let rules = draft.ids();
        name_groups(&mut draft, rules)?;
    }
    if !draft.keeps_orphans {
        remove_orphans(&mut draft);
    }
    let names = names::assign(&draft);
    let mut style = Style::of(snapshot);
    // In some files a line break has a meaning. Symbols that run together can merge into another, and then need spaces.
    for (joiner, line_width) in [(style.joiner, style.line_width), (style.joiner, None), (" ", None)] {
        (style.joiner, style.line_width) = (joiner, line_width);
        let edits = Printer { draft: &draft, names: &names, style: &style }.edits();
        if edits.is_empty() {
            return Ok(None);
        }
        if let Some(result) =
            pinned(snapshot, apply(&snapshot.text, &edits), bytes, |result| matches_draft(&draft, &names, result))
        {
            check_skip_scopes(&draft, &names, &result)?;
            if let Some(objection) = result.tool().objection_to_rewrite(snapshot, &result) {
                return Err(Refusal::Impossible(objection));
            }
            let removed = snapshot.grammar().written_rules().filter(|&rule| draft.rules[rule].is_removed);
            return Ok(Some((result, removed.map(|rule| names[rule].clone()).collect())));
        }
    }
    Err(Refusal::Impossible(prose!(
        "The result cannot be written in this file's notation without changing how it is read. {} prints the grammar with every terminal in quotes, and that may do.",
        Code("grammar-lsp show")
    )))
}

/// Removes the rules that only the old ways used. What was unreachable before is the user's business.
pub fn remove_orphans(draft: &mut Draft) {
    let snapshot = draft.snapshot;
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let mentions = if snapshot.tool().needs_declared_rules() { &snapshot.syntax.mentions[..] } else { &[] };
    let declared = mentions.iter().filter_map(|mention| grammar.rule_named(mention.name));
    let stays = |&rule: &RuleId| !analysis.reachable[rule] || check_rewritable(snapshot, rule).is_err();
    let mut pending: Vec<RuleId> = grammar
        .starts
        .iter()
        .chain(&grammar.implicitly_used)
        .copied()
        .chain(grammar.written_rules().filter(stays))
        .chain(declared)
        .collect();
    let mut is_used = vec![false; draft.rules.len()];
    while let Some(rule) = pending.pop() {
        if !draft.rules[rule].is_removed && !std::mem::replace(&mut is_used[rule], true) {
            each_rule(&draft.rules[rule].ways, &mut |used| pending.push(used));
        }
    }
    draft.rules.iter_mut().zip(is_used).for_each(|(rule, is_used)| rule.is_removed = !is_used);
}

/// Reads `text`, adding the directives that it takes for `is_meant` to hold with no new doubt or error.
fn pinned(
    old: &Snapshot,
    text: String,
    bytes: Option<&RefCell<Budget>>,
    is_meant: impl Fn(&Snapshot) -> bool,
) -> Option<Snapshot> {
    const MOST_TRIES: usize = 12;
    let has_bytes = || bytes.is_none_or(|bytes| bytes.borrow().left() > 0);
    let read = |text| has_bytes().then(|| paid_for(old.with_text(text), bytes)).flatten();
    let unpinned = read(text)?;
    let is_good = |result: &Snapshot| reads_as_well(old, result) && keeps_comments(old, result) && is_meant(result);
    if is_good(&unpinned) {
        return Some(unpinned);
    }
    // What was assumed of the old text may not show in the new, and the other way round.
    let (was, is) = (&old.syntax.conventions, &unpinned.syntax.conventions);
    let mut needed = was.assumed.without(&is.assumed);
    if let Some(mistaken) = is.terminator
        && was.terminator.is_none()
    {
        needed.insert(DirectiveKind::Token, char::from(mistaken));
    }
    // Breadth first through the readings of each doubt that is left, the old file's own readings first.
    let with_old_readings = readings(old, 1).fold(needed.clone(), Traits::with);
    let mut tries = std::collections::VecDeque::from([needed, with_old_readings, was.assumed.clone()]);
    for _ in 0..MOST_TRIES {
        let traits = tries.pop_front()?;
        let result = read(apply(&unpinned.text, &pins::add_directives(&unpinned, &traits.directives())))?;
        if is_good(&result) {
            return Some(result);
        }
        // Several new doubts are most often all settled by the readings that were taken.
        if readings(&result, 1).nth(1).is_some() {
            tries.push_back(readings(&result, 1).fold(traits.clone(), Traits::with));
        }
        tries.extend(readings(&result, usize::MAX).map(|more| traits.clone().with(more)));
    }
    None
}

/// What a reading takes is known only afterwards, since a text with doubts is read in many ways.
fn paid_for(snapshot: Snapshot, bytes: Option<&RefCell<Budget>>) -> Option<Snapshot> {
    /// What drafting a change takes, however short the file is.
    const BYTES_A_TRY: usize = 3_000;
    let cost = BYTES_A_TRY + product([snapshot.reading_cost(), 1 + snapshot.syntax.other_readings]);
    bytes.is_none_or(|bytes| bytes.borrow_mut().spend(cost).is_ok()).then_some(snapshot)
}

/// The first `most` readings of each doubt.
fn readings(snapshot: &Snapshot, most: usize) -> impl Iterator<Item = &Traits> {
    snapshot.syntax.notes.iter().flat_map(move |note| note.readings.iter().take(most)).map(|reading| &reading.pin)
}
