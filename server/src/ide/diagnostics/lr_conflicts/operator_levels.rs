//! Precedence lines for all the operators that a conflict leads to. To rank one alone would settle its conflicts with
//! the others by chance.

use std::collections::BTreeSet;

use crate::analysis::lr::Clash;
use crate::base::index::Id;
use crate::base::prose::{Code, Prose, cut, list, prose};
use crate::base::text::Edit;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{Item, LevelId};
use crate::rewrite;
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::{LrConflict, LrConflictKind};
use crate::snapshot::operators::{Fixity, OldLevel, Operator, Operators, Plan, PlannedLevel, Rank};
use crate::syntax::AlternativeId;
use crate::tools::Cure;

use super::precedence::{RankedBy, free_name, ranked_by, spelling};

/// For a conflict that is not between operators itself: those whose missing levels would settle it. To rank one for
/// this conflict alone would settle the others by chance.
pub fn awaited(snapshot: &Snapshot, operators: &Operators, conflict: &LrConflict) -> Vec<TerminalId> {
    let (lr_form, production) = (snapshot.lr_form(), conflict.production());
    let is_unranked = |token: &TerminalId| operators.unranked().contains(token);
    if conflict.kind == LrConflictKind::ReduceReduce {
        return Vec::new();
    }
    let (tokens, own) = match ranked_by(snapshot, production) {
        _ if lr_form.productions[production].level.is_some() => (conflict.tokens(), None),
        RankedBy::Token(own) | RankedBy::Mark(_, Some(own)) if is_unranked(&own) => (conflict.tokens(), Some(own)),
        _ => return Vec::new(),
    };
    let own = own.filter(|_| tokens.iter().any(|token| lr_form.token_levels[*token].is_some() || is_unranked(token)));
    own.into_iter().chain(tokens.into_iter().filter(is_unranked)).collect()
}

/// The customary levels come first. Empty if no operator that lacks a level has a part in the conflict.
pub fn cures<'a>(snapshot: &'a Snapshot, operators: &Operators<'a>, conflict: &LrConflict) -> Vec<Cure> {
    let (mut family, awaited) = (operators.family(conflict), awaited(snapshot, operators, conflict));
    if family.is_empty() {
        family = operators.family_of(conflict, awaited.clone());
    }
    let old = snapshot
        .syntax
        .hints
        .levels
        .iter()
        .map(|level| OldLevel { operator: None, associativity: level.associativity });
    let mut needs = Needs { snapshot, operators, old: old.collect(), names: Vec::new(), marks: BTreeSet::new() };
    // A token's own use says more about its level than a production that borrows it.
    let of_tokens: Vec<_> = family.iter().map(|&(clash, rival)| needs.add_token(clash, rival)).collect();
    let of_productions: Vec<_> = family.iter().map(|&(clash, _)| needs.add_production(clash)).collect();
    let is_own = |&(clash, _): &(Clash, Item)| snapshot.lr_span(clash.production) == conflict.span;
    let own =
        |needed: Vec<Option<usize>>| family.iter().zip(needed).find_map(|(pair, name)| name.filter(|_| is_own(pair)));
    let of_awaited = || awaited.iter().find_map(|&token| needs.names.iter().position(|name| name.token == Some(token)));
    let Some(focus) = own(of_productions).or(own(of_tokens)).or_else(of_awaited) else { return Vec::new() };
    let new: Vec<Operator> = needs.names.iter().map(|name| name.operator).collect();
    operators.plans(&needs.old, &new, focus).iter().filter_map(|plan| needs.cure(plan)).collect()
}

/// A token, or a name behind `%prec`, that needs a level.
struct Unranked {
    spelling: String,
    token: Option<TerminalId>,
    operator: Operator,
}

struct Needs<'a> {
    snapshot: &'a Snapshot,
    operators: &'a Operators<'a>,
    old: Vec<OldLevel>,
    names: Vec<Unranked>,
    /// The alternatives that get a `%prec`, with its name.
    marks: BTreeSet<(AlternativeId, String)>,
}

