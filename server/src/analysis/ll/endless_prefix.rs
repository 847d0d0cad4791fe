//! Proves that no lookahead settles a conflict, by a common start of two ways that can be as long as one likes.
//!
//! The search runs both derivations side by side. It succeeds when both have next one rule with sentences of any
//! length, or when they have read some tokens and are back where they were, so that they can read them again.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::analysis::language::shortest::NEVER;
use crate::analysis::{Analysis, Conflict};
use crate::base::budget::{Budget, Exhausted};
use crate::grammar::{ProductionId, RuleId, Symbol};

/// Both ways can start with `lead` and go on with `endless`.
pub struct EndlessPrefix {
    pub lead: Vec<Symbol>,
    pub endless: Endless,
}

pub enum Endless {
    /// A rule with sentences of any length.
    Rule(RuleId),
    /// These symbols, any number of times.
    Repeated(Vec<Symbol>),
}

/// What each derivation has yet to read, next symbol last.
type Stacks = [Vec<Symbol>; 2];

struct Node {
    stacks: Stacks,
    parent: Option<usize>,
    /// What both read on the way from the parent.
    read: Option<Symbol>,
    /// How much of each of the parent's stacks that step left alone.
    untouched: [usize; 2],
}

impl Analysis {
    /// `None` says only that no proof was found.
    pub fn endless_prefix(&self, conflict: &Conflict, budget: &mut Budget) -> Option<EndlessPrefix> {
        const MOST_WAYS: usize = 6;
        let is_productive = |way: &ProductionId| self.shortest().rest(self.grammar.slots(*way)) != NEVER;
        let ways: Vec<ProductionId> = conflict.ways.iter().copied().filter(is_productive).take(MOST_WAYS).collect();
        let pairs = (0..ways.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let starts = pairs.map(|(earlier, later)| [ways[earlier], ways[later]].map(|way| self.stack_of(way)));
        budget.spend(self.grammar.size()).ok()?;
        self.search_endless(starts.collect(), budget).ok()
    }

    /// The way, and what follows it within its written rule as far as that is the same wherever the way is taken.
    fn stack_of(&self, way: ProductionId) -> Vec<Symbol> {
        let grammar = &self.grammar;
        let first_site = grammar.rules[grammar.productions[way].rule].site;
        let sites = std::iter::successors(first_site, |&site| grammar.rules[grammar.rule_at(site)].site);
        let runs = std::iter::once(grammar.slots(way)).chain(sites.map(|site| grammar.after(site)));
        let mut stack: Vec<Symbol> =
            runs.flat_map(|run| run.of(&grammar.symbols)).copied().take(MOST_SYMBOLS / 2).collect();
        stack.reverse();
        stack
    }

    fn search_endless(&self, starts: Vec<Stacks>, budget: &mut Budget) -> Result<EndlessPrefix, Exhausted> {
        let is_endless = self.rules_of_any_length();
        let mut nodes: Vec<Node> = Vec::new();
        let mut seen: FxHashSet<Stacks> = FxHashSet::default();
        let mut queue: VecDeque<Node> =
            starts.into_iter().map(|stacks| Node { stacks, parent: None, read: None, untouched: [0; 2] }).collect();
        while let Some(node) = queue.pop_front() {
            let (stacks, at) = (node.stacks.clone(), nodes.len());
            nodes.push(node);
            let [Some(&one), Some(&other)] = stacks.each_ref().map(|stack| stack.last()) else { continue };
            if let Some(rule) = one.rule().filter(|&rule| one == other && is_endless[rule]) {
                return Ok(EndlessPrefix { lead: read_until(&nodes, at), endless: Endless::Rule(rule) });
            }
            if let Some(earlier) = self.repeated_since(&nodes, at, budget)? {
                let (lead, all) = (read_until(&nodes, earlier), read_until(&nodes, at));
                return Ok(EndlessPrefix { endless: Endless::Repeated(all[lead.len()..].into()), lead });
            }
            if stacks.iter().all(|stack| stack.len() <= MOST_SYMBOLS) && seen.insert(stacks.clone()) {
                for next in self.steps_side_by_side(&stacks, [one, other], at) {
                    budget.spend(10 + next.stacks[0].len() + next.stacks[1].len())?;
                    queue.push_back(next);
                }
            }
        }
        Err(Exhausted)
    }

    /// Reads a symbol that both have next, or else opens the rule that may start with the other's symbol.
    fn steps_side_by_side(&self, stacks: &Stacks, tops: [Symbol; 2], parent: usize) -> Vec<Node> {
        let below = stacks.each_ref().map(|stack| stack.len() - 1);
        if tops[0] == tops[1] {
            let stacks = [0, 1].map(|side| stacks[side][..below[side]].to_vec());
            return vec![Node { stacks, parent: Some(parent), read: Some(tops[0]), untouched: below }];
        }
        let height = |side: &usize| tops[*side].rule().map(|rule| self.left_corners.number(rule));
        let side = [0, 1].into_iter().max_by_key(height).unwrap_or(0);
        let (grammar, rival) = (&self.grammar, tops[1 - side]);
        let fits = |way: &ProductionId| {
            let body = grammar.slots(*way);
            self.shortest().rest(body) != NEVER
                && (self.can_be_empty(body)
                    || self.is_nullable(rival)
                    || self.first_of(body).meets(self.first_of_symbol(rival)))
        };
        let open = |way: ProductionId| {
            let mut node = Node {
                stacks: stacks.clone(),
                parent: Some(parent),
                read: None,
                untouched: stacks.each_ref().map(Vec::len),
            };
            node.untouched[side] -= 1;
            node.stacks[side].pop();
            node.stacks[side].extend(grammar.body(way).iter().rev());
            node
        };
        tops[side].rule().into_iter().flat_map(|rule| grammar.productions_of(rule)).filter(fits).map(open).collect()
    }

    /// An earlier node from which a token has been read, and whose used symbols are on top of both stacks again.
    fn repeated_since(&self, nodes: &[Node], at: usize, budget: &mut Budget) -> Result<Option<usize>, Exhausted> {
        let (now, mut node) = (&nodes[at].stacks, &nodes[at]);
        let (mut untouched, mut has_read) = ([usize::MAX; 2], false);
        while let Some(earlier) = node.parent {
            budget.spend(1)?;
            untouched = [0, 1].map(|side| untouched[side].min(node.untouched[side]));
            has_read |= node.read.is_some_and(|symbol| !self.is_nullable(symbol));
            node = &nodes[earlier];
            let is_back = |side: usize| {
                now[side].len() >= node.stacks[side].len() && now[side].ends_with(&node.stacks[side][untouched[side]..])
            };
            if has_read && is_back(0) && is_back(1) {
                return Ok(Some(earlier));
            }
        }
        Ok(None)
    }

    /// By rule. Such a rule leads to a cycle that adds a token each time round.
    fn rules_of_any_length(&self) -> Vec<bool> {
        let (grammar, shortest) = (&self.grammar, self.shortest());
        let mut is_endless = vec![false; grammar.rules.len()];
        // With a production that derives nothing, a cycle may not be one that a sentence can take.
        let (components, _) = self.components_among(|_| self.is_wholly_productive);
        if self.is_wholly_productive {
            for members in components.members.iter() {
                let grows = |way: ProductionId| {
                    let used = grammar.body(way).iter().filter_map(|symbol| symbol.rule());
                    used.into_iter().any(|rule| {
                        let adds_token = shortest.rest(grammar.slots(way)) > shortest.length(Symbol::Rule(rule));
                        is_endless[rule] || (components.together(rule, members[0]) && adds_token)
                    })
                };
                let holds = members.iter().flat_map(|&member| grammar.productions_of(member)).any(grows);
                members.iter().for_each(|&member| is_endless[member] = holds);
            }
        }
        is_endless
    }
}

/// A longer stack is not followed.
const MOST_SYMBOLS: usize = 40;

fn read_until(nodes: &[Node], at: usize) -> Vec<Symbol> {
    let way_back = std::iter::successors(Some(&nodes[at]), |node| node.parent.map(|parent| &nodes[parent]));
    let mut read: Vec<Symbol> = way_back.filter_map(|node| node.read).collect();
    read.reverse();
    read
}
