//! One half of a comparison: whether a target schema accepts all that a source schema does.

use super::namespaces::Crossing;
use super::party::Party;
use super::text::{Comparer, Endings};
use super::{Budget, Side, TooLarge};
use crate::Name;

#[derive(Clone, Copy)]
pub struct Direction<'a> {
    pub source: &'a Party<'a>,
    pub target: &'a Party<'a>,
    /// Which schema the source is.
    pub side: Side,
    pub crossing: &'a Crossing,
    /// Empty for all.
    pub roots: &'a [Name],
    pub budget: &'a Budget,
    pub endings: &'a Endings,
}

impl<'a> Direction<'a> {
    pub fn comparer(&self) -> Comparer<'a> {
        Comparer {
            crossing: self.crossing,
            budget: self.budget,
            endings: self.endings,
        }
    }

    /// Whether documents that start with this element are compared.
    pub fn is_root(&self, name: &Name) -> bool {
        self.roots.is_empty()
            || self.roots.contains(name)
            || self.roots.contains(&self.crossing.name(name))
    }

    /// A name of the source, as the new schema has it.
    pub fn in_new(&self, name: &Name, cross: fn(&Crossing, &Name) -> Name) -> Name {
        match self.side {
            Side::Old => cross(self.crossing, name),
            Side::New => name.clone(),
        }
    }
}

/// Why a verdict is undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    TooLarge,
    Values,
    Identity,
    Entity,
    NoWitness,
}

impl From<TooLarge> for Doubt {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

impl Doubt {
    pub fn explain(self, limit: usize) -> String {
        match self {
            Self::TooLarge => {
                format!(
                    "it needs more than {limit} automaton states, too large a witness or too much work"
                )
            }
            Self::Values => {
                "the values could neither be proved to fit nor was one found that does not".into()
            }
            Self::Identity => {
                "IDs or keys may clash or dangle, but no document was found in which they do".into()
            }
            Self::Entity => {
                "an ENTITY must be declared in the document, which the validator does not check"
                    .into()
            }
            Self::NoWitness => {
                "the schemas seem to differ, but no whole document was found that shows it".into()
            }
        }
    }
}
