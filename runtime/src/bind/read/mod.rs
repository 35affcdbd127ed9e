//! Typed reading: generated code pulls children, and each pull drives the engine.

mod ahead;
mod alternatives;
mod attributes;
mod capture;
mod fields;
mod prefixes;
mod values;

use std::io;

use ahead::Ahead;
pub use alternatives::TEXT;

use super::StackMark;
use super::link::Linked;
use super::root::Entry;
use super::table::Type;
use super::term::Bind;
use super::xsi::Xsi;
use crate::engine::{Halt, Run, Sighting};
use crate::plan::{Cursor, ElementIndex, Plan, TypeIndex};
use crate::xml::Tokenizer;
use crate::{Code, Error, Options, Report, Violation};

/// The read has stopped, and the reader knows why.
#[derive(Debug)]
pub struct Stop;

pub type Outcome<T> = Result<T, Stop>;

/// An element that is being read into a struct or a choice.
struct Open {
    /// The type that the Rust type stands for.
    ty: TypeIndex,
    /// How many elements are open at its start, itself included.
    depth: usize,
    /// If the element's own type is a restriction of that, its progress through that model.
    view: Option<Box<Cursor>>,
}

pub struct Reader<'r> {
    pub(super) run: Run<'static, 'r>,
    linked: &'static Linked,
    entry: Entry,
    ahead: Ahead,
    /// The child that is ahead, while the engine has only sighted it.
    sighting: Option<Sighting<'static>>,
    open: Vec<Open>,
    /// For each open struct, its element's depth and what it has to keep.
    keepers: Vec<(usize, Xsi)>,
    halted: bool,
    io_error: Option<io::Error>,
    stack: StackMark,
}

impl<'r> Reader<'r> {
    /// Takes over a tokenizer that stands on the start tag of `entry`'s element.
    pub(super) fn new(
        entry: Entry,
        tokens: Tokenizer<'r>,
        options: Options,
    ) -> Result<Self, Error> {
        let linked = entry.schema.linked()?;
        let mut run = Run::new(&linked.plan, tokens, options);
        run.start();
        let mut reader = Self {
            run,
            linked,
            entry,
            ahead: Ahead::Nothing,
            sighting: None,
            open: Vec::new(),
            keepers: Vec::new(),
            halted: false,
            io_error: None,
            stack: StackMark::here(),
        };
        reader.restart();
        Ok(reader)
    }

    /// Makes the element that the engine has just opened the child in slot 0.
    pub(super) fn restart(&mut self) {
        self.open.clear();
        self.keepers.clear();
        self.stack = StackMark::here();
        let element = self.run.validator.top().element_index;
        self.ahead = Ahead::Child { slot: 0, element };
    }

    /// Reads that element whole. After an error the rest of it is only validated.
    pub(super) fn read_element<T: Bind>(&mut self) -> Option<T> {
        let outside = self.run.validator.depth().saturating_sub(1);
        let value = T::read(self, 0).ok().filter(|_| !self.is_stopped());
        if value.is_none() && !self.halted {
            if self.ahead == Ahead::End {
                self.run.end();
            }
            let rest = self.run.close_to(outside);
            if let Err(halt) = rest {
                self.halt(halt);
            }
        }
        (self.ahead, self.sighting) = (Ahead::Nothing, None);
        value
    }

    pub(super) fn halt(&mut self, halt: Halt) -> Stop {
        self.halted = true;
        if let Halt::Io(error) = halt {
            self.io_error = Some(error);
        }
        Stop
    }

    pub(super) fn is_halted(&self) -> bool {
        self.halted
    }

    /// Whether [`take_report`](Self::take_report) has anything to give that cannot wait.
    #[inline]
    pub(super) fn has_news(&self) -> bool {
        let report = &self.run.validator.report;
        self.halted
            || report.error_count() + report.warning_count() > 0
            || !report.unchecked().is_empty()
            || report.rule_checks() > 0
    }

    /// Takes what has been reported since the last call.
    pub(super) fn take_report(&mut self) -> Result<Report, Error> {
        let report = std::mem::take(&mut self.run.validator.report);
        match self.io_error.take() {
            Some(error) => Err(Error::Io(error)),
            None if report.is_valid() => Ok(report),
            None => Err(Error::Invalid(report)),
        }
    }

