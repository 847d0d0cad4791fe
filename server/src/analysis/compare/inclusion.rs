//! Proves that one language is part of another, by induction on the height of a tree.
//!
//! Each rule of the narrow side is *guessed* to be within some symbols of the wide side. A guess stands if the wide
//! symbol derives each production of the rule, where a symbol of the production may stand for any that it is guessed
//! to be within. Guesses that fail are dropped and the rest are checked again, so those that remain are true.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Side;
use super::joint::{Form, Item, Joint};
use crate::base::budget::{Budget, Exhausted};

type Symbols = FxHashSet<Item>;

/// Whether it was proved that the second side has every sentence of the first.
pub fn prove_within(sides: [Side; 2], budget: &mut Budget) -> bool {
    let mut attempt = || {
        let joint = Joint::of(sides, budget)?;
        let own = Vec::from_iter(joint.rules().filter(|&rule| !joint.sides[rule][1]));
        let mut prover = InclusionProver::new(&joint.ways, |rule| joint.sides[rule][1], budget)?;
        Ok::<_, Exhausted>(
            joint.ways[joint.starts[0]].is_empty()
                || prover.proves(&own, &[joint.starts[0]], joint.starts[1], budget)?,
        )
    };
    attempt() == Ok(true)
}

/// A production of the wide side, with how much of it has been matched.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Dotted {
    production: usize,
    dot: usize,
}

pub struct InclusionProver<'a> {
    /// By symbol. A terminal has none.
    ways: &'a [Vec<Form>],
    /// Those of the wide side, with their heads.
    productions: Vec<(Item, Form)>,
    nullable: Symbols,
    /// By symbol: where it can come first in a production.
    openings: Vec<Vec<Dotted>>,
    /// By rule: the symbols that it is guessed to be within.
    guesses: FxHashMap<Item, Symbols>,
}

impl<'a> InclusionProver<'a> {
    pub fn new(ways: &'a [Vec<Form>], is_wide: impl Fn(Item) -> bool, budget: &mut Budget) -> Result<Self, Exhausted> {
        let mut productions = Vec::new();
        for rule in (0..ways.len()).filter(|&rule| is_wide(rule)) {
            budget.spend(1 + ways[rule].iter().map(Vec::len).sum::<usize>())?;
            productions.extend(ways[rule].iter().cloned().chain(going_round_again(ways, rule)).map(|way| (rule, way)));
        }
        let (mut nullable, mut has_grown) = (Symbols::default(), true);
        while std::mem::take(&mut has_grown) {
            budget.spend(productions.len())?;
            for (rule, way) in productions.iter().rev() {
                has_grown |= way.iter().all(|item| nullable.contains(item)) && nullable.insert(*rule);
            }
        }
        let mut openings = vec![Vec::new(); ways.len()];
        for (production, (_, way)) in productions.iter().enumerate() {
            let skipped = way.iter().take_while(|item| nullable.contains(item)).count();
            way.iter()
                .take(skipped + 1)
                .enumerate()
                .for_each(|(dot, &item)| openings[item].push(Dotted { production, dot }));
        }
        Ok(Self { ways, productions, nullable, openings, guesses: FxHashMap::default() })
    }

