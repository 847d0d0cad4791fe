//! A generalised LR parser: at a conflict it splits its stack, and stacks that become the same are joined again.

use rustc_hash::FxHashMap;

use super::automaton::StateId;
use super::parser::LrMove;
use super::table::{Action, Table};
use crate::analysis::Rejection;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, id_type};
use crate::grammar::TerminalId;
use crate::grammar::lr_form::LrProduction;

id_type!(EntryId);

/// One entry of a stack. Stacks share what is below the place where they have split.
struct Entry {
    state: StateId,
    below: EntryId,
    /// How many tokens had been shifted once it was made.
    position: usize,
    /// Each way in which it came about, with the top of the stack before that move.
    ways: Vec<(LrMove, EntryId)>,
}

/// Every tree of a sentence that the table allows.
pub struct Forest<'a> {
    table: &'a Table,
    entries: Vec<Entry>,
    root: EntryId,
}

/// Several productions that derive the same tokens.
pub struct Junction {
    pub productions: Vec<LrProduction>,
    pub tokens: std::ops::Range<usize>,
}

impl<'a> Forest<'a> {
    pub fn of(
        table: &'a Table,
        start: StateId,
        tokens: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Result<Self, Rejection>, Exhausted> {
        let first = Entry { state: start, below: EntryId::default(), position: 0, ways: Vec::new() };
        let mut forest = Self { table, entries: vec![first], root: EntryId::default() };
        let (lr_form, mut tops) = (&*table.lr_form, vec![EntryId::default()]);
        for position in 0.. {
            let token = tokens.get(position).copied().unwrap_or(lr_form.end());
            let (mut shifted, mut reduced, mut root) = (Vec::new(), FxHashMap::default(), None);
            let arrived = tops.clone();
            while let Some(top) = tops.pop() {
                for action in table.actions(forest.entries[top].state, token) {
                    budget.spend(20)?;
                    match action {
                        Action::Accept => root = Some(top),
                        Action::Shift(state) => {
                            shifted.push(forest.add(state, top, position + 1, (LrMove::Shift(token), top)))
                        }
                        Action::Reduce(way) => {
                            let below = (0..lr_form.length(way)).fold(top, |entry, _| forest.entries[entry].below);
                            let head = lr_form.productions[way].head;
                            let state = table.automaton.target(lr_form, forest.entries[below].state, head);
                            let (state, made) = (state.unwrap_or_default(), (LrMove::Reduce(way), top));
                            if let Some(&same) = reduced.get(&(state, below)) {
                                forest.entries[same as EntryId].ways.push(made);
                            } else {
                                let entry = forest.add(state, below, position, made);
                                reduced.insert((state, below), entry);
                                tops.push(entry);
                            }
                        }
                    }
                }
            }
            if let Some(root) = root {
                return Ok(Ok(Self { root, ..forest }));
            } else if shifted.is_empty() {
                let rows = arrived.iter().flat_map(|&top| table.row(forest.entries[top].state).into_keys());
                let expected = std::collections::BTreeSet::from_iter(rows).into_iter().collect();
                return Ok(Err((position.min(tokens.len()), expected)));
            }
            tops = shifted;
        }
        Err(Exhausted)
    }

    fn add(&mut self, state: StateId, below: EntryId, position: usize, way: (LrMove, EntryId)) -> EntryId {
        self.entries.push(Entry { state, below, position, ways: vec![way] });
        EntryId::new(self.entries.len() - 1)
    }

    /// The moves of one tree. `pick` says which production of a junction it has, and with `None` ends the search there.
    pub fn moves(
        &self,
        mut pick: impl FnMut(&Junction) -> Option<usize>,
        budget: &mut Budget,
    ) -> Result<Result<Vec<LrMove>, Junction>, Exhausted> {
        let (mut backwards, mut pending) = (Vec::new(), vec![self.root]);
        while let Some(entry) = pending.pop().map(|entry| &self.entries[entry]) {
            budget.spend(4)?;
            let mut picked = 0;
            if entry.ways.len() > 1 {
                let reduced = |&(made, _): &(LrMove, _)| if let LrMove::Reduce(way) = made { Some(way) } else { None };
                let productions = entry.ways.iter().filter_map(reduced).collect();
                let junction = Junction { productions, tokens: self.entries[entry.below].position..entry.position };
                let Some(choice) = pick(&junction) else { return Ok(Err(junction)) };
                picked = choice;
            }
            let Some(&(made, last)) = entry.ways.get(picked) else { continue };
            backwards.push(made);
            if let LrMove::Reduce(way) = made {
                let children = std::iter::successors(Some(last), |&child| Some(self.entries[child].below));
                let first = pending.len();
                pending.extend(children.take(self.table.lr_form.length(way)));
                pending[first..].reverse();
            }
        }
        backwards.reverse();
        Ok(Ok(backwards))
    }
}
