//! What `generate` prints.

use serde_json::{Value, json};

use super::{remark, words};
use crate::analysis::Stop;
use crate::base::prose::{Code, Remark, prose};
use crate::explain::generation::Generated;
use crate::grammar::ProductionId;
use crate::snapshot::Snapshot;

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
