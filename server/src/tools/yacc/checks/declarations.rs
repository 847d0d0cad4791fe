//! The keywords that each tool knows, and the arguments that they take.

use super::Checker;
use crate::base::codes::DiagnosticCode::{Discouraged, DuplicateDefinition, InvalidDeclaration, MisplacedElement};
use crate::base::prose::{Code, cut, prose};
use crate::base::text::Edit;
use crate::syntax::formats::yacc::{Argument, ArgumentKind, Declaration, Dialect};
use crate::syntax::{DirectiveKind, Note, nearest_name};

/// An argument is written as a letter: `n`ame, `c`haracter, `s`tring, `t`ranslated string, `0` for a number, `<` for a tag,
/// `*` for `<*>` or `<>`, `{` for code, and `=`.
#[derive(Clone, Copy)]
enum Shape {
    OneOf(&'static [&'static str]),
    /// What may follow each kind of argument. `^` is the start, and `$` the end.
    List(&'static [(&'static str, &'static str)]),
}

use Shape::{List, OneOf};

const BARE: Shape = OneOf(&[""]);
const NUMBER: Shape = OneOf(&["0"]);
const STRING: Shape = OneOf(&["s"]);
const ASSIGNED_STRING: Shape = OneOf(&["s", "=s"]);
const NAMED_CODE: Shape = OneOf(&["{", "n{"]);
const CODES: Shape = List(&[("^", "{"), ("{", "{$")]);
const TOKENS: Shape = List(&[("^", "<nc"), ("<", "nc"), ("nc", "<nc0st$"), ("0", "<ncst$"), ("st", "<nc$")]);
const RANKED: Shape = List(&[("^", "<ncs"), ("<", "ncs"), ("nc", "<ncs0$"), ("0s", "<ncs$")]);
const TYPED: Shape = List(&[("^", "<ncs"), ("<", "ncs"), ("ncs", "<ncs$")]);
const SYMBOLS: Shape = List(&[("^", "ncs"), ("ncs", "ncs$")]);
const CODE_FOR_SYMBOLS: Shape = List(&[("^", "{"), ("{", "<*ncs"), ("<*ncs", "<*ncs$")]);
const PLAIN_TOKENS: Shape = List(&[("^", "<ncs$"), ("<", "ncs$"), ("ncs", "ncs0$"), ("0", "ncs$")]);
const PLAIN_TYPED: Shape = List(&[("^", "<"), ("<ncs", "ncs$")]);

/// Keywords, their shape, and an example of their arguments.
type Keywords = &'static [(&'static str, Shape, &'static str)];

#[rustfmt::skip]
const BISON: Keywords = &[
    ("token", TOKENS, "<type> NAME \"alias\""),
    ("nterm", List(&[("^", "<n"), ("<", "n"), ("n", "<n$")]), "<type> name"),
    ("type", TYPED, "<type> name"),
    ("left right nonassoc precedence", RANKED, "'+' NAME"),
    ("start", SYMBOLS, "name"),
    ("destructor printer", CODE_FOR_SYMBOLS, "{ code } name <type>"),
    ("code union", NAMED_CODE, "{ code }"),
    ("default-prec no-default-prec", BARE, ""),
    ("define", OneOf(&["n", "nn", "ns", "n{"]), "name value"),
    ("expect expect-rr", NUMBER, "1"),
    ("header defines", OneOf(&["", "s"]), "\"file\""),
    ("file-prefix name-prefix output", ASSIGNED_STRING, "\"text\""),
    ("language require skeleton", STRING, "\"text\""),
    ("initial-action", OneOf(&["{"]), "{ code }"),
    ("param lex-param parse-param", CODES, "{ type name }"),
    ("debug error-verbose fixed-output-files glr-parser locations no-lines nondeterministic-parser pure-parser token-table verbose yacc", BARE, ""),
];

/// So many rows of `BISON` may stand among the rules too.
const ALSO_AMONG_RULES: usize = 8;

#[rustfmt::skip]
const BYACC: Keywords = &[
    ("token left right nonassoc", PLAIN_TOKENS, "<type> NAME"),
    ("type", List(&[("^", "<ncs$"), ("<ncs", "ncs$")]), "<type> name"),
    ("start", OneOf(&["n"]), "name"),
    ("code union", NAMED_CODE, "{ code }"),
    ("destructor", CODE_FOR_SYMBOLS, "{ code } name"),
    ("expect expect-rr", NUMBER, "1"),
    ("ident", STRING, "\"text\""),
    ("initial-action lex-param parse-param", CODES, "{ code }"),
    ("debug error-verbose locations pure-parser token-table yacc", BARE, ""),
];

