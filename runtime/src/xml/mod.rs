//! XML syntax: bytes in, well-formed and namespace-resolved tokens out.
//!
//! `decoder` turns bytes into legal characters, `window` holds a stretch of them, and
//! `tokenizer` scans it in place with the help of `start_tag`, `text` and `prolog`.

mod cause;
mod chars;
mod cursor;
mod declaration;
mod decoder;
#[cfg(test)]
mod doctype_tests;
mod document;
mod dtd;
mod encoding;
#[cfg(test)]
mod encoding_tests;
mod entity;
mod escape;
mod inline;
mod open;
mod prolog;
mod scope;
mod sequence;
mod start_tag;
mod tag;
#[cfg(test)]
mod tests;
mod text;
mod tokenizer;
mod window;

pub(crate) use chars::{NAME_MORE, NAME_START, is_name, is_nmtoken, is_public_id_char, same};
pub use chars::{is_ncname, is_xml_char};
pub use document::{decode_document, decode_into, peek_root};
pub(crate) use escape::is_plain_text;
pub use escape::{push_attribute, push_name, push_text};
pub use inline::{InlineError, InlineFault, inline_doctype};
pub use scope::{NamespaceId, Prefixes, Scope};
pub use tag::{Attribute, AttributeSpan, Tag};
pub(crate) use text::Wording;
pub(crate) use tokenizer::{ElementName, Initials, Met, Sighted};
pub use tokenizer::{Token, Tokenizer, XmlError};
