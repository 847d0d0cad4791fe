//! Weighs the evidence and settles the notation. Where a second reading is plausible, `guesses` says so.

use rustc_hash::FxHashSet;

use super::evidence::{Evidence, Sign};
use super::token::{Kind, Operator, Token};
use super::{Source, empty_word, guesses};
use crate::syntax::{DirectiveKind, Family, Notation, Syntax};

pub fn find(source: &Source, pinned: Option<Family>, terminator: Option<u8>, syntax: &mut Syntax) {
    let evidence = Evidence::gather(source, syntax);
    let declared = syntax.arguments(DirectiveKind::Token).map(|token| syntax.names.get(token.name).as_bytes());
    let mut literal_marks: Vec<u8> = declared.filter(|name| name.len() == 1).map(|name| name[0]).collect();
    literal_marks.sort_unstable();
    literal_marks.dedup();
    let has_angle_heads = source.outline.rules.first().is_some_and(|rule| source.tokens[rule.head].kind == Kind::Angle);
    syntax.notation = Notation { terminator, literal_marks, has_angle_heads, ..Notation::default() };

    let mut judge = Judge { source, evidence, syntax };
    let is_compact = pinned.map_or_else(|| judge.is_compact(), |family| family == Family::Compact);
    judge.settle_slash(is_compact);
    judge.syntax.notation.commas_join = !is_compact && judge.commas_join();
    let family = match pinned {
        Some(family) => family,
        None if is_compact => Family::Compact,
        None => judge.bnf_or_ebnf(),
    };
    let quotes_terminals = family == Family::Ebnf && judge.evidence.count(&[Sign::Quoted]) > judge.bare_votes() / 2;
    let lines_are_alternatives = terminator.is_none() && judge.lines_are_alternatives();
    let notation = &mut judge.syntax.notation;
    notation.family = family;
    notation.quotes_terminals = quotes_terminals;
    notation.commas_join &= family == Family::Ebnf;
    notation.lines_are_alternatives = lines_are_alternatives && !notation.slash_is_bar;
    judge.syntax.notation.empty_word = empty_word::find(source, &judge.evidence, judge.syntax);
}

struct Judge<'a, 's> {
    source: &'a Source<'a>,
    evidence: Evidence,
    syntax: &'s mut Syntax,
}

impl Judge<'_, '_> {
    fn is_literal(&self, mark: u8) -> bool {
        self.syntax.notation.literal_marks.contains(&mark)
    }

    fn doubt(&mut self, signs: &[Sign], taken: Family, other: Family) {
        if let Some(span) = self.evidence.first(signs) {
            guesses::family(self.syntax, span, span.of(self.source.text), taken, other);
        }
    }

    fn is_compact(&mut self) -> bool {
        let evidence = &self.evidence;
        let runs = evidence.count(&[Sign::Run]);
        if !evidence.has_letter_heads || evidence.count(&[Sign::Quoted]) >= runs.max(1) {
            return false;
        }
        if runs > 0 {
            let is_compact = runs > evidence.count(&[Sign::SpacedWord]);
            if is_compact {
                self.doubt_words(&[Sign::Word, Sign::SpacedWord]);
            } else {
                self.doubt(&[Sign::MixedRun], Family::Bnf, Family::Compact);
            }
            return is_compact;
        }
        if evidence.has(Sign::Spaced) || evidence.has(Sign::Word) || evidence.has(Sign::Operator) {
            return false;
        }
        let is_run_together = evidence.has(Sign::Glued) || (evidence.has(Sign::Slash) && !evidence.has(Sign::Bar));
        let has_letters = evidence.has(Sign::Letters);
        if !is_run_together {
            self.doubt_words(&[Sign::Letters]);
        }
        is_run_together || has_letters
    }

    /// Compact splits words into letters, unless `%token` keeps them whole.
    fn doubt_words(&mut self, signs: &[Sign]) {
        let first = self.evidence.first(signs);
        if first.is_some_and(|word| !self.syntax.has_argument(DirectiveKind::Token, word.of(self.source.text))) {
            self.doubt(signs, Family::Compact, Family::Bnf);
        }
    }

    fn settle_slash(&mut self, is_compact: bool) {
        let evidence = &self.evidence;
        let (slashes, bars) = (evidence.count(&[Sign::Slash]), evidence.count(&[Sign::Bar]));
        let Some(first) =
            evidence.first(&[Sign::Slash]).filter(|_| slashes > bars && bars <= 1 && !self.is_literal(b'/'))
        else {
            return;
        };
        // ABNF and PEG quote their terminals and write the bar as a slash.
        let is_plainly_bar = evidence.has(Sign::SlashByEmpty)
            || evidence.count(&[Sign::Quoted]) > evidence.count(&[Sign::Punctuation, Sign::Infix]);
        let mut heads = FxHashSet::default();
        let has_repeated_heads =
            !self.source.outline.rules.iter().all(|rule| heads.insert(self.source.tokens[rule.head].name));
        // With one production a line there is no need of a bar, so the slash may divide.
        let could_divide = has_repeated_heads && evidence.count(&[Sign::Infix, Sign::Minus]) > 0;
        let is_bar = is_plainly_bar || (is_compact && !could_divide);
        let is_doubtful = if is_bar {
            bars > 0
        } else {
            is_compact || (evidence.has_letter_heads && !has_repeated_heads && bars == 0)
        };
        self.syntax.notation.slash_is_bar = is_bar;
        if is_doubtful {
            guesses::slash(self.source, self.syntax, first, is_bar);
        }
    }

    /// `a = … .` and `a = … ;` are how EBNF is written, and BNF seldom.
    fn is_wirth_like(&self) -> bool {
        self.source.outline.operator == Some(Operator::Equals) && self.syntax.notation.terminator.is_some()
    }

