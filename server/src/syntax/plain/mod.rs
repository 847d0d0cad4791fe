//! Reads the hand-written notations: `bnf`, `ebnf` and `compact`.
//!
//! The steps: `lexer` makes tokens that suit any of the three; `outline` finds where each rule starts and
//! ends; `evidence` notes what each rule shows of the notation; `detect` weighs that; `parser` reads the
//! bodies in the notation found; `lexical` marks the rules that define terminals. Only the first step is spared
//! work by an earlier read.

mod detect;
mod empty_word;
mod evidence;
mod guesses;
mod leftover_text;
mod lexer;
mod lexical;
mod literals;
mod outline;
mod parser;
mod pasted_markup;
mod terminator;
mod token;
mod words;

use super::builder::Builder;
use super::{Family, NameId, Names, NoteKind};
use crate::base::index::Id;
use crate::base::prose::{Code, prose};
use outline::Outline;
use token::Token;

pub use lexer::TokenCache;
pub use words::{is_empty_word, is_letter_name};

/// A file cut into tokens and rules, before its notation is known.
struct Source<'t> {
    text: &'t str,
    tokens: &'t [Token],
    outline: Outline,
    /// For each name that the lexer saw, whether it heads a rule.
    is_head: Vec<bool>,
    /// Where `@terminals` stands, or the end of the text.
    terminals_from: usize,
}

impl Source<'_> {
    fn rule_spelt(&self, spelling: &str, names: &Names) -> Option<NameId> {
        names.find_spelt(spelling).filter(|name| self.is_head.get(name.index()) == Some(&true))
    }

    /// Among bare terminals, `" chars "` is a rule between two quote marks.
    fn rule_between_quotes(&self, quoted: &Token, names: &Names) -> Option<NameId> {
        let value = names.get(quoted.name);
        let inner = value.strip_prefix(' ')?.strip_suffix(' ').filter(|_| quoted.span.len() == value.len() + 2)?;
        self.rule_spelt(inner, names)
    }
}

pub fn read(text: &str, pinned: Option<Family>, cache: &mut TokenCache, builder: &mut Builder) {
    let (tokens, terminals_from) = cache.lex(text, &mut builder.syntax);
    let joined = words::join_spaced_names(text, tokens, &mut builder.syntax.names);
    let (tokens, terminals_from) = (joined.as_deref().unwrap_or(tokens), terminals_from.unwrap_or(text.len()));
    let outline = outline::find(text, tokens, &builder.syntax.names);
    let mut is_head = vec![false; builder.syntax.names.len()];
    for rule in &outline.rules {
        is_head[tokens[rule.head].name] = true;
    }
    let mut source = Source { text, tokens, outline, is_head, terminals_from };

    let terminator = terminator::find(&mut source, &mut builder.syntax);
    detect::find(&source, pinned, terminator, &mut builder.syntax);
    parser::parse(&source, builder);
    guesses::doubtful_comments(&source, &mut builder.syntax);
    leftover_text::report(&source, &mut builder.syntax);
    if pinned.is_none() && leftover_text::is_no_grammar(&source, &builder.syntax) {
        let message = prose!("This does not look like a grammar. A rule is written like {}.", Code("S -> a S | b"));
        builder.refuse(NoteKind::Error, message);
    }
}
