//! What the three formats have in common.

use std::hash::Hash;
use std::io::{BufRead, Write};

use venetian_gleif::{lei_3_1 as lei, repex_2_1 as repex, rr_2_1 as rr};
use venetian_runtime::generated::Bind;
use venetian_runtime::{AnyElement, DateTime, RecordWriter, Records};

use crate::Error;

/// The namespace of what GLEIF adds to the records of its golden copies.
const GOLDEN_COPY: &str = "http://www.gleif.org/data/schema/golden-copy/extensions/1.0";

/// A record of an LEI file, a relationship file or a file of reporting exceptions.
pub trait Record: Format + Clone {
    /// What a record of a delta has in common with the one that it replaces.
    type Key: Eq + Hash;

    /// The LEI; a relationship's start, type and end; or an exception's LEI and category.
    fn key(&self) -> Self::Key;

    /// Whether its `Extension` has a `Deletion`, which says that the record has been removed.
    /// The rest of such a record is as it last was, and does not show that.
    fn is_deleted(&self) -> bool {
        self.extensions().iter().any(|element| {
            (element.name.namespace(), element.name.local()) == (GOLDEN_COPY, "Deletion")
        })
    }
}

impl Record for lei::LeiRecordType {
    type Key = lei::LeiType;

    fn key(&self) -> Self::Key {
        self.lei.clone()
    }
}

impl Record for rr::RelationshipRecordType {
    type Key = (rr::LeiType, rr::RelationshipTypeEnum, rr::LeiType);

    fn key(&self) -> Self::Key {
        let link = &self.relationship;
        let (start, end) = (&link.start_node.node_id, &link.end_node.node_id);
        (start.clone(), link.relationship_type, end.clone())
    }
}

impl Record for repex::ExceptionType {
    type Key = (repex::LeiType, repex::ExceptionCategoryEnum);

    fn key(&self) -> Self::Key {
        (self.lei.clone(), self.exception_category)
    }
}

/// What a header says of its file.
pub struct Coverage<'a> {
    pub content: &'static str,
    pub date: &'a DateTime,
    pub start: Option<&'a DateTime>,
}

/// Writes the records of a file.
pub type Supply<'a, R> = &'a mut dyn FnMut(&mut RecordWriter<R>) -> Result<(), Error>;

/// The file that holds a kind of record. It cannot be named outside, which seals [`Record`].
pub trait Format: Bind {
    type Header: Bind + Clone;
    /// A document without records.
    type Frame;

    fn extensions(&self) -> &[AnyElement];
    fn open<'r>(input: impl BufRead + 'r) -> Result<Records<'r, Self>, Error>;
    fn coverage(header: &Self::Header) -> Coverage<'_>;
    fn frame(header: Self::Header) -> Self::Frame;
    /// Keeps what follows the last record, if `records` has come to that.
    fn read_tail(records: &mut Records<Self>, frame: &mut Self::Frame) -> Result<(), Error>;
    /// Writes a full file with the date of `delta` and this number of records.
    fn write_file(
        frame: Self::Frame,
        delta: &Self::Header,
        count: u64,
        output: impl Write,
        supply: Supply<Self>,
    ) -> Result<(), Error>;
}

macro_rules! format_of {
    (
        $record:ty, $root:ty, $header:ty;
        header: $($header_field:ident).+;
        $(tail: $($tail_field:ident).+: $tail:ty;)?
        frame: $frame:expr;
    ) => {
        impl Format for $record {
            type Header = $header;
            type Frame = $root;

            fn extensions(&self) -> &[AnyElement] {
                self.extension.as_ref().map_or(&[], |extension| &extension.any)
            }

            fn open<'r>(input: impl BufRead + 'r) -> Result<Records<'r, Self>, Error> {
                Ok(<$root>::records(input)?)
            }

            fn coverage(header: &$header) -> Coverage<'_> {
                Coverage {
                    content: header.file_content.as_str(),
                    date: &header.content_date,
                    start: header.delta_start.as_deref(),
                }
            }

            fn frame(header: $header) -> $root {
                $frame(header)
            }

            fn read_tail(_records: &mut Records<Self>, _frame: &mut $root) -> Result<(), Error> {
                $(if let Some(tail) = _records.header::<$tail>()? {
                    _frame.$($tail_field).+ = Some(tail.into());
                })?
                Ok(())
            }

            fn write_file(
                mut frame: $root,
                delta: &$header,
                count: u64,
                output: impl Write,
                supply: Supply<Self>,
            ) -> Result<(), Error> {
                let header = &mut frame.$($header_field).+;
                header.content_date = delta.content_date.clone();
                header.record_count = count.into();
                frame.write_records(output, supply)
            }
        }
    };
}

format_of! {
    lei::LeiRecordType, lei::LeiData, lei::LeiHeaderType;
    header: lei_header;
    tail: lei_records.extension: lei::ExtensionType;
    frame: |header| lei::LeiData::new(header, lei::LeiRecordsType::new());
}

format_of! {
    rr::RelationshipRecordType, rr::RelationshipData, rr::RrHeaderType;
    header: header;
    frame: |header| {
        let records = rr::RelationshipRecordsType::new();
        rr::RelationshipData::new(rr::RelationshipDataType::new(header, records))
    };
}

format_of! {
    repex::ExceptionType, repex::ReportingExceptionData, repex::ExceptionHeaderType;
    header: header;
    tail: reporting_exceptions.next_version: repex::ReportingExceptionsContainerNextVersionType;
    frame: |header| {
        let records = repex::ReportingExceptionsType::new();
        repex::ReportingExceptionData::new(repex::ReportingExceptionDataType::new(header, records))
    };
}
