//! How tightly an operator binds in most languages, going by its sign or by the name of its token.

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// A keyword that takes all that follows it, as `lambda x: e` and `if c then e` do.
    Statement,
    Sequence,
    /// The next four are the words `or`, `xor`, `and` and `not` in a language that has `||` and `&&` too.
    LooseOr,
    LooseXor,
    LooseAnd,
    LooseNot,
    Assignment,
    Conditional,
    Coalescing,
    Disjunction,
    Conjunction,
    Negation,
    /// SQL's `IS`, which is looser than its comparisons.
    Test,
    Union,
    ExclusiveOr,
    Intersection,
    Equality,
    Comparison,
    /// SQL's `IN` and `LIKE`, which are tighter.
    Membership,
    Range,
    Shift,
    Sum,
    Term,
    /// An operator between two operands that has no custom.
    Unknown,
    /// Two operands with nothing between them.
    Application,
    Prefix,
    Power,
    Increment,
    Postfix,
}

/// What a spelling means between two operands. The cases after the first depend on the file's other operators.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Always(Rank),
    /// `=` assigns or compares.
    EqualsSign,
    /// `EQ` compares, unless there is an `EQEQ`.
    EqualsWord,
    /// `^` is a power or an exclusive or.
    Caret,
    And,
    Or,
    Xor,
}

use Meaning::Always;

const INFIXES: &[(Meaning, &str)] = &[
    (Always(Rank::Sequence), ", ; comma semicolon semi"),
    (Always(Rank::Assignment), ":= <- ← assign assignment asop asgn asg becomes gets coloneq colonequals walrus"),
    (Always(Rank::Conditional), "? -> => → ⇒ implies imply arrow question questionmark qmark quest ternary"),
    (Always(Rank::Conditional), "<-> ↔ ⇔ equiv iff"),
    (Always(Rank::Coalescing), "?? ?: coalesce nullish elvis"),
    (Always(Rank::Disjunction), "|| ∨ oror lor logor logicalor logicor boolor booleanor orelse barbar pipepipe"),
    (Always(Rank::Conjunction), "&& ∧ andand land logand logicaland logicand booland booleanand andalso ampamp"),
    (Always(Rank::Union), "| ∪ bitor bor bitwiseor binor pipe bar vbar"),
    (Always(Rank::ExclusiveOr), "⊕ bitxor bxor bitwisexor binxor"),
    (Always(Rank::Intersection), "& ∩ bitand band bitwiseand binand amp amper ampersand"),
    (Always(Rank::Equality), "== === eqeq eqeqeq equalequal equalsequals doubleequal equality identical"),
    (Always(Rank::Equality), "!= !== <> ~= =~ !~ ≠ ne neq noteq notequal notequals nequal bangequal notidentical"),
    (Always(Rank::Equality), "<=> spaceship match nomatch"),
    (Always(Rank::Comparison), "< > <= >= =< ≤ ≥ lt gt le ge leq geq lte gte lteq gteq less greater smaller"),
    (Always(Rank::Comparison), "lesseq lessequal greatereq greaterequal smallerequal rel relational cmp compare"),
    (Always(Rank::Comparison), "comparison instanceof"),
    (Always(Rank::Test), "is isnull notnull"),
    (Always(Rank::Membership), "in like ilike between"),
    (Always(Rank::Range), ".. ... dotdot range"),
    (Always(Rank::Shift), "<< >> >>> shift shl shr sl sr ls rs lsh rsh lshift rshift lshft rshft urshift"),
    (Always(Rank::Shift), "leftshift rightshift shiftleft shiftright"),
    (Always(Rank::Sum), "+ - − plus minus add sub subtract dash plusminus additive union except"),
    (Always(Rank::Term), "* / // % \\ × ÷ · ∗ div mod times mul mult multiply star asterisk slash divide division"),
    (Always(Rank::Term), "modulo modulus percent rem idiv multiplicative intersect"),
    (Always(Rank::Power), "** ↑ pow power exp expon exponent starstar"),
    (Always(Rank::Postfix), ". dot period member"),
    (Meaning::EqualsSign, "="),
    (Meaning::EqualsWord, "eq equ equal equals"),
    (Meaning::Caret, "^ caret hat circumflex"),
    (Meaning::And, "and"),
    (Meaning::Or, "or"),
    (Meaning::Xor, "xor"),
];

const INCREMENTS: &str = "++ -- inc dec incr decr increment decrement plusplus minusminus incdec";

const TIGHT_PREFIXES: &str = "neg negate uminus uplus unary bang tilde compl complement bitnot bnot lnot sizeof \
    typeof delete void new clone await cast";

/// What the names of tokens have around the word that matters, as in `T_STAR` and `LEX_AND_OP`.
const AFFIXES: &str = "t tk tok token op oper operator k kw keyword lex sym sign p than";

/// The custom of one file. Its other operators tell what `=`, `^`, `and` and `not` mean.
pub struct Custom {
    meanings: Vec<Meaning>,
    has_double_equals: bool,
}

