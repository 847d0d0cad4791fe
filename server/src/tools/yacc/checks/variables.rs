//! Bison's `%define` variables, and the other declarations whose meaning depends on the language of the parser.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::base::codes::DiagnosticCode::{Discouraged, DuplicateDefinition, InvalidDeclaration, InvalidLiteral};
use crate::base::prose::{Code, list, prose};
use crate::base::text::Span;
use crate::syntax::formats::yacc::{Argument, ArgumentKind, Declaration, YaccTree};
use crate::syntax::{Note, nearest_name};

/// Each with its letter in the tables below.
const SKELETONS: [(&str, char, &str); 7] = [
    ("yacc.c", 'c', "a C parser"),
    ("glr.c", 'g', "a GLR parser in C"),
    ("lalr1.cc", 'p', "a C++ parser"),
    ("glr.cc", 'q', "a GLR parser in C++"),
    ("glr2.cc", 'r', "a GLR parser in C++"),
    ("lalr1.java", 'j', "a Java parser"),
    ("lalr1.d", 'd', "a D parser"),
];
const ALL: &str = "cgpqrjd";
const BOOLEAN: &str = "true false ";
const CODE: &str = "{}";
const ANY: &str = "";

/// The skeletons that use each variable, and its values. One that is left out is the empty word.
#[rustfmt::skip]
const VARIABLES: &[(&str, &str, &str)] = &[
    ("api.filename.type", "pqr", ANY), ("api.header.include", "cgq", ANY), ("api.location.file", "pqr", ANY),
    ("api.location.include", "pqr", ANY), ("api.location.type", ALL, CODE), ("api.namespace", "pqr", CODE),
    ("api.package", "j", ANY), ("api.parser.abstract", "jd", BOOLEAN), ("api.parser.annotations", "jd", ANY),
    ("api.parser.class", "pqrjd", CODE), ("api.parser.extends", "jd", ANY), ("api.parser.final", "jd", BOOLEAN),
    ("api.parser.implements", "jd", ANY), ("api.parser.public", "jd", BOOLEAN), ("api.parser.strictfp", "j", BOOLEAN),
    ("api.position.type", "j", CODE), ("api.prefix", ALL, CODE), ("api.pure", "c", "true false full "),
    ("api.pure", "g", BOOLEAN), ("api.push-pull", "cjd", "pull push both"), ("api.symbol.prefix", ALL, ANY),
    ("api.token.constructor", "pqrd", BOOLEAN), ("api.token.prefix", ALL, CODE), ("api.token.raw", ALL, BOOLEAN),
    ("api.value.automove", "pqr", ANY), ("api.value.type", ALL, ANY), ("api.value.union.name", "cg", ANY),
    ("define_location_comparison", "pqr", BOOLEAN), ("init_throws", "j", CODE), ("lex_throws", "j", CODE),
    ("locations", ALL, BOOLEAN), ("lr.default-reduction", ALL, "most consistent accepting"),
    ("lr.keep-unreachable-state", ALL, BOOLEAN), ("lr.type", ALL, "lalr ielr canonical-lr lr(0)"),
    ("parse.assert", "cgpqr", BOOLEAN), ("parse.error", ALL, "simple detailed verbose custom"),
    ("parse.lac", "cpjd", "full none"), ("parse.lac.es-capacity-initial", "c", ANY),
    ("parse.lac.memory-trace", "c", "failures full"), ("parse.trace", ALL, BOOLEAN), ("position_type", "d", ANY),
    ("posix", "c", BOOLEAN), ("throws", "j", CODE),
];

