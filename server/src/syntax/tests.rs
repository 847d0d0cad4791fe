use expect_test::{Expect, expect};

use super::*;
use crate::snapshot::Snapshot;
use crate::testing::{BNF, Choice, Dialect, EBNF, Part, RULE_NAMES, TOKEN_NAMES, random_grammar, rules_of};

/// The notation, the rules with each terminal in quotes where it matters, and the notes.
pub fn reading(text: &str) -> String {
    let snapshot = Snapshot::from(text);
    let notes = snapshot
        .syntax
        .notes
        .iter()
        .map(|note| format!("\n! {:?} at `{}`", note.kind, note.span.of(text).lines().next().unwrap_or("")));
    format!(
        "{}: {}{}",
        snapshot.syntax.notation.family.name(),
        rules_of(&snapshot).replace('\n', " ;; "),
        notes.collect::<String>()
    )
    .replace('\n', " ")
}

pub fn check(texts: &[&str], expected: Expect) {
    expected.assert_eq(&texts.iter().map(|text| reading(text) + "\n").collect::<String>());
}

#[test]
fn operators_terminators_and_continuations() {
    check(
        &[
            "S --> a S\nS => b\nS ⟶ c",
            "s := a t ;\nt := b\nu := c ;\nv := d ;\nw := e f ;",
            "stmt -> id = expr ; | ret ;\nexpr -> id",
            "S -> a |\n  b c\n  d\n| x",
            "list = item ; item = 'x' | 'y' item ;",
            "a = 'x'\n'y' ;\nb = a ;",
            "stmt:\n  id : stmt\n  skip\n\nprog:\n  stmt",
            "<a>\n  <b> \"x\"\n  \"y\"\n<b>\n  \"z\"",
            "type -> id | type -> type\r\nf -> x == y | x <= y | x |> y\r",
        ],
        expect![[r#"
            bnf: S → a S | b | c
            bnf: s → a t ;; t → b ;; u → c ;; v → d ;; w → e f
            bnf: stmt → id = expr ; | ret ; ;; expr → id
            bnf: S → a | b c d | x
            ebnf: list → item ;; item → 'x' | 'y' item
            ebnf: a → 'x' 'y' ;; b → a
            bnf: stmt → id : stmt | skip ;; prog → stmt
            ebnf: a → b "x" | "y" ;; b → "z"
            bnf: type → id | type -> type ;; f → x == y | x <= y | x |> y
        "#]],
    );
}

#[test]
fn brackets_are_terminals_unless_the_file_shows_operators() {
    check(
        &[
            "S -> ( S ) S | ε",
            "S -> [ S ] | { S } | a",
            "E -> E + T | T\nT -> id [ E ] | ( E )",
            "Type -> Type[] | int | Map<Type,Type>",
            "number = [ '-' ] digit , { digit } ;\ndigit = '0' ;",
            "list -> item { COMMA item }",
            "expr -> term { ( + | - ) term }\nterm -> id | ( expr )",
            "expr -> term { + term }\nterm -> id | ( expr )",
            "block -> { stmt* }\nstmt -> id = id ;  | id + id\nx -> a , b",
            "a -> 'x' { 'y' }+ [b] b?\nb -> 'z'",
            "digit list = 2 * digit, { ',', digit list } ;\ndigit = '0' | '1' ;",
            "rule = \"a\" / \"b\" rule",
        ],
        expect![[r#"
            bnf: S → ( S ) S | ε
            bnf: S → [ S ] | { S } | a
            bnf: E → E + T | T ;; T → id [ E ] | ( E )
            bnf: Type → Type [ ] | int | Map < Type , Type >
            ebnf: number → [ '-' ] digit { digit } ;; digit → '0'
            ebnf: list → item { COMMA item } ! Doubt at `{ COMMA item }`
            ebnf: expr → term { ( + | - ) term } ;; term → id | ( expr ) ! Doubt at `( expr )`
            ebnf: expr → term { + term } ;; term → id | ( expr ) ! Doubt at `( expr )`
            ebnf: block → { stmt* } ;; stmt → id = id ; | id + id ;; x → a , b ! Doubt at `*`
            ebnf: a → 'x' 'y'+ [ b ] b? ;; b → 'z'
            ebnf: digit list → digit digit { ',' digit list } ;; digit → '0' | '1'
            ebnf: rule → "a" | "b" rule
        "#]],
    );
}

#[test]
fn symbols_that_run_together() {
    check(
        &[
            "S -> 0S1 | 01",
            "S->aA_1/A₂b\nA_1->a\nA₂->∈",
            "S -> ab | ba",
            "S -> true | false",
            "S -> S0 | S1 | 1",
            "R1 -> R2 | t1\nR2 -> R3 | t2",
            "E -> E+T | T\nT -> number | (E)",
            "E->E+T\nE->T\nT->T/F\nT->F\nF->id",
            "A -> a A / ε",
            "S -> iEtS | iEtSeS | a\nE -> b",
            "S -> IF E THEN S | EOF\nE -> ID",
            "%token if\nS->ifSS/a",
            "expr -> expr-term | term\nterm -> x * x",
            "P = { S → aSb, S → ε }",
        ],
        expect![[r#"
            compact: S → 0 S 1 | 0 1
            compact: S → a A_1 | A₂ b ;; A_1 → a ;; A₂ → ε
            compact: S → a b | b a ! Doubt at `ab`
            bnf: S → true | false
            compact: S → S 0 | S 1 | 1
            bnf: R1 → R2 | t1 ;; R2 → R3 | t2
            bnf: E → E + T | T ;; T → number | ( E )
            compact: E → E + T | T ;; T → T / F | F ;; F → id ! Doubt at `/`
            bnf: A → a A | ε
            compact: S → i E t S | i E t S e S | a ;; E → b
            bnf: S → IF E THEN S | EOF ;; E → ID
            compact: S → if S S | a
            bnf: expr → expr - term | term ;; term → x * x ! Doubt at `expr-term`
            compact: S → a S b | ε
        "#]],
    );
}

#[test]
fn the_empty_string() {
    check(
        &[
            "S -> a S | eps | '' | %empty | \\epsilon | <Empty>",
            "E -> λ x . E | x",
            "S -> a S | empty\nempty -> x",
            "V -> a | b | c | d | e",
            "S -> a S | 0\nB -> b B | 0",
            "S -> aS | #",
            "%epsilon nil\nS -> a S | nil | lambda",
        ],
        expect![[r#"
            bnf: S → a S | ε | ε | ε | ε | ε
            bnf: E → λ x . E | x
            bnf: S → a S | empty ;; empty → x
            bnf: V → a | b | c | d | e
            bnf: S → a S | ε ;; B → b B | ε ! Doubt at `0`
            compact: S → a S | ε ! Doubt at `#`
            bnf: S → a S | ε | lambda
        "#]],
    );
}

#[test]
fn quotes_comments_and_debris() {
    check(
        &[
            r#"q -> '\'' | '\' "\"" | ''' | "a b" | '\\'"#,
            "string -> \" chars \"\nchars -> c chars | ε",
            "sum -> term'+'sum | term\nterm -> 'x'",
            "S' -> S #\nS -> a # why not\n  | b // or this",
            "P -> F // P | F\nF -> n",
            "```\n(1) S -> a B   (1)\n- B -> b\n```",
            "[1] a ::= 'x' b [WFC: Something]\n[2s] b ::= 'y'",
            "Terminals: a b\nStart: S\nS -> a S b | ε",
            "\\begin{align*}\nS &\\to \\langle A \\rangle \\{ \\\\\n\\langle A \\rangle &\\to \\texttt{x}\n\\end{align*}",
            "Выражение → Слагаемое′ 数\nСлагаемое' → x",
        ],
        expect![[r#"
            ebnf: q → '\'' | '\' "\"" | '\'' | "a b" | '\'
            bnf: string → " chars " ;; chars → c chars | ε
            ebnf: sum → term '+' sum | term ;; term → 'x'
            bnf: S' → S # ;; S → a | b
            bnf: P → F ;; F → n ! Doubt at `// P | F`
            bnf: S → a B ;; B → b
            ebnf: a → 'x' b ;; b → 'y'
            bnf: S → a S b | ε ! Ignored at `Terminals: a b`
            bnf: S → A { ;; A → x
            bnf: Выражение → Слагаемое' 数 ;; Слагаемое' → x
        "#]],
    );
}

#[test]
fn rules_made_of_characters_define_terminals() {
    check(
        &[
            "sum ::= num '+' num\nnum ::= /[0-9]+(\\.[0-9]+)?/",
            "s = letter, ID ;\nletter = 'a' | 'b' | ... | 'z' ;\nID = ? any name ? ;",
            "call -> NAME '(' ')'\nNAME -> ALPHA ALPHA*\nALPHA -> \"a\" ... \"z\" | \"_\"",
            "factor ::= [0-9]+ | '(' factor ')' | other\nother ::= [arg-list]",
            "a ::= B\n@terminals\nB ::= 'x' ( 'y'",
            "word = chars - 'x' ;\nchars = 'x' | 'y' ;",
        ],
        expect![[r#"
            ebnf: sum → num '+' num
            ebnf: s → letter ID
            ebnf: call → NAME '(' ')'
            ebnf: factor → [0-9]+ | '(' factor ')' | other ;; other → [ arg-list ]
            bnf: a → B
            ebnf: word → chars ;; chars → 'x' | 'y' ! Ignored at `- 'x'`
        "#]],
    );
}

#[test]
fn a_half_typed_rule_gets_one_small_error() {
    check(
        &[
            "a -> 'x' ( b [ 'y'\nb -> 'z'",
            "a -> '(' b )\nb -> 'z'",
            "a -> '(' b ')'\nb -> ( 'z' ]\nc -> * '+'",
            "S -> A b\nA -\nB -> c",
            "<s> ::= <a> + <ter\n<a> ::= x",
            "%strat S\nS -> a",
            "%notation peg\nS -> a /* open",
        ],
        expect![[r#"
            ebnf: a → 'x' ( b 'y' ) ;; b → 'z' ! Error at `[`
            ebnf: a → '(' b ;; b → 'z' ! Error at `)`
            ebnf: a → '(' b ')' ;; b → 'z' ;; c → '+' ! Error at `]` ! Error at `*`
            bnf: S → A b ;; B → c ! Error at `A`
            bnf: s → a + ter ;; a → x ! Error at `<`
            bnf: S → a ! Error at `%strat`
            bnf: S → a ! Error at `/*` ! Error at `peg`
        "#]],
    );
}

#[test]
fn yacc_and_lezer() {
    check(
        &[
            "%token PLUS \"+\" END 0\n%union { int x; }\n%%\ne[out]: e \"+\" t[in] { f('}'); } | %empty ; | t END\nt: 'x' %prec PLUS <int>{ } | error",
            "%%\na: b { unclosed\nb: 'x' ;",
            "@top P { kw<\"if\"> Name[a=b] { x ~y }? list<x | \"z\"> }\nkw<w> { @specialize[@name={w}]<id, w> }\nlist<i> { i (\",\" i)* }\n@tokens { x { $[}] } id { \"}\" } }",
            "@top P { @specialize<id, \"a\" | \"b\"> @extend<id, \"c\", d> }\n@skip { c } { c { \"#\" } }\n@external tokens t from \"./t\" { id }",
            "@top P { a ( b\na { \"x\" }",
            "@top P { f<\"a\"> }\nf<x> { f<(x x)> }",
        ],
        expect![[r##"
            yacc: e → e "+" t | ε | t $ ;; t → 'x' | error
            yacc: a → b ;; b → 'x' ! Error at `{`
            lezer: P → kw<"if"> x? list<x | "z"> ;; kw<"if"> → if ;; list<x | "z"> → ( x | z ) ( "," ( x | z ) )*
            lezer: P → ( a | b ) "c" ;; c → "#"
            lezer: P → a b ;; a → "x" ! Error at `(`
            lezer:  ! Limit at `@top P { f<"a"> }`
        "##]],
    );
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
                read_back == rules || syntax.notes.iter().any(|note| note.kind == NoteKind::Doubt),
                "{text}\n{}",
                reading(&text)
            );
            guessed_wrong += usize::from(read_back != rules);
        }
        assert!(guessed_wrong <= 15, "{guessed_wrong} of 500 were guessed wrong in the dialect of {:?}", dialect.arrow);
    }
}

#[test]
fn an_unfinished_line_leaves_the_other_rules_alone() {
    let files = [
        "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id [ E ]\n",
        "E->TE'\nE'->+TE'/ϵ\nT->FT'\nT'->*FT'/ϵ\nF->id/(E)\n",
        "prog = { stmt } ;\nstmt = \"let\" id [ \"=\" expr ] \";\" | \"{\" prog \"}\" ;\nexpr = term { \"+\" term } ;\nterm = id | \"(\" expr \")\" ;\n",
        "a = b, { ',', b } ;\nb = '(', a, ')' | c ;\nc = 'x', [ 'y' ] ; (* note *)\nd = a, 'z' ;\n",
        "<s> ::= <a> ; <s> | <a>\n<a> ::= id := <e>\n<e> ::= <t> + <e> | <t>\n<t> ::= ( <e> ) | id\n",
        "call -> NAME OPEN args? CLOSE\nargs -> arg (COMMA arg)*\narg -> call | NUM+\nunit -> call*\n",
    ];
    for file in files {
        let (whole, lines) = (Snapshot::from(file), file.lines().collect::<Vec<_>>());
        let rules: Vec<String> = rules_of(&whole).lines().map(String::from).collect();
        for (index, line) in lines.iter().enumerate() {
            for (typed, _) in line.char_indices() {
                let text = [&lines[..index], &[&line[..typed]], &lines[index + 1..]].concat().join("\n");
                let snapshot = Snapshot::from(text.as_str());
                let now = rules_of(&snapshot);
                assert_eq!(snapshot.syntax.notation.family, whole.syntax.notation.family, "{text}");
                assert!(
                    rules
                        .iter()
                        .enumerate()
                        .all(|(other, rule)| other == index || now.lines().any(|line| line == rule)),
                    "{text}\n{now}"
                );
                assert!(
                    snapshot.syntax.notes.iter().filter(|note| note.kind == NoteKind::Error).count() <= 1,
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn a_cancelled_request_still_reads_the_whole_file() {
    let text = "@top P { f<\"a\"> }\nf<x> { x }";
    assert_eq!(crate::base::budget::cancellable(std::sync::Arc::new(true.into()), || reading(text)), reading(text));
}
