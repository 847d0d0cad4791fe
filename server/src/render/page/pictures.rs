//! Parse trees and the flow into FOLLOW, as SVG.

use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::Page;
use crate::base::prose::{cut, printable};
use crate::explain::flow;
use crate::explain::trees::Node;
use crate::grammar::RuleId;

/// The width of a character in the style sheet's 13 px monospace, rounded up.
const CHAR: usize = 8;

pub fn trees(page: &Page, trees: &[Vec<Node>]) -> Markup {
    const MOST_NODES: usize = 600;
    let looks = |tree: &[Node]| tree.iter().map(|node| (node.label.clone(), node.depth)).collect::<Vec<_>>();
    let is_numbered = trees.len() == 2 && looks(&trees[0]) == looks(&trees[1]);
    html! {
        @if trees.is_empty() || trees.iter().any(|tree| tree.len() > MOST_NODES) {
            p.quiet { "The tree is too large to draw." }
        } @else {
            div.trees.wide { @for nodes in trees { (tree(page, nodes, is_numbered)) } }
        }
    }
}

struct Placed<'a> {
    label: String,
    node: Option<&'a Node>,
    depth: usize,
    parent: Option<usize>,
    /// Of the whole subtree, and of the children together.
    width: usize,
    children_width: usize,
    centre: usize,
}

/// Each subtree gets a column as wide as it needs, with its root in the middle.
fn place<'a>(nodes: &'a [Node], is_numbered: bool, empty: &str) -> Vec<Placed<'a>> {
    let mut placed: Vec<Placed> = Vec::new();
    let mut ancestors: Vec<usize> = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let number =
            node.alternative.filter(|_| is_numbered).map(|(number, _)| format!(" ({number})")).unwrap_or_default();
        let is_childless =
            node.alternative.is_some() && nodes.get(index + 1).is_none_or(|next| next.depth <= node.depth);
        let own = (format!("{}{number}", cut(&printable(&node.label), 30)), Some(node), node.depth);
        for (label, node, depth) in
            std::iter::once(own).chain(is_childless.then(|| (empty.into(), None, node.depth + 1)))
        {
            ancestors.truncate(depth);
            placed.push(Placed {
                label,
                node,
                depth,
                parent: ancestors.last().copied(),
                width: 0,
                children_width: 0,
                centre: 0,
            });
            ancestors.push(placed.len() - 1);
        }
    }
    for index in (0..placed.len()).rev() {
        placed[index].width = placed[index].children_width.max(placed[index].label.width() * CHAR + 14);
        if let Some(parent) = placed[index].parent {
            placed[parent].children_width += placed[index].width;
        }
    }
    let mut free = vec![0; placed.len()];
    for index in 0..placed.len() {
        let Placed { parent, width, children_width, .. } = placed[index];
        let left = parent.map_or(0, |parent| free[parent]);
        parent.inspect(|&parent| free[parent] += width);
        free[index] = left + (width - children_width) / 2;
        placed[index].centre = left + width / 2;
    }
    placed
}

fn tree(page: &Page, nodes: &[Node], is_numbered: bool) -> Markup {
    const LEVEL: usize = 40;
    /// A wider tree scrolls, since it would be unreadable if fitted to a panel.
    const MOST_SHRUNK: usize = 850;
    let placed = place(nodes, is_numbered, &page.snapshot.options.markers.empty);
    let (width, height) = (
        placed.first().map_or(0, |root| root.width),
        placed.iter().map(|node| node.depth).max().unwrap_or(0) * LEVEL + 24,
    );
    html! {
        svg.tree.may-shrink[width <= MOST_SHRUNK] width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } role="group" aria-label="Parse tree" {
            @for node in &placed {
                @let (x, y) = (node.centre, node.depth * LEVEL);
                @if let Some(parent) = node.parent { path d={ "M" (placed[parent].centre) " " (y - LEVEL + 22) "v9H" (x) "V" (y + 2) } {} }
                @match node.node.and_then(|node| node.alternative) {
                    Some((_, span)) => text.rule x=(x) y=(y + 16) data-at=(page.at(span)) tabindex="0" role="link" { (node.label) },
                    None => text.token x=(x) y=(y + 16) { (node.label) },
                }
            }
        }
    }
}

/// The set at the top, and under each set what feeds it, with an arrow up to it.
pub fn flow(page: &Page, rule: RuleId) -> Markup {
    const ROW: usize = 34;
    const INDENT: usize = 30;
    let snapshot = page.snapshot;
    let (nodes, is_cut) = flow::into_follow(snapshot, rule);
    let texts = |node: &flow::Node| {
        let tokens = snapshot.members(node.tokens.iter().copied(), false, 8).join(" ");
        let (label, note) = match node.follow_of {
            Some(rule) if node.depth == 0 => {
                (format!("FOLLOW({})", snapshot.rule_name(rule)), format!("= {{ {tokens} }}"))
            }
            Some(rule) => (format!("FOLLOW({})", snapshot.rule_name(rule)), node.through.clone()),
            None => (tokens, node.through.clone()),
        };
        let others = if node.other_places > 0 { format!(" (+{} more)", node.other_places) } else { String::new() };
        [cut(&printable(&label), 50).into_owned(), cut(&printable(&note), 70).into_owned() + &others]
    };
    let rows: Vec<(&flow::Node, [String; 2])> = nodes.iter().map(|node| (node, texts(node))).collect();
    let width = rows
        .iter()
        .map(|(node, [label, note])| node.depth * INDENT + (label.width() + note.width()) * CHAR + 34)
        .max()
        .unwrap_or(0);
    let parent_row = |row: usize| rows[..row].iter().rposition(|(above, _)| above.depth + 1 == rows[row].0.depth);
    html! {
        svg.flow width=(width) height=(rows.len() * ROW) viewBox={ "0 0 " (width) " " (rows.len() * ROW) } role="group" aria-label="Flow into FOLLOW" {
            @for (row, (node, [label, note])) in rows.iter().enumerate() {
                @let (x, y, box_width) = (node.depth * INDENT + 1, row * ROW + 1, label.width() * CHAR + 16);
                @if let Some(parent) = parent_row(row) {
                    @let (stem, tip) = (x - INDENT + 14, parent * ROW + 25);
                    path d={ "M" (x) " " (y + 11) "H" (stem) "V" (tip) "m-4 7l4 -7l4 7" } {}
                }
                g.set[node.follow_of.is_some()] data-at=(page.at(node.span)) tabindex="0" role="link" {
                    rect x=(x) y=(y) width=(box_width) height="22" rx=(if node.follow_of.is_some() { 2 } else { 11 }) {}
                    text x=(x + box_width / 2) y=(y + 15) { (label) }
                    text.note x=(x + box_width + 10) y=(y + 15) { (note) }
                }
            }
        }
        @if is_cut { p.quiet { "Further sources are left out. Choose a rule shown here to follow them." } }
    }
}