    fn commas_join(&self) -> bool {
        let commas = self.evidence.count(&[Sign::Comma]);
        (self.evidence.has(Sign::Quoted) || self.is_wirth_like())
            && commas > 0
            && commas + usize::from(self.is_wirth_like()) > self.evidence.count(&[Sign::Juxtaposition])
            && !self.is_literal(b',')
    }

    /// The rules with bare punctuation that only BNF explains.
    fn bare_votes(&self) -> usize {
        let notation = &self.syntax.notation;
        let mut signs = vec![Sign::Punctuation, Sign::Infix];
        signs.extend((!notation.commas_join).then_some(Sign::Comma));
        signs.extend((!notation.slash_is_bar).then_some(Sign::Slash));
        signs.extend((!self.evidence.has(Sign::Quoted)).then_some(Sign::Minus));
        self.evidence.count(&signs)
    }

    fn bnf_or_ebnf(&mut self) -> Family {
        let evidence = &self.evidence;
        let bare = self.bare_votes();
        let operators = evidence.count(&[Sign::Operator]);
        let for_ebnf = evidence.count(&[Sign::Operator, Sign::QuotedPunctuation]);
        if bare == 0 && for_ebnf == 0 && !evidence.has(Sign::Quoted) && !self.syntax.notation.commas_join {
            return self.by_brackets_alone();
        }
        let is_ebnf = bare == 0
            || for_ebnf > bare
            || (operators > 0 && for_ebnf == bare)
            || (operators > 1 && for_ebnf * 2 >= bare);
        if !is_ebnf {
            let is_quoting = for_ebnf * 3 >= bare && evidence.has(Sign::QuotedPunctuation);
            let doubtful: &[Sign] = if is_quoting { &[Sign::Operator, Sign::SquareOrCurly] } else { &[Sign::Operator] };
            self.doubt(doubtful, Family::Bnf, Family::Ebnf);
            self.doubt_repetition_in_bnf();
            return Family::Bnf;
        }
        if evidence.has(Sign::QuotedPunctuation) || (bare == 0 && evidence.has(Sign::Quoted)) {
            let is_mixed = bare * 3 >= for_ebnf.max(1);
            let doubtful: &[Sign] = if is_mixed { &[Sign::Infix, Sign::IdleParentheses] } else { &[Sign::Infix] };
            self.doubt(doubtful, Family::Ebnf, Family::Bnf);
        } else {
            self.take_unneeded_operators_as_terminals(bare);
        }
        Family::Ebnf
    }

    /// Textbooks mix EBNF's operators with bare terminals: `term { ( + | - ) term }` beside `( expr )`.
    fn take_unneeded_operators_as_terminals(&mut self, bare: usize) {
        let mut marks = Vec::new();
        for (sign, pair) in [(Sign::IdleParentheses, b"()"), (Sign::Infix, b"+*")] {
            marks.extend(pair.iter().filter(|&&mark| self.evidence.has(sign) && !self.is_literal(mark)));
        }
        match self.evidence.first(&[Sign::IdleParentheses, Sign::Infix]).filter(|_| !marks.is_empty()) {
            Some(span) => guesses::mixed_operators(self.syntax, span, &marks),
            None if bare > 0 => self.doubt(&[Sign::SquareOrCurly, Sign::Operator], Family::Ebnf, Family::Bnf),
            None => {}
        }
        self.syntax.notation.literal_marks.extend(marks);
    }

    /// `term { + term }` is a repetition to a textbook's reader, though nothing in it is quoted.
    fn doubt_repetition_in_bnf(&mut self) {
        if !self.evidence.has(Sign::SquareOrCurly) || self.evidence.has(Sign::Operator) {
            return;
        }
        let is_loop = |run: &&[Token]| {
            run[0].is_name()
                && run[1].mark == b'{'
                && !run[2].is_name()
                && run[3].is_name()
                && run[3].name == run[0].name
        };
        if let Some(run) = self.source.tokens.windows(4).find(is_loop) {
            guesses::family(self.syntax, run[1].span, "{", Family::Bnf, Family::Ebnf);
        }
    }

    /// Nothing is quoted, and brackets are the only punctuation.
    fn by_brackets_alone(&mut self) -> Family {
        let evidence = &self.evidence;
        let brackets = evidence.count(&[Sign::SquareOrCurly]);
        if self.is_wirth_like() && brackets > 0 {
            self.take_unneeded_operators_as_terminals(0);
            return Family::Ebnf;
        }
        // Parentheses that group nothing, as in `S -> ( S ) S`, are there to be terminals.
        if brackets == 0 || evidence.has(Sign::NestingBrackets) || evidence.count(&[Sign::Unbalanced]) > brackets {
            return Family::Bnf;
        }
        let needs_no_operators = evidence.has(Sign::Empty) || evidence.has(Sign::IdleParentheses);
        let (taken, other) = if needs_no_operators { (Family::Bnf, Family::Ebnf) } else { (Family::Ebnf, Family::Bnf) };
        self.doubt(&[Sign::SquareOrCurly], taken, other);
        taken
    }

    /// One rule with a bar, perhaps half typed, does not outvote several lists of lines.
    fn lines_are_alternatives(&self) -> bool {
        let bars = self.evidence.count(&[Sign::Bar]);
        let bodies = self.source.outline.rules.iter().map(|rule| &self.source.tokens[rule.body.clone()]);
        let is_list = |body: &&[Token]| {
            body.first().is_some_and(Token::starts_line) && body.iter().all(|token| token.kind != Kind::Bar)
        };
        bars == 0
            || (bars == 1 && bodies.filter(is_list).filter(|body| body[1..].iter().any(Token::starts_line)).count() > 1)
    }
}