    pub(super) fn linked(&self) -> &'static Linked {
        self.linked
    }

    fn plan(&self) -> &'static Plan {
        &self.linked.plan
    }

    #[inline]
    fn go_on(&self) -> Outcome<()> {
        if self.run.validator.report.is_valid() {
            Ok(())
        } else {
            Err(Stop)
        }
    }

    #[cold]
    fn refuse(&mut self, violation: Violation) -> Stop {
        self.run.validator.report_here(violation);
        Stop
    }

    /// Stops at valid content that the Rust type cannot hold.
    #[cold]
    pub fn unexpected(&mut self) -> Stop {
        if self.open_sighted().is_err() {
            return Stop;
        }
        // At an end tag the engine may have the better word: a missing element.
        if self.ahead == Ahead::End {
            self.ahead = Ahead::Nothing;
            self.run.end();
        }
        if self.go_on().is_err() {
            return Stop;
        }
        self.refuse(Violation::new(
            Code::Unrepresentable,
            "the Rust type that is being read has no place for this",
        ))
    }

    /// Steps into the [child](Self::child) of this declaration, and gives its declared type.
    #[inline(always)]
    fn enter(&mut self, element: Option<ElementIndex>) -> Outcome<TypeIndex> {
        if self.run.validator.top().nil {
            return Err(self.unexpected());
        }
        self.ahead = Ahead::Nothing;
        Ok(element.map_or(TypeIndex::ANY, |element| self.plan().element(element).ty))
    }

    /// Reads an enum's variant, in a frame of its own so that the enum's stays small.
    pub fn variant<T: Bind, E>(&mut self, slot: u32, variant: fn(T) -> E) -> Outcome<E> {
        match T::read(self, slot) {
            Ok(value) => Ok(variant(value)),
            Err(stop) => Err(stop),
        }
    }

    /// Steps into a child that is read into a struct. Its attributes are to be read first.
    pub fn begin(&mut self, slot: u32, table: &'static Type) -> Outcome<()> {
        let element = self.child(slot)?;
        self.begin_keeper();
        self.step_into(element, table)
    }

    /// Steps into a child that is read into an enum, which leaves notes to the struct around it.
    /// Gives what [`choose`](Self::choose) gives.
    pub fn begin_choice(&mut self, slot: u32, table: &'static Type) -> Outcome<u32> {
        let element = self.child(slot)?;
        self.step_into(element, table)?;
        self.choose(0)
    }

    #[inline(always)]
    fn step_into(&mut self, element: Option<ElementIndex>, table: &'static Type) -> Outcome<()> {
        let declared = self.enter(element)?;
        self.stack
            .check(&self.run.validator.options.limits)
            .map_err(|violation| self.refuse(*violation))?;
        let actual = self.run.validator.top().type_index;
        let ty = self
            .linked
            .index_of(table, actual)
            .ok_or_else(|| self.unexpected())?;
        self.open.push(Open {
            ty,
            depth: self.run.validator.depth(),
            view: (ty != actual).then(Box::default),
        });
        self.note_attributes(ty, declared);
        Ok(())
    }

    /// Starts collecting notes for the element ahead and its children.
    pub fn begin_keeper(&mut self) {
        self.keepers
            .push((self.run.validator.depth(), Xsi::default()));
    }

    #[inline]
    pub fn finish_keeper(&mut self) -> Xsi {
        match self.keepers.pop() {
            Some((_, xsi)) if !xsi.is_empty() => xsi.sorted(),
            _ => Xsi::default(),
        }
    }

    #[inline(always)]
    fn leave(&mut self) -> Outcome<()> {
        // Reading simple content has already closed the element.
        if self
            .open
            .last()
            .is_some_and(|open| open.depth <= self.run.validator.depth())
        {
            self.close()?;
        }
        self.open.pop();
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self) -> Outcome<()> {
        if self.peek()? != Ahead::End {
            return Err(self.unexpected());
        }
        self.ahead = Ahead::Nothing;
        self.run.end();
        self.go_on()
    }
}
