//! What a conflict means: an input that gets there, and the verdict on it.

use super::trouble::{Searches, Trouble};
use crate::analysis::{Ambiguity, Conflict, Example};
use crate::base::budget::{Budget, Exhausted};
use crate::base::prose::{Code, Prose, prose};
use crate::grammar::{ProductionId, RuleId, RuleKind, Slot, TerminalId};
use crate::snapshot::Snapshot;

/// Steps for all the examples of a file.
const FILE_STEPS: usize = 10_000_000;

/// What keeps a grammar from being LL(1).
#[derive(Clone, Copy)]
pub enum Fault<'a> {
    /// An index into the analysis's conflicts.
    Conflict(usize),
    Cycle(&'a [Slot]),
    /// The helper of a loop whose body can be empty.
    EmptyLoop(RuleId),
}

pub struct Insight {
    /// `Ok(None)` when no input gets to the conflict.
    pub example: Result<Option<Example>, Exhausted>,
    pub trouble: Trouble,
}

/// All that there is to add to a finding's message.
pub struct Commentary {
    /// An opening line, and then one for each way that the parser can go.
    pub example: Vec<Prose>,
    pub verdict: Option<Prose>,
    pub proof: Option<Ambiguity>,
}

pub struct Inspector<'a> {
    snapshot: &'a Snapshot,
    searches: Searches<'a>,
    /// Apart from that of the searches, so that failed searches leave the later conflicts their examples.
    example_budget: Budget,
}

impl<'a> Inspector<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let example_budget = Budget::new(FILE_STEPS + 2 * snapshot.grammar().size());
        Self { snapshot, searches: Searches::new(snapshot), example_budget }
    }

    pub fn inspect(&mut self, conflict: &Conflict) -> Insight {
        let example = self.searches.examples.find(conflict, &mut self.example_budget);
        let trouble = self.searches.trouble(conflict, example.as_ref().ok().and_then(Option::as_ref));
        Insight { example, trouble }
    }

    pub fn commentary(&mut self, fault: Option<Fault>) -> Commentary {
        let (example, trouble) = if let Some(Fault::Conflict(index)) = fault {
            let insight = self.inspect(&self.snapshot.analysis.conflicts[index]);
            (insight.example_lines(self.snapshot), Some(insight.trouble))
        } else {
            (Vec::new(), self.ambiguity_behind(fault).map(Trouble::Ambiguous))
        };
        Commentary {
            example,
            verdict: trouble.as_ref().map(|trouble| trouble.verdict(self.snapshot)),
            proof: if let Some(Trouble::Ambiguous(proof)) = trouble { Some(proof) } else { None },
        }
    }

    /// A left recursion such as `E -> E + E` may hide an ambiguity, which removing it would not cure.
    pub fn ambiguity_behind(&mut self, fault: Option<Fault>) -> Option<Ambiguity> {
        let (analysis, grammar) = (&self.snapshot.analysis, self.snapshot.grammar());
        let way = match fault? {
            Fault::Cycle(cycle) => grammar.production_at(*cycle.first()?),
            Fault::EmptyLoop(helper) => grammar.productions_of(helper).next()?,
            Fault::Conflict(_) => return None,
        };
        let owner = grammar.rules[grammar.productions[way].rule].owner;
        self.searches.ambiguity_among(|rule| analysis.left_corners.together(rule, owner), way)
    }
}

impl Insight {
    /// The example, and then the verdict.
    pub fn lines(&self, snapshot: &Snapshot) -> Vec<Prose> {
        [self.example_lines(snapshot), vec![self.trouble.verdict(snapshot)]].concat()
    }

    fn example_lines(&self, snapshot: &Snapshot) -> Vec<Prose> {
        match &self.example {
            Ok(Some(example)) => example_lines(snapshot, example),
            Ok(None) => vec![prose!("No input gets here: the rules involved are unreachable or derive no sentence.")],
            Err(Exhausted) => {
                vec![prose!("No example is given: it would be too long, or the search reached its step limit.")]
            }
        }
    }
}

/// What the parser does to go this way: "take `A → b`" or "repeat `x*`".
pub fn choice(snapshot: &Snapshot, way: ProductionId) -> Prose {
    let rule = snapshot.grammar().productions[way].rule;
    match snapshot.grammar().rules[rule].kind {
        RuleKind::Written => prose!("take {}", Code(snapshot.brief_production(way))),
        RuleKind::Group => prose!("take {}", Code(snapshot.brief_way(way))),
        _ => prose!("{} {}", snapshot.way(way), Code(snapshot.brief_decision(rule))),
    }
}

fn example_lines(snapshot: &Snapshot, example: &Example) -> Vec<Prose> {
    let grammar = snapshot.grammar();
    let place = if example.prefix.is_empty() {
        prose!("At the start")
    } else {
        prose!("After {}", Code(snapshot.sentence(&example.prefix)))
    };
    let next = if example.lookahead == grammar.end() {
        prose!("the input at its end")
    } else {
        prose!("{} next", Code(snapshot.token(example.lookahead)))
    };
    let ways = example.ways.iter().map(|(way, sentence)| {
        let choice = choice(snapshot, *way);
        let (read, ahead) = sentence.split_at(example.prefix.len());
        let words =
            |tokens: &[TerminalId]| tokens.iter().map(|&token| snapshot.token(token).into_owned()).collect::<Vec<_>>();
        prose!(
            "{choice}, as in {}",
            Code([words(read), vec!["•".into()], words(snapshot.grammar().without_end(ahead))].concat().join(" "))
        )
    });
    let ways: Vec<Prose> = ways.collect();
    vec![prose!("{place}, with {next}, the parser can"), prose!("{}, or", ways[0]), prose!("{}.", ways[1])]
}
