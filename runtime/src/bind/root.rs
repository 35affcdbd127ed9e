//! Reading whole documents.

use std::io::Read;

use super::prolog::PrologItem;
use super::read::Reader;
use super::table::{Particle, Schema, UNDECLARED};
use super::term::Bind;
use super::xsi::Xsi;
use crate::engine::undeclared_root;
use crate::step::pick_root;
use crate::xml::{NamespaceId, Tag, Token, Tokenizer, XmlError};
use crate::{Error, Name, Options, Report};

/// A global element, and the schema that validates a document which starts with it.
#[derive(Clone, Copy)]
pub struct Entry {
    pub schema: &'static Schema,
    pub element: &'static Particle,
}

impl Entry {
    pub(super) fn name(self) -> (&'static str, &'static str) {
        (
            self.element.namespace.unwrap_or(self.schema.namespace),
            self.element.declared().0,
        )
    }
}

/// A Rust type that stands for a whole document.
pub trait Root: Bind {
    /// Adds the roots that it can be read from.
    fn entries(entries: &mut Vec<Entry>);

    /// The root that this value is written as.
    fn entry(&self) -> Entry;

    /// Where it keeps its prolog, unless it is an undeclared root.
    fn xsi(&self) -> Option<&Xsi>;

    fn xsi_mut(&mut self) -> Option<&mut Xsi>;
}

pub(super) fn entries_of<T: Root>() -> Vec<Entry> {
    let mut entries = Vec::new();
    T::entries(&mut entries);
    entries
}

pub(super) fn find_entry(entries: &[Entry], tag: &Tag, options: &Options) -> Result<Entry, Error> {
    if options.convert {
        let names: Vec<_> = entries.iter().map(|entry| entry.name()).collect();
        let picked = pick_root(&names, tag, options).map_err(|it| Error::Invalid((*it).into()))?;
        if let Some(number) = picked {
            return Ok(entries[number]);
        }
    }
    let found = entries
        .iter()
        .find(|entry| entry.name() == (tag.uri(), tag.local));
    let is_undeclared = |entry: &&Entry| std::ptr::eq(entry.element, &UNDECLARED);
    let is_typed = tag
        .attributes()
        .any(|a| a.namespace == NamespaceId::XSI && a.local == "type");
    let found = found.or(entries.iter().find(is_undeclared).filter(|_| is_typed));
    found.copied().ok_or_else(|| {
        let names = entries
            .iter()
            .filter(|entry| !is_undeclared(entry))
            .map(|entry| Name::new(entry.name().0, entry.name().1));
        let mut violation = undeclared_root(&names.collect::<Vec<_>>(), tag);
        violation.position = Some(tag.position);
        violation.path = format!("/{}", tag.local);
        Error::Invalid(violation.into())
    })
}

pub(super) fn advance(tokens: &mut Tokenizer) -> Result<Token, Error> {
    tokens.advance().map_err(fatal)
}

pub(super) fn fatal(error: XmlError) -> Error {
    match error {
        XmlError::Fatal(violation) => Error::Invalid((*violation).into()),
        XmlError::Io(error) => Error::Io(error),
    }
}

/// A reader that stands on the root of a document of `T`.
pub(super) fn open<'r, T: Root>(
    mut tokens: Tokenizer<'r>,
    options: &Options,
) -> Result<Reader<'r>, Error> {
    advance(&mut tokens)?;
    let entry = find_entry(&entries_of::<T>(), &tokens.tag(), options)?;
    Reader::new(entry, tokens, *options)
}

/// The value of the element that a reader stands on, or why there is none.
pub(super) fn take<T: Bind>(reader: &mut Reader) -> Result<(T, Report), Error> {
    let value = reader.read_element();
    let report = reader.take_report()?;
    match value {
        Some(value) => Ok((value, report)),
        None => Err(Error::Invalid(report)),
    }
}

fn read_tokens<T: Root>(mut tokens: Tokenizer, options: &Options) -> Result<(T, Report), Error> {
    tokens.keep_prolog();
    let mut reader = open::<T>(tokens, options)?;
    let (mut value, report) = take::<T>(&mut reader)?;
    advance(&mut reader.run.tokens)?;
    let prolog = reader.run.tokens.prolog_markup();
    if let Some(xsi) = value.xsi_mut().filter(|_| !prolog.is_empty()) {
        xsi.set_prolog(prolog.iter().filter_map(|markup| PrologItem::parse(markup)));
    }
    Ok((value, report))
}

pub fn read<T: Root>(input: &mut dyn Read, options: &Options) -> Result<(T, Report), Error> {
    read_tokens(Tokenizer::new(Box::new(input), options.limits), options)
}

pub fn from_xml<T: Root>(xml: &str) -> Result<T, Error> {
    let options = Options::new();
    read_tokens(Tokenizer::from_text(xml, options.limits), &options).map(|(value, _)| value)
}
