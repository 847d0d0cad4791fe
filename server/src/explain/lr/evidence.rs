//! What an LR conflict means: an input that gets there, both ways on, how the token comes to follow, and what is to blame.

use std::cell::OnceCell;
use std::sync::Arc;

use crate::analysis::lr::{Action, Blame, Evidence, Investigator, Table, Way};
use crate::analysis::{Ambiguity, Branch, Tree};
use crate::base::budget::{Budget, Exhausted};
use crate::base::limits;
use crate::base::prose::{Code, Prose, Remark, prose};
use crate::explain::conflicts::{Chain, ConflictExplanation, place_of_choice};
use crate::grammar::lr_form::{self, Item, Role};
use crate::grammar::{Symbol, TerminalId};
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::{LrConflict, is_action, reduced, reducing};

pub struct LrEvidence {
    pub evidence: Evidence,
    /// The conflict is of a mid-rule action, and is gone without those.
    pub blames_action: bool,
    pub proof: Option<Ambiguity>,
    /// It was shown that a second token of lookahead would settle the conflict.
    pub two_tokens_decide: bool,
    /// For each way: a parser that always takes the other rejects its sentence.
    pub is_lost: [bool; 2],
}

/// Explains the conflicts of one table.
pub struct LrEvidenceFinder<'a> {
    snapshot: &'a Snapshot,
    pub table: Arc<Table>,
    investigator: Result<Investigator, Exhausted>,
    without_actions: OnceCell<Result<Table, Exhausted>>,
    example_budget: Budget,
    ambiguity_budget: Budget,
}

impl<'a> LrEvidenceFinder<'a> {
    pub fn new(snapshot: &'a Snapshot, table: Arc<Table>) -> Self {
        let mut example_budget = Budget::new(limits::LR_EXAMPLE_STEPS);
        let investigator = Investigator::new(table.clone(), &mut example_budget);
        Self {
            snapshot,
            table,
            investigator,
            without_actions: OnceCell::new(),
            example_budget,
            ambiguity_budget: Budget::new(limits::LR_AMBIGUITY_STEPS),
        }
    }

    pub fn inspect(&mut self, conflict: &LrConflict) -> Result<LrEvidence, Exhausted> {
        let investigator = self.investigator.as_ref().map_err(|_| Exhausted)?;
        let mut evidence =
            investigator.investigate(&conflict.clashes, &mut self.example_budget, &mut self.ambiguity_budget)?;
        let proof = evidence.is_ambiguous.then(|| self.proof(&evidence)).flatten();
        // Where a loop is expanded to `R → R R`, two ways to bracket it are the same tree to the user.
        evidence.is_ambiguous = proof.is_some();
        let needs_more = evidence.blame == Blame::Grammar && !evidence.is_ambiguous;
        let investigator = self.investigator.as_ref().map_err(|_| Exhausted)?;
        let two_tokens_decide =
            needs_more && investigator.two_tokens_decide(&conflict.clashes, &mut self.example_budget);
        let is_lost = [0, 1].map(|way| needs_more && self.is_lost(&evidence, way));
        let blames_action = !evidence.is_ambiguous && self.is_gone_without_actions(&evidence);
        Ok(LrEvidence { evidence, blames_action, proof, two_tokens_decide, is_lost })
    }

    fn is_lost(&mut self, evidence: &Evidence, way: usize) -> bool {
        let (clash, own) = (evidence.clash, &evidence.ways[way]);
        let is_own = |action| match action {
            Action::Reduce(production) => self.table.lr_form.productions[production].last == own.item,
            Action::Shift(_) | Action::Accept => way == 1 && clash.rival.is_none(),
        };
        let is_allowed = |state, token, action| (state, token) != (clash.state, clash.token) || !is_own(action);
        let trial = |budget: &mut Budget| own.is_rejected_by(&self.table, is_allowed, budget);
        !own.is_overruled && self.example_budget.lend(limits::LR_TRIAL_STEPS, trial) == Ok(true)
    }

    fn proof(&mut self, evidence: &Evidence) -> Option<Ambiguity> {
        let trees = evidence.ways.each_ref().map(|way| tree(self.snapshot, way));
        let sentence = evidence.ways[0].sentence.clone();
        // Within one production of EBNF, the difference shows only in a tree that has the subexpressions.
        if trees[0] == trees[1]
            || trees.iter().any(|tree| tree.0.iter().filter(|branch| branch.depth == 0).count() != 1)
        {
            return self.snapshot.analysis.confirm_ambiguity(sentence, &mut self.example_budget);
        }
        Some(Ambiguity { sentence, trees })
    }

