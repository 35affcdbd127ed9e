//! Reading a struct's fields, with as little code for each type as will do.
//!
//! An optional or repeated field does not pass an error on. Once the read has stopped, such a
//! field is empty, and [`Reader::read_element`] drops the whole value. This spares the compiler
//! an early return for each field. `?` and closures are avoided for the same reason: a debug build
//! compiles them again for every type.

use super::{Ahead, Outcome, Reader, Stop};
use crate::bind::simple::Simple;
use crate::bind::term::Bind;
use crate::bind::xsi::Xsi;

impl Reader<'_> {
    #[inline]
    pub(super) fn is_stopped(&self) -> bool {
        self.halted || self.go_on().is_err()
    }

    /// Makes sure that a failure is on record, so that an empty field never passes for a value.
    #[cold]
    pub(super) fn stop(&mut self) {
        if !self.is_stopped() {
            self.unexpected();
        }
    }

    /// Whether the read goes on with a child in one of `count` slots from `first` on.
    #[inline]
    fn has(&mut self, first: u32, count: u32) -> bool {
        match self.ahead {
            Ahead::Child { slot, .. } => slot.wrapping_sub(first) < count && !self.is_stopped(),
            Ahead::Text | Ahead::End => false,
            Ahead::Nothing if self.is_stopped() => false,
            Ahead::Nothing => self.is_at(first, count).unwrap_or_else(|Stop| {
                self.stop();
                false
            }),
        }
    }

    #[inline]
    pub fn one<T: Bind>(&mut self, slot: u32) -> Outcome<T> {
        T::read(self, slot)
    }

    #[inline]
    pub fn optional<T: Bind>(&mut self, slot: u32) -> Option<T> {
        if self.has(slot, T::SLOTS) {
            match T::read(self, slot) {
                Ok(value) => return Some(value),
                Err(Stop) => self.stop(),
            }
        }
        None
    }

    #[inline]
    pub fn boxed<T: Bind>(&mut self, slot: u32) -> Option<Box<T>> {
        if self.has(slot, T::SLOTS) {
            match T::read(self, slot) {
                Ok(value) => return Some(Box::new(value)),
                Err(Stop) => self.stop(),
            }
        }
        None
    }

    pub fn many<T: Bind>(&mut self, slot: u32) -> Vec<T> {
        // Most lists have one item, and `push` alone would make room for four.
        let mut items = Vec::with_capacity(usize::from(self.has(slot, T::SLOTS)));
        while self.has(slot, T::SLOTS) {
            match T::read(self, slot) {
                Ok(item) => items.push(item),
                Err(Stop) => self.stop(),
            }
        }
        items
    }

    #[inline]
    pub fn attribute_or_none<T: Simple>(&mut self, number: usize) -> Option<T> {
        match self.optional_attribute(number) {
            Ok(value) => value,
            Err(Stop) => {
                self.stop();
                None
            }
        }
    }

    /// Steps out of a struct's element, and gives what it has to keep.
    pub fn end_struct(&mut self) -> Xsi {
        self.end_choice();
        self.finish_keeper()
    }

    /// Steps out of an enum's element.
    #[inline]
    pub fn end_choice(&mut self) {
        if !self.is_stopped() && self.leave().is_err() {
            self.stop();
        }
    }
}
