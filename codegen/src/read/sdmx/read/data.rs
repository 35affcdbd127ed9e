//! Reads a data structure definition of SDMX 2.1, 3.0 or 3.1.

use std::collections::BTreeMap;

use super::library::{Entry, Library};
use super::{Result, Tag, distinct_parts, existing, group, reference};
use crate::read::sdmx::model::{
    Component, DataStructure, Group, MeasureDimension, OBS_VALUE, REPORTING_YEAR_START_DAY,
    Relationship, Representation, SchemeClass, TIME_PERIOD, Version,
};

const PARTS: [&str; 3] = ["ConceptIdentity", "LocalRepresentation", "ConceptRole"];

pub(super) fn read(library: &mut Library, entry: Entry) -> Result<DataStructure> {
    let parts = entry.tag.required_child("DataStructureComponents")?;
    parts.allow(&[
        "DimensionList",
        "Group",
        "AttributeList",
        "MeasureList",
        "Metadata",
    ])?;
    let dimensions = Dimensions::read(library, parts.required_child("DimensionList")?)?;
    let groups = parts.all("Group").map(|tag| dimensions.group(tag));
    let groups = groups.collect::<Result<Vec<_>>>()?;

    let mut attributes = Vec::new();
    if let Some(list) = parts.child("AttributeList")? {
        let kinds = [
            "Attribute",
            "ReportingYearStartDay",
            "MetadataAttributeUsage",
        ];
        // The last kind describes reference metadata, which is no part of the data.
        for tag in components(list, &kinds)?.filter(|tag| tag.name() != kinds[2]) {
            tag.allow(
                &[
                    &PARTS[..],
                    &["AttributeRelationship", "MeasureRelationship"],
                ]
                .concat(),
            )?;
            let related = tag.required_child("AttributeRelationship");
            let relationship = match related.and_then(|it| dimensions.relationship(it, &groups)) {
                Ok(relationship) => relationship,
                Err(slip) => {
                    library.tolerate(slip, "the attribute may stand on any level")?;
                    Relationship::Unknown
                }
            };
            attributes.push((component(library, tag)?, relationship));
        }
    }
    let measures = measures(library, parts)?;

    let others = attributes.iter().map(|(attribute, _)| attribute);
    distinct_parts(
        dimensions.all.iter().chain(&measures).chain(others),
        &groups,
    )?;
    Ok(DataStructure {
        header: entry.header(),
        time: dimensions
            .all
            .iter()
            .map(|it| it.id.clone())
            .find(|id| id == TIME_PERIOD),
        dimensions: dimensions.all,
        measure_dimension: dimensions.measure,
        groups,
        attributes,
        measures,
    })
}

fn measures(library: &mut Library, parts: Tag) -> Result<Vec<Component>> {
    let tags = match parts.child("MeasureList")? {
        _ if library.version == Version::V2_1 => {
            let list = parts.required_child("MeasureList")?;
            vec![
                list.allow(&["PrimaryMeasure"])?
                    .required_child("PrimaryMeasure")?,
            ]
        }
        Some(list) => components(list, &["Measure"])?.collect(),
        None => Vec::new(),
    };
    tags.into_iter()
        .map(|tag| component(library, tag.allow(&PARTS)?))
        .collect()
}

fn components<'a>(
    list: Tag<'a>,
    names: &[&str],
) -> Result<impl Iterator<Item = Tag<'a>> + use<'a>> {
    Ok(list
        .allow(names)?
        .children()
        .filter(|tag| tag.name() != "Annotations"))
}

/// A component, under the id that the standard fixes for its kind, if any.
fn component(library: &mut Library, tag: Tag) -> Result<Component> {
    let (lists, fixed) = match tag.name() {
        "MeasureDimension" => (SchemeClass::CONCEPTS, None),
        "TimeDimension" => (SchemeClass::CODES, Some(TIME_PERIOD)),
        "PrimaryMeasure" => (SchemeClass::CODES, Some(OBS_VALUE)),
        "ReportingYearStartDay" => (SchemeClass::CODES, Some(REPORTING_YEAR_START_DAY)),
        _ => (SchemeClass::CODES, None),
    };
    let mut component = library.component(tag, lists)?;
    if let Some(fixed) = fixed {
        if let Some(stated) = tag.get("id").filter(|stated| *stated != fixed) {
            let message = format!(
                "a `{}` is always called `{fixed}`, not `{stated}`",
                tag.name()
            );
            library.warn(tag.warning(message));
        }
        component.id = fixed.to_owned();
    }
    Ok(component)
}

