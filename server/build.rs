//! Gathers the notices of the libraries that this build links, into `notices.txt` in `OUT_DIR`.
//!
//! They are taken from the libraries' own packages at each build. So they fit the target and the lock file, cannot go
//! stale, and need no tool besides cargo, as `cargo install` requires.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// How the names start of the files that a licence may ask to be passed on.
const NOTICE_NAMES: [&str; 6] = ["licen", "unlicen", "copying", "copyright", "notice", "authors"];

/// What is in these is not compiled into a library.
const OTHER_FOLDERS: [&str; 5] = ["tests", "test", "testdata", "benches", "examples"];

/// This licence needs no line with the holder's name, so any copy of its text serves a package that has none.
const APACHE: &str = "Apache-2.0";

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Library {
    name: String,
    version: String,
    licence: String,
}

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=Cargo.lock\ncargo::rerun-if-changed=Cargo.toml");
    // The program is of use without them, so this fails only `licenses` and the scripts that package it.
    let notices = libraries().and_then(|libraries| notices(&libraries)).unwrap_or_else(|why| {
        let why = why.replace(['\r', '\n'], " ");
        println!("cargo::warning=The notices of the libraries are left out: {why}");
        println!("cargo::rustc-env=WHY_NO_NOTICES={why}");
        String::new()
    });
    fs::write(variable("OUT_DIR").join("notices.txt"), notices)
}

fn variable(name: &str) -> PathBuf {
    env::var_os(name).unwrap_or_default().into()
}

/// Macros and build scripts run on the builder's machine, and are not in the program.
fn libraries() -> Result<BTreeSet<Library>, String> {
    let tree = |flags: &[&str]| {
        let mut command = Command::new(variable("CARGO"));
        command.args(["tree", "--locked", "--edges", "normal,no-proc-macro", "--prefix", "none", "--color", "never"]);
        command.args(["--package", env!("CARGO_PKG_NAME"), "--format", "{p}|{l}|", "--target"]).arg(variable("TARGET"));
        let output = command.args(flags).output().map_err(|error| format!("cannot run cargo: {error}"))?;
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        if output.status.success() { Ok(out) } else { Err(format!("`cargo tree` failed: {err}")) }
    };
    // `cargo install` without `--locked` may have fetched other versions than those of the lock file.
    let listing = tree(&["--offline"]).or_else(|_| tree(&[]))?;
    let library = |line: &str| {
        let mut fields = line.split('|');
        let (name, version) = fields.next()?.split_once(" v")?;
        Some(Library { name: name.into(), version: version.into(), licence: fields.next()?.into() })
    };
    // The first line is this package.
    listing.lines().skip(1).map(|line| library(line).ok_or(format!("cannot read `{line}` from cargo"))).collect()
}

/// Each text once, below the libraries that have it.
fn notices(libraries: &BTreeSet<Library>) -> Result<String, String> {
    let mut texts: BTreeMap<String, (String, BTreeSet<&str>)> = BTreeMap::new();
    let mut out = String::from("grammar-lsp is built with these Rust libraries. Their notices follow.\n\n");
    let as_apache = format!("; it is used under {APACHE}, whose text is below");
    out += &format!("  The Rust standard library, with the libraries within it (MIT OR {APACHE}){as_apache}\n");
    for library @ Library { name, version, licence } in libraries {
        let mut files = notice_files(&source_of(library)?);
        // Where we may choose, we take the MIT licence, which is a tenth as long.
        if !licence.contains(" AND ") && files.iter().any(|file| lower_name(file).contains("-mit")) {
            files.retain(|file| !lower_name(file).contains("apache"));
        }
        if files.is_empty() && (!licence.contains(APACHE) || licence.contains(" AND ")) {
            return Err(format!("{name} {version} comes with no text of its licence"));
        }
        out += &format!("  {name} {version} ({licence}){}\n", if files.is_empty() { &as_apache } else { "" });
        for file in files {
            let bytes = fs::read(&file).map_err(|error| format!("cannot read the notice of {name}: {error}"))?;
            let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
            let words = Vec::from_iter(text.split_whitespace()).join(" ");
            texts.entry(words).or_insert((text, BTreeSet::new())).1.insert(name);
        }
    }
    let mut texts = Vec::from_iter(texts.into_values());
    texts.sort_by(|one, other| one.1.cmp(&other.1));
    for (text, names) in texts {
        let (rule, names) = ("=".repeat(78), Vec::from_iter(names).join(", "));
        out += &format!("\n{rule}\n{names}\n{rule}\n\n{}\n", text.trim_matches('\n'));
    }
    Ok(out)
}

/// Where cargo has unpacked the library, or where `cargo vendor` puts it.
fn source_of(Library { name, version, .. }: &Library) -> Result<PathBuf, String> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let registries = entries(&home.unwrap_or_default().join("registry/src"));
    let vendor = variable("CARGO_MANIFEST_DIR").join("vendor");
    let versioned = registries.iter().chain([&vendor]).map(|folder| folder.join(format!("{name}-{version}")));
    let found = versioned.chain([vendor.join(name)]).find(|folder| folder.join("Cargo.toml").is_file());
    found.ok_or(format!("the source of {name} {version} is neither in cargo's home nor in `vendor`"))
}

/// A library may have taken over code or data with a licence of its own, which then lies beside that.
fn notice_files(source: &Path) -> Vec<PathBuf> {
    let (mut files, mut pending) = (Vec::new(), entries(source));
    while let Some(path) = pending.pop() {
        let name = lower_name(&path);
        if path.is_dir() && !OTHER_FOLDERS.contains(&name.as_str()) {
            pending.extend(entries(&path));
        } else if NOTICE_NAMES.iter().any(|start| name.starts_with(start)) && !name.ends_with(".rs") {
            files.push(path);
        }
    }
    files.sort();
    files
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

fn lower_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}
