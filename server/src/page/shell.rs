//! The page around the slots, with its style sheet and its script.

use base64::Engine;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use super::views::{Slots, ViewKind};

const STYLES: [&str; 4] = [
    include_str!("style/frame.css"),
    include_str!("style/views.css"),
    include_str!("style/lr.css"),
    include_str!("style/print.css"),
];

/// The script's modules, each after those that it imports.
macro_rules! modules {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("script/", $name)))),*] };
}
const MODULES: [(&str, &str); 9] =
    modules!["dom.js", "state.js", "parts.js", "card.js", "copy.js", "save.js", "lr.js", "views.js", "main.js"];

/// Line ends become `\n` whatever the checkout has, since a browser hashes the text that way.
fn joined<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    lines.flat_map(|line| [line, "\n"]).collect()
}

/// The modules as one, since a page that is one file cannot import. They then share one scope, so their imports of
/// each other go. A test checks that this means the same as the modules do apart.
fn script() -> String {
    joined(MODULES.iter().flat_map(|(_, source)| source.lines()).filter(|line| !line.starts_with("import ")))
}

/// Allows our own style and script, by their hashes, and the image that a PNG is made from: no network, no inline handler.
fn security_policy(style: &str, script: &str) -> String {
    let [style, script] =
        [style, script].map(|source| base64::engine::general_purpose::STANDARD.encode(Sha256::digest(source)));
    format!(
        "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src 'sha256-{style}'; script-src 'sha256-{script}'"
    )
}

/// `details` is what a report carries, in base64; the panel has none.
pub fn page(title: &str, slots: &Slots, details: Option<&str>) -> String {
    let slot = |id: &str| PreEscaped(slots.get(id).cloned().unwrap_or_default());
    let (is_report, style, script) =
        (details.is_some(), joined(STYLES.iter().flat_map(|sheet| sheet.lines())), script());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(security_policy(&style, &script));
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(style)) }
            }
            body {
                @if is_report { h1 { (title) } }
                p #verdict role="status" { (slot("verdict")) }
                div #reading { (slot("reading")) }
                div #answers { (slot("answers")) }
                nav #tabs role="tablist" aria-label="Views" { (slot("tabs")) }
                div #list-tools data-section="sets table problems diagrams" {
                    input #filter type="search" placeholder="Filter rules" aria-label="Filter rules";
                    span #extent .quiet { (slot("extent")) }
                }
                main {
                    @for kind in ViewKind::all().filter(|kind| kind.exists(is_report)) {
                        section data-section=(kind.name()) role="tabpanel" aria-label=(kind.title()) { (section(kind, is_report, &slot)) }
                    }
                }
                (card())
                div #toast role="status" {}
                @if let Some(details) = details {
                    script #details type="application/octet-stream" { (details) }
                }
                script type="module" { (PreEscaped(script)) }
            }
        }
    };
    page.into_string()
}

/// The controls of a view stand outside its slots, so that they keep their focus when those are filled again.
fn section(kind: ViewKind, is_report: bool, slot: &dyn Fn(&str) -> Markup) -> Markup {
    let main = html! { div #(kind.name()) { (slot(kind.name())) } };
    html! {
        @match kind {
            ViewKind::Rule => {
                select #flow-rule aria-label="Go to a rule" { (slot("flow-rule")) }
                (main)
            }
            ViewKind::Sets => {
                (main)
                p #string-tools hidden[is_report] { label { "FIRST of " input #string type="text" spellcheck="false" placeholder="a string of symbols"; } }
                div #first-of-string {}
            }
            ViewKind::Rounds => {
                (main)
                div #stepper {
                    button #previous-round .button { "‹ Previous" }
                    button #next-round .button { "Next ›" }
                    span #round-count .quiet {}
                    input #round type="range" min="0" max="0" value="0" aria-label="Step";
                }
                div #round-detail aria-live="polite" {}
            }
            ViewKind::LrTable | ViewKind::Automaton => {
                div.lr-tools { (main) input.state-number type="text" inputmode="numeric" placeholder="Go to state" aria-label="Go to state"; }
                div #{ (kind.name()) "-detail" } {}
            }
            ViewKind::Try => {
                textarea #sentence rows="2" spellcheck="false" placeholder="Type or paste a text, or the names of its tokens" aria-label="Try a sentence" {}
                div #switches .quiet {
                    label { input #compact type="checkbox"; " Leave out chains of single children" }
                    label { input #list-tokens type="checkbox"; " List the tokens" }
                }
                div #examples {}
                (main)
            }
            _ => (main),
        }
    }
}

/// Opens at whatever was clicked, with its reason.
fn card() -> Markup {
    html! {
        aside #card role="dialog" aria-label="Reason" tabindex="-1" hidden {
            button #close-card aria-label="Close" { "×" }
            div #ask hidden {
                input #token type="text" spellcheck="false" placeholder="Which token?" aria-label="The token to ask about";
                div #tokens .members {}
                p #no-token .quiet hidden { "The grammar has no such terminal, and a set holds only terminals." }
            }
            div #reason .reason aria-live="polite" {}
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::MODULES;

    fn declared(line: &str) -> Option<&str> {
        let line = line.trim_start_matches("export ").trim_start_matches("async ");
        let rest = ["const ", "let ", "class ", "function "].iter().find_map(|keyword| line.strip_prefix(keyword))?;
        rest.split([' ', '(', ';']).next()
    }

    #[test]
    fn the_modules_mean_the_same_in_one_scope() {
        let mut homes = BTreeMap::new();
        for (module, source) in MODULES {
            for line in source.lines() {
                if let Some(import) = line.strip_prefix("import ") {
                    let parts =
                        import.strip_prefix("{ ").and_then(|rest| rest.strip_suffix("';")?.split_once(" } from './"));
                    let (names, from) =
                        parts.unwrap_or_else(|| panic!("{module}: not one line of plain names: {line}"));
                    for name in names.split(", ") {
                        assert_eq!(homes.get(name), Some(&from), "{module}: `{name}` is not from an earlier module");
                    }
                } else if let Some(name) = declared(line) {
                    assert!(!name.starts_with(['{', '[']), "{module}: declare one name at a time: {line}");
                    assert_eq!(homes.insert(name, module), None, "{module}: `{name}` is taken");
                }
            }
        }
        let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/server/src/page/script")).unwrap();
        assert_eq!(files.count(), MODULES.len());
    }
}
