//! What each state skips. Within a rule that is the rule's own `@skip`, and at its end that of the rule which goes on. All
//! items of a state must agree.

use crate::analysis::lr::Table;
use crate::analysis::lr::automaton::{Flow, StateId, split_states};
use crate::base::bits::{self, BitRows};
use crate::base::budget::{Budget, Exhausted};
use crate::base::codes::DiagnosticCode;
use crate::base::index::{Id, Lists};
use crate::base::prose::{Code, Prose, cut, prose};
use crate::base::text::Span;
use crate::grammar::lr_form::{Item, LrForm, LrSymbol, Marks};
use crate::snapshot::Snapshot;
use crate::syntax::Note;
use rustc_hash::FxHashSet;

/// 0 where nothing is skipped, and otherwise one more than the position in `Syntax::skips`.
pub type SkipId = usize;

pub struct StateSkips {
    /// By state of the table, which may stand for several of the generator's.
    pub of_states: BitRows,
    /// Two items of one state, each with what it would skip.
    clashes: Vec<[(Item, SkipId); 2]>,
}

fn skip_within(lr_form: &LrForm, marks: &Marks, item: Item) -> SkipId {
    marks.skips[lr_form.production_of(item)].map_or(0, |skip| skip + 1)
}

/// For an item with its dot behind a rule: what is skipped after that rule, unless this depends on the item's own user.
fn skip_behind(lr_form: &LrForm, marks: &Marks, item: Item) -> Option<SkipId> {
    (lr_form.after_dot(item).is_some() || lr_form.is_start(lr_form.production_of(item)))
        .then(|| skip_within(lr_form, marks, item))
}

/// By symbol: all that can be skipped after it.
fn skips_after_rules(lr_form: &LrForm, marks: &Marks, width: usize, budget: &mut Budget) -> Result<BitRows, Exhausted> {
    let (mut after, mut ends) = (BitRows::new(lr_form.symbols, width, budget)?, Vec::<(usize, LrSymbol)>::new());
    for item in lr_form.productions.iter().flat_map(|production| production.open_items()) {
        let Some(rule) = lr_form.after_dot(item).filter(|&symbol| lr_form.is_rule(symbol)) else { continue };
        match skip_behind(lr_form, marks, item.advanced()) {
            Some(skip) => bits::insert(after.row_mut(rule.index()), skip),
            None => ends.push((rule.index(), lr_form.head_of(item))),
        }
    }
    after.close_over(&Lists::group(lr_form.symbols, ends.iter().copied()), budget)?;
    Ok(after)
}

