//! How a document is read, validated or written.

mod layout;
mod tolerance;

pub(crate) use layout::Layout;

use crate::Limits;
use crate::rules::{CodeSets, Profile};

/// How a document is read, validated or written. The default is strict and checks the schema alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) rules: bool,
    pub(crate) profile: Option<Profile>,
    pub(crate) codes: Option<&'static CodeSets>,
    pub(crate) tolerant: bool,
    pub(crate) skip_invalid: bool,
    pub(crate) convert: bool,
    pub(crate) allow_loss: bool,
    pub(crate) moves: Option<&'static crate::Moves>,
    pub(crate) limits: Limits,
    pub(crate) layout: Layout,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also evaluates the rules that the schema cannot state. A breach never stops a read.
    #[must_use]
    pub fn rules(mut self, on: bool) -> Self {
        self.rules = on;
        self
    }

    /// Turns the rules on, and adds those of a profile such as [`Profile::SEPA`]. If it has none
    /// for a document, [`Report::unchecked_rules`](crate::Report::unchecked_rules) says so.
    #[must_use]
    pub fn profile(mut self, profile: impl Into<Profile>) -> Self {
        self.profile = Some(profile.into());
        self.rules(true)
    }

    /// Turns the rules on, and checks ISO 20022's external codes against these sets.
    #[must_use]
    pub fn codes(mut self, codes: &'static CodeSets) -> Self {
        self.codes = Some(codes);
        self.rules(true)
    }

    /// Replaces the default limits.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }
}
