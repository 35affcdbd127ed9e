//! The standards' mappings from a structure to the components of its schema.

mod builder;
mod data;
mod key_family;
mod metadata;
mod report;
mod representation;
mod text_type;

use builder::Builder;

use super::Variant;
use super::model::{Structure, Version};
use crate::graph::Graph;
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

pub(crate) fn derive(
    graph: Graph,
    structure: &Structure,
    variant: Option<&Variant>,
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
            let mut builder = start(format.frame(), key_family::namespace(family, variant))?;
            key_family::build(&mut builder, family, format)?;
            builder
        }
        Structure::Data(structure) => {
            let layout = data::Layout::new(structure, variant)?;
            let mut builder = start(data::FRAME, layout.namespace())?;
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
