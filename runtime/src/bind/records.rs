//! Reading repeated elements one at a time.

use std::fmt;
use std::io::Read;
use std::marker::PhantomData;

use super::ancestors::{Ancestor, Ancestors};
use super::read::Reader;
use super::root::{Root, open};
use super::table::Type;
use super::term::Bind;

use crate::engine::Holds;
use crate::plan::{Derivation, ElementDecl, TypeIndex};
use crate::xml::{Token, Tokenizer};
use crate::{Code, Error, Options, Report, Violation};

/// The elements of one type in a document, read one at a time in constant memory.
///
/// The whole document is validated on the way. An invalid record, or a fault between
/// records, is an `Err` item, and the stream goes on; only malformed XML, a limit or a failing
/// reader ends it early.
pub struct Records<'r, T> {
    reader: Reader<'r>,
    wanted: Selector,
    /// Whether the reader stands on a start tag that has not been looked at.
    on_start: bool,
    is_done: bool,
    is_checked: bool,
    ancestors: Ancestors,
    findings: Report,
    on_skipped: Option<Box<dyn FnMut(Violation) + 'r>>,
    record: PhantomData<fn() -> T>,
}

/// Picks elements by type and perhaps by name.
struct Selector {
    table: Option<&'static Type>,
    is_group: bool,
    local: Option<String>,
}

impl Selector {
    fn of<T: Bind>(local: Option<&str>) -> Self {
        Self {
            table: T::table(),
            is_group: T::IS_GROUP,
            local: local.map(String::from),
        }
    }

    /// Whether an element whose type in force is `actual` can be read as the selector's type.
    fn picks(&self, reader: &Reader, element: &ElementDecl, actual: TypeIndex) -> bool {
        if self
            .local
            .as_ref()
            .is_some_and(|local| local != element.name.local())
        {
            return false;
        }
        let (linked, Some(table)) = (reader.linked(), self.table) else {
            return self.local.is_some() && !self.is_group;
        };
        linked.index_of(table, actual).is_some_and(|ty| {
            let mut steps = linked.plan.ancestors(actual);
            let stop = steps.find(|step| {
                *step == ty || linked.plan.ty(*step).derivation == Derivation::Extension
            });
            element.ty == ty || stop == Some(ty)
        })
    }

    fn picks_current(&self, reader: &Reader) -> bool {
        let top = reader.run.validator.top();
        top.element
            .is_some_and(|element| self.picks(reader, element, top.type_index))
    }
}

/// Starts on a document of `R`.
pub fn records<'r, R: Root, T: Bind>(
    input: Box<dyn Read + 'r>,
    options: &Options,
) -> Result<Records<'r, T>, Error> {
    let mut reader = open::<R>(Tokenizer::new(input, options.limits), options)?;
    reader.run.stops_at_limit = false;
    Ok(Records {
        reader,
        wanted: Selector::of::<T>(None),
        on_start: true,
        is_done: false,
        is_checked: false,
        ancestors: Ancestors::default(),
        findings: Report::default(),
        on_skipped: None,
        record: PhantomData,
    })
}

impl<'r, T: Bind> Records<'r, T> {
    /// Hands each finding that holds [skipped](Violation::skipped) content to `take`, by the end of
    /// its record. Otherwise all of them wait for [`take_findings`](Self::take_findings).
    #[must_use]
    pub fn on_skipped(mut self, take: impl FnMut(Violation) + 'r) -> Self {
        self.on_skipped = Some(Box::new(take));
        self
    }

    /// Takes only the elements with this local name, for a type that several have.
    #[must_use]
    pub fn named(mut self, local: &str) -> Self {
        self.wanted.local = Some(local.into());
        self
    }

    /// Reads on to the next element of type `H`, unless a record comes first.
    ///
    /// Call it before the first record for the file's header, or before each record for
    /// what opens a new group of records, such as a statement's account.
    pub fn header<H: Bind>(&mut self) -> Result<Option<H>, Error> {
        self.read_header(&Selector::of::<H>(None))
    }

    /// Like [`header`](Self::header), but only for an element with this local name.
    pub fn header_named<H: Bind>(&mut self, local: &str) -> Result<Option<H>, Error> {
        self.read_header(&Selector::of::<H>(Some(local)))
    }

