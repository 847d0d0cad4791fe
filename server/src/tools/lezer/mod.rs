//! @lezer/generator, and the parser that it makes.
//!
//! Its `expansion` of the rules and its judgement of the `states` are not the textbook's, and share only the automaton
//! with those.

mod checks;
mod cures;
mod expansion;
mod local_names;
mod markers;
mod parser;
mod scanner;
mod states;
#[cfg(test)]
mod tests;
mod tokens;

use std::sync::Arc;

use super::parsing::MaybeParser;
use super::{Cure, Expectations, LocalName, Renaming, Standing, Suggestions, Tool};
use crate::analysis::lr::{LrMethod, Table};
use crate::base::budget::{Budget, Exhausted};
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span};
use crate::grammar::lr_form::{LrForm, Origins};
use crate::grammar::{Grammar, RuleId};
use crate::real_text::{Caveats, Limit, Scanner};
use crate::snapshot::lr_conflicts::{LrConflict, Tally};
use crate::snapshot::{Generator, Snapshot, TokenNotes, Unchecked};
use crate::syntax::formats::lezer::LezerTree;
use crate::syntax::formats::lezer::written::{Home, ValuePart};
use crate::syntax::{Form, NameId, Note, Syntax};
use crate::tools::names::identifiers;
use scanner::LezerScanner;

impl Generator for LezerTree {
    fn method(&self) -> Option<LrMethod> {
        Some(LrMethod::Lr1)
    }

    fn own_starts(&self, _: &Syntax, grammar: &Grammar) -> Option<Vec<RuleId>> {
        let is_top = |&rule: &RuleId| self.rules.get(&grammar.rules[rule].name).is_some_and(|rule| rule.is_top);
        Some(Vec::from_iter(grammar.starts.iter().copied().filter(is_top))).filter(|tops| !tops.is_empty())
    }

    fn expand(&self, syntax: &Syntax, grammar: &Grammar, starts: &[RuleId]) -> (LrForm, Origins) {
        expansion::expand(syntax, self, grammar, starts)
    }

    /// A cell keeps several actions with no conflict where they share a `~` marker.
    fn goes_each_way(&self, is_conflict: bool) -> bool {
        !is_conflict
    }

    fn has_shortcut(&self) -> bool {
        true
    }

    fn build(
        &self,
        lr_form: &Arc<LrForm>,
        method: LrMethod,
        is_for_verdict: bool,
        budget: &mut Budget,
    ) -> Result<Table, Exhausted> {
        if !is_for_verdict {
            budget.spend(4 * lr_form.item_count())?;
        }
        states::build(lr_form, method, is_for_verdict, budget)
    }
}

