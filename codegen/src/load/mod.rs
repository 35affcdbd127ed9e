//! Finds, reads and combines sources.

mod built_in;
mod code_sets;
#[cfg(feature = "cli")]
mod index;
mod models;
mod resolver;
mod rule_list;
mod schema;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[cfg(feature = "cli")]
pub(crate) use index::{Pick, SchemaIndex};
use resolver::Resolver;
pub use rule_list::{RuleInfo, RuleStatus};
use rustc_hash::FxHashSet;
pub use schema::Schema;

use crate::Error;
use crate::graph::Graph;
use crate::input::catalog::Catalog;
use crate::input::files::Files;
use crate::input::source::Source;
use crate::input::survey::Survey;
use crate::input::{SchemaLimits, decode, has_extension};
use crate::read::iso20022;
use crate::read::rules;
use crate::read::xsd;

/// Loads schemas, with catalogs, rules and limits of your choice. It never opens a connection.
///
/// ```
/// let xsd = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema">
///     <element name="amount" type="decimal"/>
/// </schema>"#;
/// let schema = venetian::Loader::new().load_texts([("amount.xsd", xsd)])?;
/// assert_eq!(schema.roots().count(), 1);
/// # Ok::<(), venetian::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    catalogs: Vec<PathBuf>,
    prefixes: Vec<(String, PathBuf)>,
    rules: Vec<PathBuf>,
    allows_xsd11: bool,
    pub(crate) limits: SchemaLimits,
    pub(crate) abbreviations: iso20022::Abbreviations,
    /// Whether work that only emitters need can be left undone.
    pub(crate) only_validates: bool,
    pub(crate) rule_usage: rules::Usage,
}

impl Loader {
    /// A loader without catalogs, with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Resolves locations and imported namespaces through an OASIS XML catalog.
    #[must_use]
    pub fn catalog(mut self, path: impl Into<PathBuf>) -> Self {
        self.catalogs.push(path.into());
        self
    }

    /// Looks in `folder` for the locations that start with `url_prefix`.
    #[must_use]
    pub fn map_prefix(mut self, url_prefix: impl Into<String>, folder: impl Into<PathBuf>) -> Self {
        self.prefixes.push((url_prefix.into(), folder.into()));
        self
    }

    /// Adds a rule file. A `NAME.rules.toml` beside a schema or model is read anyway.
    #[must_use]
    pub fn rules(mut self, path: impl Into<PathBuf>) -> Self {
        self.rules.push(path.into());
        self
    }

    /// Replaces the default limits.
    #[must_use]
    pub fn limits(mut self, limits: SchemaLimits) -> Self {
        self.limits = limits;
        self
    }

    /// Accepts two constructs of XSD 1.1. Repeats in `xs:all` are validated. Assertions are not
    /// checked: [`Schema::rules`] lists them, and each [`Report`](crate::Report) counts them.
    #[must_use]
    pub fn allow_xsd11(mut self, allow: bool) -> Self {
        self.allows_xsd11 = allow;
        self
    }

    /// Loads XSDs, WSDLs, ISO 20022 models, or folders or zips of them.
    pub fn load(
        &self,
        sources: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Schema, Error> {
        self.load_with(sources, None)
    }

    /// Like [`load`](Self::load), with one more XSD that is only in memory.
    pub(crate) fn load_with(
        &self,
        sources: impl IntoIterator<Item = impl AsRef<Path>>,
        derived: Option<Arc<Source>>,
    ) -> Result<Schema, Error> {
        let mut files = Files::on_disk(&self.limits);
        let mut paths = Vec::from_iter(derived.map(|source| files.insert(source)));
        for source in sources {
            let mut found = expand(source.as_ref(), &mut files)?;
            // The WSDLs beside a set of schemas often repeat or vary them.
            if !found.iter().all(|path| has_extension(path, "wsdl")) {
                found.retain(|path| !has_extension(path, "wsdl"));
            }
            paths.extend(found);
        }
        self.load_from(&paths, &mut files, None)
    }

    /// Loads files that are in memory, each a name and a text. The name's ending says what a
    /// file is, as in a folder. Locations, catalogs and rules are looked up among the names.
    pub fn load_texts(
        &self,
        texts: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<str>)>,
    ) -> Result<Schema, Error> {
        let sources = texts.into_iter().map(|(name, text)| {
            decode::source(name.as_ref(), text.as_ref().to_owned(), &self.limits)
        });
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        let paths = sources.iter().map(|source| source.path.clone());
        let paths: Vec<_> = paths.filter(|path| !self.catalogs.contains(path)).collect();
        self.load_from(&paths, &mut Files::in_memory(&sources, &self.limits), None)
    }

