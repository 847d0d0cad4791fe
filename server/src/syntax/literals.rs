//! The quoted terminals of an LR tool's file, and the names that they go by.
//!
//! To such a tool, `x`, `'x'` and `"x"` are three terminals, while `'A'` and `'\x41'` are one. A literal is named by its
//! text wherever that is free, and keeps its quotes where another terminal has the name. Whether one has is known
//! only at the end of the file, so until `settle` each literal has a name that nobody can write.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Form, ItemKind, Literal, NameId, Names, Syntax};

/// In the order in which they get to choose a name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LiteralKind {
    Character,
    String,
    /// `@specialize<token, "value">`, with the spelling of that token.
    Specialized(String),
}

#[derive(Default)]
pub struct Literals {
    /// In file order: the provisional name, the kind, and the text.
    all: Vec<(NameId, LiteralKind, String)>,
}

impl Literals {
    /// Literals of one kind with the same `identity` are one terminal.
    pub fn intern(&mut self, names: &mut Names, kind: LiteralKind, identity: &str, text: &str) -> NameId {
        let known = names.len();
        let provisional = names.intern(&format!("\0{kind:?}\0{identity}"));
        if names.len() > known {
            self.all.push((provisional, kind, text.into()));
        }
        provisional
    }

    /// Gives each literal its lasting name. `aliases` leads from a name to the one that it is another spelling of.
    /// `in_tree` are the names that the reader holds in its own tree.
    pub fn settle<'t>(
        mut self,
        syntax: &mut Syntax,
        aliases: &FxHashMap<NameId, NameId>,
        in_tree: impl IntoIterator<Item = &'t mut NameId>,
    ) {
        let mut taken = names_of_bare_terminals(syntax);
        let mut lasting: FxHashMap<NameId, NameId> = FxHashMap::default();
        self.all.sort_by(|one, other| one.1.cmp(&other.1));
        for (provisional, kind, text) in self.all.iter().filter(|(name, ..)| !aliases.contains_key(name)) {
            let mut name = syntax.names.intern(text);
            let mut spelling = kind.quoted(text);
            while !taken.insert(name) {
                name = syntax.names.intern(&spelling);
                spelling.push('\'');
            }
            lasting.insert(*provisional, name);
        }
        let settle = |name: &mut NameId| {
            let meant = aliases.get(name).unwrap_or(name);
            *name = *lasting.get(meant).unwrap_or(meant);
        };
        for (mut name, kind, text) in self.all {
            settle(&mut name);
            syntax.lexicon.literals.push(Literal { name, kind, text });
        }
        in_tree.into_iter().for_each(settle);
        for item in &mut syntax.items {
            if let ItemKind::Symbol(name, _) = &mut item.kind {
                settle(name);
            }
        }
        let hints = &mut syntax.hints;
        let in_levels = hints.levels.iter_mut().flat_map(|level| &mut level.tokens);
        let in_alternatives = hints.alternatives.iter_mut().filter_map(|hints| hints.precedence.as_mut());
        let mentions = syntax.mentions.iter_mut().chain(&mut syntax.declared_tokens);
        mentions.chain(in_levels).chain(in_alternatives).for_each(|mention| settle(&mut mention.name));
    }
}

impl LiteralKind {
    fn quoted(&self, text: &str) -> String {
        match self {
            Self::Character => format!("'{text}'"),
            Self::String => format!("\"{text}\""),
            Self::Specialized(token) => format!("{token}/\"{text}\""),
        }
    }
}

fn names_of_bare_terminals(syntax: &Syntax) -> FxHashSet<NameId> {
    let mut is_rule = vec![false; syntax.names.len()];
    syntax.definitions.iter().for_each(|definition| is_rule[definition.name] = true);
    let used = syntax.items.iter().filter_map(|item| match item.kind {
        ItemKind::Symbol(name, Form::Bare | Form::Generated) if !is_rule[name] => Some(name),
        _ => None,
    });
    let behind_prec = syntax.hints.alternatives.iter().filter_map(|hints| hints.precedence);
    used.chain(syntax.declared_tokens.iter().copied().chain(behind_prec).map(|mention| mention.name)).collect()
}

