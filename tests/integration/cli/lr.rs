//! What the commands print for the LR methods.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{fields, items, run, shell};

const SUMS: &str = "E -> E + T | T\nT -> id\n";
const ASSIGNMENTS: &str = "S -> L = R | R\nL -> * R | id\nR -> L\n";
const MERGED: &str = "%%\ns: 'a' x 'd' | 'b' y 'd' | 'a' y 'e' | 'b' x 'e';\nx: 'c';\ny: 'c';\n";
const AMBIGUOUS: &str = "%%\ne: e '+' e | 'n';\n";

/// The exit status, and each diagnostic's code with its severity.
fn outcome(flags: &str, text: &str) -> (i32, Vec<String>) {
    let result = shell(&format!("check - --format json{flags}"), text);
    let said = |each: &Value| format!("{} {}", each["severity"].as_str().unwrap(), each["code"].as_str().unwrap());
    (
        result.status,
        items(&result.json()[0]["diagnostics"]).filter(|each| each["code"] != "not-ll1").map(said).collect(),
    )
}

fn first_conflict(flags: &str, text: &str) -> Value {
    let diagnostics = shell(&format!("check - --format json{flags}"), text).json()[0]["diagnostics"].take();
    items(&diagnostics).find(|each| each["count"].is_number()).unwrap().clone()
}

