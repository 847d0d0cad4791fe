//! The productions that take part in some sentence, and the shortest sentence of each symbol.
//!
//! We build no state for the others, so they have no conflicts.

use crate::analysis::language::cheapest;
use crate::analysis::language::shortest::{Length, NEVER, plus};
use crate::base::index::{Id, Lists};
use crate::grammar::lr_form::{Item, LrForm, LrProduction, LrSymbol};

pub struct Useful {
    /// By symbol.
    productions: Lists<LrProduction>,
    /// By symbol: the length of its shortest sentence, and the production that gives it.
    shortest: Vec<(Length, Option<LrProduction>)>,
    /// By item: the length of the shortest sentence of the symbols after the dot.
    rest_lengths: Vec<Length>,
}

impl Useful {
    pub fn of(lr_form: &LrForm) -> Self {
        let shortest = shortest_sentences(lr_form);
        let mut rest_lengths = vec![0; lr_form.item_count()];
        for item in lr_form.productions.iter().flat_map(|production| production.open_items().rev()) {
            let own = lr_form.after_dot(item).map_or(0, |symbol| shortest[symbol].0);
            rest_lengths[item] = plus(own, rest_lengths[item.advanced()]);
        }
        let productive = lr_form.all_productions().filter(|&way| rest_lengths[lr_form.productions[way].first] != NEVER);
        let productions =
            Lists::group(lr_form.symbols, productive.map(|way| (lr_form.productions[way].head.index(), way)));
        Self { productions, shortest, rest_lengths }
    }

    /// For a tool that builds states for every production.
    pub fn with_unproductive(lr_form: &LrForm) -> Self {
        let all = lr_form.all_productions().map(|way| (lr_form.productions[way].head.index(), way));
        Self { productions: Lists::group(lr_form.symbols, all), ..Self::of(lr_form) }
    }

    /// Those that derive a sentence. An unreachable rule keeps its own, since no state ever asks for them.
    #[inline]
    pub fn productions(&self, rule: LrSymbol) -> &[LrProduction] {
        self.productions.get(rule.index())
    }

    pub fn all_productions(&self) -> &[LrProduction] {
        self.productions.values()
    }

    pub fn length(&self, symbol: LrSymbol) -> Length {
        self.shortest[symbol].0
    }

    /// Following these never comes back to a rule.
    pub fn shortest_production(&self, rule: LrSymbol) -> Option<LrProduction> {
        self.shortest[rule].1
    }

    pub fn rest_length(&self, item: Item) -> Length {
        self.rest_lengths[item]
    }

    #[inline]
    pub fn is_nullable(&self, symbol: LrSymbol) -> bool {
        self.shortest[symbol].0 == 0
    }

    #[inline]
    pub fn can_end(&self, item: Item) -> bool {
        self.rest_lengths[item] == 0
    }
}

fn shortest_sentences(lr_form: &LrForm) -> Vec<(Length, Option<LrProduction>)> {
    let uses = lr_form.all_productions().flat_map(|way| lr_form.body(way).map(move |symbol| (symbol.index(), way)));
    let uses = Lists::group(lr_form.symbols, uses);
    let body = |way: LrProduction| {
        let rules = lr_form.body(way).filter(|&symbol| lr_form.is_rule(symbol)).count();
        ((lr_form.length(way) - rules) as Length, rules)
    };
    let best = cheapest::sentences(
        lr_form.symbols,
        lr_form.all_productions().map(body),
        |way: LrProduction| lr_form.productions[way].head.index(),
        |rule| uses.get(rule).iter().copied(),
    );
    let of_rules =
        best.iter().skip(lr_form.terminals).map(|best| best.map_or((NEVER, None), |(length, way)| (length, Some(way))));
    std::iter::repeat_n((1, None), lr_form.terminals).chain(of_rules).take(lr_form.symbols).collect()
}
