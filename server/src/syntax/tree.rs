//! What a reader yields: the file's rules in flat arenas, by name.

use rustc_hash::FxHashMap;

use super::{Conventions, Directive, DirectiveKind, Format, Lexicon, MarkerId, NameId, Names, ParserHints, Traits};
use crate::base::index::{Run, id_type};
use crate::base::prose::Prose;
use crate::base::text::{Span, window};

id_type!(DefinitionId);
id_type!(AlternativeId);
id_type!(ItemId);
id_type!(GroupId);

#[derive(Default)]
pub struct Syntax {
    pub conventions: Conventions,
    pub names: Names,
    /// In file order.
    pub definitions: Vec<Definition>,
    pub alternatives: Vec<Alternative>,
    pub items: Vec<Item>,
    pub groups: Vec<Group>,
    /// Terminals that the file declares without a body that we read.
    pub declared_tokens: Vec<Mention>,
    /// The start rules that the file names.
    pub starts: Vec<Mention>,
    /// Rules that the file's tool uses by itself, as Lezer does those under `@skip`.
    pub implicitly_used: Vec<NameId>,
    /// Names outside the rules' bodies, for references and renaming.
    pub mentions: Vec<Mention>,
    /// In file order.
    pub comments: Vec<Span>,
    pub directives: Vec<Directive>,
    pub hints: ParserHints,
    pub lexicon: Lexicon,
    /// How the groups are written that stand for shorthand, such as ABNF's `"abc"` and ANTLR's `~X`. By first alternative.
    pub shorthands: FxHashMap<AlternativeId, NameId>,
    /// The rules and tokens that other files define.
    pub elsewhere: FxHashMap<NameId, Elsewhere>,
    /// The grammars that it imports or takes its tokens from, found or not.
    pub imports: Vec<String>,
    pub notes: Vec<Note>,
    /// The file was not read at all; its one note says why.
    pub is_refused: bool,
}

pub struct Elsewhere {
    /// In the same folder.
    pub file_name: String,
    pub head: Span,
}

/// One head with its body. A rule may have several.
///
/// A *borrowed* one has no text in this file: it is imported, or is a core rule of ABNF. Its `span` is empty at the end of
/// the file, and its other spans are empty at the place that brings it in.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: NameId,
    pub head: Span,
    /// From the head to the end of the body, or of the terminator.
    pub span: Span,
    pub alternatives: Run<AlternativeId>,
    pub terminator: Option<Span>,
    /// Made of characters: it defines a terminal and has no sets.
    pub is_lexical: bool,
    /// Has a syntax error; the body is what could be saved.
    pub is_broken: bool,
    /// Holds what the items leave out, such as yacc actions, and a rewrite would drop.
    pub is_annotated: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Alternative {
    /// The arrow, bar or opening bracket before it; empty where a line break stands for one.
    pub lead: Span,
    /// Empty, just after `lead`, when nothing is written.
    pub span: Span,
    pub items: Run<ItemId>,
}

impl Alternative {
    /// What to underline: something visible even when nothing is written.
    pub fn visible_span(&self) -> Span {
        if self.span.is_empty() { self.lead } else { self.span }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub span: Span,
    pub kind: ItemKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Symbol(NameId, Form),
    Group(GroupId),
    /// A written ε.
    Empty,
    /// A bare `$`.
    End,
    /// Lezer's `!name` or `~name`, which is no symbol.
    Marker(MarkerId),
}

/// How a symbol is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Bare,
    Angled,
    Quoted,
    /// A character class, range, regular expression or description.
    Pattern,
    /// One of the characters that a range such as `"a" … "f"` stands for. Its span is the whole range.
    InRange,
    /// One of the terminals that a shorthand stands for. Its span is the whole shorthand, which is no mention of it.
    Implied,
    /// A bare word that is a terminal, though a rule in angle brackets has the same name.
    Keyword,
    /// Made by a template, so the text at its span is not its name.
    Generated,
}

impl Form {
    pub fn may_name_rule(self) -> bool {
        !matches!(self, Self::Quoted | Self::Pattern | Self::InRange | Self::Implied | Self::Keyword)
    }
}

/// A bracketed or repeated subexpression. `x?` is a group of one alternative.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub alternatives: Run<AlternativeId>,
    pub repeat: Repeat,
    /// The closing bracket, the postfix operator, or both.
    pub closer: Span,
    pub(super) depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repeat {
    Once,
    Optional,
    Star,
    Plus,
}

impl Repeat {
    pub fn of_operator(mark: u8) -> Option<Self> {
        match mark {
            b'?' => Some(Self::Optional),
            b'*' => Some(Self::Star),
            b'+' => Some(Self::Plus),
            _ => None,
        }
    }

    pub fn operator(self) -> &'static str {
        match self {
            Self::Once => "",
            Self::Optional => "?",
            Self::Star => "*",
            Self::Plus => "+",
        }
    }

    pub fn may_skip(self) -> bool {
        matches!(self, Self::Optional | Self::Star)
    }

    pub fn loops(self) -> bool {
        matches!(self, Self::Star | Self::Plus)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub name: NameId,
    pub span: Span,
}

