use expect_test::expect;

use crate::snapshot::Snapshot;
use crate::tools::Restructuring;

/// The text with the rule `r` written out, or why its actions would be wrong.
fn inlined(text: &str) -> String {
    let snapshot = Snapshot::from(text);
    let (grammar, rule) = (snapshot.grammar(), snapshot.find_rule("r").unwrap());
    let mut users = Vec::from_iter(grammar.uses(rule).iter().map(|&slot| grammar.production_at(slot)));
    users.dedup();
    let result = snapshot.tool().restructure(&snapshot, &Restructuring::Inline(rule, users)).unwrap().unwrap();
    result.obstacle.map_or(result.snapshot.text, |obstacle| obstacle.plain()).trim_end().to_string() + "\n"
}

#[test]
fn references_follow_their_symbols() {
    expect![[r#"
        %%
        s: 'a' 'x' 'b'[last] { f($1, $2, $3, @3, $last); }
         | 'a' '(' s ')' 'b'[last] { f($1, $3, $5, @5, $last); }
         | 'x' 'x' { g($1, $2); }
         | 'x' '(' s ')' { g($1, $3); }
         | '(' s ')' 'x' { $$ = $2; g($2, $4); }
         | '(' s ')' '(' s ')' { $$ = $2; g($2, $5); }
         ;
    "#]].assert_eq(&inlined(
        "%%\ns: 'a' r 'b'[last] { f($1, $r, $3, @3, $last); }\n | r r { g($1, $2); }\n ;\nr: 'x' | '(' s ')' { $$ = $2; };",
    ));
}

#[test]
fn a_value_keeps_its_type_and_the_declarations_stay_valid() {
    let rules = "%%\ns: N r N { $$ = f($1, $2, $3); };\nr: '+' { $$ = 1; } | %empty { $$ = 0; };";
    expect![[r#"
        %union { int n; double d; }
        %token <n> N
        %type <n> s
        %%
        s: N '+' N { YYSTYPE r_value; r_value.d = 1; $$ = f($1, r_value.d, $3); }
         | N N { YYSTYPE r_value; r_value.d = 0; $$ = f($1, r_value.d, $2); };
    "#]]
    .assert_eq(&inlined(&format!(
        "%union {{ int n; double d; }}\n%token <n> N\n%type <d> r <n> s\n%printer {{ p($$); }} r\n{rules}"
    )));
    expect![[r#"
        %define api.value.type union
        %token <int> N
        %type <int> s
        %%
        s: N '+' N { double r_value; r_value = 1; $$ = f($1, r_value, $3); }
         | N N { double r_value; r_value = 0; $$ = f($1, r_value, $2); };
    "#]]
    .assert_eq(&inlined(&format!(
        "%define api.value.type union\n%token <int> N\n%type <int> s\n%type <double> r\n{rules}"
    )));
}

#[test]
fn the_value_of_the_first_symbol_still_becomes_the_result() {
    expect![[r#"
        %%
        s: 'x' 'a' { $$ = list($1); } | 'x' 'b' { YYSTYPE r_value; r_value = list($1); $$ = r_value; add($$, $2); };
    "#]]
    .assert_eq(&inlined("%%\ns: r 'a' | r 'b' { add($$, $2); };\nr: 'x' { $$ = list($1); };"));
}

#[test]
fn an_action_that_would_do_something_else_is_not_moved() {
    let refusals = [
        "s: r t; t: 'b' { second(); }; r: 'a' { first(); };",
        "s: r t { f($1); }; t: 'b' { next(); }; r: 'a' { $$ = counter; };",
        "s: r t; t: 'b' { f($0); }; r: 'a' 'a';",
        "s: 'b' r { f(@2); }; r: 'a' 'a';",
        "s: 'b' r { f($2); }; r: 'a' | %empty;",
        "s: 'b' r; r: 'a' { yyerrok; };",
        "s: r 'b' %dprec 1; r: 'a';",
        "s: r 'b'; r: 'a'; %destructor { free($$); } r;",
        "s: r 'b' { f(@$); }; r: 'a' | %empty;",
    ];
    expect![[r#"
        An action of `r` would run later than it does, which may change what it does.
        An action of `r` would run later than it does, which may change what it does.
        An action within or after `r` uses `$0`, which would then mean something else.
        An action uses the location of `r`.
        An action uses the value of `r`, and one alternative gives none of its type.
        An action of `r` depends on where the parser runs it.
        A `%dprec` would be lost.
        The `%destructor` of `r` would no longer run.
        An action uses `@$`, which would start elsewhere without the empty `r`.
    "#]]
    .assert_eq(&refusals.map(|rules| inlined(&format!("%%\n{rules}"))).concat());
}
