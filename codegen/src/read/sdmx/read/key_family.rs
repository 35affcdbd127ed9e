//! Reads an SDMX 1.0 key family.

use super::library::{Entry, Library};
use super::{Result, Tag, distinct_parts, existing, group};
use crate::graph::Meta;
use crate::read::sdmx::model::{
    Component, CrossMeasure, Group, Key, KeyAttribute, KeyDimension, KeyFamily, Level,
    Representation, SchemeClass, TextFormat,
};

const LEVELS: [(&str, Level); 4] = [
    ("DataSet", Level::DataSet),
    ("Group", Level::Group),
    ("Series", Level::Series),
    ("Observation", Level::Observation),
];

const CROSS_LEVELS: [(&str, Level); 4] = [
    ("crossSectionalAttachDataSet", Level::DataSet),
    ("crossSectionalAttachGroup", Level::Group),
    ("crossSectionalAttachSection", Level::Series),
    ("crossSectionalAttachObservation", Level::Observation),
];

/// Each text type with its name in 2.1, and whether its length is fixed.
const TEXT_TYPES: [(&str, (&str, bool)); 6] = [
    ("Alpha", ("Alpha", false)),
    ("AlphaFixed", ("Alpha", true)),
    ("AlphaNum", ("AlphaNumeric", false)),
    ("AlphaNumFixed", ("AlphaNumeric", true)),
    ("Num", ("Decimal", false)),
    ("NumFixed", ("Decimal", true)),
];

pub(super) fn read(library: &mut Library, entry: Entry) -> Result<KeyFamily> {
    let parts = entry.tag.required_child("Components")?;
    parts.allow(&[
        "Dimension",
        "TimeDimension",
        "Group",
        "PrimaryMeasure",
        "CrossSectionalMeasure",
        "Attribute",
    ])?;
    let mut reader = Reader {
        library,
        agency: entry.key.agency.as_ref(),
    };
    let dimensions = parts.all("Dimension").map(|tag| reader.dimension(tag));
    let dimensions = dimensions.collect::<Result<Vec<_>>>()?;
    let keys: Vec<_> = dimensions
        .iter()
        .map(|dimension| &dimension.component)
        .collect();
    let groups = parts.all("Group").map(|tag| {
        tag.allow(&["DimensionRef", "Description"])?;
        let members: Vec<_> = tag.all("DimensionRef").map(|at| (at, at.text())).collect();
        group(tag, &members, &keys)
    });
    let groups = groups.collect::<Result<Vec<_>>>()?;
    let measures = parts
        .all("CrossSectionalMeasure")
        .map(|tag| reader.measure(tag, &keys));
    let measures = measures.collect::<Result<Vec<_>>>()?;
    let attributes = parts
        .all("Attribute")
        .map(|tag| reader.attribute(tag, &groups, &measures));
    let attributes = attributes.collect::<Result<Vec<_>>>()?;
    let time = parts
        .child("TimeDimension")?
        .map(|tag| reader.concept(tag))
        .transpose()?;
    let primary_measure = reader.concept(parts.required_child("PrimaryMeasure")?)?;

    let others = attributes.iter().map(|attribute| &attribute.component);
    distinct_parts(
        keys.into_iter()
            .chain(&time)
            .chain([&primary_measure])
            .chain(others),
        &groups,
    )?;
    Ok(KeyFamily {
        header: entry.header(),
        dimensions,
        time,
        groups,
        primary_measure,
        measures,
        attributes,
    })
}

struct Reader<'r, 'a> {
    library: &'r mut Library<'a>,
    agency: Option<&'r String>,
}

impl Reader<'_, '_> {
    /// A reference is a bare id. If the key family's own agency has such a thing, that is meant.
    fn key(&self, element: &str, id: &str) -> Key {
        let mut entries = self.library.namesakes(element, id).map(|entry| &entry.key);
        let is_own = entries.any(|key| key.agency.as_ref() == self.agency);
        Key {
            id: id.to_owned(),
            agency: self.agency.filter(|_| is_own).cloned(),
            version: None,
        }
    }

