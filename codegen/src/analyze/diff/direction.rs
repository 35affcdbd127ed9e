//! One half of a comparison: whether a target schema accepts all that a source schema does.

use super::namespaces::NamespaceSwap;
use super::text::{Comparer, Endings};
use super::view::SchemaView;
use super::{Budget, Side, TooLarge};
use crate::Name;

#[derive(Clone, Copy)]
pub struct Direction<'a> {
    pub source: &'a SchemaView<'a>,
    pub target: &'a SchemaView<'a>,
    /// Which schema the source is.
    pub side: Side,
    pub swap: &'a NamespaceSwap,
    /// The roots whose documents are compared. An empty list means all of them.
    pub roots: &'a [Name],
    pub budget: &'a Budget,
    pub endings: &'a Endings,
}

impl<'a> Direction<'a> {
    pub fn comparer(&self) -> Comparer<'a> {
        Comparer {
            swap: self.swap,
            budget: self.budget,
            endings: self.endings,
        }
    }

    /// Whether documents that start with this element are compared.
    pub fn is_root(&self, name: &Name) -> bool {
        self.roots.is_empty()
            || self.roots.contains(name)
            || self.roots.contains(&self.swap.name(name))
    }

    /// Translates a name of the source into the new schema's namespace.
    pub fn in_new(&self, name: &Name, translate: fn(&NamespaceSwap, &Name) -> Name) -> Name {
        match self.side {
            Side::Old => translate(self.swap, name),
            Side::New => name.clone(),
        }
    }
}

/// Why a verdict is undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UndecidedReason {
    /// A limit on states, work or the size of a witness was reached.
    TooLarge,
    /// The automata only approximate these simple types, and no value told them apart.
    Values,
    /// An ID or key changes, and no document was found that breaks it.
    Identity,
    /// A value becomes an `ENTITY`, whose declaration the validator does not check.
    Entity,
    /// The components differ, but no valid document around them was found.
    NoWitness,
}

impl From<TooLarge> for UndecidedReason {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

impl UndecidedReason {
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
