//! Finds, reads and combines sources.

use std::path::Path;

use crate::{Error, Schema};

/// Loads schemas.
#[derive(Clone, Debug, Default)]
pub struct Loader {}

impl Loader {
    /// A loader without catalogs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Loads XSDs, ISO 20022 models, or folders or zips of them.
    pub fn load(
        &self,
        _sources: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Schema, Error> {
        todo!()
    }
}
