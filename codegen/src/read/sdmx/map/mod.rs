//! The standards' mappings from a structure to the components of its schema.

mod builder;
mod data;
mod key_family;
mod metadata;
mod report;
mod representation;
pub(super) mod text_type;

use std::sync::Arc;

use builder::Builder;

use super::Variant;
use super::model::{Artefact, Component, Header, Structure, Usage, Version};
use crate::graph::{Datatype, Graph};
use crate::{Diagnostic, Error};

type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// One of the standard's namespaces.
#[derive(Clone, Copy)]
pub(crate) struct Module {
    version: Version,
    /// What follows the version's stem in the namespace.
    path: &'static str,
    pub prefix: &'static str,
    pub file: &'static str,
}

impl Module {
    const fn new(
        version: Version,
        path: &'static str,
        prefix: &'static str,
        file: &'static str,
    ) -> Self {
        Self {
            version,
            path,
            prefix,
            file,
        }
    }

    /// The module of this name in the same version.
    fn sibling(self, name: &'static str, file: &'static str) -> Self {
        Self::new(self.version, name, name, file)
    }

    fn common(self) -> Self {
        self.sibling("common", "SDMXCommon.xsd")
    }

    pub fn namespace(self) -> String {
        format!("{}{}", self.version.stem(), self.path)
    }
}

/// The standard's components with those of one structure added.
pub(crate) struct Derived {
    pub graph: Graph,
    pub namespace: String,
    pub imports: [Module; 3],
}

/// The datatype of each component, or why it has none. `graph` holds the standard's schemas in
/// `version`, which is 1.0 or 2.1.
pub(crate) fn datatypes<'c>(
    graph: Graph,
    version: Version,
    header: &Header,
    components: impl IntoIterator<Item = &'c Component>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Result<Option<Arc<Datatype>>>>, Error> {
    let frame = match version {
        Version::V1_0 => key_family::Format::Compact.frame(version),
        _ => data::FRAME,
    };
    let mut builder = Builder::new(
        graph,
        frame,
        "urn:venetian:sdmx".to_owned(),
        header,
        warnings,
    )?;
    let datatypes = components.into_iter().map(|component| {
        let ty = builder.field(component)?.ty;
        Ok(builder.graph.datatype(ty).cloned())
    });
    Ok(datatypes.collect())
}

pub(crate) fn derive(
    graph: Graph,
    structure: &Structure,
    variant: Option<&Variant>,
    usage: Option<Artefact>,
    namespace: Option<&str>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Derived, Error> {
    let start = |frame, recommended: String| {
        let target = namespace.map_or(recommended, str::to_owned);
        Builder::new(graph, frame, target, structure.header(), warnings)
    };
    let builder = match structure {
        Structure::KeyFamily(family) => {
            let variant = variant.unwrap_or(&Variant::Compact);
            let format = key_family::Format::of(variant);
            let mut builder = start(
                format.frame(family.version),
                key_family::namespace(family, variant),
            )?;
            key_family::build(&mut builder, family, format)?;
            builder
        }
        Structure::Data(structure) => {
            let layout = data::Layout::new(structure, variant)?;
            let artefact = usage.unwrap_or_else(|| Artefact {
                usage: Usage::DataStructure,
                key: structure.header.key.clone(),
            });
            let mut builder = start(data::FRAME, layout.namespace(&artefact))?;
            layout.build(&mut builder)?;
            builder
        }
        Structure::Metadata(structure) => {
            let mut builder = start(metadata::FRAME, metadata::namespace(structure))?;
            metadata::build(&mut builder, structure)?;
            builder
        }
    };
    let frame = builder.frame;
    Ok(Derived {
        graph: builder.graph,
        namespace: builder.target,
        imports: [
            frame.common(),
            frame,
            frame.sibling("message", super::ENTRY_POINT),
        ],
    })
}
