//! Reads an SDMX 2.1 metadata structure definition.

use super::library::{Entry, Library};
use super::{Result, Tag, distinct, existing, reference};
use crate::graph::Occurs;
use crate::read::sdmx::model::{
    MetadataAttribute, MetadataStructure, MetadataTarget, ReportStructure, Representation,
    SchemeClass, TargetKind, TargetObject,
};

const LOCAL: &str = "LocalRepresentation";

pub(super) fn read(library: &mut Library, entry: Entry) -> Result<MetadataStructure> {
    let parts = entry.tag.required_child("MetadataStructureComponents")?;
    parts.allow(&["MetadataTarget", "ReportStructure"])?;
    let targets = some(parts, "MetadataTarget")?.map(|tag| target(library, tag));
    let targets = targets.collect::<Result<Vec<_>>>()?;
    let reports = some(parts, "ReportStructure")?.map(|tag| report(library, tag, &targets));
    let reports = reports.collect::<Result<Vec<_>>>()?;
    distinct(targets.iter().map(|target| (&target.id, &target.meta)))?;
    distinct(reports.iter().map(|report| (&report.id, &report.meta)))?;
    Ok(MetadataStructure {
        header: entry.header(),
        targets,
        reports,
    })
}

/// The children of this name, of which there must be at least one.
fn some<'a>(parent: Tag<'a>, name: &'static str) -> Result<impl Iterator<Item = Tag<'a>>> {
    if parent.all(name).next().is_none() {
        parent.required_child(name)?;
    }
    Ok(parent.all(name))
}

fn target(library: &mut Library, tag: Tag) -> Result<MetadataTarget> {
    let mut objects = Vec::new();
    for object in tag.children().filter(|child| child.name() != "Annotations") {
        let (id, kind) = target_object(library, object)?;
        objects.push(TargetObject {
            id: id.to_owned(),
            kind,
            meta: object.meta("Name"),
        });
    }
    if objects.is_empty() {
        return Err(tag.error("the metadata target has no target objects"));
    }
    distinct(objects.iter().map(|object| (&object.id, &object.meta)))?;
    Ok(MetadataTarget {
        id: tag.required("id")?.to_owned(),
        objects,
        meta: tag.meta("Name"),
    })
}

/// The id and kind of a target object. The standard fixes the id of all kinds but one.
fn target_object<'a>(library: &mut Library, tag: Tag<'a>) -> Result<(&'a str, TargetKind)> {
    let (fixed, kind) = match tag.name() {
        "IdentifiableObjectTarget" => {
            return Ok((tag.required("id")?, identifiable(library, tag)?));
        }
        "KeyDescriptorValuesTarget" => ("DIMENSION_DESCRIPTOR_VALUES_TARGET", TargetKind::DataKey),
        "DataSetTarget" => ("DATA_SET_TARGET", TargetKind::DataSet),
        "ConstraintContentTarget" => ("CONSTRAINT_CONTENT_TARGET", TargetKind::Constraint),
        "ReportPeriodTarget" => {
            let periods = library.representation(tag, LOCAL, SchemeClass::CODES)?;
            (
                "REPORT_PERIOD_TARGET",
                TargetKind::ReportPeriod(periods.unwrap_or_default()),
            )
        }
        other => return Err(tag.error(format!("`{other}` is not a kind of target object"))),
    };
    Ok((tag.get("id").unwrap_or(fixed), kind))
}

fn identifiable(library: &mut Library, tag: Tag) -> Result<TargetKind> {
    tag.allow(&[LOCAL, "ConceptIdentity"])?;
    let object_type = tag.required("objectType")?;
    let class = SchemeClass::ALL
        .into_iter()
        .find(|class| class.item == object_type);
    let scheme = match library.representation(tag, LOCAL, class.unwrap_or(SchemeClass::CODES))? {
        Some(Representation::Enumeration(scheme)) if Some(scheme.class) != class => {
            library.warn(tag.warning(format!(
                "the {} `{}` holds no `{object_type}`, so any is allowed",
                scheme.class.label, scheme.header.key
            )));
            None
        }
        Some(Representation::Enumeration(scheme)) if !scheme.items.is_empty() => Some(scheme),
        _ => None,
    };
    Ok(TargetKind::Identifiable {
        object_type: object_type.to_owned(),
        scheme,
    })
}

fn report(library: &mut Library, tag: Tag, known: &[MetadataTarget]) -> Result<ReportStructure> {
    tag.allow(&["MetadataAttribute", "MetadataTarget"])?;
    let mut targets = Vec::new();
    for at in some(tag, "MetadataTarget")? {
        let known = known.iter().map(|target| &target.id);
        let id = existing(at, "metadata target", reference::local(at)?, known)?;
        if !targets.contains(&id) {
            targets.push(id);
        }
    }
    Ok(ReportStructure {
        id: tag.required("id")?.to_owned(),
        targets,
        attributes: attributes(library, tag)?,
        meta: tag.meta("Name"),
    })
}

fn attributes(library: &mut Library, parent: Tag) -> Result<Vec<MetadataAttribute>> {
    let mut all = Vec::new();
    for tag in parent.all("MetadataAttribute") {
        tag.allow(&["ConceptIdentity", LOCAL, "MetadataAttribute"])?;
        all.push(MetadataAttribute {
            component: library.component(tag, SchemeClass::CODES)?,
            occurs: occurs(tag)?,
            presentational: tag.flag("isPresentational")?,
            children: attributes(library, tag)?,
        });
    }
    distinct(all.iter().map(|a| (&a.component.id, &a.component.meta)))?;
    Ok(all)
}

fn occurs(tag: Tag) -> Result<Occurs> {
    let min = tag.count("minOccurs")?.unwrap_or(1);
    let max = match tag.get("maxOccurs") {
        Some("unbounded") => None,
        _ => Some(tag.count("maxOccurs")?.unwrap_or(1)),
    };
    if max.is_some_and(|max| max < min.max(1)) {
        return Err(tag.error(format!("`maxOccurs` must be at least {}", min.max(1))));
    }
    Ok(Occurs::new(min, max))
}
