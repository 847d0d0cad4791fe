//! An alternative with its actions, in a form that can be taken apart and written again.

use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::syntax::formats::yacc::{Part, Production, Target, ValueReference};

#[derive(Clone)]
pub struct Alternative {
    pub parts: Vec<Piece>,
    /// `%prec` with its name.
    pub precedence: Option<String>,
    /// The final action, without its braces.
    pub action: Option<Fragments>,
    /// What stands between the symbols and that action.
    pub gap: String,
    /// Why the actions, as they are here, would not do what the old ones did.
    pub obstacle: Option<Prose>,
}

/// A symbol, or a mid-rule action.
#[derive(Clone)]
pub struct Piece {
    /// The symbol, or the `<type>` of the action.
    pub spelling: String,
    pub label: Option<String>,
    pub action: Option<Fragments>,
}

pub type Fragments = Vec<Fragment>;

#[derive(Clone)]
pub enum Fragment {
    Text(String),
    Reference(Reference),
}

#[derive(Clone)]
pub struct Reference {
    pub is_location: bool,
    /// With its angle brackets.
    pub tag: Option<String>,
    /// `None` for the action's own value.
    pub position: Option<i64>,
    /// How it is written, if that is by a label and so holds at any position.
    pub by_label: Option<String>,
}

impl Fragment {
    pub fn value(position: Option<i64>) -> Self {
        Self::Reference(Reference { is_location: false, tag: None, position, by_label: None })
    }

    pub fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub fn reference(&self) -> Option<&Reference> {
        if let Self::Reference(reference) = self { Some(reference) } else { None }
    }
}

/// From the first symbol, action or mark to the last. Empty, behind the colon or bar, if there is none.
pub fn extent(text: &str, production: &Production) -> Span {
    let of_part = |part: &Part| {
        let closer = part.label.and_then(|label| Some(Span::at(label.end() + text[label.end()..].find(']')? + 1)));
        closer.into_iter().chain(part.action.as_ref().and_then(|action| action.tag)).fold(part.span, Span::cover)
    };
    let spans = production.parts.iter().map(of_part).chain(production.marks.iter().map(|mark| mark.span()));
    spans.reduce(Span::cover).unwrap_or(Span::at(production.lead.end()))
}

impl Alternative {
    pub fn read(text: &str, production: &Production) -> Self {
        let mut obstacle = None;
        let mut code = |part: &Part| {
            part.action.as_ref()?;
            Some(fragments(text, production, part).unwrap_or_else(|why| {
                obstacle = Some(why);
                Vec::new()
            }))
        };
        let piece = |part: &Part| Piece {
            spelling: part
                .action
                .as_ref()
                .map_or(Some(part.span), |action| action.tag)
                .map_or("", |span| span.of(text))
                .into(),
            label: part.label.map(|label| label.of(text).into()),
            action: code(part),
        };
        let parts: Vec<Piece> = production.values().iter().map(piece).collect();
        let last = production.parts.get(parts.len());
        let action = last.and_then(&mut code);
        let before = &text[..last.map_or(0, |last| last.span.start())];
        let gap = Some(&before[before.trim_end().len()..]).filter(|gap| gap.contains('\n')).unwrap_or(" ").into();
        let mark = |name: &str| production.marks.iter().find(|mark| mark.name == name);
        if let Some(other) = production.marks.iter().find(|mark| !matches!(mark.name.as_str(), "prec" | "empty")) {
            obstacle = Some(prose!("A {} would be lost.", Code(other.keyword.of(text))));
        }
        Self { parts, precedence: mark("prec").map(|mark| mark.span().of(text).into()), action, gap, obstacle }
    }

    pub fn symbols(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().filter(|part| part.action.is_none()).map(|part| part.spelling.as_str())
    }

    pub fn has_actions(&self) -> bool {
        self.action.is_some() || self.parts.iter().any(|part| part.action.is_some())
    }

