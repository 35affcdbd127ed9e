//! Elements that may say `xsi:nil="true"`.

use super::any::AnyAttribute;
use super::read::{Outcome, Reader};
use super::table::Type;
use super::term::Bind;
use super::write::Writer;

/// The content of a nillable element. Absent, nil and empty are three different things.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Nillable<T> {
    /// The element is present and nil.
    Nil(Nil),
    /// The element has its ordinary content.
    Value(T),
}

/// What a nil element still carries.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Nil {
    /// All its attributes but `xsi:nil`.
    pub attributes: Vec<AnyAttribute>,
}

impl<T> Nillable<T> {
    /// A nil element without attributes.
    pub fn nil() -> Self {
        Self::Nil(Nil::default())
    }

    /// The content, unless the element is nil.
    pub fn value(&self) -> Option<&T> {
        match self {
            Self::Nil(_) => None,
            Self::Value(value) => Some(value),
        }
    }
}

impl<T> From<T> for Nillable<T> {
    fn from(value: T) -> Self {
        Self::Value(value)
    }
}

impl<T: Bind> Bind for Nillable<T> {
    const IS_GROUP: bool = T::IS_GROUP;

    fn table() -> Option<&'static Type> {
        T::table()
    }

    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
        match reader.nil(slot)? {
            Some(nil) => Ok(Self::Nil(nil)),
            None => T::read(reader, slot).map(Self::Value),
        }
    }

    fn write(&self, writer: &mut Writer, slot: u32) {
        match self {
            Self::Nil(nil) => writer.nil(slot, nil),
            Self::Value(value) => value.write(writer, slot),
        }
    }
}
