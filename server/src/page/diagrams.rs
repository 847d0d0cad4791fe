//! A railroad diagram for each rule.

use maud::{Markup, PreEscaped, html};
use railroad::{
    Choice, Diagram, Empty, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::context::{Page, fold_button};
use crate::base::prose::{cut, printable};
use crate::grammar::{ProductionId, RuleId, RuleKind, Slot, Symbol};

/// A sequence wider than this many pixels goes on below.
const WIDTH: i64 = 620;

/// A rule of more symbols, or a deeper one, is not drawn.
const MOST_SYMBOLS: usize = 500;
const MOST_DEPTH: usize = 12;

type Part = Box<dyn Node>;

pub fn all(page: &Page) -> Markup {
    html! {
        @for &rule in page.rules() {
            figure data-rule=(page.snapshot.rule_name(rule)) data-lines=(page.lines_of(rule)) {
                figcaption { (page.rule_link(rule)) }
                (diagram(page, rule).0)
            }
        }
    }
}

/// A tall diagram shows only its top until it is opened.
pub fn folded(page: &Page, rule: RuleId) -> Markup {
    const MOST_UNFOLDED_HEIGHT: i64 = 210;
    let (markup, height) = diagram(page, rule);
    let is_tall = height > MOST_UNFOLDED_HEIGHT;
    html! {
        div.diagram.tall[is_tall] data-fold={ "diagram " (page.snapshot.rule_name(rule)) } {
            div.window { (markup) }
            @if is_tall { (fold_button("… the whole diagram")) }
        }
    }
}

/// With its height in pixels.
fn diagram(page: &Page, rule: RuleId) -> (Markup, i64) {
    let drawn = Drawing { page, symbols_left: MOST_SYMBOLS }.diagram(rule);
    drawn.unwrap_or_else(|| (html! { p.quiet { "This rule is too large to draw." } }, 0))
}

struct Drawing<'p, 'a> {
    page: &'p Page<'a>,
    symbols_left: usize,
}

impl Drawing<'_, '_> {
    /// The library escapes the labels and attributes.
    fn diagram(&mut self, rule: RuleId) -> Option<(Markup, i64)> {
        let mut diagram = Diagram::new(Sequence::<Part>::new(vec![
            Box::new(SimpleStart),
            self.choice(rule, 0)?,
            Box::new(SimpleEnd),
        ]));
        let size = [("width", diagram.width()), ("height", diagram.height())];
        for (name, pixels) in size {
            diagram.attr(name.into()).or_insert(pixels.to_string());
        }
        Some((PreEscaped(diagram.to_string()), diagram.height()))
    }

    fn choice(&mut self, rule: RuleId, depth: usize) -> Option<Part> {
        let productions = self.page.snapshot.grammar().productions_of(rule);
        let mut ways = productions.map(|production| self.sequence(production, depth)).collect::<Option<Vec<Part>>>()?;
        if ways.len() == 1 { ways.pop() } else { Some(Box::new(Choice::new(ways))) }
    }

    fn sequence(&mut self, production: ProductionId, depth: usize) -> Option<Part> {
        let slots = self.page.snapshot.grammar().slots(production);
        if depth >= MOST_DEPTH {
            return None;
        }
        self.symbols_left = self.symbols_left.checked_sub(1 + slots.len())?;
        let mut rows: Vec<Vec<Part>> = Vec::new();
        let mut used = WIDTH;
        for slot in slots.iter() {
            let part = self.symbol(slot, depth)?;
            let width = part.width() + 10;
            if used + width > WIDTH {
                rows.push(Vec::new());
                used = 0;
            }
            used += width;
            rows.last_mut()?.push(part);
        }
        let mut rows: Vec<Sequence<Part>> = rows.into_iter().map(Sequence::new).collect();
        Some(match rows.len() {
            0 => Box::new(Empty),
            1 => Box::new(rows.pop()?),
            _ => Box::new(Stack::new(rows)),
        })
    }

    fn symbol(&mut self, slot: Slot, depth: usize) -> Option<Part> {
        let (page, grammar) = (self.page, self.page.snapshot.grammar());
        let symbol = grammar.symbols[slot];
        let label = || cut(&printable(&page.snapshot.symbol(symbol)), 40).into_owned();
        let Symbol::Rule(rule) = symbol else {
            let mut terminal = Terminal::new(label());
            terminal.attr("data-at".into()).or_insert(page.at(grammar.spans[slot]));
            return Some(Box::new(terminal));
        };
        if grammar.is_written(rule) {
            let mut nonterminal = NonTerminal::new(label());
            let name = page.snapshot.rule_name(rule).into();
            for (attribute, value) in [
                ("data-at", page.at(grammar.rules[rule].span)),
                ("data-open-rule", name),
                ("tabindex", "0".into()),
                ("role", "link".into()),
            ] {
                nonterminal.attr(attribute.into()).or_insert(value);
            }
            return Some(Box::new(nonterminal));
        }
        let inner = self.choice(grammar.operand(rule).unwrap_or(rule), depth + 1)?;
        Some(match grammar.rules[rule].kind {
            RuleKind::Optional => Box::new(Optional::new(inner)),
            RuleKind::Star => Box::new(Optional::new(Repeat::new(inner, Empty))),
            RuleKind::Plus => Box::new(Repeat::new(inner, Empty)),
            RuleKind::Written | RuleKind::Group => inner,
        })
    }
}
