//! WebAssembly has no file system. Its host may read a file for it, but lists no folder and writes nothing.

use std::path::{Path, PathBuf};

use lsp_types::Url;
use percent_encoding::percent_decode_str;

/// The path serves to tell a file's notation by its name, and which documents share a folder. In a browser no document
/// has a `file:` URI, so other schemes get a path too. That one is relative, and a host reads only absolute ones.
pub fn file_path(uri: &Url) -> Option<PathBuf> {
    if uri.cannot_be_a_base() {
        return None;
    }
    let path = percent_decode_str(uri.path()).decode_utf8().ok()?;
    Some(PathBuf::from(match (uri.scheme(), uri.authority()) {
        ("file", "") => path.into_owned(),
        ("file", host) => format!("//{host}{path}"),
        (scheme, host) => format!("{scheme}://{host}{path}"),
    }))
}

pub fn grammars_under(_: &Path) -> impl Iterator<Item = (PathBuf, Url)> + use<> {
    std::iter::empty()
}

/// With nowhere to write an explanation, the server shows it as a message.
#[derive(Default)]
pub struct Scratch;

impl Scratch {
    pub fn write(&self, _: &str) -> Option<Url> {
        None
    }
}
