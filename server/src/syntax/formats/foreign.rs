//! The formats of other tools, known by their marks. Most are named and not read, since read as BNF their labels,
//! actions and operators would give wrong sets.

use std::sync::LazyLock;

use regex_automata::meta::Regex;
use regex_automata::util::syntax::Config;
use regex_automata::{Input, MatchKind, PatternID, PatternSet};

use crate::base::prose::{Code, Prose, prose};
use crate::syntax::Format;

pub struct ForeignFormat {
    name: &'static str,
    /// Each entry is enough to know the format by. It lists regular expressions that must all match, or, behind a
    /// `¬`, must not. `^` and `$` are the ends of a line, `␣` is a space or a tab, and `⋯` is the start of a line
    /// up to any place outside its strings and before its `;`.
    marks: &'static [&'static [&'static str]],
}

const fn tool(name: &'static str, marks: &'static [&'static [&'static str]]) -> ForeignFormat {
    ForeignFormat { name, marks }
}

const LEADING_BAR: &str = r"^␣*\w+␣*:\s*\|";
const EQUALS_RULE: &str = r"^␣*[A-Za-z][\w-]+␣+=\s";
const SHORT_EQUALS_RULE: &str = r"^␣*[A-Za-z][\w-]*␣*=";
const PREFIX_STAR: &str = r#"[ \t(\[]\*\d*[A-Za-z("\[]"#;

/// Formats that have yacc's `%%`. A file that the yacc reader would read right must match none.
#[rustfmt::skip]
const YACC_DIALECTS: &[ForeignFormat] = &[
    tool("ML-Yacc", &[&[r"^%term\b", r"^%nonterm\b", r"^%(pos|eop)\b"]]),
    tool("Menhir or ocamlyacc", &[
        &[r"^␣*%(inline|public)␣"],
        &[r"^%start␣*<"],
        &[r"^␣*\(\*\s"],
        &[r"^␣*(\w+␣*:)?␣*\|␣*(\w+;?␣+)*[a-z]\w*␣*=␣*\w+[ ;(][^;]*\{", r"¬\$\$"],
        &[LEADING_BAR, r"(^|%\{)␣*open␣+[A-Z]|^%(type|token)␣*<␣*([A-Z]\w*\.\w|unit\b|\w+␣list\b)"],
        &[LEADING_BAR, r"\{[^{}]*\$\d", r"¬\$\$|;\s*\}|#include"],
    ]),
    tool("Happy", &[&[r"^\w+␣*::␣*\{"], &[r"^%tokentype␣*\{", r"^␣*(--|\{-)"]]),
        tool("Lrama", &[&[r"^%rule␣[^:]*\("]]),
    tool("grmtools", &[&[r"^\w+␣*->␣*[\w(&].*:␣*$"]]),
];

