//! The generator's inlining and merging of rules that make no node. Both can remove a real LR(1) conflict, which is
//! why capitalising the name of a rule can bring one in.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::outline::{self, Bracket};
use super::{Body, Draft, Effect, Mark, Production, join};
use crate::base::budget::{Budget, Exhausted, product};
use crate::grammar::lr_form::{LrSymbol, Role};

impl Production {
    fn uses(&self, is_meant: impl Fn(LrSymbol) -> bool) -> bool {
        self.body.symbols.iter().any(|&(symbol, _)| is_meant(symbol))
    }
}

impl Draft {
    /// Each rule, with the positions of its productions.
    fn rules(&self) -> Vec<(LrSymbol, Range<usize>)> {
        let mut end = 0;
        let rules = self.productions.chunk_by(|one, other| one.head == other.head).map(|same| {
            end += same.len();
            (same[0].head, end - same.len()..end)
        });
        rules.collect()
    }

    /// A production that is rewritten goes behind all the others in a state's order.
    fn next_number(&self) -> usize {
        self.productions.iter().map(|production| production.number + 1).max().unwrap_or(0)
    }
}

/// Goes on in passes until nothing is left to inline.
pub fn inline(draft: &mut Draft, budget: &mut Budget) -> Result<(), Exhausted> {
    for pass in 0.. {
        budget.spend(draft.productions.len() + draft.roles.len())?;
        let picked = pick(draft, pass == 0);
        if picked.is_empty() {
            break;
        }
        let mut numbers = draft.next_number()..;
        for production in std::mem::take(&mut draft.productions) {
            if picked.contains_key(&production.head) {
                continue;
            } else if !production.uses(|symbol| picked.contains_key(&symbol)) {
                draft.productions.push(production);
                continue;
            }
            let rewritten = substituted(&production.body, &picked, budget)?.into_iter().zip(&mut numbers);
            draft.productions.extend(rewritten.map(|(body, number)| Production { body, number, ..production }));
        }
    }
    Ok(())
}

/// The rules to inline in one pass, with their bodies: at first those with `@inline`, and always the plain ones that
/// have one production of at most two symbols.
fn pick(draft: &Draft, is_first_pass: bool) -> FxHashMap<LrSymbol, Vec<Body>> {
    let rules = draft.rules();
    let mut picked = FxHashMap::default();
    let bracketed = |production: &Production| {
        let mut body = production.body.clone();
        if matches!(draft.roles[production.head], Role::Written(_)) {
            body.brackets.insert(0, (0, Bracket::Open(production.head, production.written)));
            body.brackets.push((body.symbols.len(), Bracket::Close));
        }
        body
    };
    for (rule, positions) in rules.iter().filter(|(rule, _)| is_first_pass && draft.properties[*rule].is_inlined) {
        let productions = &draft.productions[positions.clone()];
        if !productions.iter().any(|production| production.uses(|symbol| symbol == *rule)) {
            picked.insert(*rule, productions.iter().map(bracketed).collect());
        }
    }
    // By symbol: the least and the greatest `@skip` among its users.
    let mut skips_of_users: Vec<Option<[Option<usize>; 2]>> = vec![None; draft.roles.len()];
    for user in &draft.productions {
        for &(symbol, _) in &user.body.symbols {
            let [least, greatest] = skips_of_users[symbol].unwrap_or([user.skip; 2]);
            skips_of_users[symbol] = Some([least.min(user.skip), greatest.max(user.skip)]);
        }
    }
    for (rule, positions) in rules.into_iter().filter(|(rule, _)| !draft.properties[*rule].is_preserved) {
        let [only] = &draft.productions[positions] else { continue };
        let length = only.body.symbols.len();
        let keeps_skipping = length == 1 || skips_of_users[rule].is_none_or(|skips| skips == [only.skip; 2]);
        if length <= 2 && keeps_skipping && !only.uses(|symbol| symbol == rule || picked.contains_key(&symbol)) {
            picked.insert(rule, vec![bracketed(only)]);
        }
    }
    picked
}

