//! Nullable, FIRST and FOLLOW, with the reason for each member and the textbook's rounds.

pub mod first_follow;
pub mod reasons;
pub mod rounds;
pub mod store;
pub mod strings;
pub mod usefulness;

#[cfg(test)]
mod tests;
