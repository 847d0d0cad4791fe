//! A grammar on its way through any number of rewrites, with what each did or could not do.

use std::cell::RefCell;
use std::rc::Rc;

use super::draft::Draft;
use super::{Refusal, commit, left_recursion, repeats, useless};
use crate::base::budget::Budget;
use crate::base::prose::{Code, Prose, list, prose};
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;

/// Passes after the first are for what an earlier one brought to light; two or three are the most seen.
pub const MOST_PASSES: usize = 12;

/// The grammar after one step of the working.
#[derive(Clone)]
pub struct Step {
    pub said: Vec<Prose>,
    pub text: Rc<str>,
}

#[derive(Clone)]
pub struct Rewritten<'a> {
    pub(super) original: &'a Snapshot,
    latest: Option<Rc<Snapshot>>,
    pub done: Vec<Prose>,
    pub skipped: Vec<Refusal>,
    /// `None` unless the working was asked for.
    pub steps: Option<Vec<Step>>,
    /// The bytes that may still be read back, if they are limited. Clones share them, so abandoned tries count too.
    bytes: Option<Rc<RefCell<Budget>>>,
}

impl<'a> Rewritten<'a> {
    pub(super) fn new(original: &'a Snapshot) -> Self {
        Self { original, latest: None, done: Vec::new(), skipped: Vec::new(), steps: None, bytes: None }
    }

    pub(super) fn within(original: &'a Snapshot, bytes: usize) -> Self {
        Self { bytes: Some(Rc::new(RefCell::new(Budget::new(bytes)))), ..Self::new(original) }
    }

    /// The bytes have run out, so more might have been done.
    pub fn is_cut_short(&self) -> bool {
        self.bytes.as_ref().is_some_and(|bytes| bytes.borrow().left() == 0)
    }

    pub fn snapshot(&self) -> &Snapshot {
        self.latest.as_deref().unwrap_or(self.original)
    }

    pub fn has_changed(&self) -> bool {
        self.latest.is_some()
    }

    /// The rules of `earlier` that are gone.
    pub fn lost_since<'s>(&self, earlier: &'s Snapshot) -> Vec<&'s str> {
        let names = earlier.grammar().written_rules().map(|rule| earlier.rule_name(rule));
        names.filter(|name| self.snapshot().find_rule(name).is_none()).collect()
    }

    /// Makes one change, which says what it did. Returns whether the text changed.
    pub(super) fn pass(
        &mut self,
        change: impl FnOnce(&mut Draft) -> Result<Vec<Prose>, Refusal>,
    ) -> Result<bool, Refusal> {
        if self.is_cut_short() {
            return Err(Refusal::TooLarge);
        }
        let mut draft = Draft::of(self.snapshot());
        let mut said = change(&mut draft)?;
        let Some((snapshot, removed)) = commit::commit_within(draft, self.bytes.as_deref())? else { return Ok(false) };
        said.extend((!removed.is_empty()).then(|| prose!("removed {}, now of no use", list(removed.iter(), "and"))));
        if let Some(steps) = &mut self.steps {
            steps.push(Step { said: said.clone(), text: snapshot.text.as_str().into() });
        }
        self.done.append(&mut said);
        self.latest = Some(Rc::new(snapshot));
        Ok(true)
    }

    /// One pass that tries each job, undoing and noting those that fail. Returns whether the text changed.
    pub(super) fn each<J>(
        &mut self,
        jobs: &[J],
        subject: fn(&J) -> RuleId,
        solve: impl Fn(&mut Draft, &J) -> Result<Prose, Refusal>,
    ) -> Result<bool, Refusal> {
        if jobs.is_empty() {
            return Ok(false);
        }
        let mut skipped = Vec::new();
        let has_changed = self.pass(|draft| {
            let mut done = Vec::new();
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
            // The rules are right either way, so this may stop where the budget ends.
            let _ = repeats::name_repeats(draft);
            Ok(done)
        })?;
        self.skipped.append(&mut skipped);
        Ok(has_changed)
    }

    pub(super) fn remove_left_recursion(&mut self, is_wanted: impl Fn(&str) -> bool) -> Result<(), Refusal> {
        for _ in 0..MOST_PASSES {
            self.skipped.clear();
            let knots = left_recursion::knots(self.snapshot(), &is_wanted);
            let has_no_base = knots.iter().flatten().any(|&rule| left_recursion::has_no_base(self.snapshot(), rule));
            if has_no_base && self.pass(|draft| useless::remove(draft, false).map(|()| Vec::new())).is_ok() {
                continue;
            }
            let working =
                if self.steps.is_some() { left_recursion::working(self.snapshot(), &knots) } else { Vec::new() };
            let solve = |draft: &mut Draft, knot: &Vec<RuleId>| {
                left_recursion::remove(draft, knot)?;
                let names = list(knot.iter().map(|&rule| draft.snapshot.rule_name(rule)), "and");
                Ok(prose!("removed left recursion from {names}"))
            };
            if !self.each(&knots, |knot| knot[0], solve)? {
                break;
            }
            self.show_working(working);
        }
        Ok(())
    }

    /// Puts the textbook's small steps in place of the last one, if they come to the same text.
    fn show_working(&mut self, working: Vec<Step>) {
        if let Some(steps) = &mut self.steps
            && working.last().zip(steps.last()).is_some_and(|(small, whole)| small.text == whole.text)
        {
            steps.pop();
            steps.extend(working);
        }
    }
}
