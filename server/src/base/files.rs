//! Finding grammar files, and reading those that a grammar names.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

use super::index::id_type;
use super::text::Span;
use super::{encoding, limits};

/// The files under a folder whose names are a grammar's, in order of their paths, less hidden files and what a
/// `.gitignore` excludes.
#[cfg(not(target_family = "wasm"))]
pub fn grammars_under(
    folder: &Path,
    is_grammar: fn(&str) -> bool,
) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    let is_wanted = move |file: &PathBuf| {
        file.file_name().is_some_and(|name| is_grammar(&name.to_string_lossy())) && file.is_file()
    };
    // An unpacked archive has the file too, and no repository.
    let entries = ignore::WalkBuilder::new(folder).require_git(false).sort_by_file_path(Path::cmp).build();
    entries
        .map(|entry| entry.map(ignore::DirEntry::into_path))
        .filter(move |file| file.as_ref().map_or(true, is_wanted))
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

id_type!(
    /// A grammar's own file, or one that it draws on.
    FileId
);

impl FileId {
    pub const OWN: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

/// A file that a grammar draws on, with the text that was read.
#[derive(Clone)]
pub struct LoadedFile {
    pub name: String,
    pub text: Arc<str>,
}

/// The folder that a grammar is in.
#[derive(Clone, Debug, Default)]
pub struct Folder {
    /// `None` where it is on no disk that we can read, as in a remote repository.
    pub path: Option<PathBuf>,
    /// The files that an editor has open, by name. Their text counts, saved or not.
    pub open_files: Vec<(String, Arc<str>)>,
    pub saved_files: SavedFiles,
}

/// The texts that were read from disk, by name. Clones share them, so a keystroke only asks whether a file has changed.
#[derive(Clone, Debug, Default)]
pub struct SavedFiles(Arc<Mutex<FxHashMap<String, SavedFile>>>);

type SavedFile = (Stamp, Arc<str>);

/// When a file was last written, and its length.
type Stamp = (SystemTime, u64);

impl Folder {
    pub fn of(file: &Path) -> Option<Self> {
        Some(Self { path: Some(file.parent()?.into()), ..Self::default() })
    }

    pub fn load(&self, name: String) -> Option<LoadedFile> {
        let open = self.open_files.iter().find(|(open, _)| *open == name).map(|(_, text)| text.clone());
        Some(LoadedFile { text: open.or_else(|| self.saved(&name))?, name })
    }

    /// The names of its files in order, or `None` where a folder cannot be listed.
    pub fn names(&self) -> Option<Vec<String>> {
        let path = self.path.as_deref().map(|path| if path.as_os_str().is_empty() { Path::new(".") } else { path })?;
        let saved = std::fs::read_dir(path).ok()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let names: BTreeSet<String> = saved.chain(self.open_files.iter().map(|(name, _)| name.clone())).collect();
        Some(names.into_iter().collect())
    }

    fn saved(&self, name: &str) -> Option<Arc<str>> {
        let path = self.path.as_ref()?.join(name);
        let Some(stamp) = settled_stamp(&path) else { return read_text(&path).map(Arc::from) };
        let mut saved = self.saved_files.0.lock().unwrap_or_else(PoisonError::into_inner);
        if saved.get(name).is_none_or(|(known, _)| *known != stamp) {
            saved.insert(name.into(), (stamp, read_text(&path)?.into()));
        }
        saved.get(name).map(|(_, text)| text.clone())
    }
}

/// `None` for a file that was written just now: some file systems would give the next write the same time.
fn settled_stamp(path: &Path) -> Option<Stamp> {
    const COARSEST_CLOCK: Duration = Duration::from_secs(2);
    let file = path.metadata().ok()?;
    let written = file.modified().ok()?;
    (written.elapsed().ok()? > COARSEST_CLOCK).then_some((written, file.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saved_file_is_read_again_only_when_it_has_changed() {
        let place = tempfile::tempdir().unwrap();
        let path = place.path().join("A.g4");
        let save = |text: &str, written: SystemTime| {
            std::fs::write(&path, text).unwrap();
            std::fs::File::options().write(true).open(&path).unwrap().set_modified(written).unwrap();
        };
        let folder = Folder::of(&path).unwrap();
        let load = || folder.clone().load("A.g4".into()).map(|file| file.text);
        save("one", SystemTime::UNIX_EPOCH);
        assert!(Arc::ptr_eq(&load().unwrap(), &load().unwrap()));
        let now = SystemTime::now();
        for (text, written) in [("two", now - Duration::from_secs(60)), ("six", now + COMING), ("ten", now + COMING)] {
            save(text, written);
            assert_eq!(load().as_deref(), Some(text));
        }
        std::fs::remove_file(&path).unwrap();
        assert_eq!(load(), None);
    }

    /// A time that stays recent however slowly the test runs.
    const COMING: Duration = Duration::from_secs(3600);
}
