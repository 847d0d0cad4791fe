//! The other files of the folder that a rename has to change: those that the grammar draws on, and those that draw on it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::files::{Folder, LoadedFile};
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span, apply};
use crate::ide::build::objection_to_edit;
use crate::ide::cursor;
use crate::snapshot::{Options, Snapshot};
use crate::syntax::{Form, Format, Surroundings};
use crate::tools::Renaming;

pub type FileEdits = (LoadedFile, Vec<Edit>);

struct Neighbour {
    file: LoadedFile,
    snapshot: Snapshot,
    /// Where it spells the name.
    places: Vec<Span>,
}

pub struct Family {
    /// The grammars that have the name, or draw on one that has.
    members: Vec<Neighbour>,
}

fn read(file: &LoadedFile, folder: &Folder) -> Snapshot {
    let surroundings = Surroundings { folder: Some(folder.clone()), ..Surroundings::of(file.name.as_ref()) };
    Snapshot::new(file.text.to_string(), Options { surroundings, ..Options::default() })
}

/// The folder, with these texts in place of the files'.
fn with_texts(folder: &Folder, texts: impl Iterator<Item = (String, Arc<str>)>) -> Folder {
    Folder { open_files: texts.chain(folder.open_files.iter().cloned()).collect(), ..folder.clone() }
}

impl Family {
    pub fn of(own: &Snapshot, renaming: &Renaming) -> Result<Self, Prose> {
        let surroundings = &own.options.surroundings;
        let (Some(folder), Some(own_name), true) = (
            &surroundings.folder,
            &surroundings.file_name,
            own.syntax.profile().imports_files && renaming.form == Form::Bare,
        ) else {
            return Ok(Self { members: Vec::new() });
        };
        let folder = with_texts(folder, [(own_name.clone(), own.text.as_str().into())].into_iter());
        let Some(mut names) = folder.names() else {
            let is_shared = own.tool().shares_name(own, renaming);
            let refusal = || {
                prose!(
                    "Other grammars may use {}, and the files of this folder cannot be listed here.",
                    Code(renaming.written)
                )
            };
            return if is_shared { Err(refusal()) } else { Ok(Self { members: Vec::new() }) };
        };
        names.retain(|name| {
            name != own_name
                && (Format::of_file_name(name) == Some(own.syntax.format())
                    || own.syntax.files.iter().any(|file| file.name == *name))
        });
        if names.len() > limits::RENAMED_FILES {
            return Err(prose!(
                "The folder has more than {} grammars, which is past the limit for a rename.",
                limits::RENAMED_FILES
            ));
        }
        let mut others = Vec::from_iter(names.into_iter().filter_map(|name| folder.load(name)));
        let (mut read_so_far, mut changed) = (Vec::<Neighbour>::new(), FxHashSet::from_iter([own_name.clone()]));
        // Reading a grammar is dear, so only those are read whose text has the name of one that has been.
        let mut known =
            Vec::from_iter([own_name.clone()].into_iter().chain(own.syntax.files.iter().map(|file| file.name.clone())));
        while let Some(name) = known.pop() {
            let stem = name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem);
            for file in Vec::from_iter(others.extract_if(.., |file| file.name == name || file.text.contains(stem))) {
                let snapshot = read(&file, &folder);
                known.extend(snapshot.syntax.files.iter().chain([&file]).map(|file| file.name.clone()));
                read_so_far.push(Neighbour { places: places(&snapshot, renaming.written), file, snapshot });
            }
        }
        let drawn_on = |snapshot: &Snapshot, name: &String| {
            Vec::from_iter(snapshot.syntax.files.iter().map(|file| &file.name).chain([name]).cloned())
        };
        let mut grammars = Vec::from_iter(
            read_so_far
                .iter()
                .map(|other| drawn_on(&other.snapshot, &other.file.name))
                .chain([drawn_on(own, own_name)]),
        );
        // The files of one grammar share their names.
        while let Some(position) = grammars.iter().position(|files| files.iter().any(|name| changed.contains(name))) {
            let has_name =
                |name: &String| read_so_far.iter().any(|other| other.file.name == *name && !other.places.is_empty());
            changed.extend(grammars.swap_remove(position).into_iter().filter(has_name));
        }
        read_so_far
            .retain(|other| drawn_on(&other.snapshot, &other.file.name).iter().any(|name| changed.contains(name)));
        read_so_far
            .iter_mut()
            .filter(|other| !changed.contains(&other.file.name))
            .for_each(|other| other.places.clear());
        Ok(Self { members: read_so_far })
    }

    /// The edits, and the renamed grammar as it reads among the renamed files.
    pub fn rename(
        self,
        own: &Snapshot,
        own_text: String,
        renaming: &Renaming,
    ) -> Result<(Vec<FileEdits>, Snapshot), Prose> {
        let mut all = Vec::new();
        for other in &self.members {
            let (snapshot, within) =
                (&other.snapshot, |reason: Prose| prose!("In {}: {reason}", Code(&other.file.name)));
            let theirs = Renaming {
                name: snapshot.syntax.names.find(renaming.written),
                rule: snapshot.find_rule(renaming.written),
                places: &other.places,
                ..*renaming
            };
            if !places(snapshot, renaming.wanted).is_empty() {
                return Err(within(prose!("The name {} is already taken.", Code(renaming.wanted))));
            } else if let Some(objection) = snapshot.tool().objection_to_name(snapshot, &theirs) {
                return Err(within(objection));
            }
            let in_code = snapshot.tool().rename_in_code(snapshot, &theirs).map_err(within)?;
            let edits =
                Vec::from_iter(other.places.iter().map(|&place| Edit::replace(place, renaming.wanted)).chain(in_code));
            all.extend((!edits.is_empty()).then(|| (other.file.clone(), edits)));
        }
        let mut options = own.options.clone();
        let texts = all.iter().map(|(file, edits)| (file.name.clone(), apply(&file.text, edits).into()));
        let texts = texts.chain(options.surroundings.file_name.clone().map(|name| (name, own_text.as_str().into())));
        options.surroundings.folder = options.surroundings.folder.as_ref().map(|folder| with_texts(folder, texts));
        for other in &self.members {
            let renamed = options
                .surroundings
                .folder
                .as_ref()
                .and_then(|folder| Some(read(&folder.load(other.file.name.clone())?, folder)));
            if let Some(objection) = renamed.and_then(|renamed| objection_to_edit(&other.snapshot, &renamed)) {
                return Err(prose!("In {}: {objection}", Code(&other.file.name)));
            }
        }
        Ok((all, Snapshot::new(own_text, options)))
    }
}

fn places(snapshot: &Snapshot, name: &str) -> Vec<Span> {
    let named = cursor::occurrences(snapshot)
        .filter(|occurrence| occurrence.form == Form::Bare && occurrence.span.of(&snapshot.text) == name);
    let mut places = Vec::from_iter(named.map(|occurrence| occurrence.span));
    places.sort();
    places.dedup();
    places
}
