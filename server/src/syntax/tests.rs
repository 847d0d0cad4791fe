//! What holds for all notations. Each reader has its own tests beside it.

use expect_test::Expect;

use super::*;
use crate::base::codes::DiagnosticCode;
use crate::snapshot::Snapshot;
use crate::testing::{BNF, Choice, Dialect, EBNF, Part, RULE_NAMES, TOKEN_NAMES, random_grammar, rules_of};

/// The notation, the rules with each terminal in quotes where it matters, and the notes.
pub fn reading(text: &str) -> String {
    let snapshot = Snapshot::from(text);
    let notes = snapshot
        .syntax
        .notes
        .iter()
        .map(|note| format!("\n! {:?} at `{}`", note.code, note.span.of(text).lines().next().unwrap_or("")));
    format!(
        "{}: {}{}",
        snapshot.syntax.profile().name,
        rules_of(&snapshot).replace('\n', " ;; "),
        notes.collect::<String>()
    )
    .replace('\n', " ")
}

pub fn check(texts: &[&str], expected: Expect) {
    expected.assert_eq(&texts.iter().map(|text| reading(text) + "\n").collect::<String>());
}

#[test]
fn a_file_that_is_no_grammar_gets_one_note() {
    let prose = "It was late.\nNote: nobody came.\nThe end, or (so) they said.\nMore words here.\n".repeat(30);
    let code = "x = f(1)\nif x:\n    print(x)\nreturn [y for y in x]\n".repeat(30);
    let others = [
        "{\n \"a\": [1, 2],\n \"b\": {\"c\": null}\n}",
        "a\0b",
        "%goal S;\nS = a;",
        "%header%\n%tokens%\n",
        "Package p;\nProductions\n s = a;",
        "PARSER_BEGIN(P)\nvoid s() : {} { <A> }",
    ];
    for text in others.into_iter().chain([prose.as_str(), &code]) {
        let syntax = read(text, None, &Default::default(), &mut TokenCache::default());
        assert!(syntax.is_refused && syntax.notes.len() == 1, "{text}");
    }
}

fn as_choice(syntax: &Syntax, alternatives: &[Alternative]) -> Choice {
    let part = |item: &Item| match item.kind {
        ItemKind::Symbol(name, _) => {
            let position = |names: &[&str]| names.iter().position(|known| *known == syntax.names.get(name));
            Some(
                position(&RULE_NAMES)
                    .map_or_else(|| Part::Token(position(&TOKEN_NAMES).unwrap_or(usize::MAX)), Part::Rule),
            )
        }
        ItemKind::Group(group) => Some(Part::Group(
            as_choice(syntax, syntax.groups[group].alternatives.of(&syntax.alternatives)),
            syntax.groups[group].repeat,
        )),
        ItemKind::Empty | ItemKind::End | ItemKind::Marker(_) => None,
    };
    alternatives.iter().map(|alternative| syntax.items_of(alternative).iter().filter_map(part).collect()).collect()
}

#[test]
fn a_printed_grammar_reads_back_in_each_notation() {
    let unpinned = Dialect { preamble: "", ..EBNF };
    let dialects = [
        (false, BNF),
        (false, Dialect { rule: "<{}>", arrow: " ::= ", bar: "\n    | ", empty: "<empty>", end: "\r\n\r\n", ..BNF }),
        (false, Dialect { arrow: "\n  : ", token: "'{}'", empty: "/* none */", end: "\n  ;\n", ..BNF }),
        (false, Dialect { arrow: "->", joiner: "", bar: "/", empty: "ϵ", ..BNF }),
        (false, Dialect { arrow: " → ", joiner: "", ..BNF }),
        (false, Dialect { arrow: " &\\to ", bar: " \\mid ", empty: "\\varepsilon", end: " \\\\\n", ..BNF }),
        (
            false,
            Dialect { preamble: "%token a b c\n%%\n", arrow: ": ", empty: "%empty", end: " { $$ = '}'; } ;\n", ..BNF },
        ),
        (true, unpinned),
        (true, Dialect { arrow: " = ", end: " .\n", uses_brackets: true, ..unpinned }),
        (true, Dialect { arrow: " = ", joiner: ", ", end: " ;\n", uses_brackets: true, ..unpinned }),
        (true, Dialect { preamble: "@top ", arrow: " { ", empty: "\"\"", end: " }\n", ..EBNF }),
    ];
    for (with_operators, dialect) in dialects {
        let mut guessed_wrong = 0;
        for seed in 0..500 {
            let rules = random_grammar(seed, with_operators);
            let text = dialect.print(&rules);
            // With no quoted terminal, `S ::= ( S )` is the grammar of brackets.
            if with_operators && !text.contains('"') {
                continue;
            }
            let syntax = read(&text, None, &Default::default(), &mut TokenCache::default());
            let read_back: Vec<Choice> =
                syntax.definitions.iter().map(|rule| as_choice(&syntax, syntax.alternatives_of(rule))).collect();
            // A tiny grammar may not show its notation. Then a wrong reading must come with a note.
            assert!(
                read_back == rules || syntax.notes.iter().any(|note| note.code == DiagnosticCode::AmbiguousNotation),
                "{text}\n{}",
                reading(&text)
            );
            guessed_wrong += usize::from(read_back != rules);
        }
        assert!(guessed_wrong <= 15, "{guessed_wrong} of 500 were guessed wrong in the dialect of {:?}", dialect.arrow);
    }
}

#[test]
fn a_cancelled_request_still_reads_the_whole_file() {
    let text = "@top P { f<\"a\"> }\nf<x> { x }";
    assert_eq!(crate::base::budget::cancellable(std::sync::Arc::new(true.into()), || reading(text)), reading(text));
}

#[test]
fn a_file_has_the_profile_of_the_format_that_read_it() {
    for &format in Format::ALL {
        let syntax = read("a : b ;", Some(format), &Default::default(), &mut Default::default());
        assert_eq!(syntax.profile(), format.profile());
    }
}
