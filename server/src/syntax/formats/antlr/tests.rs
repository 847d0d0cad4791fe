use expect_test::expect;

use super::Word;
use crate::base::files::Folder;
use crate::base::text::{Span, apply};
use crate::ide::compare::compare;
use crate::ide::rename::rename;
use crate::rewrite::{self, Rewrite};
use crate::snapshot::{Options, Snapshot};
use crate::syntax::{Format, FormatTree, Surroundings};
use crate::testing::{assert_verdicts, diagnosed, rules_of, tried};

fn beside(text: &str, files: &[(&str, &str)]) -> Snapshot {
    let open_files = files.iter().map(|&(name, text)| (name.into(), text.into())).collect();
    let folder = Some(Folder { open_files, ..Folder::default() });
    Snapshot::new(
        text.into(),
        Options { surroundings: Surroundings { folder, ..Default::default() }, ..Default::default() },
    )
}

#[test]
fn it_is_known_by_its_header_or_its_lexer_rules() {
    for text in ["/* %% */\ngrammar G;\ns : '%%' ;", "s : A+ ;\nA : D ;\nfragment D : [0-9] ;"] {
        assert_eq!(Snapshot::from(text).syntax.format(), Format::Antlr, "{text}");
    }
}

#[test]
fn labels_actions_and_options_are_skipped() {
    let text = "grammar G; options { superClass = a.B; } tokens { X, Y } @parser::members { int n = '}'; }
        s[int a] returns [int[] b] locals [String c = \"]\"] @init { f(); } : <assoc=right> left=s[1] op+=('^' | PLUS) s[2] # Power
          | {n > 0}?<fail='no'> X { $b = $X; } ('+' | Y)*? # Other ;
          catch [E e] { } finally { }
        PLUS : '+' ;";
    expect!["s → s ( '^' | PLUS ) s | X ( PLUS | Y )*"].assert_eq(&(diagnosed(text) + &rules_of(&text.into())));
}

#[test]
fn a_wildcard_is_every_token_that_reaches_the_parser() {
    let snapshot = Snapshot::from(
        "grammar G; s : ~(A | ';') . ; A : 'a' ; B : 'b' ; fragment F : 'f' ; S : ' ' -> skip ; t : 'B' ;",
    );
    assert_eq!(snapshot.first_members(Default::default(), 10), ["'B'", "B"]);
    assert!(rules_of(&snapshot).starts_with("s → ~(A | ';') ."));
}

#[test]
fn conflicts_are_faults_only_when_asked_for() {
    let text = "grammar G; e : e '+' N | N ; N : [0-9] ;";
    assert_eq!(diagnosed(text), "");
    assert!(diagnosed(format!("// %check ll1\n{text}").as_str()).contains("left-recursive"));
}

#[test]
fn the_start_is_the_rule_that_ends_the_input() {
    let starts = |rules: &str| {
        let snapshot = Snapshot::from(format!("grammar G; {rules}").as_str());
        snapshot.grammar().starts.iter().map(|&start| snapshot.rule_name(start)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(starts("e : 'x' ; file : e EOF ; line : e ';' EOF ;"), "file line");
    assert_eq!(starts("e : 'x' ; list : e+ ;"), "list");
    assert_eq!(starts("// %start e\ne : 'x' ; file : e EOF ;"), "e");
}

#[test]
fn each_mistake_is_named() {
    let text = "grammar G;\ns : a b c exprs NUM\na : ('x' ;\nb : '' | \"y\" ;\nc : 'z' -> skip ;\nc : 'z' ;\nexpr : 'x' ;\nA : B ;\nC : 'c' -> skipp ;\nt : exprs NUM EOF ;";
    expect![[r#"
        error at "s": This rule has no `;` at its end.
        error at "(": This `(` is never closed.
        error at "''": A literal cannot be empty. For the empty string, write nothing.
        error at "->": Only a lexer rule can have a command behind `->`.
        error at "c": `c` is defined already.
        hint at "expr": `expr` cannot be reached from `s` or `t`.
        error at "skipp": `skipp` is no lexer command.
    "#]]
    .assert_eq(&diagnosed(text));
    expect![[r#"
        error at "exprs": There is no rule `exprs`. Did you mean `expr`?
        warning at "NUM": No lexer rule makes the token `NUM`, so no text has it.
    "#]]
    .assert_eq(&diagnosed("grammar G; s : exprs NUM | expr ; expr : 'x' ;"));
}

#[test]
fn the_lexer_takes_the_longest_match_and_then_the_first_rule() {
    let text =
        "grammar G; s : ('if' | AB) ID EOF ; AB : 'ab' ; ID : L+ ; fragment L : [a-z] ; S : ' ' -> channel(HIDDEN) ;";
    assert_verdicts(text, &["if iffy", "ab abc"], &["ifx", "if ab"]);
}

#[test]
fn a_lazy_loop_ends_early_and_cuts_short_no_other_way() {
    let text = r#"grammar G; s : T ',' T EOF ; T : '~' ('"' [a-z]* '"' | '"""' .*? '"""') ;"#;
    assert_verdicts(text, &[r#"~"""a""",~"""b""""#, r#"~"",~"a""#], &[r#"~"""a"""b""",~"""#]);
}

#[test]
fn a_comment_nests_and_says_when_that_is_too_deep() {
    let text = "grammar G; s : 'x' EOF ; C : '{' (C | ~[{}])* '}' -> skip ;";
    let nested = |depth: usize| format!("{}x", "{a".repeat(depth) + &"}".repeat(depth));
    assert_verdicts(text, &[&nested(10)], &["{{}x"]);
    assert!(tried(text, &nested(30)).contains("Rejected?") && tried(text, &nested(30)).contains("`C` nests deeper"));
}

#[test]
fn case_is_ignored_by_the_grammar_or_by_one_rule() {
    let text = r"grammar G; options { caseInsensitive = true; } s : 'go' N X EOF ; X options { caseInsensitive = false; } : '_x' ; N : ~[a-f_g] ;";
    assert_verdicts(text, &["GOz_x"], &["goA_x", "goz_X"]);
}

#[test]
fn the_end_can_be_matched_twice() {
    assert_verdicts(
        "grammar G; s : line+ EOF ; line : W (NL | EOF) ; W : [a-z]+ ; NL : '\\n' ;",
        &["a\nb", "a\n"],
        &["\na"],
    );
}

#[test]
fn code_makes_the_verdict_unsure() {
    expect![[r#"
        Accepted?: W ‹a› $
        The lexer's actions were not run and its predicates were taken to hold, in `W`. ANTLR may find other tokens or modes.
        The predicates in `s` were taken to hold. ANTLR may reject the text."#]].assert_eq(&tried("grammar G; s : {ok()}? W EOF ; W : [a-z]+ {more()}? ;", "a"));
}

const LEXER: (&str, &str) = (
    "L.g4",
    "lexer grammar L; tokens { TEXT } PLUS : '+' ; N : [0-9]+ ; OPEN : '<' -> more, pushMode(IN) ;
     mode IN; CLOSE : '>' -> type(TEXT), mode(AFTER) ; INNER : . -> more ;
     mode AFTER; DOT : '.' -> popMode ; OTHER : -> skip, popMode ;",
);
const PARSER: &str = "parser grammar P; options { tokenVocab = L; } import Q;\ns : atom ('+' atom)* EOF ;";
const IMPORTED: (&str, &str) = ("Q.g4", "parser grammar Q; s : N ; atom : N | TEXT DOT? ;");

#[test]
fn a_split_grammar_has_the_tokens_modes_and_rules_of_its_other_files() {
    let split = || beside(PARSER, &[LEXER, IMPORTED]);
    assert_eq!(diagnosed(split()), "");
    expect![[r#"
        s → atom ( '+' atom )* $
        atom → N | TEXT DOT?
        Accepted: N ‹1› PLUS ‹+› TEXT ‹<a+b>› PLUS ‹+› TEXT ‹<>› DOT ‹.› $"#]]
    .assert_eq(&(rules_of(&split()) + "\n" + &tried(split(), "1+<a+b>+<>.")));
}

#[test]
fn a_file_that_is_missing_broken_or_circular_is_named() {
    expect![[r#"
        information at "L": There is no `L.g4` in this file's folder, so real text cannot be tried, and a literal and its token count as two terminals.
        warning at "Q": There is no `Q.g4` in this file's folder, so its rules are missing.
    "#]].assert_eq(&diagnosed(beside(PARSER, &[])));
    expect![[r#"
        error at "Q": `Q.g4` has an error in line 2: This `(` is never closed.
    "#]]
    .assert_eq(&diagnosed(beside(PARSER, &[LEXER, ("Q.g4", "parser grammar Q; import P, Q;\natom : (N ;")])));
}

#[test]
fn a_rename_keeps_the_file_valid_or_is_refused() {
    let text = "grammar G; s : x=item ~WORD { $item.text; $x; } item ; item : WORD ; WORD : L+ ; fragment L : 'a' ; T : WORD -> type(WORD) ;";
    let renamed = |snapshot: &Snapshot, at: &str, name: &str| {
        let edits = rename(snapshot, snapshot.text.find(at).unwrap(), name);
        edits.map_or_else(|why| why.plain(), |renamed| apply(&snapshot.text, &renamed.edits)) + "\n"
    };
    let tries = [("item", "part"), ("WORD", "Name"), ("item", "Part"), ("item", "mode"), ("item", "x")];
    expect![[r#"
        grammar G; s : x=part ~WORD { $part.text; $x; } part ; part : WORD ; WORD : L+ ; fragment L : 'a' ; T : WORD -> type(WORD) ;
        grammar G; s : x=item ~Name { $item.text; $x; } item ; item : Name ; Name : L+ ; fragment L : 'a' ; T : Name -> type(Name) ;
        To ANTLR, a token starts with a capital and a parser rule with a small letter.
        `mode` has a meaning of its own to ANTLR.
        `x` is a label in a rule that uses this symbol, so an action could not tell them apart.
    "#]].assert_eq(&tries.map(|(at, name)| renamed(&text.into(), at, name)).concat());
}

#[test]
fn a_rewrite_keeps_the_file_valid_or_is_refused() {
    let snapshot =
        Snapshot::from("grammar G;\ne : e '+' t\n  | t\n  ;\nt : N '!' | N ;\nu : a=N | a=N N ;\nN : [0-9] ;\n");
    expect![[r#"
        grammar G;
        e : t ('+' t)*
          ;
        t : N '!'? ;
        u : a=N | a=N N ;
        N : [0-9] ;
    "#]]
    .assert_eq(&rewrite::rewrite(&snapshot, Rewrite::FixAll).unwrap().snapshot().text);
    let start = snapshot.text.find("e '+'").unwrap();
    let refusal = rewrite::rewrite(&snapshot, Rewrite::Extract(Span::new(start, start + 5))).err().unwrap();
    expect!["ANTLR would refuse the result. `e` and `e_part` can start with one another. ANTLR takes left recursion only within one rule, so the others must be written into it."]
        .assert_eq(&refusal.reason().plain());
}

#[test]
fn the_layout_of_another_rule_brings_no_label_along() {
    let labelled = "grammar G;\ns : list 'a' # One\n  | missing # Two ;\nlist : (N ';')* N? ;\nN : [0-9] ;\n";
    let snapshot = Snapshot::from(labelled);
    let fixed = rewrite::rewrite(&snapshot, Rewrite::FixAll).unwrap().snapshot().text.clone();
    assert!(fixed != labelled && fixed.matches('#').count() == 2, "{fixed}");
    assert_eq!(rewrite::new_rule(&snapshot, &snapshot.syntax.definitions[0], "missing").text, "missing :  ;\n");
}

#[test]
fn a_token_and_its_literal_are_the_same_to_compare() {
    let files = ["grammar G; s : N (PLUS N)* EOF ; PLUS : '+' ; N : [0-9] ;", "s -> N + s | N"].map(Snapshot::from);
    assert_eq!(compare(files.each_ref()).verdict(), "same");
}

#[test]
fn plain_members_of_a_combined_grammar_make_the_verdict_unsure() {
    let verdict = tried("grammar G;\n@members { int depth; }\ns : A EOF ;\nA : 'a'+ ;", "aa");
    assert!(verdict.contains("The lexer has code of its own"), "{verdict}");
}

#[test]
fn an_import_for_an_older_antlr_is_named_as_that() {
    let older = "lexer grammar L;\noptions { backtrack = true; }\nA : 'a' ;";
    let snapshot = beside("parser grammar P;\noptions { tokenVocab = L; }\ns : A ;", &[("L.g4", older)]);
    assert_eq!(snapshot.syntax.notes[0].message.plain(), "`L.g4` is for ANTLR 2 or 3, so it is not read.");
}

#[test]
fn a_skipped_token_that_a_rule_waits_for_is_the_reason_for_the_rejection() {
    let verdict = tried("grammar G;\ns : A WS A EOF ;\nA : 'a'+ ;\nWS : ' ' -> skip ;", "aa aa");
    assert!(verdict.contains("The lexer skips or hides `WS`"), "{verdict}");
}

#[test]
fn the_labels_and_options_of_alternatives_are_kept() {
    let snapshot = Snapshot::from(
        "grammar G;\ne : < assoc = right > e '^' e # Power | e '='<assoc=right> e | {p}?<fail='x'> 'n' #One ;",
    );
    let FormatTree::Antlr(tree) = &snapshot.syntax.tree else { panic!() };
    let rule = &tree.sources[0].file.rules[0];
    let texts = |words: &[Word]| words.iter().map(|word| word.text.as_str()).collect::<String>();
    let ways = rule.body.iter().map(|way| format!("{}#{}", texts(&way.options), texts(way.label.as_slice())));
    assert_eq!(Vec::from_iter(ways), ["assoc=right#Power", "#", "#One"]);
    assert_eq!(texts(&rule.element_options), "assoc=rightfail='x'");
}

#[test]
fn random_texts_of_the_example_are_read_back() {
    crate::testing::assert_generated_texts_are_read_back(include_str!("../../../../../examples/Statements.g4"));
}
