//! Reads SDMX structures, and maps them to the components of their schemas.

pub(crate) mod constraint;
mod identity;
pub(crate) mod map;
pub(crate) mod model;
pub(crate) mod read;
mod upgrade;
mod variant;

pub use variant::Variant;

/// The file at which a folder of SDMX schemas starts.
pub(crate) const ENTRY_POINT: &str = "SDMXMessage.xsd";
