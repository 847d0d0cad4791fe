//! The names that Bison and its like take, and the code that has to follow a rename.

use super::checks::Variables;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span, indentation};
use crate::snapshot::Snapshot;
use crate::syntax::formats::yacc::{Dialect, Target, YaccTree, is_one_character};
use crate::syntax::{Form, literal_text, unwrapped};
use crate::tools::Renaming;
use crate::tools::names::identifiers;

const BISONS_OWN: [&str; 4] = ["error", "YYEOF", "YYerror", "YYUNDEF"];

pub fn objection(snapshot: &Snapshot, tree: &YaccTree, renaming: &Renaming) -> Option<Prose> {
    let Renaming { written: old, wanted, .. } = *renaming;
    let tool = tree.dialect.tool().unwrap_or("Bison");
    if renaming.form == Form::Quoted {
        let is_character = !matches!(tree.dialect, Dialect::Byacc | Dialect::Jison)
            && old.starts_with('\'')
            && is_one_character(&literal_text(&old[1..old.len() - 1]));
        return (is_character && !(wanted.is_ascii() && is_one_character(&literal_text(wanted))))
            .then(|| prose!("{tool} takes only one ASCII character in single quotes, not {}.", Code(wanted)));
    }
    if !matches!(tree.dialect, Dialect::Bison | Dialect::LookAlike) && !tree.dialect.takes_name(wanted) {
        return Some(prose!("{tool} does not take {} as a name.", Code(wanted)));
    }
    let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_' || c == '.';
    if let Some(own) = BISONS_OWN.iter().find(|&&own| own == old || own == wanted) {
        return Some(prose!("{} has a meaning of its own to {tool}.", Code(own)));
    }
    if !wanted.starts_with(is_letter) || !wanted.chars().all(|c| is_letter(c) || c.is_ascii_digit() || c == '-') {
        return Some(prose!(
            "{tool} would refuse {}: a name has ASCII letters, dots and underscores, and after those also digits and hyphens.",
            Code(wanted)
        ));
    }
    renaming.clash_with_label(snapshot, tree.labels())
}

/// What the code of every parser has, though the file may not mention it.
const TAKEN_IN_CODE: &str = "auto break case char class const continue default do double else enum extern float for func \
    go goto if import int long map new package range register return short signed sizeof static struct switch type \
    typedef union unsigned var void volatile while BEGIN ECHO EOF FILE NULL REJECT stderr stdin stdout";

/// The tool makes constants of the names of symbols, and the code uses those.
pub fn in_code(snapshot: &Snapshot, tree: &YaccTree, renaming: &Renaming) -> Result<Vec<Edit>, Prose> {
    let (text, old, wanted) = (snapshot.text.as_str(), renaming.written, renaming.wanted);
    let variables = Variables::of(tree, text);
    let (is_token, token_prefix) = (renaming.rule.is_none(), variables.get("api.token.prefix").unwrap_or_default());
    let symbol_prefix = variables.get("api.symbol.prefix");
    let mut prefixes = symbol_prefix.map_or(vec!["YYSYMBOL_", "S_"], |own| vec![own]);
    prefixes.extend(if is_token { vec![token_prefix, "make_"] } else { vec!["yyparse_"] });
    let words = Vec::from_iter(
        tree.code
            .iter()
            .flat_map(|&code| identifiers(text, code))
            .filter(|word| !text[..word.start()].ends_with(['$', '@', '[']) || is_index(text, *word)),
    );
    let spelling =
        |word: &Span, name: &str| prefixes.iter().any(|prefix| word.of(text).strip_prefix(prefix) == Some(name));
    let is_keyword = is_token
        && token_prefix.is_empty()
        && tree.dialect != Dialect::LookAlike
        && TAKEN_IN_CODE.split_whitespace().any(|taken| taken == wanted);
    if old.starts_with('"') {
        return Ok(Vec::new());
    } else if renaming.form == Form::Quoted {
        // A character is its own constant, and only the lexer knows which of its uses mean the token.
        let mut uses = tree.code.iter().filter_map(|code| Some(code.start() + code.of(text).find(old)?));
        return uses
            .next()
            .map_or(Ok(Vec::new()), |at| Err(renaming.breaks_code(snapshot, Span::new(at, at + old.len()))));
    } else if is_keyword {
        return Err(prose!("A token becomes a constant in the parser's code, where {} is taken.", Code(wanted)));
    } else if words.iter().any(|word| spelling(word, wanted)) {
        return Err(prose!("{} means something in the code already, and would become a constant there.", Code(wanted)));
    }
    let is_in_c = variables.has_own_skeleton() || variables.is_in_c();
    let edit = |word: &Span| {
        let is_member = is_in_c && (text[..word.start()].ends_with('.') || text[..word.start()].ends_with("->"));
        if is_member {
            Err(renaming.breaks_code(snapshot, *word))
        } else if wanted.contains(['.', '-']) {
            Err(prose!("The code uses {} as a constant, which can have no dot or hyphen.", Code(word.of(text))))
        } else {
            Ok(Edit::replace(Span::new(word.end() - old.len(), word.end()), wanted))
        }
    };
    words.iter().filter(|word| spelling(word, old)).map(edit).collect()
}

/// Tells `table[NAME]` from `$[name]`.
fn is_index(text: &str, word: Span) -> bool {
    text[..word.start()].strip_suffix('[').is_some_and(|before| !before.ends_with(['$', '@', '>']))
}

