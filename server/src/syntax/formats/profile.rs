//! What the other layers need to know of a format.

/// No field has a default, so a new format does not compile until it has answered each question. A reader may give a file
/// the profile of a dialect, so ask `Syntax::profile` wherever there is a file.
#[derive(Debug, PartialEq, Eq)]
pub struct Profile {
    /// For `%notation`, the command line and JSON.
    pub name: &'static str,
    pub title: &'static str,
    /// A file with this extension is in the format, whatever its text looks like.
    pub extension: Option<&'static str>,
    /// The file has no syntax but what its author made up. Any other must stay valid for its tool.
    pub is_hand_written: bool,
    pub alphabet: Alphabet,
    pub default_check: DefaultCheck,
    pub precedence: PrecedenceStyle,
    pub names: NameMatch,
    /// A name with no definition is a mistake, and not a way to write a terminal.
    pub defines_every_name: bool,
    /// A parse can start from any rule, and the file does not say which are meant.
    pub has_many_entries: bool,
    /// The file can name others in its folder, which are then read with it.
    pub imports_files: bool,
    /// The reader makes rules that do not stand in the text in that order, from templates, counts or imports.
    pub generates_rules: bool,
    /// `%skip` may say what real text has between its tokens.
    pub takes_skip_directive: bool,
    /// A token without a pattern is matched by the user's own code.
    pub leaves_tokens_to_code: bool,
    /// The tokens are defined by the rules of a lexer, and a literal is only another name for one of them.
    pub has_lexer_rules: bool,
    /// A rewrite may give each alternative a head of its own, where the file does so.
    pub repeats_heads: bool,
    /// No space is needed between two symbols.
    pub runs_symbols_together: bool,
    pub operators: Operators,
    pub empty: EmptyStyle,
    /// What completion inserts for the empty string.
    pub empty_completion: &'static str,
    /// What stands between alternatives in a rule without spaces, and in one with.
    pub bars: [&'static str; 2],
    pub directives: DirectiveStyle,
    pub new_names: NameStyle,
}

/// What the terminals are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    Tokens,
    /// Each terminal is a `CharacterRange`, and nothing is skipped between two.
    Characters,
}

/// What a file is checked for when neither it nor the command line names a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefaultCheck {
    /// The method in the user's settings, or else LL(1).
    Preferred,
    /// The LR method of the file's tool.
    ToolsLr,
    /// The tool parses top-down, and copes with grammars that are not LL(1).
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrecedenceStyle {
    /// Our own `%left`, `%right` and `%nonassoc` lines.
    Directives,
    /// Such lines and `%precedence`, as a part of the tool's language.
    Declarations,
    /// `!name` and `~name` within the rules.
    Markers,
}

/// What makes no difference between two names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameMatch {
    Exact,
    AnyCase,
    AnyQuotes,
}

/// How options and loops are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operators {
    None,
    /// `x?`, `x*` and `x+`.
    Postfix,
    /// Those, or `[ x ]` and `{ x }`.
    PostfixOrBrackets,
    /// `[ x ]`, `*x` and `1*x`.
    Prefix,
}

/// What a rewrite writes for the empty string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyStyle {
    Always(&'static str),
    /// The file's own spelling, and this where it has none.
    AsWrittenOr(&'static str),
    /// The file's own spelling, which may be a blank, and `ε` where it has none.
    Free,
}

/// How we write a directive that we add. The strings stand before and behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveStyle {
    Always(&'static str, &'static str),
    /// In the kind of comment that the file's other directives are in, and like this where none is.
    AsWrittenOr(&'static str, &'static str),
}

/// How a rule that a rewrite makes is named after its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameStyle {
    Primed,
    Hyphenated,
    /// As the file's other rules are. The next two say what holds where those show no habit.
    AsWritten,
    AsWrittenOrPrimed,
    AsWrittenOrCamel,
}
