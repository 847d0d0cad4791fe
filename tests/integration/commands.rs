use std::fs;
use std::process::{Command, Stdio};

use expect_test::{Expect, expect};
use serde_json::json;

use crate::support::{BINARY, fields, run, shell};

const DANGLING_ELSE: &str = "S -> if c S Else | x\nElse -> else S | ε\n";
const MARKS: &str = "a_b -> \"|\" | \"&\" | \",\" | \"=x\" | \"`\" | \"\\\\\" | ε\n";

/// The exit status, standard output and standard error.
fn check(line: &str, input: &str, expected: Expect) {
    let result = shell(line, input);
    expected.assert_eq(&format!("exit {}\n{}{}", result.status, result.out.replace('\r', ""), result.err));
}

#[test]
fn check_shows_the_source_and_an_example() {
    check("check -", DANGLING_ELSE, expect![[r#""#]]);
    check("check - --format github", "S -> a% b | a% c\n", expect![[r#""#]]);
    check("check examples/expression.grammar", "", expect![[r#""#]]);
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
    check("sets - --steps", "S -> A b\nA -> a A | ε\n", expect![[r#""#]]);
    check("sets - --format json --start T", "S -> T '$' $\nT -> t", expect![[r#""#]]);
}

#[test]
fn tables_keep_tokens_as_text() {
    check("table -", DANGLING_ELSE, expect![[r#""#]]);
    check("table - --format markdown", MARKS, expect![[r#""#]]);
    check("table - --format csv", MARKS, expect![[r#""#]]);
    check("sets - --format latex", MARKS, expect![[r#""#]]);
    check("table - --format json", "a -> \"x\" \"y\"*", expect![[r#""#]]);
}

#[test]
fn why_and_why_not() {
    check("why - follow Else else", DANGLING_ELSE, expect![[r#""#]]);
    check("why - follow Else x", DANGLING_ELSE, expect![[r#""#]]);
    check("why - nullable S", "S -> A B | s\nA -> B\nB -> ε", expect![[r#""#]]);
    check("why - follow A -", "S -> A\nLost -> A -\nA -> a", expect![[r#""#]]);
    let why = shell("why - follow S $ --format json", DANGLING_ELSE).json();
    assert_eq!(fields(&why["contributors"], "kind"), ["start", "inherited"]);
    assert_eq!(fields(&why["chain"], "message").len(), 1);
}

#[test]
fn parse_and_generate() {
    check("parse - --input id+id+id", "E -> E + E | id", expect![[r#""#]]);
    check("parse - --input id+*id", "E -> E + E | E * E | id", expect![[r#""#]]);
    check("parse - --trace --input ifcxelsex", DANGLING_ELSE, expect![[r#""#]]);
    check("parse - --trace --input x,x", "a -> \"x\" ( \",\" \"x\" )*", expect![[r#""#]]);
    check("parse - --input a --format json", "S' -> S $\nS -> a", expect![[r#""#]]);
    check("generate - --count 4", "S -> ( S ) S | ε", expect![[r#""#]]);
}

#[test]
fn fix_reports_what_it_did_and_what_remains() {
    check("fix -", "S -> if c S | if c S else S | S ; x | x\n", expect![[r#""#]]);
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
    expect![[r#""#]].assert_eq(&lines);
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

#[test]
fn write_keeps_the_encoding_and_the_line_ends() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
    let (old, new) = ("L -> L é | x\r\n", "L -> x L'\r\nL' -> é L' | ε\r\n");
    let files = [
        (utf16(old), utf16(new)),
        (utf16(&format!("\u{feff}{old}")), utf16(&format!("\u{feff}{new}"))),
        (format!("\u{feff}{old}").into(), format!("\u{feff}{new}").into()),
        (b"L -> L \xE9 | x\r".into(), b"L -> x L'\rL' -> \xE9 L' | %empty\r".into()),
    ];
    let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    for (old, new) in files {
        fs::write(&file, old).unwrap();
        assert_eq!(run(&["fix", file.to_str().unwrap(), "--write"], "").status, 0);
        assert_eq!(fs::read(&file).unwrap(), new);
    }
    let format = |flag| run(&["format", file.to_str().unwrap(), flag], "").status;
    assert_eq!([format("--check"), format("--write"), format("--check")], [1, 0, 0]);
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (file, text) = (folder.path().join("a.grammar"), format!("L -> L x | y\n# {}\n", "padding ".repeat(1000)));
    fs::write(&file, &text).unwrap();
    // The size limit stops the write partway, as a full disk would.
    let output = Command::new("sh")
        .args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" fix \"$1\" --write", BINARY])
        .arg(&file)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("it is unchanged"));
    assert_eq!(fs::read_to_string(&file).unwrap(), text);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
