//! Tells a document's encoding from its first bytes.

use encoding_rs::{
    EUC_JP, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874, WINDOWS_1252,
    WINDOWS_1254, X_USER_DEFINED,
};

use super::declaration;
use crate::violation::quoted;
use crate::{Code, Violation};

/// How far into a document its declaration is looked for.
pub(super) const HEAD: usize = 4096;

/// How bytes stand for characters.
///
/// encoding_rs follows the web, which reads several labels as Microsoft's variant of the encoding.
/// In XML a label means what IANA registered.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Utf8,
    Ascii,
    Latin1,
    /// A part of ISO 8859, by its name: this Windows code page with controls from 0x80 to 0x9F.
    Iso(&'static str, &'static encoding_rs::Encoding),
    /// A Japanese encoding with the characters of JIS X 0208, where Microsoft has others.
    Jis(&'static encoding_rs::Encoding),
    Other(&'static encoding_rs::Encoding),
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Ascii => "US-ASCII",
            Self::Latin1 => "ISO-8859-1",
            Self::Iso(name, _) => name,
            Self::Jis(table) | Self::Other(table) => table.name(),
        }
    }

    pub fn is_utf16(self) -> bool {
        self == Self::Other(UTF_16LE) || self == Self::Other(UTF_16BE)
    }

    pub fn for_label(label: &str) -> Option<Self> {
        let label = label.to_ascii_lowercase();
        let label = match label.as_str() {
            "utf16" | "iso-10646-ucs-2" => "utf-16",
            "latin-5" => "latin5",
            "latin-1" => "latin1",
            "latin-9" | "latin9" => "l9",
            "cp932" => "ms932",
            other => other,
        };
        let table = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
        let is_microsoft = ["windows", "ms", "cp12", "x-cp12", "dos"]
            .iter()
            .any(|start| label.starts_with(start));
        Some(match table {
            _ if table == X_USER_DEFINED => return None,
            _ if table == UTF_8 => Self::Utf8,
            _ if is_microsoft => Self::Other(table),
            _ if label.contains("ascii") || label.starts_with("ansi") => Self::Ascii,
            _ if table == WINDOWS_1252 => Self::Latin1,
            _ if table == WINDOWS_1254 => Self::Iso("ISO-8859-9", table),
            _ if table == WINDOWS_874 => Self::Iso("ISO-8859-11", table),
            _ if [SHIFT_JIS, EUC_JP, ISO_2022_JP].contains(&table) => Self::Jis(table),
            _ => Self::Other(table),
        })
    }

    /// Corrects the `text` that the web's table has made of `bytes`.
    pub fn correct(self, bytes: &[u8], text: &mut String) {
        let iso = |(c, byte): (char, &u8)| match byte {
            0x80..0xa0 => char::from(*byte),
            _ => c,
        };
        let jis = |c| match c {
            '\u{ff5e}' => '\u{301c}',
            '\u{2225}' => '\u{2016}',
            '\u{ff0d}' => '\u{2212}',
            '\u{ffe0}' => '\u{a2}',
            '\u{ffe1}' => '\u{a3}',
            '\u{ffe2}' => '\u{ac}',
            _ => c,
        };
        match self {
            Self::Iso(..) => *text = text.chars().zip(bytes).map(iso).collect(),
            Self::Jis(_) => *text = text.chars().map(jis).collect(),
            _ => {}
        }
    }
}

/// Whether `head` is enough for [`detect`].
pub(super) fn is_enough(head: &[u8]) -> bool {
    head.len() >= HEAD || (head.len() > 8 && head[..head.len() - 1].contains(&b'>'))
}

/// The encoding, and the length of the byte-order mark.
pub(super) fn detect(head: &[u8]) -> Result<(Encoding, usize), Box<Violation>> {
    let refuse = |message: String| Err(Box::new(Violation::new(Code::Encoding, message)));
    if let Some(what) = foreign_format(head) {
        return refuse(what.to_owned());
    }
    let (evident, mark) = match head {
        [0xef, 0xbb, 0xbf, ..] => (Some(UTF_8), 3),
        [0xff, 0xfe, ..] => (Some(UTF_16LE), 2),
        [0xfe, 0xff, ..] => (Some(UTF_16BE), 2),
        [1..0x80, 0, ..] => (Some(UTF_16LE), 0),
        [0, 1..0x80, ..] => (Some(UTF_16BE), 0),
        _ => (None, 0),
    };
    let actual = evident.filter(|found| *found != UTF_8);
    let actual = actual.map_or(Encoding::Utf8, Encoding::Other);
    let head = &head[mark..head.len().min(HEAD)];
    let head = &head[..memchr::memchr(b'>', head).map_or(head.len(), |at| head.len().min(at + 2))];
    let (text, _) = evident.unwrap_or(UTF_8).decode_without_bom_handling(head);
    let text = text.replace('\r', " ");
    // The tokenizer reports a malformed declaration, with its place.
    let Some(label) = declaration::parse(&text)
        .ok()
        .and_then(|said| said.encoding)
    else {
        return Ok((actual, mark));
    };
    let shown = quoted(label);
    let names_byte_order = ["UTF-16LE", "UTF-16BE"]
        .iter()
        .any(|name| name.eq_ignore_ascii_case(label));
    match Encoding::for_label(label) {
        None => refuse(format!(
            "the encoding {shown} is not supported: save the file as UTF-8"
        )),
        Some(declared) if declared == actual => Ok((actual, mark)),
        Some(declared) if declared.is_utf16() && actual.is_utf16() && !names_byte_order => {
            Ok((actual, mark))
        }
        Some(declared) if declared.is_utf16() && !actual.is_utf16() => refuse(format!(
            "the document declares the encoding {shown}, but its bytes are not UTF-16: \
             correct the declaration"
        )),
        Some(declared) if evident.is_none() => Ok((declared, mark)),
        Some(Encoding::Ascii) if !actual.is_utf16() => Ok((Encoding::Ascii, mark)),
        Some(_) => refuse(format!(
            "the document declares the encoding {shown}, but its first bytes are those of {}: \
             correct the declaration",
            actual.name()
        )),
    }
}

fn foreign_format(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [b'P', b'K', 3 | 5, 4 | 6, ..] => "this is a zip archive, not XML",
        [0x1f, 0x8b, ..] => "this is gzip-compressed data, not XML",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "this is xz-compressed data, not XML",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "this is zstd-compressed data, not XML",
        [b'%', b'P', b'D', b'F', ..] => "this is a PDF file, not XML",
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [b'<', 0, 0, 0, ..]
        | [0, 0, 0, b'<', ..] => "the encoding UTF-32 is not supported: save the file as UTF-8",
        [0x4c, 0x6f, 0xa7, 0x94, ..] => "EBCDIC is not supported: save the file as UTF-8",
        _ => return None,
    })
}
