//! Gives each document its schema.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::results::Outcome;
use crate::cli::Console;
use crate::cli::loading::Loading;
use crate::{Error, Limits, Options, Schema};

pub(super) struct Schemas(Schema);

impl Schemas {
    pub fn open(
        sources: &[PathBuf],
        loading: &Loading,
        console: &mut Console,
    ) -> Result<Self, Error> {
        loading.load(sources, console).map(Self)
    }

    pub fn validate(
        &self,
        name: &Path,
        document: &mut dyn Read,
        options: &Options,
        _limits: Limits,
    ) -> Outcome {
        match self.0.validate_with(document, options) {
            Ok(report) => Outcome::Checked(report),
            Err(error) => Outcome::Failed(Error::io(name)(error)),
        }
    }
}
