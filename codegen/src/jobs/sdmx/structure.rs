//! A data structure of any version, laid out as the columns of a table.

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use venetian_runtime::internal::datatype::Datatype;

use crate::graph::Graph;
use crate::read::sdmx::constraint::Constraint;
use crate::read::sdmx::model::{
    self, CrossMeasure, Key, KeyFamily, Level, REPORTING_YEAR_START_DAY, Relationship,
    Representation, Version,
};
use crate::read::sdmx::{map, read};
use crate::{Diagnostic, Error};

/// A data structure definition or key family. It displays as `AGENCY:ID(VERSION)`.
pub struct Structure {
    pub(super) key: Key,
    /// The version of SDMX that defines it.
    pub(super) version: Version,
    /// The dimensions, then the measures, then the attributes. A component's index is its column.
    pub(super) components: Vec<Component>,
    pub(super) groups: Vec<Group>,
    /// How many dimensions there are, which is also the column of the first measure.
    pub(super) dimensions: usize,
    pub(super) time: Option<usize>,
    pub(super) frequency: Option<usize>,
    pub(super) time_format: Option<usize>,
    pub(super) start_day: Option<usize>,
    /// The representations of the measures that a measure dimension lists.
    pub(super) explicit_measures: Option<(usize, HashMap<String, Arc<Datatype>>)>,
    pub(super) cross_measures: Vec<CrossMeasure>,
    pub(super) constraints: Vec<Constraint>,
    pub(super) warnings: Vec<Diagnostic>,
    columns: FxHashMap<String, usize>,
}

/// A dimension, measure or attribute.
pub struct Component {
    pub(super) id: String,
    pub(super) role: Role,
    pub(super) attachment: Attachment,
    pub(super) representation: Representation,
    pub(super) check: Check,
    /// Where cross-sectional data of SDMX 1.0 or 2.0 may give it; empty if that is not stated.
    pub(super) cross_levels: Vec<Level>,
}

/// What a component is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A part of the key, the time period included.
    Dimension,
    /// What was observed.
    Measure,
    /// A remark on one observation or on many.
    Attribute,
}

/// What one value of a measure or attribute is about.
#[derive(PartialEq, Eq)]
pub(super) enum Attachment {
    DataSet,
    /// The indexes of groups.
    Groups(Vec<usize>),
    /// The columns of dimensions.
    Dimensions(Vec<usize>),
    Observation,
    Unknown,
}

/// How a component's values are judged.
pub(super) enum Check {
    Datatype(Arc<Datatype>),
    /// It has no representation, or is the time dimension, whose periods are read instead.
    Nothing,
    /// They cannot be judged, for this reason.
    Impossible(String),
}

pub(super) struct Group {
    pub id: String,
    /// In rising order. There are none if a constraint defines the group.
    pub columns: Vec<usize>,
}

impl Component {
    /// Its id, which is also the heading of its column in CSV.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Whether it is a dimension, a measure or an attribute.
    pub fn role(&self) -> Role {
        self.role
    }
}

impl fmt::Debug for Component {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({:?})", self.role, self.id)
    }
}

impl fmt::Display for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key.fmt(f)
    }
}

impl fmt::Debug for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Structure({:?})", self.to_string())
    }
}

impl Structure {
    /// The dimensions in the order of the key, then the measures, then the attributes.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    #[inline]
    pub(super) fn column(&self, id: &str) -> Option<usize> {
        self.columns.get(id).copied()
    }

    /// The column of the only measure.
    pub(super) fn measure(&self) -> Option<usize> {
        let is_measure = |column| {
            let component: Option<&Component> = self.components.get(column);
            component.is_some_and(|it| it.role == Role::Measure)
        };
        (is_measure(self.dimensions) && !is_measure(self.dimensions + 1)).then_some(self.dimensions)
    }

    pub(super) fn group(&self, id: &str) -> Option<usize> {
        self.groups.iter().position(|group| group.id == id)
    }

    /// The ids of some columns, for a message.
    pub(super) fn ids(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let ids = columns
            .into_iter()
            .map(|column| self.components[column].id());
        ids.collect::<Vec<_>>().join(", ")
    }

