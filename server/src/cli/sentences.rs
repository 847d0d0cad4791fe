//! `parse` and `generate`.

use unicode_width::UnicodeWidthStr;

use super::arguments::{Format, Generate, Parse, TableFormat};
use super::grids::print_grid;
use super::output::{self, Output};
use super::source::Source;
use super::{Failure, Status, lr};
use crate::analysis::Stop;
use crate::analysis::lr::Method;
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{printable, prose};
use crate::base::text::{line_end, line_start};
use crate::explain::lr::trace as lr_trace;
use crate::explain::sentence::{Outcome, PARSE_STEPS, Splitter};
use crate::explain::trace::{self, Trace};
use crate::explain::trees::Drawing;
use crate::grammar::TerminalId;
use crate::ide::diagnostics::allowed_conflicts;
use crate::render::json;
use crate::render::terminal::{self, BOLD};

pub fn parse(arguments: &Parse, output: &mut Output) -> Result<Status, Failure> {
    if !arguments.trace && !matches!(arguments.format, TableFormat::Text | TableFormat::Json) {
        return Err(Failure::bad_call("this format is for the table of moves; add --trace"));
    }
    let source = Source::load_grammar(&arguments.source)?;
    let snapshot = &source.snapshot;
    let sentence = Splitter::new(snapshot).split(&arguments.input);
    let outcome = sentence
        .parse(snapshot, &mut Budget::new(PARSE_STEPS))
        .map_err(|_| Failure::refusal(&prose!("Parsing this input is past the limit of {PARSE_STEPS} steps.")))?;
    let is_traced = arguments.trace && sentence.is_whole();
    let trace = is_traced.then(|| moves(&source, arguments.method, &sentence.tokens)).transpose()?;
    match (arguments.format, &trace, &outcome) {
        (TableFormat::Json, ..) => output.json(&json::parse(snapshot, &arguments.input, &outcome, trace.as_ref()))?,
        (TableFormat::Text, ..) => {
            output.styled(&trace.as_ref().map(describe_trace).unwrap_or_default())?;
            output.styled(&describe(&outcome, arguments))?;
        }
        (format, Some(trace), _) => {
            print_grid(&trace.grid(), format, output)?;
            trace.remarks.iter().for_each(|remark| output::report("note", &remark.plain()));
        }
        (_, None, Outcome::Rejected(failure)) => output::report("error", &failure.message.plain()),
        (_, None, Outcome::Accepted { .. }) => {}
    }
    Ok(source.status().max(Status::faults_if(matches!(outcome, Outcome::Rejected(_)))))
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

fn describe(outcome: &Outcome, arguments: &Parse) -> String {
    let input = arguments.input.as_str();
    match outcome {
        Outcome::Accepted { trees, is_ambiguous } => {
            let verdict = if *is_ambiguous {
                "Accepted, and ambiguous: it has a second tree."
            } else {
                "Accepted, with one tree."
            };
            let drawing = if arguments.unfold { Drawing::whole(trees) } else { Drawing::folded(trees) };
            let drawn =
                if trees.is_empty() { "The tree is too large to print.\n".into() } else { terminal::trees(&drawing) };
            format!("{BOLD}{verdict}{BOLD:#}\n\n{drawn}")
        }
        Outcome::Rejected(failure) => {
            let (start, span) = (line_start(input, failure.span.start()), failure.span);
            let pointer = terminal::spaces(printable(&input[start..span.start()]).width())
                + &"^".repeat(span.of(input).width().max(1));
            let line = printable(&input[start..line_end(input, span.start())]);
            format!(
                "{BOLD}Rejected at token {}.{BOLD:#} {}\n\n  {line}\n  {pointer}\n",
                failure.at + 1,
                failure.message.plain()
            )
        }
    }
}

const GENERATE_STEPS: usize = 15_000_000;

pub fn generate(arguments: &Generate, output: &mut Output) -> Result<Status, Failure> {
    let source = Source::load_grammar(&arguments.input)?;
    let snapshot = &source.snapshot;
    let most_tokens = arguments.max_length.min(limits::SENTENCE_TOKENS);
    let (sentences, stop) = snapshot.analysis.generate(arguments.count, most_tokens, &mut Budget::new(GENERATE_STEPS));
    match arguments.format {
        Format::Json => output.json(&json::sentences(snapshot, &sentences, stop))?,
        Format::Text => sentences.iter().try_for_each(|sentence| {
            output.print(&format!("{}\n", printable(&snapshot.sentence(snapshot.grammar().without_end(sentence)))))
        })?,
    }
    output.flush()?;
    match stop {
        Stop::Count => {}
        Stop::Complete if sentences.is_empty() => output::report("note", "the grammar derives no sentence"),
        Stop::Complete => output::report("note", "these are all the sentences"),
        Stop::Length => {
            output::report("note", &format!("the next sentence is past the length limit of {most_tokens} tokens"))
        }
        Stop::Budget => output::report("note", "the search for more sentences reached its step limit"),
    }
    Ok(source.status())
}
