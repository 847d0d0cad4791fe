//! What the generator does with several actions on one token.

use rustc_hash::FxHashSet;

use super::Inherited;
use super::claims::{Claim, Claims};
use crate::analysis::lr::automaton::{Closer, StateId};
use crate::analysis::lr::conflicts::{Clash, Conflicts, Outcome, Resolution};
use crate::analysis::lr::{MarkerOutcome, MarkerUse, Table};
use crate::base::bits::{self, Word};
use crate::base::budget::{Budget, Exhausted, product};
use crate::base::index::Id;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{Effect, LrForm, LrProduction, LrSymbol, Marks};

pub struct Judgement {
    pub conflicts: Conflicts,
    /// The reductions and the tokens of the cells in which merged lookaheads may show a conflict or hide one.
    pub doubtful: Vec<(StateId, LrProduction)>,
    pub doubtful_tokens: Vec<Word>,
}

/// A reduction, or with no production the shift.
struct Contender {
    production: Option<LrProduction>,
    claim: Claim,
    level: u32,
}

/// What happens when a new action meets an earlier one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meeting {
    NewWins,
    EarlierWins,
    BothStay,
    Clash,
}

pub(super) fn judge(
    table: &Table,
    marks: &Marks,
    inherited: &Inherited,
    budget: &mut Budget,
) -> Result<Judgement, Exhausted> {
    let (lr_form, automaton) = (&*table.lr_form, &table.automaton);
    let conflicts = Conflicts { is_reachable: vec![true; automaton.size()], ..Conflicts::default() };
    let found = Judgement { conflicts, doubtful: Vec::new(), doubtful_tokens: bits::empty(lr_form.terminals) };
    let mut judge = Judge { lr_form, marks, found, uses: FxHashSet::default() };
    let mut closer = Closer::new(lr_form, &table.useful);
    for state in automaton.states() {
        // A finished top makes no action.
        let finished = automaton.reductions.get(state.index()).iter().copied();
        let reductions: Vec<LrProduction> =
            finished.filter(|&way| !marks.is_top[lr_form.productions[way].head]).collect();
        let Some((shifted, contested)) = contested_tokens(table, state, &reductions) else { continue };
        let mut claims = Claims::new(lr_form, marks, closer.closure(automaton.kernel(state)));
        let contender = |production, claim: Claim| Contender { production, level: claim.level(), claim };
        let reducers: Vec<Contender> = (reductions.iter())
            .map(|&way| {
                contender(Some(way), claims.of_reduction(lr_form.productions[way].last, inherited.of(state, way)))
            })
            .collect();
        for token in bits::members(&contested).map(TerminalId::new) {
            let shift = bits::contains(&shifted, token.index())
                .then(|| contender(None, claims.of_shift(LrForm::symbol(token))));
            let wants_token = |reducer: &&Contender| {
                reducer.production.is_some_and(|way| bits::contains(table.lookaheads(state, way), token.index()))
            };
            let cell: Vec<&Contender> = shift.iter().chain(reducers.iter().filter(wants_token)).collect();
            let sizes: usize = cell.iter().map(|contender| contender.claim.size()).sum();
            budget.spend(std::mem::take(&mut claims.steps) + reducers.len() + product([sizes, sizes]))?;
            judge.decide(state, token, &cell);
        }
    }
    judge.found.conflicts.marker_uses.extend(judge.uses);
    Ok(judge.found)
}

/// The tokens that the state shifts, and those with more than one action, if there are any.
fn contested_tokens(table: &Table, state: StateId, reductions: &[LrProduction]) -> Option<(Vec<Word>, Vec<Word>)> {
    let shifts = table.automaton.shifts.get(state.index());
    if reductions.is_empty() || reductions.len() + shifts.len() == 1 {
        return None;
    }
    let mut shifted = bits::empty(table.lr_form.terminals);
    shifts.iter().for_each(|(token, _)| bits::insert(&mut shifted, token.index()));
    let (mut taken, mut contested) = (shifted.clone(), bits::empty(table.lr_form.terminals));
    for &way in reductions {
        for ((taken, contested), wanted) in taken.iter_mut().zip(&mut contested).zip(table.lookaheads(state, way)) {
            *contested |= *taken & wanted;
            *taken |= wanted;
        }
    }
    contested.iter().any(|&word| word != 0).then_some((shifted, contested))
}

struct Judge<'a> {
    lr_form: &'a LrForm,
    marks: &'a Marks,
    found: Judgement,
    uses: FxHashSet<MarkerUse>,
}