    pub fn references(&mut self) -> impl Iterator<Item = &mut Reference> {
        let actions = self.parts.iter_mut().filter_map(|part| part.action.as_mut()).chain(&mut self.action);
        actions.flatten().filter_map(|fragment| match fragment {
            Fragment::Reference(reference) => Some(reference),
            Fragment::Text(_) => None,
        })
    }

    /// `empty` is what the file writes for no symbols.
    pub fn write(&self, empty: &str) -> String {
        let piece = |part: &Piece| {
            let action = part.action.as_ref().map(|code| format!("{{{}}}", written(code))).unwrap_or_default();
            let label = part.label.as_ref().map(|label| format!("[{label}]")).unwrap_or_default();
            format!("{}{action}{label}", part.spelling)
        };
        let words = self.parts.iter().map(piece).chain(self.parts.is_empty().then(|| empty.into()));
        let symbols = words.chain(self.precedence.clone()).collect::<Vec<_>>().join(" ");
        match &self.action {
            Some(code) => format!("{symbols}{}{{{}}}", self.gap, written(code)),
            // With nothing behind it, a mid-rule action would become the final one.
            None if self.parts.last().is_some_and(|last| last.action.is_some()) => format!("{symbols} {{}}"),
            None => symbols,
        }
    }
}

pub fn written(code: &[Fragment]) -> String {
    let spell = |fragment: &Fragment| match fragment {
        Fragment::Text(text) | Fragment::Reference(Reference { by_label: Some(text), .. }) => text.clone(),
        Fragment::Reference(Reference { is_location, tag, position, .. }) => {
            let target = position.map_or("$".into(), |position| position.to_string());
            format!("{}{}{target}", if *is_location { '@' } else { '$' }, tag.as_deref().unwrap_or_default())
        }
    };
    code.iter().map(spell).collect()
}

fn fragments(text: &str, production: &Production, part: &Part) -> Result<Fragments, Prose> {
    let code = part.span.of(text);
    if !code.starts_with('{') || code.starts_with("{{") || text[..part.span.start()].trim_end().ends_with("%?") {
        return Err(prose!("Only an action in plain braces can be moved."));
    }
    let (mut fragments, mut done) = (Vec::new(), part.span.start() + 1);
    for used in part.action.iter().flat_map(|action| &action.references) {
        let unclear = || prose!("It is not clear what {} refers to.", Code(used.span.of(text)));
        fragments.push(Fragment::text(&text[done..used.span.start()]));
        fragments.push(Fragment::Reference(resolve(text, production, part, used).ok_or_else(unclear)?));
        done = used.span.end();
    }
    fragments.push(Fragment::text(text.get(done..part.span.end() - 1).unwrap_or_default()));
    Ok(fragments)
}

fn resolve(text: &str, production: &Production, action: &Part, used: &ValueReference) -> Option<Reference> {
    let spelling = used.span.of(text);
    let tag = used.has_tag.then(|| spelling.get(1..=spelling.rfind('>')?)).flatten().map(String::from);
    let (position, by_label) = match used.target {
        Target::Result => (None, None),
        Target::Number(number) => (Some(i32::try_from(number).ok()?.into()), None),
        Target::Nothing => return None,
        Target::Name(name) => {
            let is_named = |span: Span| span.of(text) == name.of(text);
            let mut parts = (1..).zip(&production.parts).filter(|(_, part)| is_named(part.label.unwrap_or(part.span)));
            let is_final = production.parts.last().is_some_and(|last| last.span == action.span);
            match (parts.next(), parts.next(), is_final && is_named(production.head_label.unwrap_or(production.head))) {
                (None, _, true) => (None, None),
                (Some((_, part)), None, false) if part.span == action.span => (None, None),
                (Some((position, part)), None, false) => (Some(position), part.label.map(|_| spelling.into())),
                _ => return None,
            }
        }
    };
    Some(Reference { is_location: used.is_location, tag, position, by_label })
}
