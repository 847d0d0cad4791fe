//! The methods of the protocol. Those that change state do so before their first `await`.

use std::sync::{Arc, Mutex};

use lsp_types::request::{GotoImplementationParams, GotoImplementationResponse};
use lsp_types::*;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::background::in_background;
use super::client::Client;
use super::context::Context;
use super::documents::Documents;
use super::handlers::{
    self, actions, annotations, custom, diagnostics, editing, explain, highlighting, hover, navigation, outline,
};
use super::messages::Outbox;
use super::publisher::Publisher;
use super::scheduler::{Lane, Scheduler};
use super::settings::{SECTION, Settings};
use super::system::Scratch;
use super::{capabilities, editor, lock};

pub struct Server {
    editor: tower_lsp::Client,
    documents: Arc<Mutex<Documents>>,
    publisher: Arc<Publisher>,
    scheduler: Arc<dyn Scheduler>,
    /// Holds the explanations that other editors are asked to open.
    scratch: Scratch,
}

impl Server {
    pub fn service(outbox: Outbox, scheduler: Arc<dyn Scheduler>) -> (LspService<Self>, ClientSocket) {
        let documents = Arc::<Mutex<Documents>>::default();
        let publisher = Publisher::new(documents.clone(), outbox, scheduler.clone());
        LspService::build(|editor| Self { editor, documents, publisher, scheduler, scratch: Default::default() })
            .custom_method("grammar/contributors", Self::contributors)
            .custom_method("grammar/status", Self::status)
            .custom_method("grammar/pinNotation", Self::pin_notation)
            .custom_method("grammar/pinMethod", Self::pin_method)
            .custom_method("grammar/pinStart", Self::pin_start)
            .custom_method("grammar/format", Self::format_or_refuse)
            .custom_method("grammar/page", Self::page)
            .custom_method("grammar/pageParts", Self::page_parts)
            .custom_method("grammar/decode", Self::decode)
            .custom_method("grammar/imports", Self::imports)
            .custom_method("grammar/supplyFiles", Self::supply_files)
            .finish()
    }

    fn client(&self) -> Arc<Client> {
        lock(&self.documents).client.clone()
    }

