//! One ANTLR file as it is written.

use super::is_token_name;
use crate::base::prose::Prose;
use crate::base::text::Span;
use crate::syntax::{Pattern, Repeat};

#[derive(Clone, Default)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum GrammarKind {
    #[default]
    Combined,
    Lexer,
    Parser,
}

/// One parsed file. It owns its words, so it needs no text beside it.
#[derive(Default)]
pub struct File {
    pub kind: GrammarKind,
    pub name: String,
    pub imports: Vec<Word>,
    /// `tokenVocab`.
    pub vocabulary: Option<Word>,
    pub ignores_case: bool,
    /// `tokens { … }`.
    pub declared_tokens: Vec<Word>,
    pub rules: Vec<Rule>,
    /// Its lexer has members or a superclass.
    pub has_lexer_class: bool,
    pub comments: Vec<Span>,
    /// Those outside the rules.
    pub errors: Vec<(Span, Prose)>,
    pub is_older_version: bool,
    pub is_too_deep: bool,
}

#[derive(Default)]
pub struct Rule {
    pub head: Word,
    pub body: Vec<Alternative>,
    pub end: usize,
    pub terminator: Option<Span>,
    pub is_fragment: bool,
    pub mode: Option<String>,
    /// Its own `caseInsensitive`.
    pub ignores_case: Option<bool>,
    /// The rule has labels, code or options, which its alternatives do not record.
    pub is_annotated: bool,
    pub has_predicate: bool,
    pub labels: Vec<Word>,
    /// The `$name`s in its actions.
    pub references: Vec<Word>,
    pub has_action: bool,
    /// The angle brackets anywhere else, where they belong to an element or a predicate.
    pub element_options: Vec<Word>,
    pub error: Option<(Span, Prose)>,
}

pub struct Alternative {
    /// The colon, parenthesis or bar before it.
    pub lead: Span,
    pub elements: Vec<Element>,
    /// What follows `->`, each with its argument.
    pub commands: Vec<(Word, Word)>,
    /// `#Label`.
    pub label: Option<Word>,
    /// The angle brackets before its first element, as in `<assoc=right>`, without the brackets and spaces.
    pub options: Vec<Word>,
}

pub struct Element {
    pub span: Span,
    pub kind: Kind,
}

pub enum Kind {
    Name(String),
    Literal(String),
    /// A range or a set, in a lexer rule.
    Characters(Pattern),
    Any,
    Not(Box<Element>),
    /// With the closing parenthesis.
    Group(Vec<Alternative>, Span),
    Repeated {
        inner: Box<Element>,
        repeat: Repeat,
        is_lazy: bool,
    },
}

impl Element {
    /// Calls `visit` on this element and then on all within it.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Element)) {
        visit(self);
        match &self.kind {
            Kind::Not(inner) | Kind::Repeated { inner, .. } => inner.walk(visit),
            Kind::Group(inner, _) => inner.iter().flat_map(|way| &way.elements).for_each(|element| element.walk(visit)),
            _ => {}
        }
    }
}

impl Rule {
    pub fn is_lexical(&self) -> bool {
        is_token_name(&self.head.text)
    }

    pub fn elements(&self) -> Vec<&Element> {
        let mut all = Vec::new();
        self.body.iter().flat_map(|way| &way.elements).for_each(|element| element.walk(&mut |inner| all.push(inner)));
        all
    }

    pub fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.elements().into_iter().filter_map(|element| match &element.kind {
            Kind::Name(name) => Some((name.as_str(), element.span)),
            _ => None,
        })
    }
}
