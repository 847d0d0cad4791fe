//! Loading a grammar for a command.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::arguments::{Input, Reading};
use super::{Failure, Status, output};
use crate::analysis::lr::Method;
use crate::base::encoding::{self, Encoding, Scheme};
use crate::base::limits;
use crate::base::prose::{Code, cut, printable, prose};
use crate::base::text::top;
use crate::grammar::RuleId;
use crate::ide::diagnostics::{self, DiagnosticWriter};
use crate::render::Position;
use crate::snapshot::{Options, Snapshot};
use crate::syntax::Surroundings;

pub struct Source {
    /// The path as messages show it.
    pub name: String,
    pub snapshot: Snapshot,
    pub encoding: Encoding,
    /// As they were read. A write must find the same.
    pub bytes: Vec<u8>,
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The system's words for an error, without its number. The commonest is the same on every system.
pub fn reason(error: &io::Error) -> String {
    // Windows calls a name with a wildcard invalid.
    if error.kind() == io::ErrorKind::NotFound || (cfg!(windows) && error.kind() == io::ErrorKind::InvalidFilename) {
        return "no such file or directory".into();
    }
    error.to_string().split(" (os error").next().unwrap_or_default().trim_end_matches('.').to_lowercase()
}

impl Source {
    pub fn load(path: &Path, reading: &Reading) -> Result<Self, Failure> {
        let (name, text, encoding, bytes) = read_text(path, reading.encoding)?;
        let options = Options {
            notation: reading.notation,
            starts: reading.starts.clone(),
            lacks_greek: !encoding.can_write("ε"),
            surroundings: if is_standard_input(path) { Surroundings::default() } else { Surroundings::of(path) },
            ..Options::default()
        };
        let source = Self { name, snapshot: Snapshot::new(text, options), encoding, bytes };
        if !source.snapshot.syntax.is_refused {
            let advice = if encoding.is_guessed() { "; --encoding names another" } else { "" };
            encoding.caveat().inspect(|caveat| output::report("note", &format!("{}: {caveat}{advice}", source.name)));
            reading.starts.iter().try_for_each(|start| source.rule(start).map(drop))?;
        }
        Ok(source)
    }

    /// For the commands that give results: what the reader has to say goes to standard error.
    pub fn load_grammar(input: &Input) -> Result<Self, Failure> {
        Self::load_with_notes(&input.file, &input.reading)
    }

    pub fn load_with_notes(path: &Path, reading: &Reading) -> Result<Self, Failure> {
        const MOST_NOTES: usize = 20;
        let source = Self::load(path, reading)?;
        let snapshot = &source.snapshot;
        let mut notes = diagnostics::notes(snapshot);
        notes.sort_by_key(|note| note.span);
        let rest = diagnostics::cap(&mut notes, MOST_NOTES);
        let mut writer = DiagnosticWriter::new(snapshot);
        for note in notes.into_iter().map(|note| writer.describe(note)) {
            let place = Position::of(snapshot, note.finding.span.start());
            let said = format!("{}:{place}: {} [{}]", source.name, note.message.plain(), note.finding.code.name());
            if snapshot.syntax.is_refused {
                return Err(Failure { message: said, status: Status::Faults });
            }
            output::report(note.finding.severity.name(), &said);
            note.finding.ways_to_pin(snapshot).iter().for_each(|way| output::report("help", &way.plain()));
        }
        rest.inspect(|(_, count)| output::report("note", &format!("{count} more; `check` shows them all")));
        Ok(source)
    }

    pub fn require_rules(&self) -> Result<(), Failure> {
        if self.snapshot.grammar().rules.is_empty() { Err(prose!("The file has no rules.").into()) } else { Ok(()) }
    }

    /// The method of a table or a trace: the one asked for, or the file's `%check`, or that of its tool.
    pub fn method_to_print(&self, asked: Option<Method>) -> Method {
        let own = self.snapshot.requested_method().or(self.snapshot.tools_method().map(Method::Lr));
        asked.or(own).unwrap_or(Method::Ll1)
    }

    pub fn status(&self) -> Status {
        Status::faults_if(self.snapshot.syntax.has_syntax_errors())
    }

    pub fn rule(&self, name: &str) -> Result<RuleId, Failure> {
        let snapshot = &self.snapshot;
        snapshot.find_rule(name).ok_or_else(|| {
            let folded = |name: &str| cut(name, 40).to_lowercase();
            let scored = snapshot
                .grammar()
                .written_rules()
                .map(|rule| (strsim::osa_distance(&folded(snapshot.rule_name(rule)), &folded(name)), rule));
            let near = scored.min().filter(|&(distance, _)| distance <= name.len() / 3);
            let advice =
                near.map(|(_, rule)| prose!("; did you mean {}?", Code(snapshot.rule_name(rule)))).unwrap_or_default();
            Failure::bad_call(format!("{} has no rule {}", self.name, prose!("{}{advice}", Code(name)).plain()))
        })
    }
}

/// A text to parse, with the path as messages show it.
pub fn read_input(path: &Path) -> Result<(String, String), Failure> {
    let (name, mut text, encoding, _) = read_text(path, None)?;
    if text.len() > limits::FILE_BYTES {
        let most = limits::FILE_BYTES >> 20;
        return Err(Failure::bad_call(format!("{name} is larger than the file size limit of {most} MiB")));
    }
    encoding.caveat().inspect(|caveat| output::report("note", &format!("{name}: {caveat}")));
    text.drain(..top(&text));
    Ok((name, text))
}

/// With the path as messages show it.
fn read_text(path: &Path, scheme: Option<Scheme>) -> Result<(String, String, Encoding, Vec<u8>), Failure> {
    let name = printable(&path.to_string_lossy()).into_owned();
    let unreadable = |why: &str| Failure::bad_call(format!("cannot read {name}: {why}"));
    let bytes = read_bytes(path).map_err(|error| unreadable(&reason(&error)))?;
    let (text, encoding) = encoding::decode(&bytes, scheme).map_err(unreadable)?;
    Ok((name, text, encoding, bytes))
}

/// Reads no more than it takes to know that the text is past the limit, in any encoding.
fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let most = 2 * limits::FILE_BYTES as u64 + 8;
    let mut bytes = Vec::new();
    if is_standard_input(path) {
        io::stdin().take(most).read_to_end(&mut bytes)?;
    } else if path.is_dir() {
        // Windows would say only that access is denied.
        return Err(io::ErrorKind::IsADirectory.into());
    } else {
        File::open(path)?.take(most).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
