//! Marks the rules that are made of characters, and so define terminals.

use crate::base::index::{Id, Lists};
use crate::base::limits;
use crate::syntax::{Form, ItemKind, NameId, NoteKind, Syntax};

pub fn mark(syntax: &mut Syntax, terminals_from: usize, has_patterns: bool) {
    let has_section = syntax.definitions.last().is_some_and(|last| last.head.start() > terminals_from);
    // `walk` recurses, and a file that nests too deep is refused anyway.
    if !(has_patterns || has_section) || syntax.groups.iter().any(|group| group.depth > limits::NESTING) {
        return;
    }
    let is_lexical = lexical_names(syntax, terminals_from);
    // A file of patterns alone is still a grammar, of its first rule.
    let is_all_lexical = syntax.definitions.iter().all(|definition| is_lexical[definition.name]);
    let kept = syntax.definitions.first().map(|first| first.name).filter(|_| is_all_lexical);
    for definition in &mut syntax.definitions {
        definition.is_lexical = is_lexical[definition.name] && Some(definition.name) != kept;
        definition.is_broken &= !definition.is_lexical;
    }
    // Patterns follow no one syntax, so what we cannot read in them is no error.
    let mut notes = std::mem::take(&mut syntax.notes);
    notes.retain(|note| {
        note.kind == NoteKind::Guess || !syntax.definition_at(note.span.start()).is_some_and(|rule| rule.is_lexical)
    });
    syntax.notes = notes;
}

fn lexical_names(syntax: &Syntax, terminals_from: usize) -> Vec<bool> {
    let names = syntax.names.len();
    let (mut is_defined, mut has_pattern, mut has_token) = (vec![false; names], vec![false; names], vec![false; names]);
    syntax.definitions.iter().for_each(|definition| is_defined[definition.name] = true);
    let mut uses: Vec<(usize, NameId)> = Vec::new();
    let mut unproven = vec![0_u32; names];
    for definition in &syntax.definitions {
        syntax.walk(definition.alternatives, &mut |item| match item.kind {
            ItemKind::Symbol(_, Form::Pattern) => has_pattern[definition.name] = true,
            ItemKind::Symbol(name, form) if form.may_name_rule() && name != definition.name => {
                if is_defined[name] {
                    uses.push((name.index(), definition.name));
                    unproven[definition.name] += 1;
                }
                let is_word = syntax.names.get(name).chars().filter(|c| c.is_alphabetic()).count() > 2;
                has_token[definition.name] |= !is_defined[name] && is_word;
            }
            _ => {}
        });
    }
    let is_capitals = |name| !syntax.names.get(name).contains(char::is_lowercase);
    // Capitals say nothing in a file where every rule has them.
    let capitals_tell =
        syntax.definitions.iter().any(|definition| !has_pattern[definition.name] && !is_capitals(definition.name));
    let is_token_name = |name| capitals_tell && is_capitals(name) && syntax.names.get(name).len() > 2;

    let users = Lists::group(names, uses.iter().copied());
    let seeds = syntax.definitions.iter().filter(|definition| {
        let name = definition.name;
        definition.head.start() > terminals_from
            || (has_pattern[name] && unproven[name] == 0 && (!has_token[name] || is_token_name(name)))
    });
    let mut pending: Vec<NameId> = seeds.map(|definition| definition.name).collect();
    let mut is_lexical = vec![false; names];
    while let Some(name) = pending.pop() {
        if std::mem::replace(&mut is_lexical[name], true) {
            continue;
        }
        for &user in users.get(name.index()) {
            unproven[user] -= 1;
            if unproven[user] == 0 && !has_token[user] && (has_pattern[user] || is_token_name(user)) {
                pending.push(user);
            }
        }
    }
    is_lexical
}
