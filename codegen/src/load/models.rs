//! The loader's part in jobs that work on ISO 20022 models themselves.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Files, Kind, Loader, expand, read_all};
use crate::Error;
use crate::iso20022::Abbreviations;
use crate::source::Source;

/// Reads a file that a model includes.
pub(crate) type ReadFile<'r> = dyn FnMut(&Path) -> Result<Arc<Source>, Error> + 'r;

impl Loader {
    /// Replaces the table that gives ISO 20022 names their tags, and tags their names.
    #[must_use]
    pub fn abbreviations(mut self, table: Abbreviations) -> Self {
        self.abbreviations = table;
        self
    }

    /// Runs `job` on the models among the sources, and also gives the paths of the other files.
    pub(crate) fn with_models<T>(
        &self,
        sources: &[PathBuf],
        job: impl FnOnce(&[Arc<Source>], &mut ReadFile) -> Result<T, Error>,
    ) -> Result<(T, Vec<PathBuf>), Error> {
        let mut files = Files::on_disk(&self.limits);
        let mut paths = Vec::new();
        for source in sources {
            paths.extend(expand(source, &mut files)?);
        }
        let is_model = |path: &PathBuf| Kind::of(path) == Some(Kind::Model);
        let (models, others): (Vec<_>, _) = paths.into_iter().partition(is_model);
        let models = read_all(models.iter(), &mut files)?;
        Ok((job(&models, &mut |path| files.read(path))?, others))
    }
}
