//! The facts of the three hand-written formats.

use crate::syntax::formats::profile::*;

pub const BNF: Profile = Profile {
    name: "bnf",
    title: "BNF",
    extension: None,
    is_hand_written: true,
    alphabet: Alphabet::Tokens,
    default_check: DefaultCheck::Preferred,
    precedence: PrecedenceStyle::Directives,
    names: NameMatch::Exact,
    defines_every_name: false,
    has_many_entries: false,
    imports_files: false,
    generates_rules: false,
    takes_skip_directive: true,
    leaves_tokens_to_code: false,
    has_lexer_rules: false,
    repeats_heads: true,
    runs_symbols_together: false,
    operators: Operators::None,
    empty: EmptyStyle::Free,
    empty_completion: "ε",
    bars: ["|", " | "],
    directives: DirectiveStyle::AsWrittenOr("", ""),
    new_names: NameStyle::AsWrittenOrPrimed,
};

pub const EBNF: Profile = Profile {
    name: "ebnf",
    title: "EBNF",
    operators: Operators::PostfixOrBrackets,
    new_names: NameStyle::AsWritten,
    ..BNF
};

pub const COMPACT: Profile =
    Profile { name: "compact", title: "Compact", runs_symbols_together: true, new_names: NameStyle::Primed, ..BNF };
