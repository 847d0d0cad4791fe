//! Earley's parser, for any grammar. The chart grows and shrinks by one token, so searches can use it too.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::shortest::NEVER;
use crate::analysis::Analysis;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Run, id_type};
use crate::grammar::{ProductionId, RuleId, Slot, Symbol, TerminalId};

id_type!(ItemId);
id_type!(NodeId);

/// The origin of items that stand for whatever may surround a decision.
const ANYWHERE: u32 = u32::MAX;

/// How an item came about: from `previous`, by passing a token or the rule that `child` derives.
#[derive(Clone, Copy)]
pub struct Link {
    pub previous: ItemId,
    pub child: Option<NodeId>,
}

#[derive(Clone, Copy)]
pub struct Item {
    pub production: ProductionId,
    pub dot: u32,
    pub origin: u32,
    /// The first leads only to older items, so following first links always ends.
    pub links: [Option<Link>; 2],
    /// The next item of its column that waits for the same symbol.
    next_waiting: Option<ItemId>,
}

/// A rule over a stretch of input, with up to two finished items that derive it.
pub struct Node {
    pub first: ItemId,
    pub second: Option<ItemId>,
}

#[derive(Default)]
struct Column {
    first_item: usize,
    first_node: usize,
    waiting: FxHashMap<Symbol, ItemId>,
    /// A start rule that ends here.
    root: Option<NodeId>,
}

pub struct Chart<'a> {
    pub analysis: &'a Analysis,
    pub items: Vec<Item>,
    pub nodes: Vec<Node>,
    columns: Vec<Column>,
    /// Of the column being filled.
    known_items: FxHashMap<(ProductionId, u32, u32), ItemId>,
    known_nodes: FxHashMap<(RuleId, u32), NodeId>,
    /// Left out when reading real input, so that every token that the chart expects leads to a sentence.
    keeps_unproductive: bool,
}

impl<'a> Chart<'a> {
    fn new(analysis: &'a Analysis, keeps_unproductive: bool) -> Self {
        let (known_items, known_nodes) = Default::default();
        Self {
            analysis,
            items: Vec::new(),
            nodes: Vec::new(),
            columns: vec![Column::default()],
            known_items,
            known_nodes,
            keeps_unproductive,
        }
    }

    pub fn at_start(analysis: &'a Analysis, budget: &mut Budget) -> Result<Self, Exhausted> {
        let mut chart = Self::new(analysis, false);
        analysis.grammar.starts.iter().for_each(|&start| chart.predict(start));
        chart.fill(budget)?;
        Ok(chart)
    }

    /// A chart for the production and then anything that can follow its rule, as FOLLOW counts it.
    pub fn within(analysis: &'a Analysis, production: ProductionId, budget: &mut Budget) -> Result<Self, Exhausted> {
        let mut chart = Self::new(analysis, true);
        chart.add(production, 0, ANYWHERE, None);
        chart.fill(budget)?;
        Ok(chart)
    }

    /// The number of tokens read.
    pub fn position(&self) -> usize {
        self.columns.len() - 1
    }

    fn column(&self) -> &Column {
        &self.columns[self.position()]
    }

    pub fn root(&self) -> Option<NodeId> {
        self.column().root
    }

    pub fn expects(&self, token: TerminalId) -> bool {
        self.column().waiting.contains_key(&Symbol::Terminal(token))
    }

    /// In order, with the end of input if the tokens read are a sentence.
    pub fn expected(&self) -> Vec<TerminalId> {
        let waited_for = self.column().waiting.keys().filter_map(|symbol| symbol.rule_or(|_| None, Some));
        let mut tokens: Vec<TerminalId> = waited_for.chain(self.root().map(|_| self.analysis.grammar.end())).collect();
        tokens.sort();
        tokens.dedup();
        tokens
    }

    pub fn current_items(&self) -> &[Item] {
        &self.items[self.column().first_item..]
    }

    /// The slots that the item has yet to pass.
    pub fn rest(&self, item: &Item) -> Run<Slot> {
        self.analysis.grammar.slots(item.production).skip(item.dot as usize)
    }

