//! Settles a conflict by merging the ways through a rule for as long as they read the same tokens.
//!
//! This goes further than left factoring: it also merges a loop or an option with what follows it, as in
//! `item ( "," item )* ","?`. It finds the smallest stretch of a rule that holds the trouble, makes a deterministic
//! `automaton` of it, and writes that back through `equations`. The rest of the rule stays as it was written.

mod automaton;
mod equations;
mod outlook;

use rustc_hash::FxHashSet;

use super::Refusal;
use super::draft::{Draft, Role, written_ways};
use super::expression::{Term, Way, choice, without_duplicates};
use crate::analysis::ConflictKind;
use crate::base::budget::{Budget, Exhausted, product};
use crate::base::index::Id;
use crate::base::limits;
use crate::base::prose::{Code, Prose, list, prose};
use crate::explain::tables::decisions_of;
use crate::grammar::{RuleId, TerminalId};
use crate::snapshot::Snapshot;
use crate::syntax::Repeat;
use equations::Equations;
pub use equations::substituted;
use outlook::{Outlook, Tokens};

/// The most terms that are merged with the one that runs into them.
const LONGEST_STRETCH: usize = 6;

#[derive(Clone)]
enum Obstacle {
    /// The token can both carry the stretch on and follow it.
    Follows(TerminalId),
    Endless,
    LeftRecursive(RuleId),
    Refused(Refusal),
}

impl From<Exhausted> for Obstacle {
    fn from(_: Exhausted) -> Self {
        Self::Endless
    }
}

#[derive(Clone, Copy)]
pub struct Scope {
    /// No other change is made to the draft, so a rule that is left unused can give its name to a new one.
    pub is_alone: bool,
    /// A nullable rule with a conflict of its own is written out, and not left to be settled by itself.
    pub opens_undecided: bool,
}

/// Settles the conflicts of one rule, in it and in the rules that use it. Says what it did.
pub fn merge(draft: &mut Draft, rule: RuleId, scope: Scope) -> Result<Prose, Refusal> {
    match draft.attempt(|draft| merge_in_hosts(draft, rule, scope, scope.is_alone)) {
        Err(Refusal::TooLarge) if scope.is_alone => merge_in_hosts(draft, rule, scope, false),
        result => result,
    }
}

fn merge_in_hosts(draft: &mut Draft, rule: RuleId, scope: Scope, may_inherit: bool) -> Result<Prose, Refusal> {
    let (snapshot, Scope { is_alone, opens_undecided }) = (draft.snapshot, scope);
    let hosts = hosts(snapshot, rule, &mut draft.budget)?;
    draft.budget.spend(100 * hosts.len())?;
    let outlook = Outlook::new(
        snapshot,
        Budget::new(if is_alone { limits::MERGE_STEPS } else { limits::MERGE_STEPS / 100 }),
        opens_undecided,
    );
    let mut merger = Merger {
        draft,
        outlook,
        host: rule,
        opened: Vec::new(),
        heir: None,
        may_inherit: may_inherit && hosts.len() <= 2,
    };
    let (mut changed, mut obstacle) = (Vec::new(), None);
    for host in hosts {
        let ways = written_ways(snapshot, host);
        if snapshot.analysis.left_recursive[host] {
            obstacle = obstacle.or(Some(Obstacle::LeftRecursive(host)));
            continue;
        }
        // Another job may have changed the rule already.
        if merger.draft.read(host)? != ways || merger.heir.is_some() {
            continue;
        }
        merger.host = host;
        merger.may_inherit &= changed.is_empty();
        let (merged, left) = merger.choice(&ways, &Tokens::new());
        // Where a stretch was given up, the rule may still be used in its old meaning.
        if merger.heir.is_some() && left.is_some() {
            return Err(Exhausted.into());
        }
        obstacle = obstacle.or(left);
        if merged != ways {
            merger.draft.set(host, merged)?;
            changed.push(host);
        }
    }
    if changed.is_empty() {
        return Err(refusal(snapshot, obstacle.unwrap_or(Obstacle::Endless)));
    }
    let names = |rules: &[RuleId]| list(rules.iter().map(|&rule| snapshot.rule_name(rule)), "and");
    let mut seen = FxHashSet::default();
    merger.opened.retain(|&opened| !changed.contains(&opened) && Some(opened) != merger.heir && seen.insert(opened));
    let opened = (!merger.opened.is_empty()).then(|| prose!(", writing out {}", names(&merger.opened)));
    let heir = merger.heir.map(|heir| prose!("; {} now takes in what stood behind it", names(&[heir])));
    Ok(prose!(
        "merged the ways through {} that start alike{}{}",
        names(&changed),
        opened.unwrap_or_default(),
        heir.unwrap_or_default()
    ))
}

