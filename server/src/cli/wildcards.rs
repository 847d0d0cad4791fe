//! On Windows the shell leaves wildcards to the program, and no name can hold one.

use std::path::{Path, PathBuf};

use crate::base::files::Folder;

/// A pattern that matches nothing stays, to be reported as a missing file.
pub fn expand(paths: &[PathBuf]) -> impl Iterator<Item = PathBuf> {
    paths.iter().flat_map(|path| cfg!(windows).then(|| matching(path)).flatten().unwrap_or_else(|| vec![path.clone()]))
}

/// What a path with `*` or `?` in its last part stands for, if anything.
fn matching(path: &Path) -> Option<Vec<PathBuf>> {
    let pattern = path.file_name()?.to_str().filter(|name| name.contains(['*', '?']))?;
    let pattern = String::from_iter(pattern.chars().map(|character| match character {
        '*' => ".*".into(),
        '?' => ".".into(),
        _ => regex_syntax::escape(&character.to_string()),
    }));
    let pattern = regex_automata::meta::Regex::new(&format!("(?i)^{pattern}$")).ok()?;
    let names = Folder::of(path)?.names()?.into_iter().filter(|name| pattern.is_match(name));
    Some(Vec::from_iter(names.map(|name| path.with_file_name(name)))).filter(|matches| !matches.is_empty())
}
