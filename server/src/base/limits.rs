//! The limits on input, as `docs/limits.md` states them. Each is far above any real grammar.

pub const FILE_BYTES: usize = 16 << 20;

/// Brackets and operators within one another. This also bounds all recursion over expressions.
pub const NESTING: usize = 100;

/// Filled cells of the rules-by-terminals tables: the members of all FIRST and FOLLOW sets.
pub const SET_MEMBERS: usize = 20_000_000;

/// Rules times terminals in a printed LL(1) table, where empty cells take room too.
pub const TABLE_CELLS: usize = 5_000_000;

/// The states of an LR automaton.
pub const LR_STATES: usize = 100_000;

/// The work of building one LR table. A step keeps at most eight bytes, so this bounds the memory too.
pub const LR_STEPS: usize = 100_000_000;

/// Symbols and name bytes that Lezer templates may expand to.
pub const TEMPLATE_EXPANSION: usize = 2_000_000;

/// Steps for multiplying out the choices and options of a Lezer file, besides some for each of its symbols.
pub const LEZER_EXPANSION: usize = 10_000_000;

/// Tokens in an example or a generated sentence.
pub const SENTENCE_TOKENS: usize = 2_000;

/// Marks that `%comment` may name. Each is looked for at every token.
pub const COMMENT_MARKS: usize = 20;

/// Items in the chart of one parse. This bounds its memory, at about 2 GB.
pub const CHART_ITEMS: usize = 50_000_000;

/// Symbols that the counts and ranges of an ABNF file, or the wildcards of an ANTLR file, may expand to.
pub const SHORTHAND_EXPANSION: usize = 500_000;

/// Files that one ANTLR grammar may draw on.
pub const IMPORTED_FILES: usize = 50;

/// The parts of all the patterns of a lexer, with every reference written out.
pub const PATTERN_PARTS: usize = 1_000_000;

/// The memory of each automaton that matches tokens.
pub const MATCHER_BYTES: usize = 16 << 20;
