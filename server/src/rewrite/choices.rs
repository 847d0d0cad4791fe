//! Rewrites of one choice: deleting an alternative, and letting one take in the starts of others.

use super::draft::{Draft, written_ways};
use super::expression::{Term, Way, choice, without_duplicates};
use super::progress::Rewritten;
use super::{Refusal, quietly};
use crate::analysis::compare::Widening;
use crate::base::prose::prose;
use crate::grammar::{ProductionId, Slot};
use crate::snapshot::Snapshot;

pub fn delete(draft: &mut Draft, production: ProductionId) -> Result<(), Refusal> {
    let gone = position(draft.snapshot, production);
    change_choice(draft, production, |ways| [&ways[..gone], &ways[gone + 1..]].concat())
}

/// `lvalue "=" expr | expr` becomes `expr ("=" expr)?`. That accepts more, so it is no `Rewrite`.
pub fn widen<'a>(snapshot: &'a Snapshot, widening: &Widening) -> Result<Rewritten<'a>, Refusal> {
    let terms = |slots: &[Slot]| Vec::from_iter(slots.iter().map(|&slot| term_at(snapshot, slot)));
    let wide = terms(&Vec::from_iter(snapshot.grammar().slots(widening.wide).iter()));
    let (first, own_rest) = wide.split_at(1);
    let rests = Vec::from_iter(widening.narrow.iter().map(|(_, rest)| terms(rest)).chain([own_rest.to_vec()]));
    let ending = if rests.iter().all(|rest| rest.ends_with(own_rest)) { own_rest } else { &[] };
    let middles = rests.iter().map(|rest| Way::of(&[&rest[..rest.len() - ending.len()]]));
    let merged = Way::of(&[first, &choice(without_duplicates(middles.collect())), ending]);
    let old = Vec::from_iter(
        widening.narrow.iter().map(|(way, _)| *way).chain([widening.wide]).map(|way| position(snapshot, way)),
    );
    let change = |ways: &[Way]| {
        let new = |(position, way): (usize, &Way)| match old.iter().min() {
            Some(&earliest) if earliest == position => Some(merged.clone()),
            _ => (!old.contains(&position)).then(|| way.clone()),
        };
        ways.iter().enumerate().filter_map(new).collect()
    };
    let mut result = Rewritten::new(snapshot);
    quietly(&mut result, |draft| {
        // A rest can come from another rule, whose actions must not be dropped either.
        let mut slots = widening.narrow.iter().flat_map(|(_, rest)| rest.first());
        slots.try_for_each(|&slot| draft.read(snapshot.grammar().owner_at(slot)).map(drop))?;
        change_choice(draft, widening.wide, change)
    })?;
    Ok(result)
}

/// Among the ways of its rule or group.
fn position(snapshot: &Snapshot, production: ProductionId) -> usize {
    let grammar = snapshot.grammar();
    grammar.rules[grammar.productions[production].rule].productions.position(production)
}

fn term_at(snapshot: &Snapshot, slot: Slot) -> Term {
    let (grammar, production) = (snapshot.grammar(), snapshot.grammar().production_at(slot));
    written_ways(snapshot, grammar.rule_at(slot))[position(snapshot, production)].terms
        [grammar.slots(production).position(slot)]
    .clone()
}

/// Changes the ways of the rule or the group that the production is in.
fn change_choice(
    draft: &mut Draft,
    production: ProductionId,
    change: impl Fn(&[Way]) -> Vec<Way>,
) -> Result<(), Refusal> {
    let (snapshot, grammar) = (draft.snapshot, draft.snapshot.grammar());
    let rule = grammar.productions[production].rule;
    let (owner, old) = (grammar.rules[rule].owner, written_ways(snapshot, rule));
    let ways = replaced(&draft.read(owner)?, &old, &change(&old));
    Ok(draft.set(owner, ways.ok_or(Refusal::Impossible(prose!("The alternative is not written out in the file.")))?)?)
}

fn replaced(ways: &[Way], old: &[Way], new: &[Way]) -> Option<Vec<Way>> {
    if ways == old && ways.iter().zip(old).all(|(one, other)| one.origin.0 == other.origin.0) {
        return Some(new.into());
    }
    let within = |term: &Term| {
        let group = term.as_group()?;
        Some(Term::group(replaced(&group.ways, old, new)?, group.repeat))
    };
    ways.iter().enumerate().find_map(|(position, way)| {
        let (at, term) = way.terms.iter().enumerate().find_map(|(at, term)| Some((at, within(term)?)))?;
        let way = Way::of(&[&way.terms[..at], &[term], &way.terms[at + 1..]]).flattened();
        Some([&ways[..position], &[way], &ways[position + 1..]].concat())
    })
}
