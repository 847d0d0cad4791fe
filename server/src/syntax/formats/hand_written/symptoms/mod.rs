//! What a misread grammar looks like. A person sees at once that `N -> b N | @` has an odd terminal and no way to be
//! empty, and each function in this folder sees one such thing.
//!
//! To add a symptom, write a function that looks at a `Case` and add one row to `SYMPTOMS`. It should return at
//! once from a clean file, since it runs on every edit.

mod bars;
mod case;
mod comments;
mod decorations;
mod emptiness;
mod heads;
mod health;
mod lines;
mod operators;
mod symbols;

pub use case::Case;

use crate::base::text::Span;
use crate::syntax::{DirectiveKind, Traits};

/// What a reading pays for each trait that it assumes. A remedy is taken if it removes more weight than this.
pub const ASSUMPTION: u32 = 10;

/// A rival whose cost is less than this above the best reading's is a doubt.
pub const CLOSE: u32 = 10;

/// These follow from the two above. A `HINT` alone is asked about, a `LIKELY` symptom is remedied and asked about,
/// and a `PLAIN` one is remedied with no question.
const HINT: u32 = 8;
const LIKELY: u32 = 15;
const PLAIN: u32 = 24;

/// When the user hears of a symptom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Voice {
    /// Never. It names no remedy, and only helps to compare readings.
    Silent,
    /// If a remedy gives other rules at nearly the same cost.
    WhenClose,
    /// Also if the best reading still has it.
    WhileItLasts,
    /// Also if it was remedied, since only the author can know.
    Always,
}

struct Symptom {
    look: fn(&Case) -> Option<Sighting>,
    voice: Voice,
    /// It follows the text where the symptom shows.
    sentence: &'static str,
}

const fn symptom(look: fn(&Case) -> Option<Sighting>, voice: Voice, sentence: &'static str) -> Symptom {
    Symptom { look, voice, sentence }
}

use Voice::{Always, Silent, WhenClose, WhileItLasts};

#[rustfmt::skip]
const SYMPTOMS: &[Symptom] = &[
    symptom(heads::no_known_operator, WhenClose, "starts a line like a rule, but with no known operator"),
    symptom(heads::unread_rule, WhileItLasts, "looks like a rule, but is not written as the others are"),
    symptom(heads::spaced_names, WhenClose, "has spaces in it, and stands where a head would"),
    symptom(heads::longer_operator, WhenClose, "follows the operator in every rule"),
    symptom(heads::loose_without_operator, WhileItLasts, "does not fit in, and the file has no operator that would mark its rules"),
    symptom(heads::declared_start, WhenClose, "seems to name the start rule"),
    symptom(heads::several_grammars, Always, "is defined again further down, as if in another grammar"),
    symptom(lines::arrow_in_body, WhenClose, "looks like the start of another rule"),
    symptom(lines::arrow_as_terminal, WhileItLasts, "is a rule operator, and stands within a body"),
    symptom(lines::left_over_symbols, WhileItLasts, "looks like more of the rule above it"),
    symptom(lines::joined_lines, WhenClose, "stands on a line of its own, as an alternative would"),
    symptom(lines::bullets, WhenClose, "starts each line under a head"),
    symptom(lines::end_mark_as_terminal, WhenClose, "ends most rules"),
    symptom(lines::thin_terminator, WhenClose, "ends too few rules to be sure of it"),
    symptom(bars::slash, WhenClose, "stands where a bar would"),
    symptom(bars::repeated_arrow, WhenClose, "starts a line with no head before it"),
    symptom(bars::doubled_bars, WhenClose, "stands where a bar would"),
    symptom(bars::other_bar, WhenClose, "stands where a bar would"),
    symptom(bars::bar_as_terminal, WhenClose, "is not how this file writes its other alternatives"),
    symptom(bars::enclosing_bars, WhenClose, "has a bar on either side, with nothing beyond them"),
    symptom(bars::leading_bar, WhenClose, "stands before the first alternative"),
    symptom(bars::trailing_bar, WhenClose, "has no alternative behind it"),
    symptom(bars::commas_between_symbols, WhenClose, "stands between nearly all symbols"),
    symptom(emptiness::lone_symbol, Always, "only ever stands alone, and the file has no other way to write ε"),
    symptom(emptiness::comment_as_body, WhenClose, "has only a comment for its body"),
    symptom(emptiness::prose_as_body, Always, "has words in its body that read as prose"),
    symptom(emptiness::run_of_strangers, Always, "has a run of words that the file has nowhere else"),
    symptom(|case| comments::cut_short(case, "#"), Always, "could be a comment, or more of its rule"),
    symptom(|case| comments::cut_short(case, "//"), Always, "could be a comment, or more of its rule"),
    symptom(|case| comments::cut_short(case, "/*"), Always, "could be a comment, or more of its rule"),
    symptom(comments::rules_behind_hashes, WhileItLasts, "is a comment, in a file that has no other rules"),
    symptom(comments::unknown_mark, WhenClose, "has prose behind it"),
    symptom(comments::remark_in_brackets, WhenClose, "encloses prose at the end of a line"),
    symptom(decorations::named_actions, Always, "looks like an action among the symbols"),
    symptom(decorations::code_in_braces, Always, "looks like code"),
    symptom(|case| decorations::labels(case, "name:"), WhenClose, "looks like a label on a symbol"),
    symptom(|case| decorations::labels(case, "name="), WhenClose, "looks like a label on a symbol"),
    symptom(|case| decorations::labels(case, ":name"), WhenClose, "looks like a label on a symbol"),
    symptom(|case| decorations::labels(case, "(name)"), WhenClose, "looks like a label on a symbol"),
    symptom(decorations::parameters, WhenClose, "looks like a head with parameters"),
    symptom(decorations::optional_suffix, WhenClose, "looks like the mark of an optional symbol"),
    symptom(decorations::wrapper, WhenClose, "encloses every rule"),
    symptom(decorations::markdown, WhenClose, "looks like Markdown"),
    symptom(operators::operator_as_terminal, WhileItLasts, "is written as an operator of EBNF is"),
    symptom(operators::brackets_as_terminals, WhenClose, "could be terminals, or an option or a loop"),
    symptom(operators::brackets_as_operators, WhenClose, "could be terminals, or an option or a loop"),
    symptom(operators::lone_postfix, WhenClose, "is one of few operators among much bare punctuation"),
    symptom(operators::infix_as_operator, WhileItLasts, "stands between two symbols, as a terminal would"),
    symptom(operators::idle_parentheses, WhenClose, "would group nothing"),
    symptom(operators::operators_among_terminals, WhenClose, "stands in a file that has both operators and bare marks"),
    symptom(operators::two_kinds_of_braces, WhenClose, "has no operator behind it, as other braces have"),
    symptom(operators::brackets_alone, WhenClose, "is a whole alternative, as its partner is"),
    symptom(operators::broken_rules, WhenClose, "is one of several rules with errors"),
    symptom(symbols::run_together, WhenClose, "looks like several symbols run together"),
    symptom(symbols::letters, WhenClose, "could be one terminal, or one for each letter"),
    symptom(symbols::word_in_letters, Always, "reads as a word, in a file whose symbols run together"),
    symptom(symbols::made_of_symbols, Always, "is made of other symbols of the file"),
    symptom(symbols::glued_mark, WhenClose, "has no space in it, in a file that spaces its symbols"),
    symptom(symbols::qualified_names, WhenClose, "looks like one name with a prefix"),
    symptom(symbols::own_name, WhenClose, "is a bare word with the name of a rule"),
    symptom(symbols::quotes_among_letters, WhenClose, "is in quotes, in a file whose symbols run together"),
    symptom(symbols::symbols_in_quotes, WhenClose, "looks like symbols between two quote marks, in a file that quotes nothing else"),
    symptom(symbols::escapes, WhenClose, "has a backslash before its mark"),
    symptom(symbols::unquoted_mark, WhileItLasts, "is bare, though the file quotes its other terminals"),
    symptom(symbols::bracket_without_partner, WhileItLasts, "has no partner anywhere in the grammar"),
    symptom(symbols::lost_character, WhileItLasts, "is what is left of a character in another encoding"),
    symptom(health::unused_rules, Silent, ""),
    symptom(health::start_derives_nothing, Silent, ""),
];

