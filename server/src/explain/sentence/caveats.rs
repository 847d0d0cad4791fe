//! What the user must know of how a real text was read: what stood in for a token, and what we could not run.

use rustc_hash::FxHashSet;

use super::{Failure, Trial};
use crate::base::prose::{Code, Prose, list, prose};
use crate::grammar::{Symbol, TerminalId};
use crate::real_text::{Caveats, Gap};
use crate::snapshot::Snapshot;
use crate::syntax::{DirectiveKind, Format, NameId};

pub fn add(snapshot: &Snapshot, input: &str, caveats: &Caveats, too_deep: Option<NameId>, trial: &mut Trial) {
    trial.notes.extend(stand_ins(snapshot, input, caveats, trial));
    let mut doubts = gaps(snapshot, caveats, trial);
    if caveats.skips_too_much {
        doubts.push(prose!(
            "The parts of a sequence under {} were skipped one by one. A rule for it would be exact.",
            Code("@skip")
        ));
    }
    doubts.extend(antlr_code(snapshot, trial.result.is_ok()));
    doubts.extend(too_deep.map(|name| {
        prose!("{} nests deeper here than grammar-lsp can follow.", Code(snapshot.syntax.names.get(name)))
    }));
    trial.is_certain &= doubts.is_empty();
    trial.notes.extend(doubts);
    if let Err(failure) = &trial.result {
        trial.notes.extend(likely_cause(snapshot, input, failure));
    }
}

/// For a rejection that is right, but may come of how the question was put.
fn likely_cause(snapshot: &Snapshot, input: &str, failure: &Failure) -> Option<Prose> {
    let (grammar, syntax) = (snapshot.grammar(), &snapshot.syntax);
    let could_end = failure.expected.contains(&grammar.end());
    let starts = || list(grammar.starts.iter().map(|&start| snapshot.rule_name(start)), "or");
    let is_start_assumed =
        snapshot.options.starts.is_empty() && syntax.arguments(DirectiveKind::Start).next().is_none();
    if could_end && matches!(&input[failure.span.start()..], "\n" | "\r\n") {
        Some(prose!("Without the line break at its end, the text is a sentence."))
    } else if input[failure.span.start()..].starts_with('\n')
        && snapshot.pieces_of("%x0D").iter().any(|piece| failure.expected.contains(piece))
    {
        Some(prose!(
            "The grammar wants CRLF here, and the text has LF alone. {} can read a file with CRLF.",
            Code("parse --file")
        ))
    } else if let Some(hidden) = failure.expected.iter().find(|&&token| never_reaches_parser(snapshot, token)) {
        Some(prose!("The lexer skips or hides {}, so the parser never sees it.", Code(snapshot.terminal_name(*hidden))))
    } else if could_end
        && syntax.format() == Format::Antlr
        && !grammar
            .starts
            .iter()
            .any(|&start| grammar.symbols_of(start).any(|symbol| symbol == Symbol::Terminal(grammar.end())))
    {
        Some(prose!("{} has no {}, so ANTLR may stop here and leave the rest unread.", starts(), Code("EOF")))
    } else {
        let has_others = syntax.profile().has_many_entries && snapshot.analysis.reachable.contains(&false);
        (has_others && is_start_assumed).then(|| {
            prose!("The parse started from {}. {} or {} names another rule.", starts(), Code("%start"), Code("--start"))
        })
    }
}

/// An ANTLR token that has a rule, though no rule hands it to the parser.
fn never_reaches_parser(snapshot: &Snapshot, token: TerminalId) -> bool {
    let rules = &snapshot.syntax.lexicon.antlr.tokens;
    let is_it = |name: NameId| snapshot.grammar().terminal_named(name) == Some(token);
    rules.iter().any(|rule| is_it(rule.name) && rule.emits().is_none())
        && !rules.iter().any(|rule| rule.emits().is_some_and(is_it))
}

fn names(snapshot: &Snapshot, names: &[NameId], conjunction: &str) -> Prose {
    list(names.iter().map(|&name| snapshot.syntax.names.get(name)), conjunction)
}