    fn load_from(
        &self,
        paths: &[PathBuf],
        files: &mut Files,
        survey: Option<&Survey>,
    ) -> Result<Schema, Error> {
        let of_kind = |kind| {
            paths
                .iter()
                .filter(move |path| Kind::of(path).unwrap_or(Kind::Xsd) == kind)
        };
        let schemas = read_all(of_kind(Kind::Xsd), files)?;
        let models = read_all(of_kind(Kind::Model), files)?;
        if schemas.is_empty() && models.is_empty() {
            return Err(Error::Usage("no XSD or ISO 20022 model was given".into()));
        }
        let mut warnings = Vec::new();
        let catalog = Catalog::read(&self.prefixes, &self.catalogs, files, &mut warnings)?;
        let mut graph = Graph::default();
        let mut resolver = Resolver {
            files,
            catalog: &catalog,
            survey,
            surveyed: BTreeMap::new(),
            loaded: schemas.iter().chain(&models).cloned().collect(),
        };
        let settings = xsd::Settings {
            limits: self.limits,
            allows_xsd11: self.allows_xsd11,
        };
        warnings.extend(xsd::read(&mut graph, &schemas, &mut resolver, &settings)?);
        if !models.is_empty() {
            let read = &mut |path: &Path| resolver.read(path);
            warnings.extend(iso20022::read_models(
                &mut graph,
                &models,
                self.model_settings(),
                read,
            )?);
        }
        let table = (!self.only_validates).then_some(&self.abbreviations);
        iso20022::annotate(&mut graph, table);

        let beside = resolver
            .loaded
            .into_iter()
            .map(|source| source.path.with_extension("rules.toml"));
        let beside: Vec<_> = beside.filter(|path| files.exists(path)).collect();
        let rule_paths = beside.iter().chain(of_kind(Kind::Rules)).chain(&self.rules);
        let rule_files = read_all(rule_paths, files)?;
        warnings.extend(rules::read(&mut graph, &rule_files, self.rule_usage)?);
        Ok(Schema::new(graph, warnings, files.opened.clone()))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Xsd,
    Model,
    Rules,
}

impl Kind {
    fn of(path: &Path) -> Option<Self> {
        let toml = has_extension(path, "toml");
        if toml && has_extension(&path.with_extension(""), "rules") {
            Some(Self::Rules)
        } else if toml || has_extension(path, "iso20022") {
            Some(Self::Model)
        } else {
            (has_extension(path, "xsd") || has_extension(path, "wsdl")).then_some(Self::Xsd)
        }
    }
}

/// The schemas and models of a folder or zip; a file stands for itself.
fn expand(source: &Path, files: &mut Files) -> Result<Vec<PathBuf>, Error> {
    let Some(mut paths) = files.list(source)? else {
        return Ok(vec![source.to_owned()]);
    };
    paths.retain(|path| {
        let is_configuration = path.ends_with("venetian.toml") || path.ends_with("Cargo.toml");
        matches!(Kind::of(path), Some(Kind::Xsd | Kind::Model)) && !is_configuration
    });
    if paths.is_empty() {
        let source = source.display();
        return Err(Error::Usage(format!(
            "{source} holds no .xsd, .wsdl, .toml or .iso20022 file"
        )));
    }
    Ok(paths)
}

/// Reads each file once, and reports all that cannot be decoded.
fn read_all<'p>(
    paths: impl Iterator<Item = &'p PathBuf>,
    files: &mut Files,
) -> Result<Vec<Arc<Source>>, Error> {
    let paths: Vec<_> = paths.collect();
    // A zip that holds too much is refused before any of it is unpacked.
    paths.iter().try_for_each(|path| files.count_member(path))?;
    let (mut sources, mut errors) = (Vec::new(), Vec::new());
    let mut seen = FxHashSet::default();
    for path in paths {
        match files.read(path) {
            Ok(source) if seen.insert(Arc::as_ptr(&source)) => sources.push(source),
            Ok(_) => {}
            Err(Error::Invalid(diagnostics)) => errors.extend(diagnostics),
            Err(error) => return Err(error),
        }
    }
    if errors.is_empty() {
        Ok(sources)
    } else {
        Err(Error::Invalid(errors))
    }
}
