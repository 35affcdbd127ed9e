//! The compact, utility and cross-sectional schemas of a key family (SDMX-ML 1.0, section VI).
//! SDMX 2.0 maps its key families in the same way.

mod cross;

use super::builder::{
    Builder, Field, SOME, Shape, check_name, choice, clash, documented, sequence,
};
use super::{Module, Result};
use crate::graph::{Builtin, Element, ElementId, Meta, Occurs, Particle, Term, TypeId};
use crate::read::sdmx::Variant;
use crate::read::sdmx::model::{Component, Key, KeyAttribute, KeyFamily, Level, Version};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Compact,
    Utility,
    Cross,
}

impl Format {
    pub fn of(variant: &Variant) -> Self {
        match variant {
            Variant::Utility => Self::Utility,
            Variant::Cross => Self::Cross,
            _ => Self::Compact,
        }
    }

    pub fn frame(self, version: Version) -> Module {
        let (name, file) = match self {
            Self::Compact => ("compact", "SDMXCompactData.xsd"),
            Self::Utility => ("utility", "SDMXUtilityData.xsd"),
            Self::Cross => ("cross", "SDMXCrossSectionalData.xsd"),
        };
        Module::new(version, name, name, file)
    }
}

/// Version 1.0 recommends no namespace. This is the form that 2.0 data uses.
pub(super) fn namespace(family: &KeyFamily, variant: &Variant) -> String {
    let key = Key {
        version: None,
        ..family.header.key.clone()
    };
    format!("urn:sdmx:org.sdmx.infomodel.keyfamily.KeyFamily={key}:{variant}")
}

pub(super) fn build(b: &mut Builder, family: &KeyFamily, format: Format) -> Result<()> {
    let groups = family.groups.iter().map(|group| (&group.id, &group.meta));
    let (fixed, named): (&[&str], Vec<_>) = match format {
        Format::Compact => (&["DataSet", "Series", "Obs"], groups.collect()),
        Format::Utility => (&["DataSet", "Series", "Key", "Obs"], groups.collect()),
        Format::Cross => {
            let measures = cross::cross_measures(family).into_iter();
            (
                &["DataSet", "Group", "Section"],
                measures.map(|(m, _)| (&m.id, &m.meta)).collect(),
            )
        }
    };
    for name in fixed {
        b.reserve(&format!("{name}Type"), &Meta::default())?;
    }
    for (name, meta) in named {
        b.reserve(&format!("{name}Type"), meta)?;
    }
    let mut mapper = Mapper { b, family };
    match format {
        Format::Compact => mapper.compact(),
        Format::Utility => mapper.utility(),
        Format::Cross => mapper.cross(),
    }
}

fn reference(element: ElementId, occurs: Occurs) -> Particle {
    Particle::new(occurs, Term::Element(element))
}

fn plain_field(component: &Component, ty: TypeId) -> Field {
    Field {
        meta: component.meta.clone(),
        ..Field::optional(&component.id, ty)
    }
}

const SERIES: &str = "A key with its attributes and observations.";
const OBS: &str = "An observation.";

struct Mapper<'a, 'w> {
    b: &'a mut Builder<'w>,
    family: &'a KeyFamily,
}

