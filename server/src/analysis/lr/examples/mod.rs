//! Inputs that show a conflict, after Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts" (2015).
//!
//! The searches start at the two items that clash and work outwards: back through the states to the left, and up
//! through the items that wait for a rule. `context` finds a prefix after which both actions are right, and a
//! sentence for each. `ambiguity` looks for one sentence that serves both. Each builds a `Derivation`, so every example
//! is in the language by construction.

mod ambiguity;
mod context;
mod derivation;
mod losses;
mod openings;
mod trials;

use std::ops::Range;
use std::sync::Arc;

use super::automaton::StateId;
use super::conflicts::Clash;
use super::table::Table;
use crate::base::bits::{self, BitRows};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Lists};
use crate::base::limits;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{Item, LrProduction, LrSymbol};
use context::{Routes, Spot, Surroundings};
use derivation::Derivation;
use openings::Openings;

/// What it would take to be rid of a conflict, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Blame {
    /// The token is not even in FOLLOW of the rule, but LR(0) does not look.
    NoLookahead,
    /// The token is in FOLLOW, but never follows in this state.
    FollowSet,
    /// Each reduction is right after some prefix, but none has both. LALR has merged their states.
    Merging,
    /// Canonical LR(1) has it too.
    Grammar,
}

pub struct Evidence {
    pub clash: Clash,
    pub blame: Blame,
    /// The reduction, and then its rival.
    pub ways: [Way; 2],
    /// Both ways have the same sentence.
    pub is_ambiguous: bool,
}

/// A sentence in which one of the actions is the right one.
pub struct Way {
    /// Finished for a reduction, and with the token after the dot for a shift.
    pub item: Item,
    pub start: StateId,
    /// What the parser has on its stack at the conflict.
    pub stack: Vec<LrSymbol>,
    pub derivation: Derivation,
    pub sentence: Vec<TerminalId>,
    /// How many tokens of the sentence have been read at the conflict.
    pub read: usize,
    /// The tokens that the item's production covers.
    pub covered: Range<usize>,
    /// Precedence at some other place keeps the parser from reading the sentence in this way.
    pub is_overruled: bool,
}

pub struct Investigator {
    table: Arc<Table>,
    routes: Routes,
    /// By symbol: the items that have it after the dot, and only symbols that can be empty before.
    left_uses: Lists<Item>,
    /// By symbol.
    first: BitRows,
}

impl Investigator {
    pub fn new(table: Arc<Table>, budget: &mut Budget) -> Result<Self, Exhausted> {
        let left_uses = openings::left_uses(&table);
        let first = openings::first_sets(&table, &left_uses, budget)?;
        Ok(Self { routes: Routes::of(&table, budget)?, table, left_uses, first })
    }

    /// Explains the gravest of some clashes that have one cause. The search for an ambiguity has a budget of its own,
    /// since it may well not end.
    pub fn investigate(
        &self,
        clashes: &[Clash],
        budget: &mut Budget,
        for_ambiguity: &mut Budget,
    ) -> Result<Evidence, Exhausted> {
        /// How many of the clashes are searched for an ambiguity.
        const MOST_TRIES: usize = 3;
        budget.spend(clashes.len())?;
        let mut ordered: Vec<(Blame, Clash)> = clashes.iter().map(|&clash| (self.least_blame(clash), clash)).collect();
        ordered.sort_by_key(|&(blame, clash)| (std::cmp::Reverse(blame), self.routes.distance(clash.state)));
        let (mut best_so_far, mut tries): (Option<Evidence>, usize) = (None, 0);
        for &(_, clash) in ordered.iter().take_while(|(blame, _)| *blame >= Blame::Merging) {
            let surroundings = self.surroundings(clash.token, budget)?;
            let reductions = [Some(clash.production), clash.rival].map(|way| way.map(|way| self.finished(way)));
            let Some(path) = surroundings.common_prefix(clash.state, reductions, budget)? else { continue };
            let proof = for_ambiguity
                .lend(limits::LR_AMBIGUITY_TRY_STEPS, |budget| ambiguity::prove(&surroundings, clash, budget));
            let evidence = match proof {
                Some(ways) => Evidence { clash, blame: Blame::Grammar, ways, is_ambiguous: true },
                None => self.after_paths(&surroundings, clash, Blame::Grammar, [&path, &path], budget)?,
            };
            let merit =
                |evidence: &Evidence| (evidence.is_ambiguous, evidence.ways.iter().all(|way| !way.is_overruled));
            tries += 1;
            let best = best_so_far.take().filter(|known| merit(known) >= merit(&evidence)).unwrap_or(evidence);
            if merit(&best) == (true, true) || tries == MOST_TRIES {
                return Ok(best);
            }
            best_so_far = Some(best);
        }
        match (best_so_far, ordered.first()) {
            (Some(evidence), _) => Ok(evidence),
            (None, Some(&(blame, clash))) => self.of_weak_method(clash, blame, budget),
            (None, None) => Err(Exhausted),
        }
    }