impl Judge<'_> {
    /// Each action in turn meets those that have been kept. So order matters: of three reductions, a marked first one
    /// hides the clash of the other two, and a marked last one does not.
    fn decide(&mut self, state: StateId, token: TerminalId, cell: &[&Contender]) {
        let mut kept: Vec<usize> = Vec::new();
        let mut has_clashing_pair = false;
        for (position, new) in cell.iter().enumerate() {
            // All pairs meet here, since in a state with other lookaheads any two may be alone.
            let meetings: Vec<Meeting> =
                cell[..position].iter().map(|earlier| self.meet(token, new, earlier)).collect();
            has_clashing_pair |= meetings.contains(&Meeting::Clash);
            let Some(production) = new.production else {
                kept.push(position);
                continue;
            };
            let stop =
                kept.iter().position(|&earlier| matches!(meetings[earlier], Meeting::EarlierWins | Meeting::Clash));
            let Conflicts { resolutions, clashes, .. } = &mut self.found.conflicts;
            let mut settle = |production, outcome| resolutions.push(Resolution { state, token, production, outcome });
            let stopper = stop.map(|stop| kept[stop]);
            for beaten in
                kept.extract_if(..stop.unwrap_or(kept.len()), |earlier| meetings[*earlier] == Meeting::NewWins)
            {
                match cell[beaten].production {
                    None => settle(production, Outcome::Reduce),
                    Some(beaten) => settle(beaten, Outcome::Yield),
                }
            }
            match stopper.map(|earlier| (meetings[earlier], cell[earlier].production)) {
                None => kept.push(position),
                Some((Meeting::Clash, rival)) => clashes.push(Clash { state, token, production, rival }),
                Some((_, None)) => settle(production, Outcome::Shift),
                Some((_, Some(_))) => settle(production, Outcome::Yield),
            }
        }
        let reductions = || cell.iter().filter_map(|contender| contender.production);
        if has_clashing_pair && reductions().count() > 1 {
            self.found.doubtful.extend(reductions().map(|way| (state, way)));
            bits::insert(&mut self.found.doubtful_tokens, token.index());
        }
    }

    /// The first of the generator's tests that applies decides. `new` is always a reduction.
    fn meet(&mut self, token: TerminalId, new: &Contender, earlier: &Contender) -> Meeting {
        let Some(production) = new.production else { return Meeting::BothStay };
        if earlier.production.is_some_and(|other| self.shape(other) == self.shape(production))
            || self.ends_loop_of(earlier, new)
        {
            return Meeting::EarlierWins;
        } else if self.ends_loop_of(new, earlier) {
            return Meeting::NewWins;
        }
        let mut record =
            |marker, production, verdict| _ = self.uses.insert(MarkerUse { marker, production, verdict, token });
        let highest = new.level.max(earlier.level);
        let (meeting, production, verdict) = match earlier.production {
            _ if new.level > earlier.level => {
                (Meeting::NewWins, production, MarkerOutcome::WinsOver(earlier.production))
            }
            Some(other) if new.level < earlier.level => {
                (Meeting::EarlierWins, other, MarkerOutcome::WinsOver(Some(production)))
            }
            None if new.level < earlier.level => (Meeting::EarlierWins, production, MarkerOutcome::LosesToShift),
            rival => {
                let shared = new.claim.shared_groups(&earlier.claim).chain(earlier.claim.shared_groups(&new.claim));
                match shared.inspect(|mark| record(mark.marker, production, MarkerOutcome::Forks(rival))).count() {
                    0 => (Meeting::Clash, production, MarkerOutcome::Ties(rival)),
                    _ => (Meeting::BothStay, production, MarkerOutcome::Forks(rival)),
                }
            }
        };
        // Without the loser's markers it would lose all the same.
        let deciding =
            new.claim.marks.iter().chain(&earlier.claim.marks).filter(|mark| mark.effect == Effect::Level(highest));
        deciding.for_each(|mark| record(mark.marker, production, verdict));
        meeting
    }

    /// Two reductions of one shape build the same node, and so are the same action.
    fn shape(&self, production: LrProduction) -> (LrSymbol, usize, bool) {
        (
            self.lr_form.productions[production].head,
            self.lr_form.length(production),
            self.marks.joins_loop(self.lr_form, production),
        )
    }

    /// A loop groups to the left: its `R → R R` wins over any action that is part of the same loop.
    fn ends_loop_of(&self, one: &Contender, other: &Contender) -> bool {
        one.production.is_some_and(|way| {
            self.marks.joins_loop(self.lr_form, way)
                && other.claim.repeats.contains(&self.lr_form.productions[way].head)
        })
    }
}
