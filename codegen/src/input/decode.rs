//! Turns the bytes of a file into text.

use std::path::Path;
use std::sync::Arc;

use venetian_runtime::internal::xml::decode_into;

use super::files::has_extension;
use super::{SchemaLimits, xml};
use crate::input::source::Source;
use crate::{Diagnostic, Position};

pub(crate) fn decode(
    path: &Path,
    bytes: &[u8],
    limits: &SchemaLimits,
) -> Result<Arc<Source>, Diagnostic> {
    let refuse = |message: String, shown: String, at: usize| {
        Diagnostic::error(message).at(Source::new(path, shown).span(at..at))
    };
    if has_extension(path, "toml") || bytes.is_empty() {
        let text = decode_plain(bytes).ok_or_else(|| {
            let before = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            let message = "the file is neither UTF-8 nor UTF-16".into();
            refuse(message, before.into(), before.len())
        })?;
        return source(path, text, limits);
    }
    let mut text = String::new();
    match decode_into(bytes, &mut text) {
        Ok(()) => source(path, text, limits),
        Err(violation) => {
            // Decoding stops at a fault, unless the fault is the kind of the whole file.
            let is_whole = violation.position == Some(Position { line: 1, column: 1 });
            let at = if is_whole { 0 } else { text.len() };
            Err(refuse(violation.message, text, at))
        }
    }
}

/// The source of a text that is already decoded.
pub(crate) fn source(
    path: &Path,
    mut text: String,
    limits: &SchemaLimits,
) -> Result<Arc<Source>, Diagnostic> {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if has_extension(path, "toml") {
        return Ok(Source::new(path, text));
    }
    xml::prepare(path, text, limits)
}

/// Decodes TOML or JSON, which declare no encoding.
pub(super) fn decode_plain(bytes: &[u8]) -> Option<String> {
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
