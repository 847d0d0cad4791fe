//! The escapes of literals, and the ranges of sets.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::base::codes::DiagnosticCode::{Discouraged, InvalidLiteral};
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::Note;
use crate::syntax::formats::antlr::written::{Element, Kind};

/// A character, or `None` for a class of Unicode, with its place.
type Member = (Option<u32>, Span);

/// `'\u{10FFFF}'`
const LONGEST_CHARACTER: usize = 12;

impl Checker<'_> {
    pub(super) fn characters(&mut self) {
        for rule in self.rules.clone() {
            let ignores_case = rule.ignores_case.unwrap_or(self.source.ignores_case);
            let mut ranges = FxHashMap::default();
            for element in rule.elements() {
                let (span, written) = (element.span, element.span.of(self.text));
                let range = match element.kind {
                    Kind::Literal(_) if rule.is_lexical() && written.len() <= LONGEST_CHARACTER => {
                        match self.members(span, "'").as_deref() {
                            Some(&[(Some(only), _)]) => Some((only, only)),
                            _ => None,
                        }
                    }
                    Kind::Literal(_) if written.contains('\\') => self.members(span, "'").and(None),
                    Kind::Characters(_) if written.starts_with('[') => {
                        self.set_of_characters(span, ignores_case);
                        None
                    }
                    Kind::Characters(_) => self.range(element),
                    _ => None,
                };
                ranges.extend(range.map(|(first, last)| (span, (first, last, span))));
            }
            // ANTLR makes a set of a choice of single characters.
            let groups = rule
                .elements()
                .into_iter()
                .filter_map(|element| if let Kind::Group(ways, _) = &element.kind { Some(ways) } else { None });
            for ways in groups.chain([&rule.body]).filter(|ways| ways.len() > 1 && rule.is_lexical()) {
                let singles = ways
                    .iter()
                    .map(|way| if let [only] = &way.elements[..] { ranges.get(&only.span).copied() } else { None });
                self.overlap(singles.collect::<Option<_>>().unwrap_or_default(), ignores_case);
            }
        }
    }

    /// What stands between the quotes or brackets. `None` after a mistake. `own` may be escaped here.
    fn members(&mut self, span: Span, own: &str) -> Option<Vec<Member>> {
        let (mut members, mut at, end) = (Vec::new(), span.start() + 1, span.end() - 1);
        while let Some(c) = self.text.get(at..end)?.chars().next() {
            let rest = &self.text[at + c.len_utf8()..end];
            let escape = if c == '\\' { escape(rest, own) } else { Ok((Some(c.into()), 0)) };
            let place = Span::new(at, at + c.len_utf8() + escape.map_or_else(|length| length, |(_, length)| length));
            let Ok((code, _)) = escape else {
                let written = place.of(self.text);
                let note =
                    Note::new(InvalidLiteral, place, prose!("ANTLR does not take the escape {} here.", Code(written)));
                let is_mark = written.len() == 2 && !rest.starts_with(char::is_alphanumeric);
                let note = if is_mark { note.cure_by_writing(&written[1..]) } else { note };
                self.notes.push(note.cure_by_writing(&format!("\\{written}")));
                return None;
            };
            members.push((code, place));
            at = place.end();
        }
        Some(members)
    }

    /// `'a'..'z'`
    fn range(&mut self, element: &Element) -> Option<(u32, u32)> {
        let (span, written) = (element.span, element.span.of(self.text));
        let (first, last) = written.split_at(written.get(2..)?.find("..")? + 2);
        let (first, last) = (first.trim_end().len(), last[2..].trim_start().len());
        let ends = [Span::new(span.start(), span.start() + first), Span::new(span.end() - last, span.end())];
        // A comment within the range, or a dot as its first character, leaves us no ends to look at.
        if ends
            .iter()
            .any(|end| end.len() < 2 || !end.of(self.text).starts_with('\'') || !end.of(self.text).ends_with('\''))
        {
            return None;
        }
        match ends.map(|end| self.members(end, "'")).each_ref().map(Option::as_deref) {
            [Some([(Some(first), _)]), Some([(Some(last), _)])] => {
                return self.runs_forwards(span, *first, *last).then_some((*first, *last));
            }
            [Some(_), Some(_)] => self.say(InvalidLiteral, span, prose!("Each end of a range is one character.")),
            _ => {}
        }
        None
    }

    fn runs_forwards(&mut self, span: Span, first: u32, last: u32) -> bool {
        let is = |code: u32, test: fn(&char) -> bool| char::from_u32(code).is_some_and(|c| test(&c));
        if first > last {
            self.say(InvalidLiteral, span, prose!("This range runs backwards, and so holds nothing."));
        } else if is(first, char::is_ascii_uppercase) && is(last, char::is_ascii_lowercase) {
            self.say(
                Discouraged,
                span,
                prose!(
                    "This range also holds the marks between {} and {}, such as {}.",
                    Code("Z"),
                    Code("a"),
                    Code("^")
                ),
            );
        }
        first <= last
    }

    fn set_of_characters(&mut self, span: Span, ignores_case: bool) {
        let Some(members) = self.members(span, "]-") else { return };
        if members.is_empty() {
            return self.say(InvalidLiteral, span, prose!("A set cannot be empty."));
        }
        let (mut rest, mut ranges) = (&members[..], Vec::new());
        while let [(first, place), behind @ ..] = rest {
            let (last, end) = match behind {
                [(_, hyphen), (last, end), ..] if hyphen.of(self.text) == "-" => (*last, *end),
                _ => (*first, *place),
            };
            rest = &behind[if end == *place { 0 } else { 2 }..];
            match first.zip(last) {
                Some((first, last)) if self.runs_forwards(place.cover(end), first, last) => {
                    ranges.push((first, last, place.cover(end)))
                }
                None if end != *place => self.say(
                    InvalidLiteral,
                    place.cover(end),
                    prose!("A class of Unicode cannot be the end of a range."),
                ),
                _ => {}
            }
        }
        self.overlap(ranges, ignores_case);
    }

    fn overlap(&mut self, mut ranges: Vec<(u32, u32, Span)>, ignores_case: bool) {
        let small = |code: u32| {
            if ignores_case { u8::try_from(code).map_or(code, |byte| byte.to_ascii_lowercase().into()) } else { code }
        };
        for (first, last, _) in
            ranges.iter_mut().filter(|(first, last, _)| small(*last).checked_sub(small(*first)) == Some(*last - *first))
        {
            (*first, *last) = (small(*first), small(*last));
        }
        ranges.sort_unstable();
        if let Some(pair) = ranges.windows(2).find(|pair| pair[1].0 <= pair[0].1) {
            let place = pair[0].2.max(pair[1].2);
            self.say(Discouraged, place, prose!("The set has some of {} already.", Code(place.of(self.text))));
        }
    }
}

/// The character and the length of what follows a backslash, or the length of the mistake.
fn escape(rest: &str, own: &str) -> Result<(Option<u32>, usize), usize> {
    let letter = rest.chars().next().ok_or(0_usize)?;
    let in_braces = rest[letter.len_utf8()..]
        .strip_prefix('{')
        .and_then(|inside| Some(&inside[..inside.bytes().take(100).position(|byte| byte == b'}')?]));
    let code = |digits: &str| {
        u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into() && !digits.starts_with('+'))
    };
    let found = match (letter, in_braces) {
        ('u', Some(digits)) => code(digits).map(|code| (Some(code), digits.len() + 3)),
        ('u', None) => rest.get(1..5).and_then(code).map(|code| (Some(code), 5)),
        ('p' | 'P', Some(class)) if own != "'" && !class.is_empty() => Some((None, class.len() + 3)),
        _ if letter == '\\' || own.contains(letter) => Some((Some(letter.into()), 1)),
        _ => "btnfr".find(letter).map(|position| (Some([8, 9, 10, 12, 13][position]), 1)),
    };
    found.ok_or(letter.len_utf8())
}