impl Tool for LezerTree {
    fn name(&self) -> Option<&'static str> {
        Some("Lezer")
    }

    fn check(&self, snapshot: &Snapshot) -> Vec<Note> {
        checks::check(snapshot, self)
    }

    fn has_tokens(&self) -> bool {
        true
    }

    fn check_tokens(&self, snapshot: &Snapshot) -> TokenNotes {
        tokens::check(snapshot, self)
    }

    fn unchecked(&self, _: &Snapshot) -> Vec<Unchecked> {
        let has_tokens =
            self.written.tokens.iter().any(|token| matches!(token.home, Home::External(_) | Home::Specializer(_)));
        let what = if has_tokens { prose!("its external tokens") } else { prose!("the code that it imports") };
        Vec::from_iter(self.written.has_code.then(|| Unchecked::by_tool_either(what)))
    }

    fn may_refuse_conflicts(&self) -> bool {
        true
    }

    /// A top can be used by no other rule.
    fn declare_start(&self, snapshot: &Snapshot, rule: RuleId, keeps_others: bool) -> Option<Vec<Edit>> {
        let is_free = snapshot.grammar().uses(rule).is_empty() && snapshot.has_own_head(rule);
        let is_first = !self.written.rules.iter().any(|rule| rule.properties.is_top);
        (is_free && keeps_others != is_first)
            .then(|| vec![Edit::insert(snapshot.grammar().rules[rule].span.start(), "@top ")])
    }

    fn objection_to_name(&self, snapshot: &Snapshot, renaming: &Renaming) -> Option<Prose> {
        let (text, wanted) = (&snapshot.text, renaming.wanted);
        if wanted == "_" && renaming.form == Form::Bare {
            return Some(prose!("To Lezer, {} is any character.", Code("_")));
        }
        let namesakes = self
            .parameters
            .iter()
            .filter(|parameter| parameter.declared.span.of(text) == wanted && renaming.form == Form::Bare);
        let capturing = namesakes.map(|parameter| parameter.template).find(|template| {
            renaming.places.iter().any(|&place| template.contains(place) && place.start() > template.start())
        })?;
        let template = capturing.of(text).split(['[', '<']).next().unwrap_or_default().trim_end();
        Some(prose!(
            "{} is a parameter of {}, which would take the place of this symbol there.",
            Code(wanted),
            Code(template)
        ))
    }

    /// These properties name nodes, and a symbol without a `@name` gives its node its own.
    fn rename_in_code(&self, snapshot: &Snapshot, renaming: &Renaming) -> Result<Vec<Edit>, Prose> {
        let (text, file, old) = (&snapshot.text, &self.written, renaming.written);
        let rules = file.rules.iter().map(|rule| (rule.head, rule.written_properties));
        let mut definitions = rules.chain(file.tokens.iter().map(|token| (token.head, token.properties)));
        let names_node = definitions.any(|(head, properties)| {
            head.span.of(text) == old
                && properties.of(&file.properties).iter().all(|property| property.name.of(text) != "@name")
        });
        let naming = file
            .properties
            .iter()
            .filter(|property| names_node && matches!(property.name.of(text), "closedBy" | "openedBy"));
        let words = naming
            .flat_map(|property| &property.value)
            .flat_map(|part| match *part {
                ValuePart::String(span) => Some(Span::new(span.start() + 1, span.end() - 1)),
                ValuePart::Word(span) => Some(span),
                ValuePart::Parameter(_) => None,
            })
            .flat_map(|value| identifiers(text, value));
        Ok(words.filter(|word| word.of(text) == old).map(|word| Edit::replace(word, renaming.wanted)).collect())
    }

    fn check_table(&self, _: &Snapshot, table: &Table) -> Vec<Note> {
        let note = |span| Note::new(DiagnosticCode::UnusedPrecedence, span, prose!("This marker settles no conflict."));
        markers::idle_markers(table).into_iter().map(|marker| note(self.markers[marker].span)).collect()
    }

    /// The generator has no default: it refuses a file with any conflict.
    fn expectations(&self, snapshot: &Snapshot, table: &Table) -> Expectations {
        let standing = if table.is_for_verdict { Standing::Refused } else { Standing::Unforeseen };
        Expectations::all(standing, Tally::of_table(snapshot, table))
    }

    fn mark_conflict(&self, snapshot: &Snapshot, conflict: &LrConflict) -> Vec<Cure> {
        cures::of_conflict(snapshot, self, conflict)
    }

    fn scanner<'a>(&'a self, snapshot: &'a Snapshot, caveats: &mut Caveats) -> Result<Box<dyn Scanner + 'a>, Limit> {
        Ok(Box::new(LezerScanner::new(&snapshot.syntax, self, &snapshot.analysis, caveats)?))
    }

    fn doubts_about_text(&self, snapshot: &Snapshot, _: bool, unmatched: &[NameId]) -> Vec<Prose> {
        // Such code runs before the grammar's own tokens, so it may have had a say earlier in the text.
        let say = || {
            prose!("Only outside code can match {}, and that code was not run.", snapshot.name_list(unmatched, "and"))
        };
        Vec::from_iter((!unmatched.is_empty()).then(say))
    }

    fn parser<'a>(&'a self, snapshot: &'a Snapshot, _: bool) -> MaybeParser<'a> {
        parser::of(snapshot, self)
    }

    fn node_name(&self, snapshot: &Snapshot, rule: RuleId) -> Option<&str> {
        Some(&self.node_names[self.rules.get(&snapshot.grammar().rules[rule].name)?.node.name?])
    }

    fn skip_within(&self, snapshot: &Snapshot, rule: RuleId) -> Option<usize> {
        self.rules.get(&snapshot.grammar().rules[rule].name)?.skip
    }

    fn local_name_at(&self, offset: usize) -> Option<LocalName> {
        local_names::at(self, offset).map(|(local, span)| LocalName { span, references: local.references(self) })
    }

    fn rename_local(&self, snapshot: &Snapshot, offset: usize, wanted: &str) -> Option<Result<Vec<Edit>, Prose>> {
        local_names::at(self, offset).map(|(local, _)| local.rename(snapshot, self, wanted))
    }

    fn parameters_at(&self, offset: usize) -> Vec<Span> {
        local_names::parameters_at(self, offset).map(|parameter| parameter.declared.span).collect()
    }

    fn suggestions_at(&self, text: &str, offset: usize) -> Option<Suggestions> {
        markers::suggestions_at(text, self, offset)
    }

    fn explain_at(&self, snapshot: &Snapshot, offset: usize) -> Option<Vec<Prose>> {
        markers::explain_at(snapshot, self, offset)
    }
}
