//! A few sentences to try, which between them use different parts of the grammar.

use fastrand::Rng;

use super::sentence::{Reader, Writing};
use crate::analysis::Cover;
use crate::base::budget::Budget;
use crate::base::limits;
use crate::grammar::{RuleId, TerminalId};
use crate::real_text::Taste;
use crate::snapshot::Snapshot;

const MOST_EXAMPLES: usize = 8;
const MOST_TOKENS: usize = 24;

/// Shortest first. They go through the rule `from` and those below it in the file, and then through the rest.
pub fn sentences(snapshot: &Snapshot, from: Option<RuleId>) -> Vec<String> {
    const MOST_TRIED: usize = 300;
    let grammar = snapshot.grammar();
    let mut rules: Vec<RuleId> = grammar.all_rules().collect();
    rules.sort_by_key(|&rule| (Some(grammar.rules[rule].owner) < from, grammar.rules[rule].owner));
    let (cover, reader) = (Cover::new(&snapshot.analysis), Reader::new(snapshot));
    let mut budget = Budget::new(limits::SUGGESTION_STEPS);
    let (mut reading, mut random) = (Budget::new(10 * limits::SUGGESTION_STEPS), Rng::with_seed(0));
    let mut found: Vec<(Vec<TerminalId>, String)> = Vec::new();
    for production in rules.into_iter().flat_map(|rule| grammar.productions_of(rule)).take(MOST_TRIED) {
        let Some(sentence) = cover.sentence_with(production, &mut budget) else { continue };
        let sentence = grammar.without_end(&sentence);
        if !(1..=MOST_TOKENS).contains(&sentence.len()) || found.iter().any(|(known, _)| known == sentence) {
            continue;
        }
        let text =
            match reader.has_own_tokens().then(|| reader.write(sentence, Taste::Simple, &mut random, &mut reading)) {
                Some(Ok(Writing::Text(text))) => text,
                _ => snapshot.sentence(sentence),
            };
        // An example is no use unless it is read as the same tokens again, and can be seen.
        let reads_back = reader.read(&text, &mut reading).is_ok_and(|trial| trial.sentence.tokens == sentence);
        found.extend((reads_back && !text.trim().is_empty()).then(|| (sentence.into(), text)));
        if found.len() == MOST_EXAMPLES {
            break;
        }
    }
    found.sort_by_key(|(sentence, _)| sentence.len());
    found.into_iter().map(|(_, text)| text).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::grammars;

    #[test]
    fn each_alternative_gets_its_example() {
        let snapshot = Snapshot::from("E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id | Lost\nLost -> x Lost");
        assert_eq!(sentences(&snapshot, None), ["id", "id + id", "id * id", "( id )"]);
    }

    #[test]
    fn every_example_is_a_sentence_of_its_grammar() {
        let mut checked = 0;
        for (_, snapshot) in grammars(200) {
            for example in sentences(&snapshot, None) {
                let trial = Reader::new(&snapshot).read(&example, &mut Budget::new(10_000_000));
                assert!(trial.is_ok_and(|trial| trial.result.is_ok()), "{example} in\n{}", snapshot.text);
                checked += 1;
            }
        }
        assert!(checked > 200, "only {checked} examples");
    }
}
