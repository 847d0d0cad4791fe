//! The precedence of a format that writes it as markers within the rules.
//!
//! A production of n symbols has n + 1 *slots*, one for each of its items, and the markers end up in those.

use super::{Item, LrForm, LrProduction};
use crate::base::index::{Id, Lists};
use crate::syntax::MarkerId;

/// What one marker puts into one slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub marker: MarkerId,
    pub effect: Effect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Effect {
    /// Of two actions, the one with the higher level wins. An unmarked one has 0.
    Level(u32),
    /// A shift keeps only the items with the highest cut.
    Cut(u32),
    /// Two actions that share a group are both kept. It is known by its first marker.
    Group(MarkerId),
}

impl Default for Effect {
    fn default() -> Self {
        Self::Level(0)
    }
}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Marks {
    pub by_item: Lists<Mark>,
    /// By symbol, like the next.
    pub is_top: Vec<bool>,
    pub is_repeat: Vec<bool>,
    /// By production: which of the file's `@skip`s holds within it.
    pub skips: Vec<Option<usize>>,
    /// The markers whose text makes two loops or two rules equal. Without one, the generator would build both.
    pub shared: Vec<MarkerId>,
    /// The expansion is past its limit, and the `LrForm` has no productions.
    pub is_too_large: bool,
}

impl Marks {
    #[inline]
    pub fn at(&self, item: Item) -> &[Mark] {
        self.by_item.get(item.index())
    }

    /// Whether it is `R → R R`.
    pub fn joins_loop(&self, lr_form: &LrForm, production: LrProduction) -> bool {
        let head = lr_form.productions[production].head;
        self.is_repeat[head] && lr_form.length(production) == 2 && lr_form.body(production).next() == Some(head)
    }

    pub fn all(&self) -> &[Mark] {
        self.by_item.values()
    }
}
