//! The trait of all roots.

use std::io::{BufRead, Write};

use super::record_writer::{RecordWriter, write_records};
use super::records::{Records, records};
use super::root::{self, Root};
use super::term::Bind;
use super::write::{self, Writable};
use crate::{Error, Options, Report};

/// A type that is a whole document. Every generated root is one, and so is the enum of all roots.
///
/// Those types have the same methods of their own, so only generic code needs the trait.
///
/// ```
/// use venetian_runtime::{Document, Error};
///
/// fn tidy<D: Document>(xml: &str) -> Result<String, Error> {
///     D::from_xml(xml)?.to_xml()
/// }
/// ```
pub trait Document: Sized {
    /// Reads and validates a document.
    fn from_xml(xml: &str) -> Result<Self, Error>;

    /// Reads and validates a document in any encoding.
    fn read(input: impl BufRead) -> Result<Self, Error> {
        Self::read_with(input, &Options::new()).map(|(document, _)| document)
    }

    /// Like [`read`](Self::read), with options. Also gives the findings.
    fn read_with(input: impl BufRead, options: &Options) -> Result<(Self, Report), Error>;

    /// Streams a document's elements of one type, in constant memory.
    fn records<'r, Record: Bind>(input: impl BufRead + 'r) -> Result<Records<'r, Record>, Error> {
        Self::records_with(input, &Options::new())
    }

    /// Like [`records`](Self::records), with options.
    fn records_with<'r, Record: Bind>(
        input: impl BufRead + 'r,
        options: &Options,
    ) -> Result<Records<'r, Record>, Error>;

    /// Checks the value against the schema.
    fn validate(&self) -> Result<(), Error> {
        self.validate_with(&Options::new()).map(drop)
    }

    /// Like [`validate`](Self::validate), with options. Gives the findings.
    fn validate_with(&self, options: &Options) -> Result<Report, Error> {
        write::validate(self.as_writable(), options)
    }

    /// The document as text, if the value is valid.
    fn to_xml(&self) -> Result<String, Error> {
        self.to_xml_with(&Options::new()).map(|(xml, _)| xml)
    }

    /// Like [`to_xml`](Self::to_xml), with options. Also gives the findings.
    fn to_xml_with(&self, options: &Options) -> Result<(String, Report), Error> {
        write::to_xml(self.as_writable(), options, None)
    }

    /// Writes the document in UTF-8. An invalid value writes nothing.
    fn write(&self, output: impl Write) -> Result<(), Error> {
        self.write_with(output, &Options::new()).map(drop)
    }

    /// Like [`write`](Self::write), with options. Gives the findings.
    fn write_with(&self, mut output: impl Write, options: &Options) -> Result<Report, Error> {
        write::send(self.to_xml_with(options)?, &mut output)
    }

    /// Writes the document as a stream. At the end of its first list of `Record`s, `supply` is
    /// called to write any number more.
    fn write_records<Record: Bind, Failure: From<Error>>(
        &self,
        output: impl Write,
        supply: impl FnOnce(&mut RecordWriter<Record>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.write_records_with(output, &Options::new(), supply)
            .map(drop)
    }

    /// Like [`write_records`](Self::write_records), with options. Gives the findings.
    fn write_records_with<Record: Bind, Failure: From<Error>>(
        &self,
        mut output: impl Write,
        options: &Options,
        supply: impl FnOnce(&mut RecordWriter<Record>) -> Result<(), Failure>,
    ) -> Result<Report, Failure> {
        write_records(self.as_writable(), &mut output, options, supply)
    }

    #[doc(hidden)]
    fn as_writable(&self) -> &dyn Writable;
}

// `Root` is no supertrait, because its `read` and `write` would make those above ambiguous.
#[diagnostic::do_not_recommend]
impl<T: Root> Document for T {
    fn from_xml(xml: &str) -> Result<Self, Error> {
        root::from_xml(xml)
    }

    fn read_with(mut input: impl BufRead, options: &Options) -> Result<(Self, Report), Error> {
        root::read(&mut input, options)
    }

    fn records_with<'r, Record: Bind>(
        input: impl BufRead + 'r,
        options: &Options,
    ) -> Result<Records<'r, Record>, Error> {
        records::<Self, Record>(Box::new(input), options)
    }

    fn as_writable(&self) -> &dyn Writable {
        self
    }
}
