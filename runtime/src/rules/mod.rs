//! Rules that a schema cannot state, evaluated while streaming.
//!
//! The rules of each type are merged into one tree of the paths that they mention. While an
//! element of the type is open, its descendants walk that tree and leave counts, sums and
//! single values in cells, by which the rules are judged when their context ends. The nodes
//! that an element is at in all trees are its `station`, which has an `agenda` of work to be done
//! on the `worksheet`.

mod agenda;
mod cell;
mod check;
mod code_sets;
mod compile;
mod evaluator;
mod event;
mod finding;
mod form;
mod iban;
mod iso3166;
mod judge;
mod path;
mod program;
mod recall;
mod rulebook;
mod statement;
mod station;
mod sum;
mod worksheet;

pub use check::Check;
pub use code_sets::CodeSets;
pub(crate) use evaluator::Evaluator;
pub(crate) use event::{Arrival, Content, Departure};
pub(crate) use finding::Findings;
pub use form::*;
pub(crate) use judge::PrologFacts;
pub use path::{Path, Step};
pub(crate) use program::{Program, Qualifier};
pub(crate) use recall::Memory;
pub use recall::{Announcement, History, MOST_STATES, Recall, message_id};
pub use rulebook::{Anchor, Profile, Provision, Rulebook};
pub use statement::Total;