#[rustfmt::skip]
const OLD_NAMES: &[(&str, &str)] = &[
    ("abstract", "api.parser.abstract"), ("annotations", "api.parser.annotations"), ("api.push_pull", "api.push-pull"),
    ("api.tokens.prefix", "api.token.prefix"), ("extends", "api.parser.extends"), ("filename_type", "api.filename.type"),
    ("final", "api.parser.final"), ("implements", "api.parser.implements"), ("lex_symbol", "api.token.constructor"),
    ("location_type", "api.location.type"), ("lr.default-reductions", "lr.default-reduction"),
    ("lr.keep-unreachable-states", "lr.keep-unreachable-state"), ("lr.keep_unreachable_states", "lr.keep-unreachable-state"),
    ("namespace", "api.namespace"), ("package", "api.package"), ("parser_class_name", "api.parser.class"),
    ("public", "api.parser.public"), ("strictfp", "api.parser.strictfp"), ("stype", "api.value.type"),
    ("variant", "api.value.type"),
];

const CODE_PLACES: &[(&str, &str)] = &[
    ("requires", "cgpqr"),
    ("provides", "cgpqr"),
    ("top", "cgpqr"),
    ("imports", "jd"),
    ("init", "j"),
    ("lexer", "jd"),
    ("epilogue", "cgqjd"),
    ("pre-printer", "cgpqr"),
    ("post-printer", "cgpqr"),
];

/// What a file has chosen.
pub struct Variables<'t> {
    /// By today's names: the value, and the declaration.
    values: FxHashMap<&'t str, (&'t str, Span)>,
    /// `None` for a skeleton of the user's own.
    skeleton: Option<(char, &'static str)>,
}

fn unwrapped<'t>(argument: Option<&Argument>, text: &'t str) -> &'t str {
    let Some(argument) = argument else { return "" };
    let written = argument.span.of(text);
    if argument.kind == ArgumentKind::Name {
        written
    } else {
        written.get(1..written.len().saturating_sub(1)).unwrap_or_default().trim()
    }
}

fn setting<'t>(declaration: &Declaration, text: &'t str) -> Option<(&'t str, &'t str)> {
    match declaration.name.as_str() {
        "error-verbose" => Some(("parse.error", "verbose")),
        "define" => {
            let name = declaration.arguments.first().filter(|name| name.kind == ArgumentKind::Name)?.span.of(text);
            let value = if name == "variant" { name } else { unwrapped(declaration.arguments.get(1), text) };
            Some((OLD_NAMES.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| new), value))
        }
        _ => None,
    }
}

impl<'t> Variables<'t> {
    pub fn of(tree: &YaccTree, text: &'t str) -> Self {
        let string = |keyword| tree.declared(keyword).next().map(|line| unwrapped(line.arguments.last(), text));
        let is_glr = tree.is_glr || tree.declared("nondeterministic-parser").next().is_some();
        let by_language = match string("language").map(str::to_lowercase).as_deref() {
            Some("c++") => {
                if is_glr {
                    "glr.cc"
                } else {
                    "lalr1.cc"
                }
            }
            Some("java") => "lalr1.java",
            Some("d") => "lalr1.d",
            _ => {
                if is_glr {
                    "glr.c"
                } else {
                    "yacc.c"
                }
            }
        };
        let skeleton = string("skeleton").unwrap_or(by_language);
        let mut values = FxHashMap::default();
        for declaration in tree.declarations.iter().rev() {
            values.extend(setting(declaration, text).map(|(name, value)| (name, (value, declaration.span()))));
        }
        Self {
            values,
            skeleton: SKELETONS.iter().find(|(file, ..)| *file == skeleton).map(|&(_, letter, title)| (letter, title)),
        }
    }

    pub fn get(&self, name: &str) -> Option<&'t str> {
        self.values.get(name).map(|(value, _)| *value)
    }

    pub fn has_own_skeleton(&self) -> bool {
        self.skeleton.is_none()
    }

    /// Only that one has several starts.
    pub fn is_plain_c(&self) -> bool {
        self.is_among("c")
    }

    pub fn is_in_c(&self) -> bool {
        self.is_among("cg")
    }

    fn is_among(&self, skeletons: &str) -> bool {
        self.skeleton.is_some_and(|(letter, _)| skeletons.contains(letter))
    }

    fn is_on(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value != "false")
    }
}

