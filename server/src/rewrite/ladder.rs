//! Turns `E -> E + E | E * E | - E | ( E ) | id` into the textbook's ladder, with one rule for each level of precedence.
//!
//! Such a rule derives operands, each with any prefix and postfix operators, and a binary operator between each two.
//! The ladder derives the same, whatever the order of its binary levels. Unary operators must bind tightest, though:
//! with a loose `not`, the sentence `a + not b` would be lost.

use super::draft::{Draft, Role, check_rewritable, written_ways};
use super::expression::{Term, Way};
use super::precedence::{self, Level, Precedence, Source};
use super::{Refusal, restructure};
use crate::base::prose::{Code, Prose, prose};
use crate::grammar::{RuleId, Symbol};
use crate::snapshot::Snapshot;

/// The ways of the rule by kind, each without the operands at its ends.
#[derive(Default)]
struct RuleOperators {
    binary: Vec<Vec<Term>>,
    prefix: Vec<Vec<Term>>,
    postfix: Vec<Vec<Term>>,
    atoms: Vec<Way>,
}

/// `None` unless the rule has itself on both sides of an operator, and no left recursion but its operators.
fn operators(snapshot: &Snapshot, rule: RuleId) -> Option<RuleOperators> {
    const MOST_WAYS: usize = 200;
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let is_alone = analysis.left_recursive[rule] && analysis.left_corners.members_with(rule).len() == 1;
    if !is_alone
        || analysis.nullable[rule]
        || grammar.productions_of(rule).len() > MOST_WAYS
        || check_rewritable(snapshot, rule).is_err()
    {
        return None;
    }
    let is_own = |term: &Term| term.as_rule() == Some(rule);
    let mut operators = RuleOperators::default();
    for (way, production) in written_ways(snapshot, rule).into_iter().zip(grammar.productions_of(rule)) {
        match &way.terms[..] {
            [first, middle @ .., last] if is_own(first) && is_own(last) => operators.binary.push(middle.into()),
            [first, rest @ ..] if is_own(first) && !analysis.can_be_empty(grammar.slots(production).skip(1)) => {
                operators.postfix.push(rest.into())
            }
            _ if analysis.is_left_recursive(production) => return None,
            [lead @ .., last] if is_own(last) => operators.prefix.push(lead.into()),
            _ => operators.atoms.push(way),
        }
    }
    let is_two_sided = !operators.binary.is_empty() || (!operators.prefix.is_empty() && !operators.postfix.is_empty());
    (is_two_sided && !operators.atoms.is_empty()).then_some(operators)
}

