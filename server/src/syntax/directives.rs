//! `%start`, `%token` and their like. They are read first, since they steer how the rest is read.

use super::names::{unwrapped, with_plain_primes};
use super::{Family, Mention, Names, NoteKind, Syntax};
use crate::base::prose::{Code, list, prose};
use crate::base::text::{Span, is_blank, is_line_break, line_end, window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveKind {
    Start,
    Notation,
    Epsilon,
    Token,
    Terminator,
    Comment,
    Allow,
    Check,
    Accept,
    Reject,
}

impl DirectiveKind {
    /// Each directive's name, and what it does.
    pub const ALL: [(Self, &'static str, &'static str); 10] = [
        (Self::Start, "start", "names the start rules"),
        (Self::Notation, "notation", "pins the notation"),
        (Self::Epsilon, "epsilon", "pins the spelling of the empty string"),
        (Self::Token, "token", "declares terminals"),
        (Self::Terminator, "terminator", "pins the mark that ends each rule"),
        (Self::Comment, "comment", "pins a mark as the start of a comment"),
        (Self::Allow, "allow", "accepts a diagnostic in the next rule"),
        (Self::Check, "check", "turns on LL(1) diagnostics in a yacc or Lezer file"),
        (Self::Accept, "accept", "gives a sentence that the grammar must accept"),
        (Self::Reject, "reject", "gives a sentence that the grammar must reject"),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|&(_, known, _)| known == name).map(|(kind, ..)| kind)
    }

    pub fn takes_sentence(self) -> bool {
        matches!(self, Self::Accept | Self::Reject)
    }
}

#[derive(Clone, Debug)]
pub struct Directive {
    pub kind: DirectiveKind,
    /// The `%` and the name.
    pub keyword: Span,
    /// All that follows the keyword.
    pub rest: Span,
    pub arguments: Vec<Mention>,
    pub in_comment: bool,
}

impl Directive {
    pub fn span(&self) -> Span {
        self.keyword.cover(self.rest)
    }
}

/// The name after the `%` at `at`.
pub fn keyword_at(text: &str, at: usize) -> &str {
    let ahead = window(text, at + 1, 40);
    ahead.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_').next().unwrap_or_default()
}

/// Finds the directives that start a line or a comment.
pub fn scan(text: &str, syntax: &mut Syntax) {
    let mut done = 0;
    for at in memchr::memchr_iter(b'%', text.as_bytes()) {
        let Some(kind) = DirectiveKind::named(keyword_at(text, at)).filter(|_| at >= done) else { continue };
        let before = text[..at].trim_end_matches(is_blank);
        let closer = match before.as_bytes() {
            [.., b'/', b'*'] => Some("*/"),
            [.., b'(', b'*'] => Some("*)"),
            [.., b'#'] | [.., b'/', b'/'] => Some("\n"),
            [.., last] if !is_line_break(*last) => continue,
            _ => None,
        };
        let keyword = Span::new(at, at + 1 + keyword_at(text, at).len());
        done = line_end(text, at);
        let mut rest = &text[keyword.end()..done];
        if let Some((inside, _)) = closer.and_then(|closer| rest.split_once(closer)) {
            rest = inside;
        }
        let start = keyword.end() + rest.len() - rest.trim_start_matches(is_blank).len();
        let rest = Span::new(start, keyword.end() + rest.trim_end_matches(is_blank).len());
        let arguments = if kind.takes_sentence() { Vec::new() } else { arguments(text, rest, kind, syntax) };
        let rest = arguments.last().map_or(rest, |last| Span::new(rest.start(), last.span.end()));
        syntax.directives.push(Directive { kind, keyword, rest, arguments, in_comment: closer.is_some() });
    }
}

fn arguments(text: &str, rest: Span, kind: DirectiveKind, syntax: &mut Syntax) -> Vec<Mention> {
    let takes_marks = !matches!(kind, DirectiveKind::Start | DirectiveKind::Allow | DirectiveKind::Notation);
    let mut found = Vec::new();
    let mut ahead = rest.of(text);
    while !ahead.is_empty() {
        let start = rest.end() - ahead.len();
        let wrapped = |open: char, close: char| {
            let inside = window(ahead.strip_prefix(open)?, 0, 200);
            let length = inside.find(close).filter(|&length| length > 0 && !inside.starts_with(is_blank))?;
            (open != '<' || inside.starts_with(char::is_alphabetic)).then_some(length + 2)
        };
        let length = (wrapped('<', '>').or_else(|| wrapped('"', '"')).or_else(|| wrapped('\'', '\'')))
            .unwrap_or_else(|| ahead.find(is_blank).unwrap_or(ahead.len()));
        let mut word = &ahead[..length];
        ahead = ahead[length..].trim_start_matches(is_blank);
        // A comment mark is an argument in `%token # //`, and starts a comment in `%token a # why`.
        let is_mark = ["#", "//", "/*", "(*"].contains(&word);
        let after_word = found.last().is_some_and(|last: &Mention| last.span.of(text).contains(char::is_alphanumeric));
        if is_mark && (!takes_marks || (after_word && ahead.starts_with(char::is_alphabetic))) {
            break;
        }
        if word.starts_with(char::is_alphanumeric) || !takes_marks {
            word = word.trim_end_matches([',', ';']);
        }
        if !word.is_empty() {
            let name = syntax.names.intern(&with_plain_primes(unwrapped(word)));
            found.push(Mention { name, span: Span::new(start, start + word.len()) });
        }
    }
    found
}

/// Makes `names` the syntax's own. So far only the directives' arguments have a name.
pub fn move_to(names: Names, syntax: &mut Syntax) {
    let old = std::mem::replace(&mut syntax.names, names);
    for argument in syntax.directives.iter_mut().flat_map(|directive| &mut directive.arguments) {
        argument.name = syntax.names.intern(old.get(argument.name));
    }
}

/// Records what the directives declare, and reports those that are malformed.
pub fn apply(syntax: &mut Syntax) {
    let directives = std::mem::take(&mut syntax.directives);
    for directive in &directives {
        let choices: &[&str] = match directive.kind {
            DirectiveKind::Notation => &Family::ALL.map(Family::name),
            DirectiveKind::Check => &["ll1"],
            DirectiveKind::Terminator => &[";", ".", ","],
            _ => &[],
        };
        let is_choice =
            |word: &str| choices.is_empty() || choices.iter().any(|choice| choice.eq_ignore_ascii_case(word));
        if let Some(wrong) = directive.arguments.iter().find(|argument| !is_choice(syntax.names.get(argument.name))) {
            let message =
                prose!("Expected {}, not {}.", list(choices.iter(), "or"), Code(syntax.names.get(wrong.name)));
            syntax.note(NoteKind::Error, wrong.span, message);
        } else if directive.arguments.is_empty() && !directive.kind.takes_sentence() {
            syntax.note(NoteKind::Error, directive.keyword, prose!("This directive needs an argument."));
        }
        match directive.kind {
            DirectiveKind::Start => syntax.starts.extend(&directive.arguments),
            DirectiveKind::Token => syntax.declared_tokens.extend(&directive.arguments),
            _ => continue,
        }
        syntax.mentions.extend(&directive.arguments);
    }
    syntax.directives = directives;
}
