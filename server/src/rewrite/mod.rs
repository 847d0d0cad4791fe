//! Rewrites that keep a grammar's language, and the formatter.
//!
//! A rewrite changes a `Draft`, which `print` turns into text in the file's own style. That text is read
//! back and compared with the draft, so a rewrite that would be misread is refused and never shown.

mod commit;
mod diff;
mod draft;
mod expression;
mod factor;
mod format;
mod group_rules;
mod layout;
mod left_corner;
mod left_recursion;
mod names;
mod non_empty;
mod pins;
mod print;
mod read_back;
mod restructure;
mod style;
mod useless;

#[cfg(test)]
mod tests;

pub use diff::edits_between;
pub use format::format;
pub use left_recursion::has_no_base;
pub use pins::{add_directives, allow};
pub use print::new_rule;
pub use read_back::{has_same_shape, reads_as_well};
pub use useless::{Losses, losses};

use crate::analysis::ConflictKind;
use crate::base::budget::Exhausted;
use crate::base::prose::{Code, Prose, list, prose};
use crate::base::text::Span;
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;
use draft::Draft;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// In the rules that share a cycle with this one.
    RemoveLeftRecursion(RuleId),
    LeftFactor(RuleId),
    /// Both, everywhere.
    FixAll,
    Inline(RuleId),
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

/// The grammar after any number of passes, and what each did or could not do.
pub struct Rewritten<'a> {
    original: &'a Snapshot,
    latest: Option<Snapshot>,
    pub done: Vec<Prose>,
    pub skipped: Vec<Refusal>,
}

/// Passes after the first are for what an earlier one brought to light; two or three are the most seen.
const MOST_PASSES: usize = 12;

pub fn rewrite(snapshot: &Snapshot, rewrite: Rewrite) -> Result<Rewritten<'_>, Refusal> {
    let mut result = Rewritten { original: snapshot, latest: None, done: Vec::new(), skipped: Vec::new() };
    match rewrite {
        Rewrite::FixAll => return Ok(result.fix_all()),
        Rewrite::RemoveLeftRecursion(rule) => {
            let corners = &snapshot.analysis.left_corners;
            // Rules that the rewrite makes have no old name, and are part of the job.
            result
                .remove_left_recursion(|name| snapshot.find_rule(name).is_none_or(|old| corners.together(old, rule)))?;
        }
        Rewrite::LeftFactor(rule) => result.left_factor(|other| other == rule)?,
        Rewrite::Inline(rule) => result.pass(|draft| restructure::inline(draft, rule))?,
        Rewrite::Extract(selection) => result.pass(|draft| restructure::extract(draft, selection))?,
        Rewrite::ExpandOperators(rule) => result.pass(|draft| restructure::expand_operators(draft, rule))?,
        Rewrite::RemoveUseless => result.pass(|draft| useless::remove(draft, true))?,
        Rewrite::AddEmptyAlternative(rule) => result.pass(|draft| useless::add_empty_alternative(draft, rule))?,
    }
    match result.skipped.first() {
        Some(refusal) => Err(refusal.clone()),
        None if result.latest.is_none() => Err(Refusal::Impossible(prose!("There is nothing to change."))),
        None => Ok(result),
    }
}

/// Whether the rule may be rewritten at all.
pub fn is_plain(snapshot: &Snapshot, rule: RuleId) -> bool {
    draft::check_plain(snapshot, rule).is_ok()
}

impl Rewritten<'_> {
    pub fn snapshot(&self) -> &Snapshot {
        self.latest.as_ref().unwrap_or(self.original)
    }

    fn pass(&mut self, change: impl FnOnce(&mut Draft) -> Result<(), Refusal>) -> Result<(), Refusal> {
        let mut draft = Draft::of(self.snapshot());
        change(&mut draft)?;
        if let Some((snapshot, removed)) = commit::commit(draft)? {
            self.latest = Some(snapshot);
            self.done.extend(
                (!removed.is_empty()).then(|| prose!("removed {}, now of no use", list(removed.iter(), "and"))),
            );
        }
        Ok(())
    }

    /// Repeats until a whole pass changes nothing, so that a second run has nothing to do.
    fn fix_all(mut self) -> Self {
        for _ in 0..MOST_PASSES {
            let done_before = self.done.len();
            let recursion = self.remove_left_recursion(|_| true).err();
            let factoring = self.left_factor(|_| true).err();
            self.skipped.extend(recursion.into_iter().chain(factoring));
            if self.done.len() == done_before {
                break;
            }
        }
        self
    }

    fn remove_left_recursion(&mut self, is_wanted: impl Fn(&str) -> bool) -> Result<(), Refusal> {
        for _ in 0..MOST_PASSES {
            self.skipped.clear();
            let knots = left_recursion::knots(self.snapshot(), &is_wanted);
            let has_no_base = knots.iter().flatten().any(|&rule| left_recursion::has_no_base(self.snapshot(), rule));
            if has_no_base && self.pass(|draft| useless::remove(draft, false)).is_ok() {
                continue;
            }
            let solve = |draft: &mut Draft, knot: &Vec<RuleId>| {
                left_recursion::remove(draft, knot)?;
                Ok(prose!(
                    "removed left recursion from {}",
                    list(knot.iter().map(|&rule| draft.snapshot.rule_name(rule)), "and")
                ))
            };
            if !self.each(&knots, |knot| knot[0], solve)? {
                break;
            }
        }
        Ok(())
    }

    fn left_factor(&mut self, is_wanted: impl Fn(RuleId) -> bool) -> Result<(), Refusal> {
        let analysis = &self.snapshot().analysis;
        let clashing = analysis
            .conflicts
            .iter()
            .filter(|conflict| conflict.kind == ConflictKind::FirstFirst && !conflict.is_folded);
        let mut rules: Vec<RuleId> = clashing
            .map(|conflict| analysis.grammar.rules[conflict.rule].owner)
            .filter(|&rule| is_wanted(rule))
            .collect();
        rules.sort();
        rules.dedup();
        self.each(
            &rules,
            |&rule| rule,
            |draft, &rule| {
                factor::factor(draft, rule)?;
                Ok(prose!("left-factored {}", Code(draft.snapshot.rule_name(rule))))
            },
        )?;
        Ok(())
    }

    /// One pass that tries each job, undoing and noting those that fail. Says whether any succeeded.
    fn each<J>(
        &mut self,
        jobs: &[J],
        subject: fn(&J) -> RuleId,
        solve: impl Fn(&mut Draft, &J) -> Result<Prose, Refusal>,
    ) -> Result<bool, Refusal> {
        if jobs.is_empty() {
            return Ok(false);
        }
        let (mut done, mut skipped) = (Vec::new(), Vec::new());
        let reported = self.done.len();
        self.pass(|draft| {
            for job in jobs {
                match draft.attempt(|draft| solve(draft, job)) {
                    Ok(said) => done.push(said),
                    Err(Refusal::TooLarge) => {
                        let name = Code(draft.snapshot.rule_name(subject(job)));
                        skipped.push(Refusal::Impossible(prose!(
                            "{name} is left as it is. {}",
                            Refusal::TooLarge.reason()
                        )));
                    }
                    Err(refusal) => skipped.push(refusal),
                }
            }
            Ok(())
        })?;
        let has_changed = !done.is_empty();
        self.done.splice(reported..reported, done);
        self.skipped.append(&mut skipped);
        Ok(has_changed)
    }
}
