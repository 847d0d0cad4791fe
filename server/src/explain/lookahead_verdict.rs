//! What kind of trouble a conflict is: one that more lookahead settles, an ambiguity, or one that no lookahead settles.

use crate::analysis::{
    Ambiguity, Conflict, Endless, EndlessPrefix, Example, Examples, FirstStrings, MOST_LOOKAHEAD, Proofs,
};
use crate::base::budget::{Budget, Exhausted};
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::grammar::{ProductionId, RuleId, Symbol};
use crate::snapshot::Snapshot;

pub enum LookaheadVerdict {
    Ambiguous(Ambiguity),
    /// The fewest tokens that settle it: in strong LL(k), and where that needs more, in full LL(k). One is known.
    Lookahead {
        strong: Option<usize>,
        in_context: Option<usize>,
    },
    Endless(EndlessPrefix),
    /// `MOST_LOOKAHEAD` tokens are too few, and whether that was shown for full LL(k) too.
    TooFew {
        in_context: bool,
    },
    Unknown,
}

/// The searches behind a `LookaheadVerdict`, with what they can share among the conflicts of a file.
pub struct Searches<'a> {
    snapshot: &'a Snapshot,
    pub examples: Examples<'a>,
    proofs: Option<Proofs<'a>>,
    /// For two tokens, three and so on, as far as they were needed.
    first_strings: Vec<Result<FirstStrings<'a>, Exhausted>>,
    budget: Budget,
}

impl<'a> Searches<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let examples = Examples::new(&snapshot.analysis);
        Self {
            snapshot,
            examples,
            proofs: None,
            first_strings: Vec::new(),
            budget: Budget::new(limits::VERDICT_FILE_STEPS),
        }
    }

    /// `example` is `None` if no input is known to get to the conflict.
    pub fn verdict(&mut self, conflict: &Conflict, example: Option<&Example>) -> LookaheadVerdict {
        let analysis = &self.snapshot.analysis;
        let strong =
            self.budget.lend(limits::VERDICT_SEARCH_STEPS, |budget| analysis.lookahead_needed(conflict, budget));
        let too_few =
            if strong.is_ok() { LookaheadVerdict::TooFew { in_context: false } } else { LookaheadVerdict::Unknown };
        if let Ok(Some(tokens)) = strong {
            let in_context = example.and_then(|_| self.lookahead_in_context(conflict, tokens - 1).ok()?);
            return LookaheadVerdict::Lookahead { strong: Some(tokens), in_context };
        }
        let Some(example) = example else { return too_few };
        if let Some(proof) = self.ambiguity_of(conflict, example) {
            return LookaheadVerdict::Ambiguous(proof);
        }
        if let Some(prefix) = self.budget.lend(limits::VERDICT_SEARCH_STEPS / 10 + analysis.grammar.size(), |budget| {
            analysis.endless_prefix(conflict, budget)
        }) {
            return LookaheadVerdict::Endless(prefix);
        }
        match self.lookahead_in_context(conflict, MOST_LOOKAHEAD) {
            Ok(Some(tokens)) => LookaheadVerdict::Lookahead { strong: None, in_context: Some(tokens) },
            Ok(None) => LookaheadVerdict::TooFew { in_context: true },
            Err(Exhausted) => too_few,
        }
    }

    fn lookahead_in_context(&mut self, conflict: &Conflict, most: usize) -> Result<Option<usize>, Exhausted> {
        let analysis = &self.snapshot.analysis;
        for (index, tokens) in (2..=most).enumerate() {
            if self.first_strings.len() == index {
                self.first_strings.push(FirstStrings::of(
                    analysis,
                    tokens,
                    &mut Budget::new(limits::VERDICT_LIST_STEPS),
                ));
            }
            let first = self.first_strings[index].as_ref().map_err(|_| Exhausted)?;
            if self.budget.lend(limits::VERDICT_SEARCH_STEPS / 10, |budget| {
                analysis.are_apart_in_context(&conflict.ways, first, budget)
            })? {
                return Ok(Some(tokens));
            }
        }
        Ok(None)
    }

    fn listed(&mut self, is_wanted: impl Fn([ProductionId; 2]) -> bool) -> Option<(Ambiguity, bool)> {
        let analysis = &self.snapshot.analysis;
        self.proofs
            .get_or_insert_with(|| Proofs::new(analysis, Budget::new(limits::VERDICT_LIST_STEPS)))
            .shortest(is_wanted)
    }

    /// The lists of short words are sure to give a shortest, and the search from the example reaches further.
    fn ambiguity_of(&mut self, conflict: &Conflict, example: &Example) -> Option<Ambiguity> {
        // A conflict names only the first way that claims a token, so a later rival of one of its ways counts too.
        let listed = self.listed(|ways| ways.iter().all(|way| conflict.ways.contains(way)));
        let listed = listed.or_else(|| self.listed(|ways| ways.iter().any(|way| conflict.ways.contains(way))));
        if let Some((proof, true)) = listed {
            return Some(proof);
        }
        let steps = limits::VERDICT_SEARCH_STEPS + self.snapshot.grammar().size();
        let searched = self.budget.lend(steps, |budget| self.examples.prove_ambiguity(example, budget));
        listed.map(|(proof, _)| proof).into_iter().chain(searched).min_by_key(|proof| proof.sentence.len())
    }

    /// An ambiguity at any decision of the written rules that `is_involved`, such as those of a left recursion.
    /// `way` is where the search goes on if the lists of short words do not settle it.
    pub fn ambiguity_among(&mut self, is_involved: impl Fn(RuleId) -> bool, way: ProductionId) -> Option<Ambiguity> {
        const MOST_RIVALS: usize = 4;
        let (analysis, grammar) = (&self.snapshot.analysis, self.snapshot.grammar());
        let listed = self.listed(|[parting, _]| is_involved(grammar.rules[grammar.productions[parting].rule].owner));
        if let Some((proof, true)) = listed {
            return Some(proof);
        }
        let conflicts =
            analysis.conflicts_of(grammar.productions[way].rule).iter().filter(|conflict| conflict.ways.contains(&way));
        let pairs = conflicts.flat_map(|conflict| {
            let rivals = conflict.ways.iter().filter(|&&rival| rival != way);
            rivals.map(|&rival| Conflict { ways: vec![rival, way], tokens: conflict.tokens.clone(), ..*conflict })
        });
        let searched = pairs.take(MOST_RIVALS).filter_map(|pair| {
            self.budget.lend(limits::VERDICT_SEARCH_STEPS / 10, |budget| {
                let example = self.examples.find(&pair, budget).ok()??;
                self.examples.prove_ambiguity(&example, budget)
            })
        });
        listed.map(|(proof, _)| proof).into_iter().chain(searched).min_by_key(|proof| proof.sentence.len())
    }
}

