//! The tokens as the parser has them, and how its tokenizers choose among those that match.
//!
//! The generator sorts the tokens that overlap into *groups*, and gives each state one. A state tries all tokens of its group
//! and all that overlap with none, whether it can take them or not.

use std::cell::OnceCell;
use std::sync::Arc;

use regex_syntax::hir::Hir;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::bits::{self, BitRows, Word};
use crate::base::budget::{Budget, Exhausted};
use crate::base::index::{Id, id_type};
use crate::base::text::Span;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::LrSymbol;
use crate::real_text::matcher::{EveryMatch, Match};
use crate::real_text::{Defeat, Lexeme, Limit, Loser};
use crate::snapshot::Snapshot;
use crate::syntax::formats::lezer::LezerTree;
use crate::syntax::formats::lezer::written::Home;
use crate::syntax::{LiteralKind, NameId};
use crate::tools::lezer::checks::{self, TermId, Terms};
use crate::tools::lezer::tokens::{Tokenizer, Usage, higher_terms, tokenizers};

id_type!(
    /// The grammar's terminals come first, with their own numbers. A token that is only skipped or specialized is none.
    TokenId
);
id_type!(
    /// Those of `@local tokens` come first.
    GroupId
);

#[derive(Clone, Default)]
pub struct Token {
    pub name: Option<NameId>,
    pub node: Option<Arc<str>>,
    /// What the tables know it as. All values of one `@specialize` are one token there.
    pub in_tables: TokenId,
    /// What a tokenizer reads for it.
    pub term: Option<TermId>,
}

/// What a tokenizer has found.
#[derive(Clone, Copy)]
pub struct Reading {
    pub token: TokenId,
    /// The value of an `@extend`, which is tried first.
    pub extended: Option<TokenId>,
    pub span: Span,
    pub group: Option<GroupId>,
}

struct Group {
    terms: Vec<TermId>,
    /// A position in `tokenizers`.
    tokenizer: usize,
    matcher: OnceCell<Result<EveryMatch, Limit>>,
}

pub struct Vocabulary {
    pub terms: Terms,
    pub usage: Usage,
    tokenizers: Vec<Tokenizer>,
    pub tokens: Vec<Token>,
    /// By term, like the next three.
    pub token_of: Vec<TokenId>,
    values: Vec<FxHashMap<String, (TokenId, bool)>>,
    needs_dialect: Vec<bool>,
    /// Its place in the one order that the generator makes of all lists of `@precedence`.
    ranks: Vec<Option<usize>>,
    groups: Vec<Group>,
    /// All of `@tokens`, to tell what else would have matched.
    everything: Group,
}

/// Gives states their groups, in the generator's order of the states.
pub struct Grouping {
    /// By term: those that cannot be in one group with it.
    rivals: BitRows,
    groups: Vec<Vec<Word>>,
    locals: usize,
}

