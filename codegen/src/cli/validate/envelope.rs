//! Validates each header and message of a file, whatever wraps them.

use std::io::Read;
use std::path::Path;

use venetian_runtime::internal::xml::{Tag, Tokenizer, XmlError};
use venetian_runtime::internal::{Part, Session, Standing, Unwrapper};

use super::picks::Picks;
use crate::read::iso20022::envelope::{HEADER, ROOTS, is_wrapper};
use crate::{Error, Limits};

/// Leaves the findings in the session's report.
pub(super) fn validate(
    name: &Path,
    input: &mut dyn Read,
    session: &mut Session,
    picks: &Picks,
    limits: Limits,
) -> Result<(), Error> {
    let mut tokens = Tokenizer::new(Box::new(input), limits);
    let mut unwrapper = Unwrapper::new(&mut tokens, picks.named_roots(), &session.options);
    let mut has_message = false;
    while !session.has_too_many_errors(tokens.position()) {
        let mut failure = None;
        let part = unwrapper.next(&mut tokens, &mut session.report, |tag| {
            standing(tag, picks).unwrap_or_else(|error| {
                failure = Some(error);
                Standing::Wrapping
            })
        });
        failure.map_or(Ok(()), Err)?;
        match part {
            Ok(Part::Document) => {
                let root = tokens.tag().name();
                has_message |= root.local() != HEADER;
                let schema = picks.schema_for(&root)?;
                let outcome = session.element(schema.plan(), tokens);
                unwrapper.announcement = session.announcement.take();
                match outcome.map_err(Error::io(name))? {
                    Some(rest) => tokens = rest,
                    None => break,
                }
            }
            Ok(Part::Wrapping(_)) => {}
            Ok(Part::End) => {
                if !has_message && session.report.is_valid() {
                    session.add(Unwrapper::lacks("message that a schema declares"));
                }
                break;
            }
            Err(XmlError::Fatal(violation)) => {
                session.add(*violation);
                break;
            }
            Err(XmlError::Io(error)) => return Err(Error::io(name)(error)),
        }
    }
    Ok(())
}

fn standing(tag: &Tag, picks: &Picks) -> Result<Standing, Error> {
    let name = tag.name();
    Ok(if !is_wrapper(&name) && picks.has_root(&name)? {
        Standing::Document
    } else if ROOTS.contains(&tag.local) {
        Standing::Namesake
    } else {
        Standing::Wrapping
    })
}
