//! CSV by RFC 4180, safe to open in a spreadsheet.

use crate::explain::tables::{Cell, Grid};

pub fn grid(grid: &Grid) -> String {
    rows(grid, grid.header.len())
}

/// One below the other, with a row of empty fields between them. Every row has the same number of fields, since many
/// readers of CSV refuse a file in which they differ.
pub fn grids(grids: &[Grid]) -> String {
    let grids = Vec::from_iter(grids.iter().filter(|grid| !grid.is_digest));
    let width = grids.iter().map(|grid| grid.header.len()).max().unwrap_or(0);
    Vec::from_iter(grids.iter().map(|grid| rows(grid, width))).join(&row(&[], width))
}

fn rows(grid: &Grid, width: usize) -> String {
    std::iter::once(&grid.header).chain(&grid.rows).map(|cells| row(cells, width)).collect()
}

fn row(cells: &[Cell], width: usize) -> String {
    let mut fields = Vec::from_iter(cells.iter().map(cell));
    fields.resize(width.max(cells.len()), String::new());
    fields.join(",") + "\r\n"
}

fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Blank => String::new(),
        Cell::Label(label) => (*label).into(),
        Cell::Number(number) => number.to_string(),
        Cell::Symbols(names) | Cell::Set(names) => field(&names.join(" ")),
        Cell::Ways(ways) | Cell::Productions(_, ways) if ways.len() > 1 => {
            field(&format!("conflict:\n{}", ways.join("\n")))
        }
        Cell::Ways(ways) | Cell::Productions(_, ways) => field(&ways.concat()),
    }
}

/// An apostrophe in front marks a field as text.
fn field(text: &str) -> String {
    let text = format!("{}{text}", if is_reinterpreted(text) { "'" } else { "" });
    if text.contains([',', ';', '"', '\n', '\r', '\t']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// The two truth values in the languages that spreadsheets most often speak.
const TRUTH_VALUES: &str = "true false wahr falsch vrai faux verdadero falso vero verdadeiro waar onwaar истина ложь";
const MONTHS: &str = "january february march april may june july august september october november december";

/// Whether a spreadsheet would take the text for a formula, a number, a truth value, an error or a date.
fn is_reinterpreted(text: &str) -> bool {
    let word = text.trim().to_lowercase();
    let is_formula =
        word.starts_with(['=', '+', '-', '@', '\'', '＝', '＋', '－', '＠']) || text.starts_with(['\t', '\r']);
    // This takes in `.5`, `(1)`, `$5` and `50%`.
    let is_number = word.chars().find(|c| c.is_alphanumeric()).is_some_and(char::is_numeric);
    let is_error = word == "#n/a" || (word.len() > 2 && word.starts_with('#') && word.ends_with(['!', '?']));
    // `mar1` and `Dec 2` become dates.
    let (letters, rest) = word.split_at(word.find(|c: char| !c.is_alphabetic()).unwrap_or(word.len()));
    let is_date = letters.len() >= 3
        && rest.contains(char::is_numeric)
        && MONTHS.split(' ').any(|month| month.starts_with(letters));
    is_formula || is_number || is_error || is_date || TRUTH_VALUES.split(' ').any(|value| value == word)
}

#[cfg(test)]
mod tests {
    use super::field;

    #[test]
    fn what_a_spreadsheet_would_reinterpret_is_marked_as_text() {
        for text in
            ["=x", "+ T", "007", "TRUE", "false", ".5", "(1)", "( 1 )", "$5", "€5", "#N/A", "#REF!", "MAR1", "Dec 2"]
        {
            assert_eq!(field(text), format!("'{text}"));
        }
    }

    #[test]
    fn other_text_is_left_as_it_is() {
        for text in ["id", "( id", "$", ".", "#", "true false", "E1", "decl1", "may", "ε"] {
            assert_eq!(field(text), text);
        }
    }
}
