//! Bison, byacc, goyacc and Jison. Their LR construction is the one in `analysis`, and their lexer is the user's own.

mod checks;
mod expectations;
mod names;
mod parser;
mod restructure;

use super::parsing::MaybeParser;

use super::{Cure, Expectations, Renaming, Restructured, Restructuring, Tool};
use crate::analysis::lr::{LrMethod, Table};
use crate::base::prose::{Prose, prose};
use crate::base::text::{Edit, Span, indentation, line_start, missing_line_break, newline, next_line};
use crate::grammar::{Grammar, ProductionId, RuleId};
use crate::snapshot::{Generator, Snapshot, Unchecked};
use crate::syntax::formats::yacc::{Dialect, LrType, YaccTree};
use crate::syntax::{Associativity, DirectiveKind, Note, Syntax};
use checks::Variables;

impl Generator for YaccTree {
    /// Canonical LR(1) stands in for IELR, which has the same conflicts.
    fn method(&self) -> Option<LrMethod> {
        Some(if self.lr_type == LrType::Lalr { LrMethod::Lalr } else { LrMethod::Lr1 })
    }

    fn own_starts(&self, syntax: &Syntax, grammar: &Grammar) -> Option<Vec<RuleId>> {
        let is_in_comment = self.dialect.tool().is_some() && syntax.arguments(DirectiveKind::Start).next().is_some();
        is_in_comment.then(|| grammar.written_rules().take(1).collect())
    }

    fn goes_each_way(&self, _: bool) -> bool {
        self.is_glr
    }

    fn uses_ielr(&self) -> bool {
        self.lr_type == LrType::Ielr
    }
}

