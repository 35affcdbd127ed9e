//! Writing repeated elements one at a time.

use std::fmt;
use std::io::Write;
use std::marker::PhantomData;

use super::term::Bind;
use super::write::{Target, Writable, Writer};
use crate::{Code, Error, Options, Report, Violation};

/// Writes the records of a document one at a time, in constant memory.
pub struct RecordWriter<'a, 'w, T> {
    writer: &'a mut Writer<'w>,
    slot: u32,
    record: PhantomData<fn(&T)>,
}

impl<T: Bind> RecordWriter<'_, '_, T> {
    /// Validates and writes one record. After an error nothing more is written, so the
    /// output is never a complete document.
    pub fn write(&mut self, record: &T) -> Result<(), Error> {
        self.writer.one(self.slot, record);
        self.writer.status()
    }
}

impl<T> fmt::Debug for RecordWriter<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordWriter").finish_non_exhaustive()
    }
}

/// Writes `frame`, and what `supply` adds to its first list of `T`.
pub fn write_records<T: Bind, E: From<Error>>(
    frame: &dyn Writable,
    output: &mut dyn Write,
    options: &Options,
    supply: impl FnOnce(&mut RecordWriter<T>) -> Result<(), E>,
) -> Result<Report, E> {
    let (mut supply, mut supplied) = (Some(supply), Ok(()));
    let mut at_list = |writer: &mut Writer, slot| {
        if let Some(supply) = supply.take() {
            supplied = supply(&mut RecordWriter {
                writer,
                slot,
                record: PhantomData,
            });
        }
        if supplied.is_err() {
            writer.abandon(Violation::new(
                Code::Truncated,
                "the supply of records failed",
            ));
        }
    };
    // Without a list to put the records in, the frame alone must not pass for the document.
    let mut probe = |_: &mut Writer, _| {};
    let mut trial = Writer::new(frame.root_entry(), Target::Nowhere, *options)?;
    trial.supplier = Some((std::any::TypeId::of::<T>(), &mut probe));
    frame.write_root(&mut trial);
    if trial.supplier.is_some() {
        let message = format!(
            "the document has no list of {} to write records into",
            std::any::type_name::<T>()
        );
        return Err(Error::Invalid(Violation::new(Code::Unrepresentable, message).into()).into());
    }
    let mut writer = Writer::new(frame.root_entry(), Target::Stream(output), *options)?;
    // Which namespaces the records use is not known yet, so the root declares all that are chosen.
    let chosen = options
        .layout
        .chosen
        .iter()
        .filter(|(_, prefix)| !prefix.is_empty());
    writer.on_root = trial.prefixed;
    writer.on_root.extend(chosen.map(|(uri, _)| uri.clone()));
    writer.supplier = Some((std::any::TypeId::of::<T>(), &mut at_list));
    writer.document(frame);
    let written = writer.into_result();
    supplied?;
    Ok(written?.1)
}
