//! Alternatives of one choice of which one takes in another, or the start of another.

use super::inclusion::InclusionProver;
use super::joint::{Form, Item};
use crate::analysis::{Analysis, Conflict};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::base::limits;
use crate::grammar::{ProductionId, RuleId, RuleKind, Slot, Symbol};

/// The ways of a conflict that are looked at.
const MOST_WAYS: usize = 6;

/// A rule that loses all its productions by this stands for itself, as a token does.
type Omission<'a> = &'a dyn Fn(ProductionId) -> bool;

/// An alternative that adds no sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Covered {
    pub way: ProductionId,
    pub by: ProductionId,
}

/// `lvalue "=" expr | expr`, where each `lvalue` is an `expr`.
pub struct Widening {
    /// It starts with the rule that takes in the starts of the others.
    pub wide: ProductionId,
    /// Each of the others, with what it has behind that start.
    pub narrow: Vec<(ProductionId, Vec<Slot>)>,
}

impl Analysis {
    /// A way of the conflict that can go without changing the language.
    pub fn covered_way(&self, conflict: &Conflict, budget: &mut Budget) -> Option<Covered> {
        let (grammar, ways) = (&self.grammar, self.written_ways(conflict));
        let pairs = ways.iter().rev().flat_map(|&way| ways.iter().map(move |&by| Covered { way, by }));
        pairs.filter(|pair| pair.way != pair.by).find(|&Covered { way, by }| {
            self.takes_in(
                &Vec::from_iter(grammar.slots(by).iter()),
                &Vec::from_iter(grammar.slots(way).iter()),
                &|other| other == way,
                budget,
            )
        })
    }

    /// Only where the wide rule has levels of operators, which would have to be copied to keep the language.
    pub fn widening(&self, conflict: &Conflict, budget: &mut Budget) -> Option<Widening> {
        let (grammar, ways) = (&self.grammar, self.written_ways(conflict));
        ways.iter().find_map(|&wide| {
            let first = grammar.slots(wide).first()?;
            if self.is_nullable(grammar.symbols[first]) || !self.has_operators(grammar.symbols[first].rule()?) {
                return None;
            }
            let others = ways.iter().filter(|&&way| way != wide);
            let narrow = Vec::from_iter(others.filter_map(|&way| Some((way, self.rest_behind(first, way, budget)?))));
            let is_only_factoring =
                narrow.iter().all(|(way, _)| grammar.body(*way).first() == Some(&grammar.symbols[first]));
            (!is_only_factoring).then_some(Widening { wide, narrow })
        })
    }

