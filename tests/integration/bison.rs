//! Our conflicts beside those of real Bison. Without `bison` on the path these tests pass at once, except in CI.

use std::process::Command;

use fastrand::Rng;

use crate::support::{fields, items, scaled, shell};

/// A small grammar with precedence of every kind, `%prec`, mid-rule actions and useless rules.
fn random_grammar(random: &mut Rng) -> String {
    let mut tokens = ["'+'", "'*'", "'a'", "B", "\"c\""];
    let rules = &["s", "t", "u", "v"][..random.usize(1..=4)];
    let mut text = String::from("%token B C \"c\"\n");
    random.shuffle(&mut tokens);
    for level in tokens[..random.usize(..=tokens.len())].chunks(random.usize(1..=2)) {
        let keyword = ["left", "left", "right", "nonassoc", "precedence"][random.usize(..5)];
        text += &format!("%{keyword} {}\n", level.join(" "));
    }
    for line in ["%no-default-prec\n", "%define lr.keep-unreachable-state true\n", "%start s t\n"] {
        text.extend((random.usize(..12) == 0 && rules.len() > 1).then_some(line));
    }
    text += "%%\n";
    // A rule may come back further down, and the order of the productions matters.
    for head in rules.iter().chain(&rules[..random.usize(..=1)]) {
        let alternative = |_| {
            let mut words: Vec<String> = Vec::new();
            for _ in 0..random.usize(..=4) {
                words.push(match random.usize(..20) {
                    0 => "{ }".into(),
                    1..=9 => rules[random.usize(..rules.len())].into(),
                    _ => tokens[random.usize(..tokens.len())].into(),
                });
            }
            words.extend((random.usize(..6) == 0).then(|| format!("%prec {}", tokens[random.usize(..tokens.len())])));
            words.join(" ")
        };
        text += &format!("{head}: {};\n", (0..3).map(alternative).collect::<Vec<_>>().join(" | "));
    }
    text
}

struct Verdict {
    builds: bool,
    messages: String,
}

impl Verdict {
    fn count(&self, kind: &str) -> usize {
        let before = self.messages.lines().find_map(|line| Some(line.split_once(&format!(" {kind} conflict"))?.0));
        before.and_then(|before| before.rsplit(' ').next()?.parse().ok()).unwrap_or(0)
    }
}

fn bison(text: &str) -> Option<Verdict> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.y"), text).unwrap();
    let run =
        Command::new("bison").args(["-fsyntax-only", "g.y"]).env("LC_ALL", "C").current_dir(folder.path()).output();
    assert!(run.is_ok() || std::env::var_os("CI").is_none(), "CI must have bison");
    let output = run.inspect_err(|_| eprintln!("skipped: there is no bison")).ok()?;
    Some(Verdict { builds: output.status.success(), messages: String::from_utf8_lossy(&output.stderr).into() })
}

/// The random grammars give Bison only one reason to refuse them, other than `%expect`.
fn assert_refused_by_us_too(text: &str, verdict: &Verdict) {
    assert!(verdict.messages.contains("does not derive any sentence"), "{}{text}", verdict.messages);
    let checked = shell("check - --format json", text);
    let codes = fields(&checked.json()[0]["diagnostics"], "code");
    assert!(checked.status == 1 && codes.iter().any(|code| code == "unproductive-rule"), "{codes:?}\n{text}");
}

/// `BISON_GRAMMARS=10000` makes a longer run.
fn seeds(usual: usize) -> std::ops::Range<u64> {
    0..std::env::var("BISON_GRAMMARS").map_or(scaled(usual) as u64, |number| number.parse().unwrap())
}

#[test]
fn the_conflict_counts_are_those_of_bison() {
    let mut settled = 0;
    for seed in seeds(250) {
        let mut text = random_grammar(&mut Rng::with_seed(seed));
        let Some(mut verdict) = bison(&text) else { return };
        let mut method = "lalr";
        // Bison's canonical construction is thrown off by useless rules.
        if seed % 3 == 0 && !verdict.messages.contains("useless in grammar") {
            (text, method) = (format!("%define lr.type canonical-lr\n{text}"), "lr1");
            verdict = bison(&text).unwrap();
        }
        if !verdict.builds {
            assert_refused_by_us_too(&text, &verdict);
            continue;
        }
        let table = shell(&format!("table - --method {method} --format json"), &text).json();
        assert_eq!(
            [&table["shiftReduce"], &table["reduceReduce"]],
            [verdict.count("shift/reduce"), verdict.count("reduce/reduce")],
            "{text}"
        );
        settled += usize::from(table["settled"].as_u64().unwrap() > 0);
    }
    assert!(settled > scaled(50), "{settled}");
}

#[test]
fn check_fails_on_expect_exactly_where_bison_does() {
    let (mut built, mut refused) = (0, 0);
    for seed in seeds(80) {
        let random = &mut Rng::with_seed(seed);
        let plain = random_grammar(random);
        let Some(verdict) = bison(&plain) else { return };
        if !verdict.builds {
            assert_refused_by_us_too(&plain, &verdict);
            continue;
        } else if verdict.messages.contains("useless in grammar") {
            continue;
        }
        let [shifts, reductions] =
            ["shift/reduce", "reduce/reduce"].map(|kind| verdict.count(kind) + usize::from(random.usize(..5) == 0));
        let text = match seed % 4 {
            0 => format!("%expect {shifts}\n%expect-rr {reductions}\n{plain}"),
            1 => plain.replacen(" | ", &format!(" %expect {} | ", random.usize(..2)), 1),
            _ => format!("%glr-parser\n%expect {shifts}\n%expect-rr {reductions}\n{plain}"),
        };
        let (builds, checked) = (bison(&text).unwrap().builds, shell("check - --format json", &text));
        assert_eq!(checked.status == 0, builds, "{text}");
        if builds && seed % 4 != 1 {
            assert!(
                !fields(&checked.json()[0]["diagnostics"], "code").iter().any(|code| code.ends_with("conflict")),
                "{text}"
            );
        }
        *(if builds { &mut built } else { &mut refused }) += 1;
    }
    assert!(built > scaled(10) && refused > scaled(10), "{built} and {refused}");
}

#[test]
fn the_diagnostics_share_out_all_the_conflicts() {
    for seed in 0..scaled(12) as u64 {
        let text = random_grammar(&mut Rng::with_seed(seed));
        let table = shell("table - --method lalr --format json", &text).json();
        let diagnostics = shell("check - --format json", &text).json()[0]["diagnostics"].take();
        let counted: u64 = items(&diagnostics).filter_map(|diagnostic| diagnostic["count"].as_u64()).sum();
        assert_eq!(counted, table["shiftReduce"].as_u64().unwrap() + table["reduceReduce"].as_u64().unwrap(), "{text}");
    }
}
