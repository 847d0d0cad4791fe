//! The ways to mend or to accept one diagnostic.

use super::{Action, ActionKind, Change, lr_fixes, marker_fixes};
use crate::analysis::ConflictKind;
use crate::base::prose::{Code, Prose, count, cut, list, prose};
use crate::base::text::Edit;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::ide::diagnostics::{Cause, DiagnosticCode, Finding};
use crate::rewrite::{self, Losses, Rewrite};
use crate::snapshot::{Patience, Snapshot};
use crate::syntax::formats::antlr;
use crate::syntax::{Answer, DirectiveKind, Format};

/// A title, and what it does.
pub type Fix = (Prose, Change);

pub fn of(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let cures = cures(snapshot, finding);
    let has_sure_cure = match finding.cause {
        // Many conflicts cannot be merged away, and that shows only once it is tried.
        Cause::Cycle(_) | Cause::Conflict(_) => {
            ll1_repair(snapshot, finding).is_some_and(|repair| !matches!(repair, Rewrite::Merge(_)))
        }
        Cause::Undefined(_, Some(_)) | Cause::Misspelt { .. } | Cause::WrongStart(..) => true,
        _ => false,
    };
    let action = |(index, (title, change)): (usize, Fix)| Action {
        finding: Some(finding.clone()),
        is_preferred: index == 0 && has_sure_cure,
        ..Action::new(ActionKind::QuickFix, title, change)
    };
    cures
        .into_iter()
        .chain(other_method(snapshot, finding))
        .chain(allowance(snapshot, finding))
        .enumerate()
        .map(action)
        .collect()
}

/// The fix that deletes the useless rules, if the finding is about one. It belongs behind all other fixes, since
/// such rules are more often unfinished or a second start than unwanted.
pub fn removal(snapshot: &Snapshot, finding: &Finding) -> Option<Action> {
    let useless = match finding.cause {
        Cause::Unreachable(rule) => rule,
        _ => without_way_out(snapshot, finding)?,
    };
    let losses = rewrite::losses(snapshot).ok().filter(|_| rewrite::is_rewritable(snapshot, useless))?;
    let action =
        Action::new(ActionKind::QuickFix, removal_title(snapshot, &losses), Change::Rewrite(Rewrite::RemoveUseless));
    Some(Action { finding: Some(finding.clone()), ..action })
}

/// ``Delete 2 unreachable rules (`A` and `B`)``.
fn removal_title(snapshot: &Snapshot, losses: &Losses) -> Prose {
    const MOST_NAMED: usize = 3;
    let analysis = &snapshot.analysis;
    let kind = if losses.rules.iter().all(|&rule| !analysis.reachable[rule]) {
        "unreachable rule"
    } else if losses.rules.iter().all(|&rule| !analysis.productive[rule]) {
        "unproductive rule"
    } else {
        "useless rule"
    };
    let mut title = prose!("Delete {}", count(losses.rules.len(), kind));
    if losses.rules.len() <= MOST_NAMED {
        title = prose!("{title} ({})", list(losses.rules.iter().map(|&rule| snapshot.rule_name(rule)), "and"));
    }
    if losses.shortened > 0 {
        title = prose!("{title} and part of {}", count(losses.shortened, "other"));
    }
    title
}

/// The rule that the finding is about, if that derives no sentence because it always needs itself again.
fn without_way_out(snapshot: &Snapshot, finding: &Finding) -> Option<RuleId> {
    match &finding.cause {
        Cause::Unproductive(rules) => rules.first().copied(),
        Cause::Cycle(cycle) => {
            let mut rules = cycle.iter().map(|&slot| snapshot.grammar().owner_at(slot));
            rules.find(|&rule| rewrite::has_no_base(snapshot, rule))
        }
        _ => None,
    }
}

/// The likeliest rewrite for a left recursion or a conflict, where the rules may be rewritten.
pub fn ll1_repair(snapshot: &Snapshot, finding: &Finding) -> Option<Rewrite> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let is_rewritable = |rule: RuleId| rewrite::is_rewritable(snapshot, rule);
    match &finding.cause {
        // Removing such a recursion would remove the rule.
        Cause::Cycle(_) if without_way_out(snapshot, finding).is_some() => None,
        Cause::Cycle(cycle) if cycle.iter().all(|&slot| is_rewritable(grammar.owner_at(slot))) => {
            Some(Rewrite::RemoveLeftRecursion(grammar.owner_at(cycle[0])))
        }
        Cause::Conflict(index) => {
            let conflict = &analysis.conflicts[*index];
            let rule = grammar.rules[conflict.rule].owner;
            let repair = if conflict.kind == ConflictKind::FirstFirst { Rewrite::LeftFactor } else { Rewrite::Merge };
            is_rewritable(rule).then_some(repair(rule))
        }
        Cause::EmptyLoop(helper) => {
            Some(grammar.rules[*helper].owner).filter(|&rule| is_rewritable(rule)).map(Rewrite::Merge)
        }
        _ => None,
    }
}

