//! The ways to settle an LR conflict with precedence lines and `%prec`.

use super::operator_levels;
use crate::base::index::Id;
use crate::base::prose::{Code, Prose, cut, list, prose};
use crate::base::text::{Edit, Span, untaken_name};
use crate::grammar::lr_form::LrProduction;
use crate::grammar::{ProductionId, TerminalId};
use crate::rewrite;
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::{LrConflict, LrConflictKind};
use crate::snapshot::operators::Operators;
use crate::syntax::Associativity;
use crate::tools::Cure;

/// A new precedence line, with the position that it takes among the old levels.
type Line = (usize, String);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    Shift,
    Reduce,
}

/// Where a production takes its level from.
#[derive(Clone, Copy)]
pub enum RankedBy<'s> {
    /// The name behind its `%prec`, which may be a terminal too.
    Mark(&'s str, Option<TerminalId>),
    /// Its last terminal.
    Token(TerminalId),
    Nothing,
}

pub fn ranked_by(snapshot: &Snapshot, production: LrProduction) -> RankedBy<'_> {
    let (grammar, lr_form, hints) = (snapshot.grammar(), snapshot.lr_form(), &snapshot.syntax.hints);
    let alternative = snapshot.origins().written[production].and_then(|way| grammar.productions[way].alternative);
    let last = lr_form.body(production).rev().find_map(|symbol| lr_form.terminal(symbol));
    match (alternative.and_then(|id| hints.of_alternative(id)?.precedence), last) {
        (Some(mark), _) => RankedBy::Mark(mark.span.of(&snapshot.text), grammar.terminal_named(mark.name)),
        (None, Some(token)) if token != lr_form.end() && !hints.needs_explicit_precedence => RankedBy::Token(token),
        (None, _) => RankedBy::Nothing,
    }
}

pub fn spelling(snapshot: &Snapshot, token: TerminalId) -> &str {
    snapshot.grammar().terminals[token].first_use.of(&snapshot.text)
}

/// The stem, with a number if the file has that name already.
pub fn free_name(snapshot: &Snapshot, stem: &str) -> String {
    untaken_name(stem, "_", |name| snapshot.syntax.names.find(name).is_some())
}

pub fn cures(snapshot: &Snapshot, conflict: &LrConflict) -> Vec<Cure> {
    // Precedence never decides between reductions, and a mid-rule action cannot have one.
    let (LrConflictKind::ShiftReduce, Some(written)) = (conflict.kind, conflict.written(snapshot)) else {
        return Vec::new();
    };
    let operators = Operators::of(snapshot, &conflict.table);
    let by_operators = operator_levels::cures(snapshot, &operators, conflict);
    // One level for the production would put all its operators on that.
    let hides_operators = operators.rule_of_operators(conflict).is_some();
    if hides_operators || !by_operators.is_empty() {
        by_operators
    } else {
        Settler::new(snapshot, conflict, written).cures()
    }
}

/// Lets one side of a conflict win, whatever the tokens mean.
struct Settler<'a> {
    snapshot: &'a Snapshot,
    production: LrProduction,
    written: ProductionId,
    tokens: Vec<TerminalId>,
    ranked_by: RankedBy<'a>,
}

impl<'a> Settler<'a> {
    fn new(snapshot: &'a Snapshot, conflict: &LrConflict, written: ProductionId) -> Self {
        let production = conflict.production();
        let tokens = conflict.tokens().into_iter().filter(|&token| token != snapshot.lr_form().end()).collect();
        Self { snapshot, production, written, tokens, ranked_by: ranked_by(snapshot, production) }
    }

    fn cures(&self) -> Vec<Cure> {
        let by_levels = [Winner::Shift, Winner::Reduce].map(|winner| self.by_levels(winner));
        let by_prec = [Winner::Shift, Winner::Reduce].map(|winner| self.by_prec(winner));
        let by_tie = [Winner::Shift, Winner::Reduce].map(|winner| self.by_associativity(winner));
        by_levels.into_iter().chain(by_tie).chain(by_prec).flatten().collect()
    }

    fn lacks_level(&self, token: TerminalId) -> bool {
        self.snapshot.lr_form().token_levels[token].is_none()
    }

    fn tightest(&self) -> usize {
        self.snapshot.syntax.hints.levels.len()
    }

    fn line(&self, associativity: Associativity, tokens: &[TerminalId]) -> String {
        let spellings: Vec<&str> = tokens.iter().map(|&token| spelling(self.snapshot, token)).collect();
        format!("{} {}", associativity.keyword(), spellings.join(" "))
    }

