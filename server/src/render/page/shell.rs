//! The page around the slots, with its one style sheet and one script.

use std::collections::BTreeMap;

use base64::Engine;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use crate::base::prose::cut;
use crate::snapshot::Snapshot;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// Allows our own style and script, by their hashes, and nothing else: no network, no inline handler.
fn security_policy() -> String {
    // A browser hashes the text with its line ends made `\n`, whatever the checkout has.
    let hash =
        |source: &str| base64::engine::general_purpose::STANDARD.encode(Sha256::digest(source.replace("\r\n", "\n")));
    format!(
        "default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'sha256-{}'; script-src 'sha256-{}'",
        hash(STYLE),
        hash(SCRIPT)
    )
}

/// `details` is a report's JSON; the panel has none.
pub fn page(title: &str, slots: &BTreeMap<&str, String>, details: Option<&str>) -> String {
    let slot = |id: &str| PreEscaped(slots.get(id).cloned().unwrap_or_default());
    let is_report = details.is_some();
    let last = if is_report { ("source-section", "Source") } else { ("trial-section", "Try") };
    let sections = [
        ("problems-section", "Problems"),
        ("sets-section", "Sets"),
        ("table-section", "Table"),
        ("flow-section", "Flow"),
        ("diagrams-section", "Diagrams"),
        last,
    ];
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(security_policy());
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                @if is_report { h1 { (title) } }
                p #verdict role="status" { (slot("verdict")) }
                div #reading { (slot("reading")) }
                nav aria-label="Sections" {
                    @for (id, name) in sections { button.link data-section=(id) { (name) } }
                    input #filter type="search" placeholder="Filter rules" aria-label="Filter rules";
                }
                main {
                    @if !is_report {
                        section #trial-section {
                            input #sentence type="text" spellcheck="false" placeholder="Try a sentence" aria-label="Try a sentence";
                            div #trial aria-live="polite" {}
                        }
                    }
                    section #problems-section { div #problems { (slot("problems")) } }
                    section #sets-section {
                        h2 { "Sets " small #extent { (slot("extent")) } }
                        div #stepper {
                            label for="round" { "Step through the fixed point" }
                            input #round type="range" min="0" max="0" value="0";
                        }
                        div #round-detail aria-live="polite" {}
                        div #sets { (slot("sets")) }
                    }
                    section #table-section {
                        h2 { "LL(1) table" }
                        div #table .scroll tabindex="0" role="region" aria-label="LL(1) table" { (slot("table")) }
                    }
                    section #flow-section {
                        h2 { label for="flow-rule" { "What flows into FOLLOW of " } select #flow-rule { (slot("flow-rule")) } }
                        div #flow .wide {}
                    }
                    section #diagrams-section { h2 { "Diagrams" } div #diagrams { (slot("diagrams")) } }
                    @if is_report { section #source-section { h2 { "Source" } (slot("source")) } }
                }
                @if let Some(details) = details {
                    // No `<` may stand in a script element, where `</script>` or `<!--` would end it.
                    script #details type="application/json" { (PreEscaped(details.replace('<', "\\u003c"))) }
                }
                script { (PreEscaped(SCRIPT)) }
            }
        }
    };
    page.into_string()
}

/// The grammar's text, for a report's links to land on.
pub fn listing(snapshot: &Snapshot) -> Markup {
    const MOST_LINES: u32 = 5_000;
    let (text, lines) = (&snapshot.text, snapshot.lines());
    let last = lines.line_of(text.trim_end().len());
    html! {
        ol.listing {
            @for line in 0..=last.min(MOST_LINES - 1) { li #{ "line-" (line) } tabindex="-1" { (cut(lines.span(text, line).of(text), 2_000)) } }
        }
        @if last >= MOST_LINES { p.quiet { "The first " (MOST_LINES) " lines are shown." } }
    }
}
