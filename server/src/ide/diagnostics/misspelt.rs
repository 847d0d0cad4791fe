//! Terminals that look like a slip for another terminal, as `identifier` does among many `IDENTIFIER`s.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::undefined::{Case, as_token, case_of, declared_names, folded, respelling};
use super::{Cause, DiagnosticCode, Finding, Fix, Words};
use crate::base::prose::{Code, Remark, prose};
use crate::grammar::{Symbol, TerminalId};
use crate::snapshot::Snapshot;
use crate::syntax::{Form, NameId};

/// Shorter words differ in a letter on purpose, as `LTE` and `LE` do.
const SHORTEST_MISTYPED: usize = 7;
const LONGEST_NAME: usize = 60;

pub fn find(snapshot: &Snapshot) -> Vec<Finding> {
    let words = bare_words(snapshot);
    let pairs = similar_pairs(snapshot, &words);
    if pairs.is_empty() {
        return Vec::new();
    }
    let habits = Habits::of(snapshot, &words, &pairs);
    let both_ways = pairs.iter().flat_map(|&(one, other)| [(one, other), (other, one)]);
    let mut slips: Vec<_> = both_ways.filter(|&(odd, usual)| habits.is_slip(odd, usual)).collect();
    slips.sort();
    slips.dedup_by_key(|&mut (odd, _)| odd);
    let finding = |(odd, usual): (TerminalId, TerminalId)| {
        let span = snapshot.grammar().terminals[odd].first_use;
        Finding::new(DiagnosticCode::UndefinedSymbol, span, Cause::Misspelt { odd, usual })
    };
    slips.into_iter().map(finding).collect()
}

pub fn words(snapshot: &Snapshot, odd: TerminalId, usual: TerminalId) -> Words {
    let [odd_name, usual_name] = [odd, usual].map(|terminal| Code(snapshot.terminal_name(terminal)));
    let span = snapshot.grammar().terminals[usual].first_use;
    (
        prose!("{odd_name} is read as a terminal of its own. Did you mean {usual_name}?"),
        vec![Remark { span, message: prose!("{usual_name} is used here.") }],
    )
}

pub fn fixes(snapshot: &Snapshot, odd: TerminalId, usual: TerminalId) -> Vec<Fix> {
    let usual = snapshot.grammar().terminals[usual].first_use.of(&snapshot.text);
    Fix::first_is_sure(vec![respelling(snapshot, odd, usual, usual), as_token(snapshot, odd)])
}

/// The terminals that are written as words without quotes. Single letters are left out, since `a` and `A` often differ.
fn bare_words(snapshot: &Snapshot) -> Vec<TerminalId> {
    let grammar = snapshot.grammar();
    let is_word = |name: &str| (2..=LONGEST_NAME).contains(&name.len()) && name.starts_with(char::is_alphabetic);
    grammar
        .all_terminals()
        .filter(|&terminal| grammar.terminals[terminal].form == Form::Bare && is_word(snapshot.terminal_name(terminal)))
        .collect()
}

/// Only words with the same first letter, last letter and digits are compared.
fn similar_pairs(snapshot: &Snapshot, words: &[TerminalId]) -> Vec<(TerminalId, TerminalId)> {
    const MOST_COMPARISONS: usize = 20_000;
    let key = |name: &str| {
        let bytes = name.as_bytes();
        let digits = bytes.iter().filter(|byte| byte.is_ascii_digit());
        let digits = digits.fold(0_u64, |hash, &digit| hash.wrapping_mul(31).wrapping_add(digit.into()));
        let ends = [bytes.first(), bytes.last()].map(|byte| byte.map(u8::to_ascii_lowercase));
        FxBuildHasher.hash_one((ends, digits))
    };
    let mut keyed: Vec<(u64, TerminalId)> =
        words.iter().map(|&word| (key(snapshot.terminal_name(word)), word)).collect();
    keyed.sort_unstable();
    let pairs = keyed.chunk_by(|one, other| one.0 == other.0).flat_map(|alike| {
        (1..alike.len()).flat_map(move |later| alike[..later].iter().map(move |earlier| (earlier.1, alike[later].1)))
    });
    pairs
        .take(MOST_COMPARISONS)
        .filter(|&(one, other)| are_similar(snapshot.terminal_name(one), snapshot.terminal_name(other)))
        .collect()
}

