//! The libFuzzer target. It compiles the inner layers from their source, so they need not be public.

#![no_main]
#![allow(dead_code, unused_imports, reason = "the outer layers, which use the rest, are left out")]

#[path = "../../server/src/analysis/mod.rs"]
mod analysis;
#[path = "../../server/src/base/mod.rs"]
mod base;
#[path = "../../server/src/explain/mod.rs"]
mod explain;
#[path = "../../server/src/grammar/mod.rs"]
mod grammar;
#[path = "../../server/src/ide/mod.rs"]
mod ide;
#[path = "../../server/src/invariants.rs"]
mod invariants;
#[path = "../../server/src/real_text/mod.rs"]
mod real_text;
#[path = "../../server/src/rewrite/mod.rs"]
mod rewrite;
#[path = "../../server/src/snapshot/mod.rs"]
mod snapshot;
#[path = "../../server/src/syntax/mod.rs"]
mod syntax;
#[path = "../../server/src/tools/mod.rs"]
mod tools;

static CHECK: std::sync::LazyLock<fn(&str)> = std::sync::LazyLock::new(|| {
    let wanted = std::env::var("FUZZ_TARGET").unwrap_or_default();
    invariants::ALL.into_iter().find(|(name, _)| *name == wanted).expect("FUZZ_TARGET names a check").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| CHECK(&String::from_utf8_lossy(bytes)));
