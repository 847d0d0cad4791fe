//! `fix`: the search for a small LL(1) grammar, which never hands back a worse one.
//!
//! Left recursion goes first, by a precedence ladder where a rule has operators. Then each conflict is tried with
//! left factoring and with merging, and a result is kept only if it has fewer conflicts, loses none of the
//! author's rules and grows little. If conflicts remain, a short best-first search may take steps that do none of
//! that by themselves, and is kept only if it ends in LL(1).

use rustc_hash::FxHashSet;

use super::precedence::Source;
use super::progress::{MOST_PASSES, Rewritten};
use super::{Refusal, factor, ladder, merge};
use crate::base::budget::{Budget, product};
use crate::base::limits;
use crate::base::prose::{Code, Prose, count, list, prose};
use crate::grammar::{RuleId, Symbol};
use crate::snapshot::Snapshot;

/// Each try reads the whole file again. These are the bytes that one round over all conflicts aims at, and the
/// most for all rounds. In a larger file, several rules are tried together.
const BYTES_A_ROUND: usize = 8 << 20;

/// The symbols that a step may add, for each conflict that it settles and besides.
const GROWTH_A_CONFLICT: usize = 8;
const GROWTH_A_STEP: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Factor,
    Merge,
    /// Also writes out the rules that have conflicts of their own, which can leave fewer rules in the end.
    MergeThrough,
}

const METHODS: [Method; 2] = [Method::Factor, Method::Merge];
const ALL_METHODS: [Method; 3] = [Method::Factor, Method::Merge, Method::MergeThrough];

/// What keeps a grammar from being LL(1).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Faults {
    recursions: usize,
    /// As `check` counts them.
    conflicts: usize,
    /// The cells of the table that have more than one way, so that no conflict hides within another.
    cells: usize,
}

impl Faults {
    fn of(snapshot: &Snapshot) -> Self {
        let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
        let helpers = grammar.all_rules().skip(grammar.written_rules().len());
        let empty_loops = helpers.filter(|&helper| analysis.repeats_empty(helper)).count();
        let cells =
            analysis.conflicts.iter().flat_map(|conflict| conflict.tokens.iter().map(|&token| (conflict.rule, token)));
        Self {
            recursions: analysis.left_recursive.iter().filter(|&&is_recursive| is_recursive).count(),
            conflicts: analysis.conflicts.iter().filter(|conflict| !conflict.is_folded).count() + empty_loops,
            cells: cells.collect::<FxHashSet<_>>().len(),
        }
    }
}

fn size(snapshot: &Snapshot) -> usize {
    snapshot.syntax.items.len()
}

/// The size, where an alternative that has lost its closing bracket to another rule counts as much longer.
fn clumsiness(snapshot: &Snapshot) -> usize {
    const PER_OPEN_BRACKET: usize = 10;
    let grammar = snapshot.grammar();
    let depth = |symbol: &Symbol| match symbol.rule_or(|_| "", |token| snapshot.terminal_name(token)) {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    };
    let unbalanced = grammar.all_productions().filter(|&way| grammar.body(way).iter().map(depth).sum::<isize>() != 0);
    size(snapshot) + PER_OPEN_BRACKET * unbalanced.count()
}

/// The written rules with a conflict that is not due to their left recursion, in file order.
fn conflicted(snapshot: &Snapshot) -> Vec<RuleId> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let owner = |rule: RuleId| grammar.rules[rule].owner;
    let conflicts = analysis
        .conflicts
        .iter()
        .filter(|conflict| !conflict.is_folded || !analysis.left_recursive[owner(conflict.rule)]);
    let mut rules: Vec<RuleId> = conflicts.map(|conflict| owner(conflict.rule)).collect();
    rules.sort();
    rules.dedup();
    rules
}

