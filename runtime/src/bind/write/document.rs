//! Writing a whole document: its prolog, the namespaces of its root, and where the text goes.

use std::collections::BTreeSet;
use std::io;

use super::{Target, Writer};
use crate::bind::root::{Entry, Root};
use crate::bind::simple::unrepresentable;
use crate::bind::xsi::Xsi;
use crate::{Error, Options, PrologItem, Report};

/// A root, whatever its type.
pub trait Writable {
    fn root_entry(&self) -> Entry;

    fn prolog(&self) -> &[PrologItem];

    fn write_root(&self, writer: &mut Writer);
}

impl<T: Root> Writable for T {
    fn root_entry(&self) -> Entry {
        self.entry()
    }

    fn prolog(&self) -> &[PrologItem] {
        self.xsi().map_or(&[], Xsi::prolog)
    }

    fn write_root(&self, writer: &mut Writer) {
        writer.one(0, self);
    }
}

/// Where a document stands within an envelope.
#[derive(Clone, Copy)]
pub struct Enclosure<'e> {
    pub depth: usize,
    pub default_namespace: &'e str,
}

pub fn validate(value: &dyn Writable, options: &Options) -> Result<Report, Error> {
    let mut writer = Writer::new(value.root_entry(), Target::Nowhere, *options)?;
    writer.document(value);
    writer.into_result().map(|(_, report)| report)
}

pub fn to_xml(
    value: &dyn Writable,
    options: &Options,
    enclosure: Option<Enclosure>,
) -> Result<(String, Report), Error> {
    let mut writer = Writer::new(value.root_entry(), Target::Memory, *options)?;
    writer.on_root = prefixed_namespaces(value, options)?;
    match enclosure {
        None => writer.document(value),
        Some(enclosure) => writer.enclosed(value, enclosure),
    }
    writer.into_result()
}

/// Passes on a document that has been gathered whole, so that an invalid one writes nothing.
pub fn send((xml, report): (String, Report), output: &mut dyn io::Write) -> Result<Report, Error> {
    output.write_all(xml.as_bytes())?;
    output.flush()?;
    Ok(report)
}

/// The namespaces that need a prefix somewhere in a document. When the caller chooses prefixes, a
/// trial run finds them, so that the root can declare these and no others.
pub fn prefixed_namespaces(
    value: &dyn Writable,
    options: &Options,
) -> Result<BTreeSet<String>, Error> {
    let entry = value.root_entry();
    if !options.layout.is_chosen() || entry.schema.prefixes.len() <= 1 {
        return Ok(BTreeSet::new());
    }
    let mut trial = Writer::new(entry, Target::Nowhere, options.rules(false))?;
    value.write_root(&mut trial);
    Ok(trial.prefixed)
}

impl Writer<'_> {
    pub(in crate::bind) fn document(&mut self, value: &dyn Writable) {
        self.markup.declaration();
        let mut has_doctype = false;
        for item in value.prolog() {
            let is_doctype = matches!(item, PrologItem::Doctype { .. });
            if !item.survives() || (is_doctype && has_doctype) {
                let expected = "a well-formed processing instruction, or one DOCTYPE";
                self.refuse(&unrepresentable(&item.to_string(), expected), "");
            }
            has_doctype |= is_doctype;
            self.markup.aside(&item.to_string());
        }
        if has_doctype {
            self.validator.note_written_doctype();
        }
        value.write_root(self);
        self.markup.end_document();
    }

    /// Writes a document as a child of another element, and so without a prolog.
    fn enclosed(&mut self, value: &dyn Writable, enclosure: Enclosure) {
        self.output.scope.bind("", enclosure.default_namespace);
        self.markup.enclose(enclosure.depth);
        value.write_root(self);
    }
}