    /// A component, whatever its representation.
    fn concept(&self, tag: Tag) -> Result<Component> {
        let key = self.key("Concept", tag.required("concept")?);
        let concept = self
            .library
            .namesakes("Concept", &key.id)
            .find(|entry| key.admits(&entry.key));
        Ok(Component {
            meta: Meta {
                span: Some(tag.span()),
                ..concept.map(|entry| entry.header().meta).unwrap_or_default()
            },
            id: key.id,
            representation: Representation::default(),
        })
    }

    fn component(&mut self, tag: Tag) -> Result<Component> {
        let mut component = self.concept(tag)?;
        if let Some(id) = tag.get("codelist") {
            let codes = self
                .library
                .scheme(SchemeClass::CODES, &self.key("CodeList", id), tag)?;
            component.representation = Representation::Enumeration(codes);
        } else if let Some(format) = tag.child("TextFormat")? {
            component.representation = Representation::Text(Box::new(text_format(format)?));
        }
        Ok(component)
    }

    fn dimension(&mut self, tag: Tag) -> Result<KeyDimension> {
        let mut cross_levels = cross_levels(tag)?;
        if tag.flag("isFrequencyDimension")? {
            cross_levels.push(Level::Group);
        }
        Ok(KeyDimension {
            component: self.component(tag)?,
            cross_levels,
        })
    }

    fn measure(&self, tag: Tag, keys: &[&Component]) -> Result<CrossMeasure> {
        let dimension = tag.required("measureDimension")?.to_owned();
        Ok(CrossMeasure {
            component: self.concept(tag)?,
            dimension: existing(tag, "dimension", dimension, keys.iter().map(|key| &key.id))?,
            code: tag.required("code")?.to_owned(),
        })
    }

    fn attribute(
        &mut self,
        tag: Tag,
        groups: &[Group],
        measures: &[CrossMeasure],
    ) -> Result<KeyAttribute> {
        tag.allow(&["TextFormat", "AttachmentGroup", "AttachmentMeasure"])?;
        let groups = tag
            .all("AttachmentGroup")
            .map(|at| existing(at, "group", at.text(), groups.iter().map(|group| &group.id)));
        let measures = tag.all("AttachmentMeasure").map(|at| {
            let known = measures.iter().flat_map(|m| [&m.code, &m.component.id]);
            existing(at, "cross-sectional measure", at.text(), known)
        });
        let level = tag.word("attachmentLevel", &LEVELS)?;
        let statuses = [("Mandatory", true), ("Conditional", false)];
        Ok(KeyAttribute {
            component: self.component(tag)?,
            level: level.ok_or_else(|| tag.lacks("attachmentLevel"))?,
            cross_levels: cross_levels(tag)?,
            mandatory: tag.word("assignmentStatus", &statuses)? == Some(true),
            time_format: tag.flag("isTimeFormat")?,
            groups: groups.collect::<Result<_>>()?,
            measures: measures.collect::<Result<_>>()?,
        })
    }
}

fn cross_levels(tag: Tag) -> Result<Vec<Level>> {
    let mut levels = Vec::new();
    for (flag, level) in CROSS_LEVELS {
        levels.extend(tag.flag(flag)?.then_some(level));
    }
    Ok(levels)
}

/// The kind of text counts only together with a length, or with decimals for a number.
fn text_format(tag: Tag) -> Result<TextFormat> {
    let (text_type, is_fixed) = tag
        .word("TextType", &TEXT_TYPES)?
        .unwrap_or(("String", false));
    let length = tag.count("length")?;
    let decimals = tag.count("decimals")?.filter(|_| text_type == "Decimal");
    Ok(TextFormat {
        text_type: length.or(decimals).map(|_| text_type.to_owned()),
        min_length: length.filter(|_| is_fixed),
        max_length: length,
        decimals,
        span: Some(tag.span()),
        ..TextFormat::default()
    })
}
