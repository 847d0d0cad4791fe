//! The facts of an ANTLR file.

use crate::syntax::formats::profile::*;

pub const PROFILE: Profile = Profile {
    name: "antlr",
    title: "ANTLR",
    extension: Some("g4"),
    is_hand_written: false,
    alphabet: Alphabet::Tokens,
    default_check: DefaultCheck::Nothing,
    precedence: PrecedenceStyle::Directives,
    names: NameMatch::Exact,
    defines_every_name: true,
    has_many_entries: true,
    imports_files: true,
    generates_rules: true,
    takes_skip_directive: false,
    leaves_tokens_to_code: true,
    has_lexer_rules: true,
    repeats_heads: true,
    runs_symbols_together: false,
    operators: Operators::Postfix,
    empty: EmptyStyle::Always(""),
    empty_completion: "/* empty */",
    bars: ["|", " | "],
    directives: DirectiveStyle::AsWrittenOr("// ", ""),
    new_names: NameStyle::AsWritten,
};
