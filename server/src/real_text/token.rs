//! A token as a regular expression, and what can be told from that.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use crate::base::text::is_line_break;
use crate::syntax::NameId;

pub struct Token {
    pub name: NameId,
    pub regex: Hir,
    /// For a token that nests: the same, with any text at the bottom.
    pub widened: Option<Hir>,
}

impl Token {
    pub fn is_literal(&self) -> bool {
        self.regex.properties().is_alternation_literal()
    }

    /// Anywhere, and not just at the end of the input.
    pub fn can_be_empty(&self) -> bool {
        can_be_empty(&self.regex)
    }

    pub fn is_one_character(&self) -> bool {
        characters(&self.regex).is_some()
    }

    /// It has a part such as `.*?`, which ends as early as it can.
    pub fn is_lazy(&self) -> bool {
        is_lazy(&self.regex)
    }

    pub fn is_line_break(&self) -> bool {
        parts(&self.regex).all(|part| match part {
            HirKind::Literal(text) => text.0.iter().copied().all(is_line_break),
            HirKind::Class(Class::Unicode(class)) => {
                class.iter().all(|range| range.start() >= '\n' && range.end() <= '\r')
            }
            _ => true,
        })
    }

    /// For a lexer in which a lazy loop cuts short only the ways that go through it: those become tokens of their own.
    pub fn into_ways(self) -> Vec<Self> {
        let ways = self.widened.is_none().then(|| ways(&self.regex)).flatten().filter(|ways| ways.len() > 1);
        let name = self.name;
        ways.map_or(vec![self], |ways| ways.into_iter().map(|regex| Self { name, regex, widened: None }).collect())
    }
}

fn parts(regex: &Hir) -> impl Iterator<Item = &HirKind> {
    let mut pending = vec![regex];
    std::iter::from_fn(move || pending.pop().map(Hir::kind).inspect(|part| pending.extend(part.subs())))
}

/// A measure of its memory.
pub fn size(regex: &Hir) -> usize {
    parts(regex)
        .map(|part| if let HirKind::Class(Class::Unicode(class)) = part { 1 + class.ranges().len() / 8 } else { 1 })
        .sum()
}

fn can_be_empty(regex: &Hir) -> bool {
    match regex.kind() {
        HirKind::Literal(_) | HirKind::Class(_) | HirKind::Look(_) => false,
        HirKind::Repetition(repetition) if repetition.min == 0 => true,
        HirKind::Alternation(ways) => ways.iter().any(can_be_empty),
        other => other.subs().iter().all(can_be_empty),
    }
}

fn is_lazy(regex: &Hir) -> bool {
    parts(regex).any(|part| matches!(part, HirKind::Repetition(repetition) if !repetition.greedy))
}

/// Multiplies out the choices that have a lazy loop. `None` if that gives too many.
fn ways(regex: &Hir) -> Option<Vec<Hir>> {
    const MOST_WAYS: usize = 32;
    let ways = match regex.kind() {
        HirKind::Alternation(all) if is_lazy(regex) => {
            let (lazy, greedy): (Vec<&Hir>, Vec<&Hir>) = all.iter().partition(|way| is_lazy(way));
            let greedy = (!greedy.is_empty()).then(|| Hir::alternation(greedy.into_iter().cloned().collect()));
            lazy.into_iter().map(ways).collect::<Option<Vec<_>>>()?.into_iter().flatten().chain(greedy).collect()
        }
        HirKind::Concat(all) if is_lazy(regex) => {
            let mut sequences = vec![Vec::new()];
            for part in all {
                let (ends, before) = (ways(part)?, sequences.len());
                (before * ends.len() <= MOST_WAYS).then_some(())?;
                (1..ends.len()).for_each(|_| sequences.extend_from_within(..before));
                sequences
                    .iter_mut()
                    .enumerate()
                    .for_each(|(index, sequence)| sequence.push(ends[index / before].clone()));
            }
            sequences.into_iter().map(Hir::concat).collect()
        }
        _ => vec![regex.clone()],
    };
    Some(ways).filter(|ways| ways.len() <= MOST_WAYS)
}

/// `None` unless it matches one character and no more.
pub fn characters(regex: &Hir) -> Option<ClassUnicode> {
    match regex.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class.clone()),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(text) => {
            let only = str::from_utf8(&text.0).ok()?.parse().ok()?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(only, only)]))
        }
        HirKind::Alternation(ways) => ways.iter().try_fold(ClassUnicode::empty(), |mut all, way| {
            all.union(&characters(way)?);
            Some(all)
        }),
        _ => None,
    }
}
