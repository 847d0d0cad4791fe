//! The shortest sentences that start with a given token.

use crate::analysis::language::cheapest;
use crate::analysis::language::shortest::{Length, NEVER, plus};
use crate::analysis::lr::table::Table;
use crate::base::bits::{self, BitRows};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Lists};
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{Item, LrSymbol};

/// From this item on, those whose next symbol can stand first: up to and with the first that cannot be empty.
fn leading(table: &Table, item: Item) -> impl Iterator<Item = (Item, LrSymbol)> + Clone {
    let at = |item: Item| Some((item, table.lr_form.after_dot(item)?));
    std::iter::successors(at(item), move |&(item, symbol)| {
        table.useful.is_nullable(symbol).then(|| at(item.advanced()))?
    })
}

pub fn left_uses(table: &Table) -> Lists<Item> {
    let uses =
        table.useful.all_productions().iter().flat_map(|&way| leading(table, table.lr_form.productions[way].first));
    Lists::group(table.lr_form.symbols, uses.map(|(item, symbol)| (symbol.index(), item)))
}

/// By symbol.
pub fn first_sets(table: &Table, left_uses: &Lists<Item>, budget: &mut Budget) -> Result<BitRows, Exhausted> {
    let lr_form = &*table.lr_form;
    let mut first = BitRows::new(lr_form.symbols, lr_form.terminals, budget)?;
    (0..lr_form.terminals).for_each(|token| bits::insert(first.row_mut(token), token));
    let edges =
        left_uses.values().iter().filter_map(|&item| Some((lr_form.head_of(item).index(), lr_form.after_dot(item)?)));
    first.close_over(&Lists::group(lr_form.symbols, edges), budget)?;
    Ok(first)
}

/// By symbol: the length of its shortest sentence that starts with the token, and for a rule, the item whose next
/// symbol brings the token.
pub struct Openings(Vec<(Length, Option<Item>)>);

impl Openings {
    pub fn of(
        table: &Table,
        left_uses: &Lists<Item>,
        token: TerminalId,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        budget.spend(table.lr_form.symbols / 8)?;
        let (lr_form, uses) = (&table.lr_form, |symbol: usize| left_uses.get(symbol).iter().copied());
        let around = |item: Item| (lr_form.head_of(item).index(), table.useful.rest_length(item.advanced()));
        let best = cheapest::openings(lr_form.symbols, uses(token.index()), uses, around);
        let mut best =
            Vec::from_iter(best.into_iter().map(|best| best.map_or((NEVER, None), |(length, by)| (length, Some(by)))));
        best[token.index()] = (1, None);
        let followed = (0..best.len()).filter(|&symbol| best[symbol].0 != NEVER).map(|symbol| uses(symbol).len());
        budget.spend(followed.sum())?;
        Ok(Self(best))
    }

    pub fn length(&self, symbol: LrSymbol) -> Option<Length> {
        Some(self.0[symbol].0).filter(|&length| length != NEVER)
    }

    pub fn item(&self, rule: LrSymbol) -> Option<Item> {
        self.0[rule].1
    }

    /// The same for all the symbols after an item's dot.
    pub fn of_rest(&self, table: &Table, rest: Item) -> Option<(Length, Item)> {
        let through = |(item, symbol): (Item, _)| {
            Some((plus(self.length(symbol)?, table.useful.rest_length(item.advanced())), item))
        };
        leading(table, rest).filter_map(through).min()
    }
}
