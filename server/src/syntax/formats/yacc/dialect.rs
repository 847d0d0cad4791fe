//! Which tool a file with `%%` is for.

use rustc_hash::FxHashSet;

use crate::base::text::{indentation, window};
use crate::syntax::directives::keyword_at;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Bison,
    Byacc,
    Goyacc,
    Jison,
    /// A tool whose rules we do not know.
    Other(&'static str),
    /// The file only borrows the look.
    LookAlike,
}

impl Dialect {
    /// For the argument of `%tool`.
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Bison, Self::Byacc, Self::Goyacc, Self::Jison, Self::LookAlike];
        all.into_iter().find(|dialect| dialect.tool().unwrap_or("none").eq_ignore_ascii_case(name))
    }

    /// The name of the tool, if we can judge a file by its rules.
    pub fn tool(self) -> Option<&'static str> {
        match self {
            Self::Bison => Some("Bison"),
            Self::Byacc => Some("byacc"),
            Self::Goyacc => Some("goyacc"),
            Self::Jison => Some("Jison"),
            Self::Other(_) | Self::LookAlike => None,
        }
    }
}

pub fn is_yacc_file_name(name: &str) -> bool {
    const EXTENSIONS: [&str; 7] = ["y", "yy", "ypp", "yxx", "y++", "yacc", "jison"];
    name.rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.iter().any(|own| own.eq_ignore_ascii_case(extension)))
}

const BISONS_OWN: &str =
    "define defines empty glr-parser header language name-prefix nterm precedence printer require skeleton";
const GPPGS_OWN: &str = "namespace parsertype partial tokentype using valuetype YYSTYPE";

/// `None` for plain yacc, which several tools take.
pub fn by_marks(text: &str, file_name: Option<&str>) -> Option<Dialect> {
    let marks = memchr::memchr_iter(b'%', text.as_bytes()).filter(|&at| indentation(text, at).is_some());
    let keywords: FxHashSet<&str> = marks.clone().map(|at| keyword_at(text, at)).collect();
    let has_any = |wanted: &str| wanted.split(' ').any(|keyword| keywords.contains(keyword));
    let places = |piece: &'static str| memchr::memmem::find_iter(text.as_bytes(), piece);
    let has = |piece| places(piece).next().is_some();
    let lines_from =
        |piece| places(piece).filter(|&at| indentation(text, at).is_some()).map(|at| window(text, at, 200));
    let is_go_package =
        |line: &str| !line.contains(';') && line.split("//").next().unwrap_or(line).split_whitespace().count() == 2;
    // Only these have `%<` for `%left`, `%0` for `%token` and their like.
    let has_old_marks = || {
        marks
            .clone()
            .any(|at| text[at + 1..].starts_with(['<', '>', '0', '2']) && text[at + 2..].starts_with([' ', '\t']))
    };
    // `= { $$ = 1; }` is how the first yacc had an action.
    let old_actions = || {
        places("$$").filter(|&at| {
            text[..at].trim_end().strip_suffix('{').is_some_and(|before| before.trim_end().ends_with('='))
        })
    };
    let is_javascript = || has("yytext") || has("require(") || lines_from("var ").next().is_some();

    Some(
        if file_name.is_some_and(|name| name.ends_with(".jison")) || has_any("ebnf") || (has_any("lex") && has("/lex"))
        {
            Dialect::Jison
        } else if has_any("after-shift before-reduce") {
            Dialect::Other("Lrama")
        } else if has_any(BISONS_OWN) && !lines_from("func ").any(|line| line.contains('(')) {
            Dialect::Bison
        } else if lines_from("package ").any(is_go_package) {
            Dialect::Goyacc
        } else if has_any(GPPGS_OWN) {
            Dialect::Other("GPPG")
        } else if has("YYVALID") || lines_from("%type").any(|line| line.contains("(<")) {
            Dialect::Other("btyacc")
        } else if has_any("ident") || has_old_marks() || old_actions().nth(1).is_some() {
            Dialect::Byacc
        } else if has_any("options") || (!has_any("token union") && !has("#include") && is_javascript()) {
            Dialect::Jison
        } else {
            return None;
        },
    )
}
