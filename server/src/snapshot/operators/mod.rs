//! The productions that are operators, and the conflicts that only ask which of two operators gets an operand.

mod custom;
mod placement;

pub use custom::{Custom, Rank};
pub use placement::{OldLevel, Plan, PlannedLevel};

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Snapshot;
use super::lr_conflicts::LrConflict;
use crate::analysis::lr::{Clash, Table};
use crate::base::limits;
use crate::grammar::lr_form::{Item, LrForm, LrProduction, LrSymbol, Role};
use crate::grammar::{RuleId, TerminalId};
use crate::syntax::{NameId, Pattern};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub production: LrProduction,
    pub fixity: Fixity,
    /// `None` for two operands side by side.
    pub token: Option<TerminalId>,
    pub rank: Rank,
    pub is_guess: bool,
}

impl Operator {
    fn is(self, other: Self) -> bool {
        (self.production, self.token) == (other.production, other.token)
    }
}

/// The operators of one table's grammar.
pub struct Operators<'a> {
    snapshot: &'a Snapshot,
    table: &'a Table,
    /// The text of the tokens that have another name.
    aliases: FxHashMap<NameId, &'a str>,
    custom: Custom,
    /// By rule: whether it stands for tokens.
    token_rules: RefCell<FxHashMap<LrSymbol, bool>>,
    /// By operand: the rules that it can be.
    units: RefCell<FxHashMap<LrSymbol, FxHashSet<LrSymbol>>>,
    unranked: OnceCell<FxHashSet<TerminalId>>,
}

impl<'a> Operators<'a> {
    pub fn of(snapshot: &'a Snapshot, table: &'a Table) -> Self {
        let lexicon = &snapshot.syntax.lexicon;
        let defined = lexicon.patterns.iter().filter_map(|(&name, pattern)| match pattern {
            Pattern::Text(text) => Some((name, text.as_str())),
            _ => None,
        });
        let aliases = lexicon.literals.iter().map(|literal| (literal.name, literal.text.as_str())).chain(defined);
        let mut operators = Self {
            snapshot,
            table,
            aliases: aliases.collect(),
            custom: Custom::among([].into_iter()),
            token_rules: RefCell::default(),
            units: RefCell::default(),
            unranked: OnceCell::new(),
        };
        let shapes = table.useful.all_productions().iter().filter_map(|&way| operators.shape(way));
        let infixes: FxHashSet<TerminalId> =
            shapes.filter(|(fixity, _)| *fixity == Fixity::Infix).filter_map(|(_, token)| token).collect();
        operators.custom = Custom::among(infixes.into_iter().flat_map(|token| operators.spellings(token)));
        operators
    }

    /// The production as an operator, going by its shape alone.
    pub fn get(&self, production: LrProduction) -> Option<Operator> {
        let (fixity, token) = self.shape(production)?;
        Some(self.ranked(production, fixity, token))
    }

    /// The same for one of the tokens that a rule in the operator's place stands for.
    pub fn with_token(&self, operator: Operator, token: TerminalId) -> Operator {
        operator.token.map_or(operator, |_| self.ranked(operator.production, operator.fixity, Some(token)))
    }

    /// For an operator whose token says nothing, the name of its level may.
    pub fn called(&self, operator: Operator, name: &str) -> Operator {
        let by_name = (operator.rank == Rank::Unknown).then(|| self.custom.infix(name)).flatten();
        by_name.map_or(operator, |rank| Operator { rank, is_guess: false, ..operator })
    }

