//! The native transport: frames on standard input and output, and threads for the work.

mod frames;
mod threads;

#[cfg(test)]
mod tests;

use std::io::{BufReader, Read, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use futures::channel::mpsc;
use futures::{FutureExt, Stream, StreamExt};

use super::main_loop;
use super::messages::Incoming;
use threads::{STACK_BYTES, Threads};

/// How long the answers to the last requests are waited for.
const GRACE: Duration = Duration::from_millis(500);

/// `editor` is the process that the command line names, if any.
pub fn serve(editor: Option<u64>) -> ExitCode {
    run(std::io::stdin(), std::io::stdout(), editor).into()
}

/// Serves until `exit` or the end of the input, and returns the exit status.
fn run(input: impl Read + Send + 'static, output: impl Write + Send + 'static, editor: Option<u64>) -> u8 {
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(STACK_BYTES)
        .max_blocking_threads(8)
        .build()
    else {
        return 1;
    };
    let (sender, receiver) = mpsc::unbounded();
    std::thread::spawn(move || {
        let mut input = BufReader::with_capacity(1 << 16, input);
        while frames::read(&mut input).is_some_and(|message| sender.unbounded_send(message).is_ok()) {}
    });
    let scheduler = Arc::new(Threads::start(runtime.handle().clone()));
    let status = runtime.block_on(async {
        let mut ending =
            main_loop::serve(while_editor_lives(receiver, editor), frames::outbox(output), scheduler).await;
        let _ = tokio::time::timeout(GRACE, ending.last_answers()).await;
        ending.status
    });
    runtime.shutdown_background();
    status
}

/// Ends the messages when the process that the command line or `initialize` names is gone.
fn while_editor_lives(
    messages: mpsc::UnboundedReceiver<Incoming>,
    editor: Option<u64>,
) -> impl Stream<Item = Incoming> {
    let editor_gone = process_ends(editor).boxed();
    futures::stream::unfold((messages, editor_gone), |(mut messages, mut editor_gone)| async move {
        let message = tokio::select! {
            message = messages.next() => message?,
            () = &mut editor_gone => return None,
        };
        if let Incoming::Request(request) = &message
            && request.method() == "initialize"
            && let Some(id) = request.params().and_then(|params| params["processId"].as_u64())
        {
            editor_gone = futures::future::select(editor_gone, process_ends(Some(id)).boxed()).map(drop).boxed();
        }
        Some((message, (messages, editor_gone)))
    })
}

/// Another process may hold our input open after the editor has died. Where `/proc` shows the editor, it is watched.
fn process_ends(id: Option<u64>) -> impl Future<Output = ()> {
    let is_alive = |id: &u64| std::path::Path::new(&format!("/proc/{id}")).exists();
    // Looked up now, before `initialize` is answered: by the first poll the editor may already be gone.
    let watched = id.filter(is_alive);
    async move {
        let Some(id) = watched else { return futures::future::pending().await };
        while is_alive(&id) {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    }
}
