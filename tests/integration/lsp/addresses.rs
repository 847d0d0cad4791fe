//! Documents under other schemes than `file:`, and with the drive letters and backslashes of Windows.

use lsp_types::Url;
use serde_json::{Value, json};

use crate::support::client::{Client, rich};
use crate::support::fields;

const MAIN: &str = "grammar Main;\nimport Words;\ns : word EOF ;\n";
const WORDS: &str = "grammar Words;\nword : 'a' ;\n";

fn with_main(uri: &str) -> Client {
    let mut client = Client::start(rich());
    client.open_as(uri, MAIN);
    client
}

/// Where `word` is defined, as the document of `MAIN` sees it.
fn definition(client: &mut Client, uri: &str) -> Value {
    let at = json!({"textDocument": {"uri": uri}, "position": {"line": 2, "character": 5}});
    let found = client.request("textDocument/definition", at);
    found.get(0).unwrap_or(&found)["uri"].clone()
}

/// As VS Code spells the version of a file in a commit.
fn in_commit(path: &str, commit: &str) -> String {
    format!("git:{path}?%7B%22path%22%3A%22{}%22%2C%22ref%22%3A%22{commit}%22%7D", path.replace('/', "%2F"))
}

#[test]
fn the_name_tells_the_format_under_any_scheme() {
    let mut client = Client::start(rich());
    for (uri, notation) in [
        ("file:///a/pair.abnf", "abnf"),
        ("vscode-vfs://github/owner/repo/pair.abnf", "abnf"),
        (&in_commit("/a/pair.abnf", "HEAD"), "abnf"),
        ("untitled:/a/pair.abnf", "abnf"),
        ("untitled:Untitled-1", "bnf"),
    ] {
        client.open_as(uri, "pair = one two\n");
        assert_eq!(client.request("grammar/status", json!({"uri": uri}))["notation"], notation, "{uri}");
    }
}

#[test]
fn an_import_is_the_open_document_of_the_same_repository_and_commit() {
    let remote = |repository: &str, name: &str| format!("vscode-vfs://github/owner/{repository}/{name}.g4");
    let commit = |commit: &str, name: &str| in_commit(&format!("/no/such/folder/{name}.g4"), commit);
    for uri_of in [&remote as &dyn Fn(&str, &str) -> String, &commit] {
        let main = uri_of("one", "Main");
        let mut client = with_main(&main);
        client.open_as(&uri_of("other", "Words"), WORDS);
        assert_eq!(definition(&mut client, &main), Value::Null);
        client.open_as(&uri_of("one", "Words"), WORDS);
        assert_eq!(definition(&mut client, &main), uri_of("one", "Words"));
    }
}

#[test]
fn a_client_can_supply_what_we_cannot_read() {
    let uri = "vscode-vfs://github/owner/repo/Main.g4";
    let mut client = with_main(uri);
    assert!(fields(&client.published()["diagnostics"], "code").contains(&"missing-import".into()));
    let imports = client.request("grammar/imports", json!({"uri": uri}));
    assert_eq!(imports[0], json!({"name": "Words.g4", "uri": "vscode-vfs://github/owner/repo/Words.g4"}));
    client.request("grammar/supplyFiles", json!({"uri": uri, "files": [{"name": "Words.g4", "text": WORDS}]}));
    client.wait(|message| message["params"]["diagnostics"] == json!([]));
    assert_eq!(definition(&mut client, uri), imports[0]["uri"]);
}

#[test]
fn an_import_on_disk_is_found_from_each_spelling_and_answered_in_that() {
    let folder = tempfile::Builder::new().prefix("my grammars").tempdir().unwrap();
    std::fs::write(folder.path().join("Words.g4"), WORDS).unwrap();
    let url = Url::from_file_path(folder.path().join("Main.g4")).unwrap();
    let path = url.path();
    let mut spellings = vec![url.to_string(), in_commit(path, "HEAD")];
    if let Some((drive, rest)) = path.split_once(':').filter(|_| cfg!(windows)) {
        spellings.push(format!("file://{}%3A{rest}", drive.to_lowercase()));
        spellings.extend(["\\", "%5C"].map(|separator| format!("file://{drive}:{}", rest.replace('/', separator))));
    }
    for uri in spellings {
        assert_eq!(definition(&mut with_main(&uri), &uri), uri.replace("Main.g4", "Words.g4"));
    }
    let remote = format!("vscode-vfs://github{path}");
    assert_eq!(definition(&mut with_main(&remote), &remote), Value::Null);
}

#[test]
fn each_spelling_of_a_drive_is_the_same_document_and_folder() {
    let spellings = ["file:///c%3A/work/", "file:///C:/work/", "file:///c:\\work\\", "file:///C%3A%5Cwork%5C"];
    for (opened, other) in spellings.iter().zip(spellings.iter().cycle().skip(1)) {
        let mut client = with_main(&format!("{opened}Main.g4"));
        assert_eq!(client.published()["uri"], format!("{opened}Main.g4"));
        client.open_as(&format!("{other}Words.g4"), WORDS);
        assert_eq!(definition(&mut client, &format!("{other}Main.g4")), format!("{opened}Words.g4"));
    }
}
