//! The grammar as an LR construction sees it: plain productions, with `S' → S` in front.
//!
//! An `LrForm` is numbers only, so two texts that differ in comments or actions give equal ones. Its `Origins` lead back
//! to what the user wrote. `expand` makes both, unless the file's tool has its own way.
//!
//! An *item* is a production with a dot in it; a production's items are numbered in a row.

mod expand;
mod marks;
mod own_start;

use std::collections::BTreeMap;

use super::{ProductionId, RuleId, TerminalId};
use crate::base::index::{Id, Run, id_type};
use crate::base::text::Span;
use crate::syntax::{Associativity, Expected, NameId};

pub use expand::expand;
pub use marks::{Effect, Mark, Marks};
pub use own_start::OwnStart;

id_type!(
    /// The terminals come first, with the numbers that the grammar gives them, and then the rules.
    LrSymbol
);
id_type!(
    /// Those of `S'` come first, and then the others in file order.
    LrProduction
);
id_type!(Item);
id_type!(
    /// A position in the file's list of precedence levels. A later one binds tighter.
    LevelId
);

#[derive(Clone, Default, PartialEq, Eq)]
pub struct LrForm {
    pub terminals: usize,
    pub symbols: usize,
    /// How many productions there are of `S'`: one for each start rule.
    pub starts: usize,
    pub productions: Vec<Flat>,
    /// By item, like the next.
    after_dot: Vec<Option<LrSymbol>>,
    production_of: Vec<LrProduction>,
    /// By terminal.
    pub token_levels: Vec<Option<LevelId>>,
    /// By level.
    pub associativities: Vec<Associativity>,
    pub keeps_unreachable_states: bool,
    /// Only where precedence is written as markers.
    pub marks: Option<Marks>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Flat {
    pub head: LrSymbol,
    /// With the dot at the start, and at the end.
    pub first: Item,
    pub last: Item,
    pub level: Option<LevelId>,
}

#[derive(Default)]
pub struct Origins {
    /// By symbol.
    pub roles: Vec<Role>,
    /// By production: the written production that it is, or is a part of, if there is one.
    pub written: Vec<Option<ProductionId>>,
    /// By production: its alternative, its mid-rule action, or for `S'` the head of the start rule.
    pub places: Vec<Span>,
    /// By item: where the symbol after the dot is written.
    pub spans: Vec<Span>,
    pub own_start: Option<OwnStart>,
    /// The terminals that are only another spelling of a token, each with the terminal that stands for that token.
    pub other_spellings: BTreeMap<TerminalId, TerminalId>,
}

impl Origins {
    /// The terminal that the tables have for this one.
    pub fn token_of(&self, terminal: TerminalId) -> TerminalId {
        self.other_spellings.get(&terminal).copied().unwrap_or(terminal)
    }
}

#[derive(Clone, Copy)]
pub enum Role {
    Terminal(TerminalId),
    /// The `S'` of this start rule.
    Start(RuleId),
    Written(RuleId),
    /// The empty rule that runs a mid-rule action. They are numbered through the file, from 1.
    Action {
        number: usize,
        span: Span,
        expected: Expected,
    },
    /// The rest of a production from some subexpression on. They are numbered within their written rule, from 1.
    Rest {
        rule: RuleId,
        number: usize,
    },
    /// `Name { … }` within a rule.
    Inline(NameId),
    /// One or more of what the loop at this place repeats.
    Repeat(Span),
    /// The body of a `@skip`, or the `S'` of that.
    Skip,
}

impl LrForm {
    /// Appends a production, whose symbols come with their places.
    pub fn add(
        &mut self,
        origins: &mut Origins,
        head: LrSymbol,
        body: impl Iterator<Item = (LrSymbol, Span)>,
        level: Option<LevelId>,
    ) {
        let (first, production) = (Item::new(self.item_count()), LrProduction::new(self.productions.len()));
        for (symbol, span) in body.map(|(symbol, span)| (Some(symbol), span)).chain([(None, Span::default())]) {
            self.after_dot.push(symbol);
            self.production_of.push(production);
            origins.spans.push(span);
        }
        self.productions.push(Flat { head, first, last: Item::new(self.item_count() - 1), level });
    }

    pub fn symbol(token: TerminalId) -> LrSymbol {
        LrSymbol::new(token.index())
    }

    #[inline]
    pub fn terminal(&self, symbol: LrSymbol) -> Option<TerminalId> {
        (symbol.index() < self.terminals).then(|| TerminalId::new(symbol.index()))
    }

    #[inline]
    pub fn is_rule(&self, symbol: LrSymbol) -> bool {
        symbol.index() >= self.terminals
    }

    pub fn end(&self) -> TerminalId {
        TerminalId::new(self.terminals - 1)
    }

    pub fn all_productions(&self) -> impl ExactSizeIterator<Item = LrProduction> + Clone + use<> {
        Run::new(0, self.productions.len()).iter()
    }

    pub fn item_count(&self) -> usize {
        self.after_dot.len()
    }

    /// Whether finishing the production accepts the input.
    pub fn is_start(&self, production: LrProduction) -> bool {
        production.index() < self.starts
    }

    #[inline]
    pub fn after_dot(&self, item: Item) -> Option<LrSymbol> {
        self.after_dot[item]
    }

    #[inline]
    pub fn production_of(&self, item: Item) -> LrProduction {
        self.production_of[item]
    }

    #[inline]
    pub fn head_of(&self, item: Item) -> LrSymbol {
        self.productions[self.production_of[item]].head
    }

    /// How many symbols stand before the dot.
    #[inline]
    pub fn dot(&self, item: Item) -> usize {
        item.index() - self.productions[self.production_of[item]].first.index()
    }

    /// The symbols after the dot.
    #[inline]
    pub fn rest(&self, item: Item) -> impl DoubleEndedIterator<Item = LrSymbol> + Clone {
        self.after_dot[item.index()..self.productions[self.production_of[item]].last.index()].iter().flatten().copied()
    }

    pub fn body(&self, production: LrProduction) -> impl DoubleEndedIterator<Item = LrSymbol> + Clone {
        self.rest(self.productions[production].first)
    }

    pub fn length(&self, production: LrProduction) -> usize {
        self.dot(self.productions[production].last)
    }
}

impl Flat {
    /// The items that have a symbol after the dot.
    pub fn open_items(&self) -> impl DoubleEndedIterator<Item = Item> + Clone + use<> {
        Run::new(self.first.index(), self.last.index()).iter()
    }
}

impl Item {
    /// The dot one symbol further on.
    #[inline]
    pub fn advanced(self) -> Self {
        Self(self.0 + 1)
    }

    /// The dot one symbol further back.
    #[inline]
    pub fn retreated(self) -> Self {
        Self(self.0 - 1)
    }
}
