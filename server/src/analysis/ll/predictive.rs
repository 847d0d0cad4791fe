//! The table-driven LL(1) parser, one move at a time.

use crate::analysis::Analysis;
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
    pub input: &'a [TerminalId],
}

impl<'a> PredictiveParser<'a> {
    pub fn new(analysis: &'a Analysis, start: RuleId, input: &'a [TerminalId]) -> Self {
        Self { analysis, stack: vec![Symbol::Rule(start)], input: analysis.grammar.without_end(input) }
    }

    pub fn lookahead(&self) -> TerminalId {
        self.input.first().copied().unwrap_or(self.analysis.grammar.end())
    }

    /// After a `Move::Conflict`, goes on by one of its ways.
    pub fn take(&mut self, way: ProductionId) {
        self.stack.extend(self.analysis.grammar.body(way).iter().rev());
    }

    pub fn step(&mut self) -> Move {
        let (analysis, lookahead) = (self.analysis, self.lookahead());
        let rule = match self.stack.pop() {
            None if self.input.is_empty() => return Move::Accept,
            None => return Move::Fail(vec![analysis.grammar.end()]),
            Some(Symbol::Terminal(token)) if token == lookahead => {
                self.input = self.input.get(1..).unwrap_or_default();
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
