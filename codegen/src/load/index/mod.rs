//! Picks from folders and zips the schemas that a document needs, and loads only those.

mod models;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use models::Models;
use venetian_runtime::internal::{Need, XML_NAMESPACE};

use super::built_in::message_ids;
use super::{Kind, Loader, expand};
use crate::graph::Graph;
use crate::input::built_in;
use crate::input::files::{Files, has_extension};
use crate::input::survey::{Family, Survey};
use crate::read::iso20022::NAMESPACE_START;
use crate::{Error, Name, Schema};

/// Files of the index that are loaded together. The first is that of the document's root.
pub(crate) type Pick = Vec<PathBuf>;

/// Sources among which there is a folder or zip. It can be shared between threads.
pub(crate) struct SchemaIndex {
    loader: Loader,
    /// The sources that are single files. They are loaded with every pick.
    given: Vec<PathBuf>,
    model_paths: Vec<PathBuf>,
    models: OnceLock<Models>,
    schema_paths: Vec<PathBuf>,
    survey: OnceLock<Survey>,
    is_built_in: bool,
    state: Mutex<State>,
}

struct State {
    files: Files,
    families: BTreeMap<String, Family>,
    by_root: BTreeMap<Name, Pick>,
    by_pick: BTreeMap<Pick, Arc<Schema>>,
}

impl SchemaIndex {
    /// Lists the files. `None` if all sources are single files.
    pub fn open(loader: &Loader, sources: &[PathBuf]) -> Result<Option<Self>, Error> {
        let mut files = Files::on_disk(&loader.limits);
        let (mut given, mut found) = (Vec::new(), Vec::new());
        for source in sources {
            if source.is_dir() || has_extension(source, "zip") || built_in::list(source).is_some() {
                found.extend(expand(source, &mut files)?);
            } else {
                given.push(source.clone());
            }
        }
        if found.is_empty() {
            return Ok(None);
        }
        for path in &given {
            files.read(path)?;
        }
        let is_built_in = found.iter().all(|path| built_in::owns(path));
        let (model_paths, schema_paths) = found
            .into_iter()
            .partition(|path| Kind::of(path) == Some(Kind::Model));
        Ok(Some(Self {
            loader: loader.clone(),
            given,
            model_paths,
            models: OnceLock::new(),
            schema_paths,
            survey: OnceLock::new(),
            is_built_in,
            state: Mutex::new(State {
                files,
                families: BTreeMap::new(),
                by_root: BTreeMap::new(),
                by_pick: BTreeMap::new(),
            }),
        }))
    }

    /// The namespaces of the XSDs and of the models known so far: what a root might have been in.
    pub fn namespaces(&self) -> BTreeSet<String> {
        let (survey, state) = (self.survey(), self.state());
        let roots = state.by_pick.values().flat_map(|schema| schema.roots());
        let namespaces = survey.namespaces().chain(roots.map(Name::namespace));
        let mut namespaces: BTreeSet<_> = namespaces.map(String::from).collect();
        if self.is_built_in {
            namespaces.extend(message_ids().map(|id| format!("{NAMESPACE_START}{id}")));
        }
        namespaces
    }

    /// Whether a file may define a namespace. It is quick enough to be asked for every element.
    pub fn may_define(&self, namespace: &str) -> bool {
        self.has_xsd(namespace) || self.models().candidates(namespace).next().is_some()
    }

    /// The files for a document's root, which are none if a single source declares it, or if
    /// nothing does. It is an error if two different schemas declare it, or if none does and
    /// a file that might have is unreadable.
    pub fn pick(&self, root: &Name) -> Result<Pick, Error> {
        if let Some(pick) = self.state().by_root.get(root) {
            return Ok(pick.clone());
        }
        if declares(&self.load(&[])?.graph, Need::Element, root) {
            return Ok(Pick::new());
        }
        let mut picks = self.declaring(Need::Element, root)?;
        if picks.is_empty() && !self.is_built_in {
            // A model can spell its namespace in ways that the scan misses.
            picks = self.models_declaring(self.model_paths.iter(), Need::Element, root)?;
        }
        if picks.is_empty() {
            let failure = self.survey().failure(&mut self.state().files);
            return failure.map_or(Ok(Pick::new()), Err);
        }
        let pick = self.only(&[], &picks, &format!("the root `{root}`"))?;
        self.state().by_root.insert(root.clone(), pick.clone());
        Ok(pick)
    }

    /// The files to add to `pick` for a declaration that it lacks. They are none if the index
    /// lacks it too.
    pub fn supply(&self, pick: &[PathBuf], need: Need, name: &Name) -> Result<Pick, Error> {
        let mut picks = self.declaring(need, name)?;
        picks.retain(|files| !files.iter().all(|file| pick.contains(file)));
        if picks.is_empty() {
            return Ok(Pick::new());
        }
        // Where the namespace is loaded, a file may add to it, but not be another version of it.
        let loaded = self.load(pick)?;
        if loaded.graph.namespaces.contains_key(name.namespace()) {
            picks.retain(|files| self.load(&[pick, files].concat()).is_ok());
        }
        // Publishers keep their own copies of `xml.xsd`.
        if name.namespace() == XML_NAMESPACE {
            picks.truncate(1);
        }
        self.only(pick, &picks, &format!("`{name}`"))
    }

