//! The names that the tools take. Our readers take more, so reading a rename back does not tell.

use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span};
use crate::ide::cursor::{Named, Occurrence};
use crate::snapshot::Snapshot;
use crate::syntax::formats::antlr;
use crate::syntax::{Form, Format, Item, ItemKind, NameId, is_antlr_keyword, is_one_character, literal_text};

const BISONS_OWN: [&str; 4] = ["error", "YYEOF", "YYerror", "YYUNDEF"];

/// Why the file's tool would refuse the new name at these `places`, if it would.
pub fn objection(snapshot: &Snapshot, chosen: &Occurrence, wanted: &str, places: &[Span]) -> Option<Prose> {
    let old = chosen.span.of(&snapshot.text);
    match (snapshot.syntax.format(), chosen.form) {
        (Format::Yacc, Form::Quoted) => {
            let is_character = old.starts_with('\'') && is_one_character(&literal_text(&old[1..old.len() - 1]));
            (is_character && !(wanted.is_ascii() && is_one_character(&literal_text(wanted))))
                .then(|| prose!("Bison takes only one ASCII character in single quotes, not {}.", Code(wanted)))
        }
        (Format::Yacc, _) => to_yacc_name(snapshot, old, wanted, places),
        (Format::Antlr, Form::Bare) => to_antlr_name(snapshot, chosen.named.name(snapshot)?, wanted, places),
        (Format::Abnf, _) => to_abnf_name(snapshot, chosen.named, wanted),
        _ => None,
    }
}

fn to_yacc_name(snapshot: &Snapshot, old: &str, wanted: &str, places: &[Span]) -> Option<Prose> {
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
    to_label(snapshot, wanted, places)
}

fn to_antlr_name(snapshot: &Snapshot, old: NameId, wanted: &str, places: &[Span]) -> Option<Prose> {
    let (syntax, grammar) = (&snapshot.syntax, snapshot.grammar());
    let (name, is_token) = (Code(syntax.names.get(old)), antlr::is_token_name(syntax.names.get(old)));
    let is_borrowed_use =
        |item: &Item| item.span.is_empty() && matches!(item.kind, ItemKind::Symbol(used, Form::Bare) if used == old);
    let is_exported = syntax.lexicon.antlr.is_lexer_grammar
        && syntax.lexicon.antlr.tokens.iter().any(|token| token.emits() == Some(old));
    Some(match syntax.file_defining(old) {
        Some(file) => {
            prose!("{name} is defined in {}, and a rename changes only this file.", Code(&file.name))
        }
        None if is_exported => {
            prose!("Parser grammars take {name} from this file, and a rename would not change them.")
        }
        None if syntax.items.iter().any(is_borrowed_use) => {
            prose!("An imported rule uses {name}, and a rename changes only this file.")
        }
        None if is_token && syntax.lexicon.antlr.is_incomplete && grammar.terminal_named(old).is_some() => {
            prose!("{name} may come from a grammar that is not in this folder.")
        }
        None if syntax.names.find(wanted).is_some_and(|taken| syntax.elsewhere.contains_key(&taken)) => {
            prose!("The name {} is already taken.", Code(wanted))
        }
        None if is_antlr_keyword(wanted) => prose!("{} has a meaning of its own to ANTLR.", Code(wanted)),
        None if !wanted.starts_with(if is_token { char::is_uppercase } else { char::is_lowercase }) => {
            prose!("To ANTLR, a token starts with a capital and a parser rule with a small letter.")
        }
        None => return to_label(snapshot, wanted, places),
    })
}

fn to_abnf_name(snapshot: &Snapshot, old: Named, wanted: &str) -> Option<Prose> {
    if matches!(old, Named::Rule(rule) if snapshot.is_borrowed(rule)) {
        Some(prose!("This is a core rule of ABNF, which the file does not define."))
    } else if snapshot.find_rule(wanted).is_some_and(|taken| Named::Rule(taken) != old) {
        Some(prose!("The name {} is already taken, since case makes no difference in ABNF.", Code(wanted)))
    } else {
        let is_name = wanted.starts_with(|c: char| c.is_ascii_alphabetic())
            && wanted.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        (!is_name).then(|| prose!("A name in ABNF is an ASCII letter, and then letters, digits and hyphens."))
    }
}

fn to_label(snapshot: &Snapshot, wanted: &str, places: &[Span]) -> Option<Prose> {
    let syntax = &snapshot.syntax;
    let shares_rule = |label: &Span| {
        let rule = syntax.definition_at(label.start());
        rule.is_some_and(|rule| places.iter().any(|&place| rule.span.contains(place)))
    };
    let clashes = syntax.hints.labels.iter().any(|label| label.of(&snapshot.text) == wanted && shares_rule(label));
    clashes.then(|| {
        prose!("{} is a label in a rule that uses this symbol, so an action could not tell them apart.", Code(wanted))
    })
}

/// In an action, a name with a dot or a hyphen needs brackets: `$[item.list]`.
pub fn replacement(snapshot: &Snapshot, place: Span, wanted: &str) -> Edit {
    let before = &snapshot.text[..place.start()];
    let is_after_tag = || before.ends_with('>') && before.rsplit_once('<').is_some_and(|(lead, _)| lead.ends_with('$'));
    let needs_brackets = snapshot.syntax.format() == Format::Yacc
        && wanted.contains(['.', '-'])
        && (before.ends_with(['$', '@']) || is_after_tag());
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
