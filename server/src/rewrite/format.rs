//! The formatter. It changes only white space within rules, and checks that the result reads the same.

use unicode_width::UnicodeWidthStr;

use super::read_back::is_same_grammar;
use crate::base::prose::{Prose, prose};
use crate::base::text::{Edit, Span, apply, has_line_break, indentation, is_blank, is_line_break, line_start};
use crate::snapshot::Snapshot;
use crate::syntax::{Definition, ItemKind};

/// A longer head does not push the arrows of its neighbours.
const LONGEST_ALIGNED_HEAD: usize = 32;

/// The edits for the rules that meet `range`, or why the file is left as it is.
pub fn format(snapshot: &Snapshot, range: Span) -> Result<Vec<Edit>, Prose> {
    let (syntax, text) = (&snapshot.syntax, &snapshot.text);
    if !syntax.profile().is_hand_written {
        return Err(prose!("{} files are left as they are", syntax.profile().title));
    }
    let lines = snapshot.lines();
    let shares_line = |pair: &[Definition]| lines.line_of(pair[0].span.end()) == lines.line_of(pair[1].span.start());
    let is_formatted = |&(index, rule): &(usize, &Definition)| {
        !rule.is_broken
            && !syntax.definitions[index.saturating_sub(1)..(index + 2).min(syntax.definitions.len())]
                .windows(2)
                .any(shares_line)
    };
    let rules: Vec<&Definition> =
        syntax.definitions.iter().enumerate().filter(is_formatted).map(|(_, rule)| rule).collect();
    let has_no_blank_between = |above: &&Definition, below: &&Definition| {
        (lines.line_of(above.span.end()) + 1..lines.line_of(below.span.start()))
            .all(|line| !lines.span(text, line).of(text).trim().is_empty())
    };
    let mut edits = Vec::new();
    let blocks: Vec<&[&Definition]> = rules.chunk_by(has_no_blank_between).collect();
    let chosen_width = chosen_width(snapshot, &blocks);
    for block in blocks {
        let indent = indentation(text, block[0].head.start()).unwrap_or_default();
        let width = chosen_width.unwrap_or_else(|| needed_width(snapshot, block));
        for rule in block.iter().filter(|rule| rule.span.meets(range)) {
            RuleFormatter { snapshot, rule, indent, edits: &mut edits }.format(width);
        }
    }
    edits.retain(|edit| edit.span.of(text) != edit.text);
    // White space is evidence of the notation, so in rare files tidying it would change the reading.
    if edits.is_empty() || is_same_grammar(snapshot, &snapshot.with_text(apply(text, &edits))) {
        Ok(edits)
    } else {
        Err(prose!("the file is left as it is, since tidying its spaces would change how it is read"))
    }
}

/// The columns that the heads of a block take.
fn needed_width(snapshot: &Snapshot, block: &[&Definition]) -> usize {
    let text = &snapshot.text;
    let indent = indentation(text, block[0].head.start()).unwrap_or_default();
    let heads = block
        .iter()
        .filter(|rule| has_arrow_beside_head(snapshot, rule) && rule.head.of(text).width() <= LONGEST_ALIGNED_HEAD);
    heads.map(|rule| head_width(text, rule, indent)).max().unwrap_or(0)
}

/// The columns that the author gave to the heads of the whole file. That shows when most arrows stand in one
/// column, and some block has all its arrows there though it needs less.
fn chosen_width(snapshot: &Snapshot, blocks: &[&[&Definition]]) -> Option<usize> {
    let text = &snapshot.text;
    let widths_in = |block: &[&Definition]| -> Vec<usize> {
        let arrows = block.iter().filter(|rule| has_arrow_beside_head(snapshot, rule));
        let starts = arrows.map(|rule| snapshot.syntax.alternatives_of(rule)[0].lead.start());
        starts.map(|arrow| width(&text[line_start(text, arrow)..arrow]).saturating_sub(1)).collect()
    };
    let mut widths: Vec<usize> = blocks.iter().flat_map(|block| widths_in(block)).collect();
    widths.sort_unstable();
    let usual =
        widths.chunk_by(|one, other| one == other).find(|same| same.len() > 1 && same.len() * 3 > widths.len() * 2)?[0];
    let is_padded = |block: &&[&Definition]| {
        let widths = widths_in(block);
        !widths.is_empty() && widths.iter().all(|&width| width == usual) && needed_width(snapshot, block) < usual
    };
    blocks.iter().any(is_padded).then_some(usual)
}

fn has_arrow_beside_head(snapshot: &Snapshot, rule: &Definition) -> bool {
    let arrow = snapshot.syntax.alternatives_of(rule)[0].lead;
    !arrow.is_empty() && snapshot.text[rule.head.end()..arrow.start()].chars().all(is_blank)
}

fn width(text: &str) -> usize {
    text.split('\t').map(|part| part.width() + 4).sum::<usize>() - 4
}

