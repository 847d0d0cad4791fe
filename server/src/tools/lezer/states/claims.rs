//! How strong an action is: the markers of its items, and of all the items on whose behalf those are in the state.
//!
//! In `Call { expression !call Arguments }`, the shift of the `(` that starts `Arguments` has the level of `call`,
//! though the marker is not in that rule.

use rustc_hash::FxHashMap;

use crate::grammar::lr_form::{Effect, Item, LrForm, LrSymbol, Mark, Marks};

#[derive(Clone, Default)]
pub struct Claim {
    pub marks: Vec<Mark>,
    /// The loops that its items belong to.
    pub repeats: Vec<LrSymbol>,
}

impl Claim {
    pub fn level(&self) -> u32 {
        self.marks.iter().map(|mark| if let Effect::Level(level) = mark.effect { level } else { 0 }).max().unwrap_or(0)
    }

    /// Its marks of the groups that the other has too.
    pub fn shared_groups(&self, other: &Self) -> impl Iterator<Item = &Mark> {
        let is_shared = |mark: &&Mark| {
            matches!(mark.effect, Effect::Group(_)) && other.marks.iter().any(|theirs| theirs.effect == mark.effect)
        };
        self.marks.iter().filter(is_shared)
    }

    pub fn size(&self) -> usize {
        1 + self.marks.len() + self.repeats.len()
    }

    fn add(&mut self, lr_form: &LrForm, marks: &Marks, item: Item) {
        self.marks.extend(marks.at(item));
        self.repeats.extend(Some(lr_form.head_of(item)).filter(|&head| marks.is_repeat[head]));
    }

    /// One alternative makes many productions, which all have the same marks.
    fn without_copies(mut self) -> Self {
        self.marks.sort_unstable_by_key(|mark| (mark.marker, mark.effect));
        self.marks.dedup();
        self.repeats.sort_unstable();
        self.repeats.dedup();
        self
    }
}

/// Works out the claims of one state.
pub struct Claims<'a> {
    lr_form: &'a LrForm,
    marks: &'a Marks,
    /// The items of the closure, by the symbol after their dot.
    waiting: Vec<(LrSymbol, Item)>,
    /// What the productions of a rule get from the items that brought them in.
    on_behalf: FxHashMap<LrSymbol, Claim>,
    /// How many items have been looked at.
    pub steps: usize,
}

impl<'a> Claims<'a> {
    pub fn new(lr_form: &'a LrForm, marks: &'a Marks, closure: &[Item]) -> Self {
        let mut waiting: Vec<_> = closure.iter().filter_map(|&item| Some((lr_form.after_dot(item)?, item))).collect();
        waiting.sort_unstable();
        Self { lr_form, marks, waiting, on_behalf: FxHashMap::default(), steps: closure.len() }
    }

    fn waiting_for(&self, symbol: LrSymbol) -> std::ops::Range<usize> {
        self.waiting.partition_point(|&(next, _)| next < symbol)
            ..self.waiting.partition_point(|&(next, _)| next <= symbol)
    }

    /// Also the items that a cut drops count here.
    pub fn of_shift(&mut self, token: LrSymbol) -> Claim {
        let mut claim = Claim::default();
        self.waiting_for(token).for_each(|position| self.add_item(&mut claim, self.waiting[position].1));
        claim.without_copies()
    }

    pub fn of_reduction(&mut self, item: Item, inherited: impl Iterator<Item = Mark>) -> Claim {
        let mut claim = Claim { marks: inherited.collect(), repeats: Vec::new() };
        self.add_item(&mut claim, item);
        claim.without_copies()
    }

    fn add_item(&mut self, claim: &mut Claim, item: Item) {
        claim.add(self.lr_form, self.marks, item);
        if self.lr_form.dot(item) == 0 {
            let rule = self.lr_form.head_of(item);
            if !self.on_behalf.contains_key(&rule) {
                let found = self.find_on_behalf(rule);
                self.on_behalf.insert(rule, found);
            }
            let origins = &self.on_behalf[&rule];
            claim.marks.extend(&origins.marks);
            claim.repeats.extend(&origins.repeats);
            self.steps += origins.size();
        }
    }

    fn find_on_behalf(&mut self, rule: LrSymbol) -> Claim {
        let (mut claim, mut pending) = (Claim::default(), vec![rule]);
        let mut seen = rustc_hash::FxHashSet::from_iter([rule]);
        while let Some(rule) = pending.pop() {
            let waiting = &self.waiting[self.waiting_for(rule)];
            self.steps += waiting.len();
            for &(_, item) in waiting {
                claim.add(self.lr_form, self.marks, item);
                let head = self.lr_form.head_of(item);
                pending.extend((self.lr_form.dot(item) == 0 && seen.insert(head)).then_some(head));
            }
        }
        claim.without_copies()
    }
}
