//! `xs:QName` and `xs:NOTATION`.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use compact_str::CompactString;

use crate::Name;

/// An `xs:QName`: a [`Name`], and the prefix to write it with if that is free.
///
/// Comparing and hashing ignore the prefix. It displays as `{namespace}local`, which is also
/// what it parses from and what `serde` stores.
#[derive(Clone, Debug)]
pub struct QName {
    name: Name,
    prefix: CompactString,
}

impl QName {
    /// A name that leaves the prefix to the writer.
    pub fn new(name: Name) -> Self {
        Self {
            name,
            prefix: CompactString::default(),
        }
    }

    /// The same name, with a prefix to prefer.
    #[must_use]
    pub fn with_prefix(self, prefix: &str) -> Self {
        Self {
            prefix: prefix.into(),
            ..self
        }
    }

    /// The namespace and the local name.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The prefix that it was read with or given; empty if there is none.
    pub fn prefix(&self) -> &str {
        &self.prefix
    }
}

impl From<Name> for QName {
    fn from(name: Name) -> Self {
        Self::new(name)
    }
}

impl std::str::FromStr for QName {
    type Err = crate::ValueError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let braced = text
            .strip_prefix('{')
            .and_then(|rest| rest.rsplit_once('}'));
        let (namespace, local) = braced.unwrap_or(("", text));
        if !crate::xml::is_ncname(local) {
            return Err(crate::ValueError {
                code: crate::Code::Datatype,
                found: crate::violation::quoted(text),
                expected: "a name such as {urn:example}local".into(),
            });
        }
        Ok(Self::new(Name::new(namespace, local)))
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

impl PartialEq for QName {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for QName {}

impl Hash for QName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl Ord for QName {
    fn cmp(&self, other: &Self) -> Ordering {
        self.name.cmp(&other.name)
    }
}

impl PartialOrd for QName {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for QName {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for QName {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <String as serde::Deserialize>::deserialize(deserializer)?;
        text.parse().map_err(serde::de::Error::custom)
    }
}
