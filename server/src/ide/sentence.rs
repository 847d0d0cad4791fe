//! Trying a sentence: splitting it into tokens, parsing it, and tracing the predictive parser.

use rustc_hash::FxHashMap;

use super::insight::Inspector;
use crate::analysis::{Branch, Conflict, Move, Parse, PredictiveParser, Rejection, Tree};
use crate::base::budget::{Budget, Exhausted};
use crate::base::prose::{Code, Prose, list, prose};
use crate::base::text::Span;
use crate::grammar::{ProductionId, RuleId, RuleKind, Symbol, TerminalId};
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

/// A node of a tree in preorder.
pub struct Node {
    pub label: String,
    pub depth: usize,
    /// For a rule: the alternative taken, counted from 1, and where it is written.
    pub alternative: Option<(usize, Span)>,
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
                trees: label_trees(snapshot, &Vec::from_iter(tree.into_iter().chain(second))),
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

fn expectation(snapshot: &Snapshot, expected: &[TerminalId]) -> Prose {
    match expected.strip_suffix(&[snapshot.grammar().end()]) {
        Some([]) => prose!("the end of input"),
        Some(tokens) => prose!("{}, or the end of input", snapshot.token_list(tokens, "or")),
        None => snapshot.token_list(expected, "or"),
    }
}

/// The trees in the user's names. Subexpressions show only where two trees would look the same without them.
pub fn label_trees(snapshot: &Snapshot, trees: &[Tree]) -> Vec<Vec<Node>> {
    let grammar = snapshot.grammar();
    let plain: Vec<Tree> = trees.iter().map(|tree| tree.without_helpers(grammar)).collect();
    let shown = if plain.len() == 2 && plain[0] == plain[1] { trees } else { &plain };
    let node = |branch: &Branch| Node {
        label: branch
            .symbol
            .rule_or(|_| snapshot.symbol(branch.symbol).into_owned(), |token| snapshot.terminal_name(token).into()),
        depth: branch.depth,
        alternative: branch.production.map(|production| {
            let siblings = grammar.rules[grammar.productions[production].rule].productions;
            (siblings.position(production) + 1, snapshot.production_span(production))
        }),
    };
    shown.iter().map(|tree| tree.0.iter().map(node).collect()).collect()
}

pub struct Trace {
    pub rows: Vec<TraceRow>,
    /// Why it stopped short, if it did.
    pub remarks: Vec<Prose>,
}

pub struct TraceRow {
    /// Top first.
    pub stack: String,
    pub input: String,
    pub action: String,
    pub span: Option<Span>,
}

pub fn trace(snapshot: &Snapshot, tokens: &[TerminalId]) -> Trace {
    const MOST_MOVES: usize = 5_000;
    const MOST_SHOWN: usize = 12;
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let mut trace = Trace { rows: Vec::new(), remarks: Vec::new() };
    let Some(start) = start_for(snapshot, tokens) else { return trace };
    let mut parser = PredictiveParser::new(analysis, start, tokens);
    let row_of = |symbols: &mut dyn ExactSizeIterator<Item = Symbol>| {
        let more = (symbols.len() > MOST_SHOWN).then_some("…".into());
        let mut words: Vec<_> = symbols.take(MOST_SHOWN).map(|symbol| snapshot.symbol(symbol)).chain(more).collect();
        let end = snapshot.token(grammar.end());
        words.extend((words.last() != Some(&end)).then_some(end));
        words.join(" ")
    };
    for _ in 0..MOST_MOVES {
        let stack = row_of(&mut parser.stack.iter().rev().copied());
        let input = row_of(&mut parser.input.iter().map(|&token| Symbol::Terminal(token)));
        let (lookahead, next) = (parser.lookahead(), parser.step());
        let (action, span) = match &next {
            Move::Expand(way) if is_forced_helper(snapshot, *way) => continue,
            Move::Expand(way) => (expansion(snapshot, *way), Some(snapshot.production_span(*way))),
            Move::Match(token) => (format!("match {}", snapshot.token(*token)), None),
            Move::Accept => ("accept".into(), None),
            Move::Fail(expected) => (prose!("fail: expected {}", expectation(snapshot, expected)).plain(), None),
            Move::Conflict(rule, ways) => {
                trace.remarks = conflict_remarks(snapshot, *rule, ways, lookahead);
                ("stop: conflict".into(), Some(snapshot.production_span(ways[0])))
            }
        };
        trace.rows.push(TraceRow { stack, input, action, span });
        if !matches!(next, Move::Expand(_) | Move::Match(_)) {
            return trace;
        }
    }
    trace.remarks.push(prose!("The trace stops at its limit of {MOST_MOVES} moves."));
    trace
}

/// Of several start rules, the one that derives the sentence, or else one that can start it.
fn start_for(snapshot: &Snapshot, tokens: &[TerminalId]) -> Option<RuleId> {
    let (analysis, starts) = (&snapshot.analysis, &snapshot.grammar().starts);
    if starts.len() > 1
        && let Ok(Parse::Accepted { tree: Some(tree), .. }) = analysis.parse(tokens, &mut Budget::new(PARSE_STEPS))
    {
        return tree.0.first()?.symbol.rule();
    }
    starts
        .iter()
        .find(|&&start| tokens.first().is_some_and(|&token| analysis.first(start).contains(token)))
        .or(starts.first())
        .copied()
}

/// Opening a bracket that holds no choice is no move worth showing.
fn is_forced_helper(snapshot: &Snapshot, way: ProductionId) -> bool {
    let rule = &snapshot.grammar().rules[snapshot.grammar().productions[way].rule];
    rule.kind != RuleKind::Written && rule.productions.len() == 1
}

fn expansion(snapshot: &Snapshot, way: ProductionId) -> String {
    let rule = snapshot.grammar().productions[way].rule;
    match snapshot.grammar().rules[rule].kind {
        RuleKind::Written => snapshot.production(way),
        RuleKind::Group => format!("choose {}", snapshot.body(way)),
        _ => format!("{} {}", snapshot.way(way), snapshot.decision(rule)),
    }
}

fn conflict_remarks(snapshot: &Snapshot, rule: RuleId, ways: &[ProductionId], token: TerminalId) -> Vec<Prose> {
    let analysis = &snapshot.analysis;
    let choices = list(ways.iter().map(|&way| snapshot.way(way)), "and");
    let mut remarks =
        vec![prose!("At {}, {} selects {choices}.", Code(snapshot.decision(rule)), Code(snapshot.token(token)))];
    if ways.iter().any(|&way| analysis.is_left_recursive(way)) {
        remarks.push(prose!("{} is left-recursive, so no lookahead can choose.", Code(snapshot.rule_name(rule))));
    } else if let Some(conflict) = analysis.conflicts_of(rule).iter().find(|conflict| conflict.tokens.contains(&token))
    {
        let on_this_token = Conflict { tokens: vec![token], ..conflict.clone() };
        remarks.extend(Inspector::new(snapshot).inspect(&on_this_token).lines(snapshot));
    }
    remarks
}
