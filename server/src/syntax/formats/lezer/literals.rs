//! Lezer's strings and sets of characters. Their escapes are fewer than C's or JavaScript's: `\d` is the letter.

use crate::base::prose::{Code, Prose, prose};
use crate::syntax::Pattern;

/// Takes one character or escape. It may be half of a surrogate pair, and so no `char`.
fn take_code(rest: &mut &str) -> Option<u32> {
    let mut chars = rest.chars();
    let (first, second) = (chars.next()?, chars.next());
    let behind = chars.as_str();
    let hexadecimal = |digits: &str| if digits.starts_with('+') { None } else { u32::from_str_radix(digits, 16).ok() };
    let of_length = |length: usize| Some((hexadecimal(behind.get(..length)?)?, length));
    let in_braces = || {
        let length = behind.strip_prefix('{')?.bytes().take(9).position(|byte| byte == b'}')?;
        Some((hexadecimal(&behind[1..=length])?, length + 2))
    };
    let ('\\', Some(letter)) = (first, second) else {
        *rest = &rest[first.len_utf8()..];
        return Some(first.into());
    };
    let escape = match letter {
        'u' | 'U' => in_braces().or_else(|| of_length(4)),
        'x' | 'X' => of_length(2),
        'n' => Some((0x0a, 0)),
        't' => Some((0x09, 0)),
        'r' => Some((0x0d, 0)),
        'f' => Some((0x0c, 0)),
        '0' => Some((0, 0)),
        // The generator knows these in either case, and then takes each capital for a backspace.
        'b' | 'B' | 'N' | 'T' | 'R' | 'F' => Some((0x08, 0)),
        _ => None,
    };
    let (code, length) = escape.unwrap_or((letter.into(), 0));
    *rest = &behind[length..];
    Some(code)
}

/// What a string matches, given with its quotes.
pub fn string_value(written: &str) -> String {
    let mut rest = written.get(1..written.len().saturating_sub(1)).unwrap_or_default();
    if !rest.contains('\\') {
        return rest.into();
    }
    let mut units = Vec::new();
    while let Some(code) = take_code(&mut rest) {
        match char::from_u32(code) {
            Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
            None => units.push(u16::try_from(code).unwrap_or(0xfffd)),
        }
    }
    String::from_utf16_lossy(&units)
}

/// The ranges between the brackets of a set, each with both its ends.
fn ranges(mut rest: &str) -> Vec<(u32, u32)> {
    let mut ranges = Vec::new();
    while let Some(first) = take_code(&mut rest) {
        let to_last = rest.strip_prefix('-').filter(|behind| !behind.is_empty());
        rest = to_last.unwrap_or(rest);
        ranges.push((first, to_last.and_then(|_| take_code(&mut rest)).unwrap_or(first)));
    }
    ranges
}

/// Why the generator refuses the set, given with its brackets.
pub fn fault_of_set(written: &str) -> Option<Prose> {
    let shown = |code: u32| Code(char::from_u32(code).map_or_else(|| format!("\\u{{{code:x}}}"), String::from));
    let mut ranges = ranges(written.get(2..written.len() - 1)?);
    if let Some(&(first, last)) = ranges.iter().find(|(first, last)| first > last) {
        return Some(prose!(
            "The range from {} to {} runs backwards. A hyphen for its own sake goes last.",
            shown(first),
            shown(last)
        ));
    }
    ranges.sort_unstable();
    let twice = ranges.windows(2).find(|pair| pair[1].0 <= pair[0].1)?;
    Some(prose!("This set has {} twice.", shown(twice[1].0)))
}

/// For a set, `_`, or a class such as `@digit`.
pub fn characters(written: &str) -> Option<Pattern> {
    let set = |inside: &str| Pattern::of_ranges(ranges(inside));
    let behind = |sign: &str| written.strip_prefix(sign)?.strip_suffix(']').map(set);
    Some(match written.strip_prefix('@').or(written.strip_prefix("std.")).unwrap_or(written) {
        "_" if written == "_" => Pattern::any_character(),
        "asciiLetter" => set("a-zA-Z"),
        "asciiLowercase" => set("a-z"),
        "asciiUppercase" => set("A-Z"),
        "digit" => set("0-9"),
        "whitespace" => set(r"\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000"),
        "eof" => Pattern::end_of_input(),
        _ => behind("$[").or_else(|| behind("![").map(Pattern::not))?,
    })
}

pub const CLASSES: [&str; 6] = ["asciiLetter", "asciiLowercase", "asciiUppercase", "digit", "whitespace", "eof"];
