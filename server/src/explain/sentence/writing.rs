//! Real text for a sentence of terminals.

use fastrand::Rng;

use super::Reader;
use crate::base::budget::Budget;
use crate::base::random::Choose;
use crate::grammar::TerminalId;
use crate::real_text::{Cursor, Limit, Taste};

/// What may stand between two tokens, from the likeliest to work.
const SEPARATORS: [&str; 3] = [" ", "", "\n"];

pub enum Writing {
    Text(String),
    /// With the first token that could not be written, if one is to blame.
    Failed(Option<TerminalId>),
}

impl Reader<'_> {
    /// A text that is read back as just these tokens, if one is found. A sample can come out as a keyword, and a space can
    /// be needed or not be allowed, so each place that is misread is written anew until all is right.
    pub fn write(
        &self,
        sentence: &[TerminalId],
        taste: Taste,
        random: &mut Rng,
        budget: &mut Budget,
    ) -> Result<Writing, Limit> {
        const TRIES_A_PLACE: usize = 24;
        let (lexer, end) = (self.lexer(budget)?, self.snapshot.grammar().end());
        let sentence = &sentence[..sentence.iter().rposition(|&token| token != end).map_or(0, |last| last + 1)];
        let separators = if self.snapshot.syntax.is_over_characters() { &[""][..] } else { &SEPARATORS };
        // Finding the pattern of a terminal is a pass over all of them.
        budget.spend(sentence.len() * (4 + self.snapshot.grammar().terminals.len() / 20))?;
        let pieces =
            sentence.iter().map(|&token| Ok((separators[0], lexer.sample(token, taste, random).ok_or(token)?)));
        let mut pieces: Vec<(&str, String)> = match pieces.collect() {
            Ok(pieces) => pieces,
            Err(token) => return Ok(Writing::Failed(Some(token))),
        };
        let (mut furthest, mut tries_left) = (0, TRIES_A_PLACE);
        while tries_left > 0 {
            let (mut text, mut ends) = (String::new(), Vec::new());
            for (index, (separator, piece)) in pieces.iter().enumerate() {
                text.extend([if index > 0 && !piece.is_empty() { *separator } else { "" }, piece]);
                ends.push(text.len());
            }
            budget.spend(text.len())?;
            let scan = lexer.scan(Cursor::new(&text, false), budget)?;
            let read = scan.sentence.tokens.iter().zip(&scan.spans).zip(sentence.iter().zip(&ends));
            let right = read.take_while(|((read, span), (meant, end))| read == meant && span.end() == **end).count();
            if right == sentence.len() {
                return Ok(if scan.outcome.is_ok() && scan.spans.len() == right {
                    Writing::Text(text)
                } else {
                    Writing::Failed(None)
                });
            }
            tries_left = if right > furthest { TRIES_A_PLACE } else { tries_left - 1 };
            furthest = furthest.max(right);
            let piece = lexer.sample(sentence[right], taste, random).unwrap_or_default();
            pieces[right] = (separators[tries_left % separators.len()], piece);
            if let Some((behind, _)) = pieces.get_mut(right + 1) {
                *behind =
                    separators[random.below(separators.len().min(2 + usize::from(tries_left < TRIES_A_PLACE / 2)))];
            }
        }
        Ok(Writing::Failed(sentence.get(furthest).copied()))
    }

    /// Whether some terminal is matched by a pattern of the file, so that its name is not how people write it.
    pub fn has_own_tokens(&self) -> bool {
        let syntax = &self.snapshot.syntax;
        syntax.is_over_characters()
            || !syntax.lexicon.patterns.is_empty()
            || syntax.definitions.iter().any(|rule| rule.is_lexical)
    }
}
