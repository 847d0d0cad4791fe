//! A parser that follows an LR table with its precedence, and at a conflict shifts or else reduces the earlier production.

use super::{Built, Choice, Input, MaybeParser, NoParser, OwnParser, Run, best_start};
use crate::analysis::Sentence;
use crate::analysis::lr::{LrMethod, LrMove, Outcome, Replay, Rival, ShiftReduceParser, StateId, Table, tree_of_moves};
use crate::base::budget::Budget;
use crate::base::index::Id;
use crate::base::prose::{Code, Prose, cut, prose};
use crate::base::text::Span;
use crate::grammar::lr_form::{LevelId, LrProduction};
use crate::real_text::{Limit, Scan};
use crate::snapshot::lr_conflicts::{reduced, reducing};
use crate::snapshot::{Patience, Snapshot};

pub struct TableParser<'a> {
    pub snapshot: &'a Snapshot,
    pub table: &'a Table,
}

/// What the parser does from one start.
pub struct Course {
    pub scan: Scan<()>,
    pub moves: Vec<LrMove>,
    /// The rules left no choice on the way, and each piece of text was one terminal.
    pub is_forced: bool,
    pub has_met_conflict: bool,
    pub is_looping: bool,
}

impl<'a> TableParser<'a> {
    pub fn new(snapshot: &'a Snapshot, method: LrMethod) -> Result<Self, NoParser> {
        let table = snapshot.lr_table(method, Patience::Wait).map_err(|why| NoParser(why.reason(method)))?;
        Ok(Self { snapshot, table })
    }

    /// For a file that has no tool. Without precedence, an LR method only says what to check.
    pub fn of_method(snapshot: &'a Snapshot, is_demanded: bool) -> MaybeParser<'a> {
        let is_wanted = is_demanded || !snapshot.syntax.hints.levels.is_empty();
        match snapshot.method().lr() {
            Some(method) if is_wanted => Ok(Some(Box::new(Self::new(snapshot, method)?))),
            _ => Ok(None),
        }
    }

    pub fn starts(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.table.lr_form.starts).map(StateId::new)
    }

    pub fn follow(&self, start: StateId, input: Input, budget: &mut Budget) -> Result<Course, Limit> {
        let mut parser = ShiftReduceParser::new(self.table, self.snapshot.origins(), start);
        let scan = input.feed(&mut parser, budget)?;
        let is_forced = !parser.has_had_choice && scan.sentence.ties.is_empty();
        let ShiftReduceParser { moves, has_met_conflict, is_looping, .. } = parser;
        Ok(Course { scan, moves, is_forced, has_met_conflict, is_looping })
    }

    /// `explain` words a choice that is not made as in any LR parser.
    pub fn finish(
        &self,
        start: StateId,
        course: Course,
        explain: impl Fn(&Rival) -> Option<Choice>,
        budget: &mut Budget,
    ) -> Run {
        let mut built = Built::default();
        if course.scan.outcome.is_ok() {
            built.derivation = Some(tree_of_moves(&self.table.lr_form, self.snapshot.origins(), &course.moves));
        }
        if course.scan.outcome.is_ok() && !course.is_forced {
            let rivals = Replay::of(self.table, start, &course.moves, &course.scan.sentence, &|_| false).rivals(budget);
            let choice = |rival| explain(rival).unwrap_or_else(|| self.choice(rival, &course.scan.sentence));
            (built.choices, built.is_partial) = (rivals.found.iter().map(choice).collect(), rivals.is_partial);
        }
        let objection =
            course.is_looping.then(|| prose!("It would reduce for ever here, since a rule derives itself."));
        Run { objection, ..Run::of(course.scan.with(built)) }
    }