/// The generator has two slips here, and we keep them, since they change its verdicts. An empty body leaves a slot too
/// many, so that later markers move one symbol to the right. And the slot before a body is fetched by the symbol's old
/// position, though an earlier body may have moved it.
fn substituted(
    body: &Body,
    picked: &FxHashMap<LrSymbol, Vec<Body>>,
    budget: &mut Budget,
) -> Result<Vec<Body>, Exhausted> {
    let mut results = vec![Body { symbols: Vec::new(), slots: vec![body.slots[0].clone()], brackets: Vec::new() }];
    let keep_brackets = |results: &mut [Body], position: usize| {
        results.iter_mut().for_each(|it| it.brackets.extend(outline::moved(&body.brackets, position, it.symbols.len())))
    };
    for (position, &(symbol, span)) in body.symbols.iter().enumerate() {
        let behind = &body.slots[position + 1];
        keep_brackets(&mut results, position);
        let Some(replacements) = picked.get(&symbol) else {
            budget.spend(product([results.len(), 4 + behind.len()]))?;
            for result in &mut results {
                result.symbols.push((symbol, span));
                result.slots.push(behind.clone());
            }
            continue;
        };
        let mut longer = Vec::new();
        for (result, inner) in results.iter().flat_map(|result| replacements.iter().map(move |inner| (result, inner))) {
            budget.spend(result.size() + inner.size())?;
            let (mut result, last) = (result.clone(), inner.slots.len() - 1);
            let before = joined(&result.slots[position], &inner.slots[0]);
            result.slots.pop();
            result.slots.push(before);
            result.slots.extend_from_slice(inner.slots.get(1..last).unwrap_or_default());
            result.slots.push(joined(behind, &inner.slots[last]));
            result.brackets.extend(inner.brackets.iter().map(|&(at, bracket)| (result.symbols.len() + at, bracket)));
            // The body starts where it is used. In `kw<"else">`, that is the place for a marker, and not the template.
            let placed = |(at, &(symbol, own)): (usize, &(LrSymbol, _))| (symbol, if at == 0 { span } else { own });
            result.symbols.extend(inner.symbols.iter().enumerate().map(placed));
            longer.push(result);
        }
        results = longer;
    }
    keep_brackets(&mut results, body.symbols.len());
    Ok(results)
}

fn joined(one: &[Mark], other: &[Mark]) -> Vec<Mark> {
    let mut slot = one.to_vec();
    join(&mut slot, other);
    slot
}

/// Replaces each plain rule by the last one that has the same productions. This is done once, and does not cascade.
pub fn merge(draft: &mut Draft) {
    let mut last_of_kind = FxHashMap::default();
    let (mut merged, mut twins) = (FxHashMap::default(), Vec::new());
    for (rule, positions) in draft.rules().into_iter().rev().filter(|(rule, _)| !draft.properties[*rule].is_preserved) {
        let productions = &draft.productions[positions.clone()];
        let (kept, its_positions) =
            last_of_kind.entry(productions.iter().map(signature).collect::<Vec<_>>()).or_insert((rule, positions));
        if *kept != rule {
            merged.insert(rule, *kept);
            twins.extend(
                draft.productions[its_positions.clone()].iter().map(|equal| equal.number).zip(productions.to_vec()),
            );
            let slots =
                productions.iter().chain(&draft.productions[its_positions.clone()]).flat_map(|way| &way.body.slots);
            draft.shared.extend(slots.flatten().map(|mark| mark.marker));
        }
    }
    let numbers = draft.next_number()..;
    draft.productions.retain(|production| !merged.contains_key(&production.head));
    let positions: FxHashMap<usize, usize> = draft.productions.iter().map(|way| way.number).zip(0..).collect();
    draft.twins = twins.into_iter().filter_map(|(number, twin)| Some((*positions.get(&number)?, twin))).collect();
    let replace = |user: &mut Production| {
        for (position, (symbol, _)) in user.body.symbols.iter_mut().enumerate() {
            let Some(&kept) = merged.get(symbol) else { continue };
            let behind = user.body.brackets.partition_point(|&(at, _)| at <= position);
            user.body.brackets.insert(behind, (position, Bracket::Twin(std::mem::replace(symbol, kept))));
        }
    };
    let users =
        draft.productions.iter_mut().filter(|production| production.uses(|symbol| merged.contains_key(&symbol)));
    for (user, number) in users.zip(numbers) {
        user.number = number;
        replace(user);
    }
    draft.twins.iter_mut().for_each(|(_, twin)| replace(twin));
}

/// All that the generator compares of a production.
fn signature(production: &Production) -> (Option<usize>, Vec<LrSymbol>, Vec<Vec<Effect>>) {
    let effects = |slot: &Vec<Mark>| {
        let mut effects: Vec<Effect> = slot.iter().map(|mark| mark.effect).collect();
        effects.sort_by(|one, other| other.cmp(one));
        // Of levels and of cuts, only the highest counts.
        effects.dedup_by(|lower, higher| {
            lower == higher
                || matches!((*lower, *higher), (Effect::Level(_), Effect::Level(_)) | (Effect::Cut(_), Effect::Cut(_)))
        });
        effects
    };
    let Body { symbols, slots, .. } = &production.body;
    (production.skip, symbols.iter().map(|&(symbol, _)| symbol).collect(), slots.iter().map(effects).collect())
}
