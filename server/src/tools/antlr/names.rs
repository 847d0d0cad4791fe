//! The names that ANTLR takes, and the code that a rename would break.

use super::checks::RESERVED;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::snapshot::Snapshot;
use crate::syntax::Form;
use crate::syntax::formats::antlr::{AntlrTree, is_keyword, is_token_name};
use crate::tools::Renaming;
use crate::tools::names::identifiers;

pub fn objection(snapshot: &Snapshot, tree: &AntlrTree, renaming: &Renaming) -> Option<Prose> {
    if renaming.form != Form::Bare {
        return None;
    }
    let (syntax, old, wanted) = (&snapshot.syntax, renaming.name?, renaming.wanted);
    let is_token = is_token_name(syntax.names.get(old));
    let is_defined = syntax.elsewhere.contains_key(&old) || syntax.definitions.iter().any(|rule| rule.name == old);
    Some(if tree.is_incomplete && (!is_defined || (is_token && snapshot.grammar().terminal_named(old).is_some())) {
        prose!("{} may come from a grammar that is not in this folder.", Code(syntax.names.get(old)))
    } else if syntax.names.find(wanted).is_some_and(|taken| syntax.elsewhere.contains_key(&taken)) {
        prose!("The name {} is already taken.", Code(wanted))
    } else if is_keyword(wanted) || RESERVED.contains(&wanted) {
        prose!("{} has a meaning of its own to ANTLR.", Code(wanted))
    } else if !wanted.starts_with(if is_token { char::is_uppercase } else { char::is_lowercase }) {
        prose!("To ANTLR, a token starts with a capital and a parser rule with a small letter.")
    } else {
        let labels = tree.sources.first()?.file.rules.iter().flat_map(|rule| &rule.labels);
        return renaming.clash_with_label(snapshot, labels.map(|label| label.span));
    })
}

/// The code may be in any of ten languages, so we cannot tell which of its words ANTLR has made.
pub fn use_in_code(snapshot: &Snapshot, tree: &AntlrTree, renaming: &Renaming) -> Option<Prose> {
    let (text, name) = (&snapshot.text, renaming.written);
    let mut letters = name.chars();
    let capitalised: String = letters.next()?.to_uppercase().chain(letters).collect();
    let generated = [format!("{capitalised}Context"), format!("RULE_{name}")];
    let code = (renaming.form == Form::Bare).then_some(tree.sources.first()?.file.code.iter())?;
    let is_beside_symbol = |word: &Span| {
        snapshot
            .syntax
            .definition_at(word.start())
            .is_some_and(|rule| renaming.places.iter().any(|&place| rule.span.contains(place)))
    };
    let mut attributes =
        code.clone().flat_map(|&code| identifiers(text, code)).filter(|word| text[..word.start()].ends_with('$'));
    if attributes.any(|word| word.of(text) == renaming.wanted && is_beside_symbol(&word)) {
        return Some(prose!(
            "An action has {} already, which would then mean this symbol.",
            Code(format!("${}", renaming.wanted))
        ));
    }
    let used = code.flat_map(|&code| identifiers(text, code)).find(|word| {
        let is_called = is_token_name(name) || text[word.end()..].starts_with('(');
        let is_meant = (word.of(text) == name && is_called)
            || (!is_token_name(name) && generated.iter().any(|own| own == word.of(text)));
        is_meant && renaming.places.binary_search(word).is_err()
    })?;
    Some(renaming.breaks_code(snapshot, used))
}
