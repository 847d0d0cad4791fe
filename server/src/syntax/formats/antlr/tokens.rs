//! The lexer rules of an ANTLR grammar as patterns, and the terminal that each literal of a parser rule is.

use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::{Source, feeds_lexer};
use super::{Alternative, AntlrToken, AntlrTree, Element, GrammarKind, Kind, LexerCommand, Mode, Rule, Word};
use crate::base::files::Location;
use crate::syntax::literals::with_escapes;
use crate::syntax::{Literal, LiteralKind, Mention, NameId, Names, Pattern, Syntax};

pub struct Vocabulary<'f> {
    /// With `PLUS : '+' ;`, the literal is another name for the token. Any other literal is a token of its own.
    pub literals: FxHashMap<&'f str, NameId>,
    /// The literals that no lexer rule defines, in a grammar that has no lexer of its own to add them to.
    pub undefined_literals: FxHashSet<&'f str>,
    /// The tokens that can reach the parser, which is what `.` stands for.
    pub all: Vec<NameId>,
}

pub fn define<'f>(
    sources: &[Source],
    rules: &[(&'f Rule, &Source)],
    tree: &mut AntlrTree,
    syntax: &mut Syntax,
) -> Vocabulary<'f> {
    let own = &sources[0].file;
    let lexer_sources: Vec<&Source> = sources.iter().filter(|source| feeds_lexer(source, own)).collect();
    let is_in_lexer = |source: &Source| lexer_sources.iter().any(|known| std::ptr::eq(*known, source));
    let mut vocabulary =
        Vocabulary { literals: FxHashMap::default(), undefined_literals: FxHashSet::default(), all: Vec::new() };
    let mut tokens = Vec::new();
    for &(rule, source) in rules {
        let name = declare(&rule.head, source, syntax);
        if rule.is_lexical() {
            if let Some(value) = only_literal(rule) {
                vocabulary.literals.entry(value).or_insert(name);
            }
            if is_in_lexer(source) {
                tokens.extend(lexer_rule(rule, name, rule.ignores_case.unwrap_or(source.ignores_case), tree, syntax));
            }
        } else if rule.has_predicate {
            tree.with_predicate.push(name);
        }
    }
    for (source, token) in
        sources.iter().flat_map(|source| source.file.declared_tokens.iter().map(move |token| (source, token)))
    {
        let name = declare(token, source, syntax);
        syntax.declared_tokens.extend(source.import.is_none().then_some(Mention { name, span: token.span }));
        vocabulary.all.push(name);
    }
    let implicit = implicit_tokens(rules, &sources[0], tree, &mut vocabulary, syntax);
    let implied = literals_of_vocabulary(sources);
    vocabulary.undefined_literals.retain(|literal| !implied.contains(literal));

    tree.tokens = implicit.into_iter().chain(tokens).collect();
    tree.has_own_class = lexer_sources.iter().any(|source| source.file.has_lexer_class);
    tree.is_lexer_grammar = own.kind == GrammarKind::Lexer;
    vocabulary.all.extend(tree.tokens.iter().filter_map(AntlrToken::emits));
    let mut seen = FxHashSet::default();
    vocabulary.all.retain(|&token| seen.insert(token));
    let literal =
        |(value, &name): (&&str, &NameId)| Literal { name, kind: LiteralKind::String, text: with_escapes(value) };
    syntax.lexicon.literals = vocabulary.literals.iter().map(literal).collect();
    vocabulary
}

/// A combined grammar has tokens for the literals of its parser rules too.
pub fn literals_of_vocabulary(sources: &[Source]) -> FxHashSet<&str> {
    let rules = sources.iter().filter(|source| source.is_for_tokens).flat_map(|source| &source.file.rules);
    let elements = rules.filter(|rule| !rule.is_lexical()).flat_map(Rule::elements);
    elements
        .filter_map(|element| if let Kind::Literal(value) = &element.kind { Some(value.as_str()) } else { None })
        .collect()
}

fn declare(word: &Word, source: &Source, syntax: &mut Syntax) -> NameId {
    let name = syntax.names.intern(&word.text);
    if let Some(import) = &source.import {
        syntax.elsewhere.entry(name).or_insert(Location { file: import.file, span: word.span });
    }
    name
}

fn only_literal(rule: &Rule) -> Option<&str> {
    let [Alternative { elements, .. }] = &rule.body[..] else { return None };
    let [Element { kind: Kind::Literal(value), .. }] = &elements[..] else { return None };
    (!rule.is_fragment).then_some(value)
}

