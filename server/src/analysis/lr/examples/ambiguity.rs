//! Looks for one sentence in which both actions of a conflict are right.
//!
//! Two derivations grow side by side, one from each item. To the left they share the parser's stack, and so step back
//! together. To the right each has symbols *pending*, which are expanded until they match. For `E → E + E` on `+`:
//!
//! ```text
//! reduce  E + E •            shift  E • + E
//!         (E + E) • + E             E + (E • + E)        each is lifted into `E → E + E`
//! ```
//!
//! Now `+ E` is pending on both sides and matches, and both stand at the start of an `E` in the same state.

use super::Way;
use super::context::{Spot, Surroundings};
use super::derivation::Derivation;
use crate::analysis::language::shortest::plus;
use crate::analysis::lr::automaton::StateId;
use crate::analysis::lr::conflicts::Clash;
use crate::base::bits::{self, Word};
use crate::base::budget::{Budget, Exhausted};
use crate::base::frontier::{Cost, Frontier, Visit};
use crate::base::index::Id;
use crate::grammar::lr_form::{Item, LrProduction, LrSymbol};

/// A token weighs this many lifts or expansions: short sentences come first, but no endless run of those can.
const TOKEN_COST: Cost = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    state: StateId,
    spots: [Spot; 2],
    /// The next symbol is last.
    pending: [Vec<LrSymbol>; 2],
    /// Nothing is matched yet, and the conflict's token must come first.
    owes_token: bool,
}

#[derive(Clone, Copy)]
enum Move {
    /// The choice of the second side's item, where several shift the token.
    Begin(Item),
    /// Out of this state.
    Back(StateId),
    Lift(usize, Item),
    Expand(usize, LrProduction),
    Match {
        brings_token: bool,
    },
}

/// `None` says only that no such sentence was found. One that precedence leaves alone is preferred.
pub fn prove(surroundings: &Surroundings, clash: Clash, budget: &mut Budget) -> Option<[Way; 2]> {
    let lr_form = &*surroundings.table.lr_form;
    let reduction = lr_form.productions[clash.production].last;
    let first_sets = [bits::empty(lr_form.terminals), bits::empty(lr_form.terminals)];
    let mut search = Search { surroundings, reduction, frontier: Frontier::starting_at(None), first_sets };
    let (start, _) = search.frontier.take_cheapest()?;
    for rival in surroundings.table.rival_items(clash) {
        let items = [reduction, rival];
        let pending = items.map(|item| lr_form.rest(item).rev().collect());
        let pair =
            Pair { state: clash.state, spots: items.map(|item| Spot::of(lr_form, item)), pending, owes_token: true };
        search.offer(start, Move::Begin(rival), pair, 0, budget).ok()?;
    }
    let mut overruled = None;
    while let Some((visit, Some(pair))) = search.frontier.take_cheapest() {
        if pair.pending.iter().all(Vec::is_empty)
            && pair.spots[0] == pair.spots[1]
            && let Ok(Some(ways)) = search.ways(visit, &pair, budget)
        {
            if ways.iter().all(|way| !way.is_overruled) {
                return Some(ways);
            }
            overruled.get_or_insert(ways);
        }
        if search.advance(visit, &pair, budget).is_err() {
            break;
        }
    }
    overruled
}

struct Search<'a> {
    surroundings: &'a Surroundings<'a>,
    reduction: Item,
    /// It starts at `None`, from where each rival item begins.
    frontier: Frontier<Option<Pair>, Move>,
    /// Room for FIRST of what each side has pending.
    first_sets: [Vec<Word>; 2],
}

