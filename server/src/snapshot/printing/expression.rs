//! How groups, options and loops are written, for messages, for `show` and for rewrites.

use crate::grammar::{Grammar, ProductionId, RuleId, RuleKind, Symbol};
use crate::syntax::Repeat;

/// The default has only parentheses, `?`, `*` and `+`.
#[derive(Clone, Copy, Default)]
pub struct OperatorStyle {
    /// `[ x ]`.
    pub has_square_option: bool,
    /// `{ x }`.
    pub has_curly_loop: bool,
    /// `*x` and `1*x`.
    pub counts_in_front: bool,
}

/// What stands before and after the alternatives of a subexpression. Any bracket has a space on its inner side.
pub type Enclosure = (&'static str, &'static str);

impl OperatorStyle {
    /// `is_bare` says that the operand needs no parentheses.
    pub fn enclosure(self, repeat: Repeat, is_bare: bool) -> Enclosure {
        let (bare, enclosed) = match repeat {
            Repeat::Optional if self.has_square_option => return ("[ ", " ]"),
            Repeat::Star if self.counts_in_front => (("*", ""), ("*( ", " )")),
            Repeat::Plus if self.counts_in_front => (("1*", ""), ("1*( ", " )")),
            Repeat::Star if self.has_curly_loop => return ("{ ", " }"),
            _ => (("", repeat.operator()), ("( ", [" )", " )?", " )*", " )+"][repeat as usize])),
        };
        if is_bare { bare } else { enclosed }
    }
}

/// Writes the bodies of productions, with each helper as the subexpression that it stands for.
pub trait BodyPrinter {
    /// It stops soon after the text has grown past this.
    const MOST_BYTES: usize;

    fn grammar(&self) -> &Grammar;

    fn empty(&self) -> &str;

    /// Writes a terminal, a written rule or a shorthand. Any other symbol it gives back, with its enclosure.
    fn write_word(&self, symbol: Symbol, out: &mut String) -> Option<(RuleId, Enclosure)>;

    fn write_body(&self, production: ProductionId, out: &mut String) {
        let body = self.grammar().body(production);
        if body.is_empty() {
            out.push_str(self.empty());
        }
        for (index, &symbol) in body.iter().enumerate() {
            if out.len() > Self::MOST_BYTES {
                return;
            }
            out.push_str(if index == 0 { "" } else { " " });
            self.write_symbol(symbol, out);
        }
    }

    fn write_symbol(&self, symbol: Symbol, out: &mut String) {
        let Some((helper, (open, close))) = self.write_word(symbol, out) else { return };
        let grammar = self.grammar();
        out.push_str(open);
        for (index, production) in grammar.productions_of(grammar.operand(helper).unwrap_or(helper)).enumerate() {
            if out.len() > Self::MOST_BYTES {
                break;
            }
            out.push_str(if index == 0 { "" } else { " | " });
            self.write_body(production, out);
        }
        out.push_str(close);
    }
}

/// The operator that a helper stands for, and its operand if that is one symbol.
pub fn operation(grammar: &Grammar, helper: RuleId) -> (Repeat, Option<Symbol>) {
    let repeat = match grammar.rules[helper].kind {
        RuleKind::Optional => Repeat::Optional,
        RuleKind::Star => Repeat::Star,
        RuleKind::Plus => Repeat::Plus,
        RuleKind::Written | RuleKind::Group => Repeat::Once,
    };
    let mut ways = grammar.productions_of(grammar.operand(helper).unwrap_or(helper));
    match (ways.next().map(|way| grammar.body(way)), ways.next()) {
        (Some(&[only]), None) => (repeat, Some(only)),
        _ => (repeat, None),
    }
}
