//! Reads an SDMX 1.0 or 2.0 key family.

use super::library::{Entry, Library};
use super::{Result, Tag, concept, distinct_parts, existing, group, text_format};
use crate::Diagnostic;
use crate::graph::Meta;
use crate::read::sdmx::model::{
    Component, CrossMeasure, Group, Key, KeyAttribute, KeyDimension, KeyFamily, Level,
    NAMESAKE_SUFFIX, Representation, SchemeClass, Version,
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
        tag.allow(&["DimensionRef", "AttachmentConstraintRef", "Description"])?;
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
    let mut attributes = attributes.collect::<Result<Vec<_>>>()?;
    for KeyAttribute { component, .. } in &mut attributes {
        if keys.iter().any(|key| key.id == component.id) {
            let slip = Diagnostic::error(format!("the id `{}` is used twice", component.id));
            component.id += NAMESAKE_SUFFIX;
            let outcome = format!("the attribute is called `{}`", component.id);
            reader
                .library
                .tolerate(slip.at(component.meta.span.clone()), &outcome)?;
        }
    }
    let time = parts.child("TimeDimension")?.map(|tag| reader.time(tag));
    let time = time.transpose()?;
    let primary_measure = reader.primary_measure(parts.required_child("PrimaryMeasure")?)?;

    let others = attributes.iter().map(|attribute| &attribute.component);
    distinct_parts(
        keys.into_iter()
            .chain(time.iter().map(|time| &time.component))
            .chain([&primary_measure])
            .chain(others),
        &groups,
    )?;
    Ok(KeyFamily {
        version: library.version,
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

impl<'a> Reader<'_, 'a> {
    /// A reference may be a bare id. If the key family's own agency has such a thing, that is meant.
    fn key(&self, element: &str, id: &str, agency: Option<&str>) -> Key {
        let mut entries = self.library.namesakes(element, id).map(|entry| &entry.key);
        let is_own = entries.any(|key| key.agency.as_ref() == self.agency);
        let own = self.agency.filter(|_| is_own).cloned();
        Key {
            id: id.to_owned(),
            agency: agency.map(str::to_owned).or(own),
            version: None,
        }
    }

    /// A component's id, and the definitions that its concept may have.
    fn find_concept(&self, tag: Tag) -> Result<(String, Vec<Entry<'a>>)> {
        let id = match self.library.version {
            Version::V1_0 => tag.required("concept")?,
            _ => tag.required("conceptRef")?,
        };
        let agency = self.agency.map(String::as_str);
        Ok((id.to_owned(), concept::find(self.library, tag, id, agency)))
    }

    /// A component, whatever its representation.
    fn concept(&self, tag: Tag) -> Result<Component> {
        let (id, concepts) = self.find_concept(tag)?;
        Ok(unrepresented(tag, id, concepts.first()))
    }

    fn component(&mut self, tag: Tag) -> Result<Component> {
        let component = self.represented(tag)?;
        self.warn_if_absent(&component, tag, "not checked");
        Ok(component)
    }

    /// A component with its own representation, or else its concept's. Those of 1.0 have none.
    fn represented(&mut self, tag: Tag) -> Result<Component> {
        let (id, concepts) = self.find_concept(tag)?;
        let mut component = unrepresented(tag, id.clone(), concepts.first());
        let mut representation = self.representation(tag, "codelist")?;
        if representation.is_none() {
            if let Some((first, others)) = concepts.split_first() {
                representation = self.representation(first.tag, "coreRepresentation")?;
                if !others.iter().all(|it| concept::are_alike(first, it)) {
                    self.library.warn(tag.warning(format!(
                        "several concepts fit `{id}`, with different representations; the first is used"
                    )));
                }
            }
            if representation.is_none()
                && self.library.version != Version::V1_0
                && concepts.iter().all(concept::is_stub)
            {
                let scheme = tag
                    .get("conceptSchemeRef")
                    .map(|it| tag.id(it))
                    .transpose()?;
                component.absent_concept = Some(match scheme {
                    Some(scheme) => format!("{scheme}.{id}"),
                    None => id,
                });
            }
        }
        component.representation = representation.unwrap_or_default();
        Ok(component)
    }

    fn warn_if_absent(&mut self, component: &Component, tag: Tag, outcome: &str) {
        if let Some(name) = &component.absent_concept {
            let id = &component.id;
            let message =
                format!("the concept `{name}` is absent, so the values of `{id}` are {outcome}");
            let warning = tag
                .warning(message)
                .with_help("add the file that defines it");
            self.library.warn(warning);
        }
    }

    /// The code list that the attribute `list` names, or else the text format.
    fn representation(&mut self, tag: Tag, list: &str) -> Result<Option<Representation>> {
        if let Some(id) = tag.get(list) {
            let mut key = self.key("CodeList", id, tag.get(&format!("{list}Agency")));
            // Lists often state no version although references to them do.
            let mut namesakes = self.library.namesakes("CodeList", id);
            if namesakes.all(|entry| entry.key.version.is_some()) {
                key.version = tag.get(&format!("{list}Version")).map(str::to_owned);
            }
            drop(namesakes);
            let codes = self.library.scheme(SchemeClass::CODES, &key, tag)?;
            return Ok(Some(Representation::Enumeration(codes)));
        }
        let Some(format) = tag.child("TextFormat")? else {
            return Ok(None);
        };
        let format = text_format::read(self.library, format)?;
        Ok(Some(Representation::Text(Box::new(format))))
    }

    fn dimension(&mut self, tag: Tag) -> Result<KeyDimension> {
        let mut cross_levels = cross_levels(tag)?;
        let is_frequency = tag.flag("isFrequencyDimension")?;
        if is_frequency {
            cross_levels.push(Level::Group);
        }
        Ok(KeyDimension {
            component: self.component(tag)?,
            is_frequency,
            cross_levels,
        })
    }

    /// The standard fixes the form of a period, whatever representation is stated.
    fn time(&self, tag: Tag) -> Result<KeyDimension> {
        let mut cross_levels = cross_levels(tag)?;
        if cross_levels.is_empty() {
            cross_levels.push(Level::Group);
        }
        Ok(KeyDimension {
            component: self.concept(tag)?,
            is_frequency: false,
            cross_levels,
        })
    }

    /// A value is a double unless a 2.0 key family says otherwise.
    fn primary_measure(&mut self, tag: Tag) -> Result<Component> {
        let mut measure = match self.library.version {
            Version::V1_0 => self.concept(tag)?,
            _ => self.represented(tag)?,
        };
        self.warn_if_absent(&measure, tag, "checked only as doubles");
        measure.absent_concept = None;
        if let Representation::Text(format) = &mut measure.representation {
            format.text_type.get_or_insert_with(|| "Double".to_owned());
        }
        Ok(measure)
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
        if tag.flag(flag)? {
            levels.push(level);
        }
    }
    Ok(levels)
}

/// A component that has its concept's documentation, and as yet no representation.
fn unrepresented(tag: Tag, id: String, concept: Option<&Entry>) -> Component {
    Component {
        meta: Meta {
            span: Some(tag.span()),
            ..concept.map(|entry| entry.header().meta).unwrap_or_default()
        },
        id,
        representation: Representation::default(),
        absent_concept: None,
    }
}
