//! An ANTLR grammar in two files, in an editor and on the command line.

use expect_test::expect;
use lsp_types::Url;
use serde_json::{Value, json};

use crate::support::client::{Client, position, rich};
use crate::support::{fields, run};

const LEXER: &str = "lexer grammar L;\n\nWORD : [a-z]+ ;\nCOMMA : ',' ;\n";
const PARSER: &str = "parser grammar P;\noptions { tokenVocab = L; }\nlist : item (',' item)* EOF ;\nitem : WORD ;\n";

/// The folder, and the URIs of the lexer and the parser.
fn on_disk() -> (tempfile::TempDir, [String; 2]) {
    let folder = tempfile::tempdir().unwrap();
    let uris = [("L.g4", LEXER), ("P.g4", PARSER)].map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        Url::from_file_path(folder.path().join(name)).unwrap().into()
    });
    (folder, uris)
}

fn messages(client: &mut Client, uri: &str) -> Vec<String> {
    let is_for_it =
        |message: &Value| message["method"] == "textDocument/publishDiagnostics" && message["params"]["uri"] == uri;
    fields(&client.wait(is_for_it)["params"]["diagnostics"], "message")
}

#[test]
fn the_commands_find_the_lexer_in_the_same_folder() {
    let (folder, _) = on_disk();
    let parser = folder.path().join("P.g4");
    assert_eq!(run(&["parse", parser.to_str().unwrap(), "--input", "a,bc"], "").status, 0);
    let sets = run(&["sets", parser.to_str().unwrap(), "--format", "json"], "").json();
    assert_eq!(sets["nonterminals"][1]["follow"], json!(["COMMA", "$"]));
}

#[test]
fn a_token_leads_to_its_rule_in_the_other_file() {
    let ((_folder, [lexer, parser]), mut client) = (on_disk(), Client::start(rich()));
    client.open_as(&parser, PARSER);
    let at = json!({"textDocument": {"uri": parser}, "position": position(PARSER, PARSER.find("WORD").unwrap())});
    let range = json!({"start": {"line": 2, "character": 0}, "end": {"line": 2, "character": 4}});
    assert_eq!(client.request("textDocument/definition", at.clone()), json!([{"uri": lexer, "range": range}]));
    assert!(client.request("textDocument/hover", at)["contents"]["value"].as_str().unwrap().contains("Defined in L"));
}

#[test]
fn a_token_leads_nowhere_once_its_rule_is_gone_from_the_disk() {
    let ((folder, [_, parser]), mut client) = (on_disk(), Client::start(rich()));
    client.open_as(&parser, PARSER);
    let at = json!({"textDocument": {"uri": parser}, "position": position(PARSER, PARSER.find("WORD").unwrap())});
    assert_ne!(client.request("textDocument/definition", at.clone()), json!([]));
    std::fs::write(folder.path().join("L.g4"), "lexer grammar L;\n").unwrap();
    assert_eq!(client.request("textDocument/definition", at.clone()), json!([]));
    std::fs::remove_file(folder.path().join("L.g4")).unwrap();
    assert_eq!(client.request("textDocument/definition", at), json!([]));
}

#[test]
fn an_unsaved_edit_of_the_lexer_shows_in_the_parser() {
    let ((_folder, [lexer, parser]), mut client) = (on_disk(), Client::start(rich()));
    client.open_as(&parser, PARSER);
    assert_eq!(messages(&mut client, &parser), [""; 0]);
    client.open_as(&lexer, &LEXER.replace("WORD", "NAME"));
    assert_eq!(messages(&mut client, &parser), ["No lexer rule makes the token `WORD`, so no text has it."]);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": lexer}}));
    assert_eq!(messages(&mut client, &parser), [""; 0]);
}

/// The files of a folder after a rename at the first `old` in the first of them, or the refusal.
fn renamed(files: &[(&str, &str)], old: &str, new: &str) -> String {
    let (folder, mut client) = (tempfile::tempdir().unwrap(), Client::start(json!({"capabilities": {}})));
    let uri = |name: &str| String::from(Url::from_file_path(folder.path().join(name)).unwrap());
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let (name, text) = files[0];
    client.open_as(&uri(name), text);
    let at = position(text, text.find(old).unwrap());
    let response = client.try_request(
        "textDocument/rename",
        json!({"textDocument": {"uri": uri(name)}, "position": at, "newName": new}),
    );
    let edited = files.iter().map(|(name, text)| {
        client.open(text);
        let edits = &response["result"]["changes"][uri(name)];
        (if edits.is_null() { text.to_string() } else { client.edited(edits) }) + "\n"
    });
    response["error"]["message"].as_str().map_or_else(|| edited.collect(), String::from)
}

#[test]
fn a_rename_reaches_the_lexer_the_imports_and_their_other_users() {
    let main = ("Main.g4", "parser grammar Main; options { tokenVocab = Words; } import Parts; s : part WORD ;");
    let parts = ("Parts.g4", "parser grammar Parts; part : WORD { $WORD.text; } ;");
    let words = ("Words.g4", "lexer grammar Words; WORD : [a-z]+ ; AT : '@' -> type(WORD) ;");
    let other = ("Other.g4", "parser grammar Other; options { tokenVocab = Words; } tail : WORD ;");
    let stranger = ("Stranger.g4", "grammar Stranger; part : WORD ; WORD : 'w' ;");
    expect![[r#"
        parser grammar Main; options { tokenVocab = Words; } import Parts; s : part NAME ;
        parser grammar Parts; part : NAME { $NAME.text; } ;
        lexer grammar Words; NAME : [a-z]+ ; AT : '@' -> type(NAME) ;
        parser grammar Other; options { tokenVocab = Words; } tail : NAME ;
        grammar Stranger; part : WORD ; WORD : 'w' ;
    "#]]
    .assert_eq(&renamed(&[main, parts, words, other, stranger], "WORD", "NAME"));
    expect![[r#"
        parser grammar Parts; piece : WORD { $WORD.text; } ;
        parser grammar Main; options { tokenVocab = Words; } import Parts; s : piece WORD ;
        lexer grammar Words; WORD : [a-z]+ ; AT : '@' -> type(WORD) ;
        grammar Stranger; part : WORD ; WORD : 'w' ;
    "#]]
    .assert_eq(&renamed(&[parts, main, words, stranger], "part", "piece"));
    expect!["In `Main.g4`: The name `s` is already taken."].assert_eq(&renamed(&[parts, main, words], "part", "s"));
}

#[test]
fn a_part_of_a_grammar_that_lacks_a_file_gets_no_error() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("Part.g4", "parser grammar Part; part : 'if' more ;"),
        ("Main.g4", "parser grammar Main; import Part, Gone; s : part ;"),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let checked = run(&["check", folder.path().join("Part.g4").to_str().unwrap(), "--format", "json"], "").json();
    assert_eq!(checked[0]["build"]["builds"], Value::Null);
}

#[test]
fn a_combined_grammar_cannot_import_modes() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("L.g4", "lexer grammar L; A : 'a' ; mode M; B : 'b' ;"), ("G.g4", "grammar G; import L; s : A ;")];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    assert!(
        run(&["check", folder.path().join("G.g4").to_str().unwrap()], "")
            .out
            .contains("Only a lexer grammar can have modes")
    );
}
