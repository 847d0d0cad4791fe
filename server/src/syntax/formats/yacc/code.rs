//! Passes over what a yacc file holds of another language: the prologue, actions, type tags and the epilogue.

use super::{Dialect, Reader, Target, ValueReference};
use crate::base::prose::{Code, prose};
use crate::base::text::{Span, line_end, next_line, window};
use crate::syntax::Note;

/// Steps through code, past its strings and comments.
pub struct CodeReader<'t> {
    text: &'t str,
    pub at: usize,
    dialect: Dialect,
    /// The first quote or comment that is never closed.
    pub unclosed: Option<Span>,
}

impl<'t> CodeReader<'t> {
    pub fn new(text: &'t str, at: usize, dialect: Dialect) -> Self {
        Self { text, at, dialect, unclosed: None }
    }

    /// Moves past the next byte that `is_wanted` and is in no string or comment, and returns it.
    pub fn next(&mut self, is_wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            self.at +=
                bytes[self.at..].iter().position(|&byte| is_wanted(byte) || matches!(byte, b'"' | b'\'' | b'/'))?;
            let (start, byte) = (self.at, bytes[self.at]);
            self.at += 1;
            match (byte, bytes.get(self.at)) {
                (b'"' | b'\'', _) => self.string(start),
                (b'/', Some(b'/')) => self.line_comment(),
                (b'/', Some(b'*')) => match self.text[start + 2..].find("*/") {
                    Some(length) => self.at = start + length + 4,
                    None => {
                        (self.at, self.unclosed) = (bytes.len(), self.unclosed.or(Some(Span::new(start, start + 2))))
                    }
                },
                (b'/', _) if self.dialect == Dialect::Jison => self.regular_expression(),
                (b'/', _) => {}
                _ => return Some(byte),
            }
        }
    }

    /// If the line does not close it, only the quote is passed, so that the braces behind it still count.
    fn string(&mut self, start: usize) {
        const LONGEST_CHARACTER: usize = 1_000;
        let (bytes, mut at) = (self.text.as_bytes(), self.at);
        // An unknown tool may be for a language with marks such as Rust's `'a`.
        if bytes[start] == b'\''
            && self.dialect.tool().is_none()
            && !self.text[at..].starts_with('\\')
            && self.text[at..].chars().nth(1) != Some('\'')
        {
            return;
        }
        while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != b'\n') {
            at += if byte != b'\\' { 1 } else { 2 + usize::from(bytes[at + 1..].starts_with(b"\r\n")) };
            if byte == bytes[start] {
                self.at = at;
                return;
            }
        }
        self.unclosed.get_or_insert(Span::new(start, start + 1));
        // To search a long line again from each of its quotes would take quadratic time.
        if at - start > LONGEST_CHARACTER {
            self.at = at.min(bytes.len());
        }
    }

    /// To Bison, as to C, a backslash carries it on to the next line.
    fn line_comment(&mut self) {
        self.at = line_end(self.text, self.at);
        while self.dialect == Dialect::Bison
            && self.at < self.text.len()
            && self.text[..self.at].trim_end_matches([' ', '\t']).ends_with('\\')
        {
            self.at = line_end(self.text, next_line(self.text, self.at));
        }
    }

    /// Jison takes `/[{"]/` for one if it holds a brace or a quote, and no space.
    fn regular_expression(&mut self) {
        let word = window(self.text, self.at, 200).split(' ').next().unwrap_or_default();
        if let Some(mark) = word.find(['/', '\'', '"', '{', '}']).filter(|&mark| !word[mark..].starts_with('/')) {
            self.at += word[mark..].find('/').map_or(0, |length| mark + length + 1);
        }
    }
}

