//! Finds structures in SDMX structure messages and reads them with what they refer to.

mod concept;
mod constraint;
mod data;
mod key_family;
mod library;
mod metadata;
mod reference;
mod scheme;
mod select;
mod tag;
mod text_format;
mod usage;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use library::Library;
use tag::Tag;
pub(crate) use usage::{Links, chain};

use super::Variant;
use super::constraint::Constraint;
use super::model::{Artefact, Component, Group, Key, Structure, Usage, Version};
use crate::graph::Meta;
use crate::input::source::Source;
use crate::{Diagnostic, Error, SchemaLimits, input};

type Result<T, E = Diagnostic> = std::result::Result<T, E>;

const MAX_PARTS: usize = 2000;

/// The texts of some structure messages.
pub(crate) struct Messages {
    sources: Vec<Arc<Source>>,
    limits: SchemaLimits,
    tolerant: bool,
}

/// What the messages define, by name.
pub(crate) struct Contents {
    /// The data structures and key families that are more than stubs.
    pub structures: Vec<Key>,
    pub links: Links,
}

/// One structure, read in full.
pub(crate) struct Chosen {
    pub version: Version,
    pub structure: Structure,
    /// The dataflow or provision agreement through which it was picked.
    pub usage: Option<Artefact>,
    /// The constraints on the structure and on its usages.
    pub constraints: Vec<Constraint>,
}

impl Messages {
    pub fn read(files: &[PathBuf], limits: SchemaLimits, tolerant: bool) -> Result<Self, Error> {
        let sources = files
            .iter()
            .map(|path| input::read_source_with(path, &limits));
        Ok(Self {
            sources: sources.collect::<Result<_, _>>()?,
            limits,
            tolerant,
        })
    }

    pub fn contents(&self) -> Result<Contents, Error> {
        self.with_library(&mut Vec::new(), |library| {
            let candidates = select::candidates(library).into_iter();
            let whole = candidates.filter(|it| !it.is_stub && it.kind != select::Kind::Metadata);
            Ok(Contents {
                structures: whole.map(|it| it.entry.key).collect(),
                links: usage::links(library),
            })
        })
    }

