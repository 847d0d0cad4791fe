//! What the client declared, as plain flags.

use std::path::PathBuf;

use lsp_types::Url;
use serde_json::Value;

use super::system;
use crate::base::lines::Unit;

#[derive(Clone, Debug, Default)]
pub struct Client {
    pub unit: Unit,
    /// Our VS Code extension, which runs our `command:` links and shows explanations itself.
    pub is_our_extension: bool,
    /// The commands of ours that the client says it runs itself.
    commands: Vec<String>,
    pub markdown_hover: bool,
    /// It takes Markdown, but would show a link's target as text.
    pub shows_links_raw: bool,
    pub related_information: bool,
    pub unnecessary_tag: bool,
    pub pulls_diagnostics: bool,
    pub versioned_edits: bool,
    pub applies_edits: bool,
    pub action_literals: bool,
    pub resolves_actions: bool,
    pub disabled_actions: bool,
    pub preferred_actions: bool,
    pub prepares_rename: bool,
    pub symbol_tree: bool,
    pub shows_documents: bool,
    pub answers_configuration: bool,
    pub registers_configuration: bool,
    pub refreshes_diagnostics: bool,
    pub refreshes_hints: bool,
    pub refreshes_lenses: bool,
    pub most_folds: Option<usize>,
    pub folders: Vec<PathBuf>,
    /// The `initializationOptions`, which later settings override key by key.
    pub initial_settings: Value,
}

impl Client {
    /// From the parameters of `initialize`.
    pub fn read(params: &Value) -> Self {
        let at = |path: &str| params["capabilities"].pointer(path).unwrap_or(&Value::Null);
        let flag = |path: &str| at(path) == true;
        let list = |path: &str| at(path).as_array().into_iter().flatten();
        let name = params["clientInfo"]["name"].as_str().unwrap_or_default().to_lowercase();
        let folders = params["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|folder| &folder["uri"])
            .chain([&params["rootUri"]]);
        let mut folders: Vec<PathBuf> =
            folders.filter_map(|uri| system::file_path(&Url::parse(uri.as_str()?).ok()?)).collect();
        folders.sort();
        folders.dedup();
        let unit =
            list("/general/positionEncodings").find_map(|name| UNITS.into_iter().find(|(_, known)| name == known));
        let refreshes_diagnostics =
            flag("/workspace/diagnostics/refreshSupport") || flag("/workspace/diagnostic/refreshSupport");
        // A client that cannot be told to pull again, as Neovim, would see a change of settings only after an edit.
        let is_better_pushed_to = !refreshes_diagnostics && at("/textDocument/publishDiagnostics").is_object();
        Self {
            unit: unit.map(|(unit, _)| unit).unwrap_or_default(),
            is_our_extension: params["initializationOptions"]["commandLinks"] == true,
            commands: serde_json::from_value(params["initializationOptions"]["commands"].clone()).unwrap_or_default(),
            markdown_hover: list("/textDocument/hover/contentFormat")
                .find(|format| *format == "markdown" || *format == "plaintext")
                .is_some_and(|format| format == "markdown"),
            shows_links_raw: ["neovim", "eglot", "emacs"].iter().any(|editor| name.contains(editor)),
            related_information: flag("/textDocument/publishDiagnostics/relatedInformation")
                || flag("/textDocument/diagnostic/relatedInformation"),
            unnecessary_tag: list("/textDocument/publishDiagnostics/tagSupport/valueSet").any(|tag| tag == 1),
            pulls_diagnostics: at("/textDocument/diagnostic").is_object() && !is_better_pushed_to,
            versioned_edits: flag("/workspace/workspaceEdit/documentChanges"),
            applies_edits: flag("/workspace/applyEdit"),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            resolves_actions: flag("/textDocument/codeAction/dataSupport")
                && list("/textDocument/codeAction/resolveSupport/properties").any(|property| property == "edit"),
            disabled_actions: flag("/textDocument/codeAction/disabledSupport"),
            preferred_actions: flag("/textDocument/codeAction/isPreferredSupport"),
            prepares_rename: flag("/textDocument/rename/prepareSupport"),
            symbol_tree: flag("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            shows_documents: flag("/window/showDocument/support"),
            answers_configuration: flag("/workspace/configuration"),
            registers_configuration: flag("/workspace/didChangeConfiguration/dynamicRegistration"),
            refreshes_diagnostics,
            refreshes_hints: flag("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: flag("/workspace/codeLens/refreshSupport"),
            most_folds: at("/textDocument/foldingRange/rangeLimit").as_u64().map(|limit| limit as usize),
            folders,
            initial_settings: params["initializationOptions"].clone(),
        }
    }

    pub fn runs(&self, command: &str) -> bool {
        self.commands.iter().any(|known| known == command)
    }
}

pub const UNITS: [(Unit, &str); 3] = [(Unit::Byte, "utf-8"), (Unit::Utf16, "utf-16"), (Unit::Char, "utf-32")];