/// The tokens that ANTLR adds for the literals of parser rules. They come before all lexer rules.
fn implicit_tokens<'f>(
    rules: &[(&'f Rule, &Source)],
    own: &Source,
    tree: &AntlrTree,
    vocabulary: &mut Vocabulary<'f>,
    syntax: &mut Syntax,
) -> Vec<AntlrToken> {
    let elements: Vec<&Element> =
        rules.iter().filter(|(rule, _)| !rule.is_lexical()).flat_map(|(rule, _)| rule.elements()).collect();
    let used =
        elements.iter().filter_map(|element| if let Kind::Name(name) = &element.kind { Some(name) } else { None });
    let named = used.chain(rules.iter().map(|(rule, _)| &rule.head.text)).filter(|name| super::is_token_name(name));
    let mut taken: FxHashSet<NameId> =
        named.map(|name| syntax.names.intern(name)).chain(vocabulary.all.iter().copied()).collect();
    let has_fixed_lexer = own.file.kind == GrammarKind::Parser && own.file.vocabulary.is_some() && !tree.is_incomplete;
    let mut tokens = Vec::new();
    for element in elements {
        let Kind::Literal(value) = &element.kind else { continue };
        if vocabulary.literals.contains_key(value.as_str()) {
            continue;
        }
        // A literal is named by its text, and keeps its quotes where another terminal has that name.
        let mut spelling = with_escapes(value);
        while !taken.insert(syntax.names.intern(&spelling)) {
            spelling = format!("'{spelling}'");
        }
        let name = syntax.names.intern(&spelling);
        vocabulary.literals.insert(value, name);
        vocabulary.undefined_literals.extend(has_fixed_lexer.then_some(value.as_str()));
        let pattern = pattern_of(element, own.ignores_case, &mut syntax.names);
        tokens.push(AntlrToken { name, pattern, mode: None, commands: Vec::new() });
    }
    tokens
}

fn lexer_rule(
    rule: &Rule,
    name: NameId,
    ignores_case: bool,
    tree: &mut AntlrTree,
    syntax: &mut Syntax,
) -> Vec<AntlrToken> {
    let names = &mut syntax.names;
    let ways: Vec<Pattern> = rule.body.iter().map(|way| sequence(way, ignores_case, names)).collect();
    syntax.lexicon.patterns.insert(name, Pattern::Choice(ways.clone()));
    tree.with_code.extend((rule.has_action || rule.has_predicate).then_some(name));
    let mode = rule.mode.as_ref().and_then(|mode| mode_named(mode, names));
    let token = |(way, pattern): (&Alternative, Pattern)| {
        let commands = way.commands.iter().filter_map(|(command, argument)| lexer_command(command, argument, names));
        AntlrToken { name, pattern, mode, commands: commands.collect() }
    };
    if rule.is_fragment { Vec::new() } else { rule.body.iter().zip(ways).map(token).collect() }
}

fn mode_named(name: &str, names: &mut Names) -> Mode {
    (name != "DEFAULT_MODE" && name != "0").then(|| names.intern(name))
}

fn lexer_command(command: &Word, argument: &Word, names: &mut Names) -> Option<LexerCommand> {
    let argument = argument.text.as_str();
    // ANTLR takes `Channel` for `channel`.
    Some(match command.text.to_lowercase().as_str() {
        "skip" => LexerCommand::Skip,
        "channel" if !matches!(argument, "DEFAULT_TOKEN_CHANNEL" | "0") => LexerCommand::Skip,
        "more" => LexerCommand::More,
        "type" => LexerCommand::Type(names.intern(argument)),
        "mode" => LexerCommand::Mode(mode_named(argument, names)),
        "pushmode" => LexerCommand::PushMode(mode_named(argument, names)),
        "popmode" => LexerCommand::PopMode,
        _ => return None,
    })
}

fn sequence(way: &Alternative, ignores_case: bool, names: &mut Names) -> Pattern {
    Pattern::Sequence(way.elements.iter().map(|element| pattern_of(element, ignores_case, names)).collect())
}

fn pattern_of(element: &Element, ignores_case: bool, names: &mut Names) -> Pattern {
    let cased = |pattern: Pattern| if ignores_case { pattern.in_any_case() } else { pattern };
    match &element.kind {
        Kind::Name(name) if name == "EOF" => Pattern::end_of_input(),
        Kind::Name(name) => Pattern::Reference(names.intern(name)),
        Kind::Literal(value) => cased(Pattern::Text(value.clone())),
        Kind::Characters(set) => cased(set.clone()),
        Kind::Any => Pattern::any_character(),
        Kind::Not(inner) => pattern_of(inner, ignores_case, names).not(),
        Kind::Group(ways, _) => Pattern::Choice(ways.iter().map(|way| sequence(way, ignores_case, names)).collect()),
        Kind::Repeated { inner, repeat, is_lazy } => pattern_of(inner, ignores_case, names).repeated(*repeat, *is_lazy),
    }
}