    /// Only the chosen structure is read in full, so a fault in another is no obstacle.
    pub fn choose(
        &self,
        id: Option<&str>,
        variant: Option<&Variant>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Chosen, Error> {
        self.with_library(warnings, |library| {
            let (chosen, usage) = select::choose(library, id, variant)?;
            read_chosen(library, chosen, usage)
        })
    }

    /// Reads the data structure or key family that [`Contents`] lists under this key.
    pub fn structure(&self, key: &Key, warnings: &mut Vec<Diagnostic>) -> Result<Chosen, Error> {
        self.with_library(warnings, |library| {
            let mut candidates = select::candidates(library).into_iter();
            let found =
                candidates.find(|it| it.entry.key == *key && it.kind != select::Kind::Metadata);
            let found =
                found.ok_or_else(|| Error::Usage(format!("there is no structure `{key}`")))?;
            library.warn_of_copies(&found.entry, found.kind.elements().1);
            read_chosen(library, found, None)
        })
    }

    fn with_library<T>(
        &self,
        warnings: &mut Vec<Diagnostic>,
        work: impl FnOnce(&mut Library) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let documents = self
            .sources
            .iter()
            .map(|source| input::parse_xml_with(source, &self.limits));
        let documents = documents.collect::<Result<Vec<_>, _>>()?;
        let roots = documents
            .iter()
            .zip(&self.sources)
            .map(|(document, source)| Tag {
                node: document.root_element(),
                source,
            });
        let roots: Vec<_> = roots.collect();
        let mut library = Library::new(common_version(&roots)?, &roots, warnings);
        library.tolerant = self.tolerant;
        work(&mut library)
    }
}

fn read_chosen(
    library: &mut Library,
    chosen: select::Candidate,
    usage: Option<Artefact>,
) -> Result<Chosen, Error> {
    check_size(chosen.entry.tag)?;
    let structure = match chosen.kind {
        select::Kind::KeyFamily => {
            Structure::KeyFamily(Box::new(key_family::read(library, chosen.entry)?))
        }
        select::Kind::Data => Structure::Data(data::read(library, chosen.entry)?),
        select::Kind::Metadata => Structure::Metadata(metadata::read(library, chosen.entry)?),
    };
    let (links, key) = (usage::links(library), &structure.header().key);
    let leads_here = |to: &Artefact| {
        let last = chain(&links, to).pop();
        last.is_some_and(|last| last.usage == Usage::DataStructure && last.key.agrees_with(key))
    };
    let constraints = constraint::read(library, leads_here);
    Ok(Chosen {
        version: library.version,
        structure,
        usage,
        constraints,
    })
}

/// Each of these parts may be compared with all the others.
fn check_size(structure: Tag) -> Result<()> {
    let parts = structure
        .node
        .descendants()
        .filter(|node| match node.tag_name().name() {
            "ConceptIdentity" | "IdentifiableObjectTarget" => true,
            "Group" | "MetadataTarget" | "ReportStructure" => node.has_attribute("id"),
            _ => node.has_attribute("concept") || node.has_attribute("conceptRef"),
        });
    if parts.count() > MAX_PARTS {
        let message =
            format!("the structure has more than the limit of {MAX_PARTS} components and groups");
        return Err(structure.error(message));
    }
    Ok(())
}

fn common_version(roots: &[Tag]) -> Result<Version, Error> {
    let Some((first, others)) = roots.split_first() else {
        return Err(Error::Usage("no structure file is given".to_owned()));
    };
    let common = version(*first)?;
    for root in others {
        let own = version(*root)?;
        if own != common {
            let first = first.source.path.display();
            let message = format!("this file is SDMX {own}, but {first} is SDMX {common}");
            return Err(root.error(message).into());
        }
    }
    Ok(common)
}

/// The version of the first SDMX element, which may lie in an envelope.
fn version(root: Tag) -> Result<Version> {
    let mut namespaces = root
        .node
        .descendants()
        .filter_map(|node| node.tag_name().namespace());
    namespaces.find_map(Version::of).ok_or_else(|| {
        let message = format!("`{}` is not an SDMX structure message", root.name());
        root.error(message)
            .with_help("SDMX-ML 1.0, 2.0, 2.1, 3.0 and 3.1 are read")
    })
}

/// Refuses an id that is used twice.
fn distinct<'a>(parts: impl IntoIterator<Item = (&'a String, &'a Meta)>) -> Result<()> {
    let mut seen = BTreeSet::new();
    match parts.into_iter().find(|(id, _)| !seen.insert(*id)) {
        Some((id, meta)) => {
            Err(Diagnostic::error(format!("the id `{id}` is used twice")).at(meta.span.clone()))
        }
        None => Ok(()),
    }
}

/// Refuses a data structure in which two components, or two groups, have one id.
fn distinct_parts<'a>(
    components: impl IntoIterator<Item = &'a Component>,
    groups: &[Group],
) -> Result<()> {
    distinct(components.into_iter().map(|part| (&part.id, &part.meta)))?;
    distinct(groups.iter().map(|group| (&group.id, &group.meta)))
}

/// The error for a reference to a part that the structure lacks.
fn unknown<'a>(
    at: Tag,
    what: &str,
    id: &str,
    known: impl IntoIterator<Item = &'a String>,
) -> Diagnostic {
    at.error(format!("the structure has no {what} `{id}`"))
        .suggest(id, known.into_iter().map(String::as_str))
}

/// The id, if it is among the known ones.
fn existing<'a>(
    at: Tag,
    what: &str,
    id: String,
    known: impl Iterator<Item = &'a String> + Clone,
) -> Result<String> {
    if known.clone().any(|known| *known == id) {
        Ok(id)
    } else {
        Err(unknown(at, what, &id, known))
    }
}

/// A group of those dimensions that the tags name.
fn group(tag: Tag, members: &[(Tag, String)], dimensions: &[&Component]) -> Result<Group> {
    let mut group = Group {
        id: tag.required("id")?.to_owned(),
        dimensions: Vec::new(),
        meta: tag.meta("Description"),
    };
    for (at, id) in members {
        let found = dimensions.iter().find(|dimension| dimension.id == *id);
        let found =
            found.ok_or_else(|| unknown(*at, "dimension", id, dimensions.iter().map(|d| &d.id)))?;
        if !group.dimensions.iter().any(|known| known.id == *id) {
            group.dimensions.push((*found).clone());
        }
    }
    Ok(group)
}
