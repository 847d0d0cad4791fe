//! LSP's frames on a stream of bytes. They are read here because tower-lsp's own reader ends the server on a bad one.

use std::io::{self, BufRead, Read, Write};
use std::sync::Mutex;

use tower_lsp::jsonrpc::{Error, Id, Response};

use crate::lsp::lock;
use crate::lsp::messages::{Incoming, Outbox};

/// Room for the largest file, with every character escaped.
const MOST_FRAME_BYTES: u64 = 128 << 20;

/// The next message, or `None` once the input is closed.
pub fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let length = read_headers(input)?;
    let mut frame = input.take(length);
    if length > MOST_FRAME_BYTES {
        io::copy(&mut frame, &mut io::sink()).ok()?;
        return Some(Incoming::Malformed(Response::from_error(Id::Null, Error::invalid_request())));
    }
    let mut body = Vec::with_capacity(length as usize);
    frame.read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    Some(Incoming::parse(&body))
}

/// Skips anything up to a blank line that follows a `Content-Length`, and so finds its way back after junk.
fn read_headers(input: &mut impl BufRead) -> Option<u64> {
    const MOST_LINE_BYTES: u64 = 1 << 16;
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(MOST_LINE_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return length,
            None => {}
        }
    }
}

/// Writes whole frames, from any thread.
pub fn outbox(output: impl Write + Send + 'static) -> Outbox {
    let output = Mutex::new(output);
    Outbox::new(move |body| {
        // Standard output is buffered by line. A frame that ends in a line break goes out in one write, and wakes the
        // editor once.
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len() + 1).as_bytes(), body, b"\n"].concat();
        let mut output = lock(&output);
        // A failure means that the editor is gone, and then the input closes too and ends the server.
        let _ = output.write_all(&frame).and_then(|()| output.flush());
    })
}
