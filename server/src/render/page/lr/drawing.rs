//! A small automaton as SVG. layout-rs places the boxes and routes the edges; the markup is ours, so that it is
//! escaped and takes the page's colours.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::STATES_IN_A_STRETCH;
use crate::analysis::lr::Table;
use crate::base::prose::{cut, printable};
use crate::explain::lr::states::State;
use crate::snapshot::Snapshot;

/// With more, the picture is a tangle.
const MOST_EDGES: usize = 70;
const MOST_LINES: usize = 14;

/// In pixels, for the style sheet's 12 px monospace.
const CHAR: f64 = 7.3;
const LINE: f64 = 16.0;
const PADDING: f64 = 7.0;

struct StateBox {
    /// The text, and whether it is an item of the kernel.
    lines: Vec<(String, bool)>,
    has_conflict: bool,
    size: Point,
}

impl StateBox {
    fn of(snapshot: &Snapshot, state: &State) -> Self {
        let items =
            state.items.iter().map(|item| (cut(&printable(&item.line(snapshot, 6)), 44).into_owned(), item.is_kernel));
        let mut lines: Vec<(String, bool)> = items.take(MOST_LINES).collect();
        lines.extend((state.omitted > 0 || state.items.len() > MOST_LINES).then(|| ("…".into(), false)));
        let widest = lines.iter().map(|(text, _)| text.width()).max().unwrap_or(0);
        let size = Point::new(widest as f64 * CHAR + 2.0 * PADDING, (lines.len() + 1) as f64 * LINE + PADDING);
        Self { lines, has_conflict: !state.conflicts.is_empty(), size }
    }

    fn markup(&self, number: usize, centre: Point) -> Markup {
        let (left, top) = ((centre.x - self.size.x / 2.0).round(), (centre.y - self.size.y / 2.0).round());
        html! {
            g.box.clashing[self.has_conflict] data-state=(number) tabindex="0" role="link" aria-label={ "State " (number) } {
                rect x=(left) y=(top) width=(self.size.x.round()) height=(self.size.y) rx="5" {}
                text.number x=(left + PADDING) y=(top + LINE) { (number) @if self.has_conflict { " ⚠" } }
                @for (position, (text, is_kernel)) in self.lines.iter().enumerate() {
                    text.added[!is_kernel] x=(left + PADDING) y=(top + (position + 2) as f64 * LINE) { (text) }
                }
            }
        }
    }
}

pub fn draw(snapshot: &Snapshot, table: &Table) -> Option<Markup> {
    let automaton = &table.automaton;
    if automaton.size() > STATES_IN_A_STRETCH
        || automaton.shifts.values().len() + automaton.gotos.values().len() > MOST_EDGES
    {
        return None;
    }
    let boxes: Vec<StateBox> =
        automaton.states().map(|id| StateBox::of(snapshot, &State::of(table, id, MOST_LINES))).collect();
    let mut graph = VisualGraph::new(Orientation::LeftToRight);
    let element = |size: Point| {
        let mut element = Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::LeftToRight, size);
        element.pos = Position::new(Point::zero(), size, Point::zero(), Point::new(30.0, 18.0));
        element
    };
    let nodes: Vec<_> = boxes.iter().map(|state| graph.add_node(element(state.size))).collect();
    for state in automaton.states() {
        for (symbol, target) in automaton.transitions(state) {
            graph.add_edge(
                Arrow::simple(&cut(&printable(&snapshot.bnf_name(symbol)), 14)),
                nodes[state],
                nodes[target],
            );
        }
    }
    let mut canvas =
        Canvas { edges: Vec::new(), labels: Vec::new(), least: Point::splat(f64::MAX), most: Point::splat(f64::MIN) };
    graph.do_it(false, false, false, &mut canvas);
    let (corner, extent) =
        (canvas.least.sub(Point::splat(PADDING)), canvas.most.sub(canvas.least).add(Point::splat(2.0 * PADDING)));
    Some(html! {
        svg.automaton viewBox=(format!("{:.0} {:.0} {:.0} {:.0}", corner.x, corner.y, extent.x, extent.y))
            width=(extent.x.round()) height=(extent.y.round()) role="group" aria-label="The automaton" {
            marker #arrowhead viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto-start-reverse" {
                polygon points="0 0, 8 4, 0 8" {}
            }
            @for edge in &canvas.edges { (edge) }
            @for (number, state) in boxes.iter().enumerate() { (state.markup(number, graph.pos(nodes[number]).center())) }
            @for label in &canvas.labels { (label) }
        }
    })
}

/// Takes down the edges and their labels, and the corners of all that is drawn.
struct Canvas {
    edges: Vec<Markup>,
    labels: Vec<Markup>,
    least: Point,
    most: Point,
}

impl Canvas {
    fn take_in(&mut self, point: Point) {
        self.least = Point::new(self.least.x.min(point.x), self.least.y.min(point.y));
        self.most = Point::new(self.most.x.max(point.x), self.most.y.max(point.y));
    }
}

impl RenderBackend for Canvas {
    fn draw_rect(&mut self, corner: Point, size: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {
        self.take_in(corner);
        self.take_in(corner.add(size));
    }

    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        if !text.is_empty() {
            let half = Point::new(text.width() as f64 * CHAR / 2.0, LINE / 2.0);
            self.take_in(centre.sub(half));
            self.take_in(centre.add(half));
            self.labels.push(html! { text.label x=(centre.x.round()) y=((centre.y + LINE / 4.0).round()) { (text) } });
        }
    }

    /// The first pair is the start and its control point, and each later one a control point and its end.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut curve = String::new();
        for (position, &(one, other)) in path.iter().enumerate() {
            let (before, between) = [("M", "C"), ("", "")].get(position).copied().unwrap_or(("S", ""));
            curve += &format!("{before}{:.0} {:.0} {between}{:.0} {:.0} ", one.x, one.y, other.x, other.y);
            self.take_in(one);
            self.take_in(other);
        }
        let [at_start, at_end] = [heads.0, heads.1].map(|has_head| has_head.then_some("url(#arrowhead)"));
        self.edges.push(html! { path d=(curve) marker-start=[at_start] marker-end=[at_end] {} });
    }

    // The graph has only boxes and arrows.
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::lr::LrMethod;
    use crate::snapshot::Patience;
    use crate::testing::grammars;

    #[test]
    fn every_state_and_every_edge_of_a_small_automaton_is_drawn() {
        let mut drawn = 0;
        for (_, snapshot) in grammars(150) {
            let table = snapshot.lr_table(LrMethod::Lalr, Patience::Wait).unwrap();
            let Some(svg) = draw(&snapshot, table).map(Markup::into_string) else { continue };
            let edges = table.automaton.states().flat_map(|state| table.automaton.transitions(state)).count();
            let found = ["<rect", "<path", "class=\"label\""].map(|mark| svg.matches(mark).count());
            assert_eq!(found, [table.automaton.size(), edges, edges], "{}", snapshot.text);
            assert!(!svg.contains("NaN"), "{}", snapshot.text);
            drawn += 1;
        }
        assert!(drawn > 100, "{drawn}");
    }
}
