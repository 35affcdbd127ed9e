//! Turns XML Schemas and ISO 20022 models into validating Rust bindings, XSDs and schema diffs.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compile;
mod diagnostic;
pub mod diff;
mod generate;
mod graph;
pub mod iso20022;
mod load;
mod notation;
mod outline;
mod output;
mod paths;
mod rules;
mod rust;
mod sample;
mod schema;
pub mod sdmx;
mod source;
mod toml_node;
mod xsd;
mod xsd_writer;

pub use diagnostic::{Diagnostic, Error};
pub use generate::{Builder, Generation};
pub use load::{Loader, SchemaLimits};
pub use output::Changes;
pub use rules::{RuleInfo, RuleStatus};
pub use schema::Schema;
pub use venetian_runtime::{Code, Limits, Name, Options, Position, Report, Severity, Violation};
