//! What the server asks of the editor. An editor that does not answer must hold nothing up, so spawn these.

use std::sync::Arc;

use futures::future::OptionFuture;
use lsp_types::{MessageType, ShowDocumentParams, Url};

use super::client::Client;

/// Has the editor ask again for all that depends on the settings.
pub async fn refresh(editor: tower_lsp::Client, client: Arc<Client>) {
    let diagnostics = client.pulls_diagnostics && client.refreshes_diagnostics;
    futures::join!(
        OptionFuture::from(diagnostics.then(|| editor.workspace_diagnostic_refresh())),
        OptionFuture::from(client.refreshes_hints.then(|| editor.inlay_hint_refresh())),
        OptionFuture::from(client.refreshes_lenses.then(|| editor.code_lens_refresh())),
    );
}

/// Opens the file that holds the text or, failing that, shows the text as a message.
pub async fn show(editor: tower_lsp::Client, file: Option<Url>, text: String) {
    let open =
        |uri| editor.show_document(ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None });
    if !matches!(OptionFuture::from(file.map(open)).await, Some(Ok(true))) {
        editor.show_message(MessageType::INFO, text).await;
    }
}
