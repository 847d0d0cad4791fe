//! ANTLR 4.

mod checks;
mod names;
mod parser;
mod rewrites;
mod scanner;
mod shadows;

use super::parsing::MaybeParser;
use super::{Renaming, Tool};
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Edit;
use crate::grammar::TerminalId;
use crate::real_text::{Caveats, Limit, Scanner};
use crate::snapshot::{Generator, Snapshot, TokenNotes, Unchecked};
use crate::syntax::formats::antlr::AntlrTree;
use crate::syntax::formats::antlr::written::Rule;
use crate::syntax::{NameId, Note};
use scanner::AntlrScanner;

impl Generator for AntlrTree {}

impl Tool for AntlrTree {
    fn name(&self) -> Option<&'static str> {
        Some("ANTLR")
    }

    fn check(&self, snapshot: &Snapshot) -> Vec<Note> {
        checks::check(snapshot, self)
    }

    fn has_tokens(&self) -> bool {
        self.sources.first().is_some_and(|own| own.file.rules.iter().any(Rule::is_lexical))
    }

    fn check_tokens(&self, snapshot: &Snapshot) -> TokenNotes {
        shadows::check(snapshot, self)
    }

    fn unchecked(&self, _: &Snapshot) -> Vec<Unchecked> {
        let missing = self.missing.iter().map(|grammar| {
            Unchecked::may_be_refused(prose!("{}, which is missing", Code(format!("{}.g4", grammar.text))))
        });
        let has_code = self.sources.iter().any(|source| !source.file.code.is_empty());
        let alone = self.importer.iter().map(|(importer, _)| {
            Unchecked::may_be_refused(prose!("whether it builds without {}, which imports it", Code(importer)))
        });
        missing.chain(alone).chain(has_code.then(|| Unchecked::by_tool_either(prose!("its code")))).collect()
    }

    fn shares_name(&self, snapshot: &Snapshot, renaming: &Renaming) -> bool {
        let is_exported = |name| self.is_lexer_grammar && self.tokens.iter().any(|token| token.emits() == Some(name));
        let mut in_others = self.sources.iter().skip(1).flat_map(|source| &source.file.rules).flat_map(Rule::names);
        renaming.name.is_some_and(|name| is_exported(name) || snapshot.syntax.elsewhere.contains_key(&name))
            || in_others.any(|(name, _)| name == renaming.written)
    }

    fn rename_in_code(&self, snapshot: &Snapshot, renaming: &Renaming) -> Result<Vec<Edit>, Prose> {
        names::use_in_code(snapshot, self, renaming).map_or(Ok(Vec::new()), Err)
    }

    fn scanner<'a>(&'a self, snapshot: &'a Snapshot, caveats: &mut Caveats) -> Result<Box<dyn Scanner + 'a>, Limit> {
        Ok(Box::new(AntlrScanner::new(&snapshot.syntax, self, snapshot.grammar(), caveats)?))
    }

    fn scanner_cost(&self) -> usize {
        20 * self.tokens.len()
    }

    fn doubts_about_text(&self, snapshot: &Snapshot, is_accepted: bool, _: &[NameId]) -> Vec<Prose> {
        let mut doubts = Vec::new();
        if self.is_incomplete {
            doubts.push(prose!(
                "A grammar that this one names is not in its folder or cannot be read, so tokens are missing."
            ));
        }
        if !self.with_code.is_empty() {
            let rules = snapshot.name_list(&self.with_code, "and");
            doubts.push(prose!("The lexer's actions were not run and its predicates were taken to hold, in {rules}. ANTLR may find other tokens or modes."));
        } else if self.has_own_class {
            doubts.push(prose!("The lexer has code of its own, which was not run. ANTLR may find other tokens."));
        }
        // A predicate in the parser can only take ways away.
        if is_accepted && !self.with_predicate.is_empty() {
            doubts.push(prose!(
                "The predicates in {} were taken to hold. ANTLR may reject the text.",
                snapshot.name_list(&self.with_predicate, "and")
            ));
        }
        doubts
    }

    fn remark_on_rejection(&self, snapshot: &Snapshot, expected: &[TerminalId]) -> Option<Prose> {
        let grammar = snapshot.grammar();
        let never_reaches_parser = |token: TerminalId| {
            let is_it = |name: NameId| grammar.terminal_named(name) == Some(token);
            self.tokens.iter().any(|rule| is_it(rule.name) && rule.emits().is_none())
                && !self.tokens.iter().any(|rule| rule.emits().is_some_and(is_it))
        };
        let &hidden = expected.iter().find(|&&token| never_reaches_parser(token))?;
        Some(prose!("The lexer skips or hides {}, so the parser never sees it.", Code(snapshot.terminal_name(hidden))))
    }

    fn parser<'a>(&'a self, snapshot: &'a Snapshot, _: bool) -> MaybeParser<'a> {
        parser::of(snapshot, self)
    }

    fn objection_to_rewrite(&self, old: &Snapshot, new: &Snapshot) -> Option<Prose> {
        let is_partial = old.syntax.notes.iter().any(|note| note.code == DiagnosticCode::MissingImport);
        is_partial
            .then(|| prose!("A grammar that this one imports is missing."))
            .or_else(|| rewrites::objection(old, new))
    }

    fn objection_to_name(&self, snapshot: &Snapshot, renaming: &Renaming) -> Option<Prose> {
        names::objection(snapshot, self, renaming)
    }
}
