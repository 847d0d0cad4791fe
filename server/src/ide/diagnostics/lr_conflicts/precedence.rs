//! The ways to settle an LR conflict with precedence lines and `%prec`.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::index::Id;
use crate::base::prose::{Code, Prose, cut, list, prose};
use crate::base::text::Edit;
use crate::grammar::lr_form::LrProduction;
use crate::grammar::{ProductionId, RuleId, Symbol, TerminalId};
use crate::rewrite::{self, customary_level};
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::{LrConflict, LrConflictKind};
use crate::syntax::{Associativity, Mention, NameId};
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
        // One level for the production would put all its operators on that.
        _ if rule_of_operators(snapshot, conflict).is_some() => Vec::new(),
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

    fn ranking(&self, position: usize, tokens: &[TerminalId]) -> Option<Line> {
        (!tokens.is_empty()).then(|| (position, self.line(self.snapshot.tool().ranking_only(), tokens)))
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
        let ranks = self.customary_ranks();
        let (mut lines, mut edits) = (Vec::new(), Vec::new());
        for (&(rank, groups_right), tokens) in &by_custom {
            if let Some(same) = ranks.iter().position(|&known| known == Some(rank)) {
                edits.extend(
                    tokens
                        .iter()
                        .map(|&token| Edit::insert(levels[same].span.end(), format!(" {}", self.spelling(token)))),
                );
            } else {
                lines.push((
                    customary_position(&ranks, rank)?,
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

    /// By level: where its operators stand in most languages. A postfix `?` is not the conditional, so only those count
    /// that stand between two operands.
    fn customary_ranks(&self) -> Vec<Option<usize>> {
        let (syntax, grammar) = (&self.snapshot.syntax, self.snapshot.grammar());
        let infix = |way| {
            if let [Symbol::Rule(_), Symbol::Terminal(operator), .., Symbol::Rule(_)] = grammar.body(way) {
                grammar.terminals[*operator].name
            } else {
                None
            }
        };
        let infixes: BTreeSet<NameId> = grammar.all_productions().filter_map(infix).collect();
        let rank = |token: &Mention| Some(customary_level(syntax.names.get(*infixes.get(&token.name)?))?.0);
        syntax.hints.levels.iter().map(|level| level.tokens.iter().find_map(rank)).collect()
    }

    /// For an operator that clashes with itself.
    fn grouping(&self, associativity: Associativity) -> Option<Cure> {
        let operator =
            self.operator.filter(|&operator| self.lacks_level(operator) && self.tokens.contains(&operator))?;
        let customary = customary_level(self.snapshot.terminal_name(operator))
            .and_then(|(rank, _)| customary_position(&self.customary_ranks(), rank));
        let lines = [(customary.unwrap_or(self.tightest()), self.line(associativity, &[operator]))];
        let place = if customary.is_none() && self.tightest() > 0 { " as the tightest level" } else { "" };
        Some((prose!("Add {}{place}", quoted(&lines)), self.edits(&lines)?))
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
        let mut edits = self.edits(&self.around(winner, |position| {
            Some((position, format!("{} {name}", self.snapshot.tool().ranking_only().keyword())))
        }))?;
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

/// Right above the levels that are looser by custom. `None` if the file's own order is another.
fn customary_position(ranks: &[Option<usize>], rank: usize) -> Option<usize> {
    let position =
        ranks.iter().rposition(|known| known.is_some_and(|known| known < rank)).map_or(0, |looser| looser + 1);
    ranks[..position].iter().flatten().all(|&known| known <= rank).then_some(position)
}

/// In `e: e op e`, the rule that stands for several operators. The production has no terminal, and so no level.
pub fn rule_of_operators(snapshot: &Snapshot, conflict: &LrConflict) -> Option<RuleId> {
    let grammar = snapshot.grammar();
    let &[Symbol::Rule(_), Symbol::Rule(rule), Symbol::Rule(_)] = grammar.body(conflict.written(snapshot)?) else {
        return None;
    };
    let is_operator = |way| matches!(grammar.body(way), [Symbol::Terminal(_)]);
    (grammar.is_written(rule)
        && grammar.productions_of(rule).len() > 1
        && grammar.productions_of(rule).all(is_operator))
    .then_some(rule)
}

fn quoted(lines: &[Line]) -> Prose {
    list(lines.iter().map(|(_, line)| cut(line, 40)), "and")
}
