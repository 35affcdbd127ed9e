//! What stands before and after the root element.

use super::chars::{find, is_blank};
use super::cursor::Cursor;
use super::dtd::Dtd;
use super::text::pass_aside_keeping;
use super::window::Window;
use super::{XmlError, declaration, encoding};
use crate::violation::quoted;
use crate::{Code, Position};

pub(super) const EMPTY: &str = "the document is empty";
pub(super) const HTML: &str =
    "this is an HTML page, not XML: perhaps a download gave an error page";
pub(super) const JSON: &str = "this is JSON, not XML";

/// What was learnt before the root.
#[derive(Default)]
pub(super) struct Prolog {
    pub doctype: Option<Position>,
    pub declares_encoding: bool,
    /// Whether it starts like HTML. That is no fault, but it explains one.
    pub is_html: bool,
    /// The markup of the processing instructions and the DOCTYPE, if it is wanted.
    pub kept: Option<Vec<String>>,
}

impl Prolog {
    /// Reads up to the `<` of the root element.
    pub fn read(
        &mut self,
        window: &mut Window<'_>,
        dtd: &mut Dtd,
        entity_expansion: usize,
    ) -> Result<(), XmlError> {
        window.starts_with("<?xml ")?;
        let mut is_standalone = false;
        if declaration::is_at(window.rest()) {
            (self.declares_encoding, is_standalone) =
                window.pass_markup("XML declaration", |text, _| {
                    let said = declaration::parse(text)?;
                    Ok((said.length, (said.encoding.is_some(), said.is_standalone)))
                })?;
            if window.at > encoding::HEAD / 4 {
                return Err(
                    window.error(Code::Limit, "the XML declaration is longer than 1024 bytes")
                );
            }
        }
        let mut is_empty = window.at == 0;
        loop {
            is_empty &= !pass_misc(window, self.kept.as_mut())?;
            while window.rest().len() < 32 && grow_quietly(window)? {}
            self.is_html |= is_html(window.rest());
            if !window.starts_with("<!")? || self.doctype.is_some() {
                break;
            }
            self.doctype = Some(window.position());
            *dtd = window.pass_markup("DOCTYPE", |text, _| {
                let (mut dtd, mut cursor) = (Dtd::new(entity_expansion), Cursor::new(text));
                dtd.read(&mut cursor, is_standalone)?;
                // What an unread entity declares could change any value.
                dtd.unread.take().map_or(Ok(()), Err)?;
                if let Some(kept) = &mut self.kept {
                    kept.push(text[..cursor.at].into());
                }
                Ok((cursor.at, dtd))
            })?;
            is_empty = false;
        }
        Err(match window.peek(0) {
            b'<' => return Ok(()),
            0 if is_empty => window.error(Code::Truncated, EMPTY),
            0 => window.error(
                Code::Truncated,
                "the document is truncated: it has no root element",
            ),
            b'{' | b'[' if is_empty => window.error(Code::Malformed, JSON),
            _ => {
                let found = excerpt(window);
                window.error(
                    Code::Malformed,
                    format!("this is not XML: found {found} before any element"),
                )
            }
        })
    }
}

/// Reads ahead to quote the text. A fault in it is reported later, when its place is reached.
fn grow_quietly(window: &mut Window<'_>) -> Result<bool, XmlError> {
    match window.grow() {
        Err(XmlError::Fatal(_)) => Ok(false),
        other => other,
    }
}

/// Reads from the end of the root element to the end of the input.
pub(super) fn read_epilog(window: &mut Window<'_>) -> Result<(), XmlError> {
    pass_misc(window, None)?;
    if window.rest().is_empty() {
        return Ok(());
    }
    while window.rest().len() < 32 && grow_quietly(window)? {}
    let message = format!(
        "content follows the root element: found {}",
        excerpt(window)
    );
    Err(window.error(Code::Malformed, message))
}

/// Passes white space, comments and processing instructions. Tells whether there was markup.
fn pass_misc(
    window: &mut Window<'_>,
    mut kept: Option<&mut Vec<String>>,
) -> Result<bool, XmlError> {
    let mut found = false;
    loop {
        window.pass(find(window.rest().as_bytes(), 0, |byte| !is_blank(byte)));
        if window.rest().is_empty() {
            if !window.grow()? {
                return Ok(found);
            }
        } else if pass_aside_keeping(window, kept.as_deref_mut())? {
            found = true;
        } else {
            return Ok(found);
        }
    }
}

fn excerpt(window: &Window<'_>) -> String {
    let rest = window.rest();
    let start = &rest[..(0..=rest.len().min(28))
        .rfind(|&at| rest.is_char_boundary(at))
        .unwrap_or(0)];
    quoted(start.lines().next().unwrap_or_default())
}

pub(super) fn is_html(text: &str) -> bool {
    ["<!doctype html", "<html"].iter().any(|opening| {
        text.split_at_checked(opening.len())
            .is_some_and(|(start, rest)| {
                start.eq_ignore_ascii_case(opening) && rest.starts_with(['>', ' ', '\n', '\t'])
            })
    })
}
