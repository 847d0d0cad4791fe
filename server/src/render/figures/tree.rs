//! Parse trees from the top down, as SVG, DOT and LaTeX. The two trees of an ambiguous sentence stand side by side.

use maud::html;
use unicode_width::UnicodeWidthStr;

use super::{latex_figure, svg_file};
use crate::base::limits;
use crate::base::prose::{Prose, cut, printable, prose};
use crate::base::text::Span;
use crate::explain::trees::{self, Node};
use crate::render::dot;
use crate::render::latex::typewriter;
use crate::snapshot::Snapshot;

/// The width of a character in a monospace font of 13 px, rounded up.
pub const CHAR: usize = 8;

pub struct Figure(Vec<Vec<Placed>>);

pub struct Placed {
    pub label: String,
    pub is_rule: bool,
    /// Where a rule's alternative is written, if that is in the grammar's own file.
    pub span: Option<Span>,
    pub is_marked: bool,
    /// It stands for the tokens of a folded subtree.
    pub is_fold: bool,
    pub depth: usize,
    pub parent: Option<usize>,
    /// Of the whole subtree, and of the children together.
    pub width: usize,
    children_width: usize,
    pub centre: usize,
}

/// Each subtree gets a column as wide as it needs, with its root in the middle.
pub fn place(nodes: &[Node], is_numbered: bool, empty: &str) -> Vec<Placed> {
    const PADDING: usize = 10;
    let mut placed: Vec<Placed> = Vec::new();
    let mut ancestors: Vec<usize> = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let plain = |text: &str, depth: usize, parent: Option<usize>| Placed {
            label: cut(&printable(text), 30).into_owned(),
            is_rule: false,
            span: None,
            is_marked: false,
            is_fold: false,
            depth,
            parent,
            width: 0,
            children_width: 0,
            centre: 0,
        };
        ancestors.truncate(node.depth);
        let mut own = plain(&node.caption(), node.depth, ancestors.last().copied());
        if is_numbered && let Some((number, _)) = node.alternative {
            own.label += &format!(" ({number})");
        }
        ancestors.push(placed.len());
        placed.push(Placed {
            is_rule: node.alternative.is_some(),
            span: node.alternative.map(|(_, span)| span),
            is_marked: node.is_marked,
            ..own
        });
        if let Some(leaf) = node.folded.as_deref().or(trees::is_empty_rule(nodes, index).then_some(empty)) {
            placed.push(Placed {
                is_fold: node.folded.is_some(),
                ..plain(leaf, node.depth + 1, ancestors.last().copied())
            });
        }
    }
    for index in (0..placed.len()).rev() {
        placed[index].width = placed[index].children_width.max(placed[index].label.width() * CHAR + PADDING);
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

impl Figure {
    pub fn of(snapshot: &Snapshot, trees: &[Vec<Node>]) -> Result<Self, Prose> {
        if trees.is_empty() || trees.iter().any(|tree| tree.len() > limits::DRAWN_NODES) {
            return Err(prose!("The tree is past the limit of {} nodes for a picture.", limits::DRAWN_NODES));
        }
        let is_numbered = trees::look_alike(trees);
        Ok(Self(trees.iter().map(|tree| place(tree, is_numbered, &snapshot.options.glyphs.empty)).collect()))
    }

    pub fn svg(&self) -> String {
        const LEVEL: usize = 44;
        const MARGIN: usize = 10;
        /// A little more room than the page gives, so that slanted lines stay apart.
        const SPREAD: usize = 2;
        let (mut left, mut parts) = (MARGIN, Vec::new());
        for tree in &self.0 {
            let spread = if tree.iter().all(|node| node.label.width() <= 3) { SPREAD } else { 1 };
            let centres = centres(tree);
            let (x, y) = (|index: usize| left + centres[index] * spread, |node: &Placed| MARGIN + node.depth * LEVEL);
            parts.push(html! {
                @for (index, node) in tree.iter().enumerate() {
                    @if let Some(parent) = node.parent {
                        line x1=(x(parent)) y1=(y(node) + 19 - LEVEL) x2=(x(index)) y2=(y(node)) stroke="black" {}
                    }
                    text x=(x(index)) y=(y(node) + 14) font-style=[node.is_rule.then_some("italic")] font-weight=[(!node.is_rule).then_some("bold")] { (node.label) }
                }
            });
            left += tree.first().map_or(0, |root| root.width * spread) + 4 * MARGIN;
        }
        let levels = self.0.iter().flatten().map(|node| node.depth).max().unwrap_or(0);
        let content =
            html! { g font-size="13" text-anchor="middle" xml:space="preserve" { @for part in &parts { (part) } } };
        svg_file(left - 3 * MARGIN, levels * LEVEL + 20 + 2 * MARGIN, content)
    }

    pub fn dot(&self) -> String {
        let mut out = String::from(
            "digraph tree {\n  ordering=out;\n  node [shape=plaintext, width=0.3, height=0.3];\n  edge [arrowhead=none];\n",
        );
        for (tree, prefix) in self.0.iter().zip(['a', 'b']) {
            for (index, node) in tree.iter().enumerate() {
                let font = if node.is_rule { "Times-Italic" } else { "Courier-Bold" };
                out += &format!("  {prefix}{index} [label={}, fontname=\"{font}\"];\n", dot::label(&node.label));
                out.extend(node.parent.map(|parent| format!("  {prefix}{parent} -> {prefix}{index};\n")));
            }
        }
        out + "}\n"
    }

    pub fn forest(&self) -> String {
        let environment = |tree: &Vec<Placed>| {
            let mut out = String::from("\\begin{forest}");
            for (index, node) in tree.iter().enumerate() {
                let closed = node.depth + 1 - tree.get(index + 1).map_or(0, |next| next.depth);
                let shape = if node.is_rule { "\\slshape" } else { "" };
                // The braces keep brackets, commas and equals signs from forest's own parser.
                out += &format!(
                    "\n{}[{{{shape}{}}}{}",
                    " ".repeat(node.depth.min(40)),
                    typewriter(&node.label),
                    "]".repeat(closed)
                );
            }
            out + "\n\\end{forest}"
        };
        latex_figure("forest", &Vec::from_iter(self.0.iter().map(environment)).join("\\qquad\n"))
    }
}

/// A rule stands midway between its first and its last child, as far as its column allows.
fn centres(tree: &[Placed]) -> Vec<usize> {
    let mut centres = Vec::from_iter(tree.iter().map(|node| node.centre));
    let mut extents: Vec<Option<(usize, usize)>> = vec![None; tree.len()];
    for (index, node) in tree.iter().enumerate().rev() {
        let slack = (node.width - node.label.width() * CHAR) / 2 - 4;
        if let Some((first, last)) = extents[index] {
            centres[index] = ((first + last) / 2).clamp(node.centre - slack, node.centre + slack);
        }
        if let Some(parent) = node.parent {
            extents[parent] = Some((centres[index], extents[parent].map_or(centres[index], |(_, last)| last)));
        }
    }
    centres
}
