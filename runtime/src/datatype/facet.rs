//! Facets and values as a schema writes them.

use crate::xml::Prefixes;

/// The constraining facets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum FacetKind {
    Pattern,
    FractionDigits,
    TotalDigits,
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
    Length,
    MinLength,
    MaxLength,
    Enumeration,
    WhiteSpace,
}

impl FacetKind {
    /// Every facet.
    pub const ALL: [Self; 12] = [
        Self::Pattern,
        Self::FractionDigits,
        Self::TotalDigits,
        Self::MinInclusive,
        Self::MinExclusive,
        Self::MaxInclusive,
        Self::MaxExclusive,
        Self::Length,
        Self::MinLength,
        Self::MaxLength,
        Self::Enumeration,
        Self::WhiteSpace,
    ];

    /// The local name of the facet's element.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pattern => "pattern",
            Self::FractionDigits => "fractionDigits",
            Self::TotalDigits => "totalDigits",
            Self::MinInclusive => "minInclusive",
            Self::MinExclusive => "minExclusive",
            Self::MaxInclusive => "maxInclusive",
            Self::MaxExclusive => "maxExclusive",
            Self::Length => "length",
            Self::MinLength => "minLength",
            Self::MaxLength => "maxLength",
            Self::Enumeration => "enumeration",
            Self::WhiteSpace => "whiteSpace",
        }
    }

    /// The facet with this local name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }
}

/// A value written in a schema.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    /// The text as written.
    pub text: String,
    /// The prefixes and URIs that it needs; empty unless its type can hold a QName.
    pub namespaces: Vec<(String, String)>,
}

impl From<&str> for Literal {
    fn from(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            namespaces: Vec::new(),
        }
    }
}

impl Prefixes for Literal {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        let bound = self.namespaces.iter().find(|(bound, _)| bound == prefix);
        bound.map(|(_, uri)| uri.as_str()).or(match prefix {
            "" => Some(""),
            "xml" => Some(crate::name::XML_NAMESPACE),
            _ => None,
        })
    }
}

/// One facet of one restriction step.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Facet {
    /// Which facet.
    pub kind: FacetKind,
    /// Its value.
    pub value: Literal,
    /// Whether derived types must keep the value.
    pub fixed: bool,
}

impl Facet {
    /// A facet that is not fixed.
    pub fn new(kind: FacetKind, value: &str) -> Self {
        Self {
            kind,
            value: value.into(),
            fixed: false,
        }
    }
}
