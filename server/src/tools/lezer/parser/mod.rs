//! The parser that @lezer/generator makes, as @lezer/lr runs it.
//!
//! `states`, `merging` and `vocabulary` build the `machine` as the generator would, and `stacks` runs it. From what the
//! winning stack has done come Lezer's own `nodes`, the `derivation` by the rules, and the `words` for each choice.

mod derivation;
mod machine;
mod merging;
mod nodes;
mod stacks;
mod states;
mod vocabulary;
mod words;

use std::sync::Arc;

use crate::analysis::Sentence;
use crate::analysis::lr::{LrMethod, LrMove, Replay, StateId, Table};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::base::limits;
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::Marks;
use crate::real_text::{Lexeme, Limit, Obstacle, Scan};
use crate::snapshot::{Options, Patience, Snapshot};
use crate::syntax::formats::lezer::LezerTree;
use crate::tools::parsing::{Built, Choice, Input, MaybeParser, NoParser, OwnNode, OwnParser, Run};
use derivation::Followed;
use machine::Machine;
use stacks::{Parsed, Race, Step, Stop};

struct LezerParser<'a> {
    asked: &'a Snapshot,
    /// The same file with all its tops, if `asked` starts from only some. The groups of tokens depend on all.
    whole: Option<Snapshot>,
    tree: &'a LezerTree,
    /// Canonical LR(1), with the generator's judgement.
    table: Arc<Table>,
    /// With every action that the rules allow.
    open_table: Table,
    marks: Marks,
    machine: Machine,
    start: StateId,
}

pub fn of<'a>(asked: &'a Snapshot, tree: &'a LezerTree) -> MaybeParser<'a> {
    let whole = (!asked.options.starts.is_empty())
        .then(|| Snapshot::new(asked.text.clone(), Options { starts: Vec::new(), ..asked.options.clone() }));
    let snapshot = whole.as_ref().unwrap_or(asked);
    let refused = || NoParser(prose!("Lezer refuses this file, as {} shows.", Code("check")));
    if snapshot.tool_notes().iter().chain(&snapshot.token_notes().notes).any(|note| note.is_error()) {
        return Err(refused());
    }
    let wanted = asked.lr_starts().first().copied().ok_or_else(refused)?;
    let start = snapshot.lr_starts().iter().position(|&top| top == wanted).map(StateId::new);
    let start = start.ok_or_else(|| {
        NoParser(prose!("Lezer's parser starts only from a {}, and {} is none.", Code("@top"), asked.rule_code(wanted)))
    })?;
    let table =
        snapshot.lr_table(LrMethod::Lr1, Patience::Wait).map_err(|why| NoParser(why.reason(LrMethod::Lr1)))?.clone();
    let marks = table.lr_form.marks.clone().filter(|_| table.clashes().is_empty()).ok_or_else(refused)?;
    let budget = &mut Budget::new(limits::STATE_MERGING_STEPS);
    let too_large = |Exhausted| {
        NoParser(prose!("Making Lezer's parser is past the limit of {} steps.", limits::STATE_MERGING_STEPS))
    };
    let machine = Machine::of(snapshot, tree, &table, &marks, budget).map_err(too_large)?;
    let open_table = Table::build(table.lr_form.clone(), LrMethod::Lalr, budget).map_err(too_large)?;
    Ok(Some(Box::new(LezerParser { asked, whole, tree, table, open_table, marks, machine, start })))
}

