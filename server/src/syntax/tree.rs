//! What a reader yields: the file's rules in flat arenas, by name.

use rustc_hash::FxHashMap;

use super::{
    Alphabet, CharacterSets, Conventions, Directive, DirectiveKind, Format, FormatTree, Lexicon, Literal, NameId,
    NameMatch, Names, Note, ParserHints, Profile,
};
use crate::base::codes::DiagnosticCode;
use crate::base::files::{FileId, LoadedFile, Location};
use crate::base::index::{Id, Run, id_type};
use crate::base::prose::Prose;
use crate::base::text::{Span, window};

id_type!(DefinitionId);
id_type!(AlternativeId);
id_type!(ItemId);
id_type!(GroupId);
id_type!(
    /// In file order.
    MarkerId
);

#[derive(Default)]
pub struct Syntax {
    pub conventions: Conventions,
    /// How many other readings of the text were tried before this one was taken.
    pub other_readings: usize,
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
    /// Rules that are used though no other rule names them, as those are that say what is skipped.
    pub implicitly_used: Vec<NameId>,
    /// The distinct expressions that the parser skips between tokens. They are groups outside any rule.
    pub skips: Vec<GroupId>,
    /// Names outside the rules' bodies, for references and renaming.
    pub mentions: Vec<Mention>,
    /// In file order.
    pub comments: Vec<Span>,
    pub directives: Vec<Directive>,
    /// A student's, below or among the rules.
    pub answers: Vec<super::SetAnswer>,
    pub tree: FormatTree,
    pub hints: ParserHints,
    pub lexicon: Lexicon,
    /// How the groups are written that stand for shorthand, such as `"abc"` for three characters or `~X` for all other tokens. By first alternative.
    pub shorthands: FxHashMap<AlternativeId, NameId>,
    pub character_sets: CharacterSets,
    pub loose_exceptions: Vec<LooseException>,
    /// The rules and tokens that other files define.
    pub elsewhere: FxHashMap<NameId, Location>,
    /// The other files that were read. A `FileId` counts them from 1.
    pub files: Vec<LoadedFile>,
    /// The grammars that it imports or takes its tokens from, found or not.
    pub imports: Vec<String>,
    pub notes: Vec<Note>,
    /// The file was not read at all; its one note says why.
    pub is_refused: bool,
}

/// An exception, `kept - taken`, that the rules do not hold as it is written.
pub struct LooseException {
    pub span: Span,
    pub kept: Span,
    /// The rules have all that is kept. Otherwise they have the right sentences, but in a form with conflicts of its own.
    pub is_ignored: bool,
}

/// One head with its body. A rule may have several.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: NameId,
    pub head: Span,
    /// From the head to the end of the body, or of the terminator.
    pub span: Span,
    pub alternatives: Run<AlternativeId>,
    pub terminator: Option<Span>,
    pub origin: Origin,
    /// Made of characters: it defines a terminal and has no sets.
    pub is_lexical: bool,
    /// Has a syntax error; the body is what could be saved.
    pub is_broken: bool,
    /// Holds what the items leave out, such as actions, and a rewrite would drop.
    pub is_annotated: bool,
    /// A document has the rule in another place too, and that one counts.
    pub is_restated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    /// One use of a template. Its spans are those of the template, and its name holds the arguments.
    Instance,
    /// It has no text in this file: it is imported, or the format or its reader supplies it. Its `span` is empty at the
    /// end of the file, and its other spans are empty at the place that brings it in.
    Borrowed,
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
    /// `!name` or `~name`, which is no symbol.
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

/// A part of each arena that holds all that stands at some offset.
pub struct Near<'a> {
    pub definitions: &'a [Definition],
    pub alternatives: Run<AlternativeId>,
    pub items: &'a [Item],
}

impl Syntax {
    /// A file that is not read, with the reason on its first line.
    pub fn refused(text: &str, code: DiagnosticCode, message: Prose) -> Self {
        let span = Span::new(0, window(text, 0, 80).len());
        Self { notes: vec![Note::new(code, span, message)], is_refused: true, ..Self::default() }
    }

    pub fn format(&self) -> Format {
        self.conventions.format
    }

    /// Whether the terminals are ranges of characters, and not tokens.
    pub fn is_over_characters(&self) -> bool {
        self.profile().alphabet == Alphabet::Characters
    }

    pub fn profile(&self) -> &'static Profile {
        self.conventions.profile
    }

    /// For a refused file whose format is known.
    pub fn written_in(self, conventions: Conventions) -> Self {
        Self { tree: FormatTree::empty(conventions.format), conventions, ..self }
    }

    pub fn note(&mut self, code: DiagnosticCode, span: Span, message: Prose) {
        self.notes.push(Note::new(code, span, message));
    }

    /// Whether some text could not be read. A mistake in a file that was read whole has another code.
    pub fn has_syntax_errors(&self) -> bool {
        self.is_refused || self.notes.iter().any(|note| note.code == DiagnosticCode::Syntax)
    }

    /// Finds the name of a rule as a user may type it.
    pub fn find_rule_name(&self, spelling: &str) -> Option<NameId> {
        if self.profile().names == NameMatch::AnyCase
            && let Some(rule) =
                self.definitions.iter().find(|rule| self.names.get(rule.name).eq_ignore_ascii_case(spelling))
        {
            return Some(rule.name);
        }
        self.names.find_spelt(spelling)
    }

    /// `None` for the file's own id.
    pub fn file(&self, file: FileId) -> Option<&LoadedFile> {
        self.files.get(file.index().checked_sub(1)?)
    }

    /// The other file that defines the name.
    pub fn file_defining(&self, name: NameId) -> Option<&LoadedFile> {
        self.file(self.elsewhere.get(&name)?.file)
    }

    /// The literals that are other names for the rules of a lexer, as `'+'` is after `PLUS : '+' ;`.
    pub fn token_aliases(&self) -> &[Literal] {
        if self.profile().has_lexer_rules { &self.lexicon.literals } else { &[] }
    }

    /// Without the borrowed ones.
    pub fn own_definitions(&self) -> &[Definition] {
        &self.definitions
            [..self.definitions.iter().rposition(|rule| rule.origin != Origin::Borrowed).map_or(0, |last| last + 1)]
    }

    pub fn items_of(&self, alternative: &Alternative) -> &[Item] {
        alternative.items.of(&self.items)
    }

    pub fn alternatives_of(&self, definition: &Definition) -> &[Alternative] {
        definition.alternatives.of(&self.alternatives)
    }

    pub fn definition_at(&self, offset: usize) -> Option<&Definition> {
        let is_started =
            |definition: &Definition| definition.span.start() <= offset && definition.origin != Origin::Borrowed;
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
        if self.profile().generates_rules {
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

    /// Whether it is a directive of ours that names this start, and not a declaration of the file's tool.
    pub fn is_directed_start(&self, start: &Mention) -> bool {
        self.arguments(DirectiveKind::Start).any(|argument| argument.span == start.span)
    }

    /// The arguments of all directives of one kind.
    pub fn arguments(&self, kind: DirectiveKind) -> impl Iterator<Item = Mention> {
        let directives = self.directives.iter().filter(move |directive| directive.kind == kind);
        directives.flat_map(|directive| directive.arguments.iter().copied())
    }
}
