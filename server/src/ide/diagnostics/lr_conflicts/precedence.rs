//! The ways to settle an LR conflict with precedence lines and `%prec`.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::index::Id;
use crate::base::prose::{Code, Prose, count, cut, list, prose};
use crate::base::text::{Edit, apply};
use crate::grammar::lr_form::LrProduction;
use crate::grammar::{ProductionId, Symbol, TerminalId};
use crate::rewrite::{self, customary_level};
use crate::snapshot::lr_conflicts::{LrConflict, LrConflictKind, Tally};
use crate::snapshot::{Patience, Snapshot};
use crate::syntax::{Associativity, PrecedenceStyle};
use crate::tools::Cure;

/// A new precedence line, with the position that it takes among the old levels.
type Line = (usize, String);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    Shift,
    Reduce,
}

pub fn cures(snapshot: &Snapshot, conflict: &LrConflict) -> Vec<Cure> {
    // Precedence never decides between reductions, and a mid-rule action cannot have one.
    match (conflict.kind, conflict.written(snapshot)) {
        (LrConflictKind::ShiftReduce, Some(written)) => Settler::new(snapshot, conflict, written).cures(),
        _ => Vec::new(),
    }
}

struct Settler<'a> {
    snapshot: &'a Snapshot,
    production: LrProduction,
    written: ProductionId,
    tokens: Vec<TerminalId>,
    /// The terminal whose precedence the production has or would have, unless `%prec` overrides it.
    operator: Option<TerminalId>,
    has_prec: bool,
}

impl<'a> Settler<'a> {
    fn new(snapshot: &'a Snapshot, conflict: &LrConflict, written: ProductionId) -> Self {
        let (lr_form, hints, production) = (snapshot.lr_form(), &snapshot.syntax.hints, conflict.production());
        let alternative = snapshot.grammar().productions[written].alternative.and_then(|id| hints.of_alternative(id));
        let has_prec = alternative.is_some_and(|alternative| alternative.precedence.is_some());
        let last = lr_form.body(production).rev().find_map(|symbol| lr_form.terminal(symbol));
        let operator = last.filter(|&token| token != lr_form.end() && !has_prec && !hints.needs_explicit_precedence);
        let tokens = conflict.tokens().into_iter().filter(|&token| token != lr_form.end()).collect();
        Self { snapshot, production, written, tokens, operator, has_prec }
    }

    fn cures(&self) -> Vec<Cure> {
        let groupings = [Associativity::Left, Associativity::Right].map(|associativity| self.grouping(associativity));
        let by_levels = [Winner::Shift, Winner::Reduce].map(|winner| self.by_levels(winner));
        let by_prec = [Winner::Shift, Winner::Reduce].map(|winner| self.by_prec(winner));
        [self.as_is_customary()].into_iter().chain(groupings).chain(by_levels).chain(by_prec).flatten().collect()
    }

    fn lacks_level(&self, token: TerminalId) -> bool {
        self.snapshot.lr_form().token_levels[token].is_none()
    }

    fn tightest(&self) -> usize {
        self.snapshot.syntax.hints.levels.len()
    }

    fn spelling(&self, token: TerminalId) -> &str {
        self.snapshot.grammar().terminals[token].first_use.of(&self.snapshot.text)
    }

    fn line(&self, associativity: Associativity, tokens: &[TerminalId]) -> String {
        let spellings: Vec<&str> = tokens.iter().map(|&token| self.spelling(token)).collect();
        format!("{} {}", associativity.keyword(), spellings.join(" "))
    }

    /// For a level that only ranks. Hand-written files have no `%precedence`, and `%right` shifts on a tie as a parser
    /// would anyway.
    fn ranking_only(&self) -> Associativity {
        if self.snapshot.syntax.profile().precedence == PrecedenceStyle::Declarations {
            Associativity::Unstated
        } else {
            Associativity::Right
        }
    }

    fn ranking(&self, position: usize, tokens: &[TerminalId]) -> Option<Line> {
        (!tokens.is_empty()).then(|| (position, self.line(self.ranking_only(), tokens)))
    }

    fn edits(&self, lines: &[Line]) -> Option<Vec<Edit>> {
        lines.iter().map(|(position, line)| rewrite::add_level(self.snapshot, *position, line)).collect()
    }

