//! Several grammars in one file, such as the exercises of a sheet or a grammar before and after a rewrite.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;
use super::token::{Gap, Kind, Token};
use super::words;
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, count, prose};
use crate::base::text::{Span, indentation};
use crate::syntax::{DirectiveKind, NameId, Names, Syntax, Traits};

/// What shows that the file holds more than one grammar.
#[derive(Default)]
pub struct Grammars {
    pub count: usize,
    /// The first head that comes back in a later grammar.
    pub returning_head: Option<Span>,
    /// A title or a comment stands between two of them, and not only a blank line.
    pub have_headings: bool,
}

/// Finds the grammars, and leaves in the outline only the one that `%grammar` picks.
pub fn select(text: &str, tokens: &[Token], outline: &mut Outline, traits: &Traits, syntax: &mut Syntax) -> Grammars {
    let wanted = traits.value(DirectiveKind::Grammar).and_then(|number| number.parse::<usize>().ok());
    let finder = Finder { text, tokens, outline, syntax };
    if wanted.is_none() && !finder.has_head_that_comes_back() {
        return Grammars::default();
    }
    let parts = finder.parts();
    let found = Grammars {
        count: parts.len(),
        returning_head: finder.returning_head(&parts),
        have_headings: parts.iter().skip(1).any(|part| finder.break_before(part.start) >= Break::Comment),
    };
    let Some(wanted) = wanted else { return found };
    let Some(kept) = parts.get(wanted - 1).cloned() else {
        let span = syntax.arguments(DirectiveKind::Grammar).next().map(|number| number.span).unwrap_or_default();
        syntax.note(DiagnosticCode::Syntax, span, prose!("The file holds only {}.", count(parts.len(), "grammar")));
        return found;
    };
    for (index, part) in parts.iter().enumerate().filter(|&(index, _)| index + 1 != wanted) {
        let (first, last) = (&outline.rules[part.start], &outline.rules[part.end - 1]);
        let directive = Code(format!("%grammar {}", index + 1));
        let message = prose!("This is another grammar, so it is ignored. {directive} reads it instead.");
        syntax.note(
            DiagnosticCode::IgnoredText,
            tokens[first.head].span.cover(tokens[last.body.end - 1].span),
            message,
        );
    }
    outline.rules.truncate(kept.end);
    outline.rules.drain(..kept.start);
    found
}

/// What stands between two rules.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Break {
    None,
    BlankLine,
    Comment,
    Text,
}

struct Finder<'a> {
    text: &'a str,
    tokens: &'a [Token],
    outline: &'a Outline,
    syntax: &'a Syntax,
}

impl Finder<'_> {
    fn head(&self, rule: usize) -> NameId {
        self.tokens[self.outline.rules[rule].head].name
    }

    fn body(&self, rule: usize) -> &[Token] {
        &self.tokens[self.outline.rules[rule].body.clone()]
    }

    fn has_head_that_comes_back(&self) -> bool {
        let mut is_seen = vec![false; self.syntax.names.len()];
        (0..self.outline.rules.len()).any(|rule| std::mem::replace(&mut is_seen[self.head(rule)], true))
    }

    fn break_before(&self, rule: usize) -> Break {
        let (end_above, head) = (self.outline.rules[rule - 1].body.end, self.outline.rules[rule].head);
        let between = Span::new(self.tokens[end_above - 1].span.end(), self.tokens[head].span.start());
        let starts_line = |comment: &Span| indentation(self.text, comment.start()).is_some();
        if self.tokens[end_above..head].iter().any(Token::is_symbol) {
            Break::Text
        } else if self.syntax.comments_in(between).iter().any(starts_line) {
            Break::Comment
        } else if self.tokens[head].gap == Gap::BlankLine || end_above < head {
            Break::BlankLine
        } else {
            Break::None
        }
    }

    /// Whether a grammar could start at this rule, if the one before it starts at `first`.
    fn may_start_at(&self, rule: usize, first: usize) -> bool {
        let has_bar = |rule: usize| self.body(rule).iter().any(|token| token.kind == Kind::Bar);
        let goes_on = self.head(rule) == self.head(rule - 1) && !(has_bar(rule) && has_bar(rule - 1));
        match self.break_before(rule) {
            Break::None => false,
            Break::BlankLine => !goes_on && self.head(rule) == self.head(first),
            Break::Comment => !goes_on,
            Break::Text => true,
        }
    }

    /// The rules of each grammar. A stretch of rules that needs one from elsewhere is joined to it.
    fn parts(&self) -> Vec<Range<usize>> {
        let rules = self.outline.rules.len();
        let mut starts = Vec::from_iter((rules > 0).then_some(0));
        for rule in 1..rules {
            if self.may_start_at(rule, starts[starts.len() - 1]) || self.may_start_at(rule, 0) {
                starts.push(rule);
            }
        }
        let mut definers: FxHashMap<NameId, Vec<usize>> = FxHashMap::default();
        (0..rules).for_each(|rule| definers.entry(self.head(rule)).or_default().push(rule));

        let mut parts: Vec<Range<usize>> = Vec::new();
        let mut needed_until = 0;
        for (&start, &end) in starts.iter().zip(starts.iter().skip(1).chain([&rules])) {
            let mut first = if needed_until > start { parts.pop().map_or(start, |part| part.start) } else { start };
            let mut uses_own_rule = false;
            for used in (start..end).flat_map(|rule| self.used_names(rule)).filter_map(|name| definers.get(&name)) {
                let next = used.partition_point(|&rule| rule < first);
                match (used.get(next), next.checked_sub(1)) {
                    (Some(&rule), _) if rule < end => uses_own_rule = true,
                    (_, Some(above)) if !self.starts_anew(first, &parts) || used.get(next).is_none() => {
                        while let Some(part) = parts.pop_if(|part| part.end > used[above]) {
                            first = part.start;
                        }
                    }
                    (below, _) => needed_until = needed_until.max(below.map_or(0, |rule| rule + 1)),
                }
            }
            // A stretch whose rules do not use one another is no grammar by itself, and continues the one above.
            if !uses_own_rule && first == start && needed_until <= end && !self.starts_anew(first, &parts) {
                first = parts.pop().map_or(first, |part| part.start);
            }
            parts.push(first..end);
        }
        parts
    }

    /// Whether the rule has the head that the grammar above it starts with.
    fn starts_anew(&self, rule: usize, above: &[Range<usize>]) -> bool {
        above.last().is_some_and(|part| self.head(part.start) == self.head(rule))
    }

    /// The notation is not known yet, so a word may be a name or several letters run together.
    fn used_names(&self, rule: usize) -> Vec<NameId> {
        let names: &Names = &self.syntax.names;
        let has_letter_head = words::is_letter_name(names.get(self.head(rule)));
        let mut used = Vec::new();
        for token in self.body(rule).iter().filter(|token| token.is_name()) {
            used.push(token.name);
            if has_letter_head && token.kind == Kind::Word {
                used.extend(words::split(names.get(token.name), 0, |_| false).filter_map(|letter| names.find(letter)));
            }
        }
        used
    }

    fn returning_head(&self, parts: &[Range<usize>]) -> Option<Span> {
        let mut above = FxHashSet::default();
        parts.iter().find_map(|part| {
            let returning = part.clone().find(|&rule| above.contains(&self.head(rule)));
            above.extend(part.clone().map(|rule| self.head(rule)));
            returning.map(|rule| self.tokens[self.outline.rules[rule].head].span)
        })
    }
}
