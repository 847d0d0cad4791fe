//! Recursive descent over the bodies of Lezer's rules, no deeper than `limits::NESTING`.

use std::cell::OnceCell;
use std::ops::Range;

use super::written::{Choice, Expression, File, Kind};
use super::{InlineRule, LezerTree, Marker, Specializer};
use crate::syntax::literals::Literals;
use crate::syntax::{MarkerId, Mention, Repeat, literal_text};

use crate::base::index::Id;
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Span, indentation, window};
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
        depth: 0,
        lacks_brace: OnceCell::new(),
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
    depth: usize,
    lacks_brace: OnceCell<bool>,
}

pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '-' || (!c.is_ascii() && !c.is_whitespace())
}

/// Whether the text opens more braces than it closes.
fn lacks_brace(text: &str) -> bool {
    let (mut chars, mut depth) = (CharReader::new(text), 0_isize);
    while let Some(c) = chars.peek() {
        match c {
            '"' | '\'' => _ = chars.delimited(c as u8),
            '$' | '!' if chars.rest()[1..].starts_with('[') => _ = chars.delimited(b']'),
            _ => {
                chars.bump();
                depth += isize::from(c == '{') - isize::from(c == '}');
            }
        }
    }
    depth > 0
}

impl<'t> Parser<'t, '_, '_> {
    pub fn bracketed(&mut self, opener: Span, closer: &str) -> (Choice, Option<Span>) {
        let choice = self.choice(opener);
        (choice, self.close(opener, closer))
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
        choice
    }

    /// Bodies are mostly indented, so if a brace is missing, a definition at the margin ends the rule above.
    fn is_at_next_rule(&self) -> bool {
        const IN_BODIES: [&str; 6] = ["spec", "extend", "ascii", "digit", "whitespace", "eof"];
        if indentation(self.chars.text, self.chars.at) != Some("") {
            return false;
        }
        let line = window(self.chars.text, self.chars.at, 200);
        let behind_name = line.trim_start_matches(is_name_char);
        let is_head = behind_name.len() < line.len() && behind_name.trim_start().starts_with(['{', '[', '<']);
        (is_head && line.contains('{') && *self.lacks_brace.get_or_init(|| lacks_brace(self.chars.text)))
            || (line.starts_with('@') && !IN_BODIES.iter().any(|keyword| line[1..].starts_with(keyword)))
    }

    fn repeated(&mut self, c: char) -> Option<Expression> {
        let start = self.chars.at;
        let (kind, end) = self.primary(c)?;
        let mut expression = Expression { span: Span::new(start, end), kind };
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
    fn primary(&mut self, c: char) -> Option<(Kind, usize)> {
        let kind = match c {
            '"' | '\'' => match self.chars.delimited(c as u8) {
                Ok(span) => Kind::Literal(literal_text(&self.chars.text[span.start() + 1..span.end() - 1]).into()),
                Err(span) => return self.fail(span, prose!("This quote is never closed.")),
            },
            '$' | '!' if self.chars.rest()[1..].starts_with('[') => {
                self.chars.delimited(b']').ok()?;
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
        let name = self.mention();
        match self.chars.peek() {
            Some('[' | '{') => {
                // The name of an inline rule is no symbol.
                self.builder.syntax.mentions.pop_if(|last| last.span == name.span);
                self.inline_rule(name.span)
            }
            Some('<') => self.arguments().map(|(arguments, end)| (Kind::Call(name, arguments), end)),
            _ => Some((Kind::Name(name), name.span.end())),
        }
    }

    /// An inline rule only names a tree node, and several may share a name, so it is read as a group.
    fn inline_rule(&mut self, name: Span) -> Option<(Kind, usize)> {
        self.is_annotated = true;
        let properties = self.properties();
        let (text, head) = (self.chars.text, self.chars.since(name.start()));
        self.note_uses(&properties.references);
        let opener = self.chars.eat("{")?;
        let names = &mut self.builder.syntax.names;
        let rule = InlineRule {
            name: names.intern(if name.is_empty() { "[…]" } else { name.of(text) }),
            head: names.intern(head.of(text).trim_end()),
            node_name: properties.node_name,
            is_preserved: properties.preserve(name.of(text)),
        };
        Some(self.group(opener, "}", Some(rule)))
    }

    fn marker(&mut self, sign: char) -> Option<(Kind, usize)> {
        self.is_annotated = true;
        let at = self.chars.bump();
        if !self.chars.rest().trim_start_matches(' ').starts_with(is_name_char) {
            return self.fail(at, prose!("Expected the name of a marker after {}.", Code(sign.to_string())));
        }
        self.chars.peek();
        let name = self.name();
        let markers = &mut self.tree.markers;
        markers.push(Marker { is_ambiguity: sign == '~', name, span: at.cover(name.span) });
        Some((Kind::Marker(MarkerId::new(markers.len() - 1)), name.span.end()))
    }

    fn group(&mut self, opener: Span, closer: &str, rule: Option<InlineRule>) -> (Kind, usize) {
        let (choice, closer) = self.bracketed(opener, closer);
        let closer = closer.unwrap_or(Span::at(self.chars.at));
        (Kind::Group(choice, closer, rule), closer.end())
    }

    fn specialized(&mut self) -> Option<(Kind, usize)> {
        let start = self.chars.bump().start();
        let word = self.word();
        if !matches!(word, "specialize" | "extend") {
            return Some((Kind::Characters, self.chars.at));
        }
        let keyword = self.chars.since(start);
        let properties = self.properties();
        self.note_uses(&properties.references);
        match self.arguments() {
            // With one argument, that is the value.
            Some((mut arguments, end)) => {
                arguments.truncate(2);
                let value = arguments.pop()?;
                let specializer = Specializer { extends: word == "extend", needs_dialect: properties.needs_dialect };
                Some((Kind::Specialized { token: arguments.pop().unwrap_or_default(), value, specializer }, end))
            }
            None => self.fail(keyword, prose!("Expected {} after this.", Code("<token, value>"))),
        }
    }

    pub fn arguments(&mut self) -> Option<(Vec<Choice>, usize)> {
        self.is_annotated = true;
        let opener = self.chars.eat("<")?;
        let mut arguments = vec![self.choice(opener)];
        while let Some(comma) = self.chars.eat(",") {
            arguments.push(self.choice(comma));
        }
        Some((arguments, self.close(opener, ">")?.end()))
    }

    fn fail<T>(&mut self, span: Span, message: Prose) -> Option<T> {
        self.error.get_or_insert((span, message));
        None
    }

    pub fn word(&mut self) -> &'t str {
        self.chars.peek();
        self.chars.take_while(is_name_char).of(self.chars.text)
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

    pub fn note_uses(&mut self, names: &[Span]) {
        names.iter().for_each(|&name| _ = self.note_use(name));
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
