//! The method that a file is checked for, and its LR tables, which are built when they are first asked for.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Snapshot, typed_numbers};
use crate::analysis::lr::{LrMethod, Method, StateId, Table};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::Id;
use crate::base::prose::{Prose, prose};
use crate::base::{limits, timing};
use crate::grammar::TerminalId;
use crate::grammar::lr_form::{self, LrForm, LrProduction, Origins};
use crate::grammar::{Grammar, RuleId};
use crate::real_text::overlaps::OverlapCache;
use crate::syntax::{DefaultCheck, DirectiveKind, Syntax};

/// What a grammar is checked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    For(Method),
    /// No parsing method: only faults, and ambiguities that can be proved.
    None,
}

impl Check {
    pub fn named(name: &str) -> Option<Self> {
        if name.eq_ignore_ascii_case("none") { Some(Self::None) } else { Method::named(name).map(Self::For) }
    }

    pub fn name(self) -> &'static str {
        self.method().map_or("none", Method::name)
    }

    pub fn method(self) -> Option<Method> {
        if let Self::For(method) = self { Some(method) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoTable {
    TooLarge,
    /// It is not built yet and the caller cannot wait, or the text has changed and nobody needs it any more.
    NotReady,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    Wait,
    /// Take the table only if it is there already, or is quick to build.
    Quick,
}

/// How the tool of a file makes an LR parser. The defaults are the textbook's, for a file that has no such tool.
pub trait Generator {
    fn method(&self) -> Option<LrMethod> {
        None
    }

    /// The file asks for IELR, and `method` only stands in for that.
    fn uses_ielr(&self) -> bool {
        false
    }

    /// Where it starts, if a directive of ours, which it does not see, has given the grammar other starts.
    fn own_starts(&self, _syntax: &Syntax, _grammar: &Grammar) -> Option<Vec<RuleId>> {
        None
    }

    fn expand(&self, syntax: &Syntax, grammar: &Grammar, starts: &[RuleId]) -> (LrForm, Origins) {
        lr_form::expand(syntax, grammar, starts, true)
    }

    /// Whether its parser tries every action of a cell that has several, and does not just take the first.
    fn goes_each_way(&self, _is_conflict: bool) -> bool {
        false
    }

    /// Whether it can tell the conflicts of LR(1) from fewer states. Only then is `build` asked for a verdict.
    fn has_shortcut(&self) -> bool {
        false
    }

    fn build(
        &self,
        lr_form: &Arc<LrForm>,
        method: LrMethod,
        _is_for_verdict: bool,
        budget: &mut Budget,
    ) -> Result<Table, Exhausted> {
        Table::build(lr_form.clone(), method, budget)
    }
}

/// The tools stand on snapshots, so they pass this in.
pub type GeneratorOf = fn(&Syntax) -> &dyn Generator;

/// Which table of a grammar is meant.
#[derive(Clone, Copy)]
enum Recipe {
    Whole(LrMethod),
    /// Just enough of LR(1) to tell its conflicts, where the generator has a shortcut.
    ForVerdict,
}

const RECIPES: usize = LrMethod::ALL.len() + 1;

impl Recipe {
    fn number(self) -> usize {
        if let Self::Whole(method) = self { method as usize } else { RECIPES - 1 }
    }
}

type Built = Result<Arc<Table>, NoTable>;

/// The last result of each recipe, which the versions of one document share. An edit to a comment or an action leaves
/// the `LrForm` as it was, and then nothing is built again.
#[derive(Default)]
pub struct TableCache {
    tables: [Mutex<Option<Cached>>; RECIPES],
    /// By recipe: the last table took more than the quick steps, so to try those would only delay the first diagnostics.
    is_slow: [AtomicBool; RECIPES],
    overlaps: OverlapCache,
}

type Cached = (Arc<LrForm>, Built);

pub(super) struct Tables {
    pub generator: GeneratorOf,
    expansion: OnceLock<(Arc<LrForm>, Origins)>,
    typed_numbers: OnceLock<Option<Vec<usize>>>,
    by_recipe: [OnceLock<Built>; RECIPES],
    /// By recipe: that the quick steps were tried.
    tried_quickly: [OnceLock<()>; RECIPES],
    cache: Arc<TableCache>,
    /// Ends a construction once it is set. No single request may do that, since all share the result.
    overtaken: Option<Arc<AtomicBool>>,
}

impl Tables {
    pub fn new(generator: GeneratorOf) -> Self {
        let (expansion, typed_numbers, by_recipe, tried_quickly, cache, overtaken) = Default::default();
        Self { generator, expansion, typed_numbers, by_recipe, tried_quickly, cache, overtaken }
    }
}

impl Snapshot {
    /// For a snapshot that is one of several versions of a document.
    pub fn share_tables(&mut self, cache: Arc<TableCache>, overtaken: Arc<AtomicBool>) {
        (self.tables.cache, self.tables.overtaken) = (cache, Some(overtaken));
    }

    /// What the command line or a `%check` line asks for.
    fn requested_check(&self) -> Option<Check> {
        let pinned = || {
            self.syntax.arguments(DirectiveKind::Check).find_map(|word| Check::named(self.syntax.names.get(word.name)))
        };
        self.options.method.or_else(pinned)
    }

    pub fn requested_method(&self) -> Option<Method> {
        self.requested_check()?.method()
    }

    fn generator(&self) -> &dyn Generator {
        (self.tables.generator)(&self.syntax)
    }

    /// Whether the file's parser tries every action of this cell, if it has several.
    pub fn goes_each_way(&self, table: &Table, state: StateId, token: TerminalId) -> bool {
        self.generator().goes_each_way(table.clashes_in(state).iter().any(|clash| clash.token == token))
    }

    /// Whether `check` counts the conflicts of this table's method by their productions, and not by state and token.
    pub fn counts_by_production(&self, table: &Table) -> bool {
        self.generator().has_shortcut() && table.method == LrMethod::Lr1
    }

    /// What the file's own tool would use.
    pub fn tools_method(&self) -> Option<LrMethod> {
        self.generator().method()
    }

    pub fn check(&self) -> Check {
        let follows_settings = self.syntax.profile().default_check == DefaultCheck::Preferred;
        self.requested_check()
            .or(self.is_from_document().then_some(Check::None))
            .or(self.tools_method().map(|method| Check::For(Method::Lr(method))))
            .or(if follows_settings { self.options.preferred_method } else { None })
            .unwrap_or(Check::For(Method::Ll1))
    }

    /// The method whose tables are shown first. Where the file is checked for none, that is LL(1).
    pub fn method(&self) -> Method {
        self.check().method().unwrap_or(Method::Ll1)
    }

    /// Whether what keeps the grammar from being LL(1) is a fault. Where the tool copes with it, it has to be asked for.
    pub fn checks_ll1(&self) -> bool {
        self.check() == Check::For(Method::Ll1)
            && (self.syntax.profile().default_check != DefaultCheck::Nothing || self.requested_method().is_some())
    }

    /// Whether the file asks for IELR, and we use another method in its place.
    pub fn replaces_ielr(&self) -> bool {
        self.generator().uses_ielr() && self.requested_method().is_none()
    }

    pub fn token_cache(&self) -> &OverlapCache {
        &self.tables.cache.overlaps
    }

    /// The start rules of the LR tables.
    pub fn lr_starts(&self) -> Vec<RuleId> {
        let own = self.options.starts.is_empty().then(|| self.generator().own_starts(&self.syntax, self.grammar()));
        own.flatten().unwrap_or_else(|| self.grammar().starts.clone())
    }

    /// For work whose result all requests share. It ends when the text is overtaken.
    pub fn shared_budget(&self, steps: usize) -> Budget {
        self.tables.overtaken.clone().map_or_else(|| Budget::new(steps), |flag| Budget::until(flag, steps))
    }

    fn expansion(&self) -> &(Arc<LrForm>, Origins) {
        self.tables.expansion.get_or_init(|| {
            let (lr_form, origins) =
                timing::phase("expand", || self.generator().expand(&self.syntax, self.grammar(), &self.lr_starts()));
            (Arc::new(lr_form), origins)
        })
    }

    pub fn lr_form(&self) -> &LrForm {
        &self.expansion().0
    }

    pub fn origins(&self) -> &Origins {
        &self.expansion().1
    }

    /// What the tables call it: the number that is typed with it, or else its position.
    pub fn production_number(&self, production: LrProduction) -> usize {
        let typed = self.tables.typed_numbers.get_or_init(|| typed_numbers::find(self, self.lr_form(), self.origins()));
        typed.as_ref().map_or(production.index(), |numbers| numbers[production])
    }

    /// The table of the file's own method, unless that is LL(1).
    pub fn checked_table(&self, patience: Patience) -> Option<Result<&Arc<Table>, NoTable>> {
        Some(match self.table_for_verdict(self.method().lr()?, patience) {
            Err(NoTable::TooLarge) if self.replaces_ielr() => self.lr_table(LrMethod::Lalr, patience),
            result => result,
        })
    }

    /// A table that has the method's conflicts, though perhaps not all of its states.
    pub fn table_for_verdict(&self, method: LrMethod, patience: Patience) -> Result<&Arc<Table>, NoTable> {
        let has_shortcut = method == LrMethod::Lr1 && self.generator().has_shortcut();
        self.table(if has_shortcut { Recipe::ForVerdict } else { Recipe::Whole(method) }, patience)
    }

    pub fn lr_table(&self, method: LrMethod, patience: Patience) -> Result<&Arc<Table>, NoTable> {
        self.table(Recipe::Whole(method), patience)
    }

    fn table(&self, recipe: Recipe, patience: Patience) -> Result<&Arc<Table>, NoTable> {
        let cell = &self.tables.by_recipe[recipe.number()];
        if patience == Patience::Wait {
            cell.get_or_init(|| self.cached(recipe).unwrap_or_else(|| self.build(recipe, limits::LR_STEPS)));
        } else if cell.get().is_none() && self.grammar().size() < limits::QUICK_LR_STEPS {
            self.tables.tried_quickly[recipe.number()].get_or_init(|| self.try_quickly(recipe));
        }
        cell.get().map_or(Err(NoTable::NotReady), |built| built.as_ref().map_err(|reason| *reason))
    }

    fn try_quickly(&self, recipe: Recipe) {
        let is_worth_trying = !self.tables.cache.is_slow[recipe.number()].load(Ordering::Relaxed);
        let build = || is_worth_trying.then(|| self.build(recipe, limits::QUICK_LR_STEPS))?.ok().map(Ok);
        if let Some(built) = self.cached(recipe).or_else(build) {
            // If another thread is at the same table, it is as quick as we were.
            self.tables.by_recipe[recipe.number()].get_or_init(|| built);
        }
    }

    /// A result for another grammar is dropped here, so that two large tables are not held at once.
    fn cached(&self, recipe: Recipe) -> Option<Built> {
        let lr_form = self.lr_form();
        let mut last = self.tables.cache.tables[recipe.number()].lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(known, _)| **known != *lr_form);
        last.as_ref().map(|(_, built)| built.clone())
    }

    fn build(&self, recipe: Recipe, steps: usize) -> Built {
        let lr_form = &self.expansion().0;
        let mut budget = self.shared_budget(steps);
        let table = match recipe {
            Recipe::Whole(method) => self.generator().build(lr_form, method, false, &mut budget),
            Recipe::ForVerdict => self.generator().build(lr_form, LrMethod::Lr1, true, &mut budget),
        };
        let built = match table {
            Ok(table) => Ok(Arc::new(table)),
            Err(_) if budget.is_cancelled() || steps < limits::LR_STEPS => return Err(NoTable::NotReady),
            Err(_) => Err(NoTable::TooLarge),
        };
        self.tables.cache.is_slow[recipe.number()]
            .store(steps - budget.left() > limits::QUICK_LR_STEPS, Ordering::Relaxed);
        *self.tables.cache.tables[recipe.number()].lock().unwrap_or_else(PoisonError::into_inner) =
            Some((lr_form.clone(), built.clone()));
        built
    }
}

impl NoTable {
    pub fn reason(self, method: LrMethod) -> Prose {
        match self {
            Self::TooLarge => prose!(
                "The {} automaton is past the limit of {} states or {} steps.",
                method.title(),
                limits::LR_STATES,
                limits::LR_STEPS
            ),
            Self::NotReady => prose!("The {} automaton is still being built.", method.title()),
        }
    }
}

#[cfg(test)]
mod tests {

    use super::*;

    fn version(text: &str, cache: &Arc<TableCache>, overtaken: &Arc<AtomicBool>) -> Snapshot {
        let mut snapshot = Snapshot::from(text);
        snapshot.share_tables(cache.clone(), overtaken.clone());
        snapshot
    }

    #[test]
    fn only_an_edit_to_the_grammar_builds_a_table_again() {
        let (cache, overtaken) = Default::default();
        let table = |text| version(text, &cache, &overtaken).lr_table(LrMethod::Lalr, Patience::Wait).unwrap().clone();
        let first = table("%%\ns: s 'a' { one(); } | 'b';");
        assert!(Arc::ptr_eq(&first, &table("// note\n%%\ns: s 'a' { two(); } | 'b';")));
        assert!(!Arc::ptr_eq(&first, &table("%left 'a'\n%%\ns: s 'a' { two(); } | 'b';")));
    }

    #[test]
    fn an_overtaken_construction_is_dropped_and_not_blamed_on_the_limit() {
        let (cache, overtaken): (_, Arc<AtomicBool>) = Default::default();
        overtaken.store(true, Ordering::Relaxed);
        let dropped = version("S -> a", &cache, &overtaken);
        assert_eq!(dropped.lr_table(LrMethod::Lr1, Patience::Wait).err(), Some(NoTable::NotReady));
        assert!(version("S -> a", &cache, &Arc::default()).lr_table(LrMethod::Lr1, Patience::Quick).is_ok());
    }
}