impl Custom {
    /// `infixes` are the spellings of all that stands between two operands.
    pub fn among<'s>(infixes: impl Iterator<Item = &'s str>) -> Self {
        let mut custom = Self { meanings: Vec::new(), has_double_equals: false };
        for spelling in infixes {
            custom.meanings.extend(likely_meaning(spelling).filter(|meaning| !custom.meanings.contains(meaning)));
            custom.has_double_equals |= is_among(spelling, "== eqeq equalequal equalsequals doubleequal");
        }
        custom
    }

    fn has(&self, rank: Rank) -> bool {
        self.meanings.contains(&Always(rank))
    }

    fn compares_with_equals_sign(&self) -> bool {
        self.meanings.contains(&Meaning::EqualsSign)
            && self.has(Rank::Comparison)
            && !self.has_double_equals
            && !self.meanings.contains(&Meaning::EqualsWord)
    }

    pub fn infix(&self, spelling: &str) -> Option<Rank> {
        let has_signs = self.has(Rank::Conjunction) || self.has(Rank::Disjunction);
        let has_bit_signs = self.has(Rank::Intersection) || self.has(Rank::Union);
        // Beside `ANDAND` and with no `&`, a token `AND` is that sign.
        let is_word = has_bit_signs || !spelling.contains(char::is_uppercase);
        Some(match likely_meaning(spelling)? {
            // Pascal and SQL have one level for all comparisons.
            Always(Rank::Equality) | Meaning::EqualsSign if self.compares_with_equals_sign() => Rank::Comparison,
            Always(Rank::Test | Rank::Membership) if !self.compares_with_equals_sign() => Rank::Comparison,
            Always(rank) => rank,
            Meaning::EqualsWord if !self.has_double_equals => Rank::Equality,
            Meaning::EqualsSign | Meaning::EqualsWord => Rank::Assignment,
            Meaning::Caret if self.has(Rank::Power) || self.has(Rank::Intersection) => Rank::ExclusiveOr,
            Meaning::Caret => Rank::Power,
            Meaning::And if !has_signs => Rank::Conjunction,
            Meaning::Or if !has_signs => Rank::Disjunction,
            Meaning::And if is_word => Rank::LooseAnd,
            Meaning::Or if is_word => Rank::LooseOr,
            Meaning::Xor if has_signs && self.meanings.contains(&Meaning::Caret) => Rank::LooseXor,
            Meaning::And => Rank::Intersection,
            Meaning::Or => Rank::Union,
            Meaning::Xor => Rank::ExclusiveOr,
        })
    }

    /// `None` for a keyword that is no operator in most languages.
    pub fn prefix(&self, spelling: &str) -> Option<Rank> {
        if is_among(spelling, INCREMENTS) {
            Some(Rank::Increment)
        } else if is_among(spelling, "not ¬") {
            // Where `!=` is spelt as in C, a token `NOT` is likely to be C's `!`.
            let is_sign = spelling.contains(char::is_uppercase) && self.has(Rank::Equality);
            Some(match self.infix("and") {
                _ if is_sign && !self.compares_with_equals_sign() => Rank::Prefix,
                Some(Rank::LooseAnd) => Rank::LooseNot,
                _ => Rank::Negation,
            })
        } else {
            let is_sign = !spelling.contains(char::is_alphabetic) || meaning(spelling).is_some();
            let is_cast = words(spelling).last().is_some_and(|word| word == "cast");
            (is_sign || is_cast || is_among(spelling, TIGHT_PREFIXES)).then_some(Rank::Prefix)
        }
    }

    /// `x IS NULL` ends in no operand, and still compares.
    pub fn postfix(&self, spelling: &str) -> Rank {
        match self.infix(spelling) {
            Some(rank @ (Rank::Test | Rank::Comparison | Rank::Membership))
                if spelling.contains(char::is_alphabetic) =>
            {
                rank
            }
            _ if is_among(spelling, INCREMENTS) => Rank::Increment,
            _ => Rank::Postfix,
        }
    }

    /// Whether languages disagree so much about the operator that its rank is only the likeliest.
    pub fn is_disputed(spelling: &str) -> bool {
        is_among(spelling, "not xor .. ... dotdot range ?? coalesce -> => arrow . dot // instanceof in is")
            || meaning(spelling) != likely_meaning(spelling)
    }
}

impl Rank {
    pub fn groups_right(self) -> bool {
        use Rank::*;
        matches!(
            self,
            Statement | LooseNot | Assignment | Conditional | Coalescing | Negation | Prefix | Power | Increment
        )
    }

    /// What such a level is usually called.
    pub fn name(self) -> &'static str {
        match self {
            Self::Statement => "statement",
            Self::Sequence => "sequence",
            Self::Assignment => "assignment",
            Self::Conditional => "conditional",
            Self::Coalescing => "coalescing",
            Self::Disjunction | Self::LooseOr => "disjunction",
            Self::Conjunction | Self::LooseAnd => "conjunction",
            Self::Negation | Self::LooseNot => "negation",
            Self::Union => "union",
            Self::ExclusiveOr | Self::LooseXor => "exclusion",
            Self::Intersection => "intersection",
            Self::Equality => "equality",
            Self::Comparison => "comparison",
            Self::Test => "test",
            Self::Membership => "membership",
            Self::Range => "range",
            Self::Shift => "shift",
            Self::Sum => "sum",
            Self::Term => "term",
            Self::Unknown => "operation",
            Self::Application => "application",
            Self::Prefix => "prefix",
            Self::Power => "power",
            Self::Increment => "increment",
            Self::Postfix => "postfix",
        }
    }
}

