//! Finds one structure in SDMX structure messages and reads it with what it refers to.

mod data;
mod key_family;
mod library;
mod metadata;
mod reference;
mod select;
mod tag;

use std::collections::BTreeSet;
use std::path::PathBuf;

use library::Library;
use tag::Tag;

use super::Variant;
use super::model::{Component, Group, Structure, Version};
use crate::graph::Meta;
use crate::{Diagnostic, Error, SchemaLimits, input};

type Result<T, E = Diagnostic> = std::result::Result<T, E>;

const MAX_PARTS: usize = 2000;

/// Only the chosen structure is read in full, so a fault in another is no obstacle.
pub(crate) fn structure(
    files: &[PathBuf],
    id: Option<&str>,
    variant: Option<&Variant>,
    limits: &SchemaLimits,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Structure, Error> {
    let sources = files
        .iter()
        .map(|path| input::read_source_with(path, limits));
    let sources = sources.collect::<Result<Vec<_>, _>>()?;
    let documents = sources
        .iter()
        .map(|source| input::parse_xml_with(source, limits));
    let documents = documents.collect::<Result<Vec<_>, _>>()?;
    let roots = documents
        .iter()
        .zip(&sources)
        .map(|(document, source)| Tag {
            node: document.root_element(),
            source,
        });
    let roots: Vec<_> = roots.collect();
    let mut library = Library::new(common_version(&roots)?, &roots, warnings);
    let chosen = select::choose(&mut library, id, variant)?;
    check_size(chosen.entry.tag)?;
    Ok(match chosen.kind {
        select::Kind::KeyFamily => {
            Structure::KeyFamily(key_family::read(&mut library, chosen.entry)?)
        }
        select::Kind::Data => Structure::Data(data::read(&mut library, chosen.entry)?),
        select::Kind::Metadata => Structure::Metadata(metadata::read(&mut library, chosen.entry)?),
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
            _ => node.has_attribute("concept"),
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
    let stated = namespaces.find_map(|namespace| {
        let lower = namespace.to_ascii_lowercase();
        let rest = lower.strip_prefix("http://www.sdmx.org/resources/sdmxml/schemas/v")?;
        Some(rest.split('/').next()?.replace('_', "."))
    });
    match stated.as_deref() {
        Some("1.0") => Ok(Version::V1_0),
        Some("2.1") => Ok(Version::V2_1),
        Some(other) => Err(root
            .error(format!(
                "this file is SDMX {other}; schemas can be derived from SDMX 1.0 and 2.1 only"
            ))
            .with_help(
                "ask the provider's service for `application/vnd.sdmx.structure+xml;version=2.1`",
            )),
        None => Err(root.error(format!(
            "`{}` is not an SDMX structure message",
            root.name()
        ))),
    }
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