    async fn compute<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        in_background(&*self.scheduler, Lane::Requests, work).await
    }

    /// Answers from the document as it is now. `None` if it is not open.
    async fn read<T: Send + 'static>(
        &self,
        uri: Url,
        handler: impl FnOnce(&Context) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(revision) = lock(&self.documents).get(&uri) else { return Ok(None) };
        self.compute(move || handler(&revision.context())).await.map(Some)
    }

    async fn read_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        handler: impl FnOnce(&Context, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        Ok(self
            .read(at.text_document.uri, move |context| {
                let (offset, is_in_grammar) = context.offset_near(at.position);
                if is_in_grammar { handler(context, offset) } else { None }
            })
            .await?
            .flatten())
    }

    fn changed(&self, uri: Url) {
        if !self.client().pulls_diagnostics {
            self.publisher.notify(uri);
        }
    }

    /// The document was opened, changed or closed, which matters also to those that import it.
    fn edited(&self, uri: Url) {
        let importers = lock(&self.documents).renew_importers(&uri);
        if !importers.is_empty() {
            self.scheduler.spawn(Box::pin(editor::refresh(self.editor.clone(), self.client())));
        }
        std::iter::once(uri).chain(importers).for_each(|uri| self.changed(uri));
    }

    fn configure(&self, section: &Value) {
        let settings = Settings::read(&self.client().initial_settings, section);
        let revisions = {
            let mut documents = lock(&self.documents);
            if *documents.settings == settings {
                return;
            }
            documents.apply_settings(settings);
            documents.all()
        };
        revisions.iter().for_each(|revision| self.changed(revision.uri.clone()));
        self.scheduler.spawn(Box::pin(editor::refresh(self.editor.clone(), self.client())));
    }

    async fn fetch_settings(&self) {
        if self.client().answers_configuration {
            let answer = self
                .editor
                .configuration(vec![ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) }])
                .await;
            answer
                .unwrap_or_default()
                .iter()
                .filter(|section| section.is_object())
                .for_each(|section| self.configure(section));
        }
    }

    async fn contributors(&self, params: custom::ContributorsParams) -> Result<Option<Vec<Location>>> {
        self.read(params.uri.clone(), move |context| custom::contributors(context, &params)).await
    }

    async fn status(&self, params: TextDocumentIdentifier) -> Result<Option<Value>> {
        self.read(params.uri, custom::status).await
    }

    async fn pin_notation(&self, params: custom::PinParams) -> Result<Option<WorkspaceEdit>> {
        self.read(params.uri, move |context| custom::pin_notation(context, &params.notation)).await?.transpose()
    }

    async fn pin_method(&self, params: custom::MethodParams) -> Result<Option<WorkspaceEdit>> {
        self.read(params.uri, move |context| custom::pin_method(context, &params.method)).await?.transpose()
    }

    async fn pin_start(&self, params: custom::StartParams) -> Result<Option<WorkspaceEdit>> {
        self.read(params.uri, move |context| custom::pin_start(context, &params.rule)).await?.transpose()
    }

    async fn format_or_refuse(&self, params: TextDocumentIdentifier) -> Result<Option<WorkspaceEdit>> {
        self.read(params.uri, custom::format).await?.transpose()
    }

    async fn page(&self, _: Value) -> Result<String> {
        Ok(crate::page::live_shell())
    }

    async fn page_parts(&self, params: custom::PageParams) -> Result<Option<Value>> {
        self.read(params.uri, move |context| custom::page_parts(context, &params.view)).await
    }

    async fn decode(&self, params: custom::DecodeParams) -> Result<Value> {
        self.compute(move || custom::decode(&params.base64)).await?
    }

    async fn imports(&self, params: TextDocumentIdentifier) -> Result<Option<Vec<custom::Import>>> {
        self.read(params.uri, custom::imports).await
    }

    async fn supply_files(&self, params: custom::SupplyParams) -> Result<()> {
        let files = params.files.into_iter().map(|file| (file.name, file.text.into())).collect();
        if lock(&self.documents).supply(&params.uri, files) {
            self.scheduler.spawn(Box::pin(editor::refresh(self.editor.clone(), self.client())));
            self.changed(params.uri);
        }
        Ok(())
    }

    async fn explain(&self, target: explain::Target) -> Result<Option<Value>> {
        let Some(explained) =
            self.read(target.uri.clone(), move |context| explain::explain(context, &target)).await?.transpose()?
        else {
            return Ok(None);
        };
        let client = self.client();
        if !client.is_our_extension {
            let file = client.shows_documents.then(|| self.scratch.write(&explained.text)).flatten();
            self.scheduler.spawn(Box::pin(editor::show(self.editor.clone(), file, explained.text)));
        }
        Ok(Some(explained.data))
    }

    async fn edit_for(&self, key: actions::Key) -> Result<WorkspaceEdit> {
        self.read(key.uri.clone(), move |context| actions::resolve(context, &key))
            .await?
            .unwrap_or_else(|| Err(Error::content_modified()))
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // The main loop has put the whole of the client's parameters here.
        let params = params.initialization_options.unwrap_or_default();
        let mut documents = lock(&self.documents);
        documents.client = Arc::new(Client::read(&params));
        documents.apply_settings(Settings::read(&params["initializationOptions"], &Value::Null));
        let server_info =
            ServerInfo { name: env!("CARGO_PKG_NAME").into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities: capabilities::offered(&documents.client), server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        let registration = Registration {
            id: SECTION.into(),
            method: "workspace/didChangeConfiguration".into(),
            register_options: None,
        };
        let register =
            self.client().registers_configuration.then(|| self.editor.register_capability(vec![registration]));
        futures::join!(futures::future::OptionFuture::from(register), self.fetch_settings());
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let document = params.text_document;
        lock(&self.documents).open(document.uri.clone(), document.version, &document.text, &document.language_id);
        self.edited(document.uri);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let document = params.text_document;
        let is_open = lock(&self.documents).change(&document.uri, document.version, &params.content_changes);
        if is_open {
            self.edited(document.uri);
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        lock(&self.documents).close(&params.text_document.uri);
        self.edited(params.text_document.uri);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let is_empty = params.settings.as_object().is_none_or(serde_json::Map::is_empty);
        if params.settings.get(SECTION).is_none() && self.client().answers_configuration {
            self.fetch_settings().await;
        } else if !is_empty {
            self.configure(&params.settings);
        }
    }

    async fn diagnostic(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        let Some(revision) = lock(&self.documents).get(&params.text_document.uri) else {
            return Ok(diagnostics::report(Vec::new()));
        };
        let (later, editor) = (revision.clone(), self.editor.clone());
        let (items, is_complete) = self.compute(move || diagnostics::pull(&revision)).await?;
        if !is_complete && later.client.refreshes_diagnostics {
            let scheduler = self.scheduler.clone();
            self.scheduler.spawn(Box::pin(async move {
                _ = in_background(&*scheduler, Lane::SlowChecks, move || later.finish_slow_checks()).await;
                _ = editor.workspace_diagnostic_refresh().await;
            }));
        }
        Ok(diagnostics::report(items))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.read_at(params.text_document_position_params, hover::hover).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.read_at(params.text_document_position_params, navigation::definition).await
    }

    async fn goto_implementation(
        &self,
        params: GotoImplementationParams,
    ) -> Result<Option<GotoImplementationResponse>> {
        self.read_at(params.text_document_position_params, navigation::implementation).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.read_at(params.text_document_position, move |context, offset| {
            Some(navigation::references(context, offset, params.context))
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.read_at(params.text_document_position_params, |context, offset| {
            Some(navigation::highlights(context, offset))
        })
        .await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.read_at(params.text_document_position_params, navigation::prepare_calls).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.read(params.item.uri, move |context| navigation::incoming(context, &params.item.name)).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.read(params.item.uri, move |context| navigation::outgoing(context, &params.item.name)).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.read(params.text_document.uri, outline::document_symbols).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        let open = lock(&self.documents).all();
        let client = self.client();
        self.compute(move || Some(outline::workspace_symbols(&open, &client, &params.query))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read(params.text_document.uri, outline::folds).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.read(params.text_document.uri, move |context| outline::selections(context, &params.positions)).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.read(params.text_document.uri, |context| highlighting::tokens(context, None).into()).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.read(params.text_document.uri, move |context| highlighting::tokens(context, Some(params.range)).into())
            .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.read(params.text_document.uri, move |context| annotations::hints(context, params.range)).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.read(params.text_document.uri, annotations::lenses).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let trigger = params.context.and_then(|context| context.trigger_character);
        self.read_at(params.text_document_position, move |context, offset| {
            Some(editing::completion(context, offset, trigger.as_deref()))
        })
        .await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.read_at(params, editing::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.read_at(params.text_document_position, move |context, offset| {
            Some(editing::rename(context, offset, &params.new_name))
        })
        .await?
        .transpose()
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read(params.text_document.uri, |context| editing::format(context, None)).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read(params.text_document.uri, move |context| editing::format(context, Some(params.range))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.read(params.text_document.uri, move |context| actions::list(context, params.range, &params.context)).await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(data) = action.data.clone() else { return Ok(action) };
        Ok(CodeAction { edit: Some(self.edit_for(handlers::parse(data)?).await?), ..action })
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        match params.command.as_str() {
            actions::EXPLAIN => self.explain(handlers::parse(argument)?).await,
            actions::APPLY if self.client().applies_edits => {
                let edit = self.edit_for(handlers::parse(argument)?).await?;
                self.editor.apply_edit(edit).await.map(|_| None)
            }
            other => Err(Error::invalid_params(format!("cannot run the command {other}"))),
        }
    }
}