    fn is_gone_without_actions(&self, evidence: &Evidence) -> bool {
        let (snapshot, clash) = (self.snapshot, evidence.clash);
        if evidence.blame != Blame::Grammar
            || !std::iter::once(clash.production).chain(clash.rival).any(|way| is_action(snapshot, way))
        {
            return false;
        }
        let Ok(table) = self.without_actions.get_or_init(|| {
            let (lr_form, _) = lr_form::expand(&snapshot.syntax, snapshot.grammar(), &snapshot.lr_starts(), false);
            Table::build(Arc::new(lr_form), self.table.method, &mut Budget::new(limits::LR_STEPS))
        }) else {
            return false;
        };
        // The written symbols have the same numbers in both grammars.
        let way = &evidence.ways[0];
        let mut written = way.stack.iter().filter(|&&symbol| !matches!(snapshot.role(symbol), Role::Action { .. }));
        let state = written.try_fold(way.start, |state, &symbol| table.automaton.target(&table.lr_form, state, symbol));
        state.is_some_and(|state| table.actions(state, clash.token).len() <= 1)
    }
}

/// The derivation in the written rules.
fn tree(snapshot: &Snapshot, way: &Way) -> Tree {
    // For each depth of the derivation on the way down, the depth that a child has in the tree.
    let mut depths: Vec<usize> = Vec::new();
    let mut branches = Vec::new();
    for (symbol, production, old_depth) in way.derivation.preorder(snapshot.lr_form()) {
        depths.truncate(old_depth);
        let depth = depths.last().copied().unwrap_or(0);
        let production = production.and_then(|production| snapshot.origins().written[production]);
        let shown = match snapshot.role(symbol) {
            Role::Terminal(token) => Some(Symbol::Terminal(token)),
            Role::Written(rule) => Some(Symbol::Rule(rule)),
            Role::Inline(_) | Role::Repeat(_) => {
                production.map(|way| Symbol::Rule(snapshot.grammar().productions[way].rule))
            }
            Role::Start(_) | Role::Action { .. } | Role::Rest { .. } | Role::Skip => None,
        };
        branches.extend(shown.map(|symbol| Branch { symbol, production, depth }));
        depths.push(depth + usize::from(shown.is_some()));
    }
    Tree(branches)
}

impl LrEvidence {
    pub fn explanation(&self, snapshot: &Snapshot) -> ConflictExplanation {
        let chains = self.evidence.ways.iter().filter_map(|way| self.chain(snapshot, way)).collect();
        ConflictExplanation {
            example: self.example(snapshot),
            chains,
            verdict: Some(self.verdict(snapshot)),
            proof: self.proof.clone(),
        }
    }

    /// Whether the conflict's token comes next in this way's sentence. A weak method also reduces where it cannot.
    pub fn has_token(&self, snapshot: &Snapshot, way: &Way) -> bool {
        way.sentence.get(way.read).copied().unwrap_or(snapshot.grammar().end()) == self.evidence.clash.token
    }

    fn example(&self, snapshot: &Snapshot) -> Vec<Prose> {
        let (Evidence { clash, ways, .. }, [own, rival]) = (&self.evidence, &self.evidence.ways);
        let mut opening = place_of_choice(snapshot, &own.sentence[..own.read], clash.token);
        if own.stack != rival.stack {
            let [one, other] = ways.each_ref().map(|way| Code(snapshot.sentence(&way.sentence[..way.read])));
            opening = prose!("{one} and {other} lead to the same state. {opening}");
        }
        let [own, rival] = ways.each_ref().map(|way| {
            let fits = if self.has_token(snapshot, way) { "as in" } else { "which is right only in an input like" };
            prose!("{}, {fits} {}", action(snapshot, way), Code(self.marked_sentence(snapshot, way)))
        });
        vec![opening, prose!("{own}, or"), prose!("{rival}.")]
    }

    /// The sentence with a dot at the conflict. Where both ways have the same, brackets show what each groups.
    fn marked_sentence(&self, snapshot: &Snapshot, way: &Way) -> String {
        let words =
            |tokens: &[TerminalId]| tokens.iter().map(|&token| snapshot.token(token).into_owned()).collect::<Vec<_>>();
        let mut marked = words(snapshot.grammar().without_end(&way.sentence));
        let (read, end) = (way.read.min(marked.len()), way.covered.end.min(marked.len()));
        let is_grouped = self.evidence.is_ambiguous
            && !matches!(
                snapshot.role(snapshot.lr_form().head_of(way.item)),
                Role::Rest { .. } | Role::Action { .. } | Role::Start(_)
            );
        marked.insert(read, "•".into());
        if is_grouped {
            marked.insert(if end > read { end + 1 } else { read }, "⟧".into());
            marked.insert(way.covered.start.min(read), "⟦".into());
        }
        marked.join(" ")
    }