    fn ranked(&self, production: LrProduction, fixity: Fixity, token: Option<TerminalId>) -> Operator {
        let spellings = token.map(|token| self.spellings(token)).unwrap_or_default();
        let symbols = self.symbols(production);
        let rank_of = |spelling: &&str| match fixity {
            // With another rule on its left, as in `variable '=' expr`, it compares nothing.
            Fixity::Infix if *spelling == "=" && symbols.first() != symbols.last() => Some(Rank::Assignment),
            Fixity::Infix => self.custom.infix(spelling),
            Fixity::Prefix if symbols.len() > 2 && self.assigns(symbols[symbols.len() - 2]) => Some(Rank::Assignment),
            // A binder such as `\ x . e` reaches as far as it can. A cast does not, nor C's `* qualifiers declarator`.
            Fixity::Prefix if symbols[1..].iter().all(|&it| self.table.lr_form.is_rule(it)) => {
                self.custom.prefix(spelling)
            }
            Fixity::Prefix if symbols.len() > 2 && !["(", "LPAREN"].contains(spelling) => None,
            Fixity::Prefix if symbols.len() > 2 => Some(Rank::Prefix),
            Fixity::Prefix => self.custom.prefix(spelling),
            Fixity::Postfix => Some(self.custom.postfix(spelling)),
        };
        let known = spellings.iter().find_map(rank_of);
        let rank = known.unwrap_or(match fixity {
            Fixity::Prefix => Rank::Statement,
            _ if token.is_none() => Rank::Application,
            _ => Rank::Unknown,
        });
        let is_guess = known.is_none() || spellings.first().is_some_and(|spelling| Custom::is_disputed(spelling));
        Operator { production, fixity, token, rank, is_guess }
    }

    /// As the `=` of `[a, b] = e` does.
    fn assigns(&self, symbol: LrSymbol) -> bool {
        self.table.lr_form.terminal(symbol).is_some_and(|token| self.spellings(token).contains(&"="))
    }

