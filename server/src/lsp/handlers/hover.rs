use lsp_types::*;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::custom::ContributorsParams;
use crate::analysis::SetKind;
use crate::base::lines::Unit;
use crate::ide::hover::{self, Member};
use crate::lsp::context::Context;
use crate::render::hover::{self as render, Linker, Markup};

/// The one command that our extension trusts in a hover.
const SHOW_CONTRIBUTORS: &str = "grammar.showContributors";

pub fn hover(context: &Context, offset: usize) -> Option<Hover> {
    let found = hover::hover(context.snapshot, offset)?;
    let linker: Linker = &|rule, set, member| link(context, rule, set, member);
    let (kind, markup) = if context.client.markdown_hover {
        (MarkupKind::Markdown, Markup::Markdown((!context.client.shows_links_raw).then_some(linker)))
    } else {
        (MarkupKind::PlainText, Markup::Plain)
    };
    let contents = HoverContents::Markup(MarkupContent { kind, value: render::hover(&found, markup) });
    Some(Hover { contents, range: (!found.span.is_empty()).then(|| context.range(found.span)) })
}

fn link(context: &Context, rule: &str, set: SetKind, member: &Member) -> String {
    if !context.client.is_our_extension {
        let place = context.snapshot.lines().place(&context.snapshot.text, member.reason.span.start(), Unit::Utf16);
        return format!("{}#L{},{}", context.uri.as_str().replace(' ', "%20"), place.line + 1, place.column + 1);
    }
    // VS Code decodes the query twice, so a `%` must not survive the first time.
    let params = [ContributorsParams { uri: context.uri.clone(), set, rule: rule.into(), token: member.token.clone() }];
    let json = serde_json::to_string(&params).unwrap_or_default().replace('%', "\\u0025");
    format!("command:{SHOW_CONTRIBUTORS}?{}", utf8_percent_encode(&json, NON_ALPHANUMERIC))
}
