//! An input that brings a predictive parser to a conflict.
//!
//! For one token, two shortest-path searches suffice: the shortest sentence of each rule that starts
//! with the token, and the shortest way from a start to each rule, with or without the token able to
//! come right after it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::analysis::language::cheapest;
use crate::analysis::language::shortest::{Length, NEVER, plus};
use crate::analysis::{Analysis, Conflict, ConflictKind};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Run};
use crate::grammar::{ProductionId, RuleId, Slot, Symbol, TerminalId};

#[derive(Clone, Debug)]
pub struct Example {
    pub prefix: Vec<TerminalId>,
    pub lookahead: TerminalId,
    /// Two of the conflict's ways, each with a whole sentence that takes it after the prefix.
    pub ways: [(ProductionId, Vec<TerminalId>); 2],
}

/// Finds examples, keeping the searches for recent tokens.
pub struct Examples<'a> {
    pub(super) analysis: &'a Analysis,
    routes: FxHashMap<TerminalId, Routes>,
}

impl<'a> Examples<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self { analysis, routes: FxHashMap::default() }
    }

    /// The example with the shortest prefix, or `None` if no input gets to the conflict.
    pub fn find(&mut self, conflict: &Conflict, budget: &mut Budget) -> Result<Option<Example>, Exhausted> {
        let analysis = self.analysis;
        let mut best: Option<(Length, TerminalId, [ProductionId; 2], bool)> = None;
        for &token in &conflict.tokens {
            budget.spend(conflict.ways.len())?;
            let routes = self.routes(token, budget)?;
            let least = routes.prefix_length(conflict.rule, false);
            if let Some((ways, needs_token)) = routes.open_ways(analysis, conflict) {
                let length = routes.prefix_length(conflict.rule, needs_token);
                best = best.filter(|best| best.0 <= length).or(Some((length, token, ways, needs_token)));
            }
            if least == NEVER || best.is_some_and(|best| best.0 == least) {
                break;
            }
        }
        let Some((_, lookahead, ways, needs_token)) = best else { return Ok(None) };
        let routes = self.routes(lookahead, budget)?;
        let path = routes.path(analysis, conflict.rule, needs_token, budget)?;
        let mut prefix = Vec::new();
        write_prefix(analysis, &path, &mut prefix, budget)?;
        let mut finish = |way: ProductionId| {
            let (mut sentence, body) = (prefix.clone(), analysis.grammar.slots(way));
            let opens = conflict.kind != ConflictKind::Nullable && routes.opening(analysis, body).is_some();
            if opens {
                routes.write_opening(analysis, body, &mut sentence, budget)?;
            }
            routes.write_suffix(analysis, &path, !opens, &mut sentence, budget)?;
            Ok((way, sentence))
        };
        let ways = [finish(ways[0])?, finish(ways[1])?];
        Ok(Some(Example { prefix, lookahead, ways }))
    }

    pub(super) fn routes(&mut self, token: TerminalId, budget: &mut Budget) -> Result<&Routes, Exhausted> {
        const MOST_KEPT_SLOTS: usize = 2_000_000;
        let size = self.analysis.grammar.size();
        if !self.routes.contains_key(&token) {
            budget.spend(size)?;
            if self.routes.len() * size > MOST_KEPT_SLOTS {
                self.routes.clear();
            }
        }
        Ok(self.routes.entry(token).or_insert_with(|| Routes::search(self.analysis, token)))
    }
}

/// The occurrences from a start rule down to some rule, outermost first.
pub(super) type Path = Vec<Slot>;

