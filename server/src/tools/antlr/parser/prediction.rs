//! Which way ANTLR takes at a decision, after Parr, Harwell and Fisher, "Adaptive LL(*) Parsing" (2014).
//!
//! All ways are followed through the tokens ahead until one is left. That is first tried as if the rule could have been
//! called from anywhere, and the results are kept as an automaton. Where two ways then meet, it is done again with the
//! parser's real stack. Of ways that still meet, the first wins.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::contexts::{ContextId, Contexts};
use super::network::{Decision, Network, State, StateId};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, id_type};
use crate::base::limits;
use crate::grammar::{RuleId, TerminalId};

id_type!(NodeId);

/// One way of the decision, as far as it has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    state: StateId,
    way: u32,
    context: ContextId,
    /// It has left the rule of the decision for a caller that it does not know.
    has_left: bool,
    /// It has left a left-recursive rule that was called for a whole expression, and not for an operand.
    has_left_expression: bool,
}

/// Sorted by state and way, with each pair once.
type Threads = Rc<[Thread]>;

#[derive(Clone, Copy)]
enum Standing {
    Open,
    Dead,
    Decided(usize),
    NeedsStack,
}

pub enum Prediction {
    Way {
        way: usize,
        rival: Rival,
    },
    /// With the position of the token that no way has, and the states that wait for a token there.
    None(usize, Vec<StateId>),
}

/// Another way that also leads to a tree.
#[derive(Clone, Copy)]
pub enum Rival {
    None,
    Unknown,
    Way(usize),
}

/// What a prediction needs to know of the parser.
#[derive(Clone, Copy)]
pub struct Situation {
    pub decision: StateId,
    pub position: usize,
    /// What the current call of a left-recursive rule was passed.
    pub level: u32,
    pub stack: ContextId,
    pub wants_rival: bool,
}

pub struct Predictor<'a> {
    network: &'a Network,
    tokens: &'a [TerminalId],
    end: TerminalId,
    pub contexts: Contexts,
    /// The automaton of what has been predicted without a stack.
    nodes: Vec<(Threads, Standing)>,
    node_ids: FxHashMap<Threads, NodeId>,
    first_nodes: FxHashMap<(StateId, u32), NodeId>,
    edges: FxHashMap<(NodeId, TerminalId), NodeId>,
    /// The position of the furthest token that it has looked at.
    pub furthest: usize,
}

/// How threads are followed to where they need a token.
#[derive(Clone, Copy)]
struct Closing {
    has_stack: bool,
    /// Before the first token: the level below which the current call takes no operator.
    level: Option<u32>,
    /// The rule whose loop over operators is the decision.
    operators_of: Option<RuleId>,
    is_at_end: bool,
}

impl<'a> Predictor<'a> {
    pub fn new(network: &'a Network, tokens: &'a [TerminalId], end: TerminalId) -> Self {
        let (nodes, node_ids, first_nodes, edges) = Default::default();
        Self { network, tokens, end, contexts: Contexts::new(), nodes, node_ids, first_nodes, edges, furthest: 0 }
    }

    pub fn token_at(&self, position: usize) -> TerminalId {
        self.tokens.get(position).copied().unwrap_or(self.end)
    }

    pub fn predict(&mut self, situation: Situation, budget: &mut Budget) -> Result<Prediction, Exhausted> {
        let key = (situation.decision, situation.level);
        let mut node = match self.first_nodes.get(&key) {
            Some(&known) => known,
            None => {
                let threads = self.first_threads(situation, false, budget)?;
                let node = self.node(threads);
                *self.first_nodes.entry(key).or_insert(node)
            }
        };
        for position in situation.position.. {
            budget.spend(1)?;
            let token = self.token_at(position);
            self.furthest = self.furthest.max(position);
            let next = match self.edges.get(&(node, token)) {
                Some(&known) => known,
                None => {
                    let threads = self.after(&self.nodes[node].0.clone(), token, false, budget)?;
                    let next = self.node(threads);
                    *self.edges.entry((node, token)).or_insert(next)
                }
            };
            match self.nodes[next].1 {
                Standing::Open => node = next,
                Standing::Dead => return Ok(self.way_out(&self.nodes[node].0, position)),
                Standing::Decided(way) => return Ok(Prediction::Way { way, rival: Rival::None }),
                Standing::NeedsStack => break,
            }
        }
        self.predict_with_stack(situation, budget)
    }