impl LookaheadVerdict {
    pub fn verdict(&self, snapshot: &Snapshot) -> Prose {
        match *self {
            Self::Ambiguous(ref proof) => prose!(
                "The grammar is ambiguous: {} has two trees.",
                Code(snapshot.sentence(snapshot.grammar().without_end(&proof.sentence)))
            ),
            Self::Lookahead { strong, in_context: None } => {
                prose!("{} tokens of lookahead would settle this.", strong.unwrap_or(MOST_LOOKAHEAD))
            }
            Self::Lookahead { strong, in_context: Some(tokens) } => prose!(
                "{tokens} tokens of lookahead would settle this for a parser that knows where the rule is used: it is LL({tokens}), but not strong LL({tokens}).{}",
                strong.map(|strong| format!(" Any other needs {strong}.")).unwrap_or_default()
            ),
            Self::Endless(ref prefix) => {
                prose!("No lookahead settles this: both ways can start with {}.", endless(snapshot, prefix))
            }
            Self::TooFew { in_context } => prose!(
                "{MOST_LOOKAHEAD} tokens of lookahead do not settle this{}, and no ambiguity was found.",
                if in_context { "" } else { " (strong LL(k))" }
            ),
            Self::Unknown => {
                prose!("Neither an ambiguity nor a lookahead that settles this was found within the step limit.")
            }
        }
    }
}

