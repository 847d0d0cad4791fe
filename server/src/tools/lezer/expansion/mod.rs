//! A Lezer grammar as @lezer/generator 1.8 has it when it starts to build states.
//!
//! Whether the generator finds a conflict depends on these very steps, so they are its own and not the best ones:
//! `normalise` multiplies out choices and options and makes a rule `R → x | R R` of each loop, and `simplify` inlines
//! small rules and merges equal ones.

mod normalise;
mod outline;
mod simplify;

use rustc_hash::FxHashMap;

pub use outline::{Bracket, Outline};

use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Lists};
use crate::base::limits;
use crate::base::text::Span;
use crate::grammar::lr_form::{Effect, LrForm, LrProduction, LrSymbol, Mark, Marks, Origins, Role};
use crate::grammar::{Grammar, ProductionId, RuleId};
use crate::syntax::formats::lezer::{LezerTree, RuleNode, RuleProperties};
use crate::syntax::{MarkerId, Syntax};

/// The symbols of a production or of a part of one, with their places and the slots around them.
#[derive(Clone)]
struct Body {
    symbols: Vec<(LrSymbol, Span)>,
    slots: Vec<Vec<Mark>>,
    brackets: outline::Brackets,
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
    /// The rules in the order in which the generator makes them.
    made: Vec<LrSymbol>,
    /// By terminal: the one that it is a value of, which is mostly itself.
    tokens: Vec<LrSymbol>,
    /// The productions of the rules that were merged into others, each with the position of its equal in `productions`.
    twins: Vec<(usize, Production)>,
}

/// What the parser needs to know beyond the `LrForm`.
pub struct Details {
    /// By symbol, like the next.
    pub nodes: Vec<RuleNode>,
    orders: Vec<(u8, usize)>,
    /// By production.
    pub outlines: Vec<Outline>,
    /// By a rule that was merged into another, and a production of that other.
    pub twins: FxHashMap<(LrSymbol, LrProduction), Outline>,
    /// By terminal: the one that it is a value of.
    pub tokens: Vec<LrSymbol>,
    /// The rules of `@skip`, and the tokens that are a whole production of one.
    pub skips: Vec<LrSymbol>,
    pub lone_skips: Vec<(LrSymbol, LrSymbol)>,
}

impl Details {
    /// Orders the rules as the generator's numbers do: those with a node, the loops, and then the others.
    pub fn order_of(&self, rule: LrSymbol) -> (u8, usize) {
        self.orders[rule]
    }
}

fn simplified(syntax: &Syntax, tree: &LezerTree, grammar: &Grammar, starts: &[RuleId]) -> Result<Draft, Exhausted> {
    let mut budget = Budget::uncancellable(limits::MULTIPLYING_STEPS + 40 * grammar.size());
    let mut draft = normalise::normalise(syntax, tree, grammar, starts, &mut budget)?;
    simplify::inline(&mut draft, &mut budget)?;
    simplify::merge(&mut draft);
    Ok(draft)
}

pub fn details(syntax: &Syntax, tree: &LezerTree, grammar: &Grammar, starts: &[RuleId]) -> Result<Details, Exhausted> {
    let mut draft = simplified(syntax, tree, grammar, starts)?;
    let twins = Vec::from_iter(draft.twins.drain(..).map(|(equal, twin)| (draft.productions[equal].number, twin)));
    let lone = draft.take_lone_skips();
    let lone_skips = lone.iter().filter_map(|way| Some((way.head, way.body.symbols.first()?.0))).collect();
    let parsed_skips = draft.skips.iter().filter(|&&skip| draft.productions.iter().any(|way| way.head == skip));
    let before = starts.len() + parsed_skips.count();
    let outline = |way: &Production| Outline { written: way.written, brackets: way.body.brackets.clone() };
    let twin = |(number, twin): &(usize, Production)| {
        let position = draft.productions.binary_search_by_key(number, |way| way.number).ok()?;
        Some(((twin.head, LrProduction::new(before + position)), outline(twin)))
    };
    let mut orders = vec![(0, 0); draft.roles.len() + before];
    for (position, &rule) in draft.made.iter().enumerate() {
        let kind = if matches!(draft.roles[rule], Role::Repeat(_)) { 1 } else { 2 };
        orders[rule] = (if draft.properties[rule].node.name.is_some() { 0 } else { kind }, position);
    }
    Ok(Details {
        nodes: draft.properties.iter().map(|rule| rule.node).chain(vec![RuleNode::default(); before]).collect(),
        orders,
        outlines: vec![Outline::default(); before].into_iter().chain(draft.productions.iter().map(outline)).collect(),
        twins: twins.iter().filter_map(twin).collect(),
        tokens: draft.tokens,
        skips: draft.skips,
        lone_skips,
    })
}

impl Draft {
    /// Puts the productions in their final order. A lone token is skipped without being parsed, and needs none.
    fn take_lone_skips(&mut self) -> Vec<Production> {
        self.productions.sort_by_key(|production| production.number);
        let is_token = |&(symbol, _): &(LrSymbol, Span)| matches!(self.roles[symbol], Role::Terminal(_));
        let is_lone = |way: &mut Production| {
            matches!(self.roles[way.head], Role::Skip)
                && way.body.symbols.len() <= 1
                && way.body.symbols.iter().all(is_token)
        };
        self.productions.extract_if(.., is_lone).collect()
    }
}

pub fn expand(syntax: &Syntax, tree: &LezerTree, grammar: &Grammar, starts: &[RuleId]) -> (LrForm, Origins) {
    let mut empty = LrForm::default();
    (empty.terminals, empty.token_levels) = (grammar.terminals.len(), vec![None; grammar.terminals.len()]);
    match simplified(syntax, tree, grammar, starts) {
        Ok(draft) => finish(grammar, starts, draft, empty),
        Err(Exhausted) => {
            empty.marks = Some(Marks { is_too_large: true, ..Marks::default() });
            (empty, Origins::default())
        }
    }
}

fn finish(grammar: &Grammar, starts: &[RuleId], mut draft: Draft, mut lr_form: LrForm) -> (LrForm, Origins) {
    draft.take_lone_skips();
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
        let Body { symbols, slots, .. } = &production.body;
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
    let tokens = draft.tokens.iter().enumerate().filter(|(terminal, token)| token.index() != *terminal);
    let other_spellings = tokens.map(|(terminal, token)| (Id::new(terminal), Id::new(token.index()))).collect();
    (lr_form, Origins { roles: draft.roles, other_spellings, ..origins })
}

impl Body {
    fn empty() -> Self {
        Self { symbols: Vec::new(), slots: vec![Vec::new()], brackets: Vec::new() }
    }

    fn of_symbol(symbol: LrSymbol, span: Span) -> Self {
        Self { symbols: vec![(symbol, span)], slots: vec![Vec::new(); 2], brackets: Vec::new() }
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
        self.slots.iter().map(|slot| 4 + slot.len()).sum::<usize>() + self.brackets.len() / 4
    }
}

fn join(slot: &mut Vec<Mark>, marks: &[Mark]) {
    slot.extend(marks);
    if slot.len() > marks.len() && !marks.is_empty() {
        slot.sort_by_key(|mark| (mark.marker, mark.effect));
        slot.dedup();
    }
}
