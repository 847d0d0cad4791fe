//! A shift-reduce parser that is driven one move at a time.

use super::automaton::StateId;
use super::table::{Action, Table};
use crate::grammar::TerminalId;

pub struct ShiftReduceParser<'a> {
    table: &'a Table,
    /// The top is last. The symbols between the states are their entry symbols.
    pub stack: Vec<StateId>,
    pub input: &'a [TerminalId],
}

impl<'a> ShiftReduceParser<'a> {
    pub fn new(table: &'a Table, start: StateId, input: &'a [TerminalId]) -> Self {
        Self { table, stack: vec![start], input }
    }

    pub fn state(&self) -> StateId {
        self.stack.last().copied().unwrap_or_default()
    }

    pub fn lookahead(&self) -> TerminalId {
        self.input.first().copied().unwrap_or(self.table.lr_form.end())
    }

    /// What the table allows now. Nothing is an error, and more than one is a conflict.
    pub fn actions(&self) -> Vec<Action> {
        self.table.actions(self.state(), self.lookahead())
    }

    pub fn take(&mut self, action: Action) {
        let lr_form = &*self.table.lr_form;
        match action {
            Action::Accept => {}
            Action::Shift(target) => {
                self.stack.push(target);
                self.input = self.input.get(1..).unwrap_or_default();
            }
            Action::Reduce(production) => {
                self.stack.truncate(self.stack.len().saturating_sub(lr_form.length(production)));
                self.stack.extend(self.table.automaton.target(
                    lr_form,
                    self.state(),
                    lr_form.productions[production].head,
                ));
            }
        }
    }
}
