//! The labels of alternatives and of elements, and the variables of rules. Each becomes a name in the generated code.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::base::codes::DiagnosticCode::{InvalidDeclaration, MisplacedElement, NameClash};
use crate::base::prose::{Code, prose};
use crate::base::text::{Edit, Span};
use crate::syntax::Note;
use crate::syntax::formats::antlr::written::{Alternative, Element, Kind, Label, Rule, Word};
use crate::syntax::formats::antlr::{is_name_char, is_token_name};

/// The names that `[int depth, Map<A, B> seen = null, x : int]` declares.
pub fn variables(text: &str, brackets: Option<Span>) -> Vec<&str> {
    let Some(inside) = brackets.map(|span| &text[span.start() + 1..span.end() - 1]) else { return Vec::new() };
    let (mut depth, mut is_quoted) = (0_isize, false);
    let declarations = inside.split(|c| {
        is_quoted ^= c == '"';
        depth += isize::from(!is_quoted && "(<[{".contains(c)) - isize::from(!is_quoted && ")>]}".contains(c));
        c == ',' && depth <= 0 && !is_quoted
    });
    let name = |declaration: &'_ str| {
        let declared = declaration.split('=').next().unwrap_or_default();
        let before_type =
            declared.split_once(':').filter(|(_, behind)| !behind.starts_with(':')).map_or(declared, |(name, _)| name);
        let word = before_type.rsplit(|c| !is_name_char(c)).find(|word| !word.is_empty())?;
        Some(before_type.rfind(word)?..before_type.rfind(word)? + word.len())
    };
    declarations.filter_map(|declaration| Some(&declaration[name(declaration)?])).collect()
}

/// The rule that an element names, if it names one.
pub fn rule_of(element: &Element) -> Option<&str> {
    if let Kind::Name(name) = &element.kind
        && !is_token_name(name)
    {
        Some(name)
    } else {
        None
    }
}

pub fn labelled(way: &Alternative) -> Vec<(&Label, &Element)> {
    let mut all = Vec::new();
    way.elements
        .iter()
        .for_each(|element| element.walk(&mut |inner| all.extend(inner.label.as_deref().map(|label| (label, inner)))));
    all
}

fn with_first(name: &str, change: fn(&char) -> char) -> String {
    let mut letters = name.chars();
    letters.next().iter().map(change).chain(letters).collect()
}

impl<'a> Checker<'a> {
    pub(super) fn labels(&mut self) {
        let mut owners = FxHashMap::default();
        for rule in self.rules.clone().into_iter().filter(|rule| !rule.is_lexical()) {
            self.alternative_labels(rule, &mut owners);
            let variables = self.variables(rule);
            if !rule.labels.is_empty() {
                self.element_labels(rule, &variables);
            }
        }
    }

