//! What must hold for any text at all. The fuzzer looks for a text that breaks it, and a test replays those found.

use crate::base::text::{Span, apply, is_blank};
use crate::ide::diagnostics::{self, Describer};
use crate::ide::{actions, completion, highlighting, hover, outline, rename};
use crate::rewrite::{self, Rewrite};
use crate::snapshot::{Options, Snapshot};
use crate::syntax::Family;

pub type Check = fn(&str);

pub const ALL: [(&str, Check); 3] = [("read", read), ("format", format), ("fix", fix)];

fn snapshot(text: &str) -> Snapshot {
    Snapshot::new(text.into(), Options::default())
}

/// In every notation, each span is a piece of the text, and the features work on what was read.
fn read(text: &str) {
    let is_valid = |span: Span| text.get(span.range()).is_some();
    for notation in [None, Some(Family::ALL[text.len() % Family::ALL.len()])] {
        let snapshot = Snapshot::new(text.into(), Options { notation, ..Options::default() });
        let syntax = &snapshot.syntax;
        assert!(syntax.items.iter().all(|item| is_valid(item.span)));
        assert!(syntax.alternatives.iter().all(|alternative| is_valid(alternative.span) && is_valid(alternative.lead)));
        assert!(syntax.definitions.iter().all(|rule| is_valid(rule.span) && rule.span.contains(rule.head)));
        assert!(
            highlighting::highlights(&snapshot, Span::new(0, text.len()))
                .iter()
                .all(|highlight| is_valid(highlight.span))
        );
        let mut describer = Describer::new(&snapshot);
        for diagnostic in diagnostics::find(&snapshot).into_iter().map(|finding| describer.describe(finding)) {
            assert!(is_valid(diagnostic.finding.span) && diagnostic.related.iter().all(|remark| is_valid(remark.span)));
        }
        let offset = text.char_indices().nth(text.chars().count() / 2).map_or(0, |(offset, _)| offset);
        assert!(outline::selections(&snapshot, offset).into_iter().all(is_valid));
        assert!(is_valid(completion::complete(&snapshot, offset).replaces));
        assert!(rename::rename(&snapshot, offset, "Z").unwrap_or_default().iter().all(|edit| is_valid(edit.span)));
        if snapshot.analysis.conflicts.is_empty() {
            assert!(hover::hover(&snapshot, offset).is_none_or(|hover| is_valid(hover.span)));
            assert!(
                actions::at(&snapshot, Span::at(offset))
                    .iter()
                    .flat_map(|action| action.edits(&snapshot).unwrap_or_default())
                    .all(|edit| is_valid(edit.span))
            );
        }
    }
}

/// Formatting changes only white space, and settles in one pass.
fn format(text: &str) {
    let formatted = |text: &str| apply(text, &rewrite::format(&snapshot(text), Span::new(0, text.len())));
    let visible = |text: &str| text.replace(|c: char| c.is_whitespace() || is_blank(c), "");
    let once = formatted(text);
    assert_eq!(visible(&once), visible(text));
    assert_eq!(formatted(&once), once);
}

/// Fixing adds no error, loses no comment, and leaves nothing for a second run.
fn fix(text: &str) {
    let old = snapshot(text);
    let result = rewrite::rewrite(&old, Rewrite::FixAll).expect("fixing everything skips what it cannot do");
    let new = result.snapshot();
    assert!(old.syntax.has_errors() || !new.syntax.has_errors());
    assert!(old.syntax.comments.iter().all(|comment| new.text.contains(comment.of(text).trim_end())));
    assert_eq!(apply(text, &rewrite::edits_between(text, &new.text)), new.text);
    assert!(rewrite::rewrite(new, Rewrite::FixAll).is_ok_and(|again| again.snapshot().text == new.text));
}

#[cfg(test)]
#[test]
fn every_finding_of_the_fuzzer_stays_mended() {
    let findings = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/findings")).unwrap();
    for finding in findings.map(|entry| entry.unwrap().path()) {
        println!("{}", finding.display());
        let bytes = std::fs::read(finding).unwrap();
        ALL.iter().for_each(|(_, check)| check(&String::from_utf8_lossy(&bytes)));
    }
}
