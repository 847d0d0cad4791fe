//! The table of symbols: each is a token or has a rule, and has each property once.

mod lacking;

use rustc_hash::FxHashMap;

use super::Checker;
use crate::base::codes::DiagnosticCode::*;
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::formats::yacc::{ArgumentKind, Declaration, Dialect};
use crate::syntax::{Note, literal_text};
use crate::tools::undefined::UndefinedNames;

#[derive(Clone, Copy, Default)]
pub struct Symbol {
    /// The declaration or the `%prec` that makes it a token.
    token: Option<Span>,
    /// Its place in `%token` or `%nterm`.
    declared: Option<Span>,
    is_declared_rule: bool,
    has_level: bool,
    head: Option<Span>,
    pub tag: Option<Span>,
    pub destructor: Option<Span>,
    printer: Option<Span>,
    number: Option<usize>,
    has_alias: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'t> {
    Written(&'t str),
    Character(char),
}

pub struct Symbols<'t> {
    text: &'t str,
    /// By name, literal or `<tag>`.
    table: FxHashMap<Key<'t>, Symbol>,
    aliases: FxHashMap<&'t str, Key<'t>>,
}

impl<'t> Symbols<'t> {
    fn key(&self, written: &'t str) -> Key<'t> {
        match written.as_bytes() {
            [b'\'', .., b'\''] => {
                literal_text(&written[1..written.len() - 1]).parse().map_or(Key::Written(written), Key::Character)
            }
            [b'"', ..] => self.aliases.get(written).copied().unwrap_or(Key::Written(written)),
            _ => Key::Written(written),
        }
    }

    pub fn named(&self, written: &'t str) -> Symbol {
        self.table.get(&self.key(written)).copied().unwrap_or_default()
    }

    pub fn at(&self, span: Span) -> Symbol {
        self.named(span.of(self.text))
    }

    fn entry(&mut self, span: Span) -> &mut Symbol {
        self.table.entry(self.key(span.of(self.text))).or_default()
    }
}

impl<'a> Checker<'a> {
    pub(super) fn symbols(&mut self) -> Symbols<'a> {
        let mut symbols = Symbols { text: self.text, table: FxHashMap::default(), aliases: FxHashMap::default() };
        if !self.is(Dialect::Goyacc) {
            self.tree.declared("token").for_each(|declaration| self.aliases(declaration, &mut symbols));
        }
        self.tree.declarations.iter().for_each(|declaration| self.declare(declaration, &mut symbols));
        for production in &self.tree.productions {
            symbols.entry(production.head).head.get_or_insert(production.head);
        }
        self.precedence_marks(&mut symbols);
        self.rules_for_tokens(&symbols);
        self.undefined(&symbols);
        self.starts(&symbols);
        if self.is(Dialect::Bison) {
            self.numbers(&symbols);
        }
        if !self.is(Dialect::Jison) {
            self.unused_declarations(&symbols);
        }
        symbols
    }

    fn is_token(&self, span: Span, symbols: &Symbols) -> bool {
        let written = span.of(self.text);
        let is_given =
            written == "error" || (self.is(Dialect::Bison) && matches!(written, "YYEOF" | "YYerror" | "YYUNDEF"));
        is_given || written.starts_with(['"', '\'']) || symbols.at(span).token.is_some()
    }

    fn aliases(&mut self, declaration: &Declaration, symbols: &mut Symbols<'a>) {
        let mut last_token = None;
        for argument in &declaration.arguments {
            let (span, written) = (argument.span, argument.span.of(self.text));
            match (argument.kind, last_token) {
                (ArgumentKind::Name | ArgumentKind::Character, _) => last_token = Some(span),
                (ArgumentKind::String | ArgumentKind::Translated, Some(token)) => {
                    if symbols.aliases.contains_key(written)
                        || std::mem::replace(&mut symbols.entry(token).has_alias, true)
                    {
                        self.say(
                            NoEffect,
                            span,
                            prose!(
                                "A token has one alias, and an alias one token. {} passes over this one.",
                                self.tool
                            ),
                        );
                    } else {
                        symbols.aliases.insert(written, symbols.key(token.of(self.text)));
                    }
                    last_token = None;
                }
                _ => {}
            }
        }
    }

