use crate::snapshot::Snapshot;
use crate::syntax::Origin;

#[test]
fn a_rule_that_a_template_makes_is_an_instance() {
    let snapshot = Snapshot::from("@top T { list<\"x\"> }\nlist<item> { item+ }");
    let origins = snapshot.grammar().written_rules().map(|rule| snapshot.origin(rule));
    assert_eq!(Vec::from_iter(origins), [Origin::Written, Origin::Instance]);
}

#[test]
fn whole_and_broken_files_are_read_as_rules() {
    crate::syntax::tests::check(
        &[
            "@top P { kw<\"if\"> Name[a=b] { x ~y }? list<x | \"z\"> }\nkw<w> { @specialize[@name={w}]<id, w> }\nlist<i> { i (\",\" i)* }\n@tokens { x { $[}] } id { \"}\" } }",
            "@top P { @specialize<id, \"a\" | \"b\"> @extend<id, \"c\"> }\n@skip { c } { c { \"#\" } }\n@external tokens t from \"./t\" { id }",
            "@top P { a ( b\na { \"x\" }",
            "@top P { f<\"a\"> }\nf<x> { f<(x x)> }",
        ],
        expect_test::expect![[r##"
            lezer: P → kw<"if"> x? list<x | "z"> ;; kw<"if"> → if ;; list<x | "z"> → ( x | z ) ( "," ( x | z ) )*
            lezer: P → ( a | b ) "c" ;; c → "#"
            lezer: P → a b ;; a → "x" ! Syntax at `(`
            lezer:  ! Limit at `@top P { f<"a"> }`
        "##]],
    );
}
