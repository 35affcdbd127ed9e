//! Reading the documents of a wrapper.

use std::io::Read;

use super::read::Reader;
use super::root::{Root, entries_of, fatal, find_entry, take};
use super::table::UNDECLARED;
use crate::engine::{Part, Standing, Unwrapper};
use crate::step::pick_root;
use crate::xml::{Tag, Tokenizer};
use crate::{Error, Name, Options, Report};

/// Reads every document of `T` that stands anywhere in an XML wrapper of no particular schema,
/// or one after the other with none.
///
/// `reserved` are the local names that roots have in versions which are not generated. Such an
/// element must be an error, not wrapping.
pub fn read_envelope<T: Root>(
    input: &mut dyn Read,
    reserved: &[&str],
    options: &Options,
) -> Result<(Vec<T>, Report), Error> {
    let mut entries = entries_of::<T>();
    entries.retain(|entry| !std::ptr::eq(entry.element, &UNDECLARED));
    let roots = entries.iter().map(|entry| entry.name());
    let roots: Vec<_> = roots.map(|(uri, local)| Name::new(uri, local)).collect();
    let mut tokens = Tokenizer::new(Box::new(input), options.limits);
    let mut unwrapper = Unwrapper::new(&mut tokens, roots.clone(), options);
    let (mut values, mut findings) = (Vec::new(), Report::default());
    loop {
        let part = unwrapper.next(&mut tokens, &mut findings, |tag| {
            match standing(tag, &roots, reserved) {
                Standing::Namesake if is_other_version(tag, &roots, options) => Standing::Document,
                standing => standing,
            }
        });
        if !findings.is_valid() {
            return Err(Error::Invalid(findings));
        }
        match part.map_err(fatal)? {
            Part::Document => {
                let entry = find_entry(&entries, &tokens.tag(), options)?;
                let mut reader = Reader::new(entry, tokens, *options)?;
                let (value, report) = take(&mut reader)?;
                values.push(value);
                findings.absorb(report, options.limits.errors);
                let memory = reader.run.validator.memory();
                unwrapper.announcement = memory.and_then(|it| it.announcement.take());
                tokens = reader.run.tokens;
            }
            Part::Wrapping(_) => {}
            Part::End if values.is_empty() => {
                return Err(Error::Invalid(Unwrapper::lacks("known document").into()));
            }
            Part::End => return Ok((values, findings)),
        }
    }
}

fn standing(tag: &Tag, roots: &[Name], reserved: &[&str]) -> Standing {
    let namesakes = || roots.iter().filter(|root| root.local() == tag.local);
    if namesakes().any(|root| root.namespace() == tag.uri()) {
        Standing::Document
    } else if namesakes().next().is_some() || reserved.contains(&tag.local) {
        Standing::Namesake
    } else {
        Standing::Wrapping
    }
}

fn is_other_version(tag: &Tag, roots: &[Name], options: &Options) -> bool {
    let names: Vec<_> = roots
        .iter()
        .map(|it| (it.namespace(), it.local()))
        .collect();
    options.convert && pick_root(&names, tag, options).is_ok_and(|it| it.is_some())
}