    /// For a binary operator: all the operators involved get the levels that they have in most languages.
    fn as_is_customary(&self) -> Option<Cure> {
        let (snapshot, levels) = (self.snapshot, &self.snapshot.syntax.hints.levels);
        let [Symbol::Rule(_), _, .., Symbol::Rule(_)] = snapshot.grammar().body(self.written) else { return None };
        let unranked = self.tokens.iter().copied().chain([self.operator?]).filter(|&token| self.lacks_level(token));
        let mut by_custom: BTreeMap<(usize, bool), Vec<TerminalId>> = BTreeMap::new();
        for token in BTreeSet::from_iter(unranked) {
            by_custom.entry(customary_level(snapshot.terminal_name(token))?).or_default().push(token);
        }
        let ranks: Vec<Option<usize>> = levels
            .iter()
            .map(|level| {
                level.tokens.iter().find_map(|token| Some(customary_level(snapshot.syntax.names.get(token.name))?.0))
            })
            .collect();
        let (mut lines, mut edits) = (Vec::new(), Vec::new());
        for (&(rank, groups_right), tokens) in &by_custom {
            if let Some(same) = ranks.iter().position(|&known| known == Some(rank)) {
                edits.extend(
                    tokens
                        .iter()
                        .map(|&token| Edit::insert(levels[same].span.end(), format!(" {}", self.spelling(token)))),
                );
            } else {
                let position = ranks
                    .iter()
                    .rposition(|known| known.is_some_and(|known| known < rank))
                    .map_or(0, |looser| looser + 1);
                lines.push((
                    position,
                    self.line(if groups_right { Associativity::Right } else { Associativity::Left }, tokens),
                ));
            }
        }
        let title = match (&lines[..], edits.is_empty()) {
            ([], true) => return None,
            ([_] | [_, _], true) => prose!("Add {}", quoted(&lines)),
            _ => prose!(
                "Give {} the usual precedence",
                snapshot.token_list(&by_custom.into_values().flatten().collect::<Vec<_>>(), "and")
            ),
        };
        edits.extend(self.edits(&lines)?);
        Some((title, edits))
    }

    /// For an operator that clashes with itself.
    fn grouping(&self, associativity: Associativity) -> Option<Cure> {
        let operator =
            self.operator.filter(|&operator| self.lacks_level(operator) && self.tokens.contains(&operator))?;
        let lines = [(self.tightest(), self.line(associativity, &[operator]))];
        Some((prose!("Add {}", quoted(&lines)), self.edits(&lines)?))
    }

    /// Ranks the production's last terminal against the other tokens, as for a dangling `else`.
    fn by_levels(&self, winner: Winner) -> Option<Cure> {
        let unranked = self.unranked_tokens();
        let lines: Vec<Line> = match self.snapshot.lr_form().productions[self.production].level {
            Some(own) => vec![self.ranking(own.index() + usize::from(winner == Winner::Shift), &unranked)?],
            None => {
                let operator = self.operator.filter(|operator| !self.tokens.contains(operator))?;
                self.around(winner, |position| self.ranking(position, &[operator]))
            }
        };
        Some((prose!("{}: add {}", self.choice(winner), quoted(&lines)), self.edits(&lines)?))
    }

    /// Gives the production a level of its own, under a new name.
    fn by_prec(&self, winner: Winner) -> Option<Cure> {
        let (snapshot, written) = (self.snapshot, &self.snapshot.grammar().productions[self.written]);
        if self.has_prec || self.tokens.is_empty() {
            return None;
        }
        let stem = snapshot.rule_name(written.rule).to_uppercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let stem = format!("{stem}_{}", if winner == Winner::Shift { "LOW" } else { "HIGH" });
        let mut names = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}_{number}")));
        let name = names.find(|name| snapshot.syntax.names.find(name).is_none())?;
        let mut edits = self.edits(
            &self.around(winner, |position| Some((position, format!("{} {name}", self.ranking_only().keyword())))),
        )?;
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

/// What the new precedence achieves, for the action's title. `None` if it settles nothing or does harm.
pub fn effect(snapshot: &Snapshot, edits: &[Edit]) -> Option<Prose> {
    /// Each try builds the table again, and a list of actions has several.
    const MOST_STATES: usize = 20_000;
    let before = snapshot.checked_table(Patience::Wait)?.ok()?;
    let edited = snapshot.with_text(apply(&snapshot.text, edits));
    if !rewrite::reads_as_well(snapshot, &edited) || !rewrite::has_same_shape(snapshot, &edited) {
        return None;
    } else if before.automaton.size() > MOST_STATES {
        return Some(Prose::default());
    }
    let after = edited.table_for_verdict(before.method, Patience::Wait).ok()?;
    let [old, new] =
        [(snapshot, before), (&edited, after)].map(|(snapshot, table)| Tally::of_table(snapshot, table).total());
    let settled = old.checked_sub(new).filter(|&settled| settled > 0)?;
    // A marker can change how the generator expands the rules, so the productions cannot be compared.
    if snapshot.syntax.profile().precedence == PrecedenceStyle::Markers {
        return Some(prose!(" (settles {})", count(settled, "conflict")));
    }
    let lost = Vec::from_iter(before.reduced_productions().difference(&after.reduced_productions()).copied());
    // A parser already drops the reduction of a conflict. To lose any other production would be new harm.
    if lost.iter().any(|&way| before.clashes().iter().all(|clash| clash.production != way)) {
        return None;
    }
    let loss =
        lost.first().map(|&way| prose!(", but {} is then never reduced", Code(cut(&snapshot.lr_production(way), 50))));
    Some(prose!(" (settles {}{})", count(settled, "conflict"), loss.unwrap_or_default()))
}
