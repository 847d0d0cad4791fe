//! Productions as a message quotes them: whole where they are short, and otherwise only the part that matters.
//!
//! What is left out becomes `…`, and brackets stay in pairs. Around `d`, the production
//! `S → a b ( c d e | f )* g` may be quoted as `S → … ( … d e | … )* …`.

use crate::base::prose::cut;
use crate::grammar::{ProductionId, RuleId, Slot, Symbol};
use crate::snapshot::Snapshot;

/// The characters that a message gives to the body of a production, and to one symbol or subexpression.
const BODY_ROOM: usize = 44;
const SYMBOL_ROOM: usize = 32;

/// With less room than this, the start of a subexpression says nothing.
const LEAST_ROOM: usize = 12;

const GAP: &str = "…";

fn length(text: &str) -> usize {
    text.chars().count()
}

impl Snapshot {
    /// A name, or the start of a subexpression.
    pub fn brief_symbol(&self, symbol: Symbol) -> String {
        symbol.rule_or(|_| self.start_of_symbol(symbol, SYMBOL_ROOM), |token| self.token(token).into())
    }

    /// Like `decision`, but only the start of a long subexpression.
    pub fn brief_decision(&self, rule: RuleId) -> String {
        self.brief_symbol(Symbol::Rule(self.as_written(rule)))
    }

    /// The start of a production's symbols, in about `room` characters.
    pub fn brief_body(&self, production: ProductionId, room: usize) -> String {
        let whole = self.body(production);
        if length(&whole) <= room {
            return whole;
        }
        let mut words: Vec<String> = Vec::new();
        let mut room_left = room;
        for &symbol in self.grammar().body(production) {
            let word = self.start_of_symbol(symbol, room_left);
            let is_cut_already = words.last().is_some_and(|last| last.contains(GAP));
            if word == GAP || (!words.is_empty() && (length(&word) > room_left || is_cut_already)) {
                words.push(GAP.into());
                break;
            }
            room_left = room_left.saturating_sub(length(&word) + 1);
            words.push(word);
        }
        words.join(" ")
    }

    /// Like `way`, but only the start of a long production.
    pub fn brief_way(&self, production: ProductionId) -> String {
        match self.grammar().productions[production].alternative {
            Some(_) => self.brief_body(production, BODY_ROOM),
            None => self.way(production).into_owned(),
        }
    }

    /// `A → a B …`: the start of a production, or the place of one that lies within a subexpression.
    pub fn brief_production(&self, production: ProductionId) -> String {
        let grammar = self.grammar();
        let rule = grammar.productions[production].rule;
        match grammar.rules[rule].site {
            None => format!("{} → {}", self.rule_name(rule), self.brief_body(production, BODY_ROOM)),
            Some(site) => self.production_around(grammar.slots(production).first().unwrap_or(site)),
        }
    }

    /// The written production that holds the slot, cut down to the slot's surroundings.
    pub fn production_around(&self, mut slot: Slot) -> String {
        let grammar = self.grammar();
        // Within the rules that stand for an operator or a shorthand, nothing was written.
        let is_unwritten = |rule: RuleId| grammar.operand(rule).is_some() || self.shorthand(rule).is_some();
        while let Some(site) = grammar.rules[grammar.rule_at(slot)].site
            && is_unwritten(grammar.rule_at(slot))
        {
            slot = site;
        }
        let whole = self.body(grammar.written_production(grammar.production_at(slot)));
        let body = if length(&whole) <= BODY_ROOM { whole } else { self.surroundings(slot) };
        format!("{} → {body}", self.rule_name(grammar.owner_at(slot)))
    }

    /// Around `slot`, unless that hides `next`, which comes after it and is what the message is about.
    pub fn production_between(&self, slot: Slot, next: Slot) -> String {
        let quoted = self.production_around(slot);
        let shows_next = || quoted.contains(&format!(" {}", self.symbol_in_body(self.grammar().symbols[next])));
        if !quoted.contains(GAP) || shows_next() { quoted } else { self.production_around(next) }
    }

    /// Works outwards from the slot, one pair of brackets at a time, until the room is used up.
    fn surroundings(&self, slot: Slot) -> String {
        let grammar = self.grammar();
        let mut quoted = self.with_neighbours(self.start_of_symbol(grammar.symbols[slot], SYMBOL_ROOM), slot);
        let mut here = slot;
        while let Some(site) = grammar.rules[grammar.rule_at(here)].site {
            let (production, group) = (grammar.production_at(here), grammar.rule_at(here));
            // The rules that stand for an operator are ours, and the outermost is what the user wrote.
            let operator = Some(grammar.rule_at(site)).filter(|&outer| grammar.operand(outer) == Some(group));
            let written = self.as_written(operator.unwrap_or(group));
            let ((open, close), siblings) = (self.brackets(written), grammar.rules[group].productions);
            let earlier = if siblings.position(production) > 0 { "… | " } else { "" };
            let later = if siblings.after(production).is_empty() { "" } else { " | …" };
            let wrapped = format!("{open}{earlier}{quoted}{later}{close}");
            let (Some(outer), ..=BODY_ROOM) = (grammar.rules[written].site, length(&wrapped)) else {
                return format!("{GAP} {} {GAP}", quoted.trim_start_matches("… ").trim_end_matches(" …"));
            };
            (quoted, here) = (self.with_neighbours(wrapped, outer), outer);
        }
        quoted
    }

