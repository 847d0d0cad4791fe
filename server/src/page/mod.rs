//! The analysis page. One renderer serves the editor's panel and `report`.
//!
//! The `shell` has a section for each of the `views`, with *slots* that the modules below fill. A click opens a
//! *detail*, such as a chain of reasons, which a `Key` names. The panel asks the server for the slots of one view and
//! for details as it needs them; a report has every view and carries the details along.
//! Everything goes through maud, which escapes by default.

mod answers;
mod choices;
mod comparison;
mod context;
mod copies;
mod details;
mod diagrams;
mod embedded;
mod figures;
mod flow;
mod forms;
mod grids;
mod keys;
mod lr;
mod problems;
mod reading;
mod rounds;
mod rule;
mod sets;
mod shell;
mod table;
mod trees;
mod trial;
mod views;
mod working;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::analysis::lr::Method;
use crate::base::lines::{Place, Unit};
use crate::explain::reasons;
use crate::rewrite::NormalForm;
use crate::snapshot::Snapshot;
pub(crate) use context::matching_rules;
use context::{Page, Selection};
use details::Details;
use views::{Slots, ViewKind};

/// How many rules a view lists at once, and how many there are when all views are drawn.
const RULES_IN_A_VIEW: usize = 50;
const RULES_IN_ALL_VIEWS: usize = 150;
const RULES_IN_A_REPORT: usize = 1_000;

/// What the panel shows at present.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct View {
    /// A name that is no view of this grammar gives the one that it opens on. With no name, all views are drawn.
    name: Option<String>,
    filter: String,
    sentence: String,
    compact: bool,
    tokens: bool,
    /// The parser whose moves to show, in place of the file's own.
    method: Option<String>,
    /// `leftmost`, `rightmost` or `cyk`, to show that of the sentence.
    working: String,
    /// What to transform the grammar to.
    form: String,
    /// The symbols to give FIRST of.
    string: String,
    cursor_line: u32,
    cursor_column: Option<u32>,
    /// The rule to show in place of the cursor's.
    rule: Option<String>,
    /// Which stretch of a long list to show, in place of the cursor's.
    stretch: Option<usize>,
    /// What to compare the language with. The editor adds this to what the page posts.
    other: Option<comparison::Other>,
    /// The keys of the open details.
    details: Vec<String>,
    /// The grammar has not changed, so only what depends on the cursor or the sentence is wanted, and the details.
    keeps_sections: bool,
}

#[derive(Serialize)]
pub struct Parts {
    /// The view that the slots belong to.
    name: Option<&'static str>,
    slots: Slots,
    details: BTreeMap<String, String>,
}

pub fn live_shell() -> String {
    shell::page("Grammar analysis", &Slots::new(), None)
}

pub fn live_parts(snapshot: &Snapshot, view: &View) -> Parts {
    let shown = view.name.as_deref().map(|name| ViewKind::named(snapshot, name, view.other.is_some()));
    let cursor = Place { line: view.cursor_line, column: view.cursor_column.unwrap_or(u32::MAX) };
    let at_cursor = || rule::nearest(snapshot, snapshot.offset_at(cursor, Unit::Utf16).0);
    let selection = Selection {
        filter: &view.filter,
        sentence: &view.sentence,
        is_compact: view.compact,
        lists_tokens: view.tokens,
        method: view.method.as_deref().and_then(Method::named).unwrap_or(snapshot.method()),
        working: &view.working,
        form: NormalForm::named(&view.form),
        string: &view.string,
        other: view.other.as_ref(),
        focus: view.rule.as_deref().and_then(|name| snapshot.find_rule(name)).or_else(at_cursor),
        stretch: view.stretch,
        most_rules: if shown.is_some() { RULES_IN_A_VIEW } else { RULES_IN_ALL_VIEWS },
        is_report: false,
    };
    let page = Page::new(snapshot, selection);
    let slots = views::slots(&page, shown, view.keeps_sections);
    let mut details = Details::new(&page, reasons::chain_budget(snapshot));
    let mut detail = |key: &String| Some((key.clone(), details.fragments(&serde_json::from_str(key).ok()?)?.concat()));
    Parts { name: shown.map(ViewKind::name), slots, details: view.details.iter().filter_map(&mut detail).collect() }
}

pub fn report(snapshot: &Snapshot, title: &str, filter: &str) -> String {
    let selection = Selection {
        filter,
        sentence: "",
        is_compact: false,
        lists_tokens: false,
        method: snapshot.method(),
        working: "",
        form: None,
        string: "",
        other: None,
        focus: None,
        stretch: None,
        most_rules: RULES_IN_A_REPORT,
        is_report: true,
    };
    let page = Page::new(snapshot, selection);
    let mut slots = views::slots(&page, None, false);
    let packed = embedded::packed(&page, &mut slots);
    shell::page(title, &slots, Some(&packed))
}
