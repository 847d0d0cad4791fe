//! Why Lezer's parser goes one way where the rules allow another.

use super::LezerParser;
use super::derivation::Followed;
use super::stacks::Victory;
use crate::analysis::Sentence;
use crate::analysis::lr::{Action, LrMove, MarkerOutcome, MarkerUse, Rival, StateId};
use crate::base::index::Id;
use crate::base::prose::{Code, Prose, cut, prose};
use crate::base::text::Span;
use crate::grammar::lr_form::{LrForm, LrProduction};
use crate::real_text::{Defeat, Lexeme};
use crate::snapshot::lr_conflicts::reduced;
use crate::syntax::formats::lezer::PrecedenceKind;
use crate::syntax::{MarkerId, NameId};
use crate::tools::parsing::Choice;

/// A message, and the declaration that it is about.
type Reason = (Prose, Option<Span>);

pub fn strayed() -> Prose {
    prose!(
        "Lezer's generator has merged or dropped a part of the automaton, and here its parser does what the rules do not say."
    )
}

fn production_of(made: LrMove) -> Option<LrProduction> {
    if let LrMove::Reduce(production) = made { Some(production) } else { None }
}

impl LezerParser<'_> {
    pub(super) fn choice(&self, followed: &Followed, rival: &Rival, has_given_up_way: bool) -> Choice {
        let reason =
            followed.states.get(rival.step).and_then(|&state| self.reason(followed, rival, state, has_given_up_way));
        let (message, declaration) = reason.unwrap_or_else(|| (strayed(), None));
        Choice { position: rival.position, message, declaration }
    }

    fn reason(&self, followed: &Followed, rival: &Rival, state: StateId, has_given_up_way: bool) -> Option<Reason> {
        let (snapshot, table, other) = (self.snapshot(), &self.table, production_of(rival.other));
        let is_other = |action: &Action| match *action {
            Action::Reduce(production) => other == Some(production),
            _ => other.is_none(),
        };
        let taken = rival.taken.and_then(production_of);
        if !table.unsettled_actions(state, rival.token).any(|action| is_other(&action)) {
            return self.cut(followed, rival);
        } else if let Some(top) = other.filter(|&way| self.marks.is_top[table.lr_form.productions[way].head]) {
            let (top, taken) = (reduced(snapshot, top), reduced(snapshot, taken?));
            return Some((
                prose!(
                    "A {} ends only where nothing else can be done, so {taken} is reduced, and not {top}.",
                    Code("@top")
                ),
                None,
            ));
        } else if let Some((one, other)) =
            taken.zip(other).filter(|&(one, other)| self.machine.shapes[one] == self.machine.shapes[other])
        {
            let message = prose!("{} fits in two ways, which make the same node.", reduced(snapshot, one));
            return Some((message, Some(snapshot.lr_span(other))));
        } else if table.actions(state, rival.token).iter().any(is_other) {
            return self.fork(followed, rival, has_given_up_way);
        }
        let token = Code(snapshot.token(rival.token));
        let settles = |used: &&MarkerUse| {
            used.token == rival.token
                && match (used.verdict, other) {
                    (MarkerOutcome::WinsOver(lost), _) => {
                        lost == other && (rival.taken.is_none() || taken == Some(used.production))
                    }
                    (MarkerOutcome::LosesToShift, Some(other)) => used.production == other && taken.is_none(),
                    _ => false,
                }
        };
        let Some(used) = table.marker_uses().iter().find(settles) else {
            let message = prose!("Lezer's loops take all that they can, so the one before {token} is not ended early.");
            return Some((message, None));
        };
        let production = reduced(snapshot, used.production);
        let outcome = match used.verdict {
            MarkerOutcome::WinsOver(Some(lost)) => {
                prose!("{production} is reduced, and not {}", reduced(snapshot, lost))
            }
            MarkerOutcome::WinsOver(None) => prose!("{production} is reduced before {token}"),
            _ => prose!("{token} is shifted after {production}"),
        };
        Some(self.by_marker(used.marker, used.production, other, outcome))
    }

    fn marker(&self, marker: MarkerId) -> (Code<&str>, Span) {
        let span = self.tree.markers[marker].span;
        (Code(span.of(&self.snapshot().text)), span)
    }

    /// A marker wins by its place in `@precedence`, or against its own name by how that groups.
    fn by_marker(
        &self,
        marker: MarkerId,
        production: LrProduction,
        lost: Option<LrProduction>,
        outcome: Prose,
    ) -> Reason {
        let (tree, (written, span)) = (self.tree, self.marker(marker));
        let name = tree.markers[marker].name.name;
        let Some(declared) = tree.declaration_of(name).map(|position| tree.precedences[position]) else {
            return (prose!("By {written}, {outcome}."), Some(span));
        };
        let end = self.table.lr_form.productions[production].last;
        let has_name = |name: NameId| self.marks.at(end).iter().any(|mark| tree.markers[mark.marker].name.name == name);
        let groups_right = declared.kind == PrecedenceKind::Right && lost == Some(production) && has_name(name);
        let entry = Code(declared.span.of(&self.snapshot().text));
        let message = if groups_right {
            prose!("{written} groups to the right, as {entry} says, so {outcome}.")
        } else {
            prose!("{written} decides, by {entry} in {}, so {outcome}.", Code("@precedence"))
        };
        (message, Some(declared.span))
    }

    /// The latest token before the rival at which a cut has dropped productions.
    fn cut(&self, followed: &Followed, rival: &Rival) -> Option<Reason> {
        let (table, lr_form) = (&self.table, &*self.table.lr_form);
        let earlier = followed.moves.iter().zip(&followed.states).take(rival.step).rev();
        let used = earlier
            .filter_map(|(&made, &state)| if let LrMove::Shift(token) = made { Some((token, state)) } else { None })
            .find_map(|(token, state)| {
                let mut cuts = table
                    .marker_uses()
                    .iter()
                    .filter(|it| it.verdict == MarkerOutcome::CutOff && it.token == token)
                    .peekable();
                cuts.peek()?;
                let (items, kept) = (
                    table.items(state),
                    Vec::from_iter(table.automaton.items_before(lr_form, state, LrForm::symbol(token))),
                );
                let shifts = |item| lr_form.after_dot(item).is_some_and(|next| next.index() == token.index());
                cuts.find(|used| {
                    items
                        .iter()
                        .any(|&it| lr_form.production_of(it) == used.production && shifts(it) && !kept.contains(&it))
                })
            })?;
        let (snapshot, (written, span)) = (self.snapshot(), self.marker(used.marker));
        let (token, dropped) = (Code(snapshot.token(used.token)), reduced(snapshot, used.production));
        Some((prose!("{written} is a {}, so at {token} the parser has dropped {dropped}.", Code("@cut")), Some(span)))
    }

    fn fork(&self, followed: &Followed, rival: &Rival, has_given_up_way: bool) -> Option<Reason> {
        let snapshot = self.snapshot();
        let ways = [rival.taken.and_then(production_of), production_of(rival.other)];
        let allows = |used: &&MarkerUse| match used.verdict {
            MarkerOutcome::Forks(other) => {
                used.token == rival.token && ways.contains(&other) && ways.contains(&Some(used.production))
            }
            _ => false,
        };
        let is_extended = followed.sentence.ties.binary_search_by_key(&rival.position, |&(at, _)| at).is_ok();
        let (cause, place) = match self.table.marker_uses().iter().find(allows).map(|used| self.marker(used.marker)) {
            Some((written, span)) => (written, Some(span)),
            None if is_extended => (Code("@extend"), None),
            None => return None,
        };
        let later = &followed.victories[followed.victories.partition_point(|&(step, _)| step <= rival.step)..];
        let (outcome, place) = match later.first().map(|&(_, victory)| victory) {
            Some(Victory::DynamicPrecedence(Some(production))) => {
                let head = self.table.lr_form.productions[production].head;
                let written = format!("@dynamicPrecedence={}", self.machine.details.nodes[head].dynamic_precedence);
                (
                    prose!("{} on {} picks this one", Code(written), Code(snapshot.lr_name(head))),
                    Some(snapshot.lr_span(production)),
                )
            }
            Some(Victory::MoreNodes) => (
                prose!(
                    "with no {} to decide, it keeps the one that has lately made more nodes",
                    Code("@dynamicPrecedence")
                ),
                place,
            ),
            Some(_) => {
                (prose!("with no {} to decide, the order of its stacks does", Code("@dynamicPrecedence")), place)
            }
            None if has_given_up_way => {
                (prose!("it gives up the other one, since it keeps only a few ways, and none for long"), place)
            }
            None => (prose!("the other one ends later, at a precedence or a token"), place),
        };
        Some((prose!("{cause} lets the parser go both ways, and {outcome}."), place))
    }

    /// The first token of the rules' sentence that the tokenizer has read otherwise.
    pub(super) fn other_token(
        &self,
        text: &str,
        lexemes: &[Lexeme],
        derived: &Sentence,
        spans: &[Span],
    ) -> Option<Choice> {
        let (snapshot, grammar) = (self.snapshot(), self.snapshot().grammar());
        spans.iter().enumerate().find_map(|(position, span)| {
            let names = Vec::from_iter(derived.readings(position, grammar.end()).filter_map(|it| grammar.terminals[it].name));
            let read = lexemes.get(lexemes.partition_point(|read| read.span.end() <= span.start()))?;
            let is_same = |name: NameId| names.contains(&name);
            let mut tied = read.losers.iter().filter(|loser| loser.defeat == Defeat::Tied).map(|loser| loser.name);
            if read.span == *span && !read.is_skipped && (read.name.is_some_and(is_same) || tied.any(is_same)) {
                return None;
            }
            let wanted = self.machine.vocabulary.usage.by_name.get(names.first()?).map(|&(term, _)| term);
            let term_of = |name: NameId| self.machine.vocabulary.usage.by_name.get(&name).map(|&(term, _)| term);
            let defeat = read.losers.iter().find(|loser| term_of(loser.name) == wanted).map(|loser| loser.defeat);
            let (winner, loser) = (Code(snapshot.syntax.names.get(read.name?)), Code(snapshot.syntax.names.get(names[0])));
            let (written, mut declaration) = (Code(cut(read.span.of(text), 40)), None);
            let message = match defeat.filter(|_| read.span.start() == span.start()) {
                Some(Defeat::Outranked) => {
                    let lists = self.machine.vocabulary.terms.precedences.iter().zip(&self.tree.written.token_precedences);
                    let mut naming = lists.filter(|(terms, _)| terms.iter().flatten().any(|&term| Some(term) == term_of(read.name.unwrap_or_default())));
                    declaration = naming.next().and_then(|(_, list)| list.items.iter().map(|item| item.span).reduce(Span::cover));
                    prose!("The tokens' {} puts {winner} before {loser}, so {written} is read as {winner}, even where only {loser} fits.", Code("@precedence"))
                }
                Some(Defeat::Shorter) => prose!("The tokenizer takes the longest match, {written} as {winner}, even where only {loser} fits."),
                _ => prose!("The tokenizer reads {written} as {winner}, where the rules need {loser}."),
            };
            Some(Choice { position, message, declaration })
        })
    }
}
