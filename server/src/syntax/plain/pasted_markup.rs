//! What pasting from slides, papers and web pages leaves around the rules.

use super::literals::angle_name;
use super::token::{Kind, Operator};
use crate::base::text::is_blank;
use crate::syntax::names::is_prime;

/// Most lines start with a name, and of the letters only those of a `label` can start debris.
pub fn may_start_with(byte: u8) -> bool {
    !byte.is_ascii_alphabetic() || b"GPR".contains(&byte)
}

/// A Markdown fence, or a line of LaTeX that only sets up the page.
pub fn is_markup_line(line: &str) -> bool {
    ["```", "~~~", "\\begin{", "\\end{"].iter().any(|opener| line.starts_with(opener))
        || matches!(line.trim_end(), "\\[" | "\\]" | "$$")
}

/// The length of the number, bullet or label before the rule or bar that this line holds.
pub fn line_prefix(line: &str) -> Option<usize> {
    let behind_number = |text| {
        let behind = str::trim_start_matches(text, |c: char| c.is_ascii_digit());
        (behind.len() < text.len()).then(|| behind.trim_start_matches(|c: char| c.is_ascii_lowercase()))
    };
    let (behind, is_punctuated) = match line.chars().next()? {
        '(' => (behind_number(&line[1..])?.strip_prefix(')')?, true),
        '[' => (behind_number(&line[1..])?.strip_prefix(']')?, true),
        '0'..='9' => {
            let behind = line.trim_start_matches(|c: char| c.is_ascii_digit());
            behind.strip_prefix(['.', ')', ':']).map_or((behind, false), |behind| (behind, true))
        }
        bullet @ ('-' | '*' | '•' | '◦' | '▪' | '·' | '–') => (&line[bullet.len_utf8()..], false),
        'G' | 'P' | 'R' | '{' => return label(line),
        _ => return None,
    };
    let rest = behind.trim_start_matches(is_blank);
    let is_prefix = match operator_after_name(rest) {
        Some(operator) => is_punctuated || (operator.is_strong() && rest.len() < behind.len()),
        None => is_punctuated && rest.starts_with('|'),
    };
    is_prefix.then_some(line.len() - behind.len())
}

/// `P = {` or `Grammar:` before the first rule on its line.
fn label(line: &str) -> Option<usize> {
    let named = ["Grammar", "Productions", "Rules", "G", "P", "R"].iter().find_map(|label| line.strip_prefix(label));
    let behind = match named {
        Some(behind) => behind.trim_start_matches(is_blank).strip_prefix([':', '='])?.trim_start_matches(is_blank),
        None => line,
    };
    let rest = behind.strip_prefix('{').unwrap_or(behind).trim_start_matches(is_blank);
    let is_rule = rest.starts_with(char::is_uppercase) && operator_after_name(rest).is_some_and(Operator::is_strong);
    (is_rule && rest.len() < line.len()).then_some(line.len() - rest.len())
}

pub fn operator_after_name(text: &str) -> Option<Operator> {
    let word = || text.split(|c: char| !c.is_alphanumeric() && c != '_' && !is_prime(c)).next().map(str::len);
    let mut length = angle_name(text).map(|(length, _)| length).or_else(word).filter(|&length| length > 0)?;
    while let Some(more) = text[length..].strip_prefix('-').filter(|more| more.starts_with(char::is_alphanumeric)) {
        length = text.len() - more.trim_start_matches(char::is_alphanumeric).len();
    }
    let behind = text[length..].trim_start_matches(|c| is_blank(c) || c == '&');
    match latex_command(behind) {
        Some((_, Latex::Token(Kind::Operator(operator)))) => Some(operator),
        _ => Operator::at_start_of(behind).map(|(operator, _)| operator),
    }
}

/// A production's number at the end of its line, or one of the W3C's `[WFC: …]` remarks.
pub fn line_suffix(ahead: &str) -> Option<usize> {
    if ["[WFC:", "[VC:", "[ wfc:", "[ vc:"].iter().any(|opener| ahead.starts_with(opener)) {
        return ahead.find(']').map(|end| end + 1);
    }
    let number = ahead.trim_end().strip_prefix('(')?.strip_suffix(')')?;
    (!number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit())).then_some(number.len() + 2)
}

pub enum Latex<'a> {
    Token(Kind),
    Named(Kind, &'a str),
    /// Spacing, or a row's end.
    Nothing,
    /// `\{` is the terminal `{`.
    Escaped,
}

/// The command that starts `ahead`, and its length.
pub fn latex_command(ahead: &str) -> Option<(usize, Latex<'_>)> {
    let named = ahead.strip_prefix('\\')?;
    let behind = named.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let length = ahead.len() - behind.len();
    let meaning = match &ahead[1..length] {
        "to" | "rightarrow" | "Rightarrow" | "longrightarrow" => Latex::Token(Kind::Operator(Operator::Arrow)),
        "Coloneqq" => Latex::Token(Kind::Operator(Operator::Defines)),
        "mid" | "vert" => Latex::Token(Kind::Bar),
        "epsilon" | "varepsilon" | "lambda" => Latex::Token(Kind::Empty),
        "quad" | "qquad" | "left" | "right" => Latex::Nothing,
        "langle" => {
            let (name, _) = behind.split_once("\\rangle")?;
            let bare = name.split_once('{').map_or(name, |(_, inside)| inside).trim_matches([' ', '}']);
            return Some((length + name.len() + "\\rangle".len(), Latex::Named(Kind::Angle, bare)));
        }
        "" if behind.starts_with(['\\', ',', ';', ' ', '!']) => return Some((2, Latex::Nothing)),
        "" if behind.starts_with(['{', '}', '#', '%', '&', '_', '$']) => return Some((2, Latex::Escaped)),
        font if font.starts_with("math") || font.starts_with("text") => {
            let (word, _) = behind.strip_prefix('{')?.split_once('}').filter(|(word, _)| !word.trim().is_empty())?;
            return Some((length + word.len() + 2, Latex::Named(Kind::Word, word.trim())));
        }
        _ => return None,
    };
    Some((length, meaning))
}

/// Only in such a file are `&`, `$` and `\\` layout and not terminals.
pub fn has_latex_arrow(text: &str) -> bool {
    memchr::memchr_iter(b'\\', text.as_bytes()).any(|at| {
        let ahead = crate::base::text::window(text, at, 20);
        matches!(latex_command(ahead), Some((_, Latex::Token(Kind::Operator(_)))))
    })
}
