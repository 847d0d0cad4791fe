//! Looks for the reading with the least wrong with it, by trying the traits that its symptoms name.
//!
//! It is a walk downhill. Take `S - aA` and `A - bA | @`. The first reading has no rules, and that symptom names
//! `%arrow -`. With that, `@` only ever stands alone, which names `%epsilon @`. Then nothing is wrong. A reading
//! costs the weights of its symptoms and a fixed sum for each assumption, so a trait must explain more than it costs.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::TokenCache;
use super::reading::{Brief, Reading};
use super::symptoms::Sighting;
use super::weights::{ASSUMPTION, Weight};
use crate::base::limits;
use crate::syntax::builder::Builder;
use crate::syntax::{DirectiveKind, Traits};

/// One assumption: the remedy that was taken for a symptom.
#[derive(Clone)]
pub struct Step {
    pub sighting: Sighting,
    pub remedy: Traits,
    /// The previous step revealed this step's symptom, so the two together cost only one assumption.
    pub is_free: bool,
}

/// What is remembered of a reading that was tried.
#[derive(Clone)]
pub struct Outcome {
    pub sightings: Rc<[Sighting]>,
    pub cost: Weight,
    pub fingerprint: u64,
    pub is_refused: bool,
}

pub struct Search<'a> {
    pub text: &'a str,
    pub best: Reading,
    pub steps: Vec<Step>,
    brief: Brief<'a>,
    cache: &'a mut TokenCache,
    /// The costs here leave out those of the assumptions.
    tried: FxHashMap<Traits, Outcome>,
    readings_left: usize,
}

impl<'a> Search<'a> {
    pub fn run(text: &'a str, brief: Brief<'a>, first: Reading, cache: &'a mut TokenCache) -> Self {
        let readings_left =
            (limits::REREAD_BYTES / text.len().max(1)).clamp(limits::LEAST_READINGS, limits::MOST_READINGS);
        let mut search =
            Self { text, best: first, steps: Vec::new(), brief, cache, tried: FxHashMap::default(), readings_left };
        // Each move lowers the cost, so this ends.
        while search.take_a_remedy() || search.take_back_a_step() || search.take_two_remedies() {}
        search
    }

    pub fn readings_tried(&self) -> usize {
        self.tried.len()
    }

    pub fn cost(&self) -> Weight {
        self.best.weight().saturating_add(cost_of(&self.steps))
    }

    /// What would come of these steps, or `None` if the search may read no more.
    pub fn outcome(&mut self, steps: &[Step]) -> Option<Outcome> {
        let assumed = traits_of(steps);
        if !self.tried.contains_key(&assumed) {
            self.read(&assumed)?;
        }
        self.tried
            .get(&assumed)
            .map(|outcome| Outcome { cost: outcome.cost.saturating_add(cost_of(steps)), ..outcome.clone() })
    }

    /// The steps so far, with another remedy at one of them or with that one left out.
    pub fn steps_but(&self, index: usize, remedy: Option<&Traits>) -> Vec<Step> {
        let mut steps = self.steps.clone();
        match remedy {
            Some(remedy) => steps[index].remedy = remedy.clone(),
            None => drop(steps.remove(index)),
        }
        steps
    }

    /// Takes the best remedy of the heaviest few symptoms that have one worth its cost. Two symptoms may name the
    /// same mark, so the first that helps may not be the one that explains it.
    fn take_a_remedy(&mut self) -> bool {
        const COMPARED: usize = 3;
        let curable = self.best.sightings.iter().filter(|sighting| !sighting.remedies.is_empty());
        let moves: Vec<Vec<Vec<Step>>> = curable.map(|sighting| with_each_remedy(&self.steps, sighting)).collect();
        let is_hurried = self.readings_left < 2 * limits::LEAST_READINGS;
        moves.chunks(if is_hurried { 1 } else { COMPARED }).any(|moves| self.move_to_best_of(moves.concat()))
    }

