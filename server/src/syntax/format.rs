//! Tells the tools' own formats from hand-written grammars, by the marks that only they use.

use super::Family;
use super::directives::keyword_at;
use super::foreign::{self, Tool};
use crate::base::text::{indentation, window};

pub enum Format {
    Plain,
    Yacc,
    Lezer,
    Binary,
    Foreign(&'static Tool),
}

pub fn find(text: &str, pinned: Option<Family>) -> Format {
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return Format::Binary;
    }
    match pinned {
        Some(Family::Yacc) => Format::Yacc,
        Some(Family::Lezer) => Format::Lezer,
        Some(_) => Format::Plain,
        None => match by_marked_lines(text) {
            Some(Format::Lezer) => Format::Lezer,
            Some(yacc) => foreign::yacc_dialect(text).map_or(yacc, Format::Foreign),
            // `plain` asks about the other tools, once it has seen that the text has marks that could be theirs.
            None => Format::Plain,
        },
    }
}

fn by_marked_lines(text: &str) -> Option<Format> {
    let mut marks = memchr::memchr2_iter(b'%', b'@', text.as_bytes()).filter(|&at| indentation(text, at).is_some());
    marks.find_map(|at| {
        let keyword = keyword_at(text, at);
        let opens_block = || window(text, at + 1 + keyword.len(), 200).contains('{');
        match (text.as_bytes()[at], keyword) {
            (b'%', "") if is_section_mark(text, at) => Some(Format::Yacc),
            (b'@', "top" | "tokens" | "precedence" | "skip") if opens_block() => Some(Format::Lezer),
            _ => None,
        }
    })
}

/// A `%%` that has its line to itself, comments aside.
fn is_section_mark(text: &str, at: usize) -> bool {
    let rest = window(text, at, 200).strip_prefix("%%").map(str::trim_start);
    rest.is_some_and(|rest| rest.is_empty() || ["/*", "//", "(*"].iter().any(|comment| rest.starts_with(comment)))
}
