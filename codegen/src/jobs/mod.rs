//! What each command does from end to end, and how its files are written.

#[cfg(feature = "cli")]
pub(crate) mod against;
pub(crate) mod convert;
pub(crate) mod generate;
pub mod iso20022;
pub(crate) mod output;
pub mod sdmx;