impl<'t> Reader<'t, '_, '_> {
    fn code_reader(&self) -> CodeReader<'t> {
        CodeReader::new(self.chars.text, self.chars.at, self.tree.dialect)
    }

    fn report_unclosed(&mut self, code: &CodeReader) {
        if let Some(opener) = code.unclosed
            && self.tree.dialect != Dialect::Jison
        {
            let message = match opener.len() {
                1 => prose!("This quote is not closed within its line."),
                _ => prose!("This comment is never closed."),
            };
            self.fault(opener, message);
        }
    }

    /// Moves past the `%{ … %}` here.
    pub(super) fn prologue(&mut self) -> Span {
        let (text, start, mut code) = (self.chars.text, self.chars.at, self.code_reader());
        let end = if matches!(self.tree.dialect, Dialect::Goyacc | Dialect::Jison) {
            text[start..].find("%}").map(|length| start + length + 2)
        } else {
            std::iter::from_fn(|| code.next(|byte| byte == b'%').map(|_| code.at))
                .find(|&at| text[at..].starts_with('}'))
                .map(|at| at + 1)
        };
        self.report_unclosed(&code);
        // Where it should have ended: before the next declaration.
        self.chars.at =
            end.unwrap_or_else(|| text[start..].find("\n%").map_or(text.len(), |length| start + length + 1));
        if end.is_none() && code.unclosed.is_none_or(|opener| opener.len() == 1) {
            let note =
                Note::new(super::SYNTAX, Span::new(start, start + 2), prose!("This {} is never closed.", Code("%{")));
            self.tree.faults.push(note.cure(prose!("Close it with {}", Code("%}")), self.line_at(self.chars.at, "%}")));
            // Each further one would cost another pass over the file.
            if std::mem::replace(&mut self.has_unclosed_code, true) {
                self.chars.at = text.len();
            }
        }
        self.tree.code.push(self.chars.since(start));
        self.chars.since(start)
    }

    /// The other tools copy it unread.
    pub(super) fn epilogue(&mut self) {
        let mut code = self.code_reader();
        let rest = Span::new((self.chars.at + 2).min(self.chars.text.len()), self.chars.text.len());
        if self.tree.dialect == Dialect::Bison {
            code.next(|_| false);
            self.report_unclosed(&code);
        }
        self.tree.code.extend((!rest.of(self.chars.text).trim().is_empty()).then_some(rest));
    }

    /// Moves past the braces here, and adds to `references` what starts with `$` or `@` in them. If they are never
    /// closed, it moves past the first and returns `None`.
    pub(super) fn braced_code(&mut self, references: &mut Vec<ValueReference>) -> Option<Span> {
        let (text, start, mut code, mut depth) = (self.chars.text, self.chars.at, self.code_reader(), 0_isize);
        let is_bisons = self.tree.dialect == Dialect::Bison;
        while let Some(byte) = code.next(|byte| matches!(byte, b'{' | b'}' | b'$' | b'@' | b'%')) {
            match byte {
                b'{' => depth += 1,
                b'}' if depth > 1 => depth -= 1,
                b'}' => {
                    self.chars.at = code.at;
                    self.report_unclosed(&code);
                    self.tree.code.push(self.chars.since(start));
                    return Some(self.chars.since(start));
                }
                // C's other spellings of the braces.
                b'%' if is_bisons && text[..code.at].ends_with("<%") && !text[..code.at].ends_with("<<%") => depth += 1,
                b'%' => depth -= isize::from(is_bisons && text[code.at..].starts_with('>')),
                _ => {
                    let reference = reference_at(text, code.at - 1);
                    code.at = reference.span.end();
                    references.push(reference);
                }
            }
        }
        // Each further one would cost another pass over the file.
        self.chars.at = if std::mem::replace(&mut self.has_unclosed_code, true) { text.len() } else { start + 1 };
        None
    }

    /// Moves past the `[name]` here, if it closes within its line, and returns the name.
    pub(super) fn label(&mut self) -> Option<Span> {
        let (inside, _) = window(self.chars.text, self.chars.at, 200).strip_prefix('[')?.split_once(']')?;
        let (opener, name) = (self.chars.at, inside.trim());
        let start = opener + 1 + inside.len() - inside.trim_start().len();
        self.chars.at += inside.len() + 2;
        if matches!(self.tree.dialect, Dialect::Byacc | Dialect::Goyacc) {
            self.fault(self.chars.since(opener), prose!("{} has no names in brackets.", self.tool()));
        } else if name.is_empty() || name_length(name) < name.len() {
            self.fault(self.chars.since(opener), prose!("The brackets must hold one name."));
        }
        Some(Span::new(start, start + name.len()))
    }

    /// Moves past the `<type>` here. If it does not close within its line, only the `<` is passed.
    pub(super) fn tag(&mut self) -> Option<Span> {
        let (start, length) = (self.chars.at, tag_length(self.chars.text, self.chars.at));
        self.chars.at += length.unwrap_or(1);
        if length.is_none() && self.tree.dialect != Dialect::Jison {
            self.fault(self.chars.since(start), prose!("This {} is not closed within its line.", Code("<")));
        }
        let tag = length.map(|_| self.chars.since(start))?;
        let inside = self.chars.text[start + 1..tag.end() - 1].trim();
        // `<*>` and `<>` are for destructors.
        if self.tree.dialect == Dialect::Byacc
            && inside != "*"
            && !inside.chars().all(|c| c.is_ascii_alphanumeric() || "_.$".contains(c))
        {
            self.fault(tag, prose!("byacc takes only the name of a field of {} as a type.", Code("%union")));
        }
        Some(tag)
    }
}

