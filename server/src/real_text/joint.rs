//! One automaton for all tokens, to ask which texts they have in common.
//!
//! Characters that no token tells apart are one *letter*. The lazy DFA of regex-automata then runs on letters in place of
//! UTF-8, so that a step is a whole character, and a large class of Unicode costs nothing.

use std::collections::VecDeque;

use fastrand::Rng;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind, PatternID};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, Hir, HirKind, Repetition};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sample::{Taste, sample};
use super::token::characters;
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, Lists, id_type};
use crate::base::limits;

type Letter = u8;

/// The end of the input counts as a character, behind all the others.
const END: u32 = char::MAX as u32 + 1;

struct Alphabet {
    /// The characters at which the letter changes, each with the letter from there on.
    runs: Vec<(u32, Letter)>,
    /// By letter. The easiest to read come first, and so are the first that a search finds.
    examples: Vec<Option<char>>,
}

fn ranges_of(class: &Class) -> Vec<(u32, u32)> {
    match class {
        Class::Unicode(class) => class.iter().map(|range| (range.start().into(), range.end().into())).collect(),
        Class::Bytes(class) => class.iter().map(|range| (range.start().into(), range.end().into())).collect(),
    }
}

/// The characters of the ways that match just one, and the other ways. A long list of letters is then a single set.
fn by_length(ways: &[Hir]) -> (Vec<(u32, u32)>, Vec<&Hir>) {
    let (mut ranges, mut longer) = (Vec::new(), Vec::new());
    for way in ways {
        match characters(way) {
            Some(class) => ranges.extend_from_slice(class.ranges()),
            None => longer.push(way),
        }
    }
    (ranges_of(&Class::Unicode(ClassUnicode::new(ranges))), longer)
}

/// A lower number for a character that is easier to read.
fn oddness(code: u32) -> (u8, u32) {
    let rank = match char::from_u32(code) {
        Some('a'..='z') => 0,
        Some('0'..='9') => 1,
        Some('A'..='Z') => 2,
        Some('!'..='~') => 3,
        Some(' ' | '\n') => 4,
        Some(_) => 5,
        None => 6,
    };
    (rank, code)
}

impl Alphabet {
    fn of(regexes: &[&Hir], budget: &mut Budget) -> Result<Self, Exhausted> {
        let (mut pending, mut sets, mut singles) =
            (regexes.to_vec(), FxHashSet::default(), FxHashSet::from_iter([END]));
        while let Some(part) = pending.pop() {
            match part.kind() {
                HirKind::Literal(text) => singles.extend(String::from_utf8_lossy(&text.0).chars().map(u32::from)),
                HirKind::Class(class) => _ = sets.insert(ranges_of(class)),
                HirKind::Alternation(ways) => {
                    let (ranges, longer) = by_length(ways);
                    sets.insert(ranges);
                    pending.extend(longer);
                }
                other => pending.extend(other.subs()),
            }
        }
        sets.extend(singles.into_iter().map(|code| vec![(code, code)]));
        let edges = sets.iter().flatten().flat_map(|&(first, last)| [first, last + 1]);
        let mut starts: Vec<u32> = edges
            .chain("\0\n !0Aa\u{e000}".chars().map(u32::from))
            .chain([0xd800])
            .filter(|&start| start <= END)
            .collect();
        starts.sort_unstable();
        starts.dedup();
        // Each set splits the groups of runs that it cuts through.
        let (mut groups, mut next_group) = (vec![0; starts.len()], 1_usize);
        for set in &sets {
            let mut halves = FxHashMap::default();
            for &(first, last) in set {
                let runs =
                    starts.partition_point(|&start| start < first)..starts.partition_point(|&start| start <= last);
                budget.spend(runs.len() / 8)?;
                for group in &mut groups[runs] {
                    let new = next_group + halves.len();
                    *group = *halves.entry(*group).or_insert(new);
                }
            }
            next_group += halves.len();
        }
        let mut order = Vec::from_iter(0..starts.len());
        order.sort_by_key(|&run| oddness(starts[run]));
        let (mut letters, mut examples) = (FxHashMap::default(), Vec::new());
        for run in order {
            letters.entry(groups[run]).or_insert_with(|| {
                examples.push(char::from_u32(starts[run]));
                examples.len() - 1
            });
        }
        if examples.len() > limits::CHARACTER_CLASSES {
            return Err(Exhausted);
        }
        Ok(Self {
            runs: starts.into_iter().zip(groups.iter().map(|group| letters[group] as Letter)).collect(),
            examples,
        })
    }

    fn run_at(&self, code: u32) -> usize {
        self.runs.partition_point(|&(start, _)| start <= code) - 1
    }