#[rustfmt::skip]
const GOYACC: Keywords = &[
    ("token left right nonassoc", PLAIN_TOKENS, "<type> NAME"),
    ("type", PLAIN_TYPED, "<type> name"),
    ("start", OneOf(&["n"]), "name"),
    ("union", OneOf(&["{"]), "{ fields }"),
    ("error", List(&[("^ncs?", "ncs?"), ("s", "$")]), "NAME : \"message\""),
];

#[rustfmt::skip]
const JISON: Keywords = &[
    ("left right nonassoc parse-param", List(&[("^", "ncs"), ("ncs{", "ncs{$")]), "'+' NAME"),
    ("options", List(&[("^", "ncs"), ("ncs{=0", "ncs{=0$")]), "name"),
    ("start", OneOf(&["n", "n{"]), "name"),
    ("ebnf", OneOf(&["", "{"]), ""),
];

#[rustfmt::skip]
const IN_PRODUCTIONS: Keywords = &[
    ("prec", OneOf(&["n", "c", "s"]), "TOKEN"),
    ("empty", BARE, ""),
    ("dprec expect expect-rr", NUMBER, "1"),
    ("merge", OneOf(&["<"]), "<function>"),
];

/// Those that Bison also takes with underscores.
const WITH_OLD_SPELLING: &str = "default-prec error-verbose expect-rr fixed-output-files name-prefix no-default-prec no-lines pure-parser token-table";

fn names(keywords: Keywords) -> impl Iterator<Item = &'static str> {
    keywords.iter().flat_map(|(names, ..)| names.split(' '))
}

