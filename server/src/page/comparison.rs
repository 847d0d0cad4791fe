//! The language of the grammar beside that of another file, or of its saved version.

use std::path::PathBuf;

use maud::{Markup, html};
use serde::Deserialize;

use super::context::{Page, prose};
use super::trees;
use crate::base::files::Folder;
use crate::base::prose::{Remark, printable};
use crate::explain::trees::Drawing;
use crate::ide::compare::{self, Outcome, Witness};
use crate::ide::status;
use crate::snapshot::Snapshot;
use crate::syntax::{self, Format};

const OWN_NAME: &str = "this grammar";

#[derive(Deserialize)]
pub struct Other {
    name: String,
    text: String,
    /// Where an ANTLR grammar finds its lexer: the folder on disk, and the names and texts of files that are not there.
    folder: Option<PathBuf>,
    #[serde(default)]
    neighbours: Vec<(String, String)>,
}

pub fn view(page: &Page) -> Markup {
    let Some(Other { name, text, folder, neighbours }) = page.selection.other else { return html! {} };
    let mut options = page.snapshot.options.clone();
    // The saved version of a file has a name that is no file's.
    options.surroundings.markup = options.surroundings.document.take().map(|document| document.markup);
    if name.contains('.') {
        options.surroundings.suggested = Format::of_file_name(name);
        options.surroundings.markup = syntax::Markup::of_file_name(name);
        options.surroundings.file_name = Some(name.clone());
    }
    if let Some(own) = &mut options.surroundings.folder {
        if folder.is_some() && *folder != own.path {
            *own = Folder { path: folder.clone(), ..Folder::default() };
        }
        own.open_files.extend(neighbours.iter().map(|(name, text)| (name.clone(), text.as_str().into())));
    }
    let other = Snapshot::new(text.clone(), options);
    let (files, names) = ([page.snapshot, &other], [OWN_NAME, name.as_str()]);
    let title = html! { header { h2 { "Compared with " (printable(name)) } } };
    if let Some((side, fault)) = (0..2).find_map(|side| Some((side, compare::obstacle(files[side])?))) {
        return html! { (title) p { span.bad { "✗ " } "There is a fault in " (printable(names[side])) ", so nothing was compared." } ul.steps { (remark(page, files[side], &fault)) } };
    }
    let aligned = match compare::aligned(files) {
        Ok(aligned) => aligned,
        Err(reason) => return html! { (title) p { span.bad { "✗ " } (prose(&reason)) } },
    };
    let files = [0, 1].map(|side| aligned[side].as_ref().unwrap_or(files[side]));
    let comparison = compare::compare(files);
    html! {
        (title)
        p #comparison-verdict {
            @match comparison.outcome {
                Outcome::Different(_) => span.bad { "✗ " },
                Outcome::Same(_) if files.iter().any(|file| status::leaves_out_most(file)) => span.unsure { "? " },
                Outcome::Same(_) => span.good { "✓ " },
                Outcome::Unknown(_) => span.unsure { "? " },
            }
            strong { (prose(&comparison.headline(files, names))) }
        }
        @for line in comparison.terminal_notes(names).into_iter().chain(comparison.grounds()) { p { (prose(&line)) } }
        @if let Outcome::Different(witnesses) = &comparison.outcome {
            @for (side, found) in witnesses.iter().enumerate() {
                @if let Some(found) = found { (witness(page, found, [files[side], files[1 - side]], [names[side], names[1 - side]])) }
            }
        }
        @for note in (0..2).filter_map(|side| comparison.inclusion_note(side, names)) { p { (prose(&note)) } }
    }
}

/// The side that accepts the sentence comes first.
fn witness(page: &Page, witness: &Witness, files: [&Snapshot; 2], names: [&str; 2]) -> Markup {
    html! {
        article.problem.warning {
            p { strong { "Only " (printable(names[0])) " accepts " } code { (printable(&files[0].sentence(&witness.sentence))) } }
            ul.steps { @if let Some(suspect) = &witness.suspect { (remark(page, files[0], suspect)) } }
            p { "But " (printable(names[1])) " " (prose(&witness.rejection)) }
            ul.steps { @if let Some(stuck) = &witness.stuck { (remark(page, files[1], stuck)) } }
            (trees::drawing(page, &Drawing::compact(&witness.tree), is_own(page, files[0])))
        }
    }
}

fn is_own(page: &Page, file: &Snapshot) -> bool {
    file.file_text() == page.snapshot.file_text()
}

/// Only a place in the page's own file can be a link.
fn remark(page: &Page, file: &Snapshot, remark: &Remark) -> Markup {
    if is_own(page, file) {
        return page.remark(remark);
    }
    html! { li { span.line.quiet { "line " (file.line_of(remark.span.start()) + 1) } " " span { (prose(&remark.message)) } } }
}
