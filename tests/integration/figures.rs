//! What we write for Graphviz and LaTeX, given to the real programs. Without them these tests pass at once, except in CI.

use std::fs;
use std::process::Command;

use crate::support::{run, shell};

/// Each terminal is special to LaTeX, forest, DOT or XML.
const GRAMMAR: &str = r##"a_b -> a_b "_" x | x
x -> "%" | '"' | "<" x ">" | "[" "," "]" | "{" "=" "}" | "&" "#" "$" | "\\" "^" "~" | "|" | ε
"##;
const SENTENCE: &str = r#"% _ " _ < [ , ] > _ { = } _ & # $ _ \ ^ ~ _ | _"#;

fn printed(line: &str) -> String {
    let arguments = Vec::from_iter(line.split(' ').map(|word| if word == "SENTENCE" { SENTENCE } else { word }));
    let result = run(&arguments, GRAMMAR);
    assert_eq!((result.status, result.out.is_empty()), (0, false), "{line}: {}{}", result.out, result.err);
    result.out
}

/// What the program prints, and its errors. It must succeed.
fn accepted_by(program: &str, arguments: &[&str], text: &str) -> Option<(String, String)> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("input"), text).unwrap();
    let result = Command::new(program).args(arguments).arg("./input").current_dir(folder.path()).output();
    assert!(result.is_ok() || std::env::var_os("CI").is_none(), "CI must have {program}");
    let output = result.inspect_err(|_| eprintln!("skipped: there is no {program}")).ok()?;
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{out}{err}");
    Some((out, err))
}

#[test]
fn graphviz_draws_every_terminal() {
    for line in ["parse - --input SENTENCE --format dot", "automaton - --method slr --format dot"] {
        let Some((svg, warnings)) = accepted_by("dot", &["-Tsvg"], &printed(line)) else { return };
        assert_eq!(warnings, "");
        for terminal in ["_", "%", "&quot;", "&lt;", "&amp;", "{", "|"] {
            let is_drawn = |quote: &str| svg.contains(&format!(">{quote}{terminal}{quote}</text>"));
            assert!(["", "&quot;", "&#39;"].into_iter().any(is_drawn), "{line} lacks {terminal}");
        }
    }
}

#[test]
fn latex_sets_every_table_and_figure() {
    let document = |preamble: &str, lines: &[&str]| {
        let parts = Vec::from_iter(lines.iter().map(|line| printed(line)));
        format!("\\documentclass{{article}}\n{preamble}\\begin{{document}}\n{}\\end{{document}}\n", parts.join("\n"))
    };
    let tables = [
        "show - --format latex",
        "sets - --steps --format latex",
        "sets - --predict --format latex",
        "table - --format latex",
        "table - --method slr --format latex",
        "classes - --format latex",
        "parse - --input SENTENCE --derivation leftmost --format latex",
        "parse - --input SENTENCE --cyk --format latex",
    ];
    let figures = ["parse - --input SENTENCE --format forest", "automaton - --method slr --format tikz"];
    for text in [document("", &tables), document("\\usepackage{forest, tikz, adjustbox}\n", &figures)] {
        let Some((log, _)) = accepted_by("pdflatex", &["-interaction=nonstopmode", "-halt-on-error"], &text) else {
            return;
        };
        assert!(log.contains("Output written") && !log.contains("Missing character"), "{log}");
    }
}

#[test]
fn graphviz_takes_a_state_of_many_items_and_one_with_a_very_long_item() {
    let many = Vec::from_iter((0..400).map(|n| format!("a \"{}\" b{n}", "&é".repeat(6)))).join(" | ");
    let long = Vec::from_iter((0..1500).map(|n| format!("\"é&{n}_of_many\""))).join(" | ");
    for (state, grammar) in [(0, format!("S -> {many}\n")), (3, format!("S -> A B\nA -> a\nB -> {long}\n"))] {
        let text = shell(&format!("automaton - --state {state} --format dot"), grammar).out;
        assert!(text.len() > 17_000, "{text}");
        let Some((svg, _)) = accepted_by("dot", &["-Tsvg"], &text) else { return };
        assert_eq!(svg.matches('é').count(), text.matches('é').count());
    }
}

#[test]
fn every_latex_table_fits_on_the_page() {
    let keywords = Vec::from_iter((0..70).map(|n| format!("KEYWORD_{n} Tail")));
    let wide =
        format!("S -> {} | A_{}\nTail -> S | 字 | KEYWORD_1 | ε\n", keywords.join(" | "), "very_long_".repeat(12));
    let lines = [
        "table examples/json.grammar",
        "table examples/json.grammar --method lalr",
        "table examples/expression.grammar",
        "automaton examples/calculator.y",
        "parse examples/expression.grammar --input (id+id)*id+id*(id+id+id)*id+(id) --trace --cyk",
        "show -",
        "sets - --steps",
        "sets - --predict",
        "table -",
        "classes -",
    ];
    let tables = lines.map(|line| shell(&format!("{line} --format latex"), &wide).out);
    assert!(tables.iter().all(|table| table.contains("\\end{tabular}")));
    // The textbook's table is set smaller, and stays in one piece.
    assert_eq!(tables[2].matches("\\begin{tabular}").count(), 1);
    // The last column has its heading and its cell, in one band only.
    assert_eq!(tables[8].matches("\\texttt{KEYWORD\\_69").count(), 2);
    for size in ["10pt", "11pt", "12pt"] {
        let text = format!(
            "\\documentclass[{size}]{{article}}\n\\begin{{document}}\n{}\\end{{document}}\n",
            tables.join("\n")
        );
        let Some((log, _)) = accepted_by("pdflatex", &["-interaction=nonstopmode", "-halt-on-error"], &text) else {
            return;
        };
        assert!(log.contains("Output written") && !log.contains("Overfull"), "{log}");
    }
}
