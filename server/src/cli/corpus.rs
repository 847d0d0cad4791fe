//! The files that `test` tries, and `mark` marks.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Failure;
use super::arguments::Test;
use super::source::{is_standard_input, read_input};
use crate::conformance::Sample;

/// A folder of texts to reject may lie within one of texts to accept, and so may the grammar.
pub fn load(arguments: &Test) -> Result<Vec<Sample>, Failure> {
    let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
    let mut seen = BTreeSet::from([identity(&arguments.input.file)]);
    let mut samples = Vec::new();
    for (paths, must_parse) in [(&arguments.rejects, false), (&arguments.paths, true)] {
        for path in &Vec::from_iter(super::wildcards::expand(paths)) {
            if is_standard_input(path) && is_standard_input(&arguments.input.file) {
                return Err(Failure::bad_call("only one of the grammar and a text can come from standard input"));
            }
            for file in files_at(path)?.into_iter().filter(|file| seen.insert(identity(file))) {
                let (name, text) = read_input(&file)?;
                samples.push(Sample { name, text, must_parse });
            }
        }
    }
    samples.sort_by_key(|sample| !sample.must_parse);
    Ok(samples)
}

/// The path itself, or all files under a folder but the hidden ones.
pub fn files_at(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let entries =
        ignore::WalkBuilder::new(path).standard_filters(false).hidden(true).sort_by_file_path(Path::cmp).build();
    let paths: Result<Vec<PathBuf>, _> = entries.map(|entry| entry.map(ignore::DirEntry::into_path)).collect();
    let mut files = paths.map_err(|error| Failure::bad_call(format!("cannot read {error}")))?;
    files.retain(|file| file.is_file());
    if files.is_empty() { Err(Failure::bad_call(format!("there is no file in {}", path.display()))) } else { Ok(files) }
}

/// The extension that most of the files have.
pub fn usual_extension(samples: &[Sample]) -> Option<&str> {
    let mut extensions: Vec<&str> =
        samples.iter().filter_map(|sample| Path::new(&sample.name).extension()?.to_str()).collect();
    extensions.sort_unstable();
    extensions.chunk_by(|one, other| one == other).max_by_key(|same| same.len()).map(|same| same[0])
}
