//! Writing a struct's fields. Each method mirrors the reader's method of the same name.

use super::Writer;
use crate::bind::term::Bind;

impl Writer<'_> {
    #[inline]
    pub fn one<T: Bind>(&mut self, slot: u32, value: &T) {
        if !self.halted {
            value.write(self, slot);
        }
    }

    #[inline]
    pub fn optional<T: Bind>(&mut self, slot: u32, value: &Option<T>) {
        if let Some(value) = value
            && !self.halted
        {
            value.write(self, slot);
        }
    }

    #[inline]
    pub fn boxed<T: Bind>(&mut self, slot: u32, value: &Option<Box<T>>) {
        if let Some(value) = value
            && !self.halted
        {
            T::write(value, self, slot);
        }
    }

    pub fn many<T: Bind>(&mut self, slot: u32, mut items: &[T]) {
        // A `for` loop would cost a debug build three more functions for each type.
        while let [item, rest @ ..] = items
            && !self.halted
        {
            item.write(self, slot);
            items = rest;
        }
        self.end_of_list(std::any::TypeId::of::<T>(), slot);
    }

    pub fn mixed<T: Bind>(&mut self, items: &[T]) {
        self.many(0, items);
    }

    pub fn code(&mut self, slot: u32, code: &str) {
        self.write_simple(slot, &|output| output.push(code));
    }
}
