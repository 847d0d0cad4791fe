//! Reads an ANTLR 4 grammar. `declarations` and `bodies` make a `File` of one text, `imports` gathers the files that it
//! draws on, and then `tokens` gives the lexicon and `rules` the definitions. Embedded code is skipped.

mod bodies;
mod declarations;
mod imports;
pub(super) mod profile;
mod rules;
mod starts;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;
pub mod written;

pub use imports::{Source, rules_in_force};
pub use tokens::literals_of_vocabulary;
pub use tree::*;

use super::char_reader::CharReader;
use crate::base::codes::DiagnosticCode;
use crate::base::files::Folder;
use crate::base::prose::{Code, prose};
use crate::syntax::builder::Builder;
pub use imports::files_of_import;
use written::{Alternative, Element, File, GrammarKind, Kind, Rule, Word};

pub fn read(text: &str, folder: Option<&Folder>, builder: &mut Builder) -> AntlrTree {
    builder.syntax.conventions.terminator = Some(b';');
    builder.syntax.conventions.quotes_terminals = true;
    let (mut file, mut tree) = (declarations::parse(text), AntlrTree::default());
    if file.is_too_deep {
        builder.refuse_nesting();
        return tree;
    } else if file.is_older_version {
        let message = prose!(
            "This is a grammar for ANTLR 2 or 3, with {} and its like. grammar-lsp reads ANTLR 4.",
            Code("output=AST")
        );
        builder.refuse(DiagnosticCode::UnsupportedNotation, message);
        return tree;
    }
    builder.syntax.comments = std::mem::take(&mut file.comments);
    tree.has_lost_text = !file.errors.is_empty() || file.rules.iter().any(|rule| rule.terminator.is_none());
    file.errors.drain(..).for_each(|(span, message)| builder.syntax.note(DiagnosticCode::Syntax, span, message));
    let sources = imports::gather(file, folder, &mut tree, &mut builder.syntax);
    if let Some(limit) = builder.syntax.notes.pop_if(|note| note.code == DiagnosticCode::Limit) {
        builder.refuse(limit.code, limit.message);
    }
    let rules = imports::rules_in_force(&sources);
    let vocabulary = tokens::define(&sources, &rules, &mut tree, &mut builder.syntax);
    rules::define(&sources[0].file, &rules, &vocabulary, builder);
    starts::assume(&rules, &mut builder.syntax);
    let importer = folder.and_then(|folder| imports::importer(&sources, folder, &mut tree));
    AntlrTree { importer, sources, ..tree }
}

/// Whether the text opens with `grammar Name;` or its like.
pub fn has_header(text: &str) -> bool {
    let mut chars = CharReader::new(text);
    let mut word = || chars.peek().map_or("", |_| chars.take_while(is_name_char).of(text));
    let first = word();
    let has_keyword = (if matches!(first, "lexer" | "parser") { word() } else { first }) == "grammar";
    has_keyword && !word().is_empty() && chars.eat(";").is_some()
}

/// Whether no rule may have this name.
pub fn is_keyword(name: &str) -> bool {
    const KEYWORDS: &str = "import fragment lexer parser grammar returns locals throws catch finally mode";
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\u{b7}'
}

pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}
