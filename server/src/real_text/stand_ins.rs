//! The usual spellings of the terminals that grammars leave to a lexer, known by their names.

use crate::syntax::Pattern;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Name,
    Number,
    String,
    Character,
    Truth,
    Other,
}

struct Class {
    sort: Sort,
    names: &'static str,
    /// These may be keywords too, as `int` is. They count where no surer name has their sort, or with `_LIT` behind.
    unsure_names: &'static str,
    regex: &'static str,
    example: &'static str,
}

const fn class(
    sort: Sort,
    names: &'static str,
    unsure_names: &'static str,
    regex: &'static str,
    example: &'static str,
) -> Class {
    Class { sort, names, unsure_names, regex, example }
}

#[rustfmt::skip]
const CLASSES: [Class; 12] = [
    class(Sort::Name, "id ident identifier name varname", "var variable word symbol", r"[\p{L}_][\p{L}0-9_]*", "x1"),
    class(Sort::Number, "num number numeral numeric", "", r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?", "3.14"),
    class(Sort::Number, "intnum inum iconst nat natural digits", "int integer i", "[0-9]+", "42"),
    class(Sort::Number, "floatnum realnum fnum fconst", "float real double decimal f", r"[0-9]+\.[0-9]+([eE][+-]?[0-9]+)?", "3.14"),
    class(Sort::Number, "", "literal constant", r#"[0-9]+(\.[0-9]+)?|"([^"\\\n]|\\.)*""#, "42"),
    class(Sort::String, "", "string str", r#""([^"\\\n]|\\.)*""#, "\"text\""),
    class(Sort::Character, "", "char character", r"'([^'\\\n]|\\.)'", "'c'"),
    class(Sort::Truth, "", "bool boolean", "true|false", "true"),
    class(Sort::Other, "digit", "", "[0-9]", "7"),
    class(Sort::Other, "letter alpha", "", "[a-zA-Z]", "x"),
    class(Sort::Other, "whitespace ws", "", r"[ \t\r\n]+", " "),
    class(Sort::Other, "newline nl eol", "", r"\r?\n", "\n"),
];

/// Each mark, and then its names.
const MARKS: &str = "+ plus add;- minus sub;* times star mul mult multiply asterisk;/ divide div slash;% percent mod;^ caret pow power;\
    ( lparen lpar lp leftparen openparen;) rparen rpar rp rightparen closeparen;{ lbrace lcurly leftbrace openbrace;\
    } rbrace rcurly rightbrace closebrace;[ lbracket lbrack leftbracket openbracket;] rbracket rbrack rightbracket closebracket;\
    , comma;: colon;. dot period;= assign equal equals;== eq eqeq;!= ne neq noteq;< lt less;> gt greater;<= le leq;>= ge geq;\
    -> arrow;? question;! bang";

pub struct StandIn {
    pub pattern: Pattern,
    pub example: String,
}

impl StandIn {
    pub fn is_class(&self) -> bool {
        !matches!(self.pattern, Pattern::Text(_))
    }
}

pub struct StandIns {
    /// The sorts that some terminal has for sure.
    taken: Vec<Sort>,
    /// Without such a terminal, a minus sign can only be part of a number.
    has_minus: bool,
}

/// The name in lower case, without its joiners and the usual affixes, and whether one of those says "literal".
fn stem(name: &str) -> (String, bool) {
    let lower = name.to_lowercase();
    let bare =
        ["t_", "tk_", "tok_", "token_", "kw_"].iter().find_map(|prefix| lower.strip_prefix(prefix)).unwrap_or(&lower);
    let word = bare.replace(['_', '-', ' '], "");
    let without = |suffixes: &[&str], word: &str| {
        suffixes.iter().find_map(|suffix| word.strip_suffix(suffix)).filter(|stem| !stem.is_empty()).map(String::from)
    };
    let word = without(&["token", "tok"], &word).unwrap_or(word);
    without(&["literal", "lit", "constant", "const", "value", "val"], &word).map_or((word, false), |stem| (stem, true))
}

/// With whether the name is sure to mean it.
fn class_named(name: &str) -> Option<(&'static Class, bool)> {
    let (stem, says_literal) = stem(name);
    let lists = |names: &str| names.split_whitespace().any(|known| known == stem);
    CLASSES.iter().find_map(|class| {
        let is_sure = lists(class.names) || (says_literal && lists(class.unsure_names));
        (is_sure || (lists(class.unsure_names) && stem.len() > 1)).then_some((class, is_sure))
    })
}

impl StandIns {
    /// From the names of all the terminals.
    pub fn new<'n>(names: impl Iterator<Item = &'n str> + Clone) -> Self {
        let mut taken: Vec<Sort> = Vec::new();
        for (class, _) in names.clone().filter_map(class_named).filter(|&(_, is_sure)| is_sure) {
            taken.extend((!taken.contains(&class.sort)).then_some(class.sort));
        }
        Self { taken, has_minus: names.clone().any(|name| name == "-" || mark_named(name) == Some("-")) }
    }

    pub fn of(&self, name: &str) -> Option<StandIn> {
        let is_meant = |&(class, is_sure): &(&Class, bool)| is_sure || !self.taken.contains(&class.sort);
        if let Some((class, _)) = class_named(name).filter(is_meant) {
            let sign = if class.sort == Sort::Number && !self.has_minus { "-?" } else { "" };
            return Some(StandIn {
                pattern: Pattern::Regex(format!("{sign}{}", class.regex)),
                example: class.example.into(),
            });
        }
        // `WHILE` and `T_WHILE` are the keyword.
        let word = name
            .rsplit_once('_')
            .filter(|(_, last)| stem(name).0.eq_ignore_ascii_case(last))
            .map_or(name, |(_, last)| last);
        let is_keyword = word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_uppercase());
        let text = mark_named(name).map(String::from).or_else(|| is_keyword.then(|| word.to_lowercase()))?;
        Some(StandIn { pattern: Pattern::Text(text.clone()), example: text })
    }
}

/// In lower case, `div` and `mod` are keywords of their own.
fn mark_named(name: &str) -> Option<&'static str> {
    let stem = Some(stem(name).0).filter(|stem| name.contains(char::is_uppercase) || stem.len() > 3)?;
    let mut marks = MARKS.split(';').chain(["; semi semicolon"]).filter_map(|entry| entry.split_once(' '));
    marks.find(|(_, names)| names.split(' ').any(|known| known == stem)).map(|(mark, _)| mark)
}

pub fn is_end_of_input(name: &str) -> bool {
    matches!(stem(name).0.as_str(), "eof" | "endoffile" | "endofinput" | "endmarker")
}