impl Search<'_> {
    fn advance(&mut self, visit: Visit, pair: &Pair, budget: &mut Budget) -> Result<(), Exhausted> {
        let Surroundings { table, openings, .. } = self.surroundings;
        let next = [0, 1].map(|side| pair.pending[side].last().copied());
        if let Some(symbol) = next[0]
            && next[0] == next[1]
            && let Some(tokens) =
                if pair.owes_token { openings.length(symbol) } else { Some(table.useful.length(symbol)) }
        {
            let mut matched = Pair { owes_token: false, ..pair.clone() };
            matched.pending.iter_mut().for_each(|pending| pending.truncate(pending.len() - 1));
            self.offer(visit, Move::Match { brings_token: pair.owes_token }, matched, tokens, budget)?;
        }
        for side in [0, 1] {
            let Some(rule) = next[side] else { continue };
            // While the other side has nothing pending, this one can only lose what is empty.
            let fits = |way: &&LrProduction| {
                next[1 - side].is_some()
                    || table.useful.shortest_production(rule) == Some(**way) && table.useful.is_nullable(rule)
            };
            for &production in table.useful.productions(rule).iter().filter(fits) {
                let mut expanded = pair.clone();
                expanded.pending[side].pop();
                expanded.pending[side].extend(table.lr_form.body(production).rev());
                self.offer(visit, Move::Expand(side, production), expanded, 0, budget)?;
            }
        }
        if next.contains(&None) { self.widen(visit, pair, budget) } else { Ok(()) }
    }

    /// A side has run out of symbols and needs the production around it. To get to the start of its own, both may
    /// have to step back, and the other may have to be lifted first.
    fn widen(&mut self, visit: Visit, pair: &Pair, budget: &mut Budget) -> Result<(), Exhausted> {
        let (surroundings, table) = (self.surroundings, self.surroundings.table);
        let lr_form = &*table.lr_form;
        let ahead = pair.spots.map(Spot::rule_ahead);
        if ahead == [None, None] {
            for (earlier, tokens) in surroundings.steps_back(pair.state) {
                let before =
                    Pair { state: earlier, spots: pair.spots.map(|spot| spot.retreated(lr_form)), ..pair.clone() };
                self.offer(visit, Move::Back(pair.state), before, tokens, budget)?;
            }
        }
        for side in [0, 1] {
            let can_wait = !pair.pending[side].is_empty() && ahead[1 - side].is_some();
            let Some(rule) = ahead[side] else { continue };
            if can_wait {
                continue;
            }
            for parent in table.automaton.items_before(lr_form, pair.state, rule) {
                let mut lifted = pair.clone();
                lifted.spots[side] = Spot::of(lr_form, parent);
                lifted.pending[side].splice(0..0, lr_form.rest(parent.advanced()).rev());
                self.offer(visit, Move::Lift(side, parent), lifted, 0, budget)?;
            }
        }
        Ok(())
    }

    fn offer(&mut self, from: Visit, by: Move, pair: Pair, tokens: Cost, budget: &mut Budget) -> Result<(), Exhausted> {
        let Surroundings { table, routes, .. } = self.surroundings;
        budget.spend(4 + pair.pending[0].len() + pair.pending[1].len() + self.first_sets[0].len() / 8)?;
        if self.can_match(&pair) {
            budget.spend(12)?;
            let lengths = pair
                .pending
                .each_ref()
                .map(|pending| pending.iter().fold(0, |sum, &symbol| plus(sum, table.useful.length(symbol))));
            let to_come = lengths[0].max(lengths[1]).saturating_add(routes.distance(pair.state));
            let cost = tokens.saturating_mul(TOKEN_COST).saturating_add(1);
            self.frontier.offer(from, by, Some(pair), cost, to_come.saturating_mul(TOKEN_COST));
        }
        Ok(())
    }

    /// Whether the two sides can go on with the same token, and with the conflict's if that is owed.
    fn can_match(&mut self, pair: &Pair) -> bool {
        let Surroundings { table, first, token, .. } = self.surroundings;
        let mut can_be_empty = [true; 2];
        for (side, set) in self.first_sets.iter_mut().enumerate() {
            set.fill(0);
            can_be_empty[side] = pair.pending[side].iter().rev().all(|&symbol| {
                bits::add_all(set, first.row(symbol.index()));
                table.useful.is_nullable(symbol)
            });
            let can_follow =
                || pair.spots[side].rule_ahead().is_none_or(|rule| table.can_follow(pair.state, rule, *token));
            if pair.owes_token && !bits::contains(set, token.index()) && !(can_be_empty[side] && can_follow()) {
                return false;
            }
        }
        can_be_empty.contains(&true) || bits::meet(&self.first_sets[0], &self.first_sets[1])
    }

    /// Plays the moves back, and puts both derivations into the same surroundings.
    fn ways(&self, visit: Visit, pair: &Pair, budget: &mut Budget) -> Result<Option<[Way; 2]>, Exhausted> {
        let (surroundings, table, lr_form) =
            (self.surroundings, self.surroundings.table, &*self.surroundings.table.lr_form);
        let debtors = [pair.owes_token.then_some(pair.spots[0]), None];
        let Some(outer_path) = surroundings.common_prefix(pair.state, debtors, budget)? else { return Ok(None) };
        let moves = self.frontier.moves_to(visit);
        let Some(&Move::Begin(rival)) = moves.first() else { return Ok(None) };
        let mut derivations = [self.reduction, rival].map(|item| Derivation::at(lr_form, item));
        let mut path = outer_path.clone();
        for &step in &moves {
            match step {
                Move::Begin(_) => {}
                Move::Back(state) => path.insert(outer_path.len(), state),
                Move::Lift(side, parent) => derivations[side].lift(lr_form, parent),
                Move::Expand(side, production) => derivations[side].expand_next(lr_form, production),
                Move::Match { brings_token } => {
                    let openings = brings_token.then_some(&surroundings.openings);
                    derivations.iter_mut().for_each(|derivation| derivation.pass_next(lr_form, openings));
                }
            }
        }
        for derivation in &mut derivations {
            surroundings.enclose(derivation, &outer_path, pair.spots[0], pair.owes_token, budget)?;
        }
        let [own, other] = derivations;
        Ok(Some([Way::new(table, self.reduction, &path, own, budget)?, Way::new(table, rival, &path, other, budget)?]))
    }
}
