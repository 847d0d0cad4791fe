//! Renaming a rule or a terminal. The result is read back, so a name that would be misread, or that the
//! file's tool would not take, is refused.

mod other_files;

use other_files::{Family, FileEdits};

use super::build::objection_to_edit;
use super::cursor::{self, Named, Occurrence};
use super::navigation;
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span, apply};
use crate::explain::sentence::Reader;
use crate::rewrite;
use crate::snapshot::Snapshot;
use crate::syntax::{Form, NameId, NameMatch, literal_text, unwrapped, with_ascii_primes};
use crate::tools::Renaming;

/// The name within its quotes or brackets. `None` where the symbol is spelt otherwise, as by an alias.
fn name_span(snapshot: &Snapshot, occurrence: &Occurrence) -> Option<Span> {
    let name = snapshot.syntax.names.get(occurrence.named.name(snapshot)?);
    let (span, written) = (occurrence.span, occurrence.span.of(&snapshot.text));
    let profile = snapshot.syntax.profile();
    if profile.names == NameMatch::AnyCase {
        return (occurrence.form == Form::Bare && written.eq_ignore_ascii_case(name)).then_some(span);
    } else if occurrence.form == Form::Quoted && !profile.is_hand_written {
        // Where a lexer rule defines the literal, that would have to change with it.
        let is_defined =
            occurrence.named.name(snapshot).is_some_and(|name| snapshot.syntax.lexicon.patterns.contains_key(&name));
        if profile.has_lexer_rules && is_defined {
            return None;
        }
        let inside = Span::new(span.start() + 1, span.end().saturating_sub(1));
        let text = literal_text(inside.of(&snapshot.text));
        return (written.starts_with(['\'', '"']) && (text == name || text == unwrapped(name))).then_some(inside);
    }
    let inner = if written == name { written } else { unwrapped(written) };
    let is_escaped =
        occurrence.form == Form::Quoted && inner.contains('\\') && inner.replace('\\', "") == name.replace('\\', "");
    let (start, length) = match written.find(inner) {
        Some(_) if with_ascii_primes(inner) == name || inner == name || is_escaped => {
            (if inner.len() == written.len() { 0 } else { written.chars().next()?.len_utf8() }, inner.len())
        }
        _ if profile.is_hand_written => (written.rfind(name)?, name.len()),
        _ => return None,
    };
    (!matches!(occurrence.form, Form::Generated | Form::Pattern | Form::InRange))
        .then(|| Span::new(span.start() + start, span.start() + start + length))
}

/// The span of the name at the cursor, if it can be renamed.
pub fn prepare(snapshot: &Snapshot, offset: usize) -> Option<Span> {
    snapshot.tool().local_name_at(offset).map(|local| local.span).or_else(|| Some(symbol_at(snapshot, offset)?.1))
}

/// The symbol at the cursor, and the span of its name.
fn symbol_at(snapshot: &Snapshot, offset: usize) -> Option<(Occurrence, Span)> {
    cursor::occurrences_touching(snapshot, offset)
        .filter_map(|occurrence| Some((occurrence, name_span(snapshot, &occurrence)?)))
        .min_by_key(|(occurrence, _)| occurrence.span.end() == offset)
}

#[derive(Default)]
pub struct Renamed {
    pub edits: Vec<Edit>,
    pub other_files: Vec<FileEdits>,
}