    /// Its text first, since that says more than its name.
    fn spellings(&self, token: TerminalId) -> Vec<&'a str> {
        let alias = self.snapshot.grammar().terminals[token].name.and_then(|name| self.aliases.get(&name));
        let unquoted =
            |text: &&'a str| text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(text);
        alias.map(unquoted).into_iter().chain([self.snapshot.terminal_name(token)]).collect()
    }

    /// Without its mid-rule actions.
    fn symbols(&self, production: LrProduction) -> Vec<LrSymbol> {
        let body = self.table.lr_form.body(production);
        body.filter(|&symbol| !matches!(self.snapshot.role(symbol), Role::Action { .. })).collect()
    }

    fn shape(&self, production: LrProduction) -> Option<(Fixity, Option<TerminalId>)> {
        let lr_form = &self.table.lr_form;
        let head = lr_form.productions[production].head;
        let is_operand = |symbol| lr_form.is_rule(symbol) && !self.stands_for_tokens(symbol);
        match self.symbols(production)[..] {
            [first, last] if is_operand(first) && is_operand(last) && self.can_be(first, head) => {
                Some((Fixity::Infix, None))
            }
            [first, sign, .., last] if lr_form.is_rule(first) && is_operand(last) => {
                Some((Fixity::Infix, self.first_token(sign)))
            }
            [sign, .., last] if is_operand(last) => Some((Fixity::Prefix, self.first_token(sign))),
            [first, sign, ..] if is_operand(first) => Some((Fixity::Postfix, self.first_token(sign))),
            _ => None,
        }
    }

    /// Whether each production of the rule is a few tokens, as in `op: '+' | '-' | IS NOT`, or one rule of that kind.
    fn stands_for_tokens(&self, rule: LrSymbol) -> bool {
        let lr_form = &self.table.lr_form;
        let is_tokens = |way: LrProduction| {
            (1..=3).contains(&self.symbols(way).len())
                && self.symbols(way).iter().all(|&symbol| !lr_form.is_rule(symbol))
        };
        let judge = || self.ways_of_sign(rule).take(limits::OPERAND_RULES).all(is_tokens);
        *self.token_rules.borrow_mut().entry(rule).or_insert_with(judge)
    }

    /// The productions of the rule, and in place of one that is only another rule, those of that.
    fn ways_of_sign(&self, rule: LrSymbol) -> impl Iterator<Item = LrProduction> {
        let (lr_form, useful) = (&self.table.lr_form, &self.table.useful);
        useful.productions(rule).iter().flat_map(|way| {
            let only = lr_form.body(*way).next().filter(|&first| lr_form.length(*way) == 1 && lr_form.is_rule(first));
            only.map_or(std::slice::from_ref(way), |inner| useful.productions(inner)).iter().copied()
        })
    }

    fn first_token(&self, mut symbol: LrSymbol) -> Option<TerminalId> {
        let lr_form = &self.table.lr_form;
        for _ in 0..limits::OPERAND_RULES {
            match lr_form.terminal(symbol) {
                Some(token) => return Some(token),
                None => symbol = lr_form.body(self.table.useful.shortest_production(symbol)?).next()?,
            }
        }
        None
    }

    /// If the clash is between an operator that ends in an operand and one that starts with it: the item of the latter.
    /// Either action then leads to a tree, so precedence chooses a grouping.
    pub fn rival(&self, clash: Clash) -> Option<Item> {
        let lr_form = &self.table.lr_form;
        if clash.rival.is_some() || self.shape(clash.production)?.0 == Fixity::Postfix {
            return None;
        }
        let (head, operand) = (lr_form.productions[clash.production].head, lr_form.body(clash.production).next_back()?);
        let mut items = self.table.begun_items_behind(clash.state, self.table.rival_items(clash));
        // A `-` that can go on with an operand as well as start another is taken for the former.
        items.sort_by_key(|&item| (lr_form.after_dot(item) != Some(LrForm::symbol(clash.token)), item));
        items.into_iter().find(|&item| {
            lr_form.dot(item) == 1
                && self.shape(lr_form.production_of(item)).is_some_and(|(fixity, _)| fixity != Fixity::Prefix)
                && self.can_be(operand, head)
                && self.can_be(operand, lr_form.head_of(item))
        })
    }

    /// Whether the other production can be the last operand of the one.
    pub fn share_operands(&self, one: LrProduction, other: LrProduction) -> bool {
        let lr_form = &self.table.lr_form;
        let operand = lr_form.body(one).next_back();
        lr_form.length(other) > 1
            && operand.is_some_and(|operand| self.can_be(operand, lr_form.productions[other].head))
    }

    /// Whether the one rule is the other, or leads to it by productions of one symbol.
    fn can_be(&self, rule: LrSymbol, other: LrSymbol) -> bool {
        let lr_form = &self.table.lr_form;
        let reach = || {
            let (mut reached, mut pending) = (FxHashSet::from_iter([rule]), vec![rule]);
            while let Some(outer) = pending.pop().filter(|_| reached.len() < limits::OPERAND_RULES) {
                let units = self.table.useful.productions(outer).iter().filter(|&&way| lr_form.length(way) == 1);
                let inner = units.flat_map(|&way| lr_form.body(way));
                pending.extend(inner.filter(|&inner| lr_form.is_rule(inner) && reached.insert(inner)));
            }
            reached
        };
        self.units.borrow_mut().entry(rule).or_insert_with(reach).contains(&other)
    }

    /// Each clash between two operators, once for each production and token, with the rival's item.
    pub fn clashes<'c>(&self, clashes: impl IntoIterator<Item = &'c Clash>) -> Vec<(Clash, Item)> {
        let mut seen = FxHashSet::default();
        let distinct = clashes.into_iter().filter(|clash| seen.insert((clash.production, clash.token)));
        distinct.take(limits::OPERATOR_CLASHES).filter_map(|&clash| Some((clash, self.rival(clash)?))).collect()
    }

    /// The tokens that have no level, and clash as operators somewhere.
    pub fn unranked(&self) -> &FxHashSet<TerminalId> {
        let lacks_level = |clash: &&Clash| self.table.lr_form.token_levels[clash.token].is_none();
        let clashes = || self.clashes(self.table.clashes().iter().filter(lacks_level));
        self.unranked.get_or_init(|| clashes().iter().map(|(clash, _)| clash.token).collect())
    }

    /// The clashes between operators that are tied to those of the conflict by their tokens.
    pub fn family(&self, conflict: &LrConflict) -> Vec<(Clash, Item)> {
        self.family_of(conflict, self.clashes(&conflict.clashes).iter().map(|(clash, _)| clash.token).collect())
    }

    /// The same for a conflict that only waits for the levels of these operators.
    pub fn family_of(&self, conflict: &LrConflict, mut tokens: Vec<TerminalId>) -> Vec<(Clash, Item)> {
        if tokens.is_empty() {
            return Vec::new();
        }
        let all = self.clashes(conflict.clashes.iter().chain(self.table.clashes()));
        let (mut by_token, mut by_production) = (FxHashMap::default(), FxHashMap::default());
        for (clash, _) in &all {
            by_token.entry(clash.token).or_insert_with(Vec::new).push(clash.production);
            by_production.entry(clash.production).or_insert_with(Vec::new).push(clash.token);
        }
        while let Some(token) = tokens.pop() {
            for production in by_token.remove(&token).unwrap_or_default() {
                tokens.extend(by_production.remove(&production).unwrap_or_default());
            }
        }
        let mut family = Vec::from_iter(all.into_iter().filter(|(clash, _)| !by_token.contains_key(&clash.token)));
        family.sort_by_key(|&(clash, rival)| (rival, clash.production, clash.token));
        family
    }

    /// The tokens that can stand in the operator's place.
    pub fn signs(&self, operator: Operator) -> Vec<TerminalId> {
        let lr_form = &self.table.lr_form;
        let Some(rule) = self.rule_for_sign(operator) else { return Vec::from_iter(operator.token) };
        let firsts = self.ways_of_sign(rule).filter_map(|way| lr_form.body(way).next());
        firsts.filter_map(|symbol| self.first_token(symbol)).collect()
    }

    /// In `e: e op e` or `e: op e`, the rule that stands for several operators, where the production has no level.
    pub fn rule_of_operators(&self, conflict: &LrConflict) -> Option<RuleId> {
        let rule = self.rule_for_sign(self.get(conflict.production())?)?;
        let Role::Written(written) = self.snapshot.role(rule) else { return None };
        let is_unranked = self.table.lr_form.productions[conflict.production()].level.is_none();
        let is_of_operators = self.stands_for_tokens(rule) && self.ways_of_sign(rule).nth(1).is_some();
        (is_unranked && is_of_operators && !self.clashes(&conflict.clashes).is_empty()).then_some(written)
    }

    /// The `op` of `e op e`.
    fn rule_for_sign(&self, operator: Operator) -> Option<LrSymbol> {
        let sign = *self.symbols(operator.production).get(usize::from(operator.fixity != Fixity::Prefix))?;
        (operator.token.is_some() && self.table.lr_form.is_rule(sign)).then_some(sign)
    }

    /// Whether the operand that ends the first can start the second, and each can be an operand of the other.
    fn compete(&self, first: Operator, second: Operator) -> bool {
        let lr_form = &self.table.lr_form;
        let starts_second = |operand| self.can_be(operand, lr_form.productions[first.production].head);
        first.fixity != Fixity::Postfix
            && second.fixity != Fixity::Prefix
            && self.share_operands(first.production, second.production)
            && lr_form.body(second.production).next().is_some_and(starts_second)
    }

    /// `a + (b * c)`. `None` unless the two compete for an operand.
    fn grouping(&self, first: Operator, second: Operator, first_wins: Option<bool>) -> Option<String> {
        if !self.compete(first, second) {
            return None;
        }
        let mut letters = ('a'..='z').cycle();
        let left = self.words(first, 0, &mut letters);
        let (shared, before) = left.split_last()?;
        let (before, after) = (before.join(" "), self.words(second, 1, &mut letters).join(" "));
        Some(match first_wins {
            Some(true) => format!("({before} {shared}) {after}"),
            Some(false) => format!("{before} ({shared} {after})"),
            None => format!("{before} {shared} {after}"),
        })
    }

    /// The symbols of the production from some position on, with letters for the operands.
    fn words(&self, operator: Operator, from: usize, letters: &mut impl Iterator<Item = char>) -> Vec<String> {
        let (symbols, sign) = (self.symbols(operator.production), usize::from(operator.fixity != Fixity::Prefix));
        let word = |(position, &symbol): (usize, &LrSymbol)| {
            let token = if position == sign { operator.token } else { self.table.lr_form.terminal(symbol) };
            match token {
                Some(token) => Some(self.sign(token).to_string()),
                None if self.table.useful.is_nullable(symbol) && (1..symbols.len() - 1).contains(&position) => None,
                None => letters.next().map(String::from),
            }
        };
        symbols.iter().enumerate().skip(from).filter_map(word).collect()
    }

    fn sign(&self, token: TerminalId) -> &str {
        let name = self.snapshot.terminal_name(token);
        self.spellings(token).into_iter().find(|spelling| !spelling.contains(' ')).unwrap_or(name)
    }
}
