//! The places in one run of a shift-reduce parser at which the rules allow another move.
//!
//! Two trees of a sentence part at some first move, and both moves are in the cell of the table there. So a run through
//! cells of one action has the only tree. At any other cell we follow the move that was not taken, with no regard to
//! precedence. If that comes back to the stack that the parser had, there is a second tree, and if it dies out, there is none.
//! Most such searches end within a few tokens, so no chart is needed.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::StateId;
use super::parser::LrMove;
use super::table::{Action, Table};
use crate::analysis::Sentence;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Lists, id_type};
use crate::base::limits;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::LrForm;

id_type!(
    /// Equal stacks have the same number.
    StackId
);

/// A move that the parser did not make, and that leads to a tree.
#[derive(Clone, Copy)]
pub struct Rival {
    /// How many moves the parser had made, and how many tokens it had shifted.
    pub step: usize,
    pub position: usize,
    pub state: StateId,
    /// `None` where the parser gives up or accepts.
    pub taken: Option<LrMove>,
    pub other: LrMove,
    /// The token for which the other move is made.
    pub token: TerminalId,
}

#[derive(Default)]
pub struct Rivals {
    pub found: Vec<Rival>,
    /// Some places were not searched to the end.
    pub is_partial: bool,
}

/// A place where the table has another move than the one made.
#[derive(Clone, Copy)]
struct Fork {
    step: u32,
    position: u32,
    stack: StackId,
}

/// A parser's moves, made again on a table that has every action which the rules allow.
pub struct Replay<'a> {
    table: &'a Table,
    moves: &'a [LrMove],
    sentence: &'a Sentence,
    /// By state: its one move is to reduce. A tool that builds a loop as `R → R R` has a choice there that shows in no tree.
    joins_loop: &'a dyn Fn(StateId) -> bool,
    /// Each stack, as its top and what is below. The first is below itself.
    stacks: Vec<(StateId, StackId)>,
    stack_ids: FxHashMap<(StateId, StackId), StackId>,
    cell_ids: FxHashMap<(StateId, TerminalId), usize>,
    cells: Lists<Option<Action>>,
    forks: Vec<Fork>,
    /// By token: the stack once the parser has shifted it.
    after_shifts: Vec<StackId>,
    /// The moves are a derivation of the whole sentence.
    pub is_derivation: bool,
}

impl<'a> Replay<'a> {
    pub fn of(
        table: &'a Table,
        start: StateId,
        moves: &'a [LrMove],
        sentence: &'a Sentence,
        joins_loop: &'a dyn Fn(StateId) -> bool,
    ) -> Self {
        let mut this = Self {
            table,
            moves,
            sentence,
            joins_loop,
            stacks: vec![(start, StackId::default())],
            stack_ids: FxHashMap::default(),
            cell_ids: FxHashMap::default(),
            cells: Lists::with_capacity(0),
            forks: Vec::new(),
            after_shifts: Vec::new(),
            is_derivation: false,
        };
        let (mut stack, mut open) = (StackId::default(), Vec::new());
        for step in 0..=moves.len() {
            let (position, taken) = (this.after_shifts.len(), moves.get(step).copied());
            let can_accept = this.open_moves(stack, position, &mut open);
            if open.iter().any(|&(other, _)| Some(other) != taken) {
                this.forks.push(Fork { step: step as u32, position: position as u32, stack });
            }
            this.is_derivation = can_accept && taken.is_none();
            let is_allowed = |taken: &LrMove| open.iter().any(|(other, _)| other == taken);
            let Some(taken) = taken.filter(is_allowed) else { break };
            stack = this.after(stack, taken);
            this.after_shifts.extend(matches!(taken, LrMove::Shift(_)).then_some(stack));
        }
        this
    }

    /// Lists the moves that the table has here, each with its token, and says whether it can also accept.
    fn open_moves(&mut self, stack: StackId, position: usize, open: &mut Vec<(LrMove, TerminalId)>) -> bool {
        let (state, end, mut can_accept) = (self.stacks[stack].0, self.table.lr_form.end(), false);
        open.clear();
        for token in self.sentence.readings(position, end) {
            let cell = *self.cell_ids.entry((state, token)).or_insert_with(|| {
                let mut actions = Vec::from_iter(self.table.unsettled_actions(state, token));
                if (self.joins_loop)(state) {
                    let lr_form = &self.table.lr_form;
                    actions.retain(|&action| matches!(action, Action::Reduce(way) if lr_form.length(way) == 2));
                }
                actions.into_iter().for_each(|action| self.cells.push(Some(action)));
                self.cells.end_list();
                self.cells.keys() - 1
            });
            for &action in self.cells.get(cell).iter().flatten() {
                match action {
                    Action::Accept => can_accept = true,
                    Action::Shift(_) if position >= self.sentence.tokens.len() + limits::ENDS_IN_A_ROW => {}
                    Action::Shift(_) => open.push((LrMove::Shift(token), token)),
                    Action::Reduce(way) => open.push((LrMove::Reduce(way), token)),
                }
            }
        }
        can_accept
    }