/// A symptom as one reading shows it.
#[derive(Clone, Debug)]
pub struct Sighting {
    pub weight: u32,
    pub span: Span,
    /// The traits that would pin the reading as it is, and so end the question.
    pub as_read: Traits,
    /// Each would take the place of `as_read`. The likeliest comes first.
    pub remedies: Vec<Traits>,
    /// How many of the remedies the search tries. The others are only offered to the user.
    pub tried: usize,
    pub voice: Voice,
    pub sentence: &'static str,
}

impl Sighting {
    fn new(weight: u32, span: Span, as_read: Traits) -> Self {
        Self { weight, span, as_read, remedies: Vec::new(), tried: usize::MAX, voice: Silent, sentence: "" }
    }

    fn or(mut self, remedy: Traits) -> Self {
        if remedy != self.as_read && !self.remedies.contains(&remedy) {
            self.remedies.push(remedy);
        }
        self
    }
}

/// The symptoms of a reading, heaviest first, less those that the user has answered.
pub fn find(case: &Case, pinned: &Traits) -> Vec<Sighting> {
    let mut sightings = Vec::new();
    for symptom in SYMPTOMS {
        // The silent ones come last, and take a pass over the grammar that a clean file need not pay for.
        if symptom.voice == Silent && sightings.is_empty() && !case.is_trial {
            break;
        }
        let Some(mut sighting) = (symptom.look)(case).filter(|sighting| sighting.weight > 0) else { continue };
        if symptom.voice == Silent || !pinned.includes(&sighting.as_read) {
            sighting.remedies.retain(|remedy| !contradicts(pinned, remedy));
            sightings.push(Sighting { voice: symptom.voice, sentence: symptom.sentence, ..sighting });
        }
    }
    sightings.sort_by_key(|sighting| std::cmp::Reverse(sighting.weight));
    sightings
}

/// A directive always wins, so no remedy may go against one.
fn contradicts(pinned: &Traits, remedy: &Traits) -> bool {
    remedy.iter().any(|(kind, value)| {
        let has_other_role = |other: &DirectiveKind| other.excludes(kind) && pinned.has(*other, value);
        (pinned.is_set(kind) && !kind.is_open_list()) || DirectiveKind::ALL.iter().any(has_other_role)
    })
}

/// The weight of a symptom that each further rule makes surer: `LIKELY` for one, and beyond doubt from two.
fn growing(rules: usize) -> u32 {
    if rules == 0 { 0 } else { HINT + each(LIKELY - HINT, rules) }
}

fn each(weight: u32, rules: usize) -> u32 {
    weight.saturating_mul(u32::try_from(rules).unwrap_or(u32::MAX)).min(u32::MAX / 64)
}