fn precedence_of(snapshot: &Snapshot, operators: &RuleOperators) -> Precedence {
    precedence::of(snapshot, &operators.binary.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

/// Where the levels of the rule's ladder would come from, if it can have one.
pub fn ladder_source(snapshot: &Snapshot, rule: RuleId) -> Option<Source> {
    operators(snapshot, rule).map(|operators| precedence_of(snapshot, &operators).source)
}

/// The rules such as `Sum` in `E -> Sum | id` and `Sum -> E + E`: each holds operators of the one rule that uses it,
/// as a whole alternative.
pub fn operator_rules(snapshot: &Snapshot) -> Vec<RuleId> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    let holds_operators = |&rule: &RuleId| {
        let [slot] = *grammar.uses(rule) else { return false };
        let (user, is_alternative) = (grammar.rule_at(slot), grammar.body(grammar.production_at(slot)).len() == 1);
        let has_user_at_an_end = |way| {
            [<[Symbol]>::first, <[Symbol]>::last].iter().any(|end| end(grammar.body(way)) == Some(&Symbol::Rule(user)))
        };
        is_alternative
            && user != rule
            && analysis.left_recursive[user]
            && !grammar.starts.contains(&rule)
            && grammar.productions_of(rule).any(has_user_at_an_end)
    };
    grammar.written_rules().filter(holds_operators).collect()
}

/// Moves such a rule's operators to where a ladder can be made of them.
pub fn gather(draft: &mut Draft, rule: RuleId) -> Result<Prose, Refusal> {
    restructure::inline(draft, rule)?;
    Ok(prose!("wrote out the operators of {}", Code(draft.snapshot.rule_name(rule))))
}

/// Says what it did.
pub fn build(draft: &mut Draft, rule: RuleId) -> Result<Prose, Refusal> {
    let snapshot = draft.snapshot;
    let name = Code(snapshot.rule_name(rule));
    let operators = operators(snapshot, rule)
        .ok_or_else(|| Refusal::Impossible(prose!("{name} has no operator with {name} on both sides.")))?;
    let Precedence { levels, source, mut caveats } = precedence_of(snapshot, &operators);
    let RuleOperators { binary, prefix, postfix, atoms } = operators;
    let mut rungs: Vec<Rung> = levels.iter().map(Rung::Binary).collect();
    // By custom `- a ^ b` is `- ( a ^ b )`, so the prefix operators go above that level.
    let has_tight_power =
        levels.len() > 1 && levels.last().is_some_and(|level| level.name == Some("power") && level.groups_right);
    let prefix_at = rungs.len() - usize::from(has_tight_power);
    rungs.splice(prefix_at..prefix_at, (!prefix.is_empty()).then_some(Rung::Prefix));
    rungs.extend((!postfix.is_empty()).then_some(Rung::Postfix));
    // The atoms share the last rule if that is a unary one, and a single symbol needs no rule.
    let is_one_symbol = matches!(&atoms[..], [only] if only.terms.len() == 1);
    rungs.extend((matches!(rungs.last(), Some(Rung::Binary(_))) && !is_one_symbol).then_some(Rung::Atoms));

    let mut rules = vec![rule];
    for rung in &rungs[1..] {
        rules.push(draft.add(rule, Role::Level(rung.name(has_tight_power)), false));
    }
    for (index, (rung, &own)) in rungs.iter().zip(&rules).enumerate() {
        let tighter = rules.get(index + 1).map_or(atoms.clone(), |&next| vec![Way::single(Term::rule(next))]);
        let (this, operand) = (&[Term::rule(own)], &tighter[0].terms);
        let mut ways: Vec<Way> = match rung {
            Rung::Binary(level) => {
                // The exponent may have a sign, as in `a ^ - b`.
                let signed = rungs[..index].iter().position(|rung| matches!(rung, Rung::Prefix));
                let right = &[Term::rule(signed.map_or(own, |prefix_rung| rules[prefix_rung]))];
                let (left, right): (&[Term], &[Term]) =
                    if level.groups_right { (operand, right) } else { (this, operand) };
                level.operators.iter().map(|&operator| Way::of(&[left, &binary[operator], right])).collect()
            }
            Rung::Prefix => prefix.iter().map(|lead| Way::of(&[lead, this])).collect(),
            Rung::Postfix => postfix.iter().map(|rest| Way::of(&[this, rest])).collect(),
            Rung::Atoms => Vec::new(),
        };
        ways.extend(tighter);
        draft.set(own, ways)?;
    }

    if !levels.is_empty() && prefix.len() + postfix.len() > 0 {
        caveats.push(prose!(
            "unary operators bind tighter{}",
            if has_tight_power && !prefix.is_empty() { ", but for the power" } else { "" }
        ));
    }
    let order = if levels.len() > 1 { format!(", with its levels {}", source.words()) } else { String::new() };
    Ok(caveats
        .iter()
        .fold(prose!("made a precedence ladder of {name}{order}"), |said, caveat| prose!("{said}; {caveat}")))
}

/// One rule of the ladder.
enum Rung<'l> {
    Binary(&'l Level),
    Prefix,
    Postfix,
    Atoms,
}

impl Rung<'_> {
    fn name(&self, has_power: bool) -> Option<&'static str> {
        match self {
            Self::Binary(level) => level.name,
            Self::Prefix => Some("factor"),
            Self::Postfix => Some("postfix"),
            Self::Atoms => Some(if has_power { "primary" } else { "factor" }),
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::base::index::Id;
    use crate::grammar::RuleId;
    use crate::rewrite::{Rewrite, rewrite};
    use crate::snapshot::Snapshot;
    use crate::testing::language;

    /// The grammar, and then what was said of its levels.
    fn ladder(text: &str, form: fn(RuleId) -> Rewrite, expected: Expect) {
        let snapshot = Snapshot::from(text);
        let result = rewrite(&snapshot, form(RuleId::new(0))).unwrap();
        expected.assert_eq(&format!("{}{}\n", result.snapshot().text, result.done[0].plain()));
    }

    const TEXTBOOK: &str = "E -> E * E | E + E | - E | ( E ) | id\n";

    #[test]
    fn the_usual_operators_get_their_usual_levels() {
        ladder(
            TEXTBOOK,
            Rewrite::Ladder,
            expect![[r#"
            E -> E + T | T
            T -> T * F | F
            F -> - F | ( E ) | id
            made a precedence ladder of `E`, with its levels as is customary; unary operators bind tighter
        "#]],
        );
        ladder(
            TEXTBOOK,
            Rewrite::Ll1Ladder,
            expect![[r#"
            E -> T E'
            E' -> + T E' | ε
            T -> F T'
            T' -> * F T' | ε
            F -> - F | ( E ) | id
            made a precedence ladder of `E`, with its levels as is customary; unary operators bind tighter
        "#]],
        );
    }

    #[test]
    fn declared_levels_come_before_custom() {
        ladder(
            "%right *\n%nonassoc + -\nE -> E + E | E - E | E * E | E @ E | id\n",
            Rewrite::Ll1Ladder,
            expect![[r#"
            %right *
            %nonassoc + -
            E -> T E'
            E' -> * E | ε
            T -> F T'
            T' -> + F T' | - F T' | ε
            F -> id F'
            F' -> @ id F' | ε
            made a precedence ladder of `E`, with its levels as declared; with no such line, `@` will bind tighter, in the order written; `%nonassoc` is taken as `%left`, since it would change the language
        "#]],
        );
        ladder(
            "%left '*'\n%left '+'\n%%\ne: e '+' e | e '*' e | N ;\n",
            Rewrite::Ladder,
            expect![[r#"
                %left '*'
                %left '+'
                %%
                e: e '*' t | t ;
                t: t '+' N | N ;
                made a precedence ladder of `e`, with its levels as declared
            "#]],
        );
    }

    #[test]
    fn other_operators_go_in_the_order_written() {
        ladder(
            "Tune -> Tune then Tune | Tune with Tune | note\n",
            Rewrite::Ladder,
            expect![[r#"
            Tune -> Tune then Tune2 | Tune2
            Tune2 -> Tune2 with note | note
            made a precedence ladder of `Tune`, with its levels in the order written
        "#]],
        );
    }

    #[test]
    fn a_sign_binds_looser_than_a_power() {
        ladder(
            "e ::= e \"+\" e | e \"^\" e | \"-\" e | \"(\" e \")\" | N\n",
            Rewrite::Ll1Ladder,
            expect![[r#"
                e ::= t ("+" t)*
                t ::= "-" t | f
                f ::= p ("^" t)?
                p ::= "(" e ")" | N
                made a precedence ladder of `e`, with its levels as is customary; unary operators bind tighter, but for the power
            "#]],
        );
    }

    #[test]
    fn any_mixture_of_operators_keeps_its_language_and_becomes_ll1() {
        let operators =
            ["E + E", "E * E", "E ^ E", "E = E", "E ? E : E", "E p E", "n E", "m E", "E q", "E [ E ]", "( E )"];
        for seed in 0..60 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut ways = random.choose_multiple(operators, 4);
            ways.extend(["E < E", "x"]);
            random.shuffle(&mut ways);
            let text = format!("%notation bnf\nE -> {}\n", ways.join(" | "));
            let snapshot = Snapshot::from(text.as_str());
            let result = rewrite(&snapshot, Rewrite::Ll1Ladder(RuleId::new(0))).unwrap();
            let new = result.snapshot();
            assert!(
                new.analysis.is_ll1() && language(new, 5).keys().eq(language(&snapshot, 5).keys()),
                "{text}gave\n{}",
                new.text
            );
        }
    }
}
