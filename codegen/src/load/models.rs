//! The loader's part in jobs that work on ISO 20022 models themselves.

use std::path::{Path, PathBuf};

use super::{Files, Kind, Loader, expand, read_all};
use crate::Error;
use crate::read::iso20022::library::Library;
use crate::read::iso20022::problems::Problems;
use crate::read::iso20022::{Abbreviations, Settings};

impl Loader {
    /// Replaces the table that gives ISO 20022 names their tags, and tags their names.
    #[must_use]
    pub fn abbreviations(mut self, table: Abbreviations) -> Self {
        self.abbreviations = table;
        self
    }

    pub(super) fn model_settings(&self) -> Settings<'_> {
        Settings {
            limits: &self.limits,
            abbreviations: &self.abbreviations,
        }
    }

    /// Reads the models among the sources, and also gives the paths of the other files.
    pub(crate) fn open_models(
        &self,
        sources: &[PathBuf],
        problems: &mut Problems,
    ) -> Result<(Library, Vec<PathBuf>), Error> {
        let mut files = Files::on_disk(&self.limits);
        let mut paths = Vec::new();
        for source in sources {
            paths.extend(expand(source, &mut files)?);
        }
        let is_model = |path: &PathBuf| Kind::of(path) == Some(Kind::Model);
        let (models, others): (Vec<_>, _) = paths.into_iter().partition(is_model);
        let models = read_all(models.iter(), &mut files)?;
        let read = &mut |path: &Path| files.read(path);
        let library = Library::load(&models, None, self.model_settings(), read, problems)?;
        Ok((library, others))
    }
}