impl Vocabulary {
    /// `in_tables` is by terminal.
    pub fn of(
        snapshot: &Snapshot,
        tree: &LezerTree,
        in_tables: &[LrSymbol],
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let (terms, grammar) = (checks::terms(snapshot, tree)?, snapshot.grammar());
        let (usage, tokenizers) = (Usage::of(snapshot, &terms), tokenizers(snapshot, tree, &terms, budget)?);
        let token = |terminal: TerminalId| Token {
            name: grammar.terminals[terminal].name,
            in_tables: TokenId::new(in_tables[terminal].index()),
            ..Token::default()
        };
        let (mut tokens, mut token_of) = (Vec::from_iter(grammar.all_terminals().map(token)), Vec::new());
        let own_names = usage.by_name.iter().filter(|(_, (_, is_specialized))| !is_specialized);
        let names: FxHashMap<TermId, NameId> = own_names.map(|(&name, &(term, _))| (term, name)).collect();
        for (id, term) in terms.all.iter().enumerate() {
            let number = usage.own[id].first().copied().unwrap_or(tokens.len());
            if number == tokens.len() {
                tokens.push(Token {
                    name: names.get(&id).copied(),
                    in_tables: TokenId::new(number),
                    ..Token::default()
                });
            }
            let is_read = !matches!(term.home, Home::External(_) | Home::Specializer(_));
            for &token in usage.all[id].iter().chain([&number]) {
                tokens[token].term = is_read.then_some(id);
            }
            tokens[number].node = term.node.as_deref().map(Arc::from);
            token_of.push(TokenId::new(number));
        }
        let mut values = vec![FxHashMap::default(); terms.all.len()];
        for literal in &snapshot.syntax.lexicon.literals {
            let LiteralKind::Specialized(base) = &literal.kind else { continue };
            let key = (base.clone(), literal.text.clone());
            let found =
                (grammar.terminal_named(literal.name), usage.by_name.get(&literal.name), terms.values.get(&key));
            let (Some(terminal), Some(&(term, _)), Some(value)) = found else { continue };
            tokens[terminal.index()].node = value.node.as_deref().map(Arc::from);
            if !value.needs_dialect {
                values[term].insert(value.text.clone(), (TokenId::new(terminal.index()), value.extends));
            }
        }
        let group = |tokenizer: usize| Group {
            terms: tokenizers[tokenizer].terms.clone(),
            tokenizer,
            matcher: OnceCell::new(),
        };
        let (groups, everything) = ((1..tokenizers.len()).map(group).collect(), group(0));
        let (needs_dialect, ranks) =
            (terms.all.iter().map(|term| term.needs_dialect).collect(), vec![None; terms.all.len()]);
        Ok(Self { terms, usage, tokenizers, tokens, token_of, values, needs_dialect, ranks, groups, everything })
    }