    fn choice(&self, rival: &Rival, sentence: &Sentence) -> Choice {
        let (snapshot, end) = (self.snapshot, self.table.lr_form.end());
        let said = |message, declaration| Choice { position: rival.position, message, declaration };
        let next = sentence.tokens.get(rival.position).copied().unwrap_or(end);
        let token = if next == end { prose!("the end of input") } else { prose!("{}", Code(snapshot.token(next))) };
        if next != rival.token {
            let other = Code(snapshot.token(rival.token));
            return said(
                prose!("This text may be {token} or {other}. It was taken for {token}; your lexer decides."),
                None,
            );
        }
        let mut settled = self.table.resolutions_in(rival.state).iter().filter(|settled| settled.token == next);
        let deciding = match (rival.taken, rival.other) {
            (None, _) => settled.find(|settled| settled.outcome == Outcome::Error),
            (_, LrMove::Shift(_)) => settled.find(|settled| settled.outcome == Outcome::Reduce),
            (_, LrMove::Reduce(lost)) => {
                settled.find(|settled| settled.outcome == Outcome::Shift && settled.production == lost)
            }
        };
        let levels =
            |way: LrProduction| self.table.lr_form.productions[way].level.zip(self.table.lr_form.token_levels[next]);
        if let Some((settled, (own, tokens))) = deciding.and_then(|it| Some((it, levels(it.production)?))) {
            let (production, ranked) = (reduced(snapshot, settled.production), self.ranked(settled.production, own));
            let line = self.line(tokens);
            let message = match settled.outcome {
                Outcome::Error => prose!("{line} makes {token} an error after {production}."),
                Outcome::Reduce if own == tokens => {
                    prose!("{line} groups to the left, so {production} is reduced before {token}.")
                }
                Outcome::Reduce => {
                    prose!("{ranked} binds tighter than {line}, so {production} is reduced before {token}.")
                }
                _ if own == tokens => prose!("{line} groups to the right, so {token} is shifted after {production}."),
                _ => prose!("{line} binds tighter than {ranked}, so {token} is shifted after {production}."),
            };
            return said(message, Some(snapshot.syntax.hints.levels[own.max(tokens)].span));
        }
        let message = match (rival.taken, rival.other) {
            (Some(LrMove::Reduce(first)), LrMove::Reduce(second)) => prose!(
                "No declaration decides, so by default the parser takes the earlier production: it will {} and not {}.",
                reducing(snapshot, first),
                reducing(snapshot, second)
            ),
            (None, LrMove::Reduce(lost)) => {
                prose!(
                    "No declaration decides, so by default the parser stops, and does not {}.",
                    reducing(snapshot, lost)
                )
            }
            (_, LrMove::Reduce(lost)) => prose!(
                "No declaration decides, so by default the parser shifts {token}, and does not {}.",
                reducing(snapshot, lost)
            ),
            (_, LrMove::Shift(_)) => prose!("The parser does not shift {token} here."),
        };
        let lost = if let LrMove::Reduce(lost) = rival.other { Some(snapshot.lr_span(lost)) } else { None };
        said(message, lost)
    }

    fn line(&self, level: LevelId) -> Code<String> {
        let written = self.snapshot.syntax.hints.levels[level].span.of(&self.snapshot.text);
        Code(cut(&Vec::from_iter(written.split_whitespace().take(20)).join(" "), 40).into_owned())
    }

    /// The level of a production, with the `%prec` that gives it.
    fn ranked(&self, production: LrProduction, level: LevelId) -> Prose {
        let snapshot = self.snapshot;
        let written = snapshot.origins().written[production];
        let alternative = written.and_then(|written| snapshot.grammar().productions[written].alternative);
        match alternative.and_then(|id| snapshot.syntax.hints.of_alternative(id)?.precedence) {
            Some(token) => {
                prose!("{}, by {},", self.line(level), Code(format!("%prec {}", token.span.of(&snapshot.text))))
            }
            None => prose!("{}", self.line(level)),
        }
    }
}

impl OwnParser for TableParser<'_> {
    fn name(&self) -> String {
        self.table.method.name().into()
    }

    fn title(&self) -> String {
        format!("The {} parser", self.table.method.title())
    }

    fn run(&self, input: Input, budget: &mut Budget) -> Result<Run, Limit> {
        best_start(self.starts(), |start| {
            let course = self.follow(start, input, budget)?;
            Ok(self.finish(start, course, |_| None, budget))
        })
    }

    fn blame(&self, input: Input, derived: &Sentence, _: &[Span], budget: &mut Budget) -> Option<Choice> {
        self.starts().find_map(|start| {
            let moves = self.follow(start, input, budget).ok()?.moves;
            let rival = Replay::of(self.table, start, &moves, derived, &|_| false).last_chance(budget)?;
            Some(self.choice(&rival, derived))
        })
    }
}