pub fn rename(snapshot: &Snapshot, offset: usize, wanted: &str) -> Result<Renamed, Prose> {
    let tool = snapshot.tool();
    let reads_alike =
        |renamed: &Snapshot| rewrite::reads_as_well(snapshot, renamed) && rewrite::has_same_shape(snapshot, renamed);
    if let Some(edits) = tool.rename_local(snapshot, offset, wanted).transpose()? {
        return match edits.first() {
            Some(edit) if !reads_alike(&snapshot.with_text(apply(&snapshot.text, &edits))) => {
                Err(prose!("With the name {}, the file would be read in another way.", Code(&edit.text)))
            }
            _ => Ok(Renamed { edits, other_files: Vec::new() }),
        };
    }
    let (chosen, old) =
        symbol_at(snapshot, offset).ok_or_else(|| prose!("There is no rule or terminal here to rename."))?;
    let wanted = if chosen.span == old { wanted.trim() } else { unwrapped(wanted.trim()) };
    if wanted == old.of(&snapshot.text) {
        return Ok(Renamed::default());
    }
    let is_taken = |name: NameId| cursor::occurrences(snapshot).any(|other| other.named.name(snapshot) == Some(name));
    if wanted.is_empty() {
        return Err(prose!("A name cannot be empty."));
    } else if snapshot.syntax.names.find_spelt(wanted).is_some_and(is_taken) {
        return Err(prose!("The name {} is already taken.", Code(wanted)));
    }
    let mut places: Vec<Span> = cursor::occurrences(snapshot)
        .filter(|other| other.named == chosen.named)
        .filter_map(|other| name_span(snapshot, &other))
        .collect();
    places.extend(in_examples(snapshot, chosen.named));
    places.sort();
    places.dedup();
    let renaming = Renaming {
        name: chosen.named.name(snapshot),
        rule: if let Named::Rule(rule) = chosen.named { Some(rule) } else { None },
        written: chosen.span.of(&snapshot.text),
        form: chosen.form,
        wanted,
        places: &places,
    };
    if let Some(objection) = tool.objection_to_name(snapshot, &renaming) {
        return Err(objection);
    }
    let mut edits: Vec<Edit> = places.iter().map(|&span| tool.write_name(&snapshot.text, span, wanted)).collect();
    edits.append(&mut tool.rename_in_code(snapshot, &renaming)?);
    edits.sort_by_key(|edit| edit.span);
    edits.dedup_by_key(|edit| edit.span);
    let (other_files, renamed) =
        Family::of(snapshot, &renaming)?.rename(snapshot, apply(&snapshot.text, &edits), &renaming)?;
    let spellings = [with_ascii_primes(wanted), wanted.into(), literal_text(wanted).into()];
    let is_read_back = spellings.iter().filter_map(|spelling| renamed.syntax.names.find(spelling)).any(|name| {
        let named = if matches!(chosen.named, Named::Rule(_)) {
            renamed.grammar().rule_named(name).map(Named::Rule)
        } else {
            Some(Named::Terminal(name))
        };
        named.is_some_and(|named| !navigation::occurrences_of(&renamed, named).is_empty())
    });
    // A name such as `x y` may be read back only by a new assumption, which the next edit could undo.
    let needs_assumption =
        renamed.syntax.conventions.assumed.iter().count() > snapshot.syntax.conventions.assumed.iter().count();
    if is_read_back && !needs_assumption && reads_alike(&renamed) {
        return objection_to_edit(snapshot, &renamed).map_or(Ok(Renamed { edits, other_files }), Err);
    }
    Err(prose!(
        "{} would not be read as this one symbol in this file's notation ({}).",
        Code(wanted),
        snapshot.syntax.profile().title
    ))
}

/// Where `%accept` and `%reject` lines spell the terminal.
fn in_examples(snapshot: &Snapshot, named: Named) -> Vec<Span> {
    let Named::Terminal(name) = named else { return Vec::new() };
    let (terminal, reader) = (snapshot.grammar().terminal_named(name), Reader::new(snapshot));
    let is_class = super::diagnostics::declared_names(snapshot).contains(&name);
    let (mut places, mut budget) = (Vec::new(), Budget::new(limits::PARSE_STEPS));
    for example in snapshot.syntax.directives.iter().filter(|directive| directive.kind.takes_sentence()) {
        // In real text, a word is no mention of a class of tokens, though it is spelt like its name.
        let trial = reader.read(example.rest.of(&snapshot.text), &mut budget);
        let Some(trial) = trial.ok().filter(|trial| !(trial.is_text && is_class)) else { continue };
        let uses = trial.sentence.tokens.iter().zip(&trial.spans).filter(|&(&token, _)| Some(token) == terminal);
        let spans = uses.map(|(_, span)| span.shifted(example.rest.start() as isize));
        places.extend(spans.filter_map(|span| {
            name_span(snapshot, &Occurrence { named, span, form: Form::Bare, is_definition: false })
        }));
    }
    places
}
