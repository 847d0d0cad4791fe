//! Proofs that two files have the same language, as they are or after a rewrite.

use super::changes::changed_rules;
use super::terminals::shared_numbers;
use crate::analysis::compare::{self, Proof, Side};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, count, prose};
use crate::explain::reading;
use crate::rewrite::{self, Rewrite};
use crate::snapshot::Snapshot;

/// A proof reads tokens from the left, so it does much better once the grammars are nearer to LL(1).
fn proof_after_repairs(files: [&Snapshot; 2]) -> Option<Prose> {
    let repaired = |file: &Snapshot| {
        // Actions and annotations keep a rule from being rewritten, and are no part of the language.
        let is_rewritable = file.grammar().written_rules().all(|rule| rewrite::is_rewritable(file, rule));
        let plain = match (!is_rewritable).then(|| reading::as_ebnf(file)) {
            Some((text, reads_back)) => Some(Snapshot::new(reads_back.then_some(text)?, Default::default())),
            None => None,
        };
        let file = plain.as_ref().unwrap_or(file);
        let result = rewrite::rewrite(file, Rewrite::FixAll).ok()?;
        Some(result.snapshot().with_text(result.snapshot().text.clone()))
            .filter(|repaired| !repaired.syntax.has_syntax_errors())
    };
    files.iter().all(|file| file.reading_cost() <= limits::PROOF_REWRITE_BYTES).then_some(())?;
    let [first, second] = [repaired(files[0])?, repaired(files[1])?];
    let pairs = [[&first, &second], [&first, files[1]], [files[0], &second]];
    let proof = pairs.into_iter().find_map(|pair| prove(pair, limits::PROOF_STEPS))?;
    Some(prose!("The repairs of {}, which keep a language, were applied first. {}", Code("fix"), how(proof)))
}

/// For a file that is the other after one of the editor's rewrites.
fn proof_after_one_rewrite(files: [&Snapshot; 2]) -> Option<Prose> {
    const MOST_RULES: usize = 6;
    let of_rule = |rule| {
        let rewrites = [
            Rewrite::Inline,
            Rewrite::LeftFactor,
            Rewrite::Merge,
            Rewrite::RemoveLeftRecursion,
            Rewrite::Ladder,
            Rewrite::Ll1Ladder,
        ];
        rewrites.map(|rewrite| rewrite(rule)).into_iter().chain([Rewrite::ExpandOperators(Some(rule))])
    };
    let from_side = |side: usize| {
        let (file, other) = (files[side], files[1 - side]);
        let changed = changed_rules(file, other);
        let rules = file.grammar().written_rules().filter(|rule| changed.contains(rule)).take(MOST_RULES);
        let mut rewrites = rules.flat_map(of_rule).chain([Rewrite::ExpandOperators(None)]);
        rewrites
            .find_map(|which| prove([rewrite::rewrite(file, which).ok()?.snapshot(), other], limits::PROOF_STEPS / 100))
    };
    let proof = (0..2).filter(|&side| files[side].reading_cost() <= limits::PROOF_REWRITE_BYTES).find_map(from_side)?;
    Some(prose!("One of the editor's rewrites, which keep a language, was applied first. {}", how(proof)))
}

pub fn proof_after_rewriting(files: [&Snapshot; 2]) -> Option<Prose> {
    proof_after_repairs(files).or_else(|| proof_after_one_rewrite(files))
}

pub fn prove(files: [&Snapshot; 2], steps: usize) -> Option<Proof> {
    let tokens = shared_numbers(files);
    compare::prove_same(
        [0, 1].map(|side| Side { analysis: &files[side].analysis, tokens: &tokens[side] }),
        &mut Budget::new(steps),
    )
}

pub fn how(proof: Proof) -> Prose {
    match proof {
        Proof::SameRules => prose!("The two have the same rules, apart from their names and order."),
        Proof::Induction(pairs) => prose!(
            "By induction on the length of a sentence, {} of rules and subexpressions derive the same, among them the starts.",
            count(pairs, "pair")
        ),
    }
}
