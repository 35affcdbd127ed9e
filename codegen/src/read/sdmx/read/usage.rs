//! Dataflows, provision agreements and the constraints on them.

use std::collections::{BTreeMap, BTreeSet};

use super::library::{Entry, Library};
use super::scheme::member;
use super::{Tag, reference};
use crate::read::sdmx::constraint::{Bound, Constraint, Region, Selection};
use crate::read::sdmx::model::{Artefact, Key, Usage, parse_urn};

/// The structure of each dataflow, and the dataflow of each provision agreement.
pub(crate) type Links = BTreeMap<Artefact, Artefact>;

/// A stub, or one whose reference cannot be read, has no link.
pub(super) fn links(library: &Library) -> Links {
    let mut links = Links::new();
    for (element, usage, next) in [
        ("Dataflow", Usage::Dataflow, Usage::DataStructure),
        (
            "ProvisionAgreement",
            Usage::ProvisionAgreement,
            Usage::Dataflow,
        ),
    ] {
        for Entry { key, tag } in library.entries(element) {
            let target = tag.children().find_map(|child| match child.name() {
                "KeyFamilyRef" => key_family(child),
                name if Usage::named(name) == Some(next) => {
                    Some(reference::to_scheme(child).ok()?.key)
                }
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

pub(super) fn constraints(library: &Library) -> Vec<Constraint> {
    // In 2.1 a constraint describes actual content unless it says otherwise. In 3.1 none does.
    let content = library.entries("ContentConstraint");
    let content = content.filter(|entry| entry.tag.get("type") == Some("Allowed"));
    let data = library.entries("DataConstraint");
    let data = data.filter(|entry| entry.tag.get("role") != Some("Actual"));
    content.chain(data).map(constraint).collect()
}

fn constraint(entry: &Entry) -> Constraint {
    let targets = entry
        .tag
        .all("ConstraintAttachment")
        .flat_map(Tag::children);
    let attached_to = targets.filter_map(|target| {
        Some(Artefact {
            usage: Usage::named(target.name())?,
            key: reference::to_scheme(target).ok()?.key,
        })
    });
    let mut other_parts = BTreeSet::new();
    if entry.tag.all("DataKeySet").next().is_some() {
        other_parts.insert("key sets");
    }
    for region in entry.tag.all("CubeRegion") {
        for node in region.node.descendants() {
            if node.has_attribute("validFrom") || node.has_attribute("validTo") {
                other_parts.insert("dates of validity");
            }
        }
    }
    let regions = entry.tag.all("CubeRegion").map(|tag| Region {
        include: is_set(tag, "include"),
        selections: tag
            .children()
            .filter(|it| it.name() != "Annotations")
            .map(selection)
            .collect(),
    });
    Constraint {
        header: entry.header(),
        attached_to: attached_to.collect(),
        regions: regions.collect(),
        other_parts,
    }
}

fn selection(tag: Tag) -> Selection {
    let bound = |names: [&str; 2]| {
        let mut ends = tag.all("TimeRange").flat_map(Tag::children);
        ends.find(|end| names.contains(&end.name()))
            .map(|end| Bound {
                period: end.text(),
                is_inclusive: is_set(end, "isInclusive"),
            })
    };
    Selection {
        component: tag.get("id").unwrap_or_default().to_owned(),
        include: is_set(tag, "include"),
        members: tag.all("Value").map(member).collect(),
        from: bound(["StartPeriod", "AfterPeriod"]),
        to: bound(["EndPeriod", "BeforePeriod"]),
    }
}

/// A boolean attribute that is true by default.
fn is_set(tag: Tag, name: &str) -> bool {
    !matches!(tag.get(name), Some("false" | "0"))
}
