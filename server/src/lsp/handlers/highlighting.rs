//! Semantic tokens.

use lsp_types::*;

use crate::base::limits;
use crate::base::text::Span;
use crate::ide::highlighting::{self, Class};
use crate::lsp::context::Context;

/// Standard types, so that every theme has a colour for them. In the order of `Class`.
pub fn legend() -> SemanticTokensLegend {
    use SemanticTokenType as Type;
    SemanticTokensLegend {
        token_types: vec![Type::FUNCTION, Type::TYPE, Type::STRING, Type::KEYWORD, Type::COMMENT],
        token_modifiers: vec![SemanticTokenModifier::DEFINITION, SemanticTokenModifier::new("nullable")],
    }
}

pub fn tokens(context: &Context, range: Option<Range>) -> SemanticTokens {
    let span = range.map_or(Span::new(0, context.snapshot.text.len()), |range| context.span(range));
    let mut previous = Position::default();
    let data =
        highlighting::highlights(context.snapshot, span).into_iter().take(limits::ANSWER_ENTRIES).map(|highlight| {
            let Range { start, end } = context.range(highlight.span);
            let from = std::mem::replace(&mut previous, start);
            SemanticToken {
                delta_line: start.line - from.line,
                delta_start: start.character - if start.line == from.line { from.character } else { 0 },
                length: end.character - start.character,
                token_type: highlight.class as u32,
                token_modifiers_bitset: u32::from(highlight.is_definition)
                    | u32::from(highlight.class == Class::Nullable) << 1,
            }
        });
    SemanticTokens { result_id: None, data: data.collect() }
}
