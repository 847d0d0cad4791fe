//! The manual's examples do what it says, and its links lead somewhere.
//!
//! In a `console` block, each line that starts with `$ ` is run, and the lines below it are what it must print: standard
//! output, then standard error. `$ cat FILE` shows an input. A line that has only `…` stands for lines left out.

use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::support::{fields, project, run, shell};

/// The pages that a new user follows. Every command of ours on them must be in a `console` block.
const GUIDES: [&str; 4] = ["README.md", "docs/student.md", "docs/generators.md", "docs/own-parser.md"];

/// A file of the project, with Unix line ends however it was checked out.
fn read(path: &str) -> String {
    std::fs::read_to_string(project(path)).unwrap_or_else(|error| panic!("{path}: {error}")).replace("\r\n", "\n")
}

fn pages() -> Vec<String> {
    let mut pages = vec!["README.md".to_string(), "editors/vscode/README.md".to_string()];
    for entry in std::fs::read_dir(project("docs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.ends_with(".md") {
            pages.push(format!("docs/{name}"));
        }
    }
    pages
}

/// Each `## heading` of a page with its first block of grammar.
fn examples(page: &str) -> Vec<(String, String)> {
    let text = read(page);
    let example = |section: &str| {
        let grammar = section.split_once("```grammar\n").or(section.split_once("```html\n"))?.1.split_once("```")?.0;
        Some((section.lines().next()?.trim_matches('`').to_string(), grammar.to_string()))
    };
    text.split("\n## ").skip(1).filter_map(example).collect()
}

#[test]
fn every_diagnostic_code_has_an_example_that_shows_it() {
    let source = read("server/src/base/codes.rs");
    let codes: Vec<&str> =
        source.split_once("\ncodes! {").unwrap().1.split_once('}').unwrap().0.split('"').skip(1).step_by(2).collect();
    let examples = examples("docs/diagnostics.md");
    assert_eq!(examples.iter().map(|(code, _)| code.as_str()).collect::<Vec<_>>(), codes);
    let folder = tempfile::tempdir().unwrap();
    for (code, grammar) in examples {
        let file = folder.path().join(if grammar.starts_with("<pre>") { "example.html" } else { "example.grammar" });
        std::fs::write(&file, grammar).unwrap();
        let checked = run(&["check", file.to_str().unwrap(), "--format", "json"], b"").json();
        assert_eq!(fields(&checked[0]["diagnostics"], "code"), [code]);
    }
}

#[test]
fn every_notation_has_an_example_that_is_read_as_it() {
    let examples = examples("docs/notation.md");
    let source = read("server/src/syntax/formats/mod.rs");
    let formats = source.split_once("\nformats! {").unwrap().1.split_once('}').unwrap().0;
    assert_eq!(examples.len(), formats.matches("=>").count());
    for (notation, grammar) in examples {
        let result = shell("sets - --format json", &grammar);
        assert_eq!((result.json()["notation"].as_str().unwrap(), result.err.as_str()), (notation.as_str(), ""));
    }
}

#[test]
fn the_notation_page_has_every_directive_and_every_foreign_format() {
    let (page, directives, tools) = (
        read("docs/notation.md"),
        read("server/src/syntax/directives/table.rs"),
        read("server/src/syntax/formats/foreign.rs"),
    );
    let rows = directives.split_once("\ndirectives! {\n").unwrap().1.split_once("\n}").unwrap().0.lines();
    for directive in rows.map(|row| row.split('"').nth(1).unwrap()) {
        assert!(page.contains(&format!("`%{directive} ")), "{directive}");
    }
    for tool in tools.split("  tool(\"").skip(1).map(|row| row.split('"').next().unwrap()) {
        let name = tool.split(' ').find(|word| !["a", "an"].contains(word)).unwrap();
        assert!(page.contains(name), "{tool}");
    }
}

/// The language and the text of each code block.
fn blocks(page: &str) -> Vec<(String, String)> {
    let (text, mut blocks, mut open) = (read(page), Vec::new(), None);
    for event in Parser::new(&text) {
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(language))), _) => {
                open = Some((language.to_string(), String::new()));
            }
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)), _) => open = Some(Default::default()),
            (Event::Text(part), Some((_, block))) => block.push_str(&part),
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

/// A command of a `console` block, and the output that the page shows for it.
struct Shown {
    page: String,
    command: String,
    output: Vec<String>,
}

impl Shown {
    fn on(page: &str) -> Vec<Self> {
        let mut shown: Vec<Self> = Vec::new();
        for (_, block) in blocks(page).into_iter().filter(|(language, _)| language == "console") {
            assert!(block.starts_with("$ "), "{page} has a console block that starts with no command:\n{block}");
            for line in block.lines() {
                // A trace's last row starts with `$` too, and goes on with the spaces between its columns.
                match line.strip_prefix("$ ").filter(|command| !command.starts_with(' ')) {
                    Some(command) => shown.push(Self { page: page.into(), command: command.into(), output: vec![] }),
                    None => shown.last_mut().unwrap().output.push(line.into()),
                }
            }
        }
        shown
    }

