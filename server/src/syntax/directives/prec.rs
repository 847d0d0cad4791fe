//! `%prec TOKEN` in a hand-written alternative.
//!
//! The lexer passes over it as over a comment, so that it has no say in how the file is read. It counts only in a file
//! that declares precedence: in a grammar of yacc itself, `%prec` is a terminal.

use super::{DirectiveKind, keyword_at};
use crate::base::index::Id;
use crate::base::text::{Span, is_blank};
use crate::syntax::{Mention, PrecedenceStyle, Syntax, unwrapped};

const KEYWORD: &str = "%prec";

/// Whether `%prec` is a mark in this text.
pub fn has_prec_marks(text: &str) -> bool {
    let keywords = || memchr::memchr_iter(b'%', text.as_bytes()).map(|at| (at, keyword_at(text, at)));
    let declares_level = |(at, keyword): (usize, &str)| {
        DirectiveKind::named(keyword).is_some_and(DirectiveKind::is_precedence) && super::scan::stands_first(text, at)
    };
    keywords().any(|(_, keyword)| keyword == &KEYWORD[1..]) && keywords().any(declares_level)
}

/// The length of the mark that `ahead` starts with, its token included.
pub fn prec_mark_length(ahead: &str) -> Option<usize> {
    let token = ahead.strip_prefix(KEYWORD).filter(|rest| rest.starts_with(is_blank))?.trim_start_matches(is_blank);
    let word = token.split(is_blank).next().filter(|word| !word.is_empty())?;
    // A terminator or a bar may touch the token.
    let name = Some(word.trim_end_matches([';', '.', '|'])).filter(|name| !name.is_empty()).unwrap_or(word);
    Some(ahead.len() - token.len() + name.len())
}

/// Gives the token of each mark to the alternative that it stands in.
pub fn record_prec_marks(syntax: &mut Syntax, text: &str) {
    if syntax.hints.levels.is_empty() || syntax.profile().precedence != PrecedenceStyle::Directives {
        return;
    }
    let is_mark = |comment: &Span| prec_mark_length(comment.of(text)) == Some(comment.len());
    for mark in syntax.comments.iter().copied().filter(is_mark).collect::<Vec<_>>() {
        let begun = syntax.definitions.partition_point(|rule| rule.head < mark);
        let Some(rule) = syntax.definitions[..begun].last_mut() else { continue };
        let alternatives = rule.alternatives.of(&syntax.alternatives);
        let position = alternatives.partition_point(|alternative| alternative.lead < mark).saturating_sub(1);
        let Some(alternative) = rule.alternatives.iter().nth(position) else { continue };
        // A rewrite would part the mark from its alternative.
        rule.is_annotated = true;
        let spelling = mark.of(text)[KEYWORD.len()..].trim_start_matches(is_blank);
        let token = Mention {
            name: syntax.names.intern(unwrapped(spelling)),
            span: Span::new(mark.end() - spelling.len(), mark.end()),
        };
        syntax.mentions.push(token);
        syntax.hints.alternatives.resize_with(syntax.alternatives.len(), Default::default);
        syntax.hints.alternatives[alternative.index()].precedence = Some(token);
    }
}

#[cfg(test)]
mod tests {
    use crate::snapshot::Snapshot;
    use crate::testing::rules_of;

    #[test]
    fn the_mark_is_no_part_of_the_alternative() {
        for rule in ["E -> id | - E %prec NEG", "E ::= 'id' | '-' E %prec NEG;", "E -> id\n  | - E %prec 'NEG' # why"] {
            let snapshot = Snapshot::from(format!("%right NEG\n{rule}").as_str());
            assert_eq!(rules_of(&snapshot).replace('\'', ""), "E → id | - E");
            assert_eq!([1, 2].map(|way| snapshot.lr_form().productions[way].level.is_some()), [false, true]);
            assert!(snapshot.syntax.notes.is_empty(), "{rule}");
        }
    }

    #[test]
    fn without_any_precedence_it_is_a_terminal() {
        assert_eq!(
            rules_of(&Snapshot::from("Rule -> body %prec name | %left name")),
            "Rule → body %prec name | %left name"
        );
    }
}
