//! What is said of tokens that the generator refuses, with a text, a place, and the cures.

use super::company::{Meeting, meeting};
use super::judge::Counting;
use super::{Judge, Tokenizer};
use crate::analysis::lr::StateId;
use crate::base::bits;
use crate::base::codes::DiagnosticCode::{
    EmptyToken, InconsistentSkip, InvalidDeclaration, OverlappingTokens, ShadowedToken,
};
use crate::base::codes::Severity;
use crate::base::index::Id;
use crate::base::limits;
use crate::base::prose::{Code, Prose, list, prose};
use crate::base::text::{Edit, Span};
use crate::grammar::TerminalId;
use crate::syntax::formats::lezer::string_value;
use crate::syntax::formats::lezer::written::{Home, Kind, ValuePart};
use crate::syntax::{Cure, Note};
use crate::tools::lezer::checks::TermId;
use crate::tools::lezer::cures::add_to_tokens;

/// In quotes, so that white space shows.
fn shown(text: &str) -> Code<String> {
    Code(format!("{text:?}"))
}

fn is_word(text: &str) -> bool {
    text.chars().all(|c| c.is_alphabetic() || c == '_')
}

impl Judge<'_> {
    fn name(&self, term: TermId) -> Code<&str> {
        Code(&self.terms.all[term].spelling)
    }

    fn meeting(&self, sides: [&[usize]; 2], skips_one: impl Fn(StateId) -> bool) -> Option<Meeting> {
        meeting(self.table, self.marks, sides, skips_one).or_else(|| {
            let mut budget = self.snapshot.shared_budget(limits::TOKEN_CHECK_STEPS / super::MOST_NOTES);
            let mut pairs = sides[0].iter().flat_map(|&one| sides[1].iter().map(move |&other| [one, other]));
            pairs.find_map(|tokens| self.company.meeting_of_reductions(self.table, tokens, &mut budget).ok()?)
        })
    }

    /// Adds where both are expected.
    fn with_meeting(&self, mut note: Note, terms: [TermId; 2]) -> Note {
        let (snapshot, lr_form) = (self.snapshot, &self.table.lr_form);
        let skips_one = |state: StateId| {
            bits::members(self.skips.of_states.row(state.index()))
                .any(|skip| terms.iter().any(|&term| self.is_skipped(term, skip, Counting::All)))
        };
        let Some((state, items)) = self.meeting(terms.map(|term| self.terminals(term, Counting::All)), skips_one)
        else {
            return note;
        };
        let kernel = self.table.automaton.kernel(state).first().copied().filter(|&item| lr_form.dot(item) > 0);
        let place = kernel.map_or(prose!("at the start"), |item| prose!("at {}", Code(snapshot.brief_item(item))));
        note.message = prose!("{} Both are expected {place}.", note.message);
        for (term, item) in terms.into_iter().zip(items) {
            note = match item {
                Some(item) if lr_form.after_dot(item).is_some() => {
                    note.see(snapshot.item_span(item), prose!("{} is expected here.", self.name(term)))
                }
                Some(item) => note
                    .see(snapshot.lr_span(lr_form.production_of(item)), prose!("{} can follow this.", self.name(term))),
                None => note.see(self.terms.all[term].place, prose!("{} is skipped there.", self.name(term))),
            };
        }
        note
    }

    pub(super) fn tell_empty(&mut self, term: TermId) {
        let message = prose!(
            "{} can match the empty text, which no token may. Make it optional in the rules that use it.",
            self.name(term)
        );
        self.notes.push(Note::new(EmptyToken, self.terms.all[term].place, message));
    }

    pub(super) fn tell_overlap(&mut self, tokenizer: &Tokenizer, one: usize, other: usize) {
        let (overlaps, term) = (&tokenizer.overlaps, |token: usize| tokenizer.terms[token]);
        // The one that should most likely win comes first: the narrower, or else the longer.
        let is_first = if overlaps.have_same_text(one, other) {
            !overlaps.covers(one, other)
        } else {
            !overlaps.starts(one, other)
        };
        let (first, second) = if is_first { (one, other) } else { (other, one) };
        let (a, b) = (self.name(term(first)), self.name(term(second)));
        let overlap = match (overlaps.same_text(first, second), overlaps.longer_text(second, first)) {
            (Some(text), _) => prose!("{a} and {b} both match {}", shown(&text)),
            (_, Some((start, whole))) => {
                prose!("{a} matches {}, and {b} matches its start, {}", shown(&whole), shown(&start))
            }
            _ => prose!("{a} and {b} overlap"),
        };
        let mut note = Note::new(
            OverlappingTokens,
            self.terms.all[term(first)].place,
            prose!("{overlap}, and nothing says which wins."),
        );
        let keyword = self.as_keyword(tokenizer, first, second);
        let ranked = [(first, second), (second, first)].map(|(high, low)| {
            let line = format!("@precedence {{ {}, {} }}", self.name(term(high)).0, self.name(term(low)).0);
            let block = if let Home::Local(group) = tokenizer.home {
                Some(self.tree.tokens.local_groups[group].block)
            } else {
                self.tree.written.token_block
            };
            (
                prose!("Let {} win: add {}", self.name(term(high)), Code(&line)),
                vec![add_to_tokens(&self.snapshot.text, block, &line)],
            )
        });
        note = note.cures(keyword).cures(ranked);
        self.notes.push(if tokenizer.home == Home::Main {
            self.with_meeting(note, [term(first), term(second)])
        } else {
            note
        });
    }

    /// For a literal that the other token matches too: `@specialize` in place of each use.
    fn as_keyword(&self, tokenizer: &Tokenizer, literal: usize, word: usize) -> Option<Cure> {
        let (keyword, base) = (&self.terms.all[tokenizer.terms[literal]], &self.terms.all[tokenizer.terms[word]]);
        let (text, value) = (&self.snapshot.text, keyword.value.as_ref()?);
        let written = &self.tree.written;
        let declared = written.literals.iter().find(|(span, _)| string_value(span.of(text)) == *value);
        // The argument of a template may also be wanted as a plain string.
        let is_argument = |span: &Span| text[..span.start()].trim_end().ends_with(['<', ',']);
        if !tokenizer.overlaps.covers(word, literal) || base.rule.is_none() || keyword.uses.iter().any(is_argument) {
            return None;
        }
        let properties = declared.map_or(String::new(), |&(literal, properties)| {
            let properties = properties.of(&written.properties);
            let inside = properties.last().and_then(|last| {
                let end = last.value.last().map_or(last.name, ValuePart::span).end();
                Some(text[literal.end()..end + text[end..].find(']')?].split_once('[')?.1)
            });
            let has_name = properties.iter().any(|property| property.name.of(text) == "@name");
            let name = format!("@name={}", keyword.spelling);
            format!("[{}]", Vec::from_iter((!has_name).then_some(name.as_str()).into_iter().chain(inside)).join(", "))
        });
        // It is no token of its own any more, and the generator would warn of its rank.
        let ranks = written.token_precedences.iter().flat_map(|list| list.items.windows(2).enumerate()).filter_map(
            |(position, pair)| {
                let is_it = |side: usize| matches!(&pair[side].kind, Kind::Literal(own) if own == value);
                match position {
                    0 if is_it(0) => Some(Span::new(pair[0].span.start(), pair[1].span.start())),
                    _ => is_it(1).then(|| Span::new(pair[0].span.end(), pair[1].span.end())),
                }
            },
        );
        let ranks = Vec::from_iter(ranks.map(|span| Edit::replace(span, "")));
        let written = format!("@specialize{properties}<{}, {}>", base.spelling, keyword.spelling);
        let mut edits = Vec::from_iter(keyword.uses.iter().map(|&span| Edit::replace(span, &written)).chain(ranks));
        edits.sort_by_key(|edit| edit.span);
        edits.dedup();
        Some((prose!("Make it a keyword: {}", Code(written)), edits))
    }

    pub(super) fn is_keyword(&self, term: TermId) -> bool {
        self.only_text(term).is_some_and(|text| text.len() > 1 && is_word(text))
    }

    /// Of a literal, or of a token that is just one.
    fn only_text(&self, term: TermId) -> Option<&str> {
        let term = &self.terms.all[term];
        let Some(rule) = self.tree.written.tokens.iter().find(|token| Some(token.head.name) == term.rule) else {
            return term.value.as_deref();
        };
        let [(_, way)] = rule.body.as_deref()? else { return None };
        if let [only] = &way[..]
            && let Kind::Literal(value) = &only.kind
        {
            Some(value)
        } else {
            None
        }
    }

    /// The generator takes these without a word. Says whether there is anything to tell.
    pub(super) fn tell_shadowed(&mut self, tokenizer: &Tokenizer, high: usize, low: usize) -> bool {
        let (overlaps, winner, loser) = (&tokenizer.overlaps, tokenizer.terms[high], tokenizer.terms[low]);
        let (a, b) = (self.name(winner), self.name(loser));
        // To rank a token above what is skipped is how a grammar keeps the white space within it.
        if (0..self.usage.skipped.len()).any(|skip| self.is_skipped(loser, skip, Counting::All)) {
            return false;
        }
        let note = if overlaps.covers(high, low) {
            let text = shown(&overlaps.same_text(high, low).unwrap_or_default());
            Note::new(
                ShadowedToken,
                self.terms.all[loser].place,
                prose!(
                    "{b} never wins where {a} is expected too: that has precedence, and matches all its texts, such as {text}."
                ),
            )
        } else {
            let Some((start, whole)) = overlaps.longer_text(high, low).filter(|(_, whole)| is_word(whole)) else {
                return false;
            };
            let message = prose!(
                "{a} has precedence over {b}, so it takes the start of a longer name: {} is read as {} and {}.",
                shown(&whole),
                shown(&start),
                shown(&whole[start.len()..])
            );
            Note::new(ShadowedToken, self.terms.all[winner].place, message).cures(self.as_keyword(tokenizer, high, low))
        };
        self.notes.push(self.with_meeting(note, [winner, loser]).with_severity(Severity::Information));
        true
    }

    pub(super) fn tell_declared_conflict(&mut self, a: TermId, b: TermId) {
        let message = prose!("A {} says that {} and {} must not meet.", Code("@conflict"), self.name(a), self.name(b));
        self.notes.push(self.with_meeting(Note::new(OverlappingTokens, self.terms.all[a].place, message), [a, b]));
    }

    pub(super) fn tell_cycle(&mut self, cycle: &[TermId], implied: Option<(TermId, TermId)>) {
        let lists = self.tree.written.token_precedences.iter().zip(&self.terms.precedences);
        let items = lists
            .flat_map(|(list, terms)| list.items.iter().zip(terms))
            .filter(|(_, terms)| terms.iter().any(|term| cycle.contains(term)));
        let places = Vec::from_iter(items.map(|(item, _)| item.span).take(super::MOST_NOTES));
        let why = implied.map_or(Prose::default(), |(shorter, longer)| {
            prose!(" {} comes before {} unasked, since it is longer.", self.name(longer), self.name(shorter))
        });
        let message = prose!(
            "The precedence of {} goes in a circle.{why}",
            list(cycle.iter().map(|&term| self.name(term).0), "and")
        );
        let Some((&last, others)) = places.split_last() else { return };
        self.notes.push(others.iter().fold(Note::new(InvalidDeclaration, last, message), |note, &place| {
            note.see(place, prose!("This is part of the circle."))
        }));
    }

    fn use_of(&self, terminals: &[usize], is_meant: impl Fn(usize) -> bool) -> Option<Span> {
        let skips_it = |state: StateId| bits::members(self.skips.of_states.row(state.index())).any(&is_meant);
        Some(self.snapshot.item_span(meeting(self.table, self.marks, [terminals, &[]], skips_it)?.1[0]?))
    }

    pub(super) fn tell_skipped_and_used(&mut self, term: TermId, skip: usize) {
        let place = self.use_of(&self.usage.own[term], |own| own == skip).unwrap_or(self.terms.all[term].place);
        let message = prose!(
            "{} is skipped here, so the rule cannot use it. A rule under {} could.",
            self.name(term),
            Code("@skip {} { … }")
        );
        self.notes.push(Note::new(InconsistentSkip, place, message));
    }

    /// `other` is a terminal, or `None` for what is skipped.
    pub(super) fn tell_local_beside(&mut self, term: TermId, other: Option<usize>) {
        let own = &self.usage.all[term];
        let (place, company) = match other {
            Some(other) => {
                let item = self.meeting([own, &[other]], |_| false).and_then(|(_, [own, _])| own);
                (
                    item.map(|item| self.snapshot.item_span(item)),
                    prose!("{} is expected too", Code(self.snapshot.token(TerminalId::new(other)))),
                )
            }
            None => (
                self.use_of(own, |skip| !self.usage.skipped[skip].is_empty()),
                prose!("tokens are skipped. Put the rule under {}", Code("@skip {} { … }")),
            ),
        };
        let message = prose!(
            "{} is a local token, which can be expected only with those of its own group. Here {company}.",
            self.name(term)
        );
        self.notes.push(Note::new(OverlappingTokens, place.unwrap_or(self.terms.all[term].place), message));
    }
}
