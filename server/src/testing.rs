//! Seeded random grammars, and slow but plain reference algorithms to test against.

#[path = "../../tests/integration/support/effort.rs"]
mod effort;

use std::collections::{BTreeMap, BTreeSet};

pub use effort::scaled;
use fastrand::Rng;

use crate::base::budget::Budget;
use crate::base::limits;
use crate::explain::generation::{self, Request};
use crate::explain::sentence::{Outcome, Question, Reader};
use crate::grammar::Symbol;
use crate::ide::diagnostics::{DiagnosticWriter, find_all};
use crate::snapshot::Snapshot;
use crate::syntax::Repeat;

pub const RULE_NAMES: [&str; 5] = ["S", "A", "B", "C", "D"];
pub const TOKEN_NAMES: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Token(usize),
    Rule(usize),
    Group(Choice, Repeat),
}

pub type Choice = Vec<Vec<Part>>;

/// The rules, with nullables and cycles aplenty.
pub fn random_grammar(seed: u64, with_operators: bool) -> Vec<Choice> {
    fn choice(random: &mut Rng, rules: usize, depth: usize) -> Choice {
        let part = |random: &mut Rng| match random.usize(..10) {
            0 | 1 if depth > 0 => {
                let repeat = [Repeat::Once, Repeat::Optional, Repeat::Star, Repeat::Plus][random.usize(..4)];
                Part::Group(choice(random, rules, depth - 1), repeat)
            }
            0..=5 => Part::Token(random.usize(..TOKEN_NAMES.len())),
            _ => Part::Rule(random.usize(..rules)),
        };
        (0..random.usize(1..=3)).map(|_| (0..random.usize(..=3)).map(|_| part(random)).collect()).collect()
    }
    let mut random = Rng::with_seed(seed);
    let rules = random.usize(1..=if with_operators { 3 } else { RULE_NAMES.len() });
    (0..rules).map(|_| choice(&mut random, rules, if with_operators { 2 } else { 0 })).collect()
}

/// How `print` writes a grammar.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub preamble: &'static str,
    /// `{}` stands for the name.
    pub rule: &'static str,
    pub token: &'static str,
    pub arrow: &'static str,
    pub joiner: &'static str,
    pub bar: &'static str,
    pub empty: &'static str,
    pub end: &'static str,
    pub uses_brackets: bool,
}

pub const BNF: Dialect = Dialect {
    preamble: "",
    rule: "{}",
    token: "{}",
    arrow: " -> ",
    joiner: " ",
    bar: " | ",
    empty: "ε",
    end: "\n",
    uses_brackets: false,
};
pub const EBNF: Dialect = Dialect { token: "\"{}\"", preamble: "%notation ebnf\n", arrow: " ::= ", empty: "", ..BNF };

impl Dialect {
    pub fn print(&self, rules: &[Choice]) -> String {
        let rule = |(index, choice): (usize, &Choice)| {
            format!("{}{}{}{}", self.rule.replace("{}", RULE_NAMES[index]), self.arrow, self.choice(choice), self.end)
        };
        self.preamble.to_string() + &rules.iter().enumerate().map(rule).collect::<String>()
    }

    fn choice(&self, choice: &Choice) -> String {
        let part = |part: &Part| match part {
            Part::Token(token) => self.token.replace("{}", TOKEN_NAMES[*token]),
            Part::Rule(rule) => self.rule.replace("{}", RULE_NAMES[*rule]),
            Part::Group(inner, Repeat::Optional) if self.uses_brackets => format!("[ {} ]", self.choice(inner)),
            Part::Group(inner, Repeat::Star) if self.uses_brackets => format!("{{ {} }}", self.choice(inner)),
            Part::Group(inner, repeat) => format!("( {} ){}", self.choice(inner), repeat.operator()),
        };
        let way = |parts: &Vec<Part>| {
            if parts.is_empty() {
                self.empty.into()
            } else {
                parts.iter().map(part).collect::<Vec<_>>().join(self.joiner)
            }
        };
        choice.iter().map(way).collect::<Vec<_>>().join(self.bar)
    }
}

/// Random grammars, in BNF and EBNF by turns, each with its text.
pub fn grammars(count: usize) -> impl Iterator<Item = (Vec<Choice>, Snapshot)> {
    (0..count as u64).map(|seed| {
        let rules = random_grammar(seed, seed % 2 == 1);
        let text = if seed % 2 == 1 { EBNF } else { BNF }.print(&rules);
        (rules, Snapshot::from(text.as_str()))
    })
}

/// A sentence of one-letter tokens, with its number of trees, up to 2.
pub type Language = BTreeMap<String, u8>;

