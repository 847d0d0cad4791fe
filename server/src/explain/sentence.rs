//! Trying a sentence: splitting it into tokens, and parsing it.

use rustc_hash::FxHashMap;

use super::trees::{self, Node};
use crate::analysis::{Parse, Rejection};
use crate::base::budget::{Budget, Exhausted};
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::grammar::TerminalId;
use crate::snapshot::Snapshot;
use crate::syntax::Form;

pub const PARSE_STEPS: usize = 25_000_000;

/// Splits input by longest match on the grammar's terminals.
pub struct Splitter<'a> {
    terminals: FxHashMap<&'a str, TerminalId>,
    /// The terminals' lengths, longest first.
    lengths: Vec<usize>,
}

/// Spans are of the input.
pub struct Sentence<'i> {
    input: &'i str,
    pub tokens: Vec<TerminalId>,
    pub spans: Vec<Span>,
    /// The text at which splitting stopped, if it did.
    unknown: Option<Span>,
}

pub struct Failure {
    /// The number of tokens that were fine.
    pub at: usize,
    pub span: Span,
    pub expected: Vec<TerminalId>,
    pub message: Prose,
}

pub enum Outcome {
    /// Up to two trees; none if the tree is too large.
    Accepted {
        trees: Vec<Vec<Node>>,
        is_ambiguous: bool,
    },
    Rejected(Failure),
}

impl<'a> Splitter<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let grammar = snapshot.grammar();
        let mut terminals = FxHashMap::default();
        // A later spelling wins: a name over a yacc alias, and a dollar sign over the end of input.
        for terminal in grammar.all_terminals().filter(|&terminal| grammar.terminals[terminal].form == Form::Quoted) {
            let written = grammar.terminals[terminal].first_use.of(&snapshot.text);
            terminals.extend(
                written.strip_prefix('"').and_then(|inside| inside.strip_suffix('"')).map(|alias| (alias, terminal)),
            );
        }
        terminals.extend(grammar.all_terminals().map(|terminal| (snapshot.terminal_name(terminal), terminal)));
        terminals.extend(snapshot.find_terminal("'$'").map(|dollar| ("$", dollar)));
        let mut lengths: Vec<usize> = terminals.keys().map(|name| name.len()).filter(|&length| length > 0).collect();
        lengths.sort_unstable_by(|one, other| other.cmp(one));
        lengths.dedup();
        Self { terminals, lengths }
    }

    pub fn split<'i>(&self, input: &'i str) -> Sentence<'i> {
        let mut sentence = Sentence { input, tokens: Vec::new(), spans: Vec::new(), unknown: None };
        let is_empty_string = matches!(input.trim(), "ε" | "ϵ") && !self.terminals.contains_key(input.trim());
        let mut rest = if is_empty_string { "" } else { input.trim_start() };
        while !rest.is_empty() {
            let start = input.len() - rest.len();
            let known = |text: &str, length: usize| Some((*self.terminals.get(text)?, length));
            let bare = self.lengths.iter().find_map(|&length| known(rest.get(..length)?, length));
            let quoted = || {
                let quote = rest.chars().next().filter(|&c| c == '"' || c == '\'')?;
                let (inside, _) = rest[1..].split_once(quote)?;
                known(inside, inside.len() + 2)
            };
            let Some((token, length)) = bare.or_else(quoted) else {
                sentence.unknown = Some(Span::new(start, start + rest.find(char::is_whitespace).unwrap_or(rest.len())));
                break;
            };
            sentence.tokens.push(token);
            sentence.spans.push(Span::new(start, start + length));
            rest = rest[length..].trim_start();
        }
        sentence
    }
}

impl Sentence<'_> {
    /// Why the sentence is not in the language, if it is not.
    pub fn check(&self, snapshot: &Snapshot, budget: &mut Budget) -> Result<Option<Failure>, Exhausted> {
        let rejection = match self.unknown {
            Some(_) => Some(snapshot.analysis.longest_prefix(&self.tokens, budget)?),
            None => snapshot.analysis.accepts(&self.tokens, budget)?.err(),
        };
        Ok(rejection.map(|rejection| self.failure(snapshot, rejection)))
    }

    pub fn parse(&self, snapshot: &Snapshot, budget: &mut Budget) -> Result<Outcome, Exhausted> {
        if self.unknown.is_some() {
            return Ok(Outcome::Rejected(
                self.failure(snapshot, snapshot.analysis.longest_prefix(&self.tokens, budget)?),
            ));
        }
        Ok(match snapshot.analysis.parse(&self.tokens, budget)? {
            Parse::Rejected { at, expected } => Outcome::Rejected(self.failure(snapshot, (at, expected))),
            Parse::Accepted { tree, is_ambiguous, second } => Outcome::Accepted {
                trees: trees::label(snapshot, &Vec::from_iter(tree.into_iter().chain(second))),
                is_ambiguous,
            },
        })
    }

    fn failure(&self, snapshot: &Snapshot, (at, expected): Rejection) -> Failure {
        let wanted = expectation(snapshot, &expected);
        let (span, message) = match (self.spans.get(at), self.unknown) {
            _ if expected.is_empty() => {
                (Span::new(0, self.input.len()), prose!("The grammar derives no sentence at all."))
            }
            (Some(&span), _) => (span, prose!("Expected {wanted}, not {}.", Code(span.of(self.input)))),
            (None, Some(span)) => {
                (span, prose!("{} is no token of the grammar. Expected {wanted}.", Code(span.of(self.input))))
            }
            (None, None) => {
                (Span::at(self.input.trim_end().len()), prose!("The input ends too soon. Expected {wanted}."))
            }
        };
        Failure { at, span, expected, message }
    }

    /// Whether all the input is made of the grammar's tokens.
    pub fn is_whole(&self) -> bool {
        self.unknown.is_none()
    }
}

/// "`a` or `b`, or the end of input".
pub fn expectation(snapshot: &Snapshot, expected: &[TerminalId]) -> Prose {
    match expected.strip_suffix(&[snapshot.grammar().end()]) {
        Some([]) => prose!("the end of input"),
        Some(tokens) => prose!("{}, or the end of input", snapshot.token_list(tokens, "or")),
        None => snapshot.token_list(expected, "or"),
    }
}
