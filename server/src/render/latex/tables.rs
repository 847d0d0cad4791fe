//! A table as one `tabular`, or as several where one would not fit on a page.

use std::ops::Range;

use super::fitting::{self, Fit, Needs};
use super::phrase::{ARROW, BAR, Phrase, Points};
use super::{GAP, with_definitions};
use crate::explain::listing::ListedRule;
use crate::explain::tables::{Cell, Grid};

/// A table with more columns has one for each symbol, position or round.
const MOST_COLUMNS_OF_A_LIST: usize = 5;

pub fn grid(grid: &Grid) -> String {
    write_grid(grid, false)
}

/// Each line of a row ends in a comment with the number of that row, as in ` %12`.
pub fn grid_with_row_numbers(grid: &Grid) -> String {
    write_grid(grid, true)
}

fn write_grid(grid: &Grid, numbers_rows: bool) -> String {
    // A large table is mostly blank, and its phrases are made when needed so as not to hold them all.
    let mut needs = vec![Needs::default(); grid.header.len()];
    for cells in std::iter::once(&grid.header).chain(&grid.rows) {
        widen(&mut needs, cells.iter().map(Phrase::of));
    }
    let fit = fitting::fit(&needs, grid.header.len() > MOST_COLUMNS_OF_A_LIST, !grid.groups.is_empty());
    let mut tabulars = Vec::new();
    for band in &fit.bands {
        let lines_of = |cells: &[Cell]| {
            let columns = std::iter::once(0).chain(band.clone());
            lines(columns.map(|column| (cells.get(column).map(Phrase::of).unwrap_or_default(), fit.widths[column])))
        };
        let (columns, titles) = groups(grid, band, &fit);
        let head = titles + &lines_of(&grid.header).iter().map(|line| format!("{line}\n")).collect::<String>();
        // Most of a large table is blank, so a band leaves out the rows that have nothing in it.
        let is_blank =
            |cells: &[Cell]| band.clone().all(|column| matches!(cells.get(column), None | Some(Cell::Blank)));
        let rows = grid
            .rows
            .iter()
            .map(|cells| if fit.bands.len() > 1 && is_blank(cells) { Vec::new() } else { lines_of(cells) });
        let body = numbered(ruled(rows.collect()));
        tabulars.extend(parts(&fit, &format!("l|{columns}"), &format!("{head}\\hline\n"), &body, numbers_rows));
    }
    with_definitions(tabulars.join(GAP))
}

/// A grammar's rules, with their arrows and bars aligned.
pub fn rules(rules: &[ListedRule]) -> String {
    let mut rows = Vec::new();
    for rule in rules {
        for (index, bodies) in rule.lines().enumerate() {
            let (head, sign) = if index == 0 { (Cell::symbol(&rule.name), ARROW) } else { (Cell::Blank, BAR) };
            rows.push([Phrase::of(&head), Phrase::sign(sign), Phrase::alternatives(bodies)]);
        }
    }
    let mut needs = vec![Needs::default(); 3];
    rows.iter().for_each(|row| widen(&mut needs, row.iter()));
    let fit = fitting::fit(&needs, false, false);
    let body = numbered(rows.into_iter().map(|row| lines(row.into_iter().zip(fit.widths.iter().copied()))));
    with_definitions(parts(&fit, r"r@{\enspace}c@{\enspace}l", "", &body, false).join(GAP))
}

fn widen(columns: &mut [Needs], row: impl Iterator<Item = impl std::borrow::Borrow<Phrase>>) {
    for (needs, phrase) in columns.iter_mut().zip(row) {
        needs.unwrapped = needs.unwrapped.max(phrase.borrow().width());
        needs.longest_name = needs.longest_name.max(phrase.borrow().longest_name());
    }
}

/// The lines of one row, given each cell with the width of its column.
fn lines(cells: impl Iterator<Item = (Phrase, Points)>) -> Vec<String> {
    let cells = Vec::from_iter(cells.map(|(phrase, width)| phrase.lines(width)));
    let line = |index: usize| {
        Vec::from_iter(cells.iter().map(|lines| lines.get(index).map_or("", String::as_str))).join(" & ") + r" \\"
    };
    (0..cells.iter().map(Vec::len).fold(1, usize::max)).map(line).collect()
}

/// Where rows take several lines, a rule shows where each ends.
fn ruled(mut rows: Vec<Vec<String>>) -> impl Iterator<Item = Vec<String>> {
    if rows.iter().any(|lines| lines.len() > 1) {
        rows.iter_mut().filter_map(|lines| lines.last_mut()).for_each(|line| line.push_str(r" \hline"));
    }
    rows.into_iter()
}

fn numbered(rows: impl Iterator<Item = Vec<String>>) -> Vec<(usize, String)> {
    rows.enumerate().flat_map(|(row, lines)| lines.into_iter().map(move |line| (row, line))).collect()
}

/// The columns of a band with a line between its groups, and the row of their titles.
fn groups(grid: &Grid, band: &Range<usize>, fit: &Fit) -> (String, String) {
    if grid.groups.is_empty() {
        // Wrapped text fills its column, and would run into the next.
        return (vec!["l"; band.len()].join(if fit.wraps_cells { "|" } else { "" }), String::new());
    }
    let mut end = 1;
    let within_band = |&(title, length): &(&'static str, usize)| {
        end += length;
        let shared = (band.start.max(end - length)..band.end.min(end)).len();
        (shared > 0).then_some((title, shared))
    };
    let groups = Vec::from_iter(grid.groups.iter().filter_map(within_band));
    let title = |(index, (title, length)): (usize, &(&str, usize))| {
        format!(" & \\multicolumn{{{length}}}{{c{}}}{{{title}}}", if index + 1 < groups.len() { "|" } else { "" })
    };
    let columns = Vec::from_iter(groups.iter().map(|(_, length)| "l".repeat(*length))).join("|");
    (columns, groups.iter().enumerate().map(title).collect::<String>() + " \\\\\n")
}

/// A `tabular` for each part of the body, each with the `head`.
fn parts(fit: &Fit, columns: &str, head: &str, body: &[(usize, String)], numbers_rows: bool) -> Vec<String> {
    let (opening, closing) =
        if fit.is_tight { (r"\noindent{\small\frenchspacing\setlength{\tabcolsep}{3pt}", "}") } else { ("", "") };
    let line =
        |(row, line): &(usize, String)| if numbers_rows { format!("{line} %{row}\n") } else { format!("{line}\n") };
    let tabular = |part: &[(usize, String)]| {
        let lines: String = part.iter().map(line).collect();
        format!("{opening}\\begin{{tabular}}{{{columns}}}\n{head}{lines}\\end{{tabular}}{closing}\n")
    };
    fitting::parts(body).into_iter().map(tabular).collect()
}
