//! What the generator refuses once it has its states: tokens that it could not tell apart where they are expected.
//!
//! `Overlaps` compares the tokens' texts, `company` finds those that are expected together, and `skips` what each state
//! skips. `judge` applies the generator's rules to all that, and `words` says what it finds.

mod company;
mod judge;

mod skips;
mod words;

use std::sync::Arc;

use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::checks::{self, TermId, Terms};
use crate::analysis::lr::{LrMethod, Table};
use crate::base::bits::{self, BitRows};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::base::prose::prose;
use crate::base::{limits, timing};
use crate::grammar::lr_form::Marks;
use crate::real_text::Caveats;
use crate::real_text::compile::Compiler;
use crate::real_text::overlaps::Overlaps;
use crate::snapshot::{Patience, Snapshot, TokenNotes, Unchecked};
use crate::syntax::formats::lezer::LezerTree;
use crate::syntax::formats::lezer::written::Home;
use crate::syntax::with_escapes;
use crate::syntax::{GroupId, ItemKind, LiteralKind, NameId, Note, Pattern};
use company::Company;
pub use skips::{SkipId, StateSkips};

/// Of each kind. One mistake can make very many tokens overlap, and each takes a search to explain.
const MOST_NOTES: usize = 100;

/// `@tokens`, or one `@local tokens`.
pub struct Tokenizer {
    pub home: Home,
    /// By position in `overlaps`, like the next.
    pub terms: Vec<TermId>,
    pub regexes: Vec<Hir>,
    pub overlaps: Arc<Overlaps>,
}

/// How the terms stand in the grammar.
pub struct Usage {
    /// By term: its own terminals.
    pub own: Vec<Vec<usize>>,
    /// By term: those, and the terminals that are specialized from it.
    pub all: Vec<Vec<usize>>,
    /// By `SkipId`: the terms that what is skipped can start with. The second of each says whether it is specialized.
    pub skipped: Vec<Vec<(TermId, bool)>>,
    /// A term, and whether the name is specialized from it.
    pub by_name: FxHashMap<NameId, (TermId, bool)>,
}

struct Judge<'a> {
    snapshot: &'a Snapshot,
    tree: &'a LezerTree,
    table: &'a Table,
    marks: &'a Marks,
    terms: &'a Terms,
    usage: &'a Usage,
    skips: StateSkips,
    company: Company,

    notes: Vec<Note>,
    unchecked: Vec<Unchecked>,
}

pub fn check(snapshot: &Snapshot, tree: &LezerTree) -> TokenNotes {
    let mut budget = snapshot.shared_budget(limits::TOKEN_CHECK_STEPS + limits::LR_STEPS);
    let table = snapshot.table_for_verdict(LrMethod::Lr1, Patience::Wait).map_err(|_| Exhausted);
    table.and_then(|table| check_with(snapshot, tree, table, &mut budget)).unwrap_or_else(|Exhausted| TokenNotes {
        notes: Vec::new(),
        unchecked: vec![Unchecked::may_be_refused(prose!("its tokens, which are past the limit"))],
    })
}

fn check_with(
    snapshot: &Snapshot,
    tree: &LezerTree,
    table: &Table,
    budget: &mut Budget,
) -> Result<TokenNotes, Exhausted> {
    let (terms, marks) = (checks::terms(snapshot, tree)?, table.lr_form.marks.as_ref().ok_or(Exhausted)?);
    let usage = Usage::of(snapshot, &terms);
    let tokenizers = budget.lend(limits::TOKEN_CHECK_STEPS, |budget| {
        timing::phase("overlaps", || tokenizers(snapshot, tree, &terms, budget))
    })?;
    let skips = timing::phase("skips", || StateSkips::of(table, marks, usage.skipped.len(), budget))?;
    let company = timing::phase("company", || Company::of(table, marks, &skips, usage.skipped.len(), budget))?;
    let notes = skips.notes(snapshot);
    let mut judge = Judge {
        snapshot,
        tree,
        table,
        marks,
        terms: &terms,
        usage: &usage,
        skips,
        company,
        notes,
        unchecked: Vec::new(),
    };
    timing::phase("pairs", || judge.judge(&tokenizers, budget))?;
    Ok(TokenNotes { notes: judge.notes.into_iter().map(Arc::new).collect(), unchecked: judge.unchecked })
}

/// By term: those that some list puts before it. The generator does not join its lists for this.
pub fn higher_terms(terms: &Terms, budget: &mut Budget) -> Result<BitRows, Exhausted> {
    let mut higher = BitRows::new(terms.all.len(), terms.all.len(), budget)?;
    for list in &terms.precedences {
        let mut earlier = bits::empty(terms.all.len());
        for item in list {
            item.iter().for_each(|&term| bits::add_all(higher.row_mut(term), &earlier));
            item.iter().for_each(|&term| bits::insert(&mut earlier, term));
        }
    }
    Ok(higher)
}

