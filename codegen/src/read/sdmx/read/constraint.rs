//! Reads the constraints on data. What cannot be read is named, and never guessed at.

use std::collections::BTreeSet;

use super::library::{Entry, Library};
use super::{Result, Tag, usage};
use crate::Diagnostic;
use crate::read::sdmx::constraint::{Bound, Cascade, Constraint, Member, Region, Selection};
use crate::read::sdmx::model::{Artefact, Usage};

/// What a constraint may hold, from 2.1 to 3.1.
const PARTS: [&str; 10] = [
    "Name",
    "Description",
    "Link",
    "ConstraintAttachment",
    "DataKeySet",
    "MetadataKeySet",
    "CubeRegion",
    "MetadataTargetRegion",
    "ReleaseCalendar",
    "ReferencePeriod",
];

/// The constraints on what is allowed, if they are or may be attached to something that is wanted.
pub(super) fn read(
    library: &mut Library,
    is_wanted: impl Fn(&Artefact) -> bool,
) -> Vec<Constraint> {
    let entries = library.entries("ContentConstraint");
    let entries: Vec<_> = entries
        .chain(library.entries("DataConstraint"))
        .cloned()
        .collect();
    let mut constraints = Vec::new();
    for entry in entries {
        let is_binding = is_binding(entry.tag);
        if matches!(is_binding, Ok(false)) {
            continue;
        }
        let attached_to = attachments(library, &entry);
        if !attached_to.iter().any(&is_wanted) {
            constraints.extend(other_attachment(entry.tag).map(|element| Constraint {
                header: entry.header(),
                attached_to: Vec::new(),
                other_attachment: Some(element.to_owned()),
                regions: Vec::new(),
                other_parts: BTreeSet::new(),
            }));
            continue;
        }
        let mut other_parts = other_parts(entry.tag);
        let regions = is_binding.and_then(|_| regions(entry.tag));
        let regions = regions.unwrap_or_else(|fault| {
            library.warn(warning(&fault, &entry, "is not applied"));
            other_parts.insert("cube regions");
            Vec::new()
        });
        constraints.push(Constraint {
            header: entry.header(),
            attached_to,
            other_attachment: None,
            regions,
            other_parts,
        });
    }
    constraints
}

/// Whether it says what is allowed. In 2.1 a constraint describes actual content unless it says
/// otherwise. In 3.1 none does.
fn is_binding(tag: Tag) -> Result<bool> {
    let roles = [("Allowed", true), ("Actual", false)];
    Ok(match tag.name() {
        "ContentConstraint" => tag.word_in_any_case("type", &roles)?.unwrap_or(false),
        _ => tag.word_in_any_case("role", &roles)?.unwrap_or(true),
    })
}

fn attachments(library: &mut Library, entry: &Entry) -> Vec<Artefact> {
    let mut artefacts = Vec::new();
    for tag in entry
        .tag
        .all("ConstraintAttachment")
        .flat_map(Tag::children)
    {
        let Some(usage) = Usage::named(tag.name()) else {
            continue;
        };
        match usage::referred(library, usage, tag) {
            Ok(key) => artefacts.push(Artefact { usage, key }),
            Err(fault) => library.warn(warning(&fault, entry, "is not applied to what this means")),
        }
    }
    artefacts
}

/// The first attachment that may mean data, but not by its structure, dataflow or agreement.
/// A constraint that only has a calendar, as providers' often do, says nothing of the data.
fn other_attachment(constraint: Tag<'_>) -> Option<&str> {
    let mut parts = constraint.children();
    parts.find(|it| matches!(it.name(), "CubeRegion" | "DataKeySet"))?;
    let targets = constraint
        .all("ConstraintAttachment")
        .flat_map(Tag::children);
    // A queryable source only says where the data of another target is to be had.
    targets.map(Tag::name).find(|name| {
        Usage::named(name).is_none()
            && !name.starts_with("Metadata")
            && *name != "QueryableDataSource"
    })
}

fn warning(fault: &Diagnostic, entry: &Entry, outcome: &str) -> Diagnostic {
    let (fault, key, span) = (fault.message(), &entry.key, fault.span().cloned());
    Diagnostic::warning(format!("{fault}; the constraint `{key}` {outcome}")).at(span)
}

fn other_parts(constraint: Tag) -> BTreeSet<&'static str> {
    let mut parts = BTreeSet::new();
    if constraint.all("DataKeySet").next().is_some() {
        parts.insert("key sets");
    }
    if constraint.allow(&PARTS).is_err() {
        parts.insert("unknown elements");
    }
    let mut nodes = constraint
        .all("CubeRegion")
        .flat_map(|it| it.node.descendants());
    if nodes.any(|it| it.has_attribute("validFrom") || it.has_attribute("validTo")) {
        parts.insert("dates of validity");
    }
    // The schemas leave open whether the data or the constraint goes without the prefix.
    let keeps_prefix = |tag: Tag| {
        let word = tag.word_in_any_case("removePrefix", &Tag::BOOLEANS);
        matches!(word, Ok(None | Some(false)))
    };
    let mut selections = constraint.all("CubeRegion").flat_map(Tag::children);
    if !selections.all(keeps_prefix) {
        parts.insert("`removePrefix` settings");
    }
    parts
}

fn regions(constraint: Tag) -> Result<Vec<Region>> {
    let regions = constraint.all("CubeRegion").map(|tag| {
        let selections = tag.children().filter(|it| it.name() != "Annotations");
        Ok(Region {
            include: is_set(tag, "include")?,
            selections: selections.map(selection).collect::<Result<_>>()?,
        })
    });
    regions.collect()
}

fn selection(tag: Tag) -> Result<Selection> {
    const STARTS: [&str; 2] = ["StartPeriod", "AfterPeriod"];
    const ENDS: [&str; 2] = ["EndPeriod", "BeforePeriod"];
    let range = tag.allow(&["Value", "TimeRange"])?.child("TimeRange")?;
    let range = range
        .map(|it| it.allow(&[STARTS, ENDS].concat()))
        .transpose()?;
    let bound = |names: [&str; 2]| {
        let mut ends = range.into_iter().flat_map(Tag::children);
        let end = ends.find(|end| names.contains(&end.name()));
        end.map(bound).transpose()
    };
    Ok(Selection {
        component: tag.get("id").unwrap_or_default().to_owned(),
        include: is_set(tag, "include")?,
        members: tag.all("Value").map(member).collect::<Result<_>>()?,
        from: bound(STARTS)?,
        to: bound(ENDS)?,
    })
}

fn bound(tag: Tag) -> Result<Bound> {
    Ok(Bound {
        period: tag.text(),
        is_inclusive: is_set(tag, "isInclusive")?,
    })
}

/// A value that a constraint or the extension of a code list names.
pub(super) fn member(tag: Tag) -> Result<Member> {
    let words = [
        ("true", Cascade::Descendants),
        ("false", Cascade::None),
        ("1", Cascade::Descendants),
        ("0", Cascade::None),
        ("excluderoot", Cascade::OnlyDescendants),
    ];
    let cascade = tag.word_in_any_case("cascadeValues", &words)?;
    Ok(Member {
        pattern: tag.text(),
        cascade: cascade.unwrap_or(Cascade::None),
    })
}

/// A boolean attribute that is true by default.
fn is_set(tag: Tag, name: &str) -> Result<bool> {
    Ok(tag.word_in_any_case(name, &Tag::BOOLEANS)? != Some(false))
}
