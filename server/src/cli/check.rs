//! `check`: the diagnostics of files and folders.

use std::path::{Path, PathBuf};

use super::arguments::{Check, CheckFormat};
use super::output::{self, Output};
use super::source::{Source, is_standard_input};
use super::{Failure, Status, wildcards};
use crate::base::budget::Budget;
use crate::base::files::{grammars_under, read_text};
use crate::base::limits;
use crate::base::prose::{count, counts};
use crate::explain::conflicts::ConflictExplainer;
use crate::ide::diagnostics::{self, DiagnosticCode, DiagnosticWriter, Finding, Severity};
use crate::ide::{actions, status};
use crate::render::excerpt;
use crate::render::json::{self, CheckedFile};
use crate::render::terminal::BOLD;
use crate::syntax::{DefaultCheck, Format};

/// Nobody reads more of one file's diagnostics. JSON has them all.
const MOST_SHOWN: usize = 500;

pub fn run(arguments: &Check, output: &mut Output) -> Result<Status, Failure> {
    let mut status = Status::Fine;
    let (mut checked, mut total) = (Vec::new(), Tally::default());
    let files = wildcards::expand(&arguments.paths).flat_map(|path| files_at(&path));
    // One unreadable file does not keep the others from being checked.
    for loaded in files.map(|file| Source::load(&file?, &arguments.reading)) {
        let mut source = match loaded {
            Ok(source) => source,
            Err(failure) => {
                output.flush()?;
                output::report("error", &failure.message);
                status = status.max(failure.status);
                continue;
            }
        };
        source.snapshot.options.method = arguments.method;
        let findings = diagnostics::find_all(&source.snapshot);
        status = status
            .max(Status::faults_if(findings.iter().any(|finding| diagnostics::fails_check(&source.snapshot, finding))));
        match arguments.format {
            CheckFormat::Json => checked.push(as_json(&source, findings)),
            format => total.add(&print(&source, findings, format, output)?),
        }
    }
    if arguments.format == CheckFormat::Json {
        output.json(&checked)?;
    } else if arguments.format == CheckFormat::Github && total.files > 0 {
        output.print(&total.as_annotation())?;
    }
    Ok(status)
}

/// The path itself, or the grammars under a folder.
fn files_at(path: &Path) -> Vec<Result<PathBuf, Failure>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    let mut files: Vec<_> = grammars_under(path, Format::is_grammar_file)
        .filter(|file| !file.as_ref().is_ok_and(|file| is_json(file)))
        .map(|file| file.map_err(|error| Failure::bad_call(format!("cannot read {error}"))))
        .collect();
    if files.is_empty() {
        files.push(Err(Failure::bad_call(format!("there is no grammar file in {}", path.display()))));
    }
    files
}

/// GameMaker names its JSON files `*.yy`.
fn is_json(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "yy")
        && read_text(file).is_some_and(|text| text.trim_start().starts_with('{'))
}

fn as_json(source: &Source, mut findings: Vec<Finding>) -> CheckedFile {
    let snapshot = &source.snapshot;
    // People who check for LR have no use for this note, but programs may rely on it.
    if snapshot.syntax.profile().default_check == DefaultCheck::ToolsLr && snapshot.method().lr().is_some() {
        findings.extend(diagnostics::not_ll1(snapshot));
        findings.sort_by_key(|finding| finding.span);
    }
    let (mut writer, mut explainer) = (DiagnosticWriter::new(snapshot), ConflictExplainer::new(snapshot));
    let diagnostics = findings
        .into_iter()
        .map(|finding| json::diagnostic(snapshot, &writer.describe(finding), &mut explainer))
        .collect();
    CheckedFile { path: source.name.clone(), build: json::build(snapshot), diagnostics }
}

