//! Recursive descent over the bodies of Lezer's rules, no deeper than `limits::NESTING`.

use std::cell::OnceCell;
use std::ops::Range;

use super::literals::{CLASSES, fault_of_set, string_value};
use super::written::{Choice, Expression, File, Kind, Properties, ValuePart};
use super::{InlineRule, LezerTree, Marker, RuleNode, Specializer};
use crate::base::codes::DiagnosticCode;
use crate::syntax::literals::Literals;
use crate::syntax::{MarkerId, Mention, Note, Repeat, nearest_name};

use crate::base::index::Id;
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span, indentation, line_start, window};
use crate::syntax::builder::Builder;
use crate::syntax::formats::char_reader::CharReader;

pub fn parse(text: &str, builder: &mut Builder) -> (File, Literals, LezerTree) {
    let mut parser = Parser {
        chars: CharReader::new(text),
        builder,
        file: File::default(),
        literals: Literals::default(),
        tree: LezerTree::default(),
        parameters: 0..0,
        error: None,
        is_annotated: false,
        opener: 0,
        depth: 0,
        singles: Vec::new(),
        balance: OnceCell::new(),
    };
    parser.declarations();
    parser.builder.syntax.comments = parser.chars.comments;
    (parser.file, parser.literals, parser.tree)
}

pub struct Parser<'t, 'b, 'x> {
    pub chars: CharReader<'t>,
    pub builder: &'b mut Builder<'x>,
    pub file: File,
    /// Those under `@tokens`.
    pub literals: Literals,
    pub tree: LezerTree,
    /// The parameters of the rule being read, as positions among the file's. The next two fields are for that rule too.
    pub parameters: Range<usize>,
    pub error: Option<(Span, Prose)>,
    pub is_annotated: bool,
    /// The keywords so far of the declarations that a file can have once.
    pub singles: Vec<Span>,
    /// Where the outermost body starts that is being read.
    opener: usize,
    depth: usize,
    balance: OnceCell<Option<isize>>,
}

pub fn is_name_char(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_' || c == '-'
}

/// A question to end a message with, or nothing.
pub fn nearest_keyword(word: &str, known: impl IntoIterator<Item = &'static str>) -> Prose {
    nearest_name(word, known).map(|meant| prose!(" Did you mean {}?", Code(format!("@{meant}")))).unwrap_or_default()
}

/// How many more braces the text opens than it closes. `None` if a string or a set is never closed.
fn balance(text: &str) -> Option<isize> {
    let (mut chars, mut depth) = (CharReader::new(text), 0_isize);
    while let Some(c) = chars.peek() {
        match c {
            '"' | '\'' => _ = chars.delimited_over_lines(c as u8)?,
            '$' | '!' if chars.rest()[1..].starts_with('[') => _ = chars.delimited_over_lines(b']')?,
            _ => {
                chars.bump();
                depth += isize::from(c == '{') - isize::from(c == '}');
            }
        }
    }
    Some(depth)
}

impl<'t> Parser<'t, '_, '_> {
    /// A body. A bracket that closes nothing does not end it.
    pub fn braced(&mut self, opener: Span) -> (Choice, Option<Span>) {
        if self.depth == 0 {
            self.opener = opener.start();
        }
        let mut choice = self.choice(opener);
        while let Some(c @ (')' | '>' | ',')) = self.chars.peek() {
            let stray = self.chars.bump();
            self.fail::<()>(
                stray,
                prose!(
                    "This {} {}.",
                    Code(c.to_string()),
                    if c == ',' { "must be quoted to be a terminal" } else { "closes nothing" }
                ),
            );
            choice.append(&mut self.choice(stray));
        }
        (choice, self.close(opener, "}"))
    }

    fn balance(&self) -> Option<isize> {
        *self.balance.get_or_init(|| balance(self.chars.text))
    }

    /// A string or a set. It may run over lines, but while the file does not add up, it is more likely half typed.
    fn delimited(&mut self, closer: u8, noun: &str) -> Option<Span> {
        let start = self.chars.at;
        let unclosed = match self.chars.delimited(closer) {
            Ok(span) => return Some(span),
            Err(span) => span,
        };
        if self.balance() != Some(0) {
            return self.fail(unclosed, prose!("This {noun} is never closed."));
        }
        self.chars.at = start;
        self.chars.delimited_over_lines(closer)
    }

