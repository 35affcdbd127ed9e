//! Turns bytes into legal XML characters with normalized line ends, a chunk at a time.

use std::io::{self, Read};

use encoding_rs::DecoderResult;

use super::XmlError;
use super::encoding::{self, Encoding};
use crate::{Code, Violation};

/// Reads start small, for small documents, and grow to this.
const LARGEST_READ: usize = 64 << 10;

pub(super) struct Decoder<'r> {
    input: Box<dyn Read + 'r>,
    bytes: Vec<u8>,
    /// How many of `bytes` are read but not decoded.
    pending: usize,
    /// How many bytes the input has given in all.
    pub total: usize,
    ended: bool,
    encoding: Option<Encoding>,
    legacy: Option<encoding_rs::Decoder>,
    transcoded: String,
    after_return: bool,
    /// What stands after the text given so far. It waits, so that it is reported in its place.
    fault: Option<Box<Violation>>,
}

impl<'r> Decoder<'r> {
    /// Without an `encoding`, the input's first bytes tell it.
    pub fn new(input: Box<dyn Read + 'r>, encoding: Option<Encoding>) -> Self {
        Self {
            input,
            bytes: vec![0; 2 * encoding::HEAD],
            pending: 0,
            total: 0,
            ended: false,
            encoding,
            legacy: None,
            transcoded: String::new(),
            after_return: false,
            fault: None,
        }
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or(Encoding::Utf8)
    }

    /// Appends at least one character, or gives `false` at the end of the input.
    /// A violation has no position: it stands at the end of the text.
    pub fn fill(&mut self, text: &mut String) -> Result<bool, XmlError> {
        let before = text.len();
        while text.len() == before {
            if let Some(fault) = &self.fault {
                return Err(XmlError::Fatal(fault.clone()));
            }
            if self.ended {
                return Ok(false);
            }
            self.read().map_err(XmlError::Io)?;
            if self.encoding.is_some() || self.detect() {
                self.fault = self.decode(text).err();
            }
        }
        Ok(true)
    }

    fn read(&mut self) -> io::Result<()> {
        let count = loop {
            match self.input.read(&mut self.bytes[self.pending..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                other => break other?,
            }
        };
        self.ended = count == 0;
        self.total = self.total.saturating_add(count);
        self.pending = self.bytes.len().min(self.pending.saturating_add(count));
        if self.pending == self.bytes.len() && self.pending < LARGEST_READ {
            self.bytes.resize(2 * self.pending, 0);
        }
        Ok(())
    }

    fn detect(&mut self) -> bool {
        let head = &self.bytes[..self.pending];
        if self.ended || encoding::is_enough(head) {
            match encoding::detect(head) {
                Ok((encoding, mark)) => {
                    self.encoding = Some(encoding);
                    self.discard(mark);
                }
                Err(fault) => self.fault = Some(fault),
            }
        }
        self.encoding.is_some()
    }

    fn discard(&mut self, count: usize) {
        self.bytes.copy_within(count..self.pending, 0);
        self.pending -= count;
    }

    fn decode(&mut self, text: &mut String) -> Result<(), Box<Violation>> {
        let encoding = self.encoding();
        let mut bytes = &self.bytes[..self.pending];
        let (decoded, bad) = match encoding {
            Encoding::Utf8 => {
                if !self.ended {
                    bytes = whole_characters(bytes);
                }
                match utf8_prefix(bytes) {
                    // More input follows, so an unfinished character here is a bad one.
                    (text, Some(Bad::CutOff)) if !self.ended => {
                        (text, bytes.get(text.len()).map(|&byte| Bad::Byte(byte)))
                    }
                    decoded => decoded,
                }
            }
            Encoding::Ascii => {
                let valid = encoding_rs::Encoding::ascii_valid_up_to(bytes);
                (
                    utf8_prefix(&bytes[..valid]).0,
                    bytes.get(valid).map(|&byte| Bad::Byte(byte)),
                )
            }
            Encoding::Latin1 => {
                self.transcoded = encoding_rs::mem::decode_latin1(bytes).into_owned();
                (self.transcoded.as_str(), None)
            }
            Encoding::Iso(_, table) | Encoding::Jis(table) | Encoding::Other(table) => {
                let legacy = self
                    .legacy
                    .get_or_insert_with(|| table.new_decoder_without_bom_handling());
                let bad = transcode(legacy, bytes, &mut self.transcoded, self.ended);
                encoding.correct(bytes, &mut self.transcoded);
                (self.transcoded.as_str(), bad)
            }
        };
        let illegal = first_illegal(decoded);
        let legal = &decoded[..illegal.map_or(decoded.len(), |(at, _)| at)];
        push_lines(text, legal, &mut self.after_return);
        self.discard(bytes.len());
        let fault = match (illegal, bad) {
            (Some((_, c)), _) => {
                let message = format!("XML does not allow the character U+{:04X}", u32::from(c));
                Violation::new(Code::Malformed, message)
            }
            (None, Some(bad)) => bad.violation(encoding),
            (None, None) => return Ok(()),
        };
        Err(Box::new(fault))
    }
}

/// Bytes that are not a character.
enum Bad {
    Byte(u8),
    Sequence,
    CutOff,
}

impl Bad {
    fn violation(self, encoding: Encoding) -> Violation {
        let subject = match self {
            Self::Byte(byte) => format!("the byte 0x{byte:02X} is"),
            Self::Sequence => "the bytes here are".to_owned(),
            Self::CutOff => {
                let message = "the document is truncated: it ends inside a character";
                return Violation::new(Code::Truncated, message);
            }
        };
        let message = format!(
            "{subject} not valid {0}: save the file as {0}, or name its true encoding \
             in the XML declaration",
            encoding.name()
        );
        Violation::new(Code::Encoding, message)
    }
}

/// Leaves off a last UTF-8 character that the next read may complete.
fn whole_characters(bytes: &[u8]) -> &[u8] {
    let cut = match bytes {
        [.., 0xc0..=0xff] => 1,
        [.., 0xe0..=0xff, 0x80..0xc0] => 2,
        [.., 0xf0..=0xff, 0x80..0xc0, 0x80..0xc0] => 3,
        _ => 0,
    };
    &bytes[..bytes.len() - cut]
}

fn utf8_prefix(bytes: &[u8]) -> (&str, Option<Bad>) {
    match simdutf8::compat::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => {
            let (valid, rest) = bytes.split_at(error.valid_up_to());
            let byte = error.error_len().and(rest.first());
            let bad = byte.map_or(Bad::CutOff, |&byte| Bad::Byte(byte));
            (str::from_utf8(valid).unwrap_or_default(), Some(bad))
        }
    }
}

