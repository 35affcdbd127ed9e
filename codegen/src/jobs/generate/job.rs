//! The kinds of job, each of which adds files to a generation.

use std::path::{Path, PathBuf};

use super::Generation;
use crate::emit::rust::{self, Bindings, File, Package, Runtime, Settings};
use crate::input::paths;
use crate::input::source::Source;
use crate::jobs::iso20022;
use crate::jobs::output::Sweep;
use crate::jobs::sdmx;
use crate::{Error, Loader, Schema};

pub(super) enum Job {
    Rust(RustJob),
    Iso20022(Box<Iso20022Job>),
}

/// Rust bindings, as a crate or as modules in a plain folder.
pub(crate) struct RustJob {
    pub out: PathBuf,
    pub package: Option<Crate>,
    pub modules: Vec<Module>,
}

pub(crate) struct Crate {
    pub name: String,
    pub description: Option<String>,
    pub runtime: Runtime,
    pub example: bool,
}

/// The bindings of schemas that load together.
#[derive(Default)]
pub(crate) struct Module {
    pub name: Option<String>,
    pub doc: Option<String>,
    pub feature: Option<String>,
    pub sources: Vec<PathBuf>,
    pub structure: Option<Structure>,
    pub loader: Loader,
    pub settings: Settings,
}

/// An SDMX structure, whose schema is one more source of a module.
pub(crate) struct Structure {
    pub files: Vec<PathBuf>,
    pub schemas: PathBuf,
    pub mapping: sdmx::Mapping,
}

impl RustJob {
    pub fn run(&self, generation: &mut Generation) -> Result<(), Error> {
        let schemas = self.modules.iter().map(|module| module.load(generation));
        let schemas = schemas.collect::<Result<Vec<_>, _>>()?;
        self.emit(&schemas, generation)?;
        let names = self
            .modules
            .iter()
            .map(|module| paths::join(&self.out, module.name.as_deref().unwrap_or(".")));
        generation.schemas.extend(names.zip(schemas));
        Ok(())
    }

    fn emit(&self, schemas: &[Schema], generation: &mut Generation) -> Result<(), Error> {
        let modules = self.modules.iter().zip(schemas);
        let Some(package) = &self.package else {
            for (module, schema) in modules {
                let folder = Path::new(module.name.as_deref().unwrap_or_default());
                let files = self.bind(module, schema, generation)?.module_tree()?;
                self.add(folder, files, generation)?;
                let folder = self.out.join(folder);
                generation
                    .batch
                    .sweep(Sweep::Shared(folder.join("dictionary"), "rs"));
                generation.batch.sweep(Sweep::Shared(folder, "rs"));
            }
            return Ok(());
        };
        let modules = modules
            .map(|(module, schema)| Ok(module.describe(self.bind(module, schema, generation)?)));
        let modules = modules.collect::<Result<Vec<_>, Error>>()?;
        let description = package.description.clone();
        let files = rust::package(&Package {
            name: package.name.clone(),
            description: description.unwrap_or_else(|| "Validating XML bindings".to_owned()),
            runtime: package.runtime.clone(),
            example: package.example,
            modules,
        })?;
        generation
            .batch
            .sweep(Sweep::Exclusive(self.out.join("src")));
        generation
            .batch
            .sweep(Sweep::Shared(self.out.join("examples"), "rs"));
        self.add(Path::new(""), files, generation)
    }

    /// Where a module's files go, which is also its place in the lock file.
    pub(super) fn folder_of(&self, module: &Module) -> PathBuf {
        let source = if self.package.is_some() { "src" } else { "." };
        let name = module.name.as_deref().unwrap_or(".");
        paths::join(&paths::join(&self.out, source), name)
    }

    fn bind<'s>(
        &self,
        module: &Module,
        schema: &'s Schema,
        generation: &mut Generation,
    ) -> Result<Bindings<'s>, Error> {
        let Generation {
            lock, providers, ..
        } = generation;
        let name = module.name.as_deref();
        let folder = self.folder_of(module);
        let bindings = lock.keep(&folder, module.settings.clone(), |mut settings| {
            providers.adopt_names(&mut settings);
            let bindings = Bindings::new(&schema.graph, &settings, self.package.is_some())?;
            providers.check(&settings, &bindings)?;
            Ok(bindings)
        })?;
        let out = self.out.file_name().unwrap_or_default().to_string_lossy();
        let package = self.package.as_ref().map(|package| package.name.as_str());
        providers.add(name.or(package).unwrap_or(&out), &bindings);
        Ok(bindings)
    }

    fn add(
        &self,
        folder: &Path,
        files: Vec<File>,
        generation: &mut Generation,
    ) -> Result<(), Error> {
        let mut files = files.into_iter();
        files.try_for_each(|file| {
            generation
                .batch
                .add(&self.out, &folder.join(file.path), file.text)
        })
    }
}

impl Module {
    pub(super) fn load(&self, generation: &mut Generation) -> Result<Schema, Error> {
        let mut derived = None;
        if let Some(Structure {
            files,
            schemas,
            mapping,
        }) = &self.structure
        {
            // It is never written. Its place only has to let its imports resolve.
            let place = schemas.join("derived-from-structure.xsd");
            let xsd = mapping
                .clone()
                .limits(self.loader.limits)
                .xsd(files, &place)?;
            generation.inputs.extend(xsd.inputs);
            generation.warnings.extend(xsd.warnings);
            derived = Some(Source::new(place, xsd.text));
        }
        let schema = self.loader.load_with(&self.sources, derived)?;
        generation.note_inputs(&self.sources, schema.files());
        generation.warnings.extend_from_slice(schema.warnings());
        Ok(schema)
    }

    fn describe<'a>(&self, bindings: Bindings<'a>) -> rust::Module<'a> {
        rust::Module {
            name: self.name.clone(),
            doc: self
                .doc
                .clone()
                .unwrap_or_else(|| "Validating XML bindings.".to_owned()),
            feature: self.feature.clone(),
            bindings,
        }
    }
}

/// The XSDs of ISO 20022 models.
pub(super) struct Iso20022Job {
    pub out: PathBuf,
    pub models: Vec<PathBuf>,
    pub options: iso20022::Options,
    /// The abbreviation tables, which `options` has already read.
    pub tables: Vec<PathBuf>,
}

impl Iso20022Job {
    pub fn run(&self, generation: &mut Generation) -> Result<(), Error> {
        let schemas = iso20022::xsd(&self.models, &self.options)?;
        generation.note_inputs(&self.models, &schemas.inputs);
        generation.inputs.extend_from_slice(&self.tables);
        generation.warnings.extend(schemas.warnings);
        for extension in ["xsd", "zip"] {
            generation
                .batch
                .sweep(Sweep::Shared(self.out.clone(), extension));
        }
        let xsds = schemas
            .xsds
            .into_iter()
            .map(|(name, text)| (name, text.into_bytes()));
        let mut files = xsds.chain(schemas.zips);
        files.try_for_each(|(name, content)| {
            generation.batch.add(&self.out, Path::new(&name), content)
        })
    }
}
