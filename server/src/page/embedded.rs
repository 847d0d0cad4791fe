//! The details that a report carries, since it has no server to ask.
//!
//! They are JSON, packed with zlib and written in base64: each distinct fragment once, and for each key the numbers of
//! its fragments. What is past the limits is left out, the reasons of the later rules first, and the page says so when
//! it is asked for.

use base64::Engine;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::context::Page;
use super::details::Details;
use super::keys::{CopyFormat, Figure, FigureFormat, Key, Subject, Table};
use super::rule::MOST_DECISIONS;
use super::sets::MOST_MEMBERS;
use super::views::Slots;
use super::{choices, copies, diagrams, lr, problems, table};
use crate::analysis::SetKind;
use crate::analysis::lr::{Clash, LrMethod};
use crate::base::budget::Budget;
use crate::base::index::Id;
use crate::base::limits;
use crate::explain::tables;
use crate::grammar::{RuleId, TerminalId};

const MOST_PROBLEMS: usize = 200;

/// Each kind of detail has its own share, counted before packing, so that none crowds out the others.
const BYTES_FOR_RULES: usize = 16 << 20;
const BYTES_FOR_ROUNDS: usize = 2 << 20;
const BYTES_FOR_COPIES: usize = 4 << 20;
const BYTES_FOR_REASONS: usize = 8 << 20;

/// For the LR method that the file is checked for, and for each of the others.
const BYTES_FOR_OWN_STATES: usize = 12 << 20;
const BYTES_FOR_OTHER_STATES: usize = 400 << 10;

struct Cargo<'p, 'a> {
    page: &'p Page<'a>,
    details: Details<'p, 'a>,
    numbers: FxHashMap<String, usize>,
    keys: Map<String, Value>,
    bytes_left: usize,
}

/// A larger view is packed with the details, and so it shows only where scripts run.
const MOST_BYTES_OF_A_PLAIN_SLOT: usize = 1 << 20;

/// Packs the details, and with them the largest of the slots, which it takes out.
pub fn packed(page: &Page, slots: &mut Slots) -> String {
    const LEVEL: u8 = 6;
    let mut carried = details(page);
    carried["slots"] = json!({});
    for (id, slot) in slots.iter_mut().filter(|(_, slot)| slot.len() > MOST_BYTES_OF_A_PLAIN_SLOT) {
        let stand_in = "<noscript>This view is so large that it is packed. It takes JavaScript to show it.</noscript>";
        carried["slots"][id] = std::mem::replace(slot, stand_in.into()).into();
    }
    let bytes = miniz_oxide::deflate::compress_to_vec_zlib(carried.to_string().as_bytes(), LEVEL);
    base64::engine::general_purpose::STANDARD.encode(bytes)
}

fn details(page: &Page) -> Value {
    let details = Details::new(page, Budget::new(limits::REPORT_STEPS));
    let mut cargo =
        Cargo { page, details, numbers: FxHashMap::default(), keys: Map::new(), bytes_left: BYTES_FOR_RULES };
    let name = |rule: RuleId| page.snapshot.rule_name(rule).to_string();
    cargo.load(&Key::Tokens);
    cargo.load_all(page.rules().iter().map(|&rule| Key::Rule(name(rule))));
    let problems = page.rules().iter().flat_map(|&rule| {
        (0..problems::findings_in(page, rule).count()).map(move |ordinal| Key::Problem(name(rule), ordinal))
    });
    cargo.load_all(problems.take(MOST_PROBLEMS));

    cargo.bytes_left = BYTES_FOR_ROUNDS;
    cargo.load_all((0..).map(Key::Round));

    cargo.bytes_left = BYTES_FOR_COPIES;
    [Table::Sets, Table::Ll1, Table::Predict].into_iter().for_each(|table| _ = cargo.load(&Key::RowsByRule(table)));
    let choices = page.rules().iter().map(|&rule| Table::Choices(name(rule)));
    [Table::Sets, Table::Ll1, Table::Rounds, Table::Classes, Table::Grammar]
        .into_iter()
        .chain(choices)
        .chain(table::is_grid(page.snapshot).then_some(Table::Predict))
        .for_each(|table| cargo.load_copies(table));
    if diagrams::can_be_saved(page) {
        page.rules()
            .iter()
            .for_each(|&rule| _ = cargo.load(&Key::Figure(Figure::Diagram(name(rule)), FigureFormat::Svg)));
    }

    for method in LrMethod::ALL {
        let is_own = page.snapshot.method().lr().is_some() && lr::usual_method(page.snapshot) == method;
        cargo.bytes_left = if is_own { BYTES_FOR_OWN_STATES } else { BYTES_FOR_OTHER_STATES };
        cargo.load_states(method.name());
    }

    cargo.bytes_left = BYTES_FOR_REASONS;
    page.rules().iter().for_each(|&rule| cargo.load_sets(rule));
    page.rules().iter().for_each(|&rule| cargo.load_rows(rule));
    cargo.into_json()
}