    /// Whether it was shown that a second token of lookahead would settle all the clashes.
    pub fn two_tokens_decide(&self, clashes: &[Clash], budget: &mut Budget) -> bool {
        budget.lend(limits::LR_TRIAL_STEPS, |budget| trials::two_tokens_decide(&self.table, clashes, budget))
            == Ok(true)
    }

    /// As far as the lookaheads tell. Whether merging is all there is to a clash takes a search.
    fn least_blame(&self, clash: Clash) -> Blame {
        let (table, token) = (&self.table, clash.token.index());
        let reductions = || std::iter::once(clash.production).chain(clash.rival);
        if reductions().all(|way| self.is_right_somewhere(clash, way)) {
            if clash.rival.is_some() { Blame::Merging } else { Blame::Grammar }
        } else if reductions()
            .all(|way| bits::contains(table.follow_of_rule(table.lr_form.productions[way].head), token))
        {
            Blame::FollowSet
        } else {
            Blame::NoLookahead
        }
    }

    fn is_right_somewhere(&self, clash: Clash, reduction: LrProduction) -> bool {
        bits::contains(self.table.exact_lookaheads(clash.state, reduction), clash.token.index())
    }

    fn finished(&self, production: LrProduction) -> Spot {
        Spot::of(&self.table.lr_form, self.table.lr_form.productions[production].last)
    }

    /// No prefix makes both actions right, so each reduction gets its own, if it has one.
    fn of_weak_method(&self, clash: Clash, blame: Blame, budget: &mut Budget) -> Result<Evidence, Exhausted> {
        let surroundings = self.surroundings(clash.token, budget)?;
        let mut own_path =
            |reduction: Option<LrProduction>| match reduction.filter(|&way| self.is_right_somewhere(clash, way)) {
                Some(way) => surroundings.common_prefix(clash.state, [Some(self.finished(way)), None], budget),
                None => Ok(None),
            };
        let (one, other) = (own_path(Some(clash.production))?, own_path(clash.rival)?);
        let shared = one.clone().or(other.clone()).unwrap_or_else(|| self.routes.path_to(clash.state));
        self.after_paths(
            &surroundings,
            clash,
            blame,
            [&one, &other].map(|own| own.as_deref().unwrap_or(&shared)),
            budget,
        )
    }

    /// The shortest sentence for each action, after the prefix that is given for it.
    fn after_paths(
        &self,
        surroundings: &Surroundings,
        clash: Clash,
        blame: Blame,
        paths: [&[StateId]; 2],
        budget: &mut Budget,
    ) -> Result<Evidence, Exhausted> {
        let lr_form = &*self.table.lr_form;
        let way = |item: Item, path: &[StateId], budget: &mut Budget| {
            let production = lr_form.production_of(item);
            let owes_token = lr_form.after_dot(item).is_none()
                && !lr_form.is_start(production)
                && self.is_right_somewhere(clash, production);
            let mut derivation = Derivation::at(lr_form, item);
            surroundings.enclose(&mut derivation, path, Spot::of(lr_form, item), owes_token, budget)?;
            Way::new(&self.table, item, path, derivation, budget)
        };
        let own = way(lr_form.productions[clash.production].last, paths[0], budget)?;
        let rivals: Result<Vec<Way>, _> =
            self.table.rival_items(clash).into_iter().map(|item| way(item, paths[1], budget)).collect();
        let rival = rivals?.into_iter().min_by_key(|way| (way.is_overruled, way.sentence.len())).ok_or(Exhausted)?;
        let is_ambiguous = blame == Blame::Grammar && own.sentence == rival.sentence;
        Ok(Evidence { clash, blame, ways: [own, rival], is_ambiguous })
    }

    fn surroundings(&self, token: TerminalId, budget: &mut Budget) -> Result<Surroundings<'_>, Exhausted> {
        let openings = Openings::of(&self.table, &self.left_uses, token, budget)?;
        Ok(Surroundings { table: &self.table, routes: &self.routes, first: &self.first, token, openings })
    }
}

impl Way {
    fn new(
        table: &Table,
        item: Item,
        path: &[StateId],
        mut derivation: Derivation,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        derivation.complete(table, budget)?;
        let stack: Vec<LrSymbol> =
            path.iter().filter_map(|&state| table.automaton.entry_symbol(&table.lr_form, state)).collect();
        let length = |symbols: &[LrSymbol]| symbols.iter().map(|&symbol| table.useful.length(symbol) as usize).sum();
        let (read, before) = (length(&stack), length(&stack[..stack.len().saturating_sub(table.lr_form.dot(item))]));
        let covered = before..before + derivation.innermost_length(&table.lr_form);
        let (start, sentence) = (path.first().copied().unwrap_or_default(), derivation.sentence(&table.lr_form));
        let is_overruled = !derivation.is_permitted(table, start, &sentence);
        Ok(Self { item, start, stack, derivation, sentence, read, covered, is_overruled })
    }
}
