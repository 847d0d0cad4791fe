//! `check`, in each of its formats.

use std::process::Command;

use expect_test::expect;
use serde_json::json;

use super::{DANGLING_ELSE, check};
use crate::support::{BINARY, fields, items, project, shell};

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
            ::notice title=grammar-lsp::1 warning in 1 file.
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
fn github_gets_a_total_over_all_files() {
    let last = |grammar: &str| {
        let result = shell("check - examples/statements.grammar examples/json.grammar --format github", grammar);
        result.out.lines().last().unwrap().to_string()
    };
    assert_eq!(last("S -> S a | b\n"), "::notice title=grammar-lsp::1 error, 1 warning in 2 files.");
    let many = String::from_iter((0..12).map(|n| format!("R{n} -> a R{} | a b\n", (n + 1) % 12)));
    assert!(
        last(&many).ends_with("13 warnings in 2 files. GitHub marks only ten of each kind. See the log of this step.")
    );
    assert_eq!(shell("check - --format github", "S -> a\n").out, "");
}

#[test]
fn check_does_not_wait_for_a_long_search_for_repairs_and_claims_no_more_than_it_saw() {
    let rules = String::from_iter((0..120).map(|n| format!("Rule{n} -> a Rule{} | a b{n}\n", (n + 1) % 120)));
    let grammar = format!("# {}\n{rules}", "A long comment. ".repeat(1_000));
    let checked = shell("check -", &grammar).out;
    assert!(
        checked.contains("`grammar-lsp fix` repairs some of this") && checked.contains("120 warnings"),
        "{checked}"
    );
}

#[cfg(windows)]
#[test]
fn on_windows_a_path_may_have_backslashes_and_wildcards() {
    let checked = shell(r"check examples\STATE*.gramma? --format json", "").json();
    assert_eq!(fields(&checked, "path"), [r"examples\statements.grammar"]);
    assert!(shell(r"check .\examples\statements.grammar", "").out.contains(r".\examples\statements.grammar:3:9"));
    let annotations = shell(r"check .\examples\statements.grammar --format github", "").out;
    assert!(annotations.starts_with("::warning file=examples/statements.grammar,"), "{annotations}");
    assert!(shell(r"check examples\*.none", "").err.contains(r"cannot read examples\*.none: no such file"));
    assert!(shell(r"test examples\settings.md examples\settings\*.conf", "").out.contains("2 passed"));
}
