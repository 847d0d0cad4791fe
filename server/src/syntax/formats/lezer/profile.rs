//! The facts of a Lezer file.

use crate::syntax::formats::profile::*;

pub const PROFILE: Profile = Profile {
    name: "lezer",
    title: "Lezer",
    extension: None,
    is_hand_written: false,
    alphabet: Alphabet::Tokens,
    default_check: DefaultCheck::ToolsLr,
    precedence: PrecedenceStyle::Markers,
    names: NameMatch::Exact,
    defines_every_name: false,
    has_many_entries: false,
    imports_files: false,
    generates_rules: true,
    takes_skip_directive: false,
    leaves_tokens_to_code: true,
    has_lexer_rules: false,
    repeats_heads: true,
    runs_symbols_together: false,
    operators: Operators::Postfix,
    empty: EmptyStyle::Always("\"\""),
    empty_completion: "\"\"",
    bars: ["|", " | "],
    directives: DirectiveStyle::AsWrittenOr("// ", ""),
    new_names: NameStyle::AsWrittenOrCamel,
};
