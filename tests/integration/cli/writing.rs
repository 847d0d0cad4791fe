//! What `--write` does to a file on disk.

use std::fs;
#[cfg(unix)]
use std::process::Command;

#[cfg(unix)]
use crate::support::BINARY;
use crate::support::run;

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
    assert!(fix_with_a_full_disk(&file).contains("it is unchanged"));
    assert_eq!(fs::read_to_string(&file).unwrap(), text);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn write_keeps_hard_links() {
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("a.grammar"), folder.path().join("b.grammar"));
    fs::write(&file, "S    ->    a\n").unwrap();
    fs::hard_link(&file, &link).unwrap();
    assert_eq!(run(&["format", file.to_str().unwrap(), "--write"], "").status, 0);
    assert_eq!(fs::read_to_string(link).unwrap(), "S -> a\n");
}

#[cfg(unix)]
#[test]
fn write_keeps_the_owner_and_the_permissions() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    fs::write(&file, "S    ->    a\n").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o664)).unwrap();
    // Only root can give a file away. For anyone else, this tests the permissions alone.
    let _ = chown(&file, Some(1234), Some(5678));
    let identity = || fs::metadata(&file).map(|metadata| (metadata.uid(), metadata.gid(), metadata.mode())).unwrap();
    let before = identity();
    assert_eq!(run(&["format", file.to_str().unwrap(), "--write"], "").status, 0);
    assert_eq!((identity(), fs::read_to_string(&file).unwrap()), (before, "S -> a\n".into()));
}

#[cfg(unix)]
#[test]
fn a_failed_write_in_place_puts_the_old_text_back() {
    let folder = tempfile::tempdir().unwrap();
    // The old text is just within the size limit of one block, and the repaired one is past it.
    let (file, text) = (folder.path().join("a.grammar"), format!("L -> L x | y\n# {}\n", "p".repeat(494)));
    fs::write(&file, &text).unwrap();
    fs::hard_link(&file, folder.path().join("b.grammar")).unwrap();
    assert!(fix_with_a_full_disk(&file).contains("it is unchanged"));
    assert_eq!(fs::read_to_string(&file).unwrap(), text);
}

/// A size limit stops the write partway, as a full disk would. Returns what the failed command says.
#[cfg(unix)]
fn fix_with_a_full_disk(file: &std::path::Path) -> String {
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" fix \"$1\" --write";
    let output = Command::new("sh").args(["-c", script, BINARY]).arg(file).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    String::from_utf8_lossy(&output.stderr).into()
}

#[cfg(unix)]
#[test]
fn a_save_that_comes_between_the_read_and_the_write_is_kept() {
    use std::io::Read;
    use std::process::Stdio;
    for is_linked in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.grammar");
        fs::write(&file, format!("L -> L x | y\n# {}\n", "padding ".repeat(100_000))).unwrap();
        if is_linked {
            fs::hard_link(&file, folder.path().join("b.grammar")).unwrap();
        }
        let mut command = Command::new(BINARY);
        command.arg("fix").arg(&file).args(["--write", "--steps"]).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        // The steps come before the write and are more than a pipe holds, so the command waits here.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        fs::write(&file, "S -> saved\n").unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("something else has saved it"));
        assert_eq!((output.status.code(), fs::read_to_string(&file).unwrap()), (Some(2), "S -> saved\n".into()));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1 + usize::from(is_linked));
    }
}

#[test]
fn a_report_does_not_replace_the_grammar_under_another_name() {
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("a.grammar"), folder.path().join("a.html"));
    fs::write(&file, "S -> a\n").unwrap();
    fs::hard_link(&file, &link).unwrap();
    assert_eq!(run(&["report", file.to_str().unwrap(), "--output", link.to_str().unwrap()], "").status, 2);
    assert_eq!(fs::read_to_string(file).unwrap(), "S -> a\n");
}

/// `script` gives the command a terminal.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs script from util-linux: CI runs it"]
fn no_escape_character_of_a_grammar_reaches_a_terminal() {
    let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    fs::write(
        &file,
        "# \x1b]0;title\x07\nS -> S '\x1b]x' | A | '\u{9b}y' | A z\nA -> '\x1b]x' | ε\nFIRST(A) = { \x1b]q }\n",
    )
    .unwrap();
    let commands = "check;show;sets --steps;sets --format csv;sets --format json;table;table --method lalr --format markdown;\
        automaton --format dot;classes;fix;fix --steps;format;transform --to chomsky;generate --text;mark;diagram;report;\
        parse --input \u{9b}y --trace;parse --input \u{9b}y --format json;parse --input z --derivation leftmost";
    for command in commands.split(';') {
        let line = format!("'{BINARY}' {command} '{}'", file.display());
        let mut script = Command::new("script");
        let output = script.args(["-qc", &line, "/dev/null"]).env("CLICOLOR_FORCE", "1").output().unwrap();
        let shown = String::from_utf8_lossy(&output.stdout);
        assert!(shown.len() > 10 && !shown.contains("Usage:"), "{command}: {shown}");
        assert!(!shown.contains("\x1b]") && !shown.contains(['\x07', '\u{9b}']), "{command}: {shown:?}");
    }
}

#[test]
fn a_report_does_not_replace_an_import() {
    let folder = tempfile::tempdir().unwrap();
    let [main, import, link] = ["M.g4", "I.g4", "I.html"].map(|name| folder.path().join(name));
    fs::write(&main, "grammar M;\nimport I;\ns : t ;\n").unwrap();
    fs::write(&import, "grammar I;\nt : 'a' ;\n").unwrap();
    fs::hard_link(&import, &link).unwrap();
    for page in [&import, &link] {
        assert_eq!(run(&["report", main.to_str().unwrap(), "--output", page.to_str().unwrap()], "").status, 2);
    }
    assert!(fs::read_to_string(import).unwrap().starts_with("grammar I;"));
}
