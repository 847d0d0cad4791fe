//! The JSON of the LR results. A large table has millions of cells, so its states are made as they are written.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::{JsonDiagnostic, diagnostic, names, remarks, with_doubts, words};
use crate::analysis::Ambiguity;
use crate::analysis::lr::{Action, Blame, Outcome, StateId, Table, Way};
use crate::base::index::Id;
use crate::explain::conflicts::{ConflictExplainer, ConflictExplanation};
use crate::explain::lr::evidence::{self, LrEvidence};
use crate::explain::lr::states::{State, StateItem};
use crate::explain::lr::tables::{self, abbreviation_by};
use crate::explain::tables::Row;
use crate::grammar::lr_form::{LrProduction, LrSymbol};
use crate::ide::classes::{Class, chomsky_objection};
use crate::ide::diagnostics::DiagnosticWriter;
use crate::ide::status;
use crate::render::Position;
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::{LrConflict, Tally};

/// Adds the keys of an LR conflict to those of its diagnostic, and returns any proof of ambiguity.
pub fn add_conflict(
    snapshot: &Snapshot,
    conflict: &LrConflict,
    explainer: &mut ConflictExplainer,
    fields: &mut Value,
) -> Option<Ambiguity> {
    fields["method"] = json!(conflict.table.method.name());
    if !conflict.table.is_for_verdict {
        fields["count"] = json!(conflict.clashes.len());
        fields["states"] = conflict.states().into_iter().map(Id::index).collect();
    }
    fields["tokens"] = json!(names(snapshot, conflict.tokens()));
    let inspected = explainer.inspect_lr(conflict).ok();
    let explanation =
        inspected.as_ref().map_or_else(ConflictExplanation::past_limit, |inspected| inspected.explanation(snapshot));
    fields["explanation"] = explanation.lines().iter().map(|line| line.plain()).collect::<Vec<_>>().join(" ").into();
    let inspected = inspected?;
    fields["blame"] = json!(match inspected.evidence.blame {
        Blame::Grammar if inspected.evidence.is_ambiguous => "ambiguity",
        Blame::Grammar if inspected.blames_action => "mid-rule-action",
        Blame::Grammar => "grammar",
        Blame::Merging => "merging",
        Blame::FollowSet | Blame::NoLookahead => "method",
    });
    fields["lookaheadNeeded"] = json!(inspected.two_tokens_decide.then_some(2));
    fields["example"] = example(snapshot, &inspected);
    fields["chains"] = explanation.chains.iter().map(|chain| remarks(snapshot, &chain.steps)).collect();
    inspected.proof
}

fn example(snapshot: &Snapshot, inspected: &LrEvidence) -> Value {
    let evidence = &inspected.evidence;
    let shown = evidence.ways.iter().find(|way| inspected.has_token(snapshot, way)).unwrap_or(&evidence.ways[0]);
    let fitting = evidence.ways.iter().filter(|way| way.stack == shown.stack && inspected.has_token(snapshot, way));
    let mut sentences: Vec<_> = fitting.map(|way| words(snapshot, &way.sentence)).collect();
    sentences.dedup();
    let way = |way: &Way| {
        json!({
            "action": evidence::action(snapshot, way).plain(), "sentence": words(snapshot, &way.sentence),
            "read": way.read, "overruled": way.is_overruled,
        })
    };
    json!({
        "prefix": names(snapshot, shown.sentence[..shown.read].iter().copied()), "lookahead": snapshot.terminal_name(evidence.clash.token),
        "sentences": sentences, "ambiguous": evidence.is_ambiguous, "ways": evidence.ways.each_ref().map(way),
    })
}

/// Programs find a production by its position in `productions`, whatever number the file gives it.
fn abbreviation(action: Action) -> String {
    abbreviation_by(action, LrProduction::index)
}

fn symbol_name(snapshot: &Snapshot, symbol: LrSymbol) -> String {
    snapshot
        .lr_form()
        .terminal(symbol)
        .map_or_else(|| snapshot.lr_name(symbol).into(), |token| snapshot.terminal_name(token).into())
}

fn targets(snapshot: &Snapshot, transitions: &[(LrSymbol, StateId)]) -> Map<String, Value> {
    transitions.iter().map(|&(symbol, target)| (symbol_name(snapshot, symbol), target.index().into())).collect()
}

/// A list whose members are made one at a time.
struct Stream<I>(I);