    fn letters(&self, text: &str) -> Vec<Letter> {
        text.chars().map(|c| self.runs[self.run_at(c.into())].1).collect()
    }

    /// The recursion is bounded by `limits::PATTERN_DEPTH`.
    fn translated(&self, regex: &Hir) -> Hir {
        match regex.kind() {
            HirKind::Empty => Hir::empty(),
            HirKind::Literal(text) => Hir::literal(self.letters(&String::from_utf8_lossy(&text.0))),
            HirKind::Look(_) => Hir::literal([self.runs[self.run_at(END)].1]),
            HirKind::Class(class) => self.class(&ranges_of(class)),
            HirKind::Repetition(Repetition { min, max, sub, .. }) => {
                Hir::repetition(Repetition { min: *min, max: *max, greedy: true, sub: self.translated(sub).into() })
            }
            HirKind::Capture(capture) => self.translated(&capture.sub),
            HirKind::Concat(parts) => Hir::concat(parts.iter().map(|part| self.translated(part)).collect()),
            HirKind::Alternation(ways) => {
                let (ranges, longer) = by_length(ways);
                let single = (!ranges.is_empty()).then(|| self.class(&ranges));
                Hir::alternation(longer.into_iter().map(|way| self.translated(way)).chain(single).collect())
            }
        }
    }

    fn class(&self, ranges: &[(u32, u32)]) -> Hir {
        let mut has = [false; 256];
        for &(first, last) in ranges {
            self.runs[self.run_at(first)..=self.run_at(last)]
                .iter()
                .for_each(|&(_, letter)| has[usize::from(letter)] = true);
        }
        let letters = (0..=Letter::MAX).filter(|&letter| has[usize::from(letter)]);
        Hir::class(Class::Bytes(ClassBytes::new(letters.map(|letter| ClassBytesRange::new(letter, letter)))))
    }

    fn text(&self, letters: impl IntoIterator<Item = Letter>) -> String {
        letters.into_iter().filter_map(|letter| self.examples[usize::from(letter)]).collect()
    }
}

pub struct JointAutomaton<'r> {
    regexes: &'r [&'r Hir],
    alphabet: Alphabet,
    dfa: DFA,
    cache: Cache,
}

id_type!(Node);

/// All the states of a `JointAutomaton`, breadth first. A token is a position in its list.
pub struct TokenGraph {
    /// By node, like the next two.
    pub accepted: Lists<usize>,
    pub successors: Lists<Node>,
    /// A letter for each successor.
    letters: Lists<Letter>,
    alphabet: Alphabet,
}