impl Checker<'_> {
    pub(super) fn variables(&mut self) {
        let variables = Variables::of(self.tree, self.text);
        for declaration in &self.tree.declarations {
            let notes = [
                self.second_setting(declaration, &variables),
                self.variable(declaration, &variables),
                self.setup(declaration, &variables),
            ];
            self.notes.extend(notes.into_iter().flatten().take(1));
        }
        self.exclusions(&variables);
    }

    fn second_setting(&self, declaration: &Declaration, variables: &Variables) -> Option<Note> {
        let span = declaration.span();
        let (first, is_same) = match setting(declaration, self.text) {
            Some((name, value)) => {
                variables.values.get(name).map(|&(first_value, first)| (first, first_value == value))?
            }
            None if matches!(declaration.name.as_str(), "language" | "skeleton") => {
                (self.tree.declared(&declaration.name).next()?.span(), false)
            }
            None => return None,
        };
        let note = Note::new(DuplicateDefinition, span, prose!("This is set already."))
            .see_first(first)
            .cure_by_removing(self.text, span);
        (first != span).then(|| if is_same { note.warning() } else { note })
    }

    fn variable(&self, declaration: &Declaration, variables: &Variables) -> Option<Note> {
        let (text, (name, value), (_, parser)) = (self.text, setting(declaration, self.text)?, variables.skeleton?);
        let (written, given) = (declaration.arguments.first()?.span, declaration.arguments.get(1));
        let usable = || VARIABLES.iter().filter(|(_, skeletons, _)| variables.is_among(skeletons));
        let Some(&(_, _, mut values)) = usable().find(|(known, ..)| *known == name) else {
            let note =
                Note::new(InvalidDeclaration, written, prose!("Bison has no variable {} for {parser}.", Code(name)));
            let note =
                nearest_name(name, usable().map(|(known, ..)| *known)).into_iter().fold(note, Note::cure_by_writing);
            return Some(note.cure_by_removing(text, declaration.span()));
        };
        let is_keyword = given.is_none_or(|given| given.kind == ArgumentKind::Name);
        if name == "api.value.type" && is_keyword && !variables.is_among("j") {
            values = if variables.is_among("pr") {
                "union union-directive variant none yystype"
            } else {
                "union union-directive none yystype"
            };
        }
        let place = given.map_or(written, |given| given.span);
        if values != CODE && values != ANY && !values.split(' ').any(|known| known == value) {
            let choices = Vec::from_iter(values.split_whitespace());
            let note =
                Note::new(InvalidDeclaration, place, prose!("{} can be {}.", Code(name), list(choices.iter(), "or")));
            return Some(nearest_name(value, choices).into_iter().fold(note, Note::cure_by_writing));
        } else if written.of(text) != name {
            let note = Note::new(Discouraged, written, prose!("This is an old name of {}.", Code(name)));
            return Some(if given.is_some() { note.cure_by_writing(name) } else { note });
        }
        let newer = match given?.kind {
            ArgumentKind::Name | ArgumentKind::String if values == CODE => format!("{{{value}}}"),
            ArgumentKind::Code | ArgumentKind::String if values != CODE && values != ANY && !value.is_empty() => {
                value.into()
            }
            _ => return None,
        };
        Some(
            Note::new(Discouraged, place, prose!("Bison now wants this written as {}.", Code(&newer)))
                .cure_by_writing(&newer),
        )
    }

    fn setup(&self, declaration: &Declaration, variables: &Variables) -> Option<Note> {
        const NEWEST: [u32; 3] = [3, 8, 2];
        let (text, first) = (self.text, declaration.arguments.first());
        let (value, place) = (unwrapped(first, text), first.map_or(declaration.keyword, |first| first.span));
        let invalid = |span, message| Some(Note::new(InvalidDeclaration, span, message));
        let parser = variables.skeleton.map_or("", |(_, parser)| parser);
        let is_string = first.is_some_and(|first| first.kind == ArgumentKind::String);
        match declaration.name.as_str() {
            "language" if is_string && !["c", "c++", "d", "java"].contains(&value.to_lowercase().as_str()) => {
                invalid(place, prose!("Bison writes parsers in C, C++, D and Java."))
            }
            "skeleton" if is_string && variables.skeleton.is_none() && !value.contains('/') => {
                let note = invalid(
                    place,
                    prose!("Bison has no skeleton {}. One of your own needs a path with {}.", Code(value), Code("/")),
                )?;
                let meant = nearest_name(value, SKELETONS.map(|(file, ..)| file));
                Some(meant.iter().fold(note, |note, meant| note.cure_by_writing(&format!("\"{meant}\""))))
            }
            "require" if is_string => match value
                .split('.')
                .take(3)
                .map(|part| part.split('-').next()?.parse().ok())
                .collect::<Option<Vec<u32>>>()
            {
                Some(version) if version.len() > 1 && version[..] <= NEWEST[..] => None,
                _ => invalid(place, prose!("Expected a version of Bison up to {}.", Code("\"3.8.2\""))),
            },
            "code" if first?.kind == ArgumentKind::Name && variables.skeleton.is_some() => {
                let places = Vec::from_iter(
                    CODE_PLACES.iter().filter(|(_, skeletons)| variables.is_among(skeletons)).map(|(place, _)| *place),
                );
                let note = invalid(place, prose!("In {parser}, code can go to {}.", list(places.iter(), "or")))?;
                (!places.contains(&value))
                    .then(|| nearest_name(value, places).into_iter().fold(note, Note::cure_by_writing))
            }
            "param" | "lex-param" | "parse-param" => {
                let is_nameless = |argument: &&Argument| {
                    !argument.span.of(text).contains(|c: char| c.is_ascii_alphabetic() || c == '_')
                };
                invalid(declaration.arguments.iter().find(is_nameless)?.span, prose!("This parameter has no name."))
            }
            "union" if first?.kind == ArgumentKind::Name && variables.is_among("pqr") => {
                invalid(place, prose!("In C++, the union cannot have a name."))
            }
            name @ ("header" | "defines" | "glr-parser" | "nondeterministic-parser" | "destructor")
                if variables.is_among(if name == "destructor" { "j" } else { "jd" }) =>
            {
                let message = prose!("{} has no meaning in {parser}.", Code(declaration.keyword.of(text)));
                Some(invalid(declaration.keyword, message)?.cure_by_removing(text, declaration.span()))
            }
            _ => None,
        }
    }

    /// Settings that cannot go together.
    fn exclusions(&mut self, variables: &Variables) {
        let declared = |keyword| self.tree.declared(keyword).next().map(|line| line.keyword);
        let value_type = variables.get("api.value.type");
        let has_texts = matches!(variables.get("parse.error"), Some("custom" | "detailed"));
        let pairs = [
            ("api.prefix", declared("name-prefix")),
            ("api.value.type", if value_type == Some("union-directive") { None } else { declared("union") }),
            ("api.value.type", if value_type == Some("union") { declared("yacc") } else { None }),
            ("parse.error", if has_texts { declared("token-table") } else { None }),
        ];
        for (name, keyword) in pairs {
            if let Some((&(_, span), keyword)) = variables.values.get(name).zip(keyword) {
                let message = prose!("This cannot go together with {}.", Code(keyword.of(self.text)));
                self.notes.push(Note::new(InvalidDeclaration, span, message).see(keyword, prose!("That is here.")));
            }
        }
        if variables.is_on("api.token.constructor") && variables.is_among("pqr") && value_type != Some("variant") {
            self.say(
                InvalidDeclaration,
                variables.values["api.token.constructor"].1,
                prose!("This needs {}.", Code("%define api.value.type variant")),
            );
        }
        if let Some(&(_, raw)) = variables.values.get("api.token.raw") {
            let parts = self.tree.productions.iter().flat_map(|production| &production.parts).map(|part| part.span);
            let mut symbols = self.tree.declarations.iter().flat_map(Declaration::symbols).chain(parts);
            if let Some(character) = symbols.find(|&span| span > raw && span.of(self.text).starts_with('\'')) {
                self.say(
                    InvalidLiteral,
                    character,
                    prose!("With {}, a token cannot be a character. Give it a name.", Code("api.token.raw")),
                );
            }
        }
    }
}
