//! A grammar's rules, for a solution sheet.

use serde_json::{Value, json};

use super::terminal::padding;
use crate::base::prose::printable;
use crate::explain::listing::ListedRule;
use crate::explain::tables::{Cell, Grid};
use unicode_width::UnicodeWidthStr;

pub fn text(rules: &[ListedRule]) -> String {
    let width = rules.iter().map(|rule| rule.name.width()).filter(|&width| width <= 32).max().unwrap_or(0);
    let mut out = String::new();
    for rule in rules {
        for (index, bodies) in rule.lines().enumerate() {
            let (head, sign) = if index == 0 { (rule.name.as_str(), '→') } else { ("", '|') };
            out += &printable(&format!("{head}{} {sign} {}", padding(head, width), bodies.join(" | ")));
            out.push('\n');
        }
    }
    out
}

pub fn markdown(rules: &[ListedRule]) -> String {
    let text = text(rules);
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).fold(2, usize::max) + 1);
    format!("{fence}text\n{text}{fence}\n")
}

pub fn grid(rules: &[ListedRule]) -> Grid {
    let rows = rules
        .iter()
        .flat_map(|rule| rule.alternatives.iter().map(|body| vec![Cell::symbol(&rule.name), Cell::symbol(body)]));
    Grid::titled(&["Rule", "Alternative"], rows.collect())
}

pub fn json(rules: &[ListedRule]) -> Value {
    rules.iter().map(|rule| json!({"name": rule.name, "alternatives": rule.alternatives})).collect()
}
