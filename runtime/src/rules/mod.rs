//! Rules that a schema cannot state, evaluated while streaming.
//!
//! The rules of each type are merged into one tree of the paths that they mention. While an
//! element of the type is open, its descendants walk that tree and leave counts, sums and
//! single values in cells, by which the rules are judged when their context ends.

mod cell;
mod check;
mod compile;
mod evaluator;
mod finding;
mod form;
mod iso3166;
mod judge;
mod path;
mod program;

pub use check::Check;
pub(crate) use evaluator::{Arrival, Content, Evaluator};
pub(crate) use finding::Findings;
pub use form::*;
pub(crate) use judge::PrologFacts;
pub use path::{Path, Step};
pub(crate) use program::Qualifier;
pub use program::{Program, Tree};
