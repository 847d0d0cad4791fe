//! What each command prints, and its exit status.

use std::process::{Command, Stdio};

use expect_test::{Expect, expect};
use serde_json::json;

use crate::support::{BINARY, fields, items, project, shell};

const DANGLING_ELSE: &str = "S -> if c S Else | x\nElse -> else S | ε\n";
const MARKS: &str = "a_b -> \"|\" | \"&\" | \",\" | \"=x\" | \"`\" | \"\\\\\" | ε\n";

/// The exit status, standard output and standard error.
fn check(line: &str, input: &str, expected: Expect) {
    let result = shell(line, input);
    expected.assert_eq(&format!("exit {}\n{}{}", result.status, result.out.replace('\r', ""), result.err));
}

#[test]
fn check_shows_the_source_and_an_example() {
    check(
        "check -",
        DANGLING_ELSE,
        expect![[r#"
            exit 1
            warning[first-follow-conflict]: `else` can start `else S` and can also follow `Else`, which may be empty.
             --> -:2:9
              |
            1 | S -> if c S Else | x
              |           - In `S → if c S Else`, `S` can be followed by `Else`, which can start with `else`.
            2 | Else -> else S | ε
              |         ^^^^^^
              |
              = note: After `if c if c x`, with `else` next, the parser can
                        take `Else → else S`, as in `if c if c x • else x`, or
                        take `Else → ε`, as in `if c if c x • else x`.
              = note: The grammar is ambiguous: `if c if c x else x` has two trees.
                      S ●                   S ●
                      ├─ if                 ├─ if
                      ├─ c                  ├─ c
                      ├─ S ●                ├─ S ●
                      │  ├─ if              │  ├─ if
                      │  ├─ c               │  ├─ c
                      │  ├─ S ⋯ x           │  ├─ S ⋯ x
                      │  └─ Else ● ─ ε      │  └─ Else ⋯ else x
                      └─ Else ⋯ else x      └─ Else ● ─ ε
                      ● marks where the trees differ, and ⋯ folds what they share.

            -: BNF · 1 conflict (1 warning)
        "#]],
    );
    check(
        "check - --format github",
        "S -> a% b | a% c\n",
        expect![[r#"
        exit 1
        ::warning file=-,line=1,endLine=1,col=13,endColumn=17,title=first-first-conflict::In `S`, `a %25 b` and `a %25 c` can both start with `a`.%0AAt the start, with `a` next, the parser can%0Atake `S → a %25 b`, as in `• a %25 b`, or%0Atake `S → a %25 c`, as in `• a %25 c`.%0A3 tokens of lookahead would settle this.
    "#]],
    );
    check(
        "check examples/expression.grammar",
        "",
        expect![[r#"
        exit 0
        examples/expression.grammar: BNF · LL(1) (nothing to report)
    "#]],
    );
}

#[test]
fn check_names_fix_only_where_it_helps() {
    let advice =
        |text: &str| shell("check -", text).out.lines().find(|line| line.starts_with("help")).map(str::to_string);
    assert_eq!(advice("L -> L x | y").unwrap(), "help: `grammar-lsp fix` makes this grammar LL(1).");
    assert_eq!(advice(&format!("{DANGLING_ELSE}S -> x y")).unwrap(), "help: `grammar-lsp fix` leaves only 1 conflict.");
    assert_eq!([advice(DANGLING_ELSE), advice("S -> if S | if S else S | x")], [None, None]);
}

#[test]
fn github_gets_the_path_from_the_root_of_the_repository() {
    let annotation = |folder: &str, file: &str| {
        let mut command = Command::new(BINARY);
        command.args(["check", "--format", "github", file]).current_dir(project(folder));
        String::from_utf8(command.env("GITHUB_WORKSPACE", project("")).output().unwrap().stdout).unwrap()
    };
    let absolute = project("examples/statements.grammar");
    for (folder, file) in
        [("", "./examples/statements.grammar"), ("examples", "."), ("docs", absolute.to_str().unwrap())]
    {
        assert!(annotation(folder, file).contains("::warning file=examples/statements.grammar,"), "{file}");
    }
}

#[test]
fn no_message_quotes_the_whole_of_a_long_production() {
    let parameters = "parameter [ '=' default_value ] ( ',' parameter [ '=' default_value ] )*";
    let text = format!("list ::= {parameters} ',' '/' [ ',' {parameters} [ ',' ] ] | {parameters} [ ',' '*' NAME ]");
    let diagnostics = shell("check - --format json", text).json()[0]["diagnostics"].take();
    let related = items(&diagnostics).flat_map(|diagnostic| fields(&diagnostic["related"], "message"));
    let messages: Vec<String> = fields(&diagnostics, "message").into_iter().chain(related).collect();
    assert!(messages.len() > 6 && messages.iter().all(|message| message.chars().count() < 140), "{messages:#?}");
}

#[test]
fn two_trees_are_drawn_whole_on_request() {
    check(
        "parse - --input a-a-a --unfold",
        "E -> E - E | a",
        expect![[r#"
        exit 0
        Accepted, and ambiguous: it has a second tree.

        E ●             E ●
        ├─ E ●          ├─ E
        │  ├─ E         │  └─ a
        │  │  └─ a      ├─ -
        │  ├─ -         └─ E ●
        │  └─ E            ├─ E
        │     └─ a         │  └─ a
        ├─ -               ├─ -
        └─ E               └─ E
           └─ a               └─ a
        ● marks where the trees differ.
    "#]],
    );
}

#[test]
fn check_as_json() {
    let diagnostic = &shell("check - --format json", DANGLING_ELSE).json()[0]["diagnostics"][0];
    let place = ["line", "column", "endLine", "endColumn"].map(|key| diagnostic[key].as_u64().unwrap());
    assert_eq!((place, &diagnostic["related"][0]["column"]), ([2, 9, 2, 15], &json!(11)));
    let prefix = ["if", "c", "if", "c", "x"];
    let sentence = [&prefix[..], &["else", "x"]].concat();
    assert_eq!(
        diagnostic["example"],
        json!({"prefix": prefix, "lookahead": "else", "sentences": [sentence], "ambiguous": true})
    );
    assert_ne!(diagnostic["ambiguity"]["trees"][0], diagnostic["ambiguity"]["trees"][1]);

    let diagnostics = &shell("check - --format json", "S -> id == n | id != n\nLost -> a | a").json()[0]["diagnostics"];
    assert_eq!(diagnostics[0]["lookaheadNeeded"], 2);
    assert_eq!(diagnostics[2].get("example"), Some(&json!(null)));
}

#[test]
fn sets_and_their_working() {
    check(
        "sets - --steps",
        "S -> A b\nA -> a A | ε\n",
        expect![[r#"
        exit 0
        -: BNF · LL(1) · starts at S

        Each round visits the productions in file order, top to bottom and left to right.
        What one production adds is seen by the next. The last round adds nothing.

        Round  Nullable  Gains    By
        1      A         ε        A → ε
        2                nothing

        Round  FIRST  Gains    By
        1      S      b        S → A b
        1      A      a        A → a A
        2      S      a        S → A b
        3             nothing

        Round  FOLLOW  Gains    By
        1      S       $        start rule
        1      A       b        S → A b
        2              nothing

        Rule  Nullable  FIRST  FOLLOW
        S     no        b a    $
        A     yes       a ε    b
    "#]],
    );
    check(
        "sets - --format json --start T",
        "S -> T '$' $\nT -> t",
        expect![[r#"
            exit 0
            {"notation":"ebnf","start":["T"],"ll1":true,"verdict":"LL(1)","doubts":[],"assumed":[],"nonterminals":[{"name":"S","nullable":false,"first":["t"],"follow":[],"leftRecursive":false,"conflicts":[]},{"name":"T","nullable":false,"first":["t"],"follow":["'$'","$"],"leftRecursive":false,"conflicts":[]}]}
        "#]],
    );
}

#[test]
fn tables_keep_tokens_as_text() {
    check(
        "table -",
        DANGLING_ELSE,
        expect![[r#"
        exit 0
        -: BNF · 1 conflict · starts at S

        Rule  if           c  x  else      $
        S     if c S Else     x
        Else                     ! else S  ε
                                 ! ε

        ! marks a conflict: the token selects more than one way.
    "#]],
    );
    check(
        "table - --format markdown",
        MARKS,
        expect![[r#"
        exit 0
        | Rule | `\|` | `&` | `,` | `=x` | `` ` `` | `\` | `$` |
        | --- | --- | --- | --- | --- | --- | --- | --- |
        | `a_b` | `"\|"` | `"&"` | `","` | `"=x"` | `` "`" `` | `"\\"` | `ε` |
    "#]],
    );
    check(
        "table - --format csv",
        MARKS,
        expect![[r#"
        exit 0
        Rule,|,&,",",'=x,`,\,$
        a_b,"""|""","""&""",""",""","""=x""","""`""","""\\""",ε
    "#]],
    );
    check(
        "sets - --format latex",
        MARKS,
        expect![[r#"
        exit 0
        \begin{tabular}{l|lll}
        Rule & Nullable & FIRST & FOLLOW \\
        \hline
        \texttt{a\_b} & yes & \texttt{\textbar{}}\enspace \texttt{\&}\enspace \texttt{,{}}\enspace \texttt{=x}\enspace \texttt{`{}}\enspace \texttt{\textbackslash{}}\enspace \texttt{$\varepsilon$} & \texttt{\$} \\
        \end{tabular}
    "#]],
    );
    check(
        "table - --format json",
        "a -> \"x\" \"y\"*",
        expect![[r#"
            exit 0
            {"ll1":true,"terminals":["x","y","$"],"rows":[{"name":"a","subexpression":null,"cells":{"x":["\"x\" \"y\"*"]}},{"name":"a","subexpression":"\"y\"*","cells":{"y":["repeat"],"$":["stop"]}}],"verdict":"LL(1)","doubts":[],"assumed":[]}
        "#]],
    );
}

#[test]
fn why_and_why_not() {
    check(
        "why - follow Else else",
        DANGLING_ELSE,
        expect![[r#"
        exit 0
        `else` is in `FOLLOW(Else)`.

        Because:
          -:1:13  In `S → if c S Else`, `Else` can come last, so what follows `S` follows it too.
          -:1:11  In `S → if c S Else`, `S` can be followed by `Else`, which can start with `else`.
          -:2:9   In `Else → else S`, `Else` can start with `else`.
    "#]],
    );
    check(
        "why - follow Else x",
        DANGLING_ELSE,
        expect![[r#"
        exit 0
        `x` is not in `FOLLOW(Else)`, which holds `else` and `$`.

        What stands there instead:
          -:1:13  In `S → if c S Else`, `Else` comes last, and `S` is followed by `else` or `$`.
    "#]],
    );
    check(
        "why - nullable S",
        "S -> A B | s\nA -> B\nB -> ε",
        expect![[r#"
        exit 0
        `S` is nullable.

        Because:
          -:1:6  In `S → A B`, `A` and `B` can be empty.
          -:2:6  In `A → B`, `B` can be empty.
          -:3:6  `B → ε` is empty.
    "#]],
    );
    check(
        "why - follow A -",
        "S -> A\nLost -> A -\nA -> a",
        expect![[r#"
        exit 0
        `-` is in `FOLLOW(A)`, but only unreachable rules put it there.

        Because:
          -:2:9  In `Lost → A -`, `A` can be followed by `-`.
    "#]],
    );
    let why = shell("why - follow S $ --format json", DANGLING_ELSE).json();
    assert_eq!(fields(&why["contributors"], "kind"), ["start", "inherited"]);
    assert_eq!(fields(&why["chain"], "message").len(), 1);
}

#[test]
fn parse_and_generate() {
    check(
        "parse - --input id+id+id",
        "E -> E + E | id",
        expect![[r#"
            exit 0
            Accepted, and ambiguous: it has a second tree.

            E ●               E ●
            ├─ E ●            ├─ E ⋯ id
            │  ├─ E ⋯ id      ├─ +
            │  ├─ +           └─ E ●
            │  └─ E ⋯ id         ├─ E ⋯ id
            ├─ +                 ├─ +
            └─ E ⋯ id            └─ E ⋯ id
            ● marks where the trees differ, and ⋯ folds what they share.
        "#]],
    );
    check(
        "parse - --input id+*id",
        "E -> E + E | E * E | id",
        expect![[r#"
            exit 1
            Rejected at token 3. Expected `id`, not `*`.

              id+*id
                 ^
              at line 1, column 4
        "#]],
    );
    check(
        "parse - --trace --input ifcxelsex",
        DANGLING_ELSE,
        expect![[r#"
        exit 0
        Stack          Input            Move
        S $            if c x else x $  S → if c S Else
        if c S Else $  if c x else x $  match if
        c S Else $     c x else x $     match c
        S Else $       x else x $       S → x
        x Else $       x else x $       match x
        Else $         else x $         stop: conflict

        At `Else`, `else` selects `else S` and `ε`.
        After `if c if c x`, with `else` next, the parser can
        take `Else → else S`, as in `if c if c x • else x`, or
        take `Else → ε`, as in `if c if c x • else x`.
        The grammar is ambiguous: `if c if c x else x` has two trees.

        Accepted, with one tree.

        S
        ├─ if
        ├─ c
        ├─ S
        │  └─ x
        └─ Else
           ├─ else
           └─ S
              └─ x
    "#]],
    );
    check(
        "parse - --trace --input x,x",
        "a -> \"x\" ( \",\" \"x\" )*",
        expect![[r#"
        exit 0
        Stack               Input    Move
        a $                 x , x $  a → "x" ( "," "x" )*
        x ( "," "x" )* $    x , x $  match x
        ( "," "x" )* $      , x $    repeat ( "," "x" )*
        , x ( "," "x" )* $  , x $    match ,
        x ( "," "x" )* $    x $      match x
        ( "," "x" )* $      $        stop ( "," "x" )*
        $                   $        accept

        Accepted, with one tree.

        a
        ├─ x
        ├─ ,
        └─ x
    "#]],
    );
    check(
        "parse - --input a --format json",
        "S' -> S $\nS -> a",
        expect![[r#"
            exit 0
            {"accepted":true,"ambiguous":false,"tree":{"symbol":"S'","alternative":1,"children":[{"symbol":"S","alternative":1,"children":[{"symbol":"a","children":[]}]},{"symbol":"$","children":[]}]},"readAs":"names","certain":true,"notes":[]}
        "#]],
    );
    check(
        "generate - --count 4",
        "S -> ( S ) S | ε",
        expect![[r#"
        exit 0
        ε
        ( )
        ( ( ) )
        ( ) ( )
    "#]],
    );
}

#[test]
fn fix_reports_what_it_did_and_what_remains() {
    check(
        "fix -",
        "S -> if c S | if c S else S | S ; x | x\n",
        expect![[r#"
            exit 0
            S -> if c S | if c S else S | T
            T -> x T'
            T' -> ; x T' | ε
            fixed: made a precedence ladder of `S`
            fixed: removed left recursion from `T`
            skipped: `S` is left as it is. Rewriting it would only move the conflict.
            remains: 1:15: In `S`, `if c S` and `if c S else S` can both start with `if`. The grammar is ambiguous: `if c if c x else x` has two trees.
            result: BNF · 1 conflict
        "#]],
    );
}

#[test]
fn format_says_why_it_leaves_a_file_alone() {
    // With a space before it, the `#` would start a comment.
    for (text, reason) in [("S->#>", "would change how it is read"), ("%%\ns:a ;", "Yacc files are left")] {
        let left = shell("format -", text);
        assert_eq!((left.status, left.out.as_str()), (0, text));
        assert!(left.err.contains(reason), "{}", left.err);
    }
}

#[test]
fn bad_calls_get_one_clear_line() {
    let calls = [
        "sets missing.grammar",
        "check server",
        "sets server",
        "why - follow Elze x",
        "sets - --start Q",
        "fix - --write",
    ];
    let lines: String = calls
        .iter()
        .map(|call| shell(call, DANGLING_ELSE))
        .inspect(|result| assert_eq!(result.status, 2))
        .map(|result| result.err)
        .collect();
    expect![[r#"
        error: cannot read missing.grammar: no such file or directory
        error: there is no .grammar file in server
        error: cannot read server: is a directory
        error: - has no rule `Elze`; did you mean `Else`?
        error: - has no rule `Q`
        error: --write needs a file, not standard input
    "#]]
    .assert_eq(&lines);
    assert_eq!(shell("sets -", "a -> \"x\" ( \"+\"").status, 1);
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        Command::new(BINARY).args(["completions", "bash"]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "error: the output was closed before all of it was written\n");
    assert!(shell("completions zsh", "").out.contains("--notation"));
}
