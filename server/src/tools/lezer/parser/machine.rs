//! All that the parser runs on: the merged states, the tokens, and what is skipped.

use super::merging;
use super::states::{self, Act, Number, State};
use super::vocabulary::{TokenId, Vocabulary};
use crate::analysis::lr::{StateId, Table};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::grammar::lr_form::{LrProduction, LrSymbol, Marks};
use crate::snapshot::Snapshot;
use crate::syntax::formats::lezer::LezerTree;
use crate::syntax::{Item, ItemKind};
use crate::tools::lezer::expansion::{self, Details};

pub struct Machine {
    pub vocabulary: Vocabulary,
    pub details: Details,
    /// By production: the first with its head and length.
    pub shapes: Vec<LrProduction>,
    pub states: Vec<State>,
    /// By start state of the table.
    pub starts: Vec<Number>,
    /// By state: no top leads to it, so it is there for what is skipped.
    pub is_for_skipping: Vec<bool>,
    /// By state: what it reduces where a skipped rule may end and the token is none of its own.
    pub fallbacks: Vec<Option<LrProduction>>,
    /// By `SkipId`.
    pub skips: Vec<Skip>,
    /// By symbol: where the parser goes from a state that has no goto for it.
    pub last_gotos: Vec<Option<Number>>,
}

#[derive(Default)]
pub struct Skip {
    /// Those that are skipped without being parsed.
    pub tokens: Vec<TokenId>,
    /// The start state of the table for the rest.
    pub start: Option<StateId>,
}

impl Machine {
    pub fn of(
        snapshot: &Snapshot,
        tree: &LezerTree,
        table: &Table,
        marks: &Marks,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let (lr_form, tops) = (&*table.lr_form, snapshot.lr_starts());
        let details = expansion::details(&snapshot.syntax, tree, snapshot.grammar(), &tops)?;
        let mut vocabulary = Vocabulary::of(snapshot, tree, &details.tokens, budget)?;
        let canonical = states::canonical(table, marks, &details, (tree, &mut vocabulary), budget)?;
        let mut starts = Vec::from_iter((0..lr_form.starts).map(Number::new));
        let mut states = merging::merge_alike(merging::collapse(&canonical, table, budget)?, &mut starts, budget)?;

        let (mut is_for_skipping, mut pending) = (vec![true; states.len()], starts[..tops.len()].to_vec());
        while let Some(number) = pending.pop() {
            if is_for_skipping.get_mut(number.index()).is_some_and(std::mem::take) {
                let shifts = states[number].actions.iter().filter(|_| states[number].only_reduction.is_none());
                pending.extend(
                    shifts.filter_map(|&(_, act)| if let Act::Shift(target) = act { Some(target) } else { None }),
                );
                pending.extend(states[number].gotos.iter().map(|&(_, target)| target));
            }
        }
        let fallback = |(state, &is_for_skipping): (&State, &bool)| match state
            .actions_on(TokenId::new(lr_form.end().index()))
            .last()
        {
            Some(&(_, Act::Reduce(way))) if is_for_skipping => Some(way),
            _ => None,
        };
        let fallbacks = Vec::from_iter(states.iter().zip(&is_for_skipping).map(fallback));
        merging::order_as_stored(&mut states, |state| fallbacks[state].is_some(), budget)?;
        let mut last_gotos = vec![None; lr_form.symbols];
        for &(rule, target) in states.iter().flat_map(|state| &state.gotos) {
            last_gotos[rule] = last_gotos[rule].max(Some(target));
        }
        let skip = |(position, &rule): (usize, &LrSymbol)| {
            let start = lr_form.all_productions().take(lr_form.starts).position(|way| lr_form.body(way).eq([rule]));
            Skip { tokens: lone_tokens(snapshot, &vocabulary, &details, position), start: start.map(StateId::new) }
        };
        let skips = std::iter::once(Skip::default()).chain(details.skips.iter().enumerate().map(skip)).collect();
        let shapes = states::shapes(lr_form, marks);
        Ok(Self { vocabulary, details, shapes, states, starts, is_for_skipping, fallbacks, skips, last_gotos })
    }
}

/// A token that is only ever skipped is no terminal, and so is in no production.
fn lone_tokens(snapshot: &Snapshot, vocabulary: &Vocabulary, details: &Details, skip: usize) -> Vec<TokenId> {
    let syntax = &snapshot.syntax;
    let numbered = details.lone_skips.iter().filter(|&&(rule, _)| rule == details.skips[skip]);
    let mut tokens = Vec::from_iter(numbered.map(|&(_, token)| TokenId::new(token.index())));
    for alternative in syntax.groups[syntax.skips[skip]].alternatives.of(&syntax.alternatives) {
        if let [Item { kind: ItemKind::Symbol(name, form), .. }] = *syntax.items_of(alternative)
            && snapshot.grammar().resolve(name, form).is_none()
            && let Some(&(term, false)) = vocabulary.usage.by_name.get(&name)
        {
            tokens.push(vocabulary.token_of[term]);
        }
    }
    tokens
}
