//! Syntax to numbered symbols and flat productions.
//!
//! A *rule* is a nonterminal, a *production* is one of its alternatives, and a *slot* is one place in a
//! production. EBNF is lowered to *helper* rules, which keep the span of the user's subexpression.

mod lower;
pub mod lr_form;

use crate::base::index::{Id, Lists, Run, id_type};
use crate::base::text::Span;
use crate::syntax::{AlternativeId, DefinitionId, Form, NameId};

pub use lower::lower;

id_type!(
    /// The written rules come first, in file order; each helper comes after the rule that uses it.
    RuleId
);
id_type!(
    /// In order of first appearance, or of their characters where terminals are ranges, with the end of input last.
    TerminalId
);
id_type!(ProductionId);
id_type!(Slot);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Terminal(TerminalId),
    Rule(RuleId),
}

impl Symbol {
    pub fn rule(self) -> Option<RuleId> {
        self.rule_or(Some, |_| None)
    }

    pub fn rule_or<T>(self, of_rule: impl FnOnce(RuleId) -> T, of_terminal: impl FnOnce(TerminalId) -> T) -> T {
        match self {
            Self::Rule(rule) => of_rule(rule),
            Self::Terminal(terminal) => of_terminal(terminal),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    Written,
    /// The alternatives between brackets, or the operand of an operator: `G` below.
    Group,
    /// `O -> G | ε`
    Optional,
    /// `S -> G S | ε`
    Star,
    /// `P -> G S`
    Plus,
}

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub kind: RuleKind,
    /// The written rule that this is, or is part of; `name` is that rule's.
    pub owner: RuleId,
    pub name: NameId,
    /// The first head, or a helper's subexpression.
    pub span: Span,
    pub productions: Run<ProductionId>,
    /// Where a helper is used. Its other uses, within a loop, have the same symbols behind them.
    pub site: Option<Slot>,
    /// The written rule has a syntax error.
    pub is_broken: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Production {
    pub rule: RuleId,
    pub slots: Run<Slot>,
    /// `None` for entering or skipping an operator.
    pub alternative: Option<AlternativeId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    /// `None` for the end of input.
    pub name: Option<NameId>,
    pub first_use: Span,
    /// How it is written there.
    pub form: Form,
}

#[derive(Default)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    pub productions: Vec<Production>,
    pub terminals: Vec<Terminal>,
    pub starts: Vec<RuleId>,
    /// The starts were asked for, not assumed.
    pub has_chosen_start: bool,
    /// Rules that are in use though no start leads to them.
    pub implicitly_used: Vec<RuleId>,
    /// By slot.
    pub symbols: Vec<Symbol>,
    pub spans: Vec<Span>,
    production_of: Vec<ProductionId>,
    written: usize,
    uses: Lists<Slot>,
    definitions: Lists<DefinitionId>,
    rule_of_name: Vec<Option<RuleId>>,
    terminal_of_name: Vec<Option<TerminalId>>,
}

impl Grammar {
    pub fn all_rules(&self) -> impl DoubleEndedIterator<Item = RuleId> + ExactSizeIterator + Clone + use<> {
        Run::new(0, self.rules.len()).iter()
    }

    pub fn written_rules(&self) -> impl DoubleEndedIterator<Item = RuleId> + ExactSizeIterator + Clone + use<> {
        Run::new(0, self.written).iter()
    }

    pub fn all_productions(&self) -> impl ExactSizeIterator<Item = ProductionId> + use<> {
        Run::new(0, self.productions.len()).iter()
    }

    pub fn all_terminals(&self) -> impl DoubleEndedIterator<Item = TerminalId> + ExactSizeIterator + Clone + use<> {
        Run::new(0, self.terminals.len()).iter()
    }

    /// All but the end of input.
    pub fn named_terminals(&self) -> impl Iterator<Item = (TerminalId, NameId)> {
        self.all_terminals().filter_map(|terminal| Some((terminal, self.terminals[terminal].name?)))
    }

    pub fn is_written(&self, rule: RuleId) -> bool {
        rule.index() < self.written
    }

    pub fn end(&self) -> TerminalId {
        TerminalId::new(self.terminals.len() - 1)
    }

    /// A sentence as it is typed, without an end of input that the grammar spells out.
    pub fn without_end<'s>(&self, sentence: &'s [TerminalId]) -> &'s [TerminalId] {
        sentence.strip_suffix(&[self.end()]).unwrap_or(sentence)
    }

    pub fn productions_of(
        &self,
        rule: RuleId,
    ) -> impl DoubleEndedIterator<Item = ProductionId> + ExactSizeIterator + Clone + use<> {
        self.rules[rule].productions.iter()
    }

    pub fn slots(&self, production: ProductionId) -> Run<Slot> {
        self.productions[production].slots
    }

    pub fn body(&self, production: ProductionId) -> &[Symbol] {
        self.slots(production).of(&self.symbols)
    }

    /// The symbols of all the rule's productions.
    #[inline]
    pub fn symbols_of(&self, rule: RuleId) -> impl Iterator<Item = Symbol> + Clone {
        let productions = self.rules[rule].productions.of(&self.productions);
        let slots = productions.first().zip(productions.last()).map(|(first, last)| first.slots.through(last.slots));
        slots.unwrap_or_default().of(&self.symbols).iter().copied()
    }

    pub fn production_at(&self, slot: Slot) -> ProductionId {
        self.production_of[slot]
    }

    /// The rule whose production holds the slot.
    pub fn rule_at(&self, slot: Slot) -> RuleId {
        self.productions[self.production_of[slot]].rule
    }

    pub fn owner_at(&self, slot: Slot) -> RuleId {
        self.rules[self.rule_at(slot)].owner
    }

    pub fn before(&self, slot: Slot) -> Run<Slot> {
        let slots = self.slots(self.production_of[slot]);
        slots.take(slots.position(slot))
    }

    pub fn after(&self, slot: Slot) -> Run<Slot> {
        self.slots(self.production_of[slot]).after(slot)
    }

    /// The production of a written rule that this one is, or is within.
    pub fn written_production(&self, mut production: ProductionId) -> ProductionId {
        while let Some(site) = self.rules[self.productions[production].rule].site {
            production = self.production_of[site];
        }
        production
    }

    /// The slots that hold the rule.
    pub fn uses(&self, rule: RuleId) -> &[Slot] {
        self.uses.get(rule.index())
    }

    /// The slots that hold any rule.
    pub fn all_uses(&self) -> &[Slot] {
        self.uses.values()
    }

    pub fn definitions(&self, written: RuleId) -> &[DefinitionId] {
        self.definitions.get(written.index())
    }

    pub fn rule_named(&self, name: NameId) -> Option<RuleId> {
        self.rule_of_name[name]
    }

    pub fn terminal_named(&self, name: NameId) -> Option<TerminalId> {
        self.terminal_of_name[name]
    }

    /// The rule that a symbol so written stands for.
    pub fn resolve(&self, name: NameId, form: Form) -> Option<RuleId> {
        if form.may_name_rule() { self.rule_named(name) } else { None }
    }

    /// The group that an operator's helper applies to.
    pub fn operand(&self, helper: RuleId) -> Option<RuleId> {
        let is_operator = !matches!(self.rules[helper].kind, RuleKind::Written | RuleKind::Group);
        if is_operator { self.symbols_of(helper).next()?.rule() } else { None }
    }

    /// A measure of one pass over the grammar.
    pub fn size(&self) -> usize {
        self.symbols.len() + self.productions.len()
    }
}
