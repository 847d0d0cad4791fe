//! What may stand in a production, and how often.

use super::Checker;
use crate::base::codes::DiagnosticCode::{
    Discouraged, DuplicateDefinition, InvalidDeclaration, MisplacedElement, NoEffect, Syntax,
};
use crate::base::prose::{Code, prose};
use crate::base::text::{Edit, Span};
use crate::syntax::Note;
use crate::syntax::formats::yacc::{ArgumentKind, Dialect, Production};

impl Checker<'_> {
    pub(super) fn productions(&mut self) {
        let productions = &self.tree.productions;
        if productions.is_empty() && self.snapshot.syntax.notes.is_empty() {
            let place = self.tree.section_mark.unwrap_or(Span::at(self.text.len()));
            self.say(Syntax, place, prose!("{} needs a rule after the first {}.", self.tool, Code("%%")));
        }
        // One `%empty` makes Bison ask for it everywhere.
        let marks_empty = productions.iter().any(|production| production.marks.iter().any(|mark| mark.name == "empty"));
        for production in productions {
            match self.dialect {
                Dialect::Bison => self.bisons_marks(production, marks_empty),
                Dialect::Jison | Dialect::Goyacc => self.order(production),
                _ => {}
            }
        }
    }

    fn bisons_marks(&mut self, production: &Production, marks_empty: bool) {
        let (text, is_empty) = (self.text, production.values().is_empty());
        for name in ["prec", "empty", "dprec", "merge"] {
            let mut same = production.marks.iter().filter(|mark| mark.name == name);
            let (Some(first), second) = (same.next(), same.next()) else { continue };
            let (keyword, span) = (Code(first.keyword.of(text)), first.span());
            if let Some(second) = second.filter(|second| second.name != "merge" || self.tree.is_glr) {
                let note = Note::new(
                    DuplicateDefinition,
                    second.span(),
                    prose!("An alternative can have only one {keyword}."),
                );
                self.notes.push(note.see_first(span).cure_by_removing(text, second.span()));
            }
            let note = match name {
                "empty" if !is_empty => Note::new(MisplacedElement, span, prose!("This alternative is not empty.")),
                "dprec" if first.arguments.first().is_some_and(|rank| rank.kind == ArgumentKind::Number(0)) => {
                    Note::new(InvalidDeclaration, span, prose!("{keyword} takes a number from 1."))
                }
                "dprec" | "merge" if !self.tree.is_glr => {
                    Note::new(NoEffect, span, prose!("{keyword} has an effect only with {}.", Code("%glr-parser")))
                }
                _ => continue,
            };
            self.notes.push(note.cure_by_removing(text, span));
        }
        if is_empty && marks_empty && !production.marks.iter().any(|mark| mark.name == "empty") {
            let note = Note::new(
                Discouraged,
                production.lead,
                prose!("This alternative is empty, and others say so with {}.", Code("%empty")),
            );
            self.notes
                .push(note.cure(prose!("Add {}", Code("%empty")), Edit::insert(production.lead.end(), " %empty")));
        }
        if let Some(tag) = production.final_action().and_then(|action| action.tag) {
            let note = Note::new(NoEffect, tag, prose!("Only an action in the middle of a rule can have a type."));
            self.notes.push(note.cure_by_removing(text, tag));
        }
    }

    /// These tools want the symbols first, then `%prec`, and then the action.
    fn order(&mut self, production: &Production) {
        let is_jisons = self.is(Dialect::Jison);
        if let Some(action) = production.values().iter().find(|part| is_jisons && part.action.is_some()) {
            self.say(MisplacedElement, action.span, prose!("Jison takes an action only at the end of an alternative."));
        }
        let last_symbol = production.parts.iter().rfind(|part| part.action.is_none()).map(|part| part.span);
        let action = production.parts.last().filter(|part| is_jisons && part.action.is_some()).map(|part| part.span);
        for (position, mark) in production.marks.iter().enumerate().filter(|(_, mark)| mark.name == "prec") {
            if position > 0 || Some(mark.keyword) < last_symbol || action.is_some_and(|action| action < mark.keyword) {
                self.say(
                    MisplacedElement,
                    mark.span(),
                    prose!("{} takes one {}, right behind the last symbol.", self.tool, Code("%prec")),
                );
            }
        }
    }
}
