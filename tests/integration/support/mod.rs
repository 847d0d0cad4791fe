pub mod client;
mod effort;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

pub use effort::scaled;
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_grammar-lsp");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The grammar files under `tests/cases`, each of which has its answer beside it.
pub fn case_files() -> Vec<PathBuf> {
    let entries = |folder: PathBuf| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        entries(project("tests/cases")).flat_map(entries).filter(|path| path.extension().unwrap() != "json").collect();
    files.sort();
    files
}

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}{}", self.out, self.err))
    }
}

/// Once in some thousand starts, Wine fails to make a process, before any of its code has run.
fn spawn(command: &mut Command) -> Child {
    const WINDOWS_INTERNAL_ERROR: i32 = 1359;
    for _ in 0..3 {
        match command.spawn() {
            Err(error) if error.raw_os_error() == Some(WINDOWS_INTERNAL_ERROR) => {}
            result => return result.unwrap(),
        }
    }
    command.spawn().unwrap()
}

/// Runs the binary in the project's folder with `input` on standard input. No run may panic.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut command = Command::new(BINARY);
    command.args(arguments).current_dir(project("")).env_remove("CLICOLOR_FORCE");
    let mut child = spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()));
    // A command that needs no input may have ended already.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let status = output.status.code().filter(|status| (0..=2).contains(status));
    Run { status: status.unwrap_or_else(|| panic!("{arguments:?} ended with {}: {err}", output.status)), out, err }
}

/// `run`, with the arguments apart by spaces.
pub fn shell(line: &str, input: impl AsRef<[u8]>) -> Run {
    run(&line.split(' ').collect::<Vec<_>>(), input)
}

/// The elements of a list. A missing key fails the test, and does not pass for an empty list.
#[track_caller]
pub fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}")).iter()
}

/// The elements of a list that the protocol allows to be null or left out.
pub fn items_if_any(value: &Value) -> impl Iterator<Item = &Value> {
    (!value.is_null()).then(|| items(value)).into_iter().flatten()
}

/// One string field of each element.
#[track_caller]
pub fn fields(value: &Value, key: &str) -> Vec<String> {
    items(value).map(|item| item[key].as_str().unwrap_or_else(|| panic!("no text at {key}: {item}")).into()).collect()
}
