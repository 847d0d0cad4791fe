//! The `$1` and `$name` in actions, and the types of the values that they stand for.

use rustc_hash::FxHashMap;

use super::Checker;
use super::symbols::Symbols;
use crate::base::codes::DiagnosticCode::{Discouraged, InvalidReference, ValueType};
use crate::base::prose::{Code, Prose, count, prose};
use crate::base::text::Span;
use crate::syntax::formats::yacc::{ArgumentKind, Dialect, Production, Target, ValueReference};
use crate::syntax::{Note, nearest_name};

/// The positions that each name can mean, in order. The head is at 0.
type Positions<'t> = FxHashMap<&'t str, Vec<usize>>;

/// An action, at its position from 1.
#[derive(Clone, Copy)]
struct Site<'p> {
    production: &'p Production,
    position: usize,
    is_final: bool,
}

struct Typing<'s> {
    symbols: &'s Symbols<'s>,
    /// The file's types, each once. With any, each value that is used needs one.
    tags: Vec<&'s str>,
    is_typed: bool,
    /// The first value without a type, in a file that had none until then.
    untyped: Option<Span>,
}

impl<'a> Checker<'a> {
    pub(super) fn values(&mut self, symbols: &Symbols<'a>) {
        const MOST_OFFERED_TYPES: usize = 6;
        let (text, tree) = (self.text, self.tree);
        let declared = tree.declarations.iter().filter(|line| !matches!(line.name.as_str(), "destructor" | "printer"));
        let mut tags = Vec::new();
        for tag in declared.flat_map(|line| &line.arguments).filter(|argument| argument.kind == ArgumentKind::Tag) {
            if tags.len() < MOST_OFFERED_TYPES && !tags.contains(&tag.span.of(text)) {
                tags.push(tag.span.of(text));
            }
        }
        let has_typed_action = || {
            tree.productions
                .iter()
                .flat_map(Production::values)
                .any(|part| part.action.as_ref().is_some_and(|action| action.tag.is_some()))
        };
        let is_typed = !tags.is_empty()
            || (self.is(Dialect::Bison) && (tree.declared("union").next().is_some() || has_typed_action()));
        let mut typing = Typing { symbols, tags, is_typed, untyped: None };
        let has_destructors = self.is(Dialect::Bison) && tree.declared("destructor").next().is_some();
        let mut is_used = Vec::new();
        for production in &tree.productions {
            let mut positions = None;
            is_used.clear();
            is_used.resize(production.parts.len() + 1, false);
            for (position, part) in (1..).zip(&production.parts) {
                let site = Site { production, position, is_final: position == production.parts.len() };
                for reference in part.action.iter().flat_map(|action| &action.references) {
                    let Some(meant) = self.resolve(site, reference, &mut positions) else { continue };
                    if !reference.is_location {
                        meant.into_iter().for_each(|meant| is_used[meant] = true);
                        self.check_type(site, reference, meant, &mut typing);
                    }
                }
            }
            self.default_action(production, symbols);
            if has_destructors {
                self.unused_values(production, &is_used, symbols);
            }
        }
    }

