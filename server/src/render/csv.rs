//! CSV by RFC 4180, safe to open in a spreadsheet.

use crate::explain::tables::{Cell, Grid};

pub fn grid(grid: &Grid) -> String {
    std::iter::once(&grid.header)
        .chain(&grid.rows)
        .map(|cells| cells.iter().map(cell).collect::<Vec<_>>().join(",") + "\r\n")
        .collect()
}

fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Blank => String::new(),
        Cell::Label(label) => (*label).into(),
        Cell::Number(number) => number.to_string(),
        Cell::Symbols(names) => field(&names.join(" ")),
        Cell::Ways(ways) if ways.len() > 1 => field(&format!("conflict:\n{}", ways.join("\n"))),
        Cell::Ways(ways) => field(&ways.concat()),
    }
}

/// A spreadsheet runs `=x` as a formula and turns `007` into 7, unless an apostrophe marks it as text.
fn field(text: &str) -> String {
    let is_interpreted = text.trim_start().starts_with(|c: char| "=+-@'".contains(c) || c.is_ascii_digit())
        || text.starts_with(['\t', '\r']);
    let text = format!("{}{text}", if is_interpreted { "'" } else { "" });
    if text.contains([',', ';', '"', '\n', '\r', '\t']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
