//! `parse`.

use unicode_width::UnicodeWidthStr;

use super::arguments::{Parse, TableFormat};
use super::grids::print_grid;
use super::output::{self, Output};
use super::source::{Source, is_standard_input, read_text};
use super::{Failure, Status, lr};
use crate::analysis::lr::Method;
use crate::base::limits;
use crate::base::prose::printable;
use crate::base::text::top;
use crate::explain::lr::trace as lr_trace;
use crate::explain::sentence::{Excerpt, Outcome, Reader, Report, budget_for_input};
use crate::explain::trace::{self, Trace};
use crate::explain::trees::{Drawing, Node};
use crate::grammar::TerminalId;
use crate::ide::diagnostics::allowed_conflicts;
use crate::render::json;
use crate::render::terminal::{self, BOLD};

/// What to parse.
struct Input {
    text: String,
    file_name: Option<String>,
}

pub fn run(arguments: &Parse, output: &mut Output) -> Result<Status, Failure> {
    if !arguments.trace && !matches!(arguments.format, TableFormat::Text | TableFormat::Json) {
        return Err(Failure::bad_call("this format is for the table of moves; add --trace"));
    }
    let input = Input::of(arguments)?;
    let source = Source::load_grammar(&arguments.source)?;
    let (snapshot, text) = (&source.snapshot, input.text.as_str());
    let (reader, budget) = (Reader::new(snapshot), &mut budget_for_input(limits::PARSE_STEPS, text));
    let trial = if arguments.text { reader.read_text(text, budget) } else { reader.read(text, budget) }
        .map_err(Failure::limit)?;
    let trace = (arguments.trace && trial.can_be_traced)
        .then(|| moves(&source, arguments.method, &trial.tokens))
        .transpose()?;
    let mut report = reader.report(text, trial, budget);
    if arguments.compact {
        report.compact();
    }
    match (arguments.format, &trace, &report.outcome) {
        (TableFormat::Json, ..) => output.json(&json::parse(snapshot, text, &report, trace.as_ref()))?,
        (TableFormat::Text, ..) => {
            output.styled(&trace.as_ref().map(describe_trace).unwrap_or_default())?;
            output.styled(&describe(&report, &input))?;
            if let Outcome::Accepted { trees, .. } = &report.outcome {
                output.print(&draw(trees, arguments.unfold))?;
            }
        }
        (format, Some(trace), _) => {
            print_grid(&trace.grid(), format, output)?;
            trace.remarks.iter().chain(&report.notes).for_each(|remark| output::report("note", &remark.plain()));
        }
        (_, None, Outcome::Rejected(failure)) => output::report("error", &failure.message.plain()),
        (_, None, Outcome::Accepted { .. }) => {}
    }
    Ok(source.status().max(Status::faults_if(matches!(report.outcome, Outcome::Rejected(_)))))
}

impl Input {
    fn of(arguments: &Parse) -> Result<Self, Failure> {
        let Some(path) = &arguments.text_file else {
            return Ok(Self { text: arguments.input.clone().unwrap_or_default(), file_name: None });
        };
        if is_standard_input(path) && is_standard_input(&arguments.source.file) {
            return Err(Failure::bad_call("only one of the grammar and the input can come from standard input"));
        }
        let (name, mut text, encoding) = read_text(path, None)?;
        if text.len() > limits::FILE_BYTES {
            return Err(Failure::bad_call(format!(
                "{name} is larger than the file size limit of {} MiB",
                limits::FILE_BYTES >> 20
            )));
        }
        encoding.caveat().inspect(|caveat| output::report("note", &format!("{name}: {caveat}")));
        text.drain(..top(&text));
        Ok(Self { text, file_name: (!is_standard_input(path)).then_some(name) })
    }
}

fn moves(source: &Source, method: Option<Method>, tokens: &[TerminalId]) -> Result<Trace, Failure> {
    let snapshot = &source.snapshot;
    Ok(match source.method_to_print(method) {
        Method::Ll1 => trace::trace(snapshot, tokens, &allowed_conflicts(snapshot)),
        Method::Lr(method) => lr_trace::trace(snapshot, lr::table_of(source, method)?, tokens),
    })
}

fn describe_trace(trace: &Trace) -> String {
    let grid = terminal::grid(&trace.grid());
    let remarks: String = trace.remarks.iter().map(|remark| remark.plain() + "\n").collect();
    format!("{grid}\n{remarks}{}", if remarks.is_empty() { "" } else { "\n" })
}

fn describe(report: &Report, input: &Input) -> String {
    let notes: String = report.notes.iter().map(|note| note.plain() + "\n").collect();
    let hedge = report.hedge();
    match &report.outcome {
        Outcome::Accepted { is_ambiguous, .. } => {
            let count = if *is_ambiguous { "and ambiguous: it has a second tree" } else { "with one tree" };
            format!("{BOLD}Accepted{hedge}, {count}.{BOLD:#}\n{notes}\n")
        }
        Outcome::Rejected(failure) => {
            let Excerpt { line, column, before, marked, after } = failure.excerpt(&input.text);
            let place = match &input.file_name {
                Some(name) => format!("{name}:{line}:{column}"),
                None => format!("line {line}, column {column}"),
            };
            let [before, marked, after] =
                [before, marked, after].map(|part| printable(&part.replace('\t', " ")).into_owned());
            let pointer = terminal::spaces(before.width()) + &"^".repeat(marked.width().max(1));
            format!(
                "{BOLD}Rejected at token {}{}{hedge}.{BOLD:#} {}\n{notes}\n  {before}{marked}{after}\n  {pointer}\n  at {place}\n",
                failure.at + 1,
                if report.is_certain { "" } else { "," },
                failure.message.plain()
            )
        }
    }
}

fn draw(trees: &[Vec<Node>], unfolds: bool) -> String {
    if trees.is_empty() {
        return "The tree is too large to print.\n".into();
    }
    terminal::trees(&if unfolds { Drawing::whole(trees) } else { Drawing::folded(trees) })
}
