//! The commands and their flags. Scripts rely on these: add to them, and never change one.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::analysis::lr::{LrMethod, Method};
use crate::base::encoding::{self, Scheme};
use crate::base::limits;
use crate::conformance::Plan;
use crate::explain::derivation::Order;
use crate::rewrite::NormalForm;
use crate::snapshot;
use crate::syntax::Format;

/// FIRST, FOLLOW, and the LL and LR conflicts of a grammar, each with its reason.
///
/// With no command, this is a language server on standard input and output.
#[derive(Parser)]
#[command(name = env!("CARGO_PKG_NAME"), version, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Run the language server (the default)
    #[arg(long)]
    stdio: bool,
    /// The editor's process; on Linux the server ends when that does
    #[arg(long = "clientProcessId", value_name = "PID")]
    pub client_process: Option<u64>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report left recursion, conflicts and other faults
    Check(Check),
    /// Print the grammar as it was read, in plain EBNF
    Show(Show),
    /// Draw railroad diagrams as SVG
    Diagram(Diagram),
    /// Print nullable, FIRST and FOLLOW of every rule
    Sets(Sets),
    /// Explain why a token is in a set or is not, or what a cell of a table holds
    Why(Why),
    /// Mark the FIRST, FOLLOW and nullable that are written below a grammar, in one file or a folder
    Mark(Mark),
    /// Print the LL(1) table, or ACTION and GOTO
    Table(Table),
    /// Tell which of LL(1), LR(0), SLR, LALR and LR(1) the grammar is
    Classes(Classes),
    /// Print the states of an LR parser, with their items
    Automaton(Automaton),
    /// Try a sentence or a real text, and print its tree
    Parse(Parse),
    /// List sentences, shortest first or at random
    Generate(Generate),
    /// Try the grammar on a corpus of texts, and compare it with your own parser
    Test(Test),
    /// Tell whether two grammars have the same language
    Compare(Compare),
    /// Bring the grammar to LL(1) as far as possible, keeping the language
    Fix(Fix),
    /// Bring the grammar to one form of the textbooks, keeping the language
    Transform(Transform),
    /// Align arrows and bars
    Format(Tidy),
    /// Write the whole analysis as one HTML page
    Report(Report),
    /// Print the notices of the libraries in this program
    Licenses,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Reading {
    /// Start from this rule; may be given several times
    #[arg(long = "start", value_name = "RULE")]
    pub starts: Vec<String>,
    /// Read the file in this notation, and do not detect it
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Format::NAMES).map(|name| Format::named(&name).unwrap_or_default()))]
    pub notation: Option<Format>,
    /// Read the file in this encoding, such as gbk or windows-1251, and do not detect it
    #[arg(long, value_name = "NAME", value_parser = |name: &str| encoding::named(name).ok_or("no encoding has this name"))]
    pub encoding: Option<Scheme>,
}