impl Needs<'_> {
    /// Returns the position of the name, if it needs a level. So does the next.
    fn add_token(&mut self, clash: Clash, rival: Item) -> Option<usize> {
        let lr_form = self.snapshot.lr_form();
        let operator = self.operators.with_token(self.operators.get(lr_form.production_of(rival))?, clash.token);
        match lr_form.token_levels[clash.token] {
            Some(level) => self.meet(level, operator),
            None => {
                let position = self.need(spelling(self.snapshot, clash.token), Some(clash.token), operator);
                // That a `-` can also start the second of two operands says less than that it subtracts.
                let known = &mut self.names[position].operator;
                *known = if known.token.is_none() { operator } else { *known };
                Some(position)
            }
        }
    }

    fn add_production(&mut self, clash: Clash) -> Option<usize> {
        let (snapshot, operator) = (self.snapshot, self.operators.get(clash.production)?);
        if let Some(level) = snapshot.lr_form().productions[clash.production].level {
            return self.meet(level, operator);
        }
        let alternative = snapshot.grammar().productions[snapshot.origins().written[clash.production]?].alternative?;
        match ranked_by(snapshot, clash.production) {
            RankedBy::Mark(name, token) => Some(self.need(name, token, self.operators.called(operator, name))),
            RankedBy::Token(token) if !self.has_other_use(token, operator) => {
                Some(self.need(spelling(snapshot, token), Some(token), operator))
            }
            _ if operator.fixity == Fixity::Infix && operator.token.is_some() => {
                self.mark_with_token(alternative, operator)
            }
            _ => Some(self.mark_with_new_name(alternative, operator)),
        }
    }

    fn meet(&mut self, level: LevelId, operator: Operator) -> Option<usize> {
        let known = &mut self.old[level.index()].operator;
        if known.is_none_or(|known| known.is_guess && !operator.is_guess) {
            *known = Some(operator);
        }
        None
    }

    fn need(&mut self, spelling: &str, token: Option<TerminalId>, operator: Operator) -> usize {
        let is_same = |name: &Unranked| name.spelling == spelling || (token.is_some() && name.token == token);
        self.names.iter().position(is_same).unwrap_or_else(|| {
            self.names.push(Unranked { spelling: spelling.into(), token, operator });
            self.names.len() - 1
        })
    }

    /// As the `-` of `- e` has, where it also subtracts.
    fn has_other_use(&self, token: TerminalId, operator: Operator) -> bool {
        operator.fixity == Fixity::Prefix
            && self.names.iter().any(|name| name.token == Some(token) && name.operator.rank != operator.rank)
    }

    /// `e relop e` can have the level of one of its tokens, if that is right for them all.
    fn mark_with_token(&mut self, alternative: AlternativeId, operator: Operator) -> Option<usize> {
        let (token, levels) = (operator.token?, &self.snapshot.lr_form().token_levels);
        let is_alike = |&other: &TerminalId| {
            let is_customary =
                || !operator.is_guess && self.operators.with_token(operator, other).rank == operator.rank;
            other == token || (levels[other] == levels[token] && (levels[token].is_some() || is_customary()))
        };
        if !self.operators.signs(operator).iter().all(is_alike) {
            return None;
        }
        let name = spelling(self.snapshot, token);
        self.marks.insert((alternative, name.into()));
        match levels[token] {
            Some(level) => self.meet(level, operator),
            None => Some(self.need(name, Some(token), operator)),
        }
    }

    fn mark_with_new_name(&mut self, alternative: AlternativeId, operator: Operator) -> usize {
        let stem = if operator.rank == Rank::Prefix { "UNARY".into() } else { operator.rank.name().to_uppercase() };
        let name = free_name(self.snapshot, &stem);
        let position = self.need(&name, None, operator);
        if self.marks.iter().all(|(marked, _)| *marked != alternative) {
            self.marks.insert((alternative, name));
        }
        position
    }

    fn spellings(&self, level: &PlannedLevel) -> Vec<&str> {
        let mut added = level.added.clone();
        added.sort_by_key(|&position| self.names[position].token);
        added.iter().map(|&position| self.names[position].spelling.as_str()).collect()
    }

    fn line(&self, level: &PlannedLevel) -> String {
        let operators = || level.added.iter().map(|&position| self.names[position].operator);
        // A keyword such as `else` both ends one operator and goes on with another.
        let never_ties = operators().all(|operator| operator.fixity == Fixity::Postfix)
            || operators().all(|operator| operator.fixity == Fixity::Prefix && operator.rank != Rank::Statement);
        let associativity = if never_ties { self.snapshot.tool().ranking_only() } else { level.associativity };
        format!("{} {}", associativity.keyword(), self.spellings(level).join(" "))
    }

    fn cure(&self, plan: &Plan) -> Option<Cure> {
        let (snapshot, mut edits, mut looser) = (self.snapshot, Vec::new(), 0);
        // A line that ends the file gets its new tokens before it gets a line below it.
        for level in &plan.levels {
            match level.old {
                Some(old) => {
                    let end = snapshot.syntax.hints.levels[old].span.end();
                    edits.extend(self.spellings(level).iter().map(|name| Edit::insert(end, format!(" {name}"))));
                    looser = old + 1;
                }
                None => edits.push(rewrite::add_level(snapshot, looser, &self.line(level))?),
            }
        }
        edits.extend(self.marks.iter().map(|(alternative, name)| rewrite::add_prec(snapshot, *alternative, name)));
        Some((prose!("{}{}", self.summary(plan), plan.reading), edits))
    }

    fn summary(&self, plan: &Plan) -> Prose {
        let changed: Vec<&PlannedLevel> = plan.levels.iter().filter(|level| !level.added.is_empty()).collect();
        let shown = |name: &Unranked| match name.token {
            Some(token) => self.snapshot.token(token).into_owned(),
            None => name.spelling.clone(),
        };
        let names = list(self.names.iter().map(shown), "and");
        match changed[..] {
            [PlannedLevel { old: Some(old), .. }] => {
                let line = self.snapshot.syntax.hints.levels[*old].span.of(&self.snapshot.text);
                prose!("Add {names} to {}", Code(cut(line, 40)))
            }
            [_] | [_, _] if changed.iter().all(|level| level.old.is_none()) => {
                prose!("Add {}", list(changed.iter().map(|level| cut(&self.line(level), 40).into_owned()), "and"))
            }
            _ if changed.iter().any(|level| level.is_guess) => prose!("Give {names} a precedence"),
            _ => prose!("Give {names} the usual precedence"),
        }
    }
}
