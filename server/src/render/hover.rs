//! A hover as Markdown or as plain text.

use super::markdown;
use crate::analysis::SetKind;
use crate::base::prose::{Prose, count, printable};
use crate::ide::hover::{About, Choice, Hover, LinkedSet, Member, RuleHover};

/// Gives the target of a member's link, given the name of its rule.
pub type Linker<'a> = &'a dyn Fn(&str, SetKind, &Member) -> String;

#[derive(Clone, Copy)]
pub enum Markup<'a> {
    Plain,
    Markdown(Option<Linker<'a>>),
}

pub fn hover(hover: &Hover, markup: Markup) -> String {
    let mut blocks = match &hover.about {
        None => Vec::new(),
        Some(About::Rule(rule)) => markup.rule(rule),
        Some(About::Part { spelling, first, choices }) => {
            let mut lines = vec![markup.code(spelling), markup.field("FIRST", &markup.codes(first))];
            lines.extend(choices.iter().map(|choice| {
                let label = if choice.way.is_empty() {
                    markup.strong("Predict")
                } else {
                    format!("{} {} on", markup.strong("Predict"), markup.code(&choice.way))
                };
                format!("{label} {}", markup.tokens(choice))
            }));
            vec![markup.lines(&lines)]
        }
        Some(About::Terminal { name, comment, begins, follows }) => {
            let lines = [
                format!("{} · terminal", markup.code(name)),
                markup.field("Begins", &markup.codes(begins)),
                markup.field("Follows", &markup.codes(follows)),
            ];
            vec![markup.lines(&lines), markup.text(comment)]
        }
    };
    // VS Code shows the diagnostic above, so its example comes first and stays in sight.
    let conflicts = hover
        .conflicts
        .iter()
        .map(|lines| markup.lines(&lines.iter().map(|line| markup.prose(line)).collect::<Vec<_>>()));
    match hover.about {
        Some(About::Rule(_)) => drop(blocks.splice(1..1, conflicts)),
        _ => drop(blocks.splice(0..0, conflicts)),
    }
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n")
}

impl Markup<'_> {
    fn is_plain(self) -> bool {
        matches!(self, Self::Plain)
    }

    fn text(self, text: &str) -> String {
        if self.is_plain() { printable(text).into() } else { markdown::text(text) }
    }

    fn code(self, code: &str) -> String {
        if self.is_plain() { printable(code).into() } else { markdown::code(code) }
    }

    fn prose(self, prose: &Prose) -> String {
        if self.is_plain() { prose.plain() } else { markdown::prose(prose) }
    }

    fn strong(self, words: &str) -> String {
        if self.is_plain() { format!("{words}:") } else { format!("**{words}**") }
    }

    fn lines(self, lines: &[String]) -> String {
        lines.join(if self.is_plain() { "\n" } else { "  \n" })
    }

    fn codes(self, names: &[String]) -> String {
        names.iter().map(|name| self.code(name)).collect::<Vec<_>>().join(" ")
    }

    fn field(self, label: &str, value: &str) -> String {
        format!("{} {}", self.strong(label), if value.is_empty() { "(none)" } else { value })
    }

    fn tokens(self, choice: &Choice) -> String {
        let tokens = if choice.tokens.is_empty() { "no token".into() } else { self.codes(&choice.tokens) };
        format!("{tokens}{}", if choice.has_conflict { " ⚠ conflict" } else { "" })
    }

    fn rule(self, rule: &RuleHover) -> Vec<String> {
        let mut top = vec![format!("{} · {}", self.code(&rule.name), rule.traits.join(" · "))];
        top.extend(rule.sets.iter().map(|set| self.set(&rule.name, set)));
        let has_marked = rule.sets.iter().flat_map(|set| &set.members).any(|member| member.is_only_unreachable);
        top.extend(has_marked.then(|| "† only unreachable rules put it there".into()));
        let mut choices: Vec<String> = rule
            .choices
            .iter()
            .map(|choice| format!("- {} on {}", self.code(&choice.way), self.tokens(choice)))
            .collect();
        choices.extend((rule.more_choices > 0).then(|| format!("- and {} more", rule.more_choices)));
        vec![self.lines(&top), self.text(&rule.comment), choices.join("\n")]
    }

    fn set(self, rule: &str, set: &LinkedSet) -> String {
        let member = |member: &Member| {
            let shown = match self {
                Self::Markdown(Some(linker)) => {
                    let others = (member.contributors > 1)
                        .then(|| format!(" And {}.", count(member.contributors - 1, "other place")));
                    markdown::link(
                        &member.shown,
                        &linker(rule, set.kind, member),
                        &(member.reason.message.plain() + &others.unwrap_or_default()),
                    )
                }
                _ => self.code(&member.shown),
            };
            shown + if member.is_only_unreachable { "†" } else { "" }
        };
        let more = (set.more > 0).then(|| format!("and {} more", set.more));
        self.field(set.kind.title(), &set.members.iter().map(member).chain(more).collect::<Vec<_>>().join(" "))
    }
}