impl<'a> Mapper<'a, '_> {
    fn compact(&mut self) -> Result<()> {
        let family = self.family;
        let is_required =
            |attribute: &KeyAttribute| attribute.time_format && attribute.level == Level::Series;
        let at = |level| {
            move |attribute: &KeyAttribute| {
                (attribute.level == level).then(|| is_required(attribute))
            }
        };
        let observed = self.observed()?.into_iter();
        let mut fields: Vec<_> = observed
            .map(|(component, ty)| plain_field(component, ty))
            .collect();
        fields.extend(self.attributes(at(Level::Observation))?);
        let content = self.annotated([])?;
        let obs = self.level("Obs", "Obs", content, fields, documented(OBS))?;

        let mut members = Vec::new();
        for group in &family.groups {
            let mut fields = self.key(&group.dimensions)?;
            fields.extend(self.attributes(at(Level::Group))?);
            let content = self.annotated([])?;
            members.push(self.level(&group.id, "Group", content, fields, group.meta.clone())?);
        }
        let mut fields = self.key(
            family
                .dimensions
                .iter()
                .map(|dimension| &dimension.component),
        )?;
        fields.extend(self.attributes(at(Level::Series))?);
        let content = self.annotated([reference(obs, Occurs::ANY)])?;
        members.push(self.level("Series", "Series", content, fields, documented(SERIES))?);

        self.warn_of_unplaced(|attribute| {
            attribute.level == Level::Group && family.groups.is_empty()
        });
        let (content, fields) = (self.any_of(members)?, self.attributes(at(Level::DataSet))?);
        self.data_set(content, fields)
    }

    fn utility(&mut self) -> Result<()> {
        let family = self.family;
        let at = |level| {
            move |attribute: &KeyAttribute| {
                (attribute.level == level).then_some(attribute.mandatory)
            }
        };
        let observed = self.observed()?.into_iter();
        let values: Vec<_> = observed
            .map(|(component, ty)| self.element(component, ty))
            .collect::<Result<_>>()?;
        let (content, fields) = (
            self.annotated(values)?,
            self.attributes(at(Level::Observation))?,
        );
        let obs = self.level("Obs", "Obs", content, fields, documented(OBS))?;

        let mut dimensions = Vec::new();
        for dimension in &family.dimensions {
            let ty = self.b.field(&dimension.component)?.ty;
            dimensions.push(self.element(&dimension.component, ty)?);
        }
        let meta = documented("The value of each dimension but time.");
        let key = self.level("Key", "Key", sequence(dimensions), Vec::new(), meta)?;
        let content = self.annotated([reference(key, Occurs::ONCE), reference(obs, SOME)])?;
        let fields = self.attributes(at(Level::Series))?;
        let series = self.level("Series", "Series", content, fields, documented(SERIES))?;

        let mut members = Vec::new();
        for group in &family.groups {
            let fields = self.attributes(|attribute| {
                at(Level::Group)(attribute).filter(|_| attribute.groups.contains(&group.id))
            })?;
            let content = self.annotated([reference(series, SOME)])?;
            members.push(self.level(&group.id, "Group", content, fields, group.meta.clone())?);
        }
        if family.groups.is_empty() {
            members.push(series);
        }
        self.warn_of_unplaced(|attribute| {
            attribute.level == Level::Group && attribute.groups.is_empty()
        });
        let members = members
            .into_iter()
            .map(|member| reference(member, Occurs::ONCE));
        let (content, fields) = (
            self.annotated([choice(SOME, members)])?,
            self.attributes(at(Level::DataSet))?,
        );
        self.data_set(content, fields)
    }

    /// The time dimension and the primary measure, with their types.
    fn observed(&mut self) -> Result<Vec<(&'a Component, TypeId)>> {
        let period = self.b.common_type("TimePeriodType")?;
        let family = self.family;
        let value = match family.version {
            Version::V1_0 => TypeId::of(Builtin::Double),
            _ => self.b.field(&family.primary_measure)?.ty,
        };
        let time = family.time.iter().map(|time| (&time.component, period));
        Ok(time.chain([(&family.primary_measure, value)]).collect())
    }

    fn key<'c>(
        &mut self,
        dimensions: impl IntoIterator<Item = &'c Component>,
    ) -> Result<Vec<Field>> {
        let fields = dimensions
            .into_iter()
            .map(|dimension| Ok(self.b.field(dimension)?.required(true)));
        fields.collect()
    }

    /// The fields of the attributes for which `required` says whether they are.
    fn attributes(
        &mut self,
        required: impl Fn(&KeyAttribute) -> Option<bool>,
    ) -> Result<Vec<Field>> {
        let attributes = self.family.attributes.iter();
        let here = attributes.filter_map(|attribute| Some((attribute, required(attribute)?)));
        here.map(|(attribute, required)| Ok(self.b.field(&attribute.component)?.required(required)))
            .collect()
    }

    fn warn_of_unplaced(&mut self, is_unplaced: impl Fn(&KeyAttribute) -> bool) {
        for attribute in self.family.attributes.iter().filter(|a| is_unplaced(a)) {
            self.warn_of(&attribute.component);
        }
    }

    fn warn_of(&mut self, component: &Component) {
        let (id, format) = (&component.id, self.b.frame.prefix);
        let message =
            format!("`{id}` is attached to nothing in the {format} format, so data cannot give it");
        self.b.warn(message, &component.meta);
    }

    fn element(&mut self, component: &Component, ty: TypeId) -> Result<Particle> {
        check_element_name(&component.id, &component.meta)?;
        let element = Element {
            meta: component.meta.clone(),
            ..Element::new(self.b.name(&component.id), ty)
        };
        Ok(self.b.local(element, Occurs::ONCE))
    }

    fn annotations(&mut self, occurs: Occurs) -> Result<Particle> {
        let element = Element::new(
            self.b.name("Annotations"),
            self.b.common_type("AnnotationsType")?,
        );
        Ok(self.b.local(element, occurs))
    }

    /// These in order, then optional annotations.
    fn annotated(&mut self, particles: impl IntoIterator<Item = Particle>) -> Result<Particle> {
        Ok(sequence(
            particles
                .into_iter()
                .chain([self.annotations(Occurs::OPTIONAL)?]),
        ))
    }

    /// Any number of these and of annotations, in any order.
    fn any_of(&mut self, members: Vec<ElementId>) -> Result<Particle> {
        let members = members
            .into_iter()
            .map(|member| reference(member, Occurs::ONCE));
        Ok(choice(
            Occurs::ANY,
            members.chain([self.annotations(Occurs::ONCE)?]),
        ))
    }

    /// A global element and its type, which stand in for the frame's `head` and its type.
    fn level(
        &mut self,
        name: &str,
        head: &str,
        content: Particle,
        fields: Vec<Field>,
        meta: Meta,
    ) -> Result<ElementId> {
        check_element_name(name, &meta)?;
        let shape = Shape {
            content: Some(content),
            fields,
            meta,
            ..Shape::default()
        };
        let base = self.b.frame_type(&format!("{head}Type"))?;
        let ty = self.b.extension(&format!("{name}Type"), base, shape)?;
        self.b.substitute(name, ty, head)
    }

    fn data_set(&mut self, content: Particle, fields: Vec<Field>) -> Result<()> {
        self.level(
            "DataSet",
            "DataSet",
            content,
            fields,
            self.family.header.meta.clone(),
        )?;
        Ok(())
    }
}

/// Every level already has an element `Annotations`.
fn check_element_name(name: &str, meta: &Meta) -> Result<()> {
    if name == "Annotations" {
        return Err(clash(name, meta));
    }
    check_name(name, meta)
}
