//! The facts of an ABNF file.

use crate::syntax::formats::profile::*;

pub const PROFILE: Profile = Profile {
    name: "abnf",
    title: "ABNF",
    extension: Some("abnf"),
    is_hand_written: false,
    alphabet: Alphabet::Characters,
    default_check: DefaultCheck::Preferred,
    precedence: PrecedenceStyle::Directives,
    names: NameMatch::AnyCase,
    defines_every_name: true,
    has_many_entries: true,
    imports_files: false,
    generates_rules: true,
    takes_skip_directive: false,
    leaves_tokens_to_code: false,
    has_lexer_rules: false,
    repeats_heads: false,
    runs_symbols_together: false,
    operators: Operators::Prefix,
    empty: EmptyStyle::Always("\"\""),
    empty_completion: "\"\"",
    bars: [" / ", " / "],
    directives: DirectiveStyle::Always("; ", ""),
    new_names: NameStyle::Hyphenated,
};
