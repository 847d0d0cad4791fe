//! A Lezer grammar as @lezer/generator 1.8 has it when it starts to build states.
//!
//! Whether the generator finds a conflict depends on these very steps, so they are its own and not the best ones:
//! `normalise` multiplies out choices and options and makes a rule `R → x | R R` of each loop, and `simplify` inlines
//! small rules and merges equal ones.

mod normalise;
mod simplify;

use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Lists};
use crate::base::limits;
use crate::base::text::Span;
use crate::grammar::lr_form::{Effect, LrForm, LrSymbol, Mark, Marks, Origins, Role};
use crate::grammar::{Grammar, ProductionId, RuleId};
use crate::syntax::formats::lezer::{LezerTree, RuleProperties};
use crate::syntax::{MarkerId, Syntax};

/// The symbols of a production or of a part of one, with their places and the slots around them.
#[derive(Clone)]
struct Body {
    symbols: Vec<(LrSymbol, Span)>,
    slots: Vec<Vec<Mark>>,
}

#[derive(Clone)]
struct Production {
    head: LrSymbol,
    body: Body,
    skip: Option<usize>,
    /// The order in which a state takes its reductions.
    number: usize,
    place: Span,
    written: Option<ProductionId>,
}

/// The grammar between the steps.
struct Draft {
    /// Those of one rule stand together.
    productions: Vec<Production>,
    /// By symbol, like the next.
    roles: Vec<Role>,
    properties: Vec<RuleProperties>,
    /// The rules of `@skip`.
    skips: Vec<LrSymbol>,
    shared: Vec<MarkerId>,
}

pub fn expand(syntax: &Syntax, tree: &LezerTree, grammar: &Grammar, starts: &[RuleId]) -> (LrForm, Origins) {
    let mut budget = Budget::uncancellable(limits::MULTIPLYING_STEPS + 40 * grammar.size());
    let simplified = normalise::normalise(syntax, tree, grammar, starts, &mut budget).and_then(|mut draft| {
        simplify::inline(&mut draft, &mut budget)?;
        simplify::merge(&mut draft);
        Ok(draft)
    });
    let mut empty = LrForm::default();
    (empty.terminals, empty.token_levels) = (grammar.terminals.len(), vec![None; grammar.terminals.len()]);
    match simplified {
        Ok(draft) => finish(grammar, starts, draft, empty),
        Err(Exhausted) => {
            empty.marks = Some(Marks { is_too_large: true, ..Marks::default() });
            (empty, Origins::default())
        }
    }
}

fn finish(grammar: &Grammar, starts: &[RuleId], mut draft: Draft, mut lr_form: LrForm) -> (LrForm, Origins) {
    draft.productions.sort_by_key(|production| production.number);
    // A lone token is skipped without being parsed.
    let is_skip = |head: LrSymbol| matches!(draft.roles[head], Role::Skip);
    draft.productions.retain(|way| {
        !is_skip(way.head)
            || way.body.symbols.len() > 1
            || way.body.symbols.iter().any(|&(only, _)| lr_form.is_rule(only))
    });
    let tops = starts
        .iter()
        .map(|&top| (LrSymbol::new(lr_form.terminals + top.index()), Role::Start(top), grammar.rules[top].span));
    let parsed_skips = draft
        .skips
        .iter()
        .filter_map(|&skip| Some((skip, Role::Skip, draft.productions.iter().find(|way| way.head == skip)?.place)));
    let starts: Vec<Production> = (tops.chain(parsed_skips).collect::<Vec<_>>().into_iter())
        .map(|(start, role, place)| {
            draft.roles.push(role);
            let head = LrSymbol::new(draft.roles.len() - 1);
            let skip = draft.properties.get(start.index()).and_then(|start| start.skip);
            Production { head, body: Body::of_symbol(start, place), skip, number: 0, place, written: None }
        })
        .collect();
    let (mut origins, mut by_item) = (Origins::default(), Lists::with_capacity(0));
    for production in starts.iter().chain(&draft.productions) {
        let Body { symbols, slots } = &production.body;
        lr_form.add(&mut origins, production.head, symbols.iter().copied(), None);
        slots[..=symbols.len()].iter().for_each(|slot| by_item.push_list(slot));
        origins.places.push(production.place);
        origins.written.push(production.written);
    }
    draft.properties.resize(draft.roles.len(), RuleProperties::default());
    let marks = Marks {
        by_item,
        is_top: draft.properties.iter().map(|properties| properties.is_top).collect(),
        is_repeat: draft.roles.iter().map(|role| matches!(role, Role::Repeat(_))).collect(),
        skips: starts.iter().chain(&draft.productions).map(|production| production.skip).collect(),
        shared: draft.shared,
        is_too_large: false,
    };
    (lr_form.starts, lr_form.symbols, lr_form.marks) = (starts.len(), draft.roles.len(), Some(marks));
    (lr_form, Origins { roles: draft.roles, ..origins })
}

impl Body {
    fn empty() -> Self {
        Self { symbols: Vec::new(), slots: vec![Vec::new()] }
    }

    fn of_symbol(symbol: LrSymbol, span: Span) -> Self {
        Self { symbols: vec![(symbol, span)], slots: vec![Vec::new(); 2] }
    }

    fn mark_end(&mut self, marks: &[Mark]) {
        if let Some(slot) = self.slots.last_mut() {
            join(slot, marks);
        }
    }

    /// The two slots that meet become one.
    fn append(&mut self, other: &Self) {
        self.mark_end(&other.slots[0]);
        self.symbols.extend(&other.symbols);
        self.slots.extend_from_slice(&other.slots[1..]);
    }

    /// What a copy costs.
    fn size(&self) -> usize {
        self.slots.iter().map(|slot| 4 + slot.len()).sum()
    }
}

fn join(slot: &mut Vec<Mark>, marks: &[Mark]) {
    slot.extend(marks);
    if slot.len() > marks.len() && !marks.is_empty() {
        slot.sort_by_key(|mark| (mark.marker, mark.effect));
        slot.dedup();
    }
}
