//! Markers for all the operators that a conflict leads to. Any marker beats none, so to mark one alone would make it
//! the tightest of them.

use super::{Site, declare_below, free_name, marks, site_before};
use crate::base::prose::{list, prose};
use crate::base::text::{Edit, Span};
use crate::grammar::lr_form::{Item, LrProduction};
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::LrConflict;
use crate::snapshot::operators::{Fixity, OldLevel, Operator, Operators, Plan, PlannedLevel, Rank};
use crate::syntax::Associativity;
use crate::syntax::formats::lezer::{LezerTree, Marker, PrecedenceKind};
use crate::tools::Cure;

/// The customary levels come first. Empty if the conflict is not between operators that have no marker.
pub fn cures(snapshot: &Snapshot, tree: &LezerTree, conflict: &LrConflict) -> Vec<Cure> {
    let operators = Operators::of(snapshot, &conflict.table);
    let mut markers: Vec<Marker> = tree.markers.iter().copied().filter(|marker| !marker.is_ambiguity).collect();
    markers.sort_by_key(|marker| marker.span);
    let mut marking = Marking { snapshot, tree, markers, sites: Vec::new(), new: Vec::new() };
    let mut focus = None;
    for (clash, rival) in operators.family(conflict) {
        let own = operators.get(clash.production).and_then(|operator| marking.add(operator));
        let other = operators.get(snapshot.lr_form().production_of(rival)).and_then(|operator| marking.add(operator));
        if snapshot.lr_span(clash.production) == conflict.span {
            focus = focus.or(own).or(other);
        }
    }
    let Some(focus) = focus else { return Vec::new() };
    let old = marking.old_levels(&operators, conflict);
    let mut plans = operators.plans(&old, &marking.new, focus);
    plans.retain(|plan| plan.levels.iter().all(|level| level.associativity != Associativity::Nonassoc));
    plans.iter().map(|plan| marking.cure(plan)).collect()
}

struct Marking<'a> {
    snapshot: &'a Snapshot,
    tree: &'a LezerTree,
    /// Those of precedence, in file order.
    markers: Vec<Marker>,
    /// The operators that have no marker, and where each would get one.
    new: Vec<Operator>,
    sites: Vec<Site>,
}

impl Marking<'_> {
    /// The item before which an operator has its marker: its sign, or the operand of a prefix.
    fn marked_item(&self, operator: Operator) -> Item {
        let production = self.snapshot.lr_form().productions[operator.production];
        if operator.fixity == Fixity::Prefix { production.last.retreated() } else { production.first.advanced() }
    }

    /// The last one up to that item, or else any in the alternative.
    fn marker_of(&self, operator: Operator) -> Option<Marker> {
        let within = |span: Span| {
            let from = &self.markers[self.markers.partition_point(|marker| marker.span.start() < span.start())..];
            &from[..from.partition_point(|marker| marker.span.end() <= span.end())]
        };
        let (markers, item) = (within(self.snapshot.lr_span(operator.production)), self.marked_item(operator));
        let symbol = self.snapshot.item_span(item);
        markers.iter().rfind(|marker| marker.span.start() <= symbol.start()).or(markers.first()).copied()
    }

    /// Returns its position among the new operators, unless it has a marker.
    fn add(&mut self, operator: Operator) -> Option<usize> {
        if self.marker_of(operator).is_some() {
            return None;
        }
        let site = site_before(self.snapshot, self.marked_item(operator))?;
        let Some(known) = self.sites.iter().position(|&known| known == site) else {
            self.sites.push(site);
            self.new.push(operator);
            return Some(self.new.len() - 1);
        };
        // `e ("+" | "*") e` has room for one marker only.
        self.new[known].is_guess |= self.new[known].rank != operator.rank;
        Some(known)
    }

    /// From the loosest, which is the last in the file.
    fn old_levels(&self, operators: &Operators, conflict: &LrConflict) -> Vec<OldLevel> {
        let level = |kind| OldLevel {
            operator: None,
            associativity: match kind {
                PrecedenceKind::Left => Associativity::Left,
                PrecedenceKind::Right => Associativity::Right,
                PrecedenceKind::RankOnly | PrecedenceKind::Cut => Associativity::Unstated,
            },
        };
        let mut levels: Vec<OldLevel> = self.tree.precedences.iter().map(|declared| level(declared.kind)).collect();
        let is_near = |&way: &LrProduction| operators.share_operands(conflict.production(), way);
        for operator in self.snapshot.lr_form().all_productions().filter(is_near).filter_map(|way| operators.get(way)) {
            let Some(marker) = self.marker_of(operator) else { continue };
            let Some(position) = self.tree.declaration_of(marker.name.name) else { continue };
            let (known, operator) =
                (&mut levels[position].operator, operators.called(operator, marker.name.span.of(&self.snapshot.text)));
            if self.tree.precedences[position].kind != PrecedenceKind::Cut
                && known.is_none_or(|known| known.is_guess && !operator.is_guess)
            {
                *known = Some(operator);
            }
        }
        levels.reverse();
        levels
    }

    fn suffix(&self, level: &PlannedLevel) -> &'static str {
        let operators = || level.added.iter().map(|&position| self.new[position]);
        let never_ties = [Fixity::Prefix, Fixity::Postfix]
            .iter()
            .any(|&fixity| operators().all(|operator| operator.fixity == fixity));
        match level.associativity {
            _ if never_ties && operators().all(|operator| operator.rank != Rank::Statement) => PrecedenceKind::RankOnly,
            Associativity::Right => PrecedenceKind::Right,
            _ => PrecedenceKind::Left,
        }
        .suffix()
    }

    fn cure(&self, plan: &Plan) -> Cure {
        let (text, declared) = (&self.snapshot.text, &self.tree.precedences);
        let (mut edits, mut names, mut higher) = (Vec::<Edit>::new(), Vec::new(), 0);
        // Each run of new entries, with the number of old ones above it.
        let mut entries: Vec<(usize, String)> = Vec::new();
        for level in plan.levels.iter().rev() {
            higher += usize::from(level.old.is_some());
            let Some(&first) = level.added.first() else { continue };
            let name = match level.old {
                Some(_) => declared[higher - 1].name.span.of(text).to_string(),
                None => free_name(text, self.tree, self.new[first].rank.name(), &names),
            };
            let entry = format!("{name}{}", self.suffix(level));
            match entries.last_mut() {
                _ if level.old.is_some() => {}
                Some((above, run)) if *above == higher => *run += &format!(", {entry}"),
                _ => entries.push((higher, entry)),
            }
            edits.extend(marks(
                &format!("!{name}"),
                &Vec::from_iter(level.added.iter().map(|&position| self.sites[position])),
            ));
            names.push(name);
        }
        edits.extend(entries.iter().map(|(higher, run)| declare_below(text, self.tree, run, *higher)));
        (prose!("Add {}{}", list(names.iter().map(|name| format!("!{name}")), "and"), plan.reading), edits)
    }
}