    /// One symptom can hide the next: only with the braces of `{ S > a }` gone does its operator show.
    fn take_two_remedies(&mut self) -> bool {
        let known = self.best.sightings.clone();
        let first_moves: Vec<Vec<Step>> =
            known.iter().flat_map(|sighting| with_each_remedy(&self.steps, sighting)).collect();
        first_moves.iter().any(|steps| {
            let revealed = self.outcome(steps).map(|outcome| outcome.sightings).unwrap_or_default();
            // A second remedy that only undoes the first is not tried.
            let is_onward = |sighting: &&Sighting| steps.last().is_some_and(|last| sighting.as_read != last.remedy);
            let revealed = revealed.iter().filter(|sighting| is_new(sighting, &known)).filter(is_onward).take(1);
            let mut candidates: Vec<Vec<Step>> =
                revealed.flat_map(|sighting| with_each_remedy(steps, sighting)).collect();
            let is_paid_for = cost_of(steps) > cost_of(&self.steps);
            // The present reading pays nothing for the symptom that it hides, so to be fair the remedy for that costs
            // nothing either.
            candidates
                .iter_mut()
                .filter_map(|steps| steps.last_mut())
                .for_each(|last| last.is_free = is_paid_for && last.sighting.weight > ASSUMPTION);
            self.move_to_best_of(candidates)
        })
    }

    /// A later step may have made an earlier one needless.
    fn take_back_a_step(&mut self) -> bool {
        let earlier = 0..self.steps.len().saturating_sub(1);
        self.move_to_best_of(earlier.map(|index| self.steps_but(index, None)).collect())
    }

    /// Says whether any was better than the present reading. Of equals, the first is taken.
    fn move_to_best_of(&mut self, candidates: Vec<Vec<Step>>) -> bool {
        let mut has_moved = false;
        for steps in candidates {
            let (assumed, to_beat) = (traits_of(&steps), self.cost().saturating_sub(cost_of(&steps)));
            if self.tried.get(&assumed).is_some_and(|known| known.cost >= to_beat) {
                continue;
            }
            let is_better = |reading: &Reading| reading.weight() < to_beat;
            if let Some(better) = self.read(&assumed).filter(is_better) {
                let (left, steps_left) =
                    (std::mem::replace(&mut self.best, better), std::mem::replace(&mut self.steps, steps));
                self.remember(traits_of(&steps_left), &left);
                has_moved = true;
            }
        }
        has_moved
    }

    fn read(&mut self, assumed: &Traits) -> Option<Reading> {
        self.readings_left = self.readings_left.checked_sub(1)?;
        let reading = Reading::of(Builder::new(self.text), &self.brief, assumed, self.cache);
        self.remember(assumed.clone(), &reading);
        Some(reading)
    }

    fn remember(&mut self, assumed: Traits, reading: &Reading) {
        self.tried.entry(assumed).or_insert_with(|| Outcome {
            sightings: reading.sightings.as_slice().into(),
            cost: reading.weight(),
            fingerprint: reading.fingerprint(),
            is_refused: reading.syntax.is_refused,
        });
    }
}

/// Whether another reading shows more of a symptom than the one with these `known` sightings does.
pub fn is_new(sighting: &Sighting, known: &[Sighting]) -> bool {
    !known.iter().any(|old| {
        old.sentence == sighting.sentence && old.remedies == sighting.remedies && old.weight >= sighting.weight
    })
}

/// The steps, and one more.
pub fn with_remedy(steps: &[Step], sighting: &Sighting, remedy: &Traits) -> Vec<Step> {
    steps.iter().cloned().chain([Step { sighting: sighting.clone(), remedy: remedy.clone(), is_free: false }]).collect()
}

fn with_each_remedy(steps: &[Step], sighting: &Sighting) -> Vec<Vec<Step>> {
    sighting.remedies.iter().take(sighting.tried).map(|remedy| with_remedy(steps, sighting, remedy)).collect()
}

fn traits_of(steps: &[Step]) -> Traits {
    steps.iter().fold(Traits::default(), |traits, step| {
        // A remedy of another kind leaves an earlier `%arrow` or `%bar` in place.
        let replaced = step.sighting.as_read.filtered(|kind, _| kind.is_open_list() || step.remedy.is_set(kind));
        traits.without(&replaced).with(&step.remedy)
    })
}

/// Only a tidy file has a default notation, so in any other the choice of one is no assumption.
fn cost_of(steps: &[Step]) -> Weight {
    let is_choice = |step: &Step| step.remedy.is_set(DirectiveKind::Notation) && !step.sighting.is_against_tidy;
    steps.iter().filter(|step| !step.is_free && !is_choice(step)).map(|_| ASSUMPTION).sum()
}
