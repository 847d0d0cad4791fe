//! How many cases the heavier tests try. The unit and the integration tests both include this file.

/// `cargo test` tries a tenth of `full`, which keeps it under a minute, and `THOROUGH=1` all of it. A test scales the
/// counts that it expects in the same way.
pub fn scaled(full: usize) -> usize {
    if std::env::var_os("THOROUGH").is_some() { full } else { full.div_ceil(10) }
}
