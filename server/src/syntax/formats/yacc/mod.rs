//! Reads a yacc file: its `declarations`, and then its `rules`, as the tool of its `dialect` would. Of the `code`, only its
//! place and its references to values matter.

mod code;
mod declarations;
mod dialect;
pub(super) mod profile;
mod rules;
mod tree;
mod words;

#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

pub use code::CodeReader;
pub use dialect::{Dialect, is_yacc_file_name};
pub use tree::*;
pub use words::is_one_character;

use super::char_reader::CharReader;
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span, missing_line_break, newline};
use crate::syntax::builder::Builder;
use crate::syntax::literals::Literals;
use crate::syntax::{DirectiveKind, Form, ItemKind, NameId, Note, Syntax};
use words::starts_name;

const SYNTAX: DiagnosticCode = DiagnosticCode::Syntax;

pub fn read(text: &str, file_name: Option<&str>, builder: &mut Builder) -> YaccTree {
    let pinned = builder
        .syntax
        .arguments(DirectiveKind::Tool)
        .find_map(|tool| Dialect::named(builder.syntax.names.get(tool.name)));
    let known = pinned.or_else(|| dialect::by_marks(text, file_name));
    builder.syntax.conventions.terminator = Some(b';');
    builder.syntax.conventions.profile = profile::of(known.unwrap_or_default());
    builder.syntax.hints.keeps_unreachable_states =
        matches!(known, Some(Dialect::Byacc | Dialect::Goyacc | Dialect::Jison));
    builder.syntax.hints.passes_over_unranked = known == Some(Dialect::Jison);
    let mut reader = Reader {
        chars: CharReader::with_line_marks(text),
        builder,
        literals: Literals::default(),
        aliases: FxHashMap::default(),
        odd_names: FxHashSet::default(),
        has_operators: false,
        has_unclosed_code: false,
        has_course_marks: false,
        tree: YaccTree { dialect: known.unwrap_or_default(), ..YaccTree::default() },
    };
    reader.declarations();
    reader.rules();
    reader.epilogue();
    if known.is_none() && !file_name.is_some_and(is_yacc_file_name) && reader.only_borrows_the_look() {
        reader.tree.dialect = Dialect::LookAlike;
    }
    reader.finish()
}

struct Reader<'t, 'b, 'x> {
    chars: CharReader<'t>,
    builder: &'b mut Builder<'x>,
    literals: Literals,
    /// `%token PLUS "+"` makes the string another spelling of the name.
    aliases: FxHashMap<NameId, NameId>,
    /// The names that the tool does not take. Each is told once.
    odd_names: FxHashSet<NameId>,
    /// After Jison's `%ebnf`.
    has_operators: bool,
    has_unclosed_code: bool,
    /// It has `E'`, `ε` or `'if'`.
    has_course_marks: bool,
    tree: YaccTree,
}

impl Reader<'_, '_, '_> {
    fn tool(&self) -> &'static str {
        self.tree.dialect.tool().unwrap_or_default()
    }

    /// A syntax error that does not keep us from reading the rules.
    fn fault(&mut self, span: Span, message: Prose) {
        self.tree.faults.push(Note::new(SYNTAX, span, message));
    }

    fn line_at(&self, offset: usize, line: &str) -> Edit {
        Edit::insert(
            offset,
            format!("{}{line}{}", missing_line_break(self.chars.text, offset), newline(self.chars.text)),
        )
    }

    /// For a file with no mark of any tool. It has no code, and is written as no tool would take it.
    fn only_borrows_the_look(&self) -> bool {
        let syntax = &self.builder.syntax;
        let rules: FxHashSet<NameId> =
            syntax.definitions.iter().map(|rule| rule.name).chain(syntax.names.find("error")).collect();
        let has_named_terminal = || {
            syntax
                .items
                .iter()
                .any(|item| matches!(item.kind, ItemKind::Symbol(name, Form::Bare) if !rules.contains(&name)))
        };
        let declares_tokens = self.tree.declared("token").next().is_some();
        self.tree.code.is_empty()
            && (self.has_course_marks || self.tree.section_mark.is_none() || (!declares_tokens && has_named_terminal()))
    }

    fn finish(mut self) -> YaccTree {
        if let Some(comment) = self.chars.unclosed_comment() {
            self.fault(comment, prose!("This comment is never closed."));
        }
        let syntax = &mut self.builder.syntax;
        keep_our_directives(syntax, &self.tree.code);
        if let Some(other_name) = syntax.names.find("YYerror") {
            self.aliases.insert(other_name, syntax.names.intern("error"));
        }
        self.literals.settle(syntax, &self.aliases, []);
        syntax.hints.end_token = syntax.hints.end_token.or(syntax.names.find("YYEOF"));
        for item in &mut syntax.items {
            if matches!(item.kind, ItemKind::Symbol(name, _) if Some(name) == syntax.hints.end_token) {
                item.kind = ItemKind::End;
            }
        }
        for note in second_levels(syntax, self.chars.text) {
            match self.tree.dialect {
                Dialect::Byacc | Dialect::Jison => self.tree.faults.push(note.warning()),
                _ => syntax.notes.push(note),
            }
        }
        syntax.comments = self.chars.comments;
        self.tree
    }
}

/// Drops what only looks like a directive of ours: Bison's own declarations, which have a richer form and have been
/// read, anything in C code, and a `%start` that was commented out in favour of another.
fn keep_our_directives(syntax: &mut Syntax, code: &[Span]) {
    let has_start = !syntax.starts.is_empty();
    syntax.directives.retain(|directive| {
        let after = code.partition_point(|code| code.end() < directive.keyword.end());
        let is_in_code = code.get(after).is_some_and(|code| code.contains(directive.keyword));
        let is_bisons = match directive.kind {
            DirectiveKind::Start => has_start || !directive.in_comment,
            kind => (kind == DirectiveKind::Token || kind.is_precedence()) && !directive.in_comment,
        };
        !is_in_code && !is_bisons
    });
}

fn second_levels(syntax: &Syntax, text: &str) -> Vec<Note> {
    let mut seen = FxHashSet::default();
    let tokens = syntax.hints.levels.iter().flat_map(|level| &level.tokens);
    let repeated = tokens.filter(|token| !seen.insert(token.name)).map(|token| token.span);
    repeated.map(|span| Note::new(SYNTAX, span, prose!("{} has a precedence already.", Code(span.of(text))))).collect()
}
