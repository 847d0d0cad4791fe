//! The names, literals and keywords of a yacc file. We read more than any tool takes, and note where its own would stop.

use super::code::name_length;
use super::{Dialect, Reader, SYNTAX};
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::syntax::literals::{LiteralKind, literal_text, literal_value};
use crate::syntax::{Mention, NameMatch, Note};

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_' || c == '.'
}

/// Whether the text of a literal is one character, or the escape of a control character.
pub fn is_one_character(text: &str) -> bool {
    text.chars().count() == 1
        || (text.starts_with('\\') && (text.len() == 2 || (text.len() == 4 && text.starts_with("\\x"))))
}

impl Dialect {
    pub fn takes_name(self, name: &str) -> bool {
        match self {
            Self::Bison => name_length(name) == name.len(),
            Self::Byacc => name.is_ascii() && !name.contains(['-', '\'']),
            Self::Goyacc => !name.contains(['-', '\'']),
            Self::Jison => name.is_ascii() && name.starts_with(char::is_alphabetic) && !name.contains(['.', '\'']),
            Self::Other(_) | Self::LookAlike => true,
        }
    }
}

impl Reader<'_, '_, '_> {
    pub(super) fn name(&mut self) -> Span {
        let start = self.chars.at;
        let has_dollars = matches!(self.tree.dialect, Dialect::Byacc | Dialect::Goyacc);
        self.chars.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '-') || (c == '$' && has_dollars));
        if self.chars.rest().starts_with('>') && self.chars.text[..self.chars.at].ends_with('-') {
            self.chars.at -= 1;
        }
        // Textbook names such as `E'` turn up in yacc-like files; `a'+'` is a name and a terminal.
        let primes = self.chars.rest().len() - self.chars.rest().trim_start_matches('\'').len();
        if primes > 0
            && self.chars.rest()[primes..].chars().next().is_none_or(|c| c.is_whitespace() || c == ':' || c == ';')
            && self.chars.rest()[primes..].chars().nth(1) != Some('\'')
        {
            self.chars.at += primes;
        }
        self.chars.since(start)
    }

    /// The symbol that a name or a literal stands for.
    pub(super) fn mention(&mut self, span: Span) -> Mention {
        let written = span.of(self.chars.text);
        if written.starts_with(['"', '\'']) {
            return self.literal(span);
        }
        let name = self.builder.syntax.names.intern(written);
        if !self.tree.dialect.takes_name(written) && self.odd_names.insert(name) {
            self.has_course_marks |= written.ends_with('\'');
            self.fault(span, prose!("{} does not take {} as a name.", self.tool(), Code(written)));
        }
        Mention { name, span }
    }

    fn literal(&mut self, span: Span) -> Mention {
        let written = span.of(self.chars.text);
        let inside = &written[1..written.len() - 1];
        let ignores_quotes = self.builder.syntax.profile().names == NameMatch::AnyQuotes;
        let (text, names) = (literal_text(inside), &mut self.builder.syntax.names);
        let name = if ignores_quotes {
            names.intern(&text)
        } else if written.starts_with('"') {
            // Bison compares strings as they are spelt.
            self.literals.intern(names, LiteralKind::String, inside, &text)
        } else if is_one_character(&text) {
            self.literals.intern(names, LiteralKind::Character, &text, &text)
        } else {
            // Bison refuses `'if'`. The tools that take it see no difference to `if`.
            names.intern(&text)
        };
        Mention { name, span }
    }

    /// The literal here, in a declaration.
    pub(super) fn quoted(&mut self) -> Option<Span> {
        match self.chars.delimited(*self.chars.rest().as_bytes().first()?) {
            Ok(span) => self.check_literal(span).then_some(span),
            Err(span) => {
                self.fault(span, prose!("This quote is never closed."));
                None
            }
        }
    }

    /// Says whether it can stand for a terminal at all.
    pub(super) fn check_literal(&mut self, span: Span) -> bool {
        let (written, dialect) = (span.of(self.chars.text), self.tree.dialect);
        let (inside, is_character) = (&written[1..written.len() - 1], written.starts_with('\''));
        let invalid = |message: Prose| Note::new(DiagnosticCode::InvalidLiteral, span, message);
        let value = literal_value(inside);
        let note = match (dialect, bad_escape(inside)) {
            (Dialect::Jison, _) => return true,
            (Dialect::Byacc, _) if written == "''" => {
                Note::new(DiagnosticCode::InvalidLiteral, span, prose!("These quotes hold no character.")).warning()
            }
            _ if written == "''" => Note::new(SYNTAX, span, prose!("These quotes hold no character.")),
            (Dialect::Byacc, Some(escape)) if !escape[1..].starts_with(['x', '4', '5', '6', '7']) => return true,
            (Dialect::Bison | Dialect::Byacc, Some(escape)) => {
                invalid(prose!("{} does not take the escape {}.", self.tool(), Code(escape)))
            }
            (Dialect::Goyacc, _) if value.chars().count() != 1 => invalid(prose!(
                "goyacc takes one character in quotes. A longer token needs a name, and can have no alias."
            )),
            (Dialect::Bison, _) if is_character && value.chars().count() > 1 => {
                self.has_course_marks = true;
                let note = invalid(prose!(
                    "{} takes one character in single quotes. A longer token needs a name, or double quotes.",
                    self.tool()
                ));
                if inside.contains('"') { note } else { note.cure_by_writing(&format!("\"{inside}\"")) }
            }
            (Dialect::Bison, _) if is_character && !inside.is_ascii() => {
                invalid(prose!("Bison takes one byte in single quotes, and this character has more."))
                    .cure_by_writing(&format!("\"{inside}\""))
            }
            _ => return true,
        };
        self.tree.faults.push(note);
        written != "''"
    }

    /// The `%` here and the word behind it, under its usual name.
    pub(super) fn keyword(&mut self) -> (String, Span) {
        let start = self.chars.bump().start();
        let is_short = self.tree.dialect == Dialect::Byacc && self.chars.rest().starts_with(['<', '>', '=']);
        let word = if is_short {
            self.chars.bump()
        } else {
            self.chars.take_while(|c| c.is_alphanumeric() || matches!(c, '-' | '_'))
        };
        let word = word.of(self.chars.text).replace('_', "-");
        let word = if self.tree.dialect == Dialect::Byacc { word.to_lowercase() } else { word };
        let name = match (word.as_str(), self.tree.dialect) {
            (_, Dialect::Jison) => &word,
            ("term", _) | ("0", Dialect::Byacc) => "token",
            ("binary", _) | ("2", Dialect::Byacc) => "nonassoc",
            ("<", _) => "left",
            (">", _) => "right",
            ("=", _) => "prec",
            ("struct", Dialect::Goyacc) => "union",
            _ => &word,
        };
        (name.into(), self.chars.since(start))
    }
}

/// The first escape that C does not have, or that stands for no byte from 1 to 255.
fn bad_escape(inside: &str) -> Option<&str> {
    let mut rest = inside;
    while let Some((_, behind)) = rest.split_once('\\') {
        let digits = |from: usize, radix: u32, most: usize| {
            let length = behind[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
            (
                from + length,
                u32::from_str_radix(&behind[from..from + length], radix).is_ok_and(|code| (1..256).contains(&code)),
            )
        };
        let (length, is_good) = match behind.chars().next()? {
            '0'..='7' => digits(0, 8, 3),
            'x' => digits(1, 16, usize::MAX),
            'u' => digits(1, 16, 4),
            'U' => digits(1, 16, 8),
            other => (other.len_utf8(), "abfnrtv\"'?\\".contains(other)),
        };
        if !is_good {
            return Some(&inside[inside.len() - behind.len() - 1..][..=length]);
        }
        rest = &behind[length..];
    }
    None
}
