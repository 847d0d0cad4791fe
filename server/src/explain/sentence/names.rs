//! A sentence that is written in the names of its terminals, such as `id + id`.

use rustc_hash::FxHashMap;

use crate::base::text::Span;
use crate::grammar::TerminalId;
use crate::snapshot::Snapshot;
use crate::syntax::Form;

/// Splits input by longest match on the grammar's terminals.
pub struct Splitter<'a> {
    terminals: FxHashMap<&'a str, TerminalId>,
    /// The terminals' lengths, longest first.
    lengths: Vec<usize>,
}

/// Spans are of the input.
pub struct Split {
    pub tokens: Vec<TerminalId>,
    pub spans: Vec<Span>,
    /// The text at which splitting stopped, if it did.
    pub unknown: Option<Span>,
}

impl<'a> Splitter<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let grammar = snapshot.grammar();
        let mut terminals = FxHashMap::default();
        // A later spelling wins: a name over an alias, and a dollar sign over the end of input.
        for terminal in grammar.all_terminals().filter(|&terminal| grammar.terminals[terminal].form == Form::Quoted) {
            let written = grammar.terminals[terminal].first_use.of(&snapshot.text);
            terminals.extend(
                written.strip_prefix('"').and_then(|inside| inside.strip_suffix('"')).map(|alias| (alias, terminal)),
            );
        }
        let aliases = snapshot.syntax.token_aliases().iter();
        terminals.extend(aliases.filter_map(|alias| Some((alias.text.as_str(), grammar.terminal_named(alias.name)?))));
        terminals.extend(grammar.all_terminals().map(|terminal| (snapshot.terminal_name(terminal), terminal)));
        terminals.extend(snapshot.find_terminal("'$'").map(|dollar| ("$", dollar)));
        let mut lengths: Vec<usize> = terminals.keys().map(|name| name.len()).filter(|&length| length > 0).collect();
        lengths.sort_unstable_by(|one, other| other.cmp(one));
        lengths.dedup();
        Self { terminals, lengths }
    }

    pub fn split(&self, input: &str) -> Split {
        let mut sentence = Split { tokens: Vec::new(), spans: Vec::new(), unknown: None };
        let is_empty_string = matches!(input.trim(), "ε" | "ϵ") && !self.terminals.contains_key(input.trim());
        let mut rest = if is_empty_string { "" } else { input.trim_start() };
        while !rest.is_empty() {
            let start = input.len() - rest.len();
            let known = |text: &str, length: usize| Some((*self.terminals.get(text)?, length));
            let bare = self.lengths.iter().find_map(|&length| known(rest.get(..length)?, length));
            let quoted = || {
                let quote = rest.chars().next().filter(|&c| c == '"' || c == '\'')?;
                let (inside, _) = rest[1..].split_once(quote)?;
                known(inside, inside.len() + 2)
            };
            let Some((token, length)) = bare.or_else(quoted) else {
                sentence.unknown = Some(Span::new(start, start + rest.find(char::is_whitespace).unwrap_or(rest.len())));
                break;
            };
            sentence.tokens.push(token);
            sentence.spans.push(Span::new(start, start + length));
            rest = rest[length..].trim_start();
        }
        sentence
    }
}
