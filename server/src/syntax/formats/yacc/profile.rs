//! The facts of a yacc file.

use super::Dialect;
use crate::syntax::formats::profile::*;

pub const PROFILE: Profile = Profile {
    name: "yacc",
    title: "Yacc",
    extension: None,
    is_hand_written: false,
    alphabet: Alphabet::Tokens,
    default_check: DefaultCheck::ToolsLr,
    precedence: PrecedenceStyle::Declarations,
    names: NameMatch::Exact,
    defines_every_name: false,
    has_many_entries: false,
    imports_files: false,
    generates_rules: false,
    takes_skip_directive: true,
    leaves_tokens_to_code: true,
    has_lexer_rules: false,
    repeats_heads: true,
    runs_symbols_together: false,
    operators: Operators::None,
    empty: EmptyStyle::AsWrittenOr("/* empty */"),
    empty_completion: "%empty",
    bars: ["|", " | "],
    directives: DirectiveStyle::AsWrittenOr("/* ", " */"),
    new_names: NameStyle::AsWritten,
};

pub fn of(dialect: Dialect) -> &'static Profile {
    match dialect {
        Dialect::Jison => {
            &Profile { title: "Jison", names: NameMatch::AnyQuotes, empty_completion: "/* empty */", ..PROFILE }
        }
        Dialect::Byacc => &Profile { title: "byacc", empty_completion: "/* empty */", ..PROFILE },
        Dialect::Goyacc => &Profile { title: "goyacc", empty_completion: "/* empty */", ..PROFILE },
        Dialect::Bison | Dialect::Other(_) | Dialect::LookAlike => &PROFILE,
    }
}
