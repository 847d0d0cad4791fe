//! How the user writes, learnt from what the file already holds.

use crate::base::text::{self, Span, has_line_break};
use crate::snapshot::{OperatorStyle, Snapshot};
use crate::syntax::{Alternative, Definition, EmptyStyle, ItemKind, Operators, Repeat, Syntax};

pub struct Style<'a> {
    pub newline: &'static str,
    /// What is written for the empty string, which may be nothing.
    pub empty: &'a str,
    /// Between the symbols of a sequence.
    pub joiner: &'static str,
    /// A space stands just inside brackets.
    pub pads_brackets: bool,
    pub operators: OperatorStyle,
    /// Each alternative repeats the head.
    pub repeats_heads: bool,
    pub has_blank_lines: bool,
    /// The arrows of neighbouring rules stand in one column.
    pub aligns_arrows: bool,
    /// A rule with a bar, for the rules that have none to show.
    pub with_bar: Option<&'a Definition>,
    /// A rule whose first bar is on a line of its own, for rules that outgrow one line.
    pub with_bar_below: Option<&'a Definition>,
    /// A longer line is wrapped, unless this is `None`.
    pub line_width: Option<usize>,
}

impl<'a> Style<'a> {
    pub fn of(snapshot: &'a Snapshot) -> Self {
        let (syntax, text) = (&snapshot.syntax, snapshot.text.as_str());
        let (conventions, definitions) = (&syntax.conventions, syntax.own_definitions());
        let has_closer = |mark: char| {
            syntax.groups.iter().any(|group| group.closer.of(text).ends_with(mark) && group.repeat != Repeat::Once)
        };
        let (has_brackets, counts_in_front) = (
            conventions.profile.operators == Operators::PostfixOrBrackets,
            conventions.profile.operators == Operators::Prefix,
        );
        let shows_wirth =
            has_closer(']') || has_closer('}') || conventions.commas_join || conventions.terminator == Some(b'.');
        let is_wirth_like = has_brackets && shows_wirth && !['?', '*', '+'].into_iter().any(has_closer);
        let prefers = |bracket, postfix| is_wirth_like || (has_brackets && has_closer(bracket) && !has_closer(postfix));
        // The text between the alternatives of a rule is copied, and must hold no action or label.
        let is_model = |definition: &Definition| {
            let mut gaps = syntax
                .alternatives_of(definition)
                .windows(2)
                .take(1)
                .map(|pair| Span::new(pair[0].span.end(), pair[1].span.start()));
            !definition.is_broken
                && (!definition.is_annotated || gaps.all(|gap| gap.of(text).trim().chars().count() <= 1))
        };
        let with_bar = definitions.iter().find(|definition| definition.alternatives.len() > 1 && is_model(definition));
        let heads = definitions.iter().filter(|definition| !definition.is_lexical).count();
        let has_bar_below = |definition: &&Definition| match syntax.alternatives_of(definition) {
            [first, second, ..] => {
                is_model(definition)
                    && has_line_break(&text[first.span.end().min(second.span.start())..second.span.start()])
            }
            _ => false,
        };
        Self {
            newline: text::newline(text),
            empty: empty_spelling(snapshot),
            joiner: joiner(syntax),
            pads_brackets: pads_brackets(syntax).unwrap_or(is_wirth_like),
            operators: OperatorStyle {
                has_square_option: counts_in_front || prefers(']', '?'),
                has_curly_loop: prefers('}', '*'),
                counts_in_front,
            },
            repeats_heads: definitions
                .iter()
                .all(|definition| definition.alternatives.len() < 2 || definition.is_broken)
                && conventions.profile.repeats_heads
                && heads > snapshot.grammar().written_rules().len(),
            has_blank_lines: has_blank_lines(snapshot),
            aligns_arrows: definitions.iter().any(|definition| text[definition.head.end()..].starts_with("  ")),
            with_bar,
            with_bar_below: definitions.iter().find(has_bar_below),
            line_width: Some(text.lines().map(str::len).max().unwrap_or(0).clamp(80, 120)),
        }
    }
}

fn joiner(syntax: &Syntax) -> &'static str {
    let pairs = || syntax.alternatives.iter().flat_map(|alternative| syntax.items_of(alternative).windows(2));
    let tight_pairs = || pairs().filter(|pair| pair[0].span.end() == pair[1].span.start());
    if syntax.profile().runs_symbols_together && tight_pairs().count() * 2 >= pairs().count() {
        ""
    } else if syntax.conventions.commas_join {
        ", "
    } else {
        " "
    }
}