fn transcode(
    decoder: &mut encoding_rs::Decoder,
    mut bytes: &[u8],
    text: &mut String,
    last: bool,
) -> Option<Bad> {
    text.clear();
    loop {
        text.reserve(3 * bytes.len() + 16);
        match decoder.decode_to_string_without_replacement(bytes, text, last) {
            (DecoderResult::InputEmpty, _) => return None,
            (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
            (DecoderResult::Malformed(..), _) if bytes.is_empty() => return Some(Bad::CutOff),
            (DecoderResult::Malformed(..), _) => return Some(Bad::Sequence),
        }
    }
}

fn first_illegal(text: &str) -> Option<(usize, char)> {
    // A pass without branches clears nearly every chunk of control characters.
    let has_control = text.bytes().fold(false, |found, byte| {
        let blank = (byte == b'\t') | (byte == b'\n') | (byte == b'\r');
        found | ((byte < 0x20) & !blank)
    });
    // U+FFFE and U+FFFF start with 0xEF, as do the full-width letters of East Asian text.
    let is_noncharacter = |at: usize| text[at..].starts_with(['\u{fffe}', '\u{ffff}']);
    if !has_control && !memchr::memchr_iter(0xef, text.as_bytes()).any(is_noncharacter) {
        return None;
    }
    text.char_indices().find(|(_, c)| !super::is_xml_char(*c))
}

/// Appends `chunk` with every CRLF and lone CR as one LF.
fn push_lines(text: &mut String, chunk: &str, after_return: &mut bool) {
    if chunk.is_empty() {
        return;
    }
    let bytes = chunk.as_bytes();
    // Where the lines are nearly empty, a search for each end costs more than it saves.
    if memchr::memchr_iter(b'\r', bytes).count() > bytes.len() / 4 {
        return push_short_lines(text, chunk, after_return);
    }
    let mut from = usize::from(*after_return && chunk.starts_with('\n'));
    for at in memchr::memchr_iter(b'\r', bytes) {
        text.push_str(&chunk[from..at]);
        if bytes.get(at + 1) != Some(&b'\n') {
            text.push('\n');
        }
        from = at + 1;
    }
    text.push_str(&chunk[from..]);
    *after_return = chunk.ends_with('\r');
}

fn push_short_lines(text: &mut String, chunk: &str, after_return: &mut bool) {
    for c in chunk.chars() {
        let follows_return = std::mem::replace(after_return, c == '\r');
        match c {
            '\r' => text.push('\n'),
            '\n' if follows_return => {}
            _ => text.push(c),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::push_lines;

    #[test]
    fn line_ends_are_folded_wherever_a_chunk_ends() {
        for line in ["", "é", "a line that is long enough for a search"] {
            let input = format!("{line}\r\n{line}\r\r\n\n{line}\r{line}.");
            let expected = input.replace("\r\n", "\n").replace('\r', "\n");
            for (at, _) in input.char_indices() {
                let (mut text, mut after_return) = (String::new(), false);
                push_lines(&mut text, &input[..at], &mut after_return);
                push_lines(&mut text, &input[at..], &mut after_return);
                assert_eq!(text, expected, "{input:?} at {at}");
            }
        }
    }
}
