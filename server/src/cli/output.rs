//! Standard output and error, with no panic on a closed pipe.

use std::io::{self, BufWriter, Write};

use anstream::{AutoStream, ColorChoice};
use serde::Serialize;

use super::Failure;
use crate::base::prose::printable;

pub struct Output {
    stream: BufWriter<AutoStream<io::Stdout>>,
    has_colour: bool,
}

impl Output {
    pub fn new() -> Self {
        let has_colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        let stream = if has_colour { AutoStream::auto(io::stdout()) } else { AutoStream::always_ansi(io::stdout()) };
        Self { stream: BufWriter::with_capacity(1 << 16, stream), has_colour }
    }

    /// Prints text exactly as it is.
    pub fn print(&mut self, text: &str) -> Result<(), Failure> {
        self.stream.write_all(text.as_bytes()).map_err(failure)
    }

    /// Prints text with our own colours in it, which a pipe or a file does not get.
    pub fn styled(&mut self, text: &str) -> Result<(), Failure> {
        if self.has_colour {
            self.print(text)
        } else {
            anstream::adapter::strip_str(text).try_for_each(|part| self.print(part))
        }
    }

    pub fn json(&mut self, value: &impl Serialize) -> Result<(), Failure> {
        serde_json::to_writer(&mut self.stream, value).map_err(|error| failure(error.into()))?;
        self.print("\n")
    }

    /// For what is too large to hold as one text.
    pub fn stream(
        &mut self,
        write: impl FnOnce(&mut BufWriter<AutoStream<io::Stdout>>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        write(&mut self.stream).map_err(failure)
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.stream.flush().map_err(failure)
    }
}

fn failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::bad_call("the output was closed before all of it was written"),
        _ => Failure::bad_call(format!("cannot write the output: {error}")),
    }
}

/// One line on standard error.
pub fn report(label: &str, message: &str) {
    // If standard error is closed too, nobody can be told.
    let _ = writeln!(io::stderr(), "{label}: {}", printable(message));
}
