//! What `parse` and `generate` print.

use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::{names, remark, tree, words};
use crate::analysis::Stop;
use crate::base::prose::{Code, Prose, Remark, prose};
use crate::explain::generation::Generated;
use crate::explain::sentence::{Excerpt, Outcome, Report};
use crate::explain::trace::Trace;
use crate::grammar::ProductionId;
use crate::snapshot::Snapshot;

pub fn parse(snapshot: &Snapshot, input: &str, report: &Report, trace: Option<&Trace>) -> impl Serialize + use<> {
    #[derive(Serialize)]
    #[serde(rename_all = "camelCase")]
    struct Parsed {
        accepted: bool,
        ambiguous: bool,
        tree: Option<Box<RawValue>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        second_tree: Option<Box<RawValue>>,
        #[serde(flatten)]
        more: Value,
    }
    let notes: Vec<String> = report.notes.iter().map(Prose::plain).collect();
    let more =
        json!({"readAs": if report.is_text { "text" } else { "names" }, "certain": report.is_certain, "notes": notes});
    let mut parsed = Parsed { accepted: false, ambiguous: false, tree: None, second_tree: None, more };
    match &report.outcome {
        Outcome::Accepted { trees, is_ambiguous } => {
            (parsed.accepted, parsed.ambiguous) = (true, *is_ambiguous);
            [parsed.tree, parsed.second_tree] = [0, 1].map(|index| tree(trees.get(index)?));
        }
        Outcome::Rejected(failure) => {
            let Excerpt { line, column, before, marked, after } = failure.excerpt(input);
            parsed.more["error"] = json!({
                "token": failure.at + 1, "line": line,
            "column": column,
            "excerpt": before + &marked + &after,
                "expected": names(snapshot, failure.expected.iter().copied()), "message": failure.message.plain(),
            });
        }
    }
    if let Some(trace) = trace {
        parsed.more["trace"] =
            trace.rows.iter().map(|row| json!({"stack": row.stack, "input": row.input, "move": row.action})).collect();
        parsed.more["traceNotes"] = trace.remarks.iter().map(|remark| remark.plain()).collect();
    }
    parsed
}

pub fn sentences(snapshot: &Snapshot, generated: &Generated) -> Value {
    let sentences: Vec<_> = generated.sentences.iter().map(|sentence| words(snapshot, sentence)).collect();
    let mut fields =
        json!({"sentences": sentences, "complete": generated.stop == Stop::Complete && generated.unwritten == 0});
    if let Some(texts) = &generated.texts {
        fields["texts"] = json!(texts);
    }
    if let Some(coverage) = &generated.coverage {
        let unused = |&way: &ProductionId| {
            remark(
                snapshot,
                &Remark { span: snapshot.production_span(way), message: prose!("{}", Code(snapshot.brief_way(way))) },
            )
        };
        fields["coverage"] =
            json!({"alternatives": coverage.total, "unused": coverage.missed.iter().map(unused).collect::<Vec<_>>()});
    }
    fields
}