    fn after(&mut self, mut stack: StackId, made: LrMove) -> StackId {
        let lr_form = &*self.table.lr_form;
        let symbol = match made {
            LrMove::Shift(token) => LrForm::symbol(token),
            LrMove::Reduce(way) => {
                (0..lr_form.length(way)).for_each(|_| stack = self.stacks[stack].1);
                lr_form.productions[way].head
            }
        };
        let top = self.table.automaton.target(lr_form, self.stacks[stack].0, symbol).unwrap_or_default();
        *self.stack_ids.entry((top, stack)).or_insert_with(|| {
            self.stacks.push((top, stack));
            StackId::new(self.stacks.len() - 1)
        })
    }

    /// The first other move at the fork that leads to a tree. `dead` has the configurations that lead to none.
    fn rival_at(
        &mut self,
        fork: Fork,
        dead: &mut FxHashSet<(StackId, usize)>,
        budget: &mut Budget,
    ) -> Result<Option<Rival>, Exhausted> {
        const MOST_EMPTIES_FIRST: usize = 2;
        let (step, position) = (fork.step as usize, fork.position as usize);
        let (taken, mut others, mut open) = (self.moves.get(step).copied(), Vec::new(), Vec::new());
        self.open_moves(fork.stack, position, &mut others);
        for (other, token) in others.into_iter().filter(|&(other, _)| Some(other) != taken) {
            // Reductions come off this list first, since they lead back to the parser's own stack soonest.
            let mut pending = VecDeque::from([(fork.stack, position, other, 0)]);
            while let Some((below, read, made, empties)) = pending.pop_back() {
                budget.spend(4)?;
                let (stack, is_shift) = (self.after(below, made), matches!(made, LrMove::Shift(_)));
                let has_rejoined = is_shift && self.is_derivation && self.after_shifts.get(read) == Some(&stack);
                let read = read + usize::from(is_shift);
                if !dead.insert((stack, read)) {
                    continue;
                } else if has_rejoined || self.open_moves(stack, read, &mut open) {
                    let state = self.stacks[fork.stack].0;
                    return Ok(Some(Rival { step, position, state, taken, other, token }));
                }
                for &(next, _) in &open {
                    let is_empty = matches!(next, LrMove::Reduce(way) if self.table.lr_form.length(way) == 0);
                    let empties = if is_shift { 0 } else { empties } + usize::from(is_empty);
                    // Some grammars can pile up empty rules for ever, which must not keep the other moves waiting.
                    if is_empty && empties > MOST_EMPTIES_FIRST {
                        pending.push_front((stack, read, next, empties));
                    } else {
                        pending.push_back((stack, read, next, empties));
                    }
                }
            }
        }
        Ok(None)
    }

    /// For a run that accepts: the places where another tree parts from its own, in order.
    pub fn rivals(&mut self, budget: &mut Budget) -> Rivals {
        let mut rivals = Rivals::default();
        for fork in std::mem::take(&mut self.forks) {
            if rivals.found.len() == limits::CHOICES || budget.left() == 0 {
                rivals.is_partial = true;
                break;
            }
            match budget.lend(limits::RIVAL_STEPS, |budget| self.rival_at(fork, &mut FxHashSet::default(), budget)) {
                Ok(rival) => rivals.found.extend(rival),
                Err(Exhausted) => rivals.is_partial = true,
            }
        }
        rivals
    }

    /// For a run that rejects a sentence of the rules: the last place at which another move would have saved it.
    pub fn last_chance(&mut self, budget: &mut Budget) -> Option<Rival> {
        let (forks, mut dead) = (std::mem::take(&mut self.forks), FxHashSet::default());
        forks.into_iter().rev().find_map(|fork| {
            let found = budget.lend(limits::RIVAL_STEPS, |budget| self.rival_at(fork, &mut dead, budget));
            // A search that was cut short has not shown its configurations to be dead.
            found.inspect_err(|_| dead.clear()).ok()?
        })
    }
}
