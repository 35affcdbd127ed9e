//! The kinds of data message, and the opening tag of a data set.

use std::collections::HashMap;

use venetian_runtime::internal::xml::{NamespaceId, Tag};

use super::findings::{Findings, Weight};
use super::header::Element;
use super::unread::is_markup;
use crate::Code;
use crate::read::sdmx::model::Version;

/// How a data set spells its values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    /// In `Value` elements.
    Generic,
    /// In XML attributes named after the components: compact or structure-specific.
    Specific,
    Utility,
    CrossSectional,
}

pub(super) struct Message {
    pub version: Version,
    /// `None` in a message group, where each data set has its own.
    syntax: Option<Syntax>,
    /// Whether its root promises time series.
    pub is_time_series: bool,
    pub header: Element,
    /// The index among the header's children of each `Structure`, by its `structureID`.
    entries: HashMap<String, usize>,
}

impl Message {
    /// `None` if this is not the root of a data message.
    pub fn new(version: Version, root: &str) -> Option<Self> {
        let syntax = match root {
            "GenericData" | "GenericTimeSeriesData" => Some(Syntax::Generic),
            "CompactData" | "StructureSpecificData" | "StructureSpecificTimeSeriesData" => {
                Some(Syntax::Specific)
            }
            "UtilityData" => Some(Syntax::Utility),
            "CrossSectionalData" => Some(Syntax::CrossSectional),
            "MessageGroup" => None,
            _ => return None,
        };
        Some(Self {
            version,
            syntax,
            is_time_series: root.contains("TimeSeries"),
            header: Element::default(),
            entries: HashMap::new(),
        })
    }

    pub fn set_header(&mut self, header: Element, findings: &mut Findings) {
        let entries = header
            .children
            .iter()
            .enumerate()
            .filter(|(_, it)| it.name == "Structure");
        let ids = entries
            .rev()
            .map(|(index, it)| (it.get("structureID").unwrap_or_default().to_owned(), index));
        self.entries = ids.collect();
        if matches!(header.field("Truncated"), Some("true" | "1")) {
            let message = "the header says that the message is truncated".to_owned();
            findings.once(Weight::Warning, Code::Structure, message);
        }
        self.header = header;
    }

    /// The header's `Structure` of this id.
    pub fn entry(&self, id: &str) -> Option<&Element> {
        self.header.children.get(*self.entries.get(id)?)
    }

    /// The header's `Structure`, if it has just one.
    pub fn only_entry(&self) -> Option<&Element> {
        let id = self
            .entries
            .keys()
            .next()
            .filter(|_| self.entries.len() == 1)?;
        self.entry(id)
    }

    /// The syntax of a data set in this namespace. In a message group the namespace is only a
    /// first guess, which the set's content may correct.
    pub fn syntax(&self, namespace: &str) -> Syntax {
        self.syntax.unwrap_or_else(|| {
            let last = namespace.rsplit([':', '/']).next().unwrap_or_default();
            match last.to_ascii_lowercase().as_str() {
                "generic" | "message" => Syntax::Generic,
                "utility" => Syntax::Utility,
                "cross" => Syntax::CrossSectional,
                _ => Syntax::Specific,
            }
        })
    }

    pub fn is_group(&self) -> bool {
        self.syntax.is_none()
    }

    /// The namespace in which the standard's schemas declare a data set of this syntax.
    pub fn set_namespace(&self, syntax: Syntax) -> String {
        let module = match syntax {
            _ if !self.version.has_key_families() => "message",
            Syntax::Generic if self.is_group() => "generic",
            Syntax::Generic => "message",
            Syntax::Specific => "compact",
            Syntax::Utility => "utility",
            Syntax::CrossSectional => "cross",
        };
        format!("{}{module}", self.version.stem())
    }
}

/// What the standard lets a data set say about itself.
const SET_ATTRIBUTES: [&str; 17] = [
    "structureRef",
    "setID",
    "action",
    "reportingBeginDate",
    "reportingEndDate",
    "validFromDate",
    "validToDate",
    "publicationYear",
    "publicationPeriod",
    "dataScope",
    "keyFamilyURI",
    "datasetID",
    "dataProviderSchemeAgencyId",
    "dataProviderSchemeId",
    "dataProviderID",
    "dataflowAgencyID",
    "dataflowID",
];

/// A data set's opening tag. It is kept until the set's structure is known, which in generic
/// SDMX 1.0 and 2.0 takes a look at the first child.
pub(super) struct Opening {
    pub syntax: Syntax,
    pub namespace: String,
    /// The namespace and the local name that `xsi:type` gives.
    pub xsi_type: Option<(String, String)>,
    pub is_nil: bool,
    /// The standard's attributes.
    pub details: Element,
    /// Those of the standard's attributes that lack their namespace.
    pub unqualified: Vec<String>,
    /// The other attributes without a namespace, which are values of components.
    pub values: Vec<(String, String)>,
    /// The attributes that no data set of this syntax has, though they may be meant as values.
    pub misplaced: Vec<(String, String)>,
    /// Whether the schema has objected to the tag.
    pub is_objected: bool,
    pub key_family: Option<String>,
}

impl Opening {
    pub fn new(message: &Message, tag: &Tag) -> Self {
        let syntax = message.syntax(tag.uri());
        let mut opening = Self {
            syntax,
            namespace: tag.uri().to_owned(),
            xsi_type: xsi_type(tag).map(|(uri, local)| (uri.to_owned(), local.to_owned())),
            is_nil: matches!(xsi(tag, "nil"), Some("true" | "1")),
            details: Element::default(),
            unqualified: Vec::new(),
            values: Vec::new(),
            misplaced: Vec::new(),
            is_objected: false,
            key_family: None,
        };
        let must_qualify = syntax == Syntax::Specific && !message.version.has_key_families();
        for attribute in tag.attributes() {
            let pair = (attribute.local.to_owned(), attribute.value.to_owned());
            let is_plain = attribute.namespace == NamespaceId::NONE;
            if SET_ATTRIBUTES.contains(&attribute.local) {
                if is_plain && must_qualify {
                    opening.unqualified.push(pair.0.clone());
                }
                opening.details.attributes.push(pair);
            } else if is_plain && syntax != Syntax::Generic {
                opening.values.push(pair);
            } else if !is_markup(attribute.namespace) {
                opening.misplaced.push(pair);
            }
        }
        opening
    }

    /// The value of an attribute that the standard does not define.
    pub fn value(&self, name: &str) -> Option<&str> {
        let found = self.values.iter().find(|(own, _)| own == name);
        found.map(|(_, value)| value.as_str())
    }
}

fn xsi<'t>(tag: &Tag<'t>, local: &str) -> Option<&'t str> {
    let mut attributes = tag.attributes();
    let found = attributes.find(|it| it.namespace == NamespaceId::XSI && it.local == local);
    found.map(|it| it.value.trim_ascii())
}

/// The namespace and the local name of a tag's `xsi:type`.
pub(super) fn xsi_type<'t>(tag: &Tag<'t>) -> Option<(&'t str, &'t str)> {
    let name = xsi(tag, "type")?;
    let (prefix, local) = name.split_once(':').unwrap_or(("", name));
    Some((tag.scope.resolve(prefix).map_or("", |(_, uri)| uri), local))
}

/// The value of an attribute, whatever its namespace, unless that is `xsi`.
#[inline]
pub(super) fn attribute<'t>(tag: &Tag<'t>, local: &str) -> Option<&'t str> {
    let mut attributes = tag.attributes();
    let found = attributes.find(|it| it.local == local && it.namespace != NamespaceId::XSI);
    found.map(|it| it.value)
}
