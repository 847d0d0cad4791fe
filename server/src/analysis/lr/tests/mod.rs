mod reference;

use std::collections::BTreeSet;
use std::sync::Arc;

use expect_test::expect;

use super::*;
use crate::base::budget::Budget;
use crate::base::index::Id;
use crate::base::limits;
use crate::grammar::TerminalId;
use crate::grammar::lr_form::Origins;
use crate::grammar::lr_form::expand;
use crate::snapshot::Snapshot;
use crate::testing::{grammars, language, scaled};

fn budget() -> Budget {
    Budget::new(limits::LR_STEPS)
}

fn table_of(snapshot: &Snapshot, method: LrMethod) -> Table {
    let (lr_form, _) = expand(&snapshot.syntax, snapshot.grammar(), &snapshot.lr_starts(), true);
    Table::build(Arc::new(lr_form), method, &mut budget()).unwrap()
}

/// The methods that leave no conflict.
fn classes(text: &str) -> String {
    let snapshot = Snapshot::from(text);
    let holding = LrMethod::ALL.into_iter().filter(|&method| table_of(&snapshot, method).clashes().is_empty());
    holding.map(LrMethod::name).collect::<Vec<_>>().join(" ")
}

/// Shift/reduce and reduce/reduce, under LALR.
fn counts(text: &str) -> (usize, usize) {
    let table = table_of(&Snapshot::from(text), LrMethod::Lalr);
    let with_shift = table.clashes().iter().filter(|clash| clash.rival.is_none()).count();
    (with_shift, table.clashes().len() - with_shift)
}

#[test]
fn every_method_gives_the_table_of_the_plain_reference() {
    let mut told_apart = [0; 3];
    for (_, snapshot) in grammars(scaled(500)) {
        let tables = LrMethod::ALL.map(|method| table_of(&snapshot, method));
        if tables[3].automaton.size() > 80 {
            continue;
        }
        for table in &tables {
            assert_eq!(
                reference::rows_of(table),
                reference::rows(&table.lr_form, table.method),
                "{:?} of {}",
                table.method,
                snapshot.text
            );
        }
        for (weaker, count) in told_apart.iter_mut().enumerate() {
            *count += usize::from(reference::rows_of(&tables[weaker]) != reference::rows_of(&tables[weaker + 1]));
        }
    }
    assert!(told_apart.iter().all(|&count| count > scaled(40)), "{told_apart:?}");
}

#[test]
fn the_textbook_grammars_fall_between_the_classes() {
    assert_eq!(classes("S -> ( S ) | x"), "lr0 slr lalr lr1");
    assert_eq!(classes("E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id"), "slr lalr lr1");
    assert_eq!(classes("S -> L = R | R\nL -> * R | id\nR -> L"), "lalr lr1");
    assert_eq!(classes("S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c"), "lr1");
    assert_eq!(classes("S -> a S a | a"), "");
}

#[test]
fn states_are_numbered_as_in_the_dragon_book() {
    let entries = |text: &str, method| {
        let snapshot = Snapshot::from(text);
        let (table, terminals) = (table_of(&snapshot, method), snapshot.grammar().terminals.len());
        let symbols = table.automaton.states().filter_map(|state| table.automaton.entry_symbol(&table.lr_form, state));
        let name = |symbol: crate::grammar::lr_form::LrSymbol| match table.lr_form.terminal(symbol) {
            Some(token) => snapshot.terminal_name(token),
            None => snapshot.rule_name(Id::new(symbol.index() - terminals)),
        };
        symbols.map(name).collect::<Vec<_>>().join(" ")
    };
    expect!["E T F ( id + * E T F )"]
        .assert_eq(&entries("E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id", LrMethod::Slr));
    expect!["S C c d C c d C C"].assert_eq(&entries("S -> C C\nC -> c C | d", LrMethod::Lr1));
}

#[test]
fn an_operator_of_ebnf_adds_no_conflict() {
    for body in
        ["'a'? 'b' | 'a' 'c'", "'a'* 'b' | 'a' 'a' 'c'", "'x' (',' 'x')* ','?", "('a' | 'b')+ 'c' | ('b' | 'a')+ 'd'"]
    {
        assert!(classes(&format!("s ::= {body}")).contains("slr"), "{body}");
    }
    assert_eq!(classes("s ::= 'a'? 'a'?"), "");
}

#[test]
fn many_options_in_a_row_expand_to_few_productions() {
    let options: String = (0..200).map(|number| format!(" 't{number}'?")).collect();
    let table = table_of(&Snapshot::from(format!("s ::= 'x'{options}").as_str()), LrMethod::Lalr);
    assert!(table.lr_form.productions.len() < 1_000 && table.clashes().is_empty());
}

