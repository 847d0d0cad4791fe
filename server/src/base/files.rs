//! Finding grammar files.

use std::path::{Path, PathBuf};

/// The `*.grammar` files under a folder in order of their paths, less hidden files and what git ignores.
pub fn grammars_under(folder: &Path) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    let is_grammar = |file: &PathBuf| {
        file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("grammar")) && file.is_file()
    };
    let entries = ignore::WalkBuilder::new(folder).sort_by_file_path(Path::cmp).build();
    entries
        .map(|entry| entry.map(ignore::DirEntry::into_path))
        .filter(move |file| file.as_ref().map_or(true, is_grammar))
}