fn refusal(snapshot: &Snapshot, obstacle: Obstacle) -> Refusal {
    Refusal::Impossible(match obstacle {
        Obstacle::Refused(refusal) => return refusal,
        Obstacle::Follows(token) => {
            prose!("Only what comes much later tells whether {} belongs to it.", Code(snapshot.token(token)))
        }
        Obstacle::Endless => prose!("Merging its ways does not come to an end, as happens where they nest."),
        Obstacle::LeftRecursive(rule) => {
            prose!("The left recursion of {} has to go first.", Code(snapshot.rule_name(rule)))
        }
    })
}

/// The rule itself, and each rule in which a token that clashes within it is written behind it.
fn hosts(snapshot: &Snapshot, owner: RuleId, budget: &mut Budget) -> Result<Vec<RuleId>, Exhausted> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let mut hosts = vec![owner];
    let decisions = decisions_of(snapshot, owner);
    let conflicts = decisions.into_iter().flat_map(|decision| analysis.conflicts_of(decision));
    for conflict in conflicts.filter(|conflict| conflict.kind == ConflictKind::FirstFollow) {
        let (mut seen, mut pending) = (FxHashSet::from_iter([conflict.rule]), vec![conflict.rule]);
        while let Some(rule) = pending.pop() {
            budget.spend(product([grammar.uses(rule).len(), conflict.tokens.len()]))?;
            for &slot in grammar.uses(rule) {
                let (after, host) = (grammar.after(slot), grammar.owner_at(slot));
                let clashes = conflict.tokens.iter().any(|&token| analysis.first_of(after).contains(token));
                hosts.extend((clashes && !hosts.contains(&host)).then_some(host));
                let outer = grammar.rule_at(slot);
                pending.extend((analysis.can_be_empty(after) && seen.insert(outer)).then_some(outer));
            }
        }
    }
    Ok(hosts)
}

struct Merger<'d, 'a> {
    draft: &'d mut Draft<'a>,
    outlook: Outlook<'a>,
    host: RuleId,
    opened: Vec<RuleId>,
    /// A rule that has been given a wider meaning, since its one use was merged with what stood behind it.
    heir: Option<RuleId>,
    may_inherit: bool,
}

/// As much as could be settled, and what stands in the way of the rest.
type Partly<T> = (T, Option<Obstacle>);

impl Merger<'_, '_> {
    fn choice(&mut self, ways: &[Way], follow: &Tokens) -> Partly<Vec<Way>> {
        let ways = without_duplicates(ways.to_vec());
        let Ok(clusters) = self.outlook.clusters(&ways, follow) else { return (ways, Some(Obstacle::Endless)) };
        let (mut placed, mut obstacle): (Vec<(usize, Way)>, _) = (Vec::new(), None);
        for cluster in clusters {
            let members: Vec<Way> = cluster.iter().map(|&position| ways[position].clone()).collect();
            let (merged, left) = match &members[..] {
                [only] => self.sequence(only, follow).unwrap_or_else(|_| (members.clone(), Some(Obstacle::Endless))),
                _ => match self.cluster(&members, follow) {
                    Ok(merged) => (merged, None),
                    Err(left) => {
                        placed.extend(cluster.iter().copied().zip(members));
                        obstacle = obstacle.or(Some(left));
                        continue;
                    }
                },
            };
            placed.extend(merged.into_iter().map(|way| (cluster[0], way)));
            obstacle = obstacle.or(left);
        }
        placed.sort_by_key(|&(position, _)| position);
        (placed.into_iter().map(|(_, way)| way).collect(), obstacle)
    }

    /// An ending that all the ways share stays outside, if it can.
    fn cluster(&mut self, ways: &[Way], follow: &Tokens) -> Result<Vec<Way>, Obstacle> {
        let common = |way: &Way| {
            way.terms.iter().rev().zip(ways[0].terms.iter().rev()).take_while(|(one, other)| one == other).count()
        };
        for length in (1..=ways.iter().map(common).min().unwrap_or(0).min(LONGEST_STRETCH)).rev() {
            let ending = &ways[0].terms[ways[0].terms.len() - length..];
            let starts = ways.iter().map(|way| Way::of(&[&way.terms[..way.terms.len() - length]])).collect();
            let follow = self.outlook.first(ending, follow)?;
            if let Ok(merged) = self.stretch(starts, &follow) {
                return Ok(vec![Way::of(&[&choice(merged), ending])]);
            }
        }
        self.stretch(ways.to_vec(), follow)
    }

    fn sequence(&mut self, way: &Way, follow: &Tokens) -> Result<Partly<Vec<Way>>, Exhausted> {
        let (mut terms, mut obstacle, mut ahead) = (Vec::new(), None, way.terms.as_slice());
        while let Some((term, rest)) = ahead.split_first() {
            let (kept, is_settled) = self.within(term, rest, follow)?;
            let stretch = if is_settled {
                Ok((vec![Way::single(kept.clone())], 1))
            } else {
                self.shortest_stretch(ahead, follow)
            };
            let (merged, length) = stretch.unwrap_or_else(|left| {
                obstacle.get_or_insert(left);
                (vec![Way::single(kept)], 1)
            });
            if length == way.terms.len() && merged.len() > 1 {
                return Ok((merged, obstacle));
            }
            terms.extend(choice(merged));
            ahead = &ahead[length..];
        }
        Ok((vec![if terms == way.terms { way.clone() } else { Way::of(&[&terms]).flattened() }], obstacle))
    }

