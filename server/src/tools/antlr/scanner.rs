//! ANTLR's lexer knows nothing of the parser. Among the rules of its current mode it takes the longest match, and of
//! equal ones the first. Then it obeys that rule's commands.

use std::cmp::Reverse;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Expecting;
use crate::base::budget::Budget;
use crate::base::random::Choose;
use crate::base::text::Span;
use crate::grammar::{Grammar, TerminalId};
use crate::real_text::compile::Compiler;
use crate::real_text::matcher::{Match, Matcher};
use crate::real_text::sample::sample;
use crate::real_text::token::Token;
use crate::real_text::{Caveats, Cursor, Defeat, Gap, Lexeme, Limit, Loser, Next, Scanner, Taste};
use crate::syntax::formats::antlr::{AntlrToken, AntlrTree, LexerCommand, Mode};
use crate::syntax::{NameId, Syntax};

pub struct AntlrScanner<'a> {
    grammar: &'a Grammar,
    /// Each with the rule for each token of its matcher. The default mode is first.
    modes: Vec<(Mode, Matcher, Vec<&'a AntlrToken>)>,
}

impl<'a> AntlrScanner<'a> {
    pub fn new(
        syntax: &'a Syntax,
        tree: &'a AntlrTree,
        grammar: &'a Grammar,
        caveats: &mut Caveats,
    ) -> Result<Self, Limit> {
        let (lexicon, rules) = (&syntax.lexicon, &tree.tokens);
        let resolve = |name: NameId| lexicon.patterns.get(&name).cloned();
        let mut compiler = Compiler::new(&syntax.names, &resolve);
        let mut by_mode: FxHashMap<Mode, (Vec<Token>, Vec<&AntlrToken>)> = FxHashMap::default();
        for rule in rules {
            let (tokens, rules) = by_mode.entry(rule.mode).or_default();
            tokens.extend(compiler.token(rule.name, &rule.pattern, caveats)?.into_iter().flat_map(Token::into_ways));
            rules.resize(tokens.len(), rule);
        }
        let emitted: FxHashSet<NameId> = rules.iter().filter_map(AntlrToken::emits).collect();
        let lacking = grammar
            .named_terminals()
            .filter(|(_, name)| !emitted.contains(name) && !lexicon.patterns.contains_key(name));
        caveats.gaps.extend(lacking.map(|(_, name)| (name, Gap::External)));
        let mode = |(mode, (tokens, rules))| Ok((mode, Matcher::new(tokens, |_| false)?, rules));
        let mut modes = by_mode.into_iter().map(mode).collect::<Result<Vec<_>, Limit>>()?;
        modes.sort_by_key(|&(mode, ..)| mode);
        Ok(Self { grammar, modes })
    }
}

impl Scanner for AntlrScanner<'_> {
    fn next(&self, cursor: &mut Cursor, _: &dyn Expecting, budget: &mut Budget) -> Result<Next, Limit> {
        let mut start = cursor.at;
        while !cursor.rest().is_empty() {
            let current = cursor.modes.last().copied().flatten();
            let Ok(mode) = self.modes.binary_search_by_key(&current, |&(mode, ..)| mode) else { break };
            let (_, matcher, rules) = &self.modes[mode];
            let found = matcher.find(cursor, |_| true, budget)?;
            let best = found.iter().copied().min_by_key(|found| (Reverse(found.length), found.token));
            // A rule that matches the empty string is how a mode is left where none of its tokens fits.
            let is_way_out = |&token: &usize| {
                let leaves = |command: &LexerCommand| {
                    matches!(command, LexerCommand::Mode(_) | LexerCommand::PushMode(_) | LexerCommand::PopMode)
                };
                matcher.tokens[token].can_be_empty() && rules[token].commands.iter().any(leaves)
            };
            let way_out = || (0..rules.len()).find(is_way_out).map(|token| Match { token, length: 0 });
            let Some(best) = best.or_else(way_out) else { break };
            budget.spend(if best.length == 0 { rules.len() + 20 } else { 0 })?;
            cursor.take(best.length);
            let rule = rules[best.token];
            for command in &rule.commands {
                if matches!(command, LexerCommand::Mode(_) | LexerCommand::PopMode) {
                    cursor.modes.pop();
                }
                if let LexerCommand::Mode(mode) | LexerCommand::PushMode(mode) = command {
                    cursor.modes.push(*mode);
                }
            }
            if rule.emits().is_none() && rule.commands.contains(&LexerCommand::More) {
                continue;
            }
            let span = Span::new(start, cursor.at);
            cursor.note(|| {
                let loser = |other: &Match| Loser {
                    name: rules[other.token].name,
                    length: span.len() - best.length + other.length,
                    defeat: if other.length < best.length { Defeat::Shorter } else { Defeat::Later },
                };
                let losers = found.iter().map(loser).filter(|loser| loser.name != rule.name).collect();
                Lexeme::new(span, rule.emits().or(Some(rule.name)), rule.emits().is_none(), losers)
            });
            if let Some(name) = rule.emits() {
                return Ok(Next::Token { span, name, terminals: Vec::from_iter(self.grammar.terminal_named(name)) });
            }
            start = cursor.at;
        }
        Ok(if start == cursor.input.len() { Next::End } else { Next::NoToken(start) })
    }

    fn sample(&self, terminal: TerminalId, taste: Taste, random: &mut Rng) -> Option<String> {
        let name = self.grammar.terminals[terminal].name;
        let all = self.modes.iter().flat_map(|(_, matcher, rules)| matcher.tokens.iter().zip(rules));
        let (token, _) = random.one_of(all.filter(|(_, rule)| rule.emits() == name).collect::<Vec<_>>())?;
        sample(&token.regex, taste, random)
    }
}
