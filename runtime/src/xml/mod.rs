//! XML syntax: bytes in, well-formed and namespace-resolved tokens out.

mod scope;
mod tag;
mod tokenizer;

pub use scope::{NamespaceId, Prefixes, Scope};
pub use tag::{Attribute, AttributeSpan, Tag};
pub use tokenizer::{
    Token, Tokenizer, XmlError, decode_document, is_ncname, is_xml_char, peek_root,
};
