//! From expressions to plain productions, in the generator's order: depth first from the tops, and each rule after
//! those that it uses.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{Body, Draft, Effect, Mark, Production};
use crate::base::budget::{Budget, Exhausted, product};
use crate::base::index::{Id, Run};
use crate::base::text::Span;
use crate::grammar::lr_form::{LrForm, LrSymbol, Role};
use crate::grammar::{Grammar, ProductionId, RuleId};
use crate::syntax::formats::lezer::{LezerTree, PrecedenceKind, RuleProperties};
use crate::syntax::{AlternativeId, GroupId, Item, ItemKind, MarkerId, NameId, Syntax};

pub fn normalise(
    syntax: &Syntax,
    tree: &LezerTree,
    grammar: &Grammar,
    starts: &[RuleId],
    budget: &mut Budget,
) -> Result<Draft, Exhausted> {
    let mut normaliser = Normaliser::new(syntax, tree, grammar, budget);
    let skips: Vec<LrSymbol> =
        syntax.skips.iter().map(|&body| normaliser.new_rule(Role::Skip, Source::Choice(body), preserved())).collect();
    let exported = grammar.written_rules().filter(|&rule| properties_of(tree, grammar, rule).is_exported);
    let roots: Vec<LrSymbol> = starts.iter().copied().chain(exported).map(|rule| normaliser.written(rule)).collect();
    skips.iter().chain(&roots).try_for_each(|&root| normaliser.build_from(root))?;
    Ok(Draft { skips, ..normaliser.draft })
}

fn properties_of(tree: &LezerTree, grammar: &Grammar, rule: RuleId) -> RuleProperties {
    tree.rules.get(&grammar.rules[rule].name).copied().unwrap_or_default()
}

/// For a rule of the generator's own making, which it never inlines.
fn preserved() -> RuleProperties {
    RuleProperties { is_preserved: true, ..RuleProperties::default() }
}

/// Where a rule's productions come from.
#[derive(Clone, Copy)]
enum Source {
    Written(RuleId),
    Choice(GroupId),
    /// The group is what is repeated.
    Loop(GroupId, Span),
}

struct Normaliser<'a> {
    syntax: &'a Syntax,
    tree: &'a LezerTree,
    grammar: &'a Grammar,
    budget: &'a mut Budget,
    draft: Draft,
    /// By symbol, until the rule is built.
    sources: Vec<Option<Source>>,
    /// One rule serves all loops whose bodies are written alike. With it is where the first of them is.
    loops: FxHashMap<String, (LrSymbol, GroupId)>,
    /// By alternative.
    written: Vec<Option<ProductionId>>,
    /// By marker: its mark where it stands, and for a level also the one at the end of its sequence.
    marks: Vec<[Option<Mark>; 2]>,
    /// The rules that the rule being built has named.
    used: Vec<LrSymbol>,
}

impl<'a> Normaliser<'a> {
    fn new(syntax: &'a Syntax, tree: &'a LezerTree, grammar: &'a Grammar, budget: &'a mut Budget) -> Self {
        let (tokens, rules) = (grammar.all_terminals(), grammar.written_rules());
        let mut properties = vec![RuleProperties::default(); tokens.len()];
        properties.extend(rules.clone().map(|rule| properties_of(tree, grammar, rule)));
        let roles = tokens.clone().map(Role::Terminal).chain(rules.clone().map(Role::Written)).collect();
        let mut written = vec![None; syntax.alternatives.len()];
        for production in grammar.all_productions() {
            if let Some(alternative) = grammar.productions[production].alternative {
                written[alternative] = Some(production);
            }
        }
        Self {
            syntax,
            tree,
            grammar,
            budget,
            draft: Draft {
                productions: Vec::new(),
                roles,
                properties,
                skips: Vec::new(),
                shared: Vec::new(),
                made: Vec::new(),
                tokens: tokens_of_values(syntax, tree, grammar),
                twins: Vec::new(),
            },
            sources: tokens.map(|_| None).chain(rules.map(|rule| Some(Source::Written(rule)))).collect(),
            loops: FxHashMap::default(),
            written,
            marks: marks_of_markers(tree),
            used: Vec::new(),
        }
    }