impl<'r> JointAutomaton<'r> {
    pub fn new(regexes: &'r [&'r Hir], budget: &mut Budget) -> Result<Self, Exhausted> {
        let alphabet = Alphabet::of(regexes, budget)?;
        let translated = Vec::from_iter(regexes.iter().map(|regex| alphabet.translated(regex)));
        let options = thompson::Config::new()
            .utf8(false)
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(limits::MATCHER_BYTES));
        let nfa =
            thompson::Compiler::new().configure(options).build_many_from_hir(&translated).map_err(|_| Exhausted)?;
        // To clear the cache would make the states that we hold meaningless.
        let options = DFA::config()
            .match_kind(MatchKind::All)
            .starts_for_each_pattern(true)
            .cache_capacity(4 * limits::MATCHER_BYTES)
            .skip_cache_capacity_check(true)
            .minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder().configure(options).build_from_nfa(nfa).map_err(|_| Exhausted)?;
        Ok(Self { regexes, alphabet, cache: dfa.create_cache(), dfa })
    }

    fn start(&mut self, anchored: Anchored) -> Result<LazyStateID, Exhausted> {
        self.dfa.start_state(&mut self.cache, &start::Config::new().anchored(anchored)).map_err(|_| Exhausted)
    }

    fn next(&mut self, state: LazyStateID, letter: Letter) -> Result<LazyStateID, Exhausted> {
        self.dfa.next_state(&mut self.cache, state, letter).map_err(|_| Exhausted)
    }

    /// In order. The automaton shows a match one step after its end.
    fn accepted(&mut self, state: LazyStateID) -> Result<Vec<usize>, Exhausted> {
        let end = self.dfa.next_eoi_state(&mut self.cache, state).map_err(|_| Exhausted)?;
        let matches = if end.is_match() { self.dfa.match_len(&self.cache, end) } else { 0 };
        let mut tokens =
            Vec::from_iter((0..matches).map(|index| self.dfa.match_pattern(&self.cache, end, index).as_usize()));
        tokens.sort_unstable();
        Ok(tokens)
    }

    fn letters(&self) -> impl Iterator<Item = Letter> + use<> {
        (0..=Letter::MAX).take(self.alphabet.examples.len())
    }

    /// The tokens that match the whole text.
    pub fn matching(&mut self, text: &str) -> Result<Vec<usize>, Exhausted> {
        let mut state = self.start(Anchored::Yes)?;
        for letter in self.alphabet.letters(text) {
            state = self.next(state, letter)?;
        }
        self.accepted(state)
    }

    /// A shortest text of the token, if it has any that is not empty and each is matched by a token that `beats` it.
    pub fn always_beaten(
        &mut self,
        token: usize,
        beats: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<String>, Exhausted> {
        // Most tokens win the first text that is tried.
        if let Some(text) =
            sample(self.regexes[token], Taste::Simple, &mut Rng::with_seed(0)).filter(|text| !text.is_empty())
        {
            budget.spend(text.len())?;
            let matching = self.matching(&text)?;
            if matching.contains(&token) && !matching.into_iter().any(&beats) {
                return Ok(None);
            }
        }
        let first =
            (self.start(Anchored::Pattern(PatternID::new(token).map_err(|_| Exhausted)?))?, self.start(Anchored::Yes)?);
        let (mut seen, mut pending, mut shortest) = (FxHashSet::default(), VecDeque::from([(first, Vec::new())]), None);
        while let Some(((own, all), path)) = pending.pop_front() {
            budget.spend(self.alphabet.examples.len() + path.len())?;
            if !path.is_empty() && !self.accepted(own)?.is_empty() {
                if !self.accepted(all)?.into_iter().any(&beats) {
                    return Ok(None);
                }
                shortest.get_or_insert_with(|| self.alphabet.text(path.iter().copied()));
            }
            for letter in self.letters() {
                let own = self.next(own, letter)?;
                if !own.is_dead()
                    && let pair = (own, self.next(all, letter)?)
                    && seen.insert(pair)
                {
                    pending.push_back((pair, [&path[..], &[letter]].concat()));
                }
            }
        }
        Ok(shortest)
    }

    pub fn graph(mut self, budget: &mut Budget) -> Result<TokenGraph, Exhausted> {
        let mut states = vec![self.start(Anchored::Yes)?];
        let mut nodes = FxHashMap::from_iter([(states[0], Node::new(0))]);
        let (mut accepted, mut successors, mut letters) =
            (Lists::with_capacity(0), Lists::with_capacity(0), Lists::with_capacity(0));
        // By node: the last one that was found to lead to it.
        let mut last_source = vec![usize::MAX];
        while let Some(&state) = states.get(accepted.keys()) {
            budget.spend(self.alphabet.examples.len())?;
            for letter in self.letters() {
                let target = self.next(state, letter)?;
                if target.is_dead() {
                    continue;
                }
                let node = *nodes.entry(target).or_insert_with(|| {
                    states.push(target);
                    last_source.push(usize::MAX);
                    Node::new(states.len() - 1)
                });
                if std::mem::replace(&mut last_source[node.index()], accepted.keys()) != accepted.keys() {
                    successors.push(node);
                    letters.push(letter);
                }
            }
            successors.end_list();
            letters.end_list();
            accepted.push_list(&self.accepted(state)?);
        }
        Ok(TokenGraph { accepted, successors, letters, alphabet: self.alphabet })
    }
}

impl TokenGraph {
    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.accepted.keys()).map(Node::new)
    }

    pub fn accepts(&self, node: Node, token: usize) -> bool {
        self.accepted.get(node.index()).contains(&token)
    }

    /// A shortest text that is not empty, and leads from the node to one that `is_goal`.
    pub fn shortest(&self, from: Node, is_goal: impl Fn(Node) -> bool) -> Option<(String, Node)> {
        let mut found = vec![(from, 0, 0)];
        let mut is_seen = vec![false; self.accepted.keys()];
        for position in 0.. {
            let node = found.get(position)?.0;
            if position > 0 && is_goal(node) {
                let way_back =
                    std::iter::successors(Some(position), |&later| Some(found[later].1).filter(|&earlier| earlier > 0));
                let letters = Vec::from_iter(way_back.map(|step| found[step].2));
                return Some((self.alphabet.text(letters.into_iter().rev()), node));
            }
            let steps = self.successors.get(node.index()).iter().zip(self.letters.get(node.index()));
            found.extend(
                steps
                    .filter(|(next, _)| !std::mem::replace(&mut is_seen[next.index()], true))
                    .map(|(&next, &letter)| (next, position, letter)),
            );
        }
        None
    }
}
