//! What the tools refuse and warn of. `tests/tools/cases/README.md` has the format of the cases.

use expect_test::expect;
use serde_json::Value;

use crate::support::{project, run};

fn checked(name: &str, text: &str, flags: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    run(&[&["check", path.to_str().unwrap()], flags].concat(), "").out.replace(path.to_str().unwrap(), name)
}

fn place(before: &str) -> [u64; 2] {
    [before.split('\n').count() as u64, before.rsplit('\n').next().unwrap().chars().count() as u64 + 1]
}

/// What is wrong with our answer to a case.
fn fault(name: &str, line: &str) -> Option<String> {
    let (wanted, marked) = line.split_once(": ").unwrap();
    let marked = marked.replace('⏎', "\n") + "\n";
    let json: Value =
        serde_json::from_str(&checked(name, &marked.replace(['‹', '›'], ""), &["--format", "json"])).unwrap();
    let (verdict, code) = wanted.split_once(' ').unwrap_or((wanted, ""));
    let [start, end] = ['‹', '›'].map(|mark| place(&marked.split(mark).next().unwrap().replace('‹', "")));
    let is_it = |found: &Value| {
        let number = |key: &str| found[key].as_u64().unwrap();
        found["code"] == code
            && [number("line"), number("column"), number("endLine"), number("endColumn")] == [start, end].concat()[..]
            && (found["severity"] == verdict || (verdict == "advice" && found["severity"] != "error"))
    };
    let all = json[0]["diagnostics"].as_array().unwrap();
    let has_error = all.iter().any(|found| found["severity"] == "error");
    let is_right = has_error == (verdict == "error")
        && json[0]["build"]["builds"] == !has_error
        && (code.is_empty() || all.iter().any(is_it));
    let said = all.iter().map(|found| {
        format!(
            "\n  {} {} {}-{} {}",
            found["severity"], found["code"], found["column"], found["endColumn"], found["message"]
        )
    });
    (!is_right).then(|| format!("{line}{}", said.collect::<String>()))
}

