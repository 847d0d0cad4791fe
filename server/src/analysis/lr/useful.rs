//! The productions that take part in some sentence, and the shortest sentence of each symbol.
//!
//! Like Bison, we build no state for the others, so they have no conflicts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::analysis::language::shortest::{Length, NEVER, plus};
use crate::base::index::{Id, Lists};
use crate::grammar::bnf::{Bnf, BnfProduction, BnfSymbol, Item};

pub struct Useful {
    /// By symbol.
    productions: Lists<BnfProduction>,
    /// By symbol: the length of its shortest sentence, and the production that gives it.
    shortest: Vec<(Length, Option<BnfProduction>)>,
    /// By item: the length of the shortest sentence of the symbols after the dot.
    rest_lengths: Vec<Length>,
}

impl Useful {
    pub fn of(bnf: &Bnf) -> Self {
        let shortest = shortest_sentences(bnf);
        let mut rest_lengths = vec![0; bnf.item_count()];
        for item in bnf.productions.iter().flat_map(|production| production.open_items().rev()) {
            let own = bnf.after_dot(item).map_or(0, |symbol| shortest[symbol].0);
            rest_lengths[item] = plus(own, rest_lengths[item.advanced()]);
        }
        let productive = bnf.all_productions().filter(|&way| rest_lengths[bnf.productions[way].first] != NEVER);
        let productions = Lists::group(bnf.symbols, productive.map(|way| (bnf.productions[way].head.index(), way)));
        Self { productions, shortest, rest_lengths }
    }

    /// Lezer's generator builds states for every production.
    pub fn with_unproductive(bnf: &Bnf) -> Self {
        let all = bnf.all_productions().map(|way| (bnf.productions[way].head.index(), way));
        Self { productions: Lists::group(bnf.symbols, all), ..Self::of(bnf) }
    }

    /// Those that derive a sentence. An unreachable rule keeps its own, since no state ever asks for them.
    #[inline]
    pub fn productions(&self, rule: BnfSymbol) -> &[BnfProduction] {
        self.productions.get(rule.index())
    }

    pub fn all_productions(&self) -> &[BnfProduction] {
        self.productions.values()
    }

    pub fn length(&self, symbol: BnfSymbol) -> Length {
        self.shortest[symbol].0
    }

    /// Following these never comes back to a rule.
    pub fn shortest_production(&self, rule: BnfSymbol) -> Option<BnfProduction> {
        self.shortest[rule].1
    }

    pub fn rest_length(&self, item: Item) -> Length {
        self.rest_lengths[item]
    }

    #[inline]
    pub fn is_nullable(&self, symbol: BnfSymbol) -> bool {
        self.shortest[symbol].0 == 0
    }

    #[inline]
    pub fn can_end(&self, item: Item) -> bool {
        self.rest_lengths[item] == 0
    }
}

/// Knuth's generalisation of Dijkstra's algorithm: a production is ready once all of its symbols have a length.
fn shortest_sentences(bnf: &Bnf) -> Vec<(Length, Option<BnfProduction>)> {
    let uses = bnf.all_productions().flat_map(|way| bnf.body(way).map(move |symbol| (symbol.index(), way)));
    let uses = Lists::group(bnf.symbols, uses);
    let mut unknown: Vec<usize> =
        bnf.all_productions().map(|way| bnf.body(way).filter(|&symbol| bnf.is_rule(symbol)).count()).collect();
    let mut sums: Vec<Length> = bnf.all_productions().map(|way| (bnf.length(way) - unknown[way]) as Length).collect();
    let ready = bnf.all_productions().filter(|&way| unknown[way] == 0);
    let mut queue: BinaryHeap<_> = ready.map(|way| Reverse((sums[way], way))).collect();
    let mut shortest = vec![(1, None); bnf.terminals];
    shortest.resize(bnf.symbols, (NEVER, None));
    while let Some(Reverse((length, way))) = queue.pop() {
        let head = bnf.productions[way].head;
        if shortest[head].1.is_some() {
            continue;
        }
        shortest[head] = (length, Some(way));
        for &user in uses.get(head.index()) {
            sums[user] = plus(sums[user], length);
            unknown[user] -= 1;
            queue.extend((unknown[user] == 0).then_some(Reverse((sums[user], user))));
        }
    }
    shortest
}