struct Dimensions {
    all: Vec<Component>,
    measure: Option<MeasureDimension>,
    /// The ids of dimensions by the other ids that references use for them.
    aliases: BTreeMap<String, String>,
}

impl Dimensions {
    fn read(library: &mut Library, list: Tag) -> Result<Self> {
        let mut all = Vec::new();
        let mut measure = None;
        let mut aliases = BTreeMap::new();
        // This refuses a second one.
        list.child("MeasureDimension")?;
        for tag in components(list, &["Dimension", "MeasureDimension", "TimeDimension"])? {
            let dimension = component(library, tag.allow(&PARTS)?)?;
            if tag.name() == "MeasureDimension" {
                measure = Some(measure_dimension(library, &dimension)?);
            }
            let concept = reference::to_item(tag.required_child("ConceptIdentity")?)?.item;
            aliases.insert(
                tag.get("id").map_or(concept, str::to_owned),
                dimension.id.clone(),
            );
            all.push(dimension);
        }
        if all.is_empty() {
            return Err(list.error("the structure has no dimensions"));
        }
        aliases.retain(|alias, _| all.iter().all(|dimension| dimension.id != *alias));
        Ok(Self {
            all,
            measure,
            aliases,
        })
    }

    /// The id of the dimension that a reference means.
    fn id(&self, tag: Tag) -> Result<String> {
        let id = reference::local(tag)?;
        let id = self.aliases.get(&id).cloned().unwrap_or(id);
        existing(tag, "dimension", id, self.all.iter().map(|known| &known.id))
    }

    /// A group that a constraint defines has no dimensions.
    fn group(&self, tag: Tag) -> Result<Group> {
        tag.allow(&["GroupDimension", "AttachmentConstraint"])?;
        let members = tag.all("GroupDimension").map(|member| {
            Ok((
                member,
                self.id(member.required_child("DimensionReference")?)?,
            ))
        });
        let members = members.collect::<Result<Vec<_>>>()?;
        group(tag, &members, &self.all.iter().collect::<Vec<_>>())
    }

    fn relationship(&self, tag: Tag, groups: &[Group]) -> Result<Relationship> {
        // SDMX 3.0 calls the first `Dataflow` and the last `Observation`.
        let kinds = [
            "None",
            "Dataflow",
            "Dimension",
            "Group",
            "PrimaryMeasure",
            "Observation",
        ];
        tag.allow(&[&kinds[..], &["AttachmentGroup"]].concat())?;
        if kinds
            .iter()
            .filter(|kind| tag.all(kind).next().is_some())
            .count()
            != 1
        {
            let message =
                "a relationship is to one of `None`, `Dimension`, `Group` and `PrimaryMeasure`";
            return Err(tag.error(message));
        }
        let dimensions = tag.all("Dimension").map(|dimension| self.id(dimension));
        let dimensions = dimensions.collect::<Result<Vec<_>>>()?;
        let attached = tag
            .all("Group")
            .chain(tag.all("AttachmentGroup"))
            .map(|at| {
                existing(
                    at,
                    "group",
                    reference::local(at)?,
                    groups.iter().map(|group| &group.id),
                )
            });
        let attached = attached.collect::<Result<Vec<_>>>()?;
        // The standard has attachment groups ignored where the value changes with time.
        let is_timeless = dimensions.iter().all(|id| id != TIME_PERIOD);
        Ok(if is_timeless && !attached.is_empty() {
            Relationship::Groups(attached)
        } else if !dimensions.is_empty() {
            Relationship::Dimensions(dimensions)
        } else if tag
            .child("PrimaryMeasure")?
            .or(tag.child("Observation")?)
            .is_some()
        {
            Relationship::PrimaryMeasure
        } else {
            Relationship::None
        })
    }
}

fn measure_dimension(library: &mut Library, dimension: &Component) -> Result<MeasureDimension> {
    let mut measures = Vec::new();
    if let Representation::Enumeration(scheme) = &dimension.representation {
        for item in &scheme.items {
            let core = match library.concept(&scheme.header.key, &item.id)? {
                Some(concept) => library.core_representation(concept)?,
                None => None,
            };
            measures.push((item.clone(), core));
        }
    }
    Ok(MeasureDimension {
        id: dimension.id.clone(),
        measures,
    })
}
