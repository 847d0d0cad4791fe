//! Two grammars as one, in which rules with the same productions have become the same rule.

use rustc_hash::FxHashMap;

use super::Side;
use crate::analysis::language::shortest::NEVER;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::grammar::Symbol;

/// A terminal or a rule. The terminals come first.
pub type Item = usize;

/// A sequence of symbols.
pub type Form = Vec<Item>;

pub struct Joint {
    pub terminals: usize,
    /// By symbol: the productions that derive something. A terminal has none.
    pub ways: Vec<Vec<Form>>,
    /// For each side, a rule with its start rules as ways.
    pub starts: [Item; 2],
    /// By symbol: whether each side uses it.
    pub sides: Vec<[bool; 2]>,
}

impl Joint {
    pub fn of(sides: [Side; 2], budget: &mut Budget) -> Result<Self, Exhausted> {
        let terminals = sides.iter().flat_map(|side| side.tokens).max().map_or(0, |last| last + 1);
        let mut ways = vec![Vec::new(); terminals];
        let starts = sides.map(|side| add(side, &mut ways));
        let mut joint = Self { terminals, ways, starts, sides: Vec::new() };
        joint.merge_equal_rules(budget)?;
        joint.mark_sides();
        Ok(joint)
    }

    pub fn is_rule(&self, item: Item) -> bool {
        item >= self.terminals
    }

    /// The rules that either side uses.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = Item> {
        (self.terminals..self.ways.len()).filter(|&rule| self.sides[rule].contains(&true))
    }

    /// All rules start in one class, which is split until the rules of a class have the same productions up to
    /// classes. They then have the same equations, and so the same languages.
    fn merge_equal_rules(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let mut leaders: Vec<Item> = (0..self.ways.len()).map(|item| item.min(self.terminals)).collect();
        loop {
            let mut known: FxHashMap<(Item, Vec<Form>), Item> = FxHashMap::default();
            let mut refined = leaders.clone();
            for rule in self.terminals..self.ways.len() {
                budget.spend(1 + self.ways[rule].iter().map(Vec::len).sum::<usize>())?;
                refined[rule] = *known.entry((leaders[rule], renamed(&self.ways[rule], &leaders))).or_insert(rule);
            }
            if refined == leaders {
                break;
            }
            leaders = refined;
        }
        self.ways = self.ways.iter().map(|ways| renamed(ways, &leaders)).collect();
        self.starts = self.starts.map(|start| leaders[start]);
        Ok(())
    }

    fn mark_sides(&mut self) {
        self.sides = vec![[false; 2]; self.ways.len()];
        for side in 0..2 {
            let mut pending = vec![self.starts[side]];
            while let Some(item) = pending.pop() {
                if !std::mem::replace(&mut self.sides[item][side], true) {
                    pending.extend(self.ways[item].iter().flatten());
                }
            }
        }
    }
}

/// The forms as a sorted set, with each symbol replaced by its leader.
pub fn renamed(forms: &[Form], leaders: &[Item]) -> Vec<Form> {
    let mut forms: Vec<Form> = forms.iter().map(|form| form.iter().map(|&item| leaders[item]).collect()).collect();
    forms.sort();
    forms.dedup();
    forms
}

/// Adds the rules of one side, and returns the rule for its starts.
fn add(Side { analysis, tokens }: Side, ways: &mut Vec<Vec<Form>>) -> Item {
    let (grammar, first_rule) = (&analysis.grammar, ways.len());
    let item = |symbol: &Symbol| symbol.rule_or(|rule| first_rule + rule.index(), |token| tokens[token]);
    // An end of input that closes a whole sentence may be spelt out or not.
    let is_outermost = |rule| grammar.starts.contains(&rule) && grammar.uses(rule).is_empty();
    for rule in grammar.all_rules() {
        let productive =
            grammar.productions_of(rule).filter(|&way| analysis.shortest().rest(grammar.slots(way)) != NEVER);
        let form = |way| {
            let body = grammar.body(way);
            let body = match body.strip_suffix(&[Symbol::Terminal(grammar.end())]) {
                Some(without_end) if is_outermost(rule) => without_end,
                _ => body,
            };
            body.iter().map(item).collect()
        };
        ways.push(productive.map(form).collect());
    }
    let starts = grammar.starts.iter().filter(|&&start| analysis.productive[start]);
    ways.push(starts.map(|start| vec![first_rule + start.index()]).collect());
    ways.len() - 1
}
