//! What a document's URI tells of it under any scheme: its name, and which documents share its folder.

use std::path::{Path, PathBuf};

use lsp_types::Url;
use percent_encoding::percent_decode_str;

use super::uris;

/// Under these the path is that of a file on this machine, or of an earlier or a coming version of one.
const SCHEMES_WITH_A_DISK: [&str; 3] = ["file", "git", "untitled"];

pub struct Address {
    pub name: String,
    /// The same for documents that lie side by side, which in a repository means in the same commit too.
    pub folder: String,
    uri: Url,
}

impl Address {
    /// `None` for a document with no path, such as `untitled:Untitled-1`.
    pub fn of(uri: &Url) -> Option<Self> {
        let uri = uris::normal(uri).into_owned();
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy();
        let (folder, name) = uri.path().rsplit_once('/').filter(|_| !uri.cannot_be_a_base())?;
        let (name, query) = (decoded(name).into_owned(), decoded(uri.query().unwrap_or_default()));
        let folder = format!("{}://{}{}?{}", uri.scheme(), uri.authority(), decoded(folder), query.replace(&name, ""));
        Some(Self { name, folder, uri })
    }

    /// Where to look for the files that it imports and that the editor does not have.
    pub fn folder_on_disk(&self) -> Option<PathBuf> {
        let uri = Some(&self.uri).filter(|uri| SCHEMES_WITH_A_DISK.contains(&uri.scheme()))?;
        let file = Url::parse(&format!("file://{}{}", uri.authority(), uri.path())).ok()?;
        uris::path(&file)?.parent().map(Path::to_path_buf)
    }
}
