//! Tells the tools' own formats from hand-written grammars, by the marks that only they use.

use super::Family;
use super::directives::keyword_at;
use crate::base::text::{indentation, window};

pub enum Format {
    Plain,
    Yacc,
    Lezer,
    Binary,
    Unsupported(&'static str),
}

pub fn find(text: &str, pinned: Option<Family>) -> Format {
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return Format::Binary;
    }
    match pinned {
        Some(Family::Yacc) => Format::Yacc,
        Some(Family::Lezer) => Format::Lezer,
        Some(_) => Format::Plain,
        None => by_marked_lines(text).or_else(|| by_headings(text)).unwrap_or(Format::Plain),
    }
}

fn by_marked_lines(text: &str) -> Option<Format> {
    let mut found = None;
    for at in memchr::memchr2_iter(b'%', b'@', text.as_bytes()).filter(|&at| indentation(text, at).is_some()) {
        let keyword = keyword_at(text, at);
        let behind = &text[at + 1 + keyword.len()..];
        let opens_block = || window(behind, 0, 200).contains('{');
        match (text.as_bytes()[at], keyword) {
            (b'%', "") if is_section_mark(text, at) => return Some(Format::Yacc),
            (b'@', "top" | "tokens" | "precedence" | "skip") if opens_block() => return Some(Format::Lezer),
            (b'%', "header" | "tokens" | "productions") if behind.starts_with('%') => {
                return Some(Format::Unsupported("Grammatica"));
            }
            // A `%%` further down would still make it a yacc dialect.
            (b'%', "goal" | "terminals" | "typeof") => found = Some(Format::Unsupported("Beaver")),
            _ => {}
        }
    }
    found
}

/// A `%%` that has its line to itself, comments aside.
fn is_section_mark(text: &str, at: usize) -> bool {
    let rest = window(text, at, 200).strip_prefix("%%").map(str::trim_start);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with("/*") || rest.starts_with("//"))
}

fn by_headings(text: &str) -> Option<Format> {
    let has_line = |word: &'static str, fits: fn(&str) -> bool| {
        memchr::memmem::find_iter(text.as_bytes(), word)
            .any(|at| indentation(text, at).is_some() && fits(window(text, at + word.len(), 200).trim()))
    };
    let is_declaration = |rest: &str| {
        let name = rest.strip_suffix(';').unwrap_or_default().trim_end();
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '.')
    };
    let has_sablecc_section = || has_line("Package ", is_declaration) || has_line("Tokens", str::is_empty);
    if has_line("Productions", str::is_empty) && has_sablecc_section() && text.contains(';') && text.contains(" = ") {
        return Some(Format::Unsupported("SableCC"));
    }
    let is_antlr_header = |at: usize| {
        let kind = ["parser ", "lexer "].into_iter().find(|kind| text[..at].ends_with(kind)).unwrap_or_default();
        indentation(text, at - kind.len()).is_some() && is_declaration(window(text, at + "grammar ".len(), 200).trim())
    };
    memchr::memmem::find_iter(text.as_bytes(), "grammar ").any(is_antlr_header).then_some(Format::Unsupported("ANTLR"))
}
