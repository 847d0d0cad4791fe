//! The top level of an ANTLR file: its header, options and modes, and what stands around the body of a rule.

use super::written::Setting;
use super::{File, GrammarKind, Rule, Word, is_keyword, is_name_char, is_token_name};
use crate::base::codes::DiagnosticCode;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span, line_end};
use crate::syntax::directives::keyword_at;
use crate::syntax::formats::char_reader::CharReader;
use crate::syntax::{DirectiveKind, Note};

pub fn parse(text: &str) -> File {
    let mut parser = Parser { chars: CharReader::new(text), file: File::default(), rule: Rule::default(), mode: None };
    parser.chars.skips_slashes = true;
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
    if let Some(comment) = parser.chars.unclosed_comment() {
        let message = prose!("This comment is never closed, so ANTLR passes over the rest of the file.");
        parser.file.faults.push(Note::new(DiagnosticCode::Discouraged, comment, message));
    }
    for slash in parser.chars.comments.extract_if(.., |comment| comment.len() == 1) {
        let is_in_code = parser
            .file
            .code
            .partition_point(|code| code.start() < slash.start())
            .checked_sub(1)
            .is_some_and(|last| parser.file.code[last].contains(slash));
        let note = Note::new(DiagnosticCode::NoEffect, slash, prose!("ANTLR passes over this {}.", Code("/")));
        parser.file.faults.extend((!is_in_code).then(|| note.cure_by_removing(text, slash)));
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
            let line = Span::new(self.chars.at, line_end(self.chars.text, self.chars.at));
            self.chars.at = line.end();
            self.file.faults.push(Note::bare_directive(line, "ANTLR"));
            return Some(());
        } else if c == '@' {
            let (word, code) = self.named_action()?;
            let name = word.text.as_str();
            // In a combined grammar, plain `@members` go into the lexer as well as the parser.
            self.file.has_lexer_class |=
                name == "lexer::members" || (name == "members" && self.file.kind != GrammarKind::Parser);
            self.above_rules(&word);
            self.file.actions.push((word, code));
            return Some(());
        }
        let Some(word) = self.word() else {
            self.chars.bump();
            return None;
        };
        let opens_block = self.chars.peek() == Some('{');
        if word.text == "import" || (opens_block && matches!(word.text.as_str(), "options" | "tokens" | "channels")) {
            self.above_rules(&word);
            self.file.sections.push(word.clone());
        }
        match word.text.as_str() {
            "lexer" | "parser" | "grammar" => self.header(&word)?,
            "mode" => {
                let mode = self.word()?;
                self.check_name(&mode);
                self.mode = Some(mode.text.clone());
                self.file.modes.push(mode);
                self.chars.eat(";")?;
            }
            "import" => self.imports()?,
            "options" if opens_block => self.options()?.into_iter().for_each(|setting| self.file_option(setting)),
            "tokens" if opens_block => {
                let tokens = self.words_in_braces()?;
                self.file.declared_tokens.extend(tokens);
            }
            "channels" if opens_block => {
                let channels = self.words_in_braces()?;
                self.file.channels.extend(channels);
            }
            "public" | "private" | "protected" if self.chars.peek().is_some_and(is_name_char) => {
                let note = Note::new(
                    DiagnosticCode::Syntax,
                    word.span,
                    prose!("ANTLR 4 takes no {} before a rule.", Code(&word.text)),
                );
                self.file.faults.push(note.cure_by_removing(self.chars.text, word.span));
            }
            "fragment" => {
                let head = self.word()?;
                if !is_token_name(&head.text) {
                    let note = Note::new(
                        DiagnosticCode::MisplacedElement,
                        word.span,
                        prose!("Only a lexer rule can be a fragment, and its name starts with a capital."),
                    );
                    self.file.faults.push(note.cure_by_removing(self.chars.text, word.span));
                }
                self.rule(head, true)?;
            }
            _ => self.rule(word, false)?,
        }
        Some(())
    }

    /// `lexer grammar Name;`, whose first word has been read.
    fn header(&mut self, first: &Word) -> Option<()> {
        if !self.file.name.text.is_empty()
            || !self.file.rules.is_empty()
            || !self.file.sections.is_empty()
            || !self.file.actions.is_empty()
        {
            self.fault(first.span, prose!("The name of the grammar is given once, before all else."));
        }
        if first.text != "grammar" {
            self.file.kind = if first.text == "lexer" { GrammarKind::Lexer } else { GrammarKind::Parser };
            self.keyword("grammar").then_some(())?;
        }
        self.file.name = self.word()?;
        self.chars.eat(";").map(drop)
    }

    fn above_rules(&mut self, word: &Word) {
        if !self.file.rules.is_empty() {
            let message = prose!("{} must stand above the first rule.", Code(&word.text));
            self.file.faults.push(Note::new(DiagnosticCode::MisplacedElement, word.span, message));
        }
    }

    pub fn check_name(&mut self, word: &Word) {
        if !word.text.starts_with(char::is_alphabetic) {
            self.fault(word.span, prose!("A name must start with a letter."));
        } else if is_keyword(&word.text) {
            self.file.faults.push(Note::new(
                DiagnosticCode::NameClash,
                word.span,
                prose!("{} is a keyword of ANTLR, and can be no name.", Code(&word.text)),
            ));
        }
    }

    /// A syntax error that does not keep us from reading the rules.
    pub fn fault(&mut self, span: Span, message: Prose) {
        self.file.faults.push(Note::new(DiagnosticCode::Syntax, span, message));
    }

    pub fn word(&mut self) -> Option<Word> {
        self.chars.peek().filter(|&c| is_name_char(c))?;
        let span = self.chars.take_while(is_name_char);
        Some(Word { text: span.of(self.chars.text).into(), span })
    }

    /// Takes the next word if it is this one.
    pub fn keyword(&mut self, keyword: &str) -> bool {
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
            let word = self.word()?;
            self.check_name(&word);
            self.file.is_older_version |= self.chars.eat("=").is_some();
            match (self.chars.eat(",").or_else(|| self.chars.eat(";")), self.chars.peek()) {
                (Some(mark), _) if mark.of(self.chars.text) == ";" => {
                    self.fault(mark, prose!("The names of this list stand between commas."))
                }
                (Some(comma), Some('}')) => {
                    let note =
                        Note::new(DiagnosticCode::Syntax, comma, prose!("ANTLR takes no comma at the end of a list."));
                    self.file.faults.push(note.cure(prose!("Remove the comma"), Edit::replace(comma, "")));
                }
                (None, next) if next != Some('}') => {
                    let note = Note::new(DiagnosticCode::Syntax, word.span, prose!("A comma is missing after this."));
                    self.file.faults.push(note.cure(prose!("Add a comma"), Edit::insert(word.span.end(), ",")));
                }
                _ => {}
            }
            words.push(word);
        }
        Some(words)
    }

    /// `{ key = value; … }`.
    pub fn options(&mut self) -> Option<Vec<Setting>> {
        self.chars.eat("{")?;
        let mut options = Vec::new();
        while self.chars.eat("}").is_none() {
            let key = self.word()?;
            self.chars.eat("=")?;
            let span = match self.chars.peek()? {
                '\'' => self.chars.delimited(b'\'').ok()?,
                '{' => self.code('{', '}')?,
                _ => self.chars.take_while(|c| is_name_char(c) || c == '.' || c == '*'),
            };
            (!span.is_empty()).then(|| self.chars.eat(";"))??;
            options
                .push(Setting { key, value: Word { text: span.of(self.chars.text).trim_matches('\'').into(), span } });
        }
        Some(options)
    }

    fn file_option(&mut self, setting: Setting) {
        let value = &setting.value;
        match setting.key.text.as_str() {
            "tokenVocab" => self.file.vocabulary = Some(value.clone()),
            "caseInsensitive" => self.file.ignores_case = value.text == "true",
            "superClass" => self.file.has_lexer_class |= self.file.kind == GrammarKind::Lexer,
            "output" | "backtrack" | "ASTLabelType" => self.file.is_older_version = true,
            _ => {}
        }
        self.file.options.push(setting);
    }

    /// Skips `@name { … }` or `@scope::name { … }`, and returns the name and the code.
    pub fn named_action(&mut self) -> Option<(Word, Span)> {
        let start = self.chars.eat("@")?.start();
        let mut name = self.word()?.text;
        if self.chars.eat("::").is_some() {
            name = format!("{name}::{}", self.word()?.text);
        }
        let span = Span::new(start, self.chars.text[..self.chars.at].trim_end().len());
        Some((Word { text: name, span }, self.code('{', '}')?))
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
        self.file.code.extend((open != '<').then_some(code));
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
        self.check_name(&self.rule.head.clone());
        if self.rule.is_lexical() && (self.rule.variables.iter().any(Option::is_some) || !self.rule.actions.is_empty())
        {
            self.fault(
                self.rule.head.span,
                prose!("Only options can stand between the name of a lexer rule and its colon."),
            );
        }
        self.rule.end = colon.end();
        let body = self.body(colon);
        self.rule.terminator = self.chars.eat(";");
        if self.rule.terminator.is_none() {
            self.fail(self.rule.head.span, prose!("This rule has no {} at its end.", Code(";")));
        }
        while self.keyword("catch") || self.keyword("finally") {
            let (_, code) = (self.code('[', ']'), self.code('{', '}'));
            self.rule.actions.extend(code);
        }
        self.file.rules.push(Rule { body, ..std::mem::take(&mut self.rule) });
        Some(())
    }

    /// Arguments, results, local variables, options and actions. Returns the colon behind them.
    fn rest_of_head(&mut self) -> Option<Span> {
        loop {
            match self.chars.peek()? {
                ':' => return self.chars.eat(":"),
                '[' if self.rule.variables == [None; 3] => self.rule.variables[0] = Some(self.code('[', ']')?),
                '@' => {
                    let (_, code) = self.named_action()?;
                    self.rule.actions.push(code);
                }
                _ if self.rule.variables[1..] == [None; 2] && self.keyword("returns") => {
                    self.rule.variables[1] = Some(self.code('[', ']')?)
                }
                _ if self.rule.variables[2].is_none() && self.keyword("locals") => {
                    self.rule.variables[2] = Some(self.code('[', ']')?)
                }
                _ if self.keyword("throws") => {
                    self.rule.is_annotated = true;
                    while self.word().and_then(|_| self.chars.eat(",").or_else(|| self.chars.eat("."))).is_some() {}
                }
                _ if self.keyword("options") => {
                    self.rule.options = self.options()?;
                    let option = self.rule.options.iter().find(|setting| setting.key.text == "caseInsensitive");
                    (self.rule.is_annotated, self.rule.ignores_case) =
                        (true, option.map(|setting| setting.value.text == "true"));
                }
                _ => return None,
            }
        }
    }
}
