//! Proves that two grammars have the same language, by induction on the length of a sentence.
//!
//! Rules with the same `Fingerprint` are *guessed* to be equal. Each guess is then checked with the help of all the
//! guesses, which it may use only for shorter sentences. Guesses that fail are dropped and the rest are checked
//! again, so those that remain are true. A guess is checked in one of two ways:
//!
//! - by shape: the two rules have the same productions, once the rules that only one side has are written out;
//! - token by token, as in the decision procedures for LL(k) grammars (Rosenkrantz and Stearns; Olshansky and
//!   Pnueli): both read the same first tokens, and what each has left is equal in its turn. Two long remainders
//!   are cut into shorter equations where their fingerprints agree. Unlike those procedures, this can give up.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Side;
use super::joint::{Form, Item, Joint, renamed};
use crate::base::budget::{Budget, Exhausted, product};
use crate::base::limits;

const MOST_FORMS: usize = 3_000;
const LONGEST_FORM: usize = 80;
const MOST_EQUATIONS: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// The same productions, but for the names of rules and their order.
    SameRules,
    /// With the number of rules that were shown to be equal to another.
    Induction(usize),
}

pub fn prove_same(sides: [Side; 2], budget: &mut Budget) -> Option<Proof> {
    let joint = Joint::of(sides, budget).ok()?;
    if joint.starts[0] == joint.starts[1] {
        return Some(Proof::SameRules);
    }
    let fingerprints = fingerprints(&joint, budget).ok()?;
    let mut prover = Prover { leaders: (0..joint.ways.len()).collect(), is_shared: Vec::new(), joint, fingerprints };
    let mut doubted: Vec<Item> = prover.joint.rules().collect();
    prover.guess_among(&doubted);
    while prover.leaders[prover.joint.starts[0]] == prover.leaders[prover.joint.starts[1]] {
        let guesses: Vec<Item> = prover.joint.rules().filter(|&rule| prover.leaders[rule] != rule).collect();
        doubted.clear();
        for &rule in &guesses {
            budget.spend(1).ok()?;
            doubted.extend((!prover.holds(rule, prover.leaders[rule], budget)).then_some(rule));
        }
        if doubted.is_empty() {
            return Some(Proof::Induction(guesses.len()));
        }
        // They differ from their leader, and may still be equal to each other.
        prover.guess_among(&doubted);
    }
    None
}

/// What is the same for any two expressions with one language: the length of the shortest sentence, and for each
/// terminal, that of the shortest sentence which holds it and of the shortest which starts with it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Fingerprint {
    shortest: u32,
    holding: Vec<u32>,
    starting: Vec<u32>,
}

const NONE: u32 = u32::MAX;

impl Fingerprint {
    fn with_no_token(terminals: usize, shortest: u32) -> Self {
        Self { shortest, holding: vec![NONE; terminals], starting: vec![NONE; terminals] }
    }

    fn append(&mut self, next: &Self) {
        // A length that is merely huge must not pass for none.
        let plus = |one: u32, other: u32| {
            if one == NONE || other == NONE { NONE } else { one.saturating_add(other).min(NONE - 1) }
        };
        let skipped = if self.shortest == 0 { 0 } else { NONE };
        for (own, &theirs) in self.holding.iter_mut().zip(&next.holding) {
            *own = plus(*own, next.shortest).min(plus(self.shortest, theirs));
        }
        for (own, &theirs) in self.starting.iter_mut().zip(&next.starting) {
            *own = plus(*own, next.shortest).min(plus(skipped, theirs));
        }
        self.shortest = plus(self.shortest, next.shortest);
    }

    fn unite(&mut self, other: &Self) {
        self.shortest = self.shortest.min(other.shortest);
        let lengths = self.holding.iter_mut().zip(&other.holding).chain(self.starting.iter_mut().zip(&other.starting));
        lengths.for_each(|(own, &theirs)| *own = theirs.min(*own));
    }
}

fn fingerprint_of(form: &[Item], fingerprints: &[Fingerprint], terminals: usize) -> Fingerprint {
    let mut fingerprint = Fingerprint::with_no_token(terminals, 0);
    form.iter().for_each(|&item| fingerprint.append(&fingerprints[item]));
    fingerprint
}

