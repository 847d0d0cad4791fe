//! What the server gives the analysis panel. The page's own behaviour is tested in `editors/vscode/test`.

use serde_json::{Value, json};

use crate::support::client::{Client, URI};
use crate::support::shell;

fn parts(client: &mut Client, view: Value) -> Value {
    client.request("grammar/pageParts", json!({"uri": URI, "view": view}))
}

fn ring(rules: usize) -> String {
    (0..rules).map(|n| format!("rule{n} -> x rule{} | y\n", (n + 1) % rules)).collect()
}

#[test]
fn a_small_grammar_opens_on_its_sets_and_table_and_a_large_one_on_a_rule() {
    let small = parts(&mut Client::with(&ring(5)), json!({"name": ""}));
    assert!(small["name"] == "sets" && small["slots"]["sets"].is_string() && small["slots"]["table"].is_string());
    let large = parts(&mut Client::with(&ring(100)), json!({"name": ""}));
    assert!(large["name"] == "rule" && large["slots"]["sets"].is_null());
}

#[test]
fn the_rule_shown_is_the_one_at_or_near_the_cursor() {
    let mut client = Client::with("A -> B C\n\n# About B.\nB -> b\n   | c\nC -> d\n\n");
    let mut shown = |line: usize| {
        let rule = parts(&mut client, json!({"name": "rule", "cursorLine": line}))["slots"]["rule"].take();
        rule.as_str().unwrap().split('"').nth(3).unwrap().to_string()
    };
    assert_eq!([0, 1, 2, 3, 4, 5, 7].map(&mut shown), ["A", "A", "B", "B", "B", "C", "C"]);
}

#[test]
fn a_copy_is_what_the_command_prints() {
    let text = "S -> a S | \"=b\" | ε\n";
    let mut client = Client::with(text);
    for (table, command) in [("sets", "sets"), ("ll1", "table")] {
        for format in ["markdown", "csv", "latex"] {
            let key = json!({"copy": [table, format]}).to_string();
            let copied = parts(&mut client, json!({"name": "sets", "details": [key]}))["details"][&key].take();
            assert_eq!(copied, shell(&format!("{command} - --format {format}"), text).out);
        }
    }
}

#[test]
fn the_status_has_the_places_of_what_it_counts() {
    let places = |text: &str| {
        let mut client = Client::with(text);
        let status = client.request("grammar/status", json!({"uri": URI}));
        client.marked(status["places"].as_array().unwrap().iter())
    };
    assert_eq!(places("S -> a | a b | L\nL -> L x | y"), "S -> a | «a b» | L\nL -> «L» x | y");
    assert_eq!(places("S -> a"), "S -> a");
}

#[test]
fn the_panel_draws_the_rules_near_the_cursor_or_those_that_match() {
    let mut client = Client::with(&ring(2000));
    let mut drawn = |view: Value| {
        let parts = parts(&mut client, view);
        let figures = parts["slots"]["diagrams"].as_str().unwrap().split("<figure data-rule=\"").skip(1);
        figures.map(|figure| figure.split('"').next().unwrap().to_string()).collect::<Vec<_>>()
    };
    let near = drawn(json!({"cursorLine": 1234}));
    assert!(near.len() == 150 && near.contains(&"rule1234".to_string()));
    assert_eq!(drawn(json!({"filter": "LE1999"})), ["rule1999"]);
}