    fn ranking(&self, position: usize, tokens: &[TerminalId]) -> Option<Line> {
        (!tokens.is_empty()).then(|| (position, self.line(self.snapshot.tool().ranking_only(), tokens)))
    }

    fn ranking_of_name(&self, position: usize, name: &str) -> Option<Line> {
        Some((position, format!("{} {name}", self.snapshot.tool().ranking_only().keyword())))
    }

    fn edits(&self, lines: &[Line]) -> Option<Vec<Edit>> {
        lines.iter().map(|(position, line)| rewrite::add_level(self.snapshot, *position, line)).collect()
    }

    /// For a production that takes its level from a token that it clashes with.
    fn by_associativity(&self, winner: Winner) -> Option<Cure> {
        let (RankedBy::Token(own) | RankedBy::Mark(_, Some(own))) = self.ranked_by else { return None };
        let associativity = if winner == Winner::Shift { Associativity::Right } else { Associativity::Left };
        if !self.tokens.contains(&own) {
            return None;
        }
        let Some(level) = self.snapshot.lr_form().token_levels[own] else {
            let lines = [(self.tightest(), self.line(associativity, &[own]))];
            return Some((prose!("{}: add {}", self.choice(winner), quoted(&lines)), self.edits(&lines)?));
        };
        let (line, unstated) =
            (self.snapshot.syntax.hints.levels[level.index()].span, Associativity::Unstated.keyword());
        let keyword = Span::new(line.start(), line.start() + unstated.len());
        let title = prose!("{}: make its level {}", self.choice(winner), Code(associativity.keyword()));
        line.of(&self.snapshot.text)
            .starts_with(unstated)
            .then(|| (title, vec![Edit::replace(keyword, associativity.keyword())]))
    }

    /// Ranks the production's last terminal against the other tokens, as for a dangling `else`.
    fn by_levels(&self, winner: Winner) -> Option<Cure> {
        let unranked = self.unranked_tokens();
        let lines: Vec<Line> = match self.snapshot.lr_form().productions[self.production].level {
            Some(own) => vec![self.ranking(own.index() + usize::from(winner == Winner::Shift), &unranked)?],
            None => {
                let (name, token) = match self.ranked_by {
                    RankedBy::Mark(name, token) => (name, token),
                    RankedBy::Token(token) => (spelling(self.snapshot, token), Some(token)),
                    RankedBy::Nothing => return None,
                };
                if token.is_some_and(|token| self.tokens.contains(&token)) {
                    return None;
                }
                self.around(winner, |position| self.ranking_of_name(position, name))
            }
        };
        Some((prose!("{}: add {}", self.choice(winner), quoted(&lines)), self.edits(&lines)?))
    }

    /// Gives the production a level of its own, under a new name.
    fn by_prec(&self, winner: Winner) -> Option<Cure> {
        let (snapshot, written) = (self.snapshot, &self.snapshot.grammar().productions[self.written]);
        if matches!(self.ranked_by, RankedBy::Mark(..)) || self.tokens.is_empty() {
            return None;
        }
        let stem = snapshot.rule_name(written.rule).to_uppercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let name = free_name(snapshot, &format!("{stem}_{}", if winner == Winner::Shift { "LOW" } else { "HIGH" }));
        let mut edits = self.edits(&self.around(winner, |position| self.ranking_of_name(position, &name)))?;
        edits.push(rewrite::add_prec(snapshot, written.alternative?, &name));
        Some((prose!("{}: add {}", self.choice(winner), Code(format!("%prec {name}"))), edits))
    }

    fn unranked_tokens(&self) -> Vec<TerminalId> {
        self.tokens.iter().copied().filter(|&token| self.lacks_level(token)).collect()
    }

    /// The production's line below all the tokens' levels, or above them, with a line for those that have none.
    fn around(&self, winner: Winner, own: impl Fn(usize) -> Option<Line>) -> Vec<Line> {
        let lines = match winner {
            Winner::Shift => [own(0), self.ranking(0, &self.unranked_tokens())],
            Winner::Reduce => [self.ranking(self.tightest(), &self.unranked_tokens()), own(self.tightest())],
        };
        lines.into_iter().flatten().collect()
    }

    fn choice(&self, winner: Winner) -> Prose {
        let tokens = match self.tokens.len() {
            ..=2 => self.snapshot.token_list(&self.tokens, "and"),
            many => prose!("these {many} tokens"),
        };
        if winner == Winner::Shift { prose!("Shift {tokens}") } else { prose!("Reduce before {tokens}") }
    }
}

fn quoted(lines: &[Line]) -> Prose {
    list(lines.iter().map(|(_, line)| cut(line, 40)), "and")
}
