//! The trait of everything that can fill a slot, and its containers.

use super::read::{Outcome, Reader};
use super::table::Type;
use super::write::Writer;

/// A Rust type that stands for an element's content, or for a model group.
pub trait Bind: Sized + 'static {
    /// How many slots it spans.
    const SLOTS: u32 = 1;

    /// The schema type that it stands for; `None` for a group.
    fn table() -> Option<&'static Type> {
        None
    }

    /// Reads the next children, which belong to the slots from `slot` on.
    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self>;

    fn write(&self, writer: &mut Writer, slot: u32);
}

impl<T: Bind> Bind for Box<T> {
    const SLOTS: u32 = T::SLOTS;

    fn table() -> Option<&'static Type> {
        T::table()
    }

    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
        T::read(reader, slot).map(Box::new)
    }

    fn write(&self, writer: &mut Writer, slot: u32) {
        T::write(self, writer, slot);
    }
}

impl<T: Bind> Bind for Option<T> {
    const SLOTS: u32 = T::SLOTS;

    #[inline]
    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
        if reader.is_at(slot, T::SLOTS)? {
            T::read(reader, slot).map(Some)
        } else {
            Ok(None)
        }
    }

    #[inline]
    fn write(&self, writer: &mut Writer, slot: u32) {
        if let Some(value) = self {
            writer.write(slot, value);
        }
    }
}

impl<T: Bind> Bind for Vec<T> {
    const SLOTS: u32 = T::SLOTS;

    fn read(reader: &mut Reader, slot: u32) -> Outcome<Self> {
        let mut items = Vec::new();
        while reader.is_at(slot, T::SLOTS)? {
            // Most lists have one item, and `push` alone would make room for four.
            if items.is_empty() {
                items.reserve_exact(1);
            }
            items.push(T::read(reader, slot)?);
        }
        Ok(items)
    }

    fn write(&self, writer: &mut Writer, slot: u32) {
        for item in self {
            writer.write(slot, item);
        }
        writer.end_of_list(std::any::TypeId::of::<T>(), slot);
    }
}
