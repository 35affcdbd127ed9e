//! What all Rust types have in common that keep the text of a value.

use std::fmt;

use crate::{Code, ValueError};

/// Defines a type that holds a checked lexical form, and compares and hashes by `self.key()`.
macro_rules! lexical_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub struct $name(compact_str::CompactString);

        impl $name {
            /// Wraps a normalized text that is known to be valid.
            #[inline]
            pub(crate) fn from_checked(text: &str) -> Self {
                Self(text.into())
            }

            /// The value as it is written in XML.
            #[inline]
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl std::str::FromStr for $name {
            type Err = crate::ValueError;

            /// Parses the XSD lexical form. White space around it is dropped.
            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let datatype = crate::datatype::Datatype::shared(crate::datatype::Builtin::$name);
                let text = datatype.normalize(text);
                match datatype.check(&text, &crate::datatype::Literal::default()) {
                    Ok(_) => Ok(Self::from_checked(&text)),
                    Err(error) => Err(*error),
                }
            }
        }

        impl AsRef<str> for $name {
            fn as_ref(&self) -> &str {
                &self.0
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                crate::datatype::pad(&self.0, f)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, concat!(stringify!($name), "({})"), self.0)
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.0 == other.0 || self.key() == other.key()
            }
        }

        impl Eq for $name {}

        impl std::hash::Hash for $name {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                std::hash::Hash::hash(&self.key(), state);
            }
        }

        #[cfg(feature = "serde")]
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(&self.0)
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let text: compact_str::CompactString = serde::Deserialize::deserialize(deserializer)?;
                text.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

/// Repeats for an owned value the `TryFrom` that takes it by reference.
macro_rules! by_value {
    ($($from:ty => $to:ty),*) => {$(
        impl TryFrom<$from> for $to {
            type Error = crate::ValueError;

            fn try_from(value: $from) -> Result<Self, Self::Error> {
                Self::try_from(&value)
            }
        }
    )*};
}

/// Pads to the width, but ignores a precision: `{:.2}` must not cut an amount to two characters.
pub(crate) fn pad(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if f.precision().is_none() {
        return f.pad(text);
    }
    let gap = f
        .width()
        .map_or(0, |width| width.saturating_sub(text.chars().count()));
    let before = match f.align() {
        Some(fmt::Alignment::Right) => gap,
        Some(fmt::Alignment::Center) => gap / 2,
        Some(fmt::Alignment::Left) | None => 0,
    };
    let fill = |count| String::from(f.fill()).repeat(count);
    let (before, after) = (fill(before), fill(gap - before));
    write!(f, "{before}{text}{after}")
}

/// The error of a conversion that would lose something.
pub(crate) fn unrepresentable(text: &str, expected: &str) -> ValueError {
    ValueError {
        code: Code::Unrepresentable,
        found: crate::violation::quoted(text),
        expected: expected.into(),
    }
}