impl StateSkips {
    pub fn of(table: &Table, marks: &Marks, width: usize, budget: &mut Budget) -> Result<Self, Exhausted> {
        let (lr_form, cores) = (&*table.lr_form, &table.automaton);
        let after = skips_after_rules(lr_form, marks, width, budget)?;
        let has_several =
            Vec::from_iter((0..lr_form.symbols).map(|symbol| bits::members(after.row(symbol)).nth(1).is_some()));
        let is_in_doubt = |head: LrSymbol| has_several[head];
        let reductions =
            cores.states().flat_map(|state| cores.reductions.get(state.index()).iter().map(move |&way| (state, way)));
        let wanted = Vec::from_iter(reductions.filter(|&(_, way)| is_in_doubt(lr_form.productions[way].head)));
        // Only a rule that is used under several `@skip`s needs its states told apart.
        let split = if wanted.is_empty() {
            None
        } else {
            let mut spontaneous = BitRows::new(cores.gotos.values().len(), width, budget)?;
            for (goto, &(_, target)) in
                cores.gotos.values().iter().enumerate().filter(|&(_, &(rule, _))| is_in_doubt(rule))
            {
                for &item in cores.kernel(target) {
                    match (skip_behind(lr_form, marks, item), lr_form.head_of(item)) {
                        (Some(skip), _) => bits::insert(spontaneous.row_mut(goto), skip),
                        (None, head) if !is_in_doubt(head) => {
                            bits::add_all(spontaneous.row_mut(goto), after.row(head.index()))
                        }
                        (None, _) => {}
                    }
                }
            }
            let passes = Box::new(|item| lr_form.after_dot(item).is_none() && is_in_doubt(lr_form.head_of(item)));
            let flow = Flow { spontaneous, at_start: bits::empty(width), passes, wanted: Some(wanted) };
            Some(split_states(lr_form, &table.useful, cores, &flow, budget)?)
        };
        let automaton = split.as_ref().map_or(cores, |split| &split.automaton);
        let mut this = Self { of_states: BitRows::new(cores.size(), width, budget)?, clashes: Vec::new() };
        let mut claims = Vec::new();
        for state in automaton.states() {
            let unfinished = automaton.kernel(state).iter().filter(|&&item| lr_form.after_dot(item).is_some());
            claims.clear();
            claims.extend(unfinished.map(|&item| (item, skip_within(lr_form, marks, item))));
            for (position, &way) in automaton.reductions.get(state.index()).iter().enumerate() {
                let production = lr_form.productions[way];
                let set = match &split {
                    Some(split) if is_in_doubt(production.head) => {
                        split.set_of(automaton.reductions.start_of(state.index()) + position)
                    }
                    _ => after.row(production.head.index()),
                };
                // An empty production is no part of the kernel, and must only agree with itself.
                let own = Vec::from_iter(bits::members(set).map(|skip| (production.last, skip)));
                match own[..] {
                    [one, other, ..] => this.clashes.push([one, other]),
                    [only] if lr_form.length(way) > 0 => claims.push(only),
                    _ => {}
                }
            }
            let Some(&first) = claims.first() else { continue };
            this.clashes.extend(claims.iter().find(|claim| claim.1 != first.1).map(|&other| [first, other]));
            let core: StateId = split.as_ref().map_or(state, |split| split.cores[state]);
            bits::insert(this.of_states.row_mut(core.index()), first.1);
        }
        Ok(this)
    }

    pub fn notes(&self, snapshot: &Snapshot) -> Vec<Note> {
        let lr_form = snapshot.lr_form();
        let note = |&[(item, skip), (other, others_skip)]: &[(Item, SkipId); 2]| {
            let (skipped, other_skipped) = (skipped(snapshot, skip), skipped(snapshot, others_skip));
            let place = snapshot.lr_span(lr_form.production_of(item));
            if item == other {
                let rule = Code(snapshot.lr_name(lr_form.head_of(item)));
                let message = prose!(
                    "After {rule} the parser cannot know what to skip: one rule that uses it here skips {skipped}, and another {other_skipped}."
                );
                return Note::new(DiagnosticCode::InconsistentSkip, place, message);
            }
            let message = prose!(
                "The parser cannot know what to skip: at {} it is {skipped}, and at {} it is {other_skipped}. A rule under a {} of its own must start and end with tokens that leave no doubt.",
                Code(snapshot.brief_item(item)),
                Code(snapshot.brief_item(other)),
                Code("@skip")
            );
            Note::new(DiagnosticCode::InconsistentSkip, place, message)
                .see(snapshot.lr_span(lr_form.production_of(other)), prose!("Here it skips {other_skipped}."))
        };
        let mut rules = FxHashSet::default();
        let new = self.clashes.iter().filter(|[(item, _), _]| {
            rules.insert(snapshot.rule_around(snapshot.lr_span(lr_form.production_of(*item)).start()))
        });
        new.take(super::MOST_NOTES).map(note).collect()
    }
}

fn skipped(snapshot: &Snapshot, skip: SkipId) -> Prose {
    let syntax = &snapshot.syntax;
    let alternatives =
        skip.checked_sub(1).map(|skip| syntax.groups[syntax.skips[skip]].alternatives.of(&syntax.alternatives));
    let span = alternatives.and_then(|all| all.iter().map(|alternative| alternative.span).reduce(Span::cover));
    span.map_or(prose!("nothing"), |span| prose!("{}", Code(cut(span.of(&snapshot.text), 40))))
}
