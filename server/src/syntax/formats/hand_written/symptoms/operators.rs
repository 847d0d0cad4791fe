//! Which marks are EBNF's operators, and which are terminals.

use super::{Case, HINT, LIKELY, PLAIN, Sighting, each};
use crate::base::text::Span;
use crate::syntax::DirectiveKind::{self, Braces};
use crate::syntax::formats::hand_written::propose;
use crate::syntax::formats::hand_written::signs::Sign;
use crate::syntax::{Format, Group, Repeat, Traits};

const OPERATOR_MARKS: [&str; 9] = ["(", ")", "[", "]", "{", "}", "+", "*", "?"];

/// The notation of this reading, with the marks that it has as terminals.
pub fn as_read(case: &Case) -> Traits {
    let literal = OPERATOR_MARKS.into_iter().filter(|mark| case.format() == Format::Ebnf && case.is_declared(mark));
    propose::format(case.format()).and(DirectiveKind::Token, literal)
}

fn sighting(case: &Case, weight: u32, span: Span) -> Sighting {
    Sighting::new(weight, span, as_read(case))
}

fn bnf() -> Traits {
    propose::format(Format::Bnf)
}

fn ebnf(case: &Case) -> Traits {
    propose::ebnf(case.signs, case.traits)
}

/// This reading, with the marks changed from operators to terminals or back.
fn toggled(case: &Case, marks: [&str; 2]) -> Traits {
    let marks = Traits::of(DirectiveKind::Token, marks);
    if as_read(case).includes(&marks) { as_read(case).without(&marks) } else { as_read(case).with(&marks) }
}

fn is_ebnf(case: &Case) -> bool {
    case.format() == Format::Ebnf
}

/// `x*`, `( a | b )` or `{ , x }` in a reading that has no operators.
pub fn operator_as_terminal(case: &Case) -> Option<Sighting> {
    let span = case.signs.first(&Sign::OPERATORS)?;
    if case.format() != Format::Bnf {
        return None;
    }
    Some(sighting(case, each(12, case.signs.operator_rules()), span).or(ebnf(case)))
}

/// Whether the file has no way to leave something out or to repeat it, unless its brackets are operators.
fn needs_brackets(case: &Case) -> bool {
    let recurs = |rule| case.alternatives(rule).iter().any(|way| case.recurs(rule, way));
    !case.writes_empty() && case.blanks().next().is_none() && !case.rules().any(recurs)
}

/// Square or curly brackets are the only punctuation, or the only way to repeat.
pub fn brackets_as_terminals(case: &Case) -> Option<Sighting> {
    let (signs, brackets) = (case.signs, [Sign::Square, Sign::Curly]);
    let span = signs.first(&brackets)?;
    if case.format() != Format::Bnf || signs.has(Sign::NestingBrackets) {
        return None;
    }
    let is_suspect = signs.bare_rules(case.traits) == 0 || signs.has(Sign::QuotedPunctuation) || needs_brackets(case);
    (is_suspect && signs.count(&[Sign::Unbalanced]) <= signs.count(&brackets))
        .then(|| sighting(case, HINT - 2, span).or(ebnf(case)))
}

/// Brackets that nothing shows to be operators, in a file that leaves other terminals bare.
pub fn brackets_as_operators(case: &Case) -> Option<Sighting> {
    let signs = case.signs;
    if !is_ebnf(case) || (signs.has(Sign::Quoted) && case.quotes_punctuation()) {
        return None;
    }
    let kinds = [(Sign::Curly, Sign::CurlyOperator, ["{", "}"]), (Sign::Square, Sign::SquareOperator, ["[", "]"])];
    let unproven = kinds
        .into_iter()
        .filter(|&(plain, proof, marks)| signs.has(plain) && !signs.has(proof) && !case.is_declared(marks[0]));
    let unproven: Vec<_> = unproven.collect();
    let (plain, _, marks) = *unproven.first()?;
    let has_bare_marks = signs.bare_rules(case.traits) > 0;
    let is_habit =
        signs.has_any(&[Sign::SquareOperator, Sign::CurlyOperator]) || propose::is_like_wirth(case.source, case.traits);
    let weight = if signs.has(Sign::NestingBrackets) || (marks[0] == "{" && signs.has(Sign::DoubleLoop)) {
        PLAIN
    } else if is_habit || needs_brackets(case) {
        u32::from(has_bare_marks)
    } else if has_bare_marks || (signs.operator_rules() == 0 && signs.has_any(&[Sign::Empty, Sign::IdleParentheses])) {
        HINT + 2
    } else {
        return None;
    };
    let sighting = sighting(case, weight, signs.first(&[plain])?).or(bnf());
    Some(unproven.into_iter().fold(sighting, |sighting, (.., marks)| sighting.or(toggled(case, marks))))
}

