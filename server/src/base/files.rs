//! Finding grammar files, and reading those that a grammar names.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::{encoding, limits};

/// The `*.grammar` files under a folder in order of their paths, less hidden files and what git ignores.
#[cfg(not(target_family = "wasm"))]
pub fn grammars_under(folder: &Path) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    let is_grammar = |file: &PathBuf| {
        file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("grammar")) && file.is_file()
    };
    let entries = ignore::WalkBuilder::new(folder).sort_by_file_path(Path::cmp).build();
    entries
        .map(|entry| entry.map(ignore::DirEntry::into_path))
        .filter(move |file| file.as_ref().map_or(true, is_grammar))
}

/// The text of a file, unless it is too large, cannot be read, or is no regular file.
pub fn read_text(path: &Path) -> Option<String> {
    let read = READER.get().copied().unwrap_or(read_from_disk);
    encoding::decode(&read(path)?, None).ok().map(|(text, _)| text)
}

fn read_from_disk(path: &Path) -> Option<Vec<u8>> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() <= limits::FILE_BYTES as u64)?;
    std::fs::read(path).ok()
}

type Reader = fn(&Path) -> Option<Vec<u8>>;

static READER: OnceLock<Reader> = OnceLock::new();

/// WebAssembly has no disk, but its host may have one.
#[cfg(target_family = "wasm")]
pub fn read_through(reader: Reader) {
    READER.get_or_init(|| reader);
}

/// The folder that a grammar is in.
#[derive(Clone, Debug)]
pub struct Folder {
    pub path: PathBuf,
    /// The files that an editor has open, by name. Their text counts, saved or not.
    pub open_files: Vec<(String, String)>,
}

impl Folder {
    pub fn of(file: &Path) -> Option<Self> {
        Some(Self { path: file.parent()?.into(), open_files: Vec::new() })
    }

    pub fn read(&self, file_name: &str) -> Option<String> {
        let open = self.open_files.iter().find(|(name, _)| name == file_name);
        open.map(|(_, text)| text.clone()).or_else(|| read_text(&self.path.join(file_name)))
    }
}
