//! What each command prints, and its exit status.

mod check;
mod compare;
mod course;
mod documents;
mod failures;
mod licenses;
mod limits;
mod lr;
mod repairs;
mod rewrite;
mod sentences;
mod sets;
mod testing;
mod writing;

use expect_test::Expect;

use crate::support::shell;

const DANGLING_ELSE: &str = "S -> if c S Else | x\nElse -> else S | ε\n";
const MARKS: &str = "a_b -> \"|\" | \"&\" | \",\" | \"=x\" | \"`\" | \"\\\\\" | ε\n";

/// The exit status, standard output and standard error.
fn check(line: &str, input: &str, expected: Expect) {
    let result = shell(line, input);
    expected.assert_eq(&format!("exit {}\n{}{}", result.status, result.out.replace('\r', ""), result.err));
}
