//! The shortest sentence of each rule.
//!
//! A length can be exponential in the size of the grammar, so lengths saturate, and are looked at
//! before any sentence is built.

use super::cheapest;
use crate::analysis::Analysis;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Run};
use crate::base::limits;
use crate::grammar::{Grammar, ProductionId, RuleId, Slot, Symbol, TerminalId};

pub type Length = u64;

/// The length of what has no sentence.
pub const NEVER: Length = Length::MAX;

pub fn plus(one: Length, other: Length) -> Length {
    if one == NEVER || other == NEVER { NEVER } else { one.saturating_add(other).min(NEVER - 1) }
}

pub struct Shortest {
    /// By rule.
    best: Vec<Option<(Length, ProductionId)>>,
    /// By slot: the length of the symbols from there to the production's end.
    rests: Vec<Length>,
    /// By terminal, or empty.
    weights: Vec<Length>,
}

impl Shortest {
    /// A terminal counts as one token, unless it has another length in `weights`.
    pub fn of(grammar: &Grammar, weights: Vec<Length>) -> Self {
        let weight = |symbol: &Symbol| symbol.rule_or(|_| 0, |token| weights.get(token.index()).copied().unwrap_or(1));
        let bodies = grammar.all_productions().map(|production| grammar.body(production));
        let best = cheapest::sentences(
            grammar.rules.len(),
            bodies.map(|body| (body.iter().map(weight).sum(), body.iter().filter_map(|symbol| symbol.rule()).count())),
            |production: ProductionId| grammar.productions[production].rule.index(),
            |rule| grammar.uses(RuleId::new(rule)).iter().map(|&slot| grammar.production_at(slot)),
        );
        let mut shortest = Self { best, rests: vec![0; grammar.symbols.len()], weights };
        for production in &grammar.productions {
            production.slots.iter().rev().fold(0, |behind, slot| {
                shortest.rests[slot] = plus(shortest.length(grammar.symbols[slot]), behind);
                shortest.rests[slot]
            });
        }
        shortest
    }

    pub fn length(&self, symbol: Symbol) -> Length {
        symbol.rule_or(
            |rule| self.best[rule].map_or(NEVER, |(length, _)| length),
            |token| self.weights.get(token.index()).copied().unwrap_or(1),
        )
    }

    pub fn production(&self, rule: RuleId) -> Option<ProductionId> {
        self.best[rule].map(|(_, production)| production)
    }

    /// The length of slots that run to their production's end.
    pub fn rest(&self, slots: Run<Slot>) -> Length {
        slots.first().map_or(0, |slot| self.rests[slot])
    }
}

impl Analysis {
    pub(in crate::analysis) fn shortest(&self) -> &Shortest {
        self.shortest.get_or_init(|| Shortest::of(&self.grammar, Vec::new()))
    }

    /// The production of the rule's shortest sentence. Following these never comes back to a rule.
    pub fn shortest_production(&self, rule: RuleId) -> Option<ProductionId> {
        self.shortest().production(rule)
    }

    /// Appends the shortest sentence of `symbols`, unless that makes `sentence` too long.
    pub(in crate::analysis) fn write_shortest(
        &self,
        symbols: &[Symbol],
        sentence: &mut Vec<TerminalId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let shortest = self.shortest();
        budget.spend(symbols.len())?;
        if symbols.iter().fold(sentence.len() as Length, |sum, &symbol| plus(sum, shortest.length(symbol)))
            > limits::SENTENCE_TOKENS as Length
        {
            return Err(Exhausted);
        }
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(token) => sentence.push(token),
                // Even the empty string can have an exponentially large derivation.
                Symbol::Rule(rule) if self.nullable[rule] => {}
                Symbol::Rule(rule) => {
                    let body = self.grammar.body(self.shortest_production(rule).ok_or(Exhausted)?);
                    budget.spend(body.len())?;
                    pending.extend(body.iter().rev());
                }
            }
        }
        Ok(())
    }
}
