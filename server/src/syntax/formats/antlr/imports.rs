//! The files that a grammar draws on through `import` and `tokenVocab`. They are looked for in its own folder.

use rustc_hash::FxHashSet;

use super::{AntlrTree, File, GrammarKind, Rule, Word, declarations, is_name_char};
use crate::base::codes::DiagnosticCode;
use crate::base::files::{FileId, Folder};
use crate::base::index::Id;
use crate::base::limits;
use crate::base::prose::{Code, prose};
use crate::base::text::{Span, line_number};
use crate::syntax::Syntax;

pub struct Source {
    pub file: File,
    /// `None` for the file being read.
    pub import: Option<Import>,
    /// It is part of the vocabulary, so its parser rules do not count.
    pub is_for_tokens: bool,
    /// An imported grammar has the options of the one that imports it.
    pub ignores_case: bool,
}

pub struct Import {
    pub file: FileId,
    /// The name in the file being read that leads to it.
    pub place: Span,
}

/// The file itself comes first, and the others follow depth first, which is their order of priority.
pub fn gather(file: File, folder: Option<&Folder>, tree: &mut AntlrTree, syntax: &mut Syntax) -> Vec<Source> {
    let mut seen = FxHashSet::from_iter([file.name.text.clone()]);
    let mut sources = vec![Source { ignores_case: file.ignores_case, file, import: None, is_for_tokens: false }];
    let mut pending = wanted_by(&sources[0]);
    while let Some(wanted) = pending.pop() {
        if !seen.insert(wanted.name.text.clone()) {
            continue;
        } else if seen.len() > limits::IMPORTED_FILES {
            let message = prose!("The imports are past the limit of {} files.", limits::IMPORTED_FILES);
            syntax.note(DiagnosticCode::Limit, wanted.name.span, message);
            break;
        }
        syntax.imports.push(wanted.name.text.clone());
        let source = load(&wanted, folder, tree, syntax);
        pending.extend(source.iter().flat_map(wanted_by));
        sources.extend(source);
    }
    sources
}

/// A grammar that lacks rules or tokens may be a part of one that imports it. Returns the name and the files of that.
pub fn importer(sources: &[Source], folder: &Folder, tree: &mut AntlrTree) -> Option<(String, Vec<Source>)> {
    let own = &sources[0].file;
    let defined: FxHashSet<&str> =
        sources.iter().flat_map(|source| &source.file.rules).map(|rule| rule.head.text.as_str()).collect();
    let lacks_rule =
        || own.rules.iter().flat_map(Rule::names).any(|(name, _)| name != "EOF" && !defined.contains(name));
    if own.name.text.is_empty()
        || !(own.rules.is_empty() || (own.kind == GrammarKind::Parser && own.vocabulary.is_none()) || lacks_rule())
    {
        return None;
    }
    let names =
        folder.names()?.into_iter().filter(|name| name.strip_suffix(".g4").is_some_and(|stem| stem != own.name.text));
    let mut candidates = names.take(limits::IMPORTED_FILES).filter_map(|name| folder.load(name));
    candidates.find_map(|loaded| {
        let names_it = |(at, _): (usize, &str)| {
            loaded.text[at..].split(';').next().is_some_and(|line| line.contains(&own.name.text))
        };
        let file = loaded
            .text
            .match_indices("import")
            .take(limits::IMPORTED_FILES)
            .any(names_it)
            .then(|| declarations::parse(&loaded.text))?;
        let is_importer = file.imports.iter().any(|import| import.text == own.name.text);
        let mut theirs = AntlrTree::default();
        let mut whole = is_importer.then(|| gather(file, Some(folder), &mut theirs, &mut Syntax::default()))?;
        tree.has_lost_text |= theirs.is_incomplete || theirs.has_lost_text;
        whole.retain(|source| source.file.name.text != own.name.text);
        Some((loaded.name, whole))
    })
}

struct Wanted {
    /// With the place in the file being read.
    name: Word,
    is_for_tokens: bool,
    /// An import takes this option from the grammar that imports it.
    ignores_case: Option<bool>,
}

