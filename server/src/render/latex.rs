//! A LaTeX `tabular` that needs no package.

use crate::base::prose::printable;
use crate::explain::tables::{Cell, Grid};

pub fn grid(grid: &Grid) -> String {
    let row = |cells: &[Cell]| cells.iter().map(cell).collect::<Vec<_>>().join(" & ") + " \\\\\n";
    let body: String = grid.rows.iter().map(|cells| row(cells)).collect();
    let columns = "l".repeat(grid.header.len().saturating_sub(1));
    format!("\\begin{{tabular}}{{l|{columns}}}\n{}\\hline\n{body}\\end{{tabular}}\n", row(&grid.header))
}

fn cell(cell: &Cell) -> String {
    let join =
        |names: &[String], separator| names.iter().map(|name| typewriter(name)).collect::<Vec<_>>().join(separator);
    match cell {
        Cell::Blank => String::new(),
        Cell::Label(label) => (*label).into(),
        Cell::Number(number) => number.to_string(),
        Cell::Symbols(names) => join(names, "\\enspace "),
        Cell::Ways(ways) if ways.len() > 1 => format!("\\fbox{{{}}}", join(ways, " or ")),
        Cell::Ways(ways) => join(ways, ""),
    }
}

fn typewriter(name: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        'ε' => "$\\varepsilon$".into(),
        '→' => "$\\rightarrow$".into(),
        // These would otherwise join into dashes, curly quotes and inverted marks.
        '-' | '`' | '\'' | ',' => format!("{c}{{}}"),
        _ => c.to_string(),
    };
    format!("\\texttt{{{}}}", printable(name).chars().map(escape).collect::<String>())
}