    fn declare(&mut self, declaration: &Declaration, symbols: &mut Symbols<'a>) {
        let (name, mut tag, mut last) = (declaration.name.as_str(), None, None);
        let is_code = matches!(name, "destructor" | "printer");
        if !is_code && !declaration.is_level() && !matches!(name, "token" | "nterm" | "type") {
            return;
        }
        for argument in &declaration.arguments {
            let span = argument.span;
            match argument.kind {
                ArgumentKind::Tag if !is_code => tag = Some(span),
                ArgumentKind::Number(number) => {
                    let old = last.and_then(|last| symbols.entry(last).number.replace(number));
                    if old.is_some_and(|old| old != number) && self.is(Dialect::Bison) {
                        self.say(DuplicateDefinition, span, prose!("This token has another number already."));
                    }
                }
                ArgumentKind::String | ArgumentKind::Translated
                    if name == "token" && last.take().is_some() && !self.is(Dialect::Goyacc) => {}
                _ if argument.is_symbol() || argument.kind == ArgumentKind::Tag => {
                    last = Some(span);
                    self.give_properties(declaration, span, tag, symbols.entry(span));
                }
                _ => {}
            }
        }
    }

    fn give_properties(&mut self, declaration: &Declaration, span: Span, tag: Option<Span>, symbol: &mut Symbol) {
        let (text, name, written) = (self.text, declaration.name.as_str(), Code(span.of(self.text)));
        let again = |what: &str, first: Span| {
            let gone = if declaration.symbols().nth(1).is_none() { declaration.span() } else { span };
            Note::new(DuplicateDefinition, span, prose!("{written} {what} already."))
                .see_first(first)
                .cure_by_removing(text, gone)
        };
        let makes_token = name == "token" || declaration.is_level();
        if let Some(typed) = symbol.tag
            && makes_token
            && symbol.token.is_none()
            && self.is(Dialect::Goyacc)
        {
            let message = prose!("goyacc has taken {written} for a rule, since its {} comes first.", Code("%type"));
            self.notes.push(Note::new(NameClash, span, message).see_first(typed));
        }
        symbol.has_level |= declaration.is_level();
        symbol.is_declared_rule |= name == "nterm";
        if makes_token {
            symbol.token.get_or_insert(span);
        }
        let second_type =
            symbol.tag.zip(tag).filter(|(old, new)| self.is(Dialect::Bison) || old.of(text) != new.of(text));
        symbol.tag = symbol.tag.or(tag);
        let earlier = match name {
            "token" | "nterm" => symbol.declared.replace(span),
            "destructor" => symbol.destructor.replace(span),
            "printer" => symbol.printer.replace(span),
            _ => None,
        };
        let note = match (second_type, earlier) {
            (Some((first, _)), _) => again("has a type", first),
            (_, Some(first)) if matches!(name, "destructor" | "printer") => again(&format!("has a {name}"), first),
            (_, Some(first)) if self.is(Dialect::Bison) => again("is declared", first).warning(),
            _ => return,
        };
        self.notes.push(if self.is(Dialect::Byacc) { note.warning() } else { note });
    }

