//! Rewrites that keep a grammar's language, and the formatter.
//!
//! A rewrite changes a `Draft`, which `print` turns into text in the file's own style. That text is read
//! back and compared with the draft, so a rewrite that would be misread is refused and never shown.

mod choices;
mod commit;
mod diff;
mod draft;
mod expression;
mod factor;
mod for_lr;
mod format;
mod forms;
mod group_rules;
mod ladder;
mod layout;
mod left_corner;
mod left_recursion;

mod merge;
mod names;
mod non_empty;
mod pins;
mod precedence;
mod precedence_lines;
mod print;
mod progress;
mod read_back;
mod repeats;
mod restructure;
mod search;
mod style;
mod useless;

#[cfg(test)]
mod tests;

pub use choices::widen;
pub use diff::edits_between;
pub use for_lr::restructure;
pub use format::format;
pub use forms::{NormalForm, transform};
pub use ladder::ladder_source;
pub use left_recursion::has_no_base;

pub use pins::{add_directives, allow};
pub use precedence_lines::{add_level, add_prec};
pub use print::new_rule;
pub use progress::{Rewritten, Step};
pub use read_back::{has_same_shape, reads_as_well};
pub use useless::{Losses, losses};

use crate::analysis::ConflictKind;
use crate::base::budget::Exhausted;
use crate::base::limits;
use crate::base::prose::{Prose, prose};
use crate::base::text::Span;
use crate::grammar::{ProductionId, RuleId};
use crate::snapshot::Snapshot;
use draft::Draft;
use search::Method;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// In the rules that share a cycle with this one.
    RemoveLeftRecursion(RuleId),
    /// One rule for each level of precedence, left-recursive as in the textbook.
    Ladder(RuleId),
    Ll1Ladder(RuleId),
    LeftFactor(RuleId),
    /// Settles the conflicts of the rule, also by changing the rules that use it.
    Merge(RuleId),
    /// All of these, wherever they bring the grammar nearer to LL(1).
    FixAll,
    Inline(RuleId),
    /// An alternative that adds no sentence to the others.
    DeleteCovered(ProductionId),
    Extract(Span),
    /// In one rule, or in all.
    ExpandOperators(Option<RuleId>),
    RemoveUseless,
    /// Gives a rule that derives nothing a way out. This one alone changes the language.
    AddEmptyAlternative(RuleId),
}

#[derive(Clone, Debug)]
pub enum Refusal {
    /// It would drop an action or touch a rule with a syntax error.
    Unsafe(Prose),
    Impossible(Prose),
    TooLarge,
}

impl Refusal {
    pub fn reason(&self) -> Prose {
        match self {
            Self::Unsafe(reason) | Self::Impossible(reason) => reason.clone(),
            Self::TooLarge => prose!("The result would be huge: it is past the size limit for rewrites."),
        }
    }
}

impl From<Exhausted> for Refusal {
    fn from(_: Exhausted) -> Self {
        Self::TooLarge
    }
}

pub fn rewrite(snapshot: &Snapshot, rewrite: Rewrite) -> Result<Rewritten<'_>, Refusal> {
    let mut result = Rewritten::new(snapshot);
    match rewrite {
        Rewrite::FixAll => return Ok(search::fix_all(result)),
        Rewrite::RemoveLeftRecursion(rule) => {
            let corners = &snapshot.analysis.left_corners;
            // Rules that the rewrite makes have no old name, and are part of the job.
            result
                .remove_left_recursion(|name| snapshot.find_rule(name).is_none_or(|old| corners.together(old, rule)))?;
        }
        Rewrite::Ladder(rule) => _ = result.pass(|draft| Ok(vec![ladder::build(draft, rule)?]))?,
        Rewrite::Ll1Ladder(rule) => result = ll1_ladder(result, rule)?,
        Rewrite::LeftFactor(rule) => result = no_worse(&result, rule, Method::Factor)?,
        Rewrite::Merge(rule) => result = no_worse(&result, rule, Method::Merge)?,
        Rewrite::Inline(rule) => quietly(&mut result, |draft| restructure::inline(draft, rule))?,
        Rewrite::DeleteCovered(way) => quietly(&mut result, |draft| choices::delete(draft, way))?,
        Rewrite::Extract(selection) => quietly(&mut result, |draft| restructure::extract(draft, selection))?,
        Rewrite::ExpandOperators(rule) => quietly(&mut result, |draft| restructure::expand_operators(draft, rule))?,
        Rewrite::RemoveUseless => quietly(&mut result, |draft| useless::remove(draft, true))?,
        Rewrite::AddEmptyAlternative(rule) => {
            quietly(&mut result, |draft| useless::add_empty_alternative(draft, rule))?
        }
    }
    match result.skipped.first() {
        Some(refusal) => Err(refusal.clone()),
        None if !result.has_changed() => Err(Refusal::Impossible(prose!("There is nothing to change."))),
        None => Ok(result),
    }
}

/// `Rewrite::FixAll`, with the grammar after each step.
pub fn fix_with_working(snapshot: &Snapshot) -> Rewritten<'_> {
    let mut start = Rewritten::new(snapshot);
    start.steps = Some(Vec::new());
    search::fix_all(start)
}

/// As much of `Rewrite::FixAll` as can be done in passing.
pub fn glance_at_fix(snapshot: &Snapshot) -> Rewritten<'_> {
    search::fix_all(Rewritten::within(snapshot, limits::FIX_GLANCE_BYTES))
}

/// Whether the rule may be rewritten at all.
pub fn is_rewritable(snapshot: &Snapshot, rule: RuleId) -> bool {
    draft::check_rewritable(snapshot, rule).is_ok()
}

fn quietly(result: &mut Rewritten, change: impl FnOnce(&mut Draft) -> Result<(), Refusal>) -> Result<(), Refusal> {
    result.pass(|draft| change(draft).map(|()| Vec::new())).map(drop)
}

/// Homework asks for left factoring even where it only moves the conflict, as with a dangling `else`.
fn no_worse<'a>(from: &Rewritten<'a>, rule: RuleId, method: Method) -> Result<Rewritten<'a>, Refusal> {
    let next = search::stepped(from, &[rule], method)?;
    search::objection(from.snapshot(), next.snapshot(), method == Method::Merge)
        .map_or(Ok(next), |why| Err(Refusal::Impossible(why)))
}

/// The ladder, without the left recursion of its levels or the common prefix of those that group to the right.
fn ll1_ladder(mut result: Rewritten<'_>, rule: RuleId) -> Result<Rewritten<'_>, Refusal> {
    let original = result.original;
    let is_level = |name: &str| original.find_rule(name).is_none_or(|old| old == rule);
    result.pass(|draft| Ok(vec![ladder::build(draft, rule)?]))?;
    result.remove_left_recursion(is_level)?;
    let snapshot = result.snapshot();
    let clashing = snapshot.analysis.conflicts.iter().filter(|conflict| conflict.kind == ConflictKind::FirstFirst);
    let mut levels: Vec<RuleId> = clashing.map(|conflict| snapshot.grammar().rules[conflict.rule].owner).collect();
    levels.retain(|&level| is_level(snapshot.rule_name(level)));
    levels.sort();
    levels.dedup();
    let factored = search::stepped(&result, &levels, Method::Factor).ok();
    Ok(factored.filter(|next| search::objection(snapshot, next.snapshot(), true).is_none()).unwrap_or(result))
}
