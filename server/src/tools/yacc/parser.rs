//! The parser of a yacc file: its table, Bison's GLR, and what its code may change.

use std::collections::BTreeSet;

use super::position_in_tree;
use crate::analysis::Sentence;
use crate::analysis::lr::{Forest, Junction, LrMethod, LrMove, Rival, StateId};
use crate::base::budget::Budget;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::grammar::RuleId;
use crate::grammar::lr_form::LrProduction;
use crate::real_text::{Cursor, Limit, Obstacle, Scan};
use crate::snapshot::lr_conflicts::reduced;
use crate::snapshot::{Generator, Snapshot};
use crate::syntax::formats::yacc::{ArgumentKind, Declaration, Dialect, Production, YaccTree};
use crate::tools::parsing::{Choice, Course, Input, MaybeParser, OwnParser, Run, TableParser, best_start};

/// The default of `YYMAXDEPTH`.
const MOST_STATES_ON_STACK: usize = 10_000;

const ENDS_PARSE: [&str; 5] = ["YYERROR", "YYABORT", "YYACCEPT", "yyclearin", "YYBACKUP"];

struct YaccParser<'a> {
    tree: &'a YaccTree,
    plain: TableParser<'a>,
    /// Why the tool's table may be another than ours.
    doubts: Vec<Prose>,
}

pub fn of<'a>(snapshot: &'a Snapshot, tree: &'a YaccTree) -> MaybeParser<'a> {
    let mut doubts = Vec::new();
    let plain = TableParser::new(snapshot, tree.method().unwrap_or(LrMethod::Lalr)).or_else(|why| {
        doubts.push(prose!("{} LALR(1) was used in its place.", why.0));
        TableParser::new(snapshot, LrMethod::Lalr)
    })?;
    if let Some(tool) = tree.dialect.tool()
        && snapshot.tool_notes().iter().any(|note| note.is_error())
    {
        doubts.push(prose!("{tool} refuses this file, as {} shows. This is what its table would do.", Code("check")));
    }
    let (grammar, analysis) = (snapshot.grammar(), &snapshot.analysis);
    let is_useless = |&rule: &RuleId| !analysis.reachable[rule] || !analysis.productive[rule];
    if let Some(useless) = grammar.written_rules().find(is_useless).filter(|_| tree.method() == Some(LrMethod::Lr1)) {
        doubts.push(prose!(
            "With this {}, a useless rule such as {} can make Bison 3.8 lose lookaheads, and reject more.",
            Code("lr.type"),
            snapshot.rule_code(useless)
        ));
    }
    Ok(Some(Box::new(YaccParser { tree, plain, doubts })))
}

