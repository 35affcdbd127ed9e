//! Readers, which turn text into the graph.

pub(crate) mod iso20022;
pub(crate) mod rules;
pub(crate) mod sdmx;
pub(crate) mod xsd;
