//! Keeps each URI as the client spelt it.
//!
//! lsp-types parses every URI into a `Url`, which normalises some (Neovim's `file://` for an unnamed buffer gains a
//! slash) and refuses others (`file://my%20nas/`). A client does not recognise its document in another spelling. So a
//! URI that would not survive travels through the server as a *stand-in*: a URL of our own scheme that holds the
//! spelling percent-encoded. The transport puts stand-ins into what it reads, and takes them out of what it writes.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::OnceLock;

use lsp_types::Url;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, utf8_percent_encode};
use serde_json::Value;

use super::system;

/// How a stand-in starts. It is random so that no grammar holds it, and unset until a stand-in is needed.
static PREFIX: OnceLock<String> = OnceLock::new();

/// Replaces the URIs that would not survive. The parser of JSON has bounded the depth.
pub fn protect(params: &mut Value) {
    match params {
        Value::Array(items) => items.iter_mut().for_each(protect),
        Value::Object(fields) => {
            for (key, value) in fields {
                match value {
                    Value::String(uri) if key == "uri" => protect_one(uri),
                    _ => protect(value),
                }
            }
        }
        _ => {}
    }
}

fn protect_one(uri: &mut String) {
    if !Url::parse(uri).is_ok_and(|parsed| parsed.as_str() == uri) {
        let prefix = PREFIX.get_or_init(|| format!("spelt-{:x}:", RandomState::new().hash_one(0)));
        *uri = format!("{prefix}{}", utf8_percent_encode(uri, NON_ALPHANUMERIC));
    }
}

/// Puts the client's spelling in place of each stand-in in a JSON text, be it a value or a key.
pub fn restore(json: Vec<u8>) -> Vec<u8> {
    let Some(prefix) = PREFIX.get() else { return json };
    let mut restored = Vec::with_capacity(json.len());
    let mut copied = 0;
    for opening in memchr::memmem::find_iter(&json, format!("\"{prefix}").as_bytes()) {
        let start = opening + 1 + prefix.len();
        let Some(length) = memchr::memchr(b'"', &json[start..]) else { continue };
        if opening < copied {
            continue;
        }
        restored.extend_from_slice(&json[copied..opening]);
        let spelling = percent_decode(&json[start..start + length]).decode_utf8_lossy();
        restored.extend_from_slice(Value::from(spelling).to_string().as_bytes());
        copied = start + length + 1;
    }
    restored.extend_from_slice(&json[copied..]);
    restored
}

/// The URI as the client wrote it, for use within a longer text.
pub fn spelling(uri: &Url) -> Cow<'_, str> {
    match PREFIX.get().and_then(|prefix| uri.as_str().strip_prefix(prefix)) {
        Some(encoded) => percent_decode(encoded.as_bytes()).decode_utf8_lossy(),
        None => uri.as_str().into(),
    }
}

/// The same for every spelling of one document.
pub fn normal(uri: &Url) -> Cow<'_, Url> {
    let is_stand_in = PREFIX.get().is_some_and(|prefix| uri.as_str().starts_with(prefix));
    let mut normal =
        is_stand_in.then(|| Url::parse(&spelling(uri)).ok()).flatten().map_or(Cow::Borrowed(uri), Cow::Owned);
    if let Some(path) = with_plain_drive(normal.path()) {
        normal.to_mut().set_path(&path);
    }
    normal
}

/// Editors on Windows write `/c%3A/a`, `/C:/a` or `/C:%5Ca` for the same path, which here becomes `/C:/a`.
fn with_plain_drive(path: &str) -> Option<String> {
    let drive = path.strip_prefix('/')?.chars().next().filter(char::is_ascii_alphabetic)?;
    let rest = [":", "%3A", "%3a"].iter().find_map(|colon| path[2..].strip_prefix(colon))?;
    let rest = rest.replace("%5C", "/").replace("%5c", "/");
    rest.starts_with('/').then(|| format!("/{}:{rest}", drive.to_ascii_uppercase()))
}

/// `None` for a document that is no file.
pub fn path(uri: &Url) -> Option<PathBuf> {
    system::file_path(&normal(uri))
}

/// The document of this name in the same folder, in the spelling that the client has for that folder.
pub fn sibling(uri: &Url, file_name: &str) -> Option<Url> {
    /// What no name may hold as it is, in a path or in a query.
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'_').remove(b'-').remove(b'~');
    let spelling = spelling(uri);
    let (path, rest) = spelling.split_at(spelling.find(['?', '#']).unwrap_or(spelling.len()));
    let after = |separator: &&str| path.rfind(separator).map(|at| at + separator.len());
    let (folder, own_name) = path.split_at(["/", "\\", "%5C", "%5c"].iter().filter_map(after).max()?);
    let name = utf8_percent_encode(file_name, RESERVED).to_string();
    // A `git:` URI names its file once more in the query.
    let rest = match rest.rsplit_once(own_name).filter(|_| !own_name.is_empty()) {
        Some((before, behind)) => format!("{before}{name}{behind}"),
        None => rest.into(),
    };
    let mut sibling = format!("{folder}{name}{rest}");
    protect_one(&mut sibling);
    Url::parse(&sibling).ok()
}