    /// Whether `wide` was shown to have every sentence of the form. Guesses are made only about `rules`.
    pub fn proves(
        &mut self,
        rules: &[Item],
        form: &[Item],
        wide: Item,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        const MOST_WRITTEN_OUT: usize = 2;
        let wanted = Symbols::from_iter([wide]);
        // The cheaper tries come first, and the very first makes no guess.
        for depth in std::iter::once(None).chain((0..=MOST_WRITTEN_OUT).map(Some)) {
            self.guesses.clear();
            depth.map(|depth| self.guess(rules, depth, budget)).transpose()?;
            if self.holders(form, Some(&wanted), MOST_WRITTEN_OUT, budget)?.contains(&wide) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Leaves only guesses that are true.
    fn guess(&mut self, rules: &[Item], depth: usize, budget: &mut Budget) -> Result<(), Exhausted> {
        // A rule gets its first guesses from a production whose own rules have theirs.
        let (mut waiting, mut has_changed) = (Symbols::from_iter(rules.iter().copied()), true);
        while std::mem::take(&mut has_changed) {
            for (&rule, way) in rules.iter().rev().flat_map(|rule| self.ways[*rule].iter().map(move |way| (rule, way)))
            {
                budget.spend(1 + way.len())?;
                let known = self.guesses.get(&rule);
                if way.iter().any(|item| waiting.contains(item)) || known.is_some_and(Symbols::is_empty) {
                    continue;
                }
                let found = self.holders(way, known, depth, budget)?;
                let kept = known.map(|known| known & &found).unwrap_or(found);
                has_changed |= known.is_none_or(|known| known.len() != kept.len());
                waiting.remove(&rule);
                self.guesses.insert(rule, kept);
            }
        }
        Ok(())
    }

    /// The wide symbols that have all sentences of the form. If some that are `wanted` are missing, it tries again with
    /// a rule written out, since the wide side may have no rule like it.
    fn holders(
        &self,
        form: &[Item],
        wanted: Option<&Symbols>,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Symbols, Exhausted> {
        const MOST_WAYS: usize = 12;
        const MOST_PLACES: usize = 3;
        let mut found = self.parse(form, budget)?;
        let places = (0..form.len()).filter(|&at| depth > 0 && (1..=MOST_WAYS).contains(&self.ways[form[at]].len()));
        for at in places.take(MOST_PLACES) {
            let mut common = wanted.map(|wanted| wanted - &found);
            for way in &self.ways[form[at]] {
                if common.as_ref().is_some_and(Symbols::is_empty) {
                    break;
                }
                let more =
                    self.holders(&[&form[..at], way, &form[at + 1..]].concat(), common.as_ref(), depth - 1, budget)?;
                common = Some(common.map(|common| &common & &more).unwrap_or(more));
            }
            found.extend(common.into_iter().flatten());
        }
        Ok(found)
    }

    /// The symbols that derive the form, by a chart that is filled from the bottom up.
    fn parse(&self, form: &[Item], budget: &mut Budget) -> Result<Symbols, Exhausted> {
        // By position and symbol: the productions that wait for it there, with where they began.
        let mut waiting: FxHashMap<(usize, Item), Vec<(Dotted, usize)>> = FxHashMap::default();
        let mut whole = if form.is_empty() { self.nullable.clone() } else { Symbols::default() };
        for (at, item) in form.iter().enumerate() {
            let stands_for = self.guesses.get(item).into_iter().flatten().chain([item]);
            let mut finished = Vec::from_iter(stands_for.map(|&symbol| (symbol, at)));
            let (mut seen, mut advanced) = (FxHashSet::default(), FxHashSet::default());
            while let Some((symbol, from)) = finished.pop() {
                if !seen.insert((symbol, from)) {
                    continue;
                }
                whole.extend((from == 0 && at + 1 == form.len()).then_some(symbol));
                let mut moved = waiting.get(&(from, symbol)).cloned().unwrap_or_default();
                moved.extend(self.openings[symbol].iter().map(|&opening| (opening, from)));
                while let Some((Dotted { production, dot }, origin)) = moved.pop() {
                    budget.spend(2)?;
                    let ((head, way), next) =
                        (&self.productions[production], (Dotted { production, dot: dot + 1 }, origin));
                    match way.get(dot + 1) {
                        _ if !advanced.insert(next) => {}
                        None => finished.push((*head, origin)),
                        Some(awaited) => {
                            waiting.entry((at + 1, *awaited)).or_default().push(next);
                            moved.extend(self.nullable.contains(awaited).then_some(next));
                        }
                    }
                }
            }
            budget.spend(1 + seen.len())?;
        }
        Ok(whole)
    }
}

/// `A → A L`, for a rule that always ends in the loop `L`. That adds no sentence, and lets it take in a left-recursive list.
fn going_round_again(ways: &[Vec<Form>], rule: Item) -> Option<Form> {
    let last = *ways[rule].iter().find_map(|way| way.last())?;
    let ends_in_last = |owner: Item| ways[owner].iter().all(|way| way.last().map_or(owner == last, |&end| end == last));
    (ways[last].iter().any(Vec::is_empty) && ends_in_last(last) && ends_in_last(rule)).then(|| vec![rule, last])
}