    pub fn string(&mut self) -> Option<Span> {
        self.delimited(*self.chars.rest().as_bytes().first()?, "quote")
    }

    fn close(&mut self, opener: Span, closer: &str) -> Option<Span> {
        let found = self.chars.eat(closer);
        if found.is_none() {
            self.error.get_or_insert((opener, prose!("This {} is never closed.", Code(opener.of(self.chars.text)))));
        }
        found
    }

    fn choice(&mut self, lead: Span) -> Choice {
        let mut choice = vec![(lead, Vec::new())];
        self.depth += 1;
        if self.depth > limits::NESTING {
            self.builder.refuse_nesting();
            self.chars.at = self.chars.text.len();
        }
        while let Some(c) = self.chars.peek().filter(|c| !"})>,".contains(*c) && !self.is_at_next_rule()) {
            if c == '|' {
                choice.push((self.chars.bump(), Vec::new()));
            } else if let (Some(expression), Some((_, items))) = (self.repeated(c), choice.last_mut()) {
                items.push(expression);
            }
        }
        self.depth -= 1;
        let is_empty = |items: &[Expression]| items.iter().all(|item| matches!(item.kind, Kind::Marker(_)));
        if choice.len() > 1
            && self.error.is_none()
            && let Some(position) = choice.iter().position(|(_, items)| is_empty(items))
        {
            let (lead, bar) = (choice[position].0, choice[position.max(1)].0);
            let note = Note::new(
                DiagnosticCode::Syntax,
                bar,
                prose!("An empty alternative must be written {}.", Code("\"\"")),
            );
            self.tree.faults.push(
                note.cure(prose!("Write {}", Code("\"\"")), Edit::insert(lead.end(), " \"\""))
                    .cure_by_removing(self.chars.text, bar),
            );
        }
        choice
    }

    /// Bodies are mostly indented, so if a brace is missing, a definition that is not ends the rule above.
    fn is_at_next_rule(&self) -> bool {
        const IN_BODIES: [&str; 6] = ["spec", "extend", "ascii", "digit", "whitespace", "eof"];
        let text = self.chars.text;
        let Some(indent) = indentation(text, self.chars.at) else { return false };
        let line = window(self.chars.text, self.chars.at, 200);
        let behind_name = line.trim_start_matches(is_name_char);
        let is_head = behind_name.len() < line.len() && behind_name.trim_start().starts_with(['{', '[', '<']);
        let is_level = || text[line_start(text, self.opener)..].starts_with(indent);
        (is_head && line.contains('{') && self.balance().is_none_or(|open| open > 0) && is_level())
            || (indent.is_empty()
                && line.starts_with('@')
                && !IN_BODIES.iter().any(|keyword| line[1..].starts_with(keyword)))
    }

    fn repeated(&mut self, c: char) -> Option<Expression> {
        let start = self.chars.at;
        let (kind, end) = self.primary(c)?;
        let mut expression = Expression { span: Span::new(start, end), kind };
        if matches!(expression.kind, Kind::Marker(_)) {
            return Some(expression);
        }
        for depth in self.depth.. {
            let Some(repeat) = self.chars.peek().and_then(|c| Repeat::of_operator(c.try_into().ok()?)) else { break };
            if depth > limits::NESTING {
                self.builder.refuse_nesting();
                break;
            }
            let span = expression.span.cover(self.chars.bump());
            expression = Expression { span, kind: Kind::Repeated(Box::new(expression), repeat) };
        }
        Some(expression)
    }