    /// The elements around the last record, from the root down.
    pub fn ancestors(&self) -> &[Ancestor] {
        self.ancestors.built()
    }

    /// Takes the rule breaches and the warnings of tolerant reading since the last call.
    /// Those of an invalid record are in its error.
    pub fn take_findings(&mut self) -> Report {
        std::mem::take(&mut self.findings)
    }

    fn read_header<H: Bind>(&mut self, header: &Selector) -> Result<Option<H>, Error> {
        if self.seek(Some(header))? && !self.wanted.picks_current(&self.reader) {
            self.read_current()
        } else {
            Ok(None)
        }
    }

    fn read_current<V: Bind>(&mut self) -> Result<Option<V>, Error> {
        self.on_start = false;
        self.reader.restart();
        let value = self.reader.read_element();
        self.settle().map(|()| value)
    }

    /// Fails if there have been errors since the last call, and files the other findings.
    fn settle(&mut self) -> Result<(), Error> {
        self.is_done |= self.reader.is_halted();
        if let Some(take) = &mut self.on_skipped {
            self.reader.run.validator.report.hand_over(take);
        }
        let report = self.reader.take_report()?;
        self.findings
            .absorb(report, self.reader.run.validator.options.limits.errors);
        Ok(())
    }

    /// Validates up to the start of a record or header, and tells whether there is one.
    fn seek(&mut self, header: Option<&Selector>) -> Result<bool, Error> {
        self.check_selector()?;
        let found = self.pass_over(header);
        self.ancestors.build();
        found
    }

    fn pass_over(&mut self, header: Option<&Selector>) -> Result<bool, Error> {
        while !self.is_done {
            if self.on_start {
                if std::iter::once(&self.wanted)
                    .chain(header)
                    .any(|s| s.picks_current(&self.reader))
                {
                    return Ok(true);
                }
                self.on_start = false;
                self.note_ancestor();
            } else {
                self.step();
            }
            if !self.on_start && (self.is_done || self.reader.has_news()) {
                self.settle()?;
            }
        }
        Ok(false)
    }

    fn step(&mut self) {
        let run = &mut self.reader.run;
        run.pauses_at_notes = true;
        let token = run.advance();
        run.pauses_at_notes = false;
        match token {
            Ok(Token::Start) => self.on_start = true,
            Ok(Token::Text) => {}
            Ok(Token::End) => {
                run.end();
                self.ancestors.close_to(run.validator.depth());
            }
            Ok(Token::Eof) => self.is_done = true,
            Err(halt) => drop(self.reader.halt(halt)),
        }
    }

    fn note_ancestor(&mut self) {
        // No record lies in these, so their names need no copy.
        if !matches!(
            self.reader.run.validator.top().holds,
            Holds::Elements | Holds::Mixed
        ) {
            return;
        }
        self.ancestors.open(&self.reader.run.tokens.tag());
    }

    /// Asking for a type that no element can have must not look like an empty file.
    fn check_selector(&mut self) -> Result<(), Error> {
        if std::mem::replace(&mut self.is_checked, true) {
            return Ok(());
        }
        let linked = self.reader.linked();
        let own = self
            .wanted
            .table
            .and_then(|table| linked.index_of(table, TypeIndex::ANY));
        let possible = linked.plan.elements.iter().any(|element| {
            let derived = own.filter(|own| linked.plan.derives(*own, element.ty, element.block));
            self.wanted
                .picks(&self.reader, element, derived.unwrap_or(element.ty))
        });
        if possible {
            return Ok(());
        }
        self.is_done = true;
        let message = format!(
            "no element of this schema can be a record of {}",
            std::any::type_name::<T>()
        );
        Err(Error::Invalid(
            Violation::new(Code::Unrepresentable, message).into(),
        ))
    }
}

impl<T: Bind> Iterator for Records<'_, T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.seek(None) {
            Ok(true) => self.read_current().transpose(),
            Ok(false) => None,
            Err(error) => Some(Err(error)),
        }
    }
}

impl<T> fmt::Debug for Records<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Records");
        fields
            .field("ancestors", &self.ancestors.built())
            .finish_non_exhaustive()
    }
}