    fn all() -> impl Iterator<Item = Self> {
        pages().into_iter().flat_map(|page| Self::on(&page))
    }

    fn needs_python(&self) -> bool {
        self.command.contains("python3")
    }

    fn check(&self) {
        let Self { page, command, output } = self;
        let words = shell_words::split(command).unwrap();
        let printed = match Vec::from_iter(words.iter().map(String::as_str)).as_slice() {
            ["cat", path] => read(path),
            ["grammar-lsp", arguments @ ..] => {
                let result = run(arguments, b"");
                result.out + &result.err
            }
            _ => panic!("{page} shows `{command}`, which this test cannot run"),
        };
        let shown = Vec::from_iter(output.iter().map(String::as_str));
        assert!(shown.iter().any(|line| *line != "…"), "{page} shows nothing of what `{command}` prints");
        assert!(fits(&shown, &Vec::from_iter(printed.lines())), "{page} is wrong: `{command}` prints\n{printed}");
    }
}

/// Whether the lines are the same, where `…` stands for one or more.
fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["…", rest @ ..] => (1..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

#[test]
fn only_an_ellipsis_excuses_a_missing_line() {
    let printed = ["a", "b", "c", "d"];
    assert!(fits(&printed, &printed) && fits(&["a", "…", "d"], &printed) && fits(&["…", "c", "…"], &printed));
    for wrong in [&["a", "b", "c"][..], &["b", "…"], &["…", "c"], &["a", "…", "b", "…"], &["…", "c", "…", "b"]]
    {
        assert!(!fits(wrong, &printed), "{wrong:?}");
    }
}

#[test]
fn every_command_prints_what_the_manual_shows() {
    Shown::all().filter(|shown| !shown.needs_python()).for_each(|shown| shown.check());
}

#[cfg(unix)]
#[test]
#[ignore = "slow, and needs python3: CI runs it"]
fn every_command_with_python_prints_what_the_manual_shows() {
    let shown = Vec::from_iter(Shown::all().filter(Shown::needs_python));
    assert!(!shown.is_empty());
    shown.iter().for_each(Shown::check);
}

#[test]
fn each_guide_shows_an_input_and_has_no_command_that_goes_untested() {
    for page in GUIDES {
        for start in ["cat examples/", "grammar-lsp "] {
            assert!(Shown::on(page).iter().any(|shown| shown.command.starts_with(start)), "{page} has no `$ {start}`");
        }
        for (_, block) in blocks(page).into_iter().filter(|(language, _)| language != "console") {
            for line in block.lines().map(|line| line.trim_start_matches(['$', ' '])) {
                let is_ours = line.starts_with("grammar-lsp ") || line.starts_with("cargo run");
                assert!(!is_ours, "{page} has `{line}` outside a console block");
            }
        }
    }
}

#[test]
fn the_example_of_a_block_comment_has_two_lines() {
    let text = read("examples/comments.txt");
    assert!(text.split_once("/*").unwrap().1.split_once("*/").unwrap().0.contains('\n'));
    let shown = Shown::on("docs/text.md");
    let parse = shown.iter().find(|shown| shown.command.ends_with("--file examples/comments.txt")).unwrap();
    assert!(parse.output[0].starts_with("Accepted"));
}

/// The anchors that GitHub gives to the headings of a page.
fn anchors(text: &str) -> Vec<String> {
    let (mut anchors, mut open) = (Vec::new(), None);
    for event in Parser::new(text) {
        match (event, &mut open) {
            (Event::Start(Tag::Heading { .. }), _) => open = Some(String::new()),
            (Event::Text(part) | Event::Code(part), Some(anchor)) => {
                let kept = part.to_lowercase().replace(' ', "-");
                anchor.extend(kept.chars().filter(|&sign| sign.is_alphanumeric() || "-_".contains(sign)));
            }
            (Event::End(TagEnd::Heading(_)), _) => anchors.extend(open.take()),
            _ => {}
        }
    }
    anchors
}

#[test]
fn every_relative_link_leads_to_a_file_and_a_heading() {
    let (mut links, mut broken) = (0, Vec::new());
    for page in pages() {
        let (path, text) = (project(&page), read(&page));
        for event in Parser::new_ext(&text, Options::ENABLE_TABLES) {
            let Event::Start(Tag::Link { dest_url: link, .. } | Tag::Image { dest_url: link, .. }) = event else {
                continue;
            };
            if link.contains("://") {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = if file.is_empty() { path.clone() } else { path.parent().unwrap().join(file) };
            let has_anchor = |target: &Path| {
                anchors(&std::fs::read_to_string(target).unwrap()).iter().any(|heading| heading == anchor)
            };
            links += 1;
            if !target.exists() || !(anchor.is_empty() || has_anchor(&target)) {
                broken.push(format!("{page}: {link}"));
            }
        }
    }
    assert!(links > pages().len());
    assert_eq!(broken, [""; 0]);
}
