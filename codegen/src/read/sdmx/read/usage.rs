//! Dataflows and provision agreements.

use std::collections::BTreeMap;

use super::library::{Entry, Library};
use super::{Result, Tag, reference};
use crate::read::sdmx::model::{Artefact, Key, Usage, parse_urn};

/// The structure of each dataflow, and the dataflow of each provision agreement.
pub(crate) type Links = BTreeMap<Artefact, Artefact>;

/// A stub, or one whose reference cannot be read, has no link.
pub(super) fn links(library: &Library) -> Links {
    let mut links = Links::new();
    for (usage, next) in [
        (Usage::Dataflow, Usage::DataStructure),
        (Usage::ProvisionAgreement, Usage::Dataflow),
    ] {
        for Entry { key, tag } in library.entries(element(usage)) {
            let target = tag.children().find_map(|child| match child.name() {
                "KeyFamilyRef" => key_family(child),
                name if Usage::named(name) == Some(next) => referred(library, next, child).ok(),
                _ => None,
            });
            if let Some(target) = target {
                let from = Artefact {
                    usage,
                    key: key.clone(),
                };
                links.entry(from).or_insert(Artefact {
                    usage: next,
                    key: target,
                });
            }
        }
    }
    links
}

/// The key of the structure, dataflow or agreement that a reference means.
pub(super) fn referred(library: &Library, usage: Usage, tag: Tag) -> Result<Key> {
    Ok(library.latest(element(usage), &reference::to_scheme(tag)?.key))
}

/// The element that defines one from 2.1 on.
fn element(usage: Usage) -> &'static str {
    match usage {
        Usage::DataStructure => "DataStructure",
        Usage::Dataflow => "Dataflow",
        Usage::ProvisionAgreement => "ProvisionAgreement",
    }
}

/// `start` and what it leads to, as far as the links go.
pub(crate) fn chain(links: &Links, start: &Artefact) -> Vec<Artefact> {
    let mut chain = Vec::new();
    let mut next = start;
    // Each link leads to a wider usage, so this ends.
    while let Some((from, to)) = links
        .get_key_value(next)
        .or_else(|| links.iter().find(|(from, _)| from.agrees_with(next)))
    {
        chain.push(from.clone());
        next = to;
    }
    chain.push(next.clone());
    chain
}

/// How a 2.0 dataflow names its key family.
fn key_family(tag: Tag) -> Option<Key> {
    let text = |name| tag.all(name).next().map(Tag::text);
    match text("KeyFamilyID") {
        Some(id) => Some(Key {
            id,
            agency: text("KeyFamilyAgencyID"),
            version: text("Version"),
        }),
        None => Some(parse_urn(&text("URN")?)?.1),
    }
}
