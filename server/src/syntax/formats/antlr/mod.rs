//! Reads an ANTLR 4 grammar. `declarations` and `bodies` make a `File` of one text, `imports` gathers the files that it
//! draws on, and then `tokens` gives the lexicon and `rules` the definitions. Embedded code is skipped.

mod bodies;
mod declarations;
mod imports;
pub(super) mod profile;
mod rules;
mod starts;
#[cfg(test)]
mod tests;
mod tokens;

use super::char_reader::CharReader;
use crate::base::codes::DiagnosticCode;
use crate::base::files::Folder;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::syntax::builder::Builder;
use crate::syntax::{Conventions, Format, Pattern, Repeat};

pub fn read(text: &str, folder: Option<&Folder>, builder: &mut Builder) {
    builder.syntax.conventions =
        Conventions { terminator: Some(b';'), quotes_terminals: true, ..Conventions::of(Format::Antlr) };
    let mut file = declarations::parse(text);
    if file.is_too_deep {
        return builder.refuse_nesting();
    } else if file.is_older_version {
        let message = prose!(
            "This is a grammar for ANTLR 2 or 3, with {} and its like. grammar-lsp reads ANTLR 4.",
            Code("output=AST")
        );
        return builder.refuse(DiagnosticCode::UnsupportedNotation, message);
    }
    builder.syntax.comments = std::mem::take(&mut file.comments);
    file.errors.drain(..).for_each(|(span, message)| builder.syntax.note(DiagnosticCode::Syntax, span, message));
    let sources = imports::gather(file, folder, &mut builder.syntax);
    let rules = imports::rules_in_force(&sources);
    let vocabulary = tokens::define(&sources, &rules, &mut builder.syntax);
    rules::define(&sources[0].file, &rules, &vocabulary, builder);
    starts::assume(&rules, &mut builder.syntax);
}

/// Whether the text opens with `grammar Name;` or its like.
pub fn has_header(text: &str) -> bool {
    let mut chars = CharReader::new(text);
    let mut word = || chars.peek().map_or("", |_| chars.take_while(is_name_char).of(text));
    let first = word();
    let has_keyword = (if matches!(first, "lexer" | "parser") { word() } else { first }) == "grammar";
    has_keyword && !word().is_empty() && chars.eat(";").is_some()
}

/// Whether no rule may have this name.
pub fn is_keyword(name: &str) -> bool {
    const KEYWORDS: &str = "import fragment lexer parser grammar protected public private returns locals throws catch \
                            finally mode EOF";
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\u{b7}'
}

pub(crate) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

#[derive(Clone, Default)]
struct Word {
    text: String,
    span: Span,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum GrammarKind {
    #[default]
    Combined,
    Lexer,
    Parser,
}

/// One parsed file. It owns its words, since an imported file's text is not kept.
#[derive(Default)]
struct File {
    kind: GrammarKind,
    name: String,
    imports: Vec<Word>,
    /// `tokenVocab`.
    vocabulary: Option<Word>,
    ignores_case: bool,
    /// `tokens { … }`.
    declared_tokens: Vec<Word>,
    rules: Vec<Rule>,
    /// Its lexer has members or a superclass.
    has_lexer_class: bool,
    comments: Vec<Span>,
    /// Those outside the rules.
    errors: Vec<(Span, Prose)>,
    is_older_version: bool,
    is_too_deep: bool,
}

#[derive(Default)]
struct Rule {
    head: Word,
    body: Vec<Alternative>,
    end: usize,
    terminator: Option<Span>,
    is_fragment: bool,
    mode: Option<String>,
    /// Its own `caseInsensitive`.
    ignores_case: Option<bool>,
    /// The rule has labels, code or options, which its alternatives do not record.
    is_annotated: bool,
    has_predicate: bool,
    labels: Vec<Word>,
    /// The `$name`s in its actions.
    references: Vec<Word>,
    has_action: bool,
    error: Option<(Span, Prose)>,
}

struct Alternative {
    /// The colon, parenthesis or bar before it.
    lead: Span,
    elements: Vec<Element>,
    /// What follows `->`, each with its argument.
    commands: Vec<(Word, Word)>,
}

struct Element {
    span: Span,
    kind: Kind,
}

enum Kind {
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
    fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Element)) {
        visit(self);
        match &self.kind {
            Kind::Not(inner) | Kind::Repeated { inner, .. } => inner.walk(visit),
            Kind::Group(inner, _) => inner.iter().flat_map(|way| &way.elements).for_each(|element| element.walk(visit)),
            _ => {}
        }
    }
}

impl Rule {
    fn is_lexical(&self) -> bool {
        is_token_name(&self.head.text)
    }

    fn elements(&self) -> Vec<&Element> {
        let mut all = Vec::new();
        self.body.iter().flat_map(|way| &way.elements).for_each(|element| element.walk(&mut |inner| all.push(inner)));
        all
    }

    fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.elements().into_iter().filter_map(|element| match &element.kind {
            Kind::Name(name) => Some((name.as_str(), element.span)),
            _ => None,
        })
    }
}