pub fn fix_all(start: Rewritten<'_>) -> Rewritten<'_> {
    let input = start.original;
    let Some((laddered, is_guessed, has_gathered)) = with_ladders(&start) else { return repaired(start) };
    let laddered = repaired(laddered);
    // Levels that are only a guess are not worth a grammar of four times the length, nor the loss of a rule.
    let is_doubtful = is_guessed && (has_gathered || laddered.snapshot().text.len() > 4 * input.text.len());
    if laddered.snapshot().analysis.is_ll1() && !is_doubtful {
        return laddered;
    }
    let flat = repaired(start);
    let rank = |result: &Rewritten| {
        let faults = Faults::of(result.snapshot());
        (faults.recursions, faults.conflicts, if is_doubtful { result.snapshot().text.len() } else { 0 })
    };
    if rank(&flat) < rank(&laddered) { flat } else { laddered }
}

/// The grammar with a ladder for each rule that can have one, whether any has its levels in the order written,
/// and whether rules had to be written out for it.
fn with_ladders<'a>(start: &Rewritten<'a>) -> Option<(Rewritten<'a>, bool, bool)> {
    let ladders = |snapshot: &Snapshot| -> (Vec<RuleId>, Vec<Source>) {
        snapshot
            .grammar()
            .written_rules()
            .filter_map(|rule| Some((rule, ladder::ladder_source(snapshot, rule)?)))
            .unzip()
    };
    let mut gathered = start.clone();
    let has_gathered = gathered.each(
        &ladder::operator_rules(start.snapshot()),
        |&rule| rule,
        |draft, &rule| ladder::gather(draft, rule),
    );
    let is_gain =
        has_gathered.unwrap_or(false) && ladders(gathered.snapshot()).0.len() > ladders(start.snapshot()).0.len();
    let mut result = if is_gain { gathered } else { start.clone() };
    let (rules, sources) = ladders(result.snapshot());
    let has_changed = result.each(&rules, |&rule| rule, |draft, &rule| ladder::build(draft, rule)).ok()?;
    has_changed.then_some((result, sources.contains(&Source::Written), is_gain))
}

/// Repeats until a whole pass changes nothing, so that a second run has nothing to do.
fn repaired(mut result: Rewritten<'_>) -> Rewritten<'_> {
    let mut bytes = Budget::new(limits::FIX_BYTES + 4 * result.snapshot().text.len());
    for _ in 0..MOST_PASSES {
        let done_before = result.done.len();
        let refusal = result.remove_left_recursion(|_| true).err();
        result.skipped.extend(refusal);
        let before_settling = result.clone();
        settle_each(&mut result, &mut bytes);
        let has_settled_some = result.done.len() > before_settling.done.len();
        // The steps that were gains by themselves may have been a detour. The search starts from before them too,
        // unless they have reached LL(1) at little cost.
        let is_good =
            result.snapshot().analysis.is_ll1() && clumsiness(result.snapshot()) <= 2 * clumsiness(result.original);
        let other_way = (has_settled_some && !is_good).then(|| to_ll1(&before_settling, &mut bytes)).flatten();
        let complete =
            if result.snapshot().analysis.is_ll1() { Some(result.clone()) } else { to_ll1(&result, &mut bytes) };
        result = complete
            .into_iter()
            .chain(other_way)
            .min_by_key(|complete| clumsiness(complete.snapshot()))
            .unwrap_or(result);
        if result.done.len() == done_before || result.snapshot().analysis.is_ll1() {
            break;
        }
    }
    result
}

/// The grammar after the method has been applied to the rules.
pub fn stepped<'a>(from: &Rewritten<'a>, rules: &[RuleId], method: Method) -> Result<Rewritten<'a>, Refusal> {
    let mut next = from.clone();
    next.skipped.clear();
    let has_changed = next.each(
        rules,
        |&rule| rule,
        |draft, &rule| match method {
            Method::Factor => {
                factor::factor(draft, rule).map(|()| prose!("left-factored {}", Code(draft.snapshot.rule_name(rule))))
            }
            Method::Merge | Method::MergeThrough => merge::merge(
                draft,
                rule,
                merge::Scope { is_alone: rules.len() == 1, opens_undecided: method == Method::MergeThrough },
            ),
        },
    )?;
    let refusal = std::mem::replace(&mut next.skipped, from.skipped.clone()).into_iter().next();
    if !has_changed {
        return Err(refusal.unwrap_or_else(|| Refusal::Impossible(prose!("There is nothing to change."))));
    }
    // Merging replaces a stretch by a rule that derives the same, which keeps the language only without this.
    let (old, new) = (from.snapshot(), next.snapshot());
    let was_recursive =
        |rule: RuleId| old.find_rule(new.rule_name(rule)).is_some_and(|rule| old.analysis.left_recursive[rule]);
    if new.grammar().written_rules().any(|rule| new.analysis.left_recursive[rule] && !was_recursive(rule)) {
        return Err(Refusal::Impossible(prose!("The rewrite would bring in a left recursion.")));
    }
    Ok(next)
}

/// Why the author would not take the step. With `must_gain` false, as many conflicts as before will do.
pub fn objection(before: &Snapshot, after: &Snapshot, must_gain: bool) -> Option<Prose> {
    let [old, new] = [before, after].map(Faults::of);
    let growth = size(after).saturating_sub(size(before));
    if new.conflicts > old.conflicts {
        Some(prose!("Rewriting it would make {} of {}.", count(new.conflicts, "conflict"), old.conflicts))
    } else if must_gain && (new.conflicts == old.conflicts || new.cells > old.cells) {
        Some(prose!("Rewriting it would only move the conflict."))
    } else if growth > GROWTH_A_STEP + GROWTH_A_CONFLICT * (old.conflicts - new.conflicts).max(1) {
        Some(prose!("Settling it would write other rules out in place, and add {}.", count(growth, "symbol")))
    } else {
        None
    }
}