    /// An expression without its operators, and where it ends.
    pub fn primary(&mut self, c: char) -> Option<(Kind, usize)> {
        let kind = match c {
            '"' | '\'' => Kind::Literal(string_value(self.string()?.of(self.chars.text))),
            '$' | '!' if self.chars.rest()[1..].starts_with('[') => {
                let set = self.delimited(b']', "set")?;
                self.tree.faults.extend(
                    fault_of_set(set.of(self.chars.text))
                        .map(|fault| Note::new(DiagnosticCode::InvalidLiteral, set, fault)),
                );
                Kind::Characters
            }
            '!' | '~' => return self.marker(c),
            '(' => {
                let opener = self.chars.bump();
                return Some(self.group(opener, ")", None));
            }
            '@' => return self.specialized(),
            '[' => return self.inline_rule(Span::at(self.chars.at)),
            _ if is_name_char(c) => return self.named(),
            _ => {
                let span = self.chars.bump();
                return self.fail(span, prose!("{} must be quoted to be a terminal.", Code(c.to_string())));
            }
        };
        Some((kind, self.chars.at))
    }

    fn named(&mut self) -> Option<(Kind, usize)> {
        let start = self.chars.at;
        let word = self.chars.take_while(is_name_char).of(self.chars.text);
        let is_class = word == "std" && self.chars.rest().starts_with('.') && {
            self.chars.bump();
            CLASSES.contains(&self.chars.take_while(is_name_char).of(self.chars.text))
        };
        if is_class || word == "_" {
            return Some((Kind::Characters, self.chars.at));
        }
        self.chars.at = start;
        let name = self.mention();
        // The generator passes over a dot behind a name.
        self.chars.eat(".");
        match self.chars.peek() {
            Some('[' | '{') => {
                // The name of an inline rule is no symbol.
                self.builder.syntax.mentions.pop_if(|last| last.span == name.span);
                self.inline_rule(name.span)
            }
            Some('<') => self.arguments().map(|(arguments, end)| {
                (if arguments.is_empty() { Kind::Name(name) } else { Kind::Call(name, arguments) }, end)
            }),
            _ => Some((Kind::Name(name), name.span.end())),
        }
    }

    /// An inline rule only names a tree node, and several may share a name, so it is read as a group.
    fn inline_rule(&mut self, name: Span) -> Option<(Kind, usize)> {
        self.is_annotated = true;
        let properties = self.properties()?;
        let (text, head) = (self.chars.text, self.chars.since(name.start()));
        let (opener, is_preserved) = (self.expect("{")?, self.preserves(properties, name.of(text)));
        let names = &mut self.builder.syntax.names;
        let rule = InlineRule {
            name: names.intern(if name.is_empty() { "[…]" } else { name.of(text) }),
            head: names.intern(head.of(text).trim_end()),
            properties,
            is_preserved,
            node: RuleNode::default(),
        };
        Some(self.group(opener, "}", Some(rule)))
    }

    fn marker(&mut self, sign: char) -> Option<(Kind, usize)> {
        self.is_annotated = true;
        let at = self.chars.bump();
        if !self.chars.peek().is_some_and(is_name_char) {
            return self.fail(at, prose!("Expected the name of a marker after {}.", Code(sign.to_string())));
        }
        let name = self.name();
        let markers = &mut self.tree.markers;
        markers.push(Marker { is_ambiguity: sign == '~', name, span: at.cover(name.span) });
        Some((Kind::Marker(MarkerId::new(markers.len() - 1)), name.span.end()))
    }

    fn group(&mut self, opener: Span, closer: &str, rule: Option<InlineRule>) -> (Kind, usize) {
        let choice = self.choice(opener);
        let closer = self.close(opener, closer).unwrap_or(Span::at(self.chars.at));
        (Kind::Group(choice, closer, rule), closer.end())
    }

    fn specialized(&mut self) -> Option<(Kind, usize)> {
        let (word, keyword) = self.at_word();
        if CLASSES.contains(&word) {
            return Some((Kind::Characters, self.chars.at));
        } else if !matches!(word, "specialize" | "extend") {
            let meant = nearest_keyword(word, CLASSES.into_iter().chain(["specialize", "extend"]));
            return self.fail(
                keyword,
                prose!("{} cannot stand in an expression.{}", Code(keyword.of(self.chars.text)), meant),
            );
        }
        let properties = self.properties()?;
        let is_literal = |choice: &Choice| {
            matches!(super::templates::single(choice), Some(Expression { kind: Kind::Literal(_), .. }))
        };
        match self.arguments() {
            // A lone literal is both the token and the value.
            Some((mut arguments, end))
                if arguments.len() == 2 || matches!(&arguments[..], [only] if is_literal(only)) =>
            {
                let value = arguments.pop()?;
                let specializer =
                    Specializer { extends: word == "extend", needs_dialect: self.has(properties, "@dialect") };
                Some((
                    Kind::Specialized { token: arguments.pop().unwrap_or_default(), value, specializer, properties },
                    end,
                ))
            }
            _ => self.fail(keyword, prose!("Expected {} after this.", Code("<token, value>"))),
        }
    }

