//! What the WebAssembly module exports and imports. `editors/wasm/src/bindings.d.ts` is the other side.

use std::cell::RefCell;
use std::path::Path;

use wasm_bindgen::prelude::wasm_bindgen;

use super::Stepped;
use crate::base::{files, limits};
use crate::lsp::messages::Outbox;

#[wasm_bindgen]
extern "C" {
    pub type Host;

    #[wasm_bindgen(method)]
    fn send(this: &Host, json: &str);

    #[wasm_bindgen(method, js_name = readFile)]
    fn read_file(this: &Host, path: &str, most_bytes: usize) -> Option<Vec<u8>>;

    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn log_error(message: &str);
}

thread_local! {
    /// A JavaScript value cannot be sent between threads, as the server's parts must be, so it stays here.
    static HOST: RefCell<Option<Host>> = const { RefCell::new(None) };
}

fn with_host<T>(call: impl FnOnce(&Host) -> T) -> Option<T> {
    HOST.with_borrow(|host| host.as_ref().map(call))
}

fn read_file(path: &Path) -> Option<Vec<u8>> {
    let path = path.to_str()?;
    with_host(|host| host.read_file(path, limits::FILE_BYTES))?
}

/// A module holds one server.
#[wasm_bindgen]
pub struct Server(Stepped);

#[wasm_bindgen]
impl Server {
    #[wasm_bindgen(constructor)]
    pub fn new(host: Host) -> Self {
        // A panic ends the module with a bare "unreachable", so the reason is logged first.
        std::panic::set_hook(Box::new(|panic| log_error(&panic.to_string())));
        HOST.set(Some(host));
        files::read_through(read_file);
        Self(Stepped::new(Outbox::new(|json| _ = with_host(|host| host.send(&String::from_utf8_lossy(json))))))
    }

    pub fn receive(&mut self, json: &str) {
        self.0.receive(json.as_bytes());
    }

    pub fn step(&mut self) -> bool {
        self.0.step()
    }

    #[wasm_bindgen(js_name = exitStatus)]
    pub fn exit_status(&self) -> Option<u8> {
        self.0.exit_status()
    }
}