    fn precedence_marks(&mut self, symbols: &mut Symbols<'a>) {
        let marks =
            self.tree.productions.iter().flat_map(|production| &production.marks).filter(|mark| mark.name == "prec");
        let mut unknown = UndefinedNames::default();
        for span in marks.flat_map(Declaration::symbols) {
            let (symbol, written) = (symbols.at(span), span.of(self.text));
            if symbol.head.is_some() {
                let note = Note::new(
                    MisplacedElement,
                    span,
                    prose!("{} takes a token, and {} is a rule.", Code("%prec"), Code(written)),
                );
                self.notes.push(if matches!(self.dialect, Dialect::Bison | Dialect::Goyacc) {
                    note
                } else {
                    note.warning()
                });
            } else if symbol.declared.is_none()
                && !symbol.has_level
                && !written.starts_with(['"', '\''])
                && written != "error"
            {
                unknown.add(written, span);
                // To Bison this is a declaration.
                symbols.entry(span).token = self.is(Dialect::Bison).then_some(span);
            }
        }
        let ranked = self.tree.declarations.iter().filter(|line| line.is_level()).flat_map(Declaration::symbols);
        let notes = unknown.notes(ranked.map(|span| span.of(self.text)), |name| {
            prose!("{name} is not declared, so it gives no precedence.")
        });
        let is_refused = self.is(Dialect::Goyacc);
        self.notes
            .extend(notes.map(|(_, note)| if is_refused { note } else { Note { code: NoEffect, ..note.warning() } }));
    }

    fn rules_for_tokens(&mut self, symbols: &Symbols) {
        let heads = self
            .tree
            .productions
            .iter()
            .map(|production| production.head)
            .filter(|&head| symbols.at(head).head == Some(head));
        if self.is(Dialect::Jison) {
            const OF_EVERY_OBJECT: [&str; 7] = [
                "constructor",
                "hasOwnProperty",
                "isPrototypeOf",
                "propertyIsEnumerable",
                "toLocaleString",
                "toString",
                "valueOf",
            ];
            for head in heads.filter(|head| OF_EVERY_OBJECT.contains(&head.of(symbols.text))) {
                let message = prose!(
                    "Every object of JavaScript has {}, so Jison fails on a rule of that name.",
                    Code(head.of(self.text))
                );
                self.say(NameClash, head, message);
            }
            return;
        }
        let declared_rules =
            self.tree.declared("nterm").flat_map(Declaration::symbols).filter(|&name| symbols.at(name).head.is_none());
        for head in heads.chain(declared_rules) {
            if !self.is_token(head, symbols) {
                continue;
            }
            let mut note = Note::new(
                NameClash,
                head,
                prose!("{} is a token, so it cannot have a rule.", Code(head.of(self.text))),
            );
            if let Some(token) = symbols.at(head).token {
                let position = self.tree.declarations.partition_point(|line| line.keyword < token).saturating_sub(1);
                let alone =
                    self.tree.declarations.get(position).filter(|line| line.symbols().all(|other| other == token));
                let removal = note.clone().cure_by_removing(self.text, alone.map_or(token, Declaration::span)).cures;
                note = note
                    .see(token, prose!("This makes it a token."))
                    .cures(removal.into_iter().map(|(_, edits)| (prose!("Take it out of the tokens"), edits)));
            }
            self.notes.push(note);
        }
    }

    /// A character's number is its code.
    fn numbers(&mut self, symbols: &Symbols) {
        let declared = self
            .tree
            .declarations
            .iter()
            .filter(|line| line.name == "token" || line.is_level())
            .flat_map(Declaration::symbols);
        let parts = self.tree.productions.iter().flat_map(|production| &production.parts).map(|part| part.span);
        let mut owners = FxHashMap::default();
        for span in declared.chain(parts.filter(|part| part.of(self.text).starts_with('\''))) {
            let key = symbols.key(span.of(self.text));
            let number = if let Key::Character(c) = key { Some(c as usize) } else { symbols.at(span).number };
            let Some(number) = number else { continue };
            let (owner, place) = *owners.entry(number).or_insert((key, span));
            if owner != key {
                let message = prose!(
                    "{} has the number {number}, and so has {}.",
                    Code(span.of(self.text)),
                    Code(place.of(self.text))
                );
                self.notes.push(Note::new(DuplicateDefinition, span, message).see_first(place));
                owners.remove(&number);
            }
        }
    }
}
