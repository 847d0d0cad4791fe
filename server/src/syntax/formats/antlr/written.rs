//! One ANTLR file as it is written.

use super::is_token_name;
use crate::base::prose::Prose;
use crate::base::text::Span;
use crate::syntax::{Note, Pattern, Repeat};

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
    pub name: Word,
    pub imports: Vec<Word>,
    /// `tokenVocab`.
    pub vocabulary: Option<Word>,
    pub ignores_case: bool,
    /// `tokens { … }`.
    pub declared_tokens: Vec<Word>,
    pub rules: Vec<Rule>,
    pub modes: Vec<Word>,
    pub channels: Vec<Word>,
    /// The keywords `options`, `import`, `tokens` and `channels` above the rules.
    pub sections: Vec<Word>,
    pub options: Vec<Setting>,
    /// `@members` and their like, each with its code.
    pub actions: Vec<(Word, Span)>,
    /// All that stands in braces or brackets and is in the target's language.
    pub code: Vec<Span>,
    /// What ANTLR objects to in text that we could read all the same.
    pub faults: Vec<Note>,
    /// Its lexer has members or a superclass.
    pub has_lexer_class: bool,
    pub comments: Vec<Span>,
    /// Those outside the rules.
    pub errors: Vec<(Span, Prose)>,
    pub is_older_version: bool,
    pub is_too_deep: bool,
}

/// `key = value;`, with the value less its quotes.
pub struct Setting {
    pub key: Word,
    pub value: Word,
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
    pub options: Vec<Setting>,
    /// The brackets behind its name, behind `returns`, and behind `locals`.
    pub variables: [Option<Span>; 3],
    /// The code outside its body.
    pub actions: Vec<Span>,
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
    /// Its actions and predicates.
    pub actions: Vec<Span>,
    /// `#Label`.
    pub label: Option<Word>,
    /// The angle brackets before its first element, as in `<assoc=right>`, without the brackets and spaces.
    pub options: Vec<Word>,
}

pub struct Element {
    pub span: Span,
    pub kind: Kind,
    pub label: Option<Box<Label>>,
    /// The brackets behind the name of a rule.
    pub arguments: Option<Span>,
}

/// `name=` or `name+=`.
pub struct Label {
    pub name: Word,
    pub is_list: bool,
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

impl Alternative {
    /// Calls `visit` on this alternative and then on all within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Alternative)) {
        visit(self);
        for element in &self.elements {
            element.walk(&mut |inner| {
                if let Kind::Group(ways, _) = &inner.kind {
                    ways.iter().for_each(&mut *visit)
                }
            });
        }
    }
}

impl Element {
    pub fn new(span: Span, kind: Kind) -> Self {
        Self { span, kind, label: None, arguments: None }
    }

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
