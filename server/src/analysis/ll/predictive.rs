//! The table-driven LL(1) parser, one move at a time.

use crate::analysis::{Analysis, Branch, Expecting, Parser, Rejection, Tree};
use crate::base::budget::{Budget, Exhausted};
use crate::grammar::{ProductionId, RuleId, Symbol, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Move {
    Expand(ProductionId),
    Match(TerminalId),
    Accept,
    /// The tokens that would have done.
    Fail(Vec<TerminalId>),
    /// The lookahead selects several productions of the rule.
    Conflict(RuleId, Vec<ProductionId>),
}

pub struct PredictiveParser<'a> {
    analysis: &'a Analysis,
    /// Top last.
    pub stack: Vec<Symbol>,
    /// The depth in the tree of each symbol on the stack.
    depths: Vec<usize>,
    /// How many tokens it has matched.
    pub position: usize,
    /// With helpers, as far as it is known.
    pub tree: Tree,
}

impl<'a> PredictiveParser<'a> {
    pub fn new(analysis: &'a Analysis, start: RuleId) -> Self {
        Self { analysis, stack: vec![Symbol::Rule(start)], depths: vec![0], position: 0, tree: Tree(Vec::new()) }
    }

    /// Expands the rule on top. After a `Move::Conflict`, this goes on by one of its ways.
    pub fn take(&mut self, way: ProductionId) {
        let depth = self.pop_into_tree(Some(way));
        self.stack.extend(self.analysis.grammar.body(way).iter().rev());
        self.depths.resize(self.stack.len(), depth + 1);
    }

    fn pop_into_tree(&mut self, production: Option<ProductionId>) -> usize {
        let depth = self.depths.pop().unwrap_or_default();
        self.tree.0.extend(self.stack.pop().map(|symbol| Branch { symbol, production, depth }));
        depth
    }

    /// Moves until the token is matched or the input accepted, and says whether it was. At a conflict it takes the first way.
    fn advance(&mut self, next: Option<TerminalId>, budget: &mut Budget) -> Result<bool, Exhausted> {
        loop {
            budget.spend(1)?;
            match self.step(next) {
                Move::Conflict(_, ways) => self.take(ways[0]),
                Move::Match(_) if next.is_some() => return Ok(true),
                Move::Expand(_) | Move::Match(_) => {}
                Move::Accept => return Ok(true),
                Move::Fail(_) => return Ok(false),
            }
        }
    }

    /// `next` is `None` at the end of the input.
    pub fn step(&mut self, next: Option<TerminalId>) -> Move {
        let (analysis, lookahead) = (self.analysis, next.unwrap_or(self.analysis.grammar.end()));
        let rule = match self.stack.last().copied() {
            None if next.is_none() => return Move::Accept,
            None => return Move::Fail(vec![analysis.grammar.end()]),
            Some(Symbol::Terminal(token)) if token == lookahead => {
                self.pop_into_tree(None);
                self.position += 1;
                return Move::Match(token);
            }
            Some(Symbol::Terminal(token)) => return Move::Fail(vec![token]),
            Some(Symbol::Rule(rule)) => rule,
        };
        let ways: Vec<ProductionId> =
            analysis.grammar.productions_of(rule).filter(|&way| analysis.predicts(way, lookahead)).collect();
        match ways[..] {
            [] => {
                let can_start = |&token: &TerminalId| {
                    analysis.first(rule).contains(token)
                        || (analysis.nullable[rule] && analysis.follow(rule).contains(token))
                };
                Move::Fail(analysis.grammar.all_terminals().filter(can_start).collect())
            }
            [way] => {
                self.take(way);
                Move::Expand(way)
            }
            _ => Move::Conflict(rule, ways),
        }
    }
}

impl Expecting for PredictiveParser<'_> {
    fn expects(&self, token: TerminalId) -> bool {
        let first_solid = self.stack.iter().rposition(|&symbol| !self.analysis.is_nullable(symbol));
        self.stack[first_solid.unwrap_or(0)..]
            .iter()
            .any(|&symbol| self.analysis.first_of_symbol(symbol).contains(token))
    }

    fn is_complete(&self) -> bool {
        self.stack.iter().all(|&symbol| self.analysis.is_nullable(symbol))
    }

    fn rules_under_way(&self) -> Vec<RuleId> {
        let parent_depth = self.depths.last().and_then(|depth| depth.checked_sub(1));
        let parent = self.tree.0.iter().rfind(|branch| Some(branch.depth) == parent_depth);
        Vec::from_iter(parent.and_then(|parent| Some(self.analysis.grammar.rules[parent.symbol.rule()?].owner)))
    }
}

impl Parser for PredictiveParser<'_> {
    fn read(&mut self, tokens: &[TerminalId], budget: &mut Budget) -> Result<bool, Exhausted> {
        Ok(!tokens.is_empty() && self.advance(tokens.first().copied(), budget)?)
    }

    fn end(&mut self, budget: &mut Budget) -> Result<Result<(), Rejection>, Exhausted> {
        let rejection = self.rejection();
        Ok(if self.advance(None, budget)? { Ok(()) } else { Err(rejection) })
    }

    fn rejection(&self) -> Rejection {
        let grammar = &self.analysis.grammar;
        let can_come = |&token: &TerminalId| self.expects(token) || (token == grammar.end() && self.is_complete());
        (self.position, grammar.all_terminals().filter(can_come).collect())
    }
}
