//! An LR automaton in Graphviz's DOT language.

use crate::analysis::lr::Table;
use crate::base::index::Id;
use crate::base::prose::printable;
use crate::explain::lr::states::State;
use crate::snapshot::Snapshot;

/// Text for a quoted label, in which Graphviz would otherwise act on backslashes and entities.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// A label of these lines, each with the escape that ends it.
///
/// Graphviz refuses a quoted string of more than 16 kB, but joins several with `+`. It also refuses a drawing with a
/// node of more than 65,535 points, so a very long line is broken.
fn label_of_lines(lines: impl Iterator<Item = (String, &'static str)>) -> String {
    const MOST_CHARS_IN_A_LINE: usize = 500;
    const MOST_BYTES_IN_A_STRING: usize = 8_000;
    let (mut label, mut opened_at) = (String::from('"'), 0);
    for (line, ending) in lines {
        let characters = Vec::from_iter(printable(&line).chars());
        for (index, piece) in characters.chunks(MOST_CHARS_IN_A_LINE).enumerate() {
            label += if index > 0 { "\\l" } else { "" };
            if label.len() - opened_at > MOST_BYTES_IN_A_STRING {
                opened_at = label.len();
                label += "\"\n    + \"";
            }
            label += &escaped(&String::from_iter(piece));
        }
        label += ending;
    }
    label + "\""
}

/// The user's text as a label, with its quotes.
pub fn label(text: &str) -> String {
    label_of_lines(std::iter::once((text.into(), "")))
}

fn opening(table: &Table) -> String {
    format!("digraph {} {{\n  rankdir=LR;\n  node [shape=box, fontname=monospace];\n", table.method.name())
}

/// In pieces, since a large automaton is never held as one text.
pub fn automaton(
    snapshot: &Snapshot,
    table: &Table,
    states: impl Iterator<Item = State>,
) -> impl Iterator<Item = String> {
    [opening(table)].into_iter().chain(states.map(|it| state(snapshot, table, &it))).chain(["}\n".into()])
}

/// A state's node and the edges that leave it. One with a conflict is red and bold, and a goto is dashed.
fn state(snapshot: &Snapshot, table: &Table, state: &State) -> String {
    let number = state.id.index();
    let items = state.items.iter().map(|listed| listed.line(snapshot, usize::MAX));
    let more = (state.omitted > 0).then(|| format!("… and {} more", state.omitted));
    let lines = std::iter::once((number.to_string(), "\\n")).chain(items.chain(more).map(|line| (line, "\\l")));
    let look = if state.conflicts.is_empty() { "" } else { ", color=red, style=bold" };
    let edges = table.automaton.transitions(state.id).map(|(symbol, target)| {
        let look = if table.lr_form.is_rule(symbol) { ", style=dashed" } else { "" };
        format!("  {number} -> {} [label={}{look}];\n", target.index(), label(&snapshot.lr_name(symbol)))
    });
    format!("  {number} [label={}{look}];\n{}", label_of_lines(lines), edges.collect::<String>())
}
