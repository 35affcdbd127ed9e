//! SDMX structures as plain data, with their references resolved.

use std::fmt;
use std::rc::Rc;

use crate::graph::{Meta, Occurs};
use crate::input::source::Span;

pub(crate) const TIME_PERIOD: &str = "TIME_PERIOD";
pub(crate) const OBS_VALUE: &str = "OBS_VALUE";
pub(crate) const REPORTING_YEAR_START_DAY: &str = "REPORTING_YEAR_START_DAY";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Version {
    V1_0,
    V2_1,
}

impl Version {
    /// What all of its namespaces start with.
    pub fn stem(self) -> &'static str {
        match self {
            Self::V1_0 => "http://www.SDMX.org/resources/SDMXML/schemas/v1_0/",
            Self::V2_1 => "http://www.sdmx.org/resources/sdmxml/schemas/v2_1/",
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::V1_0 => "1.0",
            Self::V2_1 => "2.1",
        })
    }
}

/// What identifies a structure or scheme. It displays as `AGENCY:ID(VERSION)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub id: String,
    pub agency: Option<String>,
    pub version: Option<String>,
}

impl Key {
    /// Reads `AGENCY:ID(VERSION)`, in which only the id is needed, and gives what follows it.
    pub fn parse(text: &str) -> (Self, &str) {
        let (agency, rest) = match text.split_once(':') {
            Some((agency, rest)) => (Some(agency), rest),
            None => (None, text),
        };
        let versioned = rest.split_once('(').and_then(|(id, rest)| {
            let (version, rest) = rest.split_once(')')?;
            Some((id, Some(version), rest))
        });
        let (id, version, rest) = versioned.unwrap_or((rest, None, ""));
        let key = Self {
            id: id.to_owned(),
            agency: agency.map(str::to_owned),
            version: version.map(str::to_owned),
        };
        (key, rest)
    }

    /// Whether `other` has all the parts that this key has.
    pub fn admits(&self, other: &Self) -> bool {
        self.id == other.id
            && (self.agency.is_none() || self.agency == other.agency)
            && (self.version.is_none() || self.version == other.version)
    }

    /// `AGENCY.ID.VERSION`, for the names of types.
    pub fn dotted(&self) -> String {
        let parts = [
            self.agency.as_deref(),
            Some(&self.id),
            self.version.as_deref(),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(".")
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(agency) = &self.agency {
            write!(f, "{agency}:")?;
        }
        f.write_str(&self.id)?;
        self.version
            .iter()
            .try_for_each(|version| write!(f, "({version})"))
    }
}

pub(crate) enum Structure {
    KeyFamily(KeyFamily),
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
    pub const ALL: [&Self; 8] = [
        Self::CODES,
        Self::CONCEPTS,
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

pub(crate) struct Item {
    /// With the ids of the items around it, joined by dots.
    pub id: String,
    pub meta: Meta,
}

#[derive(Clone)]
pub(crate) enum Representation {
    Enumeration(Rc<Scheme>),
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
    pub span: Option<Span>,
}

/// A dimension, measure or attribute.
#[derive(Clone)]
pub(crate) struct Component {
    pub id: String,
    pub representation: Representation,
    /// Its concept's name, and where the component is defined.
    pub meta: Meta,
}

pub(crate) struct Group {
    pub id: String,
    pub dimensions: Vec<Component>,
    pub meta: Meta,
}

/// An SDMX 2.1 data structure definition.
pub(crate) struct DataStructure {
    pub header: Header,
    /// The time dimension is the one called [`TIME_PERIOD`].
    pub dimensions: Vec<Component>,
    pub measure_dimension: Option<MeasureDimension>,
    pub groups: Vec<Group>,
    pub attributes: Vec<(Component, Relationship)>,
    pub primary_measure: Component,
}

pub(crate) struct MeasureDimension {
    pub id: String,
    /// Its concepts, each with its core representation if it has one.
    pub measures: Vec<(Item, Option<Representation>)>,
}

/// What the value of an attribute depends on.
pub(crate) enum Relationship {
    None,
    /// A group, or dimensions other than time with attachment groups.
    Groups(Vec<String>),
    Dimensions(Vec<String>),
    PrimaryMeasure,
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
        scheme: Option<Rc<Scheme>>,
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

/// An SDMX 1.0 key family.
pub(crate) struct KeyFamily {
    pub header: Header,
    pub dimensions: Vec<KeyDimension>,
    pub time: Option<Component>,
    pub groups: Vec<Group>,
    pub primary_measure: Component,
    pub measures: Vec<CrossMeasure>,
    pub attributes: Vec<KeyAttribute>,
}

/// A level of a 1.0 data set. In cross-sectional data, sections take the place of series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    DataSet,
    Group,
    Series,
    Observation,
}

pub(crate) struct KeyDimension {
    pub component: Component,
    /// Where cross-sectional data may give it.
    pub cross_levels: Vec<Level>,
}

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