fn endless(snapshot: &Snapshot, prefix: &EndlessPrefix) -> Prose {
    let quoted = |symbols: &[Symbol]| {
        Code(symbols.iter().map(|&symbol| snapshot.brief_symbol(symbol)).collect::<Vec<_>>().join(" "))
    };
    let lead = if prefix.lead.is_empty() { Prose::default() } else { prose!("{} and then ", quoted(&prefix.lead)) };
    match &prefix.endless {
        Endless::Rule(rule) => prose!("{lead}{}, which can be of any length", quoted(&[Symbol::Rule(*rule)])),
        Endless::Repeated(symbols) => prose!("{lead}any number of {}", quoted(symbols)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::conflicts::ConflictExplainer;
    use crate::ide::diagnostics::ll1_faults;
    use crate::testing::{grammars, language, scaled};

    fn verdicts(text: &str) -> Vec<String> {
        let snapshot = Snapshot::from(text);
        let mut explainer = ConflictExplainer::new(&snapshot);
        let verdict = |finding: &crate::ide::diagnostics::Finding| explainer.explanation(finding.conflict()).verdict;
        ll1_faults(&snapshot).iter().filter_map(verdict).map(|verdict| verdict.plain()).collect()
    }

    #[test]
    fn the_commonest_grammar_is_proved_ambiguous_by_a_shortest_sentence() {
        let found = verdicts("E -> E + E | E - E | E * E | E / E | ( E ) | id");
        assert_eq!(found, ["The grammar is ambiguous: `id + id + id` has two trees."]);
    }

    #[test]
    fn an_ambiguity_of_twelve_tokens_is_found() {
        let found = verdicts("N -> b d b | b N d b | b d N b | b N d N b");
        assert_eq!(found[0].split('`').nth(1).unwrap().split(' ').count(), 12, "{found:?}");
    }

    #[test]
    fn ll_k_is_told_from_strong_ll_k() {
        let found = verdicts("M -> p P s | q P g s\nP -> g | ε");
        assert!(found[0].ends_with("it is LL(2), but not strong LL(2)."), "{found:?}");
    }

    #[test]
    fn a_common_prefix_that_repeats_or_nests_rules_out_any_lookahead() {
        let start = "No lookahead settles this: both ways can start with";
        assert_eq!(verdicts("S -> A | B\nA -> a A x | b\nB -> a B y | c"), [format!("{start} any number of `a`.")]);
        let nested = verdicts("S -> let E x | let E y\nE -> ( E ) | id");
        assert_eq!(nested, [format!("{start} `let` and then `E`, which can be of any length.")]);
    }

    #[test]
    fn a_long_but_bounded_prefix_is_not_called_endless() {
        let found = verdicts("S -> A x | A y\nA -> a b c d e");
        assert_eq!(found, ["4 tokens of lookahead do not settle this, and no ambiguity was found."]);
    }

    #[test]
    fn nearly_every_short_ambiguity_is_proved_by_a_shortest_sentence() {
        let (mut ambiguous, mut proved) = (0, 0);
        for (_, snapshot) in grammars(scaled(500)) {
            let two_trees = language(&snapshot, 5).into_iter().filter(|&(_, trees)| trees > 1);
            let Some(least) = two_trees.map(|(sentence, _)| sentence.len()).min() else { continue };
            let mut explainer = ConflictExplainer::new(&snapshot);
            let faults = ll1_faults(&snapshot);
            let proofs = faults.iter().filter_map(|finding| explainer.explanation(finding.conflict()).proof);
            ambiguous += 1;
            proved += usize::from(proofs.map(|proof| proof.sentence.len()).min() == Some(least));
        }
        assert!(ambiguous > scaled(150) && proved * 100 >= ambiguous * 99, "{proved} of {ambiguous}");
    }

    #[test]
    fn no_proof_contradicts_another() {
        let (mut endless, mut in_context) = (0, 0);
        for (_, snapshot) in grammars(400).filter(|(_, snapshot)| !snapshot.analysis.productive.contains(&false)) {
            let (analysis, budget) = (&snapshot.analysis, || Budget::new(200_000));
            let Ok(first) = FirstStrings::of(analysis, 3, &mut budget()) else { continue };
            for conflict in analysis.conflicts.iter().filter(|conflict| analysis.reachable[conflict.rule]) {
                let Ok(is_settled) = analysis.are_apart_in_context(&conflict.ways, &first, &mut budget()) else {
                    continue;
                };
                let is_strong =
                    analysis.lookahead_needed(conflict, &mut budget()).is_ok_and(|k| k.is_some_and(|k| k <= 3));
                let is_endless = analysis.endless_prefix(conflict, &mut Budget::new(5_000)).is_some();
                assert!((is_settled || !is_strong) && !(is_settled && is_endless), "{}", snapshot.text);
                endless += usize::from(is_endless);
                in_context += usize::from(is_settled);
            }
        }
        assert!(endless > 50 && in_context > 50, "{endless} and {in_context}");
    }
}
