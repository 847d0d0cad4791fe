//! The notices of the libraries, beside what cargo itself says is linked.

use std::collections::BTreeSet;

use crate::support::shell;

/// None of these asks for more than that its notice is passed on. Read any other before you add it.
const KNOWN_LICENCES: &str = "MIT Apache-2.0 LLVM-exception BSD-3-Clause 0BSD Unicode-3.0 Unlicense Zlib";

/// The libraries that the list at the top names, each with its licence.
fn listed(notices: &str) -> Vec<(&str, &str)> {
    let lines = notices.lines().skip(2).take_while(|line| !line.is_empty());
    lines.map(|line| line.trim().split_once(" (").unwrap()).collect()
}

#[test]
fn every_library_has_a_text_under_a_licence_that_we_know() {
    let result = shell("licenses", "");
    assert_eq!((result.status, result.err.as_str()), (0, ""));
    let sections = Vec::from_iter(result.out.split(&format!("\n{}\n", "=".repeat(78))).skip(1));
    let with_text = BTreeSet::from_iter(sections.iter().step_by(2).flat_map(|names| names.split(", ")));
    assert!(with_text.contains("ropey") && result.out.contains("TERMS AND CONDITIONS FOR USE"));
    for (library, rest) in listed(&result.out) {
        let (licence, remark) = rest.rsplit_once(')').unwrap();
        assert!(with_text.contains(library.split(' ').next().unwrap()) || remark.contains("Apache-2.0"), "{library}");
        let names = licence.split([' ', '/', '(', ')']).filter(|word| !["", "OR", "AND", "WITH"].contains(word));
        names.for_each(|name| assert!(KNOWN_LICENCES.split(' ').any(|known| known == name), "{library}: {name}"));
    }
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
#[ignore = "downloads the packages of the whole workspace: CI runs it"]
fn the_list_has_every_library_whose_code_is_in_the_binary() {
    use crate::support::{BINARY, items, project};
    let arguments = ["metadata", "--locked", "--format-version", "1", "--filter-platform", "x86_64-unknown-linux-gnu"];
    let output = std::process::Command::new(env!("CARGO")).args(arguments).current_dir(project("")).output().unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    // The messages of a library's panics hold the paths of its source. Those under /rust/deps are part of the standard library.
    let binary = String::from_utf8_lossy(&std::fs::read(BINARY).unwrap()).into_owned();
    let notices = shell("licenses", "").out;
    let (listed, mut found) = (listed(&notices), 0);
    for package in items(&metadata["packages"]).filter(|package| !package["source"].is_null()) {
        let [name, version] = ["name", "version"].map(|key| package[key].as_str().unwrap());
        if binary.match_indices(&format!("/{name}-{version}/src/")).any(|(at, _)| !binary[..at].ends_with("/rust/deps"))
        {
            assert!(listed.iter().any(|(library, _)| *library == format!("{name} {version}")), "{name}");
            found += 1;
        }
    }
    assert!(found > 30, "only {found} libraries were seen in the binary");
}
