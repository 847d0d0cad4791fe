//! `parse` and `generate`.

use expect_test::expect;

use super::{DANGLING_ELSE, check};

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
            {"accepted":true,"ambiguous":false,"tree":{"symbol":"S'","alternative":1,"line":1,"column":1,"endLine":1,"endColumn":2,"children":[{"symbol":"S","alternative":1,"line":1,"column":1,"endLine":1,"endColumn":2,"children":[{"symbol":"a","line":1,"column":1,"endLine":1,"endColumn":2,"children":[]}]},{"symbol":"$","line":1,"column":2,"endLine":1,"endColumn":2,"children":[]}]},"readAs":"names","certain":true,"notes":[]}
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
