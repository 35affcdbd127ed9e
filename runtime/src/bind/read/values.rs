//! Reading simple content.

use super::{Ahead, Outcome, Reader, Stop};
use crate::bind::mentions::may_mention;
use crate::bind::simple::{Simple, find_code};
use crate::engine::{Lexical, Run};
use crate::plan::TypeIndex;
use crate::xml::{Token, Wording};

impl Reader<'_> {
    /// Reads a child of a simple type.
    #[inline]
    pub fn simple<T: Simple>(&mut self, slot: u32) -> Outcome<T> {
        self.child_value(slot, T::parse)
    }

    /// Reads a child that holds one of these codes, as the variant in the same place.
    #[inline]
    pub fn code<T: Copy>(&mut self, slot: u32, codes: &[&str], variants: &[T]) -> Outcome<T> {
        match self.find_code(slot, codes) {
            Ok(number) if number < variants.len() => Ok(variants[number]),
            Ok(_) => Err(self.unexpected()),
            Err(stop) => Err(stop),
        }
    }

    fn find_code(&mut self, slot: u32, codes: &[&str]) -> Outcome<usize> {
        self.child_value(slot, |value| find_code(value, codes))
    }

    #[inline]
    fn child_value<T>(&mut self, slot: u32, parse: impl Fn(&Lexical) -> Option<T>) -> Outcome<T> {
        let leaf = self.take_leaf(slot).as_ref().map(&parse);
        let parsed = match leaf {
            Some(parsed) => parsed,
            None => self.take_child(slot).and_then(|value| parse(&value)),
        };
        self.settled(parsed)
    }

    /// Reads the simple content of the open struct.
    pub fn value<T: Simple>(&mut self) -> Outcome<T> {
        let ty = self.open.last().map_or(TypeIndex::ANY, |open| open.ty);
        let parsed = match self.take_value(ty) {
            Some(ref value) => T::parse(value),
            None => None,
        };
        self.settled(parsed)
    }

    #[inline]
    fn settled<T>(&mut self, parsed: Option<T>) -> Outcome<T> {
        match parsed {
            Some(value) if !self.is_stopped() => Ok(value),
            _ => {
                self.stop();
                Err(Stop)
            }
        }
    }

    /// The value of the next child, if that is a leaf in `slot` with nothing to note.
    fn take_leaf(&mut self, slot: u32) -> Option<Lexical<'_>> {
        self.peek().ok()?;
        let child = self.sighting.as_ref().filter(|it| it.slot() == slot)?;
        let value = self.run.take_leaf(child, |text, wording| {
            wording == Wording::Bare || !may_mention(text.as_bytes())
        })?;
        (self.ahead, self.sighting) = (Ahead::Nothing, None);
        Some(value)
    }

    #[inline(never)]
    fn take_child(&mut self, slot: u32) -> Option<Lexical<'_>> {
        let element = self.child(slot).ok()?;
        let declared = self.enter(element).ok()?;
        self.note_attributes(declared, declared);
        self.take_value(declared)
    }

    /// Reads to the end tag and gives the value, as one of `ty`.
    fn take_value(&mut self, ty: TypeIndex) -> Option<Lexical<'_>> {
        let wording = match self.run.pass_value() {
            Some(wording) => wording,
            None => self.pass_text().ok()?,
        };
        if wording != Wording::Bare {
            self.note_text_prefixes();
        }
        if self.run.validator.top().type_index != ty {
            return self.take_derived_value(ty);
        }
        let Run {
            tokens, validator, ..
        } = &mut self.run;
        validator.end_value((tokens.text(), wording), tokens.scope())
    }

    #[inline(never)]
    fn pass_text(&mut self) -> Outcome<Wording> {
        loop {
            match self.run.advance().map_err(|halt| self.halt(halt))? {
                Token::Text => {}
                Token::End | Token::Eof => return Ok(Wording::Any),
                Token::Start => return Err(self.unexpected()),
            }
        }
    }

    /// Closes an element whose own type is derived from `ty`.
    #[cold]
    fn take_derived_value(&mut self, ty: TypeIndex) -> Option<Lexical<'_>> {
        self.note_text();
        let datatype = self.plan().ty(ty).datatype();
        let Run {
            tokens, validator, ..
        } = &mut self.run;
        let own = validator.end(tokens.text(), tokens.scope())?;
        own.recheck(datatype?)
    }
}