    fn predict_with_stack(&mut self, situation: Situation, budget: &mut Budget) -> Result<Prediction, Exhausted> {
        let mut threads = self.first_threads(situation, true, budget)?;
        for position in situation.position.. {
            self.furthest = self.furthest.max(position);
            let next = self.after(&threads, self.token_at(position), true, budget)?;
            if next.is_empty() {
                return Ok(self.way_out(&threads, position));
            }
            threads = next;
            // Of the ways that have met, only the first can win.
            let mut leaders = meetings(&threads).into_values().map(|ways| ways[0]);
            if let Some(way) = leaders.next()
                && leaders.all(|other| other == way)
            {
                let search = |budget: &mut Budget| self.rival_of(way, threads, position + 1, budget);
                let steps = if situation.wants_rival { limits::RIVAL_STEPS } else { 0 };
                let rival = budget.lend(steps, search).unwrap_or(Rival::Unknown);
                return Ok(Prediction::Way { way: way as usize, rival });
            }
        }
        Err(Exhausted)
    }

    /// Reads on until another way is wherever the winner is, or none is left.
    fn rival_of(
        &mut self,
        winner: u32,
        mut threads: Threads,
        from: usize,
        budget: &mut Budget,
    ) -> Result<Rival, Exhausted> {
        for position in from.. {
            let met = Vec::from_iter(meetings(&threads).into_values().filter(|ways| ways[0] == winner));
            let mut others = met.first().into_iter().flat_map(|ways| &ways[1..]);
            if let Some(&rival) = others.find(|rival| met.iter().all(|ways| ways.contains(rival))) {
                return Ok(Rival::Way(rival as usize));
            } else if threads.iter().all(|thread| thread.way == winner) {
                break;
            }
            threads = self.after(&threads, self.token_at(position), true, budget)?;
        }
        Ok(Rival::None)
    }

    /// No way has the next token. ANTLR then takes one that has finished the rule, and leaves the token to the caller.
    fn way_out(&self, threads: &[Thread], position: usize) -> Prediction {
        let finished = || threads.iter().filter(|it| it.has_left || self.is_at_end(it)).map(|it| it.way as usize);
        let Some(way) = finished().min() else {
            return Prediction::None(position, threads.iter().map(|thread| thread.state).collect());
        };
        Prediction::Way { way, rival: if finished().any(|other| other != way) { Rival::Unknown } else { Rival::None } }
    }

    fn is_at_end(&self, thread: &Thread) -> bool {
        matches!(self.network.states[thread.state], State::End(_))
    }

    fn node(&mut self, threads: Threads) -> NodeId {
        if let Some(&known) = self.node_ids.get(&threads) {
            return known;
        }
        let has_met = || meetings(&threads).values().any(|ways| ways.len() > 1);
        let can_part = || threads.chunk_by(|one, other| one.state == other.state).any(|same| same.len() == 1);
        let standing = match threads.first() {
            None => Standing::Dead,
            Some(first) if threads.iter().all(|thread| thread.way == first.way) => {
                Standing::Decided(first.way as usize)
            }
            _ if threads.iter().all(|thread| self.is_at_end(thread)) || (has_met() && !can_part()) => {
                Standing::NeedsStack
            }
            _ => Standing::Open,
        };
        self.nodes.push((threads.clone(), standing));
        *self.node_ids.entry(threads).or_insert(NodeId::new(self.nodes.len() - 1))
    }

    fn first_threads(
        &mut self,
        situation: Situation,
        has_stack: bool,
        budget: &mut Budget,
    ) -> Result<Threads, Exhausted> {
        let State::Decide { kind, ways } = &self.network.states[situation.decision] else { return Ok([].into()) };
        let context = if has_stack { situation.stack } else { ContextId::default() };
        let thread = |(&(state, _), way)| Thread { state, way, context, has_left: false, has_left_expression: false };
        let operators_of = if let Decision::AnotherOperator(rule) = *kind { Some(rule) } else { None };
        let closing = Closing { has_stack, level: Some(situation.level), operators_of, is_at_end: false };
        let threads = self.close(ways.iter().zip(0..).map(thread).collect(), closing, budget)?;
        if has_stack || operators_of.is_none() {
            return Ok(threads);
        }
        // An operator that this call can take is never left to the call that it is an operand of.
        let is_taken_here = |thread: &Thread| {
            let own = threads.binary_search_by_key(&(thread.state, 0), |own| (own.state, own.way));
            thread.way > 0 && !thread.has_left_expression && own.is_ok_and(|own| threads[own].context == thread.context)
        };
        Ok(threads.iter().copied().filter(|thread| !is_taken_here(thread)).collect())
    }