    /// Adds what stands beside the slot while there is room, and first what follows it, which most messages are about.
    fn with_neighbours(&self, mut quoted: String, slot: Slot) -> String {
        let grammar = self.grammar();
        let room_beside = |quoted: &str| BODY_ROOM.saturating_sub(length(quoted) + 1);
        for next in grammar.after(slot).iter() {
            let word = self.start_of_symbol(grammar.symbols[next], room_beside(&quoted).min(SYMBOL_ROOM));
            let is_adjacent = grammar.after(slot).first() == Some(next);
            // Past the next symbol, half of the room is kept for what stands before the slot.
            let room = if is_adjacent { room_beside(&quoted) } else { room_beside(&quoted) / 2 };
            if word == GAP || length(&word) > room {
                quoted = format!("{quoted} {GAP}");
                break;
            }
            quoted = format!("{quoted} {word}");
        }
        for previous in grammar.before(slot).iter().rev() {
            let word = self.symbol_in_body(grammar.symbols[previous]);
            if length(&word) > room_beside(&quoted) {
                return format!("{GAP} {quoted}");
            }
            quoted = format!("{word} {quoted}");
        }
        quoted
    }

    /// A name is never cut here, so the result can be longer than `room`.
    fn start_of_symbol(&self, symbol: Symbol, room: usize) -> String {
        let grammar = self.grammar();
        let whole = self.symbol_in_body(symbol);
        let helper = symbol.rule().filter(|&rule| !grammar.is_written(rule) && length(&whole) > room);
        let Some(helper) = helper else { return whole };
        let (open, close) = self.brackets(helper);
        if room < LEAST_ROOM {
            return GAP.into();
        } else if self.shorthand(helper).is_some() {
            return cut(&whole, room).into();
        }
        let mut room_left = room.saturating_sub(open.len() + close.len() + length(" | …"));
        let mut ways: Vec<String> = Vec::new();
        for production in grammar.productions_of(grammar.operand(helper).unwrap_or(helper)) {
            let way = if ways.is_empty() { self.brief_body(production, room_left) } else { self.body(production) };
            if !ways.is_empty() && length(&way) > room_left {
                ways.push(GAP.into());
                break;
            }
            room_left = room_left.saturating_sub(length(&way) + 3);
            ways.push(way);
        }
        format!("{open}{}{close}", ways.join(" | "))
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;

    const LONG: &str = "call -> 'first' 'second' 'third' 'fourth' ( 'fifth' 'sixth' 'seventh' 'eighth' here 'ninth' \
        | 'tenth' )* 'eleventh' [ 'twelfth' 'thirteenth' 'fourteenth' 'fifteenth' 'sixteenth' ] last\n\
        here -> 'x'\nlast -> 'y' here";

    fn around(text: &str, rule: &str, which: usize) -> String {
        let snapshot = Snapshot::from(text);
        let mut uses = snapshot.grammar().uses(snapshot.find_rule(rule).unwrap()).to_vec();
        uses.sort_by_key(|&slot| snapshot.grammar().spans[slot]);
        snapshot.production_around(uses[which])
    }

    #[test]
    fn a_short_production_is_quoted_whole() {
        assert_eq!(around(LONG, "here", 1), "last → 'y' here");
    }

    #[test]
    fn a_long_production_is_cut_to_the_place() {
        expect!["call → … 'sixth' 'seventh' 'eighth' here 'ninth' …"].assert_eq(&around(LONG, "here", 0));
        expect!["call → … last"].assert_eq(&around(LONG, "last", 0));
    }

    #[test]
    fn the_brackets_around_the_place_stay_while_there_is_room() {
        let text = "s -> 'a long way before it' 'and further' ( x here | y )+ z 'and a long way after it'\nhere -> 'h'";
        expect!["s → … 'and further' ( x here | … )+ z …"].assert_eq(&around(text, "here", 0));
    }

    #[test]
    fn a_long_subexpression_is_quoted_by_its_start() {
        let snapshot = Snapshot::from(LONG);
        let production = snapshot.grammar().all_productions().next().unwrap();
        let repetition = snapshot.grammar().body(production)[4];
        expect!["( 'fifth' 'sixth' … | … )*"].assert_eq(&snapshot.brief_symbol(repetition));
        expect!["call → 'first' 'second' 'third' 'fourth' …"].assert_eq(&snapshot.brief_production(production));
    }
}