    pub fn arguments(&mut self) -> Option<(Vec<Choice>, usize)> {
        self.is_annotated = true;
        let opener = self.chars.eat("<")?;
        if let Some(closer) = self.chars.eat(">") {
            return Some((Vec::new(), closer.end()));
        }
        let mut arguments = vec![self.choice(opener)];
        while let Some(comma) = self.chars.eat(",") {
            arguments.push(self.choice(comma));
        }
        Some((arguments, self.close(opener, ">")?.end()))
    }

    pub fn fail<T>(&mut self, span: Span, message: Prose) -> Option<T> {
        self.error.get_or_insert((span, message));
        None
    }

    /// A syntax error that does not keep us from reading the rules.
    pub fn fault(&mut self, span: Span, message: Prose) {
        self.tree.faults.push(Note::new(DiagnosticCode::Syntax, span, message));
    }

    /// Fails at what comes next.
    pub fn expected<T>(&mut self, what: Prose) -> Option<T> {
        let next = self.chars.peek().map_or(0, char::len_utf8);
        let word = self.chars.rest().find(|c| !is_name_char(c)).unwrap_or(self.chars.rest().len());
        self.fail(Span::new(self.chars.at, self.chars.at + word.max(next)), prose!("Expected {what} here."))
    }

    pub fn expect(&mut self, mark: &str) -> Option<Span> {
        self.chars.eat(mark).or_else(|| self.expected(prose!("{}", Code(mark))))
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.chars.peek();
        self.chars.rest().strip_prefix(word).is_some_and(|rest| !rest.starts_with(is_name_char))
            && self.chars.eat(word).is_some()
    }

    pub fn expect_word(&mut self, word: &str) -> Option<()> {
        if self.eat_word(word) { Some(()) } else { self.expected(prose!("{}", Code(word))) }
    }

    pub fn expect_name(&mut self) -> Option<Mention> {
        if self.chars.peek().is_some_and(is_name_char) { Some(self.name()) } else { self.expected(prose!("a name")) }
    }

    pub fn expect_mention(&mut self) -> Option<Mention> {
        if self.chars.peek().is_some_and(is_name_char) { Some(self.mention()) } else { self.expected(prose!("a name")) }
    }

    /// The word behind the `@` here, and the place of both.
    pub fn at_word(&mut self) -> (&'t str, Span) {
        let start = self.chars.bump().start();
        (self.chars.take_while(is_name_char).of(self.chars.text), self.chars.since(start))
    }

    pub fn name(&mut self) -> Mention {
        let span = self.chars.take_while(is_name_char);
        Mention { name: self.builder.syntax.names.intern(span.of(self.chars.text)), span }
    }

    /// Reads a name, and records it for references unless it is a template's parameter.
    pub fn mention(&mut self) -> Mention {
        let mention = self.name();
        if !self.note_use(mention.span) {
            self.builder.syntax.mentions.push(mention);
        }
        mention
    }

    pub fn note_uses(&mut self, properties: Properties) {
        let parts = properties.of(&self.file.properties).iter().flat_map(|property| &property.value);
        let names = parts.filter_map(|part| if let ValuePart::Parameter(name) = part { Some(name.span) } else { None });
        Vec::from_iter(names).into_iter().for_each(|name| _ = self.note_use(name));
    }

    /// Says whether the name is that of a parameter.
    fn note_use(&mut self, name: Span) -> bool {
        let text = self.chars.text;
        let parameters = &mut self.tree.parameters[self.parameters.clone()];
        let used = parameters
            .iter_mut()
            .take(limits::NESTING)
            .find(|parameter| parameter.declared.span.of(text) == name.of(text));
        used.map(|parameter| parameter.uses.push(name)).is_some()
    }
}
