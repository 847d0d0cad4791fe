//! Numbered symbols back to the grammar's own names.

use std::borrow::Cow;

use super::expression::{BodyPrinter, Enclosure, OperatorStyle, operation};
use crate::base::prose::{Code, Prose, cut, list};
use crate::base::text::{Span, window};
use crate::grammar::{Grammar, ProductionId, RuleId, RuleKind, Symbol, TerminalId};
use crate::snapshot::Snapshot;
use crate::syntax::{Form, NameId, Operators};

/// A spelt production is cut after this many bytes.
const MOST_BYTES: usize = 160;

impl Snapshot {
    /// The name of a written rule, or of the one that a helper is part of.
    pub fn rule_name(&self, rule: RuleId) -> &str {
        self.syntax.names.get(self.grammar().rules[rule].name)
    }

    /// The same for a message.
    pub fn rule_code(&self, rule: RuleId) -> Code<&str> {
        Code(self.rule_name(rule))
    }

    /// A written rule's name as its first head spells it, with any angle brackets.
    pub fn head(&self, rule: RuleId) -> &str {
        if self.is_borrowed(rule) { self.rule_name(rule) } else { self.grammar().rules[rule].span.of(&self.text) }
    }

    /// The name for programs: without quotes, but `$` is the end of input and `'$'` the dollar sign.
    pub fn terminal_name(&self, terminal: TerminalId) -> &str {
        match self.grammar().terminals[terminal].name.map(|name| self.syntax.names.get(name)) {
            None => "$",
            Some("$") => "'$'",
            Some(name) => name,
        }
    }

