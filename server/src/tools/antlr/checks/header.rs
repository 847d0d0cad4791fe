//! What stands above the rules: the name, options, imports, tokens, channels and named actions.

use rustc_hash::FxHashMap;

use super::{Checker, RESERVED};
use crate::base::codes::DiagnosticCode::*;
use crate::base::prose::{Code, list, prose};
use crate::base::text::{Edit, Span, newline, top, window};
use crate::syntax::formats::antlr::is_token_name;
use crate::syntax::formats::antlr::written::{GrammarKind, Setting, Word};
use crate::syntax::{Note, nearest_name};

const OPTIONS: [&str; 8] = [
    "superClass",
    "contextSuperClass",
    "TokenLabelType",
    "tokenVocab",
    "language",
    "accessLevel",
    "exportMacro",
    "caseInsensitive",
];
const TARGETS: [&str; 10] =
    ["Java", "CSharp", "Cpp", "Dart", "Go", "JavaScript", "PHP", "Python3", "Swift", "TypeScript"];

impl Checker<'_> {
    pub(super) fn header(&mut self, file_name: Option<&str>) {
        self.name(file_name.and_then(|name| name.strip_suffix(".g4")));
        self.imports();
        let (file, mut first_of_kind) = (self.file, FxHashMap::default());
        let scope = if file.kind == GrammarKind::Lexer { "lexer::" } else { "parser::" };
        let sections = file
            .sections
            .iter()
            .filter(|section| section.text != "channels")
            .map(|section| (section.text.as_str(), section));
        for (name, word) in sections
            .chain(file.actions.iter().map(|(name, _)| (name.text.strip_prefix(scope).unwrap_or(&name.text), name)))
        {
            if let Some(first) = first_of_kind.insert(name, word.span) {
                let message = prose!("A grammar can have only one {}. Join the two.", Code(word.span.of(self.text)));
                self.notes.push(Note::new(DuplicateDefinition, word.span, message).see_first(first));
            }
        }
        file.options.iter().for_each(|setting| self.option(setting, &OPTIONS));
        for rule in self.rules.clone() {
            rule.options
                .iter()
                .for_each(|setting| self.option(setting, &OPTIONS[if rule.is_lexical() { 7 } else { 8 }..]));
            if let Some(setting) = rule.options.first()
                && rule.is_lexical()
                && rule.ignores_case == Some(self.source.ignores_case)
            {
                self.say(NoEffect, setting.key.span, prose!("The whole grammar has this value already."));
            }
        }
        self.declared_tokens();
        self.channels();
    }

    fn name(&mut self, stem: Option<&str>) {
        let (file, name) = (self.file, &self.file.name);
        if name.text.is_empty() && !self.whole.tree.has_lost_text {
            let start = top(self.text);
            let place = file
                .rules
                .first()
                .map_or(Span::new(start, start + window(self.text, start, 80).len()), |rule| rule.head.span);
            let has = |is_lexical| file.rules.iter().any(|rule| rule.is_lexical() == is_lexical);
            let kind = if !has(false) {
                "lexer "
            } else if !has(true) && file.vocabulary.is_some() {
                "parser "
            } else {
                ""
            };
            let line = format!("{kind}grammar {};", stem.unwrap_or("Name"));
            let note = Note::new(Syntax, place, prose!("The file must start with a line such as {}.", Code(&line)));
            self.notes.push(
                note.cure(prose!("Add {}", Code(&line)), Edit::insert(start, format!("{line}{}", newline(self.text)))),
            );
        } else if let Some(stem) =
            stem.filter(|stem| *stem != name.text && !name.text.is_empty() && self.source.import.is_none())
        {
            let note = Note::new(
                InvalidDeclaration,
                name.span,
                prose!("ANTLR wants a grammar to have the name of its file, {}.", Code(stem)),
            );
            let is_name =
                stem.starts_with(char::is_alphabetic) && stem.chars().all(|c| c.is_alphanumeric() || c == '_');
            self.notes.push(if is_name { note.cure_by_writing(stem) } else { note });
        }
        let is_lexer = file.kind == GrammarKind::Lexer;
        let mut sources = self.whole.tree.sources.iter().filter(|source| !source.is_for_tokens);
        let has_rules = sources
            .any(|source| source.file.rules.iter().any(|rule| rule.is_lexical() == is_lexer && rule.mode.is_none()));
        if !has_rules
            && self.whole.tree.importer.is_none()
            && self.source.import.is_none()
            && !self.whole.is_partial()
            && !name.text.is_empty()
        {
            let hint = if file.kind == GrammarKind::Combined && !file.rules.is_empty() {
                prose!(" A grammar of tokens alone is a {}.", Code("lexer grammar"))
            } else {
                Default::default()
            };
            let note = Note::new(
                Syntax,
                name.span,
                prose!("This grammar has no {} rule.{hint}", if is_lexer { "lexer" } else { "parser" }),
            );
            let keyword = if hint.is_empty() { None } else { self.text[..name.span.start()].rfind("grammar") };
            self.notes.push(
                note.cures(keyword.map(|at| (prose!("Make it a lexer grammar"), vec![Edit::insert(at, "lexer ")]))),
            );
        }
    }

    fn imports(&mut self) {
        let (file, whole) = (self.file, self.whole);
        for import in &file.imports {
            let Some(other) = whole.tree.sources.iter().skip(1).find(|source| source.file.name.text == import.text)
            else {
                continue;
            };
            if file.kind != GrammarKind::Combined && file.kind != other.file.kind {
                self.say(
                    InvalidDeclaration,
                    import.span,
                    prose!(
                        "A lexer grammar can import only lexer grammars, and a parser grammar only parser grammars."
                    ),
                );
            } else if file.kind == GrammarKind::Combined
                && matches!(import.text.strip_prefix(&file.name.text), Some("Lexer" | "Parser"))
            {
                self.say(
                    NameClash,
                    import.span,
                    prose!(
                        "ANTLR makes a class {} of this grammar, so it cannot import one of that name.",
                        Code(&import.text)
                    ),
                );
            }
        }
        // A grammar that is not here may be elsewhere, but hardly if one of nearly its name is.
        if self.source.import.is_some() || whole.tree.missing.is_empty() {
            return;
        }
        let folder = whole.snapshot.options.surroundings.folder.as_ref();
        let names = folder.and_then(|folder| folder.names()).unwrap_or_default();
        let stems = || names.iter().filter_map(|name| name.strip_suffix(".g4")).filter(|stem| *stem != file.name.text);
        for Word { text, span } in file
            .imports
            .iter()
            .chain(&file.vocabulary)
            .filter(|word| whole.tree.missing.iter().any(|missing| missing.text == word.text))
        {
            if let Some(meant) = nearest_name(text, stems()) {
                let note = Note::new(
                    InvalidDeclaration,
                    *span,
                    prose!("There is no grammar {}. Did you mean {}?", Code(text), Code(meant)),
                );
                self.notes.push(Note { has_sure_cure: true, ..note.cure_by_writing(meant) });
            }
        }
    }

    fn option(&mut self, Setting { key, value }: &Setting, known: &[&str]) {
        let note = match key.text.as_str() {
            name if !known.contains(&name) => {
                let note = Note::new(NoEffect, key.span, prose!("ANTLR has no option {} here.", Code(name)));
                nearest_name(name, known.iter().copied()).into_iter().fold(note, Note::cure_by_writing)
            }
            "caseInsensitive" if value.text != "true" && value.text != "false" => {
                Note::new(NoEffect, value.span, prose!("This option is {} or {}.", Code("true"), Code("false")))
            }
            "language" if !TARGETS.contains(&value.text.as_str()) && self.source.import.is_none() => {
                let note = Note::new(
                    InvalidDeclaration,
                    value.span,
                    prose!("ANTLR writes no code in {}. It has {}.", Code(&value.text), list(TARGETS.iter(), "and")),
                );
                nearest_name(&value.text, TARGETS).into_iter().fold(note, Note::cure_by_writing)
            }
            _ => return,
        };
        self.notes.push(note);
    }

    fn declared_tokens(&mut self) {
        for token in &self.file.declared_tokens {
            if !is_token_name(&token.text) {
                self.say(InvalidDeclaration, token.span, prose!("The name of a token starts with a capital."));
            } else if self.file.kind != GrammarKind::Lexer
                && self.whole.rules.get(token.text.as_str()).is_some_and(|rule| super::lexer::has_token_type(rule))
            {
                self.warn(
                    DuplicateDefinition,
                    token.span,
                    prose!("A lexer rule defines {} already.", Code(&token.text)),
                );
            }
        }
    }

    fn channels(&mut self) {
        let (file, whole) = (self.file, self.whole);
        if let Some(section) =
            file.sections.iter().find(|section| section.text == "channels" && file.kind != GrammarKind::Lexer)
        {
            self.say(MisplacedElement, section.span, prose!("Only a lexer grammar can have channels of its own."));
        }
        for channel in &file.channels {
            let taken = match channel.text.as_str() {
                name if whole.tokens.contains(name) => "a token",
                name if RESERVED.contains(&name) => "a constant of every lexer",
                name if file.modes.iter().any(|mode| mode.text == name) => "a mode",
                _ => continue,
            };
            self.say(
                NameClash,
                channel.span,
                prose!("{} is {taken}, so no channel can have that name.", Code(&channel.text)),
            );
        }
    }
}