/// By symbol.
fn fingerprints(joint: &Joint, budget: &mut Budget) -> Result<Vec<Fingerprint>, Exhausted> {
    let terminals = joint.terminals;
    budget.spend(product([joint.ways.len(), terminals]))?;
    let mut fingerprints = vec![Fingerprint::with_no_token(terminals, NONE); joint.ways.len()];
    for (terminal, fingerprint) in fingerprints.iter_mut().enumerate().take(terminals) {
        (fingerprint.shortest, fingerprint.holding[terminal], fingerprint.starting[terminal]) = (1, 1, 1);
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for rule in joint.rules().rev() {
            let mut fingerprint = fingerprints[rule].clone();
            for way in &joint.ways[rule] {
                budget.spend((1 + way.len()) * (1 + terminals / 32))?;
                fingerprint.unite(&fingerprint_of(way, &fingerprints, terminals));
            }
            has_changed |= fingerprint != fingerprints[rule];
            fingerprints[rule] = fingerprint;
        }
    }
    Ok(fingerprints)
}

/// Two sets of forms that are to have the same language.
type Equation = [Vec<Form>; 2];

struct Prover {
    joint: Joint,
    fingerprints: Vec<Fingerprint>,
    /// By symbol: the rule that it is guessed to be equal to, or itself.
    leaders: Vec<Item>,
    /// By leader: whether both sides have a symbol of its class.
    is_shared: Vec<bool>,
}

impl Prover {
    /// Classes only ever split, so the guessing ends.
    fn guess_among(&mut self, rules: &[Item]) {
        let is_first_guess = self.is_shared.is_empty();
        let mut known: FxHashMap<(&Fingerprint, Item), Item> = FxHashMap::default();
        for &rule in rules {
            let class = if is_first_guess { 0 } else { self.leaders[rule] };
            self.leaders[rule] = *known.entry((&self.fingerprints[rule], class)).or_insert(rule);
        }
        let mut sides = vec![[false; 2]; self.leaders.len()];
        for (&leader, used) in self.leaders.iter().zip(&self.joint.sides) {
            sides[leader] = [sides[leader][0] || used[0], sides[leader][1] || used[1]];
        }
        self.is_shared = sides.iter().map(|sides| *sides == [true; 2]).collect();
    }

    fn is_nullable(&self, item: Item) -> bool {
        self.fingerprints[item].shortest == 0
    }

    fn holds(&self, one: Item, other: Item, budget: &mut Budget) -> bool {
        let by_tokens = budget.lend(limits::PROOF_CHECK_STEPS, |budget| self.agree_token_by_token(one, other, budget));
        by_tokens.unwrap_or(false)
            || budget
                .lend(limits::PROOF_CHECK_STEPS, |budget| {
                    Ok::<_, Exhausted>(self.shape(one, budget)? == self.shape(other, budget)?)
                })
                .unwrap_or(false)
    }

