//! A directive always wins, or is an error.

use expect_test::expect;

use crate::base::codes::DiagnosticCode;
use crate::explain::reading::Printer;
use crate::snapshot::Snapshot;

/// The rules with every terminal in quotes, since a bare `|` would not show what it was read as.
fn quoted_reading(text: &str) -> String {
    let snapshot = Snapshot::from(text);
    let printer = Printer::new(&snapshot, std::iter::empty());
    let rules = snapshot.grammar().written_rules().map(|rule| printer.rule(rule).trim_end().to_string());
    let notes = snapshot.syntax.notes.iter().map(|note| format!("{:?} at `{}`", note.code, note.span.of(text)));
    rules.chain(notes).collect::<Vec<_>>().join(" ;; ") + "\n"
}

#[test]
fn each_directive_wins_over_what_the_file_shows() {
    let texts = [
        "%arrow ->\nS -> a T\nT => b",
        "%arrow is\nS is a is b",
        "%arrow none\nS a S\nS b",
        "%arrow above\nS\n  a -> S\n  b",
        "%bar !\nS -> a | b ! c",
        "%bar none\nS -> a | b",
        "%bar line\nS:\n  a | b\n  c",
        "%extra-bar leading trailing\nS -> | a | b |",
        "%lines wrapped\nS -> a\nb c",
        "%lines flattened\ns -> a t t -> b",
        "%epsilon $ nil\nS -> a S $ | nil",
        "%comment --\nS -> a -- b\n-- T -> c",
        "%comment none\nS -> a # b c // d",
        "%token word\nS -> word S | b\nword -> x y",
        "%token | <= \"not in\"\nS -> a | b <= not in",
        "%rule digit\nS -> digit\ndigit -> [0-9]",
        "%split aS\nS -> aS | a b",
        "%terminator none\nS -> a ;\nS -> b ;\nS -> c ;",
        "%joiner ,\nS -> a , b",
        "%quoting none\nS -> \"a b\" S | c",
        "%braces group\nS -> { 'a' | 'b' }",
        "%notation ebnf\nS -> ('a' | 'b'){2}? 'c'{1,2}*",
        "%optional ~\nS -> a~ b",
        "%labels name=\nS -> x=a b",
        "%actions {}\nS -> a { b } c",
        "%wrapper ()\nS -> ( a | b )",
        "%markup none\nS -> a \\mid b & c",
        "%grammar 2\nS -> a | b\nNext\nS -> c | d",
        "; %start T\n%comment ;\nS -> a\nT -> S",
    ];
    expect![[r##"
        S ::= "a" "T" ;; Syntax at `T`
        S ::= "a" "is" "b"
        S ::= "a" S | "b"
        S ::= "a" "->" S | "b"
        S ::= "a" "|" "b" | "c"
        S ::= "a" "|" "b"
        S ::= "a" "|" "b" | "c"
        S ::= "a" | "b"
        S ::= "a" "b" "c"
        s ::= "a" t ;; t ::= "b"
        S ::= "a" S | ε
        S ::= "a"
        S ::= "a" "#" "b" "c" "//" "d"
        S ::= "word" S | "b"
        S ::= "a" "|" "b" "<=" "not in"
        S ::= digit ;; digit ::= "[0-9]"
        S ::= "a" S | "a" "b"
        S ::= "a" ";" | "b" ";" | "c" ";"
        S ::= "a" "b"
        S ::= '"' "a" "b" '"' S | "c"
        S ::= ( "a" | "b" )
        S ::= ( ( "a" | "b" ) ( "a" | "b" ) )? ( "c" "c"? )*
        S ::= "a"? "b"
        S ::= "a" "b"
        S ::= "a" "c"
        S ::= "a" | "b"
        S ::= "a" "\\mid" "b" "&" "c" ;; AmbiguousNotation at `\mid`
        S ::= "c" | "d" ;; IgnoredText at `S -> a | b` ;; IgnoredText at `Next`
        S ::= "a" ;; T ::= S
    "##]]
    .assert_eq(&texts.map(quoted_reading).concat());
}

#[test]
fn a_directive_that_cannot_be_obeyed_is_an_error() {
    let texts = [
        "%epsilon e\n%token e\nS -> a S | e",
        "%terminator ;\n%terminator .\nS -> a ;",
        "%arrow none ->\nS a",
        "%arrow ~>\nS -> a",
        "%grammar 3\nS -> a",
        "%grammar last\nS -> a",
        "%rule T\nS -> a",
        "%labels odd\nS -> a",
        "%bar\nS -> a",
        "%comment a b c d e f g h i j k l m n o p q r s t u\nS -> X",
        "// %comment --\n%%\ns: 'a' ;",
    ];
    let errors = |text: &str| {
        let notes = Snapshot::from(text).syntax.notes.into_iter().filter(|note| note.code == DiagnosticCode::Syntax);
        notes.map(|note| note.message.plain() + "\n").collect::<String>()
    };
    expect![[r#"
        This contradicts `%epsilon e`.
        This contradicts `%terminator ;`.
        No line of the file is a rule with the operator that `%arrow` names.
        No line of the file is a rule with the operator that `%arrow` names.
        The file holds only 1 grammar.
        Expected a number from 1 or `all`, not `last`.
        There is no rule `T`.
        Expected `name:`, `name=`, `:name`, `(name)`, `[name]` or `none`, not `odd`.
        This directive needs an argument.
        A file can name at most 20 comment marks.
        This directive is for hand-written grammars, and the file is Yacc.
    "#]]
    .assert_eq(&texts.map(errors).concat());
}
