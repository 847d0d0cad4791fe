//! A few sentences to try, which between them use different parts of the grammar.

use super::sentence::Splitter;
use crate::analysis::Cover;
use crate::base::budget::Budget;
use crate::grammar::{RuleId, TerminalId};
use crate::snapshot::Snapshot;

const MOST_EXAMPLES: usize = 8;
const MOST_TOKENS: usize = 24;

/// Shortest first. They go through the rule `from` and those below it in the file, and then through the rest.
pub fn sentences(snapshot: &Snapshot, from: Option<RuleId>) -> Vec<String> {
    const MOST_TRIED: usize = 300;
    let grammar = snapshot.grammar();
    let mut rules: Vec<RuleId> = grammar.all_rules().collect();
    rules.sort_by_key(|&rule| (Some(grammar.rules[rule].owner) < from, grammar.rules[rule].owner));
    let (cover, splitter) = (Cover::new(&snapshot.analysis), Splitter::new(snapshot));
    let mut budget = Budget::new(200_000);
    let mut found: Vec<Vec<TerminalId>> = Vec::new();
    for production in rules.into_iter().flat_map(|rule| grammar.productions_of(rule)).take(MOST_TRIED) {
        let Some(sentence) = cover.sentence_with(production, &mut budget) else { continue };
        let sentence = grammar.without_end(&sentence);
        // An example is no use unless its text splits into the same tokens again.
        let reads_back = || splitter.split(&snapshot.sentence(sentence)).tokens == sentence;
        if (1..=MOST_TOKENS).contains(&sentence.len()) && !found.iter().any(|known| known == sentence) && reads_back() {
            found.push(sentence.into());
        }
        if found.len() == MOST_EXAMPLES {
            break;
        }
    }
    found.sort_by_key(Vec::len);
    found.iter().map(|sentence| snapshot.sentence(sentence)).collect()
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
                let failure = Splitter::new(&snapshot).split(&example).check(&snapshot, &mut Budget::new(10_000_000));
                assert!(matches!(failure, Ok(None)), "{example} in\n{}", snapshot.text);
                checked += 1;
            }
        }
        assert!(checked > 200, "only {checked} examples");
    }
}
