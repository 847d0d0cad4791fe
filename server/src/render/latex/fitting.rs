//! How a table fits on the page of an `article` in type of 10, 11 or 12 points.
//!
//! We cannot count on `longtable` or `graphicx`, so we measure the text ourselves. A table that is too wide is first
//! set smaller and tighter. If that is not enough its cells are wrapped, and one with a column for each symbol is
//! split into bands of columns. A table that is too long is split into parts, between which a page can end.

use std::ops::Range;

use super::phrase::Points;

/// The room for a table in the usual type, less the indent of a paragraph, and the space beside each column.
const USUAL: (Points, Points) = (310.0, 12.0);

/// The same in `\small` with no indent, a `\tabcolsep` of 3 pt and a rule.
const TIGHT: (Points, Points) = (352.0, 6.4);

/// In a table that is split into bands, a cell is wrapped at the first of these, and a name in it is cut at the second.
const WIDTHS_IN_A_BAND: (Points, Points) = (70.0, 130.0);

/// A title over a group of columns may be wider than the one column that a band has of that group.
const FOR_A_TITLE: Points = 40.0;

/// A table of so many lines fits on a page. A longer one has parts of which two fit, so that little room is lost.
const LINES_OF_A_WHOLE: usize = 30;
const LINES_OF_A_PART: usize = 18;

pub struct Fit {
    pub is_tight: bool,
    pub wraps_cells: bool,
    pub widths: Vec<Points>,
    /// The columns of each band, which has the first column before them.
    pub bands: Vec<Range<usize>>,
}

/// What a column needs.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub unwrapped: Points,
    pub longest_name: Points,
}

/// A `matrix` has a column for each of many like things.
pub fn fit(needs: &[Needs], is_matrix: bool, has_titles: bool) -> Fit {
    let natural = Vec::from_iter(needs.iter().map(|column| column.unwrapped));
    let reserved = if has_titles { FOR_A_TITLE } else { 0.0 };
    let room = |(page, padding): (Points, Points)| page - reserved - padding * natural.len() as Points;
    let (total, all): (Points, _) = (natural.iter().sum(), 1..natural.len().max(1));
    if total <= room(TIGHT) {
        return Fit { is_tight: total > room(USUAL), wraps_cells: false, widths: natural, bands: vec![all] };
    }
    let shared = widest_to_share(&natural, room(TIGHT));
    let (least, most) = WIDTHS_IN_A_BAND;
    let widest = |column: &Needs| if is_matrix { column.longest_name.clamp(least, most) } else { shared };
    let widths = Vec::from_iter(needs.iter().map(|column| column.unwrapped.min(widest(column))));
    let bands = if is_matrix { bands(&widths, TIGHT.0 - reserved) } else { vec![all] };
    Fit { is_tight: true, wraps_cells: widths != natural, widths, bands }
}

/// Narrow columns keep their width, and the others get equal shares of what those leave.
fn widest_to_share(natural: &[Points], mut room: Points) -> Points {
    let mut ascending = natural.to_vec();
    ascending.sort_by(Points::total_cmp);
    for (index, &width) in ascending.iter().enumerate() {
        let share = room / (ascending.len() - index) as Points;
        if width > share {
            return share;
        }
        room -= width;
    }
    Points::INFINITY
}

fn bands(widths: &[Points], page: Points) -> Vec<Range<usize>> {
    let padded = |column: usize| widths[column] + TIGHT.1;
    let (mut bands, mut used) = (Vec::<Range<usize>>::new(), Points::INFINITY);
    for column in 1..widths.len() {
        used += padded(column);
        match bands.last_mut().filter(|_| used <= page) {
            Some(band) => band.end = column + 1,
            None => {
                bands.push(column..column + 1);
                used = padded(0) + padded(column);
            }
        }
    }
    bands
}

/// Splits the lines of a table, each with the number of its row, into parts. A row stays whole if a part can hold it.
pub fn parts(lines: &[(usize, String)]) -> Vec<&[(usize, String)]> {
    let (mut parts, mut rest) = (Vec::new(), lines);
    while rest.len() > if parts.is_empty() { LINES_OF_A_WHOLE } else { LINES_OF_A_PART } {
        let between_rows = (1..=LINES_OF_A_PART).rfind(|&end| rest[end - 1].0 != rest[end].0);
        let (part, later) = rest.split_at(between_rows.unwrap_or(LINES_OF_A_PART));
        parts.push(part);
        rest = later;
    }
    parts.push(rest);
    parts
}