/// Every sentence of the first start rule up to `most` tokens, by iterating until nothing changes.
pub fn language(snapshot: &Snapshot, most: usize) -> Language {
    let grammar = snapshot.grammar();
    let mut languages = vec![Language::new(); grammar.rules.len()];
    loop {
        let mut has_changed = false;
        for rule in grammar.all_rules().rev() {
            let mut next = Language::new();
            for production in grammar.productions_of(rule) {
                let derived =
                    grammar.body(production).iter().fold(Language::from([(String::new(), 1)]), |starts, &symbol| {
                        match symbol {
                            Symbol::Terminal(token) => {
                                concatenate(&starts, &Language::from([(snapshot.terminal_name(token).into(), 1)]), most)
                            }
                            Symbol::Rule(inner) => concatenate(&starts, &languages[inner], most),
                        }
                    });
                derived.into_iter().for_each(|(sentence, trees)| count(&mut next, sentence, trees));
            }
            has_changed |= next != languages[rule];
            languages[rule] = next;
        }
        if !has_changed {
            return languages[grammar.starts[0]].clone();
        }
    }
}

fn count(language: &mut Language, sentence: String, trees: u8) {
    let known = language.entry(sentence).or_default();
    *known = (*known + trees).min(2);
}

fn concatenate(starts: &Language, ends: &Language, most: usize) -> Language {
    let mut result = Language::new();
    for (start, one) in starts {
        for (end, other) in ends.iter().filter(|(end, _)| start.len() + end.len() <= most) {
            count(&mut result, format!("{start}{end}"), one * other);
        }
    }
    result
}

/// The textbook's fixed point, over a lowering of its own, in strings of up to `k` tokens. `$` pads the end.
pub struct Reference {
    /// Each production's rule and body. The written rules come first.
    pub productions: Vec<(usize, Vec<Part>)>,
    pub owners: Vec<usize>,
    pub first: Vec<BTreeSet<String>>,
    pub follow: Vec<BTreeSet<String>>,
    k: usize,
}

impl Reference {
    pub fn of(rules: &[Choice], k: usize) -> Self {
        let mut this = Self {
            productions: Vec::new(),
            owners: (0..rules.len()).collect(),
            first: Vec::new(),
            follow: Vec::new(),
            k,
        };
        rules.iter().enumerate().for_each(|(rule, choice)| this.lower(rule, choice));
        this.first = vec![BTreeSet::new(); this.owners.len()];
        this.follow = this.first.clone();
        this.follow[0].insert("$".repeat(k));
        loop {
            let before = (this.first.clone(), this.follow.clone());
            for (rule, body) in this.productions.clone() {
                let first = this.first_of(&body, &BTreeSet::from([String::new()]));
                this.first[rule].extend(first);
                for (at, part) in body.iter().enumerate() {
                    if let Part::Rule(used) = part {
                        let follow = this.first_of(&body[at + 1..], &this.follow[rule]);
                        this.follow[*used].extend(follow);
                    }
                }
            }
            if before == (this.first.clone(), this.follow.clone()) {
                return this;
            }
        }
    }

    fn lower(&mut self, rule: usize, choice: &Choice) {
        for way in choice {
            let body = way.iter().flat_map(|part| self.lower_part(rule, part)).collect();
            self.productions.push((rule, body));
        }
    }

    fn lower_part(&mut self, within: usize, part: &Part) -> Vec<Part> {
        let Part::Group(choice, repeat) = part else { return vec![part.clone()] };
        let (group, operator) = (self.owners.len(), self.owners.len() + 1);
        self.owners.extend([self.owners[within]; 2]);
        self.lower(group, choice);
        if *repeat != Repeat::Once {
            let again = repeat.loops().then_some(Part::Rule(operator));
            self.productions
                .extend([(operator, [Part::Rule(group)].into_iter().chain(again).collect()), (operator, Vec::new())]);
        }
        let parts = [(!repeat.may_skip(), group), (*repeat != Repeat::Once, operator)];
        parts.into_iter().filter_map(|(is_used, rule)| is_used.then_some(Part::Rule(rule))).collect()
    }

    /// The first `k` tokens of `body` and then one of `behind`. A full string looks no further, as in the textbook.
    pub fn first_of(&self, body: &[Part], behind: &BTreeSet<String>) -> BTreeSet<String> {
        let sets = body.iter().map(|part| match part {
            Part::Rule(rule) => self.first[*rule].clone(),
            Part::Token(token) => BTreeSet::from([TOKEN_NAMES[*token].to_string()]),
            Part::Group(..) => unreachable!("groups are lowered"),
        });
        sets.chain([behind.clone()]).fold(BTreeSet::from([String::new()]), |starts, ends| {
            let (full, short): (BTreeSet<_>, BTreeSet<_>) = starts.into_iter().partition(|start| start.len() == self.k);
            let longer = short
                .iter()
                .flat_map(|start| ends.iter().map(move |end| start.chars().chain(end.chars()).take(self.k).collect()));
            full.into_iter().chain(longer).collect()
        })
    }