impl LezerParser<'_> {
    fn snapshot(&self) -> &Snapshot {
        self.whole.as_ref().unwrap_or(self.asked)
    }

    fn parse(&self, input: Input, budget: &mut Budget) -> Result<(Parsed, Followed), Limit> {
        let race = Race::new(&self.machine, &self.table.lr_form, &self.marks, input);
        let mut parsed = race.run(self.machine.starts[self.start], budget)?;
        let followed = derivation::follow(self, self.start, &mut parsed);
        Ok((parsed, followed))
    }

    /// Whether the state is just behind `R R`, with no other use for those than to join them.
    fn only_joins_loop(&self, state: StateId) -> bool {
        let (lr_form, kernel) = (&*self.table.lr_form, self.open_table.automaton.kernel(state));
        kernel.len() == 2
            && kernel.iter().all(|&item| self.marks.joins_loop(lr_form, lr_form.production_of(item)))
            && lr_form.production_of(kernel[0]) == lr_form.production_of(kernel[1])
    }

    fn replayed<T>(&self, moves: &[LrMove], sentence: &Sentence, search: impl FnOnce(&mut Replay) -> T) -> T {
        let known = |token: TerminalId| TerminalId::new(self.machine.details.tokens[token].index());
        let sentence = Sentence {
            tokens: sentence.tokens.iter().copied().map(known).collect(),
            ties: sentence.ties.iter().map(|&(position, token)| (position, known(token))).collect(),
        };
        search(&mut Replay::of(&self.open_table, self.start, moves, &sentence, &|state| self.only_joins_loop(state)))
    }

    fn built(&self, parsed: &Parsed, followed: &Followed, nodes: Vec<OwnNode>, budget: &mut Budget) -> Built {
        let rivals = self.replayed(&followed.moves, &followed.sentence, |replay| {
            replay.is_derivation.then(|| replay.rivals(budget))
        });
        let Some(mut rivals) = rivals.filter(|_| !followed.has_strayed) else {
            return Built { nodes: Some(nodes), ..Built::default() };
        };
        // The other way to bracket a loop may be the same tree by the rules, so only a chart can tell.
        let joins = |made| matches!(made, Some(LrMove::Reduce(way)) if self.marks.joins_loop(&self.table.lr_form, way));
        let in_loops = rivals.found.extract_if(.., |rival| joins(rival.taken) || joins(Some(rival.other))).count();
        Built {
            derivation: Some(derivation::tree(self, followed)),
            nodes: Some(nodes),
            choices: rivals.found.iter().map(|rival| self.choice(followed, rival, parsed.has_given_up_way)).collect(),
            is_partial: rivals.is_partial || in_loops > 0,
            unread: None,
        }
    }

    fn top_node(&self, input: Input, followed: &Followed) -> OwnNode {
        let (snapshot, top) = (self.snapshot(), self.snapshot().lr_starts()[self.start]);
        let name = self.tree.rules.get(&snapshot.grammar().rules[top].name).and_then(|rule| rule.node.name);
        let production = match followed.moves.last() {
            Some(&LrMove::Reduce(way)) if !followed.has_strayed => snapshot.origins().written[way],
            _ => snapshot.grammar().productions_of(top).next(),
        };
        let end = match input {
            Input::Text { text, .. } => text.len(),
            Input::Names { spans, .. } => spans.last().map_or(0, |last| last.end()),
        };
        OwnNode {
            name: name.map_or("", |name| &self.tree.node_names[name]).into(),
            span: Span::new(0, end),
            depth: 0,
            production,
        }
    }

    fn obstacle(&self, input: Input, stop: &Stop, budget: &mut Budget) -> Result<Obstacle, Limit> {
        let (vocabulary, at) = (&self.machine.vocabulary, stop.position);
        let (reading, otherwise) = match (input, stop.reading) {
            (Input::Text { text, .. }, None) if at < text.len() => {
                (vocabulary.stray(text, at, budget)?, Obstacle::NoToken(at))
            }
            (_, reading) => (reading.filter(|reading| !reading.span.is_empty()), Obstacle::End),
        };
        Ok(reading.map_or(otherwise, |reading| Obstacle::Token(reading.span, vocabulary.tokens[reading.token].name)))
    }

    fn expected(&self, stop: &Stop) -> Vec<TerminalId> {
        let Some(state) = self.machine.states.get(stop.state.index()) else { return Vec::new() };
        let tokens = state.actions.iter().map(|(token, _)| TerminalId::new(token.index()));
        let mut expected = Vec::from_iter(tokens.chain(state.is_accepting.then(|| self.table.lr_form.end())));
        expected.dedup();
        expected
    }

    fn lexemes(
        &self,
        text: &str,
        parsed: &Parsed,
        followed: &Followed,
        budget: &mut Budget,
    ) -> Result<Vec<Lexeme>, Limit> {
        let read = parsed.steps.iter().filter_map(|&step| match step {
            Step::Shift { reading, token, .. } | Step::Skip { reading, token } => {
                Some((parsed.readings[reading], token))
            }
            _ => None,
        });
        let read = read.map(|(reading, token)| (reading, token, followed.spans.binary_search(&reading.span).is_err()));
        let last = parsed.stop.as_ref().and_then(|stop| stop.reading).map(|reading| (reading, reading.token, false));
        let lexeme =
            |(reading, token, is_skipped)| self.machine.vocabulary.lexeme(text, reading, token, is_skipped, budget);
        read.chain(last).map(lexeme).collect()
    }
}

