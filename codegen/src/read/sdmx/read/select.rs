//! Picks the structure that the user means.

use std::collections::BTreeMap;

use super::library::{Entry, Library};
use super::reference::parse_urn;
use crate::read::sdmx::Variant;
use crate::read::sdmx::model::{Key, Version};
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
    is_stub: bool,
}

pub(super) fn choose<'a>(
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
    match (version, variant) {
        (Version::V1_0, None | Some(Compact | Utility | Cross)) => Ok(&[Kind::KeyFamily]),
        (Version::V1_0, Some(other)) => Err(Error::Usage(format!(
            "SDMX 1.0 has no variant `{other}`; use compact, utility or cross"
        ))),
        (Version::V2_1, Some(other @ (Compact | Utility | Cross))) => Err(Error::Usage(format!(
            "SDMX 2.1 has no variant `{other}`; use a dimension's id, AllDimensions or metadata"
        ))),
        (Version::V2_1, None) => Ok(&[Kind::Data, Kind::Metadata]),
        (Version::V2_1, Some(Metadata)) => Ok(&[Kind::Metadata]),
        (Version::V2_1, Some(_)) => Ok(&[Kind::Data]),
    }
}

/// Every structure once: its first full definition, or else a stub.
fn candidates<'a>(library: &Library<'a>) -> Vec<Candidate<'a>> {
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
