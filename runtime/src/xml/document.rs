//! Looks at a document without tokenizing all of it.

use std::io::{self, Read};

use super::decoder::Decoder;
use super::{Tokenizer, XmlError, prolog, window};
use crate::{Code, Limits, Name, Position, Violation};

const START: Position = Position { line: 1, column: 1 };

/// Decodes a whole XML file by its byte-order mark or declaration. Line ends become LF.
///
/// An empty file, an HTML page and JSON are refused as such.
pub fn decode_document(bytes: &[u8]) -> Result<String, Box<Violation>> {
    let mut text = String::new();
    decode_into(bytes, &mut text).map(|()| text)
}

/// Like [`decode_document`], into an empty `text`, which keeps what stands before a fault.
pub fn decode_into(bytes: &[u8], text: &mut String) -> Result<(), Box<Violation>> {
    let mut decoder = Decoder::new(Box::new(bytes), None);
    text.reserve(bytes.len());
    let fault = loop {
        match decoder.fill(text) {
            Ok(true) => {}
            Err(XmlError::Fatal(fault)) => break Some(fault),
            // Reading a slice cannot fail.
            Ok(false) | Err(XmlError::Io(_)) => break None,
        }
    };
    let start = text.trim_ascii_start();
    let (mut violation, position) = match fault {
        _ if prolog::is_html(start) => (Violation::new(Code::Malformed, prolog::HTML), START),
        _ if start.starts_with('{') => (Violation::new(Code::Malformed, prolog::JSON), START),
        Some(fault) => (*fault, window::after(START, text)),
        None if start.is_empty() => (Violation::new(Code::Truncated, prolog::EMPTY), START),
        None => return Ok(()),
    };
    violation.position = Some(position);
    Err(Box::new(violation))
}

/// The root element's name, and a reader that yields the whole input again.
pub fn peek_root<'r>(
    input: Box<dyn Read + 'r>,
    limits: Limits,
) -> Result<(Name, Box<dyn Read + 'r>), XmlError> {
    let most = limits.value_size.max(1 << 20);
    let mut recorder = Recorder {
        input: input.take(most as u64),
        seen: Vec::new(),
    };
    let mut tokenizer = Tokenizer::new(Box::new(&mut recorder), limits);
    let root = tokenizer.advance().map(|_| tokenizer.tag().name());
    drop(tokenizer);
    match root {
        Ok(root) => {
            let again = io::Cursor::new(recorder.seen).chain(recorder.input.into_inner());
            Ok((root, Box::new(again)))
        }
        Err(XmlError::Fatal(fault))
            if fault.code == Code::Truncated && recorder.input.limit() == 0 =>
        {
            let message = window::too_long("part before the root element", most);
            Err(XmlError::at(START, Violation::new(Code::Limit, message)))
        }
        Err(error) => Err(error),
    }
}

struct Recorder<R> {
    input: R,
    seen: Vec<u8>,
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.seen.extend(buffer.iter().take(count));
        Ok(count)
    }
}
