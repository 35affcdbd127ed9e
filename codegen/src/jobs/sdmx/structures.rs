//! Structure files, and the way from a data message to its structure.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use venetian_runtime::internal::plan::Plan;

use super::data::{Parser, Rows, message_plan};
use super::{Conversion, Format, Structure, standard};
use crate::graph::Graph;
use crate::read::sdmx::model::{Artefact, Key, Usage, Version};
use crate::read::sdmx::read::{Contents, Messages, chain};
use crate::{Diagnostic, Error, Limits, Report, Schema, SchemaLimits};

/// How structures and their data are read. The default is strict.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub(super) tolerant: bool,
    pub(super) limits: Limits,
    schemas: Option<PathBuf>,
    schema_limits: SchemaLimits,
}

impl Reading {
    /// The default way of reading.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes providers' usual slips warnings. Values that do not fit are kept as they are.
    #[must_use]
    pub fn tolerant(mut self, on: bool) -> Self {
        self.tolerant = on;
        self
    }

    /// Names a folder with `SDMXMessage.xsd`, for messages of that version. Without one, only
    /// SDMX 1.0 and 2.1 messages are checked by their schemas.
    #[must_use]
    pub fn schemas(mut self, folder: impl Into<PathBuf>) -> Self {
        self.schemas = Some(folder.into());
        self
    }

    /// Replaces the default limits on data messages.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Replaces the default limits on structure files and schemas.
    #[must_use]
    pub fn schema_limits(mut self, limits: SchemaLimits) -> Self {
        self.schema_limits = limits;
        self
    }

    /// Reads structure messages, which must all be of one version.
    pub fn load(
        self,
        files: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Structures, Error> {
        let files: Vec<_> = files.into_iter().map(|it| it.as_ref().to_owned()).collect();
        let messages = Messages::read(&files, self.schema_limits, self.tolerant)?;
        let contents = messages.contents()?;
        if contents.structures.is_empty() {
            let error =
                Diagnostic::error("the structure files define no data structure or key family");
            return Err(error
                .with_help("add the file that defines it, with its components")
                .into());
        }
        let supplied = self.schemas.as_ref().map(|folder| {
            let unfit = |why: &str| Error::Usage(format!("{} {why}", folder.display()));
            let schema = standard::load(folder, self.schema_limits, unfit)?;
            let version = Version::ALL
                .into_iter()
                .find(|it| standard::is_version(&schema, *it));
            Ok::<_, Error>((
                version.ok_or_else(|| unfit("holds no SDMX schemas"))?,
                schema,
            ))
        });
        Ok(Structures {
            supplied: supplied.transpose()?,
            reading: self,
            messages,
            contents,
            read: Mutex::default(),
            built_in: Default::default(),
            plans: Default::default(),
        })
    }
}

/// The data structures of some structure files, with their code lists, dataflows and constraints.
/// They read data of SDMX-ML 1.0 to 3.1 in any of its formats.
///
/// ```no_run
/// use venetian::sdmx::Structures;
///
/// let structures = Structures::load(["rainfall.xml"])?;
/// for row in structures.rows(std::fs::File::open("rainfall-data.xml")?) {
///     let row = row?;
///     println!("{:?} {:?}", row.get("STATION"), row.value());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Structures {
    pub(super) reading: Reading,
    messages: Messages,
    contents: Contents,
    /// The structures that data has asked for. A fault in another is no obstacle.
    read: Mutex<BTreeMap<Key, Arc<Structure>>>,
    supplied: Option<(Version, Schema)>,
    built_in: [OnceLock<Graph>; Version::ALL.len()],
    plans: [OnceLock<Plan>; Version::ALL.len()],
}

impl std::fmt::Debug for Structures {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let keys = self.keys().iter().map(Key::to_string);
        f.debug_list().entries(keys).finish()
    }
}

impl Structures {
    /// Reads structure messages strictly. [`Reading`] has more options.
    pub fn load(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        Reading::new().load(files)
    }

    /// Streams the observations of a data message, and checks them on the way.
    pub fn rows<'a>(&'a self, data: impl Read + 'a) -> Rows<'a> {
        Rows::new(Parser::new(self, Box::new(data)))
    }

    /// Checks a message by its schema, and its data by its structure. It is an `Err` if the
    /// message cannot be judged, as when its structure is missing.
    pub fn validate(&self, data: impl Read) -> Result<Report, Error> {
        let mut parser = Parser::new(self, Box::new(data));
        while parser.next_entry()?.is_some() {}
        Ok(parser.finish().0)
    }

    /// Starts to convert data messages.
    pub fn convert(&self, format: Format) -> Conversion<'_> {
        Conversion::new(self, format)
    }

    /// What was worth a warning in the structures that data has used so far.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let read = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        let all = read.values().flat_map(|it| it.warnings.iter().cloned());
        super::first_warnings(all.collect())
    }

    pub(super) fn keys(&self) -> &[Key] {
        &self.contents.structures
    }

    /// An artefact and what it leads to, as far as the files tell.
    pub(super) fn chain(&self, start: &Artefact) -> Vec<Artefact> {
        chain(&self.contents.links, start)
    }

    /// The one structure that an artefact names. Without a version, 1.0 goes before others.
    pub(super) fn find(&self, artefact: &Artefact) -> Option<&Key> {
        if artefact.usage != Usage::DataStructure {
            return None;
        }
        let wanted = &artefact.key;
        let fitting: Vec<_> = self
            .keys()
            .iter()
            .filter(|it| wanted.agrees_with(it))
            .collect();
        let version = wanted.version.as_deref().unwrap_or("1.0");
        let exact = fitting
            .iter()
            .filter(|it| it.version.as_deref() == Some(version));
        match (
            fitting.as_slice(),
            exact.copied().collect::<Vec<_>>().as_slice(),
        ) {
            ([only], _) | (_, [only]) => Some(only),
            _ => None,
        }
    }

    pub(super) fn structure(&self, key: &Key) -> Result<Arc<Structure>, Error> {
        let mut read = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = read.get(key) {
            return Ok(Arc::clone(known));
        }
        let mut warnings = Vec::new();
        let chosen = self.messages.structure(key, &mut warnings)?;
        let version = match chosen.version {
            Version::V1_0 => Version::V1_0,
            _ => Version::V2_1,
        };
        let lacking = || Error::Usage(format!("the SDMX {version} schemas are not built in"));
        let base = self.built_in(version)?.ok_or_else(lacking)?;
        let structure = Arc::new(Structure::new(chosen, base.clone(), version, warnings)?);
        read.insert(key.clone(), Arc::clone(&structure));
        Ok(structure)
    }

    /// The plan for messages of a version, if its schemas are at hand.
    pub(super) fn plan(&self, version: Version) -> Result<Option<&Plan>, Error> {
        let graph = match &self.supplied {
            Some((supplied, schema)) if *supplied == version => Some(&schema.graph),
            _ => self.built_in(version)?,
        };
        let plan = &self.plans[version as usize];
        Ok(graph.map(|graph| plan.get_or_init(|| message_plan(graph.clone()))))
    }

    fn built_in(&self, version: Version) -> Result<Option<&Graph>, Error> {
        let slot = &self.built_in[version as usize];
        if let (None, Some(folder)) = (slot.get(), standard::built_in_folder(version)) {
            let unfit = |why: &str| Error::Usage(format!("{} {why}", folder.display()));
            let schema = standard::load(&folder, SchemaLimits::default(), unfit)?;
            return Ok(Some(slot.get_or_init(|| schema.graph)));
        }
        Ok(slot.get())
    }
}
