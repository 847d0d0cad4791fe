//! Names that the rules or the declarations use, and that the table of symbols lacks.

use rustc_hash::FxHashSet;

use super::{Checker, Key, Symbols};
use crate::base::codes::DiagnosticCode::*;
use crate::base::codes::Severity;
use crate::base::prose::{Code, count, list, prose};
use crate::base::text::{Edit, newline, top};
use crate::syntax::formats::yacc::{ArgumentKind, Declaration, Dialect};
use crate::syntax::{DirectiveKind, Note, nearest_name};
use crate::tools::undefined::UndefinedNames;

/// With no token declared, more undefined names than this have one cause, and one error.
const MOST_TOLD_APART: usize = 5;

impl Checker<'_> {
    pub(super) fn undefined(&mut self, symbols: &Symbols) {
        let (text, tree, mut undefined) = (self.text, self.tree, UndefinedNames::default());
        let used =
            tree.productions.iter().flat_map(|production| &production.parts).filter(|part| part.action.is_none());
        for span in used.map(|part| part.span) {
            let symbol = symbols.at(span);
            if symbol.head.is_none() && !symbol.is_declared_rule && !self.is_token(span, symbols) {
                undefined.add(span.of(text), span);
            }
        }
        if undefined.uses.is_empty() {
            return;
        }
        if !self.is(Dialect::Byacc) {
            self.said_of.extend(undefined.uses.iter().map(|(name, _)| name));
        }
        let is_jisons = self.is(Dialect::Jison);
        if undefined.uses.len() > MOST_TOLD_APART && !is_jisons && tree.declared("token").next().is_none() {
            return self.notes.push(self.no_tokens(&undefined));
        }
        let known = symbols.table.iter().filter_map(|(key, symbol)| match key {
            Key::Written(name) if symbol.head.is_some() || (symbol.token.is_some() && !is_jisons) => Some(*name),
            _ => None,
        });
        let outcome = if is_jisons {
            "has no rule, so Jison takes it for a token"
        } else {
            "has no rule, and is not declared as a token"
        };
        for (name, note) in undefined.notes(known, |name| prose!("{name} {outcome}.")) {
            // Jison declares no tokens, so only a near miss that its lexer does not return stands out.
            if is_jisons
                && (note.cures.is_empty()
                    || name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase)
                    || tree.lexer.is_some_and(|lexer| lexer.of(text).contains(name)))
            {
                continue;
            }
            let declaration = (!is_jisons).then(|| tree.add_token(text, name)).flatten();
            let note = Note {
                lacks_rule: true,
                ..note.cures(declaration.map(|edit| (prose!("Declare {} a token", Code(name)), vec![edit])))
            };
            self.notes.push(if is_jisons || self.is(Dialect::Byacc) { note.warning() } else { note });
        }
    }

    fn no_tokens(&self, undefined: &UndefinedNames) -> Note {
        let names = Vec::from_iter(undefined.uses.iter().map(|(name, _)| *name));
        let message = prose!(
            "The file declares no tokens, and {} have no rule. {} needs a {} line for them.",
            list(names.iter(), "and"),
            self.tool,
            Code("%token")
        );
        let declaration = self.tree.add_declaration(self.text, &format!("%token {}", names.join(" ")));
        let mut note = Note::new(UndefinedSymbol, undefined.uses[0].1[0], message)
            .cures(declaration.map(|edit| (prose!("Declare {}", count(names.len(), "token")), vec![edit])));
        if self.snapshot.syntax.arguments(DirectiveKind::Tool).next().is_none() {
            for (tool, title) in [("jison", "Jison"), ("none", "no tool")] {
                let pin = Edit::insert(top(self.text), format!("/* %tool {tool} */{}", newline(self.text)));
                note = note.cure(prose!("Say that the file is for {title} ({})", Code(format!("%tool {tool}"))), pin);
            }
        }
        if self.is(Dialect::Byacc) { note } else { note.with_severity(Severity::Error) }
    }

    pub(super) fn starts(&mut self, symbols: &Symbols) {
        let (text, snapshot, mut undefined) = (self.text, self.snapshot, UndefinedNames::default());
        let starts = Vec::from_iter(self.tree.declared("start").flat_map(Declaration::symbols));
        for &start in &starts {
            if self.is_token(start, symbols)
                && !self.is(Dialect::Jison)
                && (starts.len() == 1 || !self.is(Dialect::Bison))
            {
                self.say(
                    MisplacedElement,
                    start,
                    prose!("The start must be a rule, and {} is a token.", Code(start.of(text))),
                );
            } else if symbols.at(start).head.is_none() && !self.is_token(start, symbols) {
                undefined.add(start.of(text), start);
            }
        }
        let heads = self.tree.productions.iter().map(|production| production.head.of(text));
        self.notes.extend(
            undefined.notes(heads, |name| prose!("There is no rule {name} to start from.")).map(|(_, note)| note),
        );
        let own = snapshot.lr_starts();
        let has_mistakes = self.notes.iter().any(Note::is_error) || snapshot.syntax.has_syntax_errors();
        if matches!(self.dialect, Dialect::Bison | Dialect::Goyacc) && !has_mistakes {
            // goyacc stops at any rule that derives nothing.
            let all = Vec::from_iter(snapshot.grammar().written_rules());
            let needed = if self.is(Dialect::Goyacc) { &all } else { &own };
            if let Some(&rule) = needed.iter().find(|&&rule| !snapshot.analysis.productive[rule]) {
                let message =
                    prose!("{} derives no sentence, so {} builds no parser.", snapshot.rule_code(rule), self.tool);
                self.say(UnproductiveRule, snapshot.grammar().rules[rule].span, message);
            }
        }
        let ours = snapshot.syntax.directives.iter().find(|directive| directive.kind == DirectiveKind::Start);
        if let Some((directive, &first)) = ours.zip(own.first())
            && own != snapshot.grammar().starts
        {
            let message = prose!(
                "{} does not see this comment. It starts from {}, and so do the LR tables here.",
                self.tool,
                snapshot.rule_code(first)
            );
            let line = directive.span().of(text);
            let declaration =
                self.tree.add_declaration(text, line).map(|edit| (prose!("Declare {}", Code(line)), vec![edit]));
            self.notes.push(Note::new(NoEffect, directive.span(), message).cures(declaration));
        }
    }

    /// A type or some code for what the grammar does not have.
    pub(super) fn unused_declarations(&mut self, symbols: &Symbols) {
        let text = self.text;
        let tags: FxHashSet<&str> = symbols.table.values().filter_map(|symbol| Some(symbol.tag?.of(text))).collect();

        let mut searches = MOST_TOLD_APART;
        for declaration in &self.tree.declarations {
            let is_code = matches!(declaration.name.as_str(), "destructor" | "printer");
            if !is_code && !matches!(declaration.name.as_str(), "type" | "nterm") {
                continue;
            }
            for argument in &declaration.arguments {
                let (span, written) = (argument.span, argument.span.of(text));
                let note = match argument.kind {
                    ArgumentKind::Tag if is_code && !matches!(written, "<*>" | "<>") && !tags.contains(written) => {
                        Note::new(NoEffect, span, prose!("No symbol has the type {}.", Code(written)))
                    }
                    ArgumentKind::Name
                        if symbols.at(span).head.is_none()
                            && !self.is_token(span, symbols)
                            && !self.said_of.contains(written) =>
                    {
                        let note = Note::new(NoEffect, span, prose!("{} has no rule, and is no token.", Code(written)));
                        let note = if self.is(Dialect::Goyacc) {
                            Note { code: UndefinedSymbol, ..note.with_severity(Severity::Error) }
                        } else {
                            note
                        };
                        searches = searches.saturating_sub(1);
                        let heads = self.tree.productions.iter().map(|production| production.head.of(text));
                        let meant = (searches > 0)
                            .then(|| nearest_name(written, heads.filter(|head| symbols.named(head).tag.is_none())))
                            .flatten();
                        meant.into_iter().fold(note, Note::cure_by_writing)
                    }
                    _ => continue,
                };
                self.notes.push(note);
            }
        }
    }
}
