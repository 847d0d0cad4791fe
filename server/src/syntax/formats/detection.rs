//! Tells the tools' own formats from hand-written grammars, by the marks that only they use.

use super::char_reader::CharReader;
use super::foreign::{self, ForeignFormat};
use crate::base::text::{indentation, window};
use crate::syntax::Format;
use crate::syntax::directives::keyword_at;

pub enum Detected {
    /// Which of the hand-written formats a text is in, their reader finds out.
    Format(Format),
    Binary,
    Foreign(&'static ForeignFormat),
}

pub fn find(text: &str, pinned: Option<Format>, file_name: Option<&str>) -> Detected {
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return Detected::Binary;
    }
    match pinned {
        Some(format) => Detected::Format(format),
        None if super::antlr::has_header(text) => Detected::Format(Format::Antlr),
        None => match by_marked_lines(text).or_else(|| lacks_section_mark(text, file_name).then_some(Format::Yacc)) {
            Some(Format::Yacc) => foreign::yacc_dialect(text).map_or(Detected::Format(Format::Yacc), Detected::Foreign),
            // `hand_written` asks about the other tools, once it has seen that the text has marks that could be theirs.
            None if has_only_rules_in_braces(text) => Detected::Format(Format::Lezer),
            marked => Detected::Format(marked.unwrap_or_default()),
        },
    }
}

/// A file that is named and written as yacc's is one, though its `%%` is lost. Lemon's have `::=`, and a course's arrows.
fn lacks_section_mark(text: &str, file_name: Option<&str>) -> bool {
    let is_head = |line: &str| {
        let behind = line.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        behind.len() < line.len() && (behind.trim().is_empty() || behind.trim_start().starts_with(':'))
    };
    file_name.is_some_and(super::yacc::is_yacc_file_name)
        && text.contains('%')
        && !text.contains("::=")
        && text.contains(':')
        && text.lines().any(is_head)
}

/// A Lezer file whose `@top` is lost or misspelt starts with `name {`, and has no rule with an operator.
fn has_only_rules_in_braces(text: &str) -> bool {
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | ' ' | '@');
    let mut chars = CharReader::new(text);
    let starts_so = chars.peek().is_some() && !chars.take_while(is_in_name).is_empty() && chars.rest().starts_with('{');
    let has_operator = |line: &str| {
        line.trim_start().trim_start_matches(|c| is_in_name(c) || "<>'".contains(c)).starts_with(['=', ':', '-', '→'])
    };
    starts_so && text.contains('"') && !text.contains(';') && !text.lines().any(has_operator)
}

fn by_marked_lines(text: &str) -> Option<Format> {
    let mut has_declaration = false;
    memchr::memchr2_iter(b'%', b'@', text.as_bytes()).find_map(|at| {
        // A comment may stand before the first declaration of a line.
        let starts_line = indentation(text, at).is_some() || text[..at].trim_end_matches([' ', '\t']).ends_with("*/");
        let keyword = if starts_line { keyword_at(text, at) } else { "" };
        match (text.as_bytes()[at], keyword) {
            (b'%', "") => is_section_mark(text, at, starts_line, has_declaration).then_some(Format::Yacc),
            (b'%', _) => {
                has_declaration = true;
                None
            }
            (_, "top" | "tokens" | "precedence" | "skip") => opens_block(text, at).then_some(Format::Lezer),
            (_, "external") => window(text, at, 200).contains(" from ").then_some(Format::Lezer),
            _ => None,
        }
    })
}

/// Whether a brace stands on this line, or starts the next.
fn opens_block(text: &str, at: usize) -> bool {
    let line = window(text, at, 200);
    line.contains('{') || text[at + line.len()..].trim_start().starts_with('{')
}

/// A `%%` that has its line to itself, comments aside, or has the first rule behind it. In LaTeX, `%% Note: …` is a
/// comment, so the second kind needs another sign of yacc.
fn is_section_mark(text: &str, at: usize, starts_line: bool, has_declaration: bool) -> bool {
    if !text[at..].starts_with("%%") {
        return false;
    }
    let rest = window(text, at + 2, 200).trim();
    let is_alone = rest.is_empty() || ["/*", "//", "(*"].iter().any(|comment| rest.starts_with(comment));
    let behind_name = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let has_rule = behind_name.len() < rest.len() && behind_name.trim_start().starts_with(':');
    (starts_line && is_alone) || (has_rule && (has_declaration || (starts_line && rest.ends_with(';'))))
}
