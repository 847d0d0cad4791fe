//! Lezer's tokens depend on the parser: only those that it expects or skips here are tried. Of these the longest
//! wins, unless `@precedence` puts a shorter one before it. `@specialize` and `@extend` then look at its text.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, EarleyParser, Expecting, Parser};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::grammar::{RuleId, TerminalId};
use crate::real_text::compile::Compiler;
use crate::real_text::matcher::{Match, Matcher};
use crate::real_text::sample::sample;
use crate::real_text::{Caveats, Cursor, Defeat, Gap, Lexeme, Limit, Loser, Next, Scanner, Taste};
use crate::syntax::formats::lezer::{LezerTree, LocalGroup};
use crate::syntax::{GroupId, ItemKind, LiteralKind, NameId, Pattern, Syntax};

pub struct LezerScanner<'a> {
    syntax: &'a Syntax,
    tree: &'a LezerTree,
    analysis: &'a Analysis,
    matcher: Matcher,
    /// By the token that they are made of.
    specialized: FxHashMap<NameId, Vec<Specialized<'a>>>,
    /// By the file's own numbers.
    skips: Vec<Skip>,
    /// For each token, those that a `@precedence` list puts right after it.
    lower: FxHashMap<NameId, Vec<NameId>>,
}

struct Specialized<'a> {
    value: &'a str,
    terminal: TerminalId,
    extends: bool,
}

#[derive(Default)]
struct Skip {
    tokens: Vec<NameId>,
    rules: Vec<RuleId>,
}

impl<'a> LezerScanner<'a> {
    pub fn new(
        syntax: &'a Syntax,
        tree: &'a LezerTree,
        analysis: &'a Analysis,
        caveats: &mut Caveats,
    ) -> Result<Self, Limit> {
        let (lexicon, grammar) = (&syntax.lexicon, &analysis.grammar);
        let skips: Vec<Skip> = syntax.skips.iter().map(|&group| Skip::of(group, syntax, analysis)).collect();

        let mut of_dialects: FxHashSet<NameId> = tree.tokens.of_dialects.iter().copied().collect();
        let (mut literals, mut specialized) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
        // The terminals that are no token of the matcher, and yet can be read.
        let mut derived: FxHashSet<NameId> =
            tree.tokens.local_groups.iter().filter_map(|group| group.fallback).collect();
        for literal in &lexicon.literals {
            let LiteralKind::Specialized(base) = &literal.kind else {
                literals.insert(literal.name, Pattern::of_literal(&literal.text));
                continue;
            };
            let how = tree.tokens.specializers.get(&(base.clone(), literal.text.clone())).copied().unwrap_or_default();
            if how.needs_dialect {
                of_dialects.insert(literal.name);
            } else if let Some((base, terminal)) =
                syntax.names.find_spelt(base).zip(grammar.terminal_named(literal.name))
            {
                derived.insert(literal.name);
                specialized.entry(base).or_default().push(Specialized {
                    value: &literal.text,
                    terminal,
                    extends: how.extends,
                });
            }
        }

        let mut names: Vec<NameId> = grammar.named_terminals().map(|(_, name)| name).collect();
        names.extend(specialized.keys().chain(skips.iter().flat_map(|skip| &skip.tokens)));
        names.sort();
        names.dedup();
        let resolve = |name: NameId| lexicon.patterns.get(&name).cloned();
        let (mut compiler, mut tokens) = (Compiler::new(&syntax.names, &resolve), Vec::new());
        for name in names.into_iter().filter(|name| !derived.contains(name)) {
            let defined = lexicon.patterns.contains_key(&name).then_some(Pattern::Reference(name));
            match literals.remove(&name).or(defined) {
                _ if of_dialects.contains(&name) => caveats.gaps.push((name, Gap::Dialect)),
                Some(pattern) => tokens.extend(compiler.token(name, &pattern, caveats)?),
                None => caveats.gaps.push((name, Gap::External)),
            }
        }
        if syntax.skips.iter().any(|&group| has_sequence(group, syntax)) {
            caveats.approximations.push(prose!(
                "For the rules, the parts of a sequence under {} were skipped one by one. A rule for it would be exact.",
                Code("@skip")
            ));
        }
        let mut lower: FxHashMap<NameId, Vec<NameId>> = FxHashMap::default();
        for pair in tree.tokens.precedences.iter().flat_map(|list| list.windows(2)) {
            lower.entry(pair[0]).or_default().push(pair[1]);
        }
        Ok(Self {
            syntax,
            tree,
            analysis,
            matcher: Matcher::new(tokens, |token| !token.is_literal())?,
            specialized,
            skips,
            lower,
        })
    }

