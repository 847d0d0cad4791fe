//! Where operators that have no level go among a file's levels, and how expressions are then read.

use super::{Fixity, Operator, Operators, Rank};
use crate::base::prose::{Code, Prose, cut, list, prose};
use crate::syntax::Associativity;

/// A level that the file has.
pub struct OldLevel {
    /// One of its operators. `None` if it has none that meets the new ones, so that their order does not matter.
    pub operator: Option<Operator>,
    pub associativity: Associativity,
}

#[derive(Clone)]
pub struct PlannedLevel {
    /// Its position among the old levels, if it is one of those.
    pub old: Option<usize>,
    /// The positions of the new operators that it gets.
    pub added: Vec<usize>,
    pub associativity: Associativity,
    pub operator: Option<Operator>,
    pub is_guess: bool,
}

pub struct Plan {
    /// From the loosest, with all the old ones.
    pub levels: Vec<PlannedLevel>,
    /// For the end of a title: ", to read `a + (b * c)`".
    pub reading: Prose,
}

type Levels = Vec<PlannedLevel>;

impl Operators<'_> {
    /// The customary plan, and then other choices for the new operator at `focus`.
    pub fn plans(&self, old: &[OldLevel], new: &[Operator], focus: usize) -> Vec<Plan> {
        let level = |(position, level): (usize, &OldLevel)| PlannedLevel {
            old: Some(position),
            added: Vec::new(),
            associativity: level.associativity,
            operator: level.operator,
            is_guess: false,
        };
        let mut levels: Levels = old.iter().enumerate().map(level).collect();
        let mut by_rank: Vec<usize> = (0..new.len()).collect();
        by_rank.sort_by_key(|&position| new[position].rank);
        by_rank.into_iter().for_each(|position| place(&mut levels, position, new[position]));
        let Some(home) = level_of(&levels, focus) else { return Vec::new() };
        // A title must not pass over a guess, even if that is about another operator.
        let guessed = levels.iter().find(|level| level.is_guess && !levels[home].is_guess);
        let shown = guessed.and_then(|level| level.added.first().copied()).unwrap_or(focus);
        let regrouped = if self.compete(new[focus], new[focus]) { regrouped(&levels, home) } else { Vec::new() };
        let regrouped = regrouped.into_iter().map(|levels| (levels, focus));
        let others =
            Vec::from_iter(regrouped.chain(moved(&levels, new, shown).into_iter().map(|levels| (levels, shown))));
        let plan = |(number, (levels, shown)): (usize, (Levels, usize))| Plan {
            reading: self.reading(&levels, new, shown, number > 0),
            levels,
        };
        std::iter::once((levels, shown)).chain(others).enumerate().map(plan).collect()
    }

    /// How the operator groups with its neighbours. Where custom leaves no doubt, one example is enough.
    fn reading(&self, levels: &[PlannedLevel], new: &[Operator], shown: usize, is_other_choice: bool) -> Prose {
        let Some(home) = level_of(levels, shown) else { return Prose::default() };
        let (own, level) = (new[shown], &levels[home]);
        let pair = |loose: Operator, tight: Operator| {
            self.grouping(loose, tight, Some(false)).or_else(|| self.grouping(tight, loose, Some(true)))
        };
        let tighter = levels[home + 1..].iter().find_map(|other| pair(own, other.operator?));
        let looser = levels[..home].iter().rev().find_map(|other| pair(other.operator?, own));
        let mates = level.operator.into_iter().chain(level.added.iter().map(|&position| new[position]));
        let mate = mates.clone().find(|mate| mate.token != own.token && (level.is_guess || level.old.is_some()));
        let mate = mate.unwrap_or(own);
        let first_wins =
            (level.associativity != Associativity::Nonassoc).then_some(level.associativity == Associativity::Left);
        let within = self.grouping(own, mate, first_wins).or_else(|| self.grouping(mate, own, first_wins));
        let (within, refused) = if first_wins.is_some() { (within, None) } else { (None, within) };
        let examples: Vec<String> = match (level.is_guess, is_other_choice) {
            (true, _) => [looser, tighter, within].into_iter().flatten().collect(),
            (false, true) => Vec::from_iter(within),
            (false, false) => Vec::from_iter(tighter.or(looser).or(within)),
        };
        let read = list(examples.iter().map(|example| cut(example, 50)), "and");
        match (examples.is_empty(), refused) {
            (true, None) => Prose::default(),
            (true, Some(refused)) => prose!(", to refuse {}", Code(refused)),
            (false, None) => prose!(", to read {read}"),
            (false, Some(refused)) => prose!(", to read {read} and refuse {}", Code(refused)),
        }
    }
}

fn level_of(levels: &[PlannedLevel], new: usize) -> Option<usize> {
    levels.iter().position(|level| level.added.contains(&new))
}

fn rank_of(level: &PlannedLevel) -> Option<Rank> {
    level.operator.map(|operator| operator.rank)
}

