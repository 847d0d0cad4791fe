//! What the tool that a file is written for does with it: its own checks, its lexer and parser, and its objections to an edit.
//!
//! Each reader's tree is a `Tool`. The later layers ask that, and never which format a file has.

mod abnf;
mod antlr;
mod expectations;
mod lezer;
mod names;
mod yacc;

pub use expectations::{Expectations, Standing};
pub use names::{LocalName, Reference, Renaming, Suggestions};

use crate::analysis::lr::Table;

use crate::base::prose::Prose;
use crate::base::text::{Edit, Span};
use crate::grammar::{RuleId, TerminalId};
use crate::real_text::{self, Caveats, Limit, Scanner};
use crate::snapshot::lr_conflicts::{LrConflict, Tally};
use crate::snapshot::{Generator, Options, Snapshot};
use crate::syntax::{FormatTree, NameId, Note, Syntax, TokenCache};

fn of(syntax: &Syntax) -> &dyn Tool {
    match &syntax.tree {
        FormatTree::HandWritten => &NoTool,
        FormatTree::Yacc(tree) => &**tree,
        FormatTree::Lezer(tree) => &**tree,
        FormatTree::Antlr(tree) => &**tree,
        FormatTree::Abnf => &abnf::Abnf,
    }
}

/// A title, and the edits that it stands for.
pub type Cure = (Prose, Vec<Edit>);

/// What a tool makes of a name that nothing defines, in a format that defines every name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Undefined {
    /// It may be a rule or a token, and `%token` can say which.
    Either,
    /// It is spelt as a rule, and the tool refuses the file.
    Rule,
    /// It is spelt as a token, which the tool then makes up.
    Token,
    /// A file that was not found may define it.
    Unknown,
}

/// The defaults are what holds where the tool has nothing of its own to say.
pub trait Tool: Generator {
    // Checks.

    /// The mistakes that it finds in the file, in linear time.
    fn check(&self, _snapshot: &Snapshot) -> Vec<Note> {
        Vec::new()
    }

    /// The same for what only an LR table shows, other than its conflicts.
    fn check_table(&self, _table: &Table) -> Vec<Note> {
        Vec::new()
    }

    /// For a note of one of those two, with the likeliest first.
    fn cures_for_note(&self, _snapshot: &Snapshot, _note: &Note) -> Vec<Cure> {
        Vec::new()
    }

    fn undefined(&self, _name: &str) -> Undefined {
        Undefined::Either
    }

    // LR conflicts.

    fn expectations(&self, snapshot: &Snapshot, table: &Table) -> Expectations {
        Expectations::all(Standing::Unforeseen, Tally::of_table(snapshot, table))
    }

    /// Whether the offset is in a line that says how many conflicts the grammar has.
    fn states_expectation_at(&self, _offset: usize) -> bool {
        false
    }

    /// Makes the file say that it has the conflicts of the table.
    fn accept_conflicts(&self, _snapshot: &Snapshot, _table: &Table) -> Option<Cure> {
        None
    }

    /// For `PrecedenceStyle::Markers`: the edits that may settle the conflict.
    fn mark_conflict(&self, _snapshot: &Snapshot, _conflict: &LrConflict) -> Vec<Cure> {
        Vec::new()
    }

    /// For `PrecedenceStyle::Declarations`: adds a line as the level at `position`, counted from the loosest.
    fn declare_level(&self, _snapshot: &Snapshot, _position: usize, _line: &str) -> Option<Edit> {
        None
    }

    /// The declaration with which it keeps apart the states that LALR merges.
    fn cure_for_merging(&self) -> Option<&'static str> {
        None
    }

    // Real text.

    fn scanner<'a>(&'a self, snapshot: &'a Snapshot, caveats: &mut Caveats) -> Result<Box<dyn Scanner + 'a>, Limit> {
        real_text::usual_scanner(&snapshot.text, &snapshot.syntax, snapshot.grammar(), caveats)
    }

    /// The steps that making the scanner takes, beyond reading the text.
    fn scanner_cost(&self) -> usize {
        0
    }

    /// Why its verdict on a text may be another than ours. `unmatched` are the tokens that only outside code can match,
    /// unless one of them is blamed for a rejection already.
    fn doubts_about_text(&self, _snapshot: &Snapshot, _is_accepted: bool, _unmatched: &[NameId]) -> Vec<Prose> {
        Vec::new()
    }

    /// For a text that was rejected where these tokens were expected.
    fn remark_on_rejection(&self, _snapshot: &Snapshot, _expected: &[TerminalId]) -> Option<Prose> {
        None
    }

    fn remark_on_ambiguity(&self) -> Option<Prose> {
        None
    }

    // Edits.

    /// Why the rewritten file would be refused, or would mean something else.
    fn objection_to_rewrite(&self, _old: &Snapshot, _new: &Snapshot) -> Option<Prose> {
        None
    }

    /// Whether a rule must stay as long as a declaration names it.
    fn needs_declared_rules(&self) -> bool {
        false
    }

    /// Which of `Syntax::skips` holds within the rule.
    fn skip_within(&self, _snapshot: &Snapshot, _rule: RuleId) -> Option<usize> {
        None
    }

    fn objection_to_name(&self, _snapshot: &Snapshot, _renaming: &Renaming) -> Option<Prose> {
        None
    }

    fn write_name(&self, _text: &str, place: Span, name: &str) -> Edit {
        Edit::replace(place, name)
    }

    // The parts of its language that are no symbols.

    fn local_name_at(&self, _offset: usize) -> Option<LocalName> {
        None
    }

    fn rename_local(&self, _snapshot: &Snapshot, _offset: usize, _wanted: &str) -> Option<Result<Vec<Edit>, Prose>> {
        None
    }

    /// The declarations of the template parameters that can be used at the offset.
    fn parameters_at(&self, _offset: usize) -> Vec<Span> {
        Vec::new()
    }

    /// Where no symbol can stand: what can.
    fn suggestions_at(&self, _text: &str, _offset: usize) -> Option<Suggestions> {
        None
    }

    /// The lines of a hover.
    fn explain_at(&self, _snapshot: &Snapshot, _offset: usize) -> Option<Vec<Prose>> {
        None
    }
}

struct NoTool;

impl Generator for NoTool {}

impl Tool for NoTool {}

impl Snapshot {
    pub fn new(text: String, options: Options) -> Self {
        Self::with_cache(text, options, &mut TokenCache::default())
    }

    /// The same as `new`, but quicker if the cache last saw a similar text.
    pub fn with_cache(text: String, options: Options, cache: &mut TokenCache) -> Self {
        Self::read(text, options, cache, |syntax| of(syntax))
    }

    pub fn tool(&self) -> &dyn Tool {
        of(&self.syntax)
    }
}

#[cfg(test)]
impl From<&str> for Snapshot {
    fn from(text: &str) -> Self {
        Self::new(text.into(), Options::default())
    }
}
