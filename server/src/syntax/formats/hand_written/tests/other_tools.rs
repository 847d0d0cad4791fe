//! Another tool's format is named, never misread, and a file of ours is not taken for one.

use crate::base::codes::DiagnosticCode;
use crate::snapshot::Snapshot;

#[test]
fn each_format_is_named() {
    let files = [
        ("ANTLR 2 or 3", "grammar G;\noptions { output=AST; }\ns : A -> ^(A) ;"),
        ("ANTLR 2 or 3", "class P extends Parser;\ns : A ;"),
        ("Menhir", "%token A\n%start <int> s\n%%\ns:\n | x = A { x }"),
        ("ocamlyacc", "%token A B\n%start s\n%%\ns:\n | A { 0 }\n | s B { $1 }\n;"),
        ("ML-Yacc", "%%\n%term A | B\n%nonterm s\n%pos int\n%%\ns : A (0)"),
        ("Happy", "%token a { A }\n%%\nS :: { Int }\nS : a { 1 }"),
        ("grmtools", "%start S\n%%\nS -> u8:\n 'a' { 1 } ;"),
        ("CUP", "terminal A;\nnon terminal s;\ns ::= A:a s:rest ;"),
        ("Lemon", "s(A) ::= X s(B). { A = B; }\ns ::= ."),
        ("JavaCC", "PARSER_BEGIN(P)\nclass P {}\nPARSER_END(P)\nvoid s() : {} { <A> }"),
        ("Coco/R", "COMPILER S\nPRODUCTIONS\nS = \"a\" { S } .\nEND S."),
        ("LALRPOP", "grammar;\npub S: u8 = { \"a\" => 1 };"),
        ("pest", "list = { item ~ (\",\" ~ item)* }\nitem = { \"x\" }"),
        ("pest", "item = @{ \"x\"+ }"),
        ("Lark", "start: item+\nitem: WORD\n%import common.WORD"),
        ("Lark", "?sum: term\n  | sum \"+\" term\nterm: NUMBER"),
        ("pegen", "sum[expr_ty]:\n  | a=sum '+' b=term { add(a, b) }\nterm: NUMBER"),
        ("tree-sitter", "module.exports = grammar({\n rules: { s: $ => 'a' }\n});"),
        ("nearley", "s -> \"a\" s {% d => d %}\n | null"),
        ("Peggy", "sum = a:num \"+\" b:sum { return a + b; } / num\nnum = [0-9]+"),
        ("Ohm", "G {\n  S = \"a\" S -- more\n    | \"b\"\n}"),
        ("TatSu", "@@grammar::G\ns = 'a' ;"),
        ("GOLD", "\"Start Symbol\" = <S>\n<S> ::= a"),
        ("BNFC", "EAdd. Exp ::= Exp \"+\" Exp ;"),
        ("Xtext", "grammar a.G with b.T\nS: name=ID;"),
        ("Grammar-Kit", "{\n parserClass=\"P\"\n}\ns ::= a"),
        ("Raku", "grammar G {\n token TOP { a }\n}"),
        ("Treetop", "grammar G\n rule s\n  'a'\n end\nend"),
        ("Racc", "class P\nrule\n s: A\nend"),
        ("Instaparse", "S = word+\nword = #'[a-z]+'"),
        ("PEG", "S <- !'a' T\nT <- 'b'"),
        ("JSGF", "#JSGF V1.0;\npublic <s> = a;"),
        ("Beaver", "%goal S;\nS = a;"),
        ("Grammatica", "%header%\n%tokens%\n"),
        ("SableCC", "Package p;\nProductions\n s = a;"),
    ];
    for (tool, text) in files {
        let notes = Snapshot::from(text).syntax.notes;
        let is_named = matches!(&notes[..], [note] if note.code == DiagnosticCode::UnsupportedNotation && note.message.plain().contains(tool));
        assert!(is_named, "{text}\n{notes:?}");
    }
}

#[test]
fn a_file_that_only_looks_a_little_like_one_is_read() {
    for text in [
        "%%\nlist: | list item { add($2); } ;\nitem: 'x' ;",
        "%token <int> N\n%%\ns: | s N { $$ = $1; } ;",
        "stmt : skip | stmt ';' stmt ;",
        "T = T *F | F\nF = id",
        "rule = \"a\" / \"b\" rule\nnumber = DIGIT+ / \"x\"",
        "three = 3 * digit, 2*digit ;\ndigit = '0' ;",
        "list = { item } ;\nitem = 'x' | '~' ;",
        "S <- 'a' S / 'b'",
        "%notation ebnf\nlist = item *(\",\" item)",
    ] {
        assert!(!Snapshot::from(text).syntax.is_refused, "{text}");
    }
}
