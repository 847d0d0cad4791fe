use super::LezerTree;
use super::written::Kind;
use crate::snapshot::Snapshot;
use crate::syntax::{FormatTree, Origin};

fn tree_of(snapshot: &Snapshot) -> &LezerTree {
    let FormatTree::Lezer(tree) = &snapshot.syntax.tree else { panic!("{}", snapshot.text) };
    tree
}

#[test]
fn the_value_of_a_name_is_kept() {
    let text = "@top T[@name=Top, a=b] { x[@name=\"a,]\"] { N } }\n@tokens { N[@name={w}_x] { \"n\" } }";
    let snapshot = Snapshot::from(text);
    let written = &tree_of(&snapshot).written;
    let Kind::Group(_, _, Some(inline)) = &written.rules[0].body[0].1[0].kind else { panic!() };
    let names = [written.rules[0].node_name, inline.node_name, written.tokens[0].node_name];
    assert_eq!(names.map(|name| name.unwrap().of(text)), ["Top", "\"a,]\"", "{w}_x"]);
}

#[test]
fn the_conflicts_and_the_errors_of_tokens_are_kept() {
    let text = "@top T { N \"/\" }\n@tokens { N { \"a\" ; } @conflict { N, \"/\" } }";
    let snapshot = Snapshot::from(text);
    let tree = tree_of(&snapshot);
    let (place, names) = &tree.tokens.conflicts[0];
    assert_eq!(place.of(text), "@conflict { N, \"/\" }");
    assert_eq!(Vec::from_iter(names.iter().map(|&name| snapshot.syntax.names.get(name))), ["N", "/"]);
    assert_eq!(tree.written.tokens[0].body.as_ref().err().unwrap().0.of(text), ";");
}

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
            "@top P { @specialize<id, \"a\" | \"b\"> @extend<id, \"c\", d> }\n@skip { c } { c { \"#\" } }\n@external tokens t from \"./t\" { id }",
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