/// A tag may hold other angle brackets, and arrows.
fn tag_length(text: &str, start: usize) -> Option<usize> {
    let (line, mut depth) = (window(text, start, 500), 0);
    let closer = line.char_indices().find(|&(at, c)| {
        depth += i32::from(c == '<') - i32::from(c == '>' && !line[..at].ends_with('-'));
        depth == 0
    });
    closer.map(|(at, _)| at + 1).filter(|&length| length > 1)
}

/// Of the name that the text starts with, as Bison has them.
pub fn name_length(text: &str) -> usize {
    let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_' || c == '.';
    if !text.starts_with(is_letter) {
        return 0;
    }
    text.find(|c: char| !is_letter(c) && !c.is_ascii_digit() && c != '-').unwrap_or(text.len())
}

/// `$$`, `@2`, `$<type>item` or `$[item.list]`.
fn reference_at(text: &str, start: usize) -> ValueReference {
    let is_location = text[start..].starts_with('@');
    let tag = (!is_location && text[start + 1..].starts_with('<')).then(|| tag_length(text, start + 1)).flatten();
    let at = start + 1 + tag.unwrap_or(0);
    let rest = window(text, at, 200);
    let digits = rest.strip_prefix('-').unwrap_or(rest);
    let number = &rest[..rest.len() - digits.trim_start_matches(|c: char| c.is_ascii_digit()).len()];
    let bracketed = rest.strip_prefix('[').map(|inside| &inside[..name_length(inside)]);
    let (target, end) = match bracketed {
        _ if rest.starts_with('$') => (Target::Result, at + 1),
        _ if number.ends_with(|c: char| c.is_ascii_digit()) => {
            (Target::Number(number.parse().unwrap_or(i64::MAX)), at + number.len())
        }
        Some(name) if !name.is_empty() && rest[1 + name.len()..].starts_with(']') => {
            (Target::Name(Span::new(at + 1, at + 1 + name.len())), at + name.len() + 2)
        }
        _ if name_length(rest) > 0 => {
            // Without brackets, a dot or a hyphen starts a field.
            let end = at + rest[..name_length(rest)].find(['.', '-']).unwrap_or(name_length(rest));
            (Target::Name(Span::new(at, end)), end)
        }
        _ => (Target::Nothing, start + 1),
    };
    ValueReference { span: Span::new(start, end), is_location, has_tag: tag.is_some(), target }
}

/// For an action that is not known by its braces.
pub fn references_in(text: &str, action: Span) -> Vec<ValueReference> {
    let mut code = CodeReader::new(&text[..action.end()], action.start(), Dialect::Jison);
    let next = || {
        code.next(|byte| matches!(byte, b'$' | b'@'))?;
        let reference = reference_at(&text[..action.end()], code.at - 1);
        code.at = reference.span.end();
        Some(reference)
    };
    std::iter::from_fn(next).collect()
}