    /// Orders the tokens, and finds those that need groups. `meet` tells whether some state expects both of two.
    pub fn rank(
        &mut self,
        tree: &LezerTree,
        meet: impl Fn(TokenId, TokenId) -> bool,
        budget: &mut Budget,
    ) -> Result<Grouping, Exhausted> {
        let (size, main) = (self.terms.all.len(), &self.tokenizers[0]);
        let (mut higher, mut rivals) = (higher_terms(&self.terms, budget)?, BitRows::new(size, size, budget)?);
        let lists = tree.written.token_conflicts.iter().zip(&self.terms.conflicts);
        let declared = lists.filter(|(list, _)| list.home == Home::Main);
        let mut hard =
            Vec::from_iter(declared.filter_map(|(_, pair)| Some((*pair.first()?.first()?, *pair.last()?.first()?))));
        let mut listed = Vec::from_iter(self.terms.precedences.iter().flatten().flatten().copied());
        let mut seen = FxHashSet::default();
        listed.retain(|&term| seen.insert(term));
        for (one, other) in main.overlaps.pairs() {
            let (a, b) = (main.terms[one], main.terms[other]);
            budget.spend(hard.len() / 8)?;
            if bits::contains(higher.row(a), b) || bits::contains(higher.row(b), a) {
                continue;
            } else if !main.overlaps.is_plain_prefix(one, other) || !meet(self.token_of[a], self.token_of[b]) {
                hard.push((a, b));
            } else if seen.contains(&a) && seen.contains(&b) && !hard.contains(&(a, b)) && !hard.contains(&(b, a)) {
                let (shorter, longer) = if main.overlaps.starts(one, other) { (a, b) } else { (b, a) };
                bits::insert(higher.row_mut(shorter), longer);
            }
        }
        hard.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).for_each(|(a, b)| bits::insert(rivals.row_mut(a), b));
        // Tokens that no list relates are ordered too, by how the generator happens to pick them.
        for tokenizer in &self.tokenizers {
            let mut waiting =
                Vec::from_iter(listed.iter().copied().filter(|&it| self.terms.all[it].home == tokenizer.home));
            for rank in 0.. {
                budget.spend(waiting.len())?;
                let is_free = |&term: &TermId| bits::members(higher.row(term)).all(|above| self.ranks[above].is_some());
                let Some(next) = waiting.iter().position(is_free) else { break };
                self.ranks[waiting.swap_remove(next)] = Some(rank);
            }
        }
        Ok(Grouping { rivals, groups: Vec::new(), locals: self.groups.len() })
    }

    pub fn adopt(&mut self, grouping: &Grouping) {
        for members in &grouping.groups {
            let is_tried = |&&term: &&TermId| {
                bits::contains(members, term) || !grouping.groups.iter().any(|other| bits::contains(other, term))
            };
            let terms = self.tokenizers[0].terms.iter().filter(is_tried).copied().collect();
            self.groups.push(Group { terms, tokenizer: 0, matcher: OnceCell::new() });
        }
    }

    fn matches(&self, group: &Group, text: &str, found: &mut Vec<Match>, budget: &mut Budget) -> Result<(), Limit> {
        let matcher = group.matcher.get_or_init(|| {
            let tokenizer = &self.tokenizers[group.tokenizer];
            let all = tokenizer.terms.iter().copied().zip(&tokenizer.regexes);
            let is_tried =
                |(term, _): &(TermId, &Hir)| group.terms.binary_search(term).is_ok() && !self.needs_dialect[*term];
            EveryMatch::new(&Vec::from_iter(all.filter(is_tried)))
        });
        matcher.as_ref().map_err(|limit| *limit)?.find(text, found, budget)
    }

    /// A longer match takes the place of a shorter one, unless that has a rank and it has a lower one.
    fn winner(&self, found: &[Match]) -> Option<Match> {
        found.chunk_by(|one, other| one.length == other.length).fold(None, |best: Option<Match>, same_length| {
            let overrides = |new: &&Match| {
                best.is_none_or(|old| {
                    old.token == new.token
                        || self.ranks[old.token].is_none()
                        || self.ranks[new.token] < self.ranks[old.token]
                })
            };
            same_length.iter().filter(overrides).min_by_key(|new| self.ranks[new.token]).copied().or(best)
        })
    }

    /// `found` is room to work in.
    pub fn read(
        &self,
        group: GroupId,
        (text, start): (&str, usize),
        found: &mut Vec<Match>,
        budget: &mut Budget,
    ) -> Result<Option<Reading>, Limit> {
        let (own, rest) = (&self.groups[group], &text[start..]);
        self.matches(own, rest, found, budget)?;
        let mut winner = self.winner(found);
        if winner.is_none() && own.tokenizer > 0 && !rest.is_empty() {
            winner = self.up_to_token(own, rest, found, budget)?;
        }
        Ok(winner.map(|Match { token: term, length }| {
            let plain = Reading {
                token: self.token_of[term],
                extended: None,
                span: Span::new(start, start + length),
                group: Some(group),
            };
            match self.values[term].get(&rest[..length]) {
                Some(&(token, true)) => Reading { extended: Some(token), ..plain },
                Some(&(token, false)) => Reading { token, ..plain },
                None => plain,
            }
        }))
    }

    /// The `@else` token of a local group.
    fn up_to_token(
        &self,
        group: &Group,
        text: &str,
        found: &mut Vec<Match>,
        budget: &mut Budget,
    ) -> Result<Option<Match>, Limit> {
        let home = Home::Fallback(group.tokenizer - 1);
        let Some(token) = self.terms.all.iter().position(|term| term.home == home) else { return Ok(None) };
        for (length, _) in text.char_indices().skip(1) {
            budget.spend(1)?;
            self.matches(group, &text[length..], found, budget)?;
            if !found.is_empty() {
                return Ok(Some(Match { token, length }));
            }
        }
        Ok(Some(Match { token, length: text.len() }))
    }

    /// The longest match of each token, whether a state would try it or not.
    fn all_matches(&self, group: &Group, text: &str, reach: usize, budget: &mut Budget) -> Result<Vec<Match>, Limit> {
        /// A token such as `![<]+` would run through most of any text.
        const MOST_BYTES_BEYOND: usize = 400;
        let end = (reach + MOST_BYTES_BEYOND..text.len()).find(|&end| text.is_char_boundary(end)).unwrap_or(text.len());
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        self.matches(if group.tokenizer == 0 { &self.everything } else { group }, &text[..end], &mut found, budget)?;
        found.reverse();
        found.retain(|found| seen.insert(found.token));
        Ok(found)
    }

    /// For a text at which the state has found no token: one to name in the rejection.
    pub fn stray(&self, text: &str, start: usize, budget: &mut Budget) -> Result<Option<Reading>, Limit> {
        let rest = &text[start..];
        let word = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len()).max(1);
        let found = self.all_matches(&self.everything, rest, 0, budget)?.into_iter();
        Ok(found.filter(|found| found.length >= word).min_by_key(|found| found.length).map(|found| Reading {
            token: self.token_of[found.token],
            extended: None,
            span: Span::new(start, start + found.length),
            group: None,
        }))
    }

    /// `taken` is the token or its extension.
    pub fn lexeme(
        &self,
        text: &str,
        reading: Reading,
        taken: TokenId,
        is_skipped: bool,
        budget: &mut Budget,
    ) -> Result<Lexeme, Limit> {
        let (span, mut losers) = (reading.span, Vec::new());
        let mut lose = |token: TokenId, length, defeat| {
            losers.extend(self.tokens[token].name.map(|name| Loser { name, length, defeat }))
        };
        reading
            .extended
            .into_iter()
            .flat_map(|extended| [extended, reading.token])
            .for_each(|it| lose(it, span.len(), Defeat::Tied));
        if let Some(group) = reading.group.map(|group| &self.groups[group]) {
            for Match { token: term, length } in self.all_matches(group, &text[span.start()..], span.len(), budget)? {
                let defeat = match length.cmp(&span.len()) {
                    _ if self.tokens[taken].term == Some(term) => Defeat::Specialized,
                    _ if group.terms.binary_search(&term).is_err() => Defeat::Unexpected,
                    std::cmp::Ordering::Less => Defeat::Shorter,
                    _ => Defeat::Outranked,
                };
                lose(self.token_of[term], if defeat == Defeat::Specialized { span.len() } else { length }, defeat);
            }
        }
        Ok(Lexeme::new(span, self.tokens[taken].name, is_skipped, losers))
    }
}

impl Grouping {
    /// For a state that can take these tokens, with those that it skips. `None` if only outside code reads any.
    pub fn group_of(
        &mut self,
        vocabulary: &Vocabulary,
        tokens: impl Iterator<Item = TokenId>,
        end: TokenId,
    ) -> Option<GroupId> {
        let size = vocabulary.terms.all.len();
        let (mut own, mut excluded, mut reads) = (bits::empty(size), bits::empty(size), false);
        for token in tokens {
            reads |= token == end;
            let Some(term) = vocabulary.tokens[token].term else { continue };
            if let Home::Local(group) | Home::Fallback(group) = vocabulary.terms.all[term].home {
                return Some(GroupId::new(group));
            }
            reads = true;
            if self.rivals.row(term).iter().any(|&word| word != 0) {
                bits::insert(&mut own, term);
                bits::add_all(&mut excluded, self.rivals.row(term));
            }
        }
        reads.then(|| {
            let fitting = self.groups.iter().position(|group| !bits::meet(group, &excluded)).unwrap_or_else(|| {
                self.groups.push(bits::empty(size));
                self.groups.len() - 1
            });
            bits::add_all(&mut self.groups[fitting], &own);
            GroupId::new(self.locals + fitting)
        })
    }
}
