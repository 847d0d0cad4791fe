//! How the user writes, learnt from what the file already holds.

use unicode_width::UnicodeWidthStr;

use crate::base::text::{self, Span, is_line_break};
use crate::snapshot::Snapshot;
use crate::syntax::{Alternative, Definition, Family, Item, ItemKind, Repeat};

pub struct Style<'a> {
    pub newline: &'static str,
    /// What is written for the empty string, which may be nothing.
    pub empty: &'a str,
    /// Between the symbols of a sequence.
    pub joiner: &'static str,
    /// Just inside brackets.
    pub padding: &'static str,
    pub uses_square_option: bool,
    pub uses_curly_loop: bool,
    /// Each alternative repeats the head.
    pub repeats_heads: bool,
    pub has_blank_lines: bool,
    /// The arrows of neighbouring rules stand in one column.
    aligns_arrows: bool,
    /// A rule with a bar, for the rules that have none to show.
    with_bar: Option<&'a Definition>,
}

/// The text around the alternatives of one rule.
pub struct Layout {
    /// From the end of the head to the first alternative.
    pub opener: String,
    pub separator: String,
    /// From the last alternative to the end of the terminator.
    pub closer: String,
}

impl<'a> Style<'a> {
    pub fn of(snapshot: &'a Snapshot) -> Self {
        let (syntax, text) = (&snapshot.syntax, snapshot.text.as_str());
        let (notation, definitions) = (&syntax.notation, &syntax.definitions);
        let has_closer = |mark: char| {
            syntax.groups.iter().any(|group| group.closer.of(text).ends_with(mark) && group.repeat != Repeat::Once)
        };
        let has_postfix = ['?', '*', '+'].into_iter().any(has_closer);
        let is_wirth_like = notation.family == Family::Ebnf
            && !has_postfix
            && (has_closer(']') || has_closer('}') || notation.commas_join || notation.terminator == Some(b'.'));
        let bracketed = syntax
            .groups
            .iter()
            .filter_map(|group| group.alternatives.first())
            .map(|first| &syntax.alternatives[first])
            .find(|first| !first.lead.is_empty());
        let is_tight = |pair: &[Item]| pair[0].span.end() == pair[1].span.start();
        let pairs = || syntax.alternatives.iter().flat_map(|alternative| syntax.items_of(alternative).windows(2));
        let neighbours = || definitions.windows(2).filter(|pair| pair[0].name != pair[1].name);
        let lines_between = |pair: &[Definition]| {
            Span::new(pair[0].span.end(), pair[1].span.start())
                .of(text)
                .split('\n')
                .skip(1)
                .filter(|line| line.trim().is_empty())
                .count()
        };
        let with_bar = definitions.iter().find(|definition| definition.alternatives.len() > 1 && !definition.is_broken);
        Self {
            newline: text::newline(text),
            empty: empty_spelling(snapshot),
            joiner: match notation.family {
                Family::Compact if pairs().filter(|pair| is_tight(pair)).count() * 2 >= pairs().count() => "",
                _ if notation.commas_join => ", ",
                _ => " ",
            },
            padding: if bracketed.map_or(is_wirth_like, |first| first.lead.end() < first.span.start()) {
                " "
            } else {
                ""
            },
            uses_square_option: is_wirth_like
                || (notation.family == Family::Ebnf && has_closer(']') && !has_closer('?')),
            uses_curly_loop: is_wirth_like || (notation.family == Family::Ebnf && has_closer('}') && !has_closer('*')),
            repeats_heads: with_bar.is_none()
                && definitions.len()
                    > snapshot.grammar().written_rules().len()
                        + definitions.iter().filter(|definition| definition.is_lexical).count(),
            has_blank_lines: neighbours().filter(|pair| lines_between(pair) > 1).count() * 2 > neighbours().count(),
            aligns_arrows: definitions.iter().any(|definition| text[definition.head.end()..].starts_with("  ")),
            with_bar,
        }
    }

