//! Emitters, which turn the graph into Rust, XSD, a plan or an outline.

pub(crate) mod notation;
pub(crate) mod outline;
pub(crate) mod plan;
pub(crate) mod rust;
pub(crate) mod xsd;