impl Cargo<'_, '_> {
    /// Says whether the detail exists and had room.
    fn load(&mut self, key: &Key) -> bool {
        if self.keys.contains_key(&key.text()) {
            return true;
        }
        let fragments = (self.bytes_left > 0).then(|| self.details.fragments(key)).flatten();
        fragments.is_some_and(|fragments| self.store(key, fragments))
    }

    /// Stops at the first that fails.
    fn load_all(&mut self, mut keys: impl Iterator<Item = Key>) -> bool {
        keys.all(|key| self.load(&key))
    }

    fn store(&mut self, key: &Key, fragments: Vec<String>) -> bool {
        const BYTES_PER_NUMBER: usize = 6;
        let key = key.text();
        let new_bytes: usize = fragments.iter().filter(|&new| !self.numbers.contains_key(new)).map(String::len).sum();
        self.bytes_left = self.bytes_left.saturating_sub(key.len() + new_bytes + BYTES_PER_NUMBER * fragments.len());
        if self.bytes_left == 0 {
            return false;
        }
        let number = |fragment: String| {
            let next = self.numbers.len();
            *self.numbers.entry(fragment).or_insert(next)
        };
        self.keys.insert(key, fragments.into_iter().map(number).collect());
        true
    }

    fn load_copies(&mut self, table: Table) {
        // Of more rules than a report draws, the tables would be too large to be worth making.
        let is_cut = !self.page.stretch.is_whole() && !matches!(table, Table::Choices(_));
        let Some(content) = (self.bytes_left > 0 && !is_cut).then(|| copies::Content::of(self.page, &table)).flatten()
        else {
            return;
        };
        for format in CopyFormat::ALL {
            self.store(&Key::Copy(table.clone(), format), vec![content.text(self.page, format)]);
        }
    }

    fn load_states(&mut self, method: &str) {
        let table = lr::table_named(self.page.snapshot, method);
        let size = table.map_or(0, |table| table.automaton.size());
        let stretch = |stretch: usize| {
            let states = (stretch * lr::STATES_IN_A_STRETCH..size).take(lr::STATES_IN_A_STRETCH);
            let views = [Key::Actions(method.into(), stretch), Key::States(method.into(), stretch)];
            views.into_iter().chain(states.map(|state| Key::State(method.into(), state)))
        };
        // The first stretch has the links to the conflicts, and their states come next. Each can be shown alone.
        let clashing = table.into_iter().flat_map(|table| Clash::states(table.clashes()));
        let first = stretch(0).take(2).chain(clashing.map(|state| Key::State(method.into(), state.index())));
        self.load_all(first.chain((0..size.div_ceil(lr::STATES_IN_A_STRETCH)).flat_map(stretch)));
        if table.is_some_and(lr::states::is_drawn) {
            let formats = [FigureFormat::Svg, FigureFormat::Dot, FigureFormat::Latex];
            self.load_all(formats.into_iter().map(|format| Key::Figure(Figure::Automaton(method.into()), format)));
        }
        [Table::Actions(method.into()), Table::States(method.into())]
            .into_iter()
            .for_each(|table| self.load_copies(table));
    }

    fn load_sets(&mut self, rule: RuleId) {
        let snapshot = self.page.snapshot;
        for kind in [SetKind::First, SetKind::Follow] {
            self.load_reasons(Subject::set(kind, snapshot.rule_name(rule)), snapshot.analysis.set(kind, rule).iter());
        }
    }

    fn load_rows(&mut self, rule: RuleId) {
        let (page, snapshot) = (self.page, self.page.snapshot);
        let mut decisions = if self.bytes_left > 0 { tables::decisions_of(snapshot, rule) } else { Vec::new() };
        decisions.truncate(MOST_DECISIONS);
        for row in tables::rows_of(snapshot, decisions).unwrap_or_default() {
            self.load_reasons(choices::subject(page, &row), row.cells.keys().copied());
        }
    }

    /// The page gives the answer "not there" for any token that has no reason of its own. So that answer is
    /// carried only if every member's reason is.
    fn load_reasons(&mut self, subject: Subject, mut members: impl Iterator<Item = TerminalId>) {
        let snapshot = self.page.snapshot;
        let tokens = members.by_ref().take(MOST_MEMBERS).map(|token| Some(snapshot.terminal_name(token).to_string()));
        let keys = std::iter::once(None).chain(tokens).map(|token| Key::Why(subject.clone(), token));
        if self.details.budget.spend(1).is_ok() && self.load_all(keys) && members.next().is_none() {
            self.load(&Key::WhyNot(subject));
        }
    }

    fn into_json(self) -> Value {
        let mut fragments = vec![String::new(); self.numbers.len()];
        self.numbers.into_iter().for_each(|(fragment, number)| fragments[number] = fragment);
        json!({"fragments": fragments, "details": self.keys})
    }
}