impl YaccParser<'_> {
    fn written(&self, production: LrProduction) -> Option<&Production> {
        let snapshot = self.plain.snapshot;
        self.tree.productions.get(position_in_tree(snapshot, self.tree, snapshot.origins().written[production]?)?)
    }

    fn mark(&self, production: LrProduction, name: &str) -> Option<&Declaration> {
        self.written(production)?.marks.iter().find(|mark| mark.name == name)
    }

    /// The production that `%dprec` or `%merge` lets stand for all of a junction, with that mark.
    fn preferred(&self, junction: &Junction) -> Option<(usize, &Declaration)> {
        let rank = |way| match self.mark(way, "dprec").and_then(|mark| mark.arguments.first()).map(|it| it.kind) {
            Some(ArgumentKind::Number(rank)) => rank,
            _ => 0,
        };
        let ways = &junction.productions;
        let best = (0..ways.len()).rev().max_by_key(|&index| rank(ways[index]))?;
        let equals = Vec::from_iter(ways.iter().filter(|&&way| rank(way) == rank(ways[best])));
        if ways.iter().any(|&way| (rank(way) == 0) != (rank(ways[best]) == 0)) {
            return None;
        } else if equals.len() == 1 {
            return Some((best, self.mark(ways[best], "dprec")?));
        }
        let merger = |way| Some(self.mark(way, "merge")?.arguments.first()?.span.of(&self.plain.snapshot.text));
        let is_shared = equals.iter().all(|&&way| merger(way) == merger(ways[best]));
        is_shared.then_some((best, self.mark(ways[best], "merge")?))
    }

    /// At a conflict, Bison's GLR parser goes both ways.
    fn run_splitting(&self, start: StateId, input: Input, first: Course, budget: &mut Budget) -> Result<Run, Limit> {
        let (snapshot, table) = (self.plain.snapshot, self.plain.table);
        // One way alone may have stopped early.
        let mut scan = match input {
            Input::Text { text, lexer, lists_tokens } if first.scan.outcome.is_err() => {
                lexer.scan(Cursor::new(text, lists_tokens), budget)?.with(())
            }
            Input::Text { .. } => first.scan,
            Input::Names { .. } => Scan { outcome: Ok(()), ..first.scan },
        };
        let obstacle = |scan: &Scan<()>, at: usize| scan.spans.get(at).map(|&span| Obstacle::Token(span, None));
        let (mut junctions, mut objection, mut moves) = (Vec::new(), None, Vec::new());
        match Forest::of(table, start, &scan.sentence.tokens, budget)? {
            _ if scan.outcome.is_err() => {}
            Err(rejection) => {
                scan.outcome = Err((rejection.clone(), obstacle(&scan, rejection.0).unwrap_or(Obstacle::End)))
            }
            Ok(forest) => {
                let pick = |junction: &Junction| {
                    let (best, mark) = self.preferred(junction)?;
                    junctions.push((junction.tokens.clone(), junction.productions[best], mark));
                    Some(best)
                };
                match forest.moves(pick, budget)? {
                    Ok(picked) => moves = picked,
                    Err(junction) => {
                        let at = junction.tokens.start;
                        scan.outcome =
                            Err(((at, vec![table.lr_form.end()]), obstacle(&scan, at).unwrap_or(Obstacle::End)));
                        objection = Some(self.ambiguity(&junction));
                    }
                }
            }
        }
        let explain = |rival: &Rival| {
            (table.actions(rival.state, rival.token).len() > 1).then_some(())?;
            let around = junctions.iter().filter(|(tokens, ..)| (tokens.start..=tokens.end).contains(&rival.position));
            let (message, declaration) = match around.min_by_key(|(tokens, ..)| tokens.len()) {
                Some(&(_, way, mark)) => {
                    let (written, way) = (Code(mark.span().of(&snapshot.text)), reduced(snapshot, way));
                    let outcome =
                        if mark.name == "dprec" { "prefers" } else { "is given both trees, of which this is" };
                    (
                        prose!("The parser goes both ways, and {written} {outcome} the one with {way}."),
                        Some(mark.span()),
                    )
                }
                None => (prose!("The parser goes both ways, and precedence ends the other one later."), None),
            };
            Some(Choice { position: rival.position, message, declaration })
        };
        let course = Course { scan, moves, is_forced: false, has_met_conflict: true, is_looping: false };
        let doubts = self.doubts_about(&course);
        Ok(Run { objection, doubts, ..self.plain.finish(start, course, explain, budget) })
    }

    fn ambiguity(&self, junction: &Junction) -> Prose {
        let [one, other] = [0, 1].map(|index| reduced(self.plain.snapshot, junction.productions[index]));
        let ways = if one == other { prose!("{one} in two ways") } else { prose!("both {one} and {other}") };
        prose!(
            "It reports that the syntax is ambiguous: the text from here is {ways}, and no {} or {} decides.",
            Code("%dprec"),
            Code("%merge")
        )
    }

    fn doubts_about(&self, course: &Course) -> Vec<Prose> {
        let (snapshot, lr_form, mut doubts) = (self.plain.snapshot, &self.plain.table.lr_form, self.doubts.clone());
        let (mut height, mut highest, mut used) = (1, 1, BTreeSet::new());
        for &made in &course.moves {
            if let LrMove::Reduce(way) = made {
                height -= lr_form.length(way);
                used.insert(way);
            }
            height += 1;
            highest = highest.max(height);
        }
        if highest >= MOST_STATES_ON_STACK && matches!(self.tree.dialect, Dialect::Bison | Dialect::Byacc) {
            doubts.push(prose!(
                "The stack grows to {highest} states. A parser in C gives up at {MOST_STATES_ON_STACK}, unless {} is raised.",
                Code("YYMAXDEPTH")
            ));
        }
        let ending = used.into_iter().find_map(|way| {
            let mut actions = self.written(way)?.parts.iter().filter(|part| part.action.is_some());
            let word = |code: &str| ENDS_PARSE.into_iter().find(|word| code.contains(word));
            Some((way, actions.find_map(|action| word(action.span.of(&snapshot.text)))?))
        });
        doubts.extend(ending.map(|(way, word)| {
            prose!("The action of {} has {}, and was not run.", reduced(snapshot, way), Code(word))
        }));
        doubts
    }
}

impl OwnParser for YaccParser<'_> {
    fn name(&self) -> String {
        self.tree.dialect.tool().map_or_else(|| self.plain.name(), str::to_lowercase)
    }

    fn title(&self) -> String {
        self.tree.dialect.tool().map_or_else(|| self.plain.title(), |tool| format!("{tool}'s parser"))
    }

    fn run(&self, input: Input, budget: &mut Budget) -> Result<Run, Limit> {
        let mut run = best_start(self.plain.starts(), |start| {
            let course = self.plain.follow(start, input, budget)?;
            if self.tree.is_glr && course.has_met_conflict {
                return self.run_splitting(start, input, course, budget);
            }
            let doubts = self.doubts_about(&course);
            Ok(Run { doubts, ..self.plain.finish(start, course, |_| None, budget) })
        })?;
        if self.tree.lexer.is_some() && matches!(input, Input::Text { .. }) {
            run.doubts.push(prose!("The {} part was not run, so Jison may find other tokens.", Code("%lex")));
        }
        if run.scan.outcome.is_err() && run.objection.is_none() && self.plain.snapshot.find_terminal("error").is_some()
        {
            run.notes.push(prose!("After this syntax error, the parser may recover by a rule with {}.", Code("error")));
        }
        Ok(run)
    }

    fn blame(&self, input: Input, derived: &Sentence, spans: &[Span], budget: &mut Budget) -> Option<Choice> {
        self.plain.blame(input, derived, spans, budget)
    }
}