    fn chain(&self, snapshot: &Snapshot, way: &Way) -> Option<Chain> {
        let (lr_form, token) = (snapshot.lr_form(), self.evidence.clash.token);
        let production = lr_form.production_of(way.item);
        if lr_form.after_dot(way.item).is_some() || lr_form.is_start(production) || !self.has_token(snapshot, way) {
            return None;
        }
        let (items, token_name) = (way.derivation.chain(lr_form), Code(snapshot.token(token)));
        let step = |(position, &item): (usize, &Item)| {
            let inner =
                lr_form.after_dot(item).filter(|&symbol| !matches!(snapshot.role(symbol), Role::Rest { .. }))?;
            let (inner, outer) = (Code(snapshot.lr_name(inner)), Code(snapshot.brief_item(item.advanced())));
            let message = if lr_form.is_start(lr_form.production_of(item)) {
                prose!("{inner} is the start rule, so the input can end after it.")
            } else if position + 1 == items.len() {
                prose!("{token_name} can come after {inner} in {outer}.")
            } else {
                prose!("{inner} can end {outer}.")
            };
            Some(Remark { span: snapshot.item_span(item), message })
        };
        let title = prose!("How {token_name} comes to follow {}:", reduced(snapshot, production));
        Some(Chain { title, steps: items.iter().enumerate().filter_map(step).collect() })
    }

    /// What it costs to let one side win, as precedence does.
    fn losses(&self, snapshot: &Snapshot) -> Prose {
        let Evidence { clash, ways, .. } = &self.evidence;
        let winners =
            if clash.rival.is_none() { ["shifts", "reduces"] } else { ["takes the second way", "takes the first"] };
        let loss = |way: usize| {
            let sentence = snapshot.sentence(snapshot.grammar().without_end(&ways[way].sentence));
            prose!("always {} rejects {}", winners[way], Code(sentence))
        };
        let opening = if clash.rival.is_none() { "Precedence would lose valid input: a" } else { "A" };
        match self.is_lost {
            [true, true] => prose!(" {opening} parser that {}, and one that {}.", loss(0), loss(1)),
            [true, false] | [false, true] => prose!(" A parser that {}.", loss(usize::from(self.is_lost[1]))),
            [false, false] => Prose::default(),
        }
    }

    fn verdict(&self, snapshot: &Snapshot) -> Prose {
        let Evidence { clash, blame, ways, is_ambiguous } = &self.evidence;
        let token = Code(snapshot.token(clash.token));
        let mistaken = ways.iter().find(|way| !self.has_token(snapshot, way)).unwrap_or(&ways[0]);
        let rule = Code(snapshot.lr_name(snapshot.lr_form().head_of(mistaken.item)));
        let verdict = match blame {
            Blame::Grammar if *is_ambiguous => {
                prose!(
                    "The grammar is ambiguous: {} has two trees.",
                    Code(snapshot.sentence(snapshot.grammar().without_end(&ways[0].sentence)))
                )
            }
            Blame::Grammar if self.blames_action => prose!(
                "The mid-rule action is to blame: it must run before the parser can know which way it is on. Without it there is no conflict here, so move it further to the right."
            ),
            Blame::Grammar if self.two_tokens_decide => prose!(
                "One token cannot decide this, even in canonical LR(1), but two tokens of lookahead would.{}",
                self.losses(snapshot)
            ),
            Blame::Grammar => prose!(
                "No ambiguity was found, but one token cannot decide this, even in canonical LR(1).{}",
                self.losses(snapshot)
            ),
            Blame::Merging => prose!(
                "Only the merging of states in LALR is to blame: no one input allows both reductions, and canonical LR(1) keeps them apart.{}",
                snapshot.tool().cure_for_merging().map(|line| prose!(" So does {}.", Code(line))).unwrap_or_default()
            ),
            Blame::FollowSet => {
                prose!(
                    "Only the method is to blame: {token} can follow {rule} elsewhere, but never in this state. LALR(1) sees that."
                )
            }
            Blame::NoLookahead => {
                prose!(
                    "Only the method is to blame: LR(0) reduces whatever comes next, though {token} cannot follow the reduction. SLR(1) sees that."
                )
            }
        };
        if ways.iter().any(|way| way.is_overruled) {
            return prose!("{verdict} Precedence at another place can have the parser read this example otherwise.");
        }
        verdict
    }
}

/// "reduce `A → b`", or "shift for `A → b • c`".
pub fn action(snapshot: &Snapshot, way: &Way) -> Prose {
    let lr_form = snapshot.lr_form();
    match (lr_form.after_dot(way.item), lr_form.production_of(way.item)) {
        (Some(_), _) => prose!("shift for {}", Code(snapshot.brief_item(way.item))),
        (None, start) if lr_form.is_start(start) => prose!("accept"),
        (None, production) => reducing(snapshot, production),
    }
}