    /// The position of what is meant, which is `None` below the production. The outer `None` is for a mistake.
    fn resolve(
        &mut self,
        site: Site,
        reference: &ValueReference,
        positions: &mut Option<Positions<'a>>,
    ) -> Option<Option<usize>> {
        let (text, span, before) = (self.text, reference.span, site.position - 1);
        let written = Code(span.of(text));
        let note = match reference.target {
            _ if reference.is_location && self.is(Dialect::Goyacc) => return None,
            Target::Result | Target::Number(1..)
                if reference.is_location
                    && self.is(Dialect::Byacc)
                    && self.tree.declared("locations").next().is_none() =>
            {
                let note = Note::new(
                    InvalidReference,
                    span,
                    prose!("byacc takes {written} only with {}.", Code("%locations")),
                );
                note.cures(
                    self.tree
                        .add_declaration(text, "%locations")
                        .map(|edit| (prose!("Add {}", Code("%locations")), vec![edit])),
                )
            }
            Target::Result => return Some(Some(if site.is_final { 0 } else { site.position })),
            Target::Number(..=0) => return Some(None),
            Target::Number(number) if number as u64 <= before as u64 => return Some(Some(number as usize)),
            Target::Number(_) => {
                let note = Note::new(
                    InvalidReference,
                    span,
                    prose!("There is no {written}: the action has {} before it.", count(before, "symbol")),
                );
                let is_untyped = before == 0
                    || reference.has_tag
                    || reference.is_location
                    || self.tree.declared("type").chain(self.tree.declared("union")).next().is_none();
                if self.is(Dialect::Byacc) && is_untyped { note.warning() } else { note }
            }
            Target::Name(_) | Target::Nothing if self.is(Dialect::Byacc) && reference.is_location => return None,
            Target::Name(_) if self.is(Dialect::Byacc) => {
                Note::new(InvalidReference, span, prose!("byacc refers to values only by number.")).warning()
            }
            Target::Name(name) => {
                let positions = positions.get_or_insert_with(|| positions_in(site.production, text));
                let all = positions.get(name.of(text)).map_or(&[][..], Vec::as_slice);
                let is_visible = |position: &&usize| {
                    (site.is_final && !self.is(Dialect::Goyacc)) || (1..=site.position).contains(position)
                };
                let mut visible = all.iter().take(3).filter(is_visible);
                match (visible.next(), visible.next()) {
                    (Some(&only), None) => {
                        return Some(Some(if site.is_final && only == site.position { 0 } else { only }));
                    }
                    (Some(&first), Some(_)) if self.is(Dialect::Goyacc) => return Some(Some(first)),
                    (Some(_), Some(_)) => {
                        let message = prose!(
                            "{written} can mean more than one symbol. Use its number, or name it as in {}.",
                            Code(format!("{}[left]", name.of(text)))
                        );
                        Note::new(InvalidReference, span, message)
                    }
                    _ => {
                        let place = if site.is_final { "in this alternative" } else { "before this action" };
                        let note = Note::new(
                            InvalidReference,
                            name,
                            prose!("Nothing {place} goes by the name {}.", Code(name.of(text))),
                        );
                        let meant = nearest_name(name.of(text), positions.keys().copied().take(100));
                        meant.into_iter().fold(
                            Note { span: if name.is_empty() { span } else { name }, ..note },
                            Note::cure_by_writing,
                        )
                    }
                }
            }
            Target::Nothing if reference.has_tag && !self.is(Dialect::Bison) => {
                Note::new(InvalidReference, span, prose!("A number must follow the type of this {written}."))
            }
            Target::Nothing if self.is(Dialect::Bison) => {
                Note::new(InvalidReference, span, prose!("This {written} refers to nothing.")).warning()
            }
            Target::Nothing => return None,
        };
        self.notes.push(note);
        None
    }

