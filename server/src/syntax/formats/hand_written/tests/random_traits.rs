//! Random grammars, written under random combinations of traits, are read right or are one quick fix away.

use fastrand::Rng;

use crate::base::text::apply;
use crate::explain::reading::as_ebnf;
use crate::rewrite::add_directives;
use crate::snapshot::Snapshot;
use crate::syntax::Repeat;
use crate::testing::{Choice, Part};

const LETTERS: [&str; 6] = ["S", "A", "B", "C", "M", "N"];
const WORDS: [&str; 6] = ["program", "block", "stmt", "expr", "term", "factor"];
const CAPITALISED: [&str; 6] = ["Program", "Block", "Stmt", "Expr", "Term", "Factor"];
const LETTER_TOKENS: [&str; 5] = ["a", "b", "c", "x", "y"];
const WORD_TOKENS: [&str; 5] = ["id", "let", "num", "while", "print"];

/// A grammar such as people write: each rule is reached and derives something, and each terminal stands beside
/// another symbol somewhere. Without that, no reader could tell a lone terminal from an ε.
fn grammar(random: &mut Rng, with_operators: bool) -> Vec<Choice> {
    let count = random.usize(3..=LETTERS.len());
    let token = |random: &mut Rng| Part::Token(random.usize(..LETTER_TOKENS.len()));
    let symbol = |random: &mut Rng| if random.bool() { token(random) } else { Part::Rule(random.usize(1..count)) };
    let rule = |index: usize| {
        let onward = if index + 1 < count { Part::Rule(index + 1) } else { token(random) };
        let mut ways = vec![vec![token(random), onward]];
        for _ in 0..random.usize(usize::from(index == 1)..=2) {
            ways.push((0..random.usize(2..=3)).map(|_| symbol(random)).collect());
        }
        if with_operators && (index == 0 || random.bool()) {
            let repeat = [Repeat::Optional, Repeat::Star, Repeat::Plus][random.usize(..3)];
            ways[0].push(Part::Group(vec![vec![token(random), symbol(random)]], repeat));
        } else if !with_operators && index > 0 && (index == 1 || random.usize(..3) == 0) {
            ways.push(Vec::new());
        }
        ways
    };
    (0..count).map(rule).collect()
}

