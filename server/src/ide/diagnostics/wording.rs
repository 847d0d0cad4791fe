//! Each finding in the grammar's own names.

use super::{Cause, Diagnostic, Finding, Severity, count_faults, ll1_faults};
use crate::analysis::{Conflict, ConflictKind, Contributor, SetKind, Step};
use crate::base::budget::Budget;
use crate::base::prose::{Code, Prose, Remark, count, list, prose};
use crate::explain::reasons;
use crate::grammar::{ProductionId, RuleId, RuleKind, Slot, Symbol, TerminalId};
use crate::snapshot::Snapshot;

/// The most related places of one diagnostic.
const MOST_RELATED: usize = 12;

/// The characters that the alternatives of one conflict share in its message.
const WAYS_ROOM: usize = 72;

pub struct DiagnosticWriter<'a> {
    snapshot: &'a Snapshot,
    /// For tracing tokens back to their source. With none, or once it is spent, messages go without that.
    budget: Option<Budget>,
}

type Words = (Prose, Vec<Remark>);

impl<'a> DiagnosticWriter<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        Self { snapshot, budget: Some(Budget::new(100_000 + 4 * snapshot.grammar().size())) }
    }

    /// For a reader who is shown no related places, so that none is searched for.
    pub fn without_tracing(snapshot: &'a Snapshot) -> Self {
        Self { snapshot, budget: None }
    }

    pub fn describe(&mut self, finding: Finding) -> Diagnostic {
        let snapshot = self.snapshot;
        let (message, related) = match &finding.cause {
            Cause::Note(index) => (snapshot.syntax.notes[*index].message.clone(), Vec::new()),
            Cause::Said(message) => (message.clone(), Vec::new()),
            Cause::Conflict(index) => self.conflict(&snapshot.analysis.conflicts[*index]),
            Cause::Stale(message, related) => (message.clone(), related.clone()),
            Cause::Lr(conflict) => (conflict.message(snapshot), conflict.related(snapshot, MOST_RELATED)),
            Cause::Cycle(cycle) => self.cycle(cycle),
            Cause::EmptyLoop(helper) => {
                let body = snapshot.brief_symbol(Symbol::Rule(snapshot.grammar().operand(*helper).unwrap_or(*helper)));
                (
                    prose!("{} can be empty, so this loop can go round for ever without reading a token.", Code(body)),
                    Vec::new(),
                )
            }
            Cause::Unproductive(rules) => self.unproductive(rules),
            Cause::Unreachable(rule) => {
                (prose!("{} cannot be reached from {}.", self.name(*rule), self.starts()), Vec::new())
            }
            Cause::WrongStart(likely, reached) => {
                let rules = count(snapshot.grammar().written_rules().len(), "rule");
                let (name, start) = (self.name(*likely), self.starts());
                (
                    prose!(
                        "Most rules cannot be reached from the first rule, {start}. Is {name} the start? It reaches {reached} of {rules}."
                    ),
                    Vec::new(),
                )
            }
            Cause::Undefined(terminal, meant) => self.undefined(*terminal, *meant, finding.severity),
            Cause::Misspelt { odd, usual } => self.misspelt(*odd, *usual),
            Cause::NotLl1 => {
                let faults = count_faults(&ll1_faults(snapshot));
                (
                    prose!(
                        "The grammar is not LL(1) ({faults}), which an LR tool does not mind. {} shows where.",
                        Code("// %check ll1")
                    ),
                    Vec::new(),
                )
            }
        };
        Diagnostic { finding, message, related }
    }

    fn name(&self, rule: RuleId) -> Code<&'a str> {
        Code(self.snapshot.rule_name(rule))
    }

    fn starts(&self) -> Prose {
        list(self.snapshot.grammar().starts.iter().map(|&start| self.snapshot.rule_name(start)), "or")
    }

    fn at_way(&self, way: ProductionId, message: Prose) -> Remark {
        Remark { span: self.snapshot.production_span(way), message }
    }

    fn conflict(&mut self, conflict: &Conflict) -> Words {
        let snapshot = self.snapshot;
        let decision = Code(snapshot.brief_decision(conflict.rule));
        let tokens = snapshot.token_list(&conflict.tokens, "or");
        let room = (WAYS_ROOM / conflict.ways.len()).max(WAYS_ROOM / 6);
        let ways = || list(conflict.ways.iter().map(|&way| snapshot.brief_body(way, room)), "and");
        let all = if conflict.ways.len() == 2 { "both" } else { "all" };
        let others =
            conflict.ways.iter().enumerate().filter(|&(index, _)| index != 1).map(|(_, &way)| way).take(MOST_RELATED);
        let kind = snapshot.grammar().rules[conflict.rule].kind;
        match (conflict.kind, kind) {
            (ConflictKind::FirstFirst, _) => {
                let related = others.map(|way| self.at_way(way, prose!("This also starts with {tokens}."))).collect();
                (prose!("In {}, {} can {all} start with {tokens}.", self.name(conflict.rule), ways()), related)
            }
            (ConflictKind::Nullable, RuleKind::Optional) => {
                (prose!("{decision} is optional, and what it holds can be empty too."), Vec::new())
            }
            (ConflictKind::Nullable, _) => {
                let related = others.map(|way| self.at_way(way, prose!("This can be empty too."))).collect();
                (
                    prose!(
                        "In {}, {} can {all} be empty, so on {tokens} the parser cannot choose.",
                        self.name(conflict.rule),
                        ways()
                    ),
                    related,
                )
            }
            (ConflictKind::FirstFollow, RuleKind::Optional | RuleKind::Star) => {
                let choice = if kind == RuleKind::Star { "repeat or stop" } else { "enter or skip it" };
                (
                    prose!(
                        "{tokens} can both start and follow {decision}, so the parser cannot tell whether to {choice}."
                    ),
                    self.source_of(conflict),
                )
            }
            (ConflictKind::FirstFollow, _) => {
                let body = Code(snapshot.brief_way(conflict.ways[0]));
                (
                    prose!("{tokens} can start {body} and can also follow {decision}, which may be empty."),
                    self.source_of(conflict),
                )
            }
        }
    }

    /// The occurrence that puts the conflict's first token in the decision's FOLLOW.
    fn source_of(&mut self, conflict: &Conflict) -> Vec<Remark> {
        let Some(budget) = self.budget.as_mut() else { return Vec::new() };
        let (snapshot, token) = (self.snapshot, conflict.tokens[0]);
        let analysis = &snapshot.analysis;
        let grammar = &analysis.grammar;
        // A helper's FOLLOW comes from where it stands, like that of any occurrence.
        let site = grammar.rules[conflict.rule].site;
        let local = site.filter(|&site| analysis.rests(site).any(|rest| analysis.first_of(rest).contains(token)));
        let step = match local {
            Some(site) => Some(analysis.step_of(SetKind::Follow, Contributor::Direct(site), token)),
            None => {
                let chain = analysis
                    .chain(SetKind::Follow, grammar.rules[conflict.rule].owner, token, budget)
                    .unwrap_or_default();
                chain.iter().find(|step| !matches!(step, Step::Ends(_))).copied()
            }
        };
        let remark = step.map(|step| match step {
            Step::Precedes(_, next) if local.is_some() => {
                // The message itself has quoted the subexpression, and the place shows the rest.
                let by = grammar.symbols[next].rule().map(|rule| prose!(", at the start of {}", self.name(rule)));
                let message = prose!("{} can follow it here{}.", Code(snapshot.token(token)), by.unwrap_or_default());
                Remark { span: grammar.spans[next], message }
            }
            _ => reasons::step(snapshot, step, token),
        });
        Vec::from_iter(remark)
    }

    fn cycle(&self, cycle: &[Slot]) -> Words {
        let (snapshot, grammar) = (self.snapshot, self.snapshot.grammar());
        let rule = grammar.owner_at(cycle[0]);
        let mut names: Vec<&str> =
            cycle.iter().take(MOST_RELATED).map(|&slot| snapshot.rule_name(grammar.owner_at(slot))).collect();
        names.extend((cycle.len() > MOST_RELATED).then_some("…"));
        let route = if cycle.len() == 1 {
            prose!("it can start with itself")
        } else {
            prose!("{}", Code(format!("{} → {}", names.join(" → "), names[0])))
        };
        let hidden = cycle
            .iter()
            .map(|&slot| reasons::skipped_before(snapshot, slot))
            .find(|clause| !clause.is_empty())
            .unwrap_or_default();
        let related = cycle.iter().take(MOST_RELATED).map(|&slot| {
            let message = prose!(
                "{} can start with {} here.",
                self.name(grammar.owner_at(slot)),
                Code(snapshot.brief_symbol(grammar.symbols[slot]))
            );
            Remark { span: grammar.spans[slot], message }
        });
        (
            prose!("{} is left-recursive: {route}{hidden}. A top-down parser would never return.", self.name(rule)),
            related.collect(),
        )
    }

    fn unproductive(&self, rules: &[RuleId]) -> Words {
        let (name, others) = (self.name(rules[0]), &rules[1..]);
        if others.is_empty() {
            return (prose!("{name} derives no sentence: every alternative needs {name} again."), Vec::new());
        }
        let related = others.iter().take(MOST_RELATED).map(|&rule| Remark {
            span: self.snapshot.grammar().rules[rule].span,
            message: prose!("{} has no way out either.", self.name(rule)),
        });
        let names = list(rules.iter().map(|&rule| self.snapshot.rule_name(rule)), "or");
        (prose!("{name} derives no sentence: every alternative leads back to {names}."), related.collect())
    }

    fn misspelt(&self, odd: TerminalId, usual: TerminalId) -> Words {
        let [odd_name, usual_name] = [odd, usual].map(|terminal| Code(self.snapshot.terminal_name(terminal)));
        let span = self.snapshot.grammar().terminals[usual].first_use;
        (
            prose!("{odd_name} is read as a terminal of its own. Did you mean {usual_name}?"),
            vec![Remark { span, message: prose!("{usual_name} is used here.") }],
        )
    }

    fn undefined(&self, terminal: TerminalId, meant: Option<RuleId>, severity: Severity) -> Words {
        let name = Code(self.snapshot.terminal_name(terminal));
        let Some(rule) = meant else {
            let remark = if severity == Severity::Hint { "is spelt like a rule but has none" } else { "has no rule" };
            return (prose!("{name} {remark}, so it is read as a terminal."), Vec::new());
        };
        let defined = Remark {
            span: self.snapshot.grammar().rules[rule].span,
            message: prose!("{} is defined here.", self.name(rule)),
        };
        (prose!("{name} has no rule, so it is read as a terminal. Did you mean {}?", self.name(rule)), vec![defined])
    }
}
