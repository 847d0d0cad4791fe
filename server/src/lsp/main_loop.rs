//! Feeds messages to tower-lsp's service.
//!
//! Each handler runs to its first `await` before the next message is read. So edits apply in order, and a
//! request sees every edit sent before it, while slow requests still overlap and can be cancelled.

use std::panic::AssertUnwindSafe;
use std::pin::pin;
use std::sync::Arc;

use futures::channel::mpsc;
use futures::{FutureExt, SinkExt, Stream, StreamExt};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_service::Service;

use super::background;
use super::messages::{Incoming, Outbox, Outgoing};
use super::scheduler::Scheduler;
use super::server::Server;

pub struct Ending {
    /// 0 after `shutdown`, else 1.
    pub status: u8,
    /// Nothing is sent on it. Each request that is being answered holds a sender, so it closes after the last.
    unanswered: mpsc::UnboundedReceiver<()>,
}

impl Ending {
    pub async fn last_answers(&mut self) {
        self.unanswered.next().await;
    }
}

/// Serves until `exit` or the end of the messages.
pub async fn serve(messages: impl Stream<Item = Incoming>, outbox: Outbox, scheduler: Arc<dyn Scheduler>) -> Ending {
    let (mut service, socket) = Server::service(outbox.clone(), scheduler.clone());
    let (mut to_client, mut from_client) = socket.split();
    let forwarder = outbox.clone();
    scheduler.spawn(Box::pin(async move {
        while let Some(request) = to_client.next().await {
            forwarder.send(&Outgoing::of(&request));
        }
    }));
    let (in_progress, unanswered) = mpsc::unbounded();
    let mut messages = pin!(messages);
    let mut was_shut_down = false;
    while let Some(message) = messages.next().await {
        let request = match message {
            Incoming::Request(request) if request.method() == "exit" => break,
            Incoming::Request(request) if request.method() == "initialize" => with_raw_params(request),
            // tower-lsp drops these in silence, as only a notification may be.
            Incoming::Request(request) if request.method().starts_with("$/") && request.id().is_some() => {
                let id = request.id().cloned().unwrap_or_default();
                outbox.send(&Outgoing::of(&Response::from_error(id, Error::method_not_found())));
                continue;
            }
            Incoming::Request(request) => request,
            Incoming::Malformed(response) => {
                outbox.send(&Outgoing::of(&response));
                continue;
            }
            Incoming::Response(response) => {
                let _ = from_client.send(response).await;
                continue;
            }
        };
        was_shut_down |= request.method() == "shutdown";
        if futures::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
            break;
        }
        let (id, outbox, in_progress) = (request.id().cloned(), outbox.clone(), in_progress.clone());
        let handling = AssertUnwindSafe(service.call(request)).catch_unwind();
        let mut answering = Box::pin(async move {
            let response = match handling.await {
                Ok(response) => response.ok().flatten(),
                Err(_) => id.map(|id| Response::from_error(id, background::internal_fault())),
            };
            response.inspect(|response| outbox.send(&Outgoing::of(response)));
            drop(in_progress);
        });
        if futures::poll!(&mut answering).is_pending() {
            scheduler.spawn(answering);
        }
    }
    Ending { status: u8::from(!was_shut_down), unanswered }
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
