//! Trying a sentence, which is either real text or the `names` of its terminals.

mod caveats;
mod failure;
mod names;
#[cfg(test)]
mod tests;
mod writing;

use std::cell::OnceCell;

pub use failure::{Excerpt, Failure, expectation};
pub use writing::Writing;

use super::trees::{self, Node};
use crate::analysis::{EarleyParser, Parse};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::grammar::TerminalId;
use crate::real_text::{Caveats, Lexer, Limit, Obstacle};
use crate::snapshot::Snapshot;
use names::{Split, Splitter};

/// The budget for reading `input`: `steps`, and more for a longer input.
pub fn budget_for_input(steps: usize, input: &str) -> Budget {
    Budget::new(steps.saturating_add(limits::PARSE_STEPS_A_BYTE.saturating_mul(input.len())))
}

/// Reads sentences of one grammar.
pub struct Reader<'a> {
    snapshot: &'a Snapshot,
    splitter: Splitter<'a>,
    /// Made when it is first needed, which for a sentence of names is never.
    lexer: OnceCell<Result<Lexer<'a>, Limit>>,
}

/// What became of one sentence. Its spans are of the input.
pub struct Trial<'a> {
    pub tokens: Vec<TerminalId>,
    pub spans: Vec<Span>,
    pub result: Result<EarleyParser<'a>, Failure>,
    pub is_text: bool,
    /// The tokens go as far as the verdict does, so a parser can be traced on them.
    pub can_be_traced: bool,
    /// What the user must know of how the text was read.
    pub notes: Vec<Prose>,
    /// Nothing that we cannot run has a say in the verdict.
    pub is_certain: bool,
}

pub struct Report {
    pub outcome: Outcome,
    pub is_text: bool,
    pub notes: Vec<Prose>,
    pub is_certain: bool,
}

pub enum Outcome {
    /// Up to two trees; none if the tree is too large.
    Accepted {
        trees: Vec<Vec<Node>>,
        is_ambiguous: bool,
    },
    Rejected(Failure),
}

