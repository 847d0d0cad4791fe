//! ABNF has no tool of its own, so this follows RFC 5234.

use super::{Renaming, Tool};
use crate::base::prose::{Code, Prose, prose};
use crate::snapshot::{Generator, Snapshot};

pub struct Abnf;

impl Generator for Abnf {}

impl Tool for Abnf {
    fn objection_to_name(&self, snapshot: &Snapshot, &Renaming { rule, wanted, .. }: &Renaming) -> Option<Prose> {
        if rule.is_some_and(|rule| snapshot.is_borrowed(rule)) {
            Some(prose!("This is a core rule of ABNF, which the file does not define."))
        } else if snapshot.find_rule(wanted).is_some_and(|taken| Some(taken) != rule) {
            Some(prose!("The name {} is already taken, since case makes no difference in ABNF.", Code(wanted)))
        } else {
            let is_name = wanted.starts_with(|c: char| c.is_ascii_alphabetic())
                && wanted.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
            (!is_name).then(|| prose!("A name in ABNF is an ASCII letter, and then letters, digits and hyphens."))
        }
    }
}
