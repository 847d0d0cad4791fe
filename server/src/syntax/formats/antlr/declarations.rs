//! The top level of an ANTLR file: its header, options and modes, and what stands around the body of a rule.

use super::{File, GrammarKind, Rule, Word, is_name_char};
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Span, line_end};
use crate::syntax::DirectiveKind;
use crate::syntax::directives::keyword_at;
use crate::syntax::formats::char_reader::CharReader;

pub fn parse(text: &str) -> File {
    let mut parser = Parser { chars: CharReader::new(text), file: File::default(), rule: Rule::default(), mode: None };
    let mut is_recovering = false;
    while let Some(c) = parser.chars.peek() {
        let start = parser.chars.at;
        let is_understood = parser.declaration(c).is_some();
        if !is_understood && !is_recovering {
            let span = Span::new(start, parser.chars.at.min(line_end(text, start)));
            parser.file.errors.push((span, prose!("Expected a rule such as {} here.", Code("name : symbols ;"))));
        }
        is_recovering = !is_understood;
    }
    File { comments: parser.chars.comments, ..parser.file }
}

pub struct Parser<'t> {
    pub chars: CharReader<'t>,
    pub file: File,
    /// The one being read.
    pub rule: Rule,
    mode: Option<String>,
}

impl Parser<'_> {
    /// Always consumes some text, even where it understands none, so that the caller's loop ends.
    fn declaration(&mut self, c: char) -> Option<()> {
        if c == '%' && DirectiveKind::named(keyword_at(self.chars.text, self.chars.at)).is_some() {
            self.chars.at = line_end(self.chars.text, self.chars.at);
            return Some(());
        } else if c == '@' {
            let name = self.named_action()?;
            // In a combined grammar, plain `@members` go into the lexer as well as the parser.
            self.file.has_lexer_class |=
                name == "lexer::members" || (name == "members" && self.file.kind != GrammarKind::Parser);
            return Some(());
        }
        let Some(word) = self.word() else {
            self.chars.bump();
            return None;
        };
        let opens_block = self.chars.peek() == Some('{');
        match word.text.as_str() {
            "lexer" => self.file.kind = GrammarKind::Lexer,
            "parser" => self.file.kind = GrammarKind::Parser,
            "grammar" => {
                self.file.name = self.word()?.text;
                self.chars.eat(";")?;
            }
            "mode" => {
                self.mode = Some(self.word()?.text);
                self.chars.eat(";")?;
            }
            "import" => self.imports()?,
            "options" if opens_block => {
                self.options()?.into_iter().for_each(|(key, value)| self.file_option(&key, value))
            }
            "tokens" if opens_block => {
                let tokens = self.words_in_braces()?;
                self.file.declared_tokens.extend(tokens);
            }
            "channels" if opens_block => _ = self.words_in_braces()?,
            "public" | "private" | "protected" => {}
            "fragment" => {
                let head = self.word()?;
                self.rule(head, true)?;
            }
            _ => self.rule(word, false)?,
        }
        Some(())
    }

    pub fn word(&mut self) -> Option<Word> {
        self.chars.peek().filter(|&c| is_name_char(c))?;
        let span = self.chars.take_while(is_name_char);
        Some(Word { text: span.of(self.chars.text).into(), span })
    }

    /// Takes the next word if it is this one.
    fn keyword(&mut self, keyword: &str) -> bool {
        let start = self.chars.at;
        let is_here = self.word().is_some_and(|word| word.text == keyword);
        if !is_here {
            self.chars.at = start;
        }
        is_here
    }

    /// `import A, B = C;`
    fn imports(&mut self) -> Option<()> {
        loop {
            let name = self.word()?;
            let name = if self.chars.eat("=").is_some() { self.word()? } else { name };
            self.file.imports.push(name);
            if self.chars.eat(",").is_none() {
                return self.chars.eat(";").map(drop);
            }
        }
    }

    fn words_in_braces(&mut self) -> Option<Vec<Word>> {
        self.chars.eat("{")?;
        let mut words = Vec::new();
        while self.chars.eat("}").is_none() {
            words.push(self.word()?);
            self.file.is_older_version |= self.chars.eat("=").is_some();
            self.chars.eat(",").or_else(|| self.chars.eat(";"));
        }
        Some(words)
    }

    /// `{ key = value; … }`, with each value less its quotes.
    pub fn options(&mut self) -> Option<Vec<(String, Word)>> {
        self.chars.eat("{")?;
        let mut options = Vec::new();
        while self.chars.eat("}").is_none() {
            let key = self.word()?.text;
            self.chars.eat("=")?;
            let span = match self.chars.peek()? {
                '\'' => self.chars.delimited(b'\'').ok()?,
                '{' => self.code('{', '}')?,
                _ => self.chars.take_while(|c| is_name_char(c) || c == '.' || c == '*'),
            };
            self.chars.eat(";")?;
            options.push((key, Word { text: span.of(self.chars.text).trim_matches('\'').into(), span }));
        }
        Some(options)
    }

    fn file_option(&mut self, key: &str, value: Word) {
        match key {
            "tokenVocab" => self.file.vocabulary = Some(value),
            "caseInsensitive" => self.file.ignores_case = value.text == "true",
            "superClass" => self.file.has_lexer_class |= self.file.kind == GrammarKind::Lexer,
            "output" | "backtrack" | "ASTLabelType" => self.file.is_older_version = true,
            _ => {}
        }
    }

    /// Skips `@name { … }` or `@scope::name { … }`, and returns the name.
    pub fn named_action(&mut self) -> Option<String> {
        self.chars.eat("@")?;
        let mut name = self.word()?.text;
        if self.chars.eat("::").is_some() {
            name = format!("{name}::{}", self.word()?.text);
        }
        self.code('{', '}').map(|_| name)
    }

    /// Skips code in these brackets, and notes the names that it refers to.
    pub fn code(&mut self, open: char, close: char) -> Option<Span> {
        let start = self.chars.peek().filter(|&c| c == open).map(|_| self.chars.at)?;
        self.rule.is_annotated = true;
        if !self.chars.skip_nested(open, close) {
            self.fail(Span::new(start, start + 1), prose!("This {} is never closed.", Code(open.to_string())));
            return None;
        }
        let code = self.chars.since(start);
        for (at, _) in code.of(self.chars.text).match_indices('$') {
            let name = self.chars.text[start + at + 1..].split(|c| !is_name_char(c)).next().unwrap_or_default();
            self.rule
                .references
                .push(Word { text: name.into(), span: Span::new(start + at + 1, start + at + 1 + name.len()) });
        }
        Some(code)
    }

    pub fn fail(&mut self, span: Span, message: Prose) {
        self.rule.error.get_or_insert((span, message));
    }

    fn rule(&mut self, head: Word, is_fragment: bool) -> Option<()> {
        self.rule = Rule { head, is_fragment, mode: self.mode.clone(), ..Rule::default() };
        let colon = self.rest_of_head()?;
        self.rule.end = colon.end();
        let body = self.body(colon);
        self.rule.terminator = self.chars.eat(";");
        if self.rule.terminator.is_none() {
            self.fail(self.rule.head.span, prose!("This rule has no {} at its end.", Code(";")));
        }
        while self.keyword("catch") || self.keyword("finally") {
            _ = (self.code('[', ']'), self.code('{', '}'));
        }
        self.file.rules.push(Rule { body, ..std::mem::take(&mut self.rule) });
        Some(())
    }

    /// Arguments, results, local variables, options and actions. Returns the colon behind them.
    fn rest_of_head(&mut self) -> Option<Span> {
        loop {
            match self.chars.peek()? {
                ':' => return self.chars.eat(":"),
                '[' => _ = self.code('[', ']')?,
                '@' => _ = self.named_action()?,
                _ if self.keyword("returns") || self.keyword("locals") => {}
                _ if self.keyword("throws") => {
                    self.rule.is_annotated = true;
                    while self.word().and_then(|_| self.chars.eat(",").or_else(|| self.chars.eat("."))).is_some() {}
                }
                _ if self.keyword("options") => {
                    let option = self.options()?.into_iter().find(|(key, _)| key == "caseInsensitive");
                    (self.rule.is_annotated, self.rule.ignores_case) =
                        (true, option.map(|(_, value)| value.text == "true"));
                }
                _ => return None,
            }
        }
    }
}