/// `@tokens` is the first.
pub fn tokenizers(
    snapshot: &Snapshot,
    tree: &LezerTree,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Vec<Tokenizer>, Exhausted> {
    let (names, patterns) = (&snapshot.syntax.names, &snapshot.syntax.lexicon.patterns);
    let resolve = |name: NameId| patterns.get(&name).cloned();
    let mut compiler = Compiler::new(names, &resolve);
    let mut regex = |term: &checks::Term| -> Option<Hir> {
        let Some(value) = &term.value else {
            let name = names.find(&term.spelling)?;
            return Some(compiler.token(name, &Pattern::Reference(name), &mut Caveats::default()).ok()??.regex);
        };
        Some(Hir::literal(value.as_bytes()))
    };
    let homes = std::iter::once(Home::Main).chain((0..tree.tokens.local_groups.len()).map(Home::Local));
    let known = snapshot.token_cache();
    let tokenizer = |(position, home)| {
        budget.spend(terms.all.len())?;
        let own = Vec::from_iter((0..terms.all.len()).filter(|&term| terms.all[term].home == home));
        let regexes: Vec<Hir> =
            own.iter().map(|&term| regex(&terms.all[term])).collect::<Option<_>>().ok_or(Exhausted)?;
        Ok(Tokenizer { home, terms: own, overlaps: known.overlaps(position, &regexes, budget)?, regexes })
    };
    homes.enumerate().map(tokenizer).collect()
}

impl Usage {
    pub fn of(snapshot: &Snapshot, terms: &Terms) -> Self {
        let (syntax, grammar) = (&snapshot.syntax, snapshot.grammar());
        let by_text: FxHashMap<String, TermId> = (terms.all.iter().enumerate())
            .filter_map(|(id, term)| Some((with_escapes(term.value.as_ref()?), id)))
            .collect();
        // A literal can have the name of a rule, but not of a token.
        let mut by_name: FxHashMap<NameId, (TermId, bool)> = FxHashMap::default();
        for (id, term) in terms.all.iter().enumerate().filter(|(_, term)| term.rule.is_some()) {
            let base =
                if let Home::Specializer(position) = term.home { terms.specialized_outside[position] } else { None };
            by_name.extend(syntax.names.find(&term.spelling).map(|name| (name, (base.unwrap_or(id), base.is_some()))));
        }
        for literal in &syntax.lexicon.literals {
            let term = match &literal.kind {
                LiteralKind::Specialized(base) if base.is_empty() => {
                    by_text.get(&literal.text).map(|&term| (term, true))
                }
                LiteralKind::Specialized(base) => terms.bases.get(base).map(|&term| (term, true)),
                _ => by_text.get(&literal.text).map(|&term| (term, false)),
            };
            by_name.extend(term.map(|term| (literal.name, term)));
        }
        let mut this = Self {
            own: vec![Vec::new(); terms.all.len()],
            all: vec![Vec::new(); terms.all.len()],
            skipped: vec![Vec::new()],
            by_name: FxHashMap::default(),
        };
        for (terminal, name) in grammar.named_terminals() {
            let Some(&(term, is_specialized)) = by_name.get(&name) else { continue };
            this.own[term].extend((!is_specialized).then_some(terminal.index()));
            this.all[term].push(terminal.index());
        }
        for &group in &syntax.skips {
            let mut first = Vec::new();
            first_names(snapshot, group, &mut first);
            this.skipped.push(first.iter().filter_map(|name| by_name.get(name).copied()).collect());
        }
        Self { by_name, ..this }
    }
}

/// Adds the tokens that the group can start with, and says whether it can be empty.
fn first_names(snapshot: &Snapshot, group: GroupId, names: &mut Vec<NameId>) -> bool {
    let (syntax, grammar) = (&snapshot.syntax, snapshot.grammar());
    let mut can_be_empty = syntax.groups[group].repeat.may_skip();
    for alternative in syntax.groups[group].alternatives.of(&syntax.alternatives) {
        can_be_empty |= syntax.items_of(alternative).iter().all(|item| match item.kind {
            ItemKind::Symbol(name, form) => {
                match grammar.resolve(name, form) {
                    Some(rule) => names
                        .extend(snapshot.analysis.first(rule).iter().filter_map(|token| grammar.terminals[token].name)),
                    None => names.push(name),
                }
                false
            }
            ItemKind::Group(inner) => first_names(snapshot, inner, names),
            ItemKind::Empty | ItemKind::End | ItemKind::Marker(_) => true,
        });
    }
    can_be_empty
}
