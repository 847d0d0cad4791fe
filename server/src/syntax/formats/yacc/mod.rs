//! Reads a yacc or Bison file: its `declarations`, and then its `rules`. Of the C `code`, only its place matters.

mod code;
mod declarations;
pub(super) mod profile;
mod rules;
mod tree;

#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

pub use tree::{LrType, YaccTree};

use super::char_reader::CharReader;
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::builder::Builder;
use crate::syntax::literals::{LiteralKind, Literals, literal_text};
use crate::syntax::{DirectiveKind, ItemKind, Mention, NameId, NameMatch, Syntax};

pub fn read(text: &str, builder: &mut Builder) -> YaccTree {
    builder.syntax.conventions.terminator = Some(b';');
    let mut reader = Reader {
        chars: CharReader::with_line_marks(text),
        builder,
        literals: Literals::default(),
        aliases: FxHashMap::default(),
        code: Vec::new(),
        tree: YaccTree::default(),
    };
    if text.contains("%%") {
        reader.declarations();
    }
    reader.rules();
    reader.finish()
}

struct Reader<'t, 'b, 'x> {
    chars: CharReader<'t>,
    builder: &'b mut Builder<'x>,
    literals: Literals,
    /// `%token PLUS "+"` makes the string another spelling of the name.
    aliases: FxHashMap<NameId, NameId>,
    /// The prologue, the actions and the epilogue, in file order.
    code: Vec<Span>,
    tree: YaccTree,
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_' || c == '.'
}

impl Reader<'_, '_, '_> {
    fn name(&mut self) -> Mention {
        let start = self.chars.at;
        self.chars.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '-'));
        // Textbook names such as `E'` turn up in yacc-like files; `a'+'` is a name and a terminal.
        let primes = self.chars.rest().len() - self.chars.rest().trim_start_matches('\'').len();
        if self.chars.rest()[primes..].chars().next().is_none_or(|c| c.is_whitespace() || c == ':' || c == ';')
            && self.chars.rest()[primes..].chars().nth(1) != Some('\'')
        {
            self.chars.at += primes;
        }
        let span = self.chars.since(start);
        Mention { name: self.builder.syntax.names.intern(span.of(self.chars.text)), span }
    }

    /// The terminal that stands in these quotes.
    fn literal(&mut self, span: Span) -> Mention {
        let written = span.of(self.chars.text);
        let inside = &written[1..written.len() - 1];
        let ignores_quotes = self.builder.syntax.profile().names == NameMatch::AnyQuotes;
        let (text, names) = (literal_text(inside), &mut self.builder.syntax.names);
        let name = if ignores_quotes {
            names.intern(&text)
        } else if written.starts_with('"') {
            // Bison compares strings as they are spelt.
            self.literals.intern(names, LiteralKind::String, inside, &text)
        } else if is_one_character(&text) {
            self.literals.intern(names, LiteralKind::Character, &text, &text)
        } else {
            // Bison would refuse `'if'`. The tools that take it see no difference to `if`.
            names.intern(&text)
        };
        Mention { name, span }
    }

    /// A name or a literal, if one comes next.
    fn symbol(&mut self) -> Option<Mention> {
        match self.chars.peek()? {
            quote @ ('"' | '\'') => self.chars.delimited(quote as u8).ok().map(|span| self.literal(span)),
            c => starts_name(c).then(|| self.name()),
        }
    }

    /// The `%` here and the word behind it, with the underscores of old files made hyphens.
    fn keyword(&mut self) -> String {
        self.chars.bump();
        let word = self.chars.take_while(|c| c.is_alphanumeric() || matches!(c, '-' | '_' | '?'));
        word.of(self.chars.text).replace('_', "-")
    }

    fn finish(mut self) -> YaccTree {
        let syntax = &mut self.builder.syntax;
        self.code.push(Span::new(self.chars.at, self.chars.text.len()));
        keep_our_directives(syntax, &self.code);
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
        report_second_levels(syntax, self.chars.text);
        syntax.comments = self.chars.comments;
        self.tree
    }
}

/// Whether the text of a literal is one character, or the escape of a control character.
pub fn is_one_character(text: &str) -> bool {
    text.chars().count() == 1
        || (text.starts_with('\\') && (text.len() == 2 || (text.len() == 4 && text.starts_with("\\x"))))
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

fn report_second_levels(syntax: &mut Syntax, text: &str) {
    let mut seen = FxHashSet::default();
    let tokens = syntax.hints.levels.iter().flat_map(|level| &level.tokens);
    let repeated: Vec<Span> = tokens.filter(|token| !seen.insert(token.name)).map(|token| token.span).collect();
    for span in repeated {
        syntax.note(DiagnosticCode::Syntax, span, prose!("{} has a precedence already.", Code(span.of(text))));
    }
}
