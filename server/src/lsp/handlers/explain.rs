//! The `grammar.explain` command.

use std::sync::OnceLock;

use lsp_types::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::{WireSet, actions, refused};
use crate::analysis::SetKind;
use crate::base::prose::{Code, prose};
use crate::ide::{Remark, explain};
use crate::lsp::context::Context;
use crate::render::terminal;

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
    let parts = explain::whole_set(snapshot, target.set, rule);
    let path = context.uri.to_file_path().map_or(context.uri.to_string(), |path| path.display().to_string());
    let line = |step: &Remark| format!("{path}:{}: {}\n", terminal::place(snapshot, step.span), step.message.plain());
    let step = |step: &Remark| json!({"location": context.location(step.span), "message": step.message.plain()});
    let members: Vec<Value> = parts
        .iter()
        .map(|(title, steps)| json!({"title": title.plain(), "steps": steps.iter().map(step).collect::<Vec<_>>()}))
        .collect();
    Ok(Explained {
        data: json!({"title": format!("{}({})", target.set.title(), target.rule), "members": members}),
        text: parts
            .iter()
            .map(|(title, steps)| format!("{}\n{}\n", title.plain(), steps.iter().map(line).collect::<String>()))
            .collect(),
    })
}

/// A private temporary folder, made when first needed and removed when the server ends.
#[derive(Default)]
pub struct Scratch(OnceLock<Option<tempfile::TempDir>>);

impl Scratch {
    /// Each text gets a file of its own, since an editor would not reload one that it has open.
    pub fn write(&self, text: &str) -> Option<Url> {
        let folder = self.0.get_or_init(|| tempfile::tempdir().ok()).as_ref()?;
        let (_, path) =
            tempfile::Builder::new().prefix("explanation-").suffix(".txt").tempfile_in(folder).ok()?.keep().ok()?;
        std::fs::write(&path, text).ok()?;
        Url::from_file_path(path).ok()
    }
}
