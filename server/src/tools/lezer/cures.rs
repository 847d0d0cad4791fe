//! The ways to settle a conflict in a Lezer file: a precedence marker, or a pair of ambiguity markers.

mod operator_markers;

use std::collections::BTreeSet;

use crate::analysis::lr::MarkerOutcome;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::missing_line_break;
use crate::base::text::{Edit, Span, indentation, line_start, newline, top, untaken_name};
use crate::grammar::lr_form::Item;
use crate::snapshot::lr_conflicts::{LrConflict, LrConflictKind};
use crate::tools::Cure;

use crate::snapshot::Snapshot;
use crate::syntax::formats::lezer::{LezerTree, PrecedenceKind, PrecedenceName};

/// With more places to mark, the fix would be no small edit.
const MOST_SITES: usize = 8;

/// Where a marker goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Site {
    Before(usize),
    Behind(usize),
}

pub fn of_conflict(snapshot: &Snapshot, tree: &LezerTree, conflict: &LrConflict) -> Vec<Cure> {
    let marking = Marking { snapshot, tree, conflict, ties: ties(snapshot, tree, conflict) };
    let (own, rivals) = ([Site::Behind(conflict.span.end())], marking.rival_sites());
    let all_tokens = conflict.tokens();
    let tokens = snapshot.token_list(&all_tokens[..all_tokens.len().min(2)], "and");
    let more = if all_tokens.len() > 2 { " and the others" } else { "" };
    let [for_own, for_rival] = match conflict.kind {
        LrConflictKind::ShiftReduce => [prose!("Reduce before {tokens}{more}"), prose!("Shift {tokens}{more}")],
        LrConflictKind::ReduceReduce => [prose!("Prefer this production"), prose!("Prefer the other production")],
    };
    let mut fixes =
        if marking.ties.is_empty() { operator_markers::cures(snapshot, tree, conflict) } else { Vec::new() };
    if fixes.is_empty() {
        fixes = marking.groupings();
        fixes.extend(
            (rivals.len() <= MOST_SITES).then(|| marking.ranking(&for_rival, &rivals, PrecedenceKind::RankOnly)),
        );
        fixes.push(marking.ranking(&for_own, &own, PrecedenceKind::RankOnly));
    }
    if rivals.len() <= MOST_SITES {
        let marker = format!("~{}", marking.new_name());
        let edits = marks(&marker, &[&own[..], &rivals].concat());
        fixes.push((prose!("Let the parser try both: add {} on each side", Code(marker)), edits));
    }
    fixes
}

/// The declared names that give both sides of the conflict the same level.
fn ties(snapshot: &Snapshot, tree: &LezerTree, conflict: &LrConflict) -> Vec<PrecedenceName> {
    let tied = conflict.table.marker_uses().iter().filter(|used| {
        matches!(used.verdict, MarkerOutcome::Ties(_)) && snapshot.lr_span(used.production) == conflict.span
    });
    let positions: BTreeSet<usize> =
        tied.filter_map(|used| tree.declaration_of(tree.markers[used.marker].name.name)).collect();
    positions.into_iter().map(|position| tree.precedences[position]).collect()
}

fn marks(marker: &str, sites: &[Site]) -> Vec<Edit> {
    let edit = |site: Site| match site {
        Site::Before(offset) => Edit::insert(offset, format!("{marker} ")),
        Site::Behind(offset) => Edit::insert(offset, format!(" {marker}")),
    };
    BTreeSet::from_iter(sites.iter().copied()).into_iter().map(edit).collect()
}

/// The associativity goes to the end of the marker's own sequence, so the marker stands outside any brackets.
fn site_before(snapshot: &Snapshot, item: Item) -> Option<Site> {
    let written = snapshot.origins().written[snapshot.lr_form().production_of(item)]?;
    let elements =
        snapshot.syntax.items_of(&snapshot.syntax.alternatives[snapshot.grammar().productions[written].alternative?]);
    let symbol = snapshot.item_span(item);
    let element = elements.iter().map(|element| element.span).find(|element| element.contains(symbol));
    Some(Site::Before(element.unwrap_or(symbol).start()))
}