    /// The term with what can be settled inside it, and whether that was all.
    fn within(&mut self, term: &Term, rest: &[Term], follow: &Tokens) -> Result<(Term, bool), Exhausted> {
        let runs_on = self.outlook.runs_into(term, rest, follow)?;
        let (Some(group), false) = (term.as_group(), runs_on) else { return Ok((term.clone(), !runs_on)) };
        if self.outlook.is_decided(term)? {
            return Ok((term.clone(), true));
        }
        if group.repeat != Repeat::Once && group.ways.iter().any(|way| self.outlook.can_be_empty(&way.terms)) {
            return Ok((term.clone(), false));
        }
        let again = if group.repeat.loops() {
            self.outlook.first(std::slice::from_ref(term), &Tokens::new())?
        } else {
            Tokens::new()
        };
        let (ways, obstacle) = self.choice(&group.ways, &again);
        Ok((if ways == group.ways { term.clone() } else { Term::group(ways, group.repeat) }, obstacle.is_none()))
    }

    /// Merges as few of the terms as it takes, and says how many that were.
    fn shortest_stretch(&mut self, terms: &[Term], follow: &Tokens) -> Result<(Vec<Way>, usize), Obstacle> {
        let mut obstacle = Obstacle::Endless;
        for length in 1..=terms.len().min(LONGEST_STRETCH) {
            let follow = self.outlook.first(&terms[length..], follow)?;
            match self.stretch(vec![Way::of(&[&terms[..length]])], &follow) {
                Ok(merged) => return Ok((merged, length)),
                Err(left @ Obstacle::Follows(_)) => obstacle = left,
                Err(left) => return Err(left),
            }
        }
        Err(obstacle)
    }

    /// Ways that derive what these do, and that one token decides among.
    fn stretch(&mut self, ways: Vec<Way>, follow: &Tokens) -> Result<Vec<Way>, Obstacle> {
        let leading = if ways.len() == 1 { ways[0].terms.first().and_then(Term::as_rule) } else { None };
        let automaton = automaton::build(&mut self.outlook, self.host, ways, follow)?;
        // An heir no longer derives what the file says it does.
        if self.heir.is_some() && !automaton.opened.is_empty() {
            return Err(Obstacle::Endless);
        }
        let first_state = self.draft.rules.len();
        let equations = Equations::solved(&automaton, self.host, first_state, self.draft.keeps_groups);
        let is_host = automaton.states[0].same_as == Some(self.host);
        let is_recursive = equations.uses(equations.rule(0)) > 0;
        let heir = leading.filter(|&rule| is_recursive && !is_host && self.can_inherit(rule, &equations));
        let name = |(state, ways): (usize, &Option<Vec<Way>>)| match (state, ways) {
            (_, None) => None,
            (0, _) if is_host || !is_recursive => Some(self.host),
            (0, _) if heir.is_some() => heir,
            (_, Some(ways)) => {
                Some(self.draft.add(heir.unwrap_or(self.host), Role::Tail, ways.iter().any(|way| way.terms.is_empty())))
            }
        };
        let rules: Vec<Option<RuleId>> = equations.ways.iter().enumerate().map(name).collect();
        let named = |term: &Term| {
            let state = term.as_rule()?.index().checked_sub(first_state)?;
            Some(vec![Way::single(Term::rule(rules[state]?))])
        };
        let mut start = vec![Way::of(&[rules[0].map(Term::rule).as_slice()])];
        for (ways, rule) in
            equations.ways.iter().zip(&rules).filter_map(|(ways, rule)| Some((ways.as_ref()?, (*rule)?)))
        {
            let ways = substituted(ways, &named);
            if rule == self.host {
                start = ways;
            } else {
                let has_option = self.draft.keeps_groups && ways.iter().any(|way| way.terms.is_empty());
                self.draft.set(rule, if has_option { vec![Way::of(&[&choice(ways)])] } else { ways })?;
            }
        }
        self.heir = self.heir.or(heir);
        self.opened.extend(automaton.opened);
        Ok(start)
    }

    /// Nothing needs the rule's old meaning, once this stretch is merged.
    fn can_inherit(&self, rule: RuleId, equations: &Equations) -> bool {
        let grammar = self.draft.snapshot.grammar();
        let is_first_change = self.may_inherit && self.opened.is_empty();
        is_first_change
            && grammar.uses(rule).len() == 1
            && !grammar.starts.contains(&rule)
            && rule != self.host
            && equations.uses(rule) == 0
    }
}