#[test]
fn each_case_has_its_diagnostic_at_its_place() {
    let mut faults = Vec::new();
    for (tool, name) in [
        ("bison", "G.y"),
        ("byacc", "G.y"),
        ("goyacc", "G.y"),
        ("jison", "G.y"),
        ("lezer", "G.grammar"),
        ("antlr", "G.g4"),
    ] {
        let cases = std::fs::read_to_string(project(&format!("tests/tools/cases/{tool}.txt"))).unwrap();
        faults.extend(cases.lines().filter(|line| !line.starts_with('#')).filter_map(|line| fault(name, line)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn overlapping_tokens_have_a_text_and_a_place() {
    let text = "@top T { \"(\" (\"if\" | Name) \")\" }\n@tokens {\n  Name { $[a-z]+ }\n}\n";
    expect![[r#"
        error[overlapping-tokens]: `"if"` and `Name` both match `"if"`, and nothing says which wins. Both are expected at `T → "(" • "if" ")"`.
         --> a.grammar:1:15
          |
        1 | @top T { "(" ("if" | Name) ")" }
          |               ^^^^   ---- `Name` is expected here.

        a.grammar: Lezer · Lezer refuses it for 1 error (1 error)
    "#]].assert_eq(&checked("a.grammar", text, &[]));
}

#[test]
fn a_token_that_loses_is_told_with_its_text() {
    let lezer = "@top T { \"if\" | Name }\n@tokens { Name { $[a-z]+ } @precedence { \"if\", Name } }\n";
    let antlr = "grammar G;\ns: IF ID;\nID: [a-z]+;\nIF: 'if';\n";
    let first_line = |name, text| checked(name, text, &[]).lines().next().unwrap().to_string() + "\n";
    expect![[r#"
        info[shadowed-token]: `"if"` has precedence over `Name`, so it takes the start of a longer name: `"ifa"` is read as `"if"` and `"a"`. Both are expected at the start.
        warning[shadowed-token]: The lexer never makes `IF`: earlier rules match all its texts. `"if"` goes to `ID`.
    "#]].assert_eq(&(first_line("a.grammar", lezer) + &first_line("G.g4", antlr)));
}

#[test]
fn the_verdict_says_what_was_not_checked() {
    let files = [
        ("plain.y", "%%\ns: 'a';\n"),
        ("wrong.y", "%token A\n%%\ns: A B;\n"),
        ("code.y", "%%\ns: 'a' { run(); };\n"),
        ("skeleton.y", "%skeleton \"./own.c\"\n%%\ns: 'a';\n"),
        ("method.y", "// %check lr1\n%expect 0\n%%\ns: 'a';\n"),
        ("lexer.jison", "%lex\n%%\n. return 'A'\n/lex\n%%\ns: A;\n"),
        ("gppg.y", "%namespace Calc\n%%\ns: A;\n"),
        ("course.ll1", "%%\nE: T E';\nE': '+' T E' | ε;\nT: id | num;\n"),
        ("pinned.y", "/* %tool none */\n%%\ns: A B;\n"),
        ("outside.grammar", "@top T { a }\n@external tokens t from './t' { a }\n"),
        ("G.g4", "grammar G;\nimport Missing;\ns: other;\n"),
    ];
    let verdicts = files.map(|(name, text)| checked(name, text, &[]).lines().last().unwrap().to_string() + "\n");
    expect![[r#"
        plain.y: Yacc · LALR(1) (nothing to report)
        wrong.y: Yacc · Bison refuses it for 1 error (1 error)
        code.y: Yacc · LALR(1) · not checked: its code (nothing to report)
        skeleton.y: Yacc · LALR(1) · not checked: its skeleton (nothing to report)
        method.y: Yacc · LR(1) · not checked: the conflicts of its tool's own method (nothing to report)
        lexer.jison: Jison · LALR(1) · not checked: its lexer (nothing to report)
        gppg.y: Yacc · LALR(1) · not checked: whether GPPG builds it (nothing to report)
        course.ll1: Yacc · LALR(1) · not checked: whether a tool builds it, as it seems to be for none (nothing to report)
        pinned.y: Yacc · LALR(1) · not checked: whether a tool builds it, as it seems to be for none (nothing to report)
        outside.grammar: Lezer · LR(1) · not checked: its external tokens (nothing to report)
        G.g4: ANTLR · LL(1) · not checked: `Missing.g4`, which is missing (1 warning)
    "#]].assert_eq(&verdicts.concat());
}

#[test]
fn a_warning_of_the_tool_does_not_fail_the_check() {
    assert_eq!(run(&["check", "-"], "%pure-parser\n%%\ns: 'a';\n").status, 0);
    assert_eq!(run(&["check", "-"], "%pure-parse\n%%\ns: 'a';\n").status, 1);
}

#[test]
fn a_folder_has_every_format_but_what_git_would_ignore() {
    let folder = tempfile::tempdir().unwrap();
    let yacc = "%%\ns: 'a';\n";
    let files = [
        (".gitignore", "built.y\n"),
        ("built.y", yacc),
        ("a.y", yacc),
        ("b.yy", yacc),
        ("c.jison", yacc),
        ("D.g4", "grammar D; s: 'a';"),
        ("e.abnf", "s = \"a\"\n"),
        ("f.ebnf", "s = \"a\" ;"),
        ("g.grammar", "S -> a"),
        ("sprite.yy", "{ \"resourceType\": \"GMSprite\" }"),
        ("notes.txt", "S -> a"),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let found = run(&["check", folder.path().to_str().unwrap(), "--format", "json"], "").json();
    let names =
        found.as_array().unwrap().iter().map(|file| file["path"].as_str().unwrap().rsplit(['/', '\\']).next().unwrap());
    assert_eq!(Vec::from_iter(names), ["D.g4", "a.y", "b.yy", "c.jison", "e.abnf", "f.ebnf", "g.grammar"]);
}

#[test]
fn one_slip_gives_one_error() {
    let texts = [
        "@top T { A | B | C }\n  A { \"a\"\n  B { \"b\" }\n  C { \"c\" }\n",
        "@top T { a b }\n@tokens {\n  @precedence { a,; b }\n  a { $[a] }\n  b { $[b] }\n}\n",
        "@top T { a b }\n@tokens {\n  a { $[a]\n  b { $[b] }\n}\n",
    ];
    for text in texts {
        let said = checked("a.grammar", text, &[]);
        assert_eq!(said.matches("error[").count(), 1, "{said}");
    }
}