/// Jison's actions tell the uses of one symbol apart as `$item1` and `$item2`, and have no brackets for an odd name.
pub fn in_jisons_actions(text: &str, tree: &YaccTree, renaming: &Renaming) -> Result<Vec<Edit>, Prose> {
    let (old, wanted, mut edits) = (renaming.written, renaming.wanted, Vec::new());
    for production in &tree.productions {
        let has = |name: &str| production.parts.iter().any(|part| part.label.unwrap_or(part.span).of(text) == name);
        for reference in production.parts.iter().flat_map(|part| &part.action).flat_map(|action| &action.references) {
            let Target::Name(name) = reference.target else { continue };
            let Some(number) = name.of(text).strip_prefix(old) else { continue };
            let is_meant =
                number.is_empty() || (number.bytes().all(|byte| byte.is_ascii_digit()) && !has(name.of(text)));
            if !is_meant || !has(old) {
                continue;
            } else if wanted.contains('-') {
                return Err(prose!(
                    "An action has {}, and Jison takes no hyphen there.",
                    Code(reference.span.of(text))
                ));
            }
            edits.push(Edit::replace(Span::new(name.start(), name.start() + old.len()), wanted));
        }
    }
    Ok(edits)
}

/// Jison's lexer returns the names of tokens as strings.
pub fn in_lexer(snapshot: &Snapshot, tree: &YaccTree, renaming: &Renaming) -> Result<Vec<Edit>, Prose> {
    let (text, old) = (&snapshot.text, unwrapped(renaming.written));
    let (Some(lexer), None) = (tree.lexer, renaming.rule) else { return Ok(Vec::new()) };
    let places =
        lexer.of(text).match_indices(old).map(|(at, _)| Span::new(lexer.start() + at, lexer.start() + at + old.len()));
    let quoted = places
        .filter(|place| text[..place.start()].ends_with(['"', '\'']) && text[place.end()..].starts_with(['"', '\'']));
    // At the start of a line, a string is the text that is matched.
    let is_pattern =
        |place: &Span| indentation(text, place.start() - 1).is_some() || text[..place.start() - 1].ends_with('>');
    let edits =
        Vec::from_iter(quoted.filter(|place| !is_pattern(place)).map(|place| Edit::replace(place, renaming.wanted)));
    let is_used = renaming.name.and_then(|name| snapshot.grammar().terminal_named(name)).is_some();
    if edits.is_empty() && is_used {
        return Err(prose!("The lexer does not return {} by name, so we cannot change it there.", Code(old)));
    }
    Ok(edits)
}

/// In an action, a name with a dot or a hyphen needs brackets: `$[item.list]`.
pub fn replacement(text: &str, place: Span, wanted: &str) -> Edit {
    let before = &text[..place.start()];
    let is_after_tag = || before.ends_with('>') && before.rsplit_once('<').is_some_and(|(lead, _)| lead.ends_with('$'));
    let needs_brackets = wanted.contains(['.', '-']) && (before.ends_with(['$', '@']) || is_after_tag());
    Edit::replace(place, if needs_brackets { format!("[{wanted}]") } else { wanted.into() })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::base::text::apply;
    use crate::ide::rename::rename;
    use crate::snapshot::Snapshot;

    /// Renames what stands at the `^`.
    fn renamed(marked: &str, wanted: &str) -> String {
        let text = marked.replacen('^', "", 1);
        let edits = rename(&Snapshot::from(text.as_str()), marked.find('^').unwrap(), wanted);
        edits.map_or_else(|reason| reason.plain(), |renamed| apply(&text, &renamed.edits))
    }

    #[test]
    fn the_references_in_actions_follow_a_rename() {
        let text =
            "%%\ns: ^item { f($item, @item, $<n>item, \"$item\"); } | s item[x] { $x; $item; };\nitem: 'a' { $item; };";
        expect![[r#"
            %%
            s: part { f($part, @part, $<n>part, "$item"); } | s part[x] { $x; $item; };
            part: 'a' { $part; };"#]]
        .assert_eq(&renamed(text, "part"));
        assert!(renamed(text, "a-b").contains("f($[a-b], @[a-b], $<n>[a-b], "));
        assert!(renamed(text, "x").contains("is a label"));
    }

    #[test]
    fn a_literal_is_renamed_in_declarations_and_behind_prec() {
        let text = "%token <n> '+' \"plus\"\n%left '+'\n%%\ns: s '^+' s | '!' s %prec '\\x2b' | \"plus\" \"+\";";
        expect![[r#"
            %token <n> '-' "plus"
            %left '-'
            %%
            s: s '-' s | '!' s %prec '-' | "plus" "+";"#]]
        .assert_eq(&renamed(text, "-"));
    }

    #[test]
    fn a_literal_and_a_token_of_one_spelling_are_renamed_apart() {
        assert_eq!(renamed("%token n\n%%\ns: '^n' n;", "m"), "%token n\n%%\ns: 'm' n;");
        assert_eq!(renamed("%token n\n%%\ns: 'n' ^n;", "m"), "%token m\n%%\ns: 'n' m;");
    }

    #[test]
    fn what_bison_would_refuse_is_refused() {
        for wanted in ["s'", "größe", "error", "YYEOF"] {
            assert!(renamed("%%\n^s: 'a';", wanted).contains("Bison"), "{wanted}");
        }
        assert!(renamed("%%\ns: '^a';", "ab").contains("only one ASCII character"));
        assert!(renamed("%%\ns: ^error;", "fault").contains("meaning of its own"));
    }
}
