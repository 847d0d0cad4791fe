//! The names that Bison takes. Our reader takes more, so reading a rename back does not tell.

use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span};
use crate::snapshot::Snapshot;
use crate::syntax::formats::yacc::{YaccTree, is_one_character};
use crate::syntax::{Form, literal_text};
use crate::tools::Renaming;

const BISONS_OWN: [&str; 4] = ["error", "YYEOF", "YYerror", "YYUNDEF"];

pub fn objection(snapshot: &Snapshot, tree: &YaccTree, renaming: &Renaming) -> Option<Prose> {
    let Renaming { written: old, wanted, .. } = *renaming;
    if renaming.form == Form::Quoted {
        let is_character = old.starts_with('\'') && is_one_character(&literal_text(&old[1..old.len() - 1]));
        return (is_character && !(wanted.is_ascii() && is_one_character(&literal_text(wanted))))
            .then(|| prose!("Bison takes only one ASCII character in single quotes, not {}.", Code(wanted)));
    }
    let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_' || c == '.';
    if let Some(own) = BISONS_OWN.iter().find(|&&own| own == old || own == wanted) {
        return Some(prose!("{} has a meaning of its own to Bison.", Code(own)));
    }
    if !wanted.starts_with(is_letter) || !wanted.chars().all(|c| is_letter(c) || c.is_ascii_digit() || c == '-') {
        return Some(prose!(
            "Bison would refuse {}: a name has ASCII letters, dots and underscores, and after those also digits and hyphens.",
            Code(wanted)
        ));
    }
    renaming.clash_with_label(snapshot, tree.labels.iter().copied())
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
        edits.map_or_else(|reason| reason.plain(), |edits| apply(&text, &edits))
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