    /// The schema of these files and the single sources, which is empty if there are neither.
    pub fn load(&self, pick: &[PathBuf]) -> Result<Arc<Schema>, Error> {
        let paths = [pick, &self.given].concat();
        let may_import = |path: &PathBuf| Kind::of(path).is_none_or(|kind| kind == Kind::Xsd);
        let survey = paths.iter().any(may_import).then(|| self.survey());
        let state = &mut *self.state();
        if let Some(schema) = state.by_pick.get(pick) {
            return Ok(Arc::clone(schema));
        }
        let mut schema = if paths.iter().all(|path| Kind::of(path) == Some(Kind::Rules)) {
            Schema::new(Graph::default(), Vec::new(), Vec::new())
        } else {
            self.loader.load_from(&paths, &mut state.files, survey)?
        };
        // What has been read includes the files of every other pick.
        schema.files = paths;
        let schema = Arc::new(schema);
        state.by_pick.insert(pick.to_vec(), Arc::clone(&schema));
        Ok(schema)
    }

    /// Joins the schemas that declare `what`. They must be copies, which load as one.
    fn only(&self, base: &[PathBuf], picks: &[Pick], what: &str) -> Result<Pick, Error> {
        let all = picks.concat();
        if picks.len() < 2 || self.load(&[base, &all].concat()).is_ok() {
            return Ok(all);
        }
        let names: Vec<_> = all.iter().map(|path| path.display().to_string()).collect();
        let names = names.join(" and ");
        Err(Error::Usage(format!(
            "more than one schema declares {what}: {names}; give just one of them"
        )))
    }

    /// The different schemas that have a declaration.
    fn declaring(&self, need: Need, name: &Name) -> Result<Vec<Pick>, Error> {
        let namespace = name.namespace();
        let mut picks = Vec::new();
        if self.has_xsd(namespace) {
            if let Some(pick) = self.newest_built_in(need, name)? {
                return Ok(vec![pick]);
            }
            let (survey, state) = (self.survey(), &mut *self.state());
            if !state.families.contains_key(namespace) {
                let family = survey.family(namespace, &mut state.files)?;
                state.families.insert(namespace.to_owned(), family);
            }
            picks = state.families[namespace].declaring(need, name.local());
        }
        match self.models_declaring(self.models().candidates(namespace), need, name) {
            Ok(models) => picks.extend(models),
            Err(error) if picks.is_empty() => return Err(error),
            Err(_) => {}
        }
        if self.is_built_in {
            let version = |pick: &Pick| pick.first().map(|path| built_in::version(path));
            return Ok(picks.into_iter().max_by_key(version).into_iter().collect());
        }
        Ok(picks)
    }

    /// The newest version of a built-in namespace, if that is one file and has the declaration.
    /// Loading it at once spares a start the parsing of all versions.
    fn newest_built_in(&self, need: Need, name: &Name) -> Result<Option<Pick>, Error> {
        if !self.is_built_in || !matches!(need, Need::Element | Need::Type) {
            return Ok(None);
        }
        let mut pick = self.survey().files_of(name.namespace()).to_vec();
        let newest = pick.iter().map(|path| built_in::version(path)).max();
        pick.retain(|path| Some(built_in::version(path)) == newest);
        let is_declared = pick.len() == 1 && declares(&self.load(&pick)?.graph, need, name);
        Ok(is_declared.then_some(pick))
    }

    /// A broken model is an error only if no other has the declaration.
    fn models_declaring<'m>(
        &self,
        models: impl Iterator<Item = &'m PathBuf>,
        need: Need,
        name: &Name,
    ) -> Result<Vec<Pick>, Error> {
        let (mut picks, mut failure) = (Vec::new(), None);
        for model in models {
            let pick = vec![model.clone()];
            match self.load(&pick) {
                Ok(schema) if declares(&schema.graph, need, name) => picks.push(pick),
                Ok(_) => {}
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        match failure {
            Some(error) if picks.is_empty() => Err(error),
            _ => Ok(picks),
        }
    }

    /// The built-in messages are all models, so their start need not wait for a survey.
    fn has_xsd(&self, namespace: &str) -> bool {
        !(self.is_built_in && namespace.starts_with(NAMESPACE_START))
            && self.survey().has(namespace)
    }

    /// Reads just the root tag of each XSD, once. The state must not be locked.
    fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| {
            let files = &mut self.state().files;
            Survey::take(self.schema_paths.clone(), files, self.loader.limits)
        })
    }

    fn models(&self) -> &Models {
        self.models.get_or_init(|| {
            if self.is_built_in {
                Models::built_in()
            } else {
                Models::scan(&self.model_paths, &mut self.state().files)
            }
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Models have neither substitution groups nor global attributes.
fn declares(graph: &Graph, need: Need, name: &Name) -> bool {
    match need {
        Need::Element => graph.global_elements.contains_key(name),
        Need::Type => graph.global_types.contains_key(name),
        Need::Substitute | Need::Attribute => false,
    }
}