/// The column at which the head will end: after the block's indentation, or after its number.
fn head_width(text: &str, rule: &Definition, indent: &str) -> usize {
    let before = if indentation(text, rule.head.start()).is_some() {
        indent
    } else {
        &text[line_start(text, rule.head.start())..rule.head.start()]
    };
    width(before) + rule.head.of(text).width()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Atom {
    Head,
    Arrow,
    Bar,
    Terminator,
    Comment,
    Other,
}

struct RuleFormatter<'a> {
    snapshot: &'a Snapshot,
    rule: &'a Definition,
    indent: &'a str,
    edits: &'a mut Vec<Edit>,
}

impl RuleFormatter<'_> {
    /// The pieces of the rule that white space may stand between.
    fn atoms(&self) -> Vec<(Span, Atom)> {
        let (syntax, text, rule) = (&self.snapshot.syntax, &self.snapshot.text, self.rule);
        let alternatives = syntax.alternatives_of(rule);
        let mut known = vec![(rule.head, Atom::Head), (alternatives[0].lead, Atom::Arrow)];
        if rule.is_lexical || rule.is_annotated {
            // A space in a pattern may mean something, and we keep no record of what an exception held.
            let body = text[alternatives[0].lead.end()..rule.span.end()].trim_start();
            known.push((Span::new(rule.span.end() - body.len(), rule.span.end()), Atom::Other));
        } else {
            known.extend(alternatives[1..].iter().map(|alternative| (alternative.lead, Atom::Bar)));
            known.extend(rule.terminator.map(|span| (span, Atom::Terminator)));
            known.extend(syntax.comments_in(rule.span).iter().map(|&span| (span, Atom::Comment)));
            syntax.walk(rule.alternatives, &mut |item| {
                known.extend((!matches!(item.kind, ItemKind::Group(_))).then_some((item.span, Atom::Other)))
            });
        }
        known.retain(|(span, _)| !span.is_empty());
        known.sort_by_key(|&(span, _)| span);
        let mut atoms: Vec<(Span, Atom)> = Vec::new();
        for (span, atom) in known {
            let done = atoms.last().map_or(span.start(), |(last, _)| last.end());
            let marks = Span::new(done, span.start())
                .of(text)
                .char_indices()
                .filter(|&(_, c)| !is_blank(c) && c != '\n' && c != '\r');
            atoms.extend(marks.map(|(at, c)| (Span::new(done + at, done + at + c.len_utf8()), Atom::Other)));
            atoms.extend((span.start() >= done).then_some((span, atom)));
        }
        let done = atoms.last().map_or(0, |(last, _)| last.end());
        let closers = Span::new(done, rule.span.end()).of(text).char_indices().filter(|(_, c)| !c.is_whitespace());
        atoms.extend(closers.map(|(at, c)| (Span::new(done + at, done + at + c.len_utf8()), Atom::Other)));
        atoms
    }

    fn format(&mut self, block_width: usize) {
        let (text, rule) = (&self.snapshot.text, self.rule);
        let arrow = self.snapshot.syntax.alternatives_of(rule)[0].lead;
        if let Some(old) = indentation(text, rule.head.start()) {
            self.edits.push(Edit::replace(Span::new(rule.head.start() - old.len(), rule.head.start()), self.indent));
        }
        let head_end = head_width(text, rule, self.indent);
        let old_column = width(&text[line_start(text, arrow.start())..arrow.start()]);
        let is_beside = has_arrow_beside_head(self.snapshot, rule);
        // A head such as `list:` that stands above its body keeps its colon.
        let stands_alone = text[arrow.end()..rule.span.end()].trim_start_matches(is_blank).starts_with(['\n', '\r']);
        let is_aligned = is_beside && !stands_alone;
        // Whatever else stands before the arrow, such as LaTeX's `&`, stays as it is and moves with the head.
        let before_arrow = Span::new(rule.head.end(), arrow.start()).of(text);
        let column = if is_aligned {
            block_width.max(head_end) + 1
        } else if has_line_break(before_arrow) {
            old_column
        } else {
            head_end + width(before_arrow)
        };
        let bar_column = if stands_alone { None } else { Some(column + arrow.of(text).width().saturating_sub(1)) };
        let least = width(self.indent) + 2;

        for pair in self.atoms().windows(2) {
            let [(left, before), (right, after)] = [pair[0], pair[1]];
            let gap = Span::new(left.end(), right.start());
            let new = if has_line_break(gap.of(text)) {
                let (breaks, old_indent) = gap.of(text).split_at(line_start(gap.of(text), gap.len()));
                let is_numbered = right.of(text).starts_with(|c: char| c.is_ascii_digit()) && width(old_indent) < least;
                let indent = match (after, bar_column) {
                    (Atom::Bar | Atom::Terminator, Some(column)) => " ".repeat(column.max(1)),
                    (Atom::Other | Atom::Comment, _) if is_aligned && !is_numbered => {
                        " ".repeat((width(old_indent) + column).saturating_sub(old_column).max(least))
                    }
                    _ => old_indent.into(),
                };
                breaks.replace(is_blank, "") + &indent
            } else {
                match (before, after) {
                    (Atom::Head, Atom::Arrow) if is_aligned => " ".repeat(column - head_end),
                    _ if right <= arrow || after == Atom::Comment => continue,
                    (Atom::Other, Atom::Bar) if self.is_after_number(right) => " ".repeat(
                        bar_column
                            .unwrap_or(0)
                            .saturating_sub(width(&text[line_start(text, left.end())..left.end()]))
                            .max(1),
                    ),
                    (Atom::Arrow | Atom::Bar, _) | (_, Atom::Bar) => " ".into(),
                    _ if gap.is_empty() => continue,
                    _ => " ".into(),
                }
            };
            self.edits.push(Edit::replace(gap, new));
        }
        let trailing = text[rule.span.end()..].len() - text[rule.span.end()..].trim_start_matches(is_blank).len();
        if text.as_bytes().get(rule.span.end() + trailing).is_none_or(|&byte| is_line_break(byte)) {
            self.edits.push(Edit::replace(Span::new(rule.span.end(), rule.span.end() + trailing), ""));
        }
    }

    /// Whether only a production's number stands before the bar on its line.
    fn is_after_number(&self, bar: Span) -> bool {
        let before = self.snapshot.text[..bar.start()].trim_end_matches(is_blank);
        let number =
            before.strip_suffix(['.', ')', ']']).map(|number| number.trim_end_matches(|c: char| c.is_ascii_digit()));
        number.is_some_and(|rest| {
            rest.len() + 1 < before.len() && indentation(rest, rest.trim_end_matches(['(', '[']).len()).is_some()
        })
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::testing::{BNF, Dialect, EBNF, random_grammar, rules_of, scaled};

    fn formatted(text: &str) -> String {
        apply(text, &format(&text.into(), Span::new(0, text.len())).unwrap_or_default())
    }

    #[test]
    fn the_formatter_aligns_arrows_and_bars() {
        expect![[r#"
            Expr -> Term Sum
            S    -> + Term Sum | ε   # why
                  | x

            Longer-name → a b
                c
        "#]]
        .assert_eq(&formatted(
            "Expr->Term   Sum  \nS  ->   + Term Sum|ε   # why\n  | x\n\nLonger-name → a  b\n    c\n",
        ));
        expect![[r#"
            a   = 'x  y' '+' b ;
            broken   = ( '-'  ;
            NUM = [0-9]  [ 0-9]* ;
            b
              = 'p'
              | 'q'
              ;
        "#]]
        .assert_eq(&formatted(
            "a = 'x  y'   '+'  b ;\nbroken   = ( '-'  ;\nNUM   =  [0-9]  [ 0-9]* ;\nb\n  = 'p'\n      | 'q'\n ;\n",
        ));
        expect![[r#"
            1. E  -> T E'
            2. E' -> + T E'
            3.     | ε
        "#]]
        .assert_eq(&formatted("1. E -> T E'\n2. E' -> + T E'\n3. | ε\n"));
        expect![[r"
            Sum &\to T \mid a
            T   &\to b
                   | c
        "]]
        .assert_eq(&formatted("Sum &\\to T  \\mid a\n  T   &\\to b\n   | c\n"));
        assert_eq!(formatted("%%\na:   'x'|'y';"), "%%\na:   'x'|'y';");
    }

    #[test]
    fn the_formatter_keeps_an_alignment_that_holds_for_the_whole_file() {
        let aligned = "program     -> block\n\nblock       -> a\ndeclaration -> b\n\nx           -> c\n";
        assert_eq!(formatted(aligned), aligned);
        assert_eq!(formatted(&format!("{aligned}\nnew -> d\n")), format!("{aligned}\nnew         -> d\n"));
    }

    #[test]
    fn formatting_settles_in_one_pass_and_keeps_the_grammar() {
        let compact = Dialect { preamble: "%notation compact\n", arrow: "->", joiner: "", bar: "/", ..BNF };
        let mut changed = 0;
        for seed in 0..scaled(1500) as u64 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (with_operators, dialect) =
                [(false, BNF), (true, EBNF), (true, Dialect { joiner: ", ", end: " ;\r\n", ..EBNF }), (false, compact)]
                    [random.usize(..4)];
            let tidy = dialect.print(&random_grammar(seed, with_operators));
            let (preamble, rules) = tidy.split_at(dialect.preamble.len());
            let gaps = [" ", " ", " ", "   ", "\t", "\n      ", " /* c */ "];
            let text = preamble.to_string()
                + &rules
                    .chars()
                    .map(|c| if c == ' ' { gaps[random.usize(..gaps.len())].into() } else { c.to_string() })
                    .collect::<String>();
            let once = formatted(&text);
            assert_eq!(formatted(&once), once, "{text}");
            assert_eq!(rules_of(&once.as_str().into()), rules_of(&text.as_str().into()), "{text}");
            assert!(
                once.chars().filter(|c| !c.is_whitespace()).eq(text.chars().filter(|c| !c.is_whitespace())),
                "{text}"
            );
            changed += usize::from(once != text);
        }
        assert!(changed > scaled(1200), "only {changed} texts were changed");
    }
}
