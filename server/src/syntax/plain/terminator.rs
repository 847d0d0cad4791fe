//! Finds the mark that ends each rule, if there is one, and takes it out of the bodies.

use super::token::{Gap, Kind};
use super::{Source, guesses};
use crate::syntax::{DirectiveKind, Syntax};

pub fn find(source: &mut Source, syntax: &mut Syntax) -> Option<u8> {
    let pinned = syntax.arguments(DirectiveKind::Terminator).next();
    let mark = match pinned.and_then(|pinned| syntax.names.get(pinned.name).bytes().next()) {
        Some(mark) => mark,
        None if source.outline.has_marks => vote(source, syntax)?,
        None => return None,
    };
    adopt_unindented_lines(source, mark);
    for rule in &mut source.outline.rules {
        if rule.body.clone().next_back().is_some_and(|last| source.tokens[last].mark == mark) {
            rule.body.end -= 1;
            rule.terminator = Some(rule.body.end);
        }
    }
    Some(mark)
}

fn vote(source: &Source, syntax: &mut Syntax) -> Option<u8> {
    let rules = &source.outline.rules;
    let bodies = || rules.iter().map(|rule| &source.tokens[rule.body.clone()]);
    let last_tokens = || bodies().filter_map(<[_]>::last);
    let (enders, mark) = (*b",.;")
        .into_iter()
        .filter(|&mark| !syntax.has_argument(DirectiveKind::Token, &char::from(mark).to_string()))
        .map(|mark| (last_tokens().filter(|last| last.mark == mark).count(), mark))
        .max()
        .filter(|&(enders, _)| enders > 0)?;
    if source.outline.separator == Some(mark) {
        return Some(mark);
    }

    let (mut quoted, mut bare, mut within, mut before_bar) = (0, 0, 0, 0);
    for body in bodies() {
        let inner = &body[..body.len().saturating_sub(1)];
        quoted += usize::from(body.iter().any(|token| token.kind == Kind::Quoted));
        bare += usize::from(inner.iter().any(|token| token.mark != 0 && !b"|()[]{}?*+,'\"".contains(&token.mark)));
        within += usize::from(inner.iter().any(|token| token.mark == mark));
        before_bar += usize::from(body.windows(2).any(|pair| pair[0].mark == mark && pair[1].kind == Kind::Bar));
    }
    // Where terminals are quoted, a bare mark cannot be one, however few rules have it.
    if quoted > bare && (mark != b',' || enders * 2 > rules.len()) {
        return Some(mark);
    }
    let missing = rules.len() - enders;
    let nearly_all = missing == 0 || (enders >= 2 && missing <= (rules.len() / 5).max(1));
    let is_terminator = nearly_all && (before_bar == 0 || (missing == 0 && rules.len() > 2));
    let is_doubtful =
        if is_terminator { enders < 3 && (missing > 0 || bare > 0) } else { enders * 2 > rules.len() && within == 0 };
    if let Some(last) = last_tokens().find(|last| last.mark == mark).filter(|_| is_doubtful) {
        guesses::terminator(syntax, last.span, mark, is_terminator);
    }
    is_terminator.then_some(mark)
}

/// With a terminator to mark its end, a rule needs no indentation to go on.
fn adopt_unindented_lines(source: &mut Source, mark: u8) {
    let (tokens, outline) = (source.tokens, &mut source.outline);
    let mut strays = std::mem::take(&mut outline.strays).into_iter().peekable();
    for rule in &mut outline.rules {
        outline.strays.extend(std::iter::from_fn(|| strays.next_if(|line| line.start < rule.body.end)));
        let (mut end, kept) = (rule.body.end, outline.strays.len());
        while tokens[end - 1].mark != mark
            && let Some(line) = strays.next_if(|line| line.start == end && tokens[end].gap == Gap::Line)
        {
            end = line.end;
            outline.strays.push(line);
        }
        if tokens[end - 1].mark == mark {
            rule.body.end = end;
            outline.strays.truncate(kept);
        }
    }
    outline.strays.extend(strays);
}