/// The same but for case and underscores, or for one letter that is lost or swapped with the next.
/// A changed letter does not count, since `BINOP_L_SHIFT` and `BINOP_R_SHIFT` are both meant.
fn are_similar(one: &str, other: &str) -> bool {
    if one.len().abs_diff(other.len()) > 2 {
        return false;
    }
    let (one, other) = (folded(one), folded(other));
    let is_changed_letter = strsim::hamming(&one, &other) == Ok(1);
    one == other
        || (one.len().min(other.len()) >= SHORTEST_MISTYPED
            && !is_changed_letter
            && strsim::osa_distance(&one, &other) == 1)
}

/// How the file writes its terminals.
struct Habits<'a> {
    snapshot: &'a Snapshot,
    declared: FxHashSet<NameId>,
    /// By terminal.
    uses: Vec<usize>,
    /// Those of the words that resemble no other.
    cases: Vec<Case>,
}

impl<'a> Habits<'a> {
    fn of(snapshot: &'a Snapshot, words: &[TerminalId], pairs: &[(TerminalId, TerminalId)]) -> Self {
        let mut uses = vec![0; snapshot.grammar().terminals.len()];
        for symbol in &snapshot.grammar().symbols {
            if let Symbol::Terminal(terminal) = *symbol {
                uses[terminal] += 1;
            }
        }
        let paired: FxHashSet<TerminalId> = pairs.iter().flat_map(|&(one, other)| [one, other]).collect();
        let mut cases = Vec::new();
        for case in
            words.iter().filter(|word| !paired.contains(word)).map(|&word| case_of(snapshot.terminal_name(word)))
        {
            if !cases.contains(&case) {
                cases.push(case);
            }
        }
        Self { snapshot, declared: declared_names(snapshot), uses, cases }
    }

    fn is_declared(&self, terminal: TerminalId) -> bool {
        self.snapshot.grammar().terminals[terminal].name.is_some_and(|name| self.declared.contains(&name))
    }

    fn is_slip(&self, odd: TerminalId, usual: TerminalId) -> bool {
        let [odd_case, usual_case] = [odd, usual].map(|terminal| case_of(self.snapshot.terminal_name(terminal)));
        let is_rarer = self.uses[odd] < self.uses[usual] || self.is_declared(usual);
        match (odd_case == usual_case, self.cases.contains(&odd_case)) {
            _ if self.is_declared(odd) => false,
            (true, _) => is_rarer && (self.uses[odd] == 1 || self.is_declared(usual)),
            // Among other keywords without quotes, `int` is a keyword and `INT` is a number.
            (false, true) => false,
            // C has both `ll` and `LL`, so a pair of letters has to be the rarer one.
            (false, false) => {
                is_rarer || (self.cases.contains(&usual_case) && self.snapshot.terminal_name(odd).len() > 2)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slips(text: &str) -> Vec<&str> {
        find(&text.into()).iter().map(|finding| finding.span.of(text)).collect()
    }

    #[test]
    fn a_word_in_the_wrong_case_is_a_slip() {
        assert_eq!(slips("s -> 'var' IDENTIFIER | identifier '=' NUMBER | IDENTIFIER"), ["identifier"]);
        assert_eq!(slips("s -> 'var' IDENTIFIER | identifier '=' NUMBER"), ["identifier"]);
        assert_eq!(slips("S -> id + id | ID"), ["ID"]);
    }

    #[test]
    fn a_lost_letter_or_underscore_is_a_slip() {
        assert_eq!(slips("s -> IDENTIFIER IDENTIFIER | IDENTIFER"), ["IDENTIFER"]);
        assert_eq!(slips("s -> int_lit int_lit | intlit"), ["intlit"]);
    }

    #[test]
    fn words_that_differ_on_purpose_are_left_alone() {
        for text in [
            "S -> int ID | return INT | if INT INT",
            "s -> 'string' STRING STRING",
            "s -> OP_L_SHIFT OP_L_SHIFT | OP_R_SHIFT",
            "S -> a A a | A",
            "%token identifier\ns -> IDENTIFIER IDENTIFIER NUMBER | identifier",
        ] {
            assert_eq!(slips(text), [""; 0], "{text}");
        }
    }
}
