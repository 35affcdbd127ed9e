//! Turns the bytes of a file into text.

use std::path::Path;
use std::sync::Arc;

use venetian_runtime::internal::xml::decode_document;

use super::doctype::without_parameter_references;
use super::files::has_extension;
use crate::Diagnostic;
use crate::source::Source;

pub(super) fn decode(path: &Path, bytes: &[u8]) -> Result<Arc<Source>, Diagnostic> {
    let text = if bytes.is_empty() {
        Ok(String::new())
    } else if has_extension(path, "toml") {
        decode_toml(bytes).ok_or_else(|| "the file is neither UTF-8 nor UTF-16".to_owned())
    } else {
        decode_document(bytes).map_err(|violation| violation.message)
    };
    match text {
        Ok(text) => Ok(source(path, text)),
        Err(message) => {
            let at = std::str::from_utf8(bytes)
                .err()
                .map_or(0, |error| error.valid_up_to());
            let shown = Source::new(path, String::from_utf8_lossy(bytes));
            Err(Diagnostic::error(message).at(shown.span(at..at)))
        }
    }
}

/// The source of a text that is already decoded.
pub(super) fn source(path: &Path, mut text: String) -> Arc<Source> {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    Source::new(path, without_parameter_references(text))
}

fn decode_toml(bytes: &[u8]) -> Option<String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok().filter(|_| rest.is_empty())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8(rest.to_vec()).ok(),
    }
}
