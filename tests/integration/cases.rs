//! Each grammar under `tests/cases` against the answer beside it.
//!
//! An answer holds part of the output of `sets`, and may hold `diagnostics` that must be reported, codes
//! that must be `absent`, and `partial` where it lists only some of the rules.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{case_files, fields, items, run};

fn strings(value: &Value) -> BTreeSet<String> {
    items(value).map(|item| item.as_str().unwrap().to_string()).collect()
}

#[test]
fn every_case_gives_its_answer() {
    assert!(case_files().len() > 50);
    for file in case_files() {
        let path = file.to_str().unwrap();
        let answer: Value = serde_json::from_slice(&std::fs::read(format!("{path}.json")).unwrap()).unwrap();
        let codes = BTreeSet::from_iter(fields(
            &run(&["check", path, "--format", "json"], "").json()[0]["diagnostics"],
            "code",
        ));
        let needed = strings(&answer["diagnostics"]);
        assert!(codes.is_superset(&needed) && codes.is_disjoint(&strings(&answer["absent"])), "{path}: {codes:?}");
        assert_eq!(codes.contains("syntax"), needed.contains("syntax"), "{path}");

        let sets = run(&["sets", path, "--format", "json"], "").json();
        for key in ["start", "ll1"].into_iter().filter(|key| !answer[key].is_null()) {
            assert_eq!(sets[key], answer[key], "{path}: {key}");
        }
        if answer["nonterminals"].is_array() && answer["partial"] != true {
            assert_eq!(fields(&sets["nonterminals"], "name"), fields(&answer["nonterminals"], "name"), "{path}");
        }
        for expected in items(&answer["nonterminals"]) {
            let row = items(&sets["nonterminals"]).find(|row| row["name"] == expected["name"]).unwrap();
            for (key, value) in expected.as_object().unwrap() {
                assert!(
                    if value.is_array() { strings(value) == strings(&row[key]) } else { *value == row[key] },
                    "{path}: {key} of {row}"
                );
            }
        }
    }
}