/// `int* p` among bare terminals is likelier a pointer than the file's one loop.
pub fn lone_postfix(case: &Case) -> Option<Sighting> {
    let (signs, bare) = (case.signs, case.signs.bare_rules(case.traits));
    let span = signs.first(&[Sign::Postfix])?;
    if !is_ebnf(case) || case.quotes_punctuation() {
        return None;
    }
    let is_few = signs.operator_rules() < 3 && signs.operator_rules() == signs.count(&[Sign::Postfix]);
    is_few.then(|| sighting(case, each(5, bare.min(6)), span).or(bnf()))
}

/// `a + b` was read as a loop over `a`.
pub fn infix_as_operator(case: &Case) -> Option<Sighting> {
    let infixes = [(Sign::Infix, ["+", "*"]), (Sign::InfixQuestion, ["?", "?"])];
    let (sign, marks) = infixes
        .into_iter()
        .find(|&(sign, marks)| case.signs.has(sign) && !marks.iter().any(|mark| case.is_declared(mark)))?;
    let weight = if case.quotes_punctuation() { 1 } else { each(PLAIN, case.signs.count(&[sign])) };
    let span = case.signs.first(&[sign])?;
    if !is_ebnf(case) {
        return None;
    }
    Some(sighting(case, weight, span).or(toggled(case, marks)).or(bnf()))
}

/// Parentheses that group nothing, as in `( expr )`, are there to be terminals, unless the file quotes those.
pub fn idle_parentheses(case: &Case) -> Option<Sighting> {
    let signs = case.signs;
    let span = signs.first(&[Sign::ParenthesisedRule, Sign::IdleParentheses])?;
    if !is_ebnf(case) || case.is_declared("(") {
        return None;
    }
    let is_quoted = || case.syntax.names.find("(").is_some_and(|name| case.usage(name).quoted > 0);
    let is_plain = signs.has(Sign::ParenthesisedRule) || !case.quotes_punctuation();
    (is_plain && !is_quoted()).then(|| sighting(case, HINT, span).or(toggled(case, ["(", ")"])).or(bnf()))
}

/// Some of EBNF's marks were taken for terminals, and others not.
pub fn operators_among_terminals(case: &Case) -> Option<Sighting> {
    let kinds = [
        (Sign::IdleParentheses, ["(", ")"]),
        (Sign::Curly, ["{", "}"]),
        (Sign::Square, ["[", "]"]),
        (Sign::Infix, ["+", "*"]),
    ];
    let literal =
        kinds.into_iter().filter(|&(sign, marks)| is_ebnf(case) && case.signs.has(sign) && case.is_declared(marks[0]));
    let span = case.signs.first(&[literal.clone().next()?.0])?;
    Some(literal.fold(sighting(case, 2, span), |sighting, (_, marks)| sighting.or(toggled(case, marks))).or(bnf()))
}

/// Where `{ x }*` or `{ x }...` is how a file repeats, as in the SQL standard, `{ x }` alone does not repeat.
pub fn two_kinds_of_braces(case: &Case) -> Option<Sighting> {
    if !is_ebnf(case) || !case.signs.has(Sign::SuffixedCurly) || case.traits.is_set(Braces) {
        return None;
    }
    let is_bare_loop = |group: &&Group| group.repeat == Repeat::Star && case.text(group.closer) == "}";
    let closer = case.syntax.groups.iter().find(is_bare_loop)?.closer;
    Some(Sighting::new(LIKELY, closer, Traits::one(Braces, "loop")).or(Traits::one(Braces, "group")))
}

/// `open -> (` and `close -> )` name their brackets, and are not half typed.
pub fn brackets_alone(case: &Case) -> Option<Sighting> {
    let broken =
        || case.all_marks().filter(|mark| case.syntax.definitions[mark.rule].is_broken).filter(|mark| mark.is_alone());
    let alone = |bracket: &str| broken().map(|mark| mark.token().span).find(|&span| case.text(span) == bracket);
    let pairs: Vec<[&str; 2]> = [["(", ")"], ["[", "]"], ["{", "}"]]
        .into_iter()
        .filter(|pair| is_ebnf(case) && pair.iter().all(|bracket| alone(bracket).is_some()))
        .collect();
    let sighting = sighting(case, PLAIN, alone(pairs.first()?[0])?);
    Some(sighting.or(as_read(case).and(DirectiveKind::Token, pairs.concat())))
}

/// One broken rule is being typed, and must not change how the others are read. Several may be misread.
pub fn broken_rules(case: &Case) -> Option<Sighting> {
    let mut broken = case.syntax.definitions.iter().filter(|rule| rule.is_broken);
    let (first, others) = (broken.next()?.head, broken.count());
    let sighting = sighting(case, each(12, others), first);
    Some(if is_ebnf(case) && !case.quotes_punctuation() { sighting.or(bnf()) } else { sighting })
}
