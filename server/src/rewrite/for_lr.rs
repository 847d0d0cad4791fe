//! The rewrites for LR conflicts. A tool whose files have actions makes them itself.

use super::draft::Draft;
use super::expression::{Term, Way};
use super::restructure::inlined;
use super::{Refusal, commit};
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;
use crate::tools::{List, Restructured, Restructuring};

/// `None` if it cannot be done.
pub fn restructure(snapshot: &Snapshot, step: &Restructuring) -> Option<Restructured> {
    if let Some(result) = snapshot.tool().restructure(snapshot, step) {
        return result;
    }
    let (mut draft, grammar) = (Draft::of(snapshot), snapshot.grammar());
    let result = match step {
        Restructuring::Inline(rule, users) => {
            let users = users.iter().map(|&user| grammar.productions[user].rule);
            draft.read(*rule).and_then(|body| substitute(&mut draft, *rule, &body, users.collect()))
        }
        Restructuring::SpellOutEmpty(rule) => spell_out_empty(&mut draft, *rule),
        Restructuring::Turn(rule) => turn(&mut draft, *rule, &List::of(grammar, *rule)?),
    };
    result.ok()?;
    Some(Restructured { snapshot: commit::commit(draft).ok()??.0, obstacle: None })
}

fn substitute(draft: &mut Draft, rule: RuleId, body: &[Way], mut users: Vec<RuleId>) -> Result<(), Refusal> {
    users.sort();
    users.dedup();
    for user in users {
        let ways = draft.read(user)?;
        let ways = inlined(draft, &ways, rule, body)?;
        draft.set(user, ways)?;
    }
    Ok(())
}

/// The rule loses the empty string, which no other rewrite of a draft allows. So the draft is of no further use.
fn spell_out_empty(draft: &mut Draft, rule: RuleId) -> Result<(), Refusal> {
    let grammar = draft.snapshot.grammar();
    let mut ways = draft.read(rule)?;
    ways.retain(|way| !way.terms.is_empty());
    draft.set(rule, ways)?;
    let users = grammar.uses(rule).iter().map(|&slot| grammar.owner_at(slot));
    substitute(draft, rule, &[Way::default(), Way::single(Term::rule(rule))], users.collect())
}

fn turn(draft: &mut Draft, rule: RuleId, list: &List) -> Result<(), Refusal> {
    let (grammar, mut ways) = (draft.snapshot.grammar(), draft.read(rule)?);
    for (production, slots) in &list.turned {
        let way = &mut ways[grammar.rules[rule].productions.position(*production)];
        let terms = slots.iter().map(|&slot| way.terms[grammar.slots(*production).position(slot)].clone());
        *way = Way::of(&[&Vec::from_iter(terms)]);
    }
    Ok(draft.set(rule, ways)?)
}
