//! Writing names and text as XML that reads back the same.

/// Appends a name with its prefix, if it has one.
#[inline]
pub fn push_name(xml: &mut String, prefix: &str, local: &str) {
    if !prefix.is_empty() {
        xml.push_str(prefix);
        xml.push(':');
    }
    xml.push_str(local);
}

/// Whether character data needs no escape.
#[inline(always)]
pub(crate) fn is_plain_text(text: &str) -> bool {
    const SPECIAL: [bool; 256] = {
        let (mut special, mut byte) = ([false; 256], 0);
        while byte < 256 {
            special[byte] = is_special(byte as u8);
            byte += 1;
        }
        special
    };
    !(text.bytes()).fold(false, |any, byte| any | SPECIAL[usize::from(byte)])
}

const fn is_special(byte: u8) -> bool {
    matches!(byte, b'&' | b'<' | b'>' | b'\r')
}

/// Appends character data.
#[inline]
pub fn push_text(xml: &mut String, text: &str) {
    push_escaped(xml, text, is_special);
}

/// Appends an attribute, with the space before it.
#[inline]
pub fn push_attribute(xml: &mut String, prefix: &str, local: &str, value: &str) {
    xml.push(' ');
    push_name(xml, prefix, local);
    xml.push_str("=\"");
    push_escaped(xml, value, |byte| {
        matches!(byte, b'&' | b'<' | b'"' | b'\t' | b'\n' | b'\r')
    });
    xml.push('"');
}

#[inline]
fn push_escaped(xml: &mut String, mut text: &str, is_special: impl Fn(u8) -> bool) {
    while let Some(at) = text.bytes().position(&is_special) {
        xml.push_str(&text[..at]);
        xml.push_str(match text.as_bytes()[at] {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            b'\t' => "&#9;",
            b'\n' => "&#10;",
            _ => "&#13;",
        });
        text = &text[at + 1..];
    }
    xml.push_str(text);
}
