//! The layers point one way. Their order is that of the modules in `lib.rs`.

use std::path::{Path, PathBuf};

use crate::support::project;

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let within = entries.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    within.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The product's lines of a file. Tests may use any layer to set up a grammar.
fn without_tests(path: &Path) -> String {
    let is_test = |name: &str| ["tests", "tests.rs", "testing.rs"].contains(&name);
    if path.strip_prefix(project("server")).unwrap().iter().any(|part| is_test(part.to_str().unwrap())) {
        return String::new();
    }
    let source = std::fs::read_to_string(path).unwrap();
    source.lines().take_while(|&line| line != "mod tests {").flat_map(|line| [line, "\n"]).collect()
}

/// What each `crate::` in the source names. A braced list comes out as the empty name, which is no layer.
fn layers_named(source: &str) -> impl Iterator<Item = &str> {
    source.split("crate::").skip(1).filter_map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next())
}

#[test]
fn a_layer_uses_only_those_before_it() {
    let root = std::fs::read_to_string(project("server/src/lib.rs")).unwrap();
    let modules = root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    let layers: Vec<&str> = modules.filter(|name| project("server/src").join(name).is_dir()).collect();
    let (mut uses, mut upwards) = (0, Vec::new());
    for (level, layer) in layers.iter().enumerate() {
        let folder = project("server/src").join(layer);
        for file in rust_files(&folder) {
            let source = without_tests(&file);
            for named in layers_named(&source) {
                uses += 1;
                if !layers[..=level].contains(&named) {
                    upwards.push(format!("{} uses crate::{named}", file.display()));
                }
            }
            let within = file.strip_prefix(&folder).unwrap();
            let depth = within.iter().count() - usize::from(within.ends_with("mod.rs"));
            if source.contains(&"super::".repeat(depth + 1)) {
                upwards.push(format!("{} leaves its layer by `super`", file.display()));
            }
        }
    }
    assert!(uses > layers.len());
    assert_eq!(upwards, [""; 0]);

    let manual = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    let rows = manual.lines().filter_map(|line| Some(line.strip_prefix("| `")?.split_once("` |")?.0));
    assert_eq!(Vec::from_iter(rows.take(layers.len())), layers, "the table in docs/architecture.md");
}
