//! What a parse comes to in the rules: its moves without what is skipped, and its tree by the rules as they are written.

use super::LezerParser;
use super::stacks::{Parsed, Step, Victory};
use crate::analysis::lr::{LrMove, StateId};
use crate::analysis::{Branch, Sentence, Tree};
use crate::base::index::Id;
use crate::base::text::Span;
use crate::grammar::lr_form::{LrForm, LrSymbol, Role};
use crate::grammar::{ProductionId, Symbol, TerminalId};
use crate::tools::lezer::expansion::Bracket;

/// A parse, followed through the canonical states.
#[derive(Default)]
pub struct Followed {
    /// Their tokens are those of the tables.
    pub moves: Vec<LrMove>,
    /// By move, and one more: the canonical state before it, as long as there is one.
    pub states: Vec<StateId>,
    pub sentence: Sentence,
    pub spans: Vec<Span>,
    /// Each with the number of moves before it.
    pub victories: Vec<(usize, Victory)>,
    /// The parser has made a move that the canonical automaton does not have.
    pub has_strayed: bool,
}

/// Puts into each reduction the production that it is, where the parser knows only its head and length.
pub fn follow(parser: &LezerParser, start: StateId, parsed: &mut Parsed) -> Followed {
    let (table, machine, mut followed) = (&parser.table, &parser.machine, Followed::default());
    let (lr_form, automaton) = (&*table.lr_form, &table.automaton);
    let terminal = |token: super::vocabulary::TokenId| lr_form.terminal(LrSymbol::new(token.index()));
    let (mut stack, mut skipping) = (vec![Some(start)], 0_usize);
    for step in &mut parsed.steps {
        let state = stack.last().copied().flatten();
        let (made, symbol) = match step {
            Step::Skip { .. } => continue,
            Step::Outlive(victory) => {
                followed.victories.push((followed.moves.len(), *victory));
                continue;
            }
            Step::StartSkipping(start) => {
                stack.push(Some(*start));
                skipping += 1;
                continue;
            }
            Step::Shift { reading, token, .. } => {
                let (reading, known) = (parsed.readings[*reading], machine.vocabulary.tokens[*token].in_tables);
                if skipping == 0 {
                    let other =
                        reading.extended.map(|extended| if extended == *token { reading.token } else { extended });
                    followed
                        .sentence
                        .push(&Vec::from_iter([Some(*token), other].into_iter().flatten().filter_map(terminal)));
                    followed.spans.push(reading.span);
                }
                (LrMove::Shift(TerminalId::new(known.index())), LrSymbol::new(known.index()))
            }
            Step::Reduce { production, .. } => {
                let finished = state.map_or(&[][..], |state| automaton.reductions.get(state.index()));
                let same = finished.iter().copied().find(|&way| machine.shapes[way] == *production);
                followed.has_strayed |= same.is_none();
                *production = same.unwrap_or(*production);
                stack.truncate(stack.len().saturating_sub(lr_form.length(*production)));
                (LrMove::Reduce(*production), lr_form.productions[*production].head)
            }
        };
        if machine.details.skips.contains(&symbol) {
            stack.pop();
            skipping = skipping.saturating_sub(1);
            continue;
        } else if skipping == 0 {
            followed.moves.push(made);
            followed.states.extend(state.filter(|_| !followed.has_strayed));
        }
        let target = stack.last().copied().flatten().and_then(|below| automaton.target(lr_form, below, symbol));
        followed.has_strayed |= target.is_none();
        stack.push(target);
    }
    let state = stack.last().copied().flatten().filter(|_| !followed.has_strayed);
    followed.states.extend(state);
    if parsed.stop.is_none() {
        let finished = state.map_or(&[][..], |state| automaton.reductions.get(state.index()));
        let top = finished.iter().find(|&&way| parser.marks.is_top[lr_form.productions[way].head]);
        followed.moves.extend(top.map(|&way| LrMove::Reduce(way)));
        followed.has_strayed |= top.is_none();
    }
    followed
}

/// A production whose children are being listed, from the last.
struct Open<'a> {
    head: Option<Branch>,
    children_left: usize,
    brackets: &'a [(usize, Bracket)],
}

pub fn tree(parser: &LezerParser, followed: &Followed) -> Tree {
    let (lr_form, roles, details): (&LrForm, _, _) =
        (&parser.table.lr_form, &parser.snapshot().origins().roles, &parser.machine.details);
    let branch = |rule: LrSymbol, production: Option<ProductionId>| match roles[rule] {
        Role::Written(rule) => Some(Branch { symbol: Symbol::Rule(rule), production, depth: 0 }),
        _ => None,
    };
    let (mut backwards, mut open, mut depth) = (Vec::new(), Vec::<Open>::new(), 0);
    let mut tokens = followed.sentence.tokens.iter().rev();
    for &made in followed.moves.iter().rev() {
        let twin = open.last_mut().and_then(|parent| match parent.brackets.split_last()? {
            (&(position, Bracket::Twin(rule)), before) if position + 1 == parent.children_left => {
                parent.brackets = before;
                Some(rule)
            }
            _ => None,
        });
        let child = match made {
            LrMove::Shift(known) => {
                let symbol = Symbol::Terminal(tokens.next().copied().unwrap_or(known));
                Open { head: Some(Branch { symbol, production: None, depth: 0 }), children_left: 0, brackets: &[] }
            }
            LrMove::Reduce(way) => {
                let outline = twin.and_then(|twin| details.twins.get(&(twin, way))).unwrap_or(&details.outlines[way]);
                let head = branch(twin.unwrap_or(lr_form.productions[way].head), outline.written);
                Open { head, children_left: lr_form.length(way), brackets: &outline.brackets }
            }
        };
        depth += usize::from(child.head.is_some());
        open.push(child);
        while let Some(last) = open.last_mut() {
            while let Some((&(_, bracket), before)) =
                last.brackets.split_last().filter(|((at, _), _)| *at >= last.children_left)
            {
                last.brackets = before;
                match bracket {
                    Bracket::Close => depth += 1,
                    Bracket::Open(rule, production) => {
                        depth -= 1;
                        backwards.extend(branch(rule, production).map(|branch| Branch { depth, ..branch }));
                    }
                    Bracket::Twin(_) => {}
                }
            }
            let Some(whole) = open.pop_if(|last| last.children_left == 0) else { break };
            depth -= usize::from(whole.head.is_some());
            backwards.extend(whole.head.map(|branch| Branch { depth, ..branch }));
            open.last_mut().into_iter().for_each(|parent| parent.children_left -= 1);
        }
    }
    backwards.reverse();
    Tree(backwards)
}