impl Checker<'_> {
    fn keywords(&self) -> Keywords {
        match self.dialect {
            Dialect::Byacc => BYACC,
            Dialect::Goyacc => GOYACC,
            Dialect::Jison => JISON,
            _ => BISON,
        }
    }

    pub(super) fn declarations(&mut self) {
        let keywords = self.keywords();
        for declaration in &self.tree.declarations {
            let name = declaration.name.as_str();
            let may_be_here = self.is(Dialect::Bison) && names(&BISON[..ALSO_AMONG_RULES]).any(|known| known == name);
            if self.has_shape(declaration, keywords) && declaration.is_among_rules && !may_be_here {
                let message =
                    prose!("{} must stand above the first {}.", Code(declaration.keyword.of(self.text)), Code("%%"));
                self.say(MisplacedElement, declaration.keyword, message);
            }
        }
        if let Some(second) = self.tree.declared("union").nth(1)
            && self.is(Dialect::Byacc)
        {
            self.say(DuplicateDefinition, second.keyword, prose!("byacc takes only one {}.", Code("%union")));
        }
        let marks = match self.dialect {
            Dialect::Bison => IN_PRODUCTIONS,
            Dialect::Byacc => &IN_PRODUCTIONS[..2],
            _ => &IN_PRODUCTIONS[..1],
        };
        for mark in self.tree.productions.iter().flat_map(|production| &production.marks) {
            self.has_shape(mark, marks);
        }
    }

    /// Says what is wrong, if anything is.
    fn has_shape(&mut self, declaration: &Declaration, keywords: Keywords) -> bool {
        let (name, written) = (declaration.name.as_str(), declaration.keyword.of(self.text));
        let is_misspelt =
            self.is(Dialect::Bison) && written.contains('_') && !WITH_OLD_SPELLING.split(' ').any(|old| old == name);
        let row = keywords.iter().find(|(names, ..)| !is_misspelt && names.split(' ').any(|known| known == name));
        let Some(&(_, shape, example)) = row else {
            self.notes.push(self.unknown(declaration, keywords));
            return false;
        };
        let letters: String = declaration.arguments.iter().map(|argument| self.letter(argument)).collect();
        let Some(position) = first_misfit(shape, &letters) else {
            self.notes.extend(self.deprecation(declaration));
            return true;
        };
        let usage = Code(format!("{written} {example}"));
        self.notes.push(match declaration.arguments.get(position) {
            None => Note::new(
                InvalidDeclaration,
                declaration.span(),
                prose!("This is not complete. It is written like {usage}."),
            ),
            Some(odd) => {
                let what = Code(cut(odd.span.of(self.text), 30));
                let message = match example {
                    "" => prose!("{what} cannot stand here: {} takes nothing behind it.", Code(written)),
                    _ => prose!("{what} cannot stand here. The declaration is written like {usage}."),
                };
                Note::new(InvalidDeclaration, odd.span, message)
            }
        });
        false
    }

    fn letter(&self, argument: &Argument) -> char {
        match argument.kind {
            ArgumentKind::Name => 'n',
            ArgumentKind::Character => 'c',
            ArgumentKind::String => 's',
            ArgumentKind::Translated => 't',
            ArgumentKind::Number(_) => '0',
            ArgumentKind::Tag if matches!(argument.span.of(self.text), "<*>" | "<>") => '*',
            ArgumentKind::Tag => '<',
            ArgumentKind::Code => '{',
            ArgumentKind::Equals => '=',
            ArgumentKind::Other => '?',
        }
    }

    fn unknown(&self, declaration: &Declaration, keywords: Keywords) -> Note {
        let (name, written, tool) = (declaration.name.as_str(), Code(declaration.keyword.of(self.text)), self.tool);
        let note = |message| Note::new(InvalidDeclaration, declaration.keyword, message);
        let is_among = |keywords| !written.0.contains('_') && names(keywords).any(|known| known == name);
        if is_among(self.keywords()) {
            note(prose!("{written} cannot stand within a rule. Is the {} before it missing?", Code(";")))
        } else if self.is(Dialect::Bison) && is_among(IN_PRODUCTIONS) {
            note(prose!("{written} can only stand within a rule."))
        } else if name == "empty" {
            note(prose!("{tool} has no {written}. An empty alternative is left blank.")).cure_by_writing("/* empty */")
        } else if DirectiveKind::named(name).is_some_and(|ours| !ours.is_precedence() && !is_among(BISON)) {
            let commented = format!("/* {} */", declaration.span().of(self.text).trim_end());
            note(prose!("{tool} does not know {written}. It is for grammar-lsp, which finds it in a comment too."))
                .cure(prose!("Put it in a comment"), Edit::replace(declaration.span(), commented))
        } else if let Some(meant) = nearest_name(&written.0[1..], names(keywords)) {
            let meant = format!("%{meant}");
            Note {
                has_sure_cure: true,
                ..note(prose!("{tool} does not know {written}. Did you mean {}?", Code(&meant))).cure_by_writing(&meant)
            }
        } else {
            note(prose!("{tool} does not know {written}."))
        }
    }

    fn deprecation(&self, declaration: &Declaration) -> Option<Note> {
        let (written, mut span) = (declaration.keyword.of(self.text), declaration.keyword);
        let equals = declaration.arguments.first().filter(|first| first.kind == ArgumentKind::Equals);
        let newer = match declaration.name.as_str() {
            _ if !self.is(Dialect::Bison) => return None,
            "pure-parser" => "%define api.pure".into(),
            "error-verbose" => "%define parse.error verbose".into(),
            "fixed-output-files" => "%output \"y.tab.c\"".into(),
            name if equals.is_some() => {
                span = span.cover(equals?.span);
                format!("%{name} ")
            }
            name if written.contains('_') => format!("%{name}"),
            _ => return None,
        };
        let message = prose!("This is an old spelling of {}.", Code(newer.trim_end()));
        Some(Note::new(Discouraged, span, message).cure_by_writing(&newer))
    }
}

/// The position of the first argument that does not fit, which is past the last if one is missing.
fn first_misfit(shape: Shape, letters: &str) -> Option<usize> {
    match shape {
        OneOf(forms) if forms.contains(&letters) => None,
        OneOf(forms) => forms
            .iter()
            .map(|form| form.chars().zip(letters.chars()).take_while(|(one, other)| one == other).count())
            .max(),
        List(rules) => {
            let pairs = std::iter::once('^').chain(letters.chars()).zip(letters.chars().chain(['$']));
            pairs.into_iter().position(|(last, next)| {
                !rules.iter().any(|(before, after)| before.contains(last) && after.contains(next))
            })
        }
    }
}
