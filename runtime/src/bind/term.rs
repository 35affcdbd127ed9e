//! The trait of everything that can fill a slot, and its containers.

use super::read::{Outcome, Reader};
use super::table::Type;
use super::write::Writer;

/// A Rust type that stands for an element's content, or for a model group.
pub trait Bind: Sized + 'static {
    /// How many slots it spans.
    const SLOTS: u32 = 1;

    /// Whether it stands for some of an element's children, and so cannot be read on its own.
    const IS_GROUP: bool = false;

    /// The schema type that it stands for; `None` for a group.
    fn table() -> Option<&'static Type> {
        None
    }

    /// Reads the next children, which belong to the slots from `slot` on. If the read stops
    /// on the way, the value may lack parts, and the reader does not hand it out.
    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self>;

    fn write(&self, writer: &mut Writer, slot: u32);
}

impl<T: Bind> Bind for Box<T> {
    const SLOTS: u32 = T::SLOTS;
    const IS_GROUP: bool = T::IS_GROUP;

    fn table() -> Option<&'static Type> {
        T::table()
    }

    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
        Ok(Box::new(crate::__attempt!(T::read(reader, slot))))
    }

    fn write(&self, writer: &mut Writer, slot: u32) {
        T::write(self, writer, slot);
    }
}

impl<T: Bind> Bind for Vec<T> {
    const SLOTS: u32 = T::SLOTS;
    const IS_GROUP: bool = true;

    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
        Ok(reader.many(slot))
    }

    fn write(&self, writer: &mut Writer, slot: u32) {
        writer.many(slot, self);
    }
}
