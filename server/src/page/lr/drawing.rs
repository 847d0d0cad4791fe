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
use crate::analysis::lr::{StateId, Table};
use crate::base::index::Id;
use crate::base::prose::{cut, printable};
use crate::explain::lr::states::{State, StateItem};
use crate::grammar::lr_form::LrSymbol;
use crate::snapshot::Snapshot;

/// With more edges, the picture would be a tangle. As textbooks do, it then has an arrow only for the first way to
/// each state, and a state lists its other transitions at its foot.
const MOST_ARROWS: usize = 14;
const MOST_EDGES: usize = 300;
const MOST_LINES: usize = 14;
const MOST_CHARS: usize = 44;

/// In pixels, for the style sheet's 12 px monospace.
const CHAR: f64 = 7.3;
const LINE: f64 = 16.0;
const PADDING: f64 = 7.0;

struct StateBox {
    /// The text, and its class in the style sheet.
    lines: Vec<(String, &'static str)>,
    has_conflict: bool,
    size: Point,
}

impl StateBox {
    fn of(snapshot: &Snapshot, state: &State, listed: &[String]) -> Self {
        let line = |item: &StateItem| {
            (
                cut(&printable(&item.line(snapshot, 6)), MOST_CHARS).into_owned(),
                if item.is_kernel { "kernel" } else { "added" },
            )
        };
        let mut lines: Vec<_> = state.items.iter().take(MOST_LINES).map(line).collect();
        lines.extend((state.omitted > 0 || state.items.len() > MOST_LINES).then(|| ("…".into(), "added")));
        let room = lines.iter().map(|(text, _)| text.width()).max().unwrap_or(0);
        for transition in listed {
            match lines
                .last_mut()
                .filter(|(text, class)| *class == "foot" && text.width() + transition.width() + 2 <= room)
            {
                Some((text, _)) => text.extend(["  ", transition]),
                None => lines.push((transition.clone(), "foot")),
            }
        }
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
                @for (position, (text, class)) in self.lines.iter().enumerate() {
                    text.(class) x=(left + PADDING) y=(top + (position + 2) as f64 * LINE) { (text) }
                }
            }
        }
    }
}

pub fn draw(snapshot: &Snapshot, table: &Table) -> Option<Markup> {
    let automaton = &table.automaton;
    let edges = automaton.shifts.values().len() + automaton.gotos.values().len();
    if automaton.size() > STATES_IN_A_STRETCH || edges > MOST_EDGES {
        return None;
    }
    let is_arrow =
        |from: StateId, to: StateId| edges <= MOST_ARROWS || automaton.predecessors(to).first() == Some(&from);
    let label = |symbol: LrSymbol| cut(&printable(&snapshot.lr_name(symbol)), 14).into_owned();
    let state_box = |id: StateId| {
        let listed = automaton.transitions(id).filter(|&(_, target)| !is_arrow(id, target));
        let listed: Vec<String> =
            listed.map(|(symbol, target)| format!("{}▸{}", label(symbol), target.index())).collect();
        StateBox::of(snapshot, &State::of(table, id, MOST_LINES), &listed)
    };
    let boxes: Vec<StateBox> = automaton.states().map(state_box).collect();
    let mut graph = VisualGraph::new(Orientation::LeftToRight);
    let element = |size: Point| {
        let mut element = Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::LeftToRight, size);
        element.pos = Position::new(Point::zero(), size, Point::zero(), Point::new(16.0, 14.0));
        element
    };
    let nodes: Vec<_> = boxes.iter().map(|state| graph.add_node(element(state.size))).collect();
    for state in automaton.states() {
        for (symbol, target) in automaton.transitions(state).filter(|&(_, target)| is_arrow(state, target)) {
            graph.add_edge(Arrow::simple(&label(symbol)), nodes[state], nodes[target]);
        }
    }
    let mut canvas =
        Canvas { edges: Vec::new(), labels: Vec::new(), least: Point::splat(f64::MAX), most: Point::splat(f64::MIN) };
    graph.do_it(false, false, false, &mut canvas);
    let (corner, extent) =
        (canvas.least.sub(Point::splat(PADDING)), canvas.most.sub(canvas.least).add(Point::splat(2.0 * PADDING)));
    Some(html! {
        @if edges > MOST_ARROWS { p.quiet.hint { "An arrow is the first way to a state. Below its items, " code { "x▸4" } " means that x leads to state 4." } }
        div.scroll.picture { svg.automaton viewBox=(format!("{:.0} {:.0} {:.0} {:.0}", corner.x, corner.y, extent.x, extent.y))
            width=(extent.x.round()) height=(extent.y.round()) role="group" aria-label="The automaton" {
            marker #arrowhead viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto-start-reverse" {
                polygon points="0 0, 8 4, 0 8" {}
            }
            @for edge in &canvas.edges { (edge) }
            @for (number, state) in boxes.iter().enumerate() { (state.markup(number, graph.pos(nodes[number]).center())) }
            @for label in &canvas.labels { (label) }
        } }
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
            let count = |mark: &str| svg.split_once("<svg").unwrap().1.matches(mark).count();
            let found = [count("<rect"), count("<path") + count("▸"), count("class=\"label\"")];
            assert_eq!(found, [table.automaton.size(), edges, count("<path")], "{}", snapshot.text);
            assert!(!svg.contains("NaN"), "{}", snapshot.text);
            drawn += 1;
        }
        assert!(drawn > 100, "{drawn}");
    }
}
