//! The table of symbols: each is a token or has a rule, and has each property once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::base::codes::DiagnosticCode::*;
use crate::base::codes::Severity;
use crate::base::prose::{Code, count, list, prose};
use crate::base::text::{Edit, Span, newline, top};
use crate::syntax::formats::yacc::{ArgumentKind, Declaration, Dialect};
use crate::syntax::{DirectiveKind, Note, literal_text, nearest_name};
use crate::tools::undefined::UndefinedNames;

/// With no token declared, more undefined names than this have one cause, and one error.
const MOST_TOLD_APART: usize = 5;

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

    fn undefined(&mut self, symbols: &Symbols) {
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

    fn starts(&mut self, symbols: &Symbols) {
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

    /// A type or some code for what the grammar does not have.
    fn unused_declarations(&mut self, symbols: &Symbols) {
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
