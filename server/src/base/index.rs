//! Typed indices into flat arenas.

use std::marker::PhantomData;
use std::num::NonZeroU32;

pub trait Id: Copy + Default {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares a `u32` index type that can index any `Vec` or slice.
macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);

        impl $crate::base::index::Id for $name {
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> std::ops::Index<$name> for [T] {
            type Output = T;

            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$name> for [T] {
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}
pub(crate) use id_type;

/// An optional id in the four bytes of an id, for arenas with millions of entries.
#[derive(Clone, Copy, Default)]
pub struct MaybeId<I>(Option<NonZeroU32>, PhantomData<I>);

impl<I: Id> MaybeId<I> {
    pub fn get(self) -> Option<I> {
        self.0.map(|successor| I::new(successor.get() as usize - 1))
    }
}

impl<I: Id> From<Option<I>> for MaybeId<I> {
    fn from(id: Option<I>) -> Self {
        Self(id.and_then(|id| NonZeroU32::new(id.index() as u32 + 1)), PhantomData)
    }
}

/// Consecutive ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Run<I> {
    start: u32,
    end: u32,
    of: PhantomData<I>,
}

impl<I: Id> Run<I> {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32, of: PhantomData }
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
        (self.start as usize..self.end as usize).map(I::new)
    }

    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn first(self) -> Option<I> {
        self.iter().next()
    }

    /// The run without its first `count` ids.
    pub fn skip(self, count: usize) -> Self {
        Self::new((self.start as usize + count).min(self.end as usize), self.end as usize)
    }

    /// The ids behind one of the run's.
    pub fn after(self, id: I) -> Self {
        Self { start: id.index() as u32 + 1, ..self }
    }

    /// The first `count` ids.
    pub fn take(self, count: usize) -> Self {
        Self::new(self.start as usize, (self.start as usize + count).min(self.end as usize))
    }

    /// From the start of this run to the end of a later one.
    pub fn through(self, later: Self) -> Self {
        Self { end: later.end, ..self }
    }

    /// How many ids of the run precede `id`.
    pub fn position(self, id: I) -> usize {
        id.index() - self.start as usize
    }

    pub fn of<T>(self, arena: &[T]) -> &[T] {
        &arena[self.start as usize..self.end as usize]
    }
}

/// A list for each key, all in one allocation.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Lists<T> {
    bounds: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Groups `(key, value)` pairs by a counting sort, which keeps their order.
    pub fn group(keys: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut bounds = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| bounds[key + 2] += 1);
        for key in 2..bounds.len() {
            bounds[key] += bounds[key - 1];
        }
        let mut values = vec![T::default(); bounds[keys + 1] as usize];
        pairs.for_each(|(key, value)| {
            values[bounds[key + 1] as usize] = value;
            bounds[key + 1] += 1;
        });
        bounds.pop();
        Self { bounds, values }
    }

    /// No lists yet, and room for `keys` short ones.
    pub fn with_capacity(keys: usize) -> Self {
        let mut bounds = Vec::with_capacity(keys + 1);
        bounds.push(0);
        Self { bounds, values: Vec::with_capacity(2 * keys) }
    }

    /// Adds a value to the list that the next `end_list` will close.
    pub fn push(&mut self, value: T) {
        self.values.push(value);
    }

    pub fn end_list(&mut self) {
        self.bounds.push(self.values.len() as u32);
    }

    pub fn push_list(&mut self, list: &[T]) {
        self.values.extend_from_slice(list);
        self.end_list();
    }

    /// Where the key's list starts within `values`.
    pub fn start_of(&self, key: usize) -> usize {
        self.bounds[key] as usize
    }

    pub fn keys(&self) -> usize {
        self.bounds.len().saturating_sub(1)
    }

    pub fn get(&self, key: usize) -> &[T] {
        &self.values[self.bounds[key] as usize..self.bounds[key + 1] as usize]
    }

    /// All the lists, end to end.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> {
        (0..self.keys()).map(|key| self.get(key))
    }
}