#[derive(Debug)]
struct Style {
    rules: [&'static str; 6],
    tokens: [&'static str; 5],
    /// `{}` stands for the name in these, and for the contents in the next three.
    rule: &'static str,
    token: &'static str,
    optional: &'static str,
    star: &'static str,
    plus: &'static str,
    arrow: &'static str,
    joiner: &'static str,
    /// `None` repeats the head.
    bar: Option<&'static str>,
    empty: &'static str,
    terminator: &'static str,
    line_break: &'static str,
    comment: Option<&'static str>,
    above: &'static str,
    below: &'static str,
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// The usual choice half of the time, and else any.
fn mostly<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    if random.bool() { choices[0] } else { pick(random, choices) }
}

impl Style {
    fn random(random: &mut Rng, with_operators: bool) -> Self {
        let has_letters = !with_operators && random.usize(..3) == 0;
        let (optional, star, plus) = pick(
            random,
            &[
                ("( {} )?", "( {} )*", "( {} )+"),
                ("[ {} ]", "{ {} }", "{ {} }+"),
                ("[{}]", "[{}]*", "[{}]+"),
                ("( {} ){0,1}", "( {} ){0,}", "( {} )+"),
                ("( {} )(?)", "( {} )(*)", "( {} )(+)"),
                ("[ {} ]", "[ {} ]...", "{ {} }..."),
            ],
        );
        let mut style = Self {
            rules: if has_letters { LETTERS } else { pick(random, &[WORDS, CAPITALISED]) },
            tokens: if has_letters { LETTER_TOKENS } else { WORD_TOKENS },
            rule: if has_letters { "{}" } else { mostly(random, &["{}", "<{}>", "⟨{}⟩"]) },
            token: if with_operators {
                pick(random, &["'{}'", "\"{}\""])
            } else if has_letters {
                "{}"
            } else {
                mostly(random, &["{}", "'{}'"])
            },
            optional,
            star,
            plus,
            arrow: mostly(
                random,
                &[" -> ", " ::= ", " → ", " : ", " = ", " :: ", " - ", " > ", " <- ", " ~> ", " :- ", " ::== ", " "],
            ),
            joiner: if has_letters && random.bool() { "" } else { " " },
            bar: mostly(random, &[Some(" | "), Some("\n    | "), Some(" / "), Some(" || "), None]),
            empty: mostly(random, &["ε", "epsilon", "λ", "@", "#", "~", "&", "$", "NIL", "vazio", "<>", "e", "0"]),
            terminator: mostly(random, &["", "", " ;", " ."]),
            line_break: mostly(random, &["\n", "\r\n", "\n\n"]),
            comment: mostly(random, &[None, Some("#"), Some("//"), Some(";"), Some("--"), Some("%")]),
            above: mostly(random, &["", "Exercise 3\n\n", "4\n", "Terminals: a b c\n"]),
            below: mostly(random, &["", "\nFIRST(S) = { a, b }\nFOLLOW(S) = { $ }\n", "\nCompute the sets.\n"]),
        };
        // No author gives one mark two meanings.
        if style.comment == Some(style.empty) || style.comment == Some(style.terminator.trim()) {
            style.comment = None;
        }
        // Files with no operator are a program's input: one production a line, and nothing else.
        if style.arrow == " " {
            (style.bar, style.comment, style.above, style.below) = (None, None, "", "");
        }
        style
    }

    fn sequence(&self, parts: &[Part]) -> String {
        let part = |part: &Part| match part {
            Part::Token(token) => self.token.replace("{}", self.tokens[*token]),
            Part::Rule(rule) => self.rule.replace("{}", self.rules[*rule]),
            Part::Group(ways, Repeat::Optional) => self.optional.replace("{}", &self.sequence(&ways[0])),
            Part::Group(ways, Repeat::Star) => self.star.replace("{}", &self.sequence(&ways[0])),
            Part::Group(ways, _) => self.plus.replace("{}", &self.sequence(&ways[0])),
        };
        if parts.is_empty() { self.empty.into() } else { parts.iter().map(part).collect::<Vec<_>>().join(self.joiner) }
    }

    fn print(&self, rules: &[Choice]) -> String {
        const REMARKS: [&str; 3] = ["where it all begins", "may well be left out", "see chapter two"];
        let mut text = self.above.to_string();
        for (index, ways) in rules.iter().enumerate() {
            let ways: Vec<String> = ways.iter().map(|way| self.sequence(way)).collect();
            let bodies = self.bar.map_or_else(|| ways.clone(), |bar| vec![ways.join(bar)]);
            for (number, body) in bodies.iter().enumerate() {
                let remark = if number == 0 { self.comment.zip(REMARKS.get(index)) } else { None };
                let remark = remark.map(|(mark, remark)| format!("   {mark} {remark}")).unwrap_or_default();
                let head = self.rule.replace("{}", self.rules[index]);
                text += &format!("{head}{}{body}{}{remark}{}", self.arrow, self.terminator, self.line_break);
            }
        }
        text + self.below
    }

    /// The same names in a notation that leaves nothing to detect.
    fn plain(&self) -> Self {
        Self {
            rule: "{}",
            token: "'{}'",
            optional: "( {} )?",
            star: "( {} )*",
            plus: "( {} )+",
            arrow: " ::= ",
            joiner: " ",
            bar: Some(" | "),
            empty: "ε",
            terminator: "",
            line_break: "\n",
            comment: None,
            above: "%notation ebnf\n",
            below: "",
            ..*self
        }
    }
}

fn rules(snapshot: &Snapshot) -> String {
    let shown = as_ebnf(snapshot).0;
    let errors = if snapshot.syntax.has_syntax_errors() { "\nwith errors" } else { "" };
    shown.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n") + errors
}

/// The file with each quick fix of each doubt.
fn pinned(snapshot: &Snapshot) -> impl Iterator<Item = Snapshot> {
    let readings = snapshot.syntax.notes.iter().flat_map(|note| &note.readings);
    readings
        .map(|reading| snapshot.with_text(apply(&snapshot.text, &add_directives(snapshot, &reading.pin.directives()))))
}

fn samples() -> impl Iterator<Item = (Snapshot, String)> {
    (0..800).map(|seed| {
        let mut random = Rng::with_seed(seed);
        let with_operators = seed % 3 == 0;
        let (meant, style) = (grammar(&mut random, with_operators), Style::random(&mut random, with_operators));
        (Snapshot::from(style.print(&meant).as_str()), rules(&Snapshot::from(style.plain().print(&meant).as_str())))
    })
}

#[test]
fn each_is_read_right_or_is_one_quick_fix_away() {
    let (mut right, mut all) = (0, 0);
    for (snapshot, meant) in samples() {
        let is_right = rules(&snapshot) == meant;
        assert!(
            is_right || pinned(&snapshot).any(|fixed| rules(&fixed) == meant),
            "{}\n{}",
            snapshot.text,
            rules(&snapshot)
        );
        (right, all) = (right + usize::from(is_right), all + 1);
    }
    assert!(right * 100 >= all * 95, "only {right} of {all} were right with no fix");
}

#[test]
fn the_first_fix_of_a_doubt_keeps_the_reading_and_every_fix_ends_the_doubt() {
    for (snapshot, _) in samples().take(500) {
        for note in snapshot.syntax.notes.iter().filter(|note| !note.readings.is_empty()) {
            for (index, reading) in note.readings.iter().enumerate() {
                let text = apply(&snapshot.text, &add_directives(&snapshot, &reading.pin.directives()));
                let fixed = Snapshot::from(text.as_str());
                assert!(fixed.syntax.notes.iter().all(|left| left.message != note.message), "{text}");
                assert!(index > 0 || rules(&fixed) == rules(&snapshot), "{text}");
            }
        }
    }
}