impl Tool for YaccTree {
    fn name(&self) -> Option<&'static str> {
        self.dialect.tool()
    }

    fn check(&self, snapshot: &Snapshot) -> Vec<Note> {
        checks::check(snapshot, self)
    }

    fn check_table(&self, snapshot: &Snapshot, table: &Table) -> Vec<Note> {
        self.never_reduced(snapshot, table)
    }

    fn unchecked(&self, snapshot: &Snapshot) -> Vec<Unchecked> {
        let by_the_tool = match self.dialect {
            Dialect::LookAlike => {
                return vec![Unchecked::may_be_refused(prose!("whether a tool builds it, as it seems to be for none"))];
            }
            Dialect::Other(tool) => return vec![Unchecked::may_be_refused(prose!("whether {tool} builds it"))],
            Dialect::Jison => self.lexer.map(|_| prose!("its lexer")),
            _ => Variables::of(self, &snapshot.text).has_own_skeleton().then(|| prose!("its skeleton")),
        };
        let code = (!self.code.is_empty()).then(|| Unchecked::by_tool_either(prose!("its code")));
        by_the_tool.map(Unchecked::may_be_refused).into_iter().chain(code).collect()
    }

    fn may_refuse_conflicts(&self) -> bool {
        let mut marks = self.productions.iter().flat_map(|production| &production.marks);
        self.expected.shift_reduce.or(self.expected.reduce_reduce).is_some()
            || marks.any(|mark| mark.name.starts_with("expect"))
    }

    fn ranking_only(&self) -> Associativity {
        if matches!(self.dialect, Dialect::Bison | Dialect::LookAlike) {
            Associativity::Unstated
        } else {
            Associativity::Right
        }
    }

    fn declare_token(&self, snapshot: &Snapshot, spelling: &str) -> Option<Edit> {
        self.add_token(&snapshot.text, spelling)
    }

    fn declare_start(&self, snapshot: &Snapshot, rule: RuleId, keeps_others: bool) -> Option<Vec<Edit>> {
        let (text, name) = (&snapshot.text, snapshot.head(rule));
        let last = self.declared("start").last().and_then(|line| line.symbols().last());
        let has_several = self.dialect == Dialect::LookAlike
            || (self.dialect == Dialect::Bison && Variables::of(self, text).is_plain_c());
        Some(vec![match last {
            _ if keeps_others && !has_several => return None,
            Some(last) if keeps_others => Edit::insert(last.end(), format!(" {name}")),
            Some(last) => Edit::replace(last, name),
            None if keeps_others => {
                let others = Vec::from_iter(snapshot.grammar().starts.iter().map(|&start| snapshot.head(start)));
                self.add_declaration(text, &format!("%start {} {name}", others.join(" ")))?
            }
            None => self.add_declaration(text, &format!("%start {name}"))?,
        }])
    }

    fn expectations(&self, snapshot: &Snapshot, table: &Table) -> Expectations {
        self.judge(snapshot, table)
    }

    fn states_expectation_at(&self, offset: usize) -> bool {
        let mut counts = self.expected.shift_reduce.into_iter().chain(self.expected.reduce_reduce);
        counts.any(|count| count.span.range().contains(&offset))
    }

    fn accept_conflicts(&self, snapshot: &Snapshot, table: &Table) -> Option<Cure> {
        self.expect_all(snapshot, table)
    }

    fn declare_level(&self, snapshot: &Snapshot, position: usize, line: &str) -> Option<Edit> {
        let text = snapshot.text.as_str();
        let offset = match snapshot.syntax.hints.levels_around(position) {
            (Some(looser), _) => next_line(text, looser.end()),
            (None, Some(tighter)) if indentation(text, tighter.start()).is_some() => line_start(text, tighter.start()),
            (None, Some(tighter)) => tighter.start(),
            (None, None) => return self.add_declaration(text, line),
        };
        let semicolon = if offset > self.section_mark?.start() { ";" } else { "" };
        Some(Edit::insert(offset, format!("{}{line}{semicolon}{}", missing_line_break(text, offset), newline(text))))
    }

    /// Jison's `%ebnf` has brackets, and the tree has no place for those.
    fn restructure(&self, snapshot: &Snapshot, step: &Restructuring) -> Option<Option<Restructured>> {
        snapshot.syntax.groups.is_empty().then(|| restructure::restructure(snapshot, self, step))
    }

    fn declare(&self, snapshot: &Snapshot, line: &str) -> Option<Edit> {
        self.add_declaration(&snapshot.text, line)
    }

    fn cure_for_merging(&self) -> Option<&'static str> {
        matches!(self.dialect, Dialect::Bison | Dialect::LookAlike).then_some("%define lr.type ielr")
    }

    fn parser<'a>(&'a self, snapshot: &'a Snapshot, _: bool) -> MaybeParser<'a> {
        parser::of(snapshot, self)
    }

    /// Bison would complain of a `%type` for a rule that is gone.
    fn needs_declared_rules(&self) -> bool {
        true
    }

    fn objection_to_name(&self, snapshot: &Snapshot, renaming: &Renaming) -> Option<Prose> {
        names::objection(snapshot, self, renaming)
    }

    fn rename_in_code(&self, snapshot: &Snapshot, renaming: &Renaming) -> Result<Vec<Edit>, Prose> {
        if self.dialect == Dialect::Jison {
            Ok([names::in_lexer(snapshot, self, renaming)?, names::in_jisons_actions(&snapshot.text, self, renaming)?]
                .concat())
        } else {
            names::in_code(snapshot, self, renaming)
        }
    }

    fn write_name(&self, text: &str, place: Span, name: &str) -> Edit {
        names::replacement(text, place, name)
    }
}

impl YaccTree {
    fn add_token(&self, text: &str, name: &str) -> Option<Edit> {
        // goyacc takes a name that it first meets in a `%type` for a rule.
        match self.declared("type").next() {
            Some(types) if self.dialect == Dialect::Goyacc => {
                Some(Edit::insert(types.keyword.start(), format!("%token {name}{}", newline(text))))
            }
            _ => self.add_declaration(text, &format!("%token {name}")),
        }
    }

    /// Adds a line at the end of the declarations, above any blank lines before the `%%`.
    fn add_declaration(&self, text: &str, line: &str) -> Option<Edit> {
        let mark = self.section_mark?.start();
        let above = text[..mark].trim_end();
        let offset = if above.is_empty() { mark } else { next_line(text, above.len()).min(mark) };
        Some(Edit::insert(offset, format!("{line}{}", newline(text))))
    }
}

/// Where the production is among those of the tree, which have its actions and marks.
fn position_in_tree(snapshot: &Snapshot, tree: &YaccTree, production: ProductionId) -> Option<usize> {
    let lead = snapshot.syntax.alternatives[snapshot.grammar().productions[production].alternative?].lead;
    tree.productions.binary_search_by_key(&lead, |written| written.lead).ok()
}
