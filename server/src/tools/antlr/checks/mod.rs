//! What ANTLR refuses or warns of. A mistake in a grammar that this one draws on is told where that is named.

mod attributes;
mod characters;
mod header;
mod labels;
mod lexer;
mod recursion;
mod references;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Span, line_number};
use crate::snapshot::Snapshot;
use crate::syntax::Note;
use crate::syntax::formats::antlr::written::{File, Rule};
use crate::syntax::formats::antlr::{AntlrTree, Source, literals_of_vocabulary, rules_in_force};

/// The constants of every lexer.
pub const RESERVED: [&str; 8] =
    ["HIDDEN", "DEFAULT_TOKEN_CHANNEL", "DEFAULT_MODE", "SKIP", "MORE", "EOF", "MAX_CHAR_VALUE", "MIN_CHAR_VALUE"];

/// What holds in all files of a grammar.
struct Whole<'a> {
    snapshot: &'a Snapshot,
    tree: &'a AntlrTree,
    rules: FxHashMap<&'a str, &'a Rule>,
    /// The names that have a token type.
    tokens: FxHashSet<&'a str>,
    /// For each lexer rule that is just this literal, the length of its spelling. ANTLR tells `'A'` from `'\u0041'`.
    aliases: FxHashMap<&'a str, Vec<usize>>,
    /// The tokens that parser rules name.
    used_tokens: FxHashSet<&'a str>,
    edges: recursion::LeftEdges<'a>,
}

/// Checks one file.
struct Checker<'a> {
    whole: &'a Whole<'a>,
    source: &'a Source,
    file: &'a File,
    text: &'a str,
    /// Those of its rules that no other file overrides.
    rules: Vec<&'a Rule>,
    notes: Vec<Note>,
}

pub fn check(snapshot: &Snapshot, tree: &AntlrTree) -> Vec<Note> {
    let in_force = rules_in_force(&tree.sources);
    let mut all = Vec::from_iter(in_force.iter().map(|(rule, _)| *rule));
    if let Some((_, sources)) = &tree.importer {
        let own: FxHashSet<&str> = all.iter().map(|rule| rule.head.text.as_str()).collect();
        all.extend(
            rules_in_force(sources)
                .into_iter()
                .map(|(rule, _)| rule)
                .filter(|rule| !own.contains(rule.head.text.as_str())),
        );
    }
    let whole = Whole::of(snapshot, tree, all);
    let mut notes = Vec::new();
    for source in &tree.sources {
        let loaded = source.import.as_ref().and_then(|import| snapshot.syntax.file(import.file));
        let text = loaded.map_or(snapshot.text.as_str(), |file| &file.text);
        let rules = in_force
            .iter()
            .filter(|(rule, own)| std::ptr::eq(*own, source) && rule.error.is_none())
            .map(|(rule, _)| *rule)
            .collect();
        let mut checker =
            Checker { whole: &whole, source, file: &source.file, text, rules, notes: source.file.faults.clone() };
        checker.header(loaded.map(|file| file.name.as_str()).or(snapshot.options.surroundings.file_name.as_deref()));
        checker.references();
        checker.labels();
        checker.lexer_rules();
        checker.characters();
        checker.recursion();
        checker.attributes();
        let Some((file, import)) = loaded.zip(source.import.as_ref()) else {
            notes.append(&mut checker.notes);
            continue;
        };
        if let Some(first) = checker.notes.iter().filter(|note| note.is_error()).min_by_key(|note| note.span) {
            let line = line_number(text, first.span.start());
            let message = prose!("{} has an error in line {line}: {}", Code(&file.name), first.message);
            notes.push(Note::new(first.code, import.place, message).with_severity(first.severity));
        }
    }
    notes
}

impl<'a> Whole<'a> {
    fn of(snapshot: &'a Snapshot, tree: &'a AntlrTree, all: Vec<&'a Rule>) -> Self {
        let rules: FxHashMap<&str, &Rule> = all.iter().rev().map(|rule| (rule.head.text.as_str(), *rule)).collect();
        let declared =
            tree.all_sources().flat_map(|source| &source.file.declared_tokens).map(|token| token.text.as_str());
        let made = all.iter().filter(|rule| lexer::has_token_type(rule)).map(|rule| rule.head.text.as_str());
        let mut aliases: FxHashMap<&str, Vec<usize>> =
            literals_of_vocabulary(&tree.sources).into_iter().map(|literal| (literal, Vec::new())).collect();
        for (literal, span) in all.iter().filter_map(|rule| lexer::alias(rule)) {
            aliases.entry(literal).or_default().push(span.len());
        }
        let used = all.iter().filter(|rule| !rule.is_lexical()).flat_map(|rule| rule.names()).map(|(name, _)| name);
        let used_tokens = used.filter(|name| name.starts_with(char::is_uppercase)).collect();
        Self {
            snapshot,
            tree,
            tokens: declared.chain(made).collect(),
            aliases,
            used_tokens,
            edges: recursion::LeftEdges::of(&all),
            rules,
        }
    }

    /// Some text is missing or could not be read, and may define anything.
    fn is_partial(&self) -> bool {
        self.tree.is_incomplete || self.tree.has_lost_text
    }
}

impl Checker<'_> {
    fn say(&mut self, code: DiagnosticCode, span: Span, message: Prose) {
        self.notes.push(Note::new(code, span, message));
    }

    fn is_own(&self, rule: &Rule) -> bool {
        let position = self.file.rules.partition_point(|own| own.head.span < rule.head.span);
        self.file.rules.get(position).is_some_and(|own| std::ptr::eq(own, rule))
    }

    fn warn(&mut self, code: DiagnosticCode, span: Span, message: Prose) {
        self.notes.push(Note::new(code, span, message).warning());
    }
}
