//! A directive is obeyed or is an error. These are the errors that show without reading the rules again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Directive, DirectiveKind};
use crate::base::codes::DiagnosticCode;
use crate::base::limits;
use crate::base::prose::{Code, Prose, list, prose};
use crate::base::text::Span;
use crate::syntax::{Level, NameId, PatternReader, PrecedenceStyle, Syntax};

/// Records what the directives declare, and reports those that cannot be obeyed.
pub fn apply(syntax: &mut Syntax, text: &str) {
    let directives = std::mem::take(&mut syntax.directives);
    let mut checker = Checker::default();
    if directives.iter().any(|directive| matches!(directive.kind, DirectiveKind::Rule | DirectiveKind::Skip)) {
        checker.heads = syntax.definitions.iter().map(|definition| definition.name).collect();
    }
    for directive in &directives {
        if let Some((span, message)) = checker.fault(directive, syntax, text) {
            syntax.note(DiagnosticCode::Syntax, span, message);
        }
        match directive.kind {
            DirectiveKind::Start => syntax.starts.extend(&directive.arguments),
            DirectiveKind::Token => syntax.declared_tokens.extend(&directive.arguments),
            DirectiveKind::Rule => {}
            DirectiveKind::Skip => syntax.implicitly_used.extend(directive.arguments.iter().map(|rule| rule.name)),
            kind if kind.is_precedence() && syntax.profile().precedence == PrecedenceStyle::Directives => {
                syntax.hints.levels.extend(Level::of_directive(directive));
            }
            _ => continue,
        }
        syntax.mentions.extend(&directive.arguments);
    }
    syntax.directives = directives;
}

/// What the directives so far have said.
#[derive(Default)]
struct Checker {
    heads: FxHashSet<NameId>,
    comment_marks: FxHashSet<NameId>,
    first_values: FxHashMap<DirectiveKind, String>,
    roles: FxHashMap<NameId, Vec<DirectiveKind>>,
}

impl Checker {
    fn fault(&mut self, directive: &Directive, syntax: &Syntax, text: &str) -> Option<(Span, Prose)> {
        let (kind, profile) = (directive.kind, syntax.profile());
        // A precedence line may name any spelling as an operator, so there is nothing to check.
        if kind.is_precedence() {
            return None;
        }
        if kind == DirectiveKind::Skip && !profile.takes_skip_directive {
            return Some((directive.keyword, prose!("{} has its own rules for what is skipped.", profile.title)));
        } else if kind == DirectiveKind::Skip && directive.arguments.is_empty() && !directive.rest.is_empty() {
            let fault = PatternReader::new(syntax, text).of_text(directive.rest).fault()?;
            return Some((directive.rest, prose!("This pattern cannot be used: {fault}.")));
        }
        if directive.arguments.is_empty() && !kind.takes_sentence() {
            return Some((directive.keyword, prose!("This directive needs an argument.")));
        }
        let suits_any_format = matches!(kind, DirectiveKind::Start | DirectiveKind::Token | DirectiveKind::Notation);
        if kind == DirectiveKind::Tool && profile.precedence != PrecedenceStyle::Declarations {
            return Some((
                directive.keyword,
                prose!("This directive is for yacc files, and the file is {}.", profile.title),
            ));
        }
        if !profile.is_hand_written && kind.is_trait() && !suits_any_format {
            let message = prose!("This directive is for hand-written grammars, and the file is {}.", profile.title);
            return Some((directive.keyword, message));
        }
        directive.arguments.iter().find_map(|argument| {
            let message = self.argument_fault(kind, argument.name, syntax.names.get(argument.name))?;
            Some((argument.span, message))
        })
    }

    fn argument_fault(&mut self, kind: DirectiveKind, name: NameId, written: &str) -> Option<Prose> {
        let Some(value) = kind.accepted(written) else {
            return Some(match kind {
                DirectiveKind::Grammar => prose!("Expected a number from 1 or {}, not {}.", Code("all"), Code(written)),
                _ => prose!("Expected {}, not {}.", list(kind.usual_arguments().iter(), "or"), Code(written)),
            });
        };
        if (kind == DirectiveKind::Rule || (kind == DirectiveKind::Skip && value != "none"))
            && !self.heads.contains(&name)
        {
            return Some(prose!("There is no rule {}.", Code(value)));
        }
        if kind == DirectiveKind::Comment
            && self.comment_marks.insert(name)
            && self.comment_marks.len() > limits::COMMENT_MARKS
        {
            return Some(prose!("A file can name at most {} comment marks.", limits::COMMENT_MARKS));
        }
        let contradicts = |kind: DirectiveKind, value: &str| {
            prose!("This contradicts {}.", Code(format!("%{} {value}", kind.name())))
        };
        let first = self.first_values.entry(kind).or_insert_with(|| value.into());
        let is_sole = |value: &str| {
            kind.usual_arguments().contains(&value)
                && matches!(value, "none" | "above" | "indented")
                && !kind.is_open_list()
        };
        if first != value && (kind.is_single() || is_sole(first) || is_sole(value)) {
            return Some(contradicts(kind, first));
        }
        // A word such as `none` or `line` is a keyword of the directive, and no symbol.
        if value.is_ascii() && value.contains(char::is_alphabetic) && kind.usual_arguments().contains(&value) {
            return None;
        }
        let roles = self.roles.entry(name).or_default();
        if let Some(&other) = roles.iter().find(|other| other.excludes(kind)) {
            return Some(contradicts(other, value));
        }
        if !roles.contains(&kind) {
            roles.push(kind);
        }
        None
    }
}