/// The stem, with a number if a marker of either kind has that name.
fn free_name(text: &str, tree: &LezerTree, stem: &str, also_taken: &[String]) -> String {
    let mentions =
        tree.markers.iter().map(|marker| marker.name).chain(tree.precedences.iter().map(|declared| declared.name));
    let taken: BTreeSet<&str> =
        mentions.map(|mention| mention.span.of(text)).chain(also_taken.iter().map(String::as_str)).collect();
    untaken_name(stem, "", |name| taken.contains(name))
}

struct Marking<'a> {
    snapshot: &'a Snapshot,
    tree: &'a LezerTree,
    conflict: &'a LrConflict,
    ties: Vec<PrecedenceName>,
}

impl Marking<'_> {
    fn site(&self, item: Item) -> Site {
        let span = self.snapshot.item_span(item);
        if self.snapshot.lr_form().after_dot(item).is_some() {
            Site::Before(span.start())
        } else {
            Site::Behind(span.end())
        }
    }

    /// A marker before a rule holds for all that can start the rule, so one there serves for many tokens. It would hold
    /// for an empty production of that rule too, and then the tokens themselves have to be marked.
    fn rival_sites(&self) -> Vec<Site> {
        const MOST_CLASHES: usize = 500;
        let (table, mut sites) = (&self.conflict.table, BTreeSet::new());
        for &clash in self.conflict.clashes.iter().take(MOST_CLASHES) {
            let rivals = table.rival_items(clash);
            let can_lift = clash.rival.is_none() && table.lr_form.length(clash.production) > 0;
            let items = if can_lift { table.begun_items_behind(clash.state, rivals) } else { rivals };
            sites.extend(items.into_iter().map(|item| self.site(item)));
        }
        sites.into_iter().collect()
    }

    /// For a production that clashes with itself, as a binary operator does.
    fn groupings(&self) -> Vec<Cure> {
        let sides = [(PrecedenceKind::Left, "left"), (PrecedenceKind::Right, "right")];
        if let Some(tied) = self.ties.iter().find(|tied| tied.kind == PrecedenceKind::RankOnly) {
            let name = tied.name.span.of(&self.snapshot.text);
            let fix = |(kind, side): (PrecedenceKind, &str)| {
                let title = prose!("Group to the {side}: declare {}", Code(format!("{name}{}", kind.suffix())));
                (title, vec![Edit::insert(tied.span.end(), kind.suffix())])
            };
            return sides.map(fix).into();
        }
        let fix = |site: Site| sides.map(|(kind, side)| self.ranking(&prose!("Group to the {side}"), &[site], kind));
        self.operator_site().into_iter().flat_map(fix).collect()
    }

    fn operator_site(&self) -> Option<Site> {
        let (snapshot, lr_form) = (self.snapshot, self.snapshot.lr_form());
        // With no operand on the left there is nothing to group: `@left` would tie an `else` to the outer `if`.
        lr_form.body(self.conflict.production()).next().filter(|&first| lr_form.is_rule(first))?;
        let items = self.conflict.clashes.iter().flat_map(|&clash| {
            self.conflict.table.begun_items_behind(clash.state, self.conflict.table.rival_items(clash))
        });
        let is_own = |&item: &Item| {
            lr_form.after_dot(item).is_some() && snapshot.lr_span(lr_form.production_of(item)) == self.conflict.span
        };
        site_before(snapshot, items.take(1_000).find(is_own)?)
    }

    /// Uses a fitting declared name that no marker has yet, or else declares one. Any level beats an unmarked action, so a new
    /// one goes last, where it disturbs nothing, unless it has a level to beat.
    fn ranking(&self, purpose: &Prose, sites: &[Site], kind: PrecedenceKind) -> Cure {
        let (snapshot, tree) = (self.snapshot, self.tree);
        let is_spare = |declared: &&PrecedenceName| {
            declared.kind == kind
                && (kind != PrecedenceKind::RankOnly || self.is_named_near(declared.name.span, sites))
                && tree.markers.iter().all(|marker| marker.is_ambiguity || marker.name.name != declared.name.name)
        };
        let spare = if self.ties.is_empty() { tree.precedences.iter().find(is_spare) } else { None };
        let name = spare.map_or_else(|| self.new_name(), |spare| spare.name.span.of(&snapshot.text).into());
        let entry = format!("{name}{}", kind.suffix());
        let mut edits = Vec::from_iter(
            spare.is_none().then(|| declare_precedence(&snapshot.text, tree, &entry, !self.ties.is_empty())),
        );
        edits.extend(marks(&format!("!{name}"), sites));
        (prose!("{purpose}: add {}", Code(format!("!{name}"))), edits)
    }

    /// Large grammars have stale names in `@precedence`. `cast` is meant for the line with `CastExpression`, but not for any line.
    fn is_named_near(&self, name: Span, sites: &[Site]) -> bool {
        let text = &self.snapshot.text;
        let name = name.of(text).to_lowercase();
        sites.iter().any(|&(Site::Before(offset) | Site::Behind(offset))| {
            text[line_start(text, offset)..offset].to_lowercase().contains(&name)
        })
    }

    /// After the rule.
    fn new_name(&self) -> String {
        let (snapshot, tree) = (self.snapshot, self.tree);
        let head = snapshot.lr_name(snapshot.lr_form().productions[self.conflict.production()].head);
        let mut letters = head.chars().skip_while(|c| !c.is_alphabetic()).take_while(|c| c.is_alphanumeric());
        let stem: String = letters.next().unwrap_or('p').to_lowercase().chain(letters).collect();
        free_name(&snapshot.text, tree, &stem, &[])
    }
}

