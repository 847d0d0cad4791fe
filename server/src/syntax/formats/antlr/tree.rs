//! What an ANTLR grammar holds besides its parser rules: its files as they are written, and its lexer.

use super::Word;
use super::imports::Source;
use crate::syntax::{NameId, Pattern};

#[derive(Default)]
pub struct AntlrTree {
    /// The file itself, and then those that it draws on.
    pub sources: Vec<Source>,
    /// For a grammar that is not whole: the file that imports it, and the other sources of that.
    pub importer: Option<(String, Vec<Source>)>,
    /// In order of priority. Each alternative of a lexer rule is one, since it has its own commands.
    pub tokens: Vec<AntlrToken>,
    /// The lexer rules with an action or a predicate.
    pub with_code: Vec<NameId>,
    /// The parser rules with a predicate.
    pub with_predicate: Vec<NameId>,
    /// The lexer has members or a superclass of the user's own.
    pub has_own_class: bool,
    /// A grammar that should define tokens was not found.
    pub is_incomplete: bool,
    /// Those that were not found, with the place that leads to each.
    pub missing: Vec<Word>,
    /// Some text outside the rules could not be read.
    pub has_lost_text: bool,
    /// Other grammars take their tokens from this one.
    pub is_lexer_grammar: bool,
}

impl AntlrTree {
    pub fn all_sources(&self) -> impl Iterator<Item = &Source> + Clone {
        self.sources.iter().chain(self.importer.iter().flat_map(|(_, sources)| sources))
    }
}

pub struct AntlrToken {
    pub name: NameId,
    pub pattern: Pattern,
    pub mode: Mode,
    pub commands: Vec<LexerCommand>,
}

impl AntlrToken {
    /// The token that the parser gets, if it gets one.
    pub fn emits(&self) -> Option<NameId> {
        self.commands.iter().try_fold(self.name, |name, command| match *command {
            LexerCommand::Skip | LexerCommand::More => None,
            LexerCommand::Type(other) => Some(other),
            _ => Some(name),
        })
    }
}

/// `None` is the default mode.
pub type Mode = Option<NameId>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LexerCommand {
    /// Also a channel that the parser does not read.
    Skip,
    More,
    Type(NameId),
    Mode(Mode),
    PushMode(Mode),
    PopMode,
}
