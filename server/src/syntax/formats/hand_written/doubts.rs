//! Tells the user where the best reading is not sure: where another is nearly as good, or a symptom remains.

use super::reading::Reading;
use super::search::{Search, Step, is_new, with_remedy};
use super::symptoms::{Sighting, Voice};
use super::weights::{ASSUMPTION, CLOSE, Weight};
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, Prose, cut, prose};
use crate::base::text::Span;
use crate::syntax::{Answer, DirectiveKind, Note, Syntax, Traits};

/// One open question.
struct Doubt {
    sighting: Sighting,
    taken: Traits,
    rivals: Vec<Traits>,
}

/// The best reading, with a note for each doubt.
pub fn report(mut search: Search) -> Reading {
    if search.best.syntax.is_refused {
        return search.best;
    }
    let fingerprint = search.best.fingerprint();
    let mut doubts: Vec<Doubt> = Vec::new();
    let of_steps: Vec<Doubt> =
        (0..search.steps.len()).filter_map(|step| about_step(&mut search, step, fingerprint)).collect();
    let lasting = search.best.sightings.clone();
    let of_symptoms: Vec<Doubt> =
        lasting.into_iter().filter_map(|sighting| about_symptom(&mut search, sighting, fingerprint)).collect();
    search.best.syntax.other_readings = search.readings_tried();
    // Two symptoms may raise one question, and it is asked once.
    for doubt in of_steps.into_iter().chain(of_symptoms) {
        match doubts.iter_mut().find(|known| known.is_same_question(&doubt)) {
            Some(known) => known.add_rivals(doubt.rivals),
            None => doubts.push(doubt),
        }
    }
    let syntax = &mut search.best.syntax;
    for doubt in doubts {
        let answer = |(traits, other): (&Traits, Option<&Traits>)| Answer {
            meaning: traits.clause_against(other),
            pin: doubt.pin(traits, syntax),
        };
        let rivals = doubt.rivals.iter().map(|rival| (rival, Some(&doubt.taken)));
        let readings: Vec<Answer> =
            [(&doubt.taken, doubt.rivals.first())].into_iter().chain(rivals).map(answer).collect();
        let message = doubt.message(search.text, &readings);
        let span = doubt.sighting.span;
        let visible = Span::new(span.start(), span.start() + span.of(search.text).trim_end().len());
        syntax.notes.push(Note { readings, ..Note::new(DiagnosticCode::AmbiguousNotation, visible, message) });
    }
    search.best
}

fn about_step(search: &mut Search, index: usize, fingerprint: u64) -> Option<Doubt> {
    let Step { sighting, remedy, .. } = search.steps[index].clone();
    let is_overruled = search.steps[index + 1..]
        .iter()
        .any(|later| remedy.iter().any(|(kind, _)| !kind.is_open_list() && later.remedy.is_set(kind)));
    if is_overruled {
        return None;
    }
    let others = sighting.remedies.iter().filter(|&other| *other != remedy).map(Some);
    let mut rivals = Vec::new();
    for other in [None].into_iter().chain(others) {
        // A step that the search took for free has not yet shown that it is worth what an assumption costs. In a tidy
        // file, the health of the result does not show that either.
        let stands_alone = search.steps[index].is_free || search.best.is_tidy;
        let is_unproven =
            other.is_none() && (sighting.is_against_tidy || (stands_alone && sighting.weight < ASSUMPTION + CLOSE));
        if sighting.voice == Voice::Always
            || is_unproven
            || is_close(search, &search.steps_but(index, other), fingerprint, 0)
        {
            rivals.push(other.unwrap_or(&sighting.as_read).clone());
        }
    }
    (!rivals.is_empty()).then_some(Doubt { sighting, taken: remedy, rivals })
}

fn about_symptom(search: &mut Search, sighting: Sighting, fingerprint: u64) -> Option<Doubt> {
    let is_asked_anyway = sighting.voice >= Voice::WhileItLasts;
    let mut rivals = sighting.remedies.clone();
    rivals.retain(|remedy| {
        let steps = with_remedy(&search.steps, &sighting, remedy);
        is_asked_anyway || {
            let excused = revealed_weight(search, &steps);
            is_close(search, &steps, fingerprint, excused)
        }
    });
    (is_asked_anyway || !rivals.is_empty()).then(|| Doubt { taken: sighting.as_read.clone(), sighting, rivals })
}

/// A rival reading may reveal a symptom that the best one only hides. If that symptom has a remedy, its weight is not
/// counted against the rival.
fn revealed_weight(search: &mut Search, steps: &[Step]) -> Weight {
    let sightings = search.outcome(steps).map(|outcome| outcome.sightings).unwrap_or_default();
    let is_onward = |sighting: &&Sighting| {
        let leads_back = sighting.as_read.is_set(DirectiveKind::Notation)
            || steps.last().is_some_and(|last| last.remedy == sighting.as_read);
        is_new(sighting, &search.best.sightings) && !sighting.remedies.is_empty() && !leads_back
    };
    sightings.iter().find(is_onward).map_or(0, |sighting| sighting.weight)
}

/// Whether these steps give other rules and are nearly as good. A reading that could not be tried may be.
fn is_close(search: &mut Search, steps: &[Step], fingerprint: u64, excused: Weight) -> bool {
    search.outcome(steps).is_none_or(|rival| {
        rival.cost < search.cost().saturating_add(CLOSE + excused)
            && rival.fingerprint != fingerprint
            && !rival.is_refused
    })
}

impl Doubt {
    fn is_same_question(&self, other: &Self) -> bool {
        self.taken == other.taken
            || (self.taken.is_set(DirectiveKind::Notation) && other.taken.is_set(DirectiveKind::Notation))
    }

    fn add_rivals(&mut self, rivals: Vec<Traits>) {
        for rival in rivals {
            if !self.rivals.contains(&rival) {
                self.rivals.push(rival);
            }
        }
    }

    fn message(&self, text: &str, readings: &[Answer]) -> Prose {
        const MOST_SUBJECT_CHARS: usize = 40;
        let line = self.sighting.span.of(text).lines().next().unwrap_or_default();
        let subject = Code(cut(line.trim_end(), MOST_SUBJECT_CHARS));
        let otherwise = readings.get(1).map(|rival| prose!("; it may be that {}", rival.meaning)).unwrap_or_default();
        prose!("{subject} {}. The results assume that {}{otherwise}.", self.sighting.sentence, readings[0].meaning)
    }

    /// What to add to the file for one answer. A directive such as `%labels` closes its whole list, so the pin
    /// repeats what else was assumed of that list.
    fn pin(&self, answer: &Traits, syntax: &Syntax) -> Traits {
        let is_listed = |kind: DirectiveKind| answer.is_set(kind) && !kind.is_open_list() && !kind.is_single();
        let others = syntax.conventions.assumed.without(&self.taken).filtered(|kind, _| is_listed(kind));
        let answer = answer.filtered(|kind, value| !(others.is_set(kind) && matches!(value, "none" | "indented")));
        answer.with(&others).without(&syntax.conventions.pinned)
    }
}
