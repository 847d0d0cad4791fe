//! Sets of call stacks, shared so that equal sets have the same number.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::network::StateId;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, id_type};

id_type!(
    /// The default is the set of the empty stack alone.
    ContextId
);

/// The stacks that return to one state, with what is below that. `None` is the empty stack.
pub type Top = (Option<StateId>, ContextId);

pub struct Contexts {
    /// Each in the order of its states.
    sets: Vec<Rc<[Top]>>,
    ids: FxHashMap<Rc<[Top]>, ContextId>,
    unions: FxHashMap<(ContextId, ContextId, bool), ContextId>,
}

impl Contexts {
    pub fn new() -> Self {
        let mut this = Self { sets: Vec::new(), ids: FxHashMap::default(), unions: FxHashMap::default() };
        this.intern(&[(None, ContextId::default())]);
        this
    }

    fn intern(&mut self, tops: &[Top]) -> ContextId {
        self.ids.get(tops).copied().unwrap_or_else(|| {
            let (set, id) = (Rc::<[Top]>::from(tops), ContextId::new(self.sets.len()));
            self.sets.push(set.clone());
            self.ids.insert(set, id);
            id
        })
    }

    pub fn tops(&self, context: ContextId) -> &[Top] {
        &self.sets[context]
    }

    pub fn pushed(&mut self, context: ContextId, returns_to: StateId) -> ContextId {
        self.intern(&[(Some(returns_to), context)])
    }

    /// With `is_open`, the empty stack stands for any stack, and so takes in the others.
    pub fn union(
        &mut self,
        one: ContextId,
        other: ContextId,
        is_open: bool,
        budget: &mut Budget,
    ) -> Result<ContextId, Exhausted> {
        let known = |this: &Self, one: ContextId, other: ContextId| match one.min(other) {
            least if one == other || (is_open && least == ContextId::default()) => Some(least),
            least => this.unions.get(&(least, one.max(other), is_open)).copied(),
        };
        // A stack is as deep as the input nests, so the unions further down wait here.
        let mut pending = Vec::new();
        loop {
            let (left, right) = match pending.last() {
                Some(&pair) => pair,
                None => match known(self, one, other) {
                    Some(union) => return Ok(union),
                    None => (one, other),
                },
            };
            let mut tops = [self.tops(left), self.tops(right)].concat();
            budget.spend(8 + tops.len())?;
            tops.sort_unstable();
            let waiting = pending.len();
            tops.dedup_by(|later, kept| {
                if later.0 == kept.0 {
                    match known(self, kept.1, later.1) {
                        Some(below) => kept.1 = below,
                        None => pending.push((kept.1, later.1)),
                    }
                }
                later.0 == kept.0
            });
            if pending.len() == waiting {
                let union = self.intern(&tops);
                self.unions.insert((left.min(right), left.max(right), is_open), union);
                pending.pop();
            }
        }
    }
}
