//! `sets`, `table` and `why`.

use expect_test::expect;

use super::{DANGLING_ELSE, MARKS, check};
use crate::support::{fields, shell};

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
            | `a_b` | `a_b` → `"\|"` | `a_b` → `"&"` | `a_b` → `","` | `a_b` → `"=x"` | `a_b` → `` "`" `` | `a_b` → `"\\"` | `a_b` → `ε` |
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
            \texttt{a\_b} & yes & \{\,\texttt{\textbar{}}, \texttt{\&}, \texttt{,{}}, \texttt{=x}, \texttt{\`{}}, \texttt{\textbackslash{}}, \texttt{$\varepsilon$}\,\} & \{\,\texttt{\$}\,\} \\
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