    fn alternative_labels(&mut self, rule: &'a Rule, owners: &mut FxHashMap<String, (&'a str, Span)>) {
        let name = rule.head.text.as_str();
        for Word { text: label, span } in rule.body.iter().filter_map(|way| way.label.as_ref()) {
            let small = with_first(label, char::to_ascii_lowercase);
            let (owner, first) = *owners.entry(small.clone()).or_insert((name, *span));
            if self.whole.rules.contains_key(small.as_str()) {
                self.say(
                    NameClash,
                    *span,
                    prose!("This label and the rule {} would get the same class.", Code(&small)),
                );
            } else if owner != name {
                self.notes.push(
                    Note::new(NameClash, *span, prose!("The rule {} has this label already.", Code(owner)))
                        .see_first(first),
                );
            }
        }
        let unlabelled = Vec::from_iter((1..).zip(&rule.body).filter(|(_, way)| way.label.is_none()));
        let (Some((_, first)), true) = (unlabelled.first(), unlabelled.len() < rule.body.len()) else { return };
        let place = |way: &Alternative| {
            let parts = way
                .elements
                .iter()
                .flat_map(|element| [Some(element.span), element.arguments])
                .flatten()
                .chain(way.actions.iter().copied());
            parts.reduce(Span::cover).unwrap_or(way.lead)
        };
        // Behind all that belongs to the alternative, which is before the next bar or the semicolon.
        let label = |&(number, _): &(usize, &Alternative)| {
            let end = rule.body.get(number).map(|next| next.lead).or(rule.terminator)?.start();
            let own_end = place(&rule.body[number - 1]).end();
            let is_bare = !self.text[own_end..end].trim_start().starts_with(['?', '<']);
            Some(Edit::insert(
                if is_bare { own_end } else { end },
                format!(" # {}{number}", with_first(name, char::to_ascii_uppercase)),
            ))
        };
        let edits = unlabelled.iter().map(label).collect::<Option<Vec<_>>>();
        let note = Note::new(
            InvalidDeclaration,
            place(first),
            prose!("Other alternatives of {} have a label, so this needs one too.", Code(name)),
        );
        self.notes.push(note.cures(edits.map(|edits| (prose!("Label the other alternatives"), edits))));
    }

    fn taken_by(&self, name: &str) -> Option<&'static str> {
        let is_rule = !is_token_name(name) && self.whole.rules.contains_key(name);
        is_rule.then_some("a rule").or(self.whole.used_tokens.contains(name).then_some("a token"))
    }

    fn variables(&mut self, rule: &Rule) -> FxHashSet<&'a str> {
        let mut earlier = FxHashSet::default();
        for brackets in rule.variables.into_iter().flatten() {
            let own = variables(self.text, Some(brackets));
            for name in &own {
                if let Some(other) =
                    self.taken_by(name).or(earlier.contains(name).then_some("another variable of this rule"))
                {
                    self.say(
                        NameClash,
                        brackets,
                        prose!("{} is {other}, so no variable can have that name.", Code(name)),
                    );
                }
            }
            earlier.extend(own);
        }
        earlier
    }

    fn element_labels(&mut self, rule: &Rule, variables: &FxHashSet<&str>) {
        let mut firsts = FxHashMap::default();
        for way in &rule.body {
            for (Label { name, is_list }, element) in labelled(way) {
                let written = Code(&name.text);
                // Each labelled alternative has a class, and so labels, of its own.
                let scope = way.label.as_ref().map(|label| label.text.as_str());
                let (kind, place) =
                    *firsts.entry((scope, &name.text)).or_insert(((*is_list, rule_of(element)), name.span));
                if let Some(other) = self
                    .taken_by(&name.text)
                    .or(variables.contains(name.text.as_str()).then_some("a variable of this rule"))
                {
                    self.say(NameClash, name.span, prose!("{written} is {other}, so no label can have that name."));
                } else if !is_one_token_or_rule(element) {
                    self.say(
                        MisplacedElement,
                        name.span,
                        prose!("A label can be on one symbol, or on a choice of single tokens."),
                    );
                } else if kind != (*is_list, rule_of(element)) && !is_rewritten(rule, way, name) {
                    self.notes.push(
                        Note::new(
                            NameClash,
                            name.span,
                            prose!("{written} labels something of another type in this rule."),
                        )
                        .see_first(place),
                    );
                }
            }
        }
    }
}

/// ANTLR drops the first element of a left-recursive alternative before it compares the labels.
fn is_rewritten(rule: &Rule, way: &Alternative, label: &Word) -> bool {
    way.elements.first().is_some_and(|first| rule_of(first) == Some(&rule.head.text) && label.span < first.span)
}

fn is_one_token_or_rule(element: &Element) -> bool {
    let Kind::Group(ways, _) = &element.kind else { return true };
    let is_token = |only: &Element| {
        only.label.is_none()
            && (matches!(only.kind, Kind::Literal(_)) || matches!(&only.kind, Kind::Name(name) if is_token_name(name)))
    };
    ways.len() > 1
        && ways.iter().all(|way| way.actions.is_empty() && matches!(&way.elements[..], [only] if is_token(only)))
}