    /// Writes out, in each form, the symbol that `next` picks, until it picks none.
    fn written_out(
        &self,
        forms: &[Form],
        next: impl Fn(&[Item]) -> Option<usize>,
        budget: &mut Budget,
    ) -> Result<Vec<Form>, Exhausted> {
        let (mut done, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), forms.to_vec());
        while let Some(form) = pending.pop() {
            budget.spend(4 + form.len())?;
            if form.len() > LONGEST_FORM || seen.len() > MOST_FORMS {
                return Err(Exhausted);
            }
            match next(&form) {
                _ if !seen.insert(form.clone()) => {}
                None => done.push(form),
                Some(at) => pending
                    .extend(self.joint.ways[form[at]].iter().map(|way| [&form[..at], way, &form[at + 1..]].concat())),
            }
        }
        Ok(done)
    }

    /// Forms for the rule in which each rule has a token beside it, and so derives less than the whole sentence.
    fn shape(&self, rule: Item, budget: &mut Budget) -> Result<Vec<Form>, Exhausted> {
        let next = |form: &[Item]| {
            let solid = form.iter().filter(|&&item| !self.is_nullable(item)).count();
            form.iter().position(|&item| {
                let may_be_all = solid == usize::from(!self.is_nullable(item));
                let is_recursive = || self.joint.ways[item].iter().flatten().any(|&used| used == item);
                self.joint.is_rule(item) && (may_be_all || (!self.is_shared[self.leaders[item]] && !is_recursive()))
            })
        };
        Ok(renamed(&self.written_out(&[vec![rule]], next, budget)?, &self.leaders))
    }

    fn agree_token_by_token(&self, one: Item, other: Item, budget: &mut Budget) -> Result<bool, Exhausted> {
        let mut pending: Vec<Equation> = vec![[vec![vec![one]], vec![vec![other]]]];
        let mut seen: FxHashSet<Equation> = FxHashSet::default();
        while let Some(equation) = pending.pop() {
            if seen.len() > MOST_EQUATIONS {
                return Err(Exhausted);
            }
            if !seen.insert(equation.clone()) {
                continue;
            }
            let (left, right) =
                (self.after_each_token(&equation[0], budget)?, self.after_each_token(&equation[1], budget)?);
            if !left.keys().eq(right.keys()) {
                return Ok(false);
            }
            // A token has been read, so from here on the guesses may be used.
            for (left, right) in left.values().zip(right.values()) {
                self.simplify([renamed(left, &self.leaders), renamed(right, &self.leaders)], &mut pending, budget)?;
            }
        }
        Ok(true)
    }

    /// What is left of the forms after each token that they can start with. `None` stands for ending here.
    fn after_each_token(
        &self,
        forms: &[Form],
        budget: &mut Budget,
    ) -> Result<BTreeMap<Option<Item>, Vec<Form>>, Exhausted> {
        let leading_rule = |form: &[Item]| form.first().filter(|&&first| self.joint.is_rule(first)).map(|_| 0);
        let mut rests: BTreeMap<Option<Item>, Vec<Form>> = BTreeMap::new();
        for form in self.written_out(forms, leading_rule, budget)? {
            rests.entry(form.first().copied()).or_default().push(form.get(1..).unwrap_or_default().into());
        }
        Ok(rests)
    }

    /// Adds equations from which this one follows.
    fn simplify(
        &self,
        mut equation: Equation,
        pending: &mut Vec<Equation>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        while equation[0] != equation[1] {
            let all = || equation.iter().flatten();
            let is_common = |end: fn(&[Item]) -> Option<&Item>| {
                all().all(|form| !form.is_empty() && end(form) == end(&equation[0][0]))
            };
            if is_common(<[Item]>::first) {
                equation.iter_mut().flatten().for_each(|form| _ = form.remove(0));
            } else if is_common(<[Item]>::last) {
                equation.iter_mut().flatten().for_each(|form| _ = form.pop());
            } else if let Some([left, right]) = self.cut(&equation, budget)? {
                let rests = [equation[0][0].split_off(left), equation[1][0].split_off(right)];
                pending.push(std::mem::replace(&mut equation, rests.map(|rest| vec![rest])));
            } else {
                pending.push(equation);
                break;
            }
        }
        Ok(())
    }

    /// The first place at which two single forms can be cut, so that the parts on each side have the same fingerprints.
    fn cut(&self, equation: &Equation, budget: &mut Budget) -> Result<Option<[usize; 2]>, Exhausted> {
        let ([left], [right]) = (&equation[0][..], &equation[1][..]) else { return Ok(None) };
        let terminals = self.joint.terminals;
        budget.spend((left.len() + right.len()) * (1 + terminals / 16))?;
        let starts = |form: &Form| {
            let mut fingerprint = Fingerprint::with_no_token(terminals, 0);
            let grown = |&item: &Item| {
                fingerprint.append(&self.fingerprints[item]);
                fingerprint.clone()
            };
            form[..form.len().saturating_sub(1)].iter().map(grown).collect::<Vec<_>>()
        };
        let (ours, theirs) = (starts(left), starts(right));
        let places = (1..=ours.len()).flat_map(|one| (1..=theirs.len()).map(move |other| [one, other]));
        let rest = |form: &Form, from: usize| fingerprint_of(&form[from..], &self.fingerprints, terminals);
        Ok(places
            .into_iter()
            .find(|&[one, other]| ours[one - 1] == theirs[other - 1] && rest(left, one) == rest(right, other)))
    }
}
