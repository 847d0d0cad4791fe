//! The spellings that we know by name. Structure decides what a word or a mark is, and these lists add weight.
//! Each is one string, with spaces between its entries.

/// The empty string, with no doubt, where it is a whole alternative and no rule has the name.
const SURE_EMPTY_WORDS: &str = "eps epsilon empty lambda λ Λ ∈ ∊ є Є \u{f06c} \u{f04c} \u{f0ce}";

/// Those of them that some languages have as keywords.
pub const EMPTY_KEYWORDS: &str = "empty lambda";

/// Words and marks that often stand for the empty string, and seldom for a token when they stand alone.
pub const LIKELY_EMPTY: &str = "e nil nothing blank emptystring eps. vazio vazia vacio vacío \
    vacia vacía vide vuoto leer kosong kong boş bos pusty puste prazdne üres 空 空串 空字 пусто пустая е ипсилон \
    эпсилон epsilón épsilon lamda lamb <> # @ ~ ^ & $ ! \\ _ € £ § ¬ ∅ ø Ø φ ϕ Φ ξ ϶ э Ɛ ℇ Ε å Îµ \u{fffd} \u{fffd}\u{fffd} \
    \\e \\eps \\L \\0 \\emptyset ε ϵ";

/// These stand for the empty string in some files, and are tokens in at least as many.
pub const POSSIBLY_EMPTY: &str = "0 E null none ? % - -- . * = ` {}";

/// Operators of many languages, which may well be a whole alternative.
pub const COMMON_OPERATORS: &str = "+ - * / % ^ & ! ~ ? = . , ; : < > ( ) [ ] { } <= >= == != <> && || ++ -- ** := += -= *= /= \
    %= &= |= ^= << >> <<= >>= >>> -> => <- :: .. ... === !== ?? ?. |> () []";

/// A comment with one of these words says that its alternative is meant to be empty.
pub const EMPTINESS_WORDS: &str = "null none nada rien nichts no nop marker action todo intentionally";

/// Names that grammars everywhere leave to the lexer.
pub const TOKEN_WORDS: &str = "id ident identifier name num number int integer float real double digit letter char \
    character string str literal lit const constant bool boolean true false void eof eol newline error var value";

/// What textbook grammars write right behind a rule's letter, as in `ifEthenS` and `Sfi`.
pub const KEYWORDS: &str = "if then else fi do od while end begin and or not id num int of to in op done for \
    print read write repeat until return case";

/// What else textbook grammars have as terminals.
pub const OTHER_KEYWORDS: &str = "elif elsif switch default break continue let def fun func function class new type struct \
    record array goto skip call mod div xor null nil program procedure static try catch throw import lambda";

/// Before the name of the start rule, in a line above or below the rules.
pub const START_WORDS: &str = "start starting startsymbol start_symbol start-symbol axiom axiome axioma assioma initial \
    inicial inicio goal root 开始符号 起始符 开始符 аксиома стартовый начальный";

/// A line that starts with one of these and `:` or `=` is about the grammar, and is no rule of it.
pub const HEADER_WORDS: &str = "terminals nonterminals non-terminals non_terminals terminales terminais terminaux \
    variables variaveis variáveis alphabet note 终结符 非终结符";

/// What separates alternatives in files that have no `|`.
pub const OTHER_BARS: &str = "/ || or ! ; , \\ ou 或 ǀ ┃ ︱ ‖";

/// These start comments in enough notations to be tried on little evidence.
pub const COMMENT_MARKS: &str = "; ;; -- % %% ! ※";

pub const BULLETS: &str = "- * + • ◦ ▪ · –";

/// What typesetting's subscript "opt" becomes in plain text.
pub const OPTIONAL_SUFFIXES: &str = "(opt) (optional) [opt] _{opt} _opt -opt ~opt~ ₒₚₜ opt";

/// A description of characters has one of these, and one of `PROSE_GLUE`.
pub const PROSE_WORDS: &str = "any except excluding character characters letters digits sequence followed consisting \
    starting containing arbitrary valid zero more this these means denotes where";
pub const PROSE_GLUE: &str = "a an the of or by to is that with but from than any are";

/// Whether the list has the word. Case counts only for a single letter.
pub fn is_in(list: &str, word: &str) -> bool {
    let (list, word) = (list.as_bytes(), word.as_bytes());
    let Some(first) = word.first() else { return false };
    // This runs for most words of every reading, so it looks only where the first letter is.
    memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), list).any(|start| {
        let is_whole =
            (start == 0 || list[start - 1] == b' ') && list.get(start + word.len()).is_none_or(|&next| next == b' ');
        let known = list.get(start..start + word.len()).filter(|known| is_whole && !known.contains(&b' '));
        known.is_some_and(|known| known == word || (word.len() > 1 && known.eq_ignore_ascii_case(word)))
    })
}

pub fn is_keyword(word: &str) -> bool {
    is_in(KEYWORDS, word) || is_in(OTHER_KEYWORDS, word) || is_in("true false", word)
}

/// `ID` or `If`, whose letters may all name rules too.
pub fn is_token_word(word: &str) -> bool {
    is_in(TOKEN_WORDS, word) || (word.len() > 1 && is_in(KEYWORDS, word) && !word.starts_with(char::is_lowercase))
}

pub fn is_empty_word(word: &str) -> bool {
    is_in(SURE_EMPTY_WORDS, word)
}

/// A known word for the empty string, or a slip in typing one.
pub fn is_like_empty_word(word: &str) -> bool {
    let is_slip = |known: &str| word.len() < 12 && strsim::osa_distance(known, &word.to_lowercase()) <= known.len() / 3;
    let unbracketed = word.trim_start_matches(['(', '[', '{']).trim_end_matches([')', ']', '}']);
    let is_phrase = |(kind, noun): (&str, &str)| is_in("empty null", kind) && is_in("string word sequence", noun);
    // `T_EPSILON` is named as the tokens are.
    let has_prefix = |(prefix, rest): (&str, &str)| prefix.len() <= 3 && is_in("eps epsilon empty", rest);
    is_empty_word(unbracketed)
        || word.split_once('_').is_some_and(has_prefix)
        || unbracketed.split_once([' ', '_', '-']).is_some_and(is_phrase)
        || is_in(LIKELY_EMPTY, word)
        || (word.len() > 4 && is_slip("epsilon"))
}