/// Something that the reader has to tell the user.
#[derive(Clone, Debug)]
pub struct Note {
    pub kind: NoteKind,
    pub span: Span,
    pub message: Prose,
    /// For a doubt: each way to read the file, with the one that was taken first.
    pub readings: Vec<Answer>,
}

/// One way to settle a doubt.
#[derive(Clone, Debug)]
pub struct Answer {
    /// A clause that can follow "if".
    pub meaning: Prose,
    /// What to add to the file.
    pub pin: Traits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    Error,
    Doubt,
    Ignored,
    Unsupported,
    Limit,
}

/// A part of each arena that holds all that stands at some offset.
pub struct Near<'a> {
    pub definitions: &'a [Definition],
    pub alternatives: Run<AlternativeId>,
    pub items: &'a [Item],
}

impl Note {
    pub fn new(kind: NoteKind, span: Span, message: Prose) -> Self {
        Self { kind, span, message, readings: Vec::new() }
    }
}

impl Syntax {
    /// A file that is not read, with the reason on its first line.
    pub fn refused(text: &str, kind: NoteKind, message: Prose) -> Self {
        let span = Span::new(0, window(text, 0, 80).len());
        Self { notes: vec![Note::new(kind, span, message)], is_refused: true, ..Self::default() }
    }

    pub fn format(&self) -> Format {
        self.conventions.format
    }

    pub fn note(&mut self, kind: NoteKind, span: Span, message: Prose) {
        self.notes.push(Note::new(kind, span, message));
    }

    pub fn has_syntax_errors(&self) -> bool {
        self.is_refused || self.notes.iter().any(|note| note.kind == NoteKind::Error)
    }

    /// Finds the name of a rule as a user may type it. In ABNF that is in any case.
    pub fn find_rule_name(&self, spelling: &str) -> Option<NameId> {
        let mut rules =
            self.definitions.iter().take_while(|_| self.conventions.format == Format::Abnf).map(|rule| rule.name);
        rules
            .find(|&name| self.names.get(name).eq_ignore_ascii_case(spelling))
            .or_else(|| self.names.find_spelt(spelling))
    }

    /// Without the borrowed ones.
    pub fn own_definitions(&self) -> &[Definition] {
        &self.definitions[..self.definitions.iter().rposition(|rule| !rule.span.is_empty()).map_or(0, |last| last + 1)]
    }

    pub fn items_of(&self, alternative: &Alternative) -> &[Item] {
        alternative.items.of(&self.items)
    }

    pub fn alternatives_of(&self, definition: &Definition) -> &[Alternative] {
        definition.alternatives.of(&self.alternatives)
    }

    pub fn definition_at(&self, offset: usize) -> Option<&Definition> {
        let is_started = |definition: &Definition| definition.span.start() <= offset && !definition.span.is_empty();
        let started = self.definitions.partition_point(is_started);
        self.definitions[..started].last().filter(|definition| definition.span.touches(offset))
    }

    /// The definition at the offset, if there is one, and all below.
    pub fn definitions_from(&self, offset: usize) -> &[Definition] {
        &self.definitions[self.definitions.partition_point(|definition| definition.span.end() < offset)..]
    }

    /// By binary search, since the arenas are filled rule by rule. Only templates and borrowed rules come out of turn.
    pub fn near(&self, offset: usize) -> Near<'_> {
        let Self { definitions, alternatives, items, .. } = self;
        if matches!(self.conventions.format, Format::Lezer | Format::Antlr | Format::Abnf) {
            return Near { definitions, alternatives: Run::new(0, alternatives.len()), items };
        }
        let from = self.definitions_from(offset);
        let definitions = &from[..from.partition_point(|rule| rule.span.start() <= offset)];
        let text = definitions.iter().map(|rule| rule.span).reduce(Span::cover).unwrap_or(Span::at(offset));
        let [first_alternative, end_alternative] = [text.start(), text.end() + 1]
            .map(|bound| alternatives.partition_point(|alternative| alternative.lead.start() < bound));
        let [first_item, end_item] =
            [text.start(), text.end() + 1].map(|bound| items.partition_point(|item| item.span.start() < bound));
        Near {
            definitions,
            alternatives: Run::new(first_alternative, end_alternative),
            items: &items[first_item..end_item],
        }
    }

    /// The comments that lie wholly within the span.
    pub fn comments_in(&self, span: Span) -> &[Span] {
        let from = &self.comments[self.comments.partition_point(|comment| comment.start() < span.start())..];
        &from[..from.partition_point(|comment| comment.end() <= span.end())]
    }

    /// Calls `visit` on every item in text order, a group before its contents.
    pub fn walk(&self, alternatives: Run<AlternativeId>, visit: &mut impl FnMut(&Item)) {
        for item in alternatives.of(&self.alternatives).iter().flat_map(|alternative| self.items_of(alternative)) {
            visit(item);
            if let ItemKind::Group(group) = item.kind {
                self.walk(self.groups[group].alternatives, visit);
            }
        }
    }

    /// The arguments of all directives of one kind.
    pub fn arguments(&self, kind: DirectiveKind) -> impl Iterator<Item = Mention> {
        let directives = self.directives.iter().filter(move |directive| directive.kind == kind);
        directives.flat_map(|directive| directive.arguments.iter().copied())
    }
}
