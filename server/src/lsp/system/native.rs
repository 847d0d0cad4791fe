//! The file system of a native build.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use lsp_types::Url;

use crate::base::files;
use crate::syntax::Format;

/// `None` for a document that is no file.
pub fn file_path(uri: &Url) -> Option<PathBuf> {
    Some(uri).filter(|uri| uri.scheme() == "file")?.to_file_path().ok()
}

pub fn grammars_under(folder: &Path) -> impl Iterator<Item = (PathBuf, Url)> + use<> {
    files::grammars_under(folder, Format::is_grammar_file)
        .flatten()
        .filter_map(|path| Url::from_file_path(&path).ok().map(|uri| (path, uri)))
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