pub(super) fn write_prefix(
    analysis: &Analysis,
    path: &[Slot],
    sentence: &mut Vec<TerminalId>,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let grammar = &analysis.grammar;
    path.iter()
        .try_for_each(|&slot| analysis.write_shortest(grammar.before(slot).of(&grammar.symbols), sentence, budget))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Context {
    prefix: Length,
    suffix: Length,
    /// The occurrence that leads here, and whether the token has to come after that one's rule too.
    via: Option<(Slot, bool)>,
}

pub(super) struct Routes {
    token: TerminalId,
    /// By rule: the length of its shortest sentence that starts with the token, and the slot that yields the token.
    openings: Vec<Option<(Length, Slot)>>,
    /// By rule: how to get there at all, and how to get there with the token able to come next.
    contexts: Vec<[Option<Context>; 2]>,
}

impl Routes {
    fn search(analysis: &Analysis, token: TerminalId) -> Self {
        let rules = analysis.grammar.rules.len();
        let mut routes = Self { token, openings: Vec::new(), contexts: vec![[None; 2]; rules] };
        routes.search_openings(analysis);
        routes.search_contexts(analysis);
        routes
    }

    fn search_openings(&mut self, analysis: &Analysis) {
        let (grammar, shortest) = (&analysis.grammar, analysis.shortest());
        let (mut is_leading, mut of_token) = (vec![false; grammar.symbols.len()], Vec::new());
        for slot in grammar.all_productions().flat_map(|production| analysis.leading(production).iter()) {
            is_leading[slot] = true;
            of_token.extend((grammar.symbols[slot] == Symbol::Terminal(self.token)).then_some(slot));
        }
        self.openings = cheapest::openings(
            grammar.rules.len(),
            of_token.into_iter(),
            |rule| grammar.uses(RuleId::new(rule)).iter().copied().filter(|&slot| is_leading[slot]),
            |slot| (grammar.rule_at(slot).index(), shortest.rest(grammar.after(slot))),
        );
    }

    fn search_contexts(&mut self, analysis: &Analysis) {
        let (grammar, shortest) = (&analysis.grammar, analysis.shortest());
        let mut queue = BinaryHeap::new();
        for &start in &grammar.starts {
            let whole_input = Context { prefix: 0, suffix: 0, via: None };
            queue.push(Reverse((whole_input, start, false)));
            queue.extend((self.token == grammar.end()).then_some(Reverse((whole_input, start, true))));
        }
        let mut prefixes = Vec::new();
        while let Some(Reverse((context, rule, has_token))) = queue.pop() {
            if self.contexts[rule][usize::from(has_token)].is_some() {
                continue;
            }
            self.contexts[rule][usize::from(has_token)] = Some(context);
            for body in grammar
                .productions_of(rule)
                .map(|production| grammar.slots(production))
                .filter(|&body| shortest.rest(body) != NEVER)
            {
                prefixes.clear();
                prefixes.extend(body.iter().scan(context.prefix, |sum, slot| {
                    Some(std::mem::replace(sum, plus(*sum, shortest.length(grammar.symbols[slot]))))
                }));
                let mut opening_behind = NEVER;
                for (slot, &prefix) in body.iter().zip(&prefixes).rev() {
                    let (symbol, rest) = (grammar.symbols[slot], shortest.rest(grammar.after(slot)));
                    let mut reach = |suffix: Length, with_token: bool| {
                        let next =
                            Context { prefix, suffix: plus(context.suffix, suffix), via: Some((slot, has_token)) };
                        let is_open = |inner: &RuleId| {
                            suffix != NEVER && self.contexts[*inner][usize::from(with_token)].is_none()
                        };
                        queue.extend(symbol.rule().filter(is_open).map(|inner| Reverse((next, inner, with_token))));
                    };
                    if !has_token {
                        reach(rest, false);
                        reach(opening_behind, true);
                    } else if rest == 0 {
                        reach(0, true);
                    }
                    let skipped = if analysis.is_nullable(symbol) { opening_behind } else { NEVER };
                    opening_behind = plus(self.opening_length(symbol), rest).min(skipped);
                }
            }
        }
    }

    /// The length of the symbol's shortest sentence that starts with the token.
    pub(super) fn opening_length(&self, symbol: Symbol) -> Length {
        symbol.rule_or(
            |rule| self.openings[rule].map_or(NEVER, |(length, _)| length),
            |token| if token == self.token { 1 } else { NEVER },
        )
    }

    pub(super) fn prefix_length(&self, rule: RuleId, with_token: bool) -> Length {
        self.contexts[rule.index()][usize::from(with_token)].map_or(NEVER, |context| context.prefix)
    }

    /// The slot of `rest` that yields the token in the shortest sentence to start with it.
    fn opening(&self, analysis: &Analysis, rest: Run<Slot>) -> Option<Slot> {
        let grammar = &analysis.grammar;
        let skippable = rest.of(&grammar.symbols).iter().take_while(|&&symbol| analysis.is_nullable(symbol)).count();
        let length = |slot: Slot| {
            plus(self.opening_length(grammar.symbols[slot]), analysis.shortest().rest(grammar.after(slot)))
        };
        rest.take(skippable + 1).iter().min_by_key(|&slot| length(slot)).filter(|&slot| length(slot) != NEVER)
    }

    /// Two ways that real input can take on the token, and whether one of them leaves it to what follows.
    fn open_ways(&self, analysis: &Analysis, conflict: &Conflict) -> Option<([ProductionId; 2], bool)> {
        let body = |way: ProductionId| analysis.grammar.slots(way);
        let opens =
            |way: ProductionId| conflict.kind != ConflictKind::Nullable && self.opening(analysis, body(way)).is_some();
        [false, true].into_iter().filter(|&with_token| self.prefix_length(conflict.rule, with_token) != NEVER).find_map(
            |with_token| {
                let mut open = conflict
                    .ways
                    .iter()
                    .copied()
                    .filter(|&way| opens(way) || (with_token && analysis.can_be_empty(body(way))));
                Some(([open.next()?, open.next()?], with_token))
            },
        )
    }

    pub(super) fn path(
        &self,
        analysis: &Analysis,
        mut rule: RuleId,
        mut with_token: bool,
        budget: &mut Budget,
    ) -> Result<Path, Exhausted> {
        let mut path = Path::new();
        while let Some((slot, outer_has_token)) =
            self.contexts[rule][usize::from(with_token)].and_then(|context| context.via)
        {
            budget.spend(1)?;
            path.push(slot);
            (rule, with_token) = (analysis.grammar.rule_at(slot), outer_has_token);
        }
        path.reverse();
        Ok(path)
    }

    /// Appends the shortest sentence of `rest` that starts with the token.
    fn write_opening(
        &self,
        analysis: &Analysis,
        rest: Run<Slot>,
        sentence: &mut Vec<TerminalId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let slot = self.opening(analysis, rest).ok_or(Exhausted)?;
        self.write_opening_of(analysis, analysis.grammar.symbols[slot], sentence, budget)?;
        analysis.write_shortest(analysis.grammar.after(slot).of(&analysis.grammar.symbols), sentence, budget)
    }

    pub(super) fn write_opening_of(
        &self,
        analysis: &Analysis,
        symbol: Symbol,
        sentence: &mut Vec<TerminalId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let grammar = &analysis.grammar;
        let inner = |symbol: Symbol| self.openings[symbol.rule()?].map(|(_, slot)| slot);
        let spine: Path = std::iter::successors(inner(symbol), |&slot| inner(grammar.symbols[slot])).collect();
        sentence.push(self.token);
        self.write_suffix(analysis, &spine, false, sentence, budget)
    }

    /// Appends what is left of each production on the path, starting with the token if it is still `owed`.
    pub(super) fn write_suffix(
        &self,
        analysis: &Analysis,
        path: &[Slot],
        mut owed: bool,
        sentence: &mut Vec<TerminalId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        for rest in path.iter().rev().map(|&slot| analysis.grammar.after(slot)) {
            budget.spend(1 + rest.len())?;
            if owed && self.opening(analysis, rest).is_some() {
                owed = false;
                self.write_opening(analysis, rest, sentence, budget)?;
            } else {
                analysis.write_shortest(rest.of(&analysis.grammar.symbols), sentence, budget)?;
            }
        }
        Ok(())
    }
}
