//! WebAssembly has no file system. Its host may read a file for it, but lists no folder and writes nothing.

use std::path::{Path, PathBuf};

use lsp_types::Url;
use percent_encoding::percent_decode_str;

/// As the URI has it, with a slash before the letter of a drive. `None` for a document that is no file.
pub fn file_path(uri: &Url) -> Option<PathBuf> {
    let path = percent_decode_str(uri.path()).decode_utf8().ok().filter(|_| uri.scheme() == "file")?;
    Some(PathBuf::from(match uri.authority() {
        "" => path.into_owned(),
        host => format!("//{host}{path}"),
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