    fn written(&self, rule: RuleId) -> LrSymbol {
        LrSymbol::new(self.grammar.terminals.len() + rule.index())
    }

    fn new_rule(&mut self, role: Role, source: Source, properties: RuleProperties) -> LrSymbol {
        self.draft.roles.push(role);
        self.draft.properties.push(properties);
        self.sources.push(Some(source));
        LrSymbol::new(self.sources.len() - 1)
    }

    fn build_from(&mut self, root: LrSymbol) -> Result<(), Exhausted> {
        enum Task {
            /// A rule without a `@skip` of its own takes that of its first user.
            Build(LrSymbol, Option<usize>),
            Emit(Vec<Production>),
        }
        let mut tasks = vec![Task::Build(root, None)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Emit(productions) => {
                    let numbered = productions.into_iter().zip(self.draft.productions.len()..);
                    self.draft
                        .productions
                        .extend(numbered.map(|(production, number)| Production { number, ..production }));
                }
                Task::Build(rule, users_skip) => {
                    let Some(source) = self.sources[rule].take() else { continue };
                    self.draft.made.push(rule);
                    let skip = if matches!(source, Source::Written(_)) {
                        self.draft.properties[rule].skip
                    } else {
                        users_skip
                    };
                    tasks.push(Task::Emit(self.productions(rule, source, skip)?));
                    tasks.extend(self.used.drain(..).rev().map(|used| Task::Build(used, skip)));
                }
            }
        }
        Ok(())
    }

    fn productions(
        &mut self,
        head: LrSymbol,
        source: Source,
        skip: Option<usize>,
    ) -> Result<Vec<Production>, Exhausted> {
        let syntax = self.syntax;
        let production = |body: Body, place: Span, written| Production { head, body, skip, number: 0, place, written };
        let mut productions = Vec::new();
        let alternatives: Vec<AlternativeId> = match source {
            Source::Written(rule) => self
                .grammar
                .definitions(rule)
                .iter()
                .flat_map(|&id| syntax.definitions[id].alternatives.iter())
                .collect(),
            Source::Loop(group, span) if self.is_one_symbol(group) => {
                productions.extend(self.operand(group, span)?.into_iter().map(|body| production(body, span, None)));
                Vec::new()
            }
            Source::Choice(group) | Source::Loop(group, _) => syntax.groups[group].alternatives.iter().collect(),
        };
        for alternative in alternatives {
            let (place, written) = (syntax.alternatives[alternative].visible_span(), self.written[alternative]);
            productions.extend(self.sequence(alternative)?.into_iter().map(|body| production(body, place, written)));
        }
        if let Source::Loop(_, span) = source {
            let mut twice = Body::of_symbol(head, span);
            twice.append(&Body::of_symbol(head, span));
            productions.push(production(twice, span, None));
        }
        Ok(productions)
    }

    /// Every combination of its elements' bodies, with the leftmost varying slowest.
    fn sequence(&mut self, alternative: AlternativeId) -> Result<Vec<Body>, Exhausted> {
        let syntax = self.syntax;
        let mut bodies = vec![Body::empty()];
        // A level also goes to the end of the sequence, with its associativity, once an element has followed it.
        let (mut waiting, mut at_end) = (Vec::new(), Vec::new());
        for item in syntax.items_of(&syntax.alternatives[alternative]) {
            if let ItemKind::Marker(marker) = item.kind {
                let [here, later] = self.marks[marker];
                self.budget.spend(product([
                    bodies.len(),
                    bodies.first().and_then(|body| body.slots.last()).map_or(1, Vec::len),
                ]))?;
                bodies.iter_mut().for_each(|body| body.mark_end(here.as_slice()));
                waiting.extend(later);
                continue;
            }
            at_end.append(&mut waiting);
            let choices = self.element(item)?;
            if let [only] = &choices[..] {
                self.budget.spend(product([bodies.len(), only.size()]))?;
                bodies.iter_mut().for_each(|body| body.append(only));
                continue;
            }
            let mut longer = Vec::new();
            for (body, choice) in bodies.iter().flat_map(|body| choices.iter().map(move |choice| (body, choice))) {
                self.budget.spend(body.size() + choice.size())?;
                let mut body = body.clone();
                body.append(choice);
                longer.push(body);
            }
            bodies = longer;
        }
        self.budget.spend(product([bodies.len(), at_end.len()]))?;
        bodies.iter_mut().for_each(|body| body.mark_end(&at_end));
        Ok(bodies)
    }

    fn element(&mut self, item: &Item) -> Result<Vec<Body>, Exhausted> {
        let (group, repeat) = match item.kind {
            ItemKind::Group(group) => (group, self.syntax.groups[group].repeat),
            ItemKind::Symbol(name, form) => {
                let rule = self.grammar.resolve(name, form).map(|rule| self.written(rule));
                self.used.extend(rule);
                // Only a token that is skipped on its own has no number, and it needs no production.
                return Ok(Vec::from_iter(rule.or(self.token(name)).map(|symbol| Body::of_symbol(symbol, item.span))));
            }
            ItemKind::Empty | ItemKind::End | ItemKind::Marker(_) => return Ok(vec![Body::empty()]),
        };
        let entered = if repeat.loops() {
            vec![Body::of_symbol(self.loop_rule(group, item.span)?, item.span)]
        } else {
            self.operand(group, item.span)?
        };
        Ok(repeat.may_skip().then(Body::empty).into_iter().chain(entered).collect())
    }

    fn token(&self, name: NameId) -> Option<LrSymbol> {
        Some(self.draft.tokens[self.grammar.terminal_named(name)?])
    }

    fn is_one_symbol(&self, group: GroupId) -> bool {
        let tree = self.tree;
        tree.inline_rules.contains_key(&group) || tree.one_token_groups.contains(&group)
    }

    /// The bodies of a group, its operator aside. An inline rule is a new rule at each place.
    fn operand(&mut self, group: GroupId, span: Span) -> Result<Vec<Body>, Exhausted> {
        let (tree, alternatives) = (self.tree, self.syntax.groups[group].alternatives);
        if let Some(inline) = tree.inline_rules.get(&group) {
            let properties =
                RuleProperties { is_preserved: inline.is_preserved, node: inline.node, ..Default::default() };
            let rule = self.new_rule(Role::Inline(inline.name), Source::Choice(group), properties);
            self.used.push(rule);
            return Ok(vec![Body::of_symbol(rule, span)]);
        } else if tree.one_token_groups.contains(&group) {
            let first = values_of(self.syntax, alternatives).first().and_then(|&name| self.token(name));
            return Ok(Vec::from_iter(first.map(|token| Body::of_symbol(token, span))));
        }
        let mut bodies = Vec::new();
        for alternative in alternatives.iter() {
            bodies.append(&mut self.sequence(alternative)?);
        }
        Ok(bodies)
    }

    fn loop_rule(&mut self, group: GroupId, span: Span) -> Result<LrSymbol, Exhausted> {
        let mut key = String::new();
        write_operand(self.syntax, self.tree, group, &mut key);
        self.budget.spend(key.len())?;
        let (rule, first) = match self.loops.get(&key) {
            Some(&known) => known,
            None => (self.new_rule(Role::Repeat(span), Source::Loop(group, span), preserved()), group),
        };
        self.loops.insert(key, (rule, first));
        let [own, firsts] = [group, first].map(|group| markers_in(self.syntax, group));
        if own != firsts {
            self.draft.shared.extend(own.into_iter().chain(firsts));
        }
        self.used.push(rule);
        Ok(rule)
    }
}

