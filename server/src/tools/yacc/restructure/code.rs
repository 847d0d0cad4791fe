//! What can be told about an action without knowing its language. Where in doubt, each answer is no.

use super::alternative::{Fragment, written};

fn is_own_value(fragment: &Fragment) -> bool {
    fragment.reference().is_some_and(|used| used.position.is_none() && !used.is_location)
}

pub fn mentions_own_value(code: &[Fragment]) -> bool {
    code.iter().any(is_own_value)
}

/// Whether it sets `$$` before it reads it, and under no condition. Otherwise it may count on `$$` being `$1`.
pub fn sets_value_first(code: &[Fragment]) -> bool {
    let Some(first) = code.iter().position(is_own_value) else { return false };
    let (before, after) = (written(&code[..first]), written(&code[first + 1..]));
    let starts_statement = before.trim_end().chars().last().is_none_or(|last| matches!(last, ';' | '}'));
    let Some(assigned) = after.trim_start().strip_prefix('=').filter(|rest| !rest.starts_with('=')) else {
        return false;
    };
    starts_statement
        && before.matches('{').count() == before.matches('}').count()
        && !assigned.split(';').next().is_some_and(|value| value.contains("$$"))
}

/// The `value` of an action that is only `$$ = value;`.
pub fn only_value(code: &[Fragment]) -> Option<String> {
    let whole = written(code);
    let value = whole.trim().strip_prefix("$$")?.trim_start().strip_prefix('=')?.trim_end_matches(';').trim();
    let is_plain =
        !value.contains([';', '=', '{']) && !["++", "--", "//", "/*"].iter().any(|sign| value.contains(sign));
    // Any of those signs is harmless as a character, as in `$$ = '='`.
    (is_plain || matches!(value.as_bytes(), [b'\'', _, b'\''])).then(|| value.into())
}

/// Whether the value is the same whenever it is worked out: it calls nothing, and reads no variable.
pub fn is_constant(value: &str) -> bool {
    let is_literal =
        |quote: char| value.starts_with(quote) && value.ends_with(quote) && value.matches(quote).count() == 2;
    let is_fixed = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_digit())
            || !word.contains(char::is_lowercase)
            || ["true", "false", "null", "nullptr", "nil", "undefined"].contains(&word)
    };
    let mut words = value.split(|c: char| !c.is_alphanumeric() && c != '_');
    let reads_memory = value.contains(['(', '*']) || value.contains("->") || (value.contains('[') && value != "[]");
    is_literal('\'') || is_literal('"') || (!reads_memory && words.all(is_fixed))
}

/// Whether it steers the parser, or looks at the state of the parser or the lexer.
pub fn uses_parser(code: &str) -> bool {
    let words =
        ["yytext", "yyleng", "yylineno", "yylval", "yylloc", "yychar", "yyerrok", "yyclearin", "YYERROR", "YYBACKUP"];
    words.iter().any(|word| code.contains(word))
}

/// Whether it can leave early, and so pass over what is put behind it.
pub fn may_leave(code: &str) -> bool {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == "break" || word == "goto")
}
