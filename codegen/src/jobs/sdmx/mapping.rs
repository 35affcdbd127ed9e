//! Structure-specific schemas from key families and from data and metadata structures.

use std::path::{Path, PathBuf};

use super::{Variant, first_warnings, location, standard};
use crate::emit::xsd;
use crate::read::sdmx::model::{Structure, Version};
use crate::read::sdmx::{map, read};
use crate::{Diagnostic, Error, Schema, SchemaLimits};

/// Derives the schema for the data or metadata of one structure.
///
/// ```no_run
/// use venetian::sdmx::{Mapping, Variant};
///
/// let xsd = Mapping::new("schemas/sdmx/2.1")
///     .variant(Variant::AllDimensions)
///     .xsd(["rainfall.xml"], "out/rainfall.xsd")?;
/// std::fs::write("out/rainfall.xsd", xsd.text)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mapping {
    /// `None` for the built-in ones.
    schemas: Option<PathBuf>,
    tolerant: bool,
    id: Option<String>,
    variant: Option<Variant>,
    namespace: Option<String>,
    limits: SchemaLimits,
}

/// A structure-specific schema.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Xsd {
    /// The schema document. It imports `SDMXMessage.xsd`, so it validates whole messages alone.
    pub text: String,
    /// Its target namespace.
    pub namespace: String,
    /// Where it checks less than the structure asks for, and why.
    pub warnings: Vec<Diagnostic>,
    /// Every file that was read: the structures, then the SDMX schemas.
    pub inputs: Vec<PathBuf>,
    /// Copies of the built-in schemas that it imports, each with the path at which the text
    /// expects it. There are none if the mapping names a folder of schemas.
    pub imports: Vec<(PathBuf, String)>,
}

impl Mapping {
    /// `schemas` is the folder that holds `SDMXMessage.xsd` for the structure's version of SDMX.
    pub fn new(schemas: impl Into<PathBuf>) -> Self {
        Self {
            schemas: Some(schemas.into()),
            ..Self::built_in()
        }
    }

    /// Derives from the built-in schemas, which are those of SDMX 1.0 and 2.1.
    /// [`Xsd::imports`] then has the files to write beside the result.
    pub fn built_in() -> Self {
        Self {
            schemas: None,
            tolerant: false,
            id: None,
            variant: None,
            namespace: None,
            limits: SchemaLimits::default(),
        }
    }

    /// Picks one of several structures, by `ID`, `AGENCY:ID`, `AGENCY:ID(VERSION)` or URN.
    /// The id of a dataflow or provision agreement picks its structure, in its own namespace.
    #[must_use]
    pub fn id(mut self, id: impl Into<String>) -> Self {
        self.id = Some(id.into());
        self
    }

    /// Picks the format. The default is time series, or reports for a metadata structure.
    #[must_use]
    pub fn variant(mut self, variant: Variant) -> Self {
        self.variant = Some(variant);
        self
    }

    /// Replaces the recommended target namespace.
    #[must_use]
    pub fn namespace(mut self, namespace: impl Into<String>) -> Self {
        self.namespace = Some(namespace.into());
        self
    }

    /// Makes providers' usual slips in a structure warnings.
    #[must_use]
    pub fn tolerant(mut self, on: bool) -> Self {
        self.tolerant = on;
        self
    }

    /// Replaces the default limits on the files that are read.
    #[must_use]
    pub fn limits(mut self, limits: SchemaLimits) -> Self {
        self.limits = limits;
        self
    }

    /// Reads the structure messages and derives the schema. Nothing is written: `out` is where
    /// the text is meant to go, and its imports are relative to that.
    pub fn xsd(
        &self,
        structures: impl IntoIterator<Item = impl AsRef<Path>>,
        out: impl AsRef<Path>,
    ) -> Result<Xsd, Error> {
        let mut inputs: Vec<PathBuf> = Vec::new();
        inputs.extend(structures.into_iter().map(|path| path.as_ref().to_owned()));
        let mut warnings = Vec::new();
        let (id, variant) = (self.id.as_deref(), self.variant.as_ref());
        let messages = read::Messages::read(&inputs, self.limits, self.tolerant)?;
        let chosen = messages.choose(id, variant, &mut warnings)?;
        let constraints = chosen.constraints.iter();
        for constraint in constraints.filter(|it| it.other_attachment.is_none()) {
            let message = format!(
                "the schema does not apply the constraint `{}`",
                constraint.header.key
            );
            let warning = Diagnostic::warning(message).at(constraint.header.meta.span.clone());
            warnings.push(warning.with_help("`venetian sdmx validate` applies cube regions"));
        }
        let (structure, version) = mapped_as(chosen.structure, variant);
        if chosen.version > version {
            warnings.push(Diagnostic::warning(format!(
                "the structure is SDMX {}, but the schema is for its data in SDMX 2.1",
                chosen.version
            )));
        }
        let base = self.base(version)?;
        let namespace = self.namespace.as_deref();
        let derived = map::derive(
            base.graph,
            &structure,
            variant,
            chosen.usage,
            namespace,
            &mut warnings,
        )?;

        let mut copies = Vec::new();
        let folder = if let Some(schemas) = &self.schemas {
            inputs.extend(base.files);
            location::relative_uri(out.as_ref(), schemas)?
        } else {
            let folder = format!("sdmx-{version}");
            let beside = out.as_ref().with_file_name(&folder);
            copies.extend(
                standard::copies(version)
                    .into_iter()
                    .map(|(path, text)| (beside.join(path), text)),
            );
            folder + "/"
        };
        let imports = derived.imports.iter().map(|module| xsd::Import {
            namespace: module.namespace(),
            prefix: module.prefix.to_owned(),
            location: Some(format!("{folder}{}", module.file)),
        });
        let options = xsd::Options {
            comment: Some(format!(
                " Generated by Venetian from {}. ",
                structure.header().key
            )),
            imports: imports.collect(),
            qualified: true,
            documentation: true,
            ..Default::default()
        };
        Ok(Xsd {
            text: xsd::write(&derived.graph, &derived.namespace, &options)?,
            namespace: derived.namespace,
            warnings: first_warnings(warnings),
            inputs,
            imports: copies,
        })
    }

    /// The standard's schemas in one version.
    fn base(&self, version: Version) -> Result<Schema, Error> {
        let Some(folder) = self
            .schemas
            .clone()
            .or_else(|| standard::built_in_folder(version))
        else {
            return Err(Error::Usage(format!(
                "the SDMX {version} schemas are not built in; name their folder with `--schemas`"
            )));
        };
        let unfit = |why: &str| {
            let folder = folder.display();
            Error::Usage(format!(
                "the structure needs the folder of the SDMX {version} schemas, but {folder} {why}"
            ))
        };
        let base = standard::load(&folder, self.limits, unfit)?;
        if !standard::is_version(&base, version) {
            return Err(unfit("holds other schemas"));
        }
        Ok(base)
    }
}

/// The structure in the terms of the version that has this variant, and that version.
fn mapped_as(structure: Structure, variant: Option<&Variant>) -> (Structure, Version) {
    let definition = match (structure, variant) {
        (
            Structure::KeyFamily(family),
            None | Some(Variant::Compact | Variant::Utility | Variant::Cross),
        ) => {
            let version = family.version;
            return (Structure::KeyFamily(family), version);
        }
        (Structure::KeyFamily(family), _) => family.to_data_structure(),
        (Structure::Data(definition), _) => definition,
        (metadata, _) => return (metadata, Version::V2_1),
    };
    (Structure::Data(definition.with_fixed_ids()), Version::V2_1)
}