#[test]
fn a_conflict_comes_with_both_ways_the_chain_and_the_trees() {
    expect![[r#"
        warning[shift-reduce-conflict]: With `ELSE` next, the LALR(1) parser can reduce `s → IF s` or shift.
         --> -:3:4
          |
        3 | s: IF s | IF s ELSE s | 'x';
          |    ^^^^        ---- It can shift here, in `s → IF s • ELSE s`.
          |
          = note: After `IF IF x`, with `ELSE` next, the parser can
                    reduce `s → IF s`, as in `IF ⟦ IF x ⟧ • ELSE x`, or
                    shift for `s → IF s • ELSE s`, as in `IF ⟦ IF x • ELSE x ⟧`.
          = note: How `ELSE` comes to follow `s → IF s`:
                    `ELSE` can come after `s` in `s → IF s • ELSE s`.
          = note: The grammar is ambiguous: `IF IF x ELSE x` has two trees.
                  s ●              s ●
                  ├─ IF            ├─ IF
                  ├─ s ●           └─ s ●
                  │  ├─ IF            ├─ IF
                  │  └─ s ⋯ x         ├─ s ⋯ x
                  ├─ ELSE             ├─ ELSE
                  └─ s ⋯ x            └─ s ⋯ x
                  ● marks where the trees differ, and ⋯ folds what they share.
          = help: Shift `ELSE`: add `%precedence IF` and `%precedence ELSE` (settles 1 conflict).

        -: Yacc · 1 shift/reduce conflict in LALR(1) (1 warning)
    "#]]
    .assert_eq(&shell("check -", "%token IF ELSE\n%%\ns: IF s | IF s ELSE s | 'x';\n").out);
}

#[test]
fn a_conflict_that_only_merging_makes_says_so() {
    expect![[r#"
        warning[reduce-reduce-conflict]: With `d` or `e` next, the LALR(1) parser can reduce `y → 'c'` or reduce `x → 'c'`.
         --> -:4:4
          |
        3 | x: 'c';
          |    --- It can reduce this instead.
        4 | y: 'c';
          |    ^^^
          |
          = note: `b c` and `a c` lead to the same state. After `b c`, with `d` next, the parser can
                    reduce `y → 'c'`, as in `b c • d`, or
                    reduce `x → 'c'`, as in `a c • d`.
          = note: How `d` comes to follow `y → 'c'`:
                    `d` can come after `y` in `s → 'b' y • 'd'`.
          = note: How `d` comes to follow `x → 'c'`:
                    `d` can come after `x` in `s → 'a' x • 'd'`.
          = note: Only the merging of states in LALR is to blame: no one input allows both reductions, and canonical LR(1) keeps them apart. So does `%define lr.type ielr`.
          = help: Inline `y`, so that the parser decides later (settles 2 conflicts, and keeps the language). Write `s → 'b' 'c' 'd'` and `s → 'a' 'c' 'e'` in place of `s → 'b' y 'd'`, `s → 'a' y 'e'` and `y → 'c'`.

        -: Yacc · 2 reduce/reduce conflicts in LALR(1) (1 warning)
    "#]].assert_eq(&shell("check -", MERGED).out);
    assert_eq!(outcome(" --method lr1", MERGED), (0, vec![]));
}

#[test]
fn each_kind_of_blame_is_told_apart() {
    let blame = |flags, text| first_conflict(flags, text)["blame"].as_str().unwrap().to_string();
    assert_eq!(blame("", AMBIGUOUS), "ambiguity");
    assert_eq!(blame("", MERGED), "merging");
    assert_eq!(blame(" --method slr", ASSIGNMENTS), "method");
    assert_eq!(blame("", "%%\ns: 'a' { act(); } 'b' 'c' | 'a' 'b' 'd';"), "mid-rule-action");
    assert_eq!(blame("", "%%\ns: x 'b' 'c' | 'a' 'b' 'd'; x: 'a';"), "grammar");
}

#[test]
fn the_json_of_a_conflict_has_an_example_and_two_trees() {
    let conflict = first_conflict("", AMBIGUOUS);
    let example = &conflict["example"];
    assert_eq!((&example["prefix"], &example["lookahead"]), (&json!(["n", "+", "n"]), &json!("+")));
    assert_eq!(example["sentences"], json!([["n", "+", "n", "+", "n"]]));
    assert_ne!(conflict["ambiguity"]["trees"][0], conflict["ambiguity"]["trees"][1]);
    assert_eq!(items(&conflict["ambiguity"]["trees"]).count(), 2);
}

#[test]
fn a_yacc_file_fails_only_where_bison_would_unless_more_is_asked() {
    let warning = vec!["warning shift-reduce-conflict".to_string()];
    assert_eq!(outcome("", AMBIGUOUS), (0, warning.clone()));
    assert_eq!(outcome(" --method lalr", AMBIGUOUS), (1, warning.clone()));
    assert_eq!(outcome("", &format!("// %check lalr\n{AMBIGUOUS}")), (1, warning));
    assert_eq!(outcome("", &format!("%expect 1\n{AMBIGUOUS}")), (0, vec![]));
    let refused = ["error broken-expect", "error shift-reduce-conflict"].map(String::from).to_vec();
    assert_eq!(outcome("", &format!("%expect 0\n{AMBIGUOUS}")), (1, refused));
}

#[test]
fn the_note_on_ll1_is_for_programs_only() {
    assert!(
        fields(&shell("check - --format json", AMBIGUOUS).json()[0]["diagnostics"], "code").contains(&"not-ll1".into())
    );
    assert!(!shell("check -", AMBIGUOUS).out.contains("LL(1)"));
    assert!(shell("table - --format json", AMBIGUOUS).json()["rows"].is_array());
}

#[test]
fn ielr_is_checked_as_canonical_lr1_and_says_so() {
    let summary =
        |text: &str| shell("check -", format!("%define lr.type ielr\n{text}")).out.lines().last().unwrap().to_string();
    assert_eq!(summary(MERGED), "-: Yacc · LR(1) (in place of IELR) (nothing to report)");
    assert!(
        summary("%expect 1\n%%\ne: e '+' e | '(' e ')' | 'n';")
            .contains("1 shift/reduce conflict in LR(1) (in place of IELR), as expected")
    );
}

#[test]
fn one_production_is_one_diagnostic_in_any_number_of_states() {
    let conflict = first_conflict(" --method lr1", "%left *\nE -> E + E | E * E | ( E ) | id\n");
    assert_eq!(
        (&conflict["count"], &conflict["tokens"], items(&conflict["states"]).count()),
        (&json!(4), &json!(["+", "*"]), 2)
    );
}

#[test]
fn classes() {
    expect![[r#"
        -: BNF · starts at S

        LL(1)    no       1 conflict
                          -:1:14: In `S`, `L = R` and `R` can both start with `*` or `id`.
        LR(0)    no       1 shift/reduce conflict
                          -:3:6: With `=` next, the LR(0) parser can reduce `R → L` or shift.
        SLR(1)   no       1 shift/reduce conflict
                          -:3:6: With `=` next, the SLR(1) parser can reduce `R → L` or shift.
        LALR(1)  yes
        LR(1)    yes
        Chomsky  no       -:1:6: `S → L = R` has more than two symbols. 3 more productions are not in the form.
    "#]]
    .assert_eq(&shell("classes -", ASSIGNMENTS).out);
    let classes = shell("classes - --format json", "%left +\nE -> E + E | id").json();
    assert_eq!(
        ["ll1", "lr0", "slr", "lalr", "lr1"].map(|key| classes[key].as_bool().unwrap()),
        [false, true, true, true, true]
    );
    assert_eq!(classes["byPrecedence"], json!(["lr0", "slr", "lalr", "lr1"]));
}

#[test]
fn table() {
    expect![[r#"
        -: BNF · SLR(1) · 6 states · no conflict · starts at E

        State  +   id  $    E  T
        0          s3       1  2
        1      s4      acc
        2      r2      r2
        3      r3      r3
        4          s3          5
        5      r1      r1

        Number  Production
        0       E' → E
        1       E → E + T
        2       E → T
        3       T → id
    "#]]
    .assert_eq(&shell("table - --method slr", SUMS).out);
    let table = shell("table - --format json", format!("%check slr\n{ASSIGNMENTS}")).json();
    assert_eq!((&table["shiftReduce"], &table["states"][2]["actions"]["="]), (&json!(1), &json!(["s6", "r5"])));
}

#[test]
fn automaton() {
    expect![[r#"
        -: BNF · LALR(1) · 5 states · no conflict once precedence has settled 1 · starts at E

        State  Item           On   Then
        0      E' → • E       $    go to 1
               E → • E + E    + $  go to 1
               E → • id       + $  shift 2
        1      E' → E •       $    accept
               E → E • + E    + $  shift 3
        2      E → id •       + $  reduce 2
        3      E → E + • E    + $  go to 4
               E → • E + E    + $  go to 4
               E → • id       + $  shift 2
        4      E → E • + E    + $  shift 3
               E → E + E •    + $  reduce 1
               by precedence  +    reduce 1, not shift

        Number  Production
        0       E' → E
        1       E → E + E
        2       E → id
    "#]]
    .assert_eq(&shell("automaton - --method lalr", "%left +\nE -> E + E | id").out);
    assert_eq!(items(&shell("automaton - --method lr1 --format json", ASSIGNMENTS).json()["states"]).count(), 14);
    assert!(shell("automaton - --state 99", SUMS).err.contains("there is no state 99; the last is 5"));
}

#[test]
fn a_name_stays_text_in_dot() {
    expect![[r#"
        digraph lr0 {
          rankdir=LR;
          node [shape=box, fontname=monospace];
          0 [label="0\ns' → • s\ls → • '\"\\N&amp;lt;'\l"];
          0 -> 2 [label="'\"\\N&amp;lt;'"];
          0 -> 1 [label="s", style=dashed];
          1 [label="1\ns' → s •\l"];
          2 [label="2\ns → '\"\\N&amp;lt;' •\l"];
        }
    "#]]
    .assert_eq(&shell("automaton - --method lr0 --format dot", r#"s ::= '"\N&lt;'"#).out);
}

#[test]
fn a_trace_shows_where_precedence_or_a_conflict_decides() {
    let text = "%nonassoc <\nE -> E < E | E + E | n";
    expect![[r#"
        | Stack | Input | Move |
        | --- | --- | --- |
        | `0` | `n < n + n $` | `shift 2` |
        | `0 n 2` | `< n + n $` | `reduce E → n` |
        | `0 E 1` | `< n + n $` | `shift 3` |
        | `0 E 1 < 3` | `n + n $` | `shift 2` |
        | `0 E 1 < 3 n 2` | `+ n $` | `reduce E → n` |
        | `0 E 1 < 3 E 5` | `+ n $` | `shift 4 (conflict)` |
        | `0 E 1 < 3 E 5 + 4` | `n $` | `shift 2` |
        | `0 E 1 < 3 E 5 + 4 n 2` | `$` | `reduce E → n` |
        | `0 E 1 < 3 E 5 + 4 E 6` | `$` | `reduce E → E + E` |
        | `0 E 1 < 3 E 5` | `$` | `reduce E → E < E` |
        | `0 E 1` | `$` | `accept` |
    "#]]
    .assert_eq(&run(&["parse", "-", "--trace", "--method", "lalr", "--format", "md", "--input", "n<n+n"], text).out);
    let trace =
        run(&["parse", "-", "--trace", "--method", "lalr", "--format", "json", "--input", "n<n<n"], text).json();
    assert_eq!(fields(&trace["trace"], "move").last().unwrap(), "fail (by precedence)");
    assert!(trace["traceNotes"][0].as_str().unwrap().contains("the parser rejects it"));
}

#[test]
fn every_table_comes_in_every_format() {
    for command in ["classes -", "table - --method lr1", "automaton -", "parse - --input id --trace --method slr"] {
        for (format, mark) in [("markdown", "| --- |"), ("csv", "\r\n"), ("latex", "\\end{tabular}")] {
            assert!(shell(&format!("{command} --format {format}"), SUMS).out.contains(mark), "{command} {format}");
        }
    }
}

#[test]
fn an_automaton_of_exponential_size_is_a_limit() {
    // The parser has to know which of the letters it has seen.
    let others = |own: usize| {
        (0..17).filter(|&other| other != own).map(|other| format!("a{other} X{own} | ")).collect::<String>()
    };
    let rules: String = (0..17).map(|own| format!("S -> X{own}\nX{own} -> {}b{own}\n", others(own))).collect();
    assert_eq!(outcome(" --method lalr", &rules), (1, vec!["error limit".to_string()]));
}

#[test]
fn a_grammar_that_is_typed_augmented_has_the_table_of_the_one_that_is_not() {
    const PLAIN: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n";
    let states = |text: &str| shell("table - --method slr --format json", text).json()["states"].take();
    assert_eq!(items(&states(PLAIN)).count(), 12);
    for start in ["E' -> E", "S′ -> E", "S' -> E $", "S -> E $"] {
        assert_eq!(states(&format!("{start}\n{PLAIN}")), states(PLAIN), "{start}");
    }
    for start in ["S -> E", "S' -> E | x", "S' -> E x", "S' -> E $\nF -> $"] {
        assert!(items(&states(&format!("{start}\n{PLAIN}"))).count() > 12, "{start}");
    }
    assert_eq!(shell("classes - --format json", "S' -> S\nS -> S a | b\n").json()["lr0"], true);
}

#[test]
fn the_tree_of_an_augmented_grammar_has_its_own_start() {
    for text in ["S' -> S\nS -> S a | b\n", "S' -> S $\nS -> S a | b\n"] {
        let tree = |flags: &str| shell(&format!("parse - --input ba --format json{flags}"), text).json()["tree"].take();
        assert_eq!(tree(" --method slr --as-parser"), tree(""), "{text}");
    }
}

#[test]
fn typed_numbers_are_those_of_the_table() {
    const NUMBERED: &str = "1. S' -> S $\n3. S -> S a\n2. S -> b\n";
    expect![[r#"
        -: BNF · SLR(1) · 4 states · no conflict · starts at S'

        State  a   b   $    S
        0          s2       1
        1      s3      acc
        2      r2      r2
        3      r3      r3

        Number  Production
        1       S' → S $
        2       S → b
        3       S → S a
    "#]]
    .assert_eq(&shell("table - --method slr", NUMBERED).out);
    let json = shell("table - --method slr --format json", NUMBERED).json();
    assert_eq!((&json["states"][2]["actions"]["a"], &json["productions"][2]["number"]), (&json!(["r2"]), &json!(2)));

    let numbers = |text: &str| {
        let json = shell("table - --method slr --format json", text).json();
        Vec::from_iter(items(&json["productions"]).map(|way| way["number"].as_u64().unwrap()))
    };
    assert_eq!(numbers("(2) S -> S a\n(1)    | b\n"), [0, 2, 1]);
    assert_eq!(numbers("0 S -> S a\n1 S -> b\n"), [2, 0, 1]);
    assert_eq!(numbers("S -> S a   (2)\nS -> b   (1)\n"), [0, 2, 1]);
    // These number rules, or leave a gap.
    assert_eq!(numbers("2. S -> S a | T\n1. T -> b\n"), [0, 1, 2, 3]);
    assert_eq!(numbers("3. S -> S a\n1. S -> b\n"), [0, 1, 2]);
}

#[test]
fn a_verdict_on_part_of_the_grammar_says_so() {
    let text = "Name -> id\nUnit -> Item Unit | ε\nItem -> Name Name | Name\n";
    for line in ["check - --method lr0", "table - --method lr0", "classes -"] {
        let out = crate::support::shell(line, text).out;
        assert!(out.contains("for 1 of its 3 rules"), "{out}");
    }
    let compared = crate::support::shell("compare - examples/expression.grammar", text).out;
    assert!(compared.contains("From `Name`, that is 1 of the 3 rules"), "{compared}");
}

#[test]
fn a_table_and_a_trace_are_for_the_method_of_the_files_own_tool() {
    let lezer = "@top S { S2 }\nS2 { S2 \"a\" | \"b\" }\n";
    for (grammar, method) in [("%%\ns: s 'a' | 'b';\n", "lalr"), (lezer, "lr1")] {
        for line in ["table -", "table - --format csv", "parse - --input ba --trace"] {
            let (plain, named) = (shell(line, grammar), shell(&format!("{line} --method {method}"), grammar));
            assert_eq!((plain.status, &plain.out, plain.err.as_str()), (0, &named.out, ""), "{line}");
            assert_ne!(plain.out, shell(&format!("{line} --method ll1"), grammar).out);
        }
        // A program that was written for the LL(1) table still finds it.
        let [plain, ll1, own] = ["", " --method ll1", &format!(" --method {method}")]
            .map(|flag| shell(&format!("table - --format json{flag}"), grammar).json());
        for (key, value) in ll1.as_object().unwrap().iter().chain(own.as_object().unwrap()) {
            assert_eq!(plain[key], *value, "{key}");
        }
    }
}

#[test]
fn every_row_of_a_csv_with_several_tables_has_as_many_fields() {
    for line in ["table - --method lalr", "automaton -", "sets - --steps", "parse - --input ab --trace --cyk"] {
        let csv = shell(&format!("{line} --format csv"), "S -> a S | b\n").out;
        let widths = Vec::from_iter(csv.split_terminator("\r\n").map(|row| row.matches(',').count()));
        assert!(csv.contains("\r\n,") && widths.iter().all(|&width| width == widths[0]), "{line}:\n{csv}");
    }
}

#[test]
fn each_word_of_a_specialized_token_has_its_actions() {
    let grammar =
        "@top P { @specialize<Name, \"int\" | \"long\"> Name }\n@skip { \" \" }\n@tokens { Name { @asciiLetter+ } }\n";
    let table = shell("table - --format json", grammar).json();
    assert_eq!(table["states"][0]["actions"], serde_json::json!({"int": ["s2"], "long": ["s2"]}));
    assert!(shell("table - --format csv", grammar).out.contains("\n0,s2,s2,"));
    assert!(shell("why - cell 0 long", grammar).out.starts_with("In state 0, `long` calls for shift 2."));
    let traced =
        crate::support::run(&["parse", "-", "--input", "long x", "--trace", "--format", "json"], grammar).json();
    assert_eq!(fields(&traced["trace"], "move").last().unwrap(), "accept");
}

#[test]
fn where_the_parser_tries_each_way_the_trace_follows_one_that_works() {
    let lezer = "@top P { A \"x\" \"y\" | B \"x\" \"z\" }\nA { \"a\" ~m }\nB { \"a\" ~m }\n";
    let yacc = "%%\np: a 'x' 'y' | b 'x' 'z';\na: 'a';\nb: 'a';\n";
    for grammar in [lezer, &format!("%glr-parser\n{yacc}")] {
        for (input, rule) in [("axy", "reduce a"), ("axz", "reduce b")] {
            let traced = shell(&format!("parse - --input {input} --trace --format json"), grammar).json();
            let moves = fields(&traced["trace"], "move");
            assert!(moves[1].to_lowercase().starts_with(rule) && moves.last().unwrap() == "accept", "{moves:?}");
        }
        assert!(shell("parse - --input axx --trace", grammar).out.contains("the trace follows only the first"));
    }
    assert!(shell("parse - --input axz --trace", yacc).out.contains("but the parser rejects it"));
    assert!(shell("why - cell 4 x", lezer).out.contains("The parser tries each."));
    assert!(shell("table -", lezer).out.contains("marker are no conflict"));
}