/// Puts the operator on the level of its kind, or else on a new one where the fewest levels are out of their usual order.
fn place(levels: &mut Levels, position: usize, operator: Operator) {
    let can_join = |level: &&mut PlannedLevel| {
        let can_group = level.associativity != Associativity::Unstated || operator.fixity != Fixity::Infix;
        rank_of(level) == Some(operator.rank) && can_group && (level.old.is_none() || operator.rank != Rank::Unknown)
    };
    // The two halves of `a ? b : c` belong on one level, whatever that is.
    if let Some(level) = levels.iter_mut().find(|level| level.operator.is_some_and(|other| other.is(operator))) {
        level.added.push(position);
        return;
    } else if let Some(level) = levels.iter_mut().find(can_join) {
        level.added.push(position);
        level.is_guess |= operator.is_guess;
        return;
    }
    let weight = |level: &PlannedLevel, is_misplaced: fn(&Rank, &Rank) -> bool| match level.operator {
        Some(other) if other.rank == Rank::Unknown && level.old.is_some() => 0,
        // All languages agree on arithmetic, so where the file's order fits no custom, that counts most.
        Some(other) if is_misplaced(&other.rank, &operator.rank) => match other.rank {
            _ if other.is_guess => 1,
            Rank::Sum | Rank::Term => 5,
            _ => 2,
        },
        _ => 0,
    };
    let mut costs = vec![levels.iter().map(|level| weight(level, Rank::lt)).sum::<usize>()];
    for level in levels.iter() {
        costs.push(costs[costs.len() - 1] - weight(level, Rank::lt) + weight(level, Rank::gt));
    }
    let least = costs.iter().copied().min().unwrap_or(0);
    let lowest = costs.iter().position(|&cost| cost == least).unwrap_or(0);
    let highest = costs.iter().rposition(|&cost| cost == least).unwrap_or(0);
    // The levels that have no custom are mostly tighter than logic, and looser than arithmetic.
    let gap = if operator.rank >= Rank::Shift { highest } else { lowest };
    // `-2^2` is -4 in some languages and 4 in others.
    let is_disputed = |level: &PlannedLevel| {
        matches!((operator.rank, rank_of(level)), (Rank::Prefix, Some(Rank::Power)) | (Rank::Power, Some(Rank::Prefix)))
    };
    let is_guess = operator.is_guess
        || levels.iter().any(is_disputed)
        || least > 0
        || levels[lowest..highest].iter().any(|level| level.operator.is_some());
    let associativity = usual_associativity(levels, operator);
    levels.insert(
        gap,
        PlannedLevel { old: None, added: vec![position], associativity, operator: Some(operator), is_guess },
    );
}

fn compares(rank: Rank) -> bool {
    matches!(rank, Rank::Test | Rank::Equality | Rank::Comparison | Rank::Membership)
}

/// `%nonassoc` loses sentences, so it is chosen only where the file has it for its other comparisons.
fn usual_associativity(levels: &[PlannedLevel], operator: Operator) -> Associativity {
    let refuses_chains =
        |level: &PlannedLevel| level.associativity == Associativity::Nonassoc && rank_of(level).is_some_and(compares);
    if compares(operator.rank) && levels.iter().any(refuses_chains) {
        Associativity::Nonassoc
    } else if operator.rank.groups_right() {
        Associativity::Right
    } else {
        Associativity::Left
    }
}

/// The same levels, with a new one grouping in each other way.
fn regrouped(levels: &Levels, home: usize) -> Vec<Levels> {
    let level = &levels[home];
    let Some(operator) = level.operator.filter(|operator| operator.fixity == Fixity::Infix && level.old.is_none())
    else {
        return Vec::new();
    };
    let ways = [Associativity::Left, Associativity::Right].into_iter();
    let ways =
        ways.chain((compares(operator.rank) || operator.rank == Rank::Assignment).then_some(Associativity::Nonassoc));
    let with = |associativity| {
        let mut levels = levels.clone();
        levels[home].associativity = associativity;
        levels
    };
    ways.filter(|&way| way != level.associativity).map(with).collect()
}

/// The same levels, with a guessed operator in each of the nearest other places, at the two ends, and on its neighbours' levels.
fn moved(levels: &Levels, new: &[Operator], focus: usize) -> Vec<Levels> {
    const MOST_NEAR: usize = 3;
    let Some(home) = level_of(levels, focus).filter(|&home| levels[home].is_guess) else { return Vec::new() };
    let (operator, mut rest) = (new[focus], levels.clone());
    let added: Vec<usize> = rest[home].added.extract_if(.., |position| new[*position].is(operator)).collect();
    let own = PlannedLevel { old: None, added, operator: Some(operator), ..rest[home].clone() };
    if rest[home].old.is_none() {
        rest[home].operator = rest[home].added.first().map(|&position| new[position]);
    }
    let was_alone = rest[home].added.is_empty() && rest[home].old.is_none();
    if was_alone {
        rest.remove(home);
    }
    let meets = |level: &PlannedLevel| {
        level.operator.is_some_and(|other| other.fixity != operator.fixity || other.fixity == Fixity::Infix)
    };
    let met: Vec<usize> = (0..rest.len()).filter(|&position| meets(&rest[position])).collect();
    // A place is told by the number of these levels that are looser.
    let now = met.partition_point(|&position| position < home);
    let mut places: Vec<usize> = (0..=met.len()).filter(|&place| place != now || !was_alone).collect();
    places.sort_by_key(|place| place.abs_diff(now));
    let is_offered = |&(nearness, place): &(usize, usize)| nearness < MOST_NEAR || place == 0 || place == met.len();
    let on_its_own = places.into_iter().enumerate().filter(is_offered).map(|(_, place)| {
        let mut levels = rest.clone();
        levels.insert(place.checked_sub(1).map_or(0, |looser| met[looser] + 1), own.clone());
        levels
    });
    let neighbours = met[now.saturating_sub(1)..met.len().min(now + 1)].iter().filter(|&&position| {
        let level = &rest[position];
        was_alone
            && level.associativity != Associativity::Unstated
            && operator.fixity == Fixity::Infix
            && level.operator.is_some_and(|other| other.fixity == Fixity::Infix)
    });
    let joined = neighbours.map(|&position| {
        let mut levels = rest.clone();
        levels[position].added.extend(&own.added);
        levels[position].is_guess = true;
        levels
    });
    on_its_own.chain(joined).collect()
}