    /// What is skipped depends on the rules that the parser is in the middle of.
    fn skips_at(&self, parser: &dyn Expecting, starts: &[RuleId]) -> Vec<&Skip> {
        let mut rules: Vec<RuleId> = parser.rules_under_way();
        if rules.is_empty() || parser.is_complete() {
            rules.extend(starts);
        }
        let skip_of = |rule: RuleId| self.tree.rules.get(&self.analysis.grammar.rules[rule].name)?.skip;
        let mut numbers: Vec<usize> = rules.into_iter().filter_map(skip_of).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers.into_iter().map(|number| &self.skips[number]).collect()
    }

    fn is_expected(&self, name: NameId, parser: &dyn Expecting) -> bool {
        let specialized = self.specialized.get(&name).into_iter().flatten().map(|token| token.terminal);
        self.analysis
            .grammar
            .terminal_named(name)
            .into_iter()
            .chain(specialized)
            .any(|terminal| parser.expects(terminal))
    }

    fn starts_skipped_rule(&self, name: NameId, skip: &Skip) -> bool {
        let terminal = self.analysis.grammar.terminal_named(name);
        terminal.is_some_and(|terminal| skip.rules.iter().any(|&rule| self.analysis.first(rule).contains(terminal)))
    }

    /// `starts` are the rules whose skipping holds before the first token and after the last. `depth` counts the skipped
    /// rules that are being parsed.
    fn next_within(
        &self,
        cursor: &mut Cursor,
        parser: &dyn Expecting,
        starts: &[RuleId],
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Next, Limit> {
        let skips = self.skips_at(parser, starts);
        let skip_for = |name: NameId| {
            skips.iter().find(|skip| skip.tokens.contains(&name) || self.starts_skipped_rule(name, skip))
        };
        while !cursor.rest().is_empty() {
            let is_wanted = |token: usize| {
                let name = self.matcher.tokens[token].name;
                skip_for(name).is_some() || self.is_expected(name, parser)
            };
            let found = self.matcher.find(cursor, is_wanted, budget)?;
            let Some((name, length)) = self.winner(found.clone(), budget)? else {
                return self.unexpected(cursor, parser, budget);
            };
            let skip = skip_for(name).filter(|_| !self.is_expected(name, parser));
            if skip.is_none_or(|skip| skip.tokens.contains(&name)) {
                let span = Span::new(cursor.at, cursor.at + length);
                let loser = |other: &Match| Loser {
                    name: self.matcher.tokens[other.token].name,
                    length: other.length,
                    defeat: if other.length < length { Defeat::Shorter } else { Defeat::Outranked },
                };
                cursor.note(|| {
                    Lexeme::new(span, Some(name), skip.is_some() || depth > 0, found.iter().map(loser).collect())
                });
            }
            match skip {
                None => return Ok(self.token(cursor, name, length)),
                Some(skip) if skip.tokens.contains(&name) => cursor.at += length,
                Some(skip) if self.skip_rule(cursor, &skip.rules, depth, budget)? => {}
                Some(_) => return Ok(Next::NoToken(cursor.at)),
            }
        }
        Ok(Next::End)
    }

    /// Moves behind the longest sentence of one of the rules, and says whether there is any.
    fn skip_rule(
        &self,
        cursor: &mut Cursor,
        rules: &[RuleId],
        depth: usize,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (mut parser, start) = (EarleyParser::new(self.analysis, rules, budget)?, cursor.at);
        let mut end = start;
        while depth < limits::SKIP_DEPTH
            && let Next::Token { terminals, .. } = self.next_within(cursor, &parser, &[], depth + 1, budget)?
            && terminals.iter().any(|&terminal| parser.expects(terminal))
        {
            parser.read(&terminals, budget)?;
            end = if parser.is_complete() { cursor.at } else { end };
        }
        cursor.at = end;
        Ok(end > start)
    }

    fn winner(&self, mut found: Vec<Match>, budget: &mut Budget) -> Result<Option<(NameId, usize)>, Limit> {
        found.sort_by_key(|found| (found.length, self.matcher.tokens[found.token].is_literal()));
        let mut best: Option<(NameId, usize)> = None;
        for Match { token, length } in found {
            let name = self.matcher.tokens[token].name;
            if !best.map_or(Ok(false), |(shorter, _)| self.precedes(shorter, name, budget))? {
                best = Some((name, length));
            }
        }
        Ok(best)
    }

    /// A list may name a template, and so all its instances.
    fn precedes(&self, higher: NameId, lower: NameId, budget: &mut Budget) -> Result<bool, Limit> {
        let names = &self.syntax.names;
        let listed_as = |name: NameId| {
            let template =
                if self.syntax.lexicon.patterns.contains_key(&name) { names.get(name).split_once('<') } else { None };
            template.and_then(|(template, _)| names.find(template)).unwrap_or(name)
        };
        let (mut pending, mut reached) = (vec![listed_as(higher)], FxHashSet::default());
        while let Some(name) = pending.pop() {
            let next = self.lower.get(&name).map_or(&[][..], Vec::as_slice);
            budget.spend(next.len())?;
            pending.extend(next.iter().filter(|&&name| reached.insert(name)));
        }
        Ok(reached.contains(&listed_as(lower)))
    }

    fn token(&self, cursor: &mut Cursor, name: NameId, length: usize) -> Next {
        let (span, grammar) = (cursor.take(length), &self.analysis.grammar);
        let special =
            self.specialized.get(&name).into_iter().flatten().find(|token| token.value == span.of(cursor.input));
        let plain = if special.is_none_or(|token| token.extends) { grammar.terminal_named(name) } else { None };
        let terminals: Vec<TerminalId> = special.map(|token| token.terminal).into_iter().chain(plain).collect();
        Next::Token {
            span,
            name: terminals.first().and_then(|&first| grammar.terminals[first].name).unwrap_or(name),
            terminals,
        }
    }

    /// No token that is wanted matches here. That leaves an `@else` token, or the one to name in the rejection.
    fn unexpected(&self, cursor: &mut Cursor, parser: &dyn Expecting, budget: &mut Budget) -> Result<Next, Limit> {
        for group in &self.tree.tokens.local_groups {
            if let Some(fallback) = group.fallback.filter(|&name| self.is_expected(name, parser))
                && let length @ 1.. = self.distance_to_token(cursor, group, budget)?
            {
                return Ok(self.token(cursor, fallback, length));
            }
        }
        // The shortest, since a token such as `![<]+` would match most of any text.
        let found = self.matcher.find(cursor, |_| true, budget)?;
        let first_word = cursor.rest().find(|c: char| !c.is_alphanumeric()).unwrap_or(cursor.rest().len());
        Ok(match found.into_iter().filter(|found| found.length >= first_word).min_by_key(|found| found.length) {
            Some(Match { token, length }) => self.token(cursor, self.matcher.tokens[token].name, length),
            None => Next::NoToken(cursor.at),
        })
    }

    fn distance_to_token(&self, from: &Cursor, group: &LocalGroup, budget: &mut Budget) -> Result<usize, Limit> {
        for (distance, _) in from.rest().char_indices() {
            let mut ahead = Cursor { input: from.input, at: from.at + distance, ..Cursor::default() };
            if !self
                .matcher
                .find(&mut ahead, |token| group.tokens.contains(&self.matcher.tokens[token].name), budget)?
                .is_empty()
            {
                return Ok(distance);
            }
        }
        Ok(from.rest().len())
    }
}

/// The parts of such a `@skip` are skipped one by one.
fn has_sequence(group: GroupId, syntax: &Syntax) -> bool {
    syntax.groups[group].alternatives.of(&syntax.alternatives).iter().any(|way| match syntax.items_of(way) {
        [only] => matches!(only.kind, ItemKind::Group(inner) if has_sequence(inner, syntax)),
        items => items.len() > 1,
    })
}

impl Skip {
    fn of(group: GroupId, syntax: &Syntax, analysis: &Analysis) -> Self {
        let mut skip = Self::default();
        syntax.walk(syntax.groups[group].alternatives, &mut |item| {
            if let ItemKind::Symbol(name, form) = item.kind {
                match analysis.grammar.resolve(name, form) {
                    Some(rule) => skip.rules.push(rule),
                    None => skip.tokens.push(name),
                }
            }
        });
        skip
    }
}

impl Scanner for LezerScanner<'_> {
    fn next(&self, cursor: &mut Cursor, parser: &dyn Expecting, budget: &mut Budget) -> Result<Next, Limit> {
        self.next_within(cursor, parser, &self.analysis.grammar.starts, 0, budget)
    }

    fn sample(&self, terminal: TerminalId, taste: Taste, random: &mut Rng) -> Option<String> {
        let name = self.analysis.grammar.terminals[terminal].name;
        if let Some(token) = self.matcher.tokens.iter().find(|token| Some(token.name) == name) {
            return sample(&token.regex, taste, random);
        }
        let is_fallback = self.tree.tokens.local_groups.iter().any(|group| group.fallback == name);
        let special = self.specialized.values().flatten().find(|token| token.terminal == terminal);
        special.map(|token| token.value).or(is_fallback.then_some("text")).map(String::from)
    }
}
