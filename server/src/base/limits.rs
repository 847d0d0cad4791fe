//! Every limit on input and on work. A limit's comment is its row in `docs/limits.md`, which a test checks.
//! How much of an answer is shown is no limit of this kind, and stands beside the code that shows it.

macro_rules! limits {
    ($($group:literal { $(#[doc = $meaning:literal] $name:ident = $value:expr;)* })*) => {
        $($(#[doc = $meaning] pub const $name: usize = $value;)*)*

        #[cfg(test)]
        const GROUPS: &[(&str, &[(&str, usize)])] = &[$(($group, &[$(($meaning, $name)),*])),*];
    };
}

limits! {
    "Input" {
        /// Bytes of UTF-8 in a file
        FILE_BYTES = 16 << 20;
        /// Brackets and operators within one another, which also bounds all recursion over expressions
        NESTING = 100;
        /// Members of all FIRST and FOLLOW sets, and filled cells or lookaheads of a printed LR table
        SET_MEMBERS = 20_000_000;
        /// Symbols and name bytes that templates may expand to, besides two for each byte of the file
        TEMPLATE_EXPANSION = 2_000_000;
        /// Calls, brackets and parameters within one another in the arguments of a template
        TEMPLATE_DEPTH = 2 * NESTING;
        /// Symbols that the counts, ranges or wildcards of a tool's or a standard's format may expand to
        SHORTHAND_EXPANSION = 500_000;
    }
    "Reading" {
        /// The largest count that is written out in a hand-written file, as in `x{100}`
        WRITTEN_COUNT = 100;
        /// Copies in such a count that may be left out, each of which nests in the one before
        OPTIONAL_COPIES = 40;
        /// Characters in a range that is written out in a hand-written file
        RANGE_CHARACTERS = 128;
        /// Symbols that all such counts and ranges may add to a file
        COPIED_SYMBOLS = 200_000;
        /// Steps for what the exceptions of such a file leave, and as many for cutting its classes of characters, each with one more a byte
        EXCEPTION_STEPS = 2_000_000;
        /// Readings that the search for a file's traits may always try
        LEAST_READINGS = 6;
        /// Readings after which that search stops
        MOST_READINGS = 120;
        /// Bytes read after which that search stops
        REREAD_BYTES = 4 << 20;
        /// Marks that `%comment` may name
        COMMENT_MARKS = 20;
        /// Files that one grammar may draw on
        IMPORTED_FILES = 50;
    }
    "Sets and LL conflicts" {
        /// Cells of a printed table, the empty ones too
        TABLE_CELLS = 5_000_000;
        /// Steps for `sets --steps`; the panel has a twentieth
        ROUNDS_STEPS = 20_000_000;
        /// Steps for `sets --lookahead`
        LOOKAHEAD_SETS_STEPS = 50_000_000;
        /// Steps for one chain of reasons, and 50 for each symbol of the grammar
        CHAIN_STEPS = 1_000_000;
        /// Steps for the related places of a file's diagnostics, and 4 for each symbol
        RELATED_PLACES_STEPS = 100_000;
        /// Steps for the examples of a file's LL(1) conflicts, and 2 for each symbol
        LL_EXAMPLE_STEPS = 10_000_000;
        /// Steps for all of a file's searches for more lookahead and for ambiguity
        VERDICT_FILE_STEPS = 10_000_000;
        /// Steps for each of those searches on one conflict
        VERDICT_SEARCH_STEPS = 1_000_000;
        /// Steps for a shorter ambiguous sentence, once one is known
        SHORTER_AMBIGUITY_STEPS = 20_000;
        /// Steps for the lists of a file's short sentences, and for its FIRST sets at each lookahead
        VERDICT_LIST_STEPS = 400_000;
        /// Tokens in a sentence of those lists
        LISTED_TOKENS = 20;
        /// Steps for parsing the listed sentences of one length, which the lists cannot use up
        LISTED_PARSE_STEPS = 300_000;
    }
    "LR" {
        /// States of an automaton that is saved as SVG or for TikZ
        DRAWN_STATES = 80;
        /// Arrows of such an automaton
        DRAWN_ARROWS = 250;
        /// States of an automaton
        LR_STATES = 100_000;
        /// Steps for one table, each of which keeps at most eight bytes
        LR_STEPS = 100_000_000;
        /// Steps for a table that comes with the first diagnostics after a keystroke; a larger one comes later
        QUICK_LR_STEPS = 200_000;
        /// Steps for multiplying out choices and options as a file's tool does, and 40 for each symbol
        MULTIPLYING_STEPS = 10_000_000;
        /// Steps for the examples of a file's conflicts
        LR_EXAMPLE_STEPS = 50_000_000;
        /// Steps for all of a file's searches for ambiguity
        LR_AMBIGUITY_STEPS = 40_000_000;
        /// Steps for each of up to three such searches on one conflict
        LR_AMBIGUITY_TRY_STEPS = 1_500_000;
    }
    "Cures for conflicts" {
        /// Pairs of a production and a token that are looked at to find the operators of a conflict
        OPERATOR_CLASHES = 20_000;
        /// Rules that are looked through to tell an operand or an operator
        OPERAND_RULES = 200;
        /// Steps for showing that two tokens settle one conflict, or that precedence loses a sentence
        LR_TRIAL_STEPS = 300_000;
        /// Rewrites in a row that one cure may take
        CURE_REWRITES = 3;
        /// Grammars that the search for one cure may try
        CURE_TRIES = 60;
        /// Table entries and bytes that the search for one cure may build and read; `check` has three times as many for a file
        CURE_STEPS = 6_000_000;
        /// Alternatives that one rewrite of such a cure may write
        CURE_ALTERNATIVES = 200;
        /// Steps for showing that alternatives take in others, for one list of fixes or for the explanations of a file
        COVERING_STEPS = 1_000_000;
    }
    "A tool's checks" {
        /// Comparisons of names, in the search for what undefined ones may have meant
        SPELLING_COMPARISONS = 200_000;
        /// Steps for comparing the texts of all tokens
        TOKEN_CHECK_STEPS = 5_000_000;
        /// Classes of characters that the tokens tell apart
        CHARACTER_CLASSES = 255;
        /// Files of a folder that a rename looks through
        RENAMED_FILES = 500;
    }
    "Sentences and real text" {
        /// Tokens in an example or a generated sentence
        SENTENCE_TOKENS = 2_000;
        /// Symbols in all the sentential forms of a derivation
        DERIVATION_SYMBOLS = 1_000_000;
        /// Tokens in the input of a CYK table
        CYK_TOKENS = 100;
        /// Steps for that table
        CYK_STEPS = 20_000_000;
        /// Nodes of a tree that is saved as a picture
        DRAWN_NODES = 5_000;
        /// Steps for `parse`; the panel has a tenth
        PARSE_STEPS = 25_000_000;
        /// Further steps for each byte of the input
        PARSE_STEPS_A_BYTE = 500;
        /// Items that the chart of one parse holds at once, which take about 700 MB
        CHART_ITEMS = 16_000_000;
        /// Items that it keeps for its trees; past this it gives the verdict alone
        CHART_ITEMS_FOR_TREES = 10_000_000;
        /// Tokens that `--tokens` lists
        LISTED_LEXEMES = 1_000_000;
        /// Tokens that a chart may read
        CHART_TOKENS = 12_000_000;
        /// Moves of an LR parser for one input; ANTLR's and Lezer's may make half as many
        PARSER_MOVES = 20_000_000;
        /// Nodes in the trees that are given for one input, which take about 800 MB
        TREE_NODES = 6_500_000;
        /// Bytes of input from which a hand-written grammar is first tried with an LALR(1) parser, which needs no chart
        CHARTLESS_BYTES = 10_000;
        /// Reductions on one token that bring the stack no lower, after which a parser is said to loop
        REDUCTIONS_IN_PLACE = 100_000;
        /// Places in one input for which we say what chose the parser's tree
        CHOICES = 1_000;
        /// Steps for finding whether the rules allow another tree at one place
        RIVAL_STEPS = 1_000_000;
        /// Steps for merging the states of a tool's parser as the tool does
        STATE_MERGING_STEPS = 400_000_000;
        /// Other tokens that are tried in place of the scanner's, to explain a rejection
        DETOURS = 8;
        /// Moves in a trace
        TRACE_MOVES = 5_000;
        /// Ends of input in a row, as in `(NL | EOF) EOF`; past this a text is rejected with no note
        ENDS_IN_A_ROW = 16;
        /// `@skip` rules within one another; past this a text is rejected with no note
        SKIP_DEPTH = 20;
        /// Parts of the patterns of all tokens, with every reference written out
        PATTERN_PARTS = 1_000_000;
        /// Levels of such a pattern
        PATTERN_DEPTH = 3 * NESTING;
        /// Bytes of each automaton that matches tokens
        MATCHER_BYTES = 16 << 20;
        /// Steps for a text that a pattern matches
        TOKEN_SAMPLE_STEPS = 5_000;
        /// Steps for a file's `%accept` and `%reject` lines
        EXAMPLE_LINES_STEPS = 10_000_000;
        /// Steps for those whose result comes with the first diagnostics after a keystroke
        QUICK_EXAMPLE_LINES_STEPS = 20_000;
        /// Steps for the shortest sentences of `generate`
        LISTING_STEPS = 15_000_000;
        /// Steps for its random sentences, and for writing any as text
        WRITING_STEPS = 80_000_000;
        /// Steps for making the sentences that the panel suggests, and ten times as many for reading them back
        SUGGESTION_STEPS = 200_000;
    }
    "Testing against a parser" {
        /// Bytes that the parser may print for one text
        PARSER_OUTPUT_BYTES = 16 << 20;
        /// Texts on which it may hang or flood before no new ones are tried
        PARSER_TIMEOUTS = 30;
        /// Texts that are shrunk, of those that it accepts and of those that it rejects
        SHRUNK_TEXTS = 150;
        /// Runs of the parser for shrinking one text
        SHRINKING_TRIES = 400;
        /// Bytes that are parsed for cutting down a text that has several mistakes
        SHRINKING_BYTES = 32 << 20;
    }
    "Comparing" {
        /// Short sentences of each side
        COMPARED_SENTENCES = 20_000;
        /// Steps for listing them
        COMPARE_LIST_STEPS = 1_500_000;
        /// Steps for making a sentence with each production in each place
        COMPARE_COVER_STEPS = 2_000_000;
        /// Steps for each search for a difference, in each direction
        COMPARE_SEARCH_STEPS = 2_500_000;
        /// Steps for a proof
        PROOF_STEPS = 30_000_000;
        /// Steps for one way of checking one guess in a proof
        PROOF_CHECK_STEPS = 300_000;
        /// Bytes of a file that is rewritten for the sake of a proof
        PROOF_REWRITE_BYTES = 200_000;
    }
    "Repairs" {
        /// Steps for one pass of a rewrite, and 20 for each symbol
        REWRITE_STEPS = 2_000_000;
        /// Symbols that a rule may have beyond four times its size
        RULE_GROWTH = 5_000;
        /// Symbols in the rules that one step of `transform` writes anew
        FORM_SYMBOLS = 200_000;
        /// Steps for showing the textbook's way to remove one left recursion
        WORKING_STEPS = 100_000;
        /// Steps for one try at factoring
        FACTOR_TRY_STEPS = 50_000;
        /// Steps for merging the ways of one rule
        MERGE_STEPS = 300_000;
        /// States of the automaton that merges them
        MERGE_STATES = 60;
        /// Bytes of attempts that `fix` reads, besides four times the file
        FIX_BYTES = 24 << 20;
        /// Bytes of attempts that `check` reads to tell what `fix` would achieve
        FIX_GLANCE_BYTES = 1_000_000;
    }
    "Answers" {
        /// Entries of a list in an answer to an editor
        ANSWER_ENTRIES = 200_000;
        /// Steps for the reasons that a report carries
        REPORT_STEPS = 20_000_000;
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect_file;

    use super::GROUPS;

    fn in_words(value: usize) -> String {
        match value {
            _ if value.is_multiple_of(1 << 20) => format!("{} MiB", value >> 20),
            1_000_000.. => format!("{} million", value as f64 / 1e6),
            1_000.. => format!("{},{:03}", value / 1_000, value % 1_000),
            _ => value.to_string(),
        }
    }

    #[test]
    fn the_manual_has_each_limit_and_no_other() {
        let manual = expect_file!["../../../docs/limits.md"];
        let mut written = manual.data();
        let tables = written.find("\n| ").unwrap()..written.rfind("|\n").unwrap() + 2;
        let mut wanted = String::new();
        for (group, limits) in GROUPS {
            wanted += &format!("\n| {group} | Limit |\n| --- | --- |\n");
            for (meaning, value) in *limits {
                wanted += &format!("|{} | {} |\n", meaning.replace('|', "\\|"), in_words(*value));
            }
        }
        written.replace_range(tables, &wanted);
        manual.assert_eq(&written);
    }
}
