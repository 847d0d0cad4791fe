//! `fix` and `format`.

use expect_test::expect;

use super::check;
use crate::support::shell;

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