impl<I: Iterator<Item = Value> + Clone> Serialize for Stream<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// The keys that `table` and `automaton` share, with any `more`, around their `states`.
fn with_states(
    snapshot: &Snapshot,
    table: &Table,
    more: Map<String, Value>,
    states: impl Iterator<Item = Value> + Clone,
) -> impl Serialize {
    #[derive(Serialize)]
    struct Parser<S> {
        #[serde(flatten)]
        head: Value,
        states: S,
    }
    let (lr_form, tally) = (snapshot.lr_form(), Tally::of(table.clashes()));
    let productions = lr_form.all_productions().map(|way| {
        let body: Vec<String> = lr_form.body(way).map(|symbol| symbol_name(snapshot, symbol)).collect();
        let line = Position::of(snapshot, snapshot.lr_span(way).start()).line;
        json!({"head": symbol_name(snapshot, lr_form.productions[way].head), "body": body, "line": line, "number": snapshot.production_number(way)})
    });
    let mut head = json!({
        "method": table.method.name(), "shiftReduce": tally.shift_reduce, "reduceReduce": tally.reduce_reduce,
        "settled": table.resolutions().len(), "terminals": names(snapshot, snapshot.grammar().all_terminals()),
        "productions": productions.collect::<Vec<_>>(),
    });
    more.into_iter().for_each(|(key, value)| head[key] = value);
    Parser { head: with_doubts(snapshot, head), states: Stream(states) }
}

/// With `ll1_rows`, it has the keys of the LL(1) table as well.
pub fn lr_table(snapshot: &Snapshot, table: &Table, ll1_rows: Option<&[Row]>) -> impl Serialize {
    let state = move |state: StateId| {
        let cells = tables::row(snapshot, table, state).into_iter().map(|(token, actions)| {
            (snapshot.terminal_name(token).to_string(), actions.into_iter().map(abbreviation).collect())
        });
        let mut fields = json!({"state": state.index(), "reachable": table.is_reachable(state)});
        fields["actions"] = Value::Object(cells.collect());
        fields["gotos"] = targets(snapshot, table.automaton.gotos.get(state.index())).into();
        fields
    };
    let more = match ll1_rows.map(|rows| super::table(snapshot, rows)) {
        Some(Value::Object(fields)) => fields,
        _ => Map::new(),
    };
    with_states(snapshot, table, more, table.automaton.states().map(state))
}

pub fn automaton(snapshot: &Snapshot, table: &Table, states: impl Iterator<Item = State> + Clone) -> impl Serialize {
    let lr_form = snapshot.lr_form();
    let item = move |listed: &StateItem| {
        json!({
            "text": snapshot.item(listed.item), "production": lr_form.production_of(listed.item).index(), "dot": lr_form.dot(listed.item),
            "kernel": listed.is_kernel, "lookaheads": listed.lookaheads.as_ref().map(|tokens| names(snapshot, tokens.iter().copied())),
        })
    };
    let state = move |state: State| {
        let conflicts = state.conflicts.into_iter().map(|(actions, tokens)| {
            json!({"tokens": names(snapshot, tokens), "actions": actions.into_iter().map(abbreviation).collect::<Vec<_>>()})
        });
        let settled = state.settled.into_iter().map(|((production, outcome), tokens)| {
            let outcome = match outcome {
                Outcome::Shift => "shift",
                Outcome::Reduce => "reduce",
                Outcome::Error => "error",
                Outcome::Yield => "yield",
            };
            json!({"tokens": names(snapshot, tokens), "production": production.index(), "outcome": outcome})
        });
        let number = state.id.index();
        json!({
            "state": number, "reachable": table.is_reachable(state.id),
            "items": state.items.iter().map(item).collect::<Vec<_>>(), "omittedItems": state.omitted,
            "shifts": targets(snapshot, table.automaton.shifts.get(number)), "gotos": targets(snapshot, table.automaton.gotos.get(number)),
            "conflicts": conflicts.collect::<Vec<_>>(), "settled": settled.collect::<Vec<_>>(),
        })
    };
    with_states(snapshot, table, Map::new(), states.map(state))
}

pub fn classes(snapshot: &Snapshot, classes: &[Class]) -> impl Serialize + use<> {
    #[derive(Serialize)]
    struct Classes {
        #[serde(flatten)]
        fields: Value,
        conflicts: std::collections::BTreeMap<&'static str, JsonDiagnostic>,
    }
    let mut fields: Value = classes.iter().map(|class| (class.method.name(), json!(class.holds))).collect();
    let by_precedence = classes.iter().filter(|class| class.holds == Some(true) && class.settled > 0);
    fields["byPrecedence"] = by_precedence.map(|class| class.method.name()).collect();
    let (covered, all) = status::rules_in_tables(snapshot);
    (fields["rules"], fields["rulesInLr"]) = (all.into(), covered.into());
    let objection = chomsky_objection(snapshot);
    fields["chomsky"] = json!(objection.is_none());
    fields["notChomsky"] = json!(objection.map(|objection| super::remark(snapshot, &objection)));
    let (mut writer, mut explainer) = (DiagnosticWriter::new(snapshot), ConflictExplainer::new(snapshot));
    let conflict = |class: &Class| {
        Some((class.method.name(), diagnostic(snapshot, &writer.describe(class.conflict.clone()?), &mut explainer)))
    };
    Classes { fields: with_doubts(snapshot, fields), conflicts: classes.iter().filter_map(conflict).collect() }
}