/// Spells a group so that equal expressions are spelt alike. Brackets around one element make no difference.
fn write_operand(syntax: &Syntax, tree: &LezerTree, group: GroupId, key: &mut String) {
    let alternatives = syntax.groups[group].alternatives.of(&syntax.alternatives);
    let inline = tree.inline_rules.get(&group);
    let is_bare = inline.is_none() && matches!(alternatives, [only] if only.items.len() <= 1);
    if !is_bare {
        _ = write!(key, "{:?}(", inline.map(|rule| rule.head.index()));
    }
    for alternative in alternatives {
        for item in syntax.items_of(alternative) {
            match item.kind {
                ItemKind::Symbol(name, form) => {
                    _ = write!(key, "{}{} ", name.index(), if form.may_name_rule() { "" } else { "'" })
                }
                ItemKind::Marker(marker) => {
                    let marker = &tree.markers[marker];
                    _ = write!(key, "{}{} ", if marker.is_ambiguity { '~' } else { '!' }, marker.name.name.index());
                }
                ItemKind::Group(inner) => {
                    write_operand(syntax, tree, inner, key);
                    key.push_str(syntax.groups[inner].repeat.operator());
                }
                ItemKind::Empty | ItemKind::End => key.push_str("() "),
            }
        }
        key.push_str(if is_bare { "" } else { "|" });
    }
    key.push_str(match alternatives {
        [only] if is_bare && only.items.is_empty() => "() ",
        _ if is_bare => "",
        _ => ")",
    });
}

