//! The versions of SDMX, and what identifies the things that its messages define.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    V1_0,
    V2_0,
    V2_1,
    V3_0,
    V3_1,
}

impl Version {
    pub const ALL: [Self; 5] = [Self::V1_0, Self::V2_0, Self::V2_1, Self::V3_0, Self::V3_1];

    /// What all of its namespaces start with.
    pub fn stem(self) -> &'static str {
        match self {
            Self::V1_0 => "http://www.SDMX.org/resources/SDMXML/schemas/v1_0/",
            Self::V2_0 => "http://www.SDMX.org/resources/SDMXML/schemas/v2_0/",
            Self::V2_1 => "http://www.sdmx.org/resources/sdmxml/schemas/v2_1/",
            Self::V3_0 => "http://www.sdmx.org/resources/sdmxml/schemas/v3_0/",
            Self::V3_1 => "http://www.sdmx.org/resources/sdmxml/schemas/v3_1/",
        }
    }

    /// The version that a namespace belongs to. Providers mix up the case, so that is free.
    pub fn of(namespace: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|version| {
            let start = namespace.get(..version.stem().len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(version.stem()))
        })
    }

    /// Whether its structures are key families.
    pub fn has_key_families(self) -> bool {
        self < Self::V2_1
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::V1_0 => "1.0",
            Self::V2_0 => "2.0",
            Self::V2_1 => "2.1",
            Self::V3_0 => "3.0",
            Self::V3_1 => "3.1",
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

    /// Whether the two agree in every part that both have.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let agree = |a: &Option<String>, b: &Option<String>| a.is_none() || b.is_none() || a == b;
        self.id == other.id
            && agree(&self.agency, &other.agency)
            && agree(&self.version, &other.version)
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

/// The class, the key and the item's id in a URN. The id is empty for a whole scheme.
pub(crate) fn parse_urn(urn: &str) -> Option<(&str, Key, &str)> {
    let (head, tail) = urn.strip_prefix("urn:sdmx:")?.split_once('=')?;
    let (key, rest) = Key::parse(tail);
    let item = if rest.is_empty() {
        rest
    } else {
        rest.strip_prefix('.')?
    };
    Some((head.rsplit('.').next()?, key, item))
}

/// The three things that data can be for, from the widest to the narrowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    DataStructure,
    Dataflow,
    ProvisionAgreement,
}

impl Usage {
    /// The usage of this class or element name.
    pub fn named(class: &str) -> Option<Self> {
        match class {
            "DataStructure" | "KeyFamily" | "Structure" => Some(Self::DataStructure),
            "Dataflow" | "StructureUsage" => Some(Self::Dataflow),
            // The schema of 2.1 has the second spelling.
            "ProvisionAgreement" | "ProvisionAgrement" => Some(Self::ProvisionAgreement),
            _ => None,
        }
    }

    /// What its URNs have before the key.
    pub fn urn_prefix(self) -> &'static str {
        match self {
            Self::DataStructure => "urn:sdmx:org.sdmx.infomodel.datastructure.DataStructure=",
            Self::Dataflow => "urn:sdmx:org.sdmx.infomodel.datastructure.Dataflow=",
            Self::ProvisionAgreement => "urn:sdmx:org.sdmx.infomodel.registry.ProvisionAgreement=",
        }
    }
}

/// A data structure, dataflow or provision agreement, by name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Artefact {
    pub usage: Usage,
    pub key: Key,
}

impl Artefact {
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.usage == other.usage && self.key.agrees_with(&other.key)
    }

    /// The recommended namespace of its structure-specific data.
    pub fn namespace(&self, dimension_at_observation: &str) -> String {
        let (prefix, key) = (self.usage.urn_prefix(), &self.key);
        format!("{prefix}{key}:ObsLevelDim:{dimension_at_observation}")
    }
}

impl fmt::Display for Artefact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = match self.usage {
            Usage::DataStructure => "data structure",
            Usage::Dataflow => "dataflow",
            Usage::ProvisionAgreement => "provision agreement",
        };
        write!(f, "the {label} `{}`", self.key)
    }
}
