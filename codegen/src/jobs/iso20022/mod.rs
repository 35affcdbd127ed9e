//! ISO 20022 logical models and their XSDs.

mod import;
mod options;
mod xsd;

pub use import::{Imported, import};
pub use options::Options;
pub use xsd::{Schemas, xsd};

pub use crate::read::iso20022::{Abbreviated, Abbreviations, Timestamp};
