//! One link of a chain of reasons, in words.

use crate::analysis::Step;
use crate::base::prose::{Code, Prose, Remark, list, prose};
use crate::grammar::{Slot, Symbol, TerminalId};
use crate::snapshot::Snapshot;

pub fn step(snapshot: &Snapshot, step: Step, token: TerminalId) -> Remark {
    let grammar = snapshot.grammar();
    let symbol = |slot: Slot| {
        Code(grammar.symbols[slot].rule_or(|rule| snapshot.brief_decision(rule).into(), |token| snapshot.token(token)))
    };
    let leads_on = |slot: Slot| match grammar.symbols[slot] {
        Symbol::Rule(_) => prose!("{}, which can start with {}", symbol(slot), Code(snapshot.token(token))),
        Symbol::Terminal(_) => prose!("{}", symbol(slot)),
    };
    let owner = |slot: Slot| Code(snapshot.rule_name(grammar.owner_at(slot)));
    let (slot, clause) = match step {
        Step::Start(rule) => {
            let message = prose!("{} is a start rule, so the end of input follows it.", Code(snapshot.rule_name(rule)));
            return Remark { span: grammar.rules[rule].span, message };
        }
        Step::Starts(slot) => {
            (slot, prose!("{} can start with {}{}", owner(slot), leads_on(slot), skipped_before(snapshot, slot)))
        }
        Step::Precedes(slot, next) => {
            let is_between = |other: &Slot| grammar.spans[*other].end() <= grammar.spans[next].start();
            let skipped = since_empty(snapshot, grammar.after(slot).iter().take_while(is_between));
            (slot, prose!("{} can be followed by {}{skipped}", symbol(slot), leads_on(next)))
        }
        Step::PrecedesDistantly(slot) => {
            let token = Code(snapshot.token(token));
            (slot, prose!("{} can be followed by {token} (all the symbols between can be empty)", symbol(slot)))
        }
        Step::Ends(slot) => {
            let skipped = since_empty(snapshot, grammar.after(slot).iter());
            (slot, prose!("{} can come last{skipped}, so what follows {} follows it too", symbol(slot), owner(slot)))
        }
    };
    let production = match step {
        Step::Precedes(slot, next) => snapshot.production_between(slot, next),
        _ => snapshot.production_around(slot),
    };
    Remark { span: grammar.spans[slot], message: prose!("In {}, {clause}.", Code(production)) }
}

/// " (`A` can be empty)" for what stands before the slot, or nothing.
pub fn skipped_before(snapshot: &Snapshot, slot: Slot) -> Prose {
    since_empty(snapshot, snapshot.grammar().before(slot).iter())
}

fn since_empty(snapshot: &Snapshot, slots: impl Iterator<Item = Slot>) -> Prose {
    const MOST: usize = 4;
    let grammar = snapshot.grammar();
    // A loop's own helper stands behind its body, at the same span.
    let is_written = |&slot: &Slot| grammar.productions[grammar.production_at(slot)].alternative.is_some();
    let names: Vec<_> =
        slots.filter(is_written).take(MOST + 1).map(|slot| snapshot.brief_symbol(grammar.symbols[slot])).collect();
    match names.len() {
        0 => Prose::default(),
        1..=MOST => prose!(" ({} can be empty)", list(names.iter(), "and")),
        _ => prose!(" (all the symbols between can be empty)"),
    }
}