impl OwnParser for LezerParser<'_> {
    fn name(&self) -> String {
        "lezer".into()
    }

    fn title(&self) -> String {
        "Lezer's parser".into()
    }

    fn has_tokenizer(&self) -> bool {
        true
    }

    fn run(&self, input: Input, budget: &mut Budget) -> Result<Run, Limit> {
        let (snapshot, (mut parsed, followed)) = (self.snapshot(), self.parse(input, budget)?);
        let lexemes = match input {
            Input::Text { text, lists_tokens: true, .. } => self.lexemes(text, &parsed, &followed, budget)?,
            _ => Vec::new(),
        };
        let (nodes, cut_short) = nodes::of(self, &parsed, self.top_node(input, &followed));
        // Of a long text these are large, and the search for rivals needs room too.
        (parsed.steps, parsed.readings) = Default::default();
        let outcome = match &parsed.stop {
            None => Ok(self.built(&parsed, &followed, nodes, budget)),
            Some(stop) => Err(((followed.spans.len(), self.expected(stop)), self.obstacle(input, stop, budget)?)),
        };
        let has_strayed = outcome.as_ref().is_ok_and(|built| built.derivation.is_none());
        let mut run =
            Run::of(Scan { sentence: followed.sentence, spans: followed.spans, outcome, too_deep: None, lexemes });
        run.notes.extend(has_strayed.then(words::strayed));
        run.doubts.extend(cut_short);
        if parsed.is_unsure_of_skipping {
            run.doubts
                .push(prose!("A rule ends here under several {}s, and Lezer may skip by another one.", Code("@skip")));
        }
        if parsed.has_lost_goto {
            run.doubts.push(prose!("Lezer's generator has left no way on behind a rule here, so its parser may hang."));
        }
        let tops = snapshot.lr_starts();
        if self.whole.is_none() && tops.len() > 1 && parsed.stop.is_some() {
            let first = snapshot.rule_code(tops[self.start]);
            run.notes.push(prose!(
                "The parser starts from the first {}, {first}. {} names another.",
                Code("@top"),
                Code("--start")
            ));
        }
        Ok(run)
    }

    fn blame(&self, input: Input, derived: &Sentence, spans: &[Span], budget: &mut Budget) -> Option<Choice> {
        let (parsed, followed) = self.parse(input, budget).ok()?;
        if let Input::Text { text, .. } = input
            && let Some(choice) =
                self.other_token(text, &self.lexemes(text, &parsed, &followed, budget).ok()?, derived, spans)
        {
            return Some(choice);
        }
        let rival = self.replayed(&followed.moves, derived, |replay| replay.last_chance(budget))?;
        let followed = Followed { sentence: derived.clone(), ..followed };
        Some(self.choice(&followed, &rival, parsed.has_given_up_way))
    }
}