    /// The strings that select two productions at some decision of the written rule.
    pub fn clashes(&self, owner: usize) -> BTreeSet<String> {
        let mut seen = BTreeSet::new();
        let ways = self.productions.iter().filter(|(rule, _)| self.owners[*rule] == owner);
        let predicted = ways.flat_map(|(rule, body)| {
            self.first_of(body, &self.follow[*rule]).into_iter().map(move |string| (*rule, string))
        });
        predicted.filter(|choice| !seen.insert(choice.clone())).map(|(_, string)| string).collect()
    }

    pub fn is_left_recursive(&self, rule: usize) -> bool {
        let mut reached = BTreeSet::new();
        let mut pending = vec![rule];
        while let Some(current) = pending.pop() {
            for (_, body) in self.productions.iter().filter(|(head, _)| *head == current) {
                for part in body {
                    let Part::Rule(corner) = part else { break };
                    pending.extend(reached.insert(*corner).then_some(*corner));
                    if !self.first[*corner].contains("") {
                        break;
                    }
                }
            }
        }
        reached.contains(&rule)
    }
}

/// The rules as they were read, one a line.
pub fn rules_of(snapshot: &Snapshot) -> String {
    let grammar = snapshot.grammar();
    let rule = |rule| {
        format!(
            "{} → {}",
            snapshot.rule_name(rule),
            grammar.productions_of(rule).map(|way| snapshot.body(way)).collect::<Vec<_>>().join(" | ")
        )
    };
    grammar.written_rules().map(rule).collect::<Vec<_>>().join("\n")
}

/// What becomes of a sentence: the verdict, the tokens or the reason, and the notes.
pub fn tried(grammar: impl Into<Snapshot>, input: &str) -> String {
    let snapshot = grammar.into();
    let (reader, budget) = (Reader::new(&snapshot), &mut Budget::new(limits::PARSE_STEPS));
    let report = match reader.report(input, Question::default(), budget) {
        Ok(report) => report,
        Err(limit) => return format!("{limit:?}"),
    };
    let doubt = if report.is_certain { "" } else { "?" };
    let verdict = match &report.outcome {
        Outcome::Rejected(failure) => format!("Rejected{doubt}: {}", failure.message.plain()),
        Outcome::Unknown(limit) => format!("{limit:?}"),
        Outcome::Accepted { trees, .. } => {
            let tokens = trees[0].iter().filter(|node| node.alternative.is_none()).map(|node| node.caption());
            format!("Accepted{doubt}: {}", tokens.collect::<Vec<_>>().join(" "))
        }
    };
    report.notes.iter().fold(verdict, |said, note| format!("{said}\n{}", note.plain()))
}

#[track_caller]
pub fn assert_verdicts(grammar: &str, accepted: &[&str], rejected: &[&str]) {
    assert!(!Snapshot::from(grammar).syntax.has_syntax_errors(), "{grammar}");
    for (inputs, verdict) in [(accepted, "Accepted:"), (rejected, "Rejected:")] {
        for input in inputs {
            let said = tried(grammar, input);
            assert!(said.starts_with(verdict), "{input:?} in\n{grammar}\n{said}");
        }
    }
}

/// Each diagnostic with its severity, and the text that it underlines.
pub fn diagnosed(grammar: impl Into<Snapshot>) -> String {
    let snapshot = grammar.into();
    let mut writer = DiagnosticWriter::new(&snapshot);
    let described = find_all(&snapshot).into_iter().map(|finding| writer.describe(finding));
    described
        .map(|it| {
            format!(
                "{} at {:?}: {}\n",
                it.finding.severity.name(),
                it.finding.span.of(&snapshot.text),
                it.message.plain()
            )
        })
        .collect()
}

/// Random texts are read as the sentences that they were made from, and use every alternative.
pub fn assert_generated_texts_are_read_back(text: &str) {
    let snapshot = Snapshot::from(text);
    let generate = |seed| {
        generation::generate(&snapshot, &Request { count: None, most_tokens: 60, as_text: true, seed: Some(seed) })
            .unwrap()
    };
    let generated = generate(1);
    assert_eq!(generated.coverage.unwrap().missed, [], "{text}");
    for (sentence, written) in generated.sentences.iter().zip(generated.texts.as_ref().unwrap()) {
        let trial = Reader::new(&snapshot).read_text(written, &mut Budget::new(limits::PARSE_STEPS)).unwrap();
        assert!(
            trial.result.is_ok() && trial.sentence.tokens == snapshot.grammar().without_end(sentence),
            "{written} in {text}"
        );
    }
    assert_eq!(generate(1).texts, generated.texts);
}
