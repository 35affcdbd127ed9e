//! Writing several documents in one wrapper.

use std::fmt;
use std::io::Write;

use super::document::{Enclosure, Writable, send, to_xml};
use super::markup::Markup;
use super::prefixes::check_chosen;
use crate::bind::output::Output;
use crate::bind::simple::check_characters;
use crate::xml::{NamespaceId, Prefixes, Tag, is_ncname};
use crate::{Document, Error, Name, Options, Position, Report, Violation};

/// Documents in a wrapper element, such as a message after its header.
///
/// The wrapper has no schema. Each document is validated against its own, and `read_envelope`
/// reads them back.
#[derive(Clone)]
#[must_use]
pub struct Envelope<'d> {
    /// From the innermost out.
    wrappers: Vec<Name>,
    documents: Vec<&'d dyn Writable>,
}

impl<'d> Envelope<'d> {
    /// An empty wrapper with this name.
    pub fn new(name: Name) -> Self {
        Self {
            wrappers: vec![name],
            documents: Vec::new(),
        }
    }

    /// Puts the wrapper inside a further element.
    pub fn within(mut self, name: Name) -> Self {
        self.wrappers.push(name);
        self
    }

    /// Adds a document after the earlier ones. Its prolog is left out.
    pub fn with(mut self, document: &'d impl Document) -> Self {
        self.documents.push(document.as_writable());
        self
    }

    /// The envelope as text, if all its documents are valid.
    pub fn to_xml(&self) -> Result<String, Error> {
        self.to_xml_with(&Options::new()).map(|(xml, _)| xml)
    }

    /// Like [`to_xml`](Self::to_xml), with options. Also gives the findings.
    pub fn to_xml_with(&self, options: &Options) -> Result<(String, Report), Error> {
        check_chosen(&options.layout)?;
        let (mut markup, mut names) = (Markup::new(options.layout), Output::default());
        markup.declaration();
        for name in self.wrappers.iter().rev() {
            open(name, options, &mut markup, &mut names)?;
        }
        let enclosure = Enclosure {
            depth: self.wrappers.len(),
            default_namespace: names.scope.namespace_of("").unwrap_or_default(),
        };
        let mut findings = Report::default();
        for document in &self.documents {
            let (xml, report) = to_xml(*document, options, Some(enclosure))?;
            markup.embed(&xml);
            findings.absorb(report, options.limits.errors);
        }
        self.wrappers.iter().for_each(|_| markup.end_tag(true));
        markup.end_document();
        Ok((markup.text, findings))
    }

    /// Writes the envelope in UTF-8. If a document is invalid, nothing is written.
    pub fn write(&self, output: impl Write) -> Result<(), Error> {
        self.write_with(output, &Options::new()).map(drop)
    }

    /// Like [`write`](Self::write), with options. Gives the findings.
    pub fn write_with(&self, mut output: impl Write, options: &Options) -> Result<Report, Error> {
        send(self.to_xml_with(options)?, &mut output)
    }
}

/// Writes the start tag of a wrapper.
fn open(
    name: &Name,
    options: &Options,
    markup: &mut Markup,
    names: &mut Output,
) -> Result<(), Error> {
    let prefix = options
        .layout
        .prefix_of(name.namespace())
        .unwrap_or_default();
    names.start_tag();
    names.declare(prefix, name.namespace());
    if !is_ncname(name.local()) {
        names.refuse(name.local(), "the local name of an element");
    }
    if let Some(error) = names
        .error
        .take()
        .or(check_characters(name.namespace()).err())
    {
        let violation =
            Violation::mismatch(error.code, "invalid wrapper", error.found, error.expected);
        return Err(Error::Invalid(violation.into()));
    }
    let tag = Tag {
        prefix,
        local: name.local(),
        namespace: NamespaceId::UNKNOWN,
        spans: &[],
        text: "",
        scope: &names.scope,
        position: Position { line: 1, column: 1 },
    };
    markup.start_tag(&tag, names.mark, true);
    Ok(())
}

impl fmt::Debug for Envelope<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Envelope")
            .field("wrappers", &self.wrappers)
            .finish_non_exhaustive()
    }
}
