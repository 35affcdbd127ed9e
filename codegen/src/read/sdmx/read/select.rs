//! Picks the structure that the user means.

use std::collections::BTreeMap;

use super::library::{Entry, Library};
use super::usage;
use crate::read::sdmx::Variant;
use crate::read::sdmx::model::{Artefact, Key, Usage, Version, parse_urn};
use crate::{Diagnostic, Error};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    KeyFamily,
    Data,
    Metadata,
}

impl Kind {
    /// Its element, and the child that a stub lacks.
    pub fn elements(self) -> (&'static str, &'static str) {
        match self {
            Self::KeyFamily => ("KeyFamily", "Components"),
            Self::Data => ("DataStructure", "DataStructureComponents"),
            Self::Metadata => ("MetadataStructure", "MetadataStructureComponents"),
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::KeyFamily => "key family",
            Self::Data => "data structure",
            Self::Metadata => "metadata structure",
        }
    }
}

pub(super) struct Candidate<'a> {
    pub kind: Kind,
    pub entry: Entry<'a>,
    pub is_stub: bool,
}

/// The structure, and the dataflow or provision agreement if `id` names one of those.
pub(super) fn choose<'a>(
    library: &mut Library<'a>,
    id: Option<&str>,
    variant: Option<&Variant>,
) -> Result<(Candidate<'a>, Option<Artefact>), Error> {
    let Some((used, structure)) = id.map(|id| usage_named(library, id)).transpose()?.flatten()
    else {
        return Ok((choose_structure(library, id, variant)?, None));
    };
    let chosen = choose_structure(library, Some(&structure.to_string()), variant)?;
    Ok((chosen, Some(used)))
}

/// The dataflow or agreement of this id, with its structure. A structure of that id goes first.
fn usage_named(library: &Library, id: &str) -> Result<Option<(Artefact, Key)>, Error> {
    let (usage, key) = match parse_urn(id) {
        Some((class, key, _)) => (Usage::named(class), key),
        None => (None, Key::parse(id).0),
    };
    let is_structure = candidates(library)
        .iter()
        .any(|it| key.admits(&it.entry.key));
    if usage.map_or(is_structure, |usage| usage == Usage::DataStructure) {
        return Ok(None);
    }
    let links = usage::links(library);
    let mut fitting = links
        .keys()
        .filter(|used| key.admits(&used.key) && usage.is_none_or(|usage| usage == used.usage));
    let Some(used) = fitting.next() else {
        return Ok(None);
    };
    if let Some(other) = fitting.find(|other| other.usage == used.usage) {
        let help = "pick one with `--id`, in the form `AGENCY:ID(VERSION)`";
        let message = format!("both {used} and {other} fit");
        return Err(Diagnostic::error(message).with_help(help).into());
    }
    match usage::chain(&links, used).pop() {
        Some(last) if last.usage == Usage::DataStructure => Ok(Some((used.clone(), last.key))),
        _ => Err(Diagnostic::error(format!("the files lack the dataflow of {used}")).into()),
    }
}

fn choose_structure<'a>(
    library: &mut Library<'a>,
    id: Option<&str>,
    variant: Option<&Variant>,
) -> Result<Candidate<'a>, Error> {
    let kinds = kinds(library.version, variant)?;
    let wanted = id.map(|id| parse_urn(id).map_or_else(|| Key::parse(id).0, |(_, key, _)| key));
    let mut all = candidates(library);
    let found = list(all.iter());
    all.retain(|candidate| {
        kinds.contains(&candidate.kind)
            && wanted
                .as_ref()
                .is_none_or(|key| key.admits(&candidate.entry.key))
    });
    let (stubs, mut full): (Vec<_>, Vec<_>) = all.into_iter().partition(|c| c.is_stub);
    // Without a variant, data goes before metadata.
    if full.iter().any(|candidate| candidate.kind == Kind::Data) {
        full.retain(|candidate| candidate.kind == Kind::Data);
    }
    if full.len() > 1 {
        let message = format!("several structures fit: {}", list(full.iter()));
        let help = "pick one with `--id`, in the form `AGENCY:ID(VERSION)`";
        return Err(Diagnostic::error(message).with_help(help).into());
    }
    if let Some(only) = full.pop() {
        library.warn_of_copies(&only.entry, only.kind.elements().1);
        return Ok(only);
    }
    if let Some(stub) = stubs.first() {
        let message = format!(
            "`{}` is only a stub, without its components; found: {found}",
            stub.entry.key
        );
        let help = "add the file that defines it";
        return Err(stub.entry.tag.error(message).with_help(help).into());
    }
    let labels: Vec<_> = kinds.iter().map(|kind| kind.label()).collect();
    let named = id.map(|id| format!(" `{id}`")).unwrap_or_default();
    let message = format!("there is no {}{named}; found: {found}", labels.join(" or "));
    Err(Diagnostic::error(message).into())
}

/// The kinds of structure that have the variant.
fn kinds(version: Version, variant: Option<&Variant>) -> Result<&'static [Kind], Error> {
    use Variant::{Compact, Cross, Metadata, Utility};
    match variant {
        Some(Metadata) if version.has_key_families() => Err(Error::Usage(format!(
            "SDMX {version} has no variant `metadata`; use compact, utility or cross"
        ))),
        _ if version.has_key_families() => Ok(&[Kind::KeyFamily]),
        Some(other @ (Compact | Utility | Cross)) => Err(Error::Usage(format!(
            "SDMX {version} has no variant `{other}`; use a dimension's id, AllDimensions or metadata"
        ))),
        None if version == Version::V2_1 => Ok(&[Kind::Data, Kind::Metadata]),
        Some(Metadata) if version == Version::V2_1 => Ok(&[Kind::Metadata]),
        Some(Metadata) => Err(Error::Usage(format!(
            "metadata schemas are derived from SDMX 2.1 only, and the files are {version}"
        ))),
        _ => Ok(&[Kind::Data]),
    }
}

/// Every structure once: its first full definition, or else a stub.
pub(super) fn candidates<'a>(library: &Library<'a>) -> Vec<Candidate<'a>> {
    let mut unique: BTreeMap<_, Candidate> = BTreeMap::new();
    for kind in [Kind::KeyFamily, Kind::Data, Kind::Metadata] {
        let (element, components) = kind.elements();
        for entry in library.entries(element) {
            let key = (kind, entry.key.clone());
            if unique.get(&key).is_none_or(|known| known.is_stub) {
                let is_stub = entry.tag.all(components).next().is_none();
                let entry = entry.clone();
                unique.insert(
                    key,
                    Candidate {
                        kind,
                        entry,
                        is_stub,
                    },
                );
            }
        }
    }
    unique.into_values().collect()
}

fn list<'a>(candidates: impl Iterator<Item = &'a Candidate<'a>>) -> String {
    let names: Vec<_> = candidates
        .map(|candidate| {
            let stub = if candidate.is_stub { ", stub" } else { "" };
            format!("{} ({}{stub})", candidate.entry.key, candidate.kind.label())
        })
        .collect();
    if names.is_empty() {
        "none".to_owned()
    } else {
        names.join(", ")
    }
}
