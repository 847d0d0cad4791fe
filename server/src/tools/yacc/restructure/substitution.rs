//! Writes one alternative out within another, so that the actions of both still do what they did.
//!
//! The inner action moves to the start of the outer one, and hands its value over in a local variable. To put the
//! expression itself in the place of `$2` would skip the conversion to the rule's type.

use super::alternative::{Alternative, Fragment, Fragments, Piece, Reference, written};
use super::code;
use super::facts::{Facts, Values};
use crate::base::prose::{Code, Prose, prose};

pub struct Substitution<'a> {
    pub facts: &'a Facts<'a>,
    /// The heads of the two alternatives.
    pub outer_rule: &'a str,
    pub inner_rule: &'a str,
}

/// Where the value of the inner rule is found afterwards.
enum Source {
    Position(i64),
    Variable(String),
    Nowhere,
}

impl Substitution<'_> {
    /// `index` is that of the inner rule among the parts of `outer`.
    pub fn of(&self, outer: &Alternative, index: usize, inner: &Alternative) -> Alternative {
        let (mut outer, mut inner) = (outer.clone(), inner.clone());
        let obstacle = self.move_actions(&mut outer, index, &mut inner).err();
        outer.parts.splice(index..=index, inner.parts.into_iter().map(|part| Piece { label: None, ..part }));
        Alternative {
            precedence: outer.precedence.or(inner.precedence),
            obstacle: outer.obstacle.or(inner.obstacle).or(obstacle),
            ..outer
        }
    }

    fn move_actions(&self, outer: &mut Alternative, index: usize, inner: &mut Alternative) -> Result<(), Prose> {
        let (position, rule) = (index as i64 + 1, Code(self.inner_rule));
        if self.facts.looks_below(outer.parts[index..].iter()) {
            return Err(prose!(
                "An action within or after {rule} uses {}, which would then mean something else.",
                Code("$0")
            ));
        } else if self.facts.has_destructor(self.inner_rule) {
            return Err(prose!("The {} of {rule} would no longer run.", Code("%destructor")));
        }
        let uses_own_location = outer.references().any(|used| used.is_location && used.position.is_none());
        if inner.parts.is_empty() && index == 0 && uses_own_location {
            return Err(prose!("An action uses {}, which would start elsewhere without the empty {rule}.", Code("@$")));
        }
        for used in inner.references() {
            used.by_label = None;
            used.position = used.position.map(|own| own + position - 1);
        }
        inner.action.take_if(|code| written(code).trim().is_empty());
        if let Some(action) = &inner.action {
            self.check_move(action, &outer.parts[index + 1..])?;
        }
        let has_same_type = self.facts.tag(self.outer_rule) == self.facts.tag(self.inner_rule);
        if index == 0
            && outer.action.is_none()
            && has_same_type
            && outer.parts[1..].iter().all(|part| part.action.is_none())
        {
            // The outer value was the inner one, so the inner action can set it.
            (outer.action, outer.gap) = (inner.action.take(), inner.gap.clone());
            return Ok(());
        }
        self.spell_out_default(outer, index, inner, has_same_type)?;
        let is_used = outer.references().any(|used| used.position == Some(position) && !used.is_location);
        let (source, prelude) = self.source(outer, position, inner, is_used)?;
        let length = inner.parts.len() as i64;
        for (code, is_final) in outer
            .parts
            .iter_mut()
            .filter_map(|part| Some((part.action.as_mut()?, false)))
            .chain(outer.action.as_mut().map(|code| (code, true)))
        {
            code.iter_mut().try_for_each(|fragment| self.renumber(fragment, position, length, &source, is_final))?;
        }
        if !prelude.is_empty() {
            outer.action = Some([prelude, outer.action.take().unwrap_or(vec![Fragment::text(" ")])].concat());
        }
        Ok(())
    }

    /// The action will run only once the `later` parts are read.
    fn check_move(&self, action: &[Fragment], later: &[Piece]) -> Result<(), Prose> {
        let (text, rule) = (written(action), Code(self.inner_rule));
        let only_computes = |value: String| code::is_constant(&value) || !self.facts.runs_actions(later.iter());
        if text.contains("@$") {
            Err(prose!("An action of {rule} uses its location, {}.", Code("@$")))
        } else if code::uses_parser(&text) || code::may_leave(&text) {
            Err(prose!("An action of {rule} depends on where the parser runs it."))
        } else if !later.is_empty() && !code::only_value(action).is_some_and(only_computes) {
            Err(prose!("An action of {rule} would run later than it does, which may change what it does."))
        } else {
            Ok(())
        }
    }

    /// Writes `$$ = $1` where the outer alternative counts on it, and it would no longer happen by itself.
    fn spell_out_default(
        &self,
        outer: &mut Alternative,
        index: usize,
        inner: &Alternative,
        has_same_type: bool,
    ) -> Result<(), Prose> {
        let is_typed = self.facts.tag(self.outer_rule).is_some();
        let counts_on_it = match (&outer.action, &inner.action) {
            (_, None) => false,
            (None, Some(_)) => is_typed || (index == 0 && has_same_type),
            (Some(action), Some(inner)) => {
                index == 0
                    && has_same_type
                    && self.facts.presets_value()
                    && code::mentions_own_value(inner)
                    && !code::sets_value_first(action)
            }
        };
        if !counts_on_it {
            return Ok(());
        } else if self.facts.tag(self.outer_rule) != self.facts.tag_of(&outer.parts[0]) {
            return Err(prose!("{} takes its value from a symbol of another type.", Code(self.outer_rule)));
        }
        let default = [
            Fragment::text(" "),
            Fragment::value(None),
            Fragment::text(" = "),
            Fragment::value(Some(1)),
            Fragment::text(";"),
        ];
        outer.action = Some([default.into(), outer.action.take().unwrap_or(vec![Fragment::text(" ")])].concat());
        Ok(())
    }

    /// With the code that must run first.
    fn source(
        &self,
        outer: &Alternative,
        position: i64,
        inner: &Alternative,
        is_used: bool,
    ) -> Result<(Source, Fragments), Prose> {
        let part_at = |own: i64| inner.parts.get(usize::try_from(own - position).ok()?);
        let at = |own: i64| match part_at(own) {
            Some(part) if self.facts.tag_of(part) == self.facts.tag(self.inner_rule) => Source::Position(own),
            _ => Source::Nowhere,
        };
        let Some(action) = &inner.action else { return Ok((at(position), Vec::new())) };
        let value = code::only_value(action);
        if let Some(source @ Source::Position(_)) =
            value.as_ref().and_then(|value| Some(at(value.strip_prefix('$')?.parse().ok()?)))
        {
            return Ok((source, Vec::new()));
        } else if !is_used && value.as_deref().is_some_and(code::is_constant) {
            return Ok((Source::Nowhere, Vec::new()));
        }
        let statements = |code: Fragments| match value {
            Some(_) => vec![Fragment::text(" ")].into_iter().chain(as_statement(code)).collect(),
            None => [vec![Fragment::text(" {")], code, vec![Fragment::text("}")]].concat(),
        };
        if !code::mentions_own_value(action) {
            return Ok((at(position), statements(action.clone())));
        }
        let name = self.facts.free_variable(self.inner_rule, &written(outer.action.as_deref().unwrap_or_default()));
        let mut prelude = vec![Fragment::Text(format!(" {};", self.declaration(&name)?))];
        if !code::sets_value_first(action) && self.facts.presets_value() && matches!(at(position), Source::Position(_))
        {
            let start = Fragment::Text(format!(" {} = ", self.access(&name, None)?));
            prelude.extend([start, Fragment::value(Some(position)), Fragment::text(";")]);
        }
        let redirected = |fragment: &Fragment| match fragment.reference() {
            Some(used) if used.position.is_none() => self.access(&name, used.tag.as_deref()).map(Fragment::Text),
            _ => Ok(fragment.clone()),
        };
        prelude.extend(statements(action.iter().map(redirected).collect::<Result<_, _>>()?));
        Ok((Source::Variable(name), prelude))
    }

    fn renumber(
        &self,
        fragment: &mut Fragment,
        position: i64,
        length: i64,
        source: &Source,
        is_final: bool,
    ) -> Result<(), Prose> {
        let Fragment::Reference(used) = fragment else { return Ok(()) };
        let rule = Code(self.inner_rule);
        match (used.position, source) {
            (Some(own), _) if own > position => used.position = Some(own + length - 1),
            (own, _) if own != Some(position) => {}
            _ if used.is_location && length != 1 => return Err(prose!("An action uses the location of {rule}.")),
            _ if used.is_location => used.by_label = None,
            (_, Source::Position(own)) => *used = Reference { position: Some(*own), by_label: None, ..used.clone() },
            (_, Source::Variable(name)) if is_final => {
                *fragment = Fragment::Text(self.access(name, used.tag.as_deref())?)
            }
            (_, Source::Variable(_)) => return Err(prose!("A mid-rule action needs the value of {rule}.")),
            (_, Source::Nowhere) => {
                return Err(prose!("An action uses the value of {rule}, and one alternative gives none of its type."));
            }
        }
        Ok(())
    }

    fn declaration(&self, name: &str) -> Result<String, Prose> {
        match (self.facts.values, self.facts.tag(self.inner_rule)) {
            (Values::Members, _) => Ok(format!("YYSTYPE {name}")),
            (Values::Types | Values::Variants, Some(tag)) => Ok(format!("{} {name}", unbracketed(tag))),
            (Values::Untyped, _) => Ok(format!("var {name}")),
            _ => Err(self.needs_variable()),
        }
    }

    /// `tag` is a type that the reference itself names.
    fn access(&self, name: &str, tag: Option<&str>) -> Result<String, Prose> {
        match (self.facts.values, tag.or(self.facts.tag(self.inner_rule))) {
            (Values::Members, Some(member)) => Ok(format!("{name}.{}", unbracketed(member))),
            _ if tag.is_some() => Err(self.needs_variable()),
            _ => Ok(name.into()),
        }
    }

    fn needs_variable(&self) -> Prose {
        prose!(
            "The value of {} would need a variable, which we cannot declare in this language.",
            Code(self.inner_rule)
        )
    }
}

fn unbracketed(tag: &str) -> &str {
    tag.get(1..tag.len().saturating_sub(1)).unwrap_or(tag).trim()
}

/// One assignment, without the space around it and with its semicolon.
fn as_statement(mut code: Fragments) -> Fragments {
    if let Some(Fragment::Text(first)) = code.first_mut() {
        *first = first.trim_start().into();
    }
    if let Some(Fragment::Text(last)) = code.last_mut() {
        *last = format!("{};", last.trim_end().trim_end_matches(';'));
    }
    code
}