/// Adds an entry such as `plus @left` to `@precedence`, as the highest or else as the lowest.
pub fn declare_precedence(text: &str, tree: &LezerTree, entry: &str, is_highest: bool) -> Edit {
    declare_below(text, tree, entry, if is_highest { 0 } else { tree.precedences.len() })
}

/// Adds an entry to `@precedence` so that it has this many of the old ones above it.
fn declare_below(text: &str, tree: &LezerTree, entry: &str, higher: usize) -> Edit {
    let is_highest = higher == 0;
    let Some(neighbour) = tree.precedences.get(higher.saturating_sub(1)) else {
        return match tree.precedence_block {
            Some(block) => Edit::insert(block.start() + 1, format!(" {entry}")),
            None => Edit::insert(top(text), format!("@precedence {{ {entry} }}{}", newline(text).repeat(2))),
        };
    };
    let gap =
        indentation(text, neighbour.span.start()).map_or(" ".into(), |indent| format!("{}{indent}", newline(text)));
    if is_highest {
        Edit::insert(neighbour.span.start(), format!("{entry},{gap}"))
    } else {
        Edit::insert(neighbour.span.end(), format!(",{gap}{entry}"))
    }
}

/// Adds a line at the end of a block of tokens. Without one, it makes `@tokens` at the end of the file.
pub fn add_to_tokens(text: &str, block: Option<Span>, line: &str) -> Edit {
    let newline = newline(text);
    let Some(block) = block else {
        return Edit::insert(
            text.len(),
            format!("{}{newline}@tokens {{{newline}  {line}{newline}}}{newline}", missing_line_break(text, text.len())),
        );
    };
    let closer = block.end().saturating_sub(1);
    match indentation(text, closer) {
        Some(indent) => Edit::insert(closer - indent.len(), format!("{indent}  {line}{newline}")),
        None => Edit::insert(closer, format!("{line} ")),
    }
}
