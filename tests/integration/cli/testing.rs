//! `test`: a corpus, and a parser that is run as a command.

use std::fs;

use expect_test::expect;
use tempfile::TempDir;

#[cfg(unix)]
use crate::support::fields;
use crate::support::{BINARY, Run, run};

const LIST: &str = "list ::= \"[\" (item (\",\" item)*)? \"]\"\nitem ::= \"x\" | \"y\" | list\n";

fn folder_of(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// `DIR` in an argument is the folder.
fn test_in(folder: &TempDir, arguments: &[&str]) -> Run {
    let path = folder.path().to_str().unwrap();
    let arguments = Vec::from_iter(arguments.iter().map(|argument| argument.replace("DIR", path)));
    let mut result = run(&Vec::from_iter(["test", "-"].into_iter().chain(arguments.iter().map(String::as_str))), LIST);
    result.out = result.out.replace(path, "DIR");
    result
}

#[test]
fn a_corpus_must_parse_or_must_not_and_leaves_some_alternatives_unused() {
    let folder =
        folder_of(&[("a", "[x, x]"), ("more/b", "[x,\n x y]"), (".hidden", "?"), ("bad/c", "[,]"), ("bad/d", "[x]")]);
    let result = test_in(&folder, &["DIR", "--reject", "DIR/bad"]);
    assert_eq!(result.status, 1);
    expect![[r#"
        failed: DIR/more/b:2:4: Expected `,` or `]`, not `y`.
           x y]
             ^
        failed: DIR/bad/d: The grammar accepts this text, which must be rejected.

        unused: -:1:14: `( item ( "," item )* )?` left out in `list`
        unused: -:2:16: `"y"` in `item`
        unused: -:2:22: `list` in `item`

        -: 2 passed, 2 failed; the corpus uses 5 of 8 alternatives
    "#]]
    .assert_eq(&result.out.replace('\\', "/"));
    let json = test_in(&folder, &["DIR/a", "--reject", "DIR/bad/c", "--format", "json"]);
    assert_eq!(json.status, 0);
    expect![[r#"
        {"passed":2,"failed":0,"failures":[],"coverage":{"alternatives":8,"unused":[{"line":1,"column":14,"message":"`( item ( \",\" item )* )?` left out in `list`"},{"line":2,"column":16,"message":"`\"y\"` in `item`"},{"line":2,"column":22,"message":"`list` in `item`"}]},"disagreements":[],"problems":[],"generated":null,"notes":[],"doubts":[]}
    "#]].assert_eq(&json.out);
}

#[test]
fn a_call_that_cannot_work_says_why() {
    let folder = folder_of(&[("empty/.keep", "")]);
    let calls: [&[&str]; 7] = [
        &[],
        &["DIR/empty"],
        &["DIR/none"],
        &["--against", ""],
        &["--against", "parse 'open"],
        &["--against", "parse < {}"],
        &["--against", "no-such-parser {}"],
    ];
    let said = calls.map(|call| test_in(&folder, call)).map(|result| format!("{} {}", result.status, result.err));
    expect![[r#"
        2 error: there is nothing to test; name files or folders of texts, or a parser with --against
        2 error: there is no file in DIR/empty
        2 error: cannot read DIR/none: no such file or directory
        2 error: the command of --against is empty
        2 error: the command of --against has a quote that is never closed
        2 error: the command runs with no shell, so `<` would be an argument; write sh -c '…' if you need one
        2 error: cannot start `no-such-parser`: no such file or directory
    "#]]
    .assert_eq(&said.concat().replace(folder.path().to_str().unwrap(), "DIR"));
}

/// Our own `parse` is the parser, with a grammar of its own.
#[test]
fn a_parser_is_given_a_file_or_its_standard_input() {
    let folder = folder_of(&[("same.grammar", LIST), ("other one.grammar", &LIST.replace(")*)?", ")* \",\"?)?"))]);
    let against = |grammar: &str, input: &str| {
        let command = format!("'{BINARY}' parse 'DIR/{grammar}.grammar' --text --file {input}");
        test_in(&folder, &["--against", &command, "--count", "150", "--format", "json"])
    };
    assert_eq!(against("same", "{}").status, 0);
    let (by_file, by_input) = (against("other one", "{}"), against("other one", "-"));
    assert_eq!((by_file.status, &by_file.out), (1, &by_input.out));
    expect![[r#"[{"text":"[x,]","grammar":false,"parser":true,"rule":"list","line":1,"column":10,"message":"The parser accepts `[x,]`, which `list` does not allow. Expected `[`, `x` or `y`, not `]`.","alike":[],"path":null}]"#]].assert_eq(&by_file.json()["disagreements"].to_string());
}

#[cfg(unix)]
#[test]
fn a_parser_that_gives_no_verdict_is_reported_as_that() {
    let folder = folder_of(&[]);
    for (command, kind) in [("sleep 60", "timeout"), ("sh -c 'kill -SEGV $$'", "crash"), ("yes", "flood")] {
        let timeout = if kind == "timeout" { "0.2" } else { "60" };
        let result = test_in(&folder, &["--against", command, "--timeout", timeout, "--format", "json"]);
        assert_eq!((result.status, fields(&result.json()["problems"], "kind")), (1, vec![kind.into()]));
        assert_eq!(result.json()["disagreements"], serde_json::json!([]));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_process_or_file_is_left_even_by_an_interrupt() {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    let wait_until = |is_done: &dyn Fn() -> bool| {
        assert!((0..6_000).any(|_| is_done() || {
            std::thread::sleep(Duration::from_millis(10));
            false
        }))
    };
    for (ending, is_interrupted) in [("exit 1", false), ("wait", true)] {
        let folder = folder_of(&[("list.grammar", LIST), ("tmp/.keep", ""), ("started", "")]);
        let script = format!("sh -c 'touch \"$TMPDIR/own\"; sleep 600 & echo $! >> started; {ending}'");
        let mut command = Command::new(BINARY);
        command.args(["test", "list.grammar", "--against", &script, "--timeout", "600", "--count", "0"]);
        command
            .current_dir(&folder)
            .env("TMPDIR", folder.path().join("tmp"))
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut tester = command.spawn().unwrap();
        let started = || fs::read_to_string(folder.path().join("started")).unwrap();
        wait_until(&|| !started().is_empty());
        if is_interrupted {
            Command::new("sh").args(["-c", &format!("kill -INT {}", tester.id())]).status().unwrap();
        }
        assert_eq!(tester.wait().unwrap().code(), Some(if is_interrupted { 130 } else { 1 }));
        // One that nobody has reaped yet has no command line.
        let runs = |id: &str| fs::read(format!("/proc/{id}/cmdline")).is_ok_and(|line| line.starts_with(b"sleep"));
        wait_until(&|| !started().lines().any(runs));
        assert_eq!(fs::read_dir(folder.path().join("tmp")).unwrap().count(), 1);
    }
}
