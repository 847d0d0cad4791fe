//! The modes of a lexer, and the commands of its rules.

use rustc_hash::FxHashSet;

use super::{Checker, RESERVED};
use crate::base::codes::DiagnosticCode::{InvalidDeclaration, MisplacedElement, NameClash, NoEffect, UndefinedSymbol};
use crate::base::codes::Severity;
use crate::base::prose::{Code, prose};
use crate::base::text::{Edit, Span};
use crate::syntax::formats::antlr::written::{Alternative, Element, GrammarKind, Kind, Rule, Word};
use crate::syntax::{Note, nearest_name};

/// Each with whether it takes an argument.
const COMMANDS: [(&str, bool); 7] = [
    ("skip", false),
    ("more", false),
    ("popMode", false),
    ("type", true),
    ("channel", true),
    ("mode", true),
    ("pushMode", true),
];

/// The literal that is another name for the rule's token.
pub fn alias(rule: &Rule) -> Option<(&str, Span)> {
    let [way] = &rule.body[..] else { return None };
    let [Element { kind: Kind::Literal(value), span, .. }] = &way.elements[..] else { return None };
    let with_arguments = way.commands.iter().filter(|(_, argument)| !argument.text.is_empty()).count();
    let is_plain = match way.actions[..] {
        [] => way.commands.len() <= 2 && with_arguments <= 1,
        [only] => only > *span && way.commands.is_empty(),
        _ => false,
    };
    (rule.is_lexical() && !rule.is_fragment && is_plain).then_some((value, *span))
}

pub fn has_token_type(rule: &Rule) -> bool {
    let hands_on = rule
        .body
        .iter()
        .flat_map(|way| &way.commands)
        .any(|(command, _)| matches!(command.text.as_str(), "type" | "more"));
    rule.is_lexical() && !rule.is_fragment && (!hands_on || alias(rule).is_some())
}

