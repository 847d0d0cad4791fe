//! How a file was read: what was assumed of it, and its rules in plain EBNF. A misreading that no symptom shows
//! is one that the user can see here, and pin.

use unicode_width::UnicodeWidthStr;

use crate::base::index::Id;
use crate::base::prose::{Prose, printable, prose};
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};
use crate::snapshot::{BodyPrinter, Enclosure, OperatorStyle, Snapshot, operation};
use crate::syntax::{DirectiveKind, Repeat};

/// A trait of the reading that is not the default.
pub struct Assumption {
    pub directive: String,
    pub meaning: Prose,
    /// The file has the directive.
    pub is_pinned: bool,
}

/// The notation and the start are shown apart, and a file's own list of tokens tells its author nothing.
pub fn assumptions(snapshot: &Snapshot) -> Vec<Assumption> {
    use DirectiveKind::{Notation, Start, Token};
    let notation = &snapshot.syntax.conventions;
    let assumed = notation.assumed.filtered(|kind, _| kind != Notation);
    let pinned = notation.pinned.filtered(|kind, _| !matches!(kind, Notation | Start | Token));
    let listed = assumed.explained().map(|said| (said, false)).chain(pinned.explained().map(|said| (said, true)));
    listed.map(|((directive, meaning), is_pinned)| Assumption { directive, meaning, is_pinned }).collect()
}

/// The whole grammar, and whether reading that text gives the same rules with no note.
pub fn as_ebnf(snapshot: &Snapshot) -> (String, bool) {
    /// Most grammars need no directive. Each list is tried in turn until the text reads back.
    const PINS: [&str; 4] = [
        "",
        "%epsilon ε\n",
        "%notation ebnf\n",
        "%notation ebnf\n%quoting all\n%epsilon ε\n%markup none\n%wrapper none\n",
    ];
    let rules = whole(snapshot);
    let reads_back = |text: &String| {
        let again = Snapshot::new(text.clone(), Default::default());
        reads_as_ebnf(&again) && whole(&again) == rules
    };
    let remarks = remarks(snapshot);
    let mut texts = PINS.into_iter().map(|pins| format!("{remarks}{pins}{rules}"));
    texts.find(reads_back).map_or_else(|| (format!("{remarks}{rules}"), false), |text| (text, true))
}

fn reads_as_ebnf(snapshot: &Snapshot) -> bool {
    snapshot.syntax.notes.is_empty() && assumptions(snapshot).iter().all(|assumption| assumption.is_pinned)
}

/// Comments on what the rules below do not show.
fn remarks(snapshot: &Snapshot) -> String {
    let syntax = &snapshot.syntax;
    let mut lexical: Vec<&str> =
        syntax.definitions.iter().filter(|rule| rule.is_lexical).map(|rule| syntax.names.get(rule.name)).collect();
    lexical.dedup();
    let terminals = (!lexical.is_empty()).then(|| prose!("Defined as terminals: {}", printable(&lexical.join(", "))));
    let assumed = assumptions(snapshot).into_iter().map(|assumption| prose!("In the file, {}.", assumption.meaning));
    assumed.chain(terminals).map(|remark| format!("# {}\n", remark.plain())).collect()
}

fn whole(snapshot: &Snapshot) -> String {
    let (grammar, printer) = (snapshot.grammar(), Printer::new(snapshot, snapshot.grammar().written_rules()));
    let mut text = String::new();
    if !grammar.starts.iter().copied().eq(grammar.written_rules().take(1)) {
        text = format!(
            "%start{}\n",
            grammar.starts.iter().map(|&start| format!(" {}", printer.name(start))).collect::<String>()
        );
    }
    text.extend(grammar.written_rules().map(|rule| printer.rule(rule)));
    text
}

/// Writes rules with every terminal in quotes, and with no operators but `( )`, `?`, `*` and `+`.
pub struct Printer<'a> {
    snapshot: &'a Snapshot,
    /// By written rule: the spelling of a name that is no plain word.
    odd_names: Vec<Option<String>>,
    /// The width to which heads are padded.
    head_width: usize,
}

