//! The open ends of a cheapest-first search (A*), with the moves that led to each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

pub type Cost = u64;

/// One way to a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Visit(usize);

struct Entry<N, M> {
    node: N,
    from: Option<(Visit, M)>,
    cost: Cost,
}

pub struct Frontier<N, M> {
    entries: Vec<Entry<N, M>>,
    least_costs: FxHashMap<N, Cost>,
    /// Of two equally promising visits, the one with less still to do comes first.
    queue: BinaryHeap<Reverse<(Cost, Cost, Visit)>>,
    is_first_come: bool,
}

impl<N: Clone + Eq + Hash, M: Copy> Frontier<N, M> {
    pub fn starting_at(node: N) -> Self {
        let mut frontier = Self {
            entries: Vec::new(),
            least_costs: FxHashMap::default(),
            queue: BinaryHeap::new(),
            is_first_come: false,
        };
        frontier.add(Entry { node, from: None, cost: 0 }, 0);
        frontier
    }

    /// A frontier that keeps the first way to each node, and takes equally promising visits in the order of their offers.
    pub fn first_come(node: N) -> Self {
        Self { is_first_come: true, ..Self::starting_at(node) }
    }

    /// Notes that a move which costs `cost` leads on to `node`, from where at least `to_come` is left.
    pub fn offer(&mut self, from: Visit, by: M, node: N, cost: Cost, to_come: Cost) {
        let cost = self.entries[from.0].cost.saturating_add(cost);
        self.add(Entry { node, from: Some((from, by)), cost }, to_come);
    }

    fn add(&mut self, entry: Entry<N, M>, to_come: Cost) {
        if self.least_costs.get(&entry.node).is_none_or(|&least| entry.cost < least && !self.is_first_come) {
            self.least_costs.insert(entry.node.clone(), entry.cost);
            let among_equals = if self.is_first_come { 0 } else { to_come };
            self.queue.push(Reverse((entry.cost.saturating_add(to_come), among_equals, Visit(self.entries.len()))));
            self.entries.push(entry);
        }
    }

    pub fn take_cheapest(&mut self) -> Option<(Visit, N)> {
        loop {
            let Reverse((.., visit)) = self.queue.pop()?;
            let entry = &self.entries[visit.0];
            if self.least_costs.get(&entry.node) == Some(&entry.cost) {
                return Some((visit, entry.node.clone()));
            }
        }
    }

    /// From the start.
    pub fn moves_to(&self, visit: Visit) -> Vec<M> {
        let steps = std::iter::successors(self.entries[visit.0].from, |(earlier, _)| self.entries[earlier.0].from);
        let mut moves: Vec<M> = steps.map(|(_, by)| by).collect();
        moves.reverse();
        moves
    }
}
