//! How a file is written, as the parser and the rewrites need to know it.

use super::Traits;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Family {
    #[default]
    Bnf,
    Ebnf,
    Compact,
    Yacc,
    Lezer,
    Antlr,
    Abnf,
}

impl Family {
    pub const ALL: [Self; 7] = [Self::Bnf, Self::Ebnf, Self::Compact, Self::Yacc, Self::Lezer, Self::Antlr, Self::Abnf];

    pub fn name(self) -> &'static str {
        match self {
            Self::Bnf => "bnf",
            Self::Ebnf => "ebnf",
            Self::Compact => "compact",
            Self::Yacc => "yacc",
            Self::Lezer => "lezer",
            Self::Antlr => "antlr",
            Self::Abnf => "abnf",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Bnf => "BNF",
            Self::Ebnf => "EBNF",
            Self::Compact => "Compact",
            Self::Yacc => "Yacc",
            Self::Lezer => "Lezer",
            Self::Antlr => "ANTLR",
            Self::Abnf => "ABNF",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|family| family.name().eq_ignore_ascii_case(name))
    }

    /// What the extension of a file's name says, where it says more than the text may.
    pub fn of_file_name(name: &str) -> Option<Self> {
        let (_, extension) = name.rsplit_once('.')?;
        [("g4", Self::Antlr), ("abnf", Self::Abnf)]
            .into_iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(extension))
            .map(|(_, family)| family)
    }

    /// Such a file has no syntax but what its author made up. The others must stay valid for their tools.
    pub fn is_hand_written(self) -> bool {
        matches!(self, Self::Bnf | Self::Ebnf | Self::Compact)
    }

    /// A name with no definition is a mistake, and no way to write a terminal.
    pub fn defines_every_name(self) -> bool {
        matches!(self, Self::Antlr | Self::Abnf)
    }

    /// Any rule can be where a parse starts, and the file does not say which are meant to be.
    pub fn has_many_entries(self) -> bool {
        matches!(self, Self::Antlr | Self::Abnf)
    }

    /// Such a file belongs to an LR tool, and has that tool's own way to declare precedence.
    pub fn is_for_lr_tool(self) -> bool {
        matches!(self, Self::Yacc | Self::Lezer)
    }

    pub fn has_operators(self) -> bool {
        matches!(self, Self::Ebnf | Self::Lezer | Self::Antlr | Self::Abnf)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notation {
    pub family: Family,
    /// The mark that ends each rule.
    pub terminator: Option<u8>,
    /// What separates alternatives, where that is not `|`.
    pub other_bar: Option<String>,
    /// Rules are written `<name>`, so a bare word is plainly a terminal.
    pub has_angle_heads: bool,
    /// ISO's `a, b` for a sequence.
    pub commas_join: bool,
    /// Under a head that stands alone, each line is an alternative.
    pub lines_are_alternatives: bool,
    /// Terminals are quoted, so a bare `-` or a stray quote is not one.
    pub quotes_terminals: bool,
    /// Marks that are terminals here, though the family has another use for them. In EBNF, brackets with an operator
    /// behind still group, as do parentheses with a bar inside, and an attached `?`, `*` or `+` still repeats.
    pub literal_marks: Vec<u8>,
    /// A word that stands for the empty string in this file alone, such as `e`.
    pub empty_word: Option<String>,
    /// The traits that the file's directives state.
    pub pinned: Traits,
    /// The other traits that are not the default.
    pub assumed: Traits,
}
