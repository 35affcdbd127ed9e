//! Finds the files that schemas name.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::input::catalog::Catalog;
use crate::input::files::Files;
use crate::input::location;
use crate::input::source::Source;
use crate::input::survey::Survey;
use crate::read::xsd;
use crate::{Diagnostic, Error};

pub(super) struct Resolver<'a> {
    pub files: &'a mut Files,
    pub catalog: &'a Catalog,
    /// The folders from which the schema was picked, which may hold what it imports.
    pub survey: Option<&'a Survey>,
    /// What the survey has said of each namespace.
    pub surveyed: BTreeMap<String, Option<PathBuf>>,
    /// The schemas and models so far, beside which rules may lie.
    pub loaded: Vec<Arc<Source>>,
}

impl Resolver<'_> {
    pub fn read(&mut self, path: &Path) -> Result<Arc<Source>, Error> {
        let source = self.files.read(path)?;
        self.loaded.push(Arc::clone(&source));
        Ok(source)
    }
}

impl xsd::Resolver for Resolver<'_> {
    fn resolve(
        &mut self,
        from: &Source,
        location: Option<&str>,
        namespace: Option<&str>,
    ) -> Result<Option<Arc<Source>>, Error> {
        let catalog = self.catalog;
        let mapped = location
            .into_iter()
            .flat_map(|location| catalog.paths(location));
        let folder = location::folder_of(&from.path);
        let local = location
            .into_iter()
            .flat_map(|location| location::local_paths(folder, location));
        let by_namespace = namespace
            .into_iter()
            .flat_map(|namespace| catalog.paths(namespace));
        let paths: Vec<_> = mapped.chain(local).chain(by_namespace).collect();
        let found = self.files.find(&paths).or_else(|| {
            let (survey, namespace) = self.survey.zip(namespace)?;
            let top = self.surveyed.entry(namespace.to_owned());
            top.or_insert_with(|| survey.only_top(namespace, self.files))
                .clone()
        });
        found.map(|path| self.read(&path)).transpose()
    }

    fn advise(&self, diagnostic: Diagnostic, from: &Source, location: Option<&str>) -> Diagnostic {
        const NAME_IT: &str = "name the file, or the folder that holds it, as a further source";
        let Some(location) = location else {
            let help = format!("{NAME_IT}, or map the namespace with `--catalog FILE`");
            return diagnostic.with_help(help);
        };
        let paths = location::local_paths(location::folder_of(&from.path), location);
        let mapped = self.catalog.paths(location).next();
        let prefix = location.rfind('/').map(|slash| &location[..=slash]);
        let mapping = format!(
            "map it with `--map {}=DIR` or `--catalog FILE`",
            prefix.unwrap_or(location)
        );
        diagnostic.with_help(match mapped.as_ref().or(paths.first()) {
            Some(path) => format!(
                "{NAME_IT}, or {mapping}; there is no file {}",
                path.display()
            ),
            None => format!("{NAME_IT}, or {mapping}; nothing is downloaded"),
        })
    }
}
