//! Bad calls, and output that nobody reads.

use std::process::{Command, Stdio};

use expect_test::expect;

use super::DANGLING_ELSE;
use crate::support::{BINARY, shell};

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
        error: there is no grammar file in server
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
