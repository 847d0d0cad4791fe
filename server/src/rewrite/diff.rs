//! The small edits between two texts, so that an editor keeps its cursor, folds and marks.

use imara_diff::{Algorithm, Diff, InternedInput};

use crate::base::text::{Edit, Span};

pub fn edits_between(old: &str, new: &str) -> Vec<Edit> {
    let starts = |text: &str| {
        let ends = text.split_inclusive('\n').scan(0, |end, line| {
            *end += line.len();
            Some(*end)
        });
        std::iter::once(0).chain(ends).collect::<Vec<usize>>()
    };
    let (old_starts, new_starts) = (starts(old), starts(new));
    let diff = Diff::compute(Algorithm::Myers, &InternedInput::new(old, new));
    let edit = |hunk: imara_diff::Hunk| {
        let span = Span::new(old_starts[hunk.before.start as usize], old_starts[hunk.before.end as usize]);
        trimmed(old, span, &new[new_starts[hunk.after.start as usize]..new_starts[hunk.after.end as usize]])
    };
    diff.hunks().map(edit).collect()
}

/// Leaves out what both start and end with, but never parts a `\r\n`.
fn trimmed(old: &str, span: Span, replacement: &str) -> Edit {
    let shared = |one: &mut dyn Iterator<Item = char>, other: &mut dyn Iterator<Item = char>| -> usize {
        one.zip(other).take_while(|&(one, other)| one == other).map(|(c, _)| c.len_utf8()).sum()
    };
    let replaced = span.of(old);
    let mut start = shared(&mut replaced.chars(), &mut replacement.chars());
    start -= usize::from(replaced[..start].ends_with('\r'));
    let mut end = shared(&mut replaced[start..].chars().rev(), &mut replacement[start..].chars().rev());
    end -= usize::from(
        end > 0
            && replaced[..replaced.len() - end].ends_with('\r')
            && replaced[replaced.len() - end..].starts_with('\n'),
    );
    Edit::replace(Span::new(span.start() + start, span.end() - end), &replacement[start..replacement.len() - end])
}