/// Whether a space follows the first opening bracket, if there is one.
fn pads_brackets(syntax: &Syntax) -> Option<bool> {
    let mut firsts = syntax.groups.iter().filter_map(|group| Some(&syntax.alternatives[group.alternatives.first()?]));
    firsts.find(|first| !first.lead.is_empty()).map(|first| first.lead.end() < first.span.start())
}

/// Whether most rules have a blank line between them.
fn has_blank_lines(snapshot: &Snapshot) -> bool {
    let neighbours = || snapshot.syntax.own_definitions().windows(2).filter(|pair| pair[0].name != pair[1].name);
    let are_apart = |pair: &&[Definition]| {
        let gap = Span::new(pair[0].span.end(), pair[1].span.start()).of(&snapshot.text);
        // The last piece is the indentation of the rule below.
        gap.split('\n').skip(1).filter(|line| line.trim().is_empty()).count() > 1
    };
    neighbours().filter(are_apart).count() * 2 > neighbours().count()
}

fn empty_spelling(snapshot: &Snapshot) -> &str {
    let syntax = &snapshot.syntax;
    let written =
        syntax.items.iter().find(|item| item.kind == ItemKind::Empty).map(|item| item.span.of(&snapshot.text));
    let starts_below = |alternative: &Alternative| {
        has_line_break(Span::new(alternative.lead.end(), alternative.span.start()).of(&snapshot.text))
    };
    let is_list = syntax.conventions.lines_are_alternatives && syntax.alternatives.iter().any(starts_below);
    let leaves_blank = syntax.alternatives.iter().any(|alternative| alternative.items.is_empty())
        && !syntax.has_syntax_errors()
        && !is_list;
    match syntax.profile().empty {
        EmptyStyle::Always(spelling) => spelling,
        EmptyStyle::AsWrittenOr(spelling) => written.unwrap_or(spelling),
        EmptyStyle::Free => {
            let unwritten = if snapshot.options.lacks_greek { "%empty" } else { "ε" };
            written.or(syntax.conventions.empty_word.as_deref()).unwrap_or(if leaves_blank { "" } else { unwritten })
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::rewrite::Rewrite;
    use crate::rewrite::tests::{fix, result_of};

    #[test]
    fn each_notation_gets_its_own_style() {
        fix(
            "e ::= e \"+\" t | e \"-\" t | t\nt ::= \"x\" | \"x\" \"!\"\n",
            expect![[r#"
            e ::= t ("+" t | "-" t)*
            t ::= "x" "!"?
        "#]],
        );
        fix(
            "sum = sum, '+', term | term ;\nterm = 'x', 'y' | 'x', 'z' ;\n",
            expect![[r#"
            sum = term, { '+', term } ;
            term = 'x', ( 'y' | 'z' ) ;
        "#]],
        );
        fix(
            "E->E+T/T\nT->a",
            expect![[r#"
            E->TE'
            E'->+TE'/ε
            T->a"#]],
        );
        fix(
            "<list>  ::= <list> , <item>\n          | <item>\n<item>  ::= x | <empty>\n",
            expect![[r#"
            <list>  ::= <item> <list-tail>
            <list-tail> ::= , <item> <list-tail>
                          | <empty>
            <item>  ::= x | <empty>
        "#]],
        );
        fix(
            "%%\narg_list\n\t: arg_list ',' X\n\t| X\n\t;\n",
            expect![[r#"
            %%
            arg_list
            	: X arg_list_tail
            	;
            arg_list_tail
            	: ',' X arg_list_tail
            	| /* empty */
            	;
        "#]],
        );
        fix(
            "@top P { list }\nlist { list \",\" X | X }\n",
            expect![[r#"
            @top P { list }
            list { X ("," X)* }
        "#]],
        );
        fix(
            "list:\n    list , x\n    x\n",
            expect![[r#"
            list:
                x list'
            list':
                , x list'
                ε
        "#]],
        );
        assert_eq!(
            result_of(&"A -> A x | y\r\nB -> z".into(), Rewrite::FixAll),
            "A -> y A'\r\nA' -> x A' | ε\r\nB -> z"
        );
    }
}
