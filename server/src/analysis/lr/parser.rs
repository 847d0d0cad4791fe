//! A shift-reduce parser that is driven one move or one token at a time.

use super::automaton::StateId;
use super::table::{Action, Table};
use crate::analysis::{Branch, Expecting, Parser, Rejection, Tree};
use crate::base::budget::{Budget, Exhausted};
use crate::grammar::lr_form::{LrProduction, LrSymbol, Origins, Role};
use crate::grammar::{RuleId, Symbol, TerminalId};

pub struct ShiftReduceParser<'a> {
    table: &'a Table,
    origins: &'a Origins,
    /// The top is last. The symbols between the states are their entry symbols.
    pub stack: Vec<StateId>,
    /// How many tokens it has shifted.
    pub position: usize,
    /// The symbols that it has put on the stack, which are its tree in postorder.
    pushed: Vec<(LrSymbol, Option<LrProduction>)>,
}

impl<'a> ShiftReduceParser<'a> {
    pub fn new(table: &'a Table, origins: &'a Origins, start: StateId) -> Self {
        Self { table, origins, stack: vec![start], position: 0, pushed: Vec::new() }
    }

    pub fn state(&self) -> StateId {
        self.stack.last().copied().unwrap_or_default()
    }

    /// What the table allows now. Nothing is an error, and more than one is a conflict.
    pub fn actions(&self, lookahead: TerminalId) -> Vec<Action> {
        self.table.actions(self.state(), lookahead)
    }

    pub fn take(&mut self, action: Action) {
        let (lr_form, automaton) = (&*self.table.lr_form, &self.table.automaton);
        match action {
            Action::Accept => {}
            Action::Shift(target) => {
                self.stack.push(target);
                self.position += 1;
                self.pushed.extend(automaton.entry_symbol(lr_form, target).map(|token| (token, None)));
            }
            Action::Reduce(production) => {
                let head = lr_form.productions[production].head;
                self.stack.truncate(self.stack.len().saturating_sub(lr_form.length(production)));
                self.stack.extend(automaton.target(lr_form, self.state(), head));
                self.pushed.push((head, Some(production)));
            }
        }
    }

    /// Reduces as long as the token asks for that, and returns the action after. At a conflict it takes the first.
    fn advance(&mut self, lookahead: TerminalId, budget: &mut Budget) -> Result<Option<Action>, Exhausted> {
        loop {
            budget.spend(1)?;
            let Some(&action) = self.actions(lookahead).first() else { return Ok(None) };
            self.take(action);
            if !matches!(action, Action::Reduce(_)) {
                return Ok(Some(action));
            }
        }
    }

    /// The tree of an accepted input, by the written rules.
    #[cfg_attr(not(test), expect(dead_code, reason = "the commands show only Earley's trees so far"))]
    pub fn tree(&self) -> Tree {
        // Backwards, a node comes before its children and its last child first. So each waits for its children to be listed.
        let (mut backwards, mut waiting) = (Vec::new(), Vec::<(usize, Option<Branch>)>::new());
        for &(symbol, production) in self.pushed.iter().rev() {
            let shown = match self.origins.roles[symbol] {
                Role::Terminal(token) => Some(Symbol::Terminal(token)),
                Role::Written(rule) => Some(Symbol::Rule(rule)),
                _ => None,
            };
            let written = production.and_then(|way| self.origins.written[way]);
            let branch = shown.map(|symbol| Branch { symbol, production: written, depth: 0 });
            waiting.push((production.map_or(0, |way| self.table.lr_form.length(way)), branch));
            while let Some((_, whole)) = waiting.pop_if(|(children_left, _)| *children_left == 0) {
                backwards.push((waiting.len(), whole));
                if let Some((children_left, _)) = waiting.last_mut() {
                    *children_left -= 1;
                }
            }
        }
        Tree::of_shown(backwards.into_iter().rev())
    }
}

impl Expecting for ShiftReduceParser<'_> {
    fn expects(&self, token: TerminalId) -> bool {
        !self.actions(token).is_empty()
    }

    fn is_complete(&self) -> bool {
        self.expects(self.table.lr_form.end())
    }

    fn rules_under_way(&self) -> Vec<RuleId> {
        let lr_form = &self.table.lr_form;

        let owner = |&item| match self.origins.roles[lr_form.head_of(item)] {
            Role::Written(rule) | Role::Rest { rule, .. } => Some(rule),
            _ => None,
        };
        self.table.automaton.kernel(self.state()).iter().filter_map(owner).collect()
    }
}

impl Parser for ShiftReduceParser<'_> {
    fn read(&mut self, tokens: &[TerminalId], budget: &mut Budget) -> Result<bool, Exhausted> {
        let Some(&token) = tokens.first() else { return Ok(false) };
        Ok(self.advance(token, budget)?.is_some())
    }

    fn end(&mut self, budget: &mut Budget) -> Result<Result<(), Rejection>, Exhausted> {
        loop {
            match self.advance(self.table.lr_form.end(), budget)? {
                Some(Action::Accept) => return Ok(Ok(())),
                Some(_) => {}
                None => return Ok(Err(self.rejection())),
            }
        }
    }

    fn rejection(&self) -> Rejection {
        (self.position, self.table.row(self.state()).into_keys().collect())
    }
}
