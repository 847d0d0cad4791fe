//! Why ANTLR takes one way where the rules allow another.

use super::network::{Decision, Place, Way};
use crate::base::prose::{Code, Prose, cut, prose};
use crate::snapshot::Snapshot;
use crate::tools::parsing::Choice;

fn quoted(snapshot: &Snapshot, place: Place) -> Prose {
    let text = place.file.and_then(|file| snapshot.syntax.file(file)).map_or(&*snapshot.text, |file| &file.text);
    let words = Vec::from_iter(place.span.of(text).split_whitespace().take(30));
    if words.is_empty() { prose!("the empty alternative") } else { prose!("{}", Code(cut(&words.join(" "), 50))) }
}

fn choice(position: usize, message: Prose, place: Place) -> Choice {
    Choice { position, message, declaration: (place.file.is_none() && !place.span.is_empty()).then_some(place.span) }
}

pub fn of_decision(snapshot: &Snapshot, position: usize, kind: Decision, [taken, other]: [Place; 2]) -> Choice {
    let (first, second) = (quoted(snapshot, taken), quoted(snapshot, other));
    let message = match kind {
        Decision::Alternatives => prose!("Both {first} and {second} fit, and ANTLR takes the first."),
        Decision::WhichOperator if other.span < taken.span => {
            prose!("Both {first} and {second} fit, and ANTLR tries binary operators before the others.")
        }
        Decision::WhichOperator => prose!("Both {first} and {second} fit, and ANTLR takes the first."),
        Decision::Repeat { is_lazy: false } => prose!("{first} is greedy, so it takes what could also come after it."),
        Decision::Repeat { is_lazy: true } => prose!("{first} is not greedy, so it stops as soon as the rest fits."),
        Decision::AnotherOperator(rule) => prose!(
            "This could also come after {}, but ANTLR makes an operand as long as it can.",
            snapshot.rule_code(rule)
        ),
    };
    choice(position, message, taken)
}

/// `before` ends with an operand and `after` starts with it. `is_kept` says that `before` has got it.
pub fn of_operators(snapshot: &Snapshot, position: usize, before: Way, after: Way, is_kept: bool) -> Choice {
    let (winner, loser) = if is_kept { (before, after) } else { (after, before) };
    let (first, second) = (quoted(snapshot, winner.place), quoted(snapshot, loser.place));
    match winner.groups_right {
        _ if winner.level != loser.level => {
            choice(position, prose!("{first} comes before {second} in its rule, so it binds tighter."), winner.place)
        }
        Some(span) => {
            let message = prose!("{} groups {first} to the right.", Code("<assoc=right>"));
            choice(position, message, Place { span, ..winner.place })
        }
        None => choice(
            position,
            prose!("{first} has no {}, so it groups to the left.", Code("<assoc=right>")),
            winner.place,
        ),
    }
}