/// What stands between a literal's quotes, with its escapes resolved. A control character gets its usual escape,
/// so `\012` and `\n` both give `\n`.
pub fn literal_text(inside: &str) -> Cow<'_, str> {
    if !inside.contains(['\\', '\t']) {
        return inside.into();
    }
    with_escapes(&literal_value(inside)).into()
}

/// What a literal matches.
pub fn literal_value(inside: &str) -> String {
    let (mut value, mut rest) = (String::new(), inside);
    while let Some(next) = rest.chars().next() {
        rest = &rest[next.len_utf8()..];
        let mut behind = rest;
        let meant = (next == '\\').then(|| escaped_character(&mut behind)).flatten();
        if meant.is_some() {
            rest = behind;
        }
        value.push(meant.unwrap_or(next));
    }
    value
}

/// Java and JavaScript write a character above U+FFFF as two escapes, the halves of a surrogate pair.
fn escaped_character(rest: &mut &str) -> Option<char> {
    let first = escaped(rest)?;
    char::from_u32(first).or_else(|| {
        *rest = rest.strip_prefix('\\')?;
        char::decode_utf16([u16::try_from(first).ok()?, u16::try_from(escaped(rest)?).ok()?]).next()?.ok()
    })
}

pub fn with_escapes(value: &str) -> String {
    let mut text = String::new();
    for c in value.chars() {
        match c {
            '\0' => text.push_str("\\0"),
            '\n' | '\r' | '\t' => text.extend(c.escape_default()),
            _ if c.is_control() => text.push_str(&format!("\\x{:02x}", u32::from(c))),
            _ => text.push(c),
        }
    }
    text
}

/// Takes the escape that `rest` starts with, which is what follows a backslash in C or JavaScript.
pub fn escaped(rest: &mut &str) -> Option<u32> {
    let number = |digits: &str, radix: u32, most: usize| {
        let length = digits.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        Some((u32::from_str_radix(&digits[..length], radix).ok()?, length))
    };
    let first = rest.chars().next()?;
    let behind = &rest[first.len_utf8()..];
    let (value, length) = match first {
        '0'..='7' => number(rest, 8, 3)?,
        'u' if behind.starts_with('{') => {
            let (value, digits) = number(&behind[1..], 16, 8)?;
            behind[1 + digits..].starts_with('}').then_some((value, digits + 3))?
        }
        'x' | 'u' | 'U' => {
            let most = [('x', 2), ('u', 4)].iter().find(|(letter, _)| *letter == first).map_or(8, |(_, most)| *most);
            number(behind, 16, most).map(|(value, digits)| (value, digits + 1))?
        }
        _ => {
            let control = "abfnrtv".find(first).and_then(|at| "\x07\x08\x0c\n\r\t\x0b".chars().nth(at));
            (control.unwrap_or(first).into(), first.len_utf8())
        }
    };
    *rest = &rest[length..];
    Some(value)
}

#[cfg(test)]
mod tests {
    use super::literal_text;

    #[test]
    fn every_spelling_of_a_character_gives_the_same_text() {
        for spelling in [r"A", r"\x41", r"\101", r"\u0041", r"\u{41}", r"\U00000041", r"\A"] {
            assert_eq!(literal_text(spelling), "A");
        }
        assert_eq!([r"\012", r"\n", r"\x0A"].map(literal_text), [r"\n"; 3]);
    }

    #[test]
    fn a_malformed_escape_stays_as_it_is() {
        for spelling in [r"\", r"\x", r"\u{41", r"\ud800", r"\u{}é"] {
            assert_eq!(literal_text(spelling), spelling);
        }
    }
}
