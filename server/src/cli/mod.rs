//! The command line.

mod arguments;
mod check;
mod command;
mod compare;
mod corpus;
mod generate;
mod grids;
mod interrupt;
mod licenses;
mod lr;
mod mark;
mod output;
mod parse;
mod progress;
mod replace;
mod report;
mod rewrite;
mod sets;
mod show;
mod source;
mod test;
mod why;
mod wildcards;
mod working;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::base::prose::Prose;
use crate::explain::sentence::limit_reason;
use crate::real_text::Limit;
use arguments::{Arguments, Command};
use output::Output;

/// How a command that ran to its end went.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    /// Findings, a rejected input, or syntax errors.
    Faults = 1,
    /// A bad call or an unreadable file.
    Failed = 2,
    /// As a shell has it for Ctrl-C.
    Interrupted = 130,
}

impl Status {
    fn faults_if(has_faults: bool) -> Self {
        if has_faults { Self::Faults } else { Self::Fine }
    }
}

/// Why a command could not go on.
struct Failure {
    message: String,
    status: Status,
}

impl Failure {
    fn bad_call(message: impl Into<String>) -> Self {
        Self { message: message.into(), status: Status::Failed }
    }

    fn limit(limit: Limit) -> Self {
        Self { message: format!("{} [limit]", limit_reason(limit).plain()), status: Status::Faults }
    }

    /// The call was fine, but the grammar does not allow an answer.
    fn refusal(reason: &Prose) -> Self {
        Self { message: reason.plain(), status: Status::Faults }
    }
}

impl From<Prose> for Failure {
    fn from(reason: Prose) -> Self {
        Self::refusal(&reason)
    }
}

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let Some(command) = arguments.command else { return crate::lsp::stdio::serve(arguments.client_process) };
    let mut output = Output::new();
    let result = dispatch(command, &mut output).and_then(|status| output.flush().map(|()| status));
    ExitCode::from(result.unwrap_or_else(|failure| {
        output::report("error", &failure.message);
        failure.status
    }) as u8)
}

fn dispatch(command: Command, output: &mut Output) -> Result<Status, Failure> {
    match command {
        Command::Check(arguments) => check::run(&arguments, output),
        Command::Show(arguments) => show::run(&arguments, output),
        Command::Diagram(arguments) => show::diagram(&arguments, output),
        Command::Sets(arguments) => sets::sets(&arguments, output),
        Command::Table(arguments) => sets::table(&arguments, output),
        Command::Classes(arguments) => lr::classes(&arguments, output),
        Command::Automaton(arguments) => lr::automaton(&arguments, output),
        Command::Why(arguments) => why::run(&arguments, output),
        Command::Mark(arguments) => mark::run(&arguments, output),
        Command::Parse(arguments) => parse::run(&arguments, output),
        Command::Generate(arguments) => generate::run(&arguments, output),
        Command::Compare(arguments) => compare::run(&arguments, output),
        Command::Test(arguments) => test::run(&arguments, output),
        Command::Fix(arguments) => rewrite::fix(&arguments, output),
        Command::Transform(arguments) => rewrite::transform(&arguments, output),
        Command::Format(arguments) => rewrite::format(&arguments, output),
        Command::Report(arguments) => report::run(&arguments, output),
        Command::Licenses => licenses::run(output),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), env!("CARGO_PKG_NAME"), &mut script);
            output.print(&String::from_utf8_lossy(&script)).map(|()| Status::Fine)
        }
    }
}