    fn after(
        &mut self,
        threads: &[Thread],
        token: TerminalId,
        has_stack: bool,
        budget: &mut Budget,
    ) -> Result<Threads, Exhausted> {
        budget.spend(1 + threads.len() / 4)?;
        let moved = threads.iter().filter_map(|&thread| match &self.network.states[thread.state] {
            State::Match { tokens, next } if tokens.contains(token, self.end) => {
                Some(Thread { state: *next, ..thread })
            }
            _ => None,
        });
        let (moved, is_at_end) = (Vec::from_iter(moved), token == self.end);
        let finished =
            Vec::from_iter(threads.iter().copied().filter(|it| (has_stack || is_at_end) && self.is_at_end(it)));
        if finished.is_empty() && !is_at_end && moved.iter().all(|thread| thread.way == moved[0].way) && !has_stack {
            return Ok(moved.into_iter().take(1).collect());
        }
        let mut next =
            self.close(moved, Closing { has_stack, level: None, operators_of: None, is_at_end }, budget)?.to_vec();
        next.retain(|thread| !is_at_end || self.is_at_end(thread));
        // A way that has finished the start rule stays in the race until a longer one finishes too.
        if !has_stack || !next.iter().any(|thread| self.is_at_end(thread)) {
            next.extend(finished);
        }
        self.joined(next, has_stack, budget)
    }

    fn close(&mut self, from: Vec<Thread>, closing: Closing, budget: &mut Budget) -> Result<Threads, Exhausted> {
        let network = self.network;
        // With each thread goes how many calls deep it is in the rule of the decision, as long as that matters.
        let mut pending = Vec::from_iter(from.into_iter().map(|thread| (thread, closing.level.map(|_| 0_u32))));
        let (mut seen, mut waiting) = (FxHashSet::default(), Vec::new());
        while let Some((thread, depth)) = pending.pop() {
            budget.spend(1)?;
            let mut go = |state: StateId| pending.push((Thread { state, ..thread }, depth));
            match &network.states[thread.state] {
                State::Match { tokens, next } if closing.is_at_end && tokens.contains(self.end, self.end) => go(*next),
                State::Match { .. } => waiting.push(thread),
                State::Begin { way, .. }
                    if way.has_left_operand && depth == Some(0) && Some(way.level) < closing.level => {}
                State::Begin { next, .. } => go(*next),
                State::Call { rule, next, .. } => {
                    let called = Thread {
                        state: network.entries[*rule],
                        context: self.contexts.pushed(thread.context, *next),
                        ..thread
                    };
                    pending.push((called, depth.map(|depth| depth + 1)));
                }
                _ if !seen.insert((thread, depth)) => {}
                State::Decide { ways, .. } => ways.iter().for_each(|&(state, _)| go(state)),
                State::End(rule) => {
                    for &(returns_to, context) in self.contexts.tops(thread.context) {
                        let callers = &network.returns[*rule];
                        match returns_to {
                            Some(state) => pending
                                .push((Thread { state, context, ..thread }, depth.and_then(|it| it.checked_sub(1)))),
                            None if closing.has_stack || callers.is_empty() => {
                                waiting.push(Thread { context, ..thread })
                            }
                            None => pending.extend(callers.iter().map(|&(state, level)| {
                                let has_left_expression =
                                    thread.has_left_expression || (closing.operators_of == Some(*rule) && level == 0);
                                (Thread { state, context, has_left: true, has_left_expression, ..thread }, None)
                            })),
                        }
                    }
                }
            }
        }
        self.joined(waiting, closing.has_stack, budget)
    }

    /// Makes one thread of those that have the same state and way.
    fn joined(&mut self, mut threads: Vec<Thread>, has_stack: bool, budget: &mut Budget) -> Result<Threads, Exhausted> {
        threads.sort_unstable_by_key(|thread| (thread.state, thread.way, thread.context));
        let mut joined: Vec<Thread> = Vec::new();
        for thread in threads {
            match joined.last_mut().filter(|last| (last.state, last.way) == (thread.state, thread.way)) {
                Some(last) => {
                    last.context = self.contexts.union(last.context, thread.context, !has_stack, budget)?;
                    last.has_left |= thread.has_left;
                    last.has_left_expression |= thread.has_left_expression;
                }
                None => joined.push(thread),
            }
        }
        Ok(joined.into())
    }
}

/// The ways at each state and context, in order. Those that are together there have the same future.
fn meetings(threads: &[Thread]) -> BTreeMap<(StateId, ContextId), Vec<u32>> {
    let mut ways: BTreeMap<_, Vec<u32>> = BTreeMap::new();
    threads.iter().for_each(|thread| ways.entry((thread.state, thread.context)).or_default().push(thread.way));
    ways
}
