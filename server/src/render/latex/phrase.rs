//! The text of one cell, as words between which a line may end.

use super::{mathematics_command, typewriter};
use crate::base::prose::printable;
use crate::explain::tables::Cell;

/// A width in the points of a document whose type has 10 of them. Those below are of Computer Modern, rounded up.
pub type Points = f32;

const TYPEWRITER: Points = 5.25;
const WIDEST_SIGN: Points = 10.0;
const FRAME: Points = 6.8;

/// LaTeX with its width.
type Mark = (&'static str, Points);

const NOTHING: Mark = ("", 0.0);
const SPACE: Mark = (" ", 3.4);
const EN_SPACE: Mark = ("\\enspace ", 5.0);
pub const ARROW: Mark = ("$\\rightarrow$", WIDEST_SIGN);
pub const BAR: Mark = ("$\\mid$", 2.8);

enum Content {
    /// The user's text, in typewriter type. It is cut where it is too long for a line.
    Typed(String),
    Latex(String, Points),
}

struct Word {
    /// What stands before it, unless it starts a line.
    gap: Mark,
    content: Content,
    /// What clings to its end, such as a comma.
    tail: Mark,
}

#[derive(Default)]
pub struct Phrase {
    words: Vec<Word>,
    /// A conflict stands in a frame.
    is_framed: bool,
    /// The words that start a line, if it takes several.
    line_starts: Vec<usize>,
}

impl Phrase {
    pub fn of(cell: &Cell) -> Self {
        let mut phrase = Self::default();
        match cell {
            Cell::Blank => {}
            Cell::Label(label) => label.split(' ').for_each(|word| phrase.roman(word)),
            Cell::Number(number) => phrase.roman(&number.to_string()),
            Cell::Symbols(names) => names.iter().for_each(|name| phrase.typed(EN_SPACE, name, NOTHING)),
            Cell::Set(names) => {
                phrase.mark(NOTHING, ("\\{\\,", 6.7));
                for (index, name) in names.iter().enumerate() {
                    let tail = if index + 1 < names.len() { (",", 2.8) } else { ("\\,\\}", 6.7) };
                    phrase.typed(if index == 0 { NOTHING } else { SPACE }, name, tail);
                }
                if names.is_empty() {
                    phrase.mark(NOTHING, ("\\,\\}", 6.7));
                }
            }
            Cell::Ways(ways) => phrase.ways(None, ways),
            Cell::Productions(rule, ways) => phrase.ways(Some(rule), ways),
        }
        phrase
    }

    pub fn sign(mark: Mark) -> Self {
        let mut phrase = Self::default();
        phrase.mark(NOTHING, mark);
        phrase
    }

    pub fn alternatives(bodies: &[String]) -> Self {
        let mut phrase = Self::default();
        for (index, body) in bodies.iter().enumerate() {
            if index > 0 {
                phrase.mark(SPACE, BAR);
            }
            phrase.typed(SPACE, body, NOTHING);
        }
        phrase
    }

    fn ways(&mut self, rule: Option<&str>, ways: &[String]) {
        self.is_framed = ways.len() > 1;
        for (index, way) in ways.iter().enumerate() {
            if index > 0 {
                self.line_starts.push(self.words.len());
                self.roman("or");
            }
            if let Some(rule) = rule {
                self.typed(SPACE, rule, NOTHING);
                self.mark(SPACE, ARROW);
            }
            self.typed(SPACE, way, NOTHING);
        }
    }

    fn typed(&mut self, gap: Mark, text: &str, tail: Mark) {
        self.words.push(Word { gap, content: Content::Typed(printable(text).into()), tail });
    }

    fn mark(&mut self, gap: Mark, (latex, width): Mark) {
        self.words.push(Word { gap, content: Content::Latex(latex.into(), width), tail: NOTHING });
    }

    /// One of our own words, which need no escaping.
    fn roman(&mut self, word: &str) {
        let letter = |c: char| match c {
            'i' | 'l' | 'f' | 'j' | ',' | '.' => 3.1,
            'm' | 'w' | 'M' | 'W' => 9.2,
            'A'..='Z' => 7.5,
            _ => 5.1,
        };
        let content = Content::Latex(word.replace('ε', "$\\varepsilon$"), word.chars().map(letter).sum());
        self.words.push(Word { gap: SPACE, content, tail: NOTHING });
    }

    /// On one line.
    pub fn width(&self) -> Points {
        let gaps: Points = self.words.iter().skip(1).map(|word| word.gap.1).sum();
        gaps + self.words.iter().map(Word::width).sum::<Points>() + self.frame()
    }

    /// The least width in which no name is cut.
    pub fn longest_name(&self) -> Points {
        let longest = |word: &Word| match &word.content {
            Content::Typed(text) => text.split(' ').map(typed_width).fold(0.0, Points::max) + word.tail.1,
            Content::Latex(..) => word.width(),
        };
        self.words.iter().map(longest).fold(0.0, Points::max) + self.frame()
    }

    fn frame(&self) -> Points {
        if self.is_framed { FRAME } else { 0.0 }
    }

    /// The LaTeX of each line, in a column of this width.
    pub fn lines(&self, width: Points) -> Vec<String> {
        // Sums of the same widths in another order may differ in their last digit.
        let room = if self.width() <= width { Points::INFINITY } else { width - self.frame() };
        let (mut lines, mut used) = (Vec::<String>::new(), Points::INFINITY);
        for (number, word) in self.words.iter().enumerate() {
            if room.is_finite() && self.line_starts.binary_search(&number).is_ok() {
                used = Points::INFINITY;
            }
            for (index, (latex, width)) in word.pieces(room).into_iter().enumerate() {
                match lines.last_mut().filter(|_| index == 0 && used + word.gap.1 + width <= room) {
                    Some(line) => {
                        line.extend([word.gap.0, &latex]);
                        used += word.gap.1 + width;
                    }
                    None => {
                        lines.push(latex);
                        used = width;
                    }
                }
            }
        }
        if self.is_framed { lines.iter().map(|line| format!("\\fbox{{{line}}}")).collect() } else { lines }
    }
}

impl Word {
    fn width(&self) -> Points {
        self.tail.1
            + match &self.content {
                Content::Typed(text) => typed_width(text),
                Content::Latex(_, width) => *width,
            }
    }

    /// Its LaTeX with the width of that, in several pieces if it is wider than `room`.
    fn pieces(&self, room: Points) -> Vec<(String, Points)> {
        let mut pieces = match &self.content {
            Content::Latex(latex, width) => vec![(latex.clone(), *width)],
            Content::Typed(text) => {
                cut(text, room - self.tail.1).into_iter().map(|piece| (typewriter(piece), typed_width(piece))).collect()
            }
        };
        if let Some((latex, width)) = pieces.last_mut() {
            latex.push_str(self.tail.0);
            *width += self.tail.1;
        }
        pieces
    }
}

/// At spaces where it has them. Each piece has a character at least, however little room there is.
fn cut(mut text: &str, room: Points) -> Vec<&str> {
    let mut pieces = Vec::new();
    loop {
        let mut used = 0.0;
        let overflow = text.char_indices().find(|&(at, character)| {
            used += character_width(character);
            at > 0 && used > room
        });
        let Some((end, character)) = overflow else { break };
        let space = if character == ' ' { Some(end) } else { text[..end].rfind(' ').filter(|&at| at > 0) };
        pieces.push(&text[..space.unwrap_or(end)]);
        text = &text[space.map_or(end, |at| at + 1)..];
    }
    pieces.push(text);
    pieces
}

fn typed_width(text: &str) -> Points {
    text.chars().map(character_width).sum()
}

fn character_width(character: char) -> Points {
    match character {
        // These two come from the fonts of mathematics.
        '<' | '>' => 7.8,
        '\0'..='\u{17f}' | 'ε' => TYPEWRITER,
        _ if mathematics_command(character).is_some() => WIDEST_SIGN,
        // At worst it is set by its number.
        _ => "[U+1F600]".len() as Points * TYPEWRITER,
    }
}
