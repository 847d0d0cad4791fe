//! Looks for a sentence that one grammar derives and the other does not.
//!
//! Listing all short sentences finds a shortest, but in a real language a slip shows only deep in a program. So
//! every production is also tried in every place that uses its rule, and then random sentences are.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Side;
use crate::analysis::language::earley::Chart;
use crate::analysis::language::shortest::NEVER;
use crate::analysis::{Analysis, Cover, Stop};
use crate::base::budget::{Budget, Exhausted};
use crate::base::limits;
use crate::base::random::Choose;
use crate::grammar::{ProductionId, RuleId, Slot, Symbol, TerminalId};

type Sentence = Vec<TerminalId>;

/// How far a search went.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// All sentences shorter than this were compared.
    pub complete_below: usize,
    /// Both languages are finite, and were compared whole.
    pub is_exhaustive: bool,
    pub longer_sentences: usize,
}

/// For each side, a shortest sentence that only it has, if the lists show one.
pub fn short_differences(sides: [Side; 2], steps: usize) -> ([Option<Sentence>; 2], Effort) {
    const MOST_TOKENS: usize = 30;
    let lists =
        sides.map(|side| side.analysis.generate(limits::COMPARED_SENTENCES, MOST_TOKENS, &mut Budget::new(steps)));
    // A spelt end of input makes a sentence one longer in the list than it is.
    let complete_below = |side: usize| {
        let (grammar, (sentences, stop)) = (&sides[side].analysis.grammar, &lists[side]);
        let spells_end = usize::from(grammar.symbols.contains(&Symbol::Terminal(grammar.end())));
        match stop {
            Stop::Complete => usize::MAX,
            Stop::Length => MOST_TOKENS + 1 - spells_end,
            Stop::Count | Stop::Budget => sentences.last().map_or(0, Vec::len).saturating_sub(spells_end),
        }
    };
    let below = complete_below(0).min(complete_below(1));
    let shared = |side: usize, sentence: &Sentence| -> Vec<usize> {
        sides[side].analysis.grammar.without_end(sentence).iter().map(|&token| sides[side].tokens[token]).collect()
    };
    let sets: [BTreeSet<Vec<usize>>; 2] =
        [0, 1].map(|side| lists[side].0.iter().map(|sentence| shared(side, sentence)).collect());
    let only_in = |side: usize| {
        let is_missing = |sentence: &&Sentence| {
            let tokens = shared(side, sentence);
            tokens.len() < complete_below(1 - side) && !sets[1 - side].contains(&tokens)
        };
        lists[side].0.iter().find(is_missing).cloned()
    };
    (
        [only_in(0), only_in(1)],
        Effort { complete_below: below, is_exhaustive: below == usize::MAX, longer_sentences: 0 },
    )
}

/// Makes sentences of one grammar, and tries them on the other.
pub struct Direction<'a> {
    source: &'a Analysis,
    judge: &'a Analysis,
    /// By terminal of the source: the judge's terminal of that name.
    translation: Vec<Option<TerminalId>>,
    cover: Cover<'a>,
    random: fastrand::Rng,
    /// The sentences that the judge has accepted.
    pub accepted: BTreeSet<Sentence>,
}

impl<'a> Direction<'a> {
    pub fn new(source: Side<'a>, judge: Side<'a>) -> Self {
        let theirs: FxHashMap<usize, TerminalId> =
            judge.tokens.iter().copied().zip(judge.analysis.grammar.all_terminals()).collect();
        Self {
            source: source.analysis,
            judge: judge.analysis,
            translation: source.tokens.iter().map(|token| theirs.get(token).copied()).collect(),
            cover: Cover::new(source.analysis),
            random: fastrand::Rng::with_seed(0),
            accepted: BTreeSet::new(),
        }
    }

    /// The sentence in the judge's terminals, as far as it has them.
    pub fn translated(&self, sentence: &[TerminalId]) -> Sentence {
        self.source.grammar.without_end(sentence).iter().map_while(|&token| self.translation[token]).collect()
    }

    /// Tries each production of the rules that `is_wanted`, and each production of any rule in each place of theirs.
    pub fn in_every_place(&mut self, is_wanted: impl Fn(RuleId) -> bool, budget: &mut Budget) -> Option<Sentence> {
        let grammar = &self.source.grammar;
        let wanted = || grammar.all_productions().filter(|&way| is_wanted(grammar.productions[way].rule));
        let mut making = Budget::new(limits::COMPARE_COVER_STEPS);
        let alone: Vec<Sentence> = wanted().filter_map(|way| self.cover.sentence_with(way, &mut making)).collect();
        if let Some(witness) = self.shortest_rejected(alone, budget) {
            return Some(witness);
        }
        let is_near =
            |slot: &Slot| is_wanted(grammar.rule_at(*slot)) || grammar.symbols[*slot].rule().is_some_and(&is_wanted);
        let pairs = grammar.all_uses().iter().copied().filter(is_near).flat_map(|slot| {
            grammar.symbols[slot]
                .rule()
                .into_iter()
                .flat_map(|rule| grammar.productions_of(rule))
                .map(move |way| (slot, way))
        });
        let mut placed = Vec::new();
        for (slot, way) in pairs {
            if making.spend(10 + grammar.body(way).len() + grammar.after(slot).len()).is_err() {
                break;
            }
            let mut tokens = Vec::new();
            let symbols = [grammar.body(way), grammar.after(slot).of(&grammar.symbols)].concat();
            if self.source.write_shortest(&symbols, &mut tokens, &mut making).is_ok() {
                placed.extend(self.cover.sentence_around(
                    grammar.rule_at(slot),
                    grammar.before(slot),
                    &tokens,
                    &mut making,
                ));
            }
        }
        self.shortest_rejected(placed, budget)
    }