/// The likeliest cure comes first.
fn cures(snapshot: &Snapshot, finding: &Finding) -> Vec<Fix> {
    let name = |rule: RuleId| Code(snapshot.rule_name(rule));
    match (&finding.cause, ll1_repair(snapshot, finding)) {
        (_, Some(repair @ Rewrite::RemoveLeftRecursion(rule))) => {
            let removal = (prose!("Remove left recursion from {}", name(rule)), Change::Rewrite(repair));
            ladders(snapshot, rule).into_iter().chain([removal]).collect()
        }
        (_, Some(repair @ Rewrite::LeftFactor(rule))) => {
            vec![(prose!("Left-factor {}", name(rule)), Change::Rewrite(repair)), merging(snapshot, rule)]
        }
        (_, Some(Rewrite::Merge(rule))) => vec![merging(snapshot, rule)],
        (Cause::Unproductive(_) | Cause::Cycle(_), _) => {
            let stuck = without_way_out(snapshot, finding).filter(|&rule| rewrite::is_rewritable(snapshot, rule));
            let way_out = |rule| {
                (
                    prose!("Add an empty alternative to {}", name(rule)),
                    Change::Rewrite(Rewrite::AddEmptyAlternative(rule)),
                )
            };
            Vec::from_iter(stuck.map(way_out))
        }
        (Cause::Unreachable(rule), _) => {
            let (root, reached) = snapshot.analysis.unreachable_root(*rule);
            let as_start = (!snapshot.grammar().has_chosen_start).then(|| as_only_start(snapshot, root));
            std::iter::once(as_another_start(snapshot, root, reached)).chain(as_start).collect()
        }
        (Cause::Misspelt { odd, usual }, _) => {
            let usual = snapshot.grammar().terminals[*usual].first_use.of(&snapshot.text);
            vec![respelling(snapshot, *odd, usual, usual), as_token(snapshot, *odd)]
        }
        (Cause::WrongStart(rule, _), _) => vec![as_only_start(snapshot, *rule)],
        (Cause::Undefined(terminal, meant), _) => definitions_for(snapshot, *terminal, *meant),
        (Cause::Lr(conflict), _) if conflict.table.lr_form.marks.is_some() => {
            marker_fixes::of_conflict(snapshot, conflict)
        }
        (Cause::Said(_), _) if finding.code == DiagnosticCode::UndefinedSymbol => {
            Vec::from_iter(marker_fixes::declaration(snapshot, finding.span))
        }
        (Cause::Lr(conflict), _) => lr_fixes::of_conflict(snapshot, conflict),
        _ if finding.code == DiagnosticCode::BrokenExpect => {
            let table = snapshot.checked_table(Patience::Wait).and_then(Result::ok);
            Vec::from_iter(table.and_then(|table| lr_fixes::expectation(snapshot, table)))
        }
        (Cause::Note(_), _) => finding.readings(snapshot).iter().map(|reading| pinning(snapshot, reading)).collect(),
        _ => Vec::new(),
    }
}

/// Left recursion is a fault only to a top-down parser.
fn other_method(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    let title = prose!("Check for LALR(1) instead, where left recursion does no harm ({})", Code("%check lalr"));
    matches!(finding.cause, Cause::Cycle(_)).then(|| (title, directive(snapshot, "%check lalr".into())))
}

fn ladders(snapshot: &Snapshot, rule: RuleId) -> Vec<Fix> {
    let Some(source) = rewrite::ladder_source(snapshot, rule) else { return Vec::new() };
    let fix = |form: &str, which: Rewrite| {
        let title =
            prose!("Make {} {form} precedence ladder, with levels {}", Code(snapshot.rule_name(rule)), source.words());
        (title, Change::Rewrite(which))
    };
    vec![fix("an LL(1)", Rewrite::Ll1Ladder(rule)), fix("a left-recursive", Rewrite::Ladder(rule))]
}

fn merging(snapshot: &Snapshot, rule: RuleId) -> Fix {
    (
        prose!("Merge the ways through {} that start alike", Code(snapshot.rule_name(rule))),
        Change::Rewrite(Rewrite::Merge(rule)),
    )
}

fn directive(snapshot: &Snapshot, line: String) -> Change {
    Change::Edits(rewrite::add_directives(snapshot, &[line]))
}

