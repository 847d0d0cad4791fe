//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use super::index::{Id, Lists};

pub struct Components<N> {
    /// The nodes of each component. A component comes after all that it has edges to.
    pub members: Lists<N>,
    number: Vec<u32>,
}

const UNSEEN: u32 = u32::MAX;

impl<N: Id> Components<N> {
    pub fn of(edges: &Lists<N>) -> Self {
        let mut number = vec![UNSEEN; edges.keys()];
        // For an open node, the lowest position on `open` that it is known to reach.
        let mut low = vec![UNSEEN; edges.keys()];
        let mut members = Lists::with_capacity(edges.keys());
        let mut open: Vec<usize> = Vec::new();
        let mut path = Vec::new();
        for root in 0..edges.keys() {
            if low[root] != UNSEEN {
                continue;
            }
            let mut entering = Some(root);
            loop {
                if let Some(node) = entering.take() {
                    low[node] = open.len() as u32;
                    let ahead = edges.get(node);
                    match ahead.iter().position(|next| number[next.index()] == UNSEEN) {
                        Some(unfinished) => {
                            path.push((node, open.len(), &ahead[unfinished..]));
                            open.push(node);
                        }
                        // Most nodes lead only to finished ones, and are a component by themselves.
                        None => {
                            number[node] = members.keys() as u32;
                            members.push(N::new(node));
                            members.end_list();
                        }
                    }
                }
                let Some((node, position, ahead)) = path.last_mut() else { break };
                if let Some(next) = ahead.first().map(|next| next.index()) {
                    if low[next] == UNSEEN {
                        entering = Some(next);
                        continue;
                    }
                    if number[next] == UNSEEN {
                        low[*node] = low[*node].min(low[next]);
                    }
                    *ahead = &ahead[1..];
                    continue;
                }
                if low[*node] as usize == *position {
                    for member in open.drain(*position..) {
                        number[member] = members.keys() as u32;
                        members.push(N::new(member));
                    }
                    members.end_list();
                }
                path.pop();
            }
        }
        Self { members, number }
    }

    /// The position of the node's component in `members`.
    pub fn number(&self, node: N) -> usize {
        self.number[node.index()] as usize
    }

    /// The nodes of the component that holds this one.
    pub fn members_with(&self, node: N) -> &[N] {
        self.members.get(self.number[node.index()] as usize)
    }

    pub fn together(&self, one: N, other: N) -> bool {
        self.number(one) == self.number(other)
    }

    /// True when a path of at least one edge leads from the node to itself.
    #[inline]
    pub fn on_cycle(&self, edges: &Lists<N>, node: N) -> bool {
        edges.get(node.index()).iter().any(|&next| self.together(node, next))
    }
}