    /// Random sentences through the rules that `is_wanted`, with more random choices in each batch.
    pub fn at_random(&mut self, is_wanted: impl Fn(RuleId) -> bool, budget: &mut Budget) -> Option<Sentence> {
        const BATCH: usize = 200;
        const MOST_BATCHES: usize = 24;
        let grammar = &self.source.grammar;
        let ways: Vec<ProductionId> = grammar
            .all_productions()
            .filter(|&way| {
                let rule = grammar.productions[way].rule;
                is_wanted(rule) && self.cover.reaches(rule) && self.is_productive(way)
            })
            .collect();
        for batch in 0..MOST_BATCHES {
            budget.spend(1).ok()?;
            let sentences = (0..BATCH).filter_map(|_| {
                let way = *self.random.one_of(&ways)?;
                self.random_sentence(way, 2 + 2 * batch, budget).ok()?
            });
            let sentences = sentences.collect();
            if let Some(witness) = self.shortest_rejected(sentences, budget) {
                return Some(witness);
            }
        }
        None
    }

    fn is_productive(&self, way: ProductionId) -> bool {
        self.source.shortest().rest(self.source.grammar.slots(way)) != NEVER
    }

    /// Starts from the production and makes so many choices at random places. All else is as short as it can be.
    fn random_sentence(
        &mut self,
        way: ProductionId,
        choices: usize,
        budget: &mut Budget,
    ) -> Result<Option<Sentence>, Exhausted> {
        const MOST_STEPS_A_CHOICE: usize = 12;
        let grammar = &self.source.grammar;
        budget.spend(grammar.body(way).len())?;
        let (mut form, mut choices_left) = (grammar.body(way).to_vec(), choices);
        for _ in 0..choices * MOST_STEPS_A_CHOICE {
            budget.spend(form.len() / 4)?;
            let places: Vec<(usize, RuleId)> =
                form.iter().enumerate().filter_map(|(at, symbol)| Some((at, symbol.rule()?))).collect();
            let Some((at, rule)) = self.random.one_of(places) else { break };
            if choices_left == 0 {
                break;
            }
            let ways: Vec<ProductionId> = grammar.productions_of(rule).filter(|&way| self.is_productive(way)).collect();
            choices_left -= usize::from(ways.len() > 1);
            form.splice(at..=at, self.random.one_of(ways).into_iter().flat_map(|way| grammar.body(way)).copied());
        }
        let mut tokens = Vec::new();
        self.source.write_shortest(&form, &mut tokens, budget)?;
        Ok(self.cover.sentence_around(grammar.productions[way].rule, Default::default(), &tokens, budget))
    }

    /// In sorted order, so that sentences which start alike share that part of the chart.
    fn shortest_rejected(&mut self, mut sentences: Vec<Sentence>, budget: &mut Budget) -> Option<Sentence> {
        sentences.retain(|sentence| !self.accepted.contains(sentence));
        sentences.sort();
        sentences.dedup();
        let mut chart = Chart::at_start(self.judge, budget).ok()?;
        let (mut read, mut best): (Sentence, Option<Sentence>) = (Vec::new(), None);
        for sentence in sentences {
            if best.as_ref().is_some_and(|best| best.len() <= sentence.len()) {
                continue;
            }
            let tokens = self.translated(&sentence);
            let is_whole = tokens.len() == self.source.grammar.without_end(&sentence).len();
            match self.accepts(&mut chart, &mut read, &tokens, budget) {
                Ok(true) if is_whole => _ = self.accepted.insert(sentence),
                Ok(_) => best = Some(sentence),
                Err(Exhausted) => break,
            }
        }
        best
    }

    /// `read` is what the chart holds.
    fn accepts(
        &self,
        chart: &mut Chart,
        read: &mut Sentence,
        tokens: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let common = read.iter().zip(tokens).take_while(|(one, other)| one == other).count();
        read.drain(common..).for_each(|_| chart.pop());
        for &token in &tokens[common..] {
            if !chart.expects(token) {
                return Ok(false);
            }
            chart.push(token, budget)?;
            read.push(token);
        }
        let end = self.judge.grammar.end();
        if chart.root().is_none() && chart.expects(end) {
            chart.push(end, budget)?;
            read.push(end);
        }
        Ok(chart.root().is_some())
    }
}

impl Analysis {
    /// The slot that the parser has come to after these tokens, in the production that it began last.
    pub fn stuck_at(&self, tokens: &[TerminalId], budget: &mut Budget) -> Option<Slot> {
        let mut chart = Chart::at_start(self, budget).ok()?;
        tokens.iter().try_for_each(|&token| chart.push(token, budget)).ok()?;
        let begun = chart.current_items().iter().filter(|item| (item.origin as usize) < tokens.len());
        let waiting = begun.filter_map(|item| Some((item.origin, chart.rest(item).first()?)));
        waiting.min_by_key(|&(origin, _)| std::cmp::Reverse(origin)).map(|(_, slot)| slot)
    }
}