fn print(
    source: &Source,
    mut findings: Vec<Finding>,
    format: CheckFormat,
    output: &mut Output,
) -> Result<Tally, Failure> {
    let snapshot = &source.snapshot;
    diagnostics::gather(snapshot, &mut findings);
    let tally = Tally::of(&findings);
    let gain = (format == CheckFormat::Text).then(|| actions::gain_from_fixing(snapshot, &findings)).flatten();
    let has_left_recursion = findings.iter().any(|finding| finding.code == DiagnosticCode::LeftRecursion);
    let rest = diagnostics::cap(&mut findings, MOST_SHOWN);
    let (mut writer, mut explainer) = (DiagnosticWriter::new(snapshot), ConflictExplainer::new(snapshot));
    let github_path = (format == CheckFormat::Github).then(|| path_in_repository(&source.name));
    let mut for_cures = Budget::new(3 * limits::CURE_STEPS);
    for diagnostic in findings.into_iter().map(|finding| writer.describe(finding)) {
        let explanation = explainer.explanation(diagnostic.finding.conflict());
        let advice = diagnostic.finding.advice(snapshot, &explanation, &mut for_cures);
        if let Some(path) = &github_path {
            output.print(&excerpt::github(snapshot, path, &diagnostic, &explanation, &advice))?;
        } else {
            output.styled(&(excerpt::terminal(snapshot, &source.name, &diagnostic, &explanation, &advice) + "\n"))?;
        }
    }
    if let Some(gain) = gain {
        output.styled(&format!("{BOLD}help{BOLD:#}: `grammar-lsp fix` {}.\n", gain.plain()))?;
    }
    if format == CheckFormat::Text && has_left_recursion {
        output.styled(&format!(
            "{BOLD}help{BOLD:#}: if the grammar is for an LR parser, add `%check lalr` or use `--method lalr`.\n"
        ))?;
    }
    if format == CheckFormat::Text && status::is_excused(snapshot) {
        output.styled(&format!(
            "{BOLD}help{BOLD:#}: to see where it is not LL(1), add `// %check ll1` or use `--method ll1`.\n"
        ))?;
    }
    if format == CheckFormat::Text {
        let hidden = rest.map(|(_, rest)| format!("; {rest} are shown only with --format json")).unwrap_or_default();
        output.styled(&format!(
            "{BOLD}{}{BOLD:#}: {} ({}{hidden})\n",
            source.name,
            status::summary(snapshot),
            tally.words()
        ))?;
    }
    Ok(tally)
}

/// GitHub attaches an annotation to a diff only by the file's plain path from the root of the repository.
/// In a workflow that root is `GITHUB_WORKSPACE`; elsewhere the current folder is taken for it.
fn path_in_repository(name: &str) -> String {
    let root = std::env::var_os("GITHUB_WORKSPACE").map_or_else(|| PathBuf::from("."), PathBuf::from);
    let within = |file: &Path, root: &Path| {
        let parts = file.strip_prefix(root).ok()?.iter().map(|part| part.to_string_lossy());
        Some(parts.collect::<Vec<_>>().join("/"))
    };
    // The file itself may be a link, and is then in the diff under the link's name.
    let file = if is_standard_input(Path::new(name)) { None } else { std::path::absolute(name).ok() };
    let file = file.and_then(|file| Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?)));
    file.and_then(|file| within(&file, &root.canonicalize().ok()?))
        .unwrap_or_else(|| name.replace(std::path::MAIN_SEPARATOR, "/").trim_start_matches("./").into())
}

#[derive(Default)]
struct Tally {
    errors: usize,
    warnings: usize,
    notes: usize,
    /// Those with something to report.
    files: usize,
}

impl Tally {
    fn of(findings: &[Finding]) -> Self {
        let number = |severity| findings.iter().filter(|finding| finding.severity == severity).count();
        let (errors, warnings) = (number(Severity::Error), number(Severity::Warning));
        Self { errors, warnings, notes: findings.len() - errors - warnings, files: usize::from(!findings.is_empty()) }
    }

    fn add(&mut self, other: &Self) {
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.notes += other.notes;
        self.files += other.files;
    }

    /// `1 error, 2 warnings`.
    fn words(&self) -> String {
        let said = counts(&[(self.errors, "error"), (self.warnings, "warning"), (self.notes, "note")]);
        if said.is_empty() { "nothing to report".into() } else { said }
    }

    fn as_annotation(&self) -> String {
        const MOST_ON_GITHUB: usize = 10;
        // This line is a note itself.
        let are_all_shown = self.errors.max(self.warnings).max(self.notes + 1) <= MOST_ON_GITHUB;
        let advice = if are_all_shown { "" } else { " GitHub marks only ten of each kind. See the log of this step." };
        format!("::notice title=grammar-lsp::{} in {}.{advice}\n", self.words(), count(self.files, "file"))
    }
}
