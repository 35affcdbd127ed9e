//! Turns XML Schemas and ISO 20022 models into validating Rust bindings, XSDs and schema diffs.

// The layers. Each uses only those before it, which `tests/tests/layers.rs` holds.
mod input;

mod graph;

mod read;

mod emit;

mod load;

mod analyze;

mod jobs;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use analyze::diff;
pub use input::SchemaLimits;
pub use input::diagnostic::{Diagnostic, Error};
pub use jobs::generate::{ApiBreak, Builder, Generation};
pub use jobs::output::Changes;
pub use jobs::{iso20022, sdmx};
pub use load::{Loader, RuleInfo, RuleStatus, Schema};
pub use venetian_runtime::{
    Code, CodeSets, Limits, Moves, MovesError, Name, Options, Position, Profile, Report, Severity,
    Unchecked, Violation,
};

/// What the workspace's own checks need. Not for other use, and not stable.
#[doc(hidden)]
pub mod internal {
    pub use crate::analyze::typing::Typing;
}