fn markers_in(syntax: &Syntax, group: GroupId) -> Vec<MarkerId> {
    let mut markers = Vec::new();
    syntax.walk(syntax.groups[group].alternatives, &mut |item| {
        if let ItemKind::Marker(marker) = item.kind {
            markers.push(marker);
        }
    });
    markers
}

fn values_of(syntax: &Syntax, alternatives: Run<AlternativeId>) -> Vec<NameId> {
    let mut values = Vec::new();
    syntax.walk(alternatives, &mut |item| {
        if let ItemKind::Symbol(name, _) = item.kind {
            values.push(name);
        }
    });
    values
}

/// All values of one `@specialize` are one token, which the first stands for.
fn tokens_of_values(syntax: &Syntax, tree: &LezerTree, grammar: &Grammar) -> Vec<LrSymbol> {
    let mut tokens: Vec<LrSymbol> = grammar.all_terminals().map(LrForm::symbol).collect();
    for &group in &tree.one_token_groups {
        let values: Vec<_> = values_of(syntax, syntax.groups[group].alternatives)
            .into_iter()
            .filter_map(|name| grammar.terminal_named(name))
            .collect();
        let least = values.iter().map(|&value| tokens[value]).min().unwrap_or_default();
        values.into_iter().for_each(|value| tokens[value] = least);
    }
    tokens
}

/// The first of N names has the level 4N, and the last 4. At the end of its sequence, `@left` adds one and `@right`
/// takes one away, which is how a finished `a + b` wins or loses against the next `+`.
fn marks_of_markers(tree: &LezerTree) -> Vec<[Option<Mark>; 2]> {
    let mut declared = FxHashMap::default();
    for (value, precedence) in (1..).zip(tree.precedences.iter().rev()) {
        declared.insert(precedence.name.name, (value, precedence.kind));
    }
    let mut groups = FxHashMap::default();
    let marks = tree.markers.iter().enumerate().map(|(number, written)| {
        let (marker, name) = (MarkerId::new(number), written.name.name);
        let effects = match declared.get(&name) {
            _ if written.is_ambiguity => [Some(Effect::Group(*groups.entry(name).or_insert(marker))), None],
            None => [None, None],
            Some(&(value, PrecedenceKind::Cut)) => [Some(Effect::Cut(value)), None],
            Some(&(value, kind)) => {
                let at_end =
                    4 * value + u32::from(kind == PrecedenceKind::Left) - u32::from(kind == PrecedenceKind::Right);
                [4 * value, at_end].map(|level| Some(Effect::Level(level)))
            }
        };
        effects.map(|effect| effect.map(|effect| Mark { marker, effect }))
    });
    marks.collect()
}
