//! Splits a document into tokens.
#![allow(unused, missing_docs)]

use std::io::{self, Read};
use std::sync::Arc;

use super::{Scope, Tag};
use crate::{Limits, Name, Position, Violation};

/// What the tokenizer stands on. Comments and processing instructions give no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A start tag. An empty-element tag gives `Start` and then `End`.
    Start,
    /// All the character data between two tags, joined; never empty.
    Text,
    /// An end tag. The element's bindings stay in scope until the next token.
    End,
    /// The end of a well-formed document.
    Eof,
}

/// Why there is no next token.
#[derive(Debug)]
pub enum XmlError {
    /// The input is at fault. The violation has a position but no path.
    Fatal(Box<Violation>),
    /// The reader failed.
    Io(io::Error),
}

/// A pull tokenizer that holds only a window of its input.
pub struct Tokenizer<'r> {
    input: Box<dyn Read + 'r>,
}

impl<'r> Tokenizer<'r> {
    pub fn new(input: Box<dyn Read + 'r>, limits: Limits) -> Self {
        todo!()
    }
    /// Moves to the next token.
    pub fn advance(&mut self) -> Result<Token, XmlError> {
        todo!()
    }
    /// Passes over a run of literal white space if a tag follows it, then moves to the next token.
    /// For element-only content, where such a run means nothing.
    pub fn advance_past_blanks(&mut self) -> Result<Token, XmlError> {
        todo!()
    }
    /// The tag of a `Start`.
    pub fn tag(&self) -> Tag<'_> {
        todo!()
    }
    /// The characters of a `Text`, and still after the `End` that directly follows it.
    /// Empty after any other `End`.
    pub fn text(&self) -> &str {
        todo!()
    }
    /// Where the token starts.
    pub fn position(&self) -> Position {
        todo!()
    }
    pub fn scope(&self) -> &Scope {
        todo!()
    }
    /// Renumbers the namespaces, those of the current tag included.
    pub fn set_known(&mut self, known: &Arc<[String]>) {
        todo!()
    }
    /// The name of the input's encoding, once there has been a token.
    pub fn encoding(&self) -> &'static str {
        todo!()
    }
    /// Where the DOCTYPE stood, if there was one.
    pub fn doctype(&self) -> Option<Position> {
        todo!()
    }
}

/// Decodes a whole XML file by its byte-order mark or declaration.
pub fn decode_document(bytes: &[u8]) -> Result<String, Box<Violation>> {
    Ok(String::from_utf8_lossy(bytes)
        .trim_start_matches('\u{feff}')
        .to_owned())
}
/// The root element's name, and a reader that yields the whole input again.
pub fn peek_root<'r>(
    input: Box<dyn Read + 'r>,
    limits: Limits,
) -> Result<(Name, Box<dyn Read + 'r>), XmlError> {
    todo!()
}
pub fn is_ncname(text: &str) -> bool {
    !text.is_empty() && !text.contains([':', ' '])
}
pub fn is_xml_char(c: char) -> bool {
    todo!()
}