/// Those that the text has, and those within the patterns of others.
fn stand_ins(snapshot: &Snapshot, input: &str, caveats: &Caveats, trial: &Trial) -> Option<Prose> {
    const MOST_SHOWN: usize = 8;
    let grammar = snapshot.grammar();
    let tokens = trial.tokens.iter().zip(&trial.spans).filter(|_| !caveats.stand_ins.is_empty());
    let read: FxHashSet<_> = tokens
        .filter(|&(&token, span)| snapshot.terminal_name(token) != span.of(input))
        .map(|(&token, _)| token)
        .collect();
    let is_used = |name: NameId| grammar.terminal_named(name).is_none_or(|terminal| read.contains(&terminal));
    let used: Vec<_> = caveats.stand_ins.iter().filter(|(name, _)| is_used(*name)).collect();
    let said = used
        .iter()
        .take(MOST_SHOWN)
        .map(|(name, example)| prose!("{} as in {}", Code(snapshot.syntax.names.get(*name)), Code(example)));
    let more = if used.len() > MOST_SHOWN { format!(", and {} more", used.len() - MOST_SHOWN) } else { String::new() };
    let said = said.reduce(|so_far, next| prose!("{so_far}, {next}"))?;
    Some(prose!("The usual spellings stand in for tokens that the file does not define: {said}{more}."))
}

/// A token that no text can be is the reason for a rejection where it is expected, and that goes into the message.
fn gaps(snapshot: &Snapshot, caveats: &Caveats, trial: &mut Trial) -> Vec<Prose> {
    let (grammar, format) = (snapshot.grammar(), snapshot.syntax.format());
    let expected = trial.result.as_ref().err().map_or(&[][..], |failure| &failure.expected);
    let is_expected =
        |name: NameId| grammar.terminal_named(name).is_some_and(|terminal| expected.binary_search(&terminal).is_ok());
    let of_kind = |kind: Gap, here: bool| -> Vec<NameId> {
        caveats
            .gaps
            .iter()
            .filter(|(name, gap)| *gap == kind && is_expected(*name) == here)
            .map(|&(name, _)| name)
            .collect()
    };
    let (here, elsewhere, of_dialect) =
        (of_kind(Gap::External, true), of_kind(Gap::External, false), of_kind(Gap::Dialect, true));

    let unreadable = caveats
        .gaps
        .iter()
        .filter_map(|(name, gap)| if let Gap::Unreadable(why) = gap { Some((*name, why)) } else { None });
    // Even an acceptance is in doubt, since such a token might have been the longest match somewhere.
    let say = |(name, why): (NameId, &String)| {
        prose!(
            "No text is read as {}, since its pattern cannot be used: {}.",
            Code(snapshot.syntax.names.get(name)),
            why.replace(char::is_control, " ")
        )
    };
    let mut doubts: Vec<Prose> = unreadable.take(3).map(say).collect();
    // Lezer runs such code before its own tokens, so it may have had a say earlier in the text.
    if format == Format::Lezer && here.is_empty() && !elsewhere.is_empty() {
        doubts.push(prose!(
            "Only outside code can match {}, and that code was not run.",
            names(snapshot, &elsewhere, "and")
        ));
    }
    if !of_dialect.is_empty() {
        trial.notes.push(prose!(
            "No dialect is switched on. With one, {} could stand there.",
            names(snapshot, &of_dialect, "or")
        ));
    }
    if let Some(failure) = trial.result.as_mut().err().filter(|_| !here.is_empty()) {
        let tokens = names(snapshot, &here, "or");
        let reason = if snapshot.syntax.profile().leaves_tokens_to_code {
            prose!("Only outside code can match {tokens}, which may stand here.")
        } else {
            prose!("The file does not say what text {tokens} is, which may stand here.")
        };
        failure.message = prose!("{} {reason}", failure.message);
        trial.is_certain = false;
    }
    doubts
}

fn antlr_code(snapshot: &Snapshot, is_accepted: bool) -> Vec<Prose> {
    let antlr = &snapshot.syntax.lexicon.antlr;
    let mut doubts = Vec::new();
    if antlr.is_incomplete {
        doubts.push(prose!(
            "A grammar that this one names is not in its folder or cannot be read, so tokens are missing."
        ));
    }
    if !antlr.with_code.is_empty() {
        let rules = names(snapshot, &antlr.with_code, "and");
        doubts.push(prose!("The lexer's actions were not run and its predicates were taken to hold, in {rules}. ANTLR may find other tokens or modes."));
    } else if antlr.has_own_class {
        doubts.push(prose!("The lexer has code of its own, which was not run. ANTLR may find other tokens."));
    }
    // A predicate in the parser can only take ways away.
    if is_accepted && !antlr.with_predicate.is_empty() {
        doubts.push(prose!(
            "The predicates in {} were taken to hold. ANTLR may reject the text.",
            names(snapshot, &antlr.with_predicate, "and")
        ));
    }
    doubts
}
