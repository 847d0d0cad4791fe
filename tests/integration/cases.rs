//! Each grammar under `tests/cases` against the answer beside it.
//!
//! An answer holds part of the output of `sets`, and may hold `diagnostics` that must be reported, codes
//! that must be `absent`, and `partial` where it lists only some of the rules. With `mayAsk`, it is enough that the
//! directives which the file's doubts offer lead to the answer. `encoding` is that of a file that is not UTF-8.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{case_files, fields, items, items_if_any, scaled, shell};

fn strings(value: &Value) -> BTreeSet<String> {
    items(value).map(|item| item.as_str().unwrap().to_string()).collect()
}

/// The first thing in which the file differs from its answer.
fn difference(file: &[u8], answer: &Value) -> Option<String> {
    let codes = BTreeSet::from_iter(fields(&diagnostics(file), "code"));
    // An answer leaves out the keys that it has nothing to say about.
    let listed = |key: &str| answer.get(key).map(strings).unwrap_or_default();
    let needed = listed("diagnostics");
    if !codes.is_superset(&needed)
        || !codes.is_disjoint(&listed("absent"))
        || codes.contains("syntax") != needed.contains("syntax")
    {
        return Some(format!("the codes are {codes:?}"));
    }
    let sets = shell("sets - --format json", file).json();
    if let Some(key) = ["start", "ll1"].into_iter().find(|key| !answer[key].is_null() && sets[key] != answer[key]) {
        return Some(format!("{key} is {}", sets[key]));
    }
    let names_in = |json: &Value| BTreeSet::from_iter(fields(&json["nonterminals"], "name"));
    let names = names_in(&sets);
    if answer["nonterminals"].is_array() && answer["partial"] != true && names != names_in(answer) {
        return Some(format!("the rules are {names:?}"));
    }
    items_if_any(&answer["nonterminals"]).find_map(|expected| {
        let Some(row) = items(&sets["nonterminals"]).find(|row| row["name"] == expected["name"]) else {
            return Some(format!("there is no rule {}", expected["name"]));
        };
        let is_same = |(key, value): (&String, &Value)| {
            if value.is_array() { strings(value) == strings(&row[key]) } else { *value == row[key] }
        };
        (!expected.as_object().unwrap().iter().all(is_same)).then(|| format!("{row} is not {expected}"))
    })
}

fn diagnostics(file: &[u8]) -> Value {
    shell("check - --format json", file).json()[0]["diagnostics"].take()
}

/// Whether answering one of the file's doubts makes it give its answer.
fn is_one_directive_away(file: &[u8], answer: &Value) -> bool {
    items(&diagnostics(file)).flat_map(|doubt| items_if_any(&doubt["readings"])).any(|reading| {
        let lines: String = items(&reading["directives"]).map(|line| format!("{}\n", line.as_str().unwrap())).collect();
        difference(&[lines.as_bytes(), file].concat(), answer).is_none()
    })
}

#[test]
fn every_case_gives_its_answer() {
    assert!(case_files().len() > 100);
    for path in case_files() {
        let file = std::fs::read(&path).unwrap();
        let answer: Value =
            serde_json::from_slice(&std::fs::read(path.with_extension("grammar.json")).unwrap()).unwrap();
        if let Some(difference) = difference(&file, &answer) {
            assert!(
                answer["mayAsk"] == true && is_one_directive_away(&file, &answer),
                "{}: {difference}",
                path.display()
            );
        }
    }
}

#[test]
fn what_show_prints_has_the_same_sets_and_needs_no_assumption() {
    let mut files = case_files();
    fastrand::Rng::with_seed(1).shuffle(&mut files);
    for path in &files[..scaled(files.len())] {
        let (file, path) = (std::fs::read(path).unwrap(), path.display());
        let (shown, sets) = (shell("show -", &file), shell("sets - --format json", &file).json());
        let again = shell("sets - --format json", &shown.out);
        let facts = |sets: &Value| {
            let of_rule = |row: &Value| {
                (row["name"].clone(), row["nullable"].clone(), strings(&row["first"]), strings(&row["follow"]))
            };
            items(&sets["nonterminals"]).map(of_rule).collect::<Vec<_>>()
        };
        assert_eq!(facts(&again.json()), facts(&sets), "{path}");
        assert!(again.err.is_empty() && items(&again.json()["assumed"]).all(|it| it["pinned"] == true), "{path}");
    }
}
