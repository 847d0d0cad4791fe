//! Feeds messages to tower-lsp's service.
//!
//! Each handler runs to its first `await` before the next message is read. So edits apply in order, and a
//! request sees every edit sent before it, while slow requests still overlap and can be cancelled.

use std::io::{BufReader, Read, Write};
use std::panic::AssertUnwindSafe;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Request, Response};
use tower_service::Service;

use super::server::Server;
use super::transport::{self, Frame, Incoming, Outbox};
use super::{STACK_BYTES, background};

/// Serves until `exit` or the end of the input. The status is 0 after `shutdown`, else 1.
pub fn run(input: impl Read + Send + 'static, output: impl Write + Send + 'static) -> u8 {
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(STACK_BYTES)
        .max_blocking_threads(8)
        .build()
    else {
        return 1;
    };
    let (sender, receiver) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        let mut input = BufReader::with_capacity(1 << 16, input);
        while transport::read(&mut input).is_some_and(|message| sender.send(message).is_ok()) {}
    });
    let was_shut_down = runtime.block_on(serve(receiver, Outbox::new(output)));
    runtime.shutdown_background();
    u8::from(!was_shut_down)
}

async fn serve(mut messages: mpsc::UnboundedReceiver<Incoming>, outbox: Outbox) -> bool {
    /// How long the answers to the last requests are waited for.
    const GRACE: Duration = Duration::from_millis(500);
    let (mut service, socket) = Server::service(outbox.clone());
    let (mut to_client, mut from_client) = socket.split();
    let forwarder = outbox.clone();
    tokio::spawn(async move {
        while let Some(request) = to_client.next().await {
            forwarder.send(&Frame::of(&request));
        }
    });
    let mut running = tokio::task::JoinSet::new();
    let mut editor_gone = futures::future::pending().boxed();
    let mut was_shut_down = false;
    loop {
        let message = tokio::select! {
            message = messages.recv() => message,
            () = &mut editor_gone => None,
        };
        let request = match message {
            None => break,
            Some(Incoming::Request(request)) if request.method() == "exit" => break,
            Some(Incoming::Request(request)) => request,
            Some(Incoming::Malformed(response)) => {
                outbox.send(&Frame::of(&response));
                continue;
            }
            Some(Incoming::Response(response)) => {
                let _ = from_client.send(response).await;
                continue;
            }
        };
        was_shut_down |= request.method() == "shutdown";
        let request = if request.method() == "initialize" {
            editor_gone = process_ends(request.params().and_then(|params| params["processId"].as_u64())).boxed();
            with_raw_params(request)
        } else {
            request
        };
        if futures::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
            break;
        }
        let (id, outbox) = (request.id().cloned(), outbox.clone());
        let handling = AssertUnwindSafe(service.call(request)).catch_unwind();
        let mut answering = Box::pin(async move {
            let response = match handling.await {
                Ok(response) => response.ok().flatten(),
                Err(_) => id.map(|id| Response::from_error(id, background::internal_fault())),
            };
            response.inspect(|response| outbox.send(&Frame::of(response)));
        });
        if futures::poll!(&mut answering).is_pending() {
            running.spawn(answering);
        }
        while running.try_join_next().is_some() {}
    }
    let _ = tokio::time::timeout(GRACE, running.join_all()).await;
    was_shut_down
}

/// lsp-types fails on some clients' capabilities and drops others, so they reach the handler as plain JSON.
fn with_raw_params(request: Request) -> Request {
    let (method, id, params) = request.into_parts();
    let request = Request::build(method)
        .params(json!({"capabilities": {}, "initializationOptions": params.unwrap_or(Value::Null)}));
    match id {
        Some(id) => request.id(id).finish(),
        None => request.finish(),
    }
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