    /// `base` holds the standard's schemas in `base_version`, which define the text types.
    pub(super) fn new(
        chosen: read::Chosen,
        base: Graph,
        base_version: Version,
        mut warnings: Vec<Diagnostic>,
    ) -> Result<Self, Error> {
        let (definition, family) = match chosen.structure {
            model::Structure::KeyFamily(family) => (family.to_data_structure(), Some(family)),
            model::Structure::Data(definition) => (definition, None),
            model::Structure::Metadata(other) => {
                return Err(Error::Usage(format!(
                    "`{}` is not for data",
                    other.header.key
                )));
            }
        };
        let attributes = definition.attributes.iter().map(|(attribute, _)| attribute);
        let parts = definition.dimensions.iter().chain(&definition.measures);
        let parts: Vec<_> = parts.chain(attributes).collect();
        let columns = parts
            .iter()
            .enumerate()
            .map(|(column, it)| (it.id.clone(), column));
        let mut structure = Self {
            key: definition.header.key.clone(),
            version: chosen.version,
            components: Vec::new(),
            groups: Vec::new(),
            dimensions: definition.dimensions.len(),
            time: None,
            frequency: None,
            time_format: None,
            start_day: None,
            explicit_measures: None,
            cross_measures: Vec::new(),
            constraints: chosen.constraints,
            warnings: Vec::new(),
            columns: columns.collect(),
        };
        structure.time = definition.time.as_ref().and_then(|id| structure.column(id));
        structure.start_day = structure.column(REPORTING_YEAR_START_DAY);
        for group in &definition.groups {
            let columns = structure.columns_of(group.dimensions.iter().map(|it| &it.id));
            let id = group.id.clone();
            structure.groups.push(Group { id, columns });
        }

        let measures = listed_measures(&definition);
        let all = parts.iter().copied().chain(&measures);
        let datatypes = map::datatypes(base, base_version, &definition.header, all, &mut warnings)?;
        let mut datatypes = datatypes.into_iter();
        for (part, datatype) in parts.iter().zip(&mut datatypes) {
            let component = structure.next_component(&definition, part, datatype);
            structure.components.push(component);
        }
        if let Some(dimension) = &definition.measure_dimension {
            let known = measures.into_iter().zip(datatypes);
            let known = known.filter_map(|(measure, datatype)| Some((measure.id, datatype.ok()??)));
            structure.explicit_measures =
                structure.column(&dimension.id).zip(Some(known.collect()));
        }
        if let Some(family) = family {
            structure.add_key_family(*family);
        }
        structure.warnings = warnings;
        Ok(structure)
    }

    fn columns_of<'a>(&self, ids: impl IntoIterator<Item = &'a String>) -> Vec<usize> {
        let columns: BTreeSet<_> = ids.into_iter().filter_map(|id| self.column(id)).collect();
        columns.into_iter().collect()
    }

    fn next_component(
        &self,
        definition: &model::DataStructure,
        part: &model::Component,
        datatype: Result<Option<Arc<Datatype>>, Diagnostic>,
    ) -> Component {
        let column = self.components.len();
        let attribute = column.checked_sub(self.dimensions + definition.measures.len());
        let (role, attachment) = match attribute.map(|index| &definition.attributes[index].1) {
            Some(relationship) => (Role::Attribute, self.attachment(relationship)),
            None if column < self.dimensions => (Role::Dimension, Attachment::Observation),
            None => (Role::Measure, Attachment::Observation),
        };
        let check = match (&part.representation, &part.absent_concept, datatype) {
            _ if self.time == Some(column) => Check::Nothing,
            (Representation::Enumeration(scheme), _, _) if scheme.items.is_empty() => {
                let (label, key) = (scheme.class.label, &scheme.header.key);
                Check::Impossible(format!("the {label} `{key}` is not in the structure files"))
            }
            (_, Some(concept), _) => Check::Impossible(format!(
                "the concept `{concept}` is not in the structure files"
            )),
            (_, _, Ok(datatype)) => datatype.map_or(Check::Nothing, Check::Datatype),
            (_, _, Err(fault)) => Check::Impossible(fault.message().to_owned()),
        };
        Component {
            id: part.id.clone(),
            role,
            attachment,
            representation: part.representation.clone(),
            check,
            cross_levels: Vec::new(),
        }
    }

    fn attachment(&self, relationship: &Relationship) -> Attachment {
        match relationship {
            Relationship::None => Attachment::DataSet,
            Relationship::Groups(ids) => {
                Attachment::Groups(ids.iter().filter_map(|id| self.group(id)).collect())
            }
            Relationship::Dimensions(ids) => Attachment::Dimensions(self.columns_of(ids)),
            Relationship::PrimaryMeasure => Attachment::Observation,
            Relationship::Unknown => Attachment::Unknown,
        }
    }

    /// Adds what only key families state: cross-sections, and how far apart periods are.
    fn add_key_family(&mut self, family: KeyFamily) {
        self.frequency = self.column("FREQ");
        self.time_format = self.column("TIME_FORMAT");
        for (column, dimension) in family.dimensions.into_iter().chain(family.time).enumerate() {
            self.components[column].cross_levels = dimension.cross_levels;
            if dimension.is_frequency {
                self.frequency = Some(column);
            }
        }
        for (index, attribute) in family.attributes.into_iter().enumerate() {
            let column = self.dimensions + 1 + index;
            self.components[column].cross_levels = attribute.cross_levels;
            if attribute.time_format {
                self.time_format = Some(column);
            }
        }
        self.cross_measures = family.measures;
    }
}

/// The measures of a measure dimension that have representations of their own.
fn listed_measures(definition: &model::DataStructure) -> Vec<model::Component> {
    let measures = definition
        .measure_dimension
        .iter()
        .flat_map(|it| &it.measures);
    let represented = measures.filter_map(|(item, representation)| {
        Some(model::Component {
            id: item.id.clone(),
            representation: representation.clone()?,
            absent_concept: None,
            meta: item.meta.clone(),
        })
    });
    represented.collect()
}