#[test]
fn precedence_reaches_the_operators_in_a_group() {
    assert_eq!(counts("%left + -\n%left *\ne ::= e ('+' | '-' | '*') e | 'n'"), (0, 0));
    assert_eq!(counts("%left +\ne ::= e ('+' | '-') e | 'n'"), (3, 0));
}

#[test]
fn conflicts_are_counted_as_bison_counts_them() {
    assert_eq!(counts("%%\ns: s | 'a';"), (1, 0));
    assert_eq!(counts("%%\ns: a 'x' | b 'x' | 'y' 'x'; a: 'y'; b: 'y';"), (1, 1));
    assert_eq!(counts("%%\ns: 'a' | u; u: u u; v: v v | 'a';"), (0, 0));
    assert_eq!(counts("%left '+'\n%%\ne: e '+' '!' e | 'n';"), (1, 0));
    assert_eq!(counts("%left '+'\n%no-default-prec\n%%\ne: e '+' e | 'n';"), (1, 0));
    assert_eq!(counts("%%\ns: {a} 'x' 'y' | {a} 'x' 'z';"), (0, 1));
}

/// Runs the parser, which has no choice to make.
fn accepts(table: &Table, origins: &Origins, sentence: &[TerminalId]) -> bool {
    let mut parser = ShiftReduceParser::new(table, origins, StateId::default());
    loop {
        match parser.actions(sentence.get(parser.position).copied().unwrap_or(table.lr_form.end())).first() {
            None => return false,
            Some(Action::Accept) => return true,
            Some(&action) => parser.take(action),
        }
    }
}

#[test]
fn a_table_without_conflicts_accepts_the_language_of_the_grammar() {
    let mut checked = 0;
    for (_, snapshot) in grammars(600) {
        let table = table_of(&snapshot, LrMethod::Lr1);
        if !table.clashes().is_empty() {
            continue;
        }
        let tokens: Vec<TerminalId> =
            snapshot.grammar().all_terminals().filter(|&token| token != table.lr_form.end()).collect();
        let mut inputs = vec![Vec::new()];
        for next in 0.. {
            let Some(input) = inputs.get(next).filter(|input| input.len() < 4).cloned() else { break };
            inputs.extend(tokens.iter().map(|&token| [&input[..], &[token]].concat()));
        }
        let spelt = |input: &Vec<TerminalId>| input.iter().map(|&token| snapshot.terminal_name(token)).collect();
        let accepted: BTreeSet<String> =
            inputs.iter().filter(|input| accepts(&table, snapshot.origins(), input)).map(spelt).collect();
        assert_eq!(accepted, language(&snapshot, 4).into_keys().collect(), "{}", snapshot.text);
        checked += usize::from(!snapshot.syntax.groups.is_empty());
    }
    assert!(checked > 30, "{checked}");
}

#[test]
fn every_example_parses_and_its_blame_agrees_with_the_stronger_tables() {
    let (mut blames, mut ambiguous) = (BTreeSet::new(), 0);
    let merged = Snapshot::from("S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c");
    for snapshot in grammars(300).map(|(_, snapshot)| snapshot).chain([merged]) {
        let (table, canonical) = (Arc::new(table_of(&snapshot, LrMethod::Lr0)), table_of(&snapshot, LrMethod::Lr1));
        let investigator = Investigator::new(table.clone(), &mut budget()).unwrap();
        for &clash in table.clashes().iter().take(6) {
            let evidence = investigator.investigate(&[clash], &mut budget(), &mut Budget::new(5_000)).unwrap();
            let mut copies = canonical
                .automaton
                .states()
                .filter(|&state| canonical.automaton.kernel(state) == table.automaton.kernel(clash.state));
            let is_in_canonical = copies.any(|state| {
                let actions = canonical.actions(state, clash.token);
                std::iter::once(clash.production).chain(clash.rival).all(|way| actions.contains(&Action::Reduce(way)))
            });
            assert_eq!(evidence.blame == Blame::Grammar, is_in_canonical, "{}", snapshot.text);
            for way in &evidence.ways {
                assert!(snapshot.analysis.accepts(&way.sentence, &mut budget()).unwrap().is_ok(), "{}", snapshot.text);
                let next = way.sentence.get(way.read).copied().unwrap_or(table.lr_form.end());
                assert!(evidence.blame < Blame::Merging || next == clash.token, "{}", snapshot.text);
            }
            if evidence.is_ambiguous {
                assert_eq!(evidence.ways[0].sentence, evidence.ways[1].sentence);
                let parse = snapshot.analysis.parse(&evidence.ways[0].sentence, &mut budget());
                assert!(
                    matches!(parse, Ok(crate::analysis::Parse::Accepted { is_ambiguous: true, .. })),
                    "{}",
                    snapshot.text
                );
                ambiguous += 1;
            }
            blames.insert(evidence.blame);
        }
    }
    assert!(blames.len() == 4 && ambiguous > 200, "{blames:?} {ambiguous}");
}
