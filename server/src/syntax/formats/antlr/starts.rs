//! An ANTLR file does not say where a parse starts. Its authors mean the rules that end in `EOF` and that no other uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rule;
use super::imports::Source;
use crate::base::text::Span;
use crate::syntax::{DirectiveKind, Mention, Syntax};

/// Where no rule has `EOF`, or the first rule leads to more than those do, the rule that leads to the most is taken.
pub fn assume(rules: &[(&Rule, &Source)], syntax: &mut Syntax) {
    const MOST_TRIED: usize = 30;
    let rules = rules.iter().filter(|(rule, _)| !rule.is_lexical());
    let uses: FxHashMap<&str, Vec<&str>> = rules
        .clone()
        .map(|(rule, _)| (rule.head.text.as_str(), rule.names().map(|(name, _)| name).collect()))
        .collect();
    let has_own = rules.clone().any(|(_, source)| source.import.is_none());
    let heads: Vec<&str> = rules
        .filter(|(_, source)| source.import.is_none() || !has_own)
        .map(|(rule, _)| rule.head.text.as_str())
        .collect();
    let Some(&first) = heads.first() else {
        return;
    };
    if syntax.arguments(DirectiveKind::Start).next().is_some() {
        return;
    }

    let used: FxHashSet<&str> =
        uses.iter().flat_map(|(&user, used)| used.iter().copied().filter(move |&name| name != user)).collect();
    let unused = || heads.iter().copied().filter(|name| !used.contains(name));
    let mut starts: Vec<&str> = unused().filter(|name| uses[name].contains(&"EOF")).collect();
    if starts.is_empty() {
        let candidates: Vec<&str> = std::iter::once(first).chain(unused().take(MOST_TRIED)).collect();
        starts.extend(candidates.into_iter().rev().max_by_key(|&name| reach(&uses, &[name])));
    } else if reach(&uses, &[first]) > reach(&uses, &starts) {
        starts.insert(0, first);
    }
    if starts != [first] {
        for start in starts {
            syntax.conventions.assumed.insert(DirectiveKind::Start, start);
            syntax.starts.push(Mention { name: syntax.names.intern(start), span: Span::default() });
        }
    }
}

/// How many rules these lead to.
fn reach(uses: &FxHashMap<&str, Vec<&str>>, starts: &[&str]) -> usize {
    let (mut reached, mut pending) = (FxHashSet::default(), starts.to_vec());
    while let Some(name) = pending.pop() {
        if let Some(used) = uses.get(name)
            && reached.insert(name)
        {
            pending.extend(used);
        }
    }
    reached.len()
}