    fn written_ways<'c>(&self, conflict: &'c Conflict) -> &'c [ProductionId] {
        let is_written = matches!(self.grammar.rules[conflict.rule].kind, RuleKind::Written | RuleKind::Group);
        if is_written { &conflict.ways[..conflict.ways.len().min(MOST_WAYS)] } else { &[] }
    }

    /// Whether the rule, or one that it can start with, is a level of operators.
    fn has_operators(&self, rule: RuleId) -> bool {
        let (grammar, mut chain) = (&self.grammar, vec![rule]);
        for position in 0..limits::OPERAND_RULES {
            let Some(&level) = chain.get(position) else { break };
            for body in grammar.productions_of(level).map(|way| grammar.body(way)) {
                let [Symbol::Rule(operand), rest @ ..] = body else { continue };
                if self.goes_on_with(rest, [level, *operand]) {
                    return true;
                } else if !chain.contains(operand) && chain.len() < limits::OPERAND_RULES {
                    chain.push(*operand);
                }
            }
        }
        false
    }

    /// Whether one of the operands is among the symbols, or just within them, as in `("+" term)*` or in a rule for the tail.
    fn goes_on_with(&self, symbols: &[Symbol], operands: [RuleId; 2]) -> bool {
        const DEPTH: usize = 3;
        let mut rules = Vec::from_iter(symbols.iter().filter_map(|symbol| symbol.rule()));
        for depth in 0..DEPTH {
            if rules.iter().any(|rule| operands.contains(rule)) {
                return true;
            }
            // Only the first step may enter a rule of the user's.
            let entered = rules.iter().filter(|&&rule| depth == 0 || !self.grammar.is_written(rule));
            let inner = entered.flat_map(|&rule| self.grammar.symbols_of(rule)).filter_map(|symbol| symbol.rule());
            rules = inner.take(limits::OPERAND_RULES).collect();
        }
        false
    }

    /// What is left of the way behind its longest start that the symbol at `wide` takes in. It looks into a leading rule
    /// that has one production, as in `assignment ";"`.
    fn rest_behind(&self, wide: Slot, way: ProductionId, budget: &mut Budget) -> Option<Vec<Slot>> {
        const LONGEST_START: usize = 6;
        let grammar = &self.grammar;
        let own = Vec::from_iter(grammar.slots(way).iter());
        let leading = grammar
            .body(way)
            .first()?
            .rule()
            .filter(|&rule| grammar.is_written(rule) && grammar.productions_of(rule).len() == 1);
        let inner = leading.into_iter().flat_map(|rule| grammar.productions_of(rule));
        let opened = inner.map(|inner| Vec::from_iter(grammar.slots(inner).iter().chain(own[1..].iter().copied())));
        // The choice is about to change, so the proof must hold whatever that then derives.
        let is_changing = |other: ProductionId| grammar.productions[other].rule == grammar.productions[way].rule;
        std::iter::once(own.clone()).chain(opened).find_map(|slots| {
            let length = (1..slots.len().min(LONGEST_START + 1))
                .rfind(|&length| self.takes_in(&[wide], &slots[..length], &is_changing, budget))?;
            Some(slots[length..].to_vec())
        })
    }

    /// Whether it was proved that `wide` has every sentence of `narrow`, in the grammar `without` some productions.
    fn takes_in(&self, wide: &[Slot], narrow: &[Slot], without: Omission, budget: &mut Budget) -> bool {
        let [wide, narrow] =
            [wide, narrow].map(|slots| Vec::from_iter(slots.iter().map(|&slot| self.grammar.symbols[slot])));
        self.may_take_in(&wide, &narrow)
            && budget.lend(limits::COVERING_STEPS / 4, |budget| self.prove_taken_in(&wide, &narrow, without, budget))
                == Ok(true)
    }

    /// A quick test that most pairs fail, by their tokens at either end.
    fn may_take_in(&self, wide: &[Symbol], narrow: &[Symbol]) -> bool {
        let differ = |pair: (&Symbol, &Symbol)| match pair {
            (Symbol::Terminal(one), Symbol::Terminal(other)) => Some(one != other),
            _ => None,
        };
        let fits_first = match (wide.first(), narrow.first()) {
            (Some(&wide), Some(&narrow)) if !self.is_nullable(wide) => {
                self.first_of_symbol(narrow).iter().all(|token| self.first_of_symbol(wide).contains(token))
            }
            _ => true,
        };
        fits_first
            && !wide.iter().zip(narrow).map_while(differ).any(|differs| differs)
            && !wide.iter().rev().zip(narrow.iter().rev()).map_while(differ).any(|differs| differs)
    }

    fn prove_taken_in(
        &self,
        wide: &[Symbol],
        narrow: &[Symbol],
        without: Omission,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let (grammar, terminals) = (&self.grammar, self.grammar.terminals.len());
        budget.spend(2 * grammar.size())?;
        let item = |symbol: &Symbol| symbol.rule_or(|rule| terminals + rule.index(), Id::index);
        let form = |symbols: &[Symbol]| Form::from_iter(symbols.iter().map(item));
        let ways_of = |rule| {
            grammar.productions_of(rule).filter(|&way| !without(way)).map(|way| form(grammar.body(way))).collect()
        };
        let mut ways: Vec<Vec<Form>> = vec![Vec::new(); terminals];
        ways.extend(grammar.all_rules().map(ways_of).chain([vec![form(wide)]]));
        let (goal, narrow) = (ways.len() - 1, form(narrow));
        let is_wide = reached(&ways, vec![goal], |_| true);
        // Those that the wide side uses too stand for themselves, unless they are what is asked about.
        let is_guessed = reached(&ways, narrow.clone(), |rule| !is_wide[rule] || narrow.contains(&rule));
        let guessed = Vec::from_iter((terminals..goal).filter(|&rule| is_guessed[rule] && !ways[rule].is_empty()));
        InclusionProver::new(&ways, |rule| is_wide[rule], budget)?.proves(&guessed, &narrow, goal, budget)
    }
}

/// By symbol: whether those that `is_entered` lead to it.
fn reached(ways: &[Vec<Form>], mut pending: Vec<Item>, is_entered: impl Fn(Item) -> bool) -> Vec<bool> {
    let mut is_reached = vec![false; ways.len()];
    while let Some(item) = pending.pop() {
        if is_entered(item) && !std::mem::replace(&mut is_reached[item], true) {
            pending.extend(ways[item].iter().flatten());
        }
    }
    is_reached
}