impl<'a> Reader<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        Self { snapshot, splitter: Splitter::new(snapshot), lexer: OnceCell::new() }
    }

    fn lexer(&self, budget: &mut Budget) -> Result<&Lexer<'a>, Limit> {
        let (snapshot, tool) = (self.snapshot, self.snapshot.tool());
        if self.lexer.get().is_none() {
            budget.spend(snapshot.text.len() / 4 + tool.scanner_cost())?;
        }
        let make = || {
            let mut caveats = Caveats::default();
            let scanner = tool.scanner(snapshot, &mut caveats)?;
            Ok(Lexer::new(&snapshot.analysis, scanner, caveats))
        };
        self.lexer.get_or_init(make).as_ref().map_err(|limit| *limit)
    }

    /// As names if the input is wholly made of those, and otherwise as real text.
    pub fn read(&self, input: &str, budget: &mut Budget) -> Result<Trial<'a>, Limit> {
        if self.snapshot.syntax.is_over_characters() {
            return self.read_text(input, budget);
        }
        let split = self.splitter.split(input);
        // The name of a lexer rule is often a text too, as `SELECT` is, so there real text has the first turn.
        if split.unknown.is_none() && !self.snapshot.syntax.profile().has_lexer_rules {
            return self.read_names(input, split, budget);
        }
        let text = self.read_text(input, budget)?;
        let Err(failure) = &text.result else { return Ok(text) };
        let stops_at_name =
            split.spans.iter().any(|name| name.start() == failure.span.start() && name.end() >= failure.span.end());
        let mut names = self.read_names(input, split, budget)?;
        Ok(match &names.result {
            Ok(_) => {
                names.notes.push(prose!(
                    "This was read as the names of tokens. As real text it is rejected: {}",
                    failure.message
                ));
                names
            }
            Err(later) if stops_at_name && later.span.start() > failure.span.start() => names,
            Err(_) => text,
        })
    }

    fn read_names(&self, input: &str, split: Split, budget: &mut Budget) -> Result<Trial<'a>, Limit> {
        let (snapshot, Split { tokens, spans, unknown }) = (self.snapshot, split);
        let result = match unknown {
            Some(_) => Err(snapshot.analysis.longest_prefix(&tokens, budget)?),
            None => snapshot.analysis.recognize(&tokens, budget)?,
        };
        let result = result.map_err(|rejection| {
            let obstacle = match (spans.get(rejection.0), unknown) {
                (Some(&span), _) => Obstacle::Token(span, None),
                (None, unknown) => unknown.map_or(Obstacle::End, |span| Obstacle::NoToken(span.start())),
            };
            Failure::new(snapshot, input, rejection, obstacle)
        });
        Ok(Trial {
            tokens,
            spans,
            result,
            is_text: false,
            can_be_traced: unknown.is_none(),
            notes: Vec::new(),
            is_certain: true,
        })
    }

    pub fn read_text(&self, input: &str, budget: &mut Budget) -> Result<Trial<'a>, Limit> {
        let lexer = self.lexer(budget)?;
        let scan = lexer.scan(input, budget)?;
        let can_be_traced = match &scan.outcome {
            Ok(_) | Err((_, Obstacle::End)) => true,
            Err(((at, _), _)) => *at < scan.tokens.len(),
        };
        let result =
            scan.outcome.map_err(|(rejection, obstacle)| Failure::new(self.snapshot, input, rejection, obstacle));
        let mut trial = Trial {
            tokens: scan.tokens,
            spans: scan.spans,
            result,
            is_text: true,
            can_be_traced,
            notes: Vec::new(),
            is_certain: true,
        };
        caveats::add(self.snapshot, input, &lexer.caveats, scan.too_deep, &mut trial);
        Ok(trial)
    }

    /// With the trees. `budget` is for a second look at a sentence of names that was rejected.
    pub fn report(&self, input: &str, trial: Trial, budget: &mut Budget) -> Report {
        let (snapshot, Trial { spans, result, is_text, mut notes, is_certain, .. }) = (self.snapshot, trial);
        let outcome = match result.map(EarleyParser::into_parse) {
            Ok(Parse::Accepted { tree, is_ambiguous, second }) => {
                let mut trees = trees::label(snapshot, &Vec::from_iter(tree.into_iter().chain(second)));
                if is_text {
                    for tree in trees.iter_mut() {
                        let leaves = tree.iter_mut().filter(|node| node.alternative.is_none());
                        leaves.zip(&spans).for_each(|(leaf, span)| leaf.text = Some(span.of(input).into()));
                    }
                }
                if is_ambiguous {
                    notes.extend(snapshot.tool().remark_on_ambiguity());
                }
                Outcome::Accepted { trees, is_ambiguous }
            }
            Ok(Parse::Rejected { at, expected }) => {
                Outcome::Rejected(Failure::new(snapshot, input, (at, expected), Obstacle::End))
            }
            Err(failure) => {
                if !is_text && self.read_text(input, budget).is_ok_and(|text| text.result.is_ok()) {
                    notes.push(prose!(
                        "This was read as the names of terminals. As real text it is accepted, which {} shows.",
                        Code("parse --text")
                    ));
                }
                Outcome::Rejected(failure)
            }
        };
        Report { outcome, is_text, notes, is_certain }
    }
}

impl Report {
    /// What follows "Accepted" or "Rejected".
    pub fn hedge(&self) -> &'static str {
        if self.is_certain { "" } else { " as far as can be told" }
    }

    /// Leaves out each rule that only leads to one other, unless two trees would then look the same.
    pub fn compact(&mut self) {
        if let Outcome::Accepted { trees, .. } = &mut self.outcome {
            let compact: Vec<Vec<Node>> = trees.iter().map(|tree| trees::without_only_children(tree)).collect();
            if !trees::look_alike(&compact) {
                *trees = compact;
            }
        }
    }
}

pub fn limit_reason(limit: Limit) -> Prose {
    match limit {
        Limit::Steps => prose!(
            "Parsing this input is past the limit of {} steps, and {} more for each byte, or of {} items.",
            limits::PARSE_STEPS,
            limits::PARSE_STEPS_A_BYTE,
            limits::CHART_ITEMS
        ),
        Limit::Patterns => prose!(
            "The patterns of the tokens are past the limit of {} parts, or of {} MiB for their automaton.",
            limits::PATTERN_PARTS,
            limits::MATCHER_BYTES >> 20
        ),
    }
}
