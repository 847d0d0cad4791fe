//! Tokens that select two ways at one decision.

use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, TooManyMembers};
use crate::base::limits;
use crate::grammar::{ProductionId, RuleId, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    FirstFirst,
    FirstFollow,
    Nullable,
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub kind: ConflictKind,
    /// The decision: a written rule or a helper.
    pub rule: RuleId,
    /// Two or more. For `FirstFollow`, the one that starts with the tokens and then the empty one.
    pub ways: Vec<ProductionId>,
    /// In order, and never empty.
    pub tokens: Vec<TerminalId>,
    /// A left recursion or an empty repetition explains it, and is reported in its place.
    pub is_folded: bool,
}

pub fn find(analysis: &Analysis) -> Result<Vec<Conflict>, TooManyMembers> {
    let grammar = &analysis.grammar;
    let mut finder = Finder {
        analysis,
        claims: vec![None; grammar.terminals.len()],
        conflicts: Vec::new(),
        members_left: limits::SET_MEMBERS,
    };
    for rule in grammar.all_rules().filter(|&rule| grammar.rules[rule].productions.len() > 1) {
        if may_clash(analysis, rule) {
            finder.first_first(rule)?;
            finder.with_empty_ways(rule);
        }
    }
    Ok(finder.conflicts)
}

/// Ways share a token just when their FIRST sets are larger in sum than their union.
fn may_clash(analysis: &Analysis, rule: RuleId) -> bool {
    let bodies = analysis.grammar.productions_of(rule).map(|way| analysis.grammar.slots(way));
    let (members, empty_ways) = bodies.fold((0, 0), |(members, empty), body| {
        (members + analysis.first_of(body).len(), empty + usize::from(analysis.can_be_empty(body)))
    });
    members > analysis.first(rule).len()
        || empty_ways > 1
        || (empty_ways == 1 && analysis.first(rule).meets(analysis.follow(rule)))
}

struct Finder<'a> {
    analysis: &'a Analysis,
    /// By terminal: the first way to start with it, in the decision that last saw it.
    claims: Vec<Option<(RuleId, ProductionId)>>,
    conflicts: Vec<Conflict>,
    members_left: usize,
}

impl Finder<'_> {
    /// Each way is compared with the first to claim a token, and ways that clash alike share one conflict.
    fn first_first(&mut self, rule: RuleId) -> Result<(), TooManyMembers> {
        let (analysis, grammar) = (self.analysis, &self.analysis.grammar);
        let mut known: FxHashMap<(ProductionId, Vec<TerminalId>, bool), usize> = FxHashMap::default();
        let mut clashes = Vec::new();
        // Left-recursive ways claim last, so that they hide no conflict among the others.
        let rounds: &[bool] =
            if analysis.left_recursive[grammar.rules[rule].owner] { &[false, true] } else { &[false] };
        for &is_recursive in rounds {
            for way in grammar
                .productions_of(rule)
                .filter(|&way| rounds.len() == 1 || analysis.is_left_recursive(way) == is_recursive)
            {
                let first = analysis.first_of(grammar.slots(way));
                self.members_left = self.members_left.checked_sub(first.len()).ok_or(TooManyMembers)?;
                first.iter().for_each(|token| match self.claims[token] {
                    Some((decision, rival)) if decision == rule => clashes.push((rival, token)),
                    _ => self.claims[token] = Some((rule, way)),
                });
                if clashes.is_empty() {
                    continue;
                }
                clashes.sort_unstable();
                for shared in clashes.chunk_by(|one, other| one.0 == other.0) {
                    let (rival, tokens): (_, Vec<TerminalId>) =
                        (shared[0].0, shared.iter().map(|&(_, token)| token).collect());
                    let index = *known.entry((rival, tokens.clone(), is_recursive)).or_insert(self.conflicts.len());
                    match self.conflicts.get_mut(index) {
                        Some(conflict) => conflict.ways.push(way),
                        None => self.push(ConflictKind::FirstFirst, rule, vec![rival, way], tokens),
                    }
                }
                clashes.clear();
            }
        }
        Ok(())
    }

    fn with_empty_ways(&mut self, rule: RuleId) {
        let (analysis, grammar) = (self.analysis, &self.analysis.grammar);
        if !analysis.nullable[rule] || analysis.follow(rule).is_empty() {
            return;
        }
        let follow = analysis.follow(rule);
        let is_empty = |way: &ProductionId| analysis.can_be_empty(grammar.slots(*way));
        let empty_ways = || grammar.productions_of(rule).filter(is_empty);
        let Some(empty) = empty_ways().next() else { return };
        if empty_ways().nth(1).is_some() {
            self.push(ConflictKind::Nullable, rule, empty_ways().collect(), follow.iter().collect());
        }
        if !analysis.first(rule).meets(follow) {
            return;
        }
        // A token that an earlier way starts with too is already in a conflict of that way.
        let own_first = analysis.first_of(grammar.slots(empty));
        for way in grammar.productions_of(rule).filter(|way| !is_empty(way)) {
            let is_new = |token: &TerminalId| !own_first.contains(*token) && self.claims[*token] == Some((rule, way));
            let tokens: Vec<TerminalId> =
                analysis.first_of(grammar.slots(way)).intersection(follow).filter(is_new).collect();
            if !tokens.is_empty() {
                self.push(ConflictKind::FirstFollow, rule, vec![way, empty], tokens);
            }
        }
    }

    fn push(&mut self, kind: ConflictKind, rule: RuleId, ways: Vec<ProductionId>, tokens: Vec<TerminalId>) {
        let analysis = self.analysis;
        let sound_ways = ways.iter().filter(|&&way| !analysis.is_left_recursive(way)).count();
        let is_folded = sound_ways < 2
            || analysis.repeats_empty(rule)
            || (kind == ConflictKind::FirstFollow && self.ends_empty_loop(rule, &tokens));
        self.conflicts.push(Conflict { kind, rule, ways, tokens, is_folded });
    }

    /// In `( a? )*` the option clashes only because the loop can go round again.
    fn ends_empty_loop(&self, helper: RuleId, tokens: &[TerminalId]) -> bool {
        let (analysis, grammar) = (self.analysis, &self.analysis.grammar);
        let mut sites =
            std::iter::successors(grammar.rules[helper].site, |&site| grammar.rules[grammar.rule_at(site)].site);
        sites.any(|site| {
            let next = grammar.after(site).of(&grammar.symbols).first().and_then(|symbol| symbol.rule());
            next.is_some_and(|next| {
                analysis.repeats_empty(next)
                    && grammar.operand(next) == grammar.symbols[site].rule()
                    && tokens.iter().all(|&token| analysis.first(next).contains(token))
            })
        })
    }
}