impl<'a> Printer<'a> {
    /// `shown` are the rules whose arrows should stand in one column.
    pub fn new(snapshot: &'a Snapshot, shown: impl Iterator<Item = RuleId>) -> Self {
        const WIDEST_ALIGNED_HEAD: usize = 32;
        let odd_names = snapshot.grammar().written_rules().map(|rule| odd_name(snapshot, rule)).collect();
        let printer = Self { snapshot, odd_names, head_width: 0 };
        let widths = shown.map(|rule| printer.name(rule).width()).filter(|&width| width <= WIDEST_ALIGNED_HEAD);
        Self { head_width: widths.max().unwrap_or(0), ..printer }
    }

    /// One line, or one for each alternative if that would be long.
    pub fn rule(&self, rule: RuleId) -> String {
        const MOST_WIDTH: usize = 100;
        let head = self.name(rule);
        let head = format!("{head}{} ::= ", " ".repeat(self.head_width.saturating_sub(head.width())));
        let ways: Vec<String> = self.snapshot.grammar().productions_of(rule).map(|way| self.way(way)).collect();
        let fits = head.width() + ways.iter().map(|way| way.width() + 3).sum::<usize>() <= MOST_WIDTH;
        let bar = if fits { " | ".into() } else { format!("\n{}| ", " ".repeat(self.head_width + 3)) };
        format!("{head}{}\n", ways.join(&bar))
    }

    fn name(&self, rule: RuleId) -> &str {
        self.odd_names[rule].as_deref().unwrap_or_else(|| self.snapshot.rule_name(rule))
    }

    fn way(&self, production: ProductionId) -> String {
        let mut out = String::new();
        self.write_body(production, &mut out);
        out
    }

    fn terminal(&self, terminal: TerminalId) -> String {
        let Some(name) = self.snapshot.grammar().terminals[terminal].name else { return "$".into() };
        let value = self.snapshot.syntax.names.get(name).replace('\\', "\\\\");
        if value.contains('"') && !value.contains('\'') {
            format!("'{value}'")
        } else {
            format!("\"{}\"", value.replace('"', "\\\""))
        }
    }
}

impl BodyPrinter for Printer<'_> {
    const MOST_BYTES: usize = usize::MAX;

    fn grammar(&self) -> &Grammar {
        self.snapshot.grammar()
    }

    fn empty(&self) -> &str {
        "ε"
    }

    fn write_word(&self, symbol: Symbol, out: &mut String) -> Option<(RuleId, Enclosure)> {
        let grammar = self.grammar();
        match symbol {
            Symbol::Terminal(terminal) => out.push_str(&self.terminal(terminal)),
            Symbol::Rule(rule) if grammar.is_written(rule) => out.push_str(self.name(rule)),
            Symbol::Rule(helper) => {
                let is_name =
                    |only: Symbol| only.rule_or(|rule| grammar.is_written(rule), |token| token != grammar.end());
                let (repeat, only) = operation(grammar, helper);
                let is_bare = repeat != Repeat::Once && only.is_some_and(is_name);
                return Some((helper, OperatorStyle::default().enclosure(repeat, is_bare)));
            }
        }
        None
    }
}

/// A name in the brackets that it needs, or a number for one that no brackets can hold.
fn odd_name(snapshot: &Snapshot, rule: RuleId) -> Option<String> {
    let name = snapshot.rule_name(rule);
    let is_ascii_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.trim_end_matches('\'').chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_ascii_word {
        return None;
    }
    let reads_back = |spelling: &String| {
        let again = Snapshot::new(format!("{spelling} ::= \"x\" {spelling} \"y\""), Default::default());
        reads_as_ebnf(&again) && again.grammar().size() == 4 && again.find_rule(name).is_some()
    };
    let mut spellings = [name.into(), format!("<{name}>"), format!("⟨{name}⟩")].into_iter();
    Some(spellings.find(reads_back).unwrap_or_else(|| format!("<rule {}>", rule.index() + 1)))
}
