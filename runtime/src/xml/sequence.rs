//! What stands between two roots, in a file that holds one document after another.

use super::chars::{find, is_blank};
use super::encoding::Encoding;
use super::text::pass_aside;
use super::window::Window;
use super::{XmlError, declaration};
use crate::Code;
use crate::violation::quoted;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Reads from the end of a root up to the next, and tells whether there is one. Files that were
/// joined each bring their byte-order mark and their declaration.
pub(super) fn find_next_root(window: &mut Window<'_>) -> Result<bool, XmlError> {
    let mut is_announced = false;
    loop {
        window.pass(find(window.rest().as_bytes(), 0, |byte| !is_blank(byte)));
        if window.rest().is_empty() {
            if !window.grow()? {
                break;
            }
            continue;
        }
        window.starts_with("<?xml ")?;
        if window.rest().starts_with(BYTE_ORDER_MARK) {
            window.pass(BYTE_ORDER_MARK.len());
        } else if !is_announced && declaration::is_at(window.rest()) {
            pass_declaration(window)?;
            is_announced = true;
        } else if !pass_aside(window)? {
            break;
        }
    }
    if is_announced && window.rest().is_empty() {
        let message = "the file is truncated: its last document has no root element";
        return Err(window.error(Code::Truncated, message));
    }
    Ok(window.peek(0) == b'<' && !matches!(window.peek(1), b'!' | b'?' | b'/'))
}

/// The whole file is decoded as its start says, so another encoding would change values.
fn pass_declaration(window: &mut Window<'_>) -> Result<(), XmlError> {
    let (start, actual) = (window.position(), window.decoder.encoding());
    let label = window.pass_markup("XML declaration", |text, _| {
        let said = declaration::parse(text)?;
        Ok((said.length, said.encoding.map(str::to_owned)))
    })?;
    let fits = match label.as_deref().map(Encoding::for_label) {
        Some(Some(declared)) => declared == actual || (declared.is_utf16() && actual.is_utf16()),
        Some(None) => false,
        None => actual == Encoding::Utf8 || actual.is_utf16(),
    };
    if fits {
        return Ok(());
    }
    let message = format!(
        "this document is in {}, but the file starts in {}: save all of it as UTF-8",
        quoted(label.as_deref().unwrap_or("UTF-8")),
        actual.name()
    );
    let violation = crate::Violation::new(Code::Encoding, message);
    Err(XmlError::at(start, violation))
}