/// The files that this one names, in reverse order, since the caller pops them from a stack.
fn wanted_by(source: &Source) -> Vec<Wanted> {
    let placed =
        |name: &Word| Word { span: source.import.as_ref().map_or(name.span, |import| import.place), ..name.clone() };
    let import = |name| Wanted {
        name: placed(name),
        is_for_tokens: source.is_for_tokens,
        ignores_case: Some(source.ignores_case),
    };
    let vocabulary = if source.import.is_none() { source.file.vocabulary.as_ref() } else { None };
    let vocabulary = vocabulary.map(|name| Wanted { name: placed(name), is_for_tokens: true, ignores_case: None });
    vocabulary.into_iter().chain(source.file.imports.iter().rev().map(import)).collect()
}

/// The names of the files that may hold an imported grammar, the likeliest first.
pub fn files_of_import(name: &str, is_for_tokens: bool) -> impl Iterator<Item = String> {
    // A combined grammar `X` gives the vocabulary `XLexer` too. A name with a path in it is not followed.
    let stems = [Some(name), if is_for_tokens { name.strip_suffix("Lexer") } else { None }];
    let stems = stems.into_iter().flatten().filter(|stem| stem.chars().all(is_name_char));
    stems.flat_map(|stem| [format!("{stem}.g4"), format!("{stem}.grammar")])
}

fn load(wanted: &Wanted, folder: Option<&Folder>, tree: &mut AntlrTree, syntax: &mut Syntax) -> Option<Source> {
    let Word { text: name, span: place } = &wanted.name;
    let mut file_names = files_of_import(name, wanted.is_for_tokens);
    let Some(loaded) = file_names.find_map(|file_name| folder?.load(file_name)) else {
        tree.is_incomplete = true;
        let (code, outcome) = match wanted.is_for_tokens {
            true => (
                DiagnosticCode::IgnoredText,
                "real text cannot be tried, and a literal and its token count as two terminals",
            ),
            false => (DiagnosticCode::MissingImport, "its rules are missing"),
        };
        tree.missing.push(wanted.name.clone());
        syntax.note(
            code,
            *place,
            prose!("There is no {} in this file's folder, so {outcome}.", Code(format!("{name}.g4"))),
        );
        return None;
    };
    let (text, file_name) = (&*loaded.text, &loaded.name);
    let file = declarations::parse(text);
    if file.is_older_version || file.is_too_deep {
        tree.is_incomplete = true;
        let cause = if file.is_too_deep { "is past the nesting limit" } else { "is for ANTLR 2 or 3" };
        syntax.note(DiagnosticCode::Syntax, *place, prose!("{} {cause}, so it is not read.", Code(file_name)));
        return None;
    }
    let errors = file.errors.iter().chain(file.rules.iter().filter_map(|rule| rule.error.as_ref()));
    if let Some((span, message)) = errors.min_by_key(|(span, _)| *span) {
        let line = line_number(text, span.start());
        syntax.note(
            DiagnosticCode::Syntax,
            *place,
            prose!("{} has an error in line {line}: {message}", Code(file_name)),
        );
    }
    syntax.files.push(loaded);
    Some(Source {
        ignores_case: wanted.ignores_case.unwrap_or(file.ignores_case),
        is_for_tokens: wanted.is_for_tokens,
        import: Some(Import { file: FileId::new(syntax.files.len()), place: *place }),
        file,
    })
}

/// The file's own rules, and those of the others that no earlier file overrides.
pub fn rules_in_force(sources: &[Source]) -> Vec<(&Rule, &Source)> {
    let mut seen = FxHashSet::default();
    let all = sources.iter().flat_map(|source| source.file.rules.iter().map(move |rule| (rule, source)));
    all.filter(|(rule, source)| rule.is_lexical() || !source.is_for_tokens)
        .filter(|(rule, source)| seen.insert(&rule.head.text) || source.import.is_none())
        .collect()
}

/// Whether the lexer is made of this source's rules. A combined grammar takes only names from its vocabulary.
pub fn feeds_lexer(source: &Source, own: &File) -> bool {
    !source.is_for_tokens || own.kind == GrammarKind::Parser || !own.rules.iter().any(Rule::is_lexical)
}
