//! The names that ANTLR takes, and those that a rename of one file cannot change.

use crate::base::prose::{Code, Prose, prose};
use crate::snapshot::Snapshot;
use crate::syntax::formats::antlr::{AntlrTree, is_keyword, is_token_name};
use crate::syntax::{Form, Item, ItemKind};
use crate::tools::Renaming;

pub fn objection(snapshot: &Snapshot, tree: &AntlrTree, renaming: &Renaming) -> Option<Prose> {
    if renaming.form != Form::Bare {
        return None;
    }
    let (old, wanted) = (renaming.name?, renaming.wanted);
    let (syntax, grammar) = (&snapshot.syntax, snapshot.grammar());
    let (name, is_token) = (Code(syntax.names.get(old)), is_token_name(syntax.names.get(old)));
    let is_borrowed_use =
        |item: &Item| item.span.is_empty() && matches!(item.kind, ItemKind::Symbol(used, Form::Bare) if used == old);
    let is_exported = tree.is_lexer_grammar && tree.tokens.iter().any(|token| token.emits() == Some(old));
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
        None if is_token && tree.is_incomplete && grammar.terminal_named(old).is_some() => {
            prose!("{name} may come from a grammar that is not in this folder.")
        }
        None if syntax.names.find(wanted).is_some_and(|taken| syntax.elsewhere.contains_key(&taken)) => {
            prose!("The name {} is already taken.", Code(wanted))
        }
        None if is_keyword(wanted) => prose!("{} has a meaning of its own to ANTLR.", Code(wanted)),
        None if !wanted.starts_with(if is_token { char::is_uppercase } else { char::is_lowercase }) => {
            prose!("To ANTLR, a token starts with a capital and a parser rule with a small letter.")
        }
        None => {
            let labels = tree.sources.first()?.file.rules.iter().flat_map(|rule| &rule.labels);
            return renaming.clash_with_label(snapshot, labels.map(|label| label.span));
        }
    })
}