    /// The name for people: in quotes where it could be taken for a rule, for ε, or for several tokens.
    pub fn token(&self, terminal: TerminalId) -> Cow<'_, str> {
        if terminal == self.grammar().end() {
            return self.options.glyphs.end.as_str().into();
        }
        let (name, known) = (self.terminal_name(terminal), &self.grammar().terminals[terminal]);
        let has_spaces = known.form == Form::Quoted && name.contains(char::is_whitespace);
        let is_misleading = has_spaces
            || name == self.options.glyphs.empty
            || name == self.options.glyphs.end
            || known.name.is_some_and(|name| self.grammar().rule_named(name).is_some());
        if is_misleading { format!("\"{name}\"").into() } else { name.into() }
    }

    pub fn find_terminal(&self, spelling: &str) -> Option<TerminalId> {
        if spelling == "$" {
            return Some(self.grammar().end());
        }
        let named = self.syntax.names.find_spelt(spelling).and_then(|name| self.grammar().terminal_named(name));
        named.or_else(|| self.piece_holding(spelling))
    }

    /// "`a`, `b` or `c`".
    pub fn token_list(&self, tokens: &[TerminalId], conjunction: &str) -> Prose {
        if self.syntax.is_over_characters() {
            list(self.shown(tokens).into_iter(), conjunction)
        } else {
            list(tokens.iter().map(|&token| self.token(token)), conjunction)
        }
    }

    pub fn name_list(&self, names: &[NameId], conjunction: &str) -> Prose {
        list(names.iter().map(|&name| self.syntax.names.get(name)), conjunction)
    }

    /// "`S` or `T`".
    pub fn start_list(&self) -> Prose {
        list(self.grammar().starts.iter().map(|&start| self.rule_name(start)), "or")
    }

    /// The first `most` members of a set as people read them, with ε last if it `has_empty`.
    pub fn members(&self, tokens: impl Iterator<Item = TerminalId>, has_empty: bool, most: usize) -> Vec<String> {
        let tokens: Vec<TerminalId> = tokens.take(self.enough_to_show(most)).collect();
        let mut members: Vec<String> =
            self.shown(&tokens).into_iter().take(most.saturating_add(1)).map(Cow::into_owned).collect();
        if let Some(beyond) = members.get_mut(most) {
            *beyond = "…".into();
        }
        members.extend(has_empty.then(|| self.options.glyphs.empty.clone()));
        members
    }

    pub fn first_members(&self, rule: RuleId, most: usize) -> Vec<String> {
        self.members(self.analysis.first(rule).iter(), self.analysis.nullable[rule], most)
    }

    pub fn follow_members(&self, rule: RuleId, most: usize) -> Vec<String> {
        self.members(self.analysis.follow(rule).iter(), false, most)
    }

    /// Tokens with spaces between, or `ε`.
    pub fn sentence(&self, tokens: &[TerminalId]) -> String {
        if tokens.is_empty() {
            self.options.glyphs.empty.clone()
        } else {
            tokens.iter().map(|&token| self.token(token)).collect::<Vec<_>>().join(" ")
        }
    }

    /// A name, or for a helper the user's subexpression.
    pub fn symbol(&self, symbol: Symbol) -> Cow<'_, str> {
        match symbol {
            Symbol::Terminal(terminal) => self.token(terminal),
            Symbol::Rule(rule) if self.grammar().is_written(rule) => self.rule_name(rule).into(),
            Symbol::Rule(_) => self.spell(|out| self.write_symbol(symbol, out)).into(),
        }
    }

    /// The same, but a terminal keeps the quotes that it is written with.
    pub(super) fn symbol_in_body(&self, symbol: Symbol) -> String {
        self.spell(|out| self.write_symbol(symbol, out))
    }

    /// The rule or subexpression as the user wrote it.
    pub fn decision(&self, rule: RuleId) -> Cow<'_, str> {
        self.symbol(Symbol::Rule(self.as_written(rule)))
    }

    /// The loop within `x+` was written as `x+`, not as `x*`.
    pub(super) fn as_written(&self, rule: RuleId) -> RuleId {
        let grammar = self.grammar();
        let outer = grammar.rules[rule].site.map(|site| grammar.rule_at(site));
        let plus = outer
            .filter(|&outer| grammar.rules[rule].kind == RuleKind::Star && grammar.rules[outer].kind == RuleKind::Plus);
        plus.unwrap_or(rule)
    }

    /// The symbols of a production, or `ε`.
    pub fn body(&self, production: ProductionId) -> String {
        self.spell(|out| self.write_body(production, out))
    }

    /// `A → a B`: the written production that this one is, or is within.
    pub fn production(&self, production: ProductionId) -> String {
        let written = self.grammar().written_production(production);
        format!("{} → {}", self.rule_name(self.grammar().productions[written].rule), self.body(written))
    }

    /// The alternative, or the subexpression whose operator the production belongs to.
    pub fn production_span(&self, production: ProductionId) -> Span {
        let production = &self.grammar().productions[production];
        production.alternative.map_or(self.grammar().rules[production.rule].span, |alternative| {
            self.syntax.alternatives[alternative].visible_span()
        })
    }

    /// What taking a production means: its symbols, or `enter`, `repeat` or `skip` for an operator's.
    pub fn way(&self, production: ProductionId) -> Cow<'_, str> {
        let grammar = self.grammar();
        match (grammar.rules[grammar.productions[production].rule].kind, grammar.body(production).is_empty()) {
            (RuleKind::Written | RuleKind::Group, _) => self.body(production).into(),
            (RuleKind::Star, false) => "repeat".into(),
            (RuleKind::Star, true) => "stop".into(),
            (_, false) => "enter".into(),
            (_, true) => "skip".into(),
        }
    }

    fn spell(&self, write: impl FnOnce(&mut String)) -> String {
        let mut out = String::with_capacity(64);
        write(&mut out);
        if out.len() > MOST_BYTES { format!("{}…", window(&out, 0, MOST_BYTES)) } else { out }
    }

    /// How a subexpression is written, if it stands for a shorthand such as `"abc"` or `~X`.
    pub fn shorthand(&self, helper: RuleId) -> Option<&str> {
        if self.syntax.shorthands.is_empty() {
            return None;
        }
        let grammar = self.grammar();
        let first = grammar.productions_of(grammar.operand(helper).unwrap_or(helper)).next()?;
        self.syntax.shorthands.get(&grammar.productions[first].alternative?).map(|&name| self.syntax.names.get(name))
    }

    /// A subexpression keeps the kind of bracket that it is written with.
    pub(super) fn brackets(&self, helper: RuleId) -> Enclosure {
        let written = self.grammar().rules[helper].span.of(&self.text);
        let counts_in_front = self.syntax.profile().operators == Operators::Prefix;
        let style = OperatorStyle {
            has_square_option: counts_in_front || written.ends_with(']'),
            has_curly_loop: written.ends_with('}'),
            counts_in_front,
        };
        let (repeat, only) = operation(self.grammar(), helper);
        style.enclosure(repeat, only.is_some())
    }

    /// A terminal as it could stand in a rule.
    fn terminal_in_body(&self, terminal: TerminalId) -> Cow<'_, str> {
        let known = &self.grammar().terminals[terminal];
        if self.range_of(terminal).is_some() {
            let name = self.syntax.names.get(known.name.unwrap_or_default());
            return match name {
                "\"" => "%x22".into(),
                _ if name.len() > 1 => name.into(),
                _ if name.starts_with(char::is_alphabetic) => format!("%s\"{name}\"").into(),
                _ => format!("\"{name}\"").into(),
            };
        }
        let spelling = known.first_use.of(&self.text);
        let is_quoted = known.form == Form::Quoted && spelling.starts_with(['"', '\'', '‘', '’', '“']);
        if is_quoted { spelling.into() } else { self.token(terminal) }
    }
}

impl BodyPrinter for Snapshot {
    const MOST_BYTES: usize = MOST_BYTES;

    fn grammar(&self) -> &Grammar {
        &self.analysis.grammar
    }

    fn empty(&self) -> &str {
        &self.options.glyphs.empty
    }

    fn write_word(&self, symbol: Symbol, out: &mut String) -> Option<(RuleId, Enclosure)> {
        match symbol {
            Symbol::Terminal(terminal) => out.push_str(&cut(&self.terminal_in_body(terminal), MOST_BYTES)),
            Symbol::Rule(rule) if self.grammar().is_written(rule) => {
                out.push_str(&cut(self.rule_name(rule), MOST_BYTES))
            }
            Symbol::Rule(helper) => match self.shorthand(helper) {
                Some(shorthand) => out.push_str(shorthand),
                None => return Some((helper, self.brackets(helper))),
            },
        }
        None
    }
}
