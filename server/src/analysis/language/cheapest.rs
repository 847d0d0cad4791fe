//! The two shortest-path searches that both forms of a grammar need, over numbered rules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shortest::{Length, NEVER, plus};
use crate::base::index::Id;

/// By rule: the length of its shortest sentence, and the production that gives it. This is Knuth's generalisation of
/// Dijkstra's algorithm, in which a production is ready once all of its rules have a length.
///
/// `bodies` has, for each production, the length of its terminals and the number of its rules. `users` has a production
/// once for each time that it uses the rule.
pub fn sentences<P: Id + Ord, Users: Iterator<Item = P>>(
    rules: usize,
    bodies: impl Iterator<Item = (Length, usize)>,
    head: impl Fn(P) -> usize,
    users: impl Fn(usize) -> Users,
) -> Vec<Option<(Length, P)>> {
    let (mut sums, mut unknown): (Vec<Length>, Vec<usize>) = bodies.unzip();
    let ready = (0..sums.len()).filter(|&production| unknown[production] == 0);
    let mut queue: BinaryHeap<_> = ready.map(|production| Reverse((sums[production], P::new(production)))).collect();
    let mut best = vec![None; rules];
    while let Some(Reverse((length, production))) = queue.pop() {
        if best[head(production)].is_some() {
            continue;
        }
        best[head(production)] = Some((length, production));
        for user in users(head(production)) {
            let at = user.index();
            (sums[at], unknown[at]) = (plus(sums[at], length), unknown[at] - 1);
            queue.extend((unknown[at] == 0).then_some(Reverse((sums[at], user))));
        }
    }
    best
}

/// By rule: the length of its shortest sentence that starts with some token, and the use of a symbol that brings the token.
///
/// Only the uses count that can stand first in their production: `of_token`, and `of_rule` for each rule. `around` gives
/// the rule that a use is in, and the length of what follows it there.
pub fn openings<U: Copy + Ord, Uses: Iterator<Item = U>>(
    rules: usize,
    of_token: impl Iterator<Item = U>,
    of_rule: impl Fn(usize) -> Uses,
    around: impl Fn(U) -> (usize, Length),
) -> Vec<Option<(Length, U)>> {
    let through = |used: U, length: Length| {
        let (rule, rest) = around(used);
        (rest != NEVER).then(|| Reverse((plus(length, rest), rule, used)))
    };
    let mut queue: BinaryHeap<_> = of_token.filter_map(|used| through(used, 1)).collect();
    let mut best = vec![None; rules];
    while let Some(Reverse((length, rule, used))) = queue.pop() {
        if best[rule].is_none() {
            best[rule] = Some((length, used));
            queue.extend(of_rule(rule).filter_map(|used| through(used, length)));
        }
    }
    best
}