    /// The layout of `model`, moved to suit a rule whose head is `head`.
    pub fn layout(&self, snapshot: &Snapshot, model: &Definition, head: &str) -> Layout {
        let (syntax, text) = (&snapshot.syntax, snapshot.text.as_str());
        let alternatives = syntax.alternatives_of(model);
        let between = |start: usize, end: usize| without_comments(snapshot, Span::new(start, end));
        // Nothing written shows no spacing, so it is taken from the other side of the mark.
        let or_mirrored = |gap: String, is_blank: bool| {
            if is_blank && gap.starts_with(char::is_whitespace) && !gap.ends_with(' ') { gap + " " } else { gap }
        };

        let mut opener =
            or_mirrored(between(model.head.end(), alternatives[0].span.start()), alternatives[0].span.is_empty());
        let barred = Some(model).filter(|_| alternatives.len() > 1).or(self.with_bar);
        let separator = barred.map(|barred| {
            let [before, after] = [0, 1].map(|index| syntax.alternatives_of(barred)[index].span);
            let separator = or_mirrored(between(before.end(), after.start()), after.is_empty());
            (separator, arrow_column(snapshot, barred))
        });
        let last = alternatives[alternatives.len() - 1].span;
        let closer = between(last.end(), model.span.end());

        let mut shift = head.width() as isize - model.head.of(text).width() as isize;
        if self.aligns_arrows && opener.starts_with(' ') {
            let room = opener.len() - opener.trim_start_matches(' ').len();
            let kept = room.saturating_add_signed(-shift).max(1);
            opener = " ".repeat(kept) + &opener[room..];
            shift += kept as isize - room as isize;
        }
        let column =
            arrow_column(snapshot, model).filter(|_| !opener.contains(['\n', '\r'])).map(|column| column + shift);
        let moved = |gap: String, from: Option<isize>| {
            column.zip(from).map_or(gap.clone(), |(to, from)| reindented(&gap, from, to))
        };
        let plain_bar = if syntax.notation.lines_are_alternatives && opener.contains(['\n', '\r']) {
            opener[opener.find(['\n', '\r']).unwrap_or(0)..].to_string()
        } else if opener.ends_with(' ') {
            " | ".into()
        } else {
            "|".into()
        };
        Layout {
            separator: separator.map_or(plain_bar, |(separator, from)| moved(separator, from)),
            closer: moved(closer, arrow_column(snapshot, model)),
            opener,
        }
    }
}

fn empty_spelling(snapshot: &Snapshot) -> &str {
    let syntax = &snapshot.syntax;
    let written =
        syntax.items.iter().find(|item| item.kind == ItemKind::Empty).map(|item| item.span.of(&snapshot.text));
    let starts_below = |alternative: &Alternative| {
        Span::new(alternative.lead.end(), alternative.span.start()).of(&snapshot.text).contains(['\n', '\r'])
    };
    let is_list = syntax.notation.lines_are_alternatives && syntax.alternatives.iter().any(starts_below);
    let leaves_blank =
        syntax.alternatives.iter().any(|alternative| alternative.items.is_empty()) && !syntax.has_errors() && !is_list;
    match syntax.notation.family {
        Family::Lezer => "\"\"",
        Family::Yacc => written.unwrap_or("/* empty */"),
        _ => written.or(syntax.notation.empty_word.as_deref()).unwrap_or(match () {
            _ if leaves_blank => "",
            _ if snapshot.options.lacks_greek => "%empty",
            _ => "ε",
        }),
    }
}

/// The column of the rule's operator, if that is on the line of its head.
fn arrow_column(snapshot: &Snapshot, definition: &Definition) -> Option<isize> {
    let arrow = snapshot.syntax.alternatives_of(definition)[0].lead;
    let line = &snapshot.text[text::line_start(&snapshot.text, definition.head.start())..arrow.start()];
    (!line.bytes().any(is_line_break) && !arrow.is_empty()).then(|| line.width() as isize)
}

/// Moves a gap's last line along with the arrow, if it was indented to the arrow.
fn reindented(gap: &str, from: isize, to: isize) -> String {
    let (above, line) = gap.split_at(text::line_start(gap, gap.len()));
    let indent = line.len() - line.trim_start_matches(' ').len();
    if above.is_empty() || (indent as isize) < from {
        return gap.into();
    }
    format!("{above}{}{}", " ".repeat(indent.saturating_add_signed(to - from).max(1)), &line[indent..])
}

pub fn comments_in(snapshot: &Snapshot, span: Span) -> &[Span] {
    let comments = &snapshot.syntax.comments;
    let from = &comments[comments.partition_point(|comment| comment.start() < span.start())..];
    &from[..from.partition_point(|comment| comment.end() <= span.end())]
}

/// The text of a gap without its comments, the blank lines that they leave, and the numbers before its bars.
fn without_comments(snapshot: &Snapshot, gap: Span) -> String {
    let source = &snapshot.text;
    let mut kept = String::new();
    let mut done = gap.start();
    for comment in comments_in(snapshot, gap) {
        kept.push_str(source[done..comment.start()].trim_end_matches([' ', '\t']));
        done = comment.end();
    }
    kept.push_str(&source[done..gap.end()]);
    let (above, line) = kept.split_at(text::line_start(&kept, kept.len()));
    if above.is_empty() {
        return kept;
    }
    let number = line.find('|').filter(|&bar| line[..bar].contains(|c: char| c.is_ascii_digit())).unwrap_or(0);
    format!("{}{}{}{}", above.trim_end(), text::newline(source), " ".repeat(line[..number].width()), &line[number..])
}