impl Checker<'_> {
    pub(super) fn lexer_rules(&mut self) {
        self.modes();
        for rule in self.rules.clone().into_iter().filter(|rule| rule.is_lexical()) {
            let mut ways = Vec::new();
            rule.body.iter().for_each(|way| way.walk(&mut |inner| ways.push(inner)));
            for way in ways {
                let first = way.commands.first().map(|(command, _)| command.span);
                if let (Some(command), true) = (first, rule.body.len() > 1 || !std::ptr::eq(way, &rule.body[0])) {
                    self.notes.push(self.misplaced_command(rule, way, command));
                } else if let (Some(place), true) = (
                    first.or(way
                        .actions
                        .iter()
                        .copied()
                        .find(|action| !self.text[action.end()..].trim_start().starts_with('?'))),
                    rule.is_fragment,
                ) {
                    self.say(NoEffect, place, prose!("A fragment makes no token, so this is never run."));
                }
                self.commands(way);
            }
        }
    }

    fn misplaced_command(&self, rule: &Rule, way: &Alternative, command: Span) -> Note {
        let note = Note::new(
            MisplacedElement,
            command,
            prose!("A command must end a rule that has one alternative. Put the others in parentheses."),
        );
        let is_only = rule.body.last().is_some_and(|last| std::ptr::eq(last, way))
            && rule.body.iter().filter(|way| !way.commands.is_empty()).count() == 1;
        let ends =
            if is_only { rule.body[0].elements.first().zip(self.text[..command.start()].rfind("->")) } else { None };
        note.cures(ends.map(|(first, arrow)| {
            let start = rule.body[0].actions.first().map_or(first.span, |&action| action.min(first.span)).start();
            let edits = vec![Edit::insert(start, "("), Edit::insert(arrow, ") ")];
            (prose!("Apply it to all alternatives"), edits)
        }))
    }

    fn modes(&mut self) {
        let sources = self.whole.tree.sources.iter();
        let filled: FxHashSet<&str> = sources
            .flat_map(|source| &source.file.rules)
            .filter(|rule| !rule.is_fragment)
            .filter_map(|rule| rule.mode.as_deref())
            .collect();
        for Word { text: name, span } in &self.file.modes {
            let is_in_combined =
                !self.source.is_for_tokens && self.whole.tree.sources[0].file.kind == GrammarKind::Combined;
            if self.file.kind != GrammarKind::Lexer || is_in_combined {
                self.say(
                    MisplacedElement,
                    *span,
                    prose!("Only a lexer grammar can have modes. Give the lexer a file of its own."),
                );
            } else if self.whole.tokens.contains(name.as_str())
                || (name != "DEFAULT_MODE" && RESERVED.contains(&name.as_str()))
            {
                self.say(
                    NameClash,
                    *span,
                    prose!("{} is a constant of the lexer already, so no mode can have that name.", Code(name)),
                );
            } else if !self.whole.tree.has_lost_text && (!filled.contains(name.as_str()) || self.is_bare_mode(*span)) {
                self.say(InvalidDeclaration, *span, prose!("A mode needs a rule that is no fragment."));
            }
        }
    }

    /// Whether the next mode starts before any token.
    fn is_bare_mode(&self, name: Span) -> bool {
        let (modes, rules) = (&self.file.modes, &self.file.rules);
        let next = modes
            .get(modes.partition_point(|mode| mode.span <= name))
            .map_or(self.text.len(), |next| next.span.start());
        let mut own = rules[rules.partition_point(|rule| rule.head.span < name)..]
            .iter()
            .take_while(|rule| rule.head.span.start() < next);
        self.whole.tree.sources.len() == 1 && own.all(|rule| rule.is_fragment)
    }

    fn commands(&mut self, way: &Alternative) {
        for (position, (Word { text: name, span }, argument)) in way.commands.iter().enumerate() {
            // With a capital, ANTLR copies the command into the code unchecked.
            let is_it = |known: &str| known.get(1..) == name.get(1..) && known[..1].eq_ignore_ascii_case(&name[..1]);
            let Some(&(known, takes_argument)) = COMMANDS.iter().find(|(known, _)| is_it(known)) else {
                let note = Note::new(InvalidDeclaration, *span, prose!("{} is no lexer command.", Code(name)));
                self.notes.push(
                    nearest_name(name, COMMANDS.map(|(known, _)| known)).into_iter().fold(note, Note::cure_by_writing),
                );
                continue;
            };
            let drops = |name: &str| matches!(name, "skip" | "more");
            let rival = way.commands[..position].iter().take(COMMANDS.len()).map(|(earlier, _)| earlier.text.as_str());
            let mut rivals = rival.filter(|earlier| {
                !earlier.ends_with("Mode")
                    && (*earlier == known
                        || (*earlier != "mode"
                            && known != "mode"
                            && !known.ends_with("Mode")
                            && (drops(earlier) || drops(known))))
            });
            if takes_argument == argument.text.is_empty() {
                self.say(
                    InvalidDeclaration,
                    *span,
                    prose!(
                        "{} takes {}.",
                        Code(name),
                        if takes_argument { "a name in parentheses" } else { "no argument" }
                    ),
                );
            } else if let Some(earlier) = rivals.next() {
                self.say(NoEffect, *span, prose!("This does not go together with the {} before it.", Code(earlier)));
            }
            if takes_argument && known == name && !argument.text.is_empty() {
                self.command_argument(known, argument);
            }
        }
    }

    fn command_argument(&mut self, command: &str, Word { text: name, span }: &Word) {
        let (whole, files) = (self.whole, self.whole.tree.all_sources().map(|source| &source.file));
        let words = |words: Vec<&'_ Word>| Vec::from_iter(words.into_iter().map(|word| word.text.clone()));
        let is_declared = |name: &str| {
            files.clone().any(|file| {
                file.kind == GrammarKind::Lexer && file.declared_tokens.iter().any(|token| token.text == name)
            })
        };
        let (kind, known) = match command {
            "type"
                if name == "EOF"
                    || whole.rules.get(name.as_str()).is_some_and(|rule| has_token_type(rule))
                    || is_declared(name) =>
            {
                return;
            }
            "type" => ("token of the lexer", whole.tokens.iter().map(|name| name.to_string()).collect()),
            "channel" => (
                "channel",
                [
                    words(files.flat_map(|file| &file.channels).collect()),
                    RESERVED[..2].iter().map(|name| name.to_string()).collect(),
                ]
                .concat(),
            ),
            _ => ("mode", [words(files.flat_map(|file| &file.modes).collect()), vec!["DEFAULT_MODE".into()]].concat()),
        };
        if (command != "type" && known.contains(name)) || name.parse::<u32>().is_ok() || whole.is_partial() {
            return;
        }
        let note = Note::new(UndefinedSymbol, *span, prose!("There is no {kind} {}.", Code(name)))
            .with_severity(Severity::Error);
        let meant = (self.notes.len() < 20).then(|| nearest_name(name, known.iter().map(String::as_str))).flatten();
        self.notes.push(meant.into_iter().fold(note, Note::cure_by_writing));
    }
}
