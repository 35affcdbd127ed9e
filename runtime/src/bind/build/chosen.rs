//! Which alternatives of a choice a builder has been given.

use super::{Built, missing};
use crate::{Code, Violation};

/// The setters that were called, each once.
#[derive(Clone, Debug, Default)]
pub struct Chosen(Vec<&'static str>);

impl Chosen {
    pub fn add(&mut self, alternative: &'static str) {
        if !self.0.contains(&alternative) {
            self.0.push(alternative);
        }
    }

    /// The alternative, if there is one. Picking one of two would drop the other's value.
    pub fn only(&self) -> Built<Option<&'static str>> {
        if self.0.len() <= 1 {
            return Ok(self.0.first().copied());
        }
        let (found, expected) = (self.0.join(" and "), "only one".into());
        Err(vec![Violation::mismatch(
            Code::TooMany,
            "several alternatives",
            found,
            expected,
        )])
    }
}

/// The fault of a choice for which no alternative was set.
pub fn unchosen(alternatives: &[&str]) -> Vec<Violation> {
    vec![missing(format!("one of {}", alternatives.join(", ")))]
}