#[derive(Args)]
pub struct Input {
    /// The grammar, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OutputFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CheckFormat {
    Text,
    Json,
    Github,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TableFormat {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Latex,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum AutomatonFormat {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Latex,
    Dot,
    Svg,
    Tikz,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ParseFormat {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Latex,
    Svg,
    Dot,
    Forest,
}

impl TableFormat {
    /// The one that a command with more formats has under the same name.
    pub fn like(format: impl ValueEnum) -> Option<Self> {
        Self::from_str(format.to_possible_value()?.get_name(), false).ok()
    }
}

fn any_method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.map(Method::name))
        .try_map(|name| Method::named(&name).ok_or("no such method"))
}

fn method_or_none() -> impl TypedValueParser<Value = snapshot::Check> {
    let names = Method::ALL.map(Method::name).into_iter().chain([snapshot::Check::None.name()]);
    PossibleValuesParser::new(names).try_map(|name| snapshot::Check::named(&name).ok_or("no such method"))
}

fn order() -> impl TypedValueParser<Value = Order> {
    PossibleValuesParser::new(Order::ALL.map(Order::name)).try_map(|name| Order::named(&name).ok_or("no such order"))
}

fn normal_form() -> impl TypedValueParser<Value = NormalForm> {
    PossibleValuesParser::new(NormalForm::ALL.map(NormalForm::name))
        .try_map(|name| NormalForm::named(&name).ok_or("no such form"))
}

fn lr_method() -> impl TypedValueParser<Value = LrMethod> {
    let names = PossibleValuesParser::new(LrMethod::ALL.map(LrMethod::name));
    names.try_map(|name| Method::named(&name).and_then(Method::lr).ok_or("no such method"))
}

#[derive(Args)]
pub struct Check {
    /// Files, folders to search for grammars of every format, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    /// Check for this method, whatever the file says; none asks only for faults and proved ambiguities [default: its
    /// %check, or none for a document, or what its tool uses, or ll1]
    #[arg(long, value_parser = method_or_none(), ignore_case = true)]
    pub method: Option<snapshot::Check>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: CheckFormat,
}

#[derive(Args)]
pub struct Show {
    #[command(flatten)]
    pub input: Input,
    /// All but text give the rules as a textbook prints them
    #[arg(long, value_enum, default_value = "text")]
    pub format: TableFormat,
}

#[derive(Args)]
pub struct Diagram {
    #[command(flatten)]
    pub input: Input,
    /// [default: all]
    #[arg(value_name = "RULE")]
    pub rules: Vec<String>,
}

#[derive(Args)]
pub struct Compare {
    /// A grammar, or - for standard input
    pub first: PathBuf,
    pub second: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// Start the first grammar from this rule, whatever --start says
    #[arg(long = "first-start", value_name = "RULE")]
    pub first_starts: Vec<String>,
    /// Start the second grammar from this rule, whatever --start says
    #[arg(long = "second-start", value_name = "RULE")]
    pub second_starts: Vec<String>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

#[derive(Args)]
pub struct Table {
    #[command(flatten)]
    pub input: Input,
    /// [default: the file's %check, or what its tool uses, or ll1]
    #[arg(long, value_parser = any_method(), ignore_case = true)]
    pub method: Option<Method>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: TableFormat,
}

#[derive(Args)]
pub struct Classes {
    #[command(flatten)]
    pub input: Input,
    #[arg(long, value_enum, default_value = "text")]
    pub format: TableFormat,
}

#[derive(Args)]
pub struct Automaton {
    #[command(flatten)]
    pub input: Input,
    /// [default: the file's own LR method, or lalr]
    #[arg(long, value_parser = lr_method(), ignore_case = true)]
    pub method: Option<LrMethod>,
    /// Print only this state
    #[arg(long, value_name = "NUMBER")]
    pub state: Option<usize>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: AutomatonFormat,
}

#[derive(Args)]
pub struct Sets {
    #[command(flatten)]
    pub input: Input,
    #[arg(long, value_enum, default_value = "text")]
    pub format: TableFormat,
    /// Show the textbook iteration, round by round
    #[arg(long)]
    pub steps: bool,
    /// Give FIRST and FOLLOW for this many tokens, and say whether the grammar is LL(K)
    #[arg(long, value_name = "K", conflicts_with = "steps", value_parser = clap::value_parser!(u8).range(1..=16))]
    pub lookahead: Option<u8>,
    /// Give FIRST of this string of symbols; may be given several times
    #[arg(long = "first", value_name = "SYMBOLS", allow_hyphen_values = true, conflicts_with = "lookahead")]
    pub strings: Vec<String>,
    /// Give the predict set of each production
    #[arg(long, conflicts_with_all = ["lookahead", "strings"])]
    pub predict: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Question {
    First,
    Follow,
    Nullable,
    Cell,
}

#[derive(Args)]
pub struct Why {
    #[command(flatten)]
    pub input: Input,
    #[arg(value_enum, ignore_case = true, value_name = "SET")]
    pub question: Question,
    /// For first also a string of symbols, and for a cell of an LR table the number of its state
    pub rule: String,
    /// A terminal, ε, or $ for the end of input; not for nullable
    #[arg(allow_hyphen_values = true)]
    pub token: Option<String>,
    /// The method of a cell's table [default: ll1 for a rule, and for a state the file's own LR method, or lalr]
    #[arg(long, value_parser = any_method(), ignore_case = true)]
    pub method: Option<Method>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MarkFormat {
    Text,
    Json,
    Csv,
}

#[derive(Args)]
pub struct Mark {
    #[command(flatten)]
    pub input: Input,
    /// Take the answers from this file, or from each file in this folder
    #[arg(long, value_name = "PATH")]
    pub answers: Option<PathBuf>,
    /// In text, say only where to look, and not what is missing or extra
    #[arg(long)]
    pub hints: bool,
    #[arg(long, value_enum, default_value = "text")]
    pub format: MarkFormat,
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub source: Input,
    /// Real text, or the names of terminals
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, required_unless_present = "text_file")]
    pub input: Option<String>,
    /// Take the input from this file, or with - from standard input
    #[arg(long = "file", value_name = "PATH", conflicts_with = "input")]
    pub text_file: Option<PathBuf>,
    /// Read the input as real text, even if it splits into the names of terminals
    #[arg(long)]
    pub text: bool,
    /// Exit as the file's own parser decides, and not as the rules do
    #[arg(long)]
    pub as_parser: bool,
    /// List the tokens of a real text, and what else matched at each; implies --text
    #[arg(long)]
    pub tokens: bool,
    /// Leave out of the tree each rule that only leads to one other
    #[arg(long)]
    pub compact: bool,
    /// Show the parser's stack, input and moves
    #[arg(long)]
    pub trace: bool,
    /// The parser to trace [default: the file's %check, or what its tool uses, or ll1]
    #[arg(long, value_parser = any_method(), ignore_case = true)]
    pub method: Option<Method>,
    /// Draw the two trees of an ambiguous sentence whole, with what they share
    #[arg(long)]
    pub unfold: bool,
    /// Give the sentential forms in place of the tree
    #[arg(long, value_name = "ORDER", ignore_case = true, conflicts_with = "compact", value_parser = order())]
    pub derivation: Option<Order>,
    /// Give the CYK table in place of the tree
    #[arg(long)]
    pub cyk: bool,
    /// List why each rule is in its cell of that table
    #[arg(long, requires = "cyk")]
    pub steps: bool,
    /// Markdown, CSV and LaTeX give the trace, the derivation or the CYK table alone; SVG, DOT and forest give the tree
    #[arg(long, value_enum, default_value = "text")]
    pub format: ParseFormat,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub input: Input,
    /// How many sentences to list [default: 20, and with --random as many more as it takes]
    #[arg(long)]
    pub count: Option<usize>,
    /// Write real text in place of the names of terminals
    #[arg(long)]
    pub text: bool,
    /// Make random sentences that between them use every alternative
    #[arg(long)]
    pub random: bool,
    /// The same seed gives the same sentences; it implies --random [default: 0]
    #[arg(long, value_name = "NUMBER")]
    pub seed: Option<u64>,
    /// Write each sentence as real text to a new file in this folder
    #[arg(long, short, value_name = "FOLDER")]
    pub output: Option<PathBuf>,
    /// List no sentence of more tokens
    #[arg(long, value_name = "TOKENS", default_value_t = limits::SENTENCE_TOKENS)]
    pub max_length: usize,
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    pub input: Input,
    /// Files, or folders of files, that must parse
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// A file, or a folder of files, that must not parse; may be given several times
    #[arg(long = "reject", value_name = "PATH")]
    pub rejects: Vec<PathBuf>,
    /// Your parser, which exits with 0 to accept. It runs with no shell; {} is a file that holds the text, and without
    /// that the text is its standard input
    #[arg(long, value_name = "COMMAND")]
    pub against: Option<String>,
    /// The same seed gives the same texts
    #[arg(long, value_name = "NUMBER", default_value_t = 0)]
    pub seed: u64,
    /// About how many texts to generate; those that cover the alternatives are all made, whatever it says
    #[arg(long, value_name = "TEXTS", default_value_t = Plan::USUAL_COUNT as u32, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    pub count: u32,
    /// How long the parser may take for one text
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    pub timeout: Duration,
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

fn seconds(written: &str) -> Result<Duration, &'static str> {
    let duration = written.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

#[derive(Args)]
pub struct Fix {
    #[command(flatten)]
    pub input: Input,
    /// Replace the file, and print nothing
    #[arg(long)]
    pub write: bool,
    /// Print the grammar after each step, with the name of the step
    #[arg(long)]
    pub steps: bool,
}

#[derive(Args)]
pub struct Transform {
    #[command(flatten)]
    pub delivery: Fix,
    #[arg(long = "to", value_name = "FORM", value_parser = normal_form())]
    pub form: NormalForm,
}

#[derive(Args)]
pub struct Tidy {
    #[command(flatten)]
    pub input: Input,
    /// Replace the file, and print nothing
    #[arg(long, conflicts_with = "check")]
    pub write: bool,
    /// Change nothing; exit with 1 if the file is not formatted
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub input: Input,
    /// The page to write; without it, standard output
    #[arg(long, short, value_name = "PAGE")]
    pub output: Option<PathBuf>,
    /// Show only the rules whose names hold this text
    #[arg(long, value_name = "TEXT", default_value = "")]
    pub filter: String,
}
