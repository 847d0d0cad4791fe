//! The textbook algorithm, round by round, for students to check their work against.
//!
//! A round visits the written productions in file order, and what one adds is seen by the next at once.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::Analysis;
use crate::base::budget::{Budget, Exhausted};
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};

/// What one production added to one rule's set. Becoming nullable adds no tokens.
#[derive(Clone, Debug)]
pub struct Addition {
    pub rule: RuleId,
    pub tokens: Vec<TerminalId>,
    /// `None` for the end of input after a start rule.
    pub production: Option<ProductionId>,
}

/// The last round of each list is the one that adds nothing.
pub type Round = Vec<Addition>;

pub struct Working {
    pub nullable: Vec<Round>,
    pub first: Vec<Round>,
    pub follow: Vec<Round>,
}

type Sets = Vec<BTreeSet<TerminalId>>;

impl Analysis {
    pub fn working(&self, budget: &mut Budget) -> Result<Working, Exhausted> {
        let grammar = &self.grammar;
        let empty_sets = || vec![BTreeSet::new(); grammar.rules.len()];
        let mut state = State {
            grammar,
            nullable: vec![false; grammar.rules.len()],
            first: empty_sets(),
            follow: empty_sets(),
            budget,
        };
        let visits = visits(grammar);
        let nullable = state.repeat(&visits, Vec::new(), State::add_nullable)?;
        let first = state.repeat(&visits, Vec::new(), State::add_first)?;
        grammar.starts.iter().for_each(|&start| state.follow[start].extend([grammar.end()]));
        let seeds = grammar
            .starts
            .iter()
            .map(|&rule| Addition { rule, tokens: vec![grammar.end()], production: None })
            .collect();
        let follow = state.repeat(&visits, seeds, State::add_follow)?;
        Ok(Working { nullable, first, follow })
    }
}

/// Each written production in file order, followed by those of its helpers, outermost first.
fn visits(grammar: &Grammar) -> Vec<Vec<ProductionId>> {
    let mut visits: BTreeMap<_, Vec<ProductionId>> = BTreeMap::new();
    for production in grammar.all_productions() {
        visits
            .entry(grammar.productions[grammar.written_production(production)].alternative)
            .or_default()
            .push(production);
    }
    visits.into_values().collect()
}

struct State<'a> {
    grammar: &'a Grammar,
    nullable: Vec<bool>,
    first: Sets,
    follow: Sets,
    budget: &'a mut Budget,
}

/// The tokens added to each rule in one visit.
type Added = BTreeMap<RuleId, Vec<TerminalId>>;

impl State<'_> {
    fn repeat(
        &mut self,
        visits: &[Vec<ProductionId>],
        mut round: Round,
        visit: fn(&mut Self, &[ProductionId], &mut Added) -> Result<(), Exhausted>,
    ) -> Result<Vec<Round>, Exhausted> {
        let mut rounds = Vec::new();
        while rounds.last().is_none_or(|last: &Round| !last.is_empty()) {
            self.budget.spend(self.grammar.size())?;
            for productions in visits {
                let mut added = Added::new();
                visit(self, productions, &mut added)?;
                for (rule, mut tokens) in added.into_iter().filter(|&(rule, _)| self.grammar.is_written(rule)) {
                    tokens.sort();
                    round.push(Addition { rule, tokens, production: productions.first().copied() });
                }
            }
            rounds.push(std::mem::take(&mut round));
        }
        Ok(rounds)
    }

    fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.nullable[rule])
    }

    fn first_of(&mut self, symbol: Symbol) -> Result<BTreeSet<TerminalId>, Exhausted> {
        let first = symbol.rule_or(|rule| self.first[rule].clone(), |token| BTreeSet::from([token]));
        self.budget.spend(first.len()).map(|()| first)
    }

    fn add_nullable(&mut self, productions: &[ProductionId], added: &mut Added) -> Result<(), Exhausted> {
        for &production in productions.iter().rev() {
            let rule = self.grammar.productions[production].rule;
            if !self.nullable[rule] && self.grammar.body(production).iter().all(|&symbol| self.is_nullable(symbol)) {
                self.nullable[rule] = true;
                added.insert(rule, Vec::new());
            }
        }
        Ok(())
    }

    fn add_first(&mut self, productions: &[ProductionId], added: &mut Added) -> Result<(), Exhausted> {
        for &production in productions.iter().rev() {
            let rule = self.grammar.productions[production].rule;
            for &symbol in self.grammar.body(production) {
                let tokens = self.first_of(symbol)?;
                include(&mut self.first, rule, &tokens, added);
                if !self.is_nullable(symbol) {
                    break;
                }
            }
        }
        Ok(())
    }

    fn add_follow(&mut self, productions: &[ProductionId], added: &mut Added) -> Result<(), Exhausted> {
        for &production in productions {
            let mut behind = self.follow[self.grammar.productions[production].rule].clone();
            for &symbol in self.grammar.body(production).iter().rev() {
                self.budget.spend(behind.len())?;
                if let Symbol::Rule(rule) = symbol {
                    include(&mut self.follow, rule, &behind, added);
                }
                if !self.is_nullable(symbol) {
                    behind.clear();
                }
                behind.extend(self.first_of(symbol)?);
            }
        }
        Ok(())
    }
}

fn include(sets: &mut Sets, rule: RuleId, tokens: &BTreeSet<TerminalId>, added: &mut Added) {
    for &token in tokens.iter().filter(|&&token| sets[rule].insert(token)) {
        added.entry(rule).or_default().push(token);
    }
}