    pub fn push(&mut self, token: TerminalId, budget: &mut Budget) -> Result<(), Exhausted> {
        let from = self.position();
        self.columns.push(Column { first_item: self.items.len(), first_node: self.nodes.len(), ..Column::default() });
        self.advance_waiting(from, Symbol::Terminal(token), None, budget)?;
        self.fill(budget)
    }

    /// Takes back the last token.
    pub fn pop(&mut self) {
        if let Some(column) = self.columns.pop() {
            self.items.truncate(column.first_item);
            self.nodes.truncate(column.first_node);
        }
    }

    fn add(&mut self, production: ProductionId, dot: u32, origin: u32, link: Option<Link>) {
        match self.known_items.entry((production, dot, origin)) {
            Entry::Occupied(known) => {
                let second = &mut self.items[*known.get()].links[1];
                *second = second.or(link);
            }
            Entry::Vacant(unknown) => {
                unknown.insert(ItemId::new(self.items.len()));
                self.items.push(Item { production, dot, origin, links: [link, None], next_waiting: None });
            }
        }
    }

    fn advance(&mut self, previous: ItemId, child: Option<NodeId>) {
        let item = self.items[previous];
        self.add(item.production, item.dot + 1, item.origin, Some(Link { previous, child }));
    }

    fn advance_waiting(
        &mut self,
        column: usize,
        symbol: Symbol,
        child: Option<NodeId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let mut waiting = self.columns[column].waiting.get(&symbol).copied();
        while let Some(item) = waiting {
            budget.spend(1)?;
            self.advance(item, child);
            waiting = self.items[item].next_waiting;
        }
        Ok(())
    }

    fn predict(&mut self, rule: RuleId) {
        let analysis = self.analysis;
        for production in analysis.grammar.productions_of(rule) {
            if self.keeps_unproductive || analysis.productive_rest(analysis.grammar.slots(production)) {
                self.add(production, 0, self.position() as u32, None);
            }
        }
    }

    fn fill(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let (grammar, here) = (&self.analysis.grammar, self.position());
        let mut next = self.column().first_item;
        while let Some(&item) = self.items.get(next) {
            budget.spend(3)?;
            let id = ItemId::new(next);
            next += 1;
            let Some(slot) = self.rest(&item).first() else {
                self.complete(id, budget)?;
                continue;
            };
            self.items[id].next_waiting = self.columns[here].waiting.insert(grammar.symbols[slot], id);
            let Some(rule) = grammar.symbols[slot].rule() else { continue };
            if self.items[id].next_waiting.is_none() {
                self.predict(rule);
            }
            // The rule may already have derived the empty string here, before this item waited for it.
            if let Some(&empty) = self.known_nodes.get(&(rule, here as u32)) {
                self.advance(id, Some(empty));
            }
        }
        let root = |start: &RuleId| {
            self.known_nodes.get(&(*start, if self.keeps_unproductive { ANYWHERE } else { 0 })).copied()
        };
        self.columns[here].root = grammar.starts.iter().find_map(root);
        (self.known_items, self.known_nodes) = Default::default();
        budget.spend(grammar.starts.len())
    }

    fn complete(&mut self, finished: ItemId, budget: &mut Budget) -> Result<(), Exhausted> {
        let (grammar, item) = (&self.analysis.grammar, self.items[finished]);
        let rule = grammar.productions[item.production].rule;
        let node = *self.known_nodes.entry((rule, item.origin)).or_insert(NodeId::new(self.nodes.len()));
        if let Some(known) = self.nodes.get_mut(node.index()) {
            known.second.get_or_insert(finished);
            return Ok(());
        }
        self.nodes.push(Node { first: finished, second: None });
        if item.origin != ANYWHERE {
            return self.advance_waiting(item.origin as usize, Symbol::Rule(rule), Some(node), budget);
        }
        for &slot in grammar.uses(rule) {
            self.add(grammar.production_at(slot), grammar.before(slot).len() as u32 + 1, ANYWHERE, None);
        }
        Ok(())
    }
}

impl Analysis {
    /// Most grammars are wholly productive, and then need no lengths computed.
    fn productive_rest(&self, rest: Run<Slot>) -> bool {
        self.is_wholly_productive || self.shortest().rest(rest) != NEVER
    }
}