fn as_only_start(snapshot: &Snapshot, rule: RuleId) -> Fix {
    let line = format!("%start {}", snapshot.head(rule));
    (prose!("Make {} the start rule", Code(snapshot.rule_name(rule))), directive(snapshot, line))
}

/// `reached` counts the rules that this makes reachable.
fn as_another_start(snapshot: &Snapshot, rule: RuleId, reached: usize) -> Fix {
    let syntax = &snapshot.syntax;
    let is_named = !syntax.starts.is_empty() && !syntax.conventions.assumed.is_set(DirectiveKind::Start);
    // A start that was only assumed must now be named too.
    let assumed = snapshot.grammar().starts.iter().filter(|_| !is_named);
    let starts = assumed.chain([&rule]).map(|&start| snapshot.head(start)).collect::<Vec<_>>().join(" ");
    let change = match syntax.directives.iter().rfind(|directive| directive.kind == DirectiveKind::Start) {
        Some(last) => Change::Edits(vec![Edit::insert(last.span().end(), format!(" {starts}"))]),
        None => directive(snapshot, format!("%start {starts}")),
    };
    let gain = if reached > 1 { format!(" (reaches {reached} unreachable rules)") } else { String::new() };
    (prose!("Make {} another start rule{gain}", Code(snapshot.rule_name(rule))), change)
}

fn pinning(snapshot: &Snapshot, reading: &Answer) -> Fix {
    let lines = reading.pin.directives();
    let title = prose!("Say that {} ({})", reading.meaning, Code(cut(&lines.join(" "), 60)));
    (title, Change::Edits(rewrite::add_directives(snapshot, &lines)))
}

fn definitions_for(snapshot: &Snapshot, terminal: TerminalId, meant: Option<RuleId>) -> Vec<Fix> {
    let first_use = snapshot.grammar().terminals[terminal].first_use;
    let rename = meant.map(|rule| respelling(snapshot, terminal, snapshot.rule_name(rule), snapshot.head(rule)));
    // A lexer rule of ANTLR cannot be empty, and its tokens are declared in its own way.
    let is_antlr = snapshot.syntax.format() == Format::Antlr;
    let is_token = is_antlr && antlr::is_token_name(snapshot.terminal_name(terminal));
    let user = snapshot.syntax.definition_at(first_use.start()).filter(|_| !is_token && !first_use.is_empty());
    let create = user.map(|user| {
        let rule = rewrite::new_rule(snapshot, user, first_use.of(&snapshot.text));
        (prose!("Create rule {}", Code(snapshot.terminal_name(terminal))), Change::Edits(vec![rule]))
    });
    rename
        .filter(|_| !first_use.is_empty())
        .into_iter()
        .chain(create)
        .chain((!is_antlr).then(|| as_token(snapshot, terminal)))
        .collect()
}

/// Writes `spelling`, which stands for `name`, in place of each use of the terminal.
fn respelling(snapshot: &Snapshot, terminal: TerminalId, name: &str, spelling: &str) -> Fix {
    let (grammar, text) = (snapshot.grammar(), &snapshot.text);
    let old = grammar.terminals[terminal].first_use.of(text);
    let uses = grammar.symbols.iter().zip(&grammar.spans);
    let uses = uses.filter(|&(&symbol, span)| symbol == Symbol::Terminal(terminal) && span.of(text) == old);
    let mut edits: Vec<Edit> = uses.map(|(_, &span)| Edit::replace(span, spelling)).collect();
    edits.sort_by_key(|edit| edit.span);
    edits.dedup();
    (prose!("Change {} to {}", Code(snapshot.terminal_name(terminal)), Code(name)), Change::Edits(edits))
}

fn as_token(snapshot: &Snapshot, terminal: TerminalId) -> Fix {
    let spelling = snapshot.grammar().terminals[terminal].first_use.of(&snapshot.text);
    let title = prose!("Declare {} a token", Code(snapshot.terminal_name(terminal)));
    (title, directive(snapshot, format!("%token {spelling}")))
}

fn allowance(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    let rule = snapshot.syntax.definition_at(finding.span.start())?;
    let what = match finding.cause {
        Cause::Conflict(_) => "this conflict",
        // Bison and Lezer's generator would not see the line.
        Cause::Lr(_) if snapshot.tools_method().is_none() => "this conflict",
        Cause::Cycle(_) => "left recursion",
        Cause::EmptyLoop(_) => "this empty repetition",
        Cause::Unproductive(_) => "the lack of a way out",
        _ => return None,
    };
    Some((
        prose!("Allow {what} in {}", Code(snapshot.syntax.names.get(rule.name))),
        Change::Edits(vec![rewrite::allow(snapshot, rule, finding.code.name())]),
    ))
}
