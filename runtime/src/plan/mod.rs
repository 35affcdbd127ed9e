//! The plan: what the engine needs to know of a schema.

mod component;

pub use component::*;

/// A schema, compiled for the engine.
#[derive(Debug)]
pub struct Plan {}