    fn check_type(&mut self, site: Site, reference: &ValueReference, meant: Option<usize>, typing: &mut Typing) {
        let (text, span, written) = (self.text, reference.span, reference.span.of(self.text));
        if reference.has_tag {
            if let Some(untyped) = typing.untyped.take()
                && self.is(Dialect::Bison)
            {
                let note =
                    Note::new(ValueType, span, prose!("This value has a type, in a grammar that uses others without."));
                self.notes.push(note.see(untyped, prose!("This one has none.")));
            }
            typing.is_typed = true;
            return;
        }
        let part = meant.and_then(|meant| meant.checked_sub(1)).map(|index| &site.production.parts[index]);
        let symbol = match part {
            Some(part) => part.action.is_none().then_some(part.span),
            None => meant.map(|_| site.production.head),
        };
        // The other tools give the value of an action in the middle the type of the head.
        let is_own_value = (matches!(reference.target, Target::Result) && !self.is(Dialect::Bison))
            || (self.is(Dialect::Byacc) && part.is_some() && symbol.is_none());
        let symbol = if is_own_value { Some(site.production.head) } else { symbol };
        let tag = symbol.map_or_else(|| part?.action.as_ref()?.tag, |symbol| typing.symbols.at(symbol).tag);
        if tag.is_some() {
            return;
        } else if !typing.is_typed {
            typing.untyped.get_or_insert(span);
            return;
        }
        let Some(name) = symbol.map(|symbol| symbol.of(text)) else {
            let what = if meant.is_some() { "is the value of an action" } else { "lies outside the alternative" };
            let note = Note::new(
                ValueType,
                span,
                prose!(
                    "{} {what}, so its type must be written, as in {}.",
                    Code(written),
                    Code(format!("$<type>{}", &written[1..]))
                ),
            );
            return self.notes.push(
                typing.tags.iter().fold(note, |note, tag| note.cure_by_writing(&format!("${tag}{}", &written[1..]))),
            );
        };
        // A name that is not defined has its own error, and a symbol without a type has one for all its uses.
        if !self.said_of.insert(name) {
            return;
        }
        let declare = |tag: &&str| {
            let line = format!("%type {tag} {name}");
            Some((prose!("Add {}", Code(&line)), vec![self.tree.add_declaration(text, &line)?]))
        };
        let note = Note::new(
            ValueType,
            span,
            prose!("{} is the value of {}, which has no declared type.", Code(written), Code(name)),
        );
        self.notes.push(note.cures(Vec::from_iter(typing.tags.iter().filter_map(declare))));
    }

    /// Without an action, `$$ = $1`.
    fn default_action(&mut self, production: &Production, symbols: &Symbols) {
        let text = self.text;
        let Some(tag) = symbols.at(production.head).tag.map(|tag| tag.of(text)) else { return };
        let (head, first) = (Code(production.head.of(text)), production.parts.first());
        let message: Prose = match first
            .map(|first| first.action.as_ref().map_or_else(|| symbols.at(first.span).tag, |action| action.tag))
        {
            _ if production.final_action().is_some() => return,
            Some(Some(given)) if given.of(text) == tag => return,
            Some(given) => {
                let given = given.map_or(prose!("none"), |given| prose!("{}", Code(given.of(text))));
                prose!(
                    "With no action, {head} gets the value of the first symbol. It has the type {}, and that has {given}.",
                    Code(tag)
                )
            }
            None => prose!("{head} has the type {}, and this empty alternative gives it no value.", Code(tag)),
        };
        let note = Note::new(ValueType, production.place(), message);
        self.notes.push(if self.is(Dialect::Goyacc) { note } else { note.warning() });
    }

    /// A value with a destructor that no action takes would leak.
    fn unused_values(&mut self, production: &Production, is_used: &[bool], symbols: &Symbols) {
        let has_destructor = |span: Span| {
            let symbol = symbols.at(span);
            let by_tag = symbol.tag.and_then(|tag| symbols.at(tag).destructor);
            let by_default = symbols.named(if symbol.tag.is_some() { "<*>" } else { "<>" }).destructor;
            symbol.destructor.or(by_tag).is_some() || (by_default.is_some() && span.of(self.text) != "error")
        };
        let has_action = production.final_action().is_some();
        if has_action && !is_used[0] && has_destructor(production.head) {
            self.say(
                Discouraged,
                production.place(),
                prose!(
                    "{} has a destructor, and this action does not set {}.",
                    Code(production.head.of(self.text)),
                    Code("$$")
                ),
            );
        }
        for (position, part) in (1..).zip(production.values()) {
            if part.action.is_none() && !is_used[position] && (has_action || position > 1) && has_destructor(part.span)
            {
                self.say(
                    Discouraged,
                    part.span,
                    prose!("This value has a destructor, and no action uses it as {}.", Code(format!("${position}"))),
                );
            }
        }
    }
}

fn positions_in<'t>(production: &Production, text: &'t str) -> Positions<'t> {
    let names = production.parts.iter().map(|part| part.label.or(part.action.is_none().then_some(part.span)));
    let mut positions = Positions::default();
    for (position, name) in [production.head_label.or(Some(production.head))].into_iter().chain(names).enumerate() {
        name.into_iter().for_each(|name| positions.entry(name.of(text)).or_default().push(position));
    }
    positions
}
