//! Edits in a tool's file keep it building, and mean to the tool what they mean to us.

use expect_test::expect;

use super::editing::renamed;
use super::lr::fixes;

#[test]
fn a_postfix_mark_does_not_lift_a_sum_above_a_product() {
    let offered = fixes("%left '*'\n%precedence '?'\n%%\ne: $0e '+' e | e '*' e | e '?' | 'n';");
    expect![[r#"
        Add `%left '+'`, to read `a + (b * c)` (settles 4 conflicts)
            %left '+' ⏎ %left '*' ⏎ %precedence '?' ⏎ %% ⏎ e: e '+' e | e '*' e | e '?' | 'n';
        Add `%right '+'`, to read `a + (b + c)` (settles 4 conflicts)
            %right '+' ⏎ %left '*' ⏎ %precedence '?' ⏎ %% ⏎ e: e '+' e | e '*' e | e '?' | 'n';
        Expect 4 shift/reduce conflicts (`%expect 4`)
            %left '*' ⏎ %precedence '?' ⏎ %expect 4 ⏎ %% ⏎ e: e '+' e | e '*' e | e '?' | 'n';
    "#]]
    .assert_eq(&offered);
}

#[test]
fn a_rule_of_operators_is_written_into_its_user() {
    expect![[r#"
        Inline `op`, so that each operator has its own precedence (settles 2 conflicts)
            %left '+' ⏎ %left '*' ⏎ %% ⏎ e: e '+' e | e '*' e | 'n'; ⏎ 
        Expect 2 shift/reduce conflicts (`%expect 2`)
            %left '+' ⏎ %left '*' ⏎ %expect 2 ⏎ %% ⏎ e: e op e | 'n'; ⏎ op: '+' | '*';
    "#]]
    .assert_eq(&fixes("%left '+'\n%left '*'\n%%\ne: $0e op e | 'n';\nop: '+' | '*';"));
}

#[test]
fn a_precedence_that_loses_input_says_so() {
    expect![[r#"
        Inline `a`, so that the parser decides later (settles 1 conflict, and keeps the language)
            %% ⏎ s: 'x' 'y' | 'x' 'z'; ⏎ 
        Shift `x`: add `%prec A_LOW` (settles 1 conflict, but the parser then rejects `x y`)
            %precedence A_LOW ⏎ %precedence 'x' ⏎ %% ⏎ s: a 'x' 'y' | 'x' 'z'; ⏎ a: %empty %prec A_LOW;
        Expect 1 shift/reduce conflict (`%expect 1`)
            %expect 1 ⏎ %% ⏎ s: a 'x' 'y' | 'x' 'z'; ⏎ a: %empty;
    "#]]
    .assert_eq(&fixes("%%\ns: a 'x' 'y' | 'x' 'z';\na: $0%empty;"));
}

#[test]
fn a_declaration_is_in_the_language_of_the_tool() {
    expect![[r#"
        Create rule `words`
            %% ⏎ s: 'a' words; ⏎ words: /* empty */;
        Declare `words` a token
            %token words ⏎ %% ⏎ s: 'a' words;
    "#]]
    .assert_eq(&fixes("%%\ns: 'a' $0words;"));
    expect![[r#"
        Make `top` another start rule
            %start s top ⏎ %% ⏎ s: 'a'; ⏎ top: 'b';
        Make `top` the start rule
            %start top ⏎ %% ⏎ s: 'a'; ⏎ top: 'b';
        Delete 1 unreachable rule (`top`)
            %% ⏎ s: 'a'; ⏎ 
    "#]]
    .assert_eq(&fixes("%%\ns: 'a';\n$0top: 'b';"));
    expect![[r#"
        Declare `words` a token
            @top T { "a" words } ⏎  ⏎ @tokens { ⏎   words { "words" } ⏎ } ⏎ 
        Create rule `words`
            @top T { "a" words } ⏎ words { "" } ⏎ 
    "#]]
    .assert_eq(&fixes("@top T { \"a\" $0words }\n"));
    expect![[r#"
        Add `APPLICATION` to `%left A`, to read `(a b) c` (settles 1 conflict)
            // %tool jison ⏎ %left A APPLICATION ⏎ %% ⏎ s: s s %prec APPLICATION | A;
    "#]]
    .assert_eq(&fixes("// %tool jison\n%left A\n%%\ns: $0s s | A;"));
}

#[test]
fn a_rename_follows_the_code_or_is_refused() {
    let tries = [
        ("%token N\n%%\ns: $0N;\n%%\nint yylex() { puts(\"N\"); return N; } // N", "NUM"),
        ("%token N\n%%\ns: $0N;\n%%\nint yylex() { int NUM; return N; }", "NUM"),
        ("%token N\n%%\ns: $0N;", "while"),
        ("%lex\n%%\n[0-9] return 'N'\n/lex\n%%\ns: $0N;", "NUM"),
        ("@top T { $0Id | kw<\"if\"> }\nkw<w> { @specialize<Id, w> }\n@tokens { Id { $[a-z]+ } }", "w"),
        ("grammar G; s: $0A; A: 'a';", "SKIP"),
        ("grammar G; s: 'a' # Add | $0t # Plain; t: 'b';", "add"),
    ];
    expect![[r#"
        %token NUM ⏎ %% ⏎ s: NUM; ⏎ %% ⏎ int yylex() { puts("N"); return NUM; } // N
        `NUM` means something in the code already, and would become a constant there.
        A token becomes a constant in the parser's code, where `while` is taken.
        %lex ⏎ %% ⏎ [0-9] return 'NUM' ⏎ /lex ⏎ %% ⏎ s: NUM;
        `w` is a parameter of `kw`, which would take the place of this symbol there.
        `SKIP` has a meaning of its own to ANTLR.
        ANTLR would refuse the result. This label and the rule `add` would get the same class.
    "#]]
    .assert_eq(&tries.map(|(marked, name)| renamed(marked, name).replace('\n', " ⏎ ") + "\n").concat());
}

#[test]
fn a_rename_leaves_no_old_name_behind_and_captures_none() {
    let tries = [
        ("// %tool jison\n%%\ns: $0e e { $e1 + $e2 + $e; };\ne: A;", "x"),
        ("// %tool jison\n%%\ns: $0e { $e; };\ne: A;", "my-x"),
        ("// %tool jison\n%%\ns: $0e;\ne: A;", "constructor"),
        ("grammar G; s: $0t { $start; }; t: 'a';", "start"),
        ("@top T { L $0R }\n@tokens { L[closedBy=\"R Z\"] { \"(\" } R[openedBy=L] { \")\" } }", "Close"),
    ];
    expect![[r#"
        // %tool jison ⏎ %% ⏎ s: x x { $x1 + $x2 + $x; }; ⏎ x: A;
        An action has `$e`, and Jison takes no hyphen there.
        Jison would refuse the result. Every object of JavaScript has `constructor`, so Jison fails on a rule of that name.
        An action has `$start` already, which would then mean this symbol.
        @top T { L Close } ⏎ @tokens { L[closedBy="Close Z"] { "(" } Close[openedBy=L] { ")" } }
    "#]].assert_eq(&tries.map(|(marked, name)| renamed(marked, name).replace('\n', " ⏎ ") + "\n").concat());
}

#[test]
fn a_keyword_keeps_its_properties() {
    let text =
        "@top T { $0\"if\" | Name }\n@tokens { \"if\"[group=Word] Name { $[a-z]+ } @precedence { \"if\", Name } }";
    expect![[r#"
        Make it a keyword: `@specialize[@name="if", group=Word]<Name, "if">`
            @top T { @specialize[@name="if", group=Word]<Name, "if"> | Name } ⏎ @tokens { "if"[group=Word] Name { $[a-z]+ } @precedence { Name } }
    "#]].assert_eq(&fixes(text));
}