fn meaning(spelling: &str) -> Option<Meaning> {
    let listed = |key: &str| INFIXES.iter().find(|(_, spellings)| has_word(spellings, key)).map(|row| row.0);
    let of_key = |key: &String| {
        // `+=`, `PLUS_EQ` and `ADD_ASSIGN`.
        let stems = ["=", "eq", "equal", "equals"].into_iter().filter_map(|ending| key.strip_suffix(ending));
        let assigns =
            || stems.clone().any(|stem| listed(stem).is_some()) || key.contains("assign") || key.ends_with("asgn");
        listed(key).or_else(|| assigns().then_some(Always(Rank::Assignment)))
    };
    keys(spelling).iter().find_map(of_key)
}

/// One letter is often glued to a known name, as in `NAND` and `K_CEQ`, or in `WPLUS` for a project's own.
fn likely_meaning(spelling: &str) -> Option<Meaning> {
    let is_word = |rest: &&str| rest.len() > 1 && rest.chars().all(|c| c.is_ascii_alphabetic());
    meaning(spelling).or_else(|| keys(spelling).iter().filter_map(|key| key.get(1..).filter(is_word)).find_map(meaning))
}

fn is_among(spelling: &str, spellings: &str) -> bool {
    keys(spelling).iter().any(|key| has_word(spellings, key))
}

fn has_word(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

/// What to look a spelling up by, the most faithful first: `TOK_LESS_THAN_OR_EQUAL` gives `lessequal`.
fn keys(spelling: &str) -> Vec<String> {
    const LONGEST_NAME: usize = 60;
    if !spelling.contains(|c: char| c.is_ascii_alphabetic()) || spelling.len() > LONGEST_NAME {
        return vec![spelling.into()];
    }
    let mut words = words(spelling);
    let whole = words.concat();
    words.retain(|word| !has_word(AFFIXES, word));
    // It only leads in a name such as `IS_EQUAL`, and is the operator itself in `IS_OP`.
    if words.len() > 1 {
        words.retain(|word| word != "is");
    }
    if words.len() > 2 {
        words.retain(|word| word != "or");
    }
    let bare = words.concat().replace("than", "").replace("orequal", "equal").replace("equalto", "equal");
    // A project may have a prefix of its own on every token.
    let without_first = (words.len() > 1).then(|| words[1..].concat());
    let with_and_without_op = |key: String| [Some(key.clone()), key.strip_suffix("op").map(String::from)];
    std::iter::once(whole)
        .chain([bare].into_iter().chain(without_first).flat_map(with_and_without_op).flatten())
        .collect()
}

/// In lower case. `tPLUS` and `T_PLUS` are both `t` and `plus`.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (c, next) in name.chars().zip(name.chars().skip(1).chain([' '])) {
        spaced.push(if c == '_' || c == '-' { ' ' } else { c.to_ascii_lowercase() });
        spaced.extend((c.is_lowercase() && next.is_uppercase()).then_some(' '));
    }
    spaced.split_whitespace().map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rank(spelling: &str, others: &str) -> Option<Rank> {
        Custom::among(others.split(' ').chain([spelling])).infix(spelling)
    }

    #[test]
    fn a_token_is_known_by_its_name() {
        for (rank_of_all, names) in [
            (Rank::Sum, "+ PLUS tMINUS TOK_ADD addop EXPR_PLUS"),
            (Rank::Term, "T_STAR MulOp OP_DIV C_DIVOP"),
            (Rank::Disjunction, "OROR OR_OP T_BOOLEAN_OR LEX_OR"),
            (Rank::Comparison, "<= LE T_IS_GREATER_OR_EQUAL LESS_THAN RELOP GREATERTHANOREQUALTO"),
            (Rank::Assignment, "+= <<= PLUSEQ T_MUL_EQUAL ADD_ASSIGN"),
        ] {
            names.split(' ').for_each(|name| assert_eq!(rank(name, ""), Some(rank_of_all), "{name}"));
        }
        assert_eq!(rank("BLEND", "+"), None);
        assert_eq!((rank("WPLUS", ""), Custom::is_disputed("WPLUS")), (Some(Rank::Sum), true));
    }

    #[test]
    fn the_other_operators_tell_what_a_spelling_means() {
        assert_eq!([rank("^", "+ *"), rank("^", "& |")], [Some(Rank::Power), Some(Rank::ExclusiveOr)]);
        assert_eq!([rank("=", "< =="), rank("=", "< <>")], [Some(Rank::Assignment), Some(Rank::Comparison)]);
        assert_eq!([rank("AND", "OR"), rank("AND", "ANDAND")], [Some(Rank::Conjunction), Some(Rank::Intersection)]);
        assert_eq!(rank("and", "&&"), Some(Rank::LooseAnd));
    }
}
