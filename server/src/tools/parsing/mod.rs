//! The parser that a file's tool makes, run on one input.
//!
//! The rules say which trees a sentence has. A parser builds one of them, or none, and a `Run` says why.

mod table;

use std::sync::Arc;

pub use table::{Course, TableParser};

use crate::analysis::{Parser, Sentence, Tree};
use crate::base::budget::Budget;
use crate::base::prose::Prose;
use crate::base::text::Span;
use crate::grammar::{ProductionId, TerminalId};
use crate::real_text::{Cursor, Lexer, Limit, Obstacle, Scan};

pub trait OwnParser {
    /// The tool, or where there is none the method, for programs.
    fn name(&self) -> String;

    /// The same for people: "Bison's parser".
    fn title(&self) -> String;

    fn run(&self, input: Input, budget: &mut Budget) -> Result<Run, Limit>;

    /// Whether the tool settles ties between tokens. Otherwise a lexer does that we do not know.
    fn has_tokenizer(&self) -> bool {
        false
    }

    /// For an input that it rejects, and that the rules derive as these tokens: the choice that lost it.
    fn blame(&self, _input: Input, _derived: &Sentence, _spans: &[Span], _budget: &mut Budget) -> Option<Choice> {
        None
    }
}

/// Why there is no parser for a file whose tool would make one.
pub struct NoParser(pub Prose);

pub type MaybeParser<'a> = Result<Option<Box<dyn OwnParser + 'a>>, NoParser>;

#[derive(Clone, Copy)]
pub enum Input<'i> {
    Text {
        text: &'i str,
        lexer: &'i Lexer<'i>,
        lists_tokens: bool,
    },
    /// The names of terminals, which no scanner has a say in.
    Names {
        tokens: &'i [TerminalId],
        spans: &'i [Span],
    },
}

pub struct Run {
    pub scan: Scan<Built>,
    /// What to say of a rejection, if that is not for want of a token.
    pub objection: Option<Prose>,
    pub notes: Vec<Prose>,
    /// Why the real parser may do otherwise.
    pub doubts: Vec<Prose>,
}

#[derive(Default)]
pub struct Built {
    /// By the written rules. `None` if what the parser has done is no derivation.
    pub derivation: Option<Tree>,
    /// In preorder, where the tool's tree is not the derivation.
    pub nodes: Option<Vec<OwnNode>>,
    /// The places where the rules allow another tree, in order.
    pub choices: Vec<Choice>,
    /// There may be more such places.
    pub is_partial: bool,
    /// The first token that the parser has left unread.
    pub unread: Option<Span>,
}

pub struct OwnNode {
    pub name: Arc<str>,
    pub span: Span,
    pub depth: usize,
    /// `None` for a token.
    pub production: Option<ProductionId>,
}

/// What made the parser go one way.
pub struct Choice {
    /// How many tokens it had read.
    pub position: usize,
    pub message: Prose,
    /// In the grammar's file.
    pub declaration: Option<Span>,
}

impl Run {
    pub fn of(scan: Scan<Built>) -> Self {
        Self { scan, objection: None, notes: Vec::new(), doubts: Vec::new() }
    }
}

impl Input<'_> {
    pub fn feed(self, parser: &mut impl Parser, budget: &mut Budget) -> Result<Scan<()>, Limit> {
        let (tokens, spans) = match self {
            Self::Text { text, lexer, lists_tokens } => {
                return lexer.scan_with(parser, Cursor::new(text, lists_tokens), budget);
            }
            Self::Names { tokens, spans } => (tokens, spans),
        };
        let mut outcome = Ok(());
        for (&token, &span) in tokens.iter().zip(spans) {
            if !parser.expects(token) || !parser.read(&[token], budget)? {
                outcome = Err((parser.rejection(), Obstacle::Token(span, None)));
                break;
            }
        }
        if outcome.is_ok() {
            outcome = parser.end(budget)?.map_err(|rejection| (rejection, Obstacle::End));
        }
        let sentence = Sentence { tokens: tokens.into(), ties: Vec::new() };
        Ok(Scan { sentence, spans: spans.into(), outcome, too_deep: None, lexemes: Vec::new() })
    }
}

/// Runs a parser from each of its starts until one takes the whole input. Failing that, the run that got furthest counts.
pub fn best_start<S>(
    starts: impl IntoIterator<Item = S>,
    mut run: impl FnMut(S) -> Result<Run, Limit>,
) -> Result<Run, Limit> {
    let reach = |run: &Run| match &run.scan.outcome {
        Ok(built) => (true, built.unread.map_or(usize::MAX, Span::start)),
        Err(((at, _), _)) => (false, *at),
    };
    let mut best: Option<Run> = None;
    for start in starts {
        let next = run(start)?;
        if reach(&next) == (true, usize::MAX) {
            return Ok(next);
        }
        best = best.filter(|best| reach(best) >= reach(&next)).or(Some(next));
    }
    // Nobody makes a parser of a grammar without a start.
    best.ok_or(Limit::Steps)
}