/// The better of the methods that the author would accept.
fn best_step<'a>(from: &Rewritten<'a>, rules: &[RuleId]) -> Result<Rewritten<'a>, Refusal> {
    let (mut accepted, mut objections, mut refusals) = (Vec::new(), Vec::new(), Vec::new());
    for method in METHODS {
        let next = match stepped(from, rules, method) {
            Ok(next) => next,
            Err(refusal) => {
                refusals.push(refusal);
                continue;
            }
        };
        let mut lost = next.lost_since(from.snapshot());
        lost.retain(|name| from.original.find_rule(name).is_some());
        let loss = (!lost.is_empty()).then(|| prose!("Settling it would do away with {}.", list(lost.iter(), "and")));
        match objection(from.snapshot(), next.snapshot(), true).or(loss) {
            Some(objection) => objections.push(Refusal::Impossible(objection)),
            None => accepted.push(next),
        }
    }
    // Of equals, the first is the textbook's left factoring.
    let best = accepted.into_iter().min_by_key(|next| Faults::of(next.snapshot()).conflicts);
    best.ok_or_else(|| objections.pop().or(refusals.pop()).unwrap_or(Refusal::TooLarge))
}

/// Takes every step that is a gain by itself, and notes why the other rules are left.
fn settle_each(result: &mut Rewritten, bytes: &mut Budget) {
    let mut left: FxHashSet<String> = FxHashSet::default();
    let at_once = product([conflicted(result.snapshot()).len(), METHODS.len(), result.snapshot().reading_cost()])
        .div_ceil(BYTES_A_ROUND);
    loop {
        let snapshot = result.snapshot();
        let open = conflicted(snapshot).into_iter().filter(|&rule| !left.contains(snapshot.rule_name(rule)));
        let rules: Vec<RuleId> = open.take(at_once.max(1)).collect();
        let names = || rules.iter().map(|&rule| snapshot.rule_name(rule));
        if rules.is_empty() || result.is_cut_short() {
            return;
        }
        if bytes.spend(METHODS.len() * snapshot.reading_cost()).is_err() {
            return result.skipped.push(Refusal::Impossible(prose!("The search for repairs reached its step limit.")));
        }
        match best_step(result, &rules) {
            Ok(next) => *result = next,
            Err(refusal) => {
                left.extend(names().map(String::from));
                let verb = if rules.len() == 1 { "is left as it is" } else { "are left as they are" };
                let refusal = match refusal {
                    Refusal::Unsafe(_) => refusal,
                    _ => Refusal::Impossible(prose!("{} {verb}. {}", list(names(), "and"), refusal.reason())),
                };
                result.skipped.push(refusal);
            }
        }
    }
}

/// Searches, fewest conflicts first, for steps that together end in LL(1).
fn to_ll1<'a>(from: &Rewritten<'a>, bytes: &mut Budget) -> Option<Rewritten<'a>> {
    const MOST_CONFLICTS: usize = 12;
    const MOST_EXPANDED: usize = 10;
    const MOST_RULES_TRIED: usize = 3;
    const MOST_LOST: usize = 4;
    const MOST_GROWTH: usize = 100;
    let (start, faults) = (from.snapshot(), Faults::of(from.snapshot()));
    if faults.recursions > 0 || !(1..=MOST_CONFLICTS).contains(&faults.conflicts) {
        return None;
    }
    let most_size = size(start) + MOST_GROWTH.min(2 * size(start) + 10);
    let rank = |result: &Rewritten| (Faults::of(result.snapshot()), clumsiness(result.snapshot()));
    let mut seen: FxHashSet<String> = FxHashSet::from_iter([start.text.clone()]);
    let mut open = vec![from.clone()];
    for _ in 0..MOST_EXPANDED {
        let mut best = open.remove((0..open.len()).min_by_key(|&index| rank(&open[index]))?);
        if best.snapshot().analysis.is_ll1() {
            best.skipped.clear();
            return Some(best);
        }
        for (rule, method) in conflicted(best.snapshot())
            .into_iter()
            .take(MOST_RULES_TRIED)
            .flat_map(|rule| ALL_METHODS.map(|method| (rule, method)))
        {
            bytes.spend(best.snapshot().reading_cost()).ok()?;
            let is_fit =
                |next: &Rewritten| size(next.snapshot()) <= most_size && next.lost_since(start).len() <= MOST_LOST;
            open.extend(
                stepped(&best, &[rule], method)
                    .ok()
                    .filter(|next| is_fit(next) && seen.insert(next.snapshot().text.clone())),
            );
        }
    }
    None
}

#[cfg(test)]
mod tests;
