//! The `grammar.explain` command.

use lsp_types::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::{WireSet, actions, refused};
use crate::analysis::SetKind;
use crate::base::prose::{Code, Remark, prose};
use crate::explain::reasons;
use crate::lsp::context::Context;
use crate::lsp::uris;
use crate::render::Position;

#[derive(Serialize, Deserialize)]
pub struct Target {
    pub uri: Url,
    #[serde(with = "WireSet")]
    pub set: SetKind,
    pub rule: String,
}

pub fn command(context: &Context, title: String, set: SetKind, rule: &str) -> Command {
    Command::new(
        title,
        actions::EXPLAIN.into(),
        Some(vec![json!(Target { uri: context.uri.clone(), set, rule: rule.into() })]),
    )
}

pub struct Explained {
    pub data: Value,
    /// With a `path:line:column:` before each step, which editors know how to follow.
    pub text: String,
}

pub fn explain(context: &Context, target: &Target) -> Result<Explained> {
    let snapshot = context.snapshot;
    let rule =
        snapshot.find_rule(&target.rule).ok_or_else(|| refused(&prose!("There is no rule {}.", Code(&target.rule))))?;
    let parts = reasons::whole_set(snapshot, target.set, rule);
    let path = uris::path(context.uri);
    let path = path.map_or(uris::spelling(context.uri).into_owned(), |path| path.display().to_string());
    let line =
        |step: &Remark| format!("{path}:{}: {}\n", Position::of(snapshot, step.span.start()), step.message.plain());
    let step = |step: &Remark| json!({"location": context.location(step.span), "message": step.message.plain(), "label": step.message.with_quotation_marks()});
    let members: Vec<Value> = parts
        .iter()
        .map(|(title, steps)| json!({"title": title.plain(), "label": title.with_quotation_marks(), "steps": steps.iter().map(step).collect::<Vec<_>>()}))
        .collect();
    Ok(Explained {
        data: json!({"title": format!("{}({})", target.set.title(), target.rule), "members": members}),
        text: parts
            .iter()
            .map(|(title, steps)| format!("{}\n{}\n", title.plain(), steps.iter().map(line).collect::<String>()))
            .collect(),
    })
}
