//! ANTLR 4.

mod names;
mod rewrites;
mod scanner;

use super::{Renaming, Tool, Undefined};
use crate::base::prose::{Code, Prose, prose};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::real_text::{Caveats, Limit, Scanner};
use crate::snapshot::{Generator, Snapshot};
use crate::syntax::NameId;
use crate::syntax::formats::antlr::{AntlrTree, is_token_name};
use scanner::AntlrScanner;

impl Generator for AntlrTree {}

impl Tool for AntlrTree {
    fn undefined(&self, name: &str) -> Undefined {
        match (is_token_name(name), self.is_incomplete) {
            (false, _) => Undefined::Rule,
            (true, false) => Undefined::Token,
            (true, true) => Undefined::Unknown,
        }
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
        if let Some(&hidden) = expected.iter().find(|&&token| never_reaches_parser(token)) {
            return Some(prose!(
                "The lexer skips or hides {}, so the parser never sees it.",
                Code(snapshot.terminal_name(hidden))
            ));
        }
        let reads_end =
            |&start: &RuleId| grammar.symbols_of(start).any(|symbol| symbol == Symbol::Terminal(grammar.end()));
        (expected.contains(&grammar.end()) && !grammar.starts.iter().any(reads_end)).then(|| {
            prose!(
                "{} has no {}, so ANTLR may stop here and leave the rest unread.",
                snapshot.start_list(),
                Code("EOF")
            )
        })
    }

    fn remark_on_ambiguity(&self) -> Option<Prose> {
        Some(prose!("ANTLR settles this by the order of the alternatives, and its tree may be another than these."))
    }

    fn objection_to_rewrite(&self, old: &Snapshot, new: &Snapshot) -> Option<Prose> {
        rewrites::objection(old, new)
    }

    fn objection_to_name(&self, snapshot: &Snapshot, renaming: &Renaming) -> Option<Prose> {
        names::objection(snapshot, self, renaming)
    }
}