/// Where two match, the first is named.
#[rustfmt::skip]
const OTHER_TOOLS: &[ForeignFormat] = &[
    tool("JSGF", &[&[r"^#JSGF"]]),
    tool("ANTLR 2 or 3", &[&[r"^␣*tree␣+grammar␣+\w+␣*;"], &[r"^␣*class␣+\w+␣+extends␣+(Parser|Lexer)␣*;"]]),
    tool("ANTLR", &[
        &[r"^␣*((parser|lexer)␣+)?grammar␣+[\w.]+␣*;"],
        &[r"^␣*fragment\s+[A-Z]\w*\s*:"],
        &[r"^[A-Z_]+␣*:.*->␣*(skip|channel\(\w+\))␣*;"],
    ]),
    tool("Xtext or Langium", &[&[r"^grammar␣+[\w.]+␣+(with|hidden)\b"], &[r"^grammar␣+\w+␣*$", r"^entry␣+\w+"]]),
    tool("LALRPOP", &[&[r"^grammar␣*(;|[(<].*;)"], &[r"^pub␣+\w+␣*:.*=", r"=>"]]),
    tool("JavaCC", &[&[r"^␣*PARSER_BEGIN␣*\("], &[r"^␣*\w+␣+\w+␣*\(.*\)␣*(#\w+␣*)?:\s*\{", r"<␣*[A-Z_]+␣*[:>]"]]),
    tool("Coco/R", &[&[r"^␣*COMPILER␣+\w+", r"^␣*PRODUCTIONS\b"], &[r"^␣*PRODUCTIONS\b", r"\(\.\s.*\.\)"]]),
    tool("CUP", &[&[r"^␣*non␣?terminal␣[^;]*;", r"::="], &[r"\{:\s", r"[\s;]:\}", r"::="]]),
    tool("Lemon", &[
        &[r"^%(token_type|token_prefix|syntax_error|extra_argument|start_symbol|include␣*\{)"],
        &[r"^\w+\([A-Z]\w*\)␣*::=", r"\.␣*($|[{\[])"],
        &[r"^%(left|right|nonassoc|type)␣.*[.}]␣*$", r"::=.*\.␣*($|[{\[])"],
    ]),
    tool("Beaver", &[&[r"^␣*%(goal|terminals|typeof)\b"]]),
    tool("Grammatica", &[&[r"^␣*%(header|tokens|productions)%"]]),
    tool("SableCC", &[&[r"^␣*Productions␣*$", r"^␣*(Package␣+[\w.]+␣*;|Tokens␣*$)", r"␣=␣[^;]*;"]]),
    tool("tree-sitter", &[&[r"\bgrammar\((\w+,\s*)?\{", r"\$␣*=>"], &[r#""type":␣*"(SEQ|CHOICE|SYMBOL)""#]]),
    tool("pest", &[&[r"^␣*\w+␣*=␣*[_@$!]\{", r"¬^␣*\w+␣*=␣*[A-Za-z]"], &[r"^␣*\w+␣*=␣*\{[^}]*\s~\s"]]),
    tool("Lark", &[
        &[r"^␣*%(import|ignore|declare)␣", r"^␣*[?!]?\w+(\.\d+)?␣*:"],
        &[r"^␣*\?[a-z_]\w*␣*:␣"],
        &[r"^␣*start␣*:", r#"^␣*(\w+␣*:|\|).*["\w)]␣+->␣*[a-z_]\w*␣*$"#, r#"""#],
    ]),
    tool("pegen", &[
        &[r"^@(subheader|header|trailer|class)␣"],
        &[r"^\w+(\[.*\])?␣*\(memo\)␣*:"],
        &[r"^\w+\[[\w.*\[\], ]+\]␣*:", r"␣[a-z]\w*=[\w'(]"],
        &[r"^\w+:", r"'[,;.]'\.[\w(]", r"␣[!&][\w'(]"],
    ]),
    tool("nearley", &[&[r"^@(builtin|preprocessor|lexer)␣"], &[r"^\w+␣*->", r"\{%\s", r"\s%\}"]]),
    tool("Peggy", &[&[r#"^\w+(␣+"[^"]*")?\s*="#, r#"\s\w+:[\w("\[$]"#, r"\{\s*return\b"]]),
    tool("Ohm", &[&[r"^[A-Z]\w*(␣*<:␣*\w+)?␣*\{␣*$", r"^␣+\w+\s*(\(.*\)\s*)?=␣", r"^\}"]]),
    tool("TatSu", &[&[r"^@@\w+␣*::"]]),
    tool("GOLD", &[&[r#"^␣*"Start Symbol"␣*="#]]),
    tool("BNFC", &[&[r"^␣*[A-Z][A-Za-z]{2}\w*␣*\.␣+\[?[A-Z]\w*\]?␣*::=.*;"]]),
    tool("Grammar-Kit", &[&[r"^␣*parserClass␣*="]]),
    tool("Raku", &[&[r"^␣*(token|rule|regex)␣+TOP␣*\{"]]),
    tool("Treetop", &[&[r"^␣*grammar␣+\w+␣*$", r"^␣*rule␣+\w+", r"^␣*end␣*$"]]),
    tool("Racc", &[&[r"^class␣+[A-Z]", r"^␣*rule␣*$"]]),
    tool("Instaparse", &[&[r#"^␣*<?[\w-]+>?␣*(=|:)(.*␣)?#('[^']*[\[\\]|"[^"]*[\[\\])"#]]),
    tool("a PEG parser, with lookahead predicates", &[&[r"^␣*\w+␣*(<-|←)", r#"[ \t(][!&][\w'"(\[.]"#]]),
    tool("ABNF", &[
        &[r"^␣*[A-Za-z][\w-]+␣+=/␣"],
        &[r"\[Page \d+\]␣*$", r"\bABNF\b"],
        &[SHORT_EQUALS_RULE, r"[ \t(/\[=*\d]%(x[0-9A-Fa-f]{2}|d\d+|b[01]{4}|[si]\x22)", r"¬(->|::=).*%[xdb]"],
        &[SHORT_EQUALS_RULE, r#"⋯([ \t(\[=](\d*\*\d*|[1-9]\d*)("|(DIGIT|ALPHA|HEXDIG)\b)|␣\d{4,}[A-Za-z(]|␣=/␣)"#, r"¬⋯([|{,+?]|->|::=)"],
        &[EQUALS_RULE, r#"[ \t(\[](1\*\d*|\d+\*\d+)[A-Za-z("\[]"#],
        &[EQUALS_RULE, r"[ \t(\[]\d+(DIGIT|ALPHA|HEXDIG)\b"],
        &[EQUALS_RULE, PREFIX_STAR, r#""|\b(DIGIT|ALPHA|CRLF|SP|WSP)\b"#, r"¬\|␣"],
    ]),
];

impl ForeignFormat {
    /// The reader for its format, if there is one.
    pub fn format(&self) -> Option<Format> {
        Format::named(self.name)
    }

    pub fn refusal(&self) -> Prose {
        prose!(
            "This is a grammar for {}, whose format grammar-lsp does not read. If it is not, name its notation with {}.",
            self.name,
            Code("%notation")
        )
    }
}

pub fn yacc_dialect(text: &str) -> Option<&'static ForeignFormat> {
    static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(YACC_DIALECTS));
    FINDER.find(text)
}

pub fn other_tool(text: &str) -> Option<&'static ForeignFormat> {
    static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(OTHER_TOOLS));
    FINDER.find(text)
}

/// Looks for all the marks of a table in one pass.
struct Finder {
    tools: &'static [ForeignFormat],
    /// `None` if the table has a malformed expression, which the tests would show.
    all_marks: Option<Regex>,
}

impl Finder {
    fn new(tools: &'static [ForeignFormat]) -> Self {
        let marks = tools.iter().flat_map(|tool| tool.marks).flat_map(|together| together.iter());
        let spelt_out = |mark: &&str| {
            mark.trim_start_matches('¬')
                .replace('⋯', r#"^[^"';\n]*("[^"\n]*"[^"';\n]*)*"#)
                .replace('␣', r"[ \t]")
                .replace('←', "(?u:←)")
        };
        let all_marks = Regex::builder()
            .syntax(Config::new().multi_line(true).crlf(true).unicode(false).utf8(false))
            .configure(Regex::config().match_kind(MatchKind::All).utf8_empty(false).auto_prefilter(false))
            .build_many(&marks.map(spelt_out).collect::<Vec<_>>());
        Self { tools, all_marks: all_marks.ok() }
    }

    fn find(&self, text: &str) -> Option<&'static ForeignFormat> {
        /// A format shows within its first pages, and an edit must not pay for a search of the rest.
        const MOST_BYTES: usize = 32 << 10;
        let all_marks = self.all_marks.as_ref()?;
        let mut matched = PatternSet::new(all_marks.pattern_len());
        all_marks.which_overlapping_matches(&Input::new(text).range(..text.len().min(MOST_BYTES)), &mut matched);
        let mut ids = (0..).map(PatternID::must);
        let mut holds = |mark: &&str| ids.next().is_some_and(|id| matched.contains(id)) != mark.starts_with('¬');
        // `count` does not stop early, so every mark takes its id and `ids` stays in step with the table.
        let mut all_hold = |together: &&&[&str]| together.iter().filter(|mark| holds(mark)).count() == together.len();
        self.tools.iter().find(|tool| tool.marks.iter().filter(&mut all_hold).count() > 0)
    }
}
