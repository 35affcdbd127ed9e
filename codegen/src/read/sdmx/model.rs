//! SDMX structures as plain data, with their references resolved.

use std::sync::Arc;

pub(crate) use super::identity::{Artefact, Key, Usage, Version, parse_urn};
use crate::graph::{Meta, Occurs};
use crate::input::source::Span;

pub(crate) const TIME_PERIOD: &str = "TIME_PERIOD";
pub(crate) const OBS_VALUE: &str = "OBS_VALUE";
pub(crate) const REPORTING_YEAR_START_DAY: &str = "REPORTING_YEAR_START_DAY";
pub(crate) const ALL_DIMENSIONS: &str = "AllDimensions";
/// Ends the id of an attribute that a key family gives the id of a dimension.
pub(crate) const NAMESAKE_SUFFIX: &str = "_ATTRIBUTE";

pub(crate) enum Structure {
    KeyFamily(Box<KeyFamily>),
    Data(DataStructure),
    Metadata(MetadataStructure),
}

impl Structure {
    pub fn header(&self) -> &Header {
        match self {
            Self::KeyFamily(family) => &family.header,
            Self::Data(structure) => &structure.header,
            Self::Metadata(structure) => &structure.header,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Header {
    pub key: Key,
    /// Its name, and where it is defined.
    pub meta: Meta,
}

/// A kind of item scheme.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SchemeClass {
    /// The class of the scheme, which is also its element.
    pub scheme: &'static str,
    /// The class of its items, which is also their element.
    pub item: &'static str,
    /// The package that URNs name.
    pub package: &'static str,
    /// What messages call it.
    pub label: &'static str,
}

impl SchemeClass {
    pub const CODES: &Self = &Self::new("Codelist", "Code", "codelist", "code list");
    pub const CONCEPTS: &Self = &Self::new(
        "ConceptScheme",
        "Concept",
        "conceptscheme",
        "concept scheme",
    );
    pub const VALUES: &Self = &Self::new("ValueList", "ValueItem", "codelist", "value list");
    pub const ALL: [&Self; 9] = [
        Self::CODES,
        Self::CONCEPTS,
        Self::VALUES,
        &Self::new(
            "CategoryScheme",
            "Category",
            "categoryscheme",
            "category scheme",
        ),
        &Self::new(
            "ReportingTaxonomy",
            "ReportingCategory",
            "categoryscheme",
            "taxonomy",
        ),
        &Self::new("AgencyScheme", "Agency", "base", "agency scheme"),
        &Self::new(
            "DataConsumerScheme",
            "DataConsumer",
            "base",
            "consumer scheme",
        ),
        &Self::new(
            "DataProviderScheme",
            "DataProvider",
            "base",
            "provider scheme",
        ),
        &Self::new(
            "OrganisationUnitScheme",
            "OrganisationUnit",
            "base",
            "unit scheme",
        ),
    ];

    const fn new(
        scheme: &'static str,
        item: &'static str,
        package: &'static str,
        label: &'static str,
    ) -> Self {
        Self {
            scheme,
            item,
            package,
            label,
        }
    }
}

/// A code list or another scheme of items.
pub(crate) struct Scheme {
    pub class: &'static SchemeClass,
    pub header: Header,
    /// Empty if the scheme is not to be had, which leaves the values open.
    pub items: Vec<Item>,
}

#[derive(Clone)]
pub(crate) struct Item {
    /// With the ids of the items around it, joined by dots.
    pub id: String,
    /// The code above it in its list's hierarchy.
    pub parent: Option<String>,
    pub meta: Meta,
}

#[derive(Clone)]
pub(crate) enum Representation {
    Enumeration(Arc<Scheme>),
    Text(Box<TextFormat>),
}

impl Default for Representation {
    fn default() -> Self {
        Self::Text(Box::default())
    }
}

/// The facets that bear on a schema. The others are only informative.
#[derive(Clone, Default)]
pub(crate) struct TextFormat {
    /// `None` is the default of the place: a string, or any period.
    pub text_type: Option<String>,
    pub min_length: Option<u64>,
    pub max_length: Option<u64>,
    pub min_value: Option<String>,
    pub max_value: Option<String>,
    pub decimals: Option<u64>,
    pub pattern: Option<String>,
    pub multilingual: Option<bool>,
    /// Values with a special meaning, which need not keep to the facets.
    pub sentinels: Vec<String>,
    pub span: Option<Span>,
}

/// A dimension, measure or attribute.
#[derive(Clone)]
pub(crate) struct Component {
    pub id: String,
    pub representation: Representation,
    /// The concept that would have given its representation, if the files lack it.
    pub absent_concept: Option<String>,
    /// Its concept's name, and where the component is defined.
    pub meta: Meta,
}

#[derive(Clone)]
pub(crate) struct Group {
    pub id: String,
    pub dimensions: Vec<Component>,
    pub meta: Meta,
}

/// A data structure definition of SDMX 2.1 or later, or a key family in those terms.
#[derive(Clone)]
pub(crate) struct DataStructure {
    pub header: Header,
    pub dimensions: Vec<Component>,
    /// The id of the time dimension. From 2.1 on it is always [`TIME_PERIOD`].
    pub time: Option<String>,
    pub measure_dimension: Option<MeasureDimension>,
    pub groups: Vec<Group>,
    pub attributes: Vec<(Component, Relationship)>,
    /// Before SDMX 3.0 there is exactly one.
    pub measures: Vec<Component>,
}

#[derive(Clone)]
pub(crate) struct MeasureDimension {
    pub id: String,
    /// Its concepts, each with its core representation if it has one.
    pub measures: Vec<(Item, Option<Representation>)>,
}

/// What the value of an attribute depends on.
#[derive(Clone)]
pub(crate) enum Relationship {
    None,
    /// A group, or dimensions other than time with attachment groups.
    Groups(Vec<String>),
    Dimensions(Vec<String>),
    PrimaryMeasure,
    /// The structure fails to say, so the attribute may stand on any level.
    Unknown,
}

/// An SDMX 2.1 metadata structure definition.
pub(crate) struct MetadataStructure {
    pub header: Header,
    pub targets: Vec<MetadataTarget>,
    pub reports: Vec<ReportStructure>,
}

pub(crate) struct MetadataTarget {
    pub id: String,
    pub objects: Vec<TargetObject>,
    pub meta: Meta,
}

pub(crate) struct TargetObject {
    pub id: String,
    pub kind: TargetKind,
    pub meta: Meta,
}

pub(crate) enum TargetKind {
    Identifiable {
        object_type: String,
        /// The scheme whose items are the only ones allowed.
        scheme: Option<Arc<Scheme>>,
    },
    DataKey,
    DataSet,
    Constraint,
    ReportPeriod(Representation),
}

pub(crate) struct ReportStructure {
    pub id: String,
    /// The ids of its metadata targets.
    pub targets: Vec<String>,
    pub attributes: Vec<MetadataAttribute>,
    pub meta: Meta,
}

pub(crate) struct MetadataAttribute {
    pub component: Component,
    pub occurs: Occurs,
    /// Whether it is only a heading for its children.
    pub presentational: bool,
    pub children: Vec<MetadataAttribute>,
}

/// An SDMX 1.0 or 2.0 key family.
pub(crate) struct KeyFamily {
    pub version: Version,
    pub header: Header,
    pub dimensions: Vec<KeyDimension>,
    pub time: Option<KeyDimension>,
    pub groups: Vec<Group>,
    pub primary_measure: Component,
    pub measures: Vec<CrossMeasure>,
    pub attributes: Vec<KeyAttribute>,
}

/// A level of a data set. In cross-sectional data, sections take the place of series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    DataSet,
    Group,
    Series,
    Observation,
}

pub(crate) struct KeyDimension {
    pub component: Component,
    pub is_frequency: bool,
    /// Where cross-sectional data may give it.
    pub cross_levels: Vec<Level>,
}

#[derive(Clone)]
pub(crate) struct CrossMeasure {
    pub component: Component,
    /// The id of the measure dimension, and the code of it that the measure stands for.
    pub dimension: String,
    pub code: String,
}

pub(crate) struct KeyAttribute {
    pub component: Component,
    pub level: Level,
    /// Where cross-sectional data may give it.
    pub cross_levels: Vec<Level>,
    pub mandatory: bool,
    pub time_format: bool,
    pub groups: Vec<String>,
    /// The codes or concepts of the measures that carry it; empty for all.
    pub measures: Vec<String>,
}
